"""How the gaps open under the contact forces, y = F λ, scaled so that F is near I at short range.

Each column of F costs one substitution with the factors of the stiffness matrix. A small F is
computed whole. A large one is learnt from the few forces that the iteration tries.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import solve_triangular
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from geometry.mesh import Floats


@dataclass(frozen=True, eq=False)
class Whole:
    matrix: Floats

    @classmethod
    def of(
        cls, times: Callable[[Floats], Floats], count: int, turn: csr_array | None, sectors: int
    ) -> Whole:
        """If the orthogonal `turn` by one of the `sectors` leaves F as it is, one gives all."""
        matrix = _by_turning(times, turn, sectors) if turn is not None else None
        if matrix is None:
            matrix = times(np.eye(count))
        return cls((matrix + matrix.T) / 2)

    def times(self, forces: Floats) -> Floats:
        return self.matrix @ forces

    def solve(self, slope: csr_array, columns: Floats) -> Floats:
        """(I + (F − I) slope)⁻¹ columns. Only the closed corners take part."""
        closed = np.union1d(*slope.nonzero())
        own = slope[closed][:, closed]
        coupled = (own.T @ self.matrix[closed]).T
        coupled[closed] -= own.toarray()
        found = np.linalg.solve(np.eye(len(closed)) + coupled[closed], columns[closed])
        return columns - coupled @ found


def _by_turning(times: Callable[[Floats], Floats], turn: csr_array, sectors: int) -> Floats | None:
    """None if a probe shows that the supports are not alike all round."""
    count = turn.shape[0]
    # The unknowns of one corner mix as it turns, so they are taken together.
    together = connected_components(abs(turn.T) @ abs(turn), directed=False)[1]
    orbit = connected_components(turn, directed=False)[1]
    chosen = np.flatnonzero(np.isin(together, together[np.unique(orbit, return_index=True)[1]]))
    forces, probe = np.eye(count)[:, chosen], np.random.default_rng(0).normal(size=count)
    found = times(np.column_stack([forces, probe]))
    gaps, matrix = found[:, :-1], np.zeros((count, count))
    for _ in range(sectors):
        own = forces.any(axis=1)
        matrix[:, own] = gaps @ forces[own].T
        forces, gaps = turn @ forces, turn @ gaps
    missed = np.linalg.norm(matrix @ probe - found[:, -1])
    return matrix if missed < 1e-6 * np.linalg.norm(found[:, -1]) else None


@dataclass(frozen=True, eq=False)
class Learnt:
    """I − V Vᵀ + W (Vᵀ W)⁻¹ Wᵀ with W = F V: positive definite, and exact on the forces V.

    It is the block update of Broyden, Fletcher, Goldfarb and Shanno.
    """

    tried: Floats
    """V, with orthonormal columns."""
    answers: Floats
    """W."""

    def novelty(self, forces: Floats) -> Floats | None:
        """The unit vector that V lacks to hold these forces; None if it holds them."""
        rest = forces
        for _ in range(2):
            rest = rest - self.tried @ (self.tried.T @ rest)
        size = np.linalg.norm(rest)
        return rest / size if size > 1e-10 * np.linalg.norm(forces) else None

    def knowing(self, forces: Floats, gaps: Floats) -> Learnt:
        return Learnt(np.column_stack([self.tried, forces]), np.column_stack([self.answers, gaps]))

    @cached_property
    def _terms(self) -> tuple[Floats, Floats]:
        """U and the signs S of F = I + U S Uᵀ."""
        energy = self.tried.T @ self.answers
        root = np.linalg.cholesky((energy + energy.T) / 2)
        added = solve_triangular(root, self.answers.T, lower=True).T
        return np.column_stack([self.tried, added]), np.repeat([-1.0, 1.0], len(root))

    def times(self, forces: Floats) -> Floats:
        vectors, signs = self._terms
        return forces + vectors @ (signs * (forces @ vectors))

    def solve(self, slope: csr_array, columns: Floats) -> Floats:
        """As for `Whole`, by Woodbury's formula."""
        vectors, signs = self._terms
        closed = np.flatnonzero(np.diff(slope.indptr))
        own, rows = vectors[closed].T, slope[closed]
        small = np.diag(signs) + own @ (rows @ vectors)
        return columns - vectors @ np.linalg.solve(small, own @ (rows @ columns))


Flexibility = Whole | Learnt
