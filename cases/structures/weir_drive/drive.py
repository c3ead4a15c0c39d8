"""The forces of the drive, and what all its chapters share."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import fatigue
from cases.context import blaming
from cases.errors import InputError
from cases.part.materials import build_material
from cases.structures.weir_drive.schema import WeirDriveCase
from handcalc import drives, hydraulics
from handcalc.check import Calculation
from handcalc.pin_joints import PinJoint

UNLOADED = "unloaded"


@dataclass(frozen=True)
class Steel:
    """A material with the strengths of the component, in MPa."""

    material: fatigue.Material
    tensile: float
    yielding: float


@dataclass(frozen=True)
class Drive:
    case: WeirDriveCase

    @cached_property
    def pitch_diameter(self) -> Calculation:
        return drives.sprocket_pitch_diameter(self.case.rack.pitch, self.case.pinion.teeth)

    @property
    def flank_ratio(self) -> float:
        """The force across the rack over the pull."""
        return math.tan(math.radians(self.case.pinion.flank_angle))

    @cached_property
    def relief_force(self) -> Calculation:
        cylinder = self.case.cylinder
        force = hydraulics.cylinder_force(cylinder.relief_pressure, cylinder.bore, cylinder.rod)
        return force.named("Pull of the old cylinder at its relief pressure")

    @cached_property
    def stall_torque(self) -> Calculation:
        actuator = self.case.actuator
        torque = drives.output_torque(actuator.torque_setting, actuator.torque_factor)
        return torque.named("Torque on the shaft when the actuator stalls")

    @cached_property
    def stall_force(self) -> Calculation:
        return self._rack_force(self.stall_torque.value).named("Rack force at stall")

    @cached_property
    def torque_force(self) -> Calculation:
        force = self._rack_force(self.case.loads.design_torque)
        return force.named("Rack force from the design torque")

    @cached_property
    def forces(self) -> dict[str, float]:
        """The rack force of each step, rising."""
        forces = {
            UNLOADED: 0.0,
            "relief": self.relief_force.value,
            "flap": self.case.loads.flap_force,
            "design": self.case.loads.design_force,
            "stall": self.stall_force.value,
        }
        return dict(sorted(forces.items(), key=lambda step: step[1]))

    @cached_property
    def torques(self) -> dict[str, float]:
        """On the shaft; the design step takes the given torque."""
        radius = self.pitch_diameter.value / 2
        torques = {name: force * radius for name, force in self.forces.items()}
        return torques | {"design": self.case.loads.design_torque}

    @cached_property
    def rack_pin(self) -> PinJoint:
        case, rack = self.case, self.case.rack
        return PinJoint(
            diameter=rack.pin_diameter,
            middle_thickness=case.pinion.width,
            outer_thickness=rack.section.flange_thickness,
            gap=case.rim_gap,
            spans=2,
            inner_thickness=rack.strip_thickness,
        )

    def steel(self, table: str) -> Steel:
        """Of the table "shaft", "rack", "rack_pin" or "eye_pin"."""
        case = self.case
        plate = max(case.rack.section.flange_thickness, case.rack.strip_thickness)
        diameter = {
            "shaft": case.shaft.shoulder_diameter,
            "rack_pin": case.rack.pin_diameter,
            "eye_pin": case.eye_pin.diameter,
        }.get(table)
        with blaming(f"{table}.material"):
            material = build_material(
                getattr(case, table).material,
                lambda rule: diameter or fatigue.effective_diameter("plate", plate, case=rule),
            )
            if material.yield_strength is None:
                raise InputError(f"{table}.material: has no yield strength; choose a steel")
            return Steel(material, *fatigue.component_strengths(material))

    def weight(self, mass: float) -> float:
        """N from kg."""
        return mass * self.case.flap.gravity / 1000

    def _rack_force(self, torque: float) -> Calculation:
        return drives.rack_force(torque, self.pitch_diameter.value)


def percent(share: float) -> str:
    return f"{100 * share:.0f} %"


def kilonewtons(force: float) -> str:
    return f"{force / 1000:.1f} kN"
