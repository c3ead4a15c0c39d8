"""The FKM assessment of one point, by local or by nominal stresses."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

Pair = tuple[float, float]


@dataclass(frozen=True, kw_only=True)
class Factor:
    """A `fatigue.Factor` as result.json stores it. Local and nominal chains share their keys."""

    key: str
    stage: str
    """Heading under which it stands, such as "Material" or "Mean stress"."""
    symbol: str
    label: str
    values: tuple[float | None, ...]
    """One value, or one per entry of `components`; None is unlimited."""
    components: tuple[str, ...] = ()
    unit: str = ""
    formula: str = ""
    substituted: tuple[str, ...] = ()
    """The formula with numbers, once per value."""
    rule: str = ""
    """Source and edition."""
    confirmation: str = ""
    """How far the rule is confirmed: by a published example, second-hand, or not at all."""
    overridden: bool = False


@dataclass(frozen=True, kw_only=True)
class Diagram:
    """Haigh (mean, amplitude) or S-N (cycles, amplitude) diagram of the governing component."""

    component: str
    strength: tuple[Pair, ...]
    allowed: tuple[Pair, ...]
    """`strength` over the safety factor."""
    loading: tuple[Pair, ...]
    """The operating point, or the steps of a spectrum."""


@dataclass(frozen=True, kw_only=True)
class Assessment:
    concept: Literal["local", "nominal"]
    static_utilisation: float
    static_step: str
    fatigue_utilisation: float | None = None
    """The largest of `fatigue_combined` and the single components; None if static alone."""
    fatigue_combined: float | None = None
    life_cycles: float | None = None
    """None is unlimited, or not assessed; 0 is outside the method, above σ_BK,max."""
    proven_fatigue_utilisation: float | None = None
    """Without the sum rule, which is an estimate on the safe side. A fail needs this above 1."""
    proven_life_cycles: float | None = None
    """Likewise; None is unlimited."""
    proven_static_utilisation: float | None = None
    """Where K_p from the limit load governs: with its upper bound. A fail needs this above 1."""
    static_utilisation_by_strain: float | None = None
    """There too: by the tolerable strain alone. Only this one changes with the local stress."""
    governing_steps: tuple[str, ...] = ()
    """The pair that makes the most damaging cycle."""
    fatigue_rule: str = ""
    """Which treatment governs, such as the pair of steps or the critical plane."""
    rotating_axes: bool = False
    factors: tuple[Factor, ...] = ()
    haigh: Diagram | None = None
    sn_curve: Diagram | None = None
    warnings: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    """Those of the warnings that stand in the way of a pass."""

    def factor(self, key: str) -> Factor:
        for factor in self.factors:
            if factor.key == key:
                return factor
        raise KeyError(f"no factor {key!r}; there are: {', '.join(f.key for f in self.factors)}")
