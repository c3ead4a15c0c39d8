"""The unknowns of a buckling mode: the nodes of the solid mesh, or a series round an axis.

A thin shell of revolution buckles in more waves than a swept mesh has sectors. On that mesh, a
vessel of r/t = 500 under outside pressure came out 50 times too strong; the series has no sectors.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from geometry.mesh import Floats, Indices, Meridian
from solver.axisymmetric import FourierSpace, obstacle
from solver.buckling.sampling import MeshSamples, RevolvedSamples
from solver.linear import Choice
from solver.numbering import renumbered
from solver.problem import Problem
from solver.solid_space import SolidSpace

ORDERS_PER_SLENDERNESS = 2.0
"""Times √(r/t). A cylinder buckles in at most 0.91 √(r/t) waves under axial load, and in fewer
under outside pressure; the rest is our allowance for knuckles and for walls that vary."""

LEAST_STIFFENING = 2.5
"""Allowed for on any solid mesh; what `stiffening` gives beyond it is for locking."""

_FEWEST_ORDERS, _MOST_ORDERS = 4, 96


class Solid:
    """`problem` has its nodes renumbered."""

    def __init__(self, problem: Problem, linear_solver: Choice) -> None:
        self.problem = renumbered(problem)[0]
        mesh = self.problem.mesh
        self.space = SolidSpace(self.problem, linear_solver)
        self.volume = MeshSamples(mesh.points, mesh.cells, mesh.cell_body)

    def surface(self, faces: Sequence[int]) -> MeshSamples:
        mesh = self.problem.mesh
        chosen = np.isin(mesh.facet_face, faces)
        return MeshSamples(mesh.points, mesh.facets[chosen], mesh.facet_face[chosen])

    def skin(self, mode: Floats) -> tuple[Floats, Indices, Floats]:
        """Points, facets and displacement of the outer surface."""
        return self.problem.mesh.points, self.problem.mesh.facets, mode

    def waves(self, mode: Floats) -> int:
        return 0

    def stiffening(self) -> float:
        """By up to this factor, the buckling factors on this mesh may be too high.

        Flat cells lock in bending, and far more on a curved wall, where it goes with h² / (r t).
        The formula is ours; benchmarks/buckling_meshes.py holds it against converged factors.
        """
        mesh = self.problem.mesh
        nodes = mesh.points[mesh.cells[mesh.facet_cell]]
        arms = nodes - nodes.mean(axis=1, keepdims=True)
        extents = np.linalg.eigvalsh(arms.mT @ arms)
        surface = MeshSamples(mesh.points, mesh.facets, np.sqrt(extents[:, 2] / extents[:, 0]))
        stretch = surface.label
        arched = surface.arc() * np.maximum(stretch - 3, 0)
        factors = np.minimum(LEAST_STIFFENING + stretch / 10 + 6 * arched**2, 200)
        return float(np.quantile(factors, 0.9, weights=surface.weight, method="inverted_cdf"))


class Revolved:
    """The series holds all orders up to `orders`; by default, as many as the wall can need."""

    def __init__(self, problem: Problem, orders: int | None) -> None:
        mesh = problem.mesh
        assert mesh.meridian is not None
        self.problem, self._meridian = problem, mesh.meridian
        self._orders = orders or _orders(mesh.meridian)
        self.space = FourierSpace(problem, orders=self._orders)
        triangles = self._meridian.triangles
        self.volume = self._sampled(triangles, np.full(len(triangles), mesh.cell_body[0]))

    def surface(self, faces: Sequence[int]) -> RevolvedSamples:
        chosen = np.isin(self._meridian.segment_face, faces)
        return self._sampled(self._meridian.segments[chosen], self._meridian.segment_face[chosen])

    def skin(self, mode: Floats) -> tuple[Floats, Indices, Floats]:
        """On eight-node facets, two for each wave of the highest order."""
        planes = 4 * max(self._orders, 12)
        angles = 2 * np.pi * np.arange(planes) / planes
        waves, (nodes, local) = (
            self.space.waves(angles)[0],
            np.unique_inverse(self._meridian.segments),
        )
        terms = mode.reshape(len(waves), -1, 3)[:, nodes]
        moved = np.einsum("tni,tai->nai", terms, waves, optimize=True)
        section = np.pad(self._meridian.points[nodes], ((0, 0), (0, 1)))
        points = np.repeat(section[:, None], planes, axis=1)
        for vectors in (points, moved):
            across = (vectors[..., 1] + 1j * vectors[..., 2]) * np.exp(1j * angles)
            vectors[..., 1], vectors[..., 2] = across.real, across.imag
        along, plane = [0, 1, 1, 0, 2, 1, 2, 0], np.array([0, 0, 2, 2, 0, 1, 2, 1])
        rings = (np.arange(0, planes, 2)[:, None] + plane) % planes
        facets = local[:, None, along] * planes + rings
        return points.reshape(-1, 3), facets.reshape(-1, 8), moved.reshape(-1, 3)

    def waves(self, mode: Floats) -> int:
        """The order up to which the series holds nine tenths of the mode."""
        squares = np.cumsum(np.sum(mode.reshape(2 * self._orders + 1, -1) ** 2, axis=1))
        return (int(np.searchsorted(squares, 0.9 * squares[-1])) + 1) // 2

    def stiffening(self) -> float:
        """As for `Solid`, on a meridian whose elements are no longer than a half wave."""
        return 2.0

    def _sampled(self, elements: Indices, labels: Indices) -> RevolvedSamples:
        # Exact for the product of two modes with a stress of order 3 or less.
        angles = np.linspace(0, 2 * np.pi, 2 * self._orders + 4, endpoint=False)
        section = MeshSamples(self._meridian.points, elements, labels)
        return RevolvedSamples(section, angles, self.space.waves(angles))


Discretisation = Solid | Revolved


def is_revolved(problem: Problem) -> bool:
    return obstacle(problem) is None and not problem.has_contact


def discretise(problem: Problem, linear_solver: Choice, orders: int | None) -> Discretisation:
    return Revolved(problem, orders) if is_revolved(problem) else Solid(problem, linear_solver)


def unknowns_of(problem: Problem, orders: int) -> int:
    meridian = problem.mesh.meridian
    if meridian and is_revolved(problem):
        return 3 * len(meridian.points) * (2 * orders + 1)
    return problem.mesh.unknowns


def radius_and_wall(meridian: Meridian) -> tuple[float, float]:
    """The largest radius, and the mean thickness 2 A / L of the section."""
    area, outline = (
        MeshSamples(meridian.points, each, each[:, 0]).weight.sum()
        for each in (meridian.triangles, meridian.segments)
    )
    return float(meridian.points[:, 1].max()), float(2 * area / outline)


def _orders(meridian: Meridian) -> int:
    radius, wall = radius_and_wall(meridian)
    wanted = math.ceil(ORDERS_PER_SLENDERNESS * math.sqrt(radius / wall))
    return min(max(wanted, _FEWEST_ORDERS), _MOST_ORDERS)
