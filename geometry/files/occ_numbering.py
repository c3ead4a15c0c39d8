"""Keeps the numbers of faces and edges when an assembly is bonded anew. Runs in the worker."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import gmsh
import numpy as np

from geometry.mesh import Floats, Mesh
from geometry.shape_survey import tags

_ALIKE = 0.02
"""Share of its width by which a face or edge may move or grow, as by an interference."""


def marks(dimension: int) -> Floats:
    """Centre and width of each face or edge, by tag from 1. A bonded face is far away."""
    occ, rows = gmsh.model.occ, []
    for tag in tags(dimension):
        width = abs(occ.getMass(dimension, tag)) ** (1 / dimension)
        hidden = dimension == 2 and len(gmsh.model.getAdjacencies(2, tag)[0]) > 1
        rows.append([*occ.getCenterOfMass(dimension, tag), -1e30 if hidden else width])
    return np.array(rows)


def numbers_like(dimension: int, *earlier: Floats) -> tuple[int, ...]:
    """For each tag from 1, the number of its like among the marks of `earlier` models.

    The numbers of each model follow those of the one before it, which has the first choice.
    What has no like comes last.
    """
    own = marks(dimension)
    numbers, start = np.zeros(len(own), dtype=np.int64), 1
    for others in earlier:
        options = []
        for k in np.flatnonzero(numbers == 0):
            distance = np.abs(others - own[k]).max(axis=1)
            near = np.flatnonzero(distance <= _ALIKE * own[k, 3])
            options += [(distance[other], k, start + other) for other in near]
        for _, k, number in sorted(options):
            if not numbers[k] and number not in numbers:
                numbers[k] = number
        start += len(others)
    numbers[numbers == 0] = start + np.arange(np.count_nonzero(numbers == 0))
    return tuple(numbers.tolist())


def renumbered(mesh: Mesh, numbers: Mapping[int, tuple[int, ...]], back: bool = False) -> Mesh:
    """The mesh with `numbers` in place of gmsh's tags or, with `back`, the other way round."""
    if not numbers:
        return mesh

    def new(dimension: int, old: int) -> int:
        # Copies that `separated` made lie beyond the last tag, and go beyond the last number.
        known = numbers[dimension]
        shift = max(known) - len(known)
        if back:
            return known.index(old) + 1 if old in known else old - shift
        return known[old - 1] if old <= len(known) else old + shift

    faces, index = np.unique(mesh.facet_face, return_inverse=True)
    return replace(
        mesh,
        facet_face=np.array([new(2, face) for face in faces.tolist()])[index],
        edges={new(1, edge): segments for edge, segments in mesh.edges.items()},
        coarse_notches={new(2, face): radius for face, radius in mesh.coarse_notches.items()},
    )
