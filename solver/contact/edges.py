"""Sharp edges that press on a surface which runs on beyond them.

The elastic pressure there has no bound (Johnson, Contact Mechanics, as recalled), and would grow
with every mesh. A real edge is broken, or yields a little at the first load. So a strip along it
gets a soft layer that levels the pressure, as the crowning of a roller does. This is our own rule.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree
from scipy.special import xlogy

from geometry.elements import LINE3, element_of
from geometry.measures import extents, unit
from geometry.mesh import Floats, Indices, Mesh
from solver.contact.pairing import Faces, Pairing
from solver.face_fitting import node_normals

STRIP = 0.1
"""Width of the strip, as a share of the contact's. Our own choice."""

_OBTUSE = np.cos(np.radians(80))
"""A surface runs on if the next face turns away by less."""


@dataclass(frozen=True, eq=False)
class SharpEdges:
    side: int
    """The one that runs on: 0 for the slave, 1 for the master."""
    width: float
    """Of the strip, in mm."""
    points: Floats
    """Closely spaced along the edges."""

    def distance(self, xyz: Floats) -> Floats:
        return np.asarray(KDTree(self.points).query(xyz)[0])

    def thickness(self, xyz: Floats) -> Floats:
        """Of the layer at these points, in mm of that side's material.

        An even pressure p that ends on a half-plane sinks in by (2p/πE) s ln s and a linear term,
        at the distance s from its end. The layer makes up for that in the strip.
        """
        share = np.minimum(self.distance(xyz) / self.width, 1.0)
        return np.asarray(2 / np.pi * self.width * (1 - share + xlogy(share, share)))


def sharp_edges(faces: Faces, pairing: Pairing) -> list[SharpEdges]:
    mesh = faces.mesh
    sides = [pairing.slave] if pairing.master is None else [pairing.slave, pairing.master]
    numbers = [np.unique(mesh.facet_face[side.facet]) for side in sides]
    outlines = [_outline(mesh, each, faces.mirrors) for each in numbers]
    if not (length := extents(mesh.points, outlines[0][0])[0].sum()):
        return []
    width, found = float(STRIP * 2 * pairing.slave.weight.sum() / length), []
    for side, (segments, _, obtuse) in enumerate(outlines):
        edges = [mesh.points[segments[obtuse]]]
        if pairing.master:
            others, normal, _ = outlines[1 - side]
            ends, reach = mesh.points[others], np.abs(pairing.gap).max() + width
            beyond = ends[:, 2] + width / 4 * unit(np.cross(ends[:, 1] - ends[:, 0], normal))
            for face in numbers[side].tolist():
                edges.append(ends[faces.target(face).hits(beyond, normal, reach, slack=1e-9)[0]])
        if len(ends := np.concatenate(edges)):
            longest = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1).max()
            along = np.linspace(0, 1, min(int(30 * longest / width) + 2, 200))[:, None]
            found.append(SharpEdges(side, width, (LINE3.shape(along) @ ends).reshape(-1, 3)))
    return found


def _outline(
    mesh: Mesh, faces: Indices, mirrors: Sequence[int]
) -> tuple[Indices, Floats, np.ndarray]:
    """The segments round these faces, the normal at each, and whether the next face is obtuse.

    A contact does not end on the `mirrors`, so half a part has the strip of the whole.
    """
    element = element_of(mesh.facets)
    corners, chosen = len(element.corners), np.isin(mesh.facet_face, faces)
    touching = np.isin(mesh.facets, mesh.facets[chosen]).any(axis=1)
    near = np.flatnonzero(touching & ~np.isin(mesh.facet_face, mirrors))
    local = np.column_stack([element.edges, corners + np.arange(corners)])
    segments = mesh.facets[near][:, local].reshape(-1, 3)
    normals = node_normals(mesh, near)[:, corners:].reshape(-1, 3)
    inside = np.repeat(chosen[near], corners)
    _, own, other = np.intersect1d(segments[inside, 2], segments[~inside, 2], return_indices=True)
    normal = normals[inside][own]
    return segments[inside][own], normal, (normal * normals[~inside][other]).sum(axis=1) > _OBTUSE
