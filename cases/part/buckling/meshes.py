"""Rule buckling out on a coarse mesh, or refine until its lowest factor is known."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from cases.part.buckling.finding import Finding
from cases.part.buckling.required import Requirement
from cases.part.buckling.trial import Trial, allowance, try_mesh
from cases.part.fe_result import MeshSolver
from cases.part.setup import Setup
from geometry.errors import MeshingError, MeshTooLargeError
from geometry.mesh import Floats
from geometry.model import Refinement, Spot
from solver.buckling.discretisation import is_revolved, radius_and_wall, unknowns_of
from solver.buckling.mirrors import Family, families, find_mirrors
from solver.buckling.model import BucklingModel
from solver.buckling.modes import Mode
from solver.errors import ModelError, OutOfMemoryError

TOLERANCE = 0.015
"""Target error of a factor below the ceiling."""

_COARSE, _MIDDLE = 2.5, 1.4
"""Element sizes, as multiples of those of the part's first mesh."""

_LOCKED = 20.0
"""A coarse mesh with a larger margin rules nothing out: one was 108 times too stiff."""

_SMALL_MESH = 8_000
"""Unknowns up to which the first mesh is tried at once: meshing anew would save little."""

_COMFORTABLE = 150_000
"""Unknowns beyond which a mesh is refined only if the verdict hangs on it."""

_MERIDIAN_SIZE = 1.5
"""Times √(r t): about the half wave of a cylinder or sphere, which is 1.73 √(r t)."""


