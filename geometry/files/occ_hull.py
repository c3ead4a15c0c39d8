"""Meshes the faces of CAD solids alone, as coarsely as still shows them. Runs in the worker."""

from __future__ import annotations

from dataclasses import replace

import gmsh
import numpy as np

from geometry.errors import MeshingError
from geometry.files.cad_solids import Solids
from geometry.files.occ_numbering import renumbered
from geometry.mesh import Indices, Mesh
from geometry.shape_survey import (
    PLAIN_MESHING,
    edge_segments,
    element_nodes,
    faces_of,
    generate,
    outward_signs,
    set_options,
    tags,
)
from geometry.wording import listing
from geometry.worker import ADVICE

_TRIANGLE6 = 9
_REVERSED = [0, 2, 1, 5, 4, 3]

_PER_CIRCLE = 9
_LONGEST, _SHORTEST = 1 / 12, 1 / 80
"""Sides of a facet, as shares of the part's size; a smaller face still gets its own."""


def mesh_faces(path: str, solids: Solids) -> tuple[Mesh, dict[int, int]]:
    """The mesh and the twins of a `Hull`. Faces and edges have the numbers of a run's mesh."""
    gmsh.model.occ.importShapes(path, format="brep")
    gmsh.model.occ.synchronize()
    error = _generate(solids.size)
    node_tags, xyz, _ = gmsh.model.mesh.getNodes(returnParametricCoord=False)
    points = np.zeros((int(node_tags.max(initial=0)) + 1, 3))
    points[node_tags] = xyz.reshape(-1, 3)
    triangles = {face: element_nodes(_TRIANGLE6, 6, face) for face in tags(2)}
    body_of = dict(zip(tags(3), solids.body_of_solid, strict=True))
    sides = {
        face: [body_of[solid] for solid in gmsh.model.getAdjacencies(2, face)[0]]
        for face in triangles
    }
    stride, blocks = max(triangles), []
    for solid, body in body_of.items():
        faces = [face for face in faces_of(solid) if len(triangles[face])]
        if not faces:
            raise MeshingError(f"gmsh could not mesh the faces of body {body}: {error}. {ADVICE}")
        for face, facets in zip(faces, _facing_out(points, triangles, faces), strict=True):
            if sides[face].count(body) == 1:  # An overlap cuts a body into several solids.
                number = face if body == min(sides[face]) else face + stride
                blocks.append((facets, np.full(len(facets), number), np.full(len(facets), body)))
    facets, facet_face, facet_body = map(np.concatenate, zip(*blocks, strict=True))
    used = np.unique(facets)
    index = np.full(len(points), -1)
    index[used] = np.arange(len(used))
    facets, edges = index[facets], edge_segments(index)
    mesh = Mesh(points[used], facets, facet_body, facets, np.arange(len(facets)), facet_face, edges)
    notes = solids.notes
    if missing := [face for face, facets in triangles.items() if not len(facets)]:
        notes += (f"Face {listing(missing)} could not be drawn; a run tries other ways.",)
    mesh = replace(mesh, groups=solids.groups, notes=notes, doubts=solids.doubts)
    mesh = renumbered(mesh, solids.numbers)
    number_of = dict(zip(facet_face.tolist(), mesh.facet_face.tolist(), strict=True))
    pairs = [(number_of[n - stride], number_of[n]) for n in number_of if n > stride]
    return mesh, dict(pairs) | {other: one for one, other in pairs}


def _generate(size: float) -> str:
    sizes = {
        "MeshSizeMax": _LONGEST * size,
        "MeshSizeMin": _SHORTEST * size,
        "MeshSizeFromCurvature": _PER_CIRCLE,
        "MinimumCirclePoints": _PER_CIRCLE,
    }
    # Nothing is solved on these facets, and making them even would take most of the time.
    rough = {"Smoothing": 0, "LcIntegrationPrecision": 0.1}
    set_options(PLAIN_MESHING | sizes | rough)
    error = generate(2)
    gmsh.model.mesh.setOrder(2)
    return error


def _facing_out(
    points: np.ndarray, triangles: dict[int, Indices], faces: list[int]
) -> list[Indices]:
    """The facets of each face of one solid, counter-clockwise from outside it."""
    counts = [len(triangles[face]) for face in faces]
    facets = np.concatenate([triangles[face] for face in faces])
    corners = facets[:, :3]
    signs = outward_signs(corners, points[corners], np.repeat(np.arange(len(faces)), counts))
    facets = np.where(signs[:, None] > 0, facets, facets[:, _REVERSED])
    return np.split(facets, np.cumsum(counts)[:-1])
