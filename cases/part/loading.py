"""Steps, duties, blocks and histories as factors on the unit loads."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from cases.casefile.schema.loaded import LoadedPartCase
from cases.part.cycles import Cycle, add_cycles, step_factors, unique
from cases.part.state_table import ANGLES, ASSEMBLED, GREATEST, StateTable
from cases.part.turns import QUARTERS, SolvedTurn, Turn
from cases.results.part import Step, StepStress
from cases.results.recording import record_steps
from cases.results.remarks import Remark, note
from fatigue import Duty
from fatigue.load_path import outermost
from geometry.mesh import Floats, Indices
from solver.problem import State


@dataclass(frozen=True, eq=False)
class LoadState:
    """The loads that act at one moment: a step, an end of a block, or a sample of a history."""

    name: str
    factors: Floats
    """(loads,): the multiple of each load as the case gives it; with contact, see `Loading`."""


@dataclass(frozen=True, eq=False)
class Loading:
    """All load states of a part, and the duties that cycle through them.

    With contact, the "loads" are the `solved` states, and factors are weights on them. `typed`
    turns those back into factors on the case's own loads.
    """

    loads: tuple[str, ...]
    states: Floats
    """(states, loads): every step, then both ends of every block, then every sample.

    A turning step is a run of states, one for each of its angles.
    """
    step_names: tuple[str, ...]
    """Of the states before the samples."""
    history_starts: tuple[tuple[int, str], ...]
    duties: tuple[Duty, ...]
    duty_states: tuple[Indices, ...]
    """For each duty, the state behind each of its steps."""
    listed: tuple[int, ...]
    """The states that results show: all steps, and the angles and samples that matter."""
    plan: _Plan
    turn_states: Mapping[int, tuple[str, float]] = field(default_factory=dict)
    """For each state of a turning step: the step's name, and the angle in degrees."""

    @property
    def solved(self) -> tuple[State, ...]:
        """The states that the solver is given; none where loads add up."""
        return tuple(self.plan.table.states) if self.plan.table else ()

    @property
    def typed_loads(self) -> tuple[str, ...]:
        return self.plan.table.loads if self.plan.table else self.loads

    def typed(self, factors: Floats) -> Floats:
        return factors @ self.plan.table.mixture if self.plan.table else factors

    def with_contact(
        self, *, preloaded: bool, known: Sequence[State] = (), level: int = 0
    ) -> Loading:
        """The same service on states that are solved one by one, beginning with the `known` ones.

        If bolts are `preloaded`, the cycles have the preload of `level`, and each step is repeated
        with the other one for the static assessment.
        """
        return self.plan.tabulated(StateTable(self.loads, [*known]), preloaded, level).loading()

    def remarks(self, *, spare_loads: bool = False) -> Iterator[Remark]:
        """With `spare_loads`, loads that no state uses are meant."""
        yield from map(note, self.plan.warnings)
        used = np.count_nonzero(self.typed(self.states), axis=0)
        unused = [name for index, name in enumerate(self.typed_loads) if not used[index]]
        if unused and self.plan.loads_are_typed and not spare_loads:
            yield note(f"Zero in every step, so without effect: load {', '.join(unused)}.")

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

    def noting(self, warnings: Iterable[str]) -> Loading:
        return replace(self, plan=replace(self.plan, warnings=[*self.plan.warnings, *warnings]))

    def with_angles(self, angles: Iterable[tuple[str, float]]) -> Loading:
        """With more states in the turning steps, each given by its step's name and its angle."""
        angles, steps = list(angles), dict(self.plan.steps)
        for name, step in steps.items():
            if isinstance(step, Turn):
                steps[name] = step.including(angle for own, angle in angles if own == name)
        return replace(self.plan, steps=steps).loading()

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
        """The states that stand for all in a search for maxima."""
        return tuple(map(LoadState, map(self.name_of, self._extreme), self.extremes))

    @cached_property
    def _extreme(self) -> list[int]:
        """Every angle of a turn, and the other listed states; of many, the outermost."""
        others = [state for state in self.listed if state not in self.turn_states]
        outer = (others[index] for index in outermost(self.states[others]))
        return sorted({*outer, *self.turn_states})

    def state(self, name: str) -> LoadState:
        """The listed state of this name."""
        return self.listed_states[self.names.index(name)]

    def state_with(self, name: str, factors: Floats) -> LoadState:
        """The state of these factors on the case's loads. With contact, it must be a solved one."""
        if not self.plan.table:
            return LoadState(name, factors)
        [[column, *_]] = np.nonzero(np.isclose(self.plan.table.mixture, factors).all(axis=1))
        return LoadState(name, np.eye(len(self.loads))[column])

    def per_unit_load(self, value_in: Callable[[LoadState], Floats]) -> Floats:
        """(..., loads, n): a (..., n) value under each load alone, at factor 1.

        Only for what is linear in the loads, such as the nominal stresses that `fatigue` takes.
        """
        alone = map(LoadState, self.loads, np.eye(len(self.loads)))
        return np.stack([value_in(state) for state in alone], axis=-2)

    @cached_property
    def extremes(self) -> Floats:
        """(extreme states, loads)."""
        return self.states[self._extreme]

    @cached_property
    def ranges(self) -> Floats:
        """(rows, loads): the outermost amplitudes of the factors about the middle of each duty.

        With contact, no state lies in the middle, so they are half the way between two states.
        """
        most = _MOST_RANGES + len(self.turn_states)
        if self.solved:
            rows = [d.factors[outermost(self.typed(d.factors), most)] for d in self.duties]
            swings = np.unique(np.vstack([_half_ranges(x, self.typed(x)) for x in rows]), axis=0)
            return swings[outermost(self.typed(swings), most)]
        rows = [duty.factors[outermost(duty.factors, most)] for duty in self.duties]
        swings = np.vstack([each - (each.max(axis=0) + each.min(axis=0)) / 2 for each in rows])
        return swings[outermost(swings, most)]

    @property
    def required_cycles(self) -> float | None:
        return sum(duty.repeats for duty in self.duties) or None

    @property
    def steps(self) -> tuple[Step, ...]:
        cycled = np.zeros(len(self.states), dtype=bool)
        for states in self.duty_states:
            cycled[states] = True
        return tuple(
            Step(
                name=name,
                factors=tuple(self.typed(row).tolist()),
                static_only=bool(self.duties and not cycled[state]),
                weights=tuple(row.tolist()) if self.solved else (),
            )
            for state, name, row in zip(self.listed, self.names, self.factors, strict=True)
        )


