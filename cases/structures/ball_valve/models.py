"""Half the rotor as a part case, with its journal free to tilt, held, or in contact with its bush.

The axis is x. In the closed position y points along the flow and z downwards.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from cases.casefile.derived import inherited, part_case
from cases.casefile.schema.part import PartCase
from cases.casefile.schema.strength import Fatigue
from cases.structures.ball_valve.loads import NotchLoads
from cases.structures.ball_valve.schema import BallValveCase, Tilt
from geometry.mesh import Floats

UNIT_FORCE, UNIT_MOMENT = 1e6, 1e8
FILLET = "fillet"
LABELS: dict[Tilt, str] = {
    "free": "free to tilt",
    "held": "held by the bush",
    "contact": "in a bush with clearance",
}

_SECTOR = 30
"""Degrees between the unit loads of the bearing pressure."""
_MID_PLANE = {"name": "mid-plane", "on": "root", "symmetry": True}
_TORQUE = {
    "name": "torque",
    "on": "end",
    "moment": [UNIT_MOMENT, 0, 0],
    "also": [{"on": "root", "moment": [-UNIT_MOMENT, 0, 0]}],
}

Tables = dict[str, Any]


@dataclass(frozen=True)
class FreeBearing:
    """The bearing presses on half the journal, which is not linear in the force's direction.

    So a force is made of the two unit pressures next to it, with its exact resultant.
    """

    directions: tuple[int, ...]
    """Degrees from y towards z."""

    @classmethod
    def carrying(cls, notches: Sequence[NotchLoads]) -> FreeBearing:
        before = {int(each) for notch in notches for each in _split(notch.resultants)[0]}
        return cls(tuple(sorted(before | {(each + _SECTOR) % 360 for each in before})))

    @property
    def tables(self) -> Tables:
        loads = [
            {"name": f"bearing at {angle}°", "on": "bearing", "bearing_force": _across(angle)}
            for angle in self.directions
        ]
        centre = {"name": "centre of the rotor", "on": "root", "pivot": "yz"}
        return {"support": [_MID_PLANE, centre], "load": [*loads, _TORQUE]}

    def factors(self, resultants: Floats) -> Floats:
        before, first, second = _split(resultants)
        directions = np.array(self.directions)
        forces = first[:, None] * (before[:, None] == directions)
        forces += second[:, None] * ((before[:, None] + _SECTOR) % 360 == directions)
        return np.column_stack([forces / UNIT_FORCE, resultants[:, 2] / UNIT_MOMENT])


@dataclass(frozen=True)
class HeldBearing:
    """The load enters at the mid-plane, and the bush is a bed of springs."""

    bush_stiffness: float

    @property
    def tables(self) -> Tables:
        # A bush pushes on one side only; springs all round match it at half its stiffness.
        bush = {"on": "bearing", "bearing": "held", "stiffness": self.bush_stiffness / 2}
        loads = [
            {"name": f"force along {axis}", "on": "root", "force": _across(angle)}
            for axis, angle in (("y", 0), ("z", 90))
        ]
        return {"support": [_MID_PLANE, {"name": "bush", **bush}], "load": [*loads, _TORQUE]}

    def factors(self, resultants: Floats) -> Floats:
        return resultants / (-UNIT_FORCE, -UNIT_FORCE, UNIT_MOMENT)


@dataclass(frozen=True)
class ContactBearing(HeldBearing):
    """The bush only pushes, across its clearance. Each step is solved on its own."""

    clearance: float

    @property
    def tables(self) -> Tables:
        bush = {"name": "bush", "on": "bearing", "contact": True}
        fit = {"clearance": self.clearance, "stiffness": self.bush_stiffness}
        return super().tables | {"support": [_MID_PLANE, bush | fit]}


BearingModel = FreeBearing | HeldBearing

PURE_BENDING: Tables = {
    "support": [_MID_PLANE],
    "load": [{"name": "bending", "on": "end", "moment": [0, 0, UNIT_MOMENT]}],
}


def shape_table(case: BallValveCase, fillet_radius: float) -> Tables:
    return {
        "shape": "shaft-shoulder",
        "diameter": case.rotor.journal_diameter,
        "shoulder_diameter": case.rotor.body_diameter,
        "fillet_radius": fillet_radius,
        "length": case.rotor.journal_length,
        "shoulder_length": case.rotor.body_length / 2,
        "bearing_position": case.rotor.lever,
        "bearing_length": case.bearing.length,
    }


def rotor_case(case: BallValveCase, tilt: Tilt, model: BearingModel, notch: NotchLoads) -> PartCase:
    name = f"rotor, {LABELS[tilt]}"
    return part_case(_rotor_tables(case, model, name) | {"step": _steps(model, notch)}, name)


def survey_case(
    case: BallValveCase, model: BearingModel, notches: Sequence[NotchLoads], coarser: float
) -> PartCase:
    """The steps of all these notches, so that each can be rated; `coarser` scales the elements."""
    name = "side study of the bush"
    steps = [
        step | {"name": f"{x.name}, {step['name']}"} for x in notches for step in _steps(model, x)
    ]
    size = coarser * case.mesh.size_factor
    mesh = case.mesh.model_copy(update={"size_factor": size, "method": "auto"})
    return part_case(_rotor_tables(case, model, name) | {"step": steps, "mesh": mesh}, name)


def _rotor_tables(case: BallValveCase, model: BearingModel, name: str) -> Tables:
    cycles = {"cycles": case.service.required_cycles}
    return {
        **inherited(case),
        **model.tables,
        "part": {"name": name, **shape_table(case, case.rotor.fillet_radius)},
        "point": [{"name": FILLET, "on": "fillet"}],
        "fatigue": (case.fatigue or Fatigue()).model_copy(update=cycles),
    }


def _steps(model: BearingModel, notch: NotchLoads) -> list[Tables]:
    loads = [load["name"] for load in model.tables["load"]]
    return [
        {
            "name": step,
            "factors": dict(zip(loads, row, strict=True)),
            "static_only": step == "surge",
        }
        for step, row in zip(
            notch.step_names, model.factors(notch.resultants).tolist(), strict=True
        )
    ]


def _across(degrees: float) -> list[float]:
    angle = math.radians(degrees)
    return [0, round(UNIT_FORCE * math.cos(angle), 6), round(UNIT_FORCE * math.sin(angle), 6)]


def _split(resultants: Floats) -> tuple[Floats, Floats, Floats]:
    """The direction before each force, and the force's shares along it and along the next."""
    size = np.hypot(resultants[:, 0], resultants[:, 1]) / math.sin(math.radians(_SECTOR))
    sector, past = np.divmod(np.degrees(np.arctan2(resultants[:, 1], resultants[:, 0])), _SECTOR)
    shares = size * np.sin(np.radians([_SECTOR - past, past]))
    return sector * _SECTOR % 360, shares[0], shares[1]
