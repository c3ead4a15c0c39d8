"""Assess single points at their own worst angles of each turning step."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from cases.part.loading import Loading
from cases.results.recording import governing_states
from fatigue import PointResult

Place = TypeVar("Place")

_ALL_ROUND = np.arange(360.0)
_AROUND_A_PEAK = np.arange(-60, 61) / 10
"""Degrees to either side, as far as the polygon's next corners. 0.05° off, a peak loses 4e-7."""


def assess_points(
    loading: Loading, places: Sequence[Place], assess: Callable[[Place, Loading], PointResult]
) -> tuple[list[PointResult], Loading]:
    """The result of each place, and the loading that holds and lists their governing states."""
    results = [assess(place, loading) for place in places]
    if loading.turn_states:
        closer = [_closer(loading, result) for result in results]
        found = [(assess(place, own), own) for place, own in zip(places, closer, strict=True)]
        loading = loading.with_angles(angle for each in found for angle in _angles(*each))
        results = [_renumbered(result, own, loading) for result, own in found]
    # Each place has its own angles; to keep the list short, only the worst cycle adds its two.
    worn = max(results, key=lambda result: result.fatigue.utilisation if result.fatigue else 0.0)
    states = [
        state
        for result in results
        for state in governing_states(result, loading)
        if result is worn or state == result.static_step or state not in loading.turn_states
    ]
    return results, loading.listing(states)


def _angles(result: PointResult, loading: Loading) -> Iterable[tuple[str, float]]:
    """The step and the angle of each governing state that belongs to a turn."""
    return filter(None, map(loading.turn_states.get, governing_states(result, loading)))


def _closer(loading: Loading, result: PointResult) -> Loading:
    steps = {step for step, _ in loading.turn_states.values()}
    angles = [(step, angle) for step in steps for angle in _ALL_ROUND]
    for step, peak in _angles(result, loading):
        angles += [(step, angle) for angle in peak + _AROUND_A_PEAK]
    return loading.with_angles(angles)


def _renumbered(result: PointResult, old: Loading, new: Loading) -> PointResult:
    """The same result, with its states numbered as in `new`."""

    def number(state: int) -> int:
        if state < len(old.step_names):
            return new.step_names.index(old.step_names[state])
        return state - len(old.step_names) + len(new.step_names)

    static, *pair = map(number, governing_states(result, old))
    if (found := result.fatigue) is not None:
        first, second = map(new.duty_states[found.duty].tolist().index, pair)
        found = replace(found, steps=(first, second))
    return replace(result, static_step=static, fatigue=found)
