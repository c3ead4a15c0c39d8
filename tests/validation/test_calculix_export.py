"""CalculiX, run on our exported decks, against our own displacements."""

import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from geometry.elements import HEX20, TET10
from geometry.mesh import Selection
from solver.calculix import write_deck
from solver.problem import (
    Bearing,
    BearingPressure,
    Cylindrical,
    Displacement,
    Elastic,
    Elasticity,
    Fixed,
    Gravity,
    Hydrostatic,
    Pivot,
    Pressure,
    Resultant,
    Symmetry,
)
from solver.problem import Rotation as Spin
from solver.solve import solve
from solver.space import rigid_motions
from tests.solver.meshes import X0, X1, Y0, Y1, Z0, Z1, block, joined, problem, split_face, tube

pytestmark = pytest.mark.skipif(
    shutil.which("ccx") is None, reason="CalculiX (ccx, Debian's calculix-ccx) is not installed"
)

LEFT, MIDDLE, RIGHT = (Selection(faces=(face,)) for face in (11, 13, 15))
WEIGHT = Gravity((2e6, -3e6, 9e6))
STEPS = np.array([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [-0.5, 2.0, 0.7]])


def clamped_block(element):
    pressures = tuple(Pressure(side, 1.0 + n) for n, side in enumerate((X1, Y0, Y1, Z0, Z1)))
    twist = Resultant(X1, (10, -20, 30), (4e3, 500, -600))
    return problem(block(element=element), [Fixed("root", X0)], twist, pressures, WEIGHT)


def oblique_symmetry():
    mesh = block()
    turn = Rotation.from_rotvec([0.3, -0.5, 0.8])
    supports = [Symmetry("cuts", Selection(faces=(1, 3))), Pivot("tip", X1, "z")]
    mesh = replace(mesh, points=turn.apply(mesh.points) - 1234.5678)
    return problem(mesh, supports, Resultant(Z1, (1e3, 2e3, 3e3)), Pressure(Y1, 1), WEIGHT)


def two_materials_on_springs():
    mesh = joined(block(element=HEX20), block(element=HEX20, at=(100, 0, 0)))
    end = Selection(faces=(12,))
    supports = [Elastic("bed", Z0, 50.0, 10.0), Fixed("end", end, "y")]
    steel = problem(mesh, supports, Resultant(end, (10, 0, 30)), Pressure(Z1, 2), WEIGHT)
    return replace(steel, materials={**steel.materials, 2: Elasticity(70e3, 0.33, 2.7e-9)})


def shaft(*supports):
    mesh = split_face(tube(200, divisions=(10, 1, 12), element=HEX20), 4, [20, 80, 120, 180])
    loads = BearingPressure(MIDDLE, (0, 600, 800)), Resultant(X1, (50, 70, 0), (900, 0, 0))
    return problem(mesh, supports, *loads, (WEIGHT, Pressure(Y0, 0.1)))


def curved_tetrahedra():
    mesh = tube(divisions=(2, 3, 24))
    return problem(mesh, [Fixed("root", X0)], Pressure(Y0, 5), Resultant(X1, (0, 9, 0)), WEIGHT)


def spinning_tube(*motions):
    """The first rotation has a negative factor in one step; CalculiX computes the second itself."""
    mesh, support = tube(divisions=(2, 2, 16), element=HEX20), Cylindrical("seat", Y0, motions)
    spins = Spin(700.0, (1.0, 0.0, 0.0)), Spin(900.0, (0.6, 0.0, 0.8), (5, -3, 2))
    return problem(mesh, [support], *spins, Hydrostatic(Y1, 7.0, (0.0, 0.0, 1.0), 0.1))


def moved_block():
    """The moved face shares nodes with a pivot, a bed and an oblique plane of symmetry."""
    mesh = block(element=HEX20)
    mesh = replace(mesh, points=Rotation.from_rotvec([0.1, 0.2, 0.3]).apply(mesh.points))
    supports = [
        Symmetry("side", Y0),
        Pivot("top", Z1, "xz"),
        Elastic("bed", Z0, 50.0, 10.0),
        Fixed("end", X1, "xz", prescribed=True),
    ]
    moves = Displacement(X1, (0.01, 0, 0)), (Displacement(X1, (0, 0, -0.02)), WEIGHT)
    return problem(mesh, supports, *moves, Pressure(Y1, 20))


CASES = {
    "rotation, held radially": lambda: spinning_tube("radial"),
    "rotation, free to grow": lambda: spinning_tube("axial", "tangential"),
    "displacement": moved_block,
    "tet10": lambda: clamped_block(TET10),
    "hex20": lambda: clamped_block(HEX20),
    "curved": curved_tetrahedra,
    "oblique symmetry and pivot": oblique_symmetry,
    "two materials on springs": two_materials_on_springs,
    "tilting bearings": lambda: shaft(
        Bearing("a", LEFT, axial=True), Bearing("b", RIGHT, stiffness=200.0)
    ),
    "held bearings": lambda: shaft(
        Bearing("a", LEFT, "held", axial=True), Bearing("b", RIGHT, "held", stiffness=500.0)
    ),
    "no support": shaft,
}


def results(frd, name):
    """(steps, nodes, components) of one kind of result."""
    blocks = frd.read_text().split(f" -4  {name}")[1:]
    rows = [
        [line for line in text.split("\n -3")[0].splitlines() if line.startswith(" -1")]
        for text in blocks
    ]
    return np.array(
        [[[row[at : at + 12] for at in range(13, len(row), 12)] for row in step] for step in rows],
        dtype=float,
    )


@pytest.mark.parametrize("case", CASES)
def test_calculix_repeats_the_displacements(case, tmp_path):
    model = CASES[case]()
    write_deck(model, STEPS, tmp_path / "deck.inp", ["über\n*STEP", "b", "c"])
    run = subprocess.run(["ccx", "deck"], cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert run.returncode == 0 and "*ERROR" not in run.stdout, run.stdout[-2000:]

    solution = solve(model)
    ours = np.tensordot(STEPS, solution.displacement, axes=1).reshape(len(STEPS), -1)
    difference = results(tmp_path / "deck.frd", "DISP").reshape(ours.shape) - ours
    if solution.free_motions:
        rigid = rigid_motions(model.mesh.points).reshape(-1, 6)
        difference -= (rigid @ np.linalg.lstsq(rigid, difference.T)[0]).T
    assert np.all(np.abs(difference).max(axis=1) < 1e-3 * np.abs(ours).max(axis=1))
    assert results(tmp_path / "deck.frd", "STRESS").shape == (3, len(model.mesh.points), 6)
