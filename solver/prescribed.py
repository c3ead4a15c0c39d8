"""Prescribed displacements u₀. The solver seeks u = u₀ + w, where w is zero at every hold."""

from __future__ import annotations

import numpy as np

from geometry.mesh import Floats
from solver.equations import HeldNodes
from solver.errors import ModelError
from solver.problem import Displacement, Load, Problem
from solver.space import Hold, Space, work
from solver.supports import Restraints

_CONFLICT = 1e-6
"""Share of a load's largest displacement by which a hold may be missed through round-off."""


def prescribed_displacements(
    problem: Problem, space: Space, restraints: Restraints
) -> Floats | None:
    """(nodes, 3, loads): a u₀ that meets every hold and moves no average; None if all are zero."""
    if not any(hold.prescribed for hold in restraints.holds):
        return None
    held = HeldNodes(restraints.holds)
    moved = np.zeros((len(space.rigid), 3, len(problem.loads)))
    for index, load in enumerate(problem.loads):
        targets = [(hold, _target(hold, load, problem, space)) for hold in restraints.holds]
        own = moved[:, :, index]
        for hold, target in targets:
            own[hold.nodes] += hold.directions * target[:, None]
        own[held.nodes] = np.einsum("nij,nj->ni", held.sharing, own[held.nodes])
        _refuse_conflict(problem, load, targets, own)
    if restraints.averages:
        # A pivot or bearing may share nodes with the moved faces; its free nodes make up for them.
        patterns = np.stack([each.forces for each in restraints.averages], axis=2)
        free = held.project(patterns.copy())
        amounts = np.linalg.lstsq(work(patterns, free), work(patterns, moved), rcond=1e-12)[0]
        moved -= free @ amounts
    return moved


def _target(hold: Hold, load: Load, problem: Problem, space: Space) -> Floats:
    """(nodes of the hold,): how far the load moves them along the held direction."""
    shift = np.zeros(3)
    if hold.prescribed and hold.support is not None:
        on = problem.supports[hold.support].on
        for action in load.actions:
            if isinstance(action, Displacement) and action.on == on:
                shift += action.vector
    return np.sum(hold.directions * (space.rigid[hold.nodes, :, :3] @ shift), axis=1)


def _refuse_conflict(
    problem: Problem, load: Load, targets: list[tuple[Hold, Floats]], moved: Floats
) -> None:
    allowed = _CONFLICT * max(np.abs(target).max(initial=0) for _, target in targets)
    missed = {
        problem.supports[hold.support].name
        for hold, target in targets
        if hold.support is not None
        and np.any(np.abs(np.sum(hold.directions * moved[hold.nodes], axis=1) - target) > allowed)
    }
    if missed:
        names = " and ".join(f'"{name}"' for name in sorted(missed))
        raise ModelError(
            f'Load "{load.name}": its displacement moves nodes that are also held at another '
            f"value, by {names}. Select faces that do not touch, or hold different axes."
        )
