"""K_p from the limit load, against the plastic section of a round bar."""

from dataclasses import replace
from math import pi

import gmsh
import numpy as np
import pytest
from pytest import approx

import fatigue
import notchwise
from cases.part.limit_search import LimitSearch
from cases.results.verdict import _point_findings
from solver.errors import SolveError
from tests.manual import Page
from tests.validation.limit_loads import CLAMP, STRIP, analysis, part_table, settled

SHAFT = {
    "shape": "shaft-shoulder", "diameter": 40, "shoulder_diameter": 60, "fillet_radius": 3,
    "length": 100, "shoulder_length": 100,
}  # fmt: skip
STEEL = {"name": "S235", "effective_diameter": 40}
SQUASH, TWIST = 235 * pi * 20**2, 235 / 3**0.5 * pi * 40**3 / 12
LOADS = [
    {"name": "N", "on": "end", "force": [SQUASH, 0, 0]},
    {"name": "T", "on": "end", "moment": [TWIST, 0, 0]},
]


def run(*steps, **tables):
    """Each step's factors are shares of the plastic force and torque."""
    steps = [{"name": f"step {n}", "factors": each} for n, each in enumerate(steps, 1)]
    case = {"kind": "part", "part": SHAFT, "material": STEEL, "load": LOADS, "step": steps}
    return notchwise.run(case | {"support": [{"on": "root", "pivot": "xyz"}]} | tables)


def pulled(*shares, **tables):
    return run(*({"N": share} for share in shares), load=LOADS[:1], **tables)


def between(value, exact):
    """A utilisation from the lower bound."""
    return 0.99 * exact <= value <= exact / 0.95


def test_a_notch_yields_and_the_section_decides():
    result = pulled(0.5)
    part = result.governing_part
    assert result.verdict == "pass" and part.governing.steps[0].mises > 235
    assert between(part.governing.static_utilisation, 1.5 * 0.5)
    assert part.governing.static_utilisation == approx(1.5 / part.limit_load_factor)
    [hand] = (each.hand for each in result.comparisons if each.name == "Plastic collapse")
    assert hand == approx(0.75, rel=0.02)


def test_a_part_that_yields_is_refined_once_and_for_its_reserve():
    case = {"kind": "part", "part": SHAFT, "material": STEEL, "load": LOADS[:1]}
    case |= {
        "support": [{"on": "root", "pivot": "xyz"}],
        "step": [{"name": "pull", "factors": {"N": 0.5}}],
    }
    said = []
    part = notchwise.run(case, progress=said.append, cache=False).governing_part
    assert part.limit_load_factor and part.governing.status == "converged"
    assert sum(": solving" in line for line in said) == len(part.meshes)
    assert sum(": assessing (" in line for line in said) <= len(part.meshes)


def test_without_its_limit_load_a_part_that_yields_still_converges(monkeypatch):
    def refuse(*_):
        raise SolveError("No mechanism.")

    monkeypatch.setattr("cases.part.solving.find_limit_load", refuse)
    result = pulled(0.5)
    assert result.verdict != "pass" and result.governing_part.limit_load_factor is None
    assert result.governing_part.governing.status == "converged"


def test_a_mesh_error_counts_against_the_tolerable_strain_and_not_against_collapse():
    point = pulled(0.6).governing_part.governing
    # 5 % of strain give n_pl = 6.7 in this steel, and more where the stress is less triaxial.
    assert 0 < point.local.static_utilisation_by_strain <= 1.52 * point.mises / 235 / 6.6
    rough = replace(point, status="unconverged", mesh_error=0.1, could_govern=True)
    assert point.utilisation > 0.9 and not _point_findings([rough], meshed=True).doubts
    assert _point_findings([replace(rough, mesh_error=0.5)], meshed=True).doubts


def test_it_is_not_sought_where_it_cannot_matter():
    assert pulled(0.2).governing_part.limit_load_factor is None


@pytest.mark.parametrize(
    ("share", "verdict"), [(0.63, "pass"), (0.667, "unverified"), (0.72, "fail")]
)
def test_pass_and_fail_each_need_their_bound(share, verdict):
    assert pulled(share).verdict == verdict


def test_the_weakest_step_counts_and_not_the_most_stressed():
    clamp = [{"on": "root", "fix": "xyz"}]
    part = run({"N": 0.58}, {"T": 0.6}, {"N": -0.3, "T": 0.1}, support=clamp).governing_part
    pull, twist, _ = (step.mises for step in part.governing.steps)
    assert pull > twist and between(part.governing.static_utilisation, 1.5 * 0.6)


