"""Balance beam, tie-rod pin and drive, by hand."""

from __future__ import annotations

from cases.context import blaming
from cases.errors import InputError
from cases.results.chapter import Chapter
from cases.results.records import Section
from cases.results.working import to_calculations, to_checks
from cases.structures.bascule_bridge.schema import BasculeBridgeCase, Drive, Pin
from handcalc import drives
from handcalc.check import Calculation, Given, derive
from handcalc.pins import size_pin

_MOST_ROUNDING = 0.02
_WATT = 1000.0
"""In N·mm/s."""


def rod_forces(case: BasculeBridgeCase) -> list[Calculation]:
    """As calculated, then rounded if the case says so. The later steps take the last."""
    beam, rod = case.balance_beam, case.tie_rod
    inputs: dict[str, Given] = {
        "G": (beam.counterweight, "N"),
        "l_G": (beam.counterweight_arm, "mm"),
        "l_x": (beam.rod_arm, "mm"),
        "l_y": (beam.rod_offset, "mm"),
        "α": (rod.angle, "°"),
    }
    exact = derive(
        "Force in the tie rod",
        "F_D = G · l_G / (l_x · sin(α) − l_y · cos(α))",
        "N",
        inputs,
        source="Moments about the pivot of the balance beam",
    )
    if rod.rounding is None:
        return [exact]
    rounded = derive(
        "The same, rounded for the girder and the pin",
        "F = ΔF · floor(F_D / ΔF + 0.5)",
        "N",
        {"F_D": exact, "ΔF": (rod.rounding, "N")},
    )
    if abs(rounded.value / exact.value - 1) > _MOST_ROUNDING:
        raise InputError(
            f"tie_rod.rounding turns {exact.value:.0f} N into {rounded.value:.0f} N, a change of "
            f"more than {_MOST_ROUNDING:.0%}; make it finer or leave it out"
        )
    return [exact, rounded]


def tie_rod_chapter(pin: Pin, forces: list[Calculation]) -> Chapter:
    with blaming("pin"):
        sized = size_pin(
            forces[-1].value,
            shear_strength=pin.shear_strength,
            safety=pin.safety_factor,
            allowed_pressure=pin.allowed_pressure,
            bearing_length=pin.bearing_length,
            shear_planes=pin.shear_planes,
            diameter=pin.diameter,
        )
    choice = "is given as" if pin.diameter else "takes the next standard size,"
    section = Section(
        title="Tie rod and pin",
        paragraphs=(f"The pin {choice} {sized.diameter:g} mm.",),
        calculations=to_calculations(forces, sized),
        checks=to_checks(sized),
    )
    values = {
        "tie_rod.force": forces[0].value,
        "pin.diameter_for_shear": sized.diameter_for_shear.value,
        "pin.diameter_for_bearing": sized.diameter_for_bearing.value,
        "pin.diameter": sized.diameter,
    }
    return Chapter.of(section, values)


def drive_chapter(drive: Drive) -> Chapter:
    ratio = drives.gear_ratio(drive.stages)
    speed = drives.output_speed(drive.speed, ratio.value).named("Speed of the pinion")
    motor = drives.motor_torque(drive.power / _WATT, drive.speed)
    torque = drives.output_torque(motor.value, ratio.value, drive.efficiency)
    torque = torque.named("Torque on the pinion")
    diameter = drives.gear_pitch_diameter(drive.module, drive.pinion_teeth)
    force = drives.rack_force(torque.value, diameter.value)
    turns = drives.pinion_turns(drive.stroke, diameter.value)
    time = drives.travel_time(turns.value, speed.value)
    section = Section(
        title="Drive",
        paragraphs=("This is what the motor can deliver, not what opening the bridge needs.",),
        calculations=to_calculations(ratio, speed, motor, torque, diameter, force, turns, time),
    )
    values = {
        "drive.ratio": ratio.value,
        "drive.pinion_rpm": speed.value,
        "drive.pinion_torque": torque.value,
        "drive.rack_force": force.value,
        "drive.opening_seconds": time.value,
    }
    return Chapter.of(section, values)
