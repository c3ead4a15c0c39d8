from contextlib import closing

import numpy as np
import pytest

from geometry.elements import HEX20
from geometry.mesh import Selection
from geometry.model import Refinement
from geometry.shapes import ShaftShoulder
from solver import cholmod, linear, memory, mkl
from solver.assembly import block_rows
from solver.errors import NotPositiveDefiniteError, OutOfMemoryError, SolveError
from solver.problem import Bearing, Fixed, Gravity, Pressure, Resultant, Symmetry
from solver.solid_space import SolidSpace
from solver.solve import affordable_unknowns, solve, solver_status
from tests.solver.meshes import X0, X1, Y0, Z0, Z1, block, problem, tube

needs_mkl = pytest.mark.skipif(not mkl.is_installed(), reason="pypardiso is not installed")
needs_cholmod = pytest.mark.skipif(not cholmod.is_installed(), reason="kvxopt is not installed")
TIP = Resultant(X1, (10, 20, 30), (400, 0, 0))


def cantilever(mesh=None):
    loads = TIP, Pressure(Z1, 0.1), TIP, Gravity((0, 0, 0))
    return problem(mesh or block(warp=0.03), [Fixed("root", X0)], *loads)


def swept_shoulder():
    mesh = ShaftShoulder(50, 100, 2, 100, 60).mesh(Refinement(scale=2.0))
    load = Resultant(mesh.groups["end"], (10, 20, 30), (400, 0, 0))
    return problem(mesh, [Fixed("root", mesh.groups["root"])], load)


def assert_same(found, expected):
    scale = np.abs(expected.displacement).max(axis=(1, 2), keepdims=True)
    assert np.all(np.abs(found.displacement - expected.displacement) <= 1e-6 * scale)


def no_room_to_factorise(*_):
    raise OutOfMemoryError("No room.")


@needs_mkl
@needs_cholmod
def test_pardiso_and_cholmod_agree():
    first, second = (solve(cantilever(), linear_solver=name) for name in ("pardiso", "cholmod"))
    assert (first.linear_solver, second.linear_solver) == ("pardiso", "cholmod")
    assert_same(first, second)


@pytest.mark.parametrize(
    "build",
    [
        cantilever,
        lambda: cantilever(block((2000, 10, 20), (40, 1, 2))),
        lambda: cantilever(block(element=HEX20)),
        lambda: problem(tube(), [Bearing("b", Y0, "held")], TIP, Pressure(X0, 1)),
        lambda: problem(tube(angle=50), [Symmetry("cuts", Selection((5, 6)))], Pressure(Y0, 1)),
        swept_shoulder,
    ],
    ids=["block", "slender", "hex20", "floating", "oblique symmetry", "swept"],
)
def test_the_iteration_agrees_with_the_factorisation(build):
    model = build()
    found = solve(model, method="solid", linear_solver="iterative")
    assert found.linear_solver == "iterative"
    assert_same(found, solve(model, method="solid", linear_solver=linear.direct_library("auto")))


@needs_cholmod
def test_a_machine_without_mkl_has_both_paths(monkeypatch):
    monkeypatch.setattr(mkl, "is_installed", lambda: False)
    direct, iterated = solve(cantilever()), solve(cantilever(), linear_solver="iterative")
    assert (direct.linear_solver, iterated.linear_solver) == ("cholmod", "iterative")
    assert_same(iterated, direct)
    with pytest.raises(SolveError, match="pip install pypardiso"):
        solve(cantilever(), linear_solver="pardiso")


@needs_mkl
def test_single_precision_factors_are_refined_to_full_accuracy(monkeypatch):
    model = cantilever(block(divisions=(8, 6, 6)))
    expected = solve(model)
    monkeypatch.setattr(linear, "ALWAYS_DIRECT", 0)
    monkeypatch.setattr(linear, "_SINGLE_PRECISION_FROM", 0)
    monkeypatch.setattr(linear, "_OPERATIONS_PER_ENTRY", 1e-3)
    monkeypatch.setattr(linear, "expected_steps", lambda _: np.inf)
    monkeypatch.delattr(linear, "_direct")
    found = solve(model)
    assert found.linear_solver == "pardiso"
    assert_same(found, expected)


