"""Curves known only at a few points."""

import math
from bisect import bisect
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from handcalc.errors import require, require_finite


@dataclass(frozen=True)
class Reading:
    """A `value` read from a curve, in the curve's unit.

    Attributes:
        given: True at a given point; anything else is reconstructed.
        warnings: What a reader of the value should know.
        doubts: Those of the warnings by which the value may be too low, each with its remedy.
    """

    value: float
    given: bool
    warnings: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()


@dataclass(frozen=True, init=False)
class Curve:
    """A smooth line that never overshoots its points, and is level beyond its ends.

    Args:
        points: Two or more (x, y) pairs, in any order and any units.

    >>> Curve([(0, 0), (10, 4)]).at(5).value
    2.0
    """

    xs: tuple[float, ...]
    ys: tuple[float, ...]

    def __init__(self, points: Iterable[tuple[float, float]]) -> None:
        ordered = sorted((float(x), float(y)) for x, y in points)
        require(len(ordered) >= 2, "points", f"has {len(ordered)}; give two or more (x, y) pairs")
        xs, ys = zip(*ordered, strict=True)
        require(all(map(math.isfinite, xs + ys)), "points", "hold a gap or infinity; drop that row")
        require(len(set(xs)) == len(xs), "points", "list one x twice; keep one of the two rows")
        object.__setattr__(self, "xs", xs)
        object.__setattr__(self, "ys", ys)

    def at(self, x: float) -> Reading:
        """Read the curve at `x`."""
        require_finite(x=x)
        held = min(max(x, self.xs[0]), self.xs[-1])
        if held in self.xs:
            return Reading(self.ys[self.xs.index(held)], given=held == x)
        k = bisect(self.xs, x) - 1
        width, rise = self.xs[k + 1] - self.xs[k], self.ys[k + 1] - self.ys[k]
        t, start, end = (x - self.xs[k]) / width, self._slopes[k], self._slopes[k + 1]
        bend = width * t * (1 - t) * ((1 - t) * start - t * end)
        return Reading(self.ys[k] + rise * t * t * (3 - 2 * t) + bend, given=False)

    @cached_property
    def _slopes(self) -> list[float]:
        """Those of SciPy's PCHIP, whose import takes longer than a whole hand calculation."""
        widths = [right - left for left, right in pairwise(self.xs)]
        chords = [(b - a) / width for (a, b), width in zip(pairwise(self.ys), widths, strict=True)]
        if len(chords) == 1:
            return chords * 2
        inner = [
            3 * (h + k) / ((h + 2 * k) / a + (2 * h + k) / b) if a * b > 0 else 0.0
            for (h, k), (a, b) in zip(pairwise(widths), pairwise(chords), strict=True)
        ]
        return [_end_slope(widths, chords), *inner, _end_slope(widths[::-1], chords[::-1])]


def _end_slope(widths: list[float], chords: list[float]) -> float:
    """From a parabola through the first three points, limited so that nothing overshoots."""
    slope = chords[0] + (chords[0] - chords[1]) * widths[0] / (widths[0] + widths[1])
    return min(slope, 3 * chords[0], key=abs) if slope * chords[0] > 0 else 0.0
