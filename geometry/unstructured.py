"""Meshes the solids of gmsh's current OpenCASCADE model with curved tetrahedra.

Runs in the worker: call it from a function given to `geometry.worker.run_isolated`.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from dataclasses import replace

import gmsh
import numpy as np

from geometry.adapt.adapting import adapted
from geometry.adapt.metric import Metric
from geometry.errors import MeshingError, MeshTooLargeError
from geometry.mesh import COARSE_NOTCH, Floats, Indices, Mesh, Selection
from geometry.model import Refinement, Subdivision
from geometry.repair import repair
from geometry.separation import BodyPair, separated
from geometry.shape_survey import (
    PLAIN_MESHING,
    ShapeSurvey,
    edge_segments,
    element_nodes,
    generate,
    set_options,
    tags,
)
from geometry.size_field import SizeField, spot_sources
from geometry.sizing import (
    STRIP_LENGTH,
    coarse_notch_notes,
    coarse_notches,
    scaled,
    with_face_sizes,
)
from geometry.surveyed import surveyed
from geometry.topology import outer_facets, positions, segments_of, side_keys
from geometry.wording import place
from geometry.worker import ADVICE

_TRIANGLE, _TRIANGLE6, _TETRA10 = 2, 9, 11
_TO_VTK = [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]

_ATTEMPTS = ((6, 1, 1.0), (1, 1, 0.9), (5, 10, 0.8), (6, 1, 0.6))
"""gmsh's surface and volume algorithm, and a factor on the sizes, for each try."""

_FAR_TOO_LONG = 1.3
"""Elements on a strip, per the length that is planned for them."""

_SLIVER = 0.01
"""Share of the finest size asked for, below which an edge shows that splitting ran away."""

_ESTIMATE_MARGIN = 1.3
"""An estimate may be too high by this factor."""


def mesh_solids(
    refinement: Refinement,
    groups: Mapping[str, Selection] | None = None,
    face_sizes: Mapping[int, float] | None = None,
    max_size: float | None = None,
    apart: Collection[BodyPair] = (),
) -> Mesh:
    """A checked and repaired tet10 mesh of all solids in the current model.

    Faces and edges keep their gmsh tags, and bodies count from 1; `groups` names them.
    Solids are bonded where they share faces (`occ.fragment`). Sizes follow from curvature and wall
    thickness; `face_sizes` (by face tag) and `max_size` lower them, in mm at level 0.
    The pairs of solids in `apart` get nodes of their own on the faces that they share.
    """
    gmsh.model.occ.synchronize()
    model = surveyed()
    survey, strips, limit = model.shape, model.strips, refinement.max_unknowns
    default = with_face_sizes(model.sizes, survey, face_sizes or {})
    default = replace(default, coarsest=min(default.coarsest, max_size or np.inf))
    failures = []
    for surface_algorithm, volume_algorithm, factor in _ATTEMPTS:
        field = scaled(default, factor * refinement.size_factor)
        field = replace(field, sources=field.sources + spot_sources(refinement.spots))
        set_options({"Algorithm": surface_algorithm, "Algorithm3D": volume_algorithm})
        try:
            mesh = _mesh(survey, field, limit, apart)
        except MeshTooLargeError:
            raise
        except MeshingError as error:
            failures.append(error)
            continue
        notches = coarse_notches(survey, field)
        # A strip has long elements by design, and is worth a note only if they are far too long.
        too_long = coarse_notches(
            survey, scaled(field, COARSE_NOTCH / STRIP_LENGTH / _FAR_TOO_LONG)
        )
        noted = [face for face in notches if face in too_long or face not in strips.widths]
        notes = mesh.notes + coarse_notch_notes(noted)
        return replace(mesh, groups=dict(groups or {}), notes=notes, coarse_notches=notches)
    raise failures[0]


def subdivide_solids(mesh: Mesh, subdivision: Subdivision) -> Mesh:
    """A checked and repaired finer copy of a mesh of the current model."""
    gmsh.model.occ.synchronize()
    metric, limit = Metric(subdivision.spots, surveyed().strips), subdivision.max_unknowns
    finer = adapted(mesh, metric, _closest, subdivision.cells, limit)
    wanted = min([_shortest_edge(mesh), *(spot.size for spot in subdivision.spots)])
    if _shortest_edge(finer) < _SLIVER * wanted:
        raise MeshingError("Making the mesh finer left slivers in it. Try another mesh size.")
    return _checked(finer, limit)


