"""Calculations and checks that a reader can follow with a calculator.

`calculate` gets its value by working out the formula that it prints, so the two cannot differ.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from functools import partial
from typing import Literal, Self

from handcalc._formula import evaluate, format_number, substitute, symbols
from handcalc.errors import InputError, require, require_finite, require_positive

__all__ = [
    "Calculation",
    "Check",
    "Input",
    "Worksheet",
    "calculate",
    "derive",
    "estimate",
    "evaluate",
]


@dataclass(frozen=True)
class Input:
    """A number that a formula uses: its `symbol`, and its `value` in `unit`."""

    symbol: str
    value: float
    unit: str


@dataclass(frozen=True)
class Calculation:
    """One line of a hand calculation: symbol = formula = substituted = value unit."""

    name: str
    symbol: str
    formula: str
    inputs: tuple[Input, ...]
    substituted: str
    value: float
    unit: str
    source: str
    confirmed: bool
    """True only for a closed form, or a rule that a source or a published example confirms."""
    warnings: tuple[str, ...]

    def named(self, name: str) -> Self:
        """The same line under another `name`."""
        return replace(self, name=name)

    def at_most(self, limit: "float | Calculation") -> "Check":
        """Check the magnitude against a `limit` in the same unit, such as an allowed stress."""
        return self._against(limit, "upper")

    def at_least(self, limit: "float | Calculation") -> "Check":
        """Check against a lower `limit` in the same unit, such as a required safety factor."""
        return self._against(limit, "lower")

    def _against(self, limit: "float | Calculation", bound: Literal["upper", "lower"]) -> "Check":
        own = {f.name: getattr(self, f.name) for f in fields(Calculation)}
        if not isinstance(limit, Calculation):
            return Check(**own, limit=float(limit), bound=bound)
        require(
            limit.unit == self.unit,
            "limit",
            f"is in {limit.unit or 'no unit'}; give it in {self.unit or 'no unit'}",
        )
        own["confirmed"] = self.confirmed and limit.confirmed
        own["warnings"] = self.warnings + limit.warnings
        return Check(**own, limit=limit.value, bound=bound, limit_calculation=limit)

    def __str__(self) -> str:
        result = f"{format_number(self.value)} {self.unit}".rstrip()
        return f"{self.name}: {self.symbol} = {self.formula} = {self.substituted} = {result}"


@dataclass(frozen=True)
class Check(Calculation):
    """A calculation with a limit. A utilisation above 1 fails, whichever way the limit points.

    It is |value| / limit for an upper bound and limit / value for a lower one, and infinite if
    a value that must reach a minimum is zero or negative.
    """

    limit: float
    bound: Literal["upper", "lower"]
    limit_calculation: Calculation | None = None
    utilisation: float = field(init=False)

    def __post_init__(self) -> None:
        require_positive(limit=self.limit)
        if self.bound == "upper":
            utilisation = abs(self.value) / self.limit
        else:
            utilisation = self.limit / self.value if self.value > 0 else math.inf
        object.__setattr__(self, "utilisation", utilisation)

    @property
    def passed(self) -> bool:
        return self.utilisation <= 1

    def __str__(self) -> str:
        word = "at most" if self.bound == "upper" else "at least"
        return (
            f"{super().__str__()}; {word} {format_number(self.limit)}: "
            f"utilisation {self.utilisation:.3f}, {'passes' if self.passed else 'FAILS'}"
        )


@dataclass(frozen=True)
class Worksheet:
    """Base of every result that holds several calculations as named fields."""

    @property
    def calculations(self) -> tuple[Calculation, ...]:
        """Every line in reading order, checks included."""
        return tuple(_lines([getattr(self, f.name) for f in fields(self)]))

    @property
    def checks(self) -> tuple[Check, ...]:
        return tuple(line for line in self.calculations if isinstance(line, Check))

    @property
    def governing(self) -> Check:
        """The check with the highest utilisation."""
        require(self.checks, "governing", "this result holds no check; read its calculations")
        return max(self.checks, key=lambda check: check.utilisation)

    def __str__(self) -> str:
        return "\n".join(map(str, self.calculations))


def _lines(item: object) -> Iterator[Calculation]:
    if isinstance(item, Calculation):
        yield item
    elif isinstance(item, Worksheet):
        yield from item.calculations
    elif isinstance(item, tuple | list):
        for part in item:
            yield from _lines(part)


Given = float | tuple[float, str] | Calculation
"""An input of `calculate`: a pure number, (value, unit), or an earlier calculation."""


def calculate(
    name: str,
    equation: str,
    unit: str,
    inputs: dict[str, Given],
    *,
    source: str = "",
    confirmed: bool = False,
    warnings: tuple[str, ...] = (),
) -> Calculation:
    """Work out an equation, and keep the working.

    Args:
        name: What it works out.
        equation: "symbol = formula". Write + − · / ^ ² ³ ⁴ π √() lg() ln() abs() min() max(),
            floor(), and sin() cos() tan() atan2() in degrees.
        unit: Of the result. Units are labels and are not converted.
        inputs: For each symbol a number, (value, unit) or an earlier calculation. Those that the
            formula does not use are left out.
        source: Where the rule comes from.
        confirmed: Whether a source or a published example confirms the rule. A result built on an
            unconfirmed calculation is unconfirmed too.
        warnings: What a reader of the result should know.

    >>> stress = calculate("Stress", "σ = F / A", "MPa", {"F": (600, "N"), "A": (20, "mm²")})
    >>> print(stress.at_most(40))
    Stress: σ = F / A = 600 / 20 = 30 MPa; at most 40: utilisation 0.750, passes
    """
    symbol, equals, formula = equation.partition(" = ")
    require(equals, "equation", f"is {equation!r}; write it as 'symbol = formula'")
    used = []
    for key in symbols(formula):
        require(key in inputs, "inputs", f"lacks {key}, which {equation!r} uses; add it")
        given = inputs[key]
        if isinstance(given, Calculation):
            confirmed = confirmed and given.confirmed
            given = (given.value, given.unit)
        number, label = given if isinstance(given, tuple) else (given, "")
        require_finite(**{key: number})
        used.append(Input(key, float(number), label))
    substituted = substitute(formula, {item.symbol: _as_text(item) for item in used})
    try:
        value = evaluate(formula, {item.symbol: item.value for item in used})
    except (ArithmeticError, ValueError):
        value = math.nan
    if not math.isfinite(value):
        raise InputError(name, f"{formula} = {substituted} has no value; check these inputs")
    return Calculation(
        name, symbol, formula, tuple(used), substituted, value, unit, source, confirmed, warnings
    )


derive = partial(calculate, confirmed=True)
"""`calculate` for arithmetic, geometry, statics and other closed forms, which need no source."""


def estimate(
    name: str, equation: str, unit: str, inputs: dict[str, Given], *, source: str
) -> Calculation:
    """`calculate` for a rule of our own.

    Args:
        name, equation, unit, inputs: As for `calculate`.
        source: The reasoning behind the rule.
    """
    return calculate(name, equation, unit, inputs, source=f"Notchwise's own estimate: {source}")


def _as_text(item: Input) -> str:
    text = format_number(item.value) + ("°" if item.unit == "°" else "")
    return f"({text})" if item.value < 0 or "e" in text else text
