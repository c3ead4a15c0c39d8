"""The faces between bodies that touch, which the outer surface of a mesh leaves out."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from geometry.files.features import find_faces
from geometry.mesh import Indices, Mesh
from geometry.separation import BodyPair, separated
from geometry.topology import all_sides, equal_pairs, positions, side_keys


def interfaces(mesh: Mesh) -> tuple[Mesh, Indices] | None:
    """The mesh with those faces in place of its outer ones, and both bodies (facets, 2) of each."""
    if len(np.unique(mesh.cell_body)) < 2:
        return None
    sides = all_sides(mesh.cells)
    pairs = np.stack(equal_pairs(side_keys(sides)), axis=1)
    per_cell = len(sides) // len(mesh.cells)
    bodies = mesh.cell_body[pairs // per_cell]
    between = bodies[:, 0] != bodies[:, 1]
    if not between.any():
        return None
    # The lower-numbered body lends its side, so that all normals of a face point one way.
    own = pairs[between][np.arange(between.sum()), bodies[between].argmin(axis=1)]
    bodies = np.sort(bodies[between], axis=1)
    region = bodies[:, 0] * (bodies.max() + 1) + bodies[:, 1]
    inner = replace(
        mesh,
        facets=sides[own],
        facet_cell=own // per_cell,
        facet_face=find_faces(mesh.points, sides[own], region),
        edges={},
        groups={},
    )
    return inner, bodies


def cut_open(mesh: Mesh, pairs: Collection[BodyPair]) -> Mesh:
    """The mesh with those faces as outer ones, where they lie between the bodies of a pair."""
    if (found := interfaces(mesh)) is None:
        return mesh
    inner, keys = found[0], side_keys(found[0].facets)
    return separated(
        mesh,
        pairs,
        lambda sides: mesh.facet_face.max() + inner.facet_face[positions(keys, side_keys(sides))],
        (int(inner.facet_face.max()), max(mesh.edges, default=0)),
    )
