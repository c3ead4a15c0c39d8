"""Ball valve Oschenik: R. Thurner, Ermüdungsanalyse von Kugelschiebern, TU Wien (2017).

Where the thesis's print does not follow from its inputs, the figure is the recalculated one.
"""

import math
from datetime import date

import numpy as np
import pytest
from pytest import approx

from cases.context import Context
from cases.loader import load_case
from cases.run import run_case
from fatigue.remaining_life import Component, remaining_life
from tests.manual import Page, factor

pytestmark = pytest.mark.slow

FREE, HELD = "rotor, free to tilt", "rotor, held by the bush"
BUSH = "rotor, in a bush with clearance"
FIGURES = {
    "rotor.closed_force_high_head": 4_037_200,
    "rotor.closed_force_low_head": 3_258_400,
    "rotor.closed_bending_high_head": 71.54,
    "rotor.closed_bending_low_head": 57.73,
    "rotor.force_27deg_low_head": 821_870,
    "rotor.hydraulic_moment_27deg_low_head": 71_813_000,
    "rotor.friction_moment_27deg_low_head": 18_685_000,
    "rotor.bending_27deg_low_head": 15.02,
    "rotor.torsion_27deg_low_head": 7.20,
    "rotor.force_33deg_low_head": 913_470,
    "rotor.friction_moment_50deg_low_head": 26_013_000,
    "rotor.force_50deg_high_head": 288_330,
    "rotor.hydraulic_moment_24deg_high_head": 20_714_000,
    "rotor.drive_torque_opening_low_head": 71_813_000 + 2 * 18_685_000,
    "rotor.surge_bending": 71.54 * 1500 / 976.6,
    "rotor.kt_bending": 2.32,
    "rotor.kt_torsion": 1.716,
    "published.point1.endurance_amplitude": 124.22,
    "published.point1.utilisation": 0.752,
    "published.point1.life_cycles": 218_500,
    "published.point2.endurance_amplitude": 133.13,
    "published.point2.life_cycles": 247_500,
    "published.point3.endurance_amplitude": 154.28,
    "published.point3.life_cycles": None,
    "lower_pipe.equivalent_cycles": 110_650,
    "lower_pipe.stress_range": 109.83,
    "lower_pipe.fictitious_range": 210.6,
    "lower_pipe.allowed_cycles": 424_450,
    "lower_pipe.damage": 0.769,
    "lower_pipe.years_to_critical": 20.49,
    "upper_pipe.allowed_cycles": None,
    "housing.allowed_cycles": None,
    "sensitivity.stress_ratio_0.2.published_life_cycles": 134_000,
    "sensitivity.roughness_200.published_life_cycles": 164_000,
    "sensitivity.wall_thickness_32.allowed_life_cycles": 320_400,
}


def run(settings=None):
    return run_case(load_case("ball-valve", settings), Context(keep_fields=False)).summary


def without_contact(settings):
    """As cases of format 1 are, and without the side studies."""
    data = {k: v for k, v in load_case("ball-valve").data.items() if k != "sensitivity"}
    bearing = {k: v for k, v in data["bearing"].items() if k != "clearance"} | {"tilt": "free"}
    case = load_case(data | {"bearing": bearing, "assumed": []}, settings)
    return run_case(case, Context(keep_fields=False)).summary


@pytest.fixture(scope="module")
def valve():
    return run()


@pytest.mark.parametrize(("key", "expected"), FIGURES.items())
def test_figure(valve, key, expected):
    assert valve.values[key] == (expected and approx(expected, rel=0.005))


def test_life_at_a_stress_ratio_of_zero(valve):
    """The thesis rounds its lives down to thousands."""
    assert 154_000 <= valve.values["sensitivity.stress_ratio_0.published_life_cycles"] < 155_000


def test_all_models_converge(valve):
    assert [part.name for part in valve.parts] == [BUSH, FREE, HELD]
    for part in valve.parts:
        assert part.point("fillet").status == "converged"
        assert part.required_cycles == 326_310
        assert [step.name for step in part.steps if step.static_only] == ["surge"]
        assert {"opening 27°", "opening 85°", "closing 51°"} <= {step.name for step in part.steps}


