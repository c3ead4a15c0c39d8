"""Remaining life, for any case."""

from __future__ import annotations

import datetime
import math
from collections.abc import Sequence
from dataclasses import dataclass

from cases.results.part import Part, Point
from cases.results.records import ComponentLife, ServiceLife, finite
from fatigue.remaining_life import Component, remaining_life


@dataclass(frozen=True)
class Ageing:
    name: str
    life_cycles: float | None
    """Cycles of service to a damage of 1; None is unlimited."""
    damage_limit: float = 1.0
    verified: bool = True
    note: str = ""
    longest_life: float = 0.0
    """Where `life_cycles` is an estimate on the safe side: the life that is surely not exceeded."""


def ageing_of(part: Part) -> Ageing:
    """The shortest life of any point that counts; a singular stress gives none."""
    counted = [point for point in part.points if not point.excluded]
    regular = [point for point in counted if not point.singular] or counted
    first = min(regular, key=_life)
    doubtful = [
        point
        for point in counted
        if part.unknowns
        and point.status != "converged"
        and (point.could_govern or (point.life_cycles is not None and _life(point) <= _life(first)))
    ]
    note = f"at {first.name}, with safety factors"
    if doubtful:
        note += f"; {doubtful[0].name} is {doubtful[0].status}"
    overloaded = [point for point in regular if point.static_utilisation > 1]
    if overloaded:
        note += f"; {overloaded[0].name} fails statically, whatever its fatigue life"
    if outside := first.life_cycles == 0:
        note += "; its amplitude exceeds σ_BK,max, so its life is outside the method"
    return Ageing(
        part.name,
        first.life_cycles,
        verified=not (doubtful or overloaded or outside),
        note=note,
        longest_life=min(_cycles(point.local.proven_life_cycles) for point in regular),
    )


def _life(point: Point) -> float:
    return _cycles(point.life_cycles)


def _cycles(life: float | None) -> float:
    return math.inf if life is None else life


def service_life(
    components: Sequence[Ageing],
    cycles_used: float,
    cycles_per_day: float,
    date: datetime.date | None,
) -> ServiceLife:
    """The arguments are those of the [service] table."""
    rate = cycles_per_day
    rates = range(1, 11) if rate <= 10 else [rate * share for share in (0.1, 0.2, 0.5, 1, 2)]
    date = date or datetime.date.today()
    by_name = {each.name: each for each in components}
    found = remaining_life(
        [
            Component(
                each.name,
                _cycles(each.life_cycles),
                cycles_used,
                each.damage_limit,
            )
            for each in components
        ],
        rates,
    )
    lives = []
    for row in found.rows:
        component, end = row.component, row.component.end_date(rate, date)
        ageing = by_name[component.name]
        undecided = component.life_cycles < cycles_used <= ageing.longest_life
        lives.append(
            ComponentLife(
                name=component.name,
                life_cycles=finite(component.life_cycles),
                damage_used=finite(component.damage_used),
                cycles_left=finite(component.cycles_left),
                years_left=finite(component.years_left(rate)),
                end_date=end.isoformat() if end else None,
                years_by_rate=tuple(map(finite, row.years)),
                verified=ageing.verified and not undecided,
                note=ageing.note + "; used up by the sum rule alone" * undecided,
            )
        )
    return ServiceLife(
        cycles_used=cycles_used,
        cycles_per_day=rate,
        date=date.isoformat(),
        rates=found.starts_per_day,
        components=tuple(lives),
        governing=found.governing.component.name if found.governing else None,
    )
