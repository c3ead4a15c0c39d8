"""Signorini's and Coulomb's conditions as one projection, and Newton's method on them.

With the forces λ and the gaps y scaled by each corner's own give, both conditions hold exactly if
λ = Π(λ − y) (Alart and Curnier, 1991, as recalled). The unknown is the
trial force z = λ − y, so that no iterate ever pulls or exceeds its friction.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from geometry.mesh import Floats, Indices
from solver.contact.flexibility import Flexibility

_FULL_STEPS = 16
"""Of Newton's method. From a good start it takes 2 to 5, and from none 6 to 12."""

_PLAIN_STEPS = 8
"""So many come before `Law.without_reversals`. That breaks cycles, but upsets a near solution."""

_FORCING, _FAIR, _FEW_STEPS = 0.3, 0.9, 2
"""Shares of the misfit to which a round on a learnt model lowers it: the first, or after so many
steps the second. They steer the speed alone, since the caller judges the outcome."""

_SHARPENING, _MOST_ROUNDINGS, _SHARP = 4.0, 20, 0.01
"""The rounding shrinks by the first, so many times at most. Below the third, as a share of the
largest force, the exact law is tried."""

_SOLVED, _ROUND_OFF = 1e-6, 1e-11
"""The misfit at which it ends, per largest force and per largest gap."""


