"""Signorini's and Coulomb's conditions as one projection, and Newton's method on them.

With the forces λ and the gaps y scaled by each corner's own give, both conditions hold exactly if
λ = Π(λ − y) (Alart and Curnier, Comput. Methods Appl. Mech. Engrg. 92, 1991). The unknown is the
trial force z = λ − y, so that no iterate ever pulls or exceeds its friction.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from geometry.mesh import Floats, Indices
from solver.contact.flexibility import Flexibility

_MOST_STEPS, _FULL_STEPS = 60, 20
"""Of Newton's method; after the second number, steps are shortened so that they cannot cycle."""

_SOLVED = 1e-7
"""Misfit, per largest force, at which it ends."""


@dataclass(frozen=True, eq=False)
class Law:
    """The unknowns are each corner's normal force, two shear forces for each rough one, then ties."""

    corners: int
    rough: Indices
    friction: Floats
    """Of each rough corner."""
    given: Floats
    """For each tie: its force while it is tightened, or NaN."""

    @property
    def shear(self) -> slice:
        return slice(self.corners, self.corners + 2 * len(self.rough))

    @property
    def ties(self) -> slice:
        return slice(self.shear.stop, None)

    def forces(self, trial: Floats) -> Floats:
        """Π(z)."""
        normal, shear = np.maximum(trial[: self.corners], 0), trial[self.shear].reshape(-1, 2)
        size = np.maximum(np.linalg.norm(shear, axis=1), 1e-300)
        share = np.minimum(self.friction * normal[self.rough], size) / size
        ties = np.where(np.isnan(self.given), trial[self.ties], self.given)
        return np.concatenate([normal, (share[:, None] * shear).ravel(), ties])

    def slope(self, trial: Floats) -> csr_array:
        """dΠ/dz."""
        closed, shear = trial[: self.corners] > 0, trial[self.shear].reshape(-1, 2)
        size = np.maximum(np.linalg.norm(shear, axis=1), 1e-300)
        limit = self.friction * np.maximum(trial[self.rough], 0)
        along = shear / size[:, None] * ((size > limit) & (limit > 0))[:, None]
        blocks = np.eye(2) - along[:, :, None] * along[:, None]
        blocks *= (np.minimum(limit, size) / size)[:, None, None]
        pairs = np.arange(self.shear.start, self.shear.stop).reshape(-1, 2)
        plain = np.flatnonzero(np.r_[closed, np.zeros(pairs.size), np.isnan(self.given)])
        rows = np.r_[plain, np.repeat(pairs, 2), pairs.ravel()]
        columns = np.r_[plain, np.tile(pairs, 2).ravel(), np.repeat(self.rough, 2)]
        values = np.r_[np.ones(len(plain)), blocks.ravel(), (self.friction[:, None] * along).ravel()]
        kept = values != 0
        return csr_array((values[kept], (rows[kept], columns[kept])), shape=(len(trial),) * 2)

    def without_reversals(self, trial: Floats, last: Floats) -> Floats:
        """A corner sticks before it slips the other way, and when it has just closed.

        Newton's method would otherwise jump over the narrow range in which it sticks.
        """
        trial = trial.copy()
        shear, before = trial[self.shear].reshape(-1, 2), last[self.shear].reshape(-1, 2)
        closed = trial[self.rough] > 0
        slipped = np.linalg.norm(before, axis=1) > self.friction * last[self.rough]
        turned = slipped & ((shear * before).sum(axis=1) < 0)
        shear[closed & (turned | (last[self.rough] <= 0))] = 0.0
        return trial


@dataclass(frozen=True, eq=False)
class Balance:
    """y = gap + F λ + G a, where the rigid motions a are in balance: Gᵀ λ + push = 0.

    A spring of next to no `rate` ties a to `anchor`, for bodies that nothing holds yet.
    """

    law: Law
    gap: Floats
    motions: Floats
    """G."""
    push: Floats
    rate: float
    anchor: Floats

    def misfit(self, model: Flexibility, trial: Floats, shift: Floats) -> tuple[Floats, Floats]:
        """Of the gaps, and of the balance."""
        forces = self.law.forces(trial)
        gaps = self.gap + model.times(forces) + self.motions @ shift
        net = self.motions.T @ forces + self.push
        return trial - forces + gaps, self.rate * (shift - self.anchor) - net

    def solve(self, model: Flexibility, trial: Floats, shift: Floats) -> tuple[Floats, Floats]:
        """The trial forces and the rigid motions, from a start. The caller judges the outcome."""
        law, motions = self.law, self.motions
        units = np.maximum(np.linalg.norm(motions, axis=0), 1e-300)

        def size(trial: Floats, shift: Floats) -> float:
            gaps, net = self.misfit(model, trial, shift)
            return float(np.linalg.norm(np.r_[gaps, net / units]))

        for step in range(_MOST_STEPS):
            gaps, net = self.misfit(model, trial, shift)
            missed = np.linalg.norm(np.r_[gaps, net / units])
            if missed <= _SOLVED * np.abs(law.forces(trial)).max() + 1e-13 * np.abs(trial).max():
                break
            slope = law.slope(trial)
            found = model.solve(slope, np.column_stack([gaps, motions]))
            coupling = motions.T @ (slope @ found)
            moved = -np.linalg.solve(self.rate * np.eye(len(shift)) + coupling[:, 1:], net + coupling[:, 0])
            change = -found[:, 0] - found[:, 1:] @ moved
            if step < _FULL_STEPS:
                trial, shift = law.without_reversals(trial + change, trial), shift + moved
                continue
            for length in 0.5 ** np.arange(6):
                if size(trial + length * change, shift + length * moved) < missed:
                    break
            trial, shift = trial + length * change, shift + length * moved
        return trial, shift
