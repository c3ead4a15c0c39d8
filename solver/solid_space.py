"""The solid mesh as a space of unknowns."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager

import numpy as np
from scipy.sparse import bsr_array, csr_array

from geometry.measures import unit
from geometry.mesh import Floats, Indices, Selection
from solver.assembly import Assembly, nodal_mass, stiffness_matrix
from solver.bases import basis_on, nodal_forces, spring_matrix
from solver.face_fitting import CylinderAxis
from solver.linear import Choice, direct_library, factorised, solve_linear
from solver.pieces import node_pieces
from solver.problem import Problem
from solver.space import Hold, Patch, rigid_motions

_SURFACE_DEGREE = 8
"""High, since a bearing pressure has a kink inside the facets."""


class SolidSpace:
    """The `Space` whose nodes are those of the mesh."""

    holds: tuple[Hold, ...] = ()
    solver_name = ""

    def __init__(self, problem: Problem, choice: Choice, assembly: Assembly = "tuned") -> None:
        self._choice, self._assembly = choice, assembly
        self._mesh, self._materials = problem.mesh, problem.materials
        self.centre = self._mesh.points.mean(axis=0)
        self.rigid = rigid_motions(self._mesh.points - self.centre)
        mass = nodal_mass(self._mesh, self._materials, self.centre, assembly)
        self.inertia = rigid_motions(mass[:, 1:], mass[:, 0])
        self.piece = node_pieces(self._mesh)

    def stiffness(self) -> bsr_array:
        return stiffness_matrix(self._mesh, self._materials, self._assembly)

    def solve(self, matrix: bsr_array, columns: Floats) -> Floats:
        found, self.solver_name = solve_linear(matrix, columns, self._mesh, self._choice)
        return found

    @contextmanager
    def factorised(self, matrix: bsr_array) -> Iterator[Callable[[Floats], Floats]]:
        self.solver_name = direct_library(self._choice)
        with closing(factorised(matrix, self.solver_name)) as factors:
            yield factors.solve

    def from_mesh(self, rows: csr_array) -> csr_array:
        return rows

    def patch(self, selection: Selection) -> Patch:
        """Over the faces or along the edges; any other mixture counts node by node."""
        mesh, nodes = self._mesh, self.nodes_of(selection)
        if len(nodes) == len(self.nodes_of(Selection(faces=selection.faces))):
            return self._patch_on(mesh.facets[mesh.facets_of(selection)], selection.faces)
        if len(nodes) == len(self.nodes_of(Selection(edges=selection.edges))):
            segments = [mesh.edges[edge] for edge in sorted(set(selection.edges))]
            return self._patch_on(np.concatenate(segments), ())
        points = mesh.points[nodes, None]
        return Patch(points, np.zeros_like(points), np.ones((len(nodes), 1)), None, (), nodes)

    def nodes_of(self, selection: Selection) -> Indices:
        return self._mesh.nodes_of(selection)

    def cylinder_frames(self, nodes: Indices, cylinder: CylinderAxis) -> Floats:
        radial = unit(cylinder.offset(self._mesh.points[nodes]))
        axial = np.broadcast_to(cylinder.axis, radial.shape)
        return np.stack([axial, radial, np.cross(axial, radial)], axis=1)

    def spread(self, patch: Patch, traction: Floats) -> Floats:
        if patch.basis is None:
            forces = np.zeros_like(self._mesh.points)
            forces[patch.nodes] = traction[:, 0]
            return forces
        return nodal_forces(patch.basis, traction)

    def springs(self, patch: Patch, stiffness: Floats) -> bsr_array:
        return spring_matrix(patch.basis, stiffness)

    def expand(self, displacement: Floats) -> Floats:
        return displacement.transpose(2, 0, 1).copy()

    def _patch_on(self, elements: Indices, faces: tuple[int, ...]) -> Patch:
        """On the facets of these faces; without faces, on segments."""
        basis = basis_on(self._mesh.points, elements, _SURFACE_DEGREE)
        points = basis.mapping.F(basis.X).transpose(1, 2, 0)
        normals = unit(np.cross(*basis.mapping.DF(basis.X))) if faces else np.zeros_like(points)
        return Patch(points, normals, basis.dx, basis, faces)
