"""Linear buckling on mapped meshes, against closed forms and scikit-fem's own assembly."""

from dataclasses import replace

import numpy as np
import pytest
from skfem import Basis, ElementTetP2, ElementVector, FacetBasis, MeshTet

from geometry.elements import HEX20, TET10
from geometry.mesh import Selection
from geometry.model import Refinement
from geometry.shapes.vessel import Vessel
from solver.bases import basis_on
from solver.buckling import forms
from solver.buckling.lanczos import Spectrum, largest_eigenvalues
from solver.buckling.mirrors import Family, families
from solver.buckling.model import BucklingModel
from solver.buckling.moving_loads import surface_terms
from solver.buckling.search import search, solve_states
from solver.problem import (
    Displacement,
    Elastic,
    Fixed,
    Hydrostatic,
    Pivot,
    Pressure,
    Resultant,
    Rotation,
    Symmetry,
)
from tests.solver.meshes import STEEL, X0, X1, Y1, Z0, Z1, block, node_at, problem, tube

E, NU = STEEL.youngs_modulus, STEEL.poisson_ratio
LENGTH, PUSH = 1000, Resultant(X1, (-1000, 0, 0))
EULER = np.pi**2 * E * (20 * 10**3 / 12) / LENGTH**2 / 1000
CLAMP, PINS = Fixed("foot", X0), (Pivot("foot", X0), Pivot("head", X1, "yz"))


def bar(element=HEX20, size=(LENGTH, 20, 10)):
    return block(size, (30, 1, 1), element)


def modes(case, ceiling=1e3, own_only=False):
    """Lowest first, of all families."""
    model = BucklingModel(case, np.ones(len(case.loads)))
    wanted = [Family()] if own_only else families(model.mirrors)
    found = search(model, np.ones((1, len(case.loads))), dict.fromkeys(wanted, ceiling), {1: 355})
    return sorted((mode for *_, own in found for mode, _ in own), key=lambda mode: mode.factor)


@pytest.mark.parametrize("element", [HEX20, TET10], ids=["bricks", "tetrahedra"])
@pytest.mark.parametrize(
    ("supports", "ratio"),
    [
        ((CLAMP,), 1 / 4),
        (PINS, 1),
        ((CLAMP, PINS[1]), (4.4934 / np.pi) ** 2),
        ((CLAMP, Fixed("head", X1, "x", True), PINS[1]), 4),
    ],
    ids=["free", "pinned", "clamped-pinned", "clamped"],
)
def test_eulers_four_cases(supports, ratio, element):
    # The second clamp is a prescribed shortening, which keeps the end square.
    push = Displacement(X1, (-1000 * LENGTH / (E * 200), 0, 0)) if ratio == 4 else PUSH
    lowest = modes(problem(bar(element), supports, push))[0]
    assert lowest.factor == pytest.approx(ratio * EULER, rel=0.02)
    assert lowest.yield_factor == pytest.approx(355 / 5, rel=0.05)
    assert lowest.shell_slenderness is None


def test_a_simply_supported_plate():
    """Bryan: σ = 4 π² D / (b² t), for whole squares."""
    edges = Fixed("edges", Selection((1, 2, 3, 4)), "z"), Pivot("end", X0, "xy")
    lowest = modes(problem(block((200, 100, 0.5), (16, 8, 1), HEX20), edges, PUSH))[0]
    stress = 4 * np.pi**2 * E * 0.5**2 / (12 * (1 - NU**2) * 100**2)
    assert lowest.factor == pytest.approx(stress * 50 / 1000, rel=0.02)
    assert lowest.shell_slenderness is None


def test_a_long_tube_under_a_pressure_that_follows_it():
    """Bresse: p = 3 D / r³. A pressure of fixed direction would give 4 D / r³."""
    quarter = tube(5, (49.5, 50.5), 90, (1, 1, 24), HEX20)
    planes = [Symmetry(str(i), on) for i, on in enumerate((X0, X1, Z0, Z1))]
    lowest = modes(problem(quarter, planes, Pressure(Y1, 1.0)), ceiling=1)[0]
    assert lowest.factor == pytest.approx(E / (4 * (1 - NU**2) * 50**3), rel=0.02)
    assert lowest.shell_slenderness == pytest.approx(50, rel=0.05)


