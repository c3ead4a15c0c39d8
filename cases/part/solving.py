"""From a part case to its solved part: mesh, solve, refine and assess."""

from __future__ import annotations

from dataclasses import replace

from cases.casefile.schema.part import PartCase
from cases.context import Context, blaming
from cases.part.assessor import Assessor
from cases.part.given_stresses import GivenStresses
from cases.part.levels import Levels
from cases.part.loading import build_loading
from cases.part.points import build_points
from cases.part.refining import Refined, Refiner, survey_once
from cases.part.setup import set_up
from cases.part.solved import SolvedPart
from cases.part.sources import load_size, open_geometry, part_name
from geometry.model import Model


def solve_part(case: PartCase, context: Context) -> SolvedPart:
    name = part_name(case)
    context.progress(f"{name}: reading")
    model = open_geometry(case)
    with blaming(""):
        if model is None:
            levels, (assessor, refined) = None, _given_stresses(case)
        else:
            levels = Levels(name, model, case.mesh, context)
            assessor, refined = _solved_model(case, model, levels)
        context.progress(f"{name}: assessing the points")
        tolerance = case.mesh.tolerance if model and model.refinable else None
        points, sites, loading = build_points(refined, assessor, tolerance)
    return SolvedPart(
        name=name,
        case=case,
        model=model,
        setup=assessor.setup,
        loading=loading,
        assessor=replace(assessor, loading=loading),
        level=refined.probes[-1].level,
        utilisation=refined.survey.utilisation,
        points=points,
        sites=sites,
        refined=refined,
        tolerance=tolerance,
        seconds=dict(levels.seconds) if levels else {},
    )


def _solved_model(case: PartCase, model: Model, levels: Levels) -> tuple[Assessor, Refined]:
    sizes = {load.name: load_size(load) for load in case.load}
    loading = build_loading(case, list(sizes), load_sizes=sizes)
    setup = set_up(case, model, levels.mesh(levels.first))
    assessor = Assessor(case, setup, loading)
    if model.refinable:
        return assessor, Refiner(case, setup, assessor, levels).run()
    level = levels.solve(levels.first, setup, loading)
    with levels.phase("assessing"):
        return assessor, survey_once(case, setup, assessor, level)


def _given_stresses(case: PartCase) -> tuple[Assessor, Refined]:
    given = GivenStresses(case)
    setup = set_up(case, None, given.mesh)
    assessor = Assessor(case, setup, build_loading(case, given.names, steps=given.steps))
    return assessor, survey_once(case, setup, assessor, given.level(setup.problem(given.mesh)))
