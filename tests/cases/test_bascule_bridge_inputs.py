"""The bascule bridge's inputs, and what follows from them without an FE solution."""

import numpy as np
import pytest
from pytest import approx

from cases.casefile.derived import part_case
from cases.errors import InputError
from cases.loader import load_case
from cases.part.loading import build_loading
from cases.part.sources import load_size
from cases.structures.bascule_bridge.analysis import by_hand
from cases.structures.bascule_bridge.findings import missed_positions
from cases.structures.bascule_bridge.model import girder_tables
from handcalc.profiles import profile_names

LOCKED = {"girder.roller": "held down"}


def calculated(settings=None):
    """The girder, its values, its checks' utilisations by name, and its warnings."""
    girder, chapters = by_hand(load_case("bascule-bridge", settings).case)
    return (
        girder,
        {key: value for each in chapters for key, value in each.values.items()},
        {check.name: check.utilisation for each in chapters for check in each.checks},
        [text for each in chapters for text in each.warnings] + missed_positions(girder),
    )


def test_ipe_270_passes_standing_but_not_in_a_crossing():
    _, _, checks, _ = calculated({"girder.profile": "ipe270"})
    assert checks["Bending stress in the IPE 270, traffic at 1700"] == approx(0.803, abs=0.001)
    assert checks["Bending stress in the IPE 270 during a crossing"] == approx(1.015, abs=0.001)
    assert max(calculated({"girder.profile": "IPE 300"})[2].values()) < 1


def test_the_counterweight_reaches_girder_and_pin():
    _, values, _, warnings = calculated({"balance_beam.counterweight": "44 kN"})
    assert values["tie_rod.force"] == approx(36752 * 44 / 60, rel=1e-4)
    lift = 27e3 * np.sin(np.radians(70)) * 2100
    assert values["girder.reaction_a"] == approx((50e3 * 1200 + 70e3 * 1700 - lift) / 2800)
    assert values["pin.diameter"] == 18
    assert not warnings


def test_a_given_pin_is_checked():
    assert calculated({"pin.diameter": 16})[2]["Shear stress in the pin"] > 1.5


def test_positions_that_miss_the_worst_are_warned_of():
    _, _, _, warnings = calculated({"traffic.further_positions": [], **LOCKED})
    assert "Add 1200 to" in warnings[1] and "Add 1400 to" in warnings[2]


def test_the_empty_bridge_hangs_from_its_tie_rod():
    girder, values, _, warnings = calculated()
    sin, cos = np.sin(np.radians(70)), np.cos(np.radians(70))
    rod = 50e3 * 1200 / (2100 * sin)
    assert values["tie_rod.least_force"] == approx(rod)
    assert values["drive.holding_moment"] == approx((37e3 - rod) * (1600 * sin - 100 * cos))
    assert values["crossing.least_reaction_a"] == 0
    assert "hold the balance beam with 9.69 kN·m" in warnings[0]
    empty, *loaded = (step["factors"]["tie rod"] for step in girder_tables(girder)["step"])
    assert [empty, *loaded] == approx([rod / 1e4, *[3.7] * 6])


def test_a_locked_roller_pulls():
    _, values, _, warnings = calculated(LOCKED)
    assert values["crossing.least_reaction_a"] == approx(37852 - 70e3 * 1700 / 2800, abs=1)
    assert values["flange.stress_range"] == approx(70e3 * 2800 / 4 / 324_300, rel=1e-3)
    assert "needs a lock" in warnings[0] and "drive.holding_moment" not in values


@pytest.mark.parametrize("seed", range(2))
def test_a_lifting_girder_against_a_sweep_of_the_beam(seed):
    uniform = np.random.default_rng(seed).uniform
    girder, values, _, _ = calculated(
        {
            "balance_beam.counterweight": uniform(70e3, 250e3),
            "tie_rod": {"position": uniform(1500, 2700), "angle": uniform(40, 120)},
        }
    )
    section, places = girder.case.girder.section, np.linspace(1, 2799, 57)
    beams = [girder.beam(position) for position in (None, *places)]
    for position, beam in zip((None, *places), beams, strict=True):
        roller, slack = beam.reactions[1].force, girder.rod_force - girder.rod_force_at(position)
        assert min(roller, slack) == approx(0, abs=1e-6)
    normal = np.array([beam.normal_force(places) for beam in beams]) / section.area
    bending = np.array([beam.moment(places) for beam in beams]) / section.modulus
    widest = np.ptp([normal + bending, normal - bending], axis=1).max()
    assert values["flange.stress_range"] == approx(widest, rel=0.01)


