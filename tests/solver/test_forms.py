import numpy as np
import pytest
import skfem
from scipy.integrate import quad
from scipy.spatial import KDTree

from geometry.elements import HEX20, LINE3, QUAD8, TET10, TRI6
from solver import forms
from solver.bases import basis_on, nodal_forces, spring_matrix
from tests.solver.meshes import Y1, block, tube


@pytest.mark.parametrize("element", [LINE3, TRI6, QUAD8, TET10, HEX20], ids=lambda e: e.name)
def test_shape_functions_are_in_vtk_order_and_reproduce_a_quadratic(element):
    np.testing.assert_allclose(element.shape(element.nodes), np.eye(len(element.nodes)), atol=1e-15)
    slope = np.array([2.0, -3.0, 5.0])[: element.dimension]
    points, at_nodes = element.quadrature(4)[0], (element.nodes @ slope) ** 2
    np.testing.assert_allclose(element.shape(points) @ at_nodes, (points @ slope) ** 2, atol=1e-13)
    expected = 2 * np.outer(points @ slope, slope)
    np.testing.assert_allclose(element.gradient(points) @ at_nodes, expected, atol=1e-13)


def outside_by_facet_basis(mesh, element, side):
    """scikit-fem's own mesh, numbering and FacetBasis on a tube's outside; its unknown of ours."""
    kind = skfem.MeshTet2 if element is TET10 else skfem.MeshHex2
    cells = mesh.cells.T[np.argsort(element.stock_order)]
    stock = kind(mesh.points.T.copy(), cells, elem=type(element.stock))
    mapping = skfem.MappingIsoparametric(stock, element.stock, side.stock)
    facets = np.flatnonzero((np.hypot(*stock.p[1:, stock.facets]) > 19.9).all(axis=0))
    basis = skfem.FacetBasis(stock, skfem.ElementVector(element.stock), mapping, 8, facets=facets)
    nodes = KDTree(stock.p.T).query(mesh.points)[1]
    return basis, (3 * nodes[:, None] + np.arange(3)).ravel()


@pytest.mark.parametrize(("element", "side"), [(TET10, TRI6), (HEX20, QUAD8)])
def test_the_basis_on_curved_facets_equals_the_facet_basis(element, side, monkeypatch):
    # scikit-fem finds the edges of a facet through this table, which lacks the hexahedron.
    monkeypatch.setitem(skfem.element.BOUNDARY_ELEMENT_MAP, skfem.ElementHexS2, skfem.ElementQuadS2)
    mesh = tube(angle=90, divisions=(2, 1, 3), element=element)
    stock, unknowns = outside_by_facet_basis(mesh, element, side)
    ours = basis_on(mesh.points, mesh.facets[mesh.facets_of(Y1)], 8)
    x, at = np.array(stock.global_coordinates()), ours.mapping.F(ours.X).transpose(1, 2, 0)

    expected = forms.traction.assemble(stock, traction=x)[unknowns]
    np.testing.assert_allclose(nodal_forces(ours, at).ravel(), expected, atol=1e-8)
    expected = forms.spring_bed.assemble(stock, stiffness=x[:, None] * x)[unknowns][:, unknowns]
    found = spring_matrix(ours, at[..., None] * at[..., None, :])
    np.testing.assert_allclose(found.toarray(), expected.toarray(), atol=1e-6)


def test_small_facets_far_from_the_origin_take_their_load():
    mesh = block((0.02, 0.01, 0.03), (2, 1, 2), at=(5e4, 5e4, 5e4))
    basis = basis_on(mesh.points, mesh.facets[mesh.facets_of(Y1)], 8)
    forces = nodal_forces(basis, np.broadcast_to([0.0, -100, 0], (*basis.dx.shape, 3)))
    assert forces.sum(axis=0) == pytest.approx([0, -100 * 0.02 * 0.03, 0])


@pytest.mark.parametrize(
    ("order", "amplitudes", "energy_density"),
    [
        (0, lambda x, r: (0 * r, r, 0 * r), lambda r: 4 * 120 + 4 * 80),  # ε_r = ε_θ = 1
        (0, lambda x, r: (0 * r, 0 * r, x * r), lambda r: 80 * r**2),  # twist: γ = r
        (1, lambda x, r: (-r, x, -x), lambda r: 0),  # a rigid tilt
        (2, lambda x, r: (0 * r, r, -r), lambda r: 2 * 4 * 80),  # ε_y = −ε_z = 1
    ],
)
def test_the_meridian_form_gives_the_energy_of_plain_fields(order, amplitudes, energy_density):
    """Against σ : ε by hand, with λ = 120 and μ = 80; beyond order 0, twice its mean over θ."""
    points = QUAD8.nodes + np.array([0, 1])
    basis = basis_on(points, np.arange(8)[None], 5)
    matrix = forms.meridian_elasticity.assemble(basis, lame=(120, 80), order=order)
    u = np.column_stack(amplitudes(*points.T)).ravel()
    expected = quad(lambda r: energy_density(r) * r, 1, 2)[0]
    assert u @ matrix @ u == pytest.approx(expected, abs=1e-9)
