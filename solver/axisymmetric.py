"""A body of revolution about x as a Fourier series on its meridian.

Each term has the unknowns (U, V, W) at every meridian node, and terms do not couple:

    even term of order n:  u_x = U cos nθ,  u_r = V cos nθ,  u_θ = W sin nθ
    odd term of order n:   u_x = U sin nθ,  u_r = V sin nθ,  u_θ = −W cos nθ

Both have the same matrix. Order 0 is one term, whose W is the twist.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, lru_cache, partial

import numpy as np
from scipy.sparse import bsr_array, csr_array
from scipy.sparse.linalg import SuperLU, splu

from geometry.measures import unit
from geometry.mesh import Floats, Indices, Selection
from solver import forms
from solver.assembly import Assembly, block_law, gradient_products
from solver.bases import basis_on, block_matrix, nodal_forces, spring_matrix
from solver.errors import NotPositiveDefiniteError
from solver.face_fitting import CylinderAxis
from solver.problem import BearingPressure, BodyForce, Fixed, Hydrostatic, Problem, Rotation
from solver.space import Hold, Patch

HIGHEST_ORDER = 32
"""For a bearing pressure, whose series then errs by 1 % of the peak at the rim of the contact
and 0.06 % in its middle. All other loads and supports have orders 0 and 1 only."""

_DEGREE = 5
"""Of the quadrature on the meridian and along its outline."""


def obstacle(problem: Problem) -> str | None:
    """Why the problem is not one of revolution, if it is not."""
    mesh = problem.mesh
    if mesh.meridian is None:
        return "the part was not swept from a half section, as the parametric round shapes are"
    if problem.contacts or problem.bolts:
        return "the part has bolts, or contact between bodies"
    if len({problem.materials[body] for body in np.unique(mesh.cell_body)}) > 1:
        return "the part has more than one material"
    places = [(f'support "{support.name}"', support.on) for support in problem.supports] + [
        (f'load "{load.name}"', action.on)
        for load in problem.loads
        for action in load.actions
        if not isinstance(action, BodyForce)
    ]
    for label, on in places:
        if on != Selection(on.faces) or not np.isin(on.faces, mesh.meridian.segment_face).all():
            return f"{label} is not on whole faces of revolution"
    for support in problem.supports:
        if isinstance(support, Fixed) and ("y" in support.axes) != ("z" in support.axes):
            return f'support "{support.name}" holds only one of y and z'
    for load in problem.loads:
        for action in load.actions:
            if isinstance(action, Rotation) and any(action.axis[1:]):
                return f'load "{load.name}" rotates about an axis that is not along x'
            if isinstance(action, Hydrostatic) and any(action.up[1:]):
                depth = action.depth(mesh.points[mesh.nodes_of(action.on)])
                if depth.min() < 0:
                    return f'load "{load.name}" wets its faces only part of the way round'
    return None


class FourierSpace:
    """The `Space` whose nodes are those of the meridian, once for each term."""

    solver_name = "superlu"

    def __init__(self, problem: Problem, assembly: Assembly = "tuned", orders: int = 0) -> None:
        """With `orders`, the series holds every order up to that one, whatever the loads need."""
        mesh, meridian = problem.mesh, problem.mesh.meridian
        assert meridian is not None
        self._meridian, self._solid_points = meridian, mesh.points
        self._material = problem.materials[int(mesh.cell_body[0])]
        self._count, self._assembly = len(self._meridian.points), assembly
        self._scalars = basis_on(meridian.points, meridian.triangles, _DEGREE, scalar=True)
        self._radius = self._scalars.global_coordinates()[1]

        actions = [action for load in problem.loads for action in load.actions]
        kinked = any(isinstance(action, BearingPressure) for action in actions)
        # A half cosine has no odd orders beyond the first.
        higher = range(2, HIGHEST_ORDER + 1, 2) if kinked else ()
        self._orders = np.repeat([0, 1, *higher], 2)[1:]
        samples = 8 * HIGHEST_ORDER if kinked else 8
        if problem.has_contact and not orders:
            # The pressure is linear over each sector. Half as many orders would just resolve it.
            orders = 3 * self.sectors // 4
        if orders:
            self._orders = np.repeat(np.arange(orders + 1), 2)[1:]
            samples = max(samples, 2 * orders + 8)
        self._angles = 2 * np.pi * np.arange(samples) / samples
        self._turn = np.where(self._orders == 0, 2 * np.pi, np.pi)

        self.centre = np.array([self._meridian.points[:, 0].mean(), 0.0, 0.0])
        self.rigid, self.inertia = self._rigid_and_inertia()
        self.holds = self._axis_holds()
        self.piece = np.zeros(len(self.rigid), dtype=np.int64)

    @property
    def sectors(self) -> int:
        """Of the solid mesh, which has two planes of nodes in each."""
        return int(np.bincount(self._meridian.source_node).max()) // 2

    def stiffness(self) -> bsr_array:
        form, lame = forms.meridian_elasticity, self._material.lame
        orders, of_term = np.unique(self._orders, return_inverse=True)
        pattern = self._gradient_products()
        if self._assembly == "tuned":
            laws = [block_law(form, lame=lame, order=n) for n in orders]
            blocks = pattern.data.reshape(-1, 9) @ np.array(laws)
        else:
            basis = basis_on(self._meridian.points, self._meridian.triangles, _DEGREE)
            matrices = [block_matrix(form, basis, lame=lame, order=n) for n in orders]
            blocks = np.array([matrix.data for matrix in matrices])
        return self._by_term(pattern, blocks[of_term].reshape(len(of_term), -1, 3, 3))

    def patch(self, selection: Selection) -> Patch:
        """Samples run round the axis first, then along the segment."""
        basis = basis_on(self._meridian.points, self._segments(selection), _DEGREE)
        section = basis.mapping.F(basis.X).transpose(1, 2, 0)
        outward = unit(basis.mapping.DF(basis.X)[0, ..., ::-1] * [1, -1])
        areas = basis.dx * section[..., 1] * 2 * np.pi / len(self._angles)
        points, normals = _revolved(section, self._angles), _revolved(outward, self._angles)
        weights = np.repeat(areas, len(self._angles), axis=1)
        return Patch(points, normals, weights, basis, selection.faces)

    def nodes_of(self, selection: Selection) -> Indices:
        return self._in_terms(np.unique(self._segments(selection)), self._orders >= 0)

    def cylinder_frames(self, nodes: Indices, cylinder: CylinderAxis) -> Floats:
        return np.broadcast_to(np.eye(3), (len(nodes), 3, 3))

    def spread(self, patch: Patch, traction: Floats) -> Floats:
        """Each term takes its Fourier coefficient of the traction, per length of the outline."""
        rings = (traction * patch.weights[..., None]).reshape(*patch.basis.dx.shape, -1, 3)
        waves = np.array([self._waves(term, self._angles) for term in range(len(self._orders))])
        terms = np.einsum("eqai,tai->teqi", _turned(rings, -self._angles), waves, optimize=True)
        if self._assembly == "stock":
            per_length = terms / patch.basis.dx[..., None]
            return np.concatenate([nodal_forces(patch.basis, term) for term in per_length])
        shapes = np.array([shape[0] for (shape,) in patch.basis.basis[::3]])
        forces = np.zeros((self._count, len(terms), 3))
        nodes = patch.basis.element_dofs[::3] // 3
        np.add.at(forces, nodes, np.einsum("neq,teqi->neti", shapes, terms))
        return forces.swapaxes(0, 1).reshape(-1, 3)

    def springs(self, patch: Patch, stiffness: Floats) -> bsr_array:
        # At θ = 0, the axes x, y, z are x, r, θ.
        first = np.s_[:, :: len(self._angles)]
        radius = patch.points[first][..., 1, None, None]
        matrix = spring_matrix(patch.basis, stiffness[first] * radius)
        return self._by_term(matrix, matrix.data[None])

    def expand(self, displacement: Floats) -> Floats:
        angles = np.arctan2(self._solid_points[:, 2], self._solid_points[:, 1])
        planes, plane = np.unique(angles.round(12), return_inverse=True)
        terms = displacement.reshape(len(self._orders), self._count, 3, -1)
        local = np.einsum("tai,tnil->lnai", self.waves(planes)[0], terms, optimize=True)
        return _turned(local[:, self._meridian.source_node, plane], angles)

    def solve(self, matrix: bsr_array, columns: Floats) -> Floats:
        return self._by_terms(lru_cache(1)(partial(self._factors, matrix)), matrix, columns)

    @contextmanager
    def factorised(self, matrix: bsr_array) -> Iterator[Callable[[Floats], Floats]]:
        yield partial(self._by_terms, cache(partial(self._factors, matrix)), matrix)

    def _by_terms(
        self, factors: Callable[[int], SuperLU], matrix: bsr_array, columns: Floats
    ) -> Floats:
        """Solves term by term, and only those that a column loads beyond round-off."""
        size, terms = 3 * self._count, len(self._orders)
        given = columns.reshape(terms, size, -1)
        amplitude = np.abs(given).max(axis=1)
        loaded = amplitude > 1e-13 * amplitude.max(axis=0)
        blocks = matrix.data.reshape(terms, -1, 3, 3)
        found, alike = np.zeros_like(given), None
        for term in np.flatnonzero(loaded.any(axis=1)).tolist():
            if alike is None or not np.array_equal(blocks[term], blocks[alike]):
                alike = term
            own = given[term][:, loaded[term]]
            rows = np.flatnonzero(own.any(axis=1))
            if len(rows) < own.shape[1]:
                # Contact tries hundreds of forces, all on the same few nodes of the meridian.
                ones = np.zeros((size, len(rows)))
                ones[rows, np.arange(len(rows))] = 1.0
                found[term][:, loaded[term]] = factors(alike).solve(ones) @ own[rows]
            else:
                found[term][:, loaded[term]] = factors(alike).solve(own)
        return found.reshape(columns.shape)

    def _factors(self, matrix: bsr_array, term: int) -> SuperLU:
        blocks = matrix.data.reshape(len(self._orders), -1, 3, 3)[term]
        pattern = matrix.indices[: len(blocks)], matrix.indptr[: self._count + 1]
        of_term = bsr_array((blocks, *pattern), shape=(3 * self._count,) * 2).tocsc()
        try:
            return splu(of_term, "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
        except RuntimeError:
            raise NotPositiveDefiniteError from None

    def from_mesh(self, rows: csr_array) -> csr_array:
        nodes = np.unique(rows.indices // 3)
        angles = np.arctan2(self._solid_points[nodes, 2], self._solid_points[nodes, 1])
        axes = _turned(np.eye(3)[:, None].repeat(len(nodes), axis=1), angles).transpose(1, 2, 0)
        values = self.waves(angles)[0][:, :, None] * axes
        unknown = (
            np.arange(len(self._orders))[:, None] * self._count + self._meridian.source_node[nodes]
        )
        places = np.broadcast_arrays(
            3 * nodes[:, None, None] + np.arange(3)[:, None],
            3 * unknown[..., None, None] + np.arange(3),
        )
        shape = rows.shape[1], 3 * len(self.rigid)
        return rows @ csr_array((values.ravel(), [each.ravel() for each in places]), shape=shape)

    def waves(self, angles: Floats) -> tuple[Floats, Floats]:
        """(terms, angles, 3): the factors of U, V and W, and their derivatives by θ."""
        pairs = [
            (self._waves(term, angles), n * self._waves(term, angles + np.pi / 2 / max(n, 1)))
            for term, n in enumerate(self._orders)
        ]
        return np.array([pair[0] for pair in pairs]), np.array([pair[1] for pair in pairs])

    def _waves(self, term: int, angles: Floats) -> Floats:
        """(angles, 3): the factors of U, V and W."""
        if term == 0:
            return np.ones((len(angles), 3))
        cos, sin = np.cos(self._orders[term] * angles), np.sin(self._orders[term] * angles)
        return np.column_stack([cos, cos, sin] if term % 2 else [sin, sin, -cos])

    def _rigid_and_inertia(self) -> tuple[Floats, Floats]:
        x, radius = (self._meridian.points - self.centre[:2]).T
        rigid = np.zeros((len(self._orders), self._count, 3, 6))
        rigid[0, :, 0, 0], rigid[0, :, 2, 3] = 1.0, radius
        for term, (slide, turn, sign) in enumerate([(1, 5, 1), (2, 4, -1)], start=1):
            rigid[term, :, :, slide] = [0, 1, -1]
            rigid[term, :, :, turn] = sign * np.column_stack([-radius, x, -x])

        mass = forms.mass.assemble(self._scalars, density=self._material.density * self._radius)
        per_radian = np.array([mass @ term.reshape(self._count, -1) for term in rigid])
        return rigid.reshape(-1, 3, 6), (self._turn[:, None, None] * per_radian).reshape(-1, 3, 6)

    def _gradient_products(self) -> bsr_array:
        """The blocks G for g = (N,x  N,r  N / r), of which every strain is a mixture."""
        triangles, radius = self._meridian.triangles, self._radius
        by_node = [[*shape.grad, shape / radius] for (shape,) in self._scalars.basis]
        gradients = (np.array(by_node) * np.sqrt(radius * self._scalars.dx)).transpose(2, 3, 1, 0)
        part = triangles, gradients.reshape(*radius.shape, -1), np.eye(9)
        return gradient_products(triangles, self._count, [part])

    def _axis_holds(self) -> tuple[Hold, ...]:
        """On the axis the displacement must not depend on θ."""
        radius = self._meridian.points[:, 1]
        axis, orders = np.flatnonzero(radius <= 1e-9 * radius.max()), self._orders
        along, radial, round_ = np.eye(3)
        return (
            Hold(self._in_terms(axis, orders != 0), along, None),
            Hold(self._in_terms(axis, orders != 1), radial, None),
            Hold(self._in_terms(axis, orders != 1), round_, None),
            Hold(self._in_terms(axis, orders == 1), (radial + round_) / np.sqrt(2), None),
        )

    def _segments(self, selection: Selection) -> Indices:
        return self._meridian.segments[np.isin(self._meridian.segment_face, selection.faces)]

    def _in_terms(self, nodes: Indices, chosen: np.ndarray) -> Indices:
        return (np.flatnonzero(chosen)[:, None] * self._count + nodes).ravel()

    def _by_term(self, pattern: bsr_array, blocks: Floats) -> bsr_array:
        """The block-diagonal matrix of all terms, from their blocks per radian."""
        terms = np.arange(len(self._orders), dtype=np.int32)[:, None]
        indices = (terms * self._count + pattern.indices).ravel()
        starts = np.append(terms * len(pattern.indices) + pattern.indptr[:-1], len(indices))
        data = (self._turn[:, None, None, None] * blocks).reshape(-1, 3, 3)
        return bsr_array((data, indices, starts), shape=(3 * len(starts) - 3,) * 2)


def _turned(vectors: Floats, angles: Floats) -> Floats:
    """(..., angles, 3) vectors turned about x: from axial, radial and hoop to x, y and z."""
    across = (vectors[..., 1] + 1j * vectors[..., 2]) * np.exp(1j * angles)
    return np.stack([vectors[..., 0], across.real, across.imag], axis=-1)


def _revolved(section: Floats, angles: Floats) -> Floats:
    """From (segments, points, 2) axial and radial components to (segments, points × angles, 3)."""
    axial, radial = section[..., :1], section[..., 1:]
    components = [axial + 0 * angles, radial * np.cos(angles), radial * np.sin(angles)]
    return np.stack(components, axis=-1).reshape(len(section), -1, 3)
