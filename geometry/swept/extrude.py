"""Prismatic solids: a section in y + i·z drawn along x, or one in x + i·y drawn along z."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from geometry.mesh import Floats, Indices
from geometry.model import Refinement, Spot
from geometry.swept.grading import SizeSource, check_budget, point_source
from geometry.swept.prisms import END, START, stack
from geometry.swept.section import SectionMesh
from geometry.swept.swept_solid import SweptSolid, check_layer

Axis = Literal["x", "z"]
_COORDINATES = {"x": [1, 2, 0], "z": [0, 1, 2]}
"""Which of x, y, z are the section's real part, its imaginary part, and the sweep."""


@dataclass(frozen=True)
class FacePatch:
    """A named stretch of the faces that some curves sweep. Its ends are stations."""

    name: str
    curves: tuple[int, ...]
    start: float
    end: float


def spots_across(spots: Sequence[Spot], axis: Axis) -> list[SizeSource]:
    """The spots, projected into the section."""
    real, imaginary, _ = _COORDINATES[axis]
    return [
        point_source(complex(spot.xyz[real], spot.xyz[imaginary]), spot.size, spot.radius)
        for spot in spots
    ]


def spots_along(spots: Sequence[Spot], axis: Axis, stretch: float) -> list[SizeSource]:
    """The spots, projected onto the sweep, where they and their elements are `stretch` as long."""
    along = _COORDINATES[axis][2]
    return [
        point_source(spot.xyz[along], stretch * spot.size, stretch * spot.radius) for spot in spots
    ]


def extrude(
    section: SectionMesh,
    stations: Floats,
    axis: Axis,
    refinement: Refinement,
    caps: tuple[tuple[str, ...], tuple[str, ...]],
    patches: Sequence[FacePatch] = (),
) -> SweptSolid:
    """Faces are the two caps, then each named curve, split where its patches start and end."""
    layers = len(stations) - 1
    check_budget(len(section.points) * (2 * layers + 1), refinement)
    swept = stack(section, layers, rank=_rank(section))
    planes = np.interp(np.arange(2 * layers + 1) / 2, np.arange(layers + 1), stations)
    flat = section.points[swept.source_node]
    points = np.empty((len(flat), 3))
    points[:, _COORDINATES[axis]] = np.column_stack([flat.real, flat.imag, planes[swept.plane]])
    check_layer(points, swept.cells, layers)

    face_names = list(caps)
    face = np.zeros((len(section.names) + 2, layers), dtype=np.int64)
    face[START], face[END] = 1, 2
    for curve, names in enumerate(section.names):
        if not names:
            continue
        spans = [
            (patch.name, _nearest(stations, patch.start), _nearest(stations, patch.end))
            for patch in patches
            if curve in patch.curves
        ]
        cuts = sorted({0, layers, *(cut for span in spans for cut in span[1:])})
        for first, last in pairwise(cuts):
            covering = (name for name, start, end in spans if start <= first and last <= end)
            face_names.append((*names, *covering))
            face[curve, first:last] = len(face_names)
    facet_face = face[swept.facet_curve, swept.facet_layer]
    return SweptSolid(points, swept.cells, swept.facets, swept.facet_cell, facet_face, face_names)


def _nearest(stations: Floats, position: float) -> int:
    return int(np.abs(stations - position).argmin())


def _rank(section: SectionMesh) -> Indices:
    """Rank every second corner of a joint last.

    All diagonals of the joint then run from (even, even) to (odd, odd) in its grid, as do those
    of a neighbour that was swept at right angles to this solid.
    """
    rank = np.arange(len(section.points))
    for curve, names in enumerate(section.names):
        if not names:
            rank[section.segments[section.segment_curve == curve, 1][::2]] += len(rank)
    return rank
