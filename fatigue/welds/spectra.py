"""The counted stress ranges at many places of a weld, and how its components keep in phase."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from fatigue.counting import count_rows
from fatigue.duty import Duty

ACROSS, ALONG, SHEAR = range(3)
"""The order of the components: σ⊥, σ∥ and τ."""

_CHUNK = 2_000_000
"""Places times samples counted at once, to bound the memory."""

_LEVELS = 128
"""More cycles than this are gathered in as many classes of their range."""

_LONGEST_SERVICE = 1e12
"""Multiple of the required service beyond which a life counts as unlimited."""

Correction = Callable[[np.ndarray, np.ndarray, slice], np.ndarray]
"""From the amplitudes and means (places, cycles) of some places to a factor on each range."""


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Of one stress component: arrays are (places, levels), in MPa and cycles."""

    ranges: np.ndarray
    counts: np.ndarray

    @property
    def largest(self) -> np.ndarray:
        return self.ranges.max(axis=1)


def count(
    stress: np.ndarray, duties: Sequence[Duty], correction: Correction | None = None
) -> Spectrum:
    """Rainflow-count a (places, loads) stress over all duties."""
    ranges, counts = [], []
    batch = max(1, _CHUNK // sum(len(duty.factors) for duty in duties))
    for first in range(0, len(stress), batch):
        rows = slice(first, first + batch)
        ends = [count_rows(stress[rows] @ duty.factors.T) for duty in duties]
        high, low = (np.hstack(each) for each in zip(*ends, strict=True))
        repeats = np.repeat([duty.repeats for duty in duties], [each.shape[1] for each, _ in ends])
        size = high - low
        if correction:
            size = size * correction(size / 2, (high + low) / 2, rows)
        size, number = _gathered(size, repeats * (size > 0))
        ranges.append(size)
        counts.append(number)
    width = max(each.shape[1] for each in ranges)

    def joined(parts: list[np.ndarray]) -> np.ndarray:
        return np.vstack([np.pad(each, ((0, 0), (0, width - each.shape[1]))) for each in parts])

    return Spectrum(joined(ranges), joined(counts))


def _gathered(ranges: np.ndarray, counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each class takes its largest range, and as many cycles as do its damage at slope 3.

    At any flatter slope, that is the safe side.
    """
    if ranges.shape[1] <= _LEVELS:
        return ranges, counts
    share = ranges / ranges.max(axis=1, keepdims=True).clip(1e-300)
    level = (np.sqrt(share) * _LEVELS).astype(np.intp).clip(0, _LEVELS - 1)
    level = (level + _LEVELS * np.arange(len(ranges))[:, None]).ravel()
    top = np.zeros(len(ranges) * _LEVELS)
    np.maximum.at(top, level, ranges.ravel())
    damage = np.bincount(level, (counts * ranges**3).ravel(), len(top))
    return top.reshape(-1, _LEVELS), (damage / (top**3).clip(1e-300)).reshape(-1, _LEVELS)


def covariance(stress: np.ndarray, duties: Sequence[Duty]) -> np.ndarray:
    """(places, n, n): of the swings of (places, loads, n) stresses, with all duties alike."""
    swings = [duty.factors - duty.factors.mean(axis=0) for duty in duties]
    of_loads = sum(each.T @ each / len(each) for each in swings)
    return stress.swapaxes(1, 2) @ of_loads @ stress


def correlation(stress: np.ndarray, duties: Sequence[Duty]) -> np.ndarray:
    """(places, n, n): ±1 for components that rise and fall together, 0 a quarter cycle apart."""
    moments = covariance(stress, duties)
    spread = np.sqrt(np.einsum("pii->pi", moments).clip(0))
    scale = spread[:, :, None] * spread[:, None]
    return np.where(scale > 0, moments / scale.clip(1e-300), 1.0).clip(-1, 1)


def largest_passing(passes: Callable[[np.ndarray], np.ndarray], places: int) -> np.ndarray:
    """By place, the largest factor that `passes`: 0 if none does, and infinite if all do."""
    low, high = np.full(places, 1 / _LONGEST_SERVICE), np.full(places, _LONGEST_SERVICE)
    never, always = ~passes(low), passes(high)
    for _ in range(26):
        middle = np.sqrt(low * high)
        good = passes(middle)
        low, high = np.where(good, middle, low), np.where(good, high, middle)
    return np.select([never, always], [0.0, np.inf], low)


class Endurance(ABC):
    """The fatigue assessment of many places by one set of rules."""

    places: int

    @abstractmethod
    def utilisation(self, service: np.ndarray | float = 1.0) -> np.ndarray:
        """By place, for this multiple of the required service; it grows as the stress does."""

    def passes(self, service: np.ndarray) -> np.ndarray:
        return self.utilisation(service) <= 1

    def life(self) -> np.ndarray:
        """By place, in multiples of the required service. 0 is outside the method."""
        return largest_passing(self.passes, self.places)
