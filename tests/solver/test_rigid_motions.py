from dataclasses import replace

import numpy as np
import pytest

from geometry.mesh import Selection
from solver.errors import ModelError
from solver.problem import Fixed, Gravity, Pivot, Pressure, Resultant, Symmetry
from solver.solid_space import SolidSpace
from solver.solve import check_balance, solve
from tests.solver.meshes import X0, X1, Y0, block, joined, node_at, problem, tube

PULLS = Resultant(X1, (4200, 0, 0)), Resultant(X0, (-4200, 0, 0))
ROOT, SECOND_ROOT = Fixed("root", X0), Fixed("second", Selection((11,)))


def small(at=(0, 0, 0)):
    return block(divisions=(2, 1, 1), at=at)


def test_inertia_relief_cancels_in_a_balanced_step():
    mesh = block(warp=0.03)
    solution = solve(problem(mesh, [], *PULLS))
    assert len(solution.free_motions) == 6
    np.testing.assert_allclose(solution.imbalance[:, 0], [4200, -4200])
    expected = (mesh.points - [50, 5, 10]) * 1e-4 * np.array([1, -0.3, -0.3])
    np.testing.assert_allclose(solution.displacement.sum(axis=0), expected, atol=1e-9)


def test_a_part_in_free_fall_does_not_deform():
    solution = solve(problem(tube(), [], Gravity((0, 0, 1e9))))
    assert np.abs(solution.displacement).max() < 1e-9  # 0.1 mm if it were held


def test_free_motions_are_named():
    mesh = small()
    solution = solve(problem(mesh, [Symmetry("cut", Y0)], *PULLS))
    assert solution.free_motions == (
        "translation along x",
        "translation along z",
        "rotation about y",
    )
    diagonal = Selection(nodes=(node_at(mesh, 0, 0, 0), node_at(mesh, 0, 10, 20)))
    solution = solve(problem(mesh, [Fixed("hinge", diagonal)], *PULLS))
    assert solution.free_motions == ("rotation about (0, 0.447, 0.894)",)


def test_balance_forgives_typed_digits_and_nothing_more():
    solution = solve(problem(small(), [], *PULLS))
    check_balance(solution, np.array([[1, 1], [1, 1.004], [0, 0]]), ["even", "rounded", "idle"])
    with pytest.raises(ModelError, match=r'"uneven".*translation along x \(net force 42 N\)'):
        check_balance(solution, np.array([[1, 1], [1, 0.99]]), ["even", "uneven"])


def test_a_large_pressure_does_not_hide_a_small_force():
    actions = Pressure(Y0, 100.0), Resultant(X1, (20, 0, 0))
    solution = solve(problem(tube(), [], *actions))
    check_balance(solution, np.array([[1, 0]]), ["pressure"])
    with pytest.raises(ModelError, match="translation along x"):
        check_balance(solution, np.array([[1, 1]]), ["both"])


def test_an_unbalanced_step_is_refused_before_assembly(monkeypatch):
    monkeypatch.delattr(SolidSpace, "stiffness")
    twisted = problem(small(), [Pivot("a", X0), Pivot("b", X1)], Resultant(X1, moment=(9, 0, 0)))
    with pytest.raises(ModelError, match=r'step "drive".*rotation about x.*Add a support'):
        solve(twisted, steps=np.ones((1, 1)), step_names=["drive"])


def test_a_loose_body_is_named_with_its_place():
    mesh = joined(small(), small(at=(0, 50, 0)))
    with pytest.raises(ModelError, match=r"Body 2, from \(0, 50, 0\) to \(100, 60, 20\).*no supp"):
        solve(problem(mesh, [ROOT], PULLS[0]))
    with pytest.raises(ModelError, match=r"Body 2.*nothing stops its translation along y"):
        solve(problem(mesh, [ROOT, replace(SECOND_ROOT, axes="x")], PULLS[0]))
    with pytest.raises(ModelError, match="A piece of body 1"):
        solve(problem(replace(mesh, cell_body=mesh.cell_body * 0 + 1), [ROOT], PULLS[0]))


def test_separate_bodies_with_supports_of_their_own_are_solved():
    mesh = joined(small(), small(at=(0, 50, 0)))
    solution = solve(problem(mesh, [ROOT, SECOND_ROOT], Resultant(Selection((12,)), (0, 0, 5))))
    assert solution.reactions[0, :, 2] == pytest.approx([0, -5])


def test_one_pivot_does_not_hold_two_bodies():
    mesh = joined(small(), small(at=(0, 50, 0)))
    supports = [Fixed("floor", Selection((5, 15)), "yz"), Pivot("both", Selection((1, 11)), "x")]
    with pytest.raises(ModelError, match="loose against each other"):
        solve(problem(mesh, supports, PULLS[0]))


@pytest.mark.parametrize("at", [(100, 10, 0), (100, 10, 20)], ids=["edge", "point"])
def test_bodies_that_share_no_face_are_a_mechanism(at):
    with pytest.raises(ModelError, match="Bodies 1 and 2 touch only at a point or along an edge"):
        solve(problem(joined(small(), small(at)), [ROOT], PULLS[0]))
