"""How much memory a solve needs, and whether there is enough."""

from __future__ import annotations

from geometry.machine import available_bytes
from solver.errors import OutOfMemoryError

_BYTES_PER_UNKNOWN = 2600
"""Matrix, smoother and coarse factors of the iterative path, for tetrahedra."""

_BYTES_PER_SERIES_UNKNOWN = 1000
_BYTES_PER_UNKNOWN_AND_LOAD = 100


def least_bytes(unknowns: int, loads: int, nodes_per_cell: int = 10) -> float:
    """The need of the leanest path. Rows of a hex20 matrix are twice as long."""
    per_unknown = _BYTES_PER_UNKNOWN * nodes_per_cell / 10 + _BYTES_PER_UNKNOWN_AND_LOAD * loads
    return unknowns * per_unknown


def series_bytes(series_unknowns: int, solid_unknowns: int, loads: int) -> float:
    """The need of the axisymmetric method, with its result on the solid mesh."""
    per_load = _BYTES_PER_UNKNOWN_AND_LOAD * (series_unknowns + solid_unknowns / 2)
    return _BYTES_PER_SERIES_UNKNOWN * series_unknowns + per_load * loads


def compact_factor_entries(unknowns: int) -> float:
    """In the Cholesky factor of a compact solid, the worst shape, after nested dissection."""
    return 20.0 * unknowns ** (4 / 3)


def affordable_unknowns(loads: int = 3) -> int:
    """The size of the largest tetrahedral model that the free memory allows now."""
    return int(available_bytes() / least_bytes(1, loads))


def require_memory(needed: float, task: str) -> None:
    free = available_bytes()
    if needed > free:
        raise OutOfMemoryError(
            f"{task} needs about {needed / 1e9:.2g} GB of memory, and {free / 1e9:.2g} GB are "
            "free. Use a coarser mesh, cut the model at a plane of symmetry, or close other "
            "programs."
        )
