"""The rack and both pins by hand: against allowed stresses, and to EN 1993-1-8."""

from __future__ import annotations

from collections.abc import Mapping

from cases.part.materials import describe_material
from cases.results.chapter import Chapter
from cases.results.records import Check, Section
from cases.results.remarks import without_effect
from cases.results.working import to_calculation, to_check
from cases.structures.weir_drive.drive import Drive, kilonewtons, percent
from handcalc import stresses
from handcalc.pin_joints import PinChecks, PinJoint, check_pin

_NOT_STRENGTHS = (
    "elongation", "austenitic", "fine_grained", "youngs_modulus", "poisson_ratio", "density",
    "roughness",
)  # fmt: skip


def rack_pin_checks(drive: Drive) -> PinChecks:
    case, pin = drive.case, drive.steel("rack_pin")
    return check_pin(
        drive.rack_pin,
        case.loads.design_force,
        pin_yield=pin.yielding,
        pin_tensile=pin.tensile,
        plate_yield=drive.steel("rack").yielding,
        middle_yield=case.pinion_key.hub_yield_strength,
        middle_has_hole=False,
        service_force=drive.forces[case.loads.service_step],
        hole_diameter=case.rack.pin_diameter + case.rack_pin.clearance,
    )


def strip_share_on_rigid_plates(drive: Drive) -> float:
    return drive.rack_pin.continuous_beam(1.0).reactions[1].force


def rack_chapter(drive: Drive) -> Chapter:
    case, force, result = drive.case, drive.case.loads.design_force, rack_pin_checks(drive)
    tension = stresses.axial_stress(force, case.rack.section.area)
    bending = drive.rack_pin.bending_stress(force)
    plates = {"middle plate": "sprocket", "outer plate": "flange", "inner plate": "strip"}
    by_standard = _named("Rack pin", result, plates)
    strip = next(c for c in by_standard if c.name.endswith("bearing on the strip in service"))
    share = strip_share_on_rigid_plates(drive)
    section = Section(
        title="Rack and rack pin",
        paragraphs=(
            f"The pin has two spans with gaps of {case.rim_gap:g} mm. {_forces(drive)}",
            "At the ultimate limit each span takes half the force, and so does the strip. In "
            f"service the pin is an elastic beam, which on rigid plates puts {percent(share)} on "
            f"the strip. The strip's bearing utilisation is then {strip.utilisation:.2f}; with "
            f"separate spans it would be {strip.utilisation * 0.5 / max(share, 0.5):.2f}.",
        ),
        calculations=(to_calculation(result.moment),),
        checks=(
            to_check(
                tension.at_most(drive.steel("rack").yielding),
                name="Rack: tension over the bare profile",
                note="This leaves out the holes and the eccentric pull.",
            ),
            to_check(
                bending.at_most(drive.steel("rack_pin").yielding), name="Rack pin: bending stress"
            ),
            *by_standard,
        ),
    )
    values = {
        "rack.tension_stress": tension.value,
        "rack.strip_bearing_utilisation": strip.utilisation,
        "rack_pin.moment": result.moment.value,
        "rack_pin.bending_stress": bending.value,
    }
    return Chapter.of(section, values)


def eye_pin_chapter(drive: Drive) -> Chapter:
    loads, eye, pin = drive.case.loads, drive.case.eye_pin, drive.steel("eye_pin")
    joint = PinJoint(eye.diameter, eye.eye_width, eye.cheek_thickness, eye.gap)
    result = check_pin(
        joint,
        loads.design_force,
        pin_yield=pin.yielding,
        pin_tensile=pin.tensile,
        plate_yield=eye.plate_yield_strength,
        service_force=drive.forces[loads.service_step],
        hole_diameter=eye.diameter + eye.clearance,
    )
    design, site = (
        joint.bending_stress(drive.forces[step]).at_most(eye.allowed_stress)
        for step in ("design", "relief")
    )
    section = Section(
        title="Eye pin",
        paragraphs=(
            f"The pin is of {describe_material(pin.material)}. Bearing takes the lower yield "
            f"strength of pin and plates, {pin.yielding:g} and {eye.plate_yield_strength:g} MPa.",
            _forces(drive),
        ),
        calculations=(to_calculation(result.moment),),
        checks=(
            to_check(design, name="Eye pin: bending stress"),
            to_check(site, name="Eye pin: bending stress at the old cylinder's relief force"),
            *_named("Eye pin", result, {"middle plate": "eye", "outer plate": "cheek"}),
        ),
    )
    values = {"eye_pin.bending_stress": design.value, "eye_pin.site_bending_stress": site.value}
    unused = without_effect(
        eye.material.written(_NOT_STRENGTHS, "eye_pin.material."),
        "the eye pin is checked statically, by its strengths and the E of steel",
        "Leave them out.",
    )
    return Chapter.of(section, values, warnings=unused)


def _forces(drive: Drive) -> str:
    loads = drive.case.loads
    return (
        f"EN 1993-1-8 is applied with {kilonewtons(loads.design_force)} at the ultimate limit, and "
        f"with {kilonewtons(drive.forces[loads.service_step])} in service, where its rules for "
        "replaceable pins hold."
    )


def _named(pin: str, result: PinChecks, plates: Mapping[str, str]) -> list[Check]:
    """With the plates called what they are."""
    checks = []
    for check in result.checks:
        name = check.name.lower().replace(" of the pin", "")
        for general, own in plates.items():
            name = name.replace(general, own)
        checks.append(to_check(check, name=f"{pin}, EN 1993-1-8: {name}"))
    return checks
