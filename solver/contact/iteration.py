"""The forces of contacts and ties in each state, on one factorisation of the stiffness matrix.

The part is first assembled: the ties are tightened and the fits pressed together, without load and
without friction. Each state is then reached from there in one step.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from geometry.mesh import Floats, Indices
from solver.contact.flexibility import Flexibility, Learnt, Whole
from solver.contact.law import Balance, Law
from solver.contact.unknowns import Unknowns
from solver.errors import SolveError
from solver.problem import State

TOLERANCE = 1e-3
"""Largest departure from the law of contact, as a share of the state's peak pressure. Faces overlap
by less than a pressure of that size compresses one element."""

_MOST_ROUNDS, _MOST_WHOLE_ROUNDS = 120, 6
"""The references take 10 to 40 to learn F. With all of F, rounds only relax the springs."""

_WHOLE, _WHOLE_PER_STATE, _LARGEST_WHOLE = 60, 25, 3000
"""Up to the first, plus the second for each state, all of F costs less than learning it."""

_CLUSTERS = 16
"""Patches whose even forces are tried at the start. They hold the bending of the bodies."""

_SPRING = 1e-8
"""Rate of the springs that hold floating bodies, as a share of a corner's stiffness."""

_BALANCED = 1e-5
"""Share of the forces that those springs may carry in the end."""


class NotHeldError(Exception):
    """No contact forces balance the loads of a state."""

    def __init__(self, state: str, net: Floats, touches: bool) -> None:
        self.state, self.net, self.touches = state, net, touches
        """`net` is the force that is left along each rigid motion."""


@dataclass(frozen=True, eq=False)
class Outcome:
    """Arrays are (unknowns or motions, states), in N and mm."""

    forces: Floats
    shifts: Floats
    assembled: Floats
    """(unknowns, levels): the forces before any load."""
    assembled_shifts: Floats
    misfit: float


@dataclass(eq=False)
class _Run:
    """One state on its way, in the scaled unknowns."""

    name: str
    balance: Balance
    model: Flexibility
    trial: Floats
    shift: Floats
    loads: Floats
    """What its loads do to the gaps and the motions, to tell which states are alike."""
    misfit: float = np.inf

    @property
    def forces(self) -> Floats:
        return self.balance.law.forces(self.trial)

    def start_from(self, solved: Sequence[_Run]) -> None:
        """The solution of the state whose loads are most alike, if they are nearer than none."""
        apart = [np.linalg.norm(run.loads - self.loads) for run in solved]
        nearest = solved[int(np.argmin(apart))]
        if min(apart) < np.linalg.norm(self.loads):
            self.trial, self.shift = nearest.trial, nearest.shift


