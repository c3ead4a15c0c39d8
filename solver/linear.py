"""Choosing and running a linear solver for the solid mesh.

The choice rests on counts of operations and never on a clock, so that a run can be repeated.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from typing import Literal

import numpy as np
from scipy.sparse import bsr_array

from geometry.mesh import Floats, Mesh
from solver import cholmod, mkl
from solver.errors import NotPositiveDefiniteError, OutOfMemoryError, SolveError
from solver.iterative import CoarseSpace, Operator, conjugate_gradients, expected_steps
from solver.memory import compact_factor_entries
from solver.smoother import ClusterJacobi

Choice = Literal["auto", "pardiso", "cholmod", "iterative"]

ALWAYS_DIRECT = 15_000
"""Up to this many unknowns, choosing would take as long as factorising."""

MOST_STEPS = 2000
"""Of the iteration, when no factorisation fits into memory."""

_SINGLE_PRECISION_FROM = 1.5e10
"""Operations. Below, little is gained, and the part is often too slender for seven digits."""

_SINGLE_ERROR = 0.02
"""Of single precision on the coarse space. At 0.011 a bar converged; at 0.029 a girder did not."""

_REFINING_STEPS = 15
_SMOOTHER_WEIGHT = 1.5

_OPERATIONS_PER_ENTRY = 13
"""A factorisation does this many operations while an iteration passes one matrix entry."""

_REMEDY = {"pardiso": "pip install pypardiso", "cholmod": "pip install kvxopt pymetis"}


def solve_linear(
    matrix: bsr_array, columns: Floats, mesh: Mesh, choice: Choice
) -> tuple[Floats, str]:
    """The solutions for (unknowns, k) columns, and the name of the solver that found them."""
    library = direct_library(choice)
    basis, mixture = _independent(columns)
    if not basis.size:
        return np.zeros_like(columns), library
    if choice == library or (choice == "auto" and len(columns) <= ALWAYS_DIRECT):
        found, name = _direct(matrix, basis, library), library
    else:
        found, name = _by_cost(matrix, basis, mesh, library, prefer_iterative=choice != "auto")
    return np.dot(found, mixture), name


def direct_library(choice: Choice) -> str:
    """The name of the factorisation that this choice uses here."""
    installed = _installed()
    wanted = choice if choice in _REMEDY else next(iter(installed), "cholmod")
    if wanted not in installed:
        raise SolveError(f"The linear solver {wanted} is not installed. Run: {_REMEDY[wanted]}")
    return wanted


def solver_status() -> tuple[bool, str]:
    """Whether the linear solvers work here, shown on a small system, and a line that says so."""
    matrix = bsr_array(np.eye(6) + 1, blocksize=(3, 3))
    try:
        names = _installed() or [direct_library("auto")]
        for name in names:
            if not np.allclose(_direct(matrix, np.full((6, 1), 7.0), name), 1.0):
                return False, f"{name} gives a wrong answer. Install it again: {_REMEDY[name]}"
    except SolveError as error:
        return False, str(error)
    except (ImportError, OSError) as error:
        return False, f"{name} does not load ({error}). Install it again: {_REMEDY[name]}"
    return True, " and ".join(name.upper() for name in names)


def _installed() -> list[str]:
    present = {"pardiso": mkl.is_installed(), "cholmod": cholmod.is_installed()}
    return [name for name, is_present in present.items() if is_present]


def _independent(columns: Floats) -> tuple[Floats, Floats]:
    """Orthonormal columns and their mixture; many loads on few faces span little."""
    loaded = np.flatnonzero(columns.any(axis=1))
    lengths = np.maximum(np.linalg.norm(columns[loaded], axis=0), np.finfo(float).tiny)
    vectors, values, mixture = np.linalg.svd(columns[loaded] / lengths, full_matrices=False)
    kept = values > 1e-11
    basis = np.zeros((len(columns), np.count_nonzero(kept)))
    basis[loaded] = vectors[:, kept]
    return basis, values[kept, None] * mixture[kept] * lengths


def _by_cost(
    matrix: bsr_array, columns: Floats, mesh: Mesh, library: str, prefer_iterative: bool
) -> tuple[Floats, str]:
    """Iterates for as long as a factorisation would take, if that promises to be enough."""
    coarse = CoarseSpace(mesh)
    coarse_matrix = coarse.matrix(matrix)
    with (
        closing(factorised(coarse_matrix, library)) as factors,
        _product(matrix, library) as multiply,
    ):

        def iterate(steps: int) -> Floats | None:
            smoother = ClusterJacobi(matrix)

            def precondition(residual: Floats) -> Floats:
                smoothed = _SMOOTHER_WEIGHT * smoother.solve(residual)
                return smoothed + coarse.correction(factors.solve, residual)

            return conjugate_gradients(multiply, precondition, columns, steps)

        # Nested dissection of a solid: n² operations for n^(4/3) entries.
        growth = matrix.shape[0] / coarse_matrix.shape[0]
        entries = factors.entries * growth ** (4 / 3)
        per_step = _OPERATIONS_PER_ENTRY * matrix.data.size * (2 + columns.shape[1])
        operations = factors.operations * growth**2
        in_steps = operations / per_step
        single = library == "pardiso" and in_steps > 20 and operations > _SINGLE_PRECISION_FROM
        if single:
            exact = coarse.correction(factors.solve, columns)
            single = _single_precision_error(coarse, coarse_matrix, columns, exact) < _SINGLE_ERROR
        steps = min(round(in_steps / 2 if single else in_steps) + 10, MOST_STEPS)
        if prefer_iterative:
            steps = MOST_STEPS
        elif steps < expected_steps(mesh):
            steps = 0

        if steps and (found := iterate(steps)) is not None:
            return found, "iterative"
        try:
            if single and (found := _refined(matrix, multiply, columns)) is not None:
                return found, library
            return _direct(matrix, columns, library, entries), library
        except OutOfMemoryError as shortage:
            if steps < MOST_STEPS and (found := iterate(MOST_STEPS)) is not None:
                return found, "iterative"
            raise SolveError(
                f"The iterative solver did not converge in {MOST_STEPS} steps, as can happen with "
                f"very flat elements, and the direct one does not fit. {shortage}"
            ) from None


def _single_precision_error(
    coarse: CoarseSpace, matrix: bsr_array, columns: Floats, exact: Floats
) -> float:
    """On the coarse space, which shows cheaply whether the part is too slender for it."""
    with suppress(NotPositiveDefiniteError), closing(mkl.Pardiso(matrix, np.float32)) as factors:
        missed = coarse.correction(factors.solve, columns) - exact
        return float(np.linalg.norm(missed) / max(np.linalg.norm(exact), np.finfo(float).tiny))
    return np.inf


def _refined(matrix: bsr_array, multiply: Operator, columns: Floats) -> Floats | None:
    """Single-precision factors, in half the time and memory, as the preconditioner."""
    with suppress(NotPositiveDefiniteError), closing(mkl.Pardiso(matrix, np.float32)) as factors:
        return conjugate_gradients(multiply, factors.solve, columns, _REFINING_STEPS)
    return None


def _direct(matrix: bsr_array, columns: Floats, library: str, entries: float = 0.0) -> Floats:
    with closing(factorised(matrix, library, entries)) as factors:
        return factors.solve(columns)


def factorised(
    matrix: bsr_array, library: str, entries: float = 0.0
) -> mkl.Pardiso | cholmod.Cholmod:
    """Factors that `solve` for many columns in turn; `close` them afterwards."""
    if library == "pardiso":
        return mkl.Pardiso(matrix)
    return cholmod.Cholmod(matrix, entries or compact_factor_entries(matrix.shape[0]))


class Refactoriser:
    """Factorises matrices of one pattern in turn, and orders them only once. `close` it."""

    def __init__(self, library: str) -> None:
        self._library = library
        self._factors: mkl.Pardiso | cholmod.Cholmod | None = None

    def renewed(self, matrix: bsr_array) -> Operator:
        """The inverse of this matrix, until the next call."""
        if self._factors is None:
            self._factors = factorised(matrix, self._library)
        else:
            self._factors.update(matrix)
        return self._factors.solve

    def close(self) -> None:
        if self._factors:
            self._factors.close()


@contextmanager
def _product(matrix: bsr_array, library: str) -> Iterator[Operator]:
    if library == "pardiso":
        with closing(mkl.Product(matrix)) as product:
            yield product.multiply
    else:
        yield lambda columns: np.column_stack([matrix @ column for column in columns.T])
