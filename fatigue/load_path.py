"""Duties as paths through the space of loads: factors = origin + points @ basis.

The form does not depend on how the user has split the loading into unit loads. Channels that are
proportional to each other collapse into one coordinate.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fatigue.counting import count_rows
from fatigue.direction_table import CELLS, RESOLUTION, DirectionTable, condense
from fatigue.duty import Duty

LONG_HISTORY = 2000  # steps
_RANK_TOLERANCE = 1e-6
_THINNING_TOLERANCE = 0.03  # length × turning angle; the path moves by a quarter of it at most


@dataclass(frozen=True, eq=False)
class Counted:
    """Cycles (rows, cycles) of a scalar signal; a first axis of length 1 serves all rows."""

    amplitude: np.ndarray
    mean: np.ndarray
    count: np.ndarray
    source: np.ndarray  # (3, rows, cycles): the duty and the two steps of its largest cycle

    def rows(self, rows: np.ndarray) -> "Counted":
        if len(self.amplitude) == 1:
            return self
        return Counted(
            self.amplitude[rows], self.mean[rows], self.count[rows], self.source[:, rows]
        )


@dataclass(frozen=True, eq=False)
class Straight:
    """All duties that move along one straight line. They are counted once for every node."""

    origin: np.ndarray
    basis: np.ndarray
    cycles: Counted
    condensed: Counted
    heading: bytes  # the same for parallel lines

    @property
    def is_condensed(self) -> bool:
        return self.condensed.count.size < self.cycles.count.size


@dataclass(frozen=True, eq=False)
class Curved:
    """A duty with several independent coordinates, each of variance 1."""

    origin: np.ndarray
    basis: np.ndarray
    points: np.ndarray
    duty: int
    repeats: float
    table: DirectionTable | None

    @property
    def is_condensed(self) -> bool:
        return self.table is not None

    @cached_property
    def corners(self) -> np.ndarray:
        """The steps that outline the path."""
        if len(self.points) > LONG_HISTORY:
            return outer_steps(self.points)
        return _thinned(self.points)

    @cached_property
    def counted_steps(self) -> np.ndarray:
        """The steps that screening counts, where there is no table."""
        return self.corners if len(self.points) <= LONG_HISTORY else np.arange(len(self.points))

    def covariance(self, image: np.ndarray, coarse: bool) -> np.ndarray:
        """(nodes, rank, rank) of the points, weighted by the length of each node's stress path.

        So pauses, and steps added along the way, change nothing. `image` (nodes, rank, axes) is
        the stress of each coordinate. A long history has one weighting for all nodes.
        """
        rank = len(self.basis)
        if len(self.points) > LONG_HISTORY:
            return np.eye(rank)
        points = self.points[self.corners] if coarse else self.points
        chord = np.roll(points, -1, axis=0) - points
        middle = points + chord / 2
        chords, middles = (
            np.einsum("si,sj->sij", a, a).reshape(len(a), -1) for a in (chord, middle)
        )
        length = np.sqrt(np.maximum((image @ image.mT).reshape(len(image), -1) @ chords.T, 0))
        share = length / np.maximum(length.sum(axis=1, keepdims=True), 1e-300)
        centre = share @ middle
        about_zero = (share @ (middles + chords / 12)).reshape(-1, rank, rank)
        return about_zero - centre[:, :, None] * centre[:, None]

    def count(self, weights: np.ndarray, coarse: bool) -> Counted:
        """Cycles of points @ weights for each row of `weights`, the largest first."""
        if coarse and self.table:
            amplitude, mean, count, ends = self.table.spectra(weights)
        else:
            steps = self.counted_steps if coarse else None
            signals = weights @ (self.points if steps is None else self.points[steps]).T
            ends = np.array([signals.argmax(axis=1), signals.argmin(axis=1)])
            ends = ends if steps is None else steps[ends]
            high, low = count_rows(signals)
            amplitude, mean, count = (high - low) / 2, (high + low) / 2, high > low
        source = np.vstack([np.full(len(weights), self.duty), np.sort(ends, axis=0)])
        return Counted(amplitude, mean, count * self.repeats, source[..., None])


LoadPath = Straight | Curved


def load_paths(duties: Sequence[Duty], slope: float) -> list[LoadPath]:
    """One path for each duty, except that duties on the same straight line share one."""
    scale = np.max([np.abs(duty.factors).max(axis=0) for duty in duties], axis=0)
    scale[scale == 0] = 1
    paths: list[LoadPath] = []
    lines: dict[tuple[bytes, ...], tuple[np.ndarray, np.ndarray, list[tuple[int, np.ndarray]]]] = {}
    for index, duty in enumerate(duties):
        origin, basis, points = _reduced(duty.factors)
        if len(basis) > 1:
            if len(points) > LONG_HISTORY:
                origin, basis, points = _along_the_path(origin, basis, points)
            tabulate = len(points) > LONG_HISTORY and len(basis) in RESOLUTION
            table = DirectionTable(points, slope) if tabulate else None
            paths.append(Curved(origin, basis, points, index, duty.repeats, table))
            continue
        direction = basis.sum(axis=0) / scale
        if len(basis):
            leading = direction[np.abs(direction) > 1e-3 * np.abs(direction).max()][0]
            direction *= np.sign(leading) / np.linalg.norm(direction)
        foot = origin / scale - (origin / scale @ direction) * direction
        key = tuple((np.round(part, 11) + 0.0).tobytes() for part in (direction, foot))
        members = lines.setdefault(key, (foot * scale, direction * scale, []))[2]
        members.append((index, duty.factors @ (direction / scale)))
    return paths + [_line(key[0], *line, duties, slope) for key, line in lines.items()]


def _line(
    heading: bytes,
    origin: np.ndarray,
    direction: np.ndarray,
    members: list[tuple[int, np.ndarray]],
    duties: Sequence[Duty],
    slope: float,
) -> Straight:
    exact: list[np.ndarray] = []
    condensed: list[np.ndarray] = []
    for index, signal in members:
        high, low = (ends[0] for ends in count_rows(signal[None]))
        cycles = np.array([(high - low) / 2, (high + low) / 2, np.ones_like(high)])
        source = [index, *sorted([int(signal.argmax()), int(signal.argmin())])]
        for kept, cells in (
            (exact, cycles),
            (condensed, condense(high, low, slope) if len(high) > 2 * CELLS else cycles),
        ):
            cells = cells[:, cells[2] > 0] * [[1], [1], [duties[index].repeats]]
            kept.append(np.vstack([cells, np.outer(source, np.ones(cells.shape[1]))]))

    def joined(parts: list[np.ndarray]) -> Counted:
        table = np.hstack(parts)[:, None]
        return Counted(table[0], table[1], table[2], table[3:].astype(np.intp))

    return Straight(origin, direction[None], joined(exact), joined(condensed), heading)


def _reduced(factors: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Origin, basis and uncorrelated points of the smallest space that holds the steps."""
    origin, span = factors.mean(axis=0), np.ptp(factors, axis=0)
    span[span <= 1e-13 * np.abs(origin)] = 0
    scaled = (factors - origin) / np.where(span > 0, span, np.inf)
    variance, axes = np.linalg.eigh(scaled.T @ scaled / len(scaled))
    keep = variance > _RANK_TOLERANCE**2 * variance[-1]
    spread, axes = np.sqrt(variance[keep]), axes[:, keep]
    return origin, (axes * spread).T * span, scaled @ (axes / spread)


