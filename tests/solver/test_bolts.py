"""A bolt's ties, and the bolted sleeve of every textbook."""

import numpy as np
import pytest

from geometry.files import open_model
from geometry.model import Refinement
from geometry.selection import Plane, select
from solver.bolts import bolt_ties
from solver.problem import (
    Bolt,
    BoltHead,
    Elasticity,
    Ground,
    Load,
    Problem,
    Resultant,
    Sliding,
    State,
)
from solver.solve import solve
from tests.geometry import bolted_parts, parts


@pytest.fixture(scope="module")
def mesh(tmp_path_factory):
    path = parts.write_cad(bolted_parts.sleeve, tmp_path_factory.mktemp("sleeve") / "sleeve.step")
    return open_model(path).taken_apart([(1, 2)]).mesh(Refinement(scale=1.8))


def head(mesh, z, diameter=18.0):
    return BoltHead(select(mesh, Plane("z", z)).faces, (0.0, 0.0, z), 13.0, diameter)


@pytest.mark.parametrize("seed", range(4))
def test_every_tie_of_a_bolt_with_a_nut_is_in_balance(mesh, seed):
    diameter = np.random.default_rng(seed).uniform(13.5, 26)
    heads = head(mesh, 46, diameter), head(mesh, 0, diameter)
    ties = bolt_ties(mesh, Bolt("bolt", heads, (0, 0, 1), 46, (1, 1, 1, 1), (1, 2)))
    for tie in ties:
        moments = np.cross(mesh.points[tie.nodes], tie.forces)
        assert np.r_[tie.forces.sum(axis=0), moments.sum(axis=0)] == pytest.approx(0, abs=1e-9)
    upper = mesh.points[ties[0].nodes, 2] > 40
    assert ties[0].forces[upper].sum(axis=0) == pytest.approx([0, 0, -1], abs=1e-9)


def test_the_bolted_sleeve_through_opening(mesh):
    """A rod of 12 in a sleeve of 24/13, between rigid plates: Φ = 0.2613, open at 67.69 kN."""
    rod = 40 / (210e3 * np.pi * 6**2)
    pulls = np.array([0, 20, 60, 67, 68.4, 90]) * 1e3
    problem = Problem(
        mesh,
        {1: Elasticity(210e3), 2: Elasticity(210e7)},
        (Ground("base", select(mesh, Plane("z", 0))),),
        (Load("pull", (Resultant(select(mesh, Plane("z", 46)), (0, 0, 1)),)),),
        bolts=(Bolt("rod", (head(mesh, 46),), (0, 0, 1), 46, (rod, 1e-4, 1e-7, 1e-7), (5e4, 5e4)),),
        contacts=(Sliding("plate", select(mesh, Plane("z", 40))),),
        states=tuple(State(f"{pull}", (pull,)) for pull in pulls),
    )
    found = solve(problem).contact
    assert found.tie_forces[:, 0] == pytest.approx(
        np.maximum(5e4 + 0.2613 * pulls, pulls), rel=2e-3
    )
    for zone in found.zones:
        clamp = (5e4 - 0.7387 * pulls).clip(0)
        assert zone.pressure @ zone.area == pytest.approx(clamp, abs=100)
