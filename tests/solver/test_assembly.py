from dataclasses import replace

import numpy as np
import pytest
import skfem
from scipy.spatial import KDTree
from skfem.models.elasticity import linear_elasticity

import notchwise
from cases.loader import load_case
from cases.part.idle_inputs import idle_inputs
from geometry.elements import CURVED_DEGREE, HEX20, TET10
from geometry.model import Refinement
from geometry.shapes import ShaftShoulder
from solver import assembly
from solver.assembly import nodal_mass, stiffness_matrix
from solver.errors import ModelError
from solver.linear import direct_library
from solver.problem import (
    BearingPressure,
    Elastic,
    Elasticity,
    Gravity,
    Pressure,
    Resultant,
    Symmetry,
)
from solver.solve import solve
from tests.solver.meshes import STEEL, X0, X1, Y0, Y1, Z0, block, joined, node_at, problem, tube

ROLLERS = [Symmetry("x", X0), Symmetry("y", Y0), Symmetry("z", Z0)]


def stock_matrix(mesh):
    """scikit-fem's own vector form, renumbered to our nodes."""
    if mesh.cells.shape[1] == 10:
        stock, element = skfem.MeshTet2(mesh.points.T, mesh.cells.T), skfem.ElementTetP2()
    else:
        element = skfem.ElementHexS2()
        corners = KDTree(HEX20.nodes).query(element.doflocs[:8])[1]
        used, cells = np.unique(mesh.cells[:, corners], return_inverse=True)
        stock = skfem.MeshHex(mesh.points[used].T.copy(), cells.T.copy())
    basis = skfem.Basis(stock, skfem.ElementVector(element), intorder=CURVED_DEGREE)
    nodes = KDTree(basis.doflocs.T[::3]).query(mesh.points)[1]
    order = (3 * nodes[:, None] + np.arange(3)).ravel()
    return linear_elasticity(*STEEL.lame).assemble(basis).toarray()[np.ix_(order, order)]


@pytest.mark.parametrize(("element", "warp"), [(TET10, 0.0), (TET10, 0.06), (HEX20, 0.0)])
def test_the_matrix_equals_the_stock_form(element, warp):
    mesh = block((30, 10, 20), (2, 2, 1), element, warp)
    skewed = replace(mesh, points=mesh.points @ [[1, 0.1, 0], [0, 1, 0.3], [0.2, 0, 1]])
    ours, stock = stiffness_matrix(skewed, {1: STEEL}).toarray(), stock_matrix(skewed)
    assert np.abs(ours - stock).max() < 1e-12 * np.abs(stock).max()


@pytest.mark.parametrize("element", [TET10, HEX20])
def test_patch_of_curved_elements_takes_a_uniform_stress_exactly(element):
    mesh = block((30, 10, 20), (3, 2, 2), element, warp=0.06)
    solution = solve(problem(mesh, ROLLERS, (Resultant(X1, (200 * 100, 0, 0)), Pressure(Y1, 40))))
    stress = np.array([100, -40, 0])
    strain = (1.3 * stress - 0.3 * stress.sum()) / 210e3
    np.testing.assert_allclose(solution.displacement[0], mesh.points * strain, atol=1e-12)


def test_each_body_has_its_own_modulus_and_density():
    mesh = joined(block(), block(at=(100, 0, 0)))
    materials = {1: Elasticity(200e3, 0.0, 8e-9), 2: Elasticity(50e3, 0.0, 2e-9)}
    solution = solve(replace(problem(mesh, ROLLERS, Gravity((1e4, 0, 0))), materials=materials))
    stretch = 1e4 * 100**2 * ((8e-9 / 2 + 2e-9) / 200e3 + 2e-9 / 2 / 50e3)
    assert solution.displacement[0, node_at(mesh, 200, 0, 0), 0] == pytest.approx(stretch)
    assert solution.reactions[0, 0, 0] == pytest.approx(-1e4 * 20_000 * 10e-9)


@pytest.mark.parametrize("how", ["tuned", "scikit-fem"])
def test_a_folded_element_is_refused_with_its_place(how):
    mesh = block(at=(1000, 0, 0))
    mesh.points[node_at(mesh, 1050, 5, 10)] += [20, 0, 0]
    with pytest.raises(ModelError, match=r"folded or flat element near \(10[4-7]\d"):
        solve(problem(mesh, ROLLERS, Pressure(X1, 1)), assembly=how)


