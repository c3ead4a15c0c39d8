"""Refusing a step that would set an unsupported part in motion."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from geometry.mesh import Floats
from solver.errors import ModelError
from solver.problem import Hydrostatic, Pressure, Problem, Solution

if TYPE_CHECKING:
    from solver.loads import AppliedLoads

TYPED_DIGITS = 2.5e-3
"""Of each action's own push: two that cancel may differ by 0.5 %, as three digits can."""

FACETING = 1e-4
"""Of an action's magnitude: its line of action on a meshed face is only so exact."""

PRESSURE_FACETING = 1e-5
"""Less for a pressure, whose magnitude is large and would hide a real force."""

WATER_LINE = 1e-3
"""More for a hydrostatic pressure, whose kink at the level lies inside the facets."""


def check_balance(solution: Solution, factors: Floats, step_names: Sequence[str]) -> None:
    """Raises ModelError if a step, a row of (steps, loads) factors, drives a free motion."""
    refuse_imbalance(
        solution.free_motions, solution.imbalance, solution.imbalance_allowance, factors, step_names
    )


def imbalance_of(problem: Problem, loading: AppliedLoads, free: Floats) -> tuple[Floats, Floats]:
    """The net load along each of the (6, f) free motions, and how much of it is excusable."""
    pushes = loading.wrenches @ free
    noise = np.full_like(loading.magnitudes, FACETING)
    for index, load in enumerate(problem.loads):
        for position, action in enumerate(load.actions):
            if isinstance(action, Pressure):
                noise[index, position] = PRESSURE_FACETING
            elif isinstance(action, Hydrostatic):
                noise[index, position] = WATER_LINE
    allowance = TYPED_DIGITS * np.abs(pushes) + (noise * loading.magnitudes)[..., None]
    return pushes.sum(axis=1), allowance.sum(axis=1)


def driven_motions(imbalance: Floats, allowance: Floats, factors: Floats) -> np.ndarray:
    """(steps, motions): whether a row of (steps, loads) factors drives a free motion."""
    return np.abs(factors @ imbalance) > np.abs(factors) @ allowance


def refuse_imbalance(
    motions: Sequence[str],
    imbalance: Floats,
    allowance: Floats,
    factors: Floats,
    step_names: Sequence[str],
) -> None:
    factors = np.asarray(factors, dtype=float)
    net, driven = factors @ imbalance, driven_motions(imbalance, allowance, factors)
    steps = np.flatnonzero(driven.any(axis=1))
    if not len(steps):
        return
    first = steps[0]
    faults = [
        f"{name} (net force {force:.4g} N)" if name.startswith("translation") else name
        for name, force, is_driven in zip(motions, net[first], driven[first], strict=True)
        if is_driven
    ]
    others = f" (and in {len(steps) - 1} more)" if len(steps) > 1 else ""
    raise ModelError(
        f'The part is loose in step "{step_names[first]}"{others}: the loads do not balance, and '
        f"no support holds its {' or '.join(faults)}. Add a support against that motion, or the "
        "load that balances it."
    )
