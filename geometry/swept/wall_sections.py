"""Structured sections of walls with a constant thickness."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from geometry.mesh import Floats, Indices, Mesh
from geometry.model import Refinement
from geometry.swept.grading import SizeSource, check_budget, graded, point_source, stations
from geometry.swept.revolve import meridian_spots, revolve, sector_count
from geometry.swept.section import grid_section
from geometry.swept.strokes import Points, Stroke


def revolve_wall(
    inside: Sequence[Stroke],
    thickness: float,
    refinement: Refinement,
    *,
    outside_names: Sequence[tuple[str, ...]],
    end_names: tuple[tuple[str, ...], tuple[str, ...]],
    largest: float,
    junction_size: float,
    layer_sizes: Sequence[SizeSource],
) -> Mesh:
    """Revolve a wall that lies to the left of a smooth chain of curves.

    Along the wall, elements are `largest` long, or `junction_size` where two curves meet.
    `layer_sizes` asks for thinner layers at some depths from the inside; there are two at least.
    """
    breaks = np.append(0, np.cumsum([curve.length for curve in inside]))

    def curve_at(along: Floats) -> Indices:
        return np.searchsorted(breaks[1:-1], along)

    def place(along: Floats, depth: Floats) -> Points:
        points = np.empty(len(along), dtype=complex)
        for index, curve in enumerate(inside):
            here = curve_at(along) == index
            fraction = (along[here] - breaks[index]) / curve.length
            points[here] = curve.at(fraction) + depth[here] * curve.normal(fraction)
        return points

    def curve_of(side: int, along: Floats) -> Indices:
        if side % 2:
            return np.full(len(along), 2 * len(inside) + (side == 1))
        return curve_at(along) + (len(inside) if side else 0)

    notches = [point_source(at, junction_size, 2 * junction_size) for at in breaks[1:-1]]
    notches += [SizeSource(breaks[i], breaks[i + 1], curve.size) for i, curve in enumerate(inside)]
    spots_along, spots_across = [], []
    for spot in meridian_spots(refinement):
        fractions = [curve.nearest(spot.start) for curve in inside]
        depths = [abs(c.at(at) - spot.start) for c, at in zip(inside, fractions, strict=True)]
        index = int(np.argmin(depths))
        position = breaks[index] + fractions[index] * inside[index].length
        spots_along.append(point_source(position, spot.size, spot.radius))
        spots_across.append(point_source(complex(depths[index]), spot.size, spot.radius))
    along = stations(breaks.tolist(), graded(largest, refinement, notches, spots_along), 2)
    layers = graded(thickness / 2, refinement, layer_sizes, spots_across)
    across = stations([0, thickness], layers, 2)
    check_budget(4 * len(along) * len(across) * sector_count(refinement) / 2, refinement)
    names = [*(curve.names for curve in inside), *outside_names, *end_names]
    return revolve(grid_section(along, across, place, curve_of, names), refinement)
