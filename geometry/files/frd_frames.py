"""Names the frames of a CalculiX result file, and tells what each of them is."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from geometry.files.raw import State
from geometry.files.states import INELASTIC_STRAIN
from geometry.mesh import Floats

_TIME_STEP, _FREQUENCY, _BUCKLING = 1, 2, 4
_COMPLEX = {"STRESSI", "DISPI", "PSTRESS", "PDISP"}

_OVERSHOOT = 0.01
"""Share of the peak stress by which an increment may leave the span between its step's ends."""


@dataclass(frozen=True)
class Frame:
    """What CalculiX writes for one increment, frequency or mode."""

    step: int
    increment: int
    analysis: int
    time: float
    """Or the frequency, or the buckling factor."""
    is_mode: bool
    datasets: dict[str, Floats | None] = field(default_factory=dict, compare=False)
    """None for those that are not read."""

    @property
    def state(self) -> State:
        if self.analysis == _BUCKLING:
            return State.MODE if self.time else State.BUCKLING_LOAD
        if self.is_mode or self.analysis == _FREQUENCY:
            return State.MODE
        if _COMPLEX & set(self.datasets) or (self.analysis == _TIME_STEP and not self.increment):
            return State.HARMONIC
        return State.TRANSIENT if self.analysis == _TIME_STEP else State.STATIC


def named_frames(frames: list[Frame]) -> Iterator[tuple[str, State, Frame]]:
    """The frames that hold stresses. A step's own name goes to its last increment."""
    start: Floats | float = 0.0
    yielded = False
    for number, step in _steps(frames).items():
        stressed = [frame for frame in step if "STRESS" in frame.datasets]
        count = 0
        for frame in step:
            name, state, strain = f"step {number}", frame.state, frame.datasets.get("PE")
            # Yielding leaves stresses behind, also in later frames that do not show the strain.
            yielded |= strain is not None and bool((np.abs(strain) > INELASTIC_STRAIN).any())
            if state is State.BUCKLING_LOAD:
                name += " buckling load"
            elif state in (State.MODE, State.HARMONIC):
                count += 1
                name += f" {'mode' if state is State.MODE else 'frequency'} {count}"
            if "STRESS" not in frame.datasets:
                continue
            if state in (State.STATIC, State.TRANSIENT):
                stress, end = (each.datasets["STRESS"] for each in (frame, stressed[-1]))
                assert stress is not None and end is not None
                if frame is stressed[-1]:
                    start = end
                else:
                    name += f" increment {frame.increment}"
                    if state is State.STATIC:
                        on_the_way = _lies_between(stress, start, end)
                        state = State.ON_THE_WAY if on_the_way else State.OFF_THE_WAY
            yield name, State.INELASTIC if yielded else state, frame


def _steps(frames: list[Frame]) -> dict[int, list[Frame]]:
    """By step number, which CalculiX writes as 1 for any buckling step."""
    steps: dict[int, list[Frame]] = {}
    number = 0
    for before, frame in zip([None, *frames], frames, strict=False):
        if (
            before is None
            or (frame.step, frame.analysis) != (before.step, before.analysis)
            or frame.state is State.BUCKLING_LOAD
            or (
                frame.state in (State.STATIC, State.TRANSIENT)
                and frame.increment <= before.increment
            )
        ):
            number = max(frame.step, number + 1)
        steps.setdefault(number, []).append(frame)
    return steps


def _lies_between(stress: Floats, start: Floats | float, end: Floats) -> bool:
    excess = np.maximum(stress - np.maximum(start, end), np.minimum(start, end) - stress)
    return not (excess > _OVERSHOOT * np.nan_to_num(np.abs(stress)).max()).any()
