"""Counted spectra of a long history along a grid of load directions, for screening.

Every stress is a linear combination of the channels. Its range and its damage norm
(Σ amplitude^k)^(1/k) are convex in the weights, so interpolating between grid directions bounds
both from above. Only the mean stresses of the small cycles are approximate.
"""

from dataclasses import dataclass, field

import numpy as np

from fatigue.counting import count_rows
from fatigue.sn_curve import SMALL_CYCLE, cycle_weight

# Grid lines from the centre to the edge of a cube face, by the number of channels.
RESOLUTION = {2: 12, 3: 4, 4: 2, 5: 1, 6: 1}
_AMPLITUDE_CELLS, _MEAN_CELLS = 10, 5
CELLS = 1 + _AMPLITUDE_CELLS * _MEAN_CELLS


def condense(high: np.ndarray, low: np.ndarray, slope: float) -> np.ndarray:
    """Amplitude, mean and count (3, CELLS) with the same damage. The first cycle stays as it is."""
    size, centre = (high[0] - low[0]) / 2 or 1.0, (high[0] + low[0]) / 2
    amplitude = (high[1:] - low[1:]) / (2 * size)
    mean = ((high[1:] + low[1:]) / 2 - centre) / size
    level = np.minimum(-2 * np.log2(amplitude), _AMPLITUDE_CELLS - 1).astype(np.intp)
    place = (mean / np.maximum(1 - amplitude, 1e-9) + 1) * _MEAN_CELLS / 2
    cell = 1 + level * _MEAN_CELLS + np.clip(place, 0, _MEAN_CELLS - 1).astype(np.intp)
    damage = amplitude**slope
    count, total, moment = (np.bincount(cell, w, CELLS) for w in (None, damage, damage * mean))
    count[0], total = 1, np.append(1.0, total[1:])
    typical = (total / np.maximum(count, 1)) ** (1 / slope)
    return np.array([size * typical, centre + size * moment / np.maximum(total, 1e-300), count])


@dataclass
class DirectionTable:
    """Counts each grid direction when it is first needed."""

    points: np.ndarray  # (samples, channels)
    slope: float
    _entries: dict[tuple[int, ...], tuple[np.ndarray, np.ndarray]] = field(default_factory=dict)

    def _entry(self, corner: tuple[int, ...]) -> tuple[np.ndarray, np.ndarray]:
        if corner not in self._entries:
            signal = self.points @ np.array(corner, dtype=float)
            high, low = count_rows(signal[None])
            cells = condense(high[0], low[0], self.slope)
            ends = np.array([signal.argmax(), signal.argmin()])
            self._entries[corner] = cells, ends
            self._entries[tuple(-i for i in corner)] = cells * [[1], [-1], [1]], ends[::-1]
        return self._entries[corner]

    def spectra(self, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """Amplitude, mean and count (rows, cells) of points @ weights, and the extreme samples."""
        corners, share = _enclosing_corners(weights)
        distinct, index = np.unique(corners.reshape(-1, weights.shape[1]), True, True, axis=0)[::2]
        entries = [self._entry(tuple(corner)) for corner in distinct.tolist()]
        cells, ends = (np.array(part) for part in zip(*entries, strict=True))
        index, rows = index.reshape(share.shape), np.arange(len(weights))
        size, centre = cells[:, 0, 0], cells[:, 1, 0]
        relative = cells[:, 0] / size[:, None]
        rest = (cells[:, 2, 1:] * relative[:, 1:] ** self.slope).sum(axis=1)

        def blend(values: np.ndarray) -> np.ndarray:
            return (share * values[index]).sum(axis=1)

        amplitude = blend(size)
        norm = blend(size * (1 + rest) ** (1 / self.slope)) / np.maximum(amplitude, 1e-300)
        # The corner that brings most of the small cycles lends them its shape.
        shape = index[rows, (share * (size * rest ** (1 / self.slope))[index]).argmax(axis=1)]
        count = cells[shape, 2]
        missing = np.maximum(norm**self.slope - 1, 0) / np.maximum(rest[shape], 1e-300)
        count[:, 1:] *= np.where(rest[shape] > 0, missing, 0)[:, None]
        means = (cells[shape, 1] - centre[shape, None]) / size[shape, None]
        # The number of cycles lowers the effective damage sum, so a last cell makes it up.
        weight = cycle_weight(relative**self.slope, self.slope)
        most = (cells[:, 2] * weight).sum(axis=1)[index].max(axis=1)
        small = np.maximum(most - (count * weight[shape]).sum(axis=1), 0)
        sizes = np.pad(relative[shape], [(0, 0), (0, 1)], constant_values=SMALL_CYCLE)
        return (
            amplitude[:, None] * sizes,
            blend(centre)[:, None] + amplitude[:, None] * np.pad(means, [(0, 0), (0, 1)]),
            np.column_stack([count, small]),
            ends[index[rows, share.argmax(axis=1)]].T,
        )


def _enclosing_corners(weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Grid points on a cube, and shares ≥ 0 with weights = Σ share·corner (Kuhn's simplices)."""
    rows, rank = np.arange(len(weights)), weights.shape[1]
    lines = RESOLUTION[rank]
    face = np.abs(weights).argmax(axis=1)
    scale = np.abs(weights[rows, face]) / lines
    grid = weights / np.maximum(scale, 1e-300)[:, None]
    base = np.clip(np.floor(grid), -lines, lines - 1)
    fraction = np.clip(grid - base, 0, 1)
    base[rows, face] = np.where(weights[rows, face] < 0, -lines, lines)
    fraction[rows, face] = -1
    order = np.argsort(-fraction, axis=1)[:, :-1]
    moves = np.cumsum(np.eye(rank)[order], axis=1)
    corners = base[:, None] + np.pad(moves, [(0, 0), (1, 0), (0, 0)])
    share = -np.diff(np.take_along_axis(fraction, order, 1), prepend=1, append=0, axis=1)
    return corners.astype(int), share * scale[:, None]
