"""Rows of nodes that a section must have just inside its outline."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from geometry.mesh import Floats
from geometry.swept.grading import Grading, SizeSource
from geometry.swept.strokes import Points, Stroke

_NOTCH_DEPTHS = (0.6, 1.5)
"""Of the two rows under a notch, in lengths of its elements."""


def inner_rows(cut: Sequence[tuple[Stroke, Floats]], outline: Points) -> Points:
    """The rows of each curve, cut at those fractions, where the (k, 2) outline leaves room."""
    clearance = Grading(math.inf, 1.0, [SizeSource(start, end, 0.0) for start, end in outline])
    placed = np.empty(0, dtype=complex)
    for curve, cuts in cut:
        for at, depth in _rows(curve, cuts):
            nodes = curve.at(at) + depth * curve.normal(at)
            nearest = np.abs(nodes[:, None] - placed).min(axis=1, initial=math.inf)
            roomy = (clearance(nodes) > 0.85 * depth) & (nearest > 0.5 * depth)
            ends = outline - nodes[roomy, None, None]
            inside = np.angle(ends[..., 1] / ends[..., 0]).sum(axis=1) > math.pi
            placed = np.append(placed, nodes[roomy][inside])
    return placed


def _rows(curve: Stroke, cuts: Floats) -> Iterator[tuple[Floats, Floats]]:
    """Fractions of the curve's length, and depths."""
    middles, lengths = (cuts[:-1] + cuts[1:]) / 2, np.diff(cuts) * curve.length
    corners, between = cuts[1:-1], (lengths[:-1] + lengths[1:]) / 2
    if curve.notch:
        # Staggered, so that the triangles are all alike: odd ones show as noise in the stress.
        yield middles, _NOTCH_DEPTHS[0] * lengths
        yield corners, _NOTCH_DEPTHS[1] * between
    for depth in curve.layers:
        thin = depth < 0.7 * between
        yield corners[thin], np.full(thin.sum(), depth)
