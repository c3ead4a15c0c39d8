"""FKM's rule for non-proportional stresses: assess each independent load alone and add the a_v.

The independent loads are found in the stress path of each node, not in the user's unit loads: they
are its principal components. That choice is our own. A proportional path has one, which gives the
guideline's plain result. Where two are nearly equal, the path does not fix their directions, and
the worst directions count.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fatigue.concept import Concept
from fatigue.load_path import Curved, LoadPath, Straight
from fatigue.oscillation import Oscillation, rate
from fatigue.rating import Rating

ROTATING = 0.02  # of the leading load: from here on the axes are called rotating
_NEGLIGIBLE = 1e-6  # of the leading load

_MINOR = 0.1
"""Of the leading load. Beside any mean stress, a small amplitude lies at the far end of the Haigh
line and would count up to four times its size. Below this, it fades to the leading load's strength.
"""

_DISTINCT = 1 / 3
"""(λ_1 − λ_2)/(λ_1 + λ_2) from which two variances fix the directions of their loads. A change of
1 % in a stress then turns them by about 1°."""

_TURNS = np.radians([-75, -60, -45, -30, -15, 15, 30, 45, 60, 75, 90])


@dataclass(frozen=True, eq=False)
class IndependentLoads:
    """The principal components of one path at each node, the largest first."""

    weights: np.ndarray  # (nodes, loads, rank): points @ weights is a load's signal
    shapes: np.ndarray  # likewise: the move along the path for a unit of that signal
    variance: np.ndarray  # (nodes, loads), of the stress

    @classmethod
    def of(cls, path: Curved, image: np.ndarray, coarse: bool) -> "IndependentLoads":
        """`image` (nodes, rank, axes) is the stress that each coordinate of the path causes."""
        image = image[..., image.any(axis=(0, 1)) | (np.arange(image.shape[2]) == 0)]
        covariance = path.covariance(image, coarse)
        variance, axes = np.linalg.eigh(image.mT @ covariance @ image)
        real = variance > _NEGLIGIBLE**2 * variance[:, -1:]
        kept = slice(-1, -1 - max(1, real.sum(axis=1).max()), -1)
        variance = np.where(real, variance, 0)[:, kept]
        spread = np.sqrt(np.where(variance > 0, variance, np.inf))
        weights = (image @ axes[..., kept]).mT / spread[..., None]
        return cls(weights, weights @ covariance, variance)

    @property
    def gaps(self) -> np.ndarray:
        """(nodes, loads − 1) between neighbours: 0 if they are equal, 1 if distinct or small."""
        larger, smaller = self.variance[:, :-1], self.variance[:, 1:]
        gap = (larger - smaller) / np.maximum(larger + smaller, 1e-300) / _DISTINCT
        return np.where(smaller > 1e-4 * self.variance[:, :1], np.minimum(gap, 1), 1)

    def turned(self, rows: np.ndarray, first: int, angle: np.ndarray) -> "IndependentLoads":
        """These rows, with the loads `first` and `first` + 1 turned in their plane."""
        cos, sin, pair = np.cos(angle), np.sin(angle), slice(first, first + 2)
        rotation = np.moveaxis(np.array([[cos, sin], [-sin, cos]]), -1, 0)
        weights, shapes = self.weights[rows], self.shapes[rows]
        weights[:, pair], shapes[:, pair] = rotation @ weights[:, pair], rotation @ shapes[:, pair]
        return IndependentLoads(weights, shapes, self.variance[rows])


class SumRule:
    """The rule at a set of nodes. With `coarse`, long paths are thinned or condensed."""

    def __init__(
        self, concept: Concept, paths: list[LoadPath], nodes: np.ndarray, coarse: bool
    ) -> None:
        self.concept, self.paths, self.nodes, self.coarse = concept, paths, nodes, coarse
        coordinates = concept.coordinates[nodes]
        self.independent = {
            path: IndependentLoads.of(path, path.basis @ coordinates, coarse)
            for path in paths
            if isinstance(path, Curved)
        }
        self.loads = {
            path: [Oscillation.of_line(concept, nodes, path, coarse)]
            if isinstance(path, Straight)
            else _of_curve(concept, nodes, path, self.independent[path], coarse)
            for path in paths
        }
        self.rating = rate(concept, nodes, _by_rank(list(self.loads.values())))
        self.secondary_in = {
            path: _secondary(self.loads[path], coordinates) for path in self.independent
        }
        """The other loads of each curved path over its leading one."""
        self.secondary = np.max([np.zeros(len(nodes)), *self.secondary_in.values()], axis=0)

    @property
    def rotating(self) -> np.ndarray:
        """The other loads matter, or the mean stress has other axes than the amplitude."""
        cycles = self.rating.cycles[0]
        size = np.maximum(np.abs(cycles.amplitude).max(axis=0), 1e-100)
        sheared = (cycles.shear.max(axis=0) > ROTATING * size) & (size > 0.1 * size.max(1)[:, None])
        return (self.secondary > ROTATING) | sheared.any(axis=1)

    def leading_cycle(self, path: Curved) -> np.ndarray:
        """Amplitude and mean (2, nodes, loads) of the largest cycle of the leading load."""
        load = self.loads[path][0]
        amplitude, mean = load.counted.amplitude[:, :1], load.counted.mean[:, :1]
        return np.array([amplitude * load.direction, load.offset + mean * load.direction])

    def including(self, other: Oscillation) -> Rating:
        """The rating with one more proportional duty."""
        return rate(self.concept, self.nodes, _by_rank([*self.loads.values(), [other]]))

    def turned(self) -> Iterator[tuple[np.ndarray, Rating]]:
        """Rows with two nearly equal loads, and a rating of other directions for each of them.

        A direction counts less the further it is turned and the more the two differ, so the
        result has no jump where they become equal.
        """
        for path, independent in self.independent.items():
            for first, gap in enumerate(independent.gaps.T):
                if not (rows := np.flatnonzero(gap < 1)).size:
                    continue
                tried, angles = np.repeat(rows, len(_TURNS)), np.tile(_TURNS, len(rows))
                if path.is_condensed and not self.coarse:
                    ranked = self._turned(path, first, tried, angles, True).utilisation()[0]
                    tried, angles = rows, _TURNS[ranked.reshape(len(rows), -1).argmax(axis=1)]
                yield rows, self._turned(path, first, tried, angles, self.coarse)

    def _turned(
        self, path: Curved, first: int, rows: np.ndarray, angles: np.ndarray, coarse: bool
    ) -> Rating:
        independent = self.independent[path]
        turned = independent.turned(rows, first, angles)
        loads = _of_curve(self.concept, self.nodes[rows], path, turned, coarse)
        weight = 1 - independent.gaps[rows, first] * np.abs(np.sin(angles))
        loads[first : first + 2] = (each.weighted(weight) for each in loads[first : first + 2])
        every = [
            loads if other is path else [each.rows(rows) for each in self.loads[other]]
            for other in self.paths
        ]
        return rate(self.concept, self.nodes[rows], _by_rank(every))


def _of_curve(
    concept: Concept, nodes: np.ndarray, path: Curved, independent: IndependentLoads, coarse: bool
) -> list[Oscillation]:
    """Each load swings about the centre of the others."""
    directions = (independent.shapes @ path.basis).swapaxes(0, 1)
    counted = [path.count(weights, coarse) for weights in independent.weights.swapaxes(0, 1)]
    middles = np.array([each.mean[:, :1] for each in counted]) * directions
    offsets = path.origin + middles.sum(axis=0) - middles
    loads = [
        Oscillation.of(concept, nodes, *each, path.duty)
        for each in zip(directions, offsets, counted, strict=True)
    ]
    sizes = np.maximum(_sizes(loads, concept.coordinates[nodes]), 1e-150)
    ratios = [concept.combine(concept.add_groups(each.cycles.ratio[..., 0])) for each in loads]
    weakness = np.maximum(ratios, 1e-150) / sizes
    weights = np.minimum(np.maximum(sizes / sizes[0] / _MINOR, weakness[0] / weakness), 1)
    return [each.weighted(weight) for each, weight in zip(loads, weights, strict=True)]


def _by_rank(paths: list[list[Oscillation]]) -> list[list[Oscillation]]:
    """The leading loads of all paths make one spectrum, the second ones another, and so on."""
    most = max(map(len, paths))
    return [[loads[rank] for loads in paths if rank < len(loads)] for rank in range(most)]


def _sizes(loads: list[Oscillation], coordinates: np.ndarray) -> np.ndarray:
    """(loads, nodes): the stress amplitude of the largest cycle of each."""
    amplitudes = np.stack([each.counted.amplitude[:, :1] * each.direction for each in loads], 1)
    return np.linalg.norm(amplitudes @ coordinates, axis=-1).T


def _secondary(loads: list[Oscillation], coordinates: np.ndarray) -> np.ndarray:
    sizes = _sizes(loads, coordinates)
    return sizes[1:].sum(axis=0) / np.maximum(sizes[0], 1e-300)
