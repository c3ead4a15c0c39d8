"""From the water to the actuator, with the given loads set against the computed ones."""

from __future__ import annotations

from cases.part.materials import TONNES_PER_MM3
from cases.results.chapter import Chapter
from cases.results.records import Section, Table
from cases.results.working import to_calculations, to_check
from cases.structures.weir_drive.drive import Drive, kilonewtons
from handcalc import drives, hydraulics
from handcalc.check import derive
from handcalc.sections import rectangle
from handcalc.statics import strut_force

_MEANING = {
    "unloaded": "the start of each cycle",
    "relief": "the most that the old cylinder holds",
    "flap": "the given force on the flap",
    "design": "the given design force and torque",
    "stall": "the actuator at its torque setting",
}


def forces_chapter(drive: Drive) -> Chapter:
    case, diameter = drive.case, drive.pitch_diameter.value
    loads, flap, cylinder, actuator = case.loads, case.flap, case.cylinder, case.actuator
    water = hydraulics.Fluid(flap.water_density * TONNES_PER_MM3, flap.gravity)
    thrust = hydraulics.wall_load(rectangle(flap.width, flap.height), fluid=water).force
    holding = strut_force(thrust.value, flap.rack_angle).named("Rack force from the water")
    pressure = hydraulics.cylinder_pressure(loads.flap_force, cylinder.bore, cylinder.rod)
    torque = drives.pinion_torque(loads.design_force, diameter).named(
        "Torque from the design force"
    )
    turns = drives.pinion_turns(case.pinion.stroke, diameter)
    counted = drives.sprocket_turns(case.pinion.stroke, case.rack.pitch, case.pinion.teeth)
    speed = drives.output_speed(actuator.speed, actuator.gear_ratio)
    needed = drives.input_torque(loads.design_torque, actuator.torque_factor)
    largest = derive(
        "Flap force within the design force",
        "F = max(F_water, F_given)",
        "N",
        {"F_water": holding, "F_given": (loads.flap_force, "N")},
    )
    stall, stalled = drive.stall_force, drive.stall_torque
    design, from_torque = loads.design_force / 1e3, drive.torque_force.value / 1e3
    pairs = (
        ("Flap force (kN)", loads.flap_force / 1e3, holding.value / 1e3, "the water"),
        ("Design torque (kN·m)", loads.design_torque / 1e6, torque.value / 1e6, "the design force"),
        ("Design force (kN)", design, from_torque, "the design torque"),
        ("Design force (kN)", design, stall.value / 1e3, "the stalled actuator"),
    )  # fmt: skip
    section = Section(
        title="Forces and drive",
        paragraphs=(
            "Flap force, design force and design torque are given. The checks use them as given, "
            "with no further load factor.",
        ),
        calculations=to_calculations(
            (thrust, holding, drive.relief_force, drive.pitch_diameter, torque, drive.torque_force),
            (turns, counted, speed, drives.travel_time(counted.value, speed.value), stalled, stall),
        ),
        checks=(
            to_check(largest.at_most(loads.design_force)),
            to_check(needed.at_most(actuator.torque_setting), name="Torque needed of the actuator"),
            to_check(
                pressure.at_most(cylinder.relief_pressure),
                name="Pressure that the old cylinder needs for the flap force",
                note="The cylinder is being replaced.",
                decisive=False,
            ),
        ),
        tables=(
            Table(
                title="Given against computed",
                columns=("Quantity", "Given", "Computed", "Computed from", "Given over computed"),
                rows=tuple((*pair, pair[1] / pair[2]) for pair in pairs),
            ),
            _steps(drive),
        ),
    )
    values = {
        "flap.rack_force": holding.value,
        "cylinder.required_pressure": pressure.value,
        "cylinder.force_at_relief": drive.relief_force.value,
        "pinion.pitch_diameter": diameter,
        "pinion.torque_from_force": torque.value,
        "pinion.turns": turns.value,
        "pinion.turns_by_teeth": counted.value,
        "actuator.torque": needed.value,
        "actuator.stall_force": stall.value,
    }
    overload = (
        f"The actuator stalls at {kilonewtons(stall.value)}, above the design force of "
        f"{kilonewtons(loads.design_force)}. The FKM static checks cover that; those of pins, keys "
        "and bearings by hand do not."
    )
    return Chapter.of(section, values, warnings=(overload,) * (stall.value > loads.design_force))


def _steps(drive: Drive) -> Table:
    loads = drive.case.loads
    return Table(
        title="Load steps",
        columns=("Step", "Meaning", "Rack force (kN)", "Shaft torque (kN·m)"),
        rows=tuple(
            (name, _MEANING[name], force / 1e3, drive.torques[name] / 1e6)
            for name, force in drive.forces.items()
        ),
        note=(
            f"Fatigue: {drive.case.service.required_cycles:,.0f} cycles from zero to the step "
            f'"{loads.fatigue_step}". Replaceable pins: the step "{loads.service_step}". '
            "Static strength to FKM: all steps."
        ),
    )
