"""The weir drive's outputs follow from its inputs. Nothing here solves an FE model."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

from cases.errors import InputError
from cases.loader import load_case
from cases.structures.weir_drive import models
from cases.structures.weir_drive.analysis import hand_chapters
from cases.structures.weir_drive.drive import Drive
from cases.structures.weir_drive.findings import bearing_chapter
from cases.structures.weir_drive.load_split import compatible_shares, pin_flexibility, split_load


def drive(settings=None):
    return Drive(load_case("weir-drive", settings).case)


def values(settings=None):
    return {k: v for chapter in hand_chapters(drive(settings)) for k, v in chapter.values.items()}


def checks(settings=None):
    return {c.name: c for chapter in hand_chapters(drive(settings)) for c in chapter.checks}


@pytest.mark.parametrize(
    ("key", "value", "output", "ratio"),
    [
        ("flap.height", 4300, "flap.rack_force", 4),
        ("cylinder.relief_pressure", "65 bar", "eye_pin.site_bending_stress", 0.5),
        ("actuator.torque_setting", "400 N*m", "actuator.stall_force", 2),
        ("actuator.torque_setting", "400 N*m", "coupling_keyway.static_utilisation", 2),
        ("loads.design_force", "212.6 kN", "rack_pin.bending_stress", 0.5),
        ("loads.design_torque", "33881 N*m", "bearings.main_safety", 2),
        ("loads.service_step", "design", "rack.strip_bearing_utilisation", 425.2 / 248.107),
        ("deck.support_distance", 2370, "deck.reaction", 0.5),
        ("springs.stacks", 6, "springs.trip_force_per_mm", 2),
        ("shaft.diameter", 75, "shaft.shear_stress", 8),
        ("shaft.material.tensile_strength", 930, "shaft.fatigue_limit", 1.5),
        ("bearings.loaded_rollers", 1, "bearings.roller_safety", 0.5),
        ("pinion_key.length", 310, "pinion_key.double_utilisation", 0.5),
        ("eye_pin.diameter", 140, "eye_pin.bending_stress", 1 / 8),
    ],
)
def test_an_edited_input_moves_its_output(key, value, output, ratio):
    assert values({key: value})[output] == approx(ratio * values()[output], rel=1e-4)


def test_only_the_keys_that_are_built_decide():
    found = checks({"coupling_key.count": 1})
    decisive = [c for name, c in found.items() if name.startswith("Coupling") and c.decisive]
    assert max(check.utilisation for check in decisive) == approx(1.435, abs=0.001)


def test_replaceable_pin_rules_by_calculator():
    found = checks()
    strip = found["Rack pin, EN 1993-1-8: bearing on the strip in service"]
    assert strip.limit == approx(0.6 * 14 * 45 * 235)
    assert strip.value == approx(5 / 8 * 248_107, rel=0.015)
    contact = found["Eye pin, EN 1993-1-8: contact stress in the eye"]
    assert contact.value == approx(0.591 * math.sqrt(210e3 * 248_107 * 0.2 / (70**2 * 55)))


def test_a_thicker_strip_meets_the_rule_for_replaceable_pins():
    settings = {"rack.strip_thickness": 28, "pinion.width": 58}
    found = checks(settings)
    strip = found["Rack pin, EN 1993-1-8: bearing on the strip in service"]
    assert strip.limit == approx(0.6 * 28 * 45 * 235)
    assert strip.utilisation < 1
    assert values(settings)["rack_pin.moment"] == approx(212.6e3 * (58 + 8 + 14 + 28) / 8)
    assert models.pin_model(drive(settings)).part.segments == (14, 2, 58, 2, 28, 2, 58, 2, 14)


def test_keyway_by_calculator():
    at_40 = 1.15 * (0.56 * 3 * 0.62**0.38 + 0.1)
    size = [1 - 0.2 * math.log10(at_40) * math.log10(d / 7.5) / math.log10(20) for d in (40, 150)]
    sensitivity = 0.577 * (0.35 * 0.62 - 0.1)
    strength = 0.577 * 0.4 * 620 / (at_40 * size[0] / size[1]) / (1 + sensitivity)
    expected = 102.25 / 2 * 1.5 / (strength * (1e6 / 36_500) ** (1 / 8))
    assert values()["coupling_keyway.fatigue_utilisation"] == approx(expected, rel=0.002)


def test_load_split_on_rigid_and_on_soft_plates():
    force, rigid = np.array([1, 0.36]), np.zeros((2, 2))
    assert compatible_shares(force, 0.625, 2e-6, rigid, rigid) == approx([0.625, 0.625])
    soft = np.diag([2e-6, 6e-6])
    assert compatible_shares(force, 0.625, 2e-6, soft, rigid) == approx([0.625 / 2, 0.625 / 4])
    assert compatible_shares(force, 0.625, 2e-6, rigid, -1e6 * soft) == approx([1, 1], rel=1e-5)


def test_flexibility_of_the_pin():
    bending = 166**3 / (48 * 210e3 * math.pi * 45**4 / 64)
    shear = 166 / (4 * 0.886 * 210e3 / 2.6 * math.pi * 45**2 / 4)
    assert pin_flexibility(drive()).value == approx(bending + shear, rel=1e-3)


def test_given_shares_need_no_solve_and_add_up_to_the_tooth_force():
    own = drive({"rack.strip_pull_share": 0.5, "rack.strip_flank_share": 0.2})
    split = split_load(own, context=None)
    actions = models.rack_model(own, split.pull, split.flank).load[0].actions
    forces = np.array([action.bearing_force for action in actions]) / models.UNIT_FORCE
    flank = math.tan(math.radians(20))
    assert forces.sum(axis=0) == approx([1, -flank, 0])
    assert forces[0] == approx([0.5, -0.2 * flank, 0])


def test_the_sprocket_presses_on_the_pin_which_has_its_own_steel_and_clearance():
    case = models.rack_model_with_pin(drive({"rack_pin.clearance": 0.5}))
    [contact], [body], [load] = case.contact, case.body, case.load
    assert (contact.kind, contact.clearance, body.material.name) == ("sliding", 0.5, "1.4462")
    assert load.bearing_force == approx([1e5, -1e5 * math.tan(math.radians(20)), 0])
    assert [step.name for step in case.step] == ["unloaded", "design", "stall"]


def test_a_given_share_takes_the_place_of_contact_and_says_so():
    shares = {"rack.strip_pull_share": 0.5, "rack.strip_flank_share": 0.2}
    assert drive().case.pin_bears and not drive({"rack.strip_flank_share": 0.0}).case.pin_bears
    [warning] = split_load(drive(shares), context=None).chapter.warnings
    assert "Without effect" in warning and "rack_pin.contact" in warning


@pytest.mark.parametrize(("utilisation", "doubts"), [(0.75, 0), (0.85, 1)])
def test_where_the_pin_bears_must_pass_with_a_margin(utilisation, doubts):
    points = [
        SimpleNamespace(excluded=zone.name, utilisation=5 if "weld" in zone.name else utilisation)
        for zone in models.rack_model_with_pin(drive()).exclude
    ]
    assert len(bearing_chapter(SimpleNamespace(points=points)).doubts) == doubts


def test_changed_loads_change_only_the_steps():
    before = models.rack_model(drive(), 0.5, 0.5)
    edits = {"loads.design_force": "500 kN", "loads.fatigue_step": "flap"}
    after = models.rack_model(drive(edits), 0.5, 0.5)
    assert (after.part, after.load, after.support) == (before.part, before.load, before.support)
    assert [step.name for step in after.step if step.static_only] == ["stall", "design"]
    assert after.step[-1].factors == {"drive": 5.0}


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("cylinder.rod", 200, "cylinder: rod"),
        ("springs.loaded_height", 4, "springs: loaded_height"),
        ("shaft.shoulder_diameter", 100, "shaft: shoulder_diameter"),
        ("pinion.width", 70, "pinion.width"),
        ("pinion.teeth", 2, "pinion.teeth"),
        ("rack.profile", "HEB 181", "rack: profile"),
        ("rack.pin_offset", 80, "rack: pin_offset"),
        ("rack.pitch", 40, "rack: pin_diameter .* pitch"),
        ("rack.engaged_pin", 9, "rack: engaged_pin"),
        ("rack.plain_length", 100, "rack: plain_length"),
        ("rack.material.name", "S236", "rack.material"),
        ("rack.material.name", "EN-GJL-250", "rack.material"),
        ("weld.throat", 30, "weld.throat"),
        ("weld.toe_category", 77, "weld.toe_category"),
        ("coupling_key.shaft_depth", 80, "coupling_key.shaft_depth"),
        ("flap.gravity", 9.81, "flap.gravity"),
    ],
)
def test_impossible_input_names_its_key(key, value, words):
    with pytest.raises(InputError, match=words):
        hand_chapters(drive({key: value}))