def test_a_history_that_lifts_the_deck_is_refused(tmp_path):
    (tmp_path / "axles.csv").write_text("axle (kN)\n0\n-70\n")
    history = {"file": str(tmp_path / "axles.csv"), "channels": {"traffic at 1400": 1}, "count": 1}
    with pytest.raises(InputError, match="history: its upward forces"):
        calculated({"history": [history]})


def test_a_range_beyond_the_curves_fails_however_few_the_cycles():
    _, _, checks, _ = calculated({"girder.profile": "IPE 160", "fatigue.cycles": 10})
    assert checks["EN 1993-1-9 damage in the flange"] < 1
    assert checks["Largest range over the yield strength, flange"] > 1


def test_other_loads_need_no_other_solution():
    settings = {"traffic.load": "50 kN", "deck.weight": "40 kN"}
    first, second = (girder_tables(calculated(each)[0]) for each in (None, settings))
    assert all(first[key] == second[key] for key in ("part", "support", "load"))
    assert first["step"] != second["step"]


@pytest.mark.parametrize("name", profile_names()[::12])
def test_any_profile_makes_a_model(name):
    girder, *_ = calculated({"girder.profile": name})
    assert (
        part_case(girder_tables(girder), name).part.build().height
        == girder.case.girder.section.height
    )


@pytest.mark.parametrize("roller", [{}, LOCKED])
def test_a_measured_history_reaches_both_assessments(tmp_path, roller):
    (tmp_path / "axles.csv").write_text("axle (kN)\n0\n70\n0\n70\n")
    history = {"file": str(tmp_path / "axles.csv"), "channels": {"traffic at 1400": 1}}
    girder, values, _, _ = calculated({"history": [history | {"count": 1e6}], **roller})
    alone = calculated(roller)[1]
    for place in ("flange", "web"):
        assert values[f"{place}.stress_range"] == approx(alone[f"{place}.stress_range"])
    # The record starts from the empty bridge, where a roller that lifts does not pull.
    pull = 0 if roller else 70e3 * 1700 / 2800 - 37852
    share = 1 - pull * 1400 * 700 / 2100 / (70e3 * 2800 / 4)
    assert values["flange.damage"] == approx((1 + share**3) * alone["flange.damage"], rel=0.01)

    part = part_case(girder_tables(girder), "girder")
    sizes = {load.name: load_size(load) for load in part.load}
    crossing, measured = build_loading(part, list(sizes), load_sizes=sizes).duties
    steps = dict(zip(crossing.step_names, crossing.factors, strict=True))
    np.testing.assert_allclose(
        measured.factors[:2], [steps["no traffic"], steps["traffic at 1400"]]
    )


@pytest.mark.parametrize(
    ("key", "value", "named"),
    [
        ("girder.profile", "IPE 250", "girder.profile.*IPE 240"),
        ("girder.span", 2.8, "girder.span"),
        ("girder.overhang", 10, "girder.overhang"),
        ("traffic.position", 3000, "traffic.position"),
        ("traffic.further_positions", [2800], "traffic.further_positions"),
        ("pads.width", 130, "pads.width"),
        ("tie_rod.angle", 3, "tie_rod.angle"),
        ("tie_rod.rounding", "10 kN", "tie_rod.rounding"),
        ("drive.efficiency", 90, "drive.efficiency"),
        ("detail.category", 150, "detail.category"),
        ("pin.allowed_pressure", 1, "pin.*diameter"),
        ("material.name", "S236", "material"),
        ("history", [{"file": __file__, "channels": {"deck": 1}, "count": 1}], "traffic at 1700"),
    ],
)
def test_impossible_input_is_named(key, value, named):
    with pytest.raises(InputError, match=named):
        calculated({key: value})
