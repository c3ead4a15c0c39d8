"""Ranges of the moment and the shear force along the girder: crossings and measured histories."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cases.casefile.history import history_factors
from cases.structures.bascule_bridge.schema import UNIT_FORCE, BasculeBridgeCase
from fatigue.counting import rainflow
from geometry.mesh import Floats

_SECTIONS = 21


@dataclass(frozen=True, eq=False)
class Ranges:
    """At one section. The crossing comes first."""

    position: float
    sizes: Floats
    counts: Floats


def force_ranges(case: BasculeBridgeCase, crossings: float, *, shear: bool) -> Iterator[Ranges]:
    """For each section that could govern, from mid-span outwards."""
    span, loads = case.girder.span, case.traffic.loads
    at = np.array(list(loads.values()))
    sizes = dict.fromkeys(loads, (UNIT_FORCE, "N"))
    records = [
        (UNIT_FORCE * history_factors(each, list(loads), sizes), each.count)
        for each in case.history
    ]
    sections = [span / 2]
    if records:
        sections += [0.0, *at] if shear else [*at, *np.linspace(0, span, _SECTIONS)]
    for x in sections:
        if shear:
            crossing, influence = 1.0, (at > x) - at / span
        else:
            crossing = x * (span - x) / span
            influence = np.minimum(at, x) * (span - np.maximum(at, x)) / span
        ranges, counts = [np.array([case.traffic.load * crossing])], [np.array([crossings])]
        for forces, count in records:
            amplitudes, _ = rainflow(forces @ influence)
            ranges.append(2 * amplitudes)
            counts.append(np.full(len(amplitudes), count))
        yield Ranges(float(x), np.concatenate(ranges), np.concatenate(counts))