@dataclass(frozen=True, eq=False)
class Law:
    """The unknowns: each corner's normal force, two shear forces of each rough one, then ties."""

    corners: int
    rough: Indices
    friction: Floats
    """Of each rough corner."""
    given: Floats
    """For each tie: its force while it is tightened, or NaN."""
    rounding: float = 0.0
    """The width over which the law's kinks are smoothed."""

    @property
    def shear(self) -> slice:
        return slice(self.corners, self.corners + 2 * len(self.rough))

    @property
    def ties(self) -> slice:
        return slice(self.shear.stop, None)

    def forces(self, trial: Floats) -> Floats:
        """Π(z)."""
        normal, shear = self._ramp(trial[: self.corners])[0], trial[self.shear].reshape(-1, 2)
        share = self._share(self.friction * normal[self.rough], np.linalg.norm(shear, axis=1))[0]
        ties = np.where(np.isnan(self.given), trial[self.ties], self.given)
        return np.concatenate([normal, (share[:, None] * shear).ravel(), ties])

    def slope(self, trial: Floats) -> csr_array:
        """dΠ/dz."""
        (normal, closed), shear = (
            self._ramp(trial[: self.corners]),
            trial[self.shear].reshape(-1, 2),
        )
        size = np.linalg.norm(shear, axis=1)
        share, by_limit, by_size = self._share(self.friction * normal[self.rough], size)
        along = shear / np.maximum(size, 1e-300)[:, None]
        blocks = share[:, None, None] * np.eye(2)
        blocks += (by_size[:, None] * shear)[:, :, None] * along[:, None]
        dragged = (by_limit * self.friction * closed[self.rough])[:, None] * shear
        pairs = np.arange(self.shear.start, self.shear.stop).reshape(-1, 2)
        every = np.arange(len(trial))
        rows = np.r_[every, np.repeat(pairs, 2), pairs.ravel()]
        columns = np.r_[every, np.tile(pairs, 2).ravel(), np.repeat(self.rough, 2)]
        diagonal = np.r_[closed, np.zeros(pairs.size), np.isnan(self.given)]
        values = np.r_[diagonal, blocks.ravel(), dragged.ravel()]
        kept = values != 0
        return csr_array((values[kept], (rows[kept], columns[kept])), shape=(len(trial),) * 2)

    def _ramp(self, values: Floats) -> tuple[Floats, Floats]:
        """max(0, x) and its slope, with the kink rounded as by Chen, Harker, Kanzow and Smale."""
        if not self.rounding:
            return np.maximum(values, 0), (values > 0).astype(float)
        root = np.hypot(values, 2 * self.rounding)
        ramp: Floats = np.maximum(values, 0) + 2 * self.rounding**2 / (root + np.abs(values))
        return ramp, np.asarray(ramp / root, dtype=float)

    def _share(self, limit: Floats, size: Floats) -> tuple[Floats, Floats, Floats]:
        """limit / max(limit, size), of a trial shear that acts; then its slopes by both."""
        excess, slips = self._ramp(size - limit)
        larger = np.maximum(limit + excess, 1e-150)
        share = limit / larger
        return share, (limit > 0) * (1 - share * (1 - slips)) / larger, -share * slips / larger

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
        """The trial forces and the rigid motions, from a start. The caller judges the outcome.

        Newton's full steps are quick, but can cycle among sets of closed corners. Then the law is
        rounded, which makes it smooth, and its solution is followed as the rounding shrinks.
        Without friction that path always exists (Burke and Xu, 1998, as recalled).
        """
        *found, is_solved = self._full_steps(model, trial, shift)
        if is_solved:
            return found[0], found[1]
        shift = self.anchor
        trial = -(self.gap + self.motions @ shift)
        rounding = max(np.abs(trial).max(), np.abs(self.push / self._units).max(initial=0))
        for _ in range(_MOST_ROUNDINGS):
            rounded = replace(self, law=replace(self.law, rounding=rounding))
            trial, shift = rounded._short_steps(model, trial, shift)
            if rounding < _SHARP * np.abs(rounded.law.forces(trial)).max():
                *found, is_solved = self._full_steps(model, trial, shift)
                if is_solved:
                    break
            rounding /= _SHARPENING
        return found[0], found[1]

    def improve(self, model: Flexibility, trial: Floats, shift: Floats) -> tuple[Floats, Floats]:
        """As `solve`, for a `model` that is exact at the start alone, so a rough answer will do."""
        start = self._size(self.misfit(model, trial, shift))
        *found, is_near = self._full_steps(model, trial, shift, _FORCING * start, _FAIR * start)
        return (found[0], found[1]) if is_near else self.solve(model, trial, shift)

    @cached_property
    def _units(self) -> Floats:
        return np.linalg.norm(self.motions, axis=0)

    def _size(self, misfit: tuple[Floats, Floats]) -> float:
        return float(np.hypot(np.linalg.norm(misfit[0]), np.linalg.norm(misfit[1] / self._units)))

    def _step(
        self, model: Flexibility, trial: Floats, misfit: tuple[Floats, Floats]
    ) -> tuple[Floats, Floats]:
        (gaps, net), slope = misfit, self.law.slope(trial)
        found = model.solve(slope, np.column_stack([gaps, self.motions]))
        coupling = self.motions.T @ (slope @ found)
        stiffness = self.rate * np.eye(len(net)) + coupling[:, 1:]
        moved = -np.linalg.solve(stiffness, net + coupling[:, 0])
        return -found[:, 0] - found[:, 1:] @ moved, moved

    def _full_steps(
        self, model: Flexibility, trial: Floats, shift: Floats, near: float = 0, fair: float = 0
    ) -> tuple[Floats, Floats, bool]:
        """A misfit that is `near` will do, and after a few steps the least, if that is `fair`."""
        least, best = np.inf, (trial, shift)
        for step in range(_FULL_STEPS):
            size = self._size(misfit := self.misfit(model, trial, shift))
            enough = (
                _SOLVED * np.abs(self.law.forces(trial)).max()
                + _ROUND_OFF * np.abs(np.r_[trial, self.gap]).max()
            )
            if size <= max(enough, near):
                return trial, shift, True
            if size < least:
                least, best = size, (trial, shift)
            if step >= _FEW_STEPS and least < fair:
                return *best, True
            change, moved = self._step(model, trial, misfit)
            last, trial, shift = trial, trial + change, shift + moved
            if step >= _PLAIN_STEPS:
                trial = self.law.without_reversals(trial, last)
        return trial, shift, False

    def _short_steps(
        self, model: Flexibility, trial: Floats, shift: Floats
    ) -> tuple[Floats, Floats]:
        """Each lowers the misfit, until that is less than the rounding."""
        misfit = self.misfit(model, trial, shift)
        for _ in range(_FULL_STEPS):
            if (size := self._size(misfit)) <= self.law.rounding:
                break
            change, moved = self._step(model, trial, misfit)
            for length in 0.5 ** np.arange(30):
                misfit = self.misfit(model, trial + length * change, shift + length * moved)
                if self._size(misfit) < (1 - length / 100) * size:
                    break
            trial, shift = trial + length * change, shift + length * moved
        return trial, shift
