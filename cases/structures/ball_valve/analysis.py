"""The whole valve: rotor, pipes and housing, and the life that each has left."""

from __future__ import annotations

from dataclasses import replace

from cases.context import Context, blaming
from cases.part.materials import build_material
from cases.service import ageing_of, service_life
from cases.structures.ball_valve import comparison, published
from cases.structures.ball_valve.agreement import agreement_table, method_peaks
from cases.structures.ball_valve.load_section import (
    load_doubts,
    load_section,
    load_values,
    load_warnings,
)
from cases.structures.ball_valve.loads import build_cycles
from cases.structures.ball_valve.nominal_section import nominal_section, nominal_warnings
from cases.structures.ball_valve.rating import Rater
from cases.structures.ball_valve.rotor import study_rotor
from cases.structures.ball_valve.schema import BallValveCase
from cases.structures.ball_valve.sensitivity import sensitivity_section, vary_rotor, vary_wall
from cases.structures.source import cite
from cases.structures.vessel import walls
from cases.structures.vessel.schema import value_key
from cases.study import Study

_NOT_CHECKED = (
    "The rotor's body with its flow passage: the FE models take it as a solid cylinder.",
    "Drive, keys, bushes, seals and bolts, and emergency closure against the flow of a burst pipe.",
    "The slow cycle from one reservoir level to another: each head is assessed on its own.",
    *walls.NOT_CHECKED,
)


def analyse(case: BallValveCase, context: Context) -> Study:
    cycles, rater = build_cycles(case), rater_for(case)
    # The quick parts come first, so that their bad input shows before the long solves.
    pipes = assess_walls(case, context)
    thinner = [vary_wall(case)] if case.sensitivity.wall_thicknesses else []
    replays = published.replay(rater)
    rotor = study_rotor(rater, cycles, context)
    pure_bending = comparison.pure_bending_factor(rotor, context)
    side_by_side = comparison.comparison_section(rotor, replays, pure_bending)
    values = {**load_values(cycles), **comparison.rotor_values(rotor, pure_bending)}
    if peaks := list(method_peaks(rotor, context)):
        side_by_side = replace(side_by_side, tables=(*side_by_side.tables, agreement_table(peaks)))
        values["rotor.method_difference"] = max(abs(a / b - 1) for *_, a, b in peaks)
    variations = [*vary_rotor(rotor, replays, context), *thinner]

    ageing = [ageing_of(rotor.decisive.analysis.part), *(pipe.ageing for pipe in pipes)]
    life = service_life(case.service, ageing)
    years = {component.name: component.years_left for component in life.components}
    values |= published.replay_values(replays)
    for pipe in pipes:
        values |= {**pipe.values, f"{value_key(pipe.name)}.years_to_critical": years[pipe.name]}
    for variation in variations:
        values |= variation.values
    source, departures = cite(case)
    return Study(
        analyses=[rotor.decisive.analysis]
        + [each.analysis for each in rotor.models.values() if each is not rotor.decisive],
        sections=[
            side_by_side,
            load_section(case, cycles),
            nominal_section(rotor),
            *([published.replay_section(rater, replays)] if replays else []),
            *(pipe.section for pipe in pipes),
            sensitivity_section(rotor, variations),
        ],
        values=values,
        comparisons=[pipe.comparison for pipe in pipes],
        warnings=[
            comparison.bearing_warning(rotor),
            *load_warnings(case, cycles),
            *nominal_warnings(rater),
            *(text for pipe in pipes for text in pipe.warnings),
        ],
        doubts=[*load_doubts(cycles), *(text for pipe in pipes for text in pipe.doubts)],
        service_life=life,
        source=source,
        departures=departures,
        not_checked=_NOT_CHECKED,
    )


def rater_for(case: BallValveCase) -> Rater:
    with blaming("material"):
        material = build_material(case.material, lambda _: case.rotor.body_diameter)
    return Rater(case, material, case.fkm_settings(case.material.roughness))


def assess_walls(case: BallValveCase, context: Context) -> list[walls.AssessedWall]:
    assessed = []
    for key in ("lower_pipe", "upper_pipe", "housing"):
        wall = getattr(case, key)
        cycles = {"start-stop": wall.cycle(case.service.required_cycles)}
        assessed.append(walls.assess_wall(key.replace("_", " "), key, wall, cycles, context))
    return assessed
