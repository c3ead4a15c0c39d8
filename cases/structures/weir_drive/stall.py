"""Whether the checks by hand, made for the design loads, would hold at the largest ones."""

from __future__ import annotations

from cases.results.records import Check
from cases.structures.weir_drive import pins, shaft
from cases.structures.weir_drive.drive import Drive, kilonewtons


def stall_doubts(drive: Drive) -> list[str]:
    """The drive can exert its stall force, and the shaft carries whatever the rack does."""
    case, loads = drive.case, drive.case.loads
    force = max(drive.stall_force.value, loads.design_force)
    torque = max(force * drive.pitch_diameter.value / 2, loads.design_torque)
    largest = loads.model_copy(update={"design_force": force, "design_torque": torque})
    stalled = Drive(case.model_copy(update={"loads": largest}))
    failing = [
        f'"{given.name}"'
        for given, raised in zip(_checks(drive), _checks(stalled), strict=True)
        if given.utilisation <= 1 < raised.utilisation
    ]
    if not failing:
        return []
    return [
        f"Rack and shaft can see {kilonewtons(force)} and {torque / 1e6:.1f} kN·m, which is above "
        f"the design loads and would fail {', '.join(failing)}. Lower actuator.torque_setting, or "
        "strengthen these parts."
    ]


def _checks(drive: Drive) -> list[Check]:
    chapters = shaft.shaft_chapter, shaft.keys_chapter, pins.rack_chapter, pins.eye_pin_chapter
    return [check for each in chapters for check in each(drive).checks if check.decisive]
