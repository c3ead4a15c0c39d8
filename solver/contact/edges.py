"""Sharp edges that press on a face which runs on beyond them.

The elastic pressure there has no bound (Johnson, Contact Mechanics, § 5.2), and would grow with
every mesh. A real edge is broken, or yields a little at the first load. So the edge gets a soft
layer, which is as thick as the strip is wide and runs out across it. This is our own rule.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from geometry.elements import LINE3, element_of
from geometry.measures import extents, unit
from geometry.mesh import Floats, Indices, Mesh
from solver.contact.pairing import Faces, Pairing
from solver.face_fitting import node_normals

STRIP = 0.05
"""Width of the strip, as a share of the contact's. On a lug, halving it moves the hoop stress by
less than 1 %; docs/contact.md has the figures."""

_OBTUSE = np.cos(np.radians(80))
"""A next face that turns away by less makes the edge singular even on a face that ends with it."""


@dataclass(frozen=True, eq=False)
class SharpEdges:
    width: float
    """Of the strip, in mm."""
    points: Floats
    """Closely spaced along the edges."""

    def distance(self, xyz: Floats) -> Floats:
        return np.asarray(KDTree(self.points).query(xyz)[0])

    def thickness(self, xyz: Floats) -> Floats:
        """Of the layer at these points, in mm of each body's own material."""
        return np.maximum(self.width - self.distance(xyz), 0.0)


def sharp_edges(faces: Faces, pairing: Pairing) -> SharpEdges | None:
    mesh = faces.mesh
    sides = [pairing.slave] if pairing.master is None else [pairing.slave, pairing.master]
    numbers = [np.unique(mesh.facet_face[side.facet]) for side in sides]
    outlines = [_outline(mesh, each) for each in numbers]
    length = extents(mesh.points, outlines[0][0])[0].sum()
    if not length:
        return None
    width = STRIP * 2 * pairing.slave.weight.sum() / length
    found = []
    for (segments, normal, singular), opposite in zip(outlines, [*numbers[1:], numbers[0]], strict=True):
        ends = mesh.points[segments]
        beyond = ends[:, 2] + width / 2 * unit(np.cross(ends[:, 1] - ends[:, 0], normal))
        for face in opposite.tolist() if pairing.master else ():
            reach = np.abs(pairing.gap).max() + width
            singular[faces.target(face).hits(beyond, normal, reach, slack=1e-9)[0]] = True
        found.append(ends[singular])
    if not len(ends := np.concatenate(found)):
        return None
    count = min(int(8 * np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1).max() / width) + 2, 200)
    along = LINE3.shape(np.linspace(0, 1, count)[:, None])
    return SharpEdges(float(width), (along @ ends).reshape(-1, 3))


def _outline(mesh: Mesh, faces: Indices) -> tuple[Indices, Floats, np.ndarray]:
    """The segments round these faces, the normal at each, and whether the next face is obtuse."""
    element = element_of(mesh.facets)
    corners, chosen = len(element.corners), np.isin(mesh.facet_face, faces)
    near = np.flatnonzero(np.isin(mesh.facets, mesh.facets[chosen]).any(axis=1))
    local = np.column_stack([element.edges, corners + np.arange(corners)])
    segments = mesh.facets[near][:, local].reshape(-1, 3)
    normals = node_normals(mesh, near)[:, corners:].reshape(-1, 3)
    inside = np.repeat(chosen[near], corners)
    _, own, other = np.intersect1d(segments[inside, 2], segments[~inside, 2], return_indices=True)
    normal = normals[inside][own]
    return segments[inside][own], normal, (normal * normals[~inside][other]).sum(axis=1) > _OBTUSE
