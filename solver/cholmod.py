"""CHOLMOD from the kvxopt wheel, with a METIS order of the node graph."""

from __future__ import annotations

from functools import cache, cached_property
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

import numpy as np
from scipy.sparse import bsr_array, tril

from geometry.machine import keep_threads_within_quota
from geometry.mesh import Floats, Indices
from solver.assembly import block_rows
from solver.errors import NotPositiveDefiniteError
from solver.memory import require_memory


def is_installed() -> bool:
    return all(find_spec(name) is not None for name in ("kvxopt", "pymetis"))


class Cholmod:
    """The factors of a matrix of 3 × 3 blocks."""

    def __init__(self, matrix: bsr_array, expected_entries: float) -> None:
        needed = 9 * expected_entries + 30 * matrix.data.size
        require_memory(needed, "Factorising the stiffness matrix")
        self._matrix = matrix
        self._order = (3 * _nested_dissection(matrix)[:, None] + np.arange(3)).ravel()
        self._factor = self._factorised()

    @property
    def entries(self) -> float:
        return float(self._column_lengths.sum())

    @property
    def operations(self) -> float:
        return float(self._column_lengths @ self._column_lengths)

    @cached_property
    def _column_lengths(self) -> Floats:
        """kvxopt tells them only by using up a factor, so ask this of small matrices only."""
        starts = _modules()[1].getfactor(self._factorised()).CCS[0]
        return np.diff(np.array(starts, dtype=float).ravel())

    def update(self, matrix: bsr_array) -> None:
        """Factorise another matrix of the same pattern, in the order already found."""
        self._matrix, self._factor = matrix, None
        self._factor = self._factorised()

    def solve(self, columns: Floats) -> Floats:
        kvxopt, cholmod = _modules()
        found = kvxopt.matrix(np.asfortranarray(columns, dtype=float))
        cholmod.solve(self._factor, found)
        return np.array(found, order="C")

    def close(self) -> None:
        self._factor = None

    def _factorised(self) -> object:
        kvxopt, cholmod = _modules()
        entries = tril(self._matrix, format="csc").tocoo()
        row, column = (kvxopt.matrix(index.astype(int)) for index in entries.coords)
        lower = kvxopt.spmatrix(kvxopt.matrix(entries.data), row, column, entries.shape)
        del entries, row, column
        cholmod.options.update(supernodal=2, nmethods=1)
        factor = cholmod.symbolic(lower, p=kvxopt.matrix(self._order.tolist()))
        try:
            cholmod.numeric(lower, factor)
        except ArithmeticError:
            raise NotPositiveDefiniteError from None
        return factor


@cache
def _modules() -> tuple[ModuleType, ModuleType]:
    modules = import_module("kvxopt"), import_module("kvxopt.cholmod")
    keep_threads_within_quota()
    return modules


def _nested_dissection(matrix: bsr_array) -> Indices:
    import pymetis

    apart = matrix.indices != block_rows(matrix)
    starts = matrix.indptr - np.arange(len(matrix.indptr))
    graph = pymetis.CSRAdjacency(starts.astype(np.int64), matrix.indices[apart].astype(np.int64))
    return np.asarray(pymetis.nested_dissection(graph)[0], dtype=np.int64)
