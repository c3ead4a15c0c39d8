"""Two promises of the whole library: printed working is true, and impossible input is named."""

import inspect
import math

import pytest
from pytest import approx

from handcalc import (
    concentration,
    drives,
    hydraulics,
    keys,
    lame,
    notches,
    pin_joints,
    pins,
    rivets,
    sections,
    shells,
    statics,
    stresses,
)
from handcalc.check import Calculation, evaluate
from handcalc.errors import InputError

BAR = sections.rectangle(30.5, 81.2)
STEEL = {"pin_yield": 460.0, "pin_tensile": 620.0, "plate_yield": 235.0}
KEY = {"diameter": 150.0, "length": 195.0, "shaft_depth": 12.0, "hub_depth": 8.4}
SEAM = {"pitch": 81.0, "rivet_diameter": 22.0, "thickness": 17.5}
CALLS = [
    (concentration.tipton_shoulder, (50.0, 75.0, 2.5, "bending"), {}),
    (concentration.howland_strip, (100.0, 23.0), {}),
    (concentration.pin_loaded_lug, (100.0, 41.0), {}),
    (concentration.kirsch_hoop_stress, (-80.0, 5.0, 7.0, -20.0), {}),
    (drives.motor_torque, (5500.0, 480.0), {}),
    (drives.gear_ratio, ([(15, 68), (15, 72), (20, 21)],), {}),
    (drives.output_speed, (480.0, 21.76), {}),
    (drives.output_torque, (1.1e5, 21.76, 0.9), {}),
    (drives.input_torque, (1.1e7, 21.76, 0.9), {}),
    (drives.gear_pitch_diameter, (4.0, 15), {}),
    (drives.sprocket_pitch_diameter, (88.9, 11), {}),
    (drives.rack_force, (2e6, 60.0), {}),
    (drives.pinion_torque, (7e4, 60.0), {}),
    (drives.separating_force, (7e4, 20.0, 2), {}),
    (drives.pinion_turns, (2000.0, 60.0), {}),
    (drives.sprocket_turns, (3640.0, 88.9, 11), {}),
    (drives.travel_time, (10.6, 22.0), {}),
    (drives.bearing_safety, (7e5, 4e5, 2, 1.5), {}),
    (hydraulics.pressure_at_depth, (2150.0,), {}),
    (hydraulics.wall_load, (BAR, 300.0), {"inclination": 60.0}),
    (hydraulics.cylinder_force, (13.0, 180.0, 90.0), {}),
    (hydraulics.cylinder_pressure, (3e5, 180.0, 90.0), {}),
    (keys.check_key, (6e7,), KEY | {"shaft_yield": 460.0, "key_yield": 370.0, "hub_yield": 265.0}),
    (lame.lame_cylinder, (100.0, 10.0, 20.0, 13.0), {}),
    (lame.lame_sphere, (100.0, 10.0, 20.0, 13.0), {}),
    (notches.shoulder, (42.0, 50.0, 5.0), {}),
    (notches.groove, (42.0, 50.0, 2.0), {}),
    (notches.cross_hole, (42.0, 6.0), {}),
    (notches.keyway, (60.0, 700.0, 2), {}),
    (notches.flat_notch, (42.0, 50.0, 2.0, 8.0), {}),
    (notches.flat_shoulder, (42.0, 50.0, 2.0, 8.0), {}),
    (notches.flat_hole, (42.0, 9.0, 8.0), {}),
    (
        pin_joints.check_pin,
        (pin_joints.PinJoint(45, 65, 14, 2, spans=3), 4e5),
        STEEL | {"service_force": 2e5, "hole_diameter": 45.3},
    ),
    (
        pin_joints.check_eye,
        (2.5e5,),
        {"thickness": 30.0, "hole_diameter": 53.0, "plate_yield": 355.0}
        | {"end_distance": 50.0, "side_distance": 25.0},
    ),
    (
        pins.size_pin,
        (37e3,),
        {"shear_strength": 600.0, "safety": 10.0, "allowed_pressure": 44.0, "bearing_length": 60.0},
    ),
    (rivets.pitch_force, (1.2, 900.0, 67.0, "girth"), {}),
    (
        rivets.check_seam,
        (4e4, [rivets.RivetRow(1), rivets.RivetRow(2, 2)]),
        SEAM | {"allowed_rivet_stress": 68.0, "allowed_plate_stress": 88.0},
    ),
    (rivets.lap_seam_pitch, (20.0, 2), {}),
    (rivets.girth_layout, (900.0, 11.0, 67.0), {}),
    (rivets.flange_force, (1.2, 177.5), {}),
    (rivets.rivet_tension, (3e4, 10, 20.0), {}),
    (shells.shell_stress, (1.2, 900.0, 11.0, 1.0), {}),
    (shells.shell_thickness, (1.2, 900.0, 78.0, 0.69, 1.0), {}),
    (shells.opening_stress, (1.0, 2200.0, 17.5), {"length": 2006.0, "cut_length": 413.0}),
    (shells.head_stress, (1.2, 1100.0, 12.0), {}),
    (shells.head_thickness, (1.2, 1100.0, 64.0), {}),
    (shells.head_reference_stress, (1.2, 900.0, 1100.0, 90.0, 12.0), {}),
    (shells.check_head_buckling, (1.2, 1100.0, 12.0), {}),
    (shells.flue_thickness, (1.0, 850.0, 3.0), {}),
    (statics.balancing_force, ([(43e3, 545), (35e3, -380)], 1185.0), {}),
    (statics.tipping_safety, ([(43e3, 545)], [(35e3, 380), (2e3, 435)], 1.5), {}),
    (statics.strut_force, (2e5, 50.0), {}),
    (stresses.axial_stress, (-4e5, 6525.0), {}),
    (stresses.bending_stress, (5e7, 3.2e5), {}),
    (stresses.normal_stress, (4e5, -5e7, 6525.0, 3.2e5), {}),
    (stresses.shear_stress, (4e4, BAR), {}),
    (stresses.torsion_stress, (5e7, 6.6e5), {}),
    (stresses.equivalent_stress, (-120.0, 40.0), {}),
    (stresses.allowed_stress, (330.0, 2.0), {}),
    (stresses.required_modulus, (-5e7, 165.0), {}),
    (stresses.shear_fatigue_limit, (620.0,), {}),
]
each_call = pytest.mark.parametrize(
    ("function", "args", "kwargs"), CALLS, ids=[call[0].__name__ for call in CALLS]
)
SIGNED = {"force", "moment", "torque", "stress", "angle", "normal", "shear", "pressure"}


@each_call
def test_a_calculator_gives_the_printed_value(function, args, kwargs):
    result = function(*args, **kwargs)
    lines = [result] if isinstance(result, Calculation) else list(result.calculations)
    lines += [line.limit_calculation for line in lines if getattr(line, "limit_calculation", None)]
    assert lines
    for line in lines:
        assert evaluate(line.substituted) == approx(line.value, rel=1e-4), line
        # Whatever is unconfirmed says whether it is recalled or ours.
        assert line.confirmed != ("recalled" in line.source or "own estimate" in line.source), line


@each_call
def test_an_impossible_number_is_refused_by_name(function, args, kwargs):
    arguments = inspect.signature(function).bind(*args, **kwargs).arguments
    for name, value in arguments.items():
        if not isinstance(value, int | float):
            continue
        for bad in (math.nan, math.inf) if name in SIGNED else (math.nan, math.inf, -value):
            with pytest.raises(InputError) as caught:
                function(**arguments | {name: bad})
            assert caught.value.argument == name
