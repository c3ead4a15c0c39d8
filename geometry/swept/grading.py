"""Element sizes that grow away from notches and spots, in a plane or along a line."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from geometry.errors import MeshTooLargeError
from geometry.mesh import Floats
from geometry.model import LEVEL_FACTOR, Refinement
from geometry.swept.strokes import Stroke

GROWTH = 0.7
"""Growth of the element size per unit of distance at level 0. It shrinks with the sizes, so
that each level refines the whole of a graded zone."""

_MOST_DIVISIONS = 20_000
_PAIRS_AT_ONCE = 200_000


@dataclass(frozen=True)
class SizeSource:
    """Elements within `radius` of the stretch from `start` to `end` are `size` long."""

    start: complex
    end: complex
    size: float
    radius: float = 0.0


class Grading:
    """The smallest size that any source asks for, at `growth` per unit of distance from it."""

    def __init__(self, largest: float, growth: float, sources: Iterable[SizeSource] = ()) -> None:
        rows = [SizeSource(0, 0, largest), *sources]
        self.largest = largest
        self.growth = growth
        self._start = np.array([row.start for row in rows], dtype=complex)
        self._span = np.array([row.end for row in rows], dtype=complex) - self._start
        self._inverse = np.divide(1, self._span, where=self._span != 0, out=0 * self._span)
        self._size = np.array([row.size for row in rows])
        self._radius = np.array([row.radius for row in rows])

    def __call__(self, points: ArrayLike) -> Floats:
        points = np.asarray(points)
        if points.size > 1 and points.size * len(self._start) > _PAIRS_AT_ONCE:
            return np.concatenate([self(half) for half in np.array_split(points, 2)])
        offset = points[..., None] - self._start
        along = np.minimum(np.maximum((offset * self._inverse).real, 0), 1)
        beyond = np.maximum(np.abs(offset - along * self._span) - self._radius, 0)
        return np.minimum((self._size + self.growth * beyond).min(axis=-1), self.largest)


def graded(
    largest: float,
    refinement: Refinement,
    notches: Iterable[SizeSource] = (),
    spots: Iterable[SizeSource] = (),
) -> Grading:
    """`largest` and the sizes of `notches` hold at level 0; `spots` are taken as given."""
    factor = refinement.size_factor
    scaled = [SizeSource(at.start, at.end, at.size * factor, at.radius * factor) for at in notches]
    return Grading(largest * factor, GROWTH * min(factor, 1.2), [*scaled, *spots])


def at_half_rate(refinement: Refinement) -> Refinement:
    """For a direction in which stresses vary slowly: two levels shrink its sizes as one would."""
    scale = refinement.scale * LEVEL_FACTOR ** (refinement.level / 2)
    return replace(refinement, level=0, scale=scale)


def point_source(place: complex, size: float, radius: float = 0.0) -> SizeSource:
    return SizeSource(place, place, size, radius)


def curve_sources(curve: Stroke) -> list[SizeSource]:
    """What a curve asks of its surroundings: its own size, and no jump beside a short curve."""
    size = min(curve.size * (2.5 if curve.turn and not curve.notch else 1), 3 * curve.length)
    chords = max(1, math.ceil(abs(curve.turn) / (math.pi / 8)))
    corners = curve.at(np.linspace(0, 1, chords + 1))
    # The first layer under a notch keeps the notch's size, so that its triangles are all alike.
    layer = 0.7 * size if curve.notch else 0.0
    return [SizeSource(start, end, size, layer) for start, end in pairwise(corners)]


def divide(length: float, size_at: Callable[[Floats], Floats], at_least: int = 1) -> Floats:
    """Fractions from 0 to 1 that cut a length into pieces of the size wanted at each fraction."""
    samples = np.linspace(0, 1, 17)
    while True:
        density = length / size_at(samples)
        pieces = np.diff(samples) * np.maximum(density[1:], density[:-1])
        coarse = pieces > 0.25
        if not coarse.any():
            break
        if len(samples) > 8 * _MOST_DIVISIONS or pieces.max() > 1e12:
            raise MeshTooLargeError(
                "The elements asked for are far too small for this part. "
                "Use a coarser mesh or a shorter part."
            )
        samples = np.sort(np.append(samples, (samples[1:] + samples[:-1])[coarse] / 2))
    count = np.append(0, np.cumsum(np.diff(samples) * (density[1:] + density[:-1]) / 2))
    divisions = max(at_least, math.ceil(count[-1] - 0.05))
    return np.interp(np.linspace(0, count[-1], divisions + 1), count, samples)


def divide_curve(curve: Stroke, sizes: Grading, factor: float) -> Floats:
    """Fractions of a curve's length at which its elements end; a face is two across or more."""
    at_least = max(2, math.ceil(abs(curve.turn) / (math.pi / 4) - 1e-9))
    own = curve.size * factor
    return divide(curve.length, lambda at: np.minimum(sizes(curve.at(at)), own), at_least)


def stations(breaks: Sequence[float], sizes: Grading, at_least: int = 1) -> Floats:
    """Rising positions along a line, with every break among them."""
    positions = [np.array(breaks[:1], dtype=float)]
    for start, end in pairwise(breaks):
        stretch = Stroke(start, end, ())
        fractions = divide(end - start, lambda at: sizes(stretch.at(at)), at_least)  # noqa: B023
        positions.append(np.append(start + (end - start) * fractions[1:-1], end))
    return np.concatenate(positions)


def distinct(values: Iterable[float], tolerance: float) -> list[float]:
    """The values in rising order, without those within `tolerance` of the one before."""
    kept: list[float] = []
    for value in sorted(values):
        if not kept or value - kept[-1] > tolerance:
            kept.append(value)
    return kept


def check_budget(nodes: float, refinement: Refinement) -> None:
    if 3 * nodes > refinement.max_unknowns:
        raise MeshTooLargeError(
            f"The mesh would have {3 * nodes:,.0f} unknowns or more, and the limit is "
            f"{refinement.max_unknowns:,}. Use a coarser mesh or a shorter part, "
            "or raise the limit."
        )
