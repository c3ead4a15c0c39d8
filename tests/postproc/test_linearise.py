"""Linearised stress through a wall against Lamé."""

import numpy as np
import pytest

from geometry.elements import HEX20, TET10
from geometry.model import Refinement
from geometry.shapes import Vessel
from postproc.cuts_geometry import CutError
from postproc.linearise import linearise
from postproc.recovery import recover
from postproc.volume import nodal_stress
from solver.problem import Pressure, Symmetry
from solver.solve import solve
from tests.solver.meshes import X0, X1, Y0, Z0, Z1, problem, tube


def fields(case):
    solution = solve(case)
    nodal = nodal_stress(case.mesh, solution.displacement, case.materials)
    return case.mesh, recover(case.mesh, solution, case.materials), nodal


@pytest.fixture(scope="module", params=[TET10, HEX20], ids=["tet10", "hex20"])
def thick_tube(request):
    mesh = tube(length=6, angle=90, divisions=(2, 6, 10), element=request.param)
    supports = [Symmetry(str(i), on) for i, on in enumerate((X0, X1, Z0, Z1))]
    return fields(problem(mesh, supports, Pressure(Y0, 100.0)))


def test_thick_cylinder(thick_tube):
    c, s = np.cos(0.7), np.sin(0.7)
    line = linearise(*thick_tube, (2.5, 10 * c, 10 * s), (2.5, 20 * c, 20 * s))
    hoop = np.array([0, s * s, c * c, 0, -2 * s * c, 0])
    # σ = 100/3 · (1 + 400/r²), integrated from r = 10 to 20.
    bending = 6 / 100 * 40000 / 3 * (15 / 20 - np.log(2))
    assert line.membrane[0] @ hoop == pytest.approx(100, rel=0.005)
    assert line.bending[0] @ hoop == pytest.approx(bending, rel=0.02)
    assert line.total[[0, -1], 0] @ hoop == pytest.approx([500 / 3, 200 / 3], rel=0.01)
    assert line.peak[0, 0] @ hoop == pytest.approx(200 / 3 - bending, abs=1.5)


def test_lines_outside_the_material_are_refused(thick_tube):
    with pytest.raises(CutError, match="leaves the material"):
        linearise(*thick_tube, (3, 15, 0), (3, 0, 11))
    with pytest.raises(CutError, match="misses the part"):
        linearise(*thick_tube, (300, 15, 0), (300, 0, 11))


def test_thin_curved_wall_between_the_planes_of_nodes():
    mesh = Vessel(2000, 5, 600, "hemispherical").mesh(Refinement())
    on = mesh.groups
    solved = fields(problem(mesh, [Symmetry("s", on["symmetry"])], Pressure(on["inside"], 1.0)))
    way = np.array([0.8, 0.6 * np.cos(0.09), 0.6 * np.sin(0.09)])
    line = linearise(*solved, [600, 0, 0] + 1000 * way, [600, 0, 0] + 1005 * way)
    assert line.membrane[0, :3].sum() / 2 == pytest.approx(1000 / (2 * 5), rel=0.01)
