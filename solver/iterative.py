"""Block conjugate gradients, and the coarse space of linear elements that preconditions them."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy.sparse import bsr_array, csr_array

from geometry.elements import element_of
from geometry.mesh import Floats, Mesh

Operator = Callable[[Floats], Floats]

TOLERANCE = 1e-7
"""Residual, relative to the right-hand side, at which the iteration stops."""

_TELLING_STEPS = 15
"""Before so many, the residual often still grows, and says nothing of the rate."""


class CoarseSpace:
    """Displacements that are linear along every edge: about a seventh of the unknowns."""

    def __init__(self, mesh: Mesh) -> None:
        element, count = element_of(mesh.cells), len(mesh.points)
        ends = np.repeat(np.arange(count), 2).reshape(count, 2)
        ends[mesh.cells[:, len(element.corners) :]] = mesh.cells[:, np.array(element.edges)]
        corners = np.unique(ends, return_inverse=True)[1].ravel().astype(np.int32)
        starts = np.arange(0, 2 * count + 1, 2, dtype=np.int32)
        self._weights = csr_array((np.full(2 * count, 0.5), corners, starts))
        self._weights.sum_duplicates()

    def matrix(self, fine: bsr_array) -> bsr_array:
        """Pᵀ K P."""
        blocks = self._weights.data[:, None, None] * np.eye(3)
        spread = bsr_array((blocks, self._weights.indices, self._weights.indptr))
        coarse = spread.T @ (fine @ spread)
        coarse.sort_indices()
        return coarse

    def correction(self, solve: Operator, residual: Floats) -> Floats:
        """P solve(Pᵀ residual)."""
        count = residual.shape[1]
        restricted = self._weights.T @ residual.reshape(-1, 3 * count)
        found = solve(restricted.reshape(-1, count))
        return (self._weights @ found.reshape(-1, 3 * count)).reshape(-1, count)


def expected_steps(mesh: Mesh) -> float:
    """A guess from how stretched the elements are; it only helps to choose the solver."""
    cells = mesh.cells[:: max(len(mesh.cells) // 2000, 1)]
    ends = mesh.points[cells[:, np.array(element_of(cells).edges)]]
    lengths = np.linalg.norm(ends[:, :, 0] - ends[:, :, 1], axis=2)
    return 22 * float(np.percentile(lengths.max(axis=1) / lengths.min(axis=1), 90)) ** 0.7


def conjugate_gradients(
    multiply: Operator, precondition: Operator, columns: Floats, steps: int
) -> Floats | None:
    """Solves for columns of length one in a shared search space; None if `steps` do not do.

    `steps` is what the alternative would cost. Those spent are lost anyway, so it goes on for up to
    as many again while its rate promises that they will do. A hopeless one ends after half of them.
    """
    solution, residual = np.zeros_like(columns), columns.copy()
    directions = precondition(residual)
    misfits = [1.0]
    for step in range(2 * steps):
        if step >= steps and not _promising(misfits, 2 * steps - step):
            break
        if step >= max(steps // 2, _TELLING_STEPS) and not _promising(misfits, 4 * steps):
            break
        images = multiply(directions)
        gram = directions.T @ images
        if not np.isfinite(gram).all():
            break
        inverse = _pseudo_inverse(gram)
        amounts = inverse @ (directions.T @ residual)
        solution += np.dot(directions, amounts)
        residual -= np.dot(images, amounts)
        misfits.append(float(np.einsum("ij,ij->j", residual, residual).max()) ** 0.5)
        if misfits[-1] <= TOLERANCE:
            return solution
        smoothed = precondition(residual)
        directions = smoothed - np.dot(directions, inverse @ (images.T @ smoothed))
    return None


def _promising(misfits: list[float], steps: int) -> bool:
    """Whether so many more steps reach the tolerance, at the rate of the later half so far."""
    past = len(misfits) // 2
    rate = min(misfits[-1] / misfits[-1 - past], 1.0)
    return bool(misfits[-1] * rate ** (steps / past) <= TOLERANCE)


def _pseudo_inverse(gram: Floats) -> Floats:
    """Leaves out directions that have become dependent on the others."""
    scale = 1 / np.sqrt(np.maximum(np.abs(np.diag(gram)), 1e-300))
    values, vectors = np.linalg.eigh(scale[:, None] * gram * scale)
    kept = values > 1e-13 * abs(values[-1])
    vectors = scale[:, None] * vectors[:, kept]
    return vectors / values[kept] @ vectors.T
