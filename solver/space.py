"""What loads and supports need of a discretisation, be it a solid mesh or a Fourier series."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.sparse import bsr_array, csr_array
from skfem import Basis

from geometry.mesh import Floats, Indices, Selection
from solver.face_fitting import CylinderAxis

Field = Callable[[Floats, Floats], Floats]
"""Traction (..., 3) from positions (..., 3) and outward normals (..., 3)."""


@dataclass(frozen=True, eq=False)
class Patch:
    """Quadrature points on faces, along edges, or at single nodes."""

    points: Floats
    """(elements, samples, 3)."""
    normals: Floats
    """(elements, samples, 3); zero on edges and nodes."""
    weights: Floats
    """(elements, samples): area, length, or one."""
    basis: Basis
    """On its facets or segments; None at single nodes."""
    faces: tuple[int, ...]
    """The faces that it covers; none on edges and nodes."""
    nodes: Indices | None = None
    """The single nodes, if it has no basis."""

    @property
    def measure(self) -> float:
        return float(self.weights.sum())

    @property
    def centroid(self) -> Floats:
        return self.integral(self.points) / self.measure

    def integral(self, values: Floats) -> Floats:
        """Of (elements, samples, ...) values."""
        return np.tensordot(self.weights, values, axes=2)

    def second_moment(self, vectors: Floats) -> Floats:
        """∫ v vᵀ of (elements, samples, n) vectors."""
        flat = vectors.reshape(-1, vectors.shape[-1])
        return flat.T @ (flat * self.weights.reshape(-1, 1))


@dataclass(frozen=True, eq=False)
class Hold:
    """No displacement along one direction at each of these nodes."""

    nodes: Indices
    direction: Floats
    """A unit vector, or (nodes, 3) with one for each node."""
    support: int | None
    """Index of the support; None where the discretisation itself demands it."""
    prescribed: bool = False
    """Some load moves these nodes along the direction; every other load holds them at zero."""

    @property
    def directions(self) -> Floats:
        """(nodes, 3)."""
        return np.broadcast_to(self.direction, (len(self.nodes), 3))

    def along(self, vectors: Floats) -> Floats:
        """(nodes, columns): the held component of (nodes, 3, columns) vectors at its nodes."""
        return np.einsum("ni,nij->nj", self.directions, vectors)


class Space(Protocol):
    """Nodes with three unknowns each. Vectors over them are (nodes, 3, ...) arrays."""

    centre: Floats
    rigid: Floats
    """(nodes, 3, 6): unit translations, then unit rotations about `centre`."""
    inertia: Floats
    """(nodes, 3, 6): the mass matrix times `rigid`."""
    holds: tuple[Hold, ...]
    piece: Indices
    """(nodes,): the number, from 0, of the connected piece that each belongs to."""
    solver_name: str
    """Of the linear solver that `solve` has used."""

    def stiffness(self) -> bsr_array:
        """A new matrix of 3 × 3 blocks, with sorted indices."""

    def solve(self, matrix: bsr_array, columns: Floats) -> Floats:
        """For the restrained stiffness matrix and (unknowns, columns) right-hand sides."""

    def factorised(self, matrix: bsr_array) -> AbstractContextManager[Callable[[Floats], Floats]]:
        """Like `solve`, for many calls with one matrix."""

    def from_mesh(self, rows: csr_array) -> csr_array:
        """Sums over the displacements of the solid mesh, as sums over the unknowns."""

    def patch(self, selection: Selection) -> Patch: ...

    def nodes_of(self, selection: Selection) -> Indices: ...

    def cylinder_frames(self, nodes: Indices, cylinder: CylinderAxis) -> Floats:
        """(nodes, 3, 3): the axial, radial and tangential unit vector, in each node's unknowns."""

    def spread(self, patch: Patch, traction: Floats) -> Floats:
        """Consistent nodal forces of a traction given at the patch's points."""

    def springs(self, patch: Patch, stiffness: Floats) -> bsr_array:
        """The matrix of a spring bed with (elements, samples, 3, 3) stiffness per area."""

    def expand(self, displacement: Floats) -> Floats:
        """From (nodes, 3, loads) to (loads, nodes of the solid mesh, 3)."""


def rigid_motions(arms: Floats, weights: Floats | float = 1.0) -> Floats:
    """(..., 3, 6): `weights` times unit translations, then unit rotations at (..., 3) arms."""
    translations = np.multiply.outer(np.broadcast_to(weights, arms.shape[:-1]), np.eye(3))
    rotations = np.cross(np.eye(3), arms[..., None, :]).mT
    return np.concatenate([translations, rotations], axis=-1)


def work(motions: Floats, forces: Floats) -> Floats:
    """Of (nodes, 3, ...) forces on (nodes, 3, motions): (motions, ...)."""
    return np.tensordot(motions, forces, axes=((0, 1), (0, 1)))


def apply(matrix: bsr_array, vectors: Floats) -> Floats:
    """The product with (nodes, 3, columns) vectors, in the same layout."""
    columns = vectors.shape[2]
    return (matrix @ vectors.reshape(-1, columns)).reshape(-1, 3, columns)
