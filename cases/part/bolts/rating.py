"""The checks of each bolt and each clamped interface, from the solved states."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from cases.part.bolts.interfaces import Interface
from cases.part.bolts.placing import BoltGroup, PlacedBolt
from cases.results.bolt import BoltAtPreload, BoltResult
from fatigue import Material, component_strengths
from fatigue.counting import count_rows
from fatigue.groups import GROUPS
from geometry.holes import Seat
from geometry.mesh import Floats, Indices
from handcalc import bolts as vdi
from handcalc.check import Check
from solver.bolts import wrenches

_FIBRES = 24
"""Round the thread. The worst lies within 7.5°, so its bending stress is within 1 %."""

_REVERSAL = 0.1
"""Share of the largest shear from which one that opposes it counts. Our own limit."""

_NO_FRICTION = 1e-3
"""Stands for none, so that any real shear fails and round-off does not."""

_SLOPE = 3
"""Of the thread's S-N line."""


@dataclass(frozen=True, eq=False)
class Service:
    """The load states of the part at one preload, as columns of the solution."""

    states: Indices
    names: Sequence[str]
    """Of each."""
    duties: Sequence[tuple[Floats, float]]
    """The (steps, columns) weights of each cycle, and how often it occurs."""


@dataclass(frozen=True, eq=False)
class RatedBolt:
    result: BoltResult
    service: Check
    fatigue: Check | None
    head: Check
    least_force: float
    thread: Check | None
    """Of a tapped hole."""


@dataclass(frozen=True, eq=False)
class RatedSlip:
    interface: Interface
    step: str
    check: Check | None
    """None where no clamp force is left."""


def rate_slip(
    interface: Interface, levels: Sequence[Service], mirrors: Sequence[Floats]
) -> RatedSlip:
    """In the worst state at the least preload."""
    least = levels[0]
    force, torque, radius = (each[least.states] for each in interface.shear(mirrors))
    clamp, shear = interface.clamp[least.states], np.linalg.norm(force, axis=1)
    demand = shear + np.abs(torque) / radius
    worst = int(np.argmax((demand + 1e-9) / np.maximum(clamp, 1e-9)))
    if clamp[worst] <= 0:
        return RatedSlip(interface, least.names[worst], None)
    pushes = np.column_stack([force, torque / radius])
    reverses = (pushes @ pushes[worst]).min() < -_REVERSAL * pushes[worst] @ pushes[worst]
    friction = max(interface.friction, _NO_FRICTION)
    check = vdi.check_slip(
        clamp[worst],
        round(shear[worst], 1),
        round(abs(torque[worst]), 1),
        round(radius[worst], 2),
        friction,
        bool(reverses and least.duties),
    )
    return RatedSlip(interface, least.names[worst], check)