def test_the_solid_models_are_checked_by_the_axisymmetric_method():
    rough = {"mesh.max_refinements": 0, "mesh.size_factor": 1.4, "notch.plastic_notch_factor": 1}
    solid = without_contact(rough | {"mesh.method": "solid", "valve.angle_step": 15})
    assert [part.meshes[-1].method for part in solid.parts] == ["solid", "solid"]
    assert solid.values["rotor.method_difference"] < 0.03


def test_the_bush_lies_between_the_idealised_bearings(valve):
    """Clearance and a soft seat both free the journal, until it is as good as free."""
    free, held = (valve.values[f"rotor.{each}.fatigue_utilisation"] for each in ("free", "held"))
    key = "sensitivity.bush_{}_clearance_{}.fatigue_utilisation"
    grid = np.array(
        [[valve.values[key.format(k, c)] for c in (0, 0.2, 0.6)] for k in (4000, 400, 40)]
    )
    assert held < grid.min() and 0.97 * free < grid.max() < free
    assert (np.diff(grid, axis=0) > 0).all() and (np.diff(grid, axis=1) > 0).all()


def test_the_static_utilisation_agrees_with_the_hand_value(valve):
    by_hand = valve.values["rotor.nominal.static_utilisation"]
    assert valve.part(BUSH).point("fillet").static_utilisation == approx(by_hand, rel=0.05)


def test_peaks_against_an_independent_fe_solution(valve):
    """It gave 2.546 in pure bending, and about 3.3 with the load on a bearing free to tilt."""
    assert valve.values["rotor.fe_kt_bending"] == approx(2.546, rel=0.01)
    assert valve.values["rotor.free.peak_factor"] == approx(3.3, rel=0.05)
    assert 1 < valve.values["rotor.held.peak_factor"] < 2.546


def test_the_free_model_carries_the_moment_of_the_hand_calculation(valve):
    [moment] = [c for c in valve.comparisons if c.part == FREE and c.name == "Bending moment"]
    at_the_shoulder = 4_037_200 / 2 * 1500 / 976.6 * 222.7
    assert abs(moment.fem) == approx(at_the_shoulder, rel=0.005)


def test_the_bush_decides_and_the_result_says_so(valve):
    assert valve.verdict == "fail"
    assert [part.decisive for part in valve.parts] == [True, False, False]
    assert "rests on a journal that is in a bush with clearance" in valve.warnings[0]
    assert not any(HELD in reason or "old rule" in reason for reason in valve.reasons)
    rows = [row[0] for row in valve.sections[0].tables[0].rows]
    assert [row.split(",")[0] for row in rows] == ["Formula", "Published FE", *["Our FE"] * 3]


def test_remaining_life(valve):
    life = valve.service_life
    components = {component.name: component for component in life.components}
    assert life.governing == BUSH and life.rates == tuple(range(1, 11))
    assert components["lower pipe"].years_by_rate[0] == approx(204.9, rel=0.005)
    assert components["lower pipe"].end_date.startswith("2037")
    assert components["upper pipe"].years_left is components["housing"].years_left is None


def test_hoop_ranges_agree_with_lame(valve):
    found = {c.name.split(":")[0]: c.fem for c in valve.comparisons if "hoop" in c.name}
    cylinder = (385**2 + 350**2) / (385**2 - 350**2)
    sphere = (685**3 + 785**3 / 2) / (785**3 - 685**3)
    expected = {
        "lower pipe": 10.46 * cylinder,
        "upper pipe": 2.68 * cylinder,
        "housing": 2.68 * sphere,
    }
    assert found == approx(expected, rel=0.005)


@pytest.mark.parametrize(
    ("key", "rising"),
    [
        ("fillet_radius_{}.nominal", (2, 6, 10, 16, 20)),
        ("fillet_radius_{}.fe", (10, 16, 20)),
        ("roughness_{}.fe", (200, 25, 3.2, 1)),
        ("stress_ratio_{}.published", (0.2, 0, -1, "-inf")),
        ("bush_stiffness_{}.fe", (40, 400, 4000)),
        ("wall_thickness_{}.allowed", (32, 33, 34, 35)),
    ],
)
def test_trend(valve, key, rising):
    lives = [valve.values[f"sensitivity.{key.format(each)}_life_cycles"] for each in rising]
    assert lives == sorted(set(lives))


