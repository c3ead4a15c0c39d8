"""From a part case to its solved part: mesh, solve, refine and assess."""

from __future__ import annotations

from cases.casefile.schema.part import PartCase
from cases.context import Context, blaming
from cases.part.assessor import Assessor
from cases.part.fe_result import MeshSolver
from cases.part.fkm_at_surface import FkmAtSurface
from cases.part.given_stresses import GivenStresses
from cases.part.loading import build_loading
from cases.part.refining import Refined, refine
from cases.part.setup import set_up
from cases.part.solved import SolvedPart
from cases.part.sources import loading_of, open_geometry, part_name


def solve_part(case: PartCase, context: Context) -> SolvedPart:
    """Mesh, solve and refine a model, or read given stresses, and assess the points."""
    name = part_name(case)
    context.progress(f"{name}: reading")
    model = open_geometry(case)
    with blaming(""):
        if model is None:
            given, seconds = GivenStresses(case), dict[str, float]()
            setup = set_up(case, None, given.mesh)
            assessor = Assessor(case, setup, build_loading(case, given.names, steps=given.steps))
            meshes = [given.fe_result(setup.problem(given.mesh))]
            refined = Refined(meshes, [FkmAtSurface(case, assessor, False).evaluate(meshes)])
        else:
            loading, mesh_solver = loading_of(case), MeshSolver(name, model, case.mesh, context)
            setup = set_up(case, model, mesh_solver.mesh(mesh_solver.first))
            assessor = Assessor(case, setup, loading)
            assessments = [FkmAtSurface(case, assessor, model.refinable)]
            refined = refine(mesh_solver, setup, loading, assessments)
            seconds = dict(mesh_solver.seconds)
        context.progress(f"{name}: assessing the points")
        return SolvedPart.of(case, model, assessor, refined, seconds)
