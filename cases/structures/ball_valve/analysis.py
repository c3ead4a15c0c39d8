"""The whole valve: rotor, pipes and housing, and the life that each has left."""

from __future__ import annotations

from dataclasses import replace

from cases.context import Context, blaming
from cases.kinds.vessel import walls
from cases.kinds.vessel.schema import value_key
from cases.part.materials import build_material
from cases.results.chapter import Chapter, total
from cases.results.service import service_life
from cases.structures.ball_valve import comparison, published
from cases.structures.ball_valve.agreement import agreement_table, method_peaks
from cases.structures.ball_valve.bush_study import bush_chapter
from cases.structures.ball_valve.load_section import (
    load_doubts,
    load_section,
    load_values,
    load_warnings,
)
from cases.structures.ball_valve.loads import build_cycles
from cases.structures.ball_valve.nominal_section import nominal_section, nominal_warnings
from cases.structures.ball_valve.rotor import study_rotor
from cases.structures.ball_valve.schema import BallValveCase
from cases.structures.ball_valve.sensitivity import sensitivity_section, vary_rotor, vary_wall
from cases.structures.ball_valve.without_fe import Rater

_NOT_CHECKED = (
    "The rotor's body with its flow passage: the FE models take it as a solid cylinder.",
    "Drive, keys, bushes, seals and bolts, and emergency closure against the flow of a burst pipe.",
    "The slow cycle from one reservoir level to another: each head is assessed on its own.",
    *walls.NOT_CHECKED,
)


def analyse(case: BallValveCase, context: Context) -> Chapter:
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

    service, ageing = case.service, [pipe.ageing for pipe in pipes]
    life = service_life(ageing, service.cycles_used, service.cycles_per_day, service.date)
    values |= published.replay_values(replays)
    values |= {f"{value_key(x.name)}.years_to_critical": x.years_left for x in life.components}
    for variation in variations:
        values |= variation.values
    own = Chapter(
        sections=(
            side_by_side,
            load_section(case, cycles),
            nominal_section(rotor),
            *([published.replay_section(rater, replays)] if replays else []),
        ),
        values=values,
        warnings=(
            comparison.bearing_warning(rotor),
            *load_warnings(case, cycles),
            *nominal_warnings(rater),
        ),
        doubts=tuple(load_doubts(cycles)),
        not_checked=_NOT_CHECKED,
    )
    models = sorted(rotor.models.values(), key=lambda each: each is not rotor.decisive)
    sensitivity = Chapter.of(sensitivity_section(rotor, variations))
    bush = bush_chapter(rotor, context)
    return total(
        [own, bush, *(each.chapter for each in models), *(x.chapter for x in pipes), sensitivity]
    )


def rater_for(case: BallValveCase) -> Rater:
    with blaming("material"):
        material = build_material(case.material, lambda _: case.rotor.body_diameter)
    return Rater(case, material)


def assess_walls(case: BallValveCase, context: Context) -> list[walls.AssessedWall]:
    assessed = []
    for key in ("lower_pipe", "upper_pipe", "housing"):
        wall = getattr(case, key)
        cycles = {"start-stop": wall.cycle(case.service.required_cycles)}
        assessed.append(walls.assess_wall(key.replace("_", " "), key, wall, cycles, context))
    return assessed
