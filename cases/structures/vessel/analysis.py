"""Every component of a vessel under its pressure cycles."""

from __future__ import annotations

from cases.context import Context
from cases.service import service_life
from cases.structures.vessel.schema import VesselCase
from cases.structures.vessel.walls import NOT_CHECKED, assess_wall
from cases.study import Study
from fatigue.en13445 import PressureCycle


def analyse(case: VesselCase, context: Context) -> Study:
    cycles = {each.name: PressureCycle(each.low, each.high, each.count) for each in case.cycle}
    walls = [
        assess_wall(each.name, f'component "{each.name}"', each, cycles, context)
        for each in case.component
    ]
    life = service_life(case.service, [wall.ageing for wall in walls]) if case.service else None
    return Study(
        sections=[wall.section for wall in walls],
        values={key: value for wall in walls for key, value in wall.values.items()},
        comparisons=[wall.comparison for wall in walls],
        warnings=[text for wall in walls for text in wall.warnings],
        doubts=[text for wall in walls for text in wall.doubts],
        service_life=life,
        not_checked=NOT_CHECKED,
    )
