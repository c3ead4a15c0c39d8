"""How far the stress at each station of a weld may be from that of an infinitely fine mesh.

The constants are our own. They cover the changes that the parts in docs/welds.md showed.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cases.part.welds.rating import Places, largest
from geometry.mesh import Floats

_RESOLVED = 1.35
"""Elements up to this many times the wanted size are fine enough."""

_PER_COARSENESS, _MOST_FROM_SIZE = 0.03, 0.3
"""The error that is assumed for each further multiple of the wanted size, and at most."""

_MAY_RISE = 1.1
"""Factor by which a rough stress is expected to rise on a finer mesh."""

_UNCOMPARED = 0.03
"""The least error of a station that has no clearly coarser mesh to be compared with."""

_CLEARLY_COARSER, _SMALL_STRESS, _LEAST_ERROR = 1.25, 0.25, 0.005
"""A ratio of element sizes; and the share of a weld's peak to which lesser stresses refer."""


@dataclass(frozen=True, eq=False)
class Judged:
    """Places with their errors. One that an [[exclude]] covers has a utilisation of 0."""

    places: Places
    error: Floats
    counted: np.ndarray
    idealised: np.ndarray
    """Close to a face of a load or support that the seam runs into, which shapes its stress."""

    @property
    def static(self) -> Floats:
        return self.places.static * self.counted

    @property
    def fatigue(self) -> Floats:
        return self.places.fatigue * self.counted

    @property
    def margin(self) -> Floats:
        """Factor by which the true stress is surely no higher, nor lower."""
        return 1 + np.where(self.resolved, 1, 2) * self.error + self.places.least_error

    def surely_exceeds(self, value: Floats) -> bool:
        return bool(((value > self.margin) & ~self.idealised).any())

    def lead(self, value: Floats) -> int:
        """The station that is surely highest; a rough one that reads a little more is not."""
        return int((value / (1 + self.error / 2)).argmax())

    def error_of_highest(self, value: Floats) -> float:
        lead = self.lead(value)
        return float(max(self.error[lead], value.max() / max(value[lead], 1e-300) - 1))

    @property
    def resolved(self) -> np.ndarray:
        return self.places.size <= _RESOLVED * self.places.wanted_size


def mesh_errors(history: Sequence[Places]) -> Floats:
    """From the last mesh that was clearly coarser there, as Richardson's for second order, doubled.

    While the elements are too large to tell, their size sets the error.
    """
    last, loading = history[-1], history[-1].rules.assessor.loading
    error = np.full(len(last.xyz), _UNCOMPARED)
    for earlier in history[:-1]:
        change = np.zeros(len(error))
        for factors in (
            (loading.extremes, loading.ranges) if loading.duties else (loading.extremes,)
        ):
            level = largest(last.raw, factors)
            scale = np.maximum(level, _SMALL_STRESS * level.max(initial=0)).clip(1e-300)
            change = np.maximum(change, largest(last.raw - earlier.raw, factors) / scale)
        ratio = earlier.size / last.size
        scaled = change * (2 / (ratio**2 - 1).clip(2)).clip(0.2)
        error = np.where(ratio >= _CLEARLY_COARSER, scaled, error)
    # The stress also changes with the mesh round the toe, and further away.
    if len(history) > 1:
        error = np.where(ratio >= _CLEARLY_COARSER, error, np.maximum(error, change))
    coarseness = last.size / last.wanted_size - _RESOLVED
    from_size = np.where(coarseness > 0, _UNCOMPARED + _PER_COARSENESS * coarseness, _LEAST_ERROR)
    return np.maximum(error, from_size.clip(0, _MOST_FROM_SIZE))


def sufficient_size(places: Places, value: Floats) -> Floats:
    """By station, the element size at which a utilisation of this `value` would surely pass."""
    allowed = (1 / (_MAY_RISE * value).clip(1e-9) - 1) / 2
    return places.wanted_size * (1 + ((allowed - _UNCOMPARED) / _PER_COARSENESS).clip(0) / 2)
