"""Weir drive: Molenmaker Techniek, Ontwerpnota Stuwklepaandrijving Stuw Junne (2024)."""

import math

import pytest
from pytest import approx

from cases.loader import load_case
from cases.run import run_case
from cases.structures.weir_drive.models import UNIT_TORQUE
from tests.manual import Page, factor, highest

pytestmark = pytest.mark.slow

# The note's figures; for the flap force and the torque, those that its own formulas give.
KEYED = {
    "flap.rack_force": 320_374,
    "cylinder.required_pressure": 18.05,
    "cylinder.force_at_relief": 248_107,
    "pinion.pitch_diameter": 315.55,
    "pinion.torque_from_force": 67_085_000,
    "pinion.turns": 3.672,
    "actuator.torque": 186_670,
    "actuator.stall_force": 460_150,
    "deck.reaction": 8553,
    "deck.lift_off_force": 23_299,
    "springs.balance_force": 9750,
    "springs.balance_length": 28.58,
    "springs.trip_length": 26.80,
    "springs.trip_force_per_mm": 1126,
    "shaft.shear_stress": 102.3,
    "shaft.fatigue_limit": 161.1,
    "bearings.housing_safety": 4.66,
    "bearings.main_safety": 3.31,
    "bearings.guide_force": 78_160,
    "bearings.guide_safety": 7.48,
    "bearings.roller_safety": 1.535,
    "coupling_key.single_utilisation": 1.435,
    "coupling_key.double_utilisation": 0.947,
    "pinion_key.single_utilisation": 1.202,
    "pinion_key.double_utilisation": 0.793,
    "rack.tension_stress": 65.1,
    "rack_pin.moment": 2_684_075,
    "rack_pin.bending_stress": 300.0,
    "eye_pin.bending_stress": 355.1,
    "eye_pin.site_bending_stress": 207.2,
}


@pytest.fixture(scope="module")
def summary():
    return run_case(load_case("weir-drive")).summary


def comparisons(summary, part, link):
    return [each for each in summary.comparisons if (each.part, each.link) == (part, link)]


def test_every_keyed_value(summary):
    assert {key: summary.values[key] for key in KEYED} == approx(KEYED, rel=0.005)


def test_each_flank_of_the_keys_as_printed(summary):
    flanks = [check.utilisation for check in summary.checks if "two keys" in check.name]
    assert flanks == approx([0.44, 0.94, 0.95, 0.37, 0.79, 0.66], abs=0.005)


def test_eye_pin_and_strip_fail_and_what_is_not_built_does_not_count(summary):
    assert summary.verdict == "fail"
    reasons = " ".join(summary.reasons)
    assert "Eye pin: bending stress has a utilisation of 1.78" in reasons
    assert "relief force has a utilisation of 1.04" in reasons
    assert "bearing on the strip in service" in reasons
    assert not any(word in reasons for word in ("one key", "Tipping", "old cylinder needs"))


def test_section_forces_of_the_rack_match_statics(summary):
    found = comparisons(summary, "rack", "section force")
    assert len(found) == 3
    # A cut through the contact zone reads the shear force less closely.
    assert all(abs(c.deviation) < (0.015 if "Shear" in c.name else 0.001) for c in found)
    # The eye's cross force balances the pull's lever about the centroid of beam and strip.
    strip = 85.75 * 14
    lever = 50 - strip * 47.125 / (6525 + strip)
    eye = next(each for each in summary.part("rack").supports if each.name == "eye")
    assert eye.force[:2] == approx((-460_150, -460_150 * lever / 1588.9), rel=0.005)


def test_all_parts_run_their_steps_and_converge_beside_a_nominal_assessment(summary):
    for name, point in (("rack", "hole"), ("rack pin", "span"), ("shaft", "fillet")):
        part = summary.part(name)
        lower = ["relief", "flap"] * (name != "rack")
        assert [s.name for s in part.steps] == ["unloaded", *lower, "design", "stall"]
        assert part.required_cycles == 36_500
        assert part.point(point).status == "converged"
        nominal = next(each.nominal for each in part.points if each.nominal)
        assert nominal.static_utilisation > 0 and nominal.fatigue_utilisation > 0
    assert [part.verdict for part in summary.parts] == ["fail", "pass", "pass"]
    rack, pin, shaft = (part.governing for part in summary.parts)
    assert rack.status == shaft.status == "converged"
    assert pin.utilisation * (1 + 2 * pin.mesh_error) < 1


def test_the_hole_lies_between_an_open_hole_and_a_free_lug(summary):
    values = summary.values
    nominal = 425.2e3 / 5836 + 425.2e3 * 56.5 * 79 / 11.74e6
    assert 2.12 * nominal < values["rack.fe_hoop_stress"] < values["rack.lug_stress"]
    assert any(each.name == "Peak stress against F/A" for each in summary.comparisons)


def test_the_soft_web_relieves_the_strip(summary):
    assert 0.5 < summary.values["rack.strip_pull_share"] < 0.625
    assert 0 < summary.values["rack.strip_flank_share"] < 0.25


def test_the_holes_hold_the_whole_tooth_force(summary):
    [contact] = summary.part("rack").contacts
    design = next(step for step in contact.steps if step.name == "design")
    assert design.force == approx(425.2e3 / math.cos(math.radians(20)), rel=0.002)
    assert 0.2 < design.closed_share < 0.5


