"""A solved and assessed part, which answers questions about any load state. N, mm, MPa.

Whether a state is a sum of unit loads, or solved on its own for contact, is known inside
`cases.part` alone.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

import fatigue
from cases.casefile.schema.part import PartCase
from cases.part.assessor import Assessor, Reserve, SurfaceUtilisation
from cases.part.fe_result import MeshSolver
from cases.part.fkm_at_surface import FkmEvaluation
from cases.part.loading import Loading, LoadState
from cases.part.points import build_points
from cases.part.refining import Refined
from cases.part.reserve import LimitLoad, is_typed
from cases.part.sharp_edges import edges_of
from cases.part.solved_cuts import SolvedCut, SolvedLine
from cases.part.solved_mesh import SolvedMesh
from cases.part.sources import loading_of, part_name
from cases.part.welds.colours import with_welds
from cases.results.part import Point
from geometry.mesh import Floats, Mesh, Selection
from postproc.deformation import Deformation
from postproc.fields import Fields, contact_fields
from postproc.free_body import FreeBody, Statics
from postproc.stress_points import StressPoint
from solver.problem import Problem

_AT_THE_MAXIMUM = 0.97
"""Share of the highest utilisation from which a point stands for the peak; our own margin."""


@dataclass(frozen=True, eq=False)
class SolvedPart(SolvedMesh):
    """Outside `cases.part`, use `name`, `case`, `model`, `loading`, `points` and the methods."""

    name: str
    case: PartCase
    assessor: Assessor
    utilisation: SurfaceUtilisation
    points: tuple[Point, ...]
    stress_points: tuple[StressPoint, ...]
    """One for each point."""
    refined: Refined
    tolerance: float | None
    """None for a mesh that is solved as it is."""
    mesh_solver: MeshSolver | None
    limit: LimitLoad | None = None
    """None where the limit load was not needed, or could not be found."""
    limit_obstacle: str = ""
    """Why it could not be found."""
    deformations: tuple[Deformation, ...] = ()
    """For the report, which shows each in the part's section of the same title."""

    @classmethod
    def of(
        cls,
        case: PartCase,
        mesh_solver: MeshSolver | None,
        assessor: Assessor,
        refined: Refined,
    ) -> SolvedPart:
        model, fkm = mesh_solver.model if mesh_solver else None, refined.evaluation(FkmEvaluation)
        utilisation = fkm.utilisation
        if assessor.reserve:
            aside = fkm.regions.zone | (fkm.regions.excluded >= 0)
            utilisation = assessor.surface(refined.meshes[-1].stresses, [], aside)
        if edges := edges_of(refined).rating:
            utilisation = edges.shown_on(utilisation, assessor)
        utilisation = with_welds(utilisation, refined, assessor)
        tolerance = case.mesh.tolerance if model and model.refinable else None
        points, stress_points, loading = build_points(refined, assessor, tolerance)
        return cls(
            name=part_name(case),
            case=case,
            model=model,
            setup=assessor.setup,
            loading=loading,
            assessor=replace(assessor, loading=loading),
            fe=refined.meshes[-1],
            utilisation=utilisation,
            points=points,
            stress_points=stress_points,
            refined=refined,
            tolerance=tolerance,
            mesh_solver=mesh_solver,
        )

    def reserve_under(self, case: PartCase) -> Reserve | None:
        """The plastic reserve under other steps; None unless it follows from the limit load."""
        return self._reserve(loading_of(case, self.setup.states))

    def _reserve(self, loading: Loading) -> Reserve | None:
        return self.limit.reserve(loading) if self.limit and self.assessor.reserve else None

    @property
    def limit_load_factor(self) -> float | None:
        """Its lower bound, if that was needed."""
        if self.limit:
            return self.limit.lower
        return self.assessor.reserve.limit_load_factor if self.assessor.reserve else None

    @property
    def _first_mesh(self) -> Mesh:
        return self.refined.meshes[0].mesh

    @property
    def problem(self) -> Problem:
        """The last mesh with its materials, supports and loads, as the solver was given them."""
        return self.fe.problem

    @property
    def reserve_is_typed(self) -> bool:
        """Whether the case gives K_p, or overrides what follows from it."""
        return is_typed(self.assessor)

    @property
    def reserve_is_computed(self) -> bool:
        """Whether the points take K_p from `limit`."""
        return self.assessor.reserve is not None

    def stress_at(self, point: Point, state: LoadState) -> Floats:
        """(6,): the stress at one of `points`."""
        return state.factors @ self._stress_point_of[point.name].sample.stress

    def displacement(self, on: Selection, state: LoadState) -> Floats:
        """(3,): the mean displacement of the selected surface, weighted by area."""
        surface = self.fe.stresses.surface
        own = surface.nodes_of(self.mesh, on)
        total = surface.area[own] @ self.fe.displacement[:, surface.node[own]]
        return state.factors @ total / np.sum(surface.area[own])

    def reactions(self, state: LoadState) -> Floats:
        """(supports, 6): the force of each support on the part, and its moment about the origin."""
        assert self.fe.solution is not None, "stresses from a result file have no supports"
        return np.tensordot(state.factors, self.fe.solution.reactions, axes=1)

    def pressing_force(self, state: LoadState) -> float:
        """The largest sum of the pressure over any one contact, in N; 0 without contact."""
        contact = self.fe.solution.contact if self.fe.solution else None
        zones = contact.zones if contact else ()
        return max((float(state.factors @ z.pressure @ z.area) for z in zones), default=0.0)

    def cut(self, at: ArrayLike, normal: ArrayLike, radius: float | None = None) -> SolvedCut:
        """The plane section through `at`; with `radius`, only the pieces that come that close."""
        return SolvedCut(self.fe, at, normal, radius)

    def line(self, start: ArrayLike, end: ArrayLike) -> SolvedLine:
        """The line from one side of a wall to the other."""
        return SolvedLine(self.fe, start, end)

    @cached_property
    def statics(self) -> Statics:
        """Where the loads and supports act. It owes nothing to the FE solution."""
        return Statics(self.problem)

    def free_body(self, state: LoadState) -> FreeBody:
        """The state's loads with their reactions by statics; FE gives the redundant ones alone."""
        return self.statics.solve(self.loading.typed(state.factors), self.reactions(state))

    @cached_property
    def extreme_bodies(self) -> list[FreeBody]:
        """The free body of each of `loading.extreme_states`."""
        return [self.free_body(state) for state in self.loading.extreme_states]

    def points_on(self, faces: tuple[int, ...]) -> list[Point]:
        """The points on these faces; without faces, all points."""
        return [p for p in self.points if not faces or self._stress_point_of[p.name].face in faces]

    def peaks_on(self, faces: tuple[int, ...]) -> list[Point]:
        """The surface points among those, neither singular nor excluded, if they hold the peak."""
        stress_points = self._stress_point_of
        points = [p for p in self.points_on(faces) if not (p.singular or p.excluded)]
        points = [point for point in points if stress_points[point.name].face is not None]
        if any(stress_points[point.name].node is not None for point in points):
            return points
        # All were given by their coordinates, and none was found as a maximum.
        on_faces = np.isin(self.fe.stresses.surface.face, faces)
        highest = self.utilisation.highest[on_faces].max(initial=0)
        return [p for p in points if faces and p.utilisation > _AT_THE_MAXIMUM * highest]

    def fkm_inputs(self, point: Point) -> tuple[fatigue.Material, fatigue.Settings]:
        """The material and the settings with which one of `points` was assessed."""
        place = self._stress_point_of[point.name]
        return self.assessor.inputs(place.body, place.face)

    def assess_with(self, point: Point, plastic_notch_factor: float) -> fatigue.PointResult:
        """One of `points` again, with a typed K_p."""
        notch = self.case.notch.model_copy(update={"plastic_notch_factor": plastic_notch_factor})
        assessor = replace(self.assessor, case=self.case.model_copy(update={"notch": notch}))
        return assessor.point(self._stress_point_of[point.name], self.fe.stresses)

    @cached_property
    def _stress_point_of(self) -> dict[str, StressPoint]:
        return {
            point.name: place for point, place in zip(self.points, self.stress_points, strict=True)
        }

    def write_deck(self, path: Path) -> bool:
        """For CalculiX. Stresses from a result file have no model to write."""
        from solver.calculix import write_deck

        if solution := self.fe.solution:
            tightened = solution.contact.tie_shortenings if solution.contact else None
            write_deck(self.fe.problem, self.loading.factors, path, self.loading.names, tightened)
        return self.fe.solution is not None

    def fields(self) -> Fields:
        """A node on several faces shows the most utilised of them."""
        mesh, stresses, utilisation = self.fe.mesh, self.fe.stresses, self.utilisation
        node = stresses.surface.node
        priority = utilisation.highest.copy()
        priority[[place.node for place in self.stress_points if place.node is not None]] = np.inf
        order = np.lexsort((priority, node))
        shown = order[np.append(np.diff(node[order]) > 0, True)]
        stress = self.fe.nodal_stress.copy()
        stress[:, node[shown]] = stresses.stress[shown].swapaxes(0, 1)

        def on_mesh(values: Floats) -> Floats:
            spread = np.full(len(mesh.points), np.nan)
            spread[node[shown]] = values[shown]
            return spread

        assessed = {
            "static_utilisation": utilisation.static,
            "fatigue_utilisation": utilisation.fatigue,
            "life_cycles": utilisation.life,
        }
        return Fields(
            points=mesh.points,
            cells=mesh.cells,
            cell_body=mesh.cell_body,
            facets=mesh.facets,
            facet_face=mesh.facet_face,
            loads=self.loading.loads,
            stress=stress,
            displacement=self.fe.displacement,
            assessed={key: on_mesh(each) for key, each in assessed.items() if each is not None},
            deformations=self.deformations,
            contact=contact_fields(mesh, self.fe.solution.contact if self.fe.solution else None),
        )
