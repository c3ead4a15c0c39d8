"""Rainflow counting of closed load sequences, by the four-point rule of typhoon-rainflow.

Residue rule: a sequence repeats, so it is counted from its highest peak round to that peak again
(ASTM E1049, 5.4.5). Every cycle is a full one, and the largest spans the whole range.
"""

import numpy as np
from numpy.typing import ArrayLike

from fatigue.validation import FatigueError, finite_array

_ROUND_OFF = 1e-10  # of the largest range
_LIBRARY_POINTS = 2000
_EXACT_RANKS = 2**24


def rainflow(signal: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """Count the full cycles in one pass of a repeating signal.

    Args:
        signal: The samples, in any unit.

    Returns:
        The amplitudes and the means in that unit, the largest amplitude first.

    >>> amplitudes, means = rainflow([0, 100, 40, 60])
    >>> amplitudes.tolist(), means.tolist()
    ([50.0, 10.0], [50.0, 50.0])
    """
    high, low = count_rows(finite_array("signal", signal, ("samples",))[None])
    amplitude, mean = (high[0] - low[0]) / 2, (high[0] + low[0]) / 2
    order = np.argsort(-amplitude, kind="stable")[: np.count_nonzero(amplitude)]
    return amplitude[order], mean[order]


def count_rows(signals: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Upper and lower ends (rows, cycles) of each row's cycles: the largest first, zeros last."""
    rows, samples = signals.shape
    rising = np.empty((rows, samples + 1), dtype=bool)
    np.greater(signals[:, 1:], signals[:, :-1], out=rising[:, 1:-1])
    rising[:, 0] = rising[:, -1] = signals[:, 0] > signals[:, -1]
    turns = rising[:, 1:] != rising[:, :-1]
    turns[:, 0] |= ~turns.any(axis=1)
    where = np.flatnonzero(turns)
    values = signals.ravel()[where]
    starts = np.searchsorted(where, np.arange(rows) * samples)
    sizes = np.diff(starts, append=len(where))
    top, bottom = np.maximum.reduceat(values, starts), np.minimum.reduceat(values, starts)
    if sizes.max() <= 2:
        return top[:, None], bottom[:, None]

    # All rows go into one sequence, each from its highest peak, which becomes infinite: no cycle
    # can then close across two rows.
    row = np.repeat(np.arange(rows), sizes)
    peaks = np.flatnonzero(values == top[row])
    shift = peaks[np.searchsorted(peaks, starts)] - starts
    source = np.arange(len(values)) + shift[row]
    source -= np.where(source >= (starts + sizes)[row], sizes[row], 0)
    values = values[source]
    values[starts] = np.inf
    busy = np.flatnonzero((sizes > 2)[row])
    first, second = (busy[ends] for ends in _inner_cycles(np.append(values[busy], np.inf)))

    real = np.abs(values[first] - values[second]) > _ROUND_OFF * (top - bottom)[row[first]]
    partner = np.full(len(values), -1)
    partner[first[real]] = second[real]
    first = np.flatnonzero(partner >= 0)
    one, other, row = values[first], values[partner[first]], row[first]
    column = np.arange(1, len(row) + 1) - np.searchsorted(row, np.arange(rows))[row]
    high, low = np.zeros((2, rows, column.max(initial=0) + 1))
    high[:, 0], low[:, 0] = top, bottom
    high[row, column], low[row, column] = np.maximum(one, other), np.minimum(one, other)
    return high, low


def _inner_cycles(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Positions of both ends of every finite cycle in a sequence of turning points."""
    import typhoon

    position = np.arange(len(values))
    firsts, seconds = [], []
    # The library builds a Python object for each cycle, so long sequences shed their innermost
    # cycles first. The four-point rule gives the same cycles in any order.
    while len(values) > _LIBRARY_POINTS:
        spans = np.abs(np.diff(values))
        closed = np.flatnonzero((spans[1:-1] <= spans[:-2]) & (spans[1:-1] < spans[2:])) + 1
        if len(closed) < len(values) // 50:
            break
        firsts.append(position[closed])
        seconds.append(position[closed + 1])
        keep = np.ones(len(values), dtype=bool)
        keep[closed] = keep[closed + 1] = False
        left = np.flatnonzero(keep)
        values, position = values[left], position[left]
    if len(values) >= _EXACT_RANKS:
        raise FatigueError("the history has too many reversals; split it into several duties")

    # It also works in single precision. Counting depends on order alone, so it gets the ranks.
    order = np.argsort(values, kind="stable")
    ranks = np.empty(len(values), dtype=np.float32)
    ranks[order] = np.arange(len(values))
    ranks[np.isinf(values)] = len(values)
    cycles, _ = typhoon.rainflow(ranks, bin_size=0.0, min_chunk_size=_EXACT_RANKS)
    ends = np.array(list(cycles), dtype=np.intp).reshape(-1, 2)
    ends = position[order[ends[ends.max(axis=1) < len(values)]]]
    return np.concatenate([*firsts, ends[:, 0]]), np.concatenate([*seconds, ends[:, 1]])
