"""What the meshes that were tried say together: the finest one's modes, and their error."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from cases.part.buckling.trial import Trial
from solver.buckling.discretisation import LEAST_STIFFENING
from solver.buckling.modes import Mode

_LEAST_RATIO = 1.15
"""Of element sizes, for two meshes to say anything about the error."""

_PLATE_LOCKING = 3.0
"""A flat plate with two elements to a half wave came out twice too strong."""


@dataclass(frozen=True, eq=False)
class Finding:
    trial: Trial
    """On the finest mesh."""
    error: float | None = None
    """Of the lowest factor, as a share of it; None where no two meshes show it."""
    obstacle: str = ""
    """What ended the refinement early, with the remedy."""

    @classmethod
    def of(cls, trials: Sequence[Trial]) -> Finding:
        """The error follows from two meshes, as if it fell with the square of the element size."""
        if not trials[-1].shown:
            return cls(trials[-1])
        sized = [(each.shown, each) for each in trials if each.shown]
        (fine, finest), *others = sorted(sized, key=lambda pair: pair[0].element_size)
        for coarse, _ in others:
            if (ratio := coarse.element_size / fine.element_size) >= _LEAST_RATIO:
                return cls(finest, abs(coarse.factor / fine.factor - 1) / (ratio**2 - 1))
        return cls(finest)

    def stiffening(self, mode: Mode) -> float:
        """By up to this factor, the mode's own may be too high."""
        if self.error is None:
            return self.trial.margin
        return max(1 + 2 * self.error, self.locking(mode))

    def locking(self, mode: Mode) -> float:
        """The same for a local mode, about which the error of a long-waved one says nothing.

        A tube may have converged as a column, and still be far too stiff as a shell.
        """
        lowest, flat = self.trial.shown, mode.shell_slenderness is None
        if lowest is None or mode.wave_number < 2 * lowest.wave_number:
            return 1.0
        if flat and mode.wave_number * mode.element_size < 1:
            return 1.0
        locking = max(self.trial.margin / LEAST_STIFFENING, 1.0)
        return min(locking, _PLATE_LOCKING) if flat else locking
