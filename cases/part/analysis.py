"""The pipeline: mesh, solve, refine, assess, and compare with the hand calculation."""

from __future__ import annotations

from dataclasses import dataclass, replace

from cases.context import Context, blaming
from cases.crosscheck import CrossCheck, cross_check
from cases.part.assessor import Assessor
from cases.part.conditions import describe_actions, describe_supports
from cases.part.given_stresses import GivenStresses
from cases.part.levels import Levels
from cases.part.loading import build_loading
from cases.part.materials import describe_material
from cases.part.points import build_points
from cases.part.refining import Refined, Refiner, survey_once
from cases.part.remarks import part_remarks
from cases.part.setup import set_up
from cases.part.solved import SolvedPart
from cases.part.sources import (
    load_size,
    open_geometry,
    part_description,
    part_name,
)
from cases.remarks import remarks_of, warnings_and_doubts
from cases.results.part import Exclusion, Part, Point
from cases.schema.part import PartCase
from cases.verdict import governing_point, judge_points
from geometry.model import Model


@dataclass(frozen=True, eq=False)
class PartAnalysis:
    part: Part
    warnings: tuple[str, ...]
    solved: SolvedPart | None = None
    """None, like `cross_check`, for a point without a mesh."""
    cross_check: CrossCheck | None = None
    doubts: tuple[str, ...] = ()
    """Those of the warnings that the part's verdict has heard."""


def analyse_part(case: PartCase, context: Context) -> PartAnalysis:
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
        solved = SolvedPart(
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
        )
        checked = cross_check(solved)
    points = tuple(replace(p, nominal=checked.nominal.get(p.name)) for p in solved.points)
    warnings, doubts = warnings_and_doubts(
        [*part_remarks(solved, points, refined), *remarks_of(checked.warnings, checked.doubts)]
    )
    part = replace(
        _record(solved, points, refined, doubts),
        sections=tuple(checked.sections),
        tolerance=tolerance,
        seconds=dict(levels.seconds) if levels else {},
    )
    return PartAnalysis(part, warnings, solved, checked, doubts)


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


def _record(
    solved: SolvedPart, points: tuple[Point, ...], refined: Refined, doubts: tuple[str, ...]
) -> Part:
    level, loading, regions = solved.level, solved.loading, refined.survey.regions
    verdict, reasons = judge_points(points, doubts)
    exclusions = (
        Exclusion(
            name=region.table.name,
            reason=region.table.reason,
            region=str(region),
            utilisation=float(solved.utilisation.highest[regions.excluded == index].max(initial=0)),
        )
        for index, region in enumerate(regions.exclusions)
    )
    return Part(
        name=solved.name,
        unknowns=level.unknowns,
        points=points,
        verdict=verdict,
        governing_point=governing_point(solved.points).name,
        reasons=reasons,
        description=part_description(solved.case, solved.model),
        material="; ".join(dict.fromkeys(map(describe_material, solved.setup.materials.values()))),
        required_cycles=loading.required_cycles,
        loads=loading.loads,
        steps=loading.steps,
        supports=describe_supports(level, loading),
        actions=describe_actions(level, loading),
        exclusions=tuple(exclusions),
        meshes=tuple(probe.level.run for probe in refined.probes if probe.level.run),
    )
