"""The unit-load stresses on one mesh, and their values between the nodes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geometry.elements import element_of
from geometry.mesh import Floats, Indices, Mesh
from postproc.convergence import Sample
from postproc.locate import Location, Locator
from postproc.pressure_steps import borrowing
from postproc.recovery import SurfaceStress
from postproc.singularities import Singularities, find_singularities
from postproc.tensors import magnitude
from postproc.volume import cell_stress, nodal_stress
from solver.problem import Problem, Solution


@dataclass(frozen=True, eq=False)
class StressField:
    """Displacements and stresses of a part on one mesh, for each load at factor 1."""

    problem: Problem
    displacement: Floats
    """(loads, nodes, 3), mm."""
    stresses: SurfaceStress
    compute_nodal_stress: Callable[[], Floats]
    solution: Solution | None = None
    """None for stresses that another solver supplied."""

    @property
    def mesh(self) -> Mesh:
        return self.problem.mesh

    @cached_property
    def nodal_stress(self) -> Floats:
        """(loads, nodes, 6) throughout the part; on the surface, `stresses` is more accurate."""
        return self.compute_nodal_stress()

    @cached_property
    def singularities(self) -> Singularities:
        return find_singularities(self.problem, self.stresses.surface)

    @cached_property
    def facet_locator(self) -> Locator:
        return Locator(self.stresses.surface.points, self.stresses.surface.facets)

    @cached_property
    def cell_locator(self) -> Locator:
        return Locator(self.mesh.points, self.mesh.cells)

    def body_stress(self, body: int) -> Floats:
        """(loads, nodes, 6), not averaged over a bond at which the stress jumps."""
        elasticities = {each.lame for each in self.problem.materials.values()}
        if self.solution is None or len(elasticities) == 1:
            return self.nodal_stress
        cells = np.flatnonzero(self.mesh.cell_body == body)
        return nodal_stress(self.mesh, self.displacement, self.problem.materials, cells)

    def sample(self, xyz: Floats, body: int, face: int | None = None) -> Sample:
        """The stress at the point of a face that is closest to `xyz`; with no face, in the body."""
        if face is None:
            return self._sample_inside(xyz, body)
        return self.sample_on_surface(self.facet_locator.closest(xyz, self.mesh.facet_face == face))

    @cached_property
    def _blurred(self) -> Indices:
        """The surface nodes beside a step in a contact's pressure."""
        if not (self.solution and self.solution.contact):
            return np.zeros(0, dtype=np.int64)
        return borrowing(self.stresses.surface, self.stresses.held, self.solution.contact)[0]

    def sample_on_surface(self, location: Location) -> Sample:
        if np.isin(location.nodes, self._blurred).any():  # Nothing is interpolated across a step.
            nearest = np.eye(len(location.weights))[location.weights.argmax()]
            location = replace(location, weights=nearest)
        # Quadratic shape functions can be negative, which scatter and size must not be.
        weights = np.maximum(location.weights, 0) / np.maximum(location.weights, 0).sum()
        return Sample(
            location.interpolate(self.stresses.stress),
            weights @ self.stresses.scatter[location.nodes],
            float(weights @ self.stresses.surface.size[location.nodes]),
        )

    def _sample_inside(self, xyz: Floats, body: int) -> Sample:
        mesh = self.mesh
        own = mesh.cell_body == body
        location = self.cell_locator.closest(xyz, own)
        positions = mesh.points[location.nodes]
        gaps = np.linalg.norm(positions[:, None] - positions, axis=2)
        size = 2 * float(gaps[gaps > 0].min())
        if self.solution is None:
            stress = location.interpolate(self.nodal_stress.swapaxes(0, 1))
            return Sample(stress, np.zeros(len(stress)), size)
        solved = mesh, self.displacement, self.problem.materials
        around = np.flatnonzero(own & np.isin(mesh.cells, location.nodes).any(axis=1))
        averaged = nodal_stress(*solved, around)[:, location.nodes].swapaxes(0, 1)
        element = element_of(mesh.cells)
        centre = element.nodes.mean(axis=0, keepdims=True)
        raw = cell_stress(*solved, np.array([location.element]), centre)[0, 0]
        scatter = magnitude(raw - np.tensordot(element.shape(centre)[0], averaged, axes=1))
        return Sample(np.tensordot(location.weights, averaged, axes=1), scatter, size)
