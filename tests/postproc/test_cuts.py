"""Sections of solved solids against statics and closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from geometry.elements import HEX20, TET10
from geometry.model import Refinement
from geometry.shapes import Hole, IBeam, Pad, Pin, Plate, ShaftShoulder
from postproc.cuts import forces_from_nodal_stress, normal_stress, section_forces
from postproc.cuts_geometry import CutError, plane_section
from postproc.recovery import recover
from postproc.volume import nodal_stress
from solver.problem import (
    Bearing,
    BearingPressure,
    Fixed,
    Gravity,
    Pivot,
    Pressure,
    Resultant,
    Symmetry,
)
from solver.solve import solve
from tests.solver.meshes import X0, X1, Y0, Z0, Z1, block, problem, tube

X = (1, 0, 0)
FORCE, MOMENT = np.array([300.0, 50, -80]), np.array([2000.0, 500, 900])


def end_load(section, tip):
    return np.r_[FORCE, MOMENT + np.cross(tip - section.centroid, FORCE)]


@pytest.fixture(scope="module", params=[TET10, HEX20], ids=["tet10", "hex20"])
def cantilever(request):
    mesh = block(divisions=(10, 2, 4), element=request.param, warp=0.02)
    loads = Resultant(X1, FORCE, MOMENT), Pressure(Z1, 2.0), Gravity((0, 0, -9810))
    case = problem(mesh, [Fixed("wall", X0)], *loads)
    return case, solve(case)


@pytest.mark.parametrize("x", [0, 23.7, 50, 99.9, 100])
def test_cantilever_against_statics_with_loads_on_the_cut_cells(cantilever, x):
    case, solution = cantilever
    section = plane_section(case.mesh, (x, 0, 0), X)
    assert section.area == pytest.approx(200, rel=1e-3)
    assert section.centroid == pytest.approx([x, 5, 10], abs=0.01)
    assert np.diag(section.second_moments)[1:] == pytest.approx([20e3 / 12, 80e3 / 12], rel=2e-3)
    forces = section_forces(section, case, solution)
    assert forces[0] == pytest.approx(end_load(section, [100, 5, 10]), rel=2e-3)
    for found, per_mm in zip(forces[1:], (20.0, 200 * 7.85e-9 * 9810), strict=True):
        assert found[2] == pytest.approx(-per_mm * (100 - x), abs=0.05 * per_mm)
        assert found[4] == pytest.approx(per_mm * (100 - x) ** 2 / 2, abs=2.5 * per_mm)


def test_oblique_planes_and_both_normals(cantilever):
    case, solution = cantilever
    for seed in range(4):
        normal = np.r_[1, np.random.default_rng(seed).uniform(-0.8, 0.8, 2)]
        section, other = (plane_section(case.mesh, (47, 5, 10), s * normal) for s in (1, -1))
        assert section.area == pytest.approx(200 * np.linalg.norm(normal), rel=2e-3)
        expected = end_load(section, [100, 5, 10])
        assert section_forces(section, case, solution)[0] == pytest.approx(expected, rel=1e-4)
        assert section_forces(other, case, solution)[0] == pytest.approx(-expected, rel=2e-3)


def test_forces_come_from_the_field_and_not_from_the_loads(cantilever):
    case, solution = cantilever
    section = plane_section(case.mesh, (42, 0, 0), X)
    wrong = replace(solution, displacement=1.1 * solution.displacement)
    expected = 1.1 * end_load(section, [100, 5, 10])
    assert section_forces(section, case, wrong)[0] == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("element", [TET10, HEX20], ids=["tet10", "hex20"])
def test_stress_and_deflection_in_pure_bending(element):
    mesh = block(element=element)
    case = problem(mesh, [], (Resultant(X1, (2000, 0, 0), (0, 4e4, 0)),
                              Resultant(X0, (-2000, 0, 0), (0, -4e4, 0))))  # fmt: skip
    solution = solve(case)
    section = plane_section(mesh, (41, 0, 0), X)
    nodal = nodal_stress(mesh, solution.displacement, case.materials)
    surface = recover(mesh, solution, case.materials)
    forces = section_forces(section, case, solution)
    [bending], [total] = normal_stress(section, forces, surface, nodal)
    heights = section.outline.xyz[..., 2].ravel()
    assert bending[: len(heights)] == pytest.approx(6 * (heights - 10), abs=1e-6)
    assert total == pytest.approx(10 + bending, abs=1e-4)
    ends_and_middle = [plane_section(mesh, (x, 0, 0), X) for x in (0, 50, 100)]
    sag = [s.mean(solution.displacement[0])[2] for s in ends_and_middle] @ np.array([-0.5, 1, -0.5])
    assert sag == pytest.approx(4e4 * 100**2 / (8 * 210e3 * 80e3 / 12), rel=1e-6)


@pytest.mark.parametrize("element", [TET10, HEX20], ids=["tet10", "hex20"])
def test_nodal_stresses_alone(element):
    mesh = block(element=element)
    x, _, z = (mesh.points - [100, 5, 10]).T
    stress = np.zeros((1, len(x), 6))
    stress[0, :, 0], stress[0, :, 5] = 0.15 * x * z, 0.075 * (100 - z**2)  # 1000 N at the tip
    section = plane_section(mesh, (33, 0, 0), X)
    expected = [0, 0, 1000, 0, -67000, 0]
    assert forces_from_nodal_stress(section, stress)[0] == pytest.approx(expected, abs=1e-6)


def test_a_turned_part_gives_turned_forces():
    turn = Rotation.random(random_state=3).as_matrix()
    mesh = block()
    mesh = replace(mesh, points=mesh.points @ turn.T)
    case = problem(mesh, [Fixed("wall", X0)], Resultant(X1, turn @ FORCE))
    section = plane_section(mesh, turn @ [50, 0, 0], turn @ X)
    found = section_forces(section, case, solve(case))[0].reshape(2, 3) @ turn
    assert found == pytest.approx(np.array([FORCE, np.cross([50, 0, 0], FORCE)]), abs=1e-4)


def test_hoop_force_of_a_quarter_tube_between_planes_of_symmetry():
    mesh = tube(angle=90, divisions=(2, 3, 6))
    supports = [Symmetry(str(i), on) for i, on in enumerate((X0, X1, Z0, Z1))]
    case = problem(mesh, supports, Pressure(Y0, 100.0))
    normal = np.array([0, -np.sin(0.6), np.cos(0.6)])
    section = plane_section(mesh, (0, 0, 0), normal)
    assert section.area == pytest.approx(400, rel=1e-3)
    force = section_forces(section, case, solve(case))[0, :3]
    assert force == pytest.approx(100 * 10 * 40 * normal, abs=40)


def test_radius_keeps_the_near_ligament():
    mesh = Plate(120, 40, 2, (Hole(60, 0, 16),)).mesh(Refinement(scale=1.5))
    case = problem(mesh, [Pivot("a", mesh.groups["start"])],
                   Resultant(mesh.groups["end"], (1000, 0, 0)))  # fmt: skip
    both, one = (plane_section(mesh, (60, 9, 0), X, radius) for radius in (None, 2.0))
    assert (both.area, one.area) == pytest.approx((48, 24), rel=1e-3)
    assert one.centroid == pytest.approx([60, 14, 0], abs=0.01)
    assert section_forces(one, case, solve(case))[0, 0] == pytest.approx(500, rel=2e-3)
    with pytest.raises(CutError, match="no material within 2 mm"):
        plane_section(mesh, (60, 0, 0), X, 2.0)


def test_a_plane_beside_the_part_is_refused():
    with pytest.raises(CutError, match="misses the part, which reaches from -120 to -20"):
        plane_section(block(), (120, 0, 0), X)


def test_solid_expanded_from_the_axisymmetric_method():
    mesh = ShaftShoulder(50, 100, 5, 150, 100, bore=20).mesh(Refinement())
    case = problem(mesh, [Fixed("root", mesh.groups["root"])],
                   Resultant(mesh.groups["end"], FORCE, MOMENT))  # fmt: skip
    solution = solve(case, method="axisymmetric")
    for x in (5, 77):
        section = plane_section(mesh, (x, 0, 0), X)
        assert section.second_moments[1, 1] == pytest.approx(np.pi * (50**4 - 20**4) / 64, rel=1e-4)
        found = section_forces(section, case, solution)[0]
        assert found == pytest.approx(end_load(section, [150, 0, 0]), rel=1e-3)
    # In the plane of the shoulder's face, the section is what joins the two sides.
    assert plane_section(mesh, (0, 0, 0), X).area == pytest.approx(np.pi * 800, rel=1e-4)


def test_cut_through_a_bearing_pressure():
    mesh = Pin(40, (20, 60, 20)).mesh(Refinement())
    bands = [mesh.groups[f"band-{n}"] for n in (1, 2, 3)]
    case = problem(mesh, [Bearing("a", bands[0]), Bearing("b", bands[2])],
                   BearingPressure(bands[1], (0, 6000, 0)))  # fmt: skip
    found = section_forces(plane_section(mesh, (33, 0, 0), X), case, solve(case))[0]
    assert found[[1, 5]] == pytest.approx([3000 - 1300, -3000 * 23 + 1300 * 6.5], rel=0.01)


def test_long_swept_elements_of_a_girder():
    pads = (Pad("a", 50, 100, "bottom"), Pad("b", 1450, 100, "bottom"), Pad("load", 600, 100))
    mesh = IBeam(240, 120, 6.2, 9.8, 15, 1500, pads).mesh(Refinement(scale=2.5))
    on = mesh.groups
    case = problem(mesh, [Pivot("a", on["a"]), Pivot("b", on["b"], "yz")],
                   Resultant(on["load"], (0, 0, -14000)))  # fmt: skip
    solution = solve(case)
    for x, shear, moment in ((311, 8500, 8500 * 261), (587, 3320, 8500 * 537 - 5180 * 18.5)):
        section = plane_section(mesh, (x, 0, 0), X)
        assert (section.area, section.second_moments[2, 2]) == pytest.approx((3912, 3892e4), 1e-3)
        found = section_forces(section, case, solution)[0]
        assert found[[2, 4]] == pytest.approx([-shear, -moment], rel=2e-3)
