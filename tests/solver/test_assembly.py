from dataclasses import replace

import numpy as np
import pytest
import skfem
from scipy.spatial import KDTree
from skfem.models.elasticity import linear_elasticity

from geometry.elements import CURVED_DEGREE, HEX20, TET10
from solver.assembly import stiffness_matrix
from solver.errors import ModelError
from solver.problem import Elasticity, Gravity, Pressure, Resultant, Symmetry
from solver.solve import solve
from tests.solver.meshes import STEEL, X0, X1, Y0, Y1, Z0, block, joined, node_at, problem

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


def test_a_folded_element_is_refused():
    mesh = block()
    mesh.points[node_at(mesh, 50, 5, 10)] += [20, 0, 0]
    with pytest.raises(ModelError, match="folded or flat element near"):
        solve(problem(mesh, ROLLERS, Pressure(X1, 1)))
