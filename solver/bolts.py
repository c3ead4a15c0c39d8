"""A bolt as six ties: the section forces of a beam, spread smoothly over the rings under its heads.

A tie of strength s puts s × `forces` on the part, and obeys forces · u + compliance × s = its
shortening. That is zero, but for the tension, where it is whatever gives the preload.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from geometry.mesh import Floats, Indices, Mesh, Selection
from solver.bases import basis_on, nodal_forces
from solver.problem import Bolt, BoltHead
from solver.space import Field, rigid_motions

TIES = 6
"""Of each bolt: tension, two shears, two bending moments at mid-length, and torsion."""

_DEGREE = 15
"""Of the quadrature: a ring may be narrower than the facets."""


@dataclass(frozen=True, eq=False)
class Tie:
    nodes: Indices
    forces: Floats
    """(nodes, 3): on the part, for a strength of 1 N or 1 N·mm."""
    tractions: tuple[tuple[tuple[int, ...], Field], ...]
    """The same as a field on the faces of each head."""
    compliance: float
    preloads: tuple[float, float] | None
    """The least and the greatest strength with no other load; None where nothing is shortened."""


def bolt_ties(mesh: Mesh, bolt: Bolt) -> list[Tie]:
    """With one head, the ground takes what the other would."""
    rings = [_Ring(mesh, head) for head in bolt.heads]
    nodes = np.unique(np.concatenate([ring.nodes for ring in rings]))
    tension, shear, bending, torsion = bolt.compliances
    ties = []
    for k, compliance in enumerate((tension, shear, shear, bending, bending, torsion)):
        fields = [ring.field(ends) for ring, ends in zip(rings, wrenches(bolt)[k], strict=False)]
        pairs = list(zip(rings, fields, strict=True))
        forces = np.sum([ring.forces(field)[nodes] for ring, field in pairs], axis=0)
        tractions = tuple((ring.head.faces, field) for ring, field in pairs)
        ties.append(Tie(nodes, forces, tractions, compliance, None if k else bolt.preloads))
    return ties


def wrenches(bolt: Bolt) -> Floats:
    """(ties, ends, 6): force and moment of each tie on the part, about the middle of each end."""
    axis, zero = np.array(bolt.axis), np.zeros(3)
    one = np.cross(axis, np.eye(3)[np.abs(axis).argmin()])
    across = np.array([one, np.cross(axis, one)]) / np.linalg.norm(one)
    opposed = [(axis, zero), *((each, zero) for each in across)]
    opposed += [(zero, each) for each in (*across, axis)]
    found = np.array([-1, 1])[:, None] * np.reshape(opposed, (TIES, 1, 6))
    found[1:3, :, 3:] = bolt.grip / 2 * np.cross(axis, across)[:, None]
    return found


def bearing_share(head: BoltHead, points: Floats) -> Floats:
    """The pressure at (..., 3) points of the face, per that at the hole.

    It falls smoothly to zero across the head's rim, since a step would make the rim singular. A
    thread bears most in its first turns, and fades likewise at both ends.
    """
    if head.thread:
        depth = (points - head.centre) @ head.thread / np.dot(head.thread, head.thread)
        inside = np.interp(depth, (0, 0.3, 1), (0, 1, 0))
    else:
        blend = (head.diameter - head.hole) / 4
        radius = np.linalg.norm(points - head.centre, axis=-1)
        inside = np.clip((head.diameter / 2 + blend - radius) / (2 * blend), 0, 1)
    return inside**2 * (3 - 2 * inside)


class _Ring:
    def __init__(self, mesh: Mesh, head: BoltHead) -> None:
        facets = mesh.facets[mesh.facets_of(Selection(head.faces))]
        nearest = np.linalg.norm(mesh.points[facets] - head.centre, axis=2).min(axis=1)
        facets = facets if head.thread else facets[nearest < head.diameter]
        self.head, self.nodes = head, np.unique(facets)
        self._basis = basis_on(mesh.points, facets, _DEGREE)
        self._points = self._basis.mapping.F(self._basis.X).transpose(1, 2, 0)
        motions = rigid_motions(self._points - head.centre)
        weights = self._basis.dx * bearing_share(head, self._points)
        self._inertia = np.einsum("fq,fqim,fqin->mn", weights, motions, motions)

    def field(self, wrench: Floats) -> Field:
        """The traction of a rigid head on springs, with exactly this force and moment."""
        head, motion = self.head, np.linalg.solve(self._inertia, wrench)

        def traction(points: Floats, _: Floats) -> Floats:
            moved = rigid_motions(points - head.centre) @ motion
            return bearing_share(head, points)[..., None] * moved

        return traction

    def forces(self, field: Field) -> Floats:
        return nodal_forces(self._basis, field(self._points, self._points))
