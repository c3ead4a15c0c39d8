"""A plane section and a line through a solved part, each read for a load state. N, mm, MPa."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from cases.part.fe_result import FeResult
from cases.part.loading import LoadState
from geometry.mesh import Floats
from postproc import cuts
from postproc.cuts_geometry import PlaneSection, plane_section
from postproc.linearise import Linearised, linearise
from postproc.singularities import sliding_faces
from postproc.volume import cell_stress
from solver.wrenches import moved


class SolvedCut:
    """What FE finds on a plane section, on the face whose outward normal is the section's."""

    def __init__(
        self, fe: FeResult, at: ArrayLike, normal: ArrayLike, radius: float | None
    ) -> None:
        def compute() -> tuple[PlaneSection, Floats]:
            section = plane_section(fe.mesh, at, normal, radius)
            if fe.solution is None:
                forces = cuts.forces_from_nodal_stress(section, fe.nodal_stress)
            else:
                forces = cuts.section_forces(section, fe.problem, fe.solution)
            # The cache holds the mesh already.
            return replace(section, mesh=None), forces  # type: ignore[arg-type]

        plane = np.array([at, normal], dtype=float).tolist()
        section, self._forces = fe.remember(("cut", plane, radius), compute)
        self._fe, self.section = fe, replace(section, mesh=fe.mesh)

    def forces(self, state: LoadState, about: Floats | None = None) -> Floats:
        """(6,): the force, and the moment about a point; by default, about the centroid."""
        forces = state.factors @ self._forces
        return forces if about is None else moved(forces, about - self.section.centroid)

    @cached_property
    def crosses_clamp(self) -> bool:
        """The cut cells border a face that is held node by node, so that `forces` are rough."""
        fe, mesh = self._fe, self._fe.mesh
        if fe.solution is None:
            return False
        crossed = fe.solution.held_facets & np.isin(mesh.facet_cell, self.section.cells)
        behind = self.section.behind[mesh.facets[crossed]]
        faces = set(mesh.facet_face[crossed][behind.any(axis=1) & ~behind.all(axis=1)].tolist())
        for support in fe.problem.supports:
            faces -= sliding_faces(support, fe.stresses.surface)
        return bool(faces)

    def membrane_stress(self, state: LoadState) -> float:
        """N/A."""
        return float(self.forces(state)[:3] @ self.section.normal / self.section.area)

    def normal_stress(self, state: LoadState) -> tuple[Floats, Floats]:
        """At places all over the section: the linear bending stress, and the total stress."""
        bending, total = self._normal_stress
        return state.factors @ bending, state.factors @ total

    def outline_stress(self, state: LoadState) -> Floats:
        """(segments, points, 6) at `section.outline.xyz`."""
        outline, stresses = self.section.outline, self._fe.stresses
        stress = state.factors @ outline.interpolate(stresses.surface.facets, stresses.stress)
        return stress.reshape(len(outline.xyz), -1, 6)

    def inner_stress(self, state: LoadState) -> Floats:
        """(pieces, 6): the elements' own stress in the middle of each piece of `section.inside`."""
        fe, section = self._fe, self.section
        field = fe.mesh, fe.displacement, fe.problem.materials
        stress = cell_stress(*field, section.inside.element, section.middles[:, None])
        return state.factors @ stress[:, 0]

    def displacement(self, state: LoadState) -> Floats:
        """(3,): the mean over the section."""
        return state.factors @ self.section.mean(self._fe.displacement.swapaxes(0, 1))

    @cached_property
    def _normal_stress(self) -> tuple[Floats, Floats]:
        fe = self._fe
        return cuts.normal_stress(self.section, self._forces, fe.stresses, fe.nodal_stress)


class SolvedLine:
    """What FE finds along a straight line through a wall."""

    def __init__(self, fe: FeResult, start: ArrayLike, end: ArrayLike) -> None:
        self._line = linearise(fe.mesh, fe.stresses, fe.nodal_stress, start, end)

    def stress(self, state: LoadState) -> Linearised:
        """Each of its tensors is (6,)."""
        return replace(self._line, total=state.factors @ self._line.total)
