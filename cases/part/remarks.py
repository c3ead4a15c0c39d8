"""The notes and doubts of a solved part."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from cases.part.bonds import unconfirmed_bonds
from cases.part.edge_remarks import edge_remarks
from cases.part.fkm_at_surface import FkmEvaluation
from cases.part.idle_inputs import idle_inputs, idle_material_keys
from cases.part.setup import material_tables
from cases.part.sharp_edges import edges_of
from cases.part.solved import SolvedPart
from cases.results.part import Point
from cases.results.remarks import Remark, doubt, note, remarks_of
from postproc.regions import Regions
from postproc.singularities import face_name
from solver.problem import Resultant

_LARGE_DISPLACEMENT = 0.03
"""Share of the part's size."""

_UNREFINED = 1.25
"""By how much a mesh may read too low in a region that is excluded, and so not refined."""


def part_remarks(solved: SolvedPart, points: Sequence[Point], by_design: bool) -> Iterator[Remark]:
    """With `by_design`, free motions and unused loads are meant, and go unsaid."""
    fe, mesh, fkm = solved.fe, solved.fe.mesh, solved.refined.evaluation(FkmEvaluation)
    yield from remarks_of(mesh.notes, mesh.doubts)
    yield from solved.loading.remarks(spare_loads=by_design)
    yield from map(doubt, solved.utilisation.doubts)
    yield from _inputs(solved, points)
    yield from _without_stress(solved)
    yield from _short_of_tolerance(solved, fkm)
    yield from _swallowed_faces(solved, fkm.regions)
    yield from _forces_in_holes(solved)
    if solved.case.service:
        yield from _barely_unlimited(solved)
    for point in points:
        if not (point.excluded or point.singular):
            shown = point.named or point.could_govern
            yield from remarks_of(point.local.warnings if shown else (), point.local.doubts)
    if fe.solution and fe.solution.free_motions and not by_design:
        yield note(
            f"No support holds the part's {', '.join(fe.solution.free_motions)}. The loads of "
            "every step balance, so the stresses are not affected."
        )
    listed = [p.singularity for p in solved.stress_points if p.singularity and not p.excluded]
    rating = edges_of(solved.refined).rating
    yield from edge_remarks(solved.case, rating)
    count = sum(each.in_the_part and not (rating and each.roundable) for each in listed)
    if count := count + (0 if rating else fkm.unlisted_singularities):
        yield note(
            f"The model has sharp re-entrant edges ({count}), where no FE stress is valid; the "
            "most stressed are listed among the points."
        )
    sampled = fe.displacement[:, :: 1 + len(mesh.points) // 2000]
    reach = np.linalg.norm(np.tensordot(solved.loading.extremes, sampled, 1), axis=2)
    if reach.max() > _LARGE_DISPLACEMENT * mesh.size:
        yield doubt(
            f"Displacements reach {reach.max():.2g} mm, too large for a linear analysis. Check the "
            "loads' units and the supports; if they are right, the part needs a nonlinear solver."
        )


def _inputs(solved: SolvedPart, points: Sequence[Point]) -> Iterator[Remark]:
    case, mesh = solved.case, solved.fe.mesh
    refinable, run = bool(solved.model and solved.model.refinable), solved.fe.run
    yield from idle_inputs(case, points, refinable=refinable, method=run.method if run else None)
    tables = material_tables(case, mesh)
    for body, (key, table) in tables.items():
        yield from idle_material_keys(case, key, table, solved.setup.materials[body])
    if all(key != "material" for key, _ in tables.values()):
        yield note("Without effect, since every solid has a [[body]] of its own: material.")
    if getattr(case.part, "file", None):
        yield from unconfirmed_bonds(case, solved.refined.meshes[0].mesh)
    if any(
        h.count == 1 and (h.pitch or h.direction != "x") for h in getattr(case.part, "holes", ())
    ):
        yield note("Without effect, since its count is 1: pitch and direction of a hole.")
    everywhere = case.fkm_settings(None).surface_treatment_factor
    if solved.loading.duties and case.override.get("surface_treatment_factor", everywhere) > 1:
        yield note(
            "surface_treatment_factor counts on every face. If only some are treated, or it is a "
            "notch's value, give it for those faces alone in a [[finish]]."
        )


def _forces_in_holes(solved: SolvedPart) -> Iterator[Remark]:
    """A plain force pulls on the back of a hole too. A lug then reads half of its real peak."""
    pairs = zip(solved.points, solved.stress_points, strict=True)
    holes = {place.face for point, place in pairs if point.place.startswith("hole")}
    for load in solved.problem.loads:
        forces = [a for a in load.actions if isinstance(a, Resultant) and any(a.force)]
        if any(holes & set(action.on.faces) for action in forces):
            yield note(
                f'The load "{load.name}" acts all round its hole, where a loose pin may cause '
                "twice the stress; for a pin, write bearing_force in place of force."
            )


def _without_stress(solved: SolvedPart) -> Iterator[Remark]:
    loading, fe = solved.loading, solved.fe
    if not solved.utilisation.highest.any():
        yield doubt("No step causes any stress; check the loads and steps.")
    for index, name in enumerate(() if loading.solved else loading.loads):
        if fe.stresses.stress[:, index].any():
            continue
        applied = fe.solution is not None and np.any(fe.solution.applied[index])
        yield Remark(
            f"Causes no stress, so without effect: load {name}. "
            "Check that it is not zero, and that it does not act on a fixed face.",
            is_doubt=bool(applied and loading.states[:, index].any()),
        )


def _barely_unlimited(solved: SolvedPart) -> Iterator[Remark]:
    """At the endurance limit, the least error turns an unlimited life into a finite one."""
    assert solved.case.service
    for point, place in zip(solved.points, solved.stress_points, strict=True):
        if point.could_govern and point.mesh_error and point.life_cycles is None:
            gain = 1 + point.mesh_error
            sample = replace(place.sample, stress=gain * place.sample.stress)
            higher = replace(place, sample=sample, slope=gain * place.slope)
            found = solved.assessor.point(higher, solved.fe.stresses).fatigue
            if found and np.isfinite(found.life_cycles):
                yield Remark(
                    f"The life at {point.name} is unlimited by less than its mesh error, and may "
                    f"be only {found.life_cycles:,.0f} cycles. Lower mesh.tolerance to decide.",
                    is_doubt=solved.case.service.cycles_used > found.life_cycles,
                )


def _swallowed_faces(solved: SolvedPart, regions: Regions) -> Iterator[Remark]:
    """A fillet or hole beside an excluded face can vanish in the margin round it."""
    mesh, surface, highest = solved.fe.mesh, regions.surface, solved.utilisation.highest
    counted = regions.excluded < 0
    above = (highest > highest[counted].max()) & (regions.core < 0)
    for index, region in enumerate(regions.exclusions):
        hidden = above & (regions.excluded == index) & ~np.isin(surface.body, region.on.bodies)
        faces = set(surface.face[hidden].tolist()) - {*surface.face[counted], *region.on.faces}
        if faces and solved.case.exclude[index].on:
            names = ", ".join(face_name(mesh, face) for face in sorted(faces))
            reached = highest[hidden & np.isin(surface.face, list(faces))].max()
            yield Remark(
                f'The margin of the exclusion "{region.name}" also covers all of {names}, '
                "which is more utilised than any place that counts. Lower its `within`; or, if "
                "that is meant, add those faces to its `on`.",
                is_doubt=bool(reached * _UNREFINED > 1),
            )


def _short_of_tolerance(solved: SolvedPart, fkm: FkmEvaluation) -> Iterator[Remark]:
    """A point that could decide the verdict by its error is a doubt of its own."""
    if fkm.unrefined_at_most is not None:
        yield note(
            "Each long fillet was refined at its highest place only. Elsewhere it may be some 10 % "
            f"higher, but passes at no more than {fkm.unrefined_at_most:.2f}. To resolve all of "
            "it, set mesh.tolerance."
        )
    errors = [each.error for each in fkm.estimates if each.needs_refining and each.error]
    if errors and solved.refined.obstacle:
        yield note(
            f"The mesh error is up to {100 * max(errors):.2g} %, above mesh.tolerance, and the "
            f"verdict allows for it. Refinement stopped because {solved.refined.obstacle}."
        )
