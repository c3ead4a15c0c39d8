"""VDI 2230, against its tables and a worked example of Hochschule Anhalt (S. Voigt)."""

from dataclasses import replace

import numpy as np
import pytest

from handcalc import bolts
from handcalc.bolts import Clamped, tighten
from handcalc.errors import InputError
from handcalc.threads import metric_bolt

PISTON = replace(metric_bolt("M12", "10.9"), head_diameter=21.11), Clamped(42, 13.5, 80)


@pytest.mark.parametrize(
    ("size", "area"), [("M3", 5.03), ("M8", 36.6), ("M16", 157), ("m 16 x 1,5", 167), ("M36", 817)]
)
def test_stress_areas_are_those_of_iso_898(size, area):
    assert metric_bolt(size, "8.8").stress_area == pytest.approx(area, rel=3e-3)


@pytest.mark.parametrize(
    ("size", "grade", "hole", "preload", "torque"),
    [
        ("M12", "8.8", 13.5, 43.1, 84),
        ("M12", "10.9", 13.5, 63.3, 123),
        ("M20", "8.8", 22, 130, 415),
    ],
)
def test_preload_and_torque_are_those_of_table_a1(size, grade, hole, preload, torque):
    joint = tighten(metric_bolt(size, grade), Clamped(40, hole, 80))
    assert joint.greatest.value / 1e3 == pytest.approx(preload, rel=5e-3)
    assert joint.torque.value / 1e3 == pytest.approx(torque, rel=1e-2)


def test_the_worked_example():
    joint = tighten(*PISTON, preload=61_000, thread_friction=0.1)
    assert joint.cone_slope.value == pytest.approx(0.566, abs=1e-3)
    assert joint.cone_diameter.value == pytest.approx(44.9, abs=0.05)
    assert joint.plate_compliance.value == pytest.approx(0.3546e-6, rel=5e-3)
    assert bolts.check_service(PISTON[0], joint, 61_800).value == pytest.approx(766, rel=5e-3)
    endurance = bolts.check_fatigue(PISTON[0], 410, 0, 1e7).limit * bolts.FATIGUE_SAFETY
    assert endurance == pytest.approx(48.9, abs=0.05)


def test_a_narrow_plate_is_a_sleeve_and_the_cone_joins_it_smoothly():
    bolt = replace(metric_bolt("M12", "8.8"), head_diameter=24)
    for width in (24, 24.001):
        found = tighten(bolt, Clamped(40, 13, width)).plate_compliance.value
        assert found == pytest.approx(40 / (210e3 * 319.66), rel=1e-3)


@pytest.mark.parametrize(
    ("family", "strength", "table"),
    [("steel", 340, 490), ("steel", 490, 760), ("steel", 700, 770), ("stainless", 530, 630),
     ("cast-iron", 400, 600), ("aluminium", 540, 540)],
)  # fmt: skip
def test_the_limiting_pressure_lies_just_below_table_a9(family, strength, table):
    assert 0.88 * table < bolts.limiting_pressure(family, strength).value <= table * (1 + 1e-12)


@pytest.mark.parametrize("seed", range(10))
def test_any_joint_uses_nine_tenths_of_its_yield_and_keeps_less_than_it_was_given(seed):
    random = np.random.default_rng(seed)
    bolt = metric_bolt(random.choice(["M8", "M16", "M30"]), random.choice(["8.8", "12.9"]))
    grip, width = bolt.diameter * random.uniform([1, 1.3], [8, 6])
    clamped = Clamped(grip, 1.1 * bolt.diameter, width, tapped=bool(seed % 2))
    joint = tighten(bolt, clamped, thread_friction=random.uniform(0.05, 0.3))
    assert bolts.check_assembly(bolt, joint).utilisation == pytest.approx(0.9)
    assert 0 < joint.least.value < joint.greatest.value / 1.7
    assert 0 < joint.load_share.value < 0.7
    assert bolts.bolt_force(joint, 1e3, 1e5).value == 1e5


def test_slip_needs_more_clamp_force_if_the_shear_reverses():
    found = [bolts.check_slip(3e4, 1e3, 5e4, 50, 0.1, flag).utilisation for flag in (False, True)]
    assert found == pytest.approx([0.8, 1.2])


@pytest.mark.parametrize(
    ("size", "grade", "cause"),
    [("M17", "8.8", "M16, M18"), ("M16x60", "8.8", "leave the length out"), ("M8", "9", "10.9")],
)
def test_unknown_bolts_are_refused(size, grade, cause):
    with pytest.raises(InputError, match=cause):
        metric_bolt(size, grade)
