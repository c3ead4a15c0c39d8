"""Intel MKL: PARDISO as a Cholesky solver, and the threaded sparse product."""

from __future__ import annotations

import ctypes
import os
import sys
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from scipy.sparse import bsr_array

from geometry.machine import keep_threads_within_quota
from geometry.mesh import Floats
from solver.assembly import block_rows
from solver.errors import NotPositiveDefiniteError, OutOfMemoryError, SolveError
from solver.memory import require_memory

_ANALYSE, _FACTORISE, _SUBSTITUTE, _RELEASE = 11, 22, 33, -1
_POSITIVE_DEFINITE = 2
_AS_IT_IS, _GENERAL, _BY_ROWS = 10, 20, 101
_LP64, _ILP64 = 0, 1
_INTEL_THREADS = 0

_BAD_PIVOT = (-4, -13)
"""The second means "interrupted by the caller", which we never do. MKL 2026.2 gives either for the
same matrix, depending on what its memory held before."""


def is_installed() -> bool:
    return find_spec("pypardiso") is not None


@cache
def library() -> ctypes.CDLL:
    """MKL, proof against the MKL_* variables that were set for other programs.

    Those that choose thread counts or instruction sets still hold.
    """
    # Idle threads spin for 200 ms by default, on cores that a run beside this one needs.
    os.environ.setdefault("KMP_BLOCKTIME", "0")
    mkl = _load()
    # Both layers are fixed at MKL's first use. Our integers have 32 bits.
    if mkl.MKL_Set_Interface_Layer(_LP64) & _ILP64:
        raise SolveError(
            "This process has already started Intel MKL with 64-bit integers. Unset the variable "
            'MKL_INTERFACE_LAYER, or install the extra `cholmod` and set mesh.solver = "cholmod".'
        )
    # MKL ends the process if it does not find the library of another threading layer.
    if os.environ.get("MKL_THREADING_LAYER", "").upper() != "SEQUENTIAL":
        mkl.MKL_Set_Threading_Layer(_INTEL_THREADS)
    mkl.MKL_Verbose(0)  # It would print into the output of --json.
    keep_threads_within_quota()
    return mkl


def _load() -> ctypes.CDLL:
    """Looks where pip puts MKL first, since pypardiso's own search is slow."""
    try:
        for pattern in ("lib/libmkl_rt.so*", "Library/bin/mkl_rt*.dll"):
            for path in sorted(Path(sys.prefix).glob(pattern)):
                return ctypes.CDLL(str(path))
        from pypardiso import ps
    except (ImportError, OSError) as error:
        raise SolveError(
            f"Intel MKL does not load ({error}). Run: pip install --force-reinstall mkl pypardiso"
        ) from None
    return ps.libmkl


class Pardiso:
    """The factors of a matrix of 3 × 3 blocks. Call `close` to free them."""

    def __init__(self, matrix: bsr_array, precision: type[np.floating] = np.float64) -> None:
        rows = block_rows(matrix)
        self._upper = upper = np.flatnonzero(matrix.indices >= rows)
        self._nodes = matrix.shape[0] // 3
        self._values = matrix.data.take(upper, axis=0).astype(precision, copy=False)
        self._columns = matrix.indices[upper].astype(np.int32)
        self._starts = np.searchsorted(upper, matrix.indptr).astype(np.int32)
        self._handle = np.zeros(64, dtype=np.int64)
        self._options = np.zeros(64, dtype=np.int32)
        self._options[0] = 1  # no defaults
        self._options[1] = 2  # METIS
        self._options[17:19] = -1  # report entries and operations
        self._options[27] = precision is np.float32
        self._options[34] = 1  # indices from zero
        self._options[36] = 3  # block size
        try:
            self._run(_ANALYSE)
            require_memory(1024 * float(self._options[16]), "Factorising the stiffness matrix")
            # Both count whole blocks; operations come in millions.
            self.entries = 9.0 * float(self._options[17])
            self.operations = 27e6 * float(self._options[18])
            self._run(_FACTORISE)
        except BaseException:
            self.close()
            raise

    def update(self, matrix: bsr_array) -> None:
        """Factorise another matrix of the same pattern, in the order already found."""
        self._values[:] = matrix.data.take(self._upper, axis=0)
        self._run(_FACTORISE)

    def solve(self, columns: Floats) -> Floats:
        given = np.asfortranarray(columns, dtype=self._values.dtype)
        found = np.empty_like(given)
        self._run(_SUBSTITUTE, given, found)
        return np.ascontiguousarray(found, dtype=float)

    def close(self) -> None:
        self._run(_RELEASE)

    def _run(self, phase: int, given: Floats | None = None, found: Floats | None = None) -> None:
        def number(value: int) -> object:
            return ctypes.byref(ctypes.c_int32(value))

        error = ctypes.c_int32(0)
        library().pardiso(
            _address(self._handle),
            *map(number, (1, 1, _POSITIVE_DEFINITE, phase, self._nodes)),
            *map(_address, (self._values, self._starts, self._columns, None)),
            number(1 if given is None else given.shape[1]),
            _address(self._options),
            number(0),
            _address(given),
            _address(found),
            ctypes.byref(error),
        )
        if error.value in (-2, -9):
            raise OutOfMemoryError("Memory ran out in the factorisation. Use a coarser mesh.")
        if error.value in _BAD_PIVOT:
            raise NotPositiveDefiniteError
        if error.value and phase != _RELEASE:
            raise SolveError(f"PARDISO failed with error {error.value}.")


class _Description(ctypes.Structure):
    _fields_ = (("kind", ctypes.c_int), ("triangle", ctypes.c_int), ("diagonal", ctypes.c_int))


class Product:
    """Multiplies by a matrix of 3 × 3 blocks, on all cores. Call `close` to free it."""

    def __init__(self, matrix: bsr_array) -> None:
        # MKL reads these arrays in place, so they must live as long as the handle.
        self._arrays = (
            matrix.indptr[:-1].astype(np.int32),
            matrix.indptr[1:].astype(np.int32),
            np.ascontiguousarray(matrix.indices, dtype=np.int32),
            np.ascontiguousarray(matrix.data),
        )
        self._handle = ctypes.c_void_p()
        nodes = matrix.shape[0] // 3
        layout = (0, _BY_ROWS, nodes, nodes, 3, *map(_address, self._arrays))
        _check(library().mkl_sparse_d_create_bsr(ctypes.byref(self._handle), *layout))

    def multiply(self, columns: Floats) -> Floats:
        columns = np.ascontiguousarray(columns, dtype=float)
        images, count = np.zeros_like(columns), columns.shape[1]
        given, zero, found = _address(columns), ctypes.c_double(0), _address(images)
        matrix = (_AS_IT_IS, ctypes.c_double(1), self._handle, _Description(_GENERAL))
        if count == 1:
            _check(library().mkl_sparse_d_mv(*matrix, given, zero, found))
        else:
            operands = (_BY_ROWS, given, count, count, zero, found, count)
            _check(library().mkl_sparse_d_mm(*matrix, *operands))
        return images

    def close(self) -> None:
        library().mkl_sparse_destroy(self._handle)


def _address(values: np.ndarray | None) -> ctypes.c_void_p:
    return ctypes.c_void_p(None if values is None else values.ctypes.data)


def _check(status: int) -> None:
    if status:
        raise SolveError(f"MKL's sparse product failed with status {status}.")
