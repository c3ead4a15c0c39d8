"""The verdict on sharp inner edges: with a radius, without one, and where none applies."""

import numpy as np
import pytest

import notchwise
from cases.errors import InputError
from tests.validation.edge_parts import EdgePart, _fused, _prism, occ, worst_edge


def shaft(moment=500, *, radius=0, big=75, **part):
    shape = {"shape": "shaft-shoulder", "diameter": 50, "shoulder_diameter": big}
    return {
        "kind": "part",
        "part": shape | {"fillet_radius": radius, "length": 100, "shoulder_length": 100} | part,
        "material": {"name": "42CrMo4+QT", "roughness": 6.3},
        "support": [{"on": "root", "fix": "xyz"}],
        "load": [{"name": "bending", "on": "end", "moment": [0, 0, 1000 * moment]}],
        "block": [{"amplitude": {"bending": 1}, "count": 1e7}],
    }


def test_the_utilisation_and_gradient_are_those_of_the_modelled_radius():
    sharp = worst_edge(notchwise.run(shaft(edge_radius=0.8)))
    rounded = notchwise.run(shaft(radius=0.8)).parts[0].governing
    assert sharp.fatigue_utilisation == pytest.approx(rounded.fatigue_utilisation, rel=0.04)
    assert sharp.static_utilisation == pytest.approx(rounded.static_utilisation, rel=0.04)
    one, other = (each.local.factor("related_gradient").values[0] for each in (sharp, rounded))
    assert one == pytest.approx(other, rel=0.1)
    assert (sharp.singular, sharp.status) == (False, "converged")


def test_with_no_radius_the_doubt_names_the_one_that_passes():
    result = notchwise.run(shaft(750))
    needed = result.parts[0].governing.required_radius
    assert result.verdict == "unverified"
    assert f"it needs at least {needed:g} mm" in result.parts[0].reasons[0]
    assert notchwise.run(shaft(750, edge_radius=needed)).verdict == "pass"
    too_sharp = notchwise.run(shaft(750, edge_radius=needed / 3))
    assert too_sharp.verdict == "fail"
    assert worst_edge(too_sharp).required_radius == pytest.approx(needed, rel=0.15)


def test_an_edge_that_passes_with_the_sharpest_tool_is_no_doubt():
    result = notchwise.run(shaft(100))
    assert result.verdict == "pass"
    assert any("R0.05" in warning for warning in result.warnings)


@pytest.mark.slow
def test_a_utilisation_within_the_error_of_the_limit_decides_nothing():
    unit = worst_edge(notchwise.run(shaft(edge_radius=0.5))).utilisation / 500
    for utilisation in (0.98, 1.02):
        result = notchwise.run(shaft(utilisation / unit, edge_radius=0.5))
        assert result.verdict == "unverified"
        assert "Model the radius there" in result.parts[0].reasons[0]


def test_a_radius_with_no_room_is_cut_down_to_the_step():
    point = worst_edge(notchwise.run(shaft(200, big=51, edge_radius=5)))
    fitting = notchwise.run(shaft(200, big=51, radius=0.5)).parts[0].governing
    assert "R5 finds no room" in point.note
    assert point.utilisation * (1 + point.mesh_error) > fitting.utilisation


def test_a_single_edge_takes_its_own_radius():
    own = shaft(edge_radius=2) | {"edge": [{"on": "shoulder", "radius": 0.5}]}
    expected = worst_edge(notchwise.run(shaft(edge_radius=0.5))).utilisation
    assert worst_edge(notchwise.run(own)).utilisation == pytest.approx(expected)
    with pytest.raises(InputError, match=r"edge 1, on: end holds no sharp inner edge"):
        notchwise.run(shaft() | {"edge": [{"on": "end", "radius": 0.5}]})


def test_a_radius_without_an_edge_is_named():
    result = notchwise.run(shaft(radius=3, edge_radius=0.5))
    assert any("Without effect: part.edge_radius" in warning for warning in result.warnings)