def _along_the_path(
    origin: np.ndarray, basis: np.ndarray, points: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Weigh by path length, so that pauses and steps added along the way change nothing."""
    for _ in range(3):
        chord = np.roll(points, -1, axis=0) - points
        length = np.sqrt(np.einsum("ij,ij->i", chord, chord))
        share = length / length.sum()
        middle = points + chord / 2
        centre = share @ middle
        middle -= centre
        covariance = (middle.T * share) @ middle + (chord.T * share) @ chord / 12
        root = np.linalg.cholesky(covariance)
        points = (points - centre) @ np.linalg.inv(root).T
        origin, basis = origin + centre @ basis, root.T @ basis
    return origin, basis, points


def _thinned(points: np.ndarray) -> np.ndarray:
    """Drop steps along smooth stretches. Noise turns the path at every step, so it stays."""
    if len(points) <= 32:
        return np.arange(len(points))
    chord = np.roll(points, -1, axis=0) - points
    length = np.linalg.norm(chord, axis=1)
    moving = np.flatnonzero(length > 0)
    heading = chord[moving] / length[moving, None]
    turns = np.arccos(np.clip((heading * np.roll(heading, 1, axis=0)).sum(axis=1), -1, 1))
    kept, turned, run = [], np.inf, 0.0
    for step, turn, ahead in zip(moving, turns.tolist(), length[moving].tolist(), strict=True):
        turned, run = turned + turn, run + ahead
        if turned * run > _THINNING_TOLERANCE or turned > 0.5:
            kept.append(step)
            turned, run = 0.0, ahead
    return np.array(kept)


def outermost(rows: np.ndarray, most: int = 48) -> np.ndarray:
    """About `most` rows that reach furthest along each load and along some mixtures of loads."""
    if len(rows) <= most:
        return np.arange(len(rows))
    count = rows.shape[1]
    mixtures = np.random.default_rng(0).normal(size=(max(most // 2 - count, 2), count))
    directions = np.vstack([np.eye(count), mixtures]) / np.maximum(np.ptp(rows, axis=0), 1e-12)
    reach = (rows @ direction for direction in directions)
    return np.unique([(each.argmin(), each.argmax()) for each in reach])


def outer_states(factors: np.ndarray, most: int = 1000) -> np.ndarray:
    """The rows that stand for all in a static check: of a long history, about `most`."""
    factors = factors[outer_steps(factors)]
    return factors[outermost(factors, most)]


def outer_steps(factors: np.ndarray) -> np.ndarray:
    """The rows at which a convex function of the loads can peak: of a long history, its hull."""
    if len(factors) <= LONG_HISTORY:
        return np.arange(len(factors))
    points = _reduced(factors)[2]
    rank = points.shape[1]
    if rank < 2:
        signal = points.sum(axis=1)
        return np.unique([signal.argmin(), signal.argmax()])
    if rank > 5:
        return np.sort(np.unique(factors, axis=0, return_index=True)[1])
    from scipy.spatial import ConvexHull

    # Joggling lets Qhull pass flat and repeated stretches; it moves points by round-off only.
    return np.sort(ConvexHull(points, qhull_options="QJ").vertices)
