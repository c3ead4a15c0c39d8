import math
from pathlib import Path

import numpy as np
import pytest

import notchwise
from tests.cases.shafts import BENDING_MODULUS, SHAFT, fillet, shaft, steps


def test_the_examples_run_as_written():
    examples = Path(__file__).parents[1] / "examples"
    shoulder = notchwise.run(examples / "shoulder.toml")
    assert shoulder.verdict == "pass"
    assert shoulder.parts[0].points[0].status == "converged"
    point = notchwise.run(examples / "point.toml").parts[0].points[0]
    # With the published support number σ_AK is 124.22; the sheet's own gives 125.73.
    assert point.local.factor("endurance_amplitude").values[0] == pytest.approx(125.73, rel=1e-3)


def test_steps_are_sums_of_loads():
    at = {"name": "fillet", "at": [60, 25, 0]}
    case = shaft(
        step=steps({"bending": 1}, {"torque": 1}, {"bending": 2, "torque": -3}), point=[at]
    )
    bending, torque, both = (np.array(step.stress) for step in fillet(case).steps)
    assert bending == pytest.approx([-100, 0, 0, 0, 0, 0], abs=0.5)
    assert torque == pytest.approx([0, 0, 0, 0, 0, 100], abs=0.5)
    assert both == pytest.approx(2 * bending - 3 * torque, abs=1e-9)


def test_units_do_not_change_the_result():
    plain = fillet(SHAFT)
    settings = {
        "part.diameter": "0.05 m",
        "load.bending.moment": [0, 0, f"{100 * BENDING_MODULUS / 1e6} kNm"],
        "material.roughness": "0.0063 mm",
    }
    assert fillet(SHAFT, **settings).utilisation == pytest.approx(plain.utilisation, rel=1e-9)


def test_reversed_torsion_has_its_full_amplitude():
    point = fillet(shaft(step=steps({"torque": 1}, {"torque": -1})))
    amplitudes = sorted(point.local.factor("stress_amplitude").values)
    assert amplitudes == pytest.approx([-139.3, 0, 139.3], rel=0.005, abs=0.1)


def test_a_rotating_moment_is_a_reversed_one():
    loads = [
        {"name": "y", "on": "end", "moment": [0, 100 * BENDING_MODULUS, 0]},
        {"name": "z", "on": "end", "moment": [0, 0, 100 * BENDING_MODULUS]},
    ]
    angles = np.linspace(0, 2 * math.pi, 72, endpoint=False)
    turning = steps(*({"y": math.cos(a), "z": math.sin(a)} for a in angles))
    rotating = fillet(shaft(load=loads, step=turning)).fatigue_utilisation
    assert 0.995 < rotating / fillet(SHAFT).fatigue_utilisation < 1.2


def test_the_hot_spot_is_found_without_a_point():
    part = notchwise.run(shaft(point=None)).parts[0]
    assert part.governing.face == "fillet"
    assert part.governing.utilisation == pytest.approx(fillet(SHAFT).utilisation, rel=1e-6)
    utilisations = [point.utilisation for point in part.points]
    assert utilisations == pytest.approx(sorted(utilisations, reverse=True), abs=1e-9)


def test_a_point_inside_and_one_outside():
    inside = fillet(shaft(point=[{"name": "fillet", "at": [75, 12.5, 0]}]))
    assert inside.steps[0].stress[0] == pytest.approx(-50, rel=0.01)
    with pytest.raises(notchwise.InputError, match=r"5 mm outside.*\[75, 25, 0\]"):
        fillet(shaft(point=[{"name": "fillet", "at": [75, 30, 0]}]))


def test_a_self_balanced_part_needs_no_support():
    moment = 100 * BENDING_MODULUS
    counter = [{"on": "root", "moment": [0, 0, -moment]}]
    load = {"name": "bending", "on": "end", "moment": [0, 0, moment], "also": counter}
    free = fillet(shaft(support=None, load=[load]))
    assert free.steps[0].mises == pytest.approx(fillet(SHAFT).steps[0].mises, rel=1e-3)


def test_a_rougher_face_is_weaker_and_others_are_not():
    journal = {"name": "journal", "at": [75, 25, 0]}
    case = shaft(point=[*SHAFT["point"], journal])
    smooth = notchwise.run(case).parts[0]
    rough = notchwise.run(case | {"finish": [{"on": "fillet", "roughness": 100}]}).parts[0]
    assert rough.point("fillet").utilisation > 1.05 * smooth.point("fillet").utilisation
    assert rough.point("journal").utilisation == pytest.approx(smooth.point("journal").utilisation)


def test_an_override_is_used_and_marked():
    point = fillet(shaft(override={"support_number": 1.0}))
    factor = point.local.factor("support_number")
    assert factor.overridden and set(factor.values) == {1.0}
    assert point.fatigue_utilisation > fillet(SHAFT).fatigue_utilisation


def test_the_stressed_surface_comes_from_the_field():
    point = fillet(SHAFT, **{"fatigue.support_method": "material-mechanical"})
    whole_fillet = 2 * math.pi * 27 * 5 * math.pi / 2
    assert 0.01 * whole_fillet < point.local.factor("stressed_surface").values[0] < whole_fillet / 4


def test_own_materials_from_a_library(tmp_path):
    library = tmp_path / "ours.toml"
    library.write_text(
        '[[material]]\nname = "Works 7"\ngroup = "steel"\n'
        'tensile_strength = 600\nyield_strength = "400 N/mm²"\n',
        encoding="utf-8",
    )
    point = fillet(shaft(material={"name": "works 7", "library": str(library)}))
    assert point.local.factor("yield_strength").values == (400,)
