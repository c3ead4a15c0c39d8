"""Measures curvature and wall thickness of gmsh's current model on a rough surface mesh."""

from __future__ import annotations

from dataclasses import dataclass

import gmsh
import numpy as np
from scipy.spatial import KDTree

from geometry.errors import GeometryError, MeshingError
from geometry.mesh import Floats, Indices
from geometry.topology import components, equal_pairs, members, positions
from geometry.worker import ADVICE

_TRIANGLE, _LINE3 = 2, 8

PLAIN_MESHING: dict[str, float] = {
    "ElementOrder": 1,
    "MeshSizeMin": 0,
    "MeshSizeFromCurvature": 0,
    "MeshSizeFromPoints": 0,
    "MeshSizeExtendFromBoundary": 0,
    "LcIntegrationPrecision": 1e-3,
}
"""Options with which gmsh adds no sizes of its own."""


@dataclass(frozen=True, eq=False)
class ShapeSurvey:
    """Triangles on the faces of all solids, and what was measured on each. Lengths in mm."""

    corners: Floats
    """(k, 3, 3)."""
    face: Indices
    concave: Floats
    """Largest curvature that bends towards the outside, as in a fillet or hole; else 0."""
    curvature: Floats
    """Largest curvature of either sign."""
    thickness: Floats
    """Of the wall behind the triangle; infinite unless that is thin."""
    volume: float
    coarsest: float
    """The element size far from all features."""


def areas(corners: Floats) -> Floats:
    """Of (k, 3, 3) triangles."""
    return np.linalg.norm(_area_vectors(corners), axis=1)


def side_lengths(corners: Floats) -> Floats:
    """(k, 3) of (k, 3, 3) triangles, each from a corner to the next."""
    return np.linalg.norm(np.roll(corners, -1, axis=1) - corners, axis=2)


def longest_sides(corners: Floats) -> Floats:
    return side_lengths(corners).max(axis=1)


def _area_vectors(corners: Floats) -> Floats:
    return np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2


def tags(dimension: int) -> list[int]:
    """Tags of the current model's entities."""
    return [tag for _, tag in gmsh.model.getEntities(dimension)]


def faces_of(solid: int) -> list[int]:
    """Tags of the faces that bound a solid."""
    return sorted({int(tag) for tag in gmsh.model.getAdjacencies(3, solid)[1]})


def element_nodes(kind: int, width: int, tag: int) -> Indices:
    """Node tags (k, width) of an entity's elements of one of gmsh's kinds."""
    return gmsh.model.mesh.getElementsByType(kind, tag)[1].astype(np.int64).reshape(-1, width)


def edge_segments(index: Indices) -> dict[int, Indices]:
    """The (k, 3) segments of each meshed edge but seams. `index` takes node tags to numbers."""
    edges = {}
    for curve in tags(1):
        segments = index[element_nodes(_LINE3, 3, curve)]
        seam = len(set(gmsh.model.getAdjacencies(1, curve)[0])) == 1
        if len(segments) and segments.min() >= 0 and not seam:
            edges[curve] = segments
    return edges


def set_options(options: dict[str, float]) -> None:
    """Set gmsh's `Mesh.` options."""
    for name, value in options.items():
        gmsh.option.setNumber(f"Mesh.{name}", value)


def generate(dimension: int) -> str:
    """Mesh up to `dimension`; returns gmsh's first error, since raising it would lock gmsh."""
    gmsh.option.setNumber("General.AbortOnError", 0)
    gmsh.logger.start()
    try:
        gmsh.model.mesh.generate(dimension)
        log = gmsh.logger.get()
    finally:
        gmsh.logger.stop()
        gmsh.option.setNumber("General.AbortOnError", 2)
    return next((line.removeprefix("Error: ") for line in log if line.startswith("Error")), "")


def survey_model() -> ShapeSurvey:
    """Survey the current model, and leave it without a mesh."""
    solids = {solid: faces_of(solid) for solid in tags(3)}
    volume = sum(abs(gmsh.model.occ.getMass(3, solid)) for solid in solids)
    if not volume > 0:
        raise GeometryError("The model holds no solid with a volume.")
    area = sum(gmsh.model.occ.getMass(2, face) for face in tags(2))
    coarsest = max((volume / 800) ** (1 / 3), (area / 900) ** 0.5)
    gmsh.model.mesh.clear()
    sizes = {"MeshSizeMax": coarsest, "MeshSizeMin": coarsest / 6, "MeshSizeFromCurvature": 10}
    set_options(PLAIN_MESHING | sizes)
    error = generate(2)
    triangles = {face: _triangles(face) for face in set().union(*solids.values())}
    gmsh.model.mesh.clear()
    if not all(any(len(triangles[face][0]) for face in faces) for faces in solids.values()):
        raise MeshingError(f"gmsh could not mesh the faces of a solid: {error}. {ADVICE}")
    measured = [_measure({face: triangles[face] for face in faces}) for faces in solids.values()]
    corners, face, concave, curvature, thickness = map(np.concatenate, zip(*measured, strict=True))
    bonded = [face for face in triangles if len(gmsh.model.getAdjacencies(2, face)[0]) > 1]
    concave[np.isin(face, bonded)] = 0
    return ShapeSurvey(corners, face, concave, curvature, thickness, volume, coarsest)


