"""Boiler, steam dome, air vessel and tank wall, by hand."""

from __future__ import annotations

import math
from dataclasses import replace

from cases.context import blaming
from cases.errors import InputError
from cases.part.materials import TONNES_PER_MM3
from cases.results.chapter import Chapter
from cases.structures.riveted_vessel.schema import AirVessel, Boiler, Shell, SizedShell, Tank
from cases.structures.riveted_vessel.seams import CheckedSeam, check_seam, nominal_pitch
from cases.structures.riveted_vessel.sheet import Sheet, in_old_units
from handcalc import hydraulics, rivets, shells, stresses
from handcalc.check import Calculation, Given, calculate, derive
from handcalc.sections import rectangle
from handcalc.shells import KGF_PER_CM2


def check_boiler(boiler: Boiler, strength: float) -> tuple[Chapter, CheckedSeam]:
    """Also its girth seam, which the FE model takes up."""
    sheet, pressure, head = Sheet("boiler", "Boiler"), boiler.pressure, boiler.head
    allowed = _allowed_stress(sheet, boiler, strength)

    seam = boiler.longitudinal_seam
    pitch = nominal_pitch(sheet, seam, "longitudinal")
    long = check_seam(sheet, boiler, seam, "longitudinal", pitch, allowed)
    sheet.keep("pitch_force", long.force)
    sheet.keep("rivet_stress", long.rivet)
    for key, row in zip(("outer_row_stress", "second_row_stress"), long.rows, strict=False):
        sheet.keep(key, row)
    sheet.keep("inner_row_stress", long.rows[-1])

    if boiler.manhole:
        opening = shells.opening_stress(
            pressure,
            boiler.bore,
            boiler.wall_thickness,
            length=boiler.manhole.course_length,
            cut_length=boiler.manhole_cut,
            allowance=boiler.allowance,
        )
        sheet.add(opening.at_most(allowed), "manhole_stress")

    pitch = nominal_pitch(sheet, boiler.girth_seam, "girth")
    girth = check_seam(sheet, boiler, boiler.girth_seam, "girth", pitch, allowed)
    sheet.keep("girth_rivet_stress", girth.rivet)
    sheet.keep("girth_plate_stress", girth.plate)

    crown = shells.head_stress(pressure, head.crown_radius, head.thickness)
    sheet.add(crown.at_most(head.allowed_stress), "head_stress")
    if flue := boiler.flue:
        needed = shells.flue_thickness(pressure, flue.bore, flue.allowance)
        sheet.keep("flue_thickness", needed)
        if flue.grate_allowance:
            sheet.add(needed, at="without a grate")
            allowance = flue.allowance + flue.grate_allowance
            needed = shells.flue_thickness(pressure, flue.bore, allowance)
        sheet.add(needed.at_most(flue.wall_thickness))
    return sheet.chapter(_introduction(boiler)), girth


def check_dome(dome: SizedShell, strength: float) -> Chapter:
    sheet, seam = Sheet("dome", "Steam dome"), dome.longitudinal_seam
    allowed = _size_shell(sheet, dome, strength)
    pitch = nominal_pitch(sheet, seam, "longitudinal")
    long = check_seam(sheet, dome, seam, "longitudinal", pitch, allowed)
    sheet.keep("rivet_stress", long.rivet)
    sheet.keep("plate_stress", long.plate)
    return sheet.chapter(_introduction(dome))


