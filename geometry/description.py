"""What each face, edge and body of a mesh is, measured on the mesh alone. Lengths in mm."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal
from weakref import WeakKeyDictionary

import numpy as np

from geometry.measures import centres, extents, normals
from geometry.mesh import Floats, Indices, Mesh, Vector
from geometry.topology import members

_ROUNDNESS = 2e-3
"""Nodes of a cylinder or circle keep to its radius within this share."""


@dataclass(frozen=True)
class Face:
    number: int
    kind: Literal["plane", "cylinder", "other"]
    body: int
    area: float
    centroid: Vector
    label_point: Vector
    """On the face, near its centroid."""
    normal: Vector
    """Outward, at the label point."""
    names: tuple[str, ...]
    """The groups that hold it."""
    diameter: float | None = None
    axis: Vector | None = None
    axis_point: Vector | None = None
    """On a cylinder's axis, level with the centroid."""
    concave: bool = False
    """A cylinder that is a hole or a fillet."""


@dataclass(frozen=True)
class Edge:
    number: int
    kind: Literal["line", "circle", "other"]
    """A circle may be an arc."""
    length: float
    centroid: Vector
    label_point: Vector
    faces: tuple[int, ...]
    names: tuple[str, ...]
    diameter: float | None = None


@dataclass(frozen=True)
class MeshBody:
    number: int
    volume: float
    centroid: Vector
    label_point: Vector
    """On its surface, unless other bodies enclose it."""
    faces: tuple[int, ...]
    names: tuple[str, ...]


_FACES: WeakKeyDictionary[Mesh, tuple[Face, ...]] = WeakKeyDictionary()


def describe_faces(mesh: Mesh) -> tuple[Face, ...]:
    """All faces, by number. They are measured once for a mesh, since each selector asks."""
    if mesh not in _FACES:
        _FACES[mesh] = _measured_faces(mesh)
    return _FACES[mesh]


def _measured_faces(mesh: Mesh) -> tuple[Face, ...]:
    area, centroids = extents(mesh.points, mesh.facets)
    middles, outward = centres(mesh.points, mesh.facets), normals(mesh.points, mesh.facets)[:, 0]
    size = mesh.size
    faces = []
    for number, own in members(mesh.facet_face).items():
        centroid = np.average(centroids[own], axis=0, weights=area[own])
        label = own[_closest(middles[own], centroid)]
        offsets = mesh.points[np.unique(mesh.facets[own])] - centroid
        flatness = min(1e-5 * size, 1e-3 * area[own].sum() / np.ptp(offsets, axis=0).max())
        plane = np.abs(offsets @ _principal_axes(offsets)[0]).max() <= flatness
        cylinder = (
            None if plane else _cylinder(mesh.points, mesh.facets[own], outward[own], centroid)
        )
        round_part: dict = {}
        if cylinder:
            axis, centre, radius = cylinder
            round_part = {
                "diameter": 2 * radius,
                "axis": _vector(axis * np.sign(axis[np.abs(axis).argmax()])),
                "axis_point": _vector(centre),
                "concave": bool((middles[label] - centre) @ outward[label] < 0),
            }
        faces.append(
            Face(
                number,
                "plane" if plane else "cylinder" if cylinder else "other",
                int(mesh.cell_body[mesh.facet_cell[label]]),
                float(area[own].sum()),
                _vector(centroid),
                _vector(middles[label]),
                _vector(outward[label]),
                tuple(name for name, group in mesh.groups.items() if number in group.faces),
                **round_part,
            )
        )
    return tuple(faces)


def describe_edges(mesh: Mesh) -> tuple[Edge, ...]:
    """All edges, by number."""
    faces_at = np.zeros((2, len(mesh.points)), dtype=np.int64)
    ascending = np.argsort(mesh.facet_face)
    for row, order in zip(faces_at, (ascending, ascending[::-1]), strict=True):
        row[mesh.facets[order]] = mesh.facet_face[order, None]
    edges = []
    for number, segments in sorted(mesh.edges.items()):
        length, centroids = extents(mesh.points, segments)
        centroid = np.average(centroids, axis=0, weights=length)
        offsets = mesh.points[np.unique(segments)] - centroid
        axes = _principal_axes(offsets)
        local = offsets @ axes.T
        flat = np.abs(local).max(axis=0) < 1e-4 * length.sum()
        diameter = None
        if flat[0] and not flat[1]:
            centre, radius = _circle(local[:, 1:])
            misfit = np.abs(np.linalg.norm(local[:, 1:] - centre, axis=1) - radius).max()
            diameter = 2 * radius if misfit < _ROUNDNESS * min(radius, length.sum()) else None
        middles = mesh.points[segments[:, 2]]
        edges.append(
            Edge(
                number,
                "line" if flat[:2].all() else "circle" if diameter else "other",
                float(length.sum()),
                _vector(centroid),
                _vector(middles[_closest(middles, centroid)]),
                tuple(sorted(set(faces_at[:, segments[:, 2]].ravel().tolist()) - {0})),
                tuple(name for name, group in mesh.groups.items() if number in group.edges),
                diameter,
            )
        )
    return tuple(edges)