def test_side_studies_meet_the_full_models(valve):
    for study, model in (("fillet_radius_16", "free"), ("bush_stiffness_4000", "held")):
        solid = valve.values[f"rotor.{model}.life_cycles"]
        assert valve.values[f"sensitivity.{study}.fe_life_cycles"] == approx(solid, rel=0.03)


def test_other_heads_and_a_held_journal_can_pass(valve):
    changed = without_contact(
        {
            "material.roughness": "1 µm",
            "service.years_wanted": 10,
            "head.low head.static": "700 m",
            "bearing.tilt": "held",
        }
    )
    assert changed.parts[0].name == HELD and changed.parts[0].required_cycles == 89_060
    assert "high head" in changed.part(FREE).description
    assert changed.verdict == "pass" and changed.parts[0].meshes[0].cached
    assert "rests on a journal that is held by the bush" in changed.warnings[0]


def test_printed_tables_of_remaining_life():
    components = [
        Component("housing", math.inf, 52_560),
        Component("rotor", 218_000, 52_560),
        Component("lower pipe", 399_172, 52_560, damage_limit=0.3),
    ]
    table = remaining_life(components, reference=date(2016, 7, 1))
    pipe, rotor, _ = table.rows
    assert table.governing is pipe
    assert pipe.years == approx(
        (184.1, 92.0, 61.4, 46.0, 36.8, 30.7, 26.3, 23.0, 20.5, 18.4), rel=0.005
    )
    assert rotor.years[-1] == approx(45.3, rel=0.005)
    assert (pipe.end_dates[-1].year, rotor.end_dates[-1].year) == (2034, 2061)


def test_the_page_of_the_manual(valve):
    says, values = Page("docs/cases/ball-valve.md").says, valve.values

    def rating(model):
        keys = ("static_utilisation", "fatigue_utilisation", "life_cycles")
        return [values[f"rotor.{model}.{key}"] for key in keys]

    def row(title, first):
        tables = (table for section in valve.sections for table in section.tables)
        rows = next(table.rows for table in tables if title in table.title)
        return next(each for each in rows if each[0] == first)

    free, held = (values[f"rotor.{model}.peak_factor"] for model in ("free", "held"))
    published = row("Peak stress in the fillet", "Published FE")
    life = values["published.point1.life_cycles"]
    says(f"the verdict is {valve.verdict}.")
    says("stresses | {} | {} | {} | {} |", values["rotor.kt_bending"], *rating("nominal"))
    says("| published FE | {} | | {} | {} |", published[1], float(published[5]), life)
    says("(decides) | {} | {} | {} | {} |", values["rotor.contact.peak_factor"], *rating("contact"))
    says("free to tilt | {} | {} | {} | {} |", free, *rating("free"))
    says("without clearance | {} | {} | {} | {} |", held, *rating("held"))
    for k in (4000, 400, 40):
        keys = (f"sensitivity.bush_{k}_clearance_{c}.fatigue_utilisation" for c in (0, 0.2, 0.6))
        says(f"| {k} MPa/mm | {{}} | {{}} | {{}} |", *map(values.get, keys))
    fillet = valve.part(HELD).point("fillet").local
    says("a safety factor of {}.", factor(fillet, "fatigue_safety_factor"))
    says("K_t = {}. The rest of the {} comes", values["rotor.fe_kt_bending"], free)
    says(f"the {row('Peak stress in the fillet', 'Our FE, held by the bush')[-1]} governs fatigue")
    says(f"the others the {row('Peak stress in', 'Our FE, free to tilt')[-1]} does")
    says("reaches a damage of {}.", values["lower_pipe.damage"])
    walls = (values[f"sensitivity.wall_thickness_{wall}.allowed_life_cycles"] for wall in (32, 35))
    says("it lasts {} cycles in place of {}.", *walls)
    senses = (
        values[f"sensitivity.turning_sense_{sense}-force.nominal_life_cycles"]
        for sense in ("against", "with")
    )
    says("a nominal life of {} cycles in place of {}.", *senses)