def test_the_series_agrees_with_the_solid_mesh_under_any_load():
    mesh = Vessel(bore=80, wall_thickness=20, length=400, head="none").mesh(Refinement(scale=1.5))
    foot, end, outside = (mesh.groups[name] for name in ("symmetry", "end", "outside"))
    actions = Resultant(end, (-1e5, 3e3, 2e3), (4e6, 0, 0)), Pressure(outside, 10.0)
    case = problem(mesh, [Fixed("foot", foot)], actions)
    solid = replace(case, mesh=replace(mesh, meridian=None))
    assert modes(case, 200)[0].factor == pytest.approx(modes(solid, 200)[0].factor, rel=0.01)


def test_a_pressure_on_the_end_of_a_strut_keeps_its_direction():
    lowest = modes(problem(bar(), [CLAMP], Pressure(X1, 5.0)))[0]
    assert lowest.factor == pytest.approx(EULER / 4, rel=0.02)


def test_a_force_on_a_rigid_arm_lengthens_the_strut():
    """k L tan k L = L / a, which is 0.8603 for an arm as long as the strut."""
    lowest = modes(problem(bar(), [CLAMP], replace(PUSH, at=(2 * LENGTH, 10, 5))))[0]
    assert lowest.factor == pytest.approx(EULER * (0.8603 / np.pi) ** 2, rel=0.02)


def test_a_stiff_post_tips_over_on_its_spring_bed():
    """F L = k I of the bed."""
    post = block((100, 20, 10), (4, 1, 1), HEX20)
    lowest = modes(problem(post, [Elastic("bed", X0, 1.0, 100.0)], PUSH))[0]
    assert lowest.factor == pytest.approx(20 * 10**3 / 12 / 100 / 1000, rel=0.01)


def test_a_spinning_shaft_whirls_at_its_natural_frequency():
    lowest = modes(problem(bar(), PINS, Rotation(100.0, (1, 0, 0), (0, 10, 5))))[0]
    square = (np.pi / LENGTH) ** 4 * E * 10**2 / 12 / STEEL.density
    assert lowest.factor == pytest.approx(square / 100**2, rel=0.02)
    assert lowest.whirls


def test_a_half_model_shows_the_mode_across_its_plane():
    half = problem(
        bar(size=(LENGTH, 20, 5)), [*PINS, Symmetry("cut", Z0)], Resultant(X1, (-500, 0, 0))
    )
    assert modes(half, own_only=True)[0].factor == pytest.approx(4 * EULER, rel=0.02)
    lowest = modes(half)[0]
    assert lowest.factor == pytest.approx(EULER, rel=0.02)
    assert lowest.family.antisymmetric == (0,)


def test_tension_buckles_nothing_however_slender_the_part():
    foil = block((1000, 50, 0.2), (40, 2, 1), HEX20)
    model = BucklingModel(problem(foil, PINS, Resultant(X1, (2000, 0, 0))), np.ones(1))
    with model.family(Family()) as spectrum_of:
        spectrum = spectrum_of(np.ones(1), 1 / 50)
    assert not len(spectrum.values)
    assert spectrum.bound <= 1 / 50


def test_the_element_under_a_point_load_is_no_mode():
    cube = block((100, 100, 100), (5, 5, 5))
    graded = cube.points.copy()
    corners = (graded[cube.cells[:, :4]] / 100) ** 3 * 100
    graded[cube.cells] = np.concatenate([corners, corners[:, np.array(TET10.edges)].mean(2)], 1)
    cube = replace(cube, points=graded)
    poke = Resultant(Selection(nodes=(node_at(cube, 0, 0, 0),)), (1e5, 0, 0))
    assert not modes(problem(cube, [Fixed("base", X1)], poke), ceiling=10)


