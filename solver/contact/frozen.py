"""A solved contact as the linear problems that the limit load and buckling need."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np
from scipy.sparse import bsr_array, diags_array

from geometry.mesh import Floats
from solver.contact.model import ContactModel
from solver.contact.motions import Floating
from solver.errors import ModelError, SolveError
from solver.problem import Problem
from solver.rigid import Motions
from solver.space import Space, apply
from solver.supports import Restraints

_SNUG = (0.01, 0.5, 1.0)
"""Shares of its least preload that a bolt keeps for the limit load: the first with which the joint
holds. A preload balances itself and is lost as the part yields, so it need not grow with loads."""


def frozen_forces(
    problem: Problem, space: Space, stiffness: bsr_array, factors: Floats, rigid: Restraints
) -> tuple[Restraints, Floats]:
    """The `rigid` restraints with inertia relief, and all (nodes, 3) forces in a mixture of states.

    Contact forces that grow with the loads still only push and stay within their friction, so a
    limit load under them is on the safe side.
    """
    used = np.flatnonzero(factors)
    own = replace(problem, states=tuple(problem.states[index] for index in used))
    displacement = _snug_displacement(own, space, _SNUG if problem.bolts else _SNUG[-1:])
    floating = Floating(problem.mesh, space, rigid)
    restraints = floating.relieved(floating.unsupported, len(problem.supports))[0]
    return restraints, apply(stiffness, displacement) @ factors[used]


def _snug_displacement(problem: Problem, space: Space, shares: tuple[float, ...]) -> Floats:
    bolts = (replace(b, preloads=(shares[0] * b.preloads[0],) * 2) for b in problem.bolts)
    try:
        model = ContactModel(replace(problem, bolts=tuple(bolts)), space)
        return model.solve().response.displacement
    except (ModelError, SolveError):
        if len(shares) == 1:
            raise
        return _snug_displacement(problem, space, shares[1:])


class ClosedContact:
    """Springs where the faces press on each other, and along them where they stick."""

    def __init__(self, problem: Problem, space: Space) -> None:
        self._model = model = ContactModel(problem, space)
        solved, unknowns = model.solve(), model.unknowns
        self.displacement = solved.response.displacement - solved.assembled
        """What the loads add. A preload or a fit does not grow with them."""
        forces, law = solved.outcome.forces, unknowns.law
        holding = forces[: law.corners] > 0
        shear = np.linalg.norm(unknowns.by_corner(forces)[law.rough, 1:], axis=1)
        sticking = shear < 0.999 * law.friction[:, None] * forces[law.rough]
        ties = np.ones(forces[law.ties].shape, dtype=bool)
        held = np.vstack([holding, sticking.repeat(2, axis=0), ties])[:, holding.any(axis=0)]
        # What holds in every state is on the safe side. Under a load that turns, nothing may.
        count = np.count_nonzero(held, axis=1)
        always, ever = count >= max(held.shape[1], 1), count > 0
        floating = model.floating
        grips = [floating.split(partial(unknowns.grip, held=own))[0] for own in (always, ever)]
        self._held = always if grips[0].shape == grips[1].shape else ever

    def linearised(
        self, stiffness: bsr_array, restraints: Restraints
    ) -> tuple[bsr_array, Restraints, Motions]:
        """A new matrix with the springs, and restraints with inertia relief for what is left."""
        model, unknowns = self._model, self._model.unknowns
        rows, rates = unknowns.rows[self._held], 1 / unknowns.give[self._held]
        matrix = bsr_array(stiffness + (rows.T @ diags_array(rates) @ rows).tobsr((3, 3)))
        floating = Floating(
            model.problem.mesh, model.space, restraints, partial(unknowns.grip, held=self._held)
        )
        relieved = floating.relieved(floating.unsupported, len(model.problem.supports))
        return matrix.sorted_indices(), *relieved
