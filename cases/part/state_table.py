"""The states that a part with contact is solved for, since its loads do not add up.

Every step, end of a block and angle of a turn is solved. A history along one line of load is read
from a table of levels, between which the stress is taken to be linear.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from cases.errors import InputError
from cases.part.cycles import unique
from cases.part.turns import Turn
from geometry.mesh import Floats
from solver.problem import State

ANGLES = tuple(map(float, range(0, 360, 10)))
"""Of a turn, in degrees. They miss the peak of a sine by at most 0.4 %."""

GREATEST = ", greatest preload"
"""Ends the name of a state whose bolts have it; the others have the least."""

ASSEMBLED = "assembled"

_INTERVALS = 8
"""Of a history's range. Each is halved, which shows the error of the table."""

_FEW_SAMPLES = 40
"""A history with no more different samples has each of them solved."""

_ON_THE_LINE = 1e-6
"""Share of a load's range by which samples may miss one straight line."""


@dataclass(eq=False)
class StateTable:
    """It grows while the loading is read."""

    loads: tuple[str, ...]
    states: list[State] = field(default_factory=list)
    lines: dict[str, list[int]] = field(default_factory=dict)
    """For each history that is interpolated: its levels in order, an odd number of them."""

    def column(self, name: str, factors: Floats, level: int = 0) -> int:
        """The state with these factors; it is added under this name if it is new."""
        key = tuple(float(f"{each:.12g}") + 0.0 for each in factors), level
        for index, state in enumerate(self.states):
            if (state.factors, state.level) == key:
                return index
        self.states.append(State(unique(name, [state.name for state in self.states]), *key))
        return len(self.states) - 1

    def step(self, name: str, step: Floats | Turn, level: int) -> list[int]:
        """Its state, or that of each of `ANGLES`."""
        if not isinstance(step, Turn):
            return [self.column(name, step, level)]
        turn = Turn(name, step.steady, step.pair, ANGLES)
        pairs = zip(ANGLES, turn.factors, strict=True)
        return [self.column(turn.name_at(angle), row, level) for angle, row in pairs]

    def history(self, name: str, samples: Floats, level: int) -> Mapping[int, Floats]:
        """For each state that it needs, the weight in each of the (samples, loads)."""
        rows, first, which = np.unique(samples, True, True, axis=0)
        if len(rows) <= _FEW_SAMPLES:
            columns = [self.column(f"{name}, sample {i + 1}", samples[i], level) for i in first]
            return {each: 1.0 * (np.take(columns, which.ravel()) == each) for each in columns}
        span = np.ptp(samples, axis=0)
        leading = samples[
            :, np.abs(span / np.maximum(np.abs(samples).max(axis=0), 1e-300)).argmax()
        ]
        low, high = samples[leading.argmin()], samples[leading.argmax()]
        way = (leading - leading.min()) / np.ptp(leading)
        if np.any(
            np.abs(low + np.outer(way, high - low) - samples) > _ON_THE_LINE * (span + np.abs(low))
        ):
            raise InputError(
                f'history "{name}": its loads vary independently, and with contact each of its '
                f"{len(rows):,} different samples would need a solution of its own. Let one "
                "channel drive all loads, or sum the record up as [[block]] or [[duty]] tables."
            )
        levels = _levels(low, high)
        pairs = enumerate(low + np.outer(levels, high - low), 1)
        columns = self.lines[name] = [
            self.column(f"{name}, level {n}", row, level) for n, row in pairs
        ]
        hats = zip(columns, np.eye(len(levels)), strict=True)
        return {column: np.interp(way, levels, hat) for column, hat in hats}

    @property
    def mixture(self) -> Floats:
        """(states, loads)."""
        return np.array([state.factors for state in self.states], dtype=float)


def _levels(low: Floats, high: Floats) -> Floats:
    """From 0 to 1. One lies where a load changes its sign, and so the contact its side."""
    coarse = np.linspace(0, 1, _INTERVALS + 1)
    if len(crossing := np.flatnonzero(low * high < 0)):
        zero = low[crossing[0]] / (low - high)[crossing[0]]
        below = int(np.clip(round(zero * _INTERVALS), 1, _INTERVALS - 1))
        coarse = np.r_[
            np.linspace(0, zero, below + 1), np.linspace(zero, 1, _INTERVALS - below + 1)[1:]
        ]
    return np.interp(np.arange(2 * _INTERVALS + 1) / 2, np.arange(_INTERVALS + 1), coarse)