def test_the_products_equal_the_forms():
    mesh, rng = block((3, 2, 1), (2, 1, 1), warp=0.05), np.random.default_rng(1)
    spin = Rotation(3e4, (0.6, 0, 0.8))
    model = BucklingModel(problem(mesh, [CLAMP], (PUSH, spin)), np.zeros(1))
    with model.family(Family()):
        mesh, shape = model.part.problem.mesh, rng.normal(size=mesh.points.shape)
    basis = basis_on(mesh.points, mesh.cells, 2)
    stress = model.prestress.stress(np.ones(1)).reshape(-1, 4, 3, 3).transpose(2, 3, 0, 1)
    turning = np.broadcast_to(spin.speed * np.array(spin.axis)[:, None, None], stress.shape[1:])
    matrix = forms.geometric.assemble(basis, stress=stress)
    matrix += forms.spin_softening.assemble(basis, density=STEEL.density, spin=turning.copy())
    product = model.prestress.stiffness(np.ones(1))(shape)
    assert product.ravel() == pytest.approx(matrix @ shape.ravel())


def test_the_product_of_a_liquid_equals_its_form():
    water = Hydrostatic(Selection((2, 4, 6)), 5.0, (0, 0.6, 0.8), 0.3)
    model = BucklingModel(problem(block((3, 2, 1), (2, 1, 1)), [CLAMP], water), np.ones(1))
    (term,) = surface_terms(model.part, model.part.problem.loads[0])

    def field(x):
        return np.array([x[1] * x[2], x[0] ** 2 - x[2], x[0] * x[1] + 1])

    box = MeshTet.init_tensor(*(np.array([0.0, side]) for side in (3, 2, 1)))
    element = ElementVector(ElementTetP2())
    wetted = box.facets_satisfying(lambda x: (x[0] == 3) | (x[1] == 2) | (x[2] == 1))
    facets = FacetBasis(box, element, facets=wetted, intorder=6)
    x = np.asarray(facets.global_coordinates())
    slope = -0.3 * np.array(water.up)[:, None, None] + 0 * x
    pressure = water.pressure_at(x.transpose(1, 2, 0))
    matrix = forms.follower_pressure.assemble(facets, pressure=pressure, slope=slope)
    stock, own = Basis(box, element).project(field), field(model.part.problem.mesh.points.T).T
    # Three points on a facet leave a small error of quadrature.
    assert np.vdot(own, term(own)) == pytest.approx(stock @ matrix @ stock, rel=1e-3)


@pytest.mark.parametrize("seed", range(20))
def test_no_eigenvalue_lies_beyond_the_bounds(seed):
    rng = np.random.default_rng(seed)
    values = rng.normal(size=400) * 10 ** rng.uniform(-4, 1) / np.arange(1, 401)
    values[:3] = values[0] * np.array([1, 1, 0.999])
    flexibility = 10 ** rng.uniform(-3, 0, 400)
    found = largest_eigenvalues(
        lambda f: flexibility * f, lambda u: values / flexibility * u, 400, 0.01
    )
    assert values.max() <= found.bound <= max(0.01, 1.011 * values.max())
    assert -values.min() <= found.reversed_bound
    if values.max() > 0.0101:
        assert found.values[0] == pytest.approx(values.max(), rel=2e-3)


@pytest.mark.parametrize("seed", range(4))
def test_few_eigenproblems_find_the_worst_of_many_states(seed):
    rng = np.random.default_rng(seed)
    matrices, states = rng.normal(size=(3, 5, 5)), rng.normal(size=(60, 3)) * [1, 30, 0.1]
    matrices = (matrices + matrices.mT) / np.array([1, 30, 0.1])[:, None, None]

    def spectrum_of(state, _floor):
        values = np.linalg.eigvalsh(np.tensordot(state, matrices, axes=1))
        return Spectrum(values[-1:], np.empty(0), values[-1], -values[0])

    spectra, bound = solve_states(spectrum_of, states, 0.01)
    worst = max(spectrum_of(state, 0).bound for state in states)
    assert max(each.values[0] for each in spectra.values()) >= worst / 1.02
    assert bound >= worst
    assert len(spectra) < 20
