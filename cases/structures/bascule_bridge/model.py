"""The girder as a part case. Its x starts at the end beyond the hinge, and z points up."""

from __future__ import annotations

import math
from typing import Any

from cases.casefile.derived import inherited
from cases.structures.bascule_bridge.girder import Girder
from cases.structures.bascule_bridge.lifting import DECK, ROD, TrafficHistory
from cases.structures.bascule_bridge.schema import UNIT_FORCE, step_name

# Six restraints, so statics gives the reactions. The end face's centroid is on the axis, where
# the hand calculation has the hinge; holding it sideways too keeps the girder from tipping over.
_SUPPORTS = [
    {"name": "hinge B", "on": "hinge", "pivot": "yz"},
    {"name": "roller A", "on": "roller", "pivot": "yz"},
    {"name": "hinge B, along the axis", "on": "start", "pivot": "xy"},
]


def girder_tables(girder: Girder) -> dict[str, Any]:
    case = girder.case
    table, rod, angle = case.girder, case.tie_rod, math.radians(case.tie_rod.angle)
    traffic = {step_name(position): position for position in girder.positions}
    pads = [
        ("hinge", 0.0, "bottom"),
        ("roller", table.span, "bottom"),
        (DECK, case.deck.position, "top"),
        ("tie rod, top", rod.position, "top"),
        ("tie rod, bottom", rod.position, "bottom"),
        *((name, position, "top") for name, position in traffic.items()),
    ]
    pull = [round(UNIT_FORCE * part, 6) for part in (math.cos(angle), 0, math.sin(angle))]
    loads = [
        {"name": ROD, "on": ["tie rod, top", "tie rod, bottom"], "force": pull},
        *({"name": name, "on": name, "force": [0, 0, -UNIT_FORCE]} for name in (DECK, *traffic)),
    ]
    return {
        **inherited(case),
        "part": {
            "name": "girder",
            "shape": "i-beam",
            "profile": table.profile,
            "length": table.span + 2 * table.overhang,
            "pads": [
                {"name": name, "position": at + table.overhang, "side": side}
                | case.pads.model_dump()
                for name, at, side in pads
            ],
        },
        "support": _SUPPORTS,
        "load": loads,
        "step": [_step(girder, position) for position in (None, *traffic.values())],
        "history": [TrafficHistory.of(each, case, girder.rod_force) for each in case.history],
    }


def _step(girder: Girder, position: float | None) -> dict[str, Any]:
    """Off its roller, the girder has the rod's force at which that support takes nothing."""
    name, forces = step_name(position), {ROD: girder.rod_force_at(position)}
    forces[DECK] = girder.case.deck.weight
    if position is not None:
        forces[name] = girder.case.traffic.load
    return {"name": name, "factors": {load: size / UNIT_FORCE for load, size in forces.items()}}
