"""Inputs that look like a pass and are none, and fails that lack proof."""

import numpy as np
import pytest
from pytest import approx

import notchwise
from tests.cases.shafts import SHAFT, fillet, shaft, steps

STEEL = {"name": "42CrMo4+QT", "effective_diameter": 40, "roughness": 6.3}
ALLOY = {"name": "EN AW-7075 T6", "effective_diameter": 20, "roughness": 6.3}
ANGLE = np.linspace(0, 2 * np.pi, 12, endpoint=False)


def point(*stresses, cycles=1e7, **tables):
    """Each step is xx, yy, xy."""
    rows = [[float(xx), float(yy), 0, float(xy), 0, 0] for xx, yy, xy in stresses]
    case = {
        "kind": "point",
        "material": STEEL,
        "step": [{"name": f"s{n}", "stress": row} for n, row in enumerate(rows)],
        "fatigue": {"cycles": cycles},
    }
    return {key: value for key, value in (case | tables).items() if value is not None}


def reversed_stress(size, **tables):
    return point((size, 0, 0), (-size, 0, 0), **tables)


def worn(case):
    return notchwise.run(case).parts[0].governing.fatigue_utilisation


TYPED = {"tensile_strength": 1100, "yield_strength": 900}
SPRING = {"group": "steel", "tensile_strength": 2400, "yield_strength": 2100, "elongation": 2}


@pytest.mark.parametrize(
    ("tables", "named", "remedy"),
    [
        ({"material": STEEL | TYPED}, "effective_diameter", {"material": STEEL}),
        ({"material": SPRING}, "2400 MPa", {"override": {"fatigue_limit": 650}}),
        ({"fatigue": {"cycles": 1e7, "coating_factor": 9}}, "coating_factor = 9", None),
        ({"fatigue": {"cycles": 1e7, "surface_treatment_factor": 18}}, "K_V", None),
        ({"override": {"roughness_factor": 1.2}}, "roughness_factor", None),
        ({"override": {"fatigue_safety_factor": 0.15}}, "at least 1", None),
        ({"override": {"endurance_amplitude": 5000}}, "endurance_amplitude", None),
        ({"override": {"plastic_support_number": 50}}, "n_pl", None),
        ({"override": {"stress_concentration": 3}}, "override.stress_concentration", None),
        ({"override": {"load_factor": 2}, "safety": {"fatigue_factor": 2, "static_factor": 2}},
         "override.load_factor", None),
        ({"environment": {"temperature": -60}}, "-60 °C",
         {"override": {"temperature_factor": 1, "static_temperature_factor": 1}}),
        ({"material": ALLOY, "environment": {"temperature": 70}}, "creep",
         {"override": {"creep_factor": 1}}),
        ({"material": STEEL | {"youngs_modulus": 2.1e11}}, "youngs_modulus", None),
    ],
)  # fmt: skip
def test_a_doubt_makes_a_pass_unverified_and_its_remedy_clears_it(tables, named, remedy):
    result = notchwise.run(reversed_stress(50, **tables))
    assert result.verdict == "unverified"
    assert named in " ".join(result.reasons) and set(result.doubts) <= set(result.warnings)
    assert str(result).count("Verdict") == 1 and not set(result.doubts) & set(result.notes)
    mended = reversed_stress(50, **tables | remedy) if remedy else reversed_stress(50)
    assert notchwise.run(mended).verdict == "pass"


def test_the_size_factor_that_typed_strengths_switch_off():
    thick = STEEL | {"effective_diameter": 200}
    assert worn(reversed_stress(280, material=thick)) == approx(1.27, abs=0.005)


def test_equal_steps_and_no_stress_prove_nothing():
    assert notchwise.run(point((200, -200, 0), (200, -200, 0))).verdict == "unverified"
    assert notchwise.run(point((0, 0, 0), fatigue=None)).verdict == "unverified"


def test_few_cycles_pass_only_with_a_life_within_the_method():
    reserve = {"notch": {"plastic_notch_factor": 4}, "cycles": 100}
    verdicts = [notchwise.run(reversed_stress(size, **reserve)).verdict for size in (600, 750)]
    assert verdicts == ["pass", "unverified"]


@pytest.mark.parametrize("steps", [([400, 0], [0, -400]), ([50, 300], [-300, -50])])
def test_stresses_sorted_in_the_plane_are_refused(steps):
    rows = [{"name": str(n), "principal": [*each, 0]} for n, each in enumerate(steps)]
    with pytest.raises(notchwise.InputError, match="sorted by size"):
        notchwise.run(point(step=rows))
    assert worn(reversed_stress(400)) == approx(1.45, abs=0.005)