def _triangles(face: int) -> tuple[np.ndarray, ...]:
    """Node tags (k, 3) and corners (k, 3, 3) of a face's triangles, with the true normals
    (k, 3, 3) at the corners and the principal curvatures (k, 2), seen from the triangles' front.
    """
    nodes = element_nodes(_TRIANGLE, 3, face)
    if not len(nodes):
        return nodes, np.empty((0, 3, 3)), np.empty((0, 3, 3)), np.empty((0, 2))
    node_tags, xyz, uv = gmsh.model.mesh.getNodes(2, face, includeBoundary=True)
    local = positions(node_tags.astype(np.int64), nodes)
    known = (local >= 0).all(axis=1)  # Nodes of embedded curves are not listed.
    nodes, local = nodes[known], local[known]
    corners = xyz.reshape(-1, 3)[local]
    normals, curvatures = _differentials(face, uv.reshape(-1, 2))
    side = 1 if np.einsum("kci,ki->", normals[local], _area_vectors(corners)) >= 0 else -1
    curvatures = np.median(curvatures[local], axis=1)
    if _has_apex(face):  # Curvature grows without bound towards the tip of a drilled hole.
        typical = np.quantile(np.abs(curvatures).max(axis=1), 0.25)
        curvatures = curvatures.clip(-1.5 * typical, 1.5 * typical)
    return nodes, corners, side * normals[local], side * curvatures


def _has_apex(face: int) -> bool:
    lengths = [gmsh.model.occ.getMass(1, curve) for curve in gmsh.model.getAdjacencies(2, face)[1]]
    return bool(lengths) and min(lengths) <= 1e-7 * max(lengths)


def _differentials(face: int, uv: Floats) -> tuple[Floats, Floats]:
    """Normal and principal curvatures, convex positive, from how it turns over small steps."""
    normals = np.nan_to_num(gmsh.model.getNormal(face, uv.ravel())).reshape(-1, 3)
    if gmsh.model.getType(2, face) == "Plane":
        return normals, np.zeros((len(uv), 2))
    low, high = gmsh.model.getParametrizationBounds(2, face)
    step = 1e-3 * (high - low) * np.where(uv < (low + high) / 2, 1, -1)
    probes = (uv[:, None] + step[:, None] * [[1, 1], [2, 1], [1, 2]]).ravel()
    moves, turns = (
        np.diff(np.nan_to_num(values).reshape(-1, 3, 3)[:, [1, 0, 2]], axis=1)
        for values in (gmsh.model.getValue(2, face, probes), gmsh.model.getNormal(face, probes))
    )
    shape = turns @ np.linalg.pinv(moves, rcond=1e-9)
    return normals, np.sort(np.linalg.eigvals(shape).real, axis=1)


def _measure(faces: dict[int, tuple[np.ndarray, ...]]) -> tuple[np.ndarray, ...]:
    nodes, corners, normals, curvatures = map(np.concatenate, zip(*faces.values(), strict=True))
    index = np.repeat(np.arange(len(faces)), [len(each[0]) for each in faces.values()])
    outward = outward_signs(nodes, corners, index)[:, None]
    return (
        corners,
        np.array(list(faces))[index],
        (-outward * curvatures).max(axis=1).clip(0),
        np.abs(curvatures).max(axis=1),
        _thickness(corners, outward[:, None] * normals),
    )


def outward_signs(nodes: Indices, corners: Floats, face: Indices) -> Floats:
    """+1 for triangles that face outwards, else -1. CAD files do not say so reliably."""
    count = face.max() + 1
    start, end = nodes.ravel(), np.roll(nodes, -1, axis=1).ravel()
    first, second = equal_pairs((np.minimum(start, end) << 32) + np.maximum(start, end))
    # Each face appears twice, as it is and reversed. Neighbours that agree run along their
    # common edge in opposite directions.
    flip = count * (start[first] == start[second])
    a, b = face[first // 3], face[second // 3]
    label = components(2 * count, np.r_[a, a + count], np.r_[b + flip, b + count - flip])
    cones = np.einsum("ki,ki->k", corners[:, 0] - corners[0, 0], _area_vectors(corners))
    volume = np.bincount(np.r_[label[face], label[face + count]], np.r_[cones, -cones])
    own = volume[label[face]]
    cavity = np.abs(own) < 0.999999 * volume.max()
    return np.where((own > 0) != cavity, 1.0, -1.0)


def _thickness(corners: Floats, normals: Floats) -> Floats:
    """Distance from a corner of each triangle to a nearby surface that faces the other way."""
    thickness = np.full(len(corners), np.inf)
    width = longest_sides(corners)
    centres = corners.mean(axis=1)
    tree = KDTree(centres)
    for chunk in members(np.arange(len(corners)) // 20_000).values():
        others = tree.query(centres[chunk], k=np.arange(min(16, len(corners))) + 1)[1]
        own, opposite = normals[chunk, None, 0], normals[others, 0]
        # Measuring along the mean of both normals cancels the curvature of the wall.
        across = (own - opposite) / 2
        depth = np.einsum("kni,kni->kn", corners[chunk, None, 0] - corners[others, 0], across)
        apart = centres[chunk, None] - centres[others]
        aside = np.linalg.norm(np.cross(apart, across), axis=2)
        facing = (np.sum(own * opposite, axis=2) < -0.85) & (aside < 0.6 * width[others])
        facing &= depth > 1e-4 * width[chunk, None]
        thickness[chunk] = np.where(facing, depth, np.inf).min(axis=1)
    return thickness
