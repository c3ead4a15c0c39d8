"""Steps, duties, blocks and histories as factors on the unit loads."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from cases.casefile.schema.loaded import LoadedPartCase
from cases.results.part import Step, StepStress
from cases.results.recording import record_steps
from cases.results.remarks import Remark, note
from fatigue import Duty
from fatigue.load_path import outermost
from geometry.mesh import Floats, Indices


@dataclass(frozen=True, eq=False)
class LoadState:
    """The loads that act at one moment: a step, an end of a block, or a sample of a history."""

    name: str
    factors: Floats
    """(loads,): the multiple of each load as the case gives it."""


@dataclass(frozen=True, eq=False)
class Loading:
    """All load states of a part, and the duties that cycle through them."""

    loads: tuple[str, ...]
    states: Floats
    """(states, loads): every step, then both ends of every block, then every sample."""
    step_names: tuple[str, ...]
    """Of the states before the samples."""
    history_starts: tuple[tuple[int, str], ...]
    duties: tuple[Duty, ...]
    duty_states: tuple[Indices, ...]
    """For each duty, the state behind each of its steps."""
    listed: tuple[int, ...]
    """The states that results show: all steps, and the samples that matter."""
    warnings: tuple[str, ...] = ()
    unused_loads: tuple[str, ...] = ()

    def remarks(self, *, spare_loads: bool = False) -> Iterator[Remark]:
        """With `spare_loads`, loads that no state uses are meant."""
        yield from map(note, self.warnings)
        if self.unused_loads and not spare_loads:
            yield note(
                f"Zero in every step, so without effect: load {', '.join(self.unused_loads)}."
            )

    def listed_stresses(self, unit_stress: Floats) -> tuple[StepStress, ...]:
        """The records of one place's (loads, 6) stresses in the listed states."""
        return record_steps(self.factors @ unit_stress, self.names)

    def name_of(self, state: int) -> str:
        if state < len(self.step_names):
            return self.step_names[state]
        start, name = max(each for each in self.history_starts if each[0] <= state)
        return f"{name}, sample {state - start + 1}"

    def listing(self, states: Iterable[int]) -> Loading:
        return replace(self, listed=tuple(sorted({*self.listed, *states})))

    @cached_property
    def factors(self) -> Floats:
        """(listed states, loads)."""
        return self.states[list(self.listed)]

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(map(self.name_of, self.listed))

    @cached_property
    def listed_states(self) -> tuple[LoadState, ...]:
        """The states that results show, in the order of `Point.steps`."""
        return tuple(map(LoadState, self.names, self.factors))

    @cached_property
    def extreme_states(self) -> tuple[LoadState, ...]:
        """The listed states; of many, the outermost, which stand for all in a search for maxima."""
        return tuple(self.listed_states[index] for index in outermost(self.factors))

    def state(self, name: str) -> LoadState:
        """The listed state of this name."""
        return self.listed_states[self.names.index(name)]

    def per_unit_load(self, value_in: Callable[[LoadState], Floats]) -> Floats:
        """(..., loads, n): a (..., n) value under each load alone, at factor 1.

        Only for what is linear in the loads, such as the nominal stresses that `fatigue` takes.
        """
        alone = map(LoadState, self.loads, np.eye(len(self.loads)))
        return np.stack([value_in(state) for state in alone], axis=-2)

    @cached_property
    def extremes(self) -> Floats:
        """(extreme states, loads)."""
        return self.factors[outermost(self.factors)]

    @cached_property
    def ranges(self) -> Floats:
        """(rows, loads): the outermost amplitudes of the factors about the middle of each duty."""
        rows = [duty.factors[outermost(duty.factors)] for duty in self.duties]
        swings = np.vstack([each - (each.max(axis=0) + each.min(axis=0)) / 2 for each in rows])
        return swings[outermost(swings)]

    @property
    def required_cycles(self) -> float | None:
        return sum(duty.repeats for duty in self.duties) or None

    @property
    def steps(self) -> tuple[Step, ...]:
        cycled = np.zeros(len(self.states), dtype=bool)
        for states in self.duty_states:
            cycled[states] = True
        return tuple(
            Step(name=name, factors=tuple(row), static_only=bool(self.duties and not cycled[state]))
            for state, name, row in zip(self.listed, self.names, self.factors.tolist(), strict=True)
        )


_LISTED_SAMPLES = 12
"""About how many of a history's most extreme samples the results show."""

_Cycle = tuple[str, Sequence[str], float]
"""Its name, the names of its steps, and how often it occurs."""


def build_loading(
    case: LoadedPartCase,
    loads: Sequence[str],
    *,
    steps: Mapping[str, ArrayLike] | None = None,
    load_sizes: Mapping[str, tuple[float, str] | None] | None = None,
) -> Loading:
    """Gather the case's steps, duties, blocks and histories as factors on the named `loads`.

    `steps` takes the place of the factors that the case's steps give. `load_sizes` holds the size
    and unit of each load, by which a measured channel is divided.
    """
    given = steps or {step.name: _row(step.factors, loads) for step in case.step}
    rows = {name: np.asarray(factors, dtype=float) for name, factors in given.items()}
    if not (rows or case.block or case.history):
        rows[loads[0] if len(loads) == 1 else "all loads"] = np.ones(len(loads))
    cycles, warnings = _add_cycles(case, loads, rows)
    names, states = tuple(rows), np.reshape(list(rows.values()), (-1, len(loads)))
    duties, duty_states = [], []
    for name, cycle, count in cycles:
        duty_states.append(np.array([names.index(step) for step in cycle]))
        duties.append(Duty(name, states[duty_states[-1]], count, cycle))

    listed, starts = list(range(len(names))), dict[int, str]()
    for history in case.history:
        from cases.casefile.history import history_factors

        samples, start = history_factors(history, list(loads), load_sizes or {}), len(states)
        states = np.vstack([states, samples])
        starts[start] = _unique(history.name or history.file.stem, starts.values())
        listed += (start + outermost(samples, _LISTED_SAMPLES)).tolist()
        duty_states.append(np.arange(start, len(states)))
        duties.append(Duty(starts[start], states[duty_states[-1]], history.count))

    unused = [name for index, name in enumerate(loads) if not states[:, index].any()]
    return Loading(
        tuple(loads), states, names, tuple(starts.items()), tuple(duties), tuple(duty_states),
        tuple(listed), tuple(warnings), tuple(unused if steps is None else ()),
    )  # fmt: skip


def _add_cycles(
    case: LoadedPartCase, loads: Sequence[str], rows: dict[str, Floats]
) -> tuple[list[_Cycle], list[str]]:
    """The cycles of steps and blocks, and warnings. The steps that they lack join `rows`."""
    cycles: list[_Cycle] = []
    warnings, static_only = [], {step.name for step in case.step if step.static_only}

    def add(name: str, factors: Floats) -> str:
        rows[name := _unique(name, rows)] = factors
        return name

    if case.fatigue and case.fatigue.cycles:
        cycle = [name for name in rows if name not in static_only]
        if len(cycle) == 1:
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


def _row(factors: Mapping[str, float], loads: Sequence[str]) -> Floats:
    return np.array([factors.get(name, 0.0) for name in loads])


def _unique(name: str, taken: Collection[str]) -> str:
    return _unique(f"{name}′", taken) if name in taken else name
