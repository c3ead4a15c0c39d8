"""The elastic buckling factor that a real part needs, with its imperfections and its yielding.

A buckling curve gives the real strength as χ λ_y, from the slenderness λ̄ = √(λ_y / λ) and the
factor λ_y at which the material yields. Turned round, it gives the λ for which χ λ_y = j_ges. The
curves are those of EN 1993, known at second hand; to use them for any part is our own rule.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from solver.buckling.modes import Mode

STOCKY = 0.2
"""λ̄ up to which both curves take nothing off."""

HARMLESS = 1 / STOCKY**2
"""λ / j_ges from which buckling takes nothing off a part that does not yield at j_ges."""

IMPERFECTION = 0.76
"""α of curve d, the lowest. It also covers the growth 1 / (1 − j_ges / λ) of a bending stress."""

LEAST_FOR_BARS, LEAST_FOR_SHELLS = 2.0, 4.0
"""λ / j_ges at any stress. Ours: a slender part answers sharply to a clamp that gives a little."""

_QUALITY, _PLASTIC_RANGE = 16.0, 0.6
"""Q of fabrication class C, the lowest, and β."""


@dataclass(frozen=True)
class Requirement:
    safety: float
    """j_ges, below which the part fails."""
    factor: float | None = None
    shell_factor: float | None = None
    """As the case gives them."""
    collapse: float = 0.0
    """A lower bound of the limit load factor of every step."""
    fails_anyway: bool = False
    """The part is too weak as it is, so only a factor near j_ges is worth finding."""

    @property
    def ceiling(self) -> float:
        """No mode needs more."""
        if self.fails_anyway:
            return LEAST_FOR_SHELLS * self.safety
        return max(HARMLESS * self.safety, self.factor or 0.0, self.shell_factor or 0.0)

    def typed(self, mode: Mode) -> float | None:
        return self.factor if mode.shell_slenderness is None else self.shell_factor

    def yield_factor(self, mode: Mode) -> float:
        """λ_y. Like EN 1993 for a stocky section, it counts a plastic reserve that is shown."""
        return max(mode.yield_factor, self.collapse)

    def of(self, mode: Mode) -> float:
        """The factor below which this mode leaves the part unverified."""
        if mode.whirls:
            return self.safety
        if typed := self.typed(mode):
            return max(typed, self.safety)
        used = min(self.safety / self.yield_factor(mode), 1.0)
        needed = max(LEAST_FOR_BARS, bar_curve(used))
        if mode.shell_slenderness is not None:
            needed = max(needed, LEAST_FOR_SHELLS, shell_curve(used, mode.shell_slenderness))
        return self.safety * min(needed, HARMLESS)


def bar_curve(used: float) -> float:
    """λ / j_ges at which χ = `used`, by EN 1993-1-1, 6.3.1.2: (1 − χ)(1 − χ λ̄²) = χ α (λ̄ − 0.2)."""
    linear, constant = used * IMPERFECTION, 1 - used + used * IMPERFECTION * STOCKY
    root = math.sqrt(linear**2 + 4 * used * (1 - used) * constant)
    return 1 / (used * (2 * constant / (linear + root)) ** 2)


def shell_curve(used: float, slenderness: float) -> float:
    """The same by EN 1993-1-6 (2007), D.1.2, for an axially loaded cylinder of this r/t.

    χ = α / λ̄² in the elastic range, and it falls along a line from 1 to 1 − β before that.
    """
    knock_down = 0.62 / (1 + 1.91 * (math.sqrt(slenderness) / _QUALITY) ** 1.44)
    if used <= 1 - _PLASTIC_RANGE:
        return 1 / knock_down
    elastic = math.sqrt(knock_down / (1 - _PLASTIC_RANGE))
    return 1 / (used * (STOCKY + (elastic - STOCKY) * (1 - used) / _PLASTIC_RANGE) ** 2)