def check_air_vessel(vessel: AirVessel, strength: float) -> Chapter:
    sheet, pressure, head = Sheet("air_vessel", "Air vessel"), vessel.pressure, vessel.head
    if vessel.volume:
        inputs: dict[str, Given] = {"V": (vessel.volume, "mm³"), "D": (vessel.bore, "mm")}
        length = derive("Length for the volume", "L = 4 · V / (π · D²)", "mm", inputs)
        sheet.add(length, "required_length")
    allowed = _size_shell(sheet, vessel, strength)

    thickness = shells.head_thickness(pressure, head.crown_radius, head.allowed_stress)
    sheet.add(thickness.at_most(head.thickness), "head_thickness")
    with blaming("air_vessel.head"):
        buckling = shells.check_head_buckling(pressure, head.crown_radius, head.thickness)
    sheet.add(buckling, "head_buckling_stress")

    pitch = sheet.add(_fitted_pitch(sheet, vessel))
    long = check_seam(sheet, vessel, vessel.longitudinal_seam, "longitudinal", pitch, allowed)
    sheet.keep("seam_rivet_stress", long.rivet)
    sheet.keep("seam_plate_stress", long.plate)

    pitch = nominal_pitch(sheet, vessel.girth_seam, "girth")
    with blaming("air_vessel.girth_seam"):
        layout = rivets.girth_layout(vessel.bore, vessel.wall_thickness, pitch)
    sheet.add(layout.rivets, "girth_rivets")
    tight = calculate(
        "Widest tight pitch",
        "e_max = 8 · t",
        "mm",
        {"t": (vessel.wall_thickness, "mm")},
        confirmed=True,
    )
    pitch = sheet.add(layout.pitch.at_most(tight))
    girth = check_seam(sheet, vessel, vessel.girth_seam, "girth", pitch, allowed)
    sheet.keep("girth_rivet_stress", girth.rivet)
    sheet.keep("girth_plate_stress", girth.plate)

    if flange := vessel.flange:
        force = sheet.add(rivets.flange_force(pressure, flange.gasket_diameter), "flange_force")
        tension = rivets.rivet_tension(force, flange.rivets, flange.rivet_diameter)
        sheet.add(tension.at_most(flange.allowed_rivet_tension), "flange_rivet_stress", at="flange")
    return sheet.chapter(_introduction(vessel))


def tank_load(tank: Tank) -> Chapter:
    sheet, fluid = Sheet("tank", "Open tank"), hydraulics.Fluid(tank.density * TONNES_PER_MM3)
    depth = tank.top_depth + tank.height * math.sin(math.radians(tank.inclination))
    wall = rectangle(tank.width, tank.height)
    load = hydraulics.wall_load(wall, tank.top_depth, inclination=tank.inclination, fluid=fluid)
    sheet.add(hydraulics.pressure_at_depth(depth, fluid), "pressure", at="lower edge")
    sheet.add(load.force, "force")
    sheet.add(load.depth_of_action, "depth_of_action")
    return sheet.chapter("This is the load on the wall. The wall's strength is not checked.")


def _introduction(shell: Shell) -> str:
    return (
        f"The working pressure is {shell.pressure:.4g} MPa, or {shell.pressure / KGF_PER_CM2:.4g} "
        f"at. Stresses in the shell deduct {shell.allowance:g} mm from its {shell.wall_thickness:g}"
        f" mm. The rivets hold by friction; the longitudinal seam's may take "
        f"{in_old_units(shell.longitudinal_seam.allowed_rivet_stress, 'MPa')} per shear plane."
    )


def _allowed_stress(sheet: Sheet, shell: Shell, strength: float) -> float:
    allowed = stresses.allowed_stress(strength, shell.safety_factor)
    return sheet.add(replace(allowed, name="Allowed plate stress", symbol="k"))


def _size_shell(sheet: Sheet, shell: SizedShell, strength: float) -> float:
    """Checks the thickness, and returns the allowed stress."""
    allowed = _allowed_stress(sheet, shell, strength)
    needed = shells.shell_thickness(
        shell.pressure, shell.bore, allowed, shell.seam_efficiency, shell.allowance
    )
    sheet.add(needed.at_most(shell.wall_thickness), "required_thickness")
    return allowed


def _fitted_pitch(sheet: Sheet, vessel: AirVessel) -> Calculation:
    pitch = nominal_pitch(sheet, vessel.longitudinal_seam, "longitudinal")
    first, last = vessel.end_distances
    if vessel.length - first - last < pitch:
        raise InputError(
            f"air_vessel.length ({vessel.length:g} mm) less its end_distances leaves no room for "
            f"one pitch of {pitch:g} mm; check their units"
        )
    lengths = {"L": vessel.length, "a_1": first, "a_2": last, "e_0": pitch}
    return derive(
        "Pitch of the longitudinal seam, in equal parts",
        "e = (L − a_1 − a_2) / floor((L − a_1 − a_2) / e_0)",
        "mm",
        {symbol: (value, "mm") for symbol, value in lengths.items()},
    )
