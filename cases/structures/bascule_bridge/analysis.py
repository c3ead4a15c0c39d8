"""The whole bridge: the hand calculation, and the girder's FE model beside it."""

from __future__ import annotations

from cases.casefile.derived import part_case
from cases.context import Context, blaming
from cases.kinds.part import part_chapter
from cases.part.materials import build_material
from cases.part.solving import solve_part
from cases.results.chapter import Chapter, total
from cases.structures.bascule_bridge import findings
from cases.structures.bascule_bridge.detail import assess_details
from cases.structures.bascule_bridge.girder import (
    Girder,
    crossing_chapter,
    lifting_chapter,
    standing_chapter,
)
from cases.structures.bascule_bridge.machinery import drive_chapter, rod_forces, tie_rod_chapter
from cases.structures.bascule_bridge.model import girder_tables
from cases.structures.bascule_bridge.schema import BasculeBridgeCase

_NOT_CHECKED = (
    "Buckling of the girder, sideways or of its web under a pad or over a bearing.",
    "The girder while the bridge opens, and the stress cycles of opening it.",
    "Wind, braking and impact, and more than one traffic load at a time.",
    "Balance beam, tie rod, hinge, gears and rack; bending and fatigue of the pin.",
    "The joints by which deck, tie rod and bearings are fixed to the girder.",
)


def analyse(case: BasculeBridgeCase, context: Context) -> Chapter:
    girder, chapters = by_hand(case)
    solved = solve_part(part_case(girder_tables(girder), "the girder's FE model"), context)
    # The model has no deck, and its supports let it twist.
    model = part_chapter(solved, buckling=False)
    beside = Chapter(
        comparisons=tuple(findings.standing_comparisons(girder, solved)),
        doubts=tuple(findings.missed_positions(girder)),
        not_checked=_NOT_CHECKED,
    )
    return total([beside, model, *chapters, findings.pad_chapter(girder, model.parts[0])])


def by_hand(case: BasculeBridgeCase) -> tuple[Girder, list[Chapter]]:
    forces = rod_forces(case)
    girder = Girder(case, forces[-1].value)
    chapters = [
        tie_rod_chapter(case.pin, forces),
        drive_chapter(case.drive),
        standing_chapter(girder),
        crossing_chapter(girder),
        lifting_chapter(girder),
    ]
    if not (case.detail and case.crossings):
        return girder, chapters
    with blaming("material"):
        material = build_material(case.material)
    fatigue = assess_details(girder, case.detail, case.crossings, material.yield_strength)
    return girder, [*chapters, fatigue]
