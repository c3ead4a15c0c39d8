"""Bascule bridge, German technical-school examination tgt HP 2011/12-5."""

import pytest
from pytest import approx

from cases.loader import load_case
from cases.run import run_case
from tests.manual import Page, mises

pytestmark = pytest.mark.slow

FIGURES = {
    "tie_rod.force": 36752,
    "girder.reaction_a": 37852,
    "girder.reaction_b": 49040,
    "girder.max_moment": 56_855_000,
    "girder.required_modulus": 344_580,
    "girder.bending_stress": 175.3,
    "pin.diameter_for_shear": 19.81,
    "pin.diameter_for_bearing": 14.02,
    "pin.diameter": 20,
    "drive.ratio": 21.76,
    "drive.pinion_rpm": 22.06,
    "drive.pinion_torque": 2_142_900,
    "drive.rack_force": 71429,
    "drive.opening_seconds": 28.86,
}
# Not in the source; they follow from its figures, with W = 324,300 mm³.
CROSSING = {
    "crossing.worst_position": 1200,
    "crossing.max_moment": 56_855_000 + 70e3 * 1200 * (1600 - 1100) / 2800,
    "crossing.least_reaction_a": 0,
    "tie_rod.least_force": 50e3 * 1200 / (2100 * 0.9397),
    "flange.stress_range": 70e3 * 2800 / 4 / 324_300,
    "flange.damage": (1.35 * 70e3 * 2800 / 4 / 324_300 / 160) ** 3,
}
AGREEMENT = {
    "Normal force along the span": 0.01,
    "Shear force along the span": 0.01,
    "Bending moment along the span": 0.01,
    "Flange stress": 0.02,
    "Web shear stress": 0.02,
    "Deflection": 0.02,
}


@pytest.fixture(scope="module")
def bridge():
    return run_case(load_case("bascule-bridge", {"service.cycles_per_day": 100})).summary


def comparison(summary, name):
    return next(each for each in summary.comparisons if each.name == name)


@pytest.mark.parametrize(("key", "expected"), (FIGURES | CROSSING).items())
def test_figure(bridge, key, expected):
    assert bridge.values[key] == approx(expected, rel=0.005)


def test_ipe_240_fails_and_ipe_270_is_the_lightest_that_passes(bridge):
    assert bridge.verdict == "fail"
    assert "IPE 240, traffic at 1700 has a utilisation of 1.06" in bridge.reasons[0]
    standing, crossing = (each.paragraphs[0] for each in bridge.sections[2:4])
    assert "IPE 270 is the lightest" in standing and "IPE 300 is the lightest" in crossing


def test_reactions_from_fe(bridge):
    assert comparison(bridge, "Reaction at A, traffic at 1700").fem == approx(37852, rel=0.001)
    assert comparison(bridge, "Reaction at B, traffic at 1700").fem == approx(49040, rel=0.001)


@pytest.mark.parametrize("step", ["", ", traffic at 1700"])
@pytest.mark.parametrize(("name", "tolerance"), AGREEMENT.items())
def test_fe_agrees_with_beam_theory(bridge, name, tolerance, step):
    assert abs(comparison(bridge, name + step).deviation) < tolerance


def test_the_governing_points_are_converged_and_lie_under_a_pad(bridge):
    (girder,) = bridge.parts
    assert all(point.status == "converged" for point in girder.points if point.could_govern)
    peak = max(girder.points, key=lambda point: point.mises)
    assert peak.xyz == approx((1200 + 100, 0, 120), abs=20)
    assert comparison(bridge, "Peak stress").hand_unsafe
    assert peak.nominal.fatigue_utilisation > 0


def test_one_crossing_is_one_cycle(bridge):
    (girder,) = bridge.parts
    assert girder.steps[0].name == "no traffic" and girder.required_cycles == 2e6
    assert girder.steps[-1].name == "traffic at 2800"
    lives = {each.name: each.life_cycles for each in bridge.service_life.components}
    assert lives["flange, EN 1993-1-9"] == approx(2e6 / CROSSING["flange.damage"], rel=0.005)


def test_what_a_checker_must_be_told(bridge):
    assumed = {each.key for each in bridge.inputs if each.origin == "assumed"}
    assert {"pads.width", "fatigue.cycles", "detail.category"} <= assumed
    assert any("√3" in text for text in bridge.departures)
    assert any("Buckling of the girder" in text for text in bridge.not_checked)
    assert any("lifts the girder off its roller" in text for text in bridge.warnings)
    assert not any("further_positions" in text for text in bridge.warnings)


def test_the_page_of_the_manual(bridge):
    says, values = Page("docs/cases/bascule-bridge.md").says, bridge.values
    (girder,) = bridge.parts
    static = max(girder.points, key=lambda point: point.mises)
    fatigue = max(girder.points, key=lambda point: point.fatigue_utilisation)
    standing, crossing = values["girder.bending_stress"], values["crossing.bending_stress"]
    says(f"the verdict is {bridge.verdict}.")
    says("as in the source | {} | {} |", standing, standing / 165)
    says("worst, {} mm | {} | {} |", values["crossing.worst_position"], crossing, crossing / 165)
    says("| range {} | {} |", values["flange.stress_range"], values["flange.damage"] ** (1 / 3))
    by_hand = comparison(bridge, "Peak stress").hand, static.nominal.static_utilisation
    says("static, nominal | {} | {} |", *by_hand)
    says("under the pad | {} | {} |", mises(static), static.static_utilisation)
    says("fatigue, nominal | | {} |", static.nominal.fatigue_utilisation)
    says(f"top of the {fatigue.face}, under a pad | | {{}} |", fatigue.fatigue_utilisation)
    says("misses by {} %", 100 * (values["crossing.required_modulus"] / 428_900 - 1))
    says("then has {} kN in", values["tie_rod.least_force"] / 1000)
    says("balance beam with {} kN·m", values["drive.holding_moment"] / 1e6)
    says("the point has {}.", fatigue.local.proven_fatigue_utilisation)
    lives = fatigue.life_cycles, values["flange.life_cycles"]
    says("is {} crossings; EN 1993-1-9 gives {} crossings", *lives)
    says("needs {} mm and takes {}.", values["pin.diameter_for_shear"], values["pin.diameter"])
    drive = values["drive.opening_seconds"], values["drive.rack_force"] / 1000
    says("in {} s, with up to {} kN", *drive)

    def difference(name):
        both = (comparison(bridge, name + step) for step in ("", ", traffic at 1700"))
        return 100 * max(abs(each.deviation) for each in both)

    forces = [name for name in AGREEMENT if name.endswith("along the span")]
    assert max(map(difference, [*forces, "Web shear stress"])) < 0.1
    says("half a depth or more from a pad | {} % |", difference("Flange stress"))
    says("Timoshenko | {} % |", difference("Deflection"))
    errors = 100 * fatigue.mesh_error, 100 * static.mesh_error
    says("reach {} % in fatigue and {} % statically", *errors)
    says("limit load factor, at least {}.", girder.limit_load_factor)
