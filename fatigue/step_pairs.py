"""The pair of steps with the highest utilisation, and the smaller cycles along the same stress."""

from dataclasses import replace
from itertools import product

import numpy as np

from fatigue.concept import Concept
from fatigue.load_path import LONG_HISTORY, Counted, Curved, LoadPath, Straight
from fatigue.oscillation import Oscillation, rate
from fatigue.rating import Rating
from fatigue.sn_curve import LOW_CYCLE_LIMIT
from fatigue.spectrum import Cycles, channels, over_cap, pick
from fatigue.sum_rule import IndependentLoads
from fatigue.tensors import combine_bar

_EXHAUSTIVE = 24  # steps
_ONE_CYCLE = Counted(np.ones((1, 1)), np.zeros((1, 1)), np.ones((1, 1)), np.zeros((3, 1, 1), int))
_DIRECTIONS = np.array([d for d in product((1, 0, -1), repeat=3) if d > (0, 0, 0)])


def pair_of_steps(
    concept: Concept, paths: list[LoadPath], nodes: np.ndarray, coarse: bool
) -> Rating:
    """Two rows for each node: the worst pair at a long and at a short life.

    They can differ, since shear has the flatter S-N curve.
    """
    lives = np.tile([concept.curve.knee, LOW_CYCLE_LIMIT], len(nodes))
    nodes, parts, capped = np.repeat(nodes, 2), [], np.zeros(len(lives))
    for path in paths:
        if isinstance(path, Straight):
            parts.append(Oscillation.of_line(concept, nodes, path, coarse))
        else:
            search = _Search(concept, path, nodes, lives)
            parts.append(search.oscillation(coarse))
            capped = np.maximum(capped, search.capped)
    # Another pair, with a milder mean stress, may have the larger amplitude.
    return replace(rate(concept, nodes, [parts]), widest=concept.safety * capped)


class _Search:
    """All pairs of a few steps. Of many, the widest pairs, then each end against the others."""

    def __init__(
        self, concept: Concept, path: Curved, nodes: np.ndarray, lives: np.ndarray
    ) -> None:
        self.concept, self.path, self.nodes = concept, path, nodes
        self.life_factor = concept.curve.factor(lives)[..., None]
        self.image = path.basis @ concept.coordinates[nodes]
        self.best = np.full(len(nodes), -1.0)
        self.ends = np.zeros((2, len(nodes)), dtype=np.intp)
        self.capped = np.zeros(1)
        steps = len(path.points)
        if steps <= _EXHAUSTIVE:
            self._try(*np.triu_indices(steps, 1))
            return
        independent = IndependentLoads.of(path, self.image, coarse=True)
        weights = (independent.weights * np.sqrt(independent.variance)[..., None])[:, :3]
        signals = _DIRECTIONS[:, : weights.shape[1]] @ weights @ path.points[path.corners].T
        self._try(path.corners[signals.argmax(axis=-1)], path.corners[signals.argmin(axis=-1)])
        spread = path.corners[:: -(-len(path.corners) // (2 * _EXHAUSTIVE))]
        for _ in range(2):
            self._try(spread, self.ends[0, :, None])
        reach = steps // (2 * _EXHAUSTIVE) if steps <= LONG_HISTORY else 0
        while reach:
            for _ in range(2):
                near = self.ends[1, :, None] + reach * np.arange(-2, 3)
                self._try(near % steps, self.ends[0, :, None])
            reach //= 2

    def _swing_factors(self, first: np.ndarray, second: np.ndarray) -> list[np.ndarray]:
        one, other = self.path.points[first], self.path.points[second]
        return [
            (one - other) / 2 @ self.path.basis,
            (one + other) / 2 @ self.path.basis + self.path.origin,
        ]

    def _try(self, first: np.ndarray, second: np.ndarray) -> None:
        """Keep the best of these pairs. Trying a kept end as `second` swaps the ends."""
        concept = self.concept
        first, second, _ = np.broadcast_arrays(first, second, self.best[:, None])
        swing = concept.swing(self.nodes, *self._swing_factors(first, second))
        cycles = Cycles.of(concept, swing, _ONE_CYCLE)
        each = channels(concept, cycles.ratio, cycles.bar) / self.life_factor
        size = np.maximum(concept.combine(each[concept.groups]), each.max(axis=0))
        if len(cycles.bar):
            size = np.maximum(size, combine_bar(each[-2], each[-1], concept.strength.brittleness))
        each = over_cap(concept, cycles)
        capped = np.maximum(concept.combine(each[concept.groups]), each.max(axis=0))
        self.capped = np.maximum(self.capped, capped.max(axis=1))
        index = size.argmax(axis=1)
        better = pick(size, index) > self.best
        self.best = np.maximum(self.best, pick(size, index))
        self.ends = np.where(better, [pick(first, index), pick(second, index)], self.ends[::-1])

    def oscillation(self, coarse: bool) -> Oscillation:
        """Count the path's projection on the pair's stress, which runs from −1 to 1."""
        first, second = self.ends = np.sort(self.ends, axis=0)
        one, other = self.path.points[first], self.path.points[second]
        chord = (one - other)[:, None] / 2 @ self.image
        length = np.maximum((chord**2).sum(axis=-1), 1e-200)
        weights = (self.image * chord).sum(axis=-1) / length
        counted = self.path.count(weights, coarse)
        mean = counted.mean - ((one + other) / 2 * weights).sum(axis=1, keepdims=True)
        high, low = (np.clip(mean + sign * counted.amplitude, -1, 1) for sign in (1, -1))
        high[:, 0], low[:, 0] = 1, -1
        source = np.vstack([counted.source[:1, :, 0], self.ends])[..., None]
        counted = Counted((high - low) / 2, (high + low) / 2, counted.count, source)
        direction, offset = self._swing_factors(first, second)
        return Oscillation.of(self.concept, self.nodes, direction, offset, counted, self.path.duty)
