"""The true form of contact faces.

A quadratic facet over 30° of a 30 mm pin is 2 µm out of round, and the pin gives way by 10 µm under
its load. So planes and cylinders are fitted to the corner nodes, which lie on the real surface.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from geometry.elements import element_of
from geometry.mesh import Floats, Mesh
from solver.face_fitting import CylinderAxis, fit_cylinder, fit_plane, node_normals

_TRULY_ROUND = 1e-5
"""Spread of the corners' radii, per radius, up to which a face is its fitted cylinder."""

_FACETING = 0.02
"""A quadratic facet of length h whose normal turns by θ strays by up to this times h θ²."""


@dataclass(frozen=True, eq=False)
class Form:
    normal: Floats | None = None
    """Of a plane, with either sign."""
    cylinder: CylinderAxis | None = None
    radius: float = 0.0
    is_exact: bool = False
    """All corners lie on the cylinder."""
    noise: float = 0.0
    """How far the facets may stray from the real surface after `standoff`, in mm."""

    @classmethod
    def of(cls, mesh: Mesh, face: int) -> Form:
        facets = np.flatnonzero(mesh.facet_face == face)
        count = len(element_of(mesh.facets).corners)
        corners, normals = mesh.points[mesh.facets[facets, :count]], node_normals(mesh, facets)
        turn = np.linalg.norm(np.ptp(normals, axis=1), axis=1)
        noise = float(np.max(_FACETING * np.linalg.norm(np.ptp(corners, axis=1), axis=1) * turn**2))
        if (normal := fit_plane(mesh, face)) is not None:
            return cls(normal=normal)
        if (cylinder := fit_cylinder(mesh, (face,))) is None:
            return cls(noise=noise)
        radii = np.linalg.norm(cylinder.offset(corners), axis=2)
        exact = bool(np.ptp(radii) < _TRULY_ROUND * radii.mean())
        return cls(
            None, cylinder, float(radii.mean()), exact, float(np.ptp(radii)) if exact else noise
        )

    def normals(self, xyz: Floats, facet_normals: Floats) -> Floats:
        """Outward. Those of the facets would let a frictionless pin carry torque."""
        if self.normal is not None:
            return np.sign(facet_normals @ self.normal)[..., None] * self.normal
        return self.cylinder.normals(xyz, facet_normals) if self.cylinder else facet_normals

    def standoff(self, xyz: Floats, normals: Floats) -> Floats:
        """How far the real surface lies outside these points of the facets."""
        if not (self.cylinder and self.is_exact):
            return np.zeros(len(xyz))
        offset = self.cylinder.offset(xyz)
        convex = np.sign((offset * normals).sum(axis=1))
        return convex * (self.radius - np.linalg.norm(offset, axis=1))

    def fits(self, other: Form) -> bool:
        """Whether both are cylinders, one within the other, like a pin and its hole."""
        if not (self.cylinder and other.cylinder):
            return False
        apart = np.linalg.norm(self.cylinder.offset(other.cylinder.origin))
        parallel = abs(self.cylinder.axis @ other.cylinder.axis) > 0.999
        return bool(parallel and apart < max(self.radius, other.radius))
