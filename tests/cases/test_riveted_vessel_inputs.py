"""The riveted vessels' inputs, and what follows from them without an FE solution."""

import tomllib

import pytest
from pytest import approx

from cases.casefile.derived import part_case
from cases.catalogue import template_text
from cases.errors import InputError
from cases.loader import load_case
from cases.run import run_case
from cases.structures.riveted_vessel.models import seam_tables


def by_hand(settings=None, without=()):
    data = tomllib.loads(template_text("riveted-vessel")) | {"assumed": []}
    del data["boiler"]["seam_model"], data["boiler"]["head_model"]
    kept = {key: value for key, value in data.items() if key not in without}
    return run_case(load_case(kept, settings)).summary


def test_the_hand_calculation_alone_passes():
    assert by_hand().verdict == "pass"


def test_stresses_follow_the_pressure():
    before, after = by_hand(), by_hand({"boiler.pressure": "12 at"})
    for key, value in before.values.items():
        factor = 1.2 if key.startswith("boiler") else 1
        offset = 2 * (key == "boiler.flue_thickness")
        assert after.values[key] - offset == approx(factor * (value - offset))
    assert after.verdict == "fail"


def test_weaker_plate_fails():
    weaker = by_hand({"material.tensile_strength": "3300 kgf/cm^2"})
    assert any("Required shell thickness, air vessel" in text for text in weaker.reasons)


def test_one_vessel_alone():
    dome = by_hand(without=("boiler", "air_vessel"))
    assert {key.split(".")[0] for key in dome.values} == {"dome"}
    assert len(dome.departures) == 1


def test_an_uneven_lap_is_checked_from_both_plates():
    values = by_hand({"boiler.girth_seam.rows": [{"rivets": 1}, {"rivets": 2}]}).values
    force = 0.980665 * 2200 * 81 / 4
    assert values["boiler.girth_plate_stress"] == approx(force / ((81 - 2 * 22) * 16.5))


def test_tank_wall():
    values = by_hand({"tank": {"width": "2 m", "height": "3 m"}}).values
    assert values["tank.pressure"] == approx(0.02943)
    assert values["tank.force"] == approx(9810 * 1.5 * 6)
    assert values["tank.depth_of_action"] == approx(2000)


def test_sunken_inclined_panel():
    panel = {"width": 1000, "height": 2000, "top_depth": 1000, "inclination": 30, "density": 800}
    values = by_hand({"tank": panel}).values
    assert values["tank.pressure"] == approx(0.8 * 9.81e-6 * 2000)
    assert values["tank.depth_of_action"] == approx(2 / 3 * (2**3 - 1) / (2**2 - 1) * 1000)


def test_the_seam_model_shares_the_force_by_shear_planes():
    rows = [{"rivets": 1}, {"rivets": 2, "shear_planes": 2}]
    boiler = load_case("riveted-vessel", {"boiler.girth_seam.rows": rows}).case.boiler
    tables = seam_tables(boiler, boiler.seam_model, 81, 5000)
    case = part_case({**tables, "material": {"name": "S235"}}, "seam")
    factor = case.step[0].factors["rivets"]
    pulls = [factor * action.bearing_force[0] for action in case.load[0].actions]
    assert pulls == approx([1000, 2000, 2000])
    assert [hole.y for hole in case.part.holes] == [0, -20.25, 20.25]


@pytest.mark.parametrize(
    ("key", "value", "named"),
    [
        ("boiler.wall_thickness", 1, "wall_thickness"),
        ("boiler.bore", 2.2, "bore"),
        ("boiler.longitudinal_seam.pitch", 80, "boiler.longitudinal_seam.*pitch"),
        ("boiler.manhole.width", 2000, "manhole.width"),
        ("boiler.head.crown_radius", 1000, "head.crown_radius"),
        ("boiler.flue.bore", 3000, "flue.bore"),
        ("boiler.head_model.knuckle_radius", 1100, "knuckle_radius"),
        ("boiler.seam_model", {"row_distance": 20, "edge_distance": 33}, "row_distance"),
        ("dome.longitudinal_seam.rows", [{}] * 3, "dome.longitudinal_seam.pitch"),
        ("dome.seam_efficiency", 58, "seam_efficiency"),
        ("air_vessel.length", 1.9, "air_vessel.length"),
        ("air_vessel.head.thickness", 1.2, "air_vessel.head.*thickness"),
        ("air_vessel.girth_seam.pitch", 1000, "air_vessel.girth_seam.*pitch"),
        ("tank", {"width": 1, "height": 1, "density": 1}, "tank.density"),
        ("service.cycles_per_day", 1, "seam_model"),
    ],
)
def test_impossible_input_is_named(key, value, named):
    with pytest.raises(InputError, match=named):
        by_hand({key: value})
