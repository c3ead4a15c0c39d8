"""Colour scales: viridis, cool-warm about zero, and red beyond utilisation 1."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from geometry.mesh import Floats
from postproc import digits

SHADES = 240
"""A multiple of 2, 3 and 5, so that utilisation 1 falls between two shades on every scale."""

INK = "#1b2430"
MUTED = "#5d6875"
NO_VALUE = "#b4b8bd"
SUPPORT = "#1f63b5"
LOAD = "#d35400"
CAUTION = "#9a5b00"


@dataclass(frozen=True, eq=False)
class Scale:
    title: str
    low: float
    high: float
    colours: NDArray[np.uint8]
    """(SHADES, 3), from `low` to `high`."""
    ticks: tuple[tuple[float, str], ...]
    logarithmic: bool = False

    def position(self, values: Floats) -> Floats:
        """0 at `low` and 1 at `high`; values beyond them are not clipped, except on a log scale."""
        if not self.logarithmic:
            return (np.minimum(values, 1e30) - self.low) / (self.high - self.low)
        clipped = np.clip(values, min(self.low, self.high), max(self.low, self.high))
        return np.log(clipped / self.low) / math.log(self.high / self.low)


def magnitude_scale(title: str, peak: float) -> Scale:
    top, ticks = _top_and_ticks(peak, 6)
    return Scale(title, 0.0, top, _viridis(SHADES), _labelled(ticks))


def signed_scale(title: str, peak: float) -> Scale:
    top, half = _top_and_ticks(peak, 4)
    ticks = [-tick for tick in half[:0:-1]] + half
    return Scale(title, -top, top, _sample("coolwarm", 0, 1, SHADES), _labelled(ticks))


def utilisation_scale(title: str, peak: float) -> Scale:
    """Breaks to red at 1. A lightly used part gets a shorter scale, or it would show nothing."""
    if peak < 0.6:
        return magnitude_scale(f"{title}, all below 1", peak)
    top = 1.25 if peak <= 1.25 else 1.5 if peak <= 1.5 else 2.0
    below = round(SHADES / top)
    colours = np.vstack([_viridis(below), _sample("Reds", 0.65, 1, SHADES - below)])
    ticks = _labelled([0.25 * count for count in range(round(top / 0.25) + 1)])
    if peak > top:
        ticks = (*ticks[:-1], (top, f"≥ {top:g}"))
    return Scale(title, 0.0, top, colours, ticks)


def life_scale(title: str, shortest: float) -> Scale:
    """Four decades up from the shortest life, which takes the hot end."""
    first = math.floor(math.log10(max(shortest, 1.0))) if math.isfinite(shortest) else 6
    decades = range(first + 4, first - 1, -1)
    ticks = tuple((10.0**n, f"≥ 1e{n}" if n == decades[0] else f"1e{n}") for n in decades)
    return Scale(title, ticks[0][0], ticks[-1][0], _viridis(SHADES), ticks, logarithmic=True)


def round_step(least: float) -> float:
    """The smallest of 1, 2, 2.5, 5 times a power of ten that is not below `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(step * power for step in (1, 2, 2.5, 5, 10) if step * power >= least * (1 - 1e-9))


def _top_and_ticks(peak: float, most: int) -> tuple[float, list[float]]:
    peak = peak if 0 < peak < math.inf else 1.0
    step = round_step(peak / most)
    fifths = math.ceil(5 * peak / step - 1e-9)
    return fifths * step / 5, [step * count for count in range(fifths // 5 + 1)]


def _labelled(ticks: list[float]) -> tuple[tuple[float, str], ...]:
    return tuple((tick, digits.number(tick)) for tick in ticks)


def _viridis(count: int) -> NDArray[np.uint8]:
    # Its darkest fifth would hide the shape of the unstressed bulk of a part.
    return _sample("viridis", 0.22, 1, count)


def _sample(name: str, start: float, stop: float, count: int) -> NDArray[np.uint8]:
    from matplotlib import colormaps

    return np.asarray(colormaps[name](np.linspace(start, stop, count), bytes=True))[:, :3]
