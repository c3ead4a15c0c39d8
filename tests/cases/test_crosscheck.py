"""The nominal path beside FE. Expected values are worked out here from closed forms."""

import json
import math
from dataclasses import asdict, replace

import numpy as np
import pytest

from handcalc.check import evaluate
from tests.cases.crosscheck_cases import (
    COARSE,
    GIRDER,
    GROOVE,
    PIN,
    RACK,
    VESSEL,
    analyse,
    checked_part,
    lug,
    shoulder,
    steps,
)

W = math.pi * 50**3 / 32
KT_BENDING = 1 + 1 / math.sqrt(0.62 * 0.2 + 11.6 * 0.1 * 1.2**2 + 0.2 * 0.2**3 * 0.5)
KT_TORSION = 1 + 1 / math.sqrt(3.4 * 0.2 + 38 * 0.1 * 1.2**2 + 0.2**2 * 0.5)


def coarse(data, **changes):
    return analyse(data, **{"mesh": COARSE, **changes}).cross_check


def summary(found):
    return " ".join(found.sections[0].paragraphs)


def links(found):
    return {comparison.link for comparison in found.comparisons}


def assert_sound(found):
    """Forces agree, every line can be followed, and all of it is strict JSON."""
    for each in found.comparisons:
        if each.link in ("reaction", "section force"):
            assert abs(each.deviation) < 0.01, each
    assert not [text for text in found.warnings if "statics" in text]
    for line in (line for section in found.sections for line in section.calculations):
        assert evaluate(line.substituted) == pytest.approx(line.value, rel=2e-4, abs=1e-6), line
    json.dumps([asdict(each) for each in (*found.sections, *found.comparisons)], allow_nan=False)


@pytest.fixture(scope="module")
def gearbox():
    return analyse(shoulder(), material={"name": "42CrMo4+QT", "roughness": 6.3})


def test_shoulder_link_by_link(gearbox):
    found = gearbox.cross_check
    assert_sound(found)
    assert [each.name for each in found.comparisons] == [
        "Reaction moment at root", "Torque", "Bending moment", "Nominal stress",
        "Nominal torsional stress", "Peak stress", "Fatigue utilisation", "Static utilisation",
        "Life",
    ]  # fmt: skip
    assert abs(found.comparison("Nominal stress").fem) == pytest.approx(1.2e6 / W, rel=1e-3)
    normal, shear = KT_BENDING * 1.2e6 / W, KT_TORSION * 9e5 / (2 * W)
    peak = found.comparison("Peak stress")
    assert peak.hand == pytest.approx(normal / 2 + math.hypot(normal / 2, shear), rel=2e-3)
    assert peak.fem == pytest.approx(max(map(abs, gearbox.part.point("fillet").steps[0].principal)))
    assert peak.hand_unsafe
    assert "agree on the reactions, the section forces and the nominal stress" in summary(found)
    assert "The paths part at the peak stress" in summary(found)
    nominal = gearbox.part.point("fillet").nominal
    assert nominal.concept == "nominal"
    assert found.comparison("Fatigue utilisation").hand == nominal.fatigue_utilisation
    amplitudes = np.abs(nominal.factor("stress_amplitude").values)
    assert amplitudes == pytest.approx([0, 1.2e6 / W, 0, 0.4 * 9e5 / (2 * W)], abs=1e-3)


def test_a_wrong_solution_shows_at_its_link(gearbox):
    fe = gearbox.solved.fe
    solution = replace(fe.solution, displacement=1.05 * fe.solution.displacement)
    found = checked_part(replace(gearbox.solved, fe=replace(fe, solution=solution, key="wrong")))
    assert found.comparison("Bending moment").deviation == pytest.approx(0.05, abs=1e-3)
    assert "The paths part at the section forces" in summary(found)
    assert any("differs from statics" in text for text in found.doubts)

    solution = replace(fe.solution, reactions=0.9 * fe.solution.reactions)
    found = checked_part(replace(gearbox.solved, fe=replace(fe, solution=solution, key="wrong")))
    assert found.comparison("Reaction moment at root").deviation == pytest.approx(-0.1)
    assert found.comparison("Bending moment").hand == pytest.approx(1.2e6)