def test_pin_against_figure_3_11(summary):
    assert summary.values["rack_pin.fe_bending_stress"] == approx(300.0, rel=0.03)


def test_shoulder_against_the_formula_of_din_743(summary):
    r, t, d = 5, 15, 150
    kt = 1 + (3.4 * r / t + 38 * r / d * (1 + 2 * r / d) ** 2 + (r / t) ** 2 * d / 180) ** -0.5
    assert summary.values["shaft.fe_stress_concentration"] == approx(kt, rel=0.05)


def test_the_shaft_collapses_at_its_plastic_torque(summary):
    shaft = summary.part("shaft")
    plastic = factor(shaft.governing.local, "yield_strength") / 3**0.5 * math.pi * 150**3 / 12
    stall = max(step.factors[0] for step in shaft.steps) * UNIT_TORQUE
    assert 0.95 < shaft.limit_load_factor * stall / plastic < 1.01


def test_weld_is_checked_by_its_categories(summary):
    [weld] = summary.part("rack").welds
    assert (weld.rules, weld.fat, weld.throat) == ("EN 1993-1-9", 80, 6)
    # The strip's pull over both throats, spread at 45° from the hole, is an upper estimate.
    spread = summary.values["rack.strip_pull_share"] * 460e3 / (2 * 6 * (45 + 2 * 45.75))
    assert spread / 3 < weld.throat_stress / 3**0.5 < spread


def test_remaining_life_and_departures(summary):
    assert summary.service_life.governing == "rack"
    assert len(summary.service_life.components) == 6
    assert summary.values["pinion.turns_by_teeth"] == approx(3640 / (11 * 88.9))
    assert any("3.722" in text for text in summary.departures)


def test_the_hand_checks_on_the_page_of_the_manual(summary):
    says, values = Page("docs/cases/weir-drive.md").says, summary.values
    checks = {each.name: each.utilisation for each in summary.checks}
    says(f"The verdict is {summary.verdict}.")
    design, site = values["eye_pin.bending_stress"], values["eye_pin.site_bending_stress"]
    says("| {} MPa against an allowed 200; {} MPa", design, site)
    says("248.1 kN | {}; {} |", design / 200, site / 200)
    eye = (
        checks[f"Eye pin, EN 1993-1-8: {n}"] for n in ("shear and bending", "bending in service")
    )
    says("bending of a replaceable pin | {}; {} |", *eye)
    strip = "Rack pin, EN 1993-1-8: bearing on the strip"
    says("bearing of a replaceable pin | {}; {} |", checks[strip], checks[f"{strip} in service"])
    keys = [
        values[f"{place}_key.{count}_utilisation"]
        for count in ("single", "double")
        for place in ("coupling", "pinion")
    ]
    says("(one would have {}; {}) | {}; {} |", *keys)
    keyway = (values[f"coupling_keyway.{kind}_utilisation"] for kind in ("static", "fatigue"))
    says("static; fatigue | {}; {} |", *keyway)
    says("largest damage | {} |", values["weld.damage"])
    says("the water gives {} kN", values["flap.rack_force"] / 1000)
    says("stalls at {} kN", values["actuator.stall_force"] / 1000)


def test_the_fe_results_on_the_page_of_the_manual(summary):
    says, values = Page("docs/cases/weir-drive.md").says, summary.values
    for part, row in zip(summary.parts, ("strip's hole", "rack pin", "shoulder"), strict=True):
        static, fatigue = highest(part)
        nominal = next(point.nominal for point in part.points if point.nominal)
        figures = static, nominal.static_utilisation, fatigue, nominal.fatigue_utilisation
        says(row + " | {} | {} | {} | {} |", *figures)

    rack = summary.part("rack")
    at_stall = {each.name: each.hand for each in summary.comparisons if each.part == "rack"}
    to_design = 425_200 / values["actuator.stall_force"]
    says("| F/A | {} |", values["rack.tension_stress"])
    lines = {each.symbol: each.value for section in rack.sections for each in section.calculations}
    says("outer edge | {} |", to_design * (lines["σ_n"] + lines["σ_b"]))
    says("lug factors | {} |", to_design * at_stall["Peak stress"])
    says("| FE | {} |", values["rack.fe_hoop_stress"])
    says("free lug | {} |", values["rack.lug_stress"])
    says("collapses at {} times the stall force or more", rack.limit_load_factor)
    assert rack.governing.life_cycles == 0
    says("converged to {} %.", 100 * rack.point("hole").mesh_error)
    says("bears, the utilisation is {}.", values["rack.bearing_zone_utilisation"])
    missed = max(abs(each.deviation) for each in comparisons(summary, "rack", "section force"))
    says("match statics within {} %", 100 * missed)
    pin = values["rack_pin.fe_bending_stress"], values["rack_pin.bending_stress"]
    says("FE gives {} MPa against the {} of", *pin)
    says("shoulder K_t = {}.", values["shaft.fe_stress_concentration"])
    shares = (100 * values[f"rack.strip_{force}_share"] for force in ("pull", "flank"))
    says("{} % of the pull, but only {} % of", *shares)