def test_a_folded_half_section_is_refused():
    mesh = shoulder()
    mesh.meridian.triangles[0] = mesh.meridian.triangles[0, [0, 2, 1, 5, 4, 3]]
    with pytest.raises(ModelError, match="folded or flat element near"):
        solve(problem(mesh, [], Pressure(mesh.groups["end"], 1)), method="axisymmetric")


def shoulder():
    shape = ShaftShoulder(50, 70, 10, 100, 40, bearing_position=60, bearing_length=40)
    return shape.mesh(Refinement(scale=3))


def assert_round_off(found, expected, share=1e-12):
    assert np.abs(found - expected).max() <= share * np.abs(expected).max()


@pytest.mark.parametrize("element", [TET10, HEX20])
def test_the_kernels_equal_their_forms(element, monkeypatch):
    """Curved and straight cells of two materials; the tetrahedra in several batches."""
    monkeypatch.setattr(assembly, "_BATCH_ENTRIES", 16 * 30**2)
    curved = block((30, 10, 20), (2, 2, 1), element, warp=0.06)
    mesh = joined(curved, block(divisions=(1, 1, 1), element=element, at=(0, 50, 0)))
    given = mesh, {1: STEEL, 2: Elasticity(70e3, 0.34, 2.7e-9)}
    tuned, stock = stiffness_matrix(*given), stiffness_matrix(*given, "scikit-fem")
    assert np.array_equal(tuned.indices, stock.indices)
    assert_round_off(tuned.data, stock.data)
    centre = np.array([1.0, 2, 3])
    assert_round_off(nodal_mass(*given, centre), nodal_mass(*given, centre, "scikit-fem"))


@pytest.mark.parametrize("method", ["solid", "axisymmetric"])
def test_stock_and_tuned_assembly_give_the_same_solution(method):
    mesh = tube() if method == "solid" else shoulder()
    end, bore = (X1, Y0) if method == "solid" else (mesh.groups["end"], mesh.groups["bearing"])
    model = problem(
        mesh,
        [Elastic("bed", end, 9e3, 3e3)],
        (Gravity((1e6, 2e6, -3e6)), Pressure(bore, 3.0)),
        BearingPressure(bore, (0, 600, 800)),
    )
    tuned, stock = (solve(model, method=method, assembly=how) for how in ("tuned", "scikit-fem"))
    for load in range(2):
        assert_round_off(tuned.displacement[load], stock.displacement[load], 1e-9)
        assert_round_off(tuned.reactions[load], stock.reactions[load], 1e-9)


SHAFT = {
    "kind": "part",
    "part": {"shape": "grooved-shaft", "diameter": 50,
             "groove_depth": 5, "groove_radius": 5, "length": 100},
    "material": {"name": "S355"},
    "mesh": {"method": "solid", "solver": direct_library("auto"),
             "max_refinements": 0, "size_factor": 3},
    "support": [{"on": {"x": -50}, "fix": "xyz"}],
    "load": [{"name": "bending", "on": "end", "moment": [0, 3e5, 1e6]}],
    "point": [{"name": "groove", "on": "groove"}],
}  # fmt: skip
STOCK_SHAFT = SHAFT | {"mesh": SHAFT["mesh"] | {"assembly": "scikit-fem"}}


def test_the_key_selects_stock_assembly_for_a_whole_case_and_the_result_stays(monkeypatch):
    tuned = notchwise.run(SHAFT)
    monkeypatch.delattr(assembly, "gradient_products")
    stock = notchwise.run(STOCK_SHAFT)
    assert not any(mesh.cached for mesh in stock.parts[0].meshes)
    found, expected = (
        [point.local.static_utilisation for point in result.parts[0].points]
        for result in (stock, tuned)
    )
    assert expected and found == pytest.approx(expected, rel=1e-9)
    assert stock.verdict == tuned.verdict


@pytest.mark.parametrize(("method", "is_idle"), [(None, True), ("axisymmetric", False)])
def test_the_key_is_named_where_nothing_is_solved(method, is_idle):
    remarks = idle_inputs(load_case(STOCK_SHAFT).case, [], method=method)
    assert any("mesh.assembly" in str(remark) for remark in remarks) == is_idle
