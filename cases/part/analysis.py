"""The pipeline: mesh, solve, refine, assess, and compare with the hand calculation."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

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
from cases.part.setup import set_up
from cases.part.solved import SolvedPart
from cases.part.sources import (
    load_size,
    open_geometry,
    part_description,
    part_name,
)
from cases.results.part import Exclusion, Part
from cases.schema.part import PartCase
from cases.verdict import governing_point, judge_points
from geometry.model import Model
from postproc.singularities import face_name


@dataclass(frozen=True, eq=False)
class PartAnalysis:
    part: Part
    warnings: tuple[str, ...]
    solved: SolvedPart | None = None
    """None, like `cross_check`, for a point without a mesh."""
    cross_check: CrossCheck | None = None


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
    part = replace(
        _record(solved, refined, checked),
        tolerance=tolerance,
        seconds=dict(levels.seconds) if levels else {},
    )
    warnings = (*_warnings(solved, refined), *checked.warnings)
    return PartAnalysis(part, tuple(dict.fromkeys(warnings)), solved, checked)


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


def _record(solved: SolvedPart, refined: Refined, checked: CrossCheck) -> Part:
    level, loading, regions = solved.level, solved.loading, refined.survey.regions
    verdict, reasons = judge_points(solved.points)
    if verdict == "pass" and not solved.utilisation.highest.any():
        verdict, reasons = "unverified", ("No step causes any stress; check the loads and steps.",)
    if level.mesh.doubts:
        verdict, reasons = (
            "fail" if verdict == "fail" else "unverified",
            reasons + level.mesh.doubts,
        )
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
        points=tuple(replace(p, nominal=checked.nominal.get(p.name)) for p in solved.points),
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
        sections=tuple(checked.sections),
    )


def _warnings(solved: SolvedPart, refined: Refined) -> list[str]:
    level = solved.level
    warnings = [*level.mesh.notes, *solved.loading.warnings]
    if idle := _without_stress(solved):
        warnings.append(
            f"Causes no stress, so without effect: load {', '.join(idle)}. "
            "Check that it is not zero, and that it does not act on a fixed face."
        )
    warnings += _swallowed_faces(solved, refined)
    if solved.case.service:
        warnings += _barely_unlimited(solved)
    for point in solved.points:
        if not (point.excluded or point.singular) and (point.named or point.could_govern):
            warnings += point.local.warnings
    if level.solution and level.solution.free_motions:
        warnings.append(
            f"No support holds the part's {', '.join(level.solution.free_motions)}. The loads of "
            "every step balance, so the stresses are not affected."
        )
    sharp = [site for site in solved.sites if site.singularity and site.singularity.in_the_part]
    if count := sum(not site.excluded for site in sharp) + refined.survey.unlisted_singularities:
        warnings.append(
            f"The model has sharp re-entrant edges ({count}), where no FE stress is valid; the "
            "most stressed are listed among the points."
        )
    sampled = level.displacement[:, :: 1 + len(level.mesh.points) // 2000]
    reach = np.linalg.norm(np.tensordot(solved.loading.extremes, sampled, 1), axis=2)
    if reach.max() > _LARGE_DISPLACEMENT * level.mesh.size:
        warnings.append(
            f"Displacements reach {reach.max():.2g} mm, too large for a linear analysis. "
            "Check the loads' units and the supports."
        )
    return warnings


def _without_stress(solved: SolvedPart) -> list[str]:
    stress = solved.level.stresses.stress
    return [name for index, name in enumerate(solved.loading.loads) if not stress[:, index].any()]


def _barely_unlimited(solved: SolvedPart) -> Iterator[str]:
    """At the endurance limit, the least error turns an unlimited life into a finite one."""
    for point, site in zip(solved.points, solved.sites, strict=True):
        if point.could_govern and point.mesh_error and point.life_cycles is None:
            gain = 1 + point.mesh_error
            sample = replace(site.sample, stress=gain * site.sample.stress)
            higher = replace(site, sample=sample, slope=gain * site.slope)
            found = solved.assessor.site(higher, solved.level.stresses).fatigue
            if found and np.isfinite(found.life_cycles):
                yield (
                    f"The life at {point.name} is unlimited by less than its mesh error, and may "
                    f"be only {found.life_cycles:,.0f} cycles. Lower mesh.tolerance to decide."
                )


def _swallowed_faces(solved: SolvedPart, refined: Refined) -> Iterator[str]:
    """A fillet or hole beside an excluded face can vanish in the margin round it."""
    regions, mesh = refined.survey.regions, solved.level.mesh
    surface, highest = solved.level.stresses.surface, solved.utilisation.highest
    counted = regions.excluded < 0
    above = (highest > highest[counted].max()) & (regions.core < 0)
    for index, region in enumerate(regions.exclusions):
        hidden = above & (regions.excluded == index) & ~np.isin(surface.body, region.on.bodies)
        faces = set(surface.face[hidden].tolist()) - {*surface.face[counted], *region.on.faces}
        if faces and region.table.on:
            names = ", ".join(face_name(mesh, face) for face in sorted(faces))
            yield (
                f'The margin of the exclusion "{region.table.name}" also covers all of {names}, '
                "which is more utilised than any place that counts. Lower its `within` unless "
                "that is meant."
            )


_LARGE_DISPLACEMENT = 0.03
"""Share of the part's size."""
