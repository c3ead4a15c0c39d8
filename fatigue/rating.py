"""Utilisation and life under one load, or under several whose a_v add up."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fatigue.concept import Concept
from fatigue.sn_curve import SECOND_KNEE
from fatigue.spectrum import Cycles, Spectrum, take_rows

# With one of these given, the allowed amplitude no longer depends on the number of cycles.
FIXES_LIFE = frozenset({"life_factor", "service_amplitude"})


@dataclass(frozen=True, eq=False)
class Rating:
    """Loads whose a_v add up: one for a proportional path, several under the sum rule."""

    concept: Concept
    cycles: Sequence[Cycles]
    spectra: Sequence[Spectrum]
    widest: np.ndarray | None = None  # the utilisation of σ_BK,max by a range beside these cycles

    def rows(self, rows: np.ndarray) -> "Rating":
        spectra = [take_rows(spectrum, rows) for spectrum in self.spectra]
        return Rating(self.concept, (), spectra, None if self.widest is None else self.widest[rows])

    def utilisation(self, service: Any = 1.0) -> tuple[np.ndarray, np.ndarray]:
        """The fatigue utilisation and a_v of each row."""
        loads = [spectrum.utilisation(self.concept, service) for spectrum in self.spectra]
        # σ_BK,max limits a range that really occurs, so it stays out of the sum.
        summed = np.sum([load.uncapped for load in loads], axis=0)
        combined = np.max([summed, *(load.combined for load in loads)], axis=0)
        others = [load.single.max(axis=0) for load in loads]
        if self.widest is not None:
            others.append(self.widest)
        return np.max([combined, *others], axis=0), combined

    def life(self, margin: np.ndarray, longest: np.ndarray) -> np.ndarray:
        """Multiples of the service until margin × utilisation is 1, at most `longest`.

        It is 0 above σ_BK,max, where the S-N curve gives none.
        """
        if FIXES_LIFE & self.concept.quiet.overrides.keys():
            return np.minimum(longest, 1.0 * (margin * self.utilisation()[0] <= 1))
        low, high = self.service_range()
        life = longest.copy()
        failing = margin * self.utilisation(np.clip(longest, low, high))[0] > 1
        rows = np.flatnonzero(failing & (longest > 0))
        if rows.size:
            # For a few rows the calls cost more than the arithmetic, so each tries many lives.
            halvings = 4 if rows.size <= 64 else 1
            tried = np.repeat(rows, 2**halvings - 1)
            part, scale = self.rows(tried), margin[tried]
            found = solve_life(
                lambda n: scale * part.utilisation(n)[0], low[rows], high[rows], halvings
            )
            life[rows] = np.minimum(found, longest[rows])
        return life

    def service_range(self) -> tuple[np.ndarray, np.ndarray]:
        """Multiples of the service from far below one cycle to beyond every knee."""
        most = np.max([spectrum.total.max(axis=0) for spectrum in self.spectra], axis=0)
        return 1e-3 / most, np.maximum(1e12 * SECOND_KNEE / most, 1.0)


def solve_life(
    utilisation: Callable[[np.ndarray], np.ndarray],
    low: np.ndarray,
    high: np.ndarray,
    halvings: int = 1,
) -> np.ndarray:
    """Where a rising utilisation passes 1; 0 if it starts above.

    `utilisation` takes 2^halvings − 1 lives of the first row, then as many of the next.
    """
    start, tries = low, 2**halvings - 1
    for _ in range(20 // halvings):
        step = (high / low) ** (1 / (tries + 1))
        lives = low[:, None] * step[:, None] ** np.arange(1, tries + 1)
        holds = (utilisation(lives.ravel()) <= 1).reshape(lives.shape)
        low = low * step ** holds.cumprod(axis=1).sum(axis=1)
        high = low * step
    # The S-N curve is straight in logarithms, so interpolation gives the remaining digits.
    ends = (utilisation(np.repeat(end, tries))[::tries] for end in (low, high))
    below, above = (np.log(np.maximum(end, 1e-300)) for end in ends)
    part = np.clip(-below / np.maximum(above - below, 1e-300), 0, 1)
    return np.where(low > start, low * (high / low) ** part, 0.0)
