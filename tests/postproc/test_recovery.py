from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from geometry.model import Refinement
from geometry.shapes import Hole, Plate, ShaftShoulder, Vessel
from postproc import tensors
from postproc.recovery import from_nodal_stress, recover
from postproc.volume import nodal_stress
from solver.problem import Elasticity, Load, Pressure, Problem, Resultant, Symmetry
from solver.problem import Rotation as Spin
from solver.solve import solve
from tests.solver.meshes import X0, block

STEEL = {1: Elasticity(210_000)}


def solved(mesh, supports, *actions, method="auto"):
    solution = solve(Problem(mesh, STEEL, supports, (Load("load", actions),)), method=method)
    return solution, recover(mesh, solution, STEEL)


def related_gradient(stresses, nodes, direction):
    along = np.einsum("ni,nj->nij", direction, direction)
    stress, slope = (
        (tensors.to_matrix(each[nodes, 0]) * along).sum(axis=(1, 2))
        for each in (stresses.stress, stresses.slope)
    )
    return stress, -slope / stress


@pytest.fixture(scope="module")
def shoulder():
    mesh = ShaftShoulder(50, 100, 5, 100, 100).mesh(Refinement())
    faces = tuple(np.unique(mesh.facet_face).tolist())
    everywhere = replace(mesh.groups["end"], faces=faces)
    return mesh, *solved(mesh, (), Pressure(everywhere, 10.0))


def test_pressure_all_round_is_hydrostatic_at_every_node(shoulder):
    mesh, solution, stresses = shoulder
    expected = [-10, -10, -10, 0, 0, 0]
    assert np.abs(stresses.stress - expected).max() < 0.03
    assert np.abs(nodal_stress(mesh, solution.displacement, STEEL) - expected).max() < 0.01


def test_a_rigid_rotation_gives_no_stress(shoulder):
    mesh, solution, _ = shoulder
    turned = np.cross([0.01, -0.02, 0.03], mesh.points)[None]
    still = replace(solution, displacement=turned, traction=0 * solution.traction)
    stresses = recover(mesh, still, STEEL)
    assert np.abs(stresses.stress).max() < 1e-4
    assert np.abs(stresses.slope).max() < 1e-3


def test_stress_turns_with_the_part():
    mesh = ShaftShoulder(50, 100, 5, 100, 100).mesh(Refinement())
    ends = [
        Resultant(mesh.groups[face], moment=(sign * 1e6, 0, sign * 2e6))
        for face, sign in (("end", 1), ("root", -1))
    ]
    solution, stresses = solved(mesh, (), *ends)
    turn = Rotation.random(rng=np.random.default_rng(1)).as_matrix()
    turned = recover(
        replace(mesh, points=mesh.points @ turn.T),
        replace(
            solution,
            displacement=solution.displacement @ turn.T,
            traction=solution.traction @ turn.T,
        ),
        STEEL,
    )
    axes = np.broadcast_to(turn, (len(stresses.stress), 3, 3))
    change = np.abs(tensors.rotate(stresses.stress, axes) - turned.stress).max()
    assert change < 1e-6 * np.abs(stresses.stress).max()


@pytest.mark.parametrize("method", ["solid", "axisymmetric"])
def test_lame_hoop_stress_and_gradient(method):
    """σ = A (1 + b²/r²), so G = 2 b² / (a (a² + b²)) at the bore."""
    mesh = Vessel(20, 10, 8, head="none").mesh(Refinement(level=1))
    faces = mesh.groups
    supports = (Symmetry("ends", faces["symmetry"]), Symmetry("other", faces["end"]))
    _, stresses = solved(mesh, supports, Pressure(faces["inside"], 100.0), method=method)
    nodes = stresses.surface.nodes_of(mesh, faces["inside"])
    hoop = np.cross([1, 0, 0], stresses.surface.normal[nodes])
    stress, gradient = related_gradient(stresses, nodes, hoop)
    assert stress == pytest.approx(166.67, rel=0.005)
    assert gradient == pytest.approx(2 * 400 / (10 * 500), rel=0.05)


def test_kirsch_peak_and_gradient():
    """σ = S (2 + a²/r² + 3 a⁴/r⁴) / 2, so G = 7 / (3 a) at the hole."""
    mesh = Plate(400, 300, 1, holes=(Hole(200, 0, 10),)).mesh(Refinement(level=2))
    faces = mesh.groups
    _, stresses = solved(mesh, (), Pressure(faces["start"], -100.0), Pressure(faces["end"], -100.0))
    nodes = stresses.surface.nodes_of(mesh, faces["holes"])
    nodes = nodes[np.abs(stresses.surface.points[nodes, 0] - 200) < 1e-6]
    stress, gradient = related_gradient(stresses, nodes, np.tile([1.0, 0, 0], (len(nodes), 1)))
    assert len(nodes) >= 6
    assert stress == pytest.approx(300, rel=0.015)
    assert gradient == pytest.approx(7 / 15, rel=0.05)


def test_slope_of_given_nodal_stresses():
    mesh = Plate(40, 20, 10).mesh(Refinement())
    stress = np.zeros((1, len(mesh.points), 6))
    stress[0, :, 0] = 30 * mesh.points[:, 2]
    stresses = from_nodal_stress(mesh, stress)
    top = stresses.surface.nodes_of(mesh, mesh.groups["top"])
    assert stresses.stress[top, 0, 0] == pytest.approx(150)
    assert stresses.slope[top, 0, 0] == pytest.approx(-30)


def test_a_fillet_runs_out_into_the_journal_without_a_jump_in_stress():
    def at_the_joint(scale):
        mesh = ShaftShoulder(30, 35, 1, 60, 60).mesh(Refinement(scale=scale))
        ends = [
            Resultant(mesh.groups[face], moment=(sign * 3e5, 0, 0))
            for face, sign in (("end", 1), ("root", -1))
        ]
        stresses = solved(mesh, (), *ends)[1]
        x, y, z = stresses.surface.points.T
        return tensors.mises(stresses.stress[np.isclose(x, 1) & np.isclose(np.hypot(y, z), 15), 0])

    coarse = at_the_joint(2.0)
    assert np.ptp(coarse) < 0.005 * coarse.mean()
    assert coarse.mean() == pytest.approx(at_the_joint(0.7).mean(), rel=0.02)


def test_the_slope_counts_a_body_force():
    """A spinning arm: at its tip, the axial stress rises inwards by ρ ω² L."""
    mesh = block(size=(100, 4, 4), divisions=(25, 1, 1), at=(0, -2, -2))
    _, found = solved(mesh, (Symmetry("hub", X0),), Spin(1000.0, (0.0, 0.0, 1.0)))
    tip = found.surface.face == 2
    assert np.allclose(found.slope[tip, 0, 0].mean(), STEEL[1].density * 1000**2 * 100, rtol=0.05)