def test_rotating_bending_equals_reversed_bending():
    loads = [
        {"name": "y", "on": "end", "moment": [0, 1e6, 0]},
        {"name": "z", "on": "end", "moment": [0, 0, 1e6]},
    ]
    turn = {f"{a}°": {"y": math.cos(math.radians(a)), "z": math.sin(math.radians(a))}
            for a in range(10, 370, 30)}  # fmt: skip
    rotating, reversed_ = (
        coarse(shoulder(), load=loads, step=each).comparison("Fatigue utilisation").hand
        for each in (steps(**turn), steps(a={"z": 1}, b={"z": -1}))
    )
    assert rotating == pytest.approx(reversed_, rel=1e-6)


def test_a_history_is_assessed_where_it_swings(tmp_path):
    wave = np.tile([1.0, -1.0], 2000)
    np.savetxt(tmp_path / "log.csv", wave, header="m", comments="")
    history = {"file": str(tmp_path / "log.csv"), "channels": {"bending": "m"}, "count": 500}
    measured = coarse(shoulder(), step=[], fatigue={}, history=[history])
    constant = coarse(shoulder(), step=steps(a={"bending": 1}, b={"bending": -1}))
    hands = [found.comparison("Fatigue utilisation").hand for found in (measured, constant)]
    assert hands[0] == pytest.approx(hands[1], rel=1e-3)


def test_overrides_hold_where_they_apply():
    found = coarse(shoulder(), override={"roughness_factor": 0.8, "design_factor": 1.5,
                                         "stress_concentration": 3})  # fmt: skip
    nominal = found.nominal["fillet"]
    assert nominal.factor("roughness_factor").overridden
    assert not nominal.factor("design_factor").overridden
    assert "local stresses alone: design_factor" in " ".join(found.sections[2].paragraphs)
    normal, shear = 3 * 1.2e6 / W, 3 * 9e5 / (2 * W)
    expected = normal / 2 + math.hypot(normal / 2, shear)
    assert found.comparison("Peak stress").hand == pytest.approx(expected, rel=0.01)


def test_indeterminate_reactions_are_not_compared_with_themselves():
    found = coarse(
        shoulder(bearing_position=100, bearing_length=40),
        support=[{"on": "root", "fix": "xyz"}, {"on": "bearing", "bearing": "free"}],
        load=[{"name": "push", "on": "end", "force": [3e3, 1e4, 0]}],
        step=[],
    )
    assert_sound(found)
    (reaction,) = (each for each in found.comparisons if each.link == "reaction")
    assert (reaction.name, reaction.hand) == ("Reaction at root", pytest.approx(3e3))
    assert "statically indeterminate" in found.sections[1].paragraphs[0]
    assert "reactions from FE" in found.comparison("Bending moment").note


@pytest.mark.parametrize("seed", range(3))
def test_any_load_on_the_journal_balances(seed):
    force, moment = np.random.default_rng(seed).uniform(-1, 1, (2, 3)) * [[1e4], [5e5]]
    loads = [
        {"name": "load", "on": "journal", "force": force.tolist(), "moment": moment.tolist()},
        {"name": "weight", "gravity": [0, 0, -2e6]},
    ]
    found = coarse(shoulder(bore=20), load=loads, step=[])
    assert_sound(found)
    assert found.comparison("Torque").hand == pytest.approx(moment[0], rel=1e-3)
    assert abs(found.comparison("Nominal stress").deviation) < 0.01
    assert any("ignores the bore" in text for text in found.warnings)


@pytest.mark.parametrize(
    ("case", "words"),
    [
        (shoulder(fillet_radius=0), "has no fillet"),
        (
            shoulder(bore=30) | {"load": [{"name": "p", "on": "bore", "pressure": 50}], "step": []},
            "formulas for a bar do not apply",
        ),
        (
            shoulder() | {"load": [{"name": "f", "on": "body", "force": [0, 1e4, 0]}], "step": []},
            "Next to no force",
        ),
        (
            shoulder() | {"point": [], "exclude": [{"name": "e", "reason": "r", "on": "fillet"}]},
            "no peak is compared",
        ),
        (VESSEL | {"load": [{"name": "p", "on": "outside", "pressure": 1}]}, "has other loads"),
        (
            lug(40) | {"load": [{"name": "f", "on": "hole", "force": [1e4, 0, 0]}]},
            "acts all round the hole",
        ),
    ],
)
def test_what_the_path_does_not_cover_is_said_and_not_compared(case, words):
    found = coarse(case)
    assert words in summary(found)
    assert not links(found) & {"peak stress", "utilisation", "life"}
    assert not found.nominal
    assert_sound(found)