_LISTED_SAMPLES = 12
"""About how many of a history's most extreme samples the results show."""

_MOST_RANGES = 48
"""About how many amplitudes stand for all, beside those of turning steps."""


def _half_ranges(weights: Floats, loads: Floats) -> Floats:
    """Between all pairs of a few states; of many, from each to that with the most unlike loads."""
    first, second = np.triu_indices(len(weights), k=min(len(weights) - 1, 1))
    if len(first) > _MOST_RANGES:
        scaled = loads / np.maximum(np.ptp(loads, axis=0), np.finfo(float).tiny)
        furthest = np.linalg.norm(scaled[:, None] - scaled, axis=2).argmax(axis=1)
        first, second = np.sort([np.arange(len(weights)), furthest], axis=0)
    return np.asarray(weights[first] - weights[second]) / 2


@dataclass(frozen=True, eq=False)
class _Plan:
    """The service as the case gives it, before its states are numbered."""

    loads: tuple[str, ...]
    steps: Mapping[str, Floats | Turn]
    cycles: Sequence[Cycle]
    histories: Mapping[str, tuple[Floats, float]]
    """By name: the (samples, loads) factors, and how often they repeat."""
    warnings: Sequence[str]
    loads_are_typed: bool
    """False where the loads are only the components of the steps' stresses."""
    table: StateTable | None = None

    def tabulated(self, table: StateTable, preloaded: bool, level: int) -> _Plan:
        histories = {
            name: (table.history(name, samples, level), count)
            for name, (samples, count) in self.histories.items()
        }
        levels = {name: (step, level) for name, step in self.steps.items()}
        if preloaded:
            steps = dict(self.steps)
            if all(isinstance(step, Turn) or step.any() for step in steps.values()):
                name = unique(ASSEMBLED, steps)
                steps[name] = np.zeros(len(self.loads))
                levels[name] = steps[name], level
            for name, (samples, _) in self.histories.items():
                ends = outermost(samples, _LISTED_SAMPLES)
                steps |= {f"{name}, sample {index + 1}": samples[index] for index in ends}
            levels |= {name + GREATEST: (step, 1 - level) for name, step in steps.items()}
        columns = {name: table.step(name, *each) for name, each in levels.items()}
        unit = np.eye(len(table.states))
        rows: dict[str, Floats | Turn] = {name: unit[own[0]] for name, own in columns.items()}
        for name, (step, _) in levels.items():
            if isinstance(step, Turn):
                weights = unit[columns[name]]
                rows[name] = SolvedTurn(name, step.steady, step.pair, ANGLES, weights=weights)
        samples_by_state = {
            name: (np.column_stack([*own.values()]) @ unit[[*own]], count)
            for name, (own, count) in histories.items()
        }
        names = tuple(state.name for state in table.states)
        return replace(self, loads=names, steps=rows, histories=samples_by_state, table=table)

    def loading(self) -> Loading:
        rows: dict[str, Floats] = {}
        runs, turn_states = dict[str, range](), dict[int, tuple[str, float]]()
        for name, step in self.steps.items():
            start = len(rows)
            if isinstance(step, Turn):
                for angle, factors in zip(step.angles, step.factors, strict=True):
                    turn_states[len(rows)] = name, angle
                    rows[unique(step.name_at(angle), self.steps)] = factors
            else:
                rows[name] = step
            runs[name] = range(start, len(rows))
        names, states = tuple(rows), np.reshape([*rows.values()], (len(rows), len(self.loads)))
        hidden = {state for state, (_, angle) in turn_states.items() if angle not in QUARTERS}
        listed = [state for state in range(len(names)) if state not in hidden]

        duties, duty_states, starts = [], [], []
        for name, cycle, count in self.cycles:
            path = _path([runs[step] for step in cycle])
            duty_states.append(np.array(path))
            duties.append(Duty(name, states[path], count, [names[state] for state in path]))
        for name, (samples, count) in self.histories.items():
            start, states = len(states), np.vstack([states, samples])
            starts.append((start, name))
            listed += (start + outermost(samples, _LISTED_SAMPLES)).tolist()
            duty_states.append(np.arange(start, len(states)))
            duties.append(Duty(name, samples, count))
        return Loading(
            self.loads, states, names, tuple(starts), tuple(duties), tuple(duty_states),
            tuple(listed), self, turn_states,
        )  # fmt: skip


def _path(runs: Sequence[range]) -> list[int]:
    """The states of a cycle. A turn comes back to 0° before the next step follows."""
    path: list[int] = []
    for run in runs:
        path += [*run, run[0]] if len(run) > 1 and len(runs) > 1 else run
    return path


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
    rows = {step.name: step_factors(step, loads) for step in case.step}
    if steps:
        rows = {name: np.asarray(factors, dtype=float) for name, factors in steps.items()}
    if not (rows or case.block or case.history):
        name = loads[0] if len(loads) == 1 else "all loads" if loads else ASSEMBLED
        rows[name] = np.ones(len(loads))
    cycles, warnings = add_cycles(case, loads, rows)
    histories: dict[str, tuple[Floats, float]] = {}
    for history in case.history:
        from cases.casefile.history import history_factors

        samples = history_factors(history, list(loads), load_sizes or {})
        histories[unique(history.name or history.file.stem, histories)] = samples, history.count
    return _Plan(tuple(loads), rows, cycles, histories, warnings, steps is None).loading()
