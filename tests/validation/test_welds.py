"""The stresses at weld toes, on refined meshes."""

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.transform import Rotation

import notchwise
from cases.context import Context
from cases.loader import load_case
from cases.part.solving import solve_part
from cases.part.welds.assessment import welds_of
from tests.validation import welded_parts as parts

slow = pytest.mark.slow


def weld_of(case):
    [weld] = notchwise.run(case).parts[0].welds
    return weld


def test_hot_spot_at_the_end_of_a_gusset(tmp_path):
    """143.03 MPa is what the open program Statikprogramm publishes, from 1.3 million unknowns."""
    weld = weld_of(parts.gusset(tmp_path / "gusset.brep"))
    assert weld.hot_spot_range == approx(143.03, rel=0.02)
    assert weld.status == "converged" and abs(weld.xyz[0] - 100) == approx(36)


@pytest.mark.parametrize(
    ("draw", "sizes", "bending", "factor"),
    [
        (parts.cruciform, (12, 5), False, 2.571),
        pytest.param(parts.cruciform, (12, 5), True, 2.016, marks=slow),
        pytest.param(parts.butt, (12, 18, 30), False, 2.119, marks=slow),
        pytest.param(parts.butt, (20, 29, 20), True, 1.818, marks=slow),
    ],
)
def test_effective_notch_stress(tmp_path, draw, sizes, bending, factor):
    """The references are our own: plane models with the radius drawn, and elements of 0.03 mm."""
    weld = weld_of(draw(tmp_path / "joint.brep", *sizes, bending=bending))
    assert weld.notch_range == approx(100 * factor, rel=0.05)
    assert weld.hot_spot_range == approx(100, rel=0.03)
    assert weld.fat == 225


@slow
def test_hot_spot_stress_depends_on_neither_mesh_nor_position(tmp_path):
    def hot_spot(angle, size_factor):
        axis = np.array([1, 2, 3]) / 14**0.5
        turned = Rotation.from_rotvec(angle * axis).apply
        path = tmp_path / f"{angle}.brep"
        beads = parts.tee(path, turn=(*axis, angle))

        def near(xyz):
            return {"near": turned(xyz).tolist()}

        support = [{"on": near([-80, 20, -6]), "pivot": "xyz"}]
        load = {"on": near([80, 20, -6]), "force": turned([2e4, 0, 0]).tolist()}
        weld = {"on": [near(each["near"]) for each in beads], "detail": "fillet-not-load-carrying"}
        case = parts.case(path, support, load, weld, mesh={"size_factor": size_factor})
        return weld_of(case).hot_spot_range

    plain = hot_spot(0, 1.0)
    assert (hot_spot(0.9, 1.0), hot_spot(0, 0.5)) == approx((plain, plain), rel=0.02)


@slow
def test_a_tube_on_a_plate_has_one_value_all_round(tmp_path):
    case = parts.tube_on_plate(tmp_path / "tube.brep") | {"mesh": {"max_refinements": 1}}
    solved = solve_part(load_case(case).case, Context(), elastic=True)
    [seam] = welds_of(solved.refined).seams
    on_tube = seam.rating.hot_spot[seam.rating.seam.toes.xyz[:, 2] > 1, 0, 0]
    assert len(on_tube) > 40 and on_tube == approx(on_tube.mean(), rel=0.02)
    assert on_tube.std() < 0.01 * on_tube.mean()
    # The two components on a throat at 45° add up to the pull along the tube.
    normal, across, _ = seam.rating.throat.mean[:, 0].T
    pull = np.abs(across - normal) / 2**0.5
    assert pull == approx(20e3 / (60 * np.pi * 7 / 2**0.5), rel=0.03)
    assert not solved.setup.welding.seams[0].roots.free_to_turn.any()


@slow
def test_hot_spot_on_the_edge_of_a_plate(tmp_path):
    """Type b. The reference is our own: plane stress in scikit-fem, with elements of 0.07 mm."""
    weld = weld_of(parts.edge_gusset(tmp_path / "edge.brep"))
    assert weld.hot_spot_range == approx(57.12, rel=0.03)
    assert (weld.fat, weld.misalignment, weld.linearised_range) == (90, 1, None)
