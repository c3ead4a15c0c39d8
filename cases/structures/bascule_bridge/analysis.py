"""The whole bridge: the hand calculation, and the girder's FE model beside it."""

from __future__ import annotations

from cases.context import Context, blaming
from cases.loader import part_case
from cases.part.analysis import analyse_part
from cases.part.materials import build_material
from cases.service import Ageing, ageing_of, service_life
from cases.structures.bascule_bridge import findings
from cases.structures.bascule_bridge.detail import assess_details
from cases.structures.bascule_bridge.girder import Girder, crossing_chapter, standing_chapter
from cases.structures.bascule_bridge.machinery import drive_chapter, rod_forces, tie_rod_chapter
from cases.structures.bascule_bridge.model import girder_tables
from cases.structures.bascule_bridge.schema import BasculeBridgeCase
from cases.structures.chapter import Chapter
from cases.structures.source import cite
from cases.study import Study

_NOT_CHECKED = (
    "Buckling of the girder, sideways or of its web under a pad or over a bearing.",
    "The girder while the bridge opens, and the stress cycles of opening it.",
    "Wind, braking and impact, and more than one traffic load at a time.",
    "Balance beam, tie rod, hinge, gears and rack; bending and fatigue of the pin.",
    "The joints by which deck, tie rod and bearings are fixed to the girder.",
)


def analyse(case: BasculeBridgeCase, context: Context) -> Study:
    girder, chapters, ageing = by_hand(case)
    analysis = analyse_part(part_case(girder_tables(girder), "the girder's FE model"), context)
    assert analysis.solved
    chapters.append(findings.pad_chapter(girder, analysis.part))
    ageing = [ageing_of(analysis.part), *ageing]
    source, departures = cite(case)
    return Study(
        analyses=[analysis],
        sections=[chapter.section for chapter in chapters],
        values={key: value for chapter in chapters for key, value in chapter.values.items()},
        comparisons=findings.standing_comparisons(girder, analysis.solved),
        warnings=[text for chapter in chapters for text in chapter.warnings],
        doubts=findings.missed_positions(girder),
        service_life=service_life(case.service, ageing) if case.service else None,
        source=source,
        departures=departures,
        not_checked=_NOT_CHECKED,
    )


def by_hand(case: BasculeBridgeCase) -> tuple[Girder, list[Chapter], list[Ageing]]:
    forces = rod_forces(case)
    girder = Girder(case, forces[-1].value)
    chapters = [
        tie_rod_chapter(case.pin, forces),
        drive_chapter(case.drive),
        standing_chapter(girder),
        crossing_chapter(girder),
    ]
    if not (case.detail and case.crossings):
        return girder, chapters, []
    with blaming("material"):
        material = build_material(case.material)
    fatigue, ageing = assess_details(case, case.detail, case.crossings, material.yield_strength)
    return girder, [*chapters, fatigue], ageing
