"""Bolts from the case file to the verdict, on coarse meshes."""

import json
from functools import cache

import numpy as np
import pytest

import notchwise
from cases.casefile.schema.part import part_schema
from cases.part.setup import set_up
from cases.part.sources import open_geometry
from geometry.model import Refinement
from geometry.separation import bonded_pairs
from tests.geometry import bolted_parts, parts

M10 = {"on": {"cylinder": 11}, "size": "M10", "grade": 8.8}
ON_OFF = {"step": [{"name": "on", "factors": {"pull": 1}}, {"name": "off"}]}


@pytest.fixture(scope="module")
def case_of(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bolted")
    file = cache(lambda part: str(parts.write_cad(part, folder / f"{part.__name__}.step")))

    def case_of(part, bolt, **tables):
        mesh = {"size_factor": 2, "max_refinements": 0}
        fixed = {"part": {"file": file(part)}, "material": {"name": "S355"}, "mesh": mesh}
        return fixed | {"bolt": [M10 | bolt]} | tables

    return case_of


def prepared(data):
    case = part_schema(None).model_validate(data)
    model = open_geometry(case)
    mesh = model.mesh(Refinement(scale=2))
    return set_up(case, model, mesh), mesh


def check(result, words):
    return next(each for each in result.checks if words in each.name)


@pytest.mark.slow
def test_an_overhang_pries_its_bolt_as_the_lever_rule_says(case_of):
    load = [{"name": "pull", "on": {"x": 50}, "force": [0, 0, 600]}]
    bolt = {"base": {"z": 0}, "preload": 4000, "tightening_factor": 4, "settling": 0}
    case = case_of(bolted_parts.foot, bolt, load=load, fatigue={"cycles": 2e6}, **ON_OFF)
    result = notchwise.run(case)
    [found] = result.parts[0].bolts
    assert (found.least.preload, found.greatest.preload) == (1000, 4000)
    assert (found.xyz, found.axis, found.grip) == ((0, 0, 10), (0, 0, 1), 10)
    assert 0.1 < (found.least.force_by_hand - 1000) / 600 < 0.25  # Φ, and no prying
    # The bar pivots between its far edge, 20 beyond the bolt, and half way there.
    assert 600 * 70 / 20 < found.least.force < 600 * 60 / 10
    assert found.least.force_amplitude == pytest.approx((found.least.force - 1000) / 2)
    assert found.least.stress_amplitude > 1.5 * found.least.force_amplitude / 58
    assert found.least.closed_share < found.greatest.closed_share
    assert found.greatest.head_pressure == pytest.approx(found.greatest.force / 73.07, rel=1e-3)
    assert found.fatigue_utilisation == pytest.approx(found.least.stress_amplitude / 42.5)
    assert check(result, "Stress amplitude of bolt 1").utilisation == found.fatigue_utilisation
    assert json.loads(result.to_json())["parts"][0]["bolts"][0]["least"]["step"] == "on"


@pytest.mark.parametrize(
    ("force", "holds"), [pytest.param(600, True, marks=pytest.mark.slow), (2500, False)]
)
def test_a_lap_joint_holds_by_friction_alone(case_of, force, holds):
    case = case_of(
        bolted_parts.lap,
        {},
        support=[{"on": {"x": -40}, "stiffness": 1e4, "shear_stiffness": 4e3}],
        load=[{"name": "pull", "on": {"x": 40}, "force": [force, 0, 0]}],
    )
    result = notchwise.run(case)
    [bolt], slip = result.parts[0].bolts, check(result, "against slip")
    assert slip.value == pytest.approx(1.2 * force / 0.1, rel=0.02)
    assert slip.limit == pytest.approx(bolt.least.preload, rel=0.02)
    assert bolt.slip_utilisation == slip.utilisation and bolt.has_nut
    assert (result.verdict != "fail") == holds
    # 400 MPa under the heads would exceed the yield strength.
    assert bolt.greatest.head_pressure > 400 and result.parts[0].governing.static_utilisation < 1


def test_a_bolt_parts_its_plates_and_their_gasket_but_no_other_body(case_of):
    setup, mesh = prepared(case_of(bolted_parts.gasketed, {"friction": 0.2}))
    assert bonded_pairs(mesh) == {(2, 4)}
    assert [contact.friction for contact in setup.contacts] == [0.2]
    assert setup.bolts[0].grip == pytest.approx(18)


@pytest.mark.parametrize(("x", "grip", "hole"), [(15, 14, 11), (40, 20, 12)])
def test_a_head_sits_in_its_counterbore_and_beyond_its_chamfer(case_of, x, grip, hole):
    bolt = {"on": {"cylinder": 11, "near": [x, 0, 5]}, "base": {"z": 0}}
    [found] = prepared(case_of(bolted_parts.odd_holes, bolt))[0].bolts
    assert (found.grip, found.heads[0].hole) == pytest.approx((grip, hole))


@pytest.mark.parametrize(
    ("part", "bolt", "cause"),
    [
        (bolted_parts.foot, {"size": "M12"}, "larger than its hole: 12 mm in 11 mm"),
        (bolted_parts.foot, {"size": "M6"}, "would fall through"),
        (bolted_parts.foot, {}, "clamps nothing"),
        (bolted_parts.foot, {"base": {"x": 50}}, "base: the hole at .* does not end on"),
        (bolted_parts.foot, {"on": {"z": 0}}, "selects no hole"),
        (bolted_parts.foot, {"base": {"z": 0}, "preload": 500}, "may take all of the preload"),
        (bolted_parts.odd_holes, {"on": {"cylinder": 11, "near": [70, 0, 9]}}, "body 1 closes"),
        (bolted_parts.odd_holes, {"on": {"cylinder": 11, "near": [99, 0, 9]}}, "only 180° round"),
        (parts.loose_fit, {"on": {"cylinder": 20}, "size": "M18"}, "body 2 fills"),
    ],
)
def test_a_bolt_that_cannot_be_fitted_ends_with_the_cause(case_of, part, bolt, cause):
    with pytest.raises(notchwise.InputError, match=f"bolt 1.*{cause}"):
        notchwise.run(case_of(part, bolt))


@pytest.mark.slow
def test_a_bolt_in_a_tapped_hole_pulls_on_its_wall_and_may_strip_it(case_of):
    case = case_of(
        bolted_parts.tapped,
        {},
        support=[{"on": {"z": -16}, "stiffness": 1e4, "shear_stiffness": 4e3}],
        load=[{"name": "pull", "on": {"z": 8}, "force": [0, 0, 8000]}],
        mesh={"size_factor": 3, "max_refinements": 0},
    )
    result = notchwise.run(case)
    deep, shallow = result.parts[0].bolts
    assert (deep.has_nut, deep.grip, deep.xyz) == (False, 8, (0, 0, 8))
    # The plate is in balance: the faces carry both bolts, less the pull.
    clamp = deep.least.force + shallow.least.force - 8000
    assert result.parts[0].contacts[0].steps[0].force == pytest.approx(clamp, rel=1e-3)
    assert 0.05 < (deep.least.force - deep.least.preload) / 4000 < 0.3  # Φ of VDI 2230 is 0.2
    stripping = check(result, "stripping of bolt 2")
    assert stripping.limit == 6 and 8 < stripping.value < 10  # 0.8 to 1.0 d is customary.
    assert result.verdict == "fail" and "stripping of bolt 2" in result.reasons[0]
    assert max(point.static_utilisation for point in result.parts[0].points) < 1


def test_a_tapped_hole_is_found_from_either_side_and_takes_no_base(case_of):
    [bolt] = prepared(case_of(bolted_parts.tapped, {"on": {"cylinder": 8.5}}))[0].bolts
    assert bolt.axis == pytest.approx((0, 0, 1)) and bolt.heads[1].thread == pytest.approx(
        (0, 0, -12)
    )
    with pytest.raises(notchwise.InputError, match="is tapped in body 2"):
        prepared(case_of(bolted_parts.tapped, {"base": {"z": -16}}))


def bridge(case_of, pull, safety=2, **tables):
    """Its preload gives it a tensile mean stress, to which grey iron is sensitive."""
    bolt = {"base": {"z": 0}, "preload": 6000, "tightening_factor": 10, "settling": 0}
    ends = [{"on": {"x": 40 * side}, "force": [pull * side, 0, 0]} for side in (1, -1)]
    case = case_of(bolted_parts.bridge, bolt | {"friction": 0.01}, **tables) | {
        "load": [{"name": "pull", **ends[0], "also": ends[1:]}],
        "material": {"name": "EN-GJL-350"},
        "mesh": {"size_factor": 3, "max_refinements": 0},
        "override": {"fatigue_safety_factor": safety},
    }
    result = notchwise.run(case)
    return result, max(point.fatigue_utilisation for point in result.parts[0].points)


@pytest.mark.parametrize(("safety", "doubted"), [(7, False), (8.5, True)])
def test_fatigue_that_fails_at_the_greatest_preload_alone_is_a_doubt(case_of, safety, doubted):
    steps = [{"name": f"{sign}", "factors": {"pull": sign}} for sign in (1, -1)]
    result, at_least = bridge(case_of, 1000, safety, step=steps, fatigue={"cycles": 2e6})
    assert at_least < 1
    assert any("but at the greatest" in doubt for doubt in result.doubts) == doubted
    assert not any("differs from statics" in doubt for doubt in result.doubts)


@pytest.mark.parametrize(("safety", "doubted"), [(3, False), (7, True)])
def test_a_history_knows_the_least_preload_alone_and_says_so(case_of, tmp_path, safety, doubted):
    np.savetxt(tmp_path / "h.csv", np.sin(np.arange(60.0)), header="pull", comments="")
    history = [{"file": str(tmp_path / "h.csv"), "channels": {"pull": "pull"}, "count": 2e5}]
    result, at_least = bridge(case_of, 1000, safety, history=history)
    assert (0.5 < at_least < 1) == doubted
    assert any("at the least preload alone" in doubt for doubt in result.doubts) == doubted


def test_a_joint_that_a_balanced_load_lifts_off_fails_with_the_cause(case_of):
    result, _ = bridge(case_of, 5000, fatigue={"cycles": 2e6}, **ON_OFF)
    assert result.verdict == "fail" and any("lifts off" in each for each in result.reasons)