def test_the_largest_range_lies_between_two_blocks():
    blocks = [{"mean": {"F": m}, "amplitude": {"F": 0.3}, "count": 1e6} for m in (3.8, -3.8)]
    case = point(step=None, fatigue=None, load=[{"name": "F", "principal": [100, 0, 0]}])
    assert notchwise.run(case | {"block": blocks}).verdict == "unverified"
    rare = notchwise.run(case | {"block": [*blocks, {"amplitude": {"F": 4.1}, "count": 1e3}]})
    assert rare.verdict != "unverified" and all("K_p decides" in text for text in rare.doubts)


def test_a_change_occurs_no_more_often_than_its_rarer_block():
    rows = [(1.5, 1.5, 1e6), (2, 1, 1e6), (-3.5, 0.5, 10)]
    blocks = [{"mean": {"F": m}, "amplitude": {"F": a}, "count": n} for m, a, n in rows]
    case = point(step=None, fatigue=None, load=[{"name": "F", "principal": [100, 0, 0]}])
    assert notchwise.run(case | {"block": blocks}).verdict == "pass"


def test_sorted_shear_is_a_doubt():
    rows = [{"name": str(size), "principal": [size, -size, 0]} for size in (250, 200)]
    assert "hides a reversal" in notchwise.run(point(step=rows)).reasons[0]
    assert notchwise.run(point((250, -250, 0), (200, -200, 0))).verdict == "pass"


@pytest.mark.parametrize(
    ("first", "second", "nudged"),
    [([0, 0, 0], [80, 40, -79.9], [80, 40, -80.1]), ([0, 320, 0], [-320, 320, 0], [-320, 323, 0])],
)
def test_the_view_as_a_bar_makes_no_jump(first, second, nudged):
    def between(*ends):
        rows = [{"name": str(n), "stress": [*end, 0, 0, 0]} for n, end in enumerate(ends)]
        return worn(point(step=rows, material=ALLOY, notch={"plastic_notch_factor": 1.5}))

    assert between(first, nudged) == approx(between(first, second), rel=0.04)


def groove(**material):
    return {
        "kind": "nominal",
        "notch": {"shape": "groove", "diameter": 30, "large_diameter": 40, "radius": 0.5},
        "material": {"group": "steel", "tensile_strength": 1200, "yield_strength": 1000} | material,
        "load": [{"name": "F", "axial_force": "300 kN"}],
    }


def test_a_notch_counts_statically_where_the_steel_cannot_yield():
    nominal = 300e3 / (np.pi * 15**2) * 2 / 1200
    ductile, brittle = (notchwise.run(groove(elongation=each)) for each in (10, 1))
    assert ductile.parts[0].governing.utilisation == approx(nominal)
    assert brittle.parts[0].governing.utilisation == approx(4.8 * nominal, rel=0.01)
    hardened = notchwise.run(groove(elongation=10) | {"fatigue": {"surface_hardened": True}})
    verdicts = [each.verdict for each in (ductile, brittle, hardened, notchwise.run(groove()))]
    assert verdicts == ["pass", "fail", "fail", "unverified"]


def test_hardening_counts_without_fatigue():
    case = point(
        (1400, 0, 0),
        material={"name": "16MnCr5", "effective_diameter": 16},
        notch={"plastic_notch_factor": 3.4},
        fatigue={"surface_hardened": True},
    )
    found = notchwise.run(case).parts[0].governing
    assert found.static_utilisation == approx(1400 * 1.5 / (210e3 * 0.01 * 695) ** 0.5)
    assert found.fatigue_utilisation is None


def out_of_phase(size, every=1):
    return point(*((size * np.cos(a), 0, size * 104 / 180 * np.sin(a)) for a in ANGLE[::every]))


def test_the_sum_rule_passes_but_cannot_fail():
    assert [worn(out_of_phase(180, n)) for n in (1, 3)] == approx([1.31, 1.31], abs=0.005)
    results = [notchwise.run(out_of_phase(size)) for size in (130, 180, 290)]
    assert [each.verdict for each in results] == ["pass", "unverified", "fail"]
    assert "sum rule" in results[1].reasons[0] and "undecided" in results[1].checks[1].note


def test_a_life_that_only_the_sum_rule_has_used_up_is_no_fail():
    case = out_of_phase(180) | {"service": {"cycles_used": 5e6, "cycles_per_day": 1}}
    assert notchwise.run(case).verdict == "unverified"


def test_torsion_at_finite_life_follows_the_curve_of_shear():
    result = notchwise.run(point((0, 0, 215), (0, 0, -215), cycles=1e5))
    local = result.parts[0].governing.local
    assert (result.verdict, local.fatigue_utilisation) == ("fail", approx(1.02, abs=0.005))
    assert local.factor("bar_slope_exponent").values == (5, 8)
    assert local.factor("guideline_utilisation").values[0] == approx(0.97, abs=0.01)
    assert "FKM" not in local.factor("fatigue_utilisation").rule
    assert "our own" in result.checks[1].rule


