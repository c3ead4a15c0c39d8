"""The true form of meshed faces.

Facet normals are slightly off, enough for a frictionless journal to seem to carry torque. So
planes and cylinders are fitted to the corner nodes, which lie on the real surface.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from geometry import measures
from geometry.elements import element_of
from geometry.measures import unit
from geometry.mesh import Floats, Indices, Mesh, Selection

FLATNESS = 1e-4
"""Largest distance from a plane, relative to the extent of the face."""

ROUNDNESS = 0.01
"""Largest distance from a cylinder, relative to its radius."""

TAPER = 0.02
"""Largest mean slope along the axis; a short chamfer on a large shaft is round, yet no cylinder."""


@dataclass(frozen=True, eq=False)
class CylinderAxis:
    """The common axis of one or more cylindrical faces."""

    origin: Floats
    axis: Floats

    @property
    def across(self) -> Floats:
        """(2, 3): unit vectors at right angles to the axis and to each other."""
        first = np.cross(self.axis, np.eye(3)[np.argmin(np.abs(self.axis))])
        first /= np.linalg.norm(first)
        return np.array([first, np.cross(self.axis, first)])

    def offset(self, points: Floats) -> Floats:
        """From the axis to the points."""
        arms = points - self.origin
        return arms - (arms @ self.axis)[..., None] * self.axis

    def coincides(self, other: CylinderAxis, size: float) -> bool:
        """Whether both are one line, to the digits of a mesh file, along a part of this size."""
        askew = np.linalg.norm(np.cross(self.axis, other.axis))
        return bool(max(askew, np.linalg.norm(self.offset(other.origin)) / size) < FLATNESS)

    def normals(self, points: Floats, facet_normals: Floats) -> Floats:
        """Exactly radial, and outward like `facet_normals`."""
        radial = unit(self.offset(points))
        return radial * np.sign(dot(radial, facet_normals))


def dot(first: Floats, second: Floats) -> Floats:
    """Along the last axis, which stays with length one."""
    return np.einsum("...i,...i->...", first, second)[..., None]


def format_vector(vector: Floats, scale: float = 1.0) -> str:
    """For messages; what is tiny beside `scale` prints as zero."""
    return "(" + ", ".join(f"{x:.4g}" if abs(x) > 1e-6 * scale else "0" for x in vector) + ")"


def node_normals(mesh: Mesh, facets: Indices) -> Floats:
    """(facets, nodes per facet, 3): each facet's own outward unit normal."""
    return measures.normals(mesh.points, mesh.facets[facets], element_of(mesh.facets).nodes)


def fit_plane(mesh: Mesh, face: int) -> Floats | None:
    """The unit normal, of either sign, if the face is flat."""
    points = mesh.points[mesh.nodes_of(Selection(faces=(face,)))]
    arms = points - points.mean(axis=0)
    normal = np.linalg.svd(arms, full_matrices=False)[2][2]
    if np.abs(arms @ normal).max() > FLATNESS * np.abs(arms).max():
        return None
    return _snapped(normal)


def fit_cylinder(mesh: Mesh, faces: tuple[int, ...]) -> CylinderAxis | None:
    """The axis, if the faces are cylinders about the same one; their radii may differ."""
    facets = mesh.facets_of(Selection(faces=faces))
    corners = len(element_of(mesh.facets).corners)
    points = mesh.points[mesh.facets[facets, :corners]].reshape(-1, 3)
    normals = node_normals(mesh, facets)[:, :corners].reshape(-1, 3)
    face = np.repeat(np.unique(mesh.facet_face[facets], return_inverse=True)[1], corners)

    spread, directions = np.linalg.eigh(normals.T @ normals)
    if spread[1] < 1e-4 * spread[2]:
        return None
    # The normals' lines meet the axis; that starts a Gauss-Newton fit to the points.
    axis, middle = directions[:, 0], points.mean(axis=0)
    tangents = np.cross(axis, normals)
    origin = middle + np.linalg.lstsq(tangents, dot(tangents, points - middle)[:, 0], 1e-8)[0]
    cylinder = CylinderAxis(origin, axis)
    for _ in range(8):
        cylinder = _improved(cylinder, points, face)

    offset = cylinder.offset(points)
    radius = np.linalg.norm(offset, axis=1)
    if np.any(np.abs(_deviation(radius, face)) >= ROUNDNESS * radius):
        return None
    if np.abs(dot(unit(offset), normals)).mean() < 0.9:
        return None
    taper = np.bincount(face, normals @ cylinder.axis) / np.bincount(face)
    if np.abs(taper).max() > TAPER:
        return None
    return CylinderAxis(cylinder.origin, _snapped(cylinder.axis))


def _improved(cylinder: CylinderAxis, points: Floats, face: Indices) -> CylinderAxis:
    offset = cylinder.offset(points)
    radius = np.maximum(np.linalg.norm(offset, axis=1), 1e-30)
    radial = offset @ cylinder.across.T / radius[:, None]
    along = (points - cylinder.origin) @ cylinder.axis
    slopes = [_deviation(column, face) for column in (*radial.T, *(radial.T * along))]
    change = np.linalg.lstsq(np.transpose(slopes), _deviation(radius, face), 1e-10)[0]
    shift, tilt = change.reshape(2, 2) @ cylinder.across
    return CylinderAxis(cylinder.origin + shift, unit(cylinder.axis + tilt))


def _deviation(values: Floats, face: Indices) -> Floats:
    """From the mean over each face."""
    return values - (np.bincount(face, values) / np.bincount(face))[face]


def _snapped(direction: Floats) -> Floats:
    """Drops the noise of rounded coordinates, so that what is meant to be axial is."""
    direction = np.where(np.abs(direction) < 1e-5, 0.0, direction)
    return unit(direction) * np.sign(direction[np.argmax(np.abs(direction))])
