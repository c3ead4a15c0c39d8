from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from geometry.mesh import Selection
from geometry.model import Refinement
from geometry.shapes import ShaftShoulder
from solver.errors import ModelError
from solver.problem import (
    Bearing,
    BearingPressure,
    Cylindrical,
    Displacement,
    Elastic,
    Fixed,
    Gravity,
    Hydrostatic,
    Pivot,
    Pressure,
    Resultant,
    Rotation,
    Symmetry,
)
from solver.solve import solve
from tests.solver.meshes import X0, X1, block, problem


@cache
def shoulder(bore=0.0):
    shape = ShaftShoulder(50, 70, 10, 100, 40, bore, bearing_position=60, bearing_length=40)
    return shape.mesh(Refinement(scale=1.5))


SUPPORTS = {
    "clamped": lambda on: [Fixed("root", on["root"])],
    "components": lambda on: [Fixed("a", on["root"], "x"), Fixed("b", on["body"], "yz")],
    "symmetry and pivot": lambda on: [Symmetry("cut", on["root"]), Pivot("tip", on["end"], "y")],
    "springs": lambda on: [Elastic("bed", on["body"], 900.0, 300.0)],
    "bearings": lambda on: [
        Bearing("a", on["body"], "held", axial=True),
        Bearing("b", on["bearing"], stiffness=2e3),
    ],
    "free": lambda on: [],
}


@pytest.mark.parametrize(("case", "bore"), [*((case, 0.0) for case in SUPPORTS), ("clamped", 20.0)])
def test_the_series_agrees_with_the_solid(case, bore):
    mesh = shoulder(bore)
    on = mesh.groups
    model = problem(
        mesh,
        SUPPORTS[case](on),
        Resultant(on["end"], (1e4, 0, 0)),
        Resultant(on["end"], (0, 300, -400)),
        Resultant(on["end"], moment=(0, 2e4, 1e4)),
        Resultant(on["end"], moment=(3e4, 0, 0)),
        (Gravity((1e6, 2e6, -3e6)), Pressure(on["fillet"], 3.0)),
        BearingPressure(on["bearing"], (0, 600, 800)),
    )
    series, solid = solve(model), solve(model, method="solid")
    assert (series.method, solid.method) == ("axisymmetric", "solid")
    assert series.free_motions == solid.free_motions
    for name, tolerance in (("displacement", 0.01), ("traction", 0.01)):
        found, expected = getattr(series, name), getattr(solid, name)
        for load in range(len(model.loads)):
            difference = np.abs(found[load] - expected[load]).max()
            assert difference < tolerance * np.abs(expected[load]).max(), (name, load)
    scale = solid.load_magnitude[:, None, None] * np.repeat([1, mesh.size], 3)
    assert np.all(np.abs(series.reactions - solid.reactions) < 2e-3 * scale)
    assert np.all(np.abs(series.applied - solid.applied) < 1e-3 * scale)
    assert np.all(np.abs(series.imbalance - solid.imbalance) < 1e-3 * scale[:, 0, :1])


def test_uniform_pressure_all_round_is_exact_up_to_the_axis():
    mesh = shoulder()
    skin = Selection(faces=tuple(np.unique(mesh.facet_face).tolist()))
    supports = [Symmetry("cut", mesh.groups["root"])]
    solution = solve(problem(mesh, supports, Pressure(skin, 210.0)), method="axisymmetric")
    expected = -0.4e-3 * (mesh.points + np.array([40, 0, 0]))
    np.testing.assert_allclose(solution.displacement[0], expected, atol=1e-9)


def test_what_is_not_of_revolution_goes_to_the_solid_or_is_refused():
    mesh = shoulder()
    model = problem(mesh, [Fixed("root", mesh.groups["root"])], Pressure(mesh.groups["end"], 1))
    lopsided = replace(model, supports=(Fixed("root", mesh.groups["root"], "xy"),))
    assert solve(lopsided).method == "solid"
    for refused, reason in [
        (lopsided, 'support "root" holds only one of y and z'),
        (replace(model, supports=(Fixed("pin", Selection(nodes=(1,))),)), "not on whole faces"),
        (problem(block(), [Fixed("root", X0)], Pressure(X1, 1)), "not swept from a half section"),
    ]:
        with pytest.raises(ModelError, match=reason):
            solve(refused, method="axisymmetric")


def test_the_series_takes_rotation_liquid_displacement_and_a_seat():
    mesh = shoulder()
    on = mesh.groups
    model = problem(
        mesh,
        [
            Cylindrical("seat", on["body"], ("axial", "radial", "tangential")),
            Fixed("push", on["end"], prescribed=True),
        ],
        Rotation(300.0, (-1.0, 0.0, 0.0), (7, 2, -3)),
        Hydrostatic(on["bearing"], 50.0, (0.0, 0.6, 0.8), 0.01),
        Displacement(on["end"], (0.01, 0.02, -0.03)),
    )
    series, solid = solve(model), solve(model, method="solid")
    assert series.method == "axisymmetric"
    for found, expected in zip(series.displacement, solid.displacement, strict=True):
        assert np.abs(found - expected).max() < 0.02 * np.abs(expected).max()
    scale = solid.load_magnitude[:, None, None] * np.repeat([1, mesh.size], 3)
    assert np.all(np.abs(series.reactions - solid.reactions) < 5e-3 * scale)
