"""Bolts from the case file to the verdict, on coarse meshes."""

import json
from functools import cache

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