class Refiner:
    def __init__(
        self,
        mesh_solver: MeshSolver,
        setup: Setup,
        states: Floats,
        requirement: Requirement,
        strengths: Mapping[int, float],
    ) -> None:
        self._meshes, self._setup, self._states = mesh_solver, setup, states
        self._requirement, self._strengths = requirement, strengths
        self._first = setup.problem(mesh_solver.mesh(mesh_solver.first))
        self._mirrors = find_mirrors(self._first)
        self._families: Sequence[Family] = families(self._mirrors)
        self._trials: list[Trial] = []

    def find(self) -> Finding:
        first, meridian = self._meshes.first, self._first.mesh.meridian
        if not self._meshes.model.refinable:
            return Finding(self._try(first))
        if meridian and is_revolved(self._first):
            size = _MERIDIAN_SIZE * first.scale * math.sqrt(math.prod(radius_and_wall(meridian)))
            everywhere = Spot((0.0, 0.0, 0.0), size, 1e3 * self._first.mesh.size)
            first = replace(first, scale=_COARSE * first.scale, spots=(everywhere,))
            self._try(first)
        else:
            self._try_default_meshes()
        return self._refined(first)

    def _try_default_meshes(self) -> None:
        """The first mesh and coarser ones, cheapest first, for as long as each is of use."""
        large = self._first.mesh.unknowns > _SMALL_MESH
        for factor in (_COARSE, 1.0, _MIDDLE) if large else (1.0, _COARSE):
            refinement = replace(self._meshes.first, scale=factor * self._meshes.first.scale)
            # A mesh coarser than the default may fold, or lose the roundness of a bearing.
            with suppress(*(() if factor == 1 else (MeshingError, ModelError))):
                self._try(refinement)
            if self._trials and not self._families:
                return
            if factor == 1 and self._is_settled(self._finding()):
                return

    def _refined(self, refinement: Refinement) -> Finding:
        settings = self._meshes.settings
        for _ in range(settings.max_refinements):
            finding = self._finding()
            if self._is_settled(finding):
                return finding
            budget = settings.max_unknowns
            if not self._hangs_on_error(finding):
                budget = min(budget, _COMFORTABLE)
            try:
                refinement = self._finer(refinement, finding, budget)
                self._try(refinement, _orders(finding.trial.modes))
            except MeshTooLargeError:
                return replace(finding, obstacle="raise mesh.max_unknowns")
            except (MeshingError, OutOfMemoryError) as error:
                return replace(finding, obstacle=f"the next mesh failed: {str(error).rstrip('.')}")
        return replace(self._finding(), obstacle="raise mesh.max_refinements")

    def _try(self, refinement: Refinement, orders: int | None = None) -> Trial:
        problem = self._setup.problem(self._meshes.mesh(refinement))
        with self._meshes.phase("buckling", f"on a mesh of {len(problem.mesh.points):,} nodes"):
            reach = np.abs(self._states).max(axis=0)
            model = BucklingModel(problem, reach, self._meshes.settings.solver, orders)
            ceiling = self._requirement.ceiling
            trial = try_mesh(model, self._states, self._families, ceiling, self._strengths)
        # A coarser mesh that finds nothing takes nothing away from a finer one that did.
        finest = all(trial.unknowns > each.unknowns for each in self._trials)
        locked = trial.margin > _LOCKED and refinement.scale > self._meshes.first.scale
        if not trial.modes and (locked or not finest):
            return trial
        self._trials.append(trial)
        finding = self._finding()
        self._families = [f for f in finding.trial.open_families if self._matters(f, finding)]
        return trial

    def _matters(self, family: Family, finding: Finding) -> bool:
        own = [mode for mode in finding.trial.modes if mode.family == family]
        return not own or any(self._is_close(mode, finding) for mode in own)

    def _is_close(self, mode: Mode, finding: Finding) -> bool:
        """On a finer mesh, it could be the lowest or miss its required factor."""
        lowest = finding.trial.shown.factor if finding.trial.shown else 0.0
        least = mode.factor / finding.stiffening(mode) / allowance(mode.family, self._mirrors)
        return least <= min(max(lowest, self._requirement.of(mode)), self._requirement.ceiling)

    def _finding(self) -> Finding:
        return Finding.of(self._trials)

    def _is_settled(self, finding: Finding) -> bool:
        close = [mode for mode in finding.trial.modes if self._is_close(mode, finding)]
        if any(finding.locking(mode) > 1 for mode in close):
            return False
        return not close or (finding.error is not None and finding.error <= TOLERANCE)

    def _hangs_on_error(self, finding: Finding) -> bool:
        safety, modes = self._requirement.safety, finding.trial.modes
        return modes[0].factor >= safety and any(
            mode.factor / finding.stiffening(mode) < limit <= mode.factor
            for mode in modes
            for limit in (safety, self._requirement.of(mode))
        )

    def _finer(self, last: Refinement, finding: Finding, budget: int) -> Refinement:
        """With smaller elements in the lowest buckle, and in any other that could matter."""
        trial = finding.trial
        shrink = np.clip(math.sqrt(0.8 * TOLERANCE / (finding.error or TOLERANCE)), 0.55, 0.7)
        modes = [mode for mode in trial.modes if self._is_close(mode, finding)]
        before = self._meshes.mesh(last).unknowns
        # A swept mesh keeps its elements longer than a spot says, so it may take smaller spots.
        for attempt in range(8):
            spots = tuple(dict.fromkeys(_spot(mode, shrink * 0.75**attempt) for mode in modes))
            finer = replace(last, spots=(*last.spots, *spots), max_unknowns=3 * budget)
            problem = self._setup.problem(self._meshes.mesh(finer))
            if unknowns_of(problem, _orders(trial.modes)) > budget:
                raise MeshTooLargeError("The buckling mode needs a larger mesh than is allowed.")
            if problem.mesh.unknowns > 1.3 * before:
                break
        return finer


def _spot(mode: Mode, shrink: float) -> Spot:
    """Rounded, so that round-off in the mode does not change the mesh."""
    x, y, z, size, reach = (
        float(f"{value:.2g}")
        for value in (*mode.centre, shrink * mode.element_size, 1.2 * mode.reach)
    )
    return Spot((x, y, z), size, reach)


def _orders(modes: Sequence[Mode]) -> int:
    """For a Fourier series: well beyond the waves seen so far."""
    return math.ceil(1.3 * max(mode.waves for mode in modes)) + 3