def test_a_check_point_on_the_edge_and_the_picture_show_the_radius():
    result = notchwise.run(shaft(edge_radius=0.5) | {"point": [{"name": "root", "on": "fillet"}]})
    point = result.parts[0].point("root")
    assert point is worst_edge(result)
    shown = result.mesh()["fatigue_utilisation"]
    assert np.nanmax(shown) == pytest.approx(point.fatigue_utilisation, rel=1e-3)


def test_a_typed_point_beside_the_edge_keeps_its_own_stress():
    points = [{"name": "on", "at": [0, 25, 0]}, {"name": "beside", "at": [3, 25, 0]}]
    part = notchwise.run(shaft(edge_radius=0.5) | {"point": points}).parts[0]
    rounded = notchwise.run(shaft(radius=0.5) | {"point": points[1:]}).parts[0]
    assert part.point("on").utilisation == pytest.approx(rounded.governing.utilisation, rel=0.04)
    beside = part.point("beside").steps[0].mises
    assert beside == pytest.approx(rounded.point("beside").steps[0].mises, rel=0.04)


def test_the_rougher_face_counts_for_the_whole_radius():
    rough = shaft(edge_radius=0.5) | {"finish": [{"on": "shoulder", "roughness": 100}]}
    everywhere = notchwise.run(shaft(edge_radius=0.5), settings={"material.roughness": 100})
    expected = worst_edge(everywhere).utilisation
    assert worst_edge(notchwise.run(rough)).utilisation == pytest.approx(expected, rel=0.01)


def _two_bodies():
    occ.addBox(0, 0, 0, 20, 20, 8)
    occ.addBox(20, 0, 0, 20, 20, 4)


def _slit():
    bar = occ.addBox(0, 0, 0, 40, 20, 8)
    occ.cut([(3, bar)], [(3, _prism([(20, 0, 4), (20.5, 0, 9), (19.5, 0, 9)], (0, 20, 0)))])


def _step():
    _fused(occ.addBox(0, 0, 0, 20, 20, 8), occ.addBox(20, 0, 0, 20, 20, 4))


@pytest.mark.parametrize(
    ("build", "held", "remedy"),
    [
        (_two_bodies, {"x": 0}, "two bodies meet here"),
        (_slit, {"x": 0}, "as narrow as a crack"),
        (_step, {"x": 20}, "one of its faces is held"),
    ],
)
def test_an_edge_that_takes_no_radius_stays_a_doubt(build, held, remedy, tmp_path):
    load = {"pull": {"on": {"x": 40}, "force": [8000, 0, 0]}}
    part = EdgePart(build, 1.0, [{"on": held, "fix": "xyz"}], load)
    case = part.case(part.write(tmp_path / "part.step"), edge_radius=1)
    result = notchwise.run(case | {"mesh": {"size_factor": 2.5, "max_refinements": 0}})
    assert result.verdict != "pass"
    assert any(remedy in reason for reason in result.parts[0].reasons)


def _fading_rib():
    """Its top comes down to the plate at 3°, so its flank tapers to nothing."""
    rib = _prism([(0, 0, 0), (30, 0, 0), (0, 0, 1.6)], (0, 3, 0))
    _fused(occ.addBox(0, 0, -6, 45, 10, 6), rib)
    return []


def test_a_rib_that_fades_out_passes_at_half_the_limit(tmp_path):
    held = [{"on": {"x": 0}, "symmetry": True}, {"on": {"y": 0}, "symmetry": True}]
    part = EdgePart(_fading_rib, 0.5, held, {"pull": {"on": {"x": 45}, "force": [15e3, 0, 0]}})
    result = notchwise.run(part.case(part.write(tmp_path / "rib.step"), edge_radius=0.5))
    assert result.verdict == "pass"
    assert 0.4 < result.parts[0].governing.utilisation < 0.7
