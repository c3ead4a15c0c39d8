"""A plane section in curved 6-node triangles."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from geometry.mesh import Floats, Indices
from geometry.swept.strokes import Points


@dataclass(frozen=True, eq=False)
class SectionMesh:
    points: Points
    triangles: Indices
    """(m, 6): corners counter-clockwise, then the midside nodes of 01, 12, 20."""
    segments: Indices
    """(k, 3): the outline; ends, then middle, with the material on the left."""
    segment_curve: Indices
    """(k,): index of the curve that each segment lies on."""
    names: Sequence[tuple[str, ...]]
    """For each curve, the groups of its face; none on the axis or on a joint."""


def quadratic_section(
    corners: Points,
    triangles: Indices,
    outline: Indices,
    middles: Points,
    segment_curve: Indices,
    names: Sequence[tuple[str, ...]],
) -> SectionMesh:
    """Add midside nodes to 3-node triangles: `middles` on the (k, 2) outline, halfway inside."""
    first, second, third = corners[triangles].T
    clockwise = ((third - first) / (second - first)).imag < 0
    triangles = np.where(clockwise[:, None], triangles[:, ::-1], triangles)

    def key(start: Indices, end: Indices) -> Indices:
        return np.minimum(start, end) * len(corners) + np.maximum(start, end)

    sides, side_of = np.unique(key(triangles, np.roll(triangles, -1, axis=1)), return_inverse=True)
    halfway = (corners[sides // len(corners)] + corners[sides % len(corners)]) / 2
    on_outline = np.searchsorted(sides, key(outline[:, 0], outline[:, 1]))
    halfway[on_outline] = middles
    return SectionMesh(
        np.concatenate([corners, halfway]),
        np.hstack([triangles, len(corners) + side_of.reshape(-1, 3)]),
        np.column_stack([outline, len(corners) + on_outline]),
        segment_curve,
        names,
    )


def grid_section(
    along: Floats,
    across: Floats,
    place: Callable[[Floats, Floats], Points],
    curve_of: Callable[[int, Floats], Indices],
    names: Sequence[tuple[str, ...]],
) -> SectionMesh:
    """A structured section, for walls whose elements are much longer than they are thick.

    `place(along, across)` maps the grid into the plane and keeps its sense of rotation.
    `curve_of(side, along)` gives the curves of the segments with those middles; the sides are
    0 at the lowest `across`, 1 at the highest `along`, and so on counter-clockwise.
    """
    number = np.arange(len(along) * len(across)).reshape(len(along), len(across))
    low, right, high, left = number[:-1, :-1], number[1:, :-1], number[1:, 1:], number[:-1, 1:]
    # Diagonals alternate from layer to layer, so that the wall has no preferred slant.
    rising = (np.arange(len(across) - 1) % 2 == 0)[:, None]
    halves = [
        np.where(rising, np.stack([low, right, high], -1), np.stack([low, right, left], -1)),
        np.where(rising, np.stack([low, high, left], -1), np.stack([right, high, left], -1)),
    ]
    grid = (along[:, None] + 1j * across).ravel()
    sides = [number[:, 0], number[-1], number[::-1, -1], number[0, ::-1]]
    pairs = [np.column_stack([side[:-1], side[1:]]) for side in sides]
    curves = [curve_of(side, grid[pair].mean(axis=1).real) for side, pair in enumerate(pairs)]
    outline = np.vstack(pairs)
    flat = quadratic_section(
        grid,
        np.reshape(halves, (-1, 3)),
        outline,
        grid[outline].mean(axis=1),
        np.concatenate(curves),
        names,
    )
    points = place(flat.points.real, flat.points.imag)
    return SectionMesh(points, flat.triangles, flat.segments, flat.segment_curve, names)