def rate_bolt(
    group: BoltGroup,
    bolt: PlacedBolt,
    ties: Floats,
    levels: Sequence[Service],
    pull: Floats,
    around: Floats,
    materials: Sequence[Material],
) -> RatedBolt:
    """By column of the solution: the (6,) `ties`, the `pull` that falls to this bolt by hand, and
    the (3,) state of the faces `around` it. `materials` are those under its heads."""
    force, records, worn = ties[:, 0], [], []
    areas = [
        _bearing_area(seat, group.kind.head_diameter) for seat in bolt.seats if not seat.thread
    ]
    for preload, level in zip(bolt.model.preloads, levels, strict=True):
        own, worst = level.states, int(force[level.states].argmax())
        fatigue = _fatigue(group, bolt, ties, level) if level.duties else None
        worn += [fatigue] if fatigue else []
        swings = [np.ptp(weights @ force) / 2 for weights, _ in level.duties]
        records.append(
            BoltAtPreload(
                preload=preload,
                force=float(force[own[worst]]),
                step=level.names[worst],
                force_by_hand=vdi.bolt_force(bolt.tightening, preload, pull[own].max()).value,
                force_amplitude=float(max(swings, default=0.0)),
                stress_amplitude=fatigue.value if fatigue else 0.0,
                head_pressure=float(force[own[worst]] / min(areas)),
                closed_share=float(around[own, 0].min()),
                opening=float(around[own, 1].max()),
                slip=float(around[own, 2].max()),
            )
        )
    largest = max(bolt.model.preloads[1], *(record.force for record in records))
    heads = (
        vdi.check_head(largest, area, group.table.limiting_pressure or _limit(material))
        for area, material in zip(areas, materials, strict=False)
    )
    head = max(heads, key=lambda check: check.utilisation)
    service = vdi.check_service(group.kind, bolt.tightening, largest)
    fatigue = max(worn, key=lambda check: check.utilisation, default=None)
    result = BoltResult(
        name=bolt.model.name,
        size=group.kind.size,
        grade=group.kind.grade,
        xyz=_rounded(bolt.seats[0].centre),
        axis=_rounded(bolt.model.axis),
        grip=round(bolt.model.grip, 6),
        head_diameter=group.kind.head_diameter,
        has_nut=bolt.has_nut,
        least=records[0],
        greatest=records[1],
        static_utilisation=service.utilisation,
        fatigue_utilisation=fatigue.utilisation if fatigue else None,
        head_utilisation=head.utilisation,
        slip_utilisation=None,
    )
    thread = None
    if depth := bolt.seats[-1].thread:
        is_iron = GROUPS[materials[-1].group].family != "aluminium"
        strength = component_strengths(materials[-1])[0]
        thread = vdi.check_thread(group.kind, largest, strength, is_iron, round(depth, 3))
    return RatedBolt(result, service, fatigue, head, float(force[levels[0].states].min()), thread)


def with_slip(rated: RatedBolt, slips: Sequence[RatedSlip]) -> RatedBolt:
    highest = max((slip.check.utilisation for slip in slips if slip.check), default=None)
    return replace(rated, result=replace(rated.result, slip_utilisation=highest))


def _fatigue(group: BoltGroup, bolt: PlacedBolt, ties: Floats, level: Service) -> Check:
    """At the worst fibre of the first bearing thread, which may be at either end of a bolt with a
    nut. Smaller cycles count by Miner's rule, as so many of the largest."""
    kind, ends = group.kind, wrenches(bolt.model)[:, int(not bolt.has_nut) :, 3:]
    angles = np.linspace(0, 2 * np.pi, _FIBRES, endpoint=False)
    fibres = np.column_stack([np.cos(angles), np.sin(angles)]) @ ends[3:5, -1]
    moments = np.einsum("st,tei,fi->sef", ties, ends, fibres).reshape(len(ties), -1)
    stress = ties[:, :1] / kind.stress_area + moments / kind.section_modulus
    counted = [count_rows(np.ascontiguousarray((w @ stress).T)) for w, _ in level.duties]
    amplitudes = [(high - low) / 2 for high, low in counted]
    largest = np.max([each.max(axis=1) for each in amplitudes], axis=0)
    cycles = sum(
        count * ((each / np.maximum(largest, 1e-30)[:, None]) ** _SLOPE).sum(axis=1)
        for each, (_, count) in zip(amplitudes, level.duties, strict=True)
    )
    cycles = np.clip(cycles, vdi.FEWEST_CYCLES, vdi.ENDURANCE_CYCLES)
    fibre = int(np.argmax(largest * cycles ** (1 / _SLOPE)))
    weights = max((w for w, _ in level.duties), key=lambda w: np.ptp(w @ stress[:, fibre]))
    signal = weights @ stress[:, fibre]
    swing = (weights[signal.argmax()] - weights[signal.argmin()]) / 2
    return vdi.check_fatigue(kind, swing @ ties[:, 0], swing @ moments[:, fibre], cycles[fibre])


def _bearing_area(seat: Seat, head: float) -> float:
    return seat.share * np.pi * (head**2 - seat.hole**2) / 4


def _limit(material: Material) -> vdi.Calculation:
    family = {"cast-steel": "steel"}.get(name := GROUPS[material.group].family, name)
    family = "stainless" if "stainless" in material.group else family
    return vdi.limiting_pressure(family, component_strengths(material)[0])


def _rounded(vector: Sequence[float]) -> tuple[float, float, float]:
    x, y, z = (round(value, 6) + 0.0 for value in vector)
    return x, y, z
