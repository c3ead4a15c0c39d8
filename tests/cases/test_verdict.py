"""A wrong pass is the worst fault, so each way to one is tried here."""

import pytest

import notchwise
from tests.cases.shafts import SHAFT, fillet, shaft, steps

CLAMPED_JOURNAL = {
    "support": [{"on": "end", "fix": "xyz"}],
    "load": [{"name": "bending", "on": "root", "force": [0, 8000, 0]}],
}


def scaled(factor):
    return shaft(step=steps({"bending": factor}, {"bending": -factor}))


def test_pass_fail_and_too_close_to_tell():
    limit = 1 / fillet(SHAFT).utilisation
    verdicts = [notchwise.run(scaled(share * limit)).verdict for share in (0.97, 0.9995, 1.001)]
    assert verdicts == ["pass", "unverified", "fail"]


def test_a_sharp_corner_with_no_stated_radius_is_singular():
    result = notchwise.run(scaled(1), settings={"part.fillet_radius": 0})
    point = result.parts[0].point("fillet")
    assert (result.verdict, point.status, point.mesh_error) == ("unverified", "singular", None)
    assert point.xyz[0] == pytest.approx(0, abs=1)
    assert "real radius" in point.note


def test_a_sharp_corner_does_not_hide_a_plain_overload():
    assert notchwise.run(scaled(8), settings={"part.fillet_radius": 0}).verdict == "fail"


def test_a_clamp_far_from_governing_is_shown():
    result = notchwise.run(SHAFT)
    [clamp] = [point for point in result.parts[0].points if point.status == "singular"]
    assert result.verdict == "pass"
    assert "root" in clamp.artefact and not clamp.could_govern


def test_a_clamp_that_could_govern_needs_an_exclusion():
    assert notchwise.run(shaft(**CLAMPED_JOURNAL)).verdict == "unverified"
    exclusion = {"name": "seat", "on": "end", "within": 20, "reason": "Shrink fit, see drawing."}
    result = notchwise.run(shaft(**CLAMPED_JOURNAL, exclude=[exclusion]))
    part = result.parts[0]
    assert result.verdict == "pass"
    assert part.exclusions[0].reason == exclusion["reason"]
    assert [point.excluded for point in part.points].count("seat") == 1
    assert part.governing.excluded is None


def test_the_default_exclusion_covers_the_singular_zone():
    exclusion = {"name": "seat", "on": "end", "reason": "Checked separately."}
    points = notchwise.run(shaft(**CLAMPED_JOURNAL, exclude=[exclusion])).parts[0].points
    assert all(point.excluded for point in points if point.singular)


def test_a_spent_budget_is_no_pass():
    for key, value in (("max_refinements", 0), ("max_unknowns", 1000)):
        result = notchwise.run(SHAFT, settings={f"mesh.{key}": value})
        assert (result.verdict, result.parts[0].points[0].status) == ("unverified", "unconverged")
        assert key in result.reasons[0]


def test_a_hot_spot_decides_though_the_named_point_is_harmless():
    case = scaled(3) | {"point": [{"name": "axis", "at": [75, 0, 0]}]}
    result = notchwise.run(case)
    assert result.verdict == "fail"
    assert result.parts[0].point("axis").utilisation < 0.05


def test_one_step_with_cycles_pulsates():
    result = notchwise.run(shaft(step=steps({"bending": 1})))
    explicit = fillet(shaft(step=steps({"bending": 1}, {})))
    assert result.parts[0].points[0].fatigue_utilisation == explicit.fatigue_utilisation > 0
    assert any("pulsate" in warning for warning in result.warnings)


def test_a_static_only_step_counts_statically_alone():
    surge = {"name": "surge", "factors": {"bending": 2}, "static_only": True}
    point, plain = fillet(shaft(step=[*SHAFT["step"], surge])), fillet(SHAFT)
    assert point.static_utilisation == pytest.approx(2 * plain.static_utilisation, rel=1e-3)
    assert point.fatigue_utilisation == pytest.approx(plain.fatigue_utilisation, rel=5e-3)


@pytest.mark.parametrize(
    ("tables", "warning"),
    [
        ({"step": steps({}, {})}, "Zero in every step"),
        ({"load": [{"name": "bending", "on": "root", "force": [0, 1e7, 0]}]}, "Causes no stress"),
    ],
)
def test_a_part_without_stress_proves_nothing(tables, warning):
    result = notchwise.run(shaft(**tables))
    assert result.verdict == "unverified"
    assert any(warning in each for each in result.warnings)


def test_a_finish_on_a_body_is_that_of_its_faces():
    by_body = fillet(shaft(finish=[{"on": {"body": 1}, "roughness": 200}]))
    by_face = fillet(shaft(finish=[{"on": "fillet", "roughness": 200}]))
    assert by_body.fatigue_utilisation == pytest.approx(by_face.fatigue_utilisation, rel=5e-3)
    assert by_body.fatigue_utilisation > 1.1 * fillet(SHAFT).fatigue_utilisation
    with pytest.raises(notchwise.InputError, match="no outer face"):
        notchwise.run(shaft(finish=[{"on": {"edge_near": [150, 25, 0]}, "roughness": 200}]))


def test_the_checks_name_the_singular_point_that_they_leave_out():
    result = notchwise.run(shaft(**CLAMPED_JOURNAL))
    assert result.checks and all("could govern" in check.note for check in result.checks)


def test_a_fillet_in_the_margin_of_an_exclusion_is_named():
    def warnings(within):
        table = {"name": "seat", "on": "shoulder", "within": within, "reason": "Bearing seat."}
        return [w for w in notchwise.run(shaft(exclude=[table])).warnings if "margin" in w]

    assert "all of fillet" in warnings(10)[0]
    assert not warnings(1)


@pytest.mark.parametrize(
    "sorted_by_size",
    [([300, 90, 0], [0, -90, -300]), ([200, 0, -200], [150, 0, -150]), ([0, 0, 9], [-9, 0, 0])],
)
def test_sorted_principal_stresses_would_hide_a_reversal(sorted_by_size):
    case = {
        "kind": "point",
        "material": {"group": "steel", "tensile_strength": 600, "yield_strength": 400},
        "step": [{"name": str(n), "principal": each} for n, each in enumerate(sorted_by_size)],
    }
    assert notchwise.run(case).verdict in ("pass", "fail")
    with pytest.raises(notchwise.InputError, match="sorted by size"):
        notchwise.run(case | {"fatigue": {"cycles": 1e6}})


@pytest.mark.parametrize("on", [{"body": 1}, ["end", {"edge_near": [0, 50, 0]}]])
def test_a_force_is_not_shared_node_by_node(on):
    with pytest.raises(notchwise.InputError, match="faces alone or edges alone"):
        notchwise.run(shaft(load=[{"name": "bending", "on": on, "force": [1e4, 0, 0]}]))
