from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.transform import Rotation

from geometry.mesh import Selection
from geometry.model import Refinement
from geometry.shapes import Lug, Pin, Plate
from solver import cones, forms
from solver.assembly import stiffness_matrix
from solver.bases import basis_on, block_matrix
from solver.eased_loads import eased_forces
from solver.flow import SOLID_DEGREE, Flow
from solver.limit_load import limit_load
from solver.plastic_section import peak_stress, plastic_traction
from solver.problem import (
    BearingPressure,
    Displacement,
    Elastic,
    Elasticity,
    Fixed,
    Load,
    Problem,
    Resultant,
)
from solver.solid_space import SolidSpace
from solver.space import work

STEEL = {1: Elasticity(210_000.0)}
ONE = np.ones(1)


@pytest.fixture(scope="module")
def bar():
    return Plate(length=60, width=10, thickness=5).mesh(Refinement(scale=2))


def loaded(mesh, *actions, supports=None):
    supports = supports or (Fixed("root", mesh.groups["start"]),)
    return Problem(mesh, STEEL, supports, (Load("load", actions),))


def test_the_tuned_kernel_is_the_form():
    mesh = Pin(diameter=10, segments=(5,)).mesh(Refinement(scale=6))
    flow = Flow.of_solid(mesh, stiffness_matrix(mesh, STEEL))
    random = np.random.default_rng(1)
    moduli = random.normal(size=(*flow.volume.shape, 6, 6))
    moduli, bulk = moduli @ moduli.mT, random.uniform(1, 9, len(mesh.cells))
    stock = block_matrix(
        forms.plastic_flow,
        basis_on(mesh.points, mesh.cells, SOLID_DEGREE),
        moduli=moduli.transpose(2, 3, 0, 1),
        bulk=bulk[:, None],
        volume=flow.volume,
    )
    assert abs(flow.matrix(moduli, bulk) - stock).max() < 1e-10 * abs(stock).max()


def test_the_scaling_meets_both_cones_halfway():
    tails = np.random.default_rng(2).normal(size=(2, 50, 6))
    primal, dual = cones.joined(np.linalg.norm(tails, axis=2, keepdims=True) + 0.1, tails)
    scaling = cones.Scaling.between(primal, dual)
    assert scaling.times(dual) == approx(scaling.inverse_times(primal))
    assert cones.product(cones.quotient(primal, dual), dual) == approx(primal)
    edge = primal - cones.longest_step(primal, -dual) * dual
    assert np.min(edge[:, 0] - np.linalg.norm(edge[:, 1:], axis=1)) == approx(0, abs=1e-9)


@pytest.mark.parametrize("share", [0.0, 0.5, 0.9])
def test_a_rectangle_follows_the_interaction_of_force_and_moment(share):
    y, z = np.meshgrid(np.arange(-9.9, 10, 0.2), np.arange(-4.5, 5))
    arms = np.column_stack([0 * y.ravel(), y.ravel(), z.ravel()])
    normals = np.broadcast_to([1.0, 0, 0], arms.shape)
    wrench = np.array([share * 200, 0, 0, 0, 0, (1 - share**2) * 10 * 20**2 / 4])
    traction = plastic_traction(arms, normals, np.full(len(arms), 0.2), wrench)
    assert peak_stress(traction, normals) == approx(1, rel=0.01)
    assert 0.2 * np.cross(arms, traction).sum(axis=0) == approx(wrench[3:], abs=1e-6)


def test_it_scales_and_turns_with_the_part(bar):
    force, end = np.random.default_rng(3).normal(size=3), bar.groups["end"]
    plain = limit_load(loaded(bar, Resultant(end, tuple(force))), ONE, {1: 100.0})
    turn = Rotation.random(rng=4)
    moved = replace(bar, points=turn.apply(bar.points) * 3 + 500)
    other = limit_load(loaded(moved, Resultant(end, tuple(turn.apply(force)))), -2 * ONE, {1: 50.0})
    assert plain.lower <= plain.upper <= 1.01 * plain.lower
    assert other.lower == approx(plain.lower * 9 / 4, rel=1e-4)


def test_the_weaker_body_yields(bar):
    beyond = bar.points[bar.cells].mean(axis=1)[:, 0] > 20
    mesh = replace(bar, cell_body=1 + beyond)
    problem = loaded(mesh, Resultant(mesh.groups["end"], (1, 0, 0)))
    problem = replace(problem, materials={1: STEEL[1], 2: STEEL[1]})
    assert limit_load(problem, ONE, {1: 900.0, 2: 300.0}).lower == approx(300 * 50, rel=0.015)


def test_soft_springs_lend_no_strength(bar):
    """Held rigidly by them, the cantilever would never collapse."""
    bed = Elastic("bed", bar.groups["sides"], 1e-4)
    bent = Resultant(bar.groups["end"], moment=(0, 0, 1))
    problem = loaded(bar, bent, supports=(Fixed("root", bar.groups["start"]), bed))
    assert limit_load(problem, ONE, {1: 1.0}).lower == approx(5 * 10**2 / 4, rel=0.05)


def test_a_prescribed_displacement_counts_as_its_force(bar):
    end = Selection(bar.groups["end"].faces)
    supports = Fixed("root", bar.groups["start"], "x"), Fixed("pull", end, "x", prescribed=True)
    problem = loaded(bar, Displacement(end, (0.06, 0, 0)), supports=supports)
    assert limit_load(problem, ONE, {1: 420.0}).lower == approx(2, rel=0.01)


def test_eased_loads_keep_their_resultant():
    mesh = Lug(hole_diameter=20, width=60, thickness=5, length=80).mesh(Refinement(scale=4))
    pin = BearingPressure(mesh.groups["hole"], (900, 300, 0))
    for action in (pin, Resultant(mesh.groups["start"], (50, 0, 9), (400, 0, 7000))):
        problem = loaded(mesh, action)
        space = SolidSpace(problem, "auto")
        change = eased_forces(problem, ONE, space, harmless=0.0)
        assert np.abs(change).max() > 0.1
        assert work(space.rigid, change) == approx(np.zeros(6), abs=1e-5)
        assert not eased_forces(problem, ONE, space, harmless=1e3).any()