@pytest.mark.parametrize("material", [{"name": "EN-GJL-250"}, STEEL | {"elongation": 0.05}])
def test_a_brittle_material_gets_no_reserve(material):
    result = pulled(0.5, material=material)
    support = result.governing_part.governing.local.factor("plastic_support_number")
    assert result.verdict == "fail" and support.values == (1.0,)


def test_a_typed_reserve_is_used_and_checked():
    low, right, high = (pulled(0.5, notch={"plastic_notch_factor": k}) for k in (1.2, 2.0, 3.1))
    assert (low.verdict, right.verdict, high.verdict) == ("fail", "pass", "unverified")
    assert high.governing_part.governing.local.factor("plastic_notch_factor").values == (3.1,)
    assert "more than the limit load gives" in high.reasons[0]
    assert any("Leave K_p out" in text for text in low.warnings)


@pytest.mark.parametrize(
    "typed",
    [{"notch": {"plastic_notch_factor": 3.1}}, {"override": {"plastic_support_number": 3.1}}],
)
def test_a_typed_reserve_cannot_hide_a_collapse(typed):
    result = pulled(0.95, **typed)
    assert result.verdict == "fail"
    assert between(max(check.utilisation for check in result.checks), 1.5 * 0.95)


def test_the_amplitude_limit_takes_the_reserve_of_the_cycle():
    """A rare step must not lend its K_p, nor deny the cycle its own."""
    steps = [{"name": "rare", "factors": {"T": 0.6}, "static_only": True}]
    block = [{"amplitude": {"N": 0.4}, "count": 1e4}]
    clamp = [{"on": "root", "fix": "xyz"}]
    point = run(step=steps, block=block, support=clamp).governing_part.points[0]
    limit = point.local.factor("amplitude_limit").values[0]
    amplitude = max(step.mises for step in point.steps if "block" in step.name)
    assert between(amplitude / limit, 0.4 / 0.75)


def test_a_coarse_mesh_does_not_overrate_a_clamped_plate():
    """p = 12.5 M_pl/R² (Hopkins and Wang 1954) for a thin one; its first mesh is 46 % high."""
    disc = {"shape": "pin", "diameter": 200, "segments": [2]}
    found = analysis(disc, [{"on": "mantle", "fix": "xyz"}], {"on": "end", "pressure": 12.5e-4})
    while not found.is_settled and found.refine():
        assert found.lower <= 1.03 and found.upper >= 1
    assert found.lower >= 0.95 and found.upper <= 1.1


@pytest.mark.parametrize(("wanted", "share"), [(0.3, 0.85), (0.6, 0.4), (2.0, 0.85)])
def test_one_mesh_is_trusted_only_where_no_verdict_rests_on_it(wanted, share):
    pin = {"shape": "pin", "diameter": 40, "segments": [100]}
    load = {"on": "end", "force": [SQUASH / 235, 0, 0]}
    only = analysis(pin, [{"on": "start", "pivot": "xyz"}], load)
    only.refine()
    only.is_exhausted, states = True, np.ones((1, 1))
    search = LimitSearch(lambda _: only, lambda states: np.full(len(states), 0.1), [only])
    assert search.answering([(states, wanted)]).bound(states) == approx(share, rel=0.01)