def _shortest_edge(mesh: Mesh) -> float:
    ends = mesh.points[segments_of(mesh.cells)[:, :2]]
    return float(np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1).min())


def _closest(dimension: int, tag: int, points: Floats) -> Floats:
    tag = (tag - 1) % max(tags(dimension)) + 1  # That of the original, for a separated copy.
    if gmsh.model.getType(dimension, tag) in ("Plane", "Line"):
        return points
    return gmsh.model.getClosestPoint(dimension, tag, points.ravel())[0].reshape(-1, 3)


def _mesh(survey: ShapeSurvey, field: SizeField, limit: int, apart: Collection[BodyPair]) -> Mesh:
    _check_size(field.estimate(survey, limit), limit, _ESTIMATE_MARGIN)
    set_options(PLAIN_MESHING)
    helpers = field.install()
    try:
        _generate(2)
        triangles = len(gmsh.model.mesh.getElementsByType(_TRIANGLE)[0])
        _check_size(field.unknowns(survey, triangles), limit, _ESTIMATE_MARGIN)
        _generate(3)
        gmsh.model.mesh.setOrder(2)
        mesh = _extract(apart)
    finally:
        gmsh.model.mesh.clear()
        gmsh.model.removeEntities(helpers)
    return _checked(mesh, limit)


def _checked(mesh: Mesh, limit: int) -> Mesh:
    _check_size(mesh.unknowns, limit)
    mesh = repair(mesh)
    _check_size(mesh.unknowns, limit)
    return mesh


def _generate(dimension: int) -> None:
    error = generate(dimension)
    empty = [
        tag for tag in tags(dimension) if not len(gmsh.model.mesh.getElementTypes(dimension, tag))
    ]
    if error or empty:
        cause = error or f"no elements in {'face' if dimension == 2 else 'body'} {empty[0]}"
        raise MeshingError(f"gmsh could not mesh the part: {cause}{_whereabouts(cause)}. {ADVICE}")


def _whereabouts(message: str) -> str:
    """The place of the face that a message names, since without a mesh it cannot be shown."""
    named = re.search(r"(?:sur)?face (\d+)", message)
    if not named or int(named[1]) not in tags(2):
        return ""
    return f" (the face centred at {place(gmsh.model.occ.getCenterOfMass(2, int(named[1])))} mm)"


def _check_size(unknowns: float, limit: int, margin: float = 1.0) -> None:
    if unknowns > margin * limit:
        raise MeshTooLargeError(
            f"The mesh would have about {float(f'{unknowns:.2g}'):,.0f} unknowns or more, and the "
            f"limit is {limit:,}. Use a coarser mesh, model half or a quarter of a symmetric part, "
            "remove small features, or raise the limit."
        )


def _all_elements(kind: int, width: int, dimension: int) -> tuple[Indices, Indices]:
    """Node tags of the elements, and the entity that each lies in."""
    blocks = [element_nodes(kind, width, tag) for tag in tags(dimension)]
    return np.concatenate(blocks), np.repeat(tags(dimension), [len(block) for block in blocks])


def _extract(apart: Collection[BodyPair]) -> Mesh:
    node_tags, xyz, _ = gmsh.model.mesh.getNodes(returnParametricCoord=False)
    cells, cell_body = _all_elements(_TETRA10, 10, 3)
    cell_body = np.searchsorted(tags(3), cell_body) + 1
    used = np.unique(cells)
    index = np.full(int(node_tags.max()) + 1, -1)
    index[used] = np.arange(len(used))
    cells = index[cells[:, _TO_VTK]]
    facets, facet_cell = outer_facets(cells)
    triangles, triangle_face = _all_elements(_TRIANGLE6, 6, 2)
    found = positions(side_keys(index[triangles]), side_keys(facets))
    if (found < 0).any():
        raise MeshingError(f"gmsh left holes in the mesh. {ADVICE}")
    edges = edge_segments(index)
    points = xyz.reshape(-1, 3)[positions(node_tags.astype(np.int64), used)]
    return separated(
        Mesh(points, cells, cell_body, facets, facet_cell, triangle_face[found], edges),
        apart,
        lambda sides: triangle_face[positions(side_keys(index[triangles]), side_keys(sides))],
        (max(tags(2)), max(tags(1), default=0)),
    )
