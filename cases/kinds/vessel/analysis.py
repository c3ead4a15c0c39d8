"""Every component of a vessel under its pressure cycles."""

from __future__ import annotations

from cases.context import Context
from cases.kinds.vessel.schema import VesselCase
from cases.kinds.vessel.walls import NOT_CHECKED, assess_wall
from cases.results.chapter import Chapter, total
from fatigue.en13445 import PressureCycle


def analyse(case: VesselCase, context: Context) -> Chapter:
    cycles = {each.name: PressureCycle(each.low, each.high, each.count) for each in case.cycle}
    walls = [
        assess_wall(each.name, f'component "{each.name}"', each, cycles, context)
        for each in case.component
    ]
    return total(wall.chapter for wall in walls) + Chapter(not_checked=NOT_CHECKED)