class Iteration:
    def __init__(
        self,
        unknowns: Unknowns,
        opening: Callable[[Floats], Floats],
        motions: Floats,
        size: float,
        sectors: int = 0,
    ) -> None:
        """`opening` is F for (unknowns, k) forces, `motions` is G, and `size` that of the part.

        A body of revolution may have so many like `sectors` about x.
        """
        self._sectors = sectors
        self._unknowns, self._opening, self._size = unknowns, opening, size
        self._root = np.sqrt(unknowns.give)
        self._motions = motions / self._root[:, None]
        self._rate = _SPRING / float(np.median(unknowns.give))
        self.substitutions = 0

    def solve(self, states: Sequence[State], gaps: Floats, pushes: Floats) -> Outcome:
        """The loads open the (unknowns, states) `gaps`, and push along the motions."""
        unknowns, root = self._unknowns, self._root
        levels = range(1 + max(state.level for state in states))
        is_neat = not (unknowns.gap.any() or unknowns.is_preloaded)
        source, multiple = _repeats(states, is_neat)
        loaded = sum(any(states[index].factors) for index in set(source.tolist()))
        model = self._first_model(loaded + (0 if is_neat else len(levels)))
        assembled = [self._assembly(level, model) for level in levels]
        self._converge(assembled)
        runs = {
            i: self._service(states[i], assembled[states[i].level], gaps[:, i], pushes[:, i])
            for i in sorted(set(source.tolist()))
            if any(states[i].factors)
        }
        if runs:
            self._converge(list(runs.values()))
        each = [runs.get(index, assembled[states[index].level]) for index in source]
        return Outcome(
            forces=multiple * np.column_stack([run.forces / root for run in each]),
            shifts=multiple * np.column_stack([run.shift for run in each]),
            assembled=np.column_stack([run.forces / root for run in assembled]),
            assembled_shifts=np.column_stack([run.shift for run in assembled]),
            misfit=max(run.misfit for run in each),
        )

    def _times(self, forces: Floats) -> Floats:
        self.substitutions += forces.shape[1]
        root = self._root[:, None]
        # The trace of give keeps F definite where supports hold both sides.
        return self._opening(forces / root) / root + 1e-7 * forces

    def _first_model(self, states: int) -> Flexibility:
        count = len(self._root)
        if count <= min(_WHOLE + _WHOLE_PER_STATE * states, _LARGEST_WHOLE):
            turn = self._unknowns.turn(self._sectors) if self._sectors else None
            return Whole.of(self._times, count, turn, self._sectors)
        tried = np.linalg.qr(self._root[:, None] * self._unknowns.even_forces(_CLUSTERS))[0]
        return Learnt(tried, self._times(tried))

    def _assembly(self, level: int, model: Flexibility) -> _Run:
        unknowns, root, none = self._unknowns, self._root, np.zeros(self._motions.shape[1])
        law = unknowns.law
        given = unknowns.preloads(level) * root[law.ties]
        law = replace(law, friction=0 * law.friction, given=given)
        balance = Balance(law, unknowns.gap / root, self._motions, none, self._rate, none)
        trial = -balance.gap
        if unknowns.is_preloaded:
            trial = _touching(law, trial, unknowns.gap)
        return _Run("as assembled", balance, model, trial, none, none)

    def _service(self, state: State, assembled: _Run, gap: Floats, push: Floats) -> _Run:
        law, trial = self._unknowns.law, assembled.trial.copy()
        # Slip counts from the assembled position, and the ties keep their shortening.
        kept = assembled.forces - assembled.trial
        kept[: law.corners] = 0.0
        trial += kept
        if not assembled.forces.any() and any(state.factors):
            trial = _touching(law, trial, self._unknowns.gap)
        loads = np.r_[gap / self._root, push / np.linalg.norm(self._motions, axis=0)]
        gap = assembled.balance.gap + gap / self._root - kept
        balance = Balance(law, gap, self._motions, push, self._rate, assembled.shift)
        return _Run(
            f'in step "{state.name}"', balance, assembled.model, trial, assembled.shift, loads
        )

    def _converge(self, runs: list[_Run]) -> None:
        for _ in range(_MOST_ROUNDS if isinstance(runs[0].model, Learnt) else _MOST_WHOLE_ROUNDS):
            for index, run in enumerate(runs):
                if index and run.misfit == np.inf:
                    run.start_from(runs[:index])
                solve = run.balance.improve if isinstance(run.model, Learnt) else run.balance.solve
                run.trial, run.shift = solve(run.model, run.trial, run.shift)
            self._learn(runs)
            runs = [run for run in runs if not self._is_done(run)]
            if not runs:
                return
        raise SolveError(
            f"The contact did not converge {runs[0].name}, so there is no result. It may be about "
            "to slip or to tip over: check the loads and the friction, or change mesh.size_factor."
        )

    def _learn(self, runs: list[_Run]) -> None:
        """Makes each model exact for the present forces."""
        new = [
            (run, run.model, novelty)
            for run in runs
            if isinstance(run.model, Learnt)
            and (novelty := run.model.novelty(run.forces)) is not None
        ]
        if new:
            answers = self._times(np.column_stack([novelty for *_, novelty in new]))
            for (run, model, novelty), answer in zip(new, answers.T, strict=True):
                run.model = model.knowing(novelty, answer)

    def _is_done(self, run: _Run) -> bool:
        balance, forces, root = run.balance, run.forces, self._root
        law, area = balance.law, self._unknowns.area
        missed, _ = balance.misfit(run.model, run.trial, run.shift)
        departure = np.abs(law.forces(run.trial - missed) - forces) / root
        faces = slice(law.ties.start)
        peak = np.max(np.abs(forces / root)[faces] / area, initial=0.0)
        run.misfit = float(np.max(departure[faces] / area, initial=0.0) / max(peak, 1e-9))
        net = balance.motions.T @ forces + balance.push
        scale = np.abs(forces / root)[: law.corners].sum() + np.abs(balance.push).sum()
        if np.abs(run.shift).max(initial=0) > self._size:
            # The spring carries the load. Friction may yet be misjudged by a rough model.
            if run.misfit <= 30 * TOLERANCE or isinstance(run.model, Whole):
                raise NotHeldError(run.name, net, bool(forces[: law.corners].any()))
            return False
        run.balance = replace(balance, anchor=run.shift)
        is_balanced = np.abs(net).max(initial=0) <= _BALANCED * scale + 1e-12
        ties = np.abs(missed[law.ties]).max(initial=0) <= TOLERANCE * np.abs(forces).max() + 1e-15
        return bool(run.misfit <= TOLERANCE and is_balanced and ties)


def _touching(law: Law, trial: Floats, gap: Floats) -> Floats:
    """A start in which the nearer half of the corners just touch, and stick."""
    trial, gap = trial.copy(), gap[: law.corners]
    if len(gap):
        normal = trial[: law.corners]
        normal[(gap <= max(np.median(gap), 0) + 1e-9) & (normal <= 0)] = 1e-30
    return trial


def _repeats(states: Sequence[State], is_neat: bool) -> tuple[Indices, Floats]:
    """For each state: the first that it is a multiple of, and that multiple.

    Without a gap or a preload, the contact stays as it is while all loads grow together.
    """
    factors = np.array([(*state.factors, state.level * (not is_neat)) for state in states], float)
    size = np.linalg.norm(factors, axis=1) if is_neat else np.ones(len(states))
    size[size == 0] = 1.0
    _, first, kind = np.unique((factors / size[:, None]).round(12) + 0.0, True, True, axis=0)
    source = first[kind.ravel()]
    return source, size / size[source]
