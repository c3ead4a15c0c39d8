"""The gate that every factor passes: it applies overrides and, for a report, keeps the record."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fatigue.factors import DEFINITIONS, OWN_RULE, STAGES, Confirmation, Factor

_TERM = re.compile(r"\{([^}]+)\}")
_STAGE = {key: stage for stage, keys in STAGES.items() for key in keys}


@dataclass
class Ledger:
    """With `components` it records one point; without, it only applies the overrides."""

    overrides: Mapping[str, float]
    components: tuple[str, ...] = ()
    nominal: bool = False
    _factors: dict[str, Factor] = field(default_factory=dict)
    _warnings: dict[str, bool] = field(default_factory=dict)  # to whether it is a doubt
    _as_bar: list[Factor] = field(default_factory=list)

    def __call__(
        self,
        key: str,
        value: Any,
        formula: str | Sequence[str] = "",
        terms: Mapping[str, Any] | None = None,
        *,
        branch: Callable[[], Any] = lambda: 0,
        confirmation: Confirmation | None = None,
        scale: Any = 1.0,
    ) -> Any:
        """Return `value`, or the user's override of it times `scale`.

        In `formula`, {symbol} stands for one of `terms` or an earlier factor. Of several
        formulas, `branch()` picks one for each component.
        """
        if key in self.overrides:
            value = np.zeros_like(value, dtype=float) + self.overrides[key] * scale
            formula, branch, confirmation = "given", lambda: 0, "input"
        if self.components:
            formulas = [formula] if isinstance(formula, str) else formula
            chosen = [formulas[i] for i in np.broadcast_to(np.ravel(branch()), np.size(value))]
            self._record(key, np.ravel(value), chosen, terms or {}, confirmation)
        return value

    def _record(
        self,
        key: str,
        values: np.ndarray,
        formulas: list[str],
        terms: Mapping[str, Any],
        confirmation: Confirmation | None,
    ) -> None:
        known = {factor.symbol: factor.values for factor in self._factors.values()} | dict(terms)

        def substitute(formula: str, index: int) -> str:
            def number(match: re.Match[str]) -> str:
                term = np.ravel(known[match[1]])
                value = term[index if term.size > 1 else 0] + 0.0
                return f"({value:.5g})" if value < 0 else f"{value:.5g}"

            return _TERM.sub(number, formula)

        entry = DEFINITIONS[key]
        confirmation = confirmation or entry.confirmation
        # Chapters 1 and 2 (nominal) have the same sections as 3 and 4 (local).
        clause = f"{int(entry.clause[0]) - 2}{entry.clause[1:3]}" if self.nominal else entry.clause
        self._factors[key] = Factor(
            key=key,
            stage=_STAGE[key],
            symbol=entry.symbol,
            label=entry.label,
            values=tuple(float(value) + 0.0 for value in values),
            components=self.components if len(values) > 1 else (),
            unit=entry.unit,
            formula="; ".join(dict.fromkeys(_TERM.sub(r"\1", text) for text in formulas)),
            substituted=tuple(substitute(text, i) for i, text in enumerate(formulas)),
            clause=OWN_RULE if confirmation == "own-rule" else f"FKM 2012, {clause}",
            confirmation=confirmation,
            overridden=key in self.overrides,
        )

    def silent(self) -> "Ledger":
        """The same overrides without a record."""
        return Ledger(self.overrides)

    def for_components(self, components: tuple[str, ...]) -> "Ledger":
        """A record of other components, whose formulas can name the factors so far."""
        return Ledger(self.overrides, components, self.nominal, dict(self._factors))

    def add_as_bar(self, other: "Ledger") -> None:
        """Take over the factors that `other` holds for normal and shear stress."""
        self._as_bar = [
            replace(factor, key="bar_" + factor.key.removeprefix("bar_"), stage="as a bar")
            for factor in other.chain
            if factor.components == other.components
        ]

    def warn(self, text: str) -> None:
        self._warnings.setdefault(text, False)

    def doubt(self, text: str) -> None:
        """A warning that stands in the way of a pass. It gives its remedy."""
        self._warnings[text] = True

    def relies_on(self, rule: str, key: str = "") -> None:
        """Say that the result depends on an unconfirmed rule, unless `key` is overridden."""
        if key not in self.overrides:
            self.warn(f"The result depends on a rule that no source confirms: {rule}.")

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self._warnings)

    @property
    def doubts(self) -> tuple[str, ...]:
        return tuple(text for text, is_doubt in self._warnings.items() if is_doubt)

    @property
    def chain(self) -> tuple[Factor, ...]:
        factors = [self._factors[key] for key in DEFINITIONS if key in self._factors]
        totals = [factor for factor in factors if factor.stage == "utilisation"]
        return (*factors[: len(factors) - len(totals)], *self._as_bar, *totals)
