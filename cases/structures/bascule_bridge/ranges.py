"""Ranges of the nominal stresses along the girder: crossings and measured histories."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cases.casefile.history import history_factors
from cases.structures.bascule_bridge.girder import Girder
from cases.structures.bascule_bridge.lifting import landing_position, rod_force_under
from cases.structures.bascule_bridge.schema import UNIT_FORCE
from fatigue.counting import rainflow
from geometry.mesh import Floats
from handcalc.stresses import shear_stress

_SECTIONS = 21
_BESIDE = 1e-9
"""Share of the span by which a section lies beside a force, where the shear force jumps."""


@dataclass(frozen=True, eq=False)
class Ranges:
    """In one fibre of one section, in MPa. The crossing comes first."""

    position: float
    crossing: Floats
    """The stress at each turn of a crossing."""
    sizes: Floats
    counts: Floats


def stress_ranges(girder: Girder, crossings: float, *, shear: bool) -> Iterator[Ranges]:
    """For each fibre and section that could govern, from mid-span outwards."""
    case, span, loads = girder.case, girder.case.girder.span, girder.case.traffic.loads
    at = np.array(list(loads.values()))
    sizes = dict.fromkeys(loads, (UNIT_FORCE, "N"))
    records = [
        (UNIT_FORCE * history_factors(each, list(loads), sizes), each.count)
        for each in case.history
    ]
    sections = [span / 2] if shear else [span / 2, widest_range_position(girder)]
    if records or girder.lifts:
        rod = case.tie_rod.position + span * np.array([-_BESIDE, _BESIDE])
        sections += [0.0, *at, *rod] if shear else [*at, *rod, *np.linspace(0, span, _SECTIONS)]
    for x in dict.fromkeys(sections):
        for fibre in (0,) if shear else (1, -1):
            crossing = _crossing(girder, x, fibre)
            ranges, counts = [np.array([np.ptp(crossing)])], [np.array([crossings])]
            for forces, count in records:
                amplitudes, _ = rainflow(_stress(girder, x, fibre, forces, at))
                ranges.append(2 * amplitudes)
                counts.append(np.full(len(amplitudes), count))
            yield Ranges(float(x), crossing, np.concatenate(ranges), np.concatenate(counts))


def flange_range(girder: Girder, x: float) -> float:
    """Of a crossing, in the worse flange."""
    return max(float(np.ptp(_crossing(girder, x, fibre))) for fibre in (1, -1))


def widest_range_position(girder: Girder) -> float:
    span = girder.case.girder.span
    if not girder.lifts:
        return span / 2
    return max(girder.sweep, key=lambda x: flange_range(girder, x))


def _crossing(girder: Girder, x: float, fibre: int) -> Floats:
    """The stress is linear in the load's position between these; over the hinge, it adds none."""
    case, span = girder.case, girder.case.girder.span
    at = np.array([0.0, x, x + _BESIDE * span, landing_position(case, girder.rod_force), span])
    return _stress(girder, x, fibre, case.traffic.load * np.eye(len(at)), at)


def _stress(girder: Girder, x: float, fibre: int, traffic: Floats, at: Floats) -> Floats:
    """For (states, places) forces: in the bottom flange (fibre 1), the top (−1) or the web (0)."""
    case, span, section = girder.case, girder.case.girder.span, girder.case.girder.section
    rod, angle = case.tie_rod, math.radians(case.tie_rod.angle)
    pull = rod_force_under(case, girder.rod_force, traffic @ at)
    down = np.column_stack([traffic, np.full_like(pull, case.deck.weight), -math.sin(angle) * pull])
    at = np.append(at, [case.deck.position, rod.position])
    if not fibre:
        return down @ ((at > x) - at / span) * shear_stress(1.0, section).value  # type: ignore[no-any-return]
    moment = down @ (np.minimum(at, x) * (span - np.maximum(at, x)) / span)
    normal = math.cos(angle) * pull * (x < rod.position)
    return normal / section.area + fibre * moment / section.modulus  # type: ignore[no-any-return]
