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
    _, _, _, warnings = calculated({"traffic.further_positions": []})
    assert "Add 1200 to" in warnings[1] and "Add 1400 to" in warnings[2]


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


def test_a_measured_history_reaches_both_assessments(tmp_path):
    (tmp_path / "axles.csv").write_text("axle (kN)\n0\n70\n0\n70\n")
    history = {"file": str(tmp_path / "axles.csv"), "channels": {"traffic at 1400": 1}}
    girder, values, _, _ = calculated({"history": [history | {"count": 1e6}]})
    alone = calculated()[1]
    for place in ("flange", "web"):
        assert values[f"{place}.stress_range"] == alone[f"{place}.stress_range"]
    assert values["flange.damage"] == approx(2 * alone["flange.damage"])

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
