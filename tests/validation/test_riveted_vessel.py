"""Three riveted vessels from an early German machine-elements textbook.

Where the book's print does not follow from its inputs, the figure is the recalculated one.
"""

import pytest
from pytest import approx

from cases.loader import load_case
from cases.run import run_case
from tests.manual import Page, factor, highest, mises

pytestmark = pytest.mark.slow

AT = 0.0980665
FIGURES = {
    "boiler.pitch_force": 309_812,
    "boiler.rivet_stress": 50.94,
    "boiler.outer_row_stress": 77.21,
    "boiler.second_row_stress": 74.27,
    "boiler.inner_row_stress": 47.13,
    "boiler.manhole_stress": 82.33,
    "boiler.girth_rivet_stress": 57.47,
    "boiler.girth_plate_stress": 44.88,
    "boiler.head_stress": 70.05,
    "boiler.flue_thickness": 9.083,
    "dome.required_thickness": 10.05,
    "dome.rivet_stress": 62.93,
    "dome.plate_stress": 64.19,
    "air_vessel.required_length": 1890,
    "air_vessel.required_thickness": 10.78,
    "air_vessel.head_thickness": 10.15,
    "air_vessel.head_buckling_stress": 147,
    "air_vessel.girth_rivets": 42,
    "air_vessel.girth_rivet_stress": 57.43,
    "air_vessel.girth_plate_stress": 37.48,
    "air_vessel.seam_rivet_stress": 57.86,
    "air_vessel.seam_plate_stress": 74.73,
    "air_vessel.flange_force": 29120,
    "air_vessel.flange_rivet_stress": 9.269,
}


@pytest.fixture(scope="module")
def vessels():
    service = {"service": {"cycles_used": 6000, "cycles_per_day": 1}}
    return run_case(load_case("riveted-vessel", service)).summary


def check(summary, name):
    return next(each for each in summary.checks if each.name == name)


@pytest.mark.parametrize(("key", "expected"), FIGURES.items())
def test_figure(vessels, key, expected):
    assert vessels.values[key] == approx(expected, rel=0.005)


def test_every_hand_check_passes_and_shows_the_old_units_too(vessels):
    by_hand = [each for section in vessels.sections for each in section.checks]
    assert len(by_hand) > 20 and all(each.utilisation < 1 for each in by_hand)
    assert all("kgf/cm²" in each.note for each in by_hand if each.unit == "MPa")
    outer = check(vessels, "Plate stress in row 1, boiler, longitudinal seam")
    assert "787.3 kgf/cm², against 900 kgf/cm²" in outer.note
    assert check(vessels, "Buckling stress of the head, air vessel").limit == approx(1375 * AT)


def test_assumptions_and_departures_are_listed(vessels):
    assumed = {each.key for each in vessels.inputs if each.origin == "assumed"}
    assert {"boiler.head_model.knuckle_radius", "material.yield_strength"} <= assumed
    assert "material.tensile_strength" not in assumed
    assert any("1625" in text for text in vessels.departures)


def test_net_section_and_peak_of_the_seam(vessels):
    seam, net = vessels.parts[0], vessels.values["seam_model.net_stress"]
    assert net == approx(458 * AT, rel=0.01)
    # Above Howland's open hole at d/w = 0.27, and below a lug that takes the whole force.
    assert 2.4 < vessels.values["seam_model.peak_stress"] / net < 4
    assert seam.governing.status == "converged" and seam.verdict == "pass"


def test_the_knuckle_yields_where_the_formula_sees_nothing(vessels):
    head = vessels.parts[1]
    assert vessels.values["head_model.crown_stress"] == approx(715 * AT, rel=0.03)
    assert vessels.values["head_model.peak_stress"] > 2.5 * 715 * AT
    assert (head.governing.face, head.governing.status) == ("knuckle-inside", "converged")
    assert vessels.verdict == "pass"
    assert vessels.service_life.governing == "dished head"


def test_the_knuckle_is_rated_by_its_limit_pressure(vessels):
    """Shield and Drucker's formula, which is recalled, is a lower bound to Tresca."""
    head = vessels.parts[1]
    limit = 2200 * (0.88 * 0.007 + 28 * 0.78 * 0.007**2 - 0.0006)
    assert limit / 10 < head.limit_load_factor < 1.35 * limit / 10
    safety = factor(head.governing.local, "static_safety_factor")
    assert head.governing.static_utilisation == approx(safety / head.limit_load_factor)


def test_a_thin_crown_follows_the_membrane_formula():
    """The rim's bending dies away over √(R t), so it no longer reaches the centre."""
    data = load_case("riveted-vessel").data
    boiler = {key: value for key, value in data["boiler"].items() if key != "seam_model"}
    settings = {
        "boiler.head.thickness": 4,
        "boiler.head_model.decisive": False,
        "boiler.pressure": "4 at",
    }
    thin = run_case(load_case({**data, "boiler": boiler}, settings)).summary
    assert thin.values["head_model.crown_stress"] == approx(4 * AT * 3000 / 8, rel=0.005)
    assert any("leaves out the dished head" in text for text in thin.warnings)
    assert not any("dished head" in text for text in thin.reasons)


def test_the_page_of_the_manual(vessels):
    says, values = Page("docs/cases/riveted-vessel.md").says, vessels.values
    seam, head = vessels.parts

    def rating(part):
        return factor(part.governing.local, "plastic_notch_factor"), *highest(part)

    says(f"so the verdict is {vessels.verdict}.")
    net = values["boiler.girth_plate_stress"], values["seam_model.net_stress"]
    says("net section, {} MPa | {} MPa |", *net)
    says("{} MPa at the hole | {} | {} | {} |", values["seam_model.peak_stress"], *rating(seam))
    says(
        "crown, {} MPa | {} MPa |", values["boiler.head_stress"], values["head_model.crown_stress"]
    )
    peak = values["head_model.peak_stress"]
    says("{} MPa inside the knuckle | {} | {} | {} |", peak, *rating(head))
    says("von Mises stress is {} MPa", mises(head.governing))
    by_hand = [each.utilisation for section in vessels.sections for each in section.checks]
    says("utilisation by hand is {},", max(by_hand))
