"""The steps of a case as factors on its loads, and the cycles that run through them."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from cases.casefile.schema import loading as schema
from cases.casefile.schema.loaded import LoadedPartCase
from cases.part.turns import Turn
from geometry.mesh import Floats

Cycle = tuple[str, Sequence[str], float]
"""Its name, the names of its steps, and how often it occurs."""


def add_cycles(
    case: LoadedPartCase, loads: Sequence[str], rows: dict[str, Floats | Turn]
) -> tuple[list[Cycle], list[str]]:
    """The cycles of steps and blocks, and warnings. The steps that they lack join `rows`."""
    cycles: list[Cycle] = []
    warnings, static_only = [], {step.name for step in case.step if step.static_only}

    def add(name: str, factors: Floats) -> str:
        rows[name := unique(name, rows)] = factors
        return name

    if case.fatigue and case.fatigue.cycles:
        cycle = [name for name in rows if name not in static_only]
        if len(cycle) == 1 and not isinstance(rows[cycle[0]], Turn):
            warnings.append(
                f"One step makes no cycle, so the load is taken to pulsate between zero and "
                f'"{cycle[0]}". If it reverses, add the opposite step.'
            )
            cycle.append(add("unloaded", np.zeros(len(loads))))
        cycles.append(("cycle", cycle, case.fatigue.cycles))
    cycles += [(duty.name, list(duty.steps), duty.count) for duty in case.duty]
    for number, block in enumerate(case.block, 1):
        name = block.name or f"block {number}"
        mean, amplitude = _row(block.mean, loads), _row(block.amplitude, loads)
        ends = [add(f"{name}, upper", mean + amplitude), add(f"{name}, lower", mean - amplitude)]
        cycles.append((name, ends, block.count))
    used = static_only.union(*(cycle for _, cycle, _ in cycles))
    idle = [step.name for step in case.step if step.name not in used]
    if idle and (cycles or case.history):
        warnings.append(f"In no duty, so assessed statically alone: {', '.join(idle)}.")
    return cycles, warnings


def step_factors(step: schema.Step, loads: Sequence[str]) -> Floats | Turn:
    factors = _row(step.factors, loads)
    if step.turn is None:
        return factors
    return Turn(step.name, factors, np.array([_row({name: 1.0}, loads) for name in step.turn]))


def _row(factors: Mapping[str, float], loads: Sequence[str]) -> Floats:
    return np.array([factors.get(name, 0.0) for name in loads])


def unique(name: str, taken: Collection[str]) -> str:
    return unique(f"{name}′", taken) if name in taken else name