def describe_bodies(mesh: Mesh) -> tuple[MeshBody, ...]:
    """All bodies, by number."""
    volume, centroids = extents(mesh.points, mesh.cells)
    middles, facet_body = centres(mesh.points, mesh.facets), mesh.cell_body[mesh.facet_cell]
    bodies = []
    for number, own in members(mesh.cell_body).items():
        centroid = np.average(centroids[own], axis=0, weights=volume[own])
        outer = facet_body == number
        candidates = middles[outer] if outer.any() else centroids[own]
        bodies.append(
            MeshBody(
                number,
                float(volume[own].sum()),
                _vector(centroid),
                _vector(candidates[_closest(candidates, centroid)]),
                tuple(np.unique(mesh.facet_face[outer]).tolist()),
                tuple(name for name, group in mesh.groups.items() if number in group.bodies),
            )
        )
    return tuple(bodies)


def _vector(values: Floats) -> Vector:
    return float(values[0]) + 0.0, float(values[1]) + 0.0, float(values[2]) + 0.0


def _closest(points: Floats, target: Floats) -> int:
    return int(np.linalg.norm(points - target, axis=1).argmin())


def _principal_axes(vectors: Floats) -> Floats:
    """Rows: from the direction in which the vectors spread least to that of most."""
    return np.linalg.eigh(vectors.T @ vectors)[1].T


def _circle(points: Floats) -> tuple[Floats, float]:
    """Centre and radius that fit (n, 2) points."""
    design = np.column_stack([2 * points, np.ones(len(points))])
    centre = np.linalg.lstsq(design, np.sum(points**2, axis=1))[0][:2]
    return centre, float(np.linalg.norm(points - centre, axis=1).mean())


def _cylinder(
    points: Floats, facets: Indices, outward: Floats, centroid: Floats
) -> tuple[Floats, Floats, float] | None:
    """Axis, point on it and radius, if the facets lie on a cylinder."""
    axis = _principal_axes(outward)[0]
    if np.sqrt(np.mean((outward @ axis) ** 2)) > 0.15:
        return None
    nodes, corners = np.unique(facets), np.unique(facets[:, : facets.shape[1] // 2])
    # Midside nodes may lie on chords, after a repair or in a linear mesh.
    for chosen in (nodes, corners) if len(corners) >= 12 else (nodes,):
        offsets = points[chosen] - centroid
        fitted, centre, radius, misfit = _fit_cylinder(offsets, axis)
        sagitta = np.ptp(offsets @ _principal_axes(offsets)[0])
        if np.abs(misfit).max() < min(_ROUNDNESS * radius, 0.01 * sagitta):
            return fitted, centroid + centre - fitted * (centre @ fitted), radius
    return None


def _fit_cylinder(offsets: Floats, axis: Floats) -> tuple[Floats, Floats, float, Floats]:
    """Gauss-Newton from a rough axis: axis, point on it, radius, and each point's misfit."""
    across = _principal_axes(axis[None])[:2]
    in_plane, radius = _circle(offsets @ across.T)
    centre = in_plane @ across
    for _ in range(6):
        across = _principal_axes(axis[None])[:2]
        along, radial = (offsets - centre) @ axis, (offsets - centre) @ across.T
        distance = np.linalg.norm(radial, axis=1).clip(1e-300)
        unit = radial / distance[:, None]
        design = np.column_stack([unit, unit * along[:, None], np.ones(len(unit))])
        step = np.linalg.lstsq(design, distance - radius)[0]
        centre, axis = centre + step[:2] @ across, axis + step[2:4] @ across
        axis, radius = axis / np.linalg.norm(axis), radius + float(step[4])
    return axis, centre, radius, np.linalg.norm(np.cross(offsets - centre, axis), axis=1) - radius
