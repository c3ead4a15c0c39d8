"""The refinement loop serves any assessment: here a displacement, beside FKM at the surface."""

import math
from dataclasses import dataclass

import numpy as np
import pytest

from cases.context import Context
from cases.loader import load_case
from cases.part.fe_result import MeshSolver
from cases.part.fkm_at_surface import FkmAtSurface, FkmEvaluation
from cases.part.refining import Estimate, Evaluation, open_places, refine
from cases.part.solving import solve_part
from geometry.model import Spot
from tests.cases.shafts import shaft

END = (150.0, 25.0, 0.0)


class TwistEvaluation(Evaluation):
    pass


@dataclass
class Twist:
    """How far the rim of the shaft's end moves under the torque, in mm."""

    tolerance: float

    def evaluate(self, meshes):
        values = [np.linalg.norm(each.displacement[1], axis=1).max() for each in meshes]
        error = abs(values[-2] / values[-1] - 1) if len(values) > 1 else None
        spot = Spot(END, size=2 / 2 ** len(meshes), radius=1)
        return TwistEvaluation([Estimate("end", values[-1], error, self.tolerance)], [spot])


def refined_with(twist, **mesh):
    """The meshes that FKM alone needs, and the refinement for both."""
    case, context = load_case(shaft(mesh=mesh)).case, Context()
    alone = solve_part(case, context)
    mesh_solver = MeshSolver("shaft", alone.model, case.mesh, context)
    assessments = [FkmAtSurface(case, alone.assessor, refinable=True), twist]
    return alone.refined.meshes, refine(mesh_solver, alone.setup, alone.loading, assessments)


def size_at_the_end(solved_mesh):
    return solved_mesh.sample(np.array(END), body=1).size


def test_a_second_assessment_gets_its_spots_and_its_tolerance():
    alone, both = refined_with(Twist(tolerance=2e-5))
    [end] = both.evaluation(TwistEvaluation).estimates
    assert end.error <= 2e-5 and not both.obstacle
    assert len(both.meshes) > len(alone)
    assert size_at_the_end(both.meshes[1]) < size_at_the_end(alone[1]) / 2
    assert not any(each.needs_refining for each in both.evaluation(FkmEvaluation).estimates)
    # T L r / (G I_p) of both lengths at 100 MPa; the shoulder yields a little more.
    by_hand = 100 * (150 + 200 / 16) / (210_000 / 2.6)
    assert by_hand < end.value < 1.05 * by_hand


@pytest.mark.parametrize("budget", [{"max_refinements": 2}, {"max_unknowns": 15_000}])
def test_an_assessment_that_cannot_converge_ends_at_the_budget(budget):
    _, both = refined_with(Twist(tolerance=-math.inf), **budget)
    [end] = both.evaluation(TwistEvaluation).estimates
    assert end.needs_refining
    assert f"mesh.{next(iter(budget))}" in both.obstacle


@pytest.mark.parametrize(("proven", "is_open"), [(0.9, True), (1.2, True), (1.6, False)])
def test_a_place_is_left_as_it_is_only_beside_a_surer_fail(proven, is_open):
    def rough(at_most):
        estimate = Estimate("edge", 0.5, None, 0.05, likely_at_most=at_most)
        return Evaluation([estimate], [Spot((0, 0, 0), 1)])

    for at_most, expected in ((1.5, is_open), (0.7, proven < 1), (math.inf, True)):
        places, spots = open_places([Evaluation([], [], proven=proven), rough(at_most)])
        assert bool(places) == bool(spots) == expected