def test_groove_without_supports():
    found = coarse(GROOVE)
    assert_sound(found)
    kt = 1 + 1 / math.sqrt(0.22 * 0.8 + 2.74 * 0.08 * 1.16**2)
    assert found.comparison("Peak stress").hand == pytest.approx(kt * 2e5 / (math.pi * 625))
    assert abs(found.comparison("Peak stress").deviation) < 0.05


def test_pin_under_a_spread_load():
    found = coarse(PIN)
    assert_sound(found)
    assert found.comparison("Bending moment").hand == pytest.approx(5e3 * (80 - 15), rel=1e-4)
    assert abs(found.comparison("Peak stress").deviation) < 0.02


def test_dished_head_misses_its_knuckle():
    found = analyse(VESSEL).cross_check
    assert_sound(found)
    # The crown's wall of radius R to R + t carries p R² / (t (2 R + t)).
    for wall, exact in (("shell", 50), ("crown", 1.2e6 / (12 * 2012))):
        membrane = found.comparison(f"Membrane stress in the {wall}")
        assert (membrane.hand, membrane.fem) == pytest.approx((50, exact), rel=0.02)
    assert found.comparison("Reaction at symmetry").hand == pytest.approx(
        1.2 * math.pi * 500**2, 1e-4
    )
    peak = found.comparison("Peak stress")
    assert peak.hand_unsafe and peak.fem > 2 * peak.hand
    assert "knuckle" in summary(found)


def test_plate_with_pin_and_bypass_load():
    holes = [{"x": 100, "y": 0, "diameter": 20, "count": 2, "pitch": 100}]
    found = coarse(
        lug(40),
        part={"shape": "plate", "length": 260, "width": 50, "thickness": 4, "holes": holes},
        load=[{"name": "pins", "on": "hole-1", "bearing_force": [3e3, 0, 0],
               "also": [{"on": "hole-2", "bearing_force": [3e3, 0, 0]}]}],
    )  # fmt: skip
    assert_sound(found)
    # At d/B = 0.4, Frocht and Hill give 2.85 and Howland 3.74 × 0.6 on the net section.
    assert found.comparison("Peak stress").hand == pytest.approx(25 * (2.85 + 2.244), rel=0.01)
    assert abs(found.comparison("Peak stress").deviation) < 0.15


@pytest.mark.slow
def test_rack_explains_the_gap_to_plain_tension():
    found = coarse(RACK, mesh=COARSE | {"size_factor": 1.5}, notch={"plastic_notch_factor": 1})
    assert_sound(found)
    assert found.comparison("Peak stress against F/A").hand == pytest.approx(4e5 / 6525, rel=0.01)
    assert abs(found.comparison("Nominal stress").deviation) < 0.005
    assert abs(found.comparison("Peak stress").deviation) < 0.2
    assert "F/A of the bare profile" in summary(found)
    assert len(found.sections[-1].charts) == 3


def test_cantilever_under_its_own_weight_and_twisted():
    beam = GIRDER | {
        "part": {"shape": "i-beam", "profile": "IPE 240", "length": 3000},
        "support": [{"on": "start", "fix": "xyz"}],
        "mesh": COARSE | {"size_factor": 1.5},
    }
    loads = [
        {"name": "weight", "gravity": [0, 0, -9810]},
        {"name": "twist", "on": "end", "moment": [1e5, 0, 0]},
    ]
    found = analyse(beam, load=loads, step=steps(a={"weight": 1})).cross_check
    assert_sound(found)
    per_mm = 3912 * 7.85e-9 * 9810
    assert found.comparison("Reaction moment at start").hand == pytest.approx(per_mm * 4.5e6, 1e-3)
    sag = per_mm * (3000**4 / (8 * 210e3 * 3892e4) + 3000**2 / (2 * 80770 * 230.2 * 6.2))
    deflection = found.comparison("Deflection")
    assert (deflection.hand, deflection.fem) == pytest.approx((-sag, -sag), rel=0.02)
    twisted = analyse(beam, load=loads, step=steps(a={"twist": 1})).cross_check
    assert "torsion of round sections only" in summary(twisted)