def test_an_unconverged_iteration_falls_back_or_fails(monkeypatch):
    monkeypatch.setattr(linear, "MOST_STEPS", 3)
    fallback = solve(cantilever(), linear_solver="iterative")
    assert fallback.linear_solver != "iterative"
    assert_same(fallback, solve(cantilever()))
    monkeypatch.setattr(linear, "_direct", no_room_to_factorise)
    with pytest.raises(SolveError, match="did not converge"):
        solve(cantilever(), linear_solver="iterative")


def test_a_factor_that_does_not_fit_leads_to_the_iteration(monkeypatch):
    monkeypatch.setattr(linear, "ALWAYS_DIRECT", 0)
    monkeypatch.setattr(linear, "_direct", no_room_to_factorise)
    assert solve(cantilever()).linear_solver == "iterative"


@pytest.mark.parametrize("fault", [1.01, np.nan])
def test_a_wrong_solution_does_not_get_out(monkeypatch, fault):
    honest = SolidSpace.solve
    monkeypatch.setattr(SolidSpace, "solve", lambda *given: fault * honest(*given))
    with pytest.raises(SolveError, match="not accurate"):
        solve(cantilever())


def test_a_matrix_that_resists_rigid_motion_fails_the_equilibrium_check(monkeypatch):
    honest = SolidSpace.stiffness

    def grounded(space):
        matrix = honest(space)
        matrix.data[-1] *= 1.01
        return matrix

    monkeypatch.setattr(SolidSpace, "stiffness", grounded)
    with pytest.raises(SolveError, match="loads and reactions differ"):
        solve(problem(block(), [Fixed("root", X0)], Pressure(Z0, 1)))


def test_too_little_memory_refuses_before_assembly(monkeypatch):
    monkeypatch.setattr(memory, "available_bytes", lambda: 504_000)
    monkeypatch.delattr(SolidSpace, "stiffness")
    assert 0 < affordable_unknowns() < 1275
    with pytest.raises(OutOfMemoryError, match=r"1,275 unknowns needs about .* coarser mesh"):
        solve(cantilever())


def test_the_status_names_the_solver_or_the_remedy(monkeypatch):
    works, line = solver_status()
    assert works and linear.direct_library("auto").upper() in line
    monkeypatch.setattr(mkl, "is_installed", lambda: False)
    monkeypatch.setattr(cholmod, "is_installed", lambda: False)
    works, line = solver_status()
    assert not works and "pip install kvxopt pymetis" in line


@pytest.mark.parametrize(
    "library",
    [pytest.param("pardiso", marks=needs_mkl), pytest.param("cholmod", marks=needs_cholmod)],
)
def test_renewed_factors_invert_the_new_matrix(library):
    matrix = SolidSpace(cantilever(), library).stiffness()
    diagonal = block_rows(matrix) == matrix.indices
    force = np.random.default_rng(0).standard_normal((matrix.shape[0], 2))
    with closing(linear.Refactoriser(library)) as factoriser:
        for _ in range(3):
            matrix.data[diagonal] += 1e4 * np.eye(3)
            assert np.allclose(matrix @ factoriser.renewed(matrix)(force), force)


@needs_mkl
def test_a_bad_pivot_is_told_as_such_however_mkl_reports_it():
    matrix = SolidSpace(swept_shoulder(), "pardiso").stiffness()
    matrix.data[np.flatnonzero(block_rows(matrix) == matrix.indices)[100]] *= -1
    for _ in range(5):
        with pytest.raises(NotPositiveDefiniteError):
            mkl.Pardiso(matrix, np.float32)