def test_a_slight_wobble_makes_no_jump():
    def wobble(shear):
        stresses = ((-90 + 85 * np.cos(a), 170, shear * np.sin(a)) for a in ANGLE)
        tables = {"material": ALLOY, "notch": {"plastic_notch_factor": 1.5}}
        return worn(point(*stresses, cycles=1e8, **tables))

    assert wobble(0) == approx(0.59, abs=0.005)
    assert wobble(0) < wobble(1.7) < 1.05 * wobble(0)


def test_duties_that_are_nearly_proportional_make_no_jump():
    def duties(second):
        loads = [{"name": "x", "principal": [1, 0, 0]}, {"name": "y", "principal": [0, 1, 0]}]
        blocks = [
            {"amplitude": {"x": 55, "y": -22}, "mean": {"x": -10, "y": 105}, "count": 1e6},
            {"amplitude": {"x": 60, "y": second}, "mean": {"x": 21, "y": -40}, "count": 1e6},
        ]
        return worn(point(material=ALLOY, step=None, fatigue=None, load=loads, block=blocks))

    assert [duties(-24), duties(-24.1)] == approx([1.02, 1.02], abs=0.01)


def test_a_life_above_the_largest_amplitude_is_outside_the_method(tmp_path):
    case = reversed_stress(600, service={"cycles_per_day": 1})
    result = notchwise.run(case, output=tmp_path)
    assert result.parts[0].governing.life_cycles == 0
    for text in (str(result), *((tmp_path / n).read_text() for n in ("report.html", "points.csv"))):
        assert "outside the method" in text and " 0 cycles" not in text.replace("with 0 cycles", "")


def test_large_displacements_are_a_doubt():
    soft = [{"on": "root", "stiffness": 0.01, "shear_stiffness": 0.01}]
    result = notchwise.run(shaft(support=soft))
    assert result.verdict == "unverified" and "linear analysis" in " ".join(result.doubts)


def test_a_load_that_a_support_swallows_is_a_doubt():
    lost = {"name": "lost", "on": "root", "force": [0, 1e6, 0]}
    case = shaft(load=[*SHAFT["load"], lost], step=steps({"bending": 1, "lost": 1}, {}))
    assert "load lost" in notchwise.run(case).reasons[0]


def test_a_treatment_holds_on_its_faces_alone_and_never_inside():
    points = [
        *SHAFT["point"],
        {"name": "shank", "at": [75, 25, 0]},
        {"name": "in", "at": [75, 20, 0]},
    ]
    treated = {"surface_treatment_factor": 1.8, "surface_hardened": True}
    results = [
        notchwise.run(shaft(point=points, notch={"plastic_notch_factor": 2}, **tables))
        for tables in (
            {},
            {"finish": [{"on": "fillet"} | treated]},
            {"fatigue": SHAFT["fatigue"] | treated},
        )
    ]
    plain, alone, everywhere = (
        np.array([each.parts[0].point(p["name"]).fatigue_utilisation for p in points])
        for each in results
    )
    assert plain / alone == approx([1.8, 1, 1], rel=0.01)
    assert plain / everywhere == approx([1.8, 1.8, 1], rel=0.01)
    said = [any("every face" in text for text in each.warnings) for each in results]
    assert said == [False, False, True]


def test_hardening_of_one_face_counts_statically():
    static = shaft(fatigue=None, notch={"plastic_notch_factor": 3})
    hardened = static | {"finish": [{"on": "fillet", "surface_hardened": True}]}
    assert fillet(hardened).local.factor("tolerable_strain").values == (0.01,)
    assert fillet(static).local.factor("tolerable_strain").values[0] > 0.05


def test_the_stressed_surface_is_that_of_the_whole_sphere():
    case = {
        "part": {"shape": "sphere", "bore": 200, "wall_thickness": 10},
        "material": {"name": "EN-GJS-400-15", "roughness": 25},
        "support": [{"on": "symmetry", "symmetry": True}],
        "load": [{"name": "p", "on": "inside", "pressure": 10}],
        "fatigue": {"cycles": 1e7, "support_method": "material-mechanical"},
    }
    found = notchwise.run(case).parts[0].governing
    # Lamé: the outside has 47.4 MPa where the bore has 52.4 and the pressure across it.
    assert 1 < found.local.factor("stressed_surface").values[0] / (np.pi * 200**2) < 1.5
    assert found.fatigue_utilisation == approx(0.96, abs=0.015)
