"""The unknowns of a buckling mode: the nodes of the solid mesh, or a series round an axis.

A thin shell of revolution buckles in more waves than a swept mesh has sectors. On that mesh, a
vessel of r/t = 500 under outside pressure came out 50 times too strong; the series has no sectors.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from geometry.mesh import Floats, Indices, Meridian, Mesh
from solver.axisymmetric import FourierSpace, obstacle
from solver.buckling.sampling import MeshSamples, RevolvedSamples
from solver.linear import Choice
from solver.numbering import renumbered
from solver.problem import Problem
from solver.solid_space import SolidSpace

ORDERS_PER_SLENDERNESS = 2.0
"""Times √(r/t). A cylinder buckles in at most 0.91 √(r/t) waves under axial load, and in fewer
under outside pressure; the rest is our allowance for knuckles and for walls that vary."""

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


class Revolved:
    def __init__(self, problem: Problem) -> None:
        mesh = problem.mesh
        assert mesh.meridian is not None
        self.problem, self._meridian, self._orders = problem, mesh.meridian, _orders(mesh.meridian)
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
        waves, (nodes, local) = self.space.waves(angles)[0], np.unique_inverse(self._meridian.segments)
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

    def _sampled(self, elements: Indices, labels: Indices) -> RevolvedSamples:
        # Exact for the product of two modes with a stress of order 3 or less.
        angles = np.linspace(0, 2 * np.pi, 2 * self._orders + 4, endpoint=False)
        section = MeshSamples(self._meridian.points, elements, labels)
        return RevolvedSamples(section, angles, self.space.waves(angles))


Discretisation = Solid | Revolved


def is_revolved(problem: Problem) -> bool:
    return obstacle(problem) is None


def discretise(problem: Problem, linear_solver: Choice) -> Discretisation:
    return Revolved(problem) if is_revolved(problem) else Solid(problem, linear_solver)


def unknowns_of(problem: Problem) -> int:
    meridian = problem.mesh.meridian
    if meridian and is_revolved(problem):
        return 3 * len(meridian.points) * (2 * _orders(meridian) + 1)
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


def stretch(mesh: Mesh) -> float:
    """Length over depth of the cells behind the surface; a tenth of its area has flatter ones."""
    corners = mesh.points[mesh.cells[mesh.facet_cell]]
    # The lengths of a cell along its own three axes.
    arms = corners - corners.mean(axis=1, keepdims=True)
    extents = np.linalg.eigvalsh(arms.mT @ arms)
    first, second, third = mesh.points[mesh.facets[:, :3].T]
    areas = np.linalg.norm(np.cross(second - first, third - first), axis=1)
    ratios = np.sqrt(extents[:, 2] / extents[:, 0])
    return float(np.quantile(ratios, 0.9, weights=areas, method="inverted_cdf"))
