"""From a part case to its solved part: mesh, solve, refine and assess."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

from cases.casefile.schema.part import PartCase
from cases.context import Context, blaming
from cases.part.assessments import assessments_of
from cases.part.assessor import Assessor, Reserve
from cases.part.bonds import naming_gaps
from cases.part.fe_result import MeshSolver
from cases.part.fkm_at_surface import FkmAtSurface
from cases.part.given_stresses import GivenStresses
from cases.part.loading import build_loading
from cases.part.refining import Refined, refine
from cases.part.reserve import (
    can_be_analysed,
    find_limit_load,
    is_typed,
    needs_limit_load,
    unfounded,
    yields_clearly,
)
from cases.part.setup import set_up
from cases.part.solved import SolvedPart
from cases.part.solved_mesh import SolvedMesh
from cases.part.sources import loading_of, open_geometry, part_name
from cases.part.welds.assessment import welds_of
from geometry.errors import MeshingError
from geometry.model import Subdividing
from solver.errors import ModelError, SolveError

_AMPLE = Reserve(limit_load_factor=1e9, amplitude_factor=1e9)
"""Where K_p governs, all places are equally utilised and show no peak. So the places that could
govern are sought with the tolerable strain as the only limit."""


def solve_part(
    case: PartCase, context: Context, *, elastic: bool = False, reserve: Reserve | None = None
) -> SolvedPart:
    """Mesh, solve and refine a model, or read given stresses, and assess the points.

    With `elastic`, only the stresses are wanted, and the limit load is never sought. Nor is it
    with a `reserve`, which the caller knows to be on the safe side.
    """
    name = part_name(case)
    context.progress(f"{name}: reading")
    model = open_geometry(case)
    with blaming(""):
        if model is None:
            given = GivenStresses(case)
            setup = set_up(case, None, given.mesh)
            assessor = Assessor(case, setup, build_loading(case, given.names, steps=given.steps))
            meshes = [given.fe_result(setup.problem(given.mesh))]
            refined = Refined(meshes, [FkmAtSurface(case, assessor, False).evaluate(meshes)])
            return SolvedPart.of(case, None, assessor, refined)
        loading, mesh_solver = loading_of(case), MeshSolver(name, model, case.mesh, context)
        first = mesh_solver.mesh(mesh_solver.first)
        setup = set_up(case, model, first, loading.solved)
        assessor = Assessor(case, setup, loading)
        with naming_gaps(case, first):
            if reserve:
                return _with_given(reserve, case, mesh_solver, assessor)
            if elastic:
                refined = _refined(case, mesh_solver, assessor)
                return SolvedPart.of(case, mesh_solver, assessor, refined)
            return _assessed(case, mesh_solver, assessor)


def solve_first_mesh(case: PartCase, context: Context) -> SolvedMesh:
    """For side studies. Nothing is assessed, and the error of the mesh is unknown."""
    model = open_geometry(case)
    assert model
    with blaming(""):
        loading, solver = loading_of(case), MeshSolver(part_name(case), model, case.mesh, context)
        setup = set_up(case, model, solver.mesh(solver.first), loading.solved)
        return SolvedMesh(model, setup, loading, solver.solve(solver.first, setup, loading))


def reassess(solved: SolvedPart, case: PartCase, *, reserve: Reserve | None = None) -> SolvedPart:
    """The part under a case that differs in its steps, cycles or FKM settings alone.

    It keeps its meshes if they have converged for that case too. With contact, new states are
    solved from the first mesh on.
    """
    assert solved.mesh_solver
    with blaming(""):
        assessor = solved.assessor_for(case)
        earlier: Refined | None = solved.refined
        if assessor.setup.states != solved.setup.states:
            loading, earlier = loading_of(case), None
            assessor = Assessor(case, replace(assessor.setup, states=loading.solved), loading)
        if reserve:
            return _with_given(reserve, case, solved.mesh_solver, assessor, earlier)
        return _assessed(case, solved.mesh_solver, assessor, earlier)


def _refined(
    case: PartCase,
    mesh_solver: MeshSolver,
    assessor: Assessor,
    earlier: Refined | None = None,
    until: Callable[[Refined], bool] | None = None,
) -> Refined:
    assessments = assessments_of(case, assessor, mesh_solver.model.refinable)
    return refine(mesh_solver, assessor.setup, assessor.loading, assessments, earlier, until)


def _assessed(
    case: PartCase, mesh_solver: MeshSolver, assessor: Assessor, earlier: Refined | None = None
) -> SolvedPart:
    """Once a part is seen to yield, its meshes are refined for the assessment with a reserve."""
    solved_on = partial(SolvedPart.of, case, mesh_solver, assessor)
    refined = _refined(case, mesh_solver, assessor, earlier, partial(yields_clearly, assessor))
    if mesh_solver.model.refinable and refined.is_broken_off:
        ample = _refined(case, mesh_solver, replace(assessor, reserve=_AMPLE), refined)
        solved = _with_reserve(solved_on(ample), ample)
        if solved.reserve_is_computed:
            return solved
        refined = _refined(case, mesh_solver, assessor, ample)
        if solved.limit_obstacle:
            return replace(solved_on(refined), limit_obstacle=solved.limit_obstacle)
    mesh_solver.context.progress(f"{mesh_solver.name}: assessing the points")
    return _with_reserve(solved_on(refined))


def _with_reserve(solved: SolvedPart, refined_for_it: Refined | None = None) -> SolvedPart:
    """The same with its limit load, where that can change the verdict or must bear out a K_p."""
    case, mesh_solver, assessor = solved.case, solved.mesh_solver, solved.assessor
    assert mesh_solver
    possible = can_be_analysed(assessor, solved.fe, mesh_solver.model.refinable)
    for_welds = welds_of(solved.refined).needs_reserve and not is_typed(assessor)
    if not (possible and (for_welds or needs_limit_load(assessor, solved.points))):
        return solved

    @cache
    def ample() -> Refined:
        unlimited = replace(assessor, reserve=_AMPLE)
        return refined_for_it or _refined(case, mesh_solver, unlimited, solved.refined)

    # A CAD part that fails with any reserve is spared a close limit load.
    in_place = isinstance(mesh_solver.model, Subdividing)
    decided = in_place and solved.refined.fails and not is_typed(assessor) and ample().fails
    try:
        limit = find_limit_load(mesh_solver, assessor, solved.fe, solved.points, decided)
    except (MeshingError, ModelError, SolveError) as error:
        return replace(solved, limit_obstacle=str(error))
    if is_typed(assessor) and not (limit.collapses and unfounded(solved.points, limit)):
        return replace(solved, limit=limit)
    refined = ample()
    assessor = replace(assessor, reserve=limit.reserve(assessor.loading))
    solved = SolvedPart.of(case, mesh_solver, assessor, refined)
    return replace(solved, limit=limit, points=tuple(map(limit.with_proof, solved.points)))


def _with_given(
    reserve: Reserve,
    case: PartCase,
    mesh_solver: MeshSolver,
    assessor: Assessor,
    earlier: Refined | None = None,
) -> SolvedPart:
    refined = _refined(case, mesh_solver, replace(assessor, reserve=_AMPLE), earlier)
    return SolvedPart.of(case, mesh_solver, replace(assessor, reserve=reserve), refined)