def test_one_brick_across_a_wall_still_encloses_the_plastic_moment(tmp_path):
    gmsh.initialize(interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        bar = gmsh.model.occ.addBox(0, -5, -2, 60, 10, 4)
        gmsh.model.occ.synchronize()
        gmsh.model.addPhysicalGroup(3, [bar])
        gmsh.option.setNumber("Mesh.MeshSizeMax", 4)
        gmsh.model.mesh.setTransfiniteAutomatic()
        gmsh.model.mesh.generate(3)
        gmsh.write(str(tmp_path / "bricks.inp"))
    finally:
        gmsh.finalize()
    bent = {"on": {"x": 60}, "moment": [0, 10 * 4**2 / 4, 0]}
    found = settled({"file": str(tmp_path / "bricks.inp")}, CLAMP, bent)
    assert found.lower <= 1 <= found.upper


def test_crushing_an_excluded_face_proves_no_fail():
    pin = {"shape": "pin", "diameter": 40, "segments": [100, 1, 100]}
    band = {"on": "band-2", "force": [1, 0, 0]}
    found = analysis(pin, [{"on": "start", "pivot": "xyz"}], band)
    found.refine()
    assert np.isfinite(found.upper)
    found.setup = replace(found.setup, exclusions={"band": found.setup.loads[0].actions[0].on})
    assert found.upper == np.inf


def test_the_error_of_a_stress_that_cancels_out_is_no_doubt():
    result = pulled(0.648, mesh={"tolerance": 0.1, "size_factor": 2})
    point = result.governing_part.governing
    assert point.utilisation * (1 + point.mesh_error) > 1 and result.verdict == "pass"


def test_a_point_says_which_reserve_would_pass():
    steps = [{"name": str(s), "principal": [s, 0, 0]} for s in (120, -120)]
    material = {"name": "S235", "effective_diameter": 20, "roughness": 6.3}
    case = {"kind": "point", "material": material, "step": steps, "fatigue": {"cycles": 1e7}}
    missed = notchwise.run(case | {"notch": {"gradient": 2}})
    assert missed.verdict == "fail" and "and 1.03 would pass" in missed.reasons[-1]
    enough = {"gradient": 2, "plastic_notch_factor": 1.03}
    assert notchwise.run(case | {"notch": enough}).verdict == "pass"


def test_many_states_take_few_analyses_and_no_bound_is_too_high():
    """Under force and torque, a round bar's limit lies on or outside the ellipse n² + t² = 1."""
    from solver.problem import Load, Resultant

    pin = {"shape": "pin", "diameter": 40, "segments": [100]}
    first = analysis(pin, [{"on": "start", "fix": "xyz"}], {"on": "end", "force": [1, 0, 0]})
    end = first.setup.loads[0].actions[0].on
    actions = Resultant(end, (SQUASH / 235, 0, 0)), Resultant(end, moment=(TWIST / 235, 0, 0))
    setup = replace(first.setup, loads=tuple(Load(str(n), (a,)) for n, a in enumerate(actions)))
    search = LimitSearch(
        lambda factors: replace(first, setup=setup, factors=factors, runs=[]),
        lambda states: 1 / np.hypot(states[:, 0], 4 / 3 * states[:, 1]),
    )
    states = np.random.default_rng(5).uniform(-1, 1, (300, 2))
    ellipse = 1 / np.linalg.norm(states, axis=1).max()
    assert 0.93 * ellipse <= search.answering([(states, 0.7)]).bound(states) <= 1.02 * ellipse
    assert len(search.analysed) <= 8


@pytest.mark.slow
def test_the_strip_passes_and_shows_its_mechanism(tmp_path):
    case = STRIP | {"part": part_table("strip", tmp_path)}
    result = notchwise.run(case, output=tmp_path / "out", report=False)
    assert result.verdict == "pass"
    assert between(result.governing_part.governing.static_utilisation, 1.5 * 90 / 188)
    assert (tmp_path / "out" / "strip.plastic-collapse.vtu").is_file()
    part, says = result.governing_part, Page("docs/limit-load.md").says
    says("The hole reaches {} MPa.", part.governing.steps[0].mises)
    says("| {}, the lower bound |", part.limit_load_factor)
    says("| 0.72 | {} |", part.governing.static_utilisation)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("radius", "steel", "notch", "steps", "verdict", "utilisation"),
    [
        (3, STEEL, {"plastic_notch_factor": 3.1}, [{"M": 1400}, {"N": 280}], "fail", 1.42),
        (1.5, {"name": "S355"}, {}, [{"M": 800}], "pass", 0.335),
    ],
)
def test_bent_shafts(radius, steel, notch, steps, verdict, utilisation):
    loads = [
        {"name": "M", "on": "end", "moment": [0, 0, "1 N*m"]},
        {"name": "N", "on": "end", "force": ["1 kN", 0, 0]},
    ]
    tables = {"part": SHAFT | {"fillet_radius": radius}, "material": steel, "notch": notch}
    result = run(*steps, load=loads, support=[{"on": "root", "fix": "xyz"}], **tables)
    assert result.verdict == verdict
    assert between(result.governing_part.governing.static_utilisation, utilisation)


@pytest.mark.parametrize(("sign", "expected"), [(-1, 1.5 / 3), (1, 0.75 * 400 * 1.5 / 355)])
def test_the_reserve_relieves_a_pressure_from_all_sides_but_no_such_tension(sign, expected):
    stresses = fatigue.LocalStresses([[sign * np.array([410, 400, 390, 0, 0, 0])]])
    steel = fatigue.Material("own", "steel", 470, 355, elongation=20)
    settings = fatigue.Settings(limit_load_factor=3.0, overrides={"static_safety_factor": 1.5})
    found = fatigue.assess_point(stresses, steel, settings, static_factors=[[1.0]])
    assert found.static_utilisation == approx(expected)
