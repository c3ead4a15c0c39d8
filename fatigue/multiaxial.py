"""The sum rule, the pair of steps and the critical plane, for a set of nodes.

The largest is the utilisation. The sum is only an estimate on the safe side, so what the other two
reach is kept apart as proven.
"""

from dataclasses import dataclass, fields

import numpy as np

from fatigue.concept import Concept
from fatigue.critical_plane import critical_planes
from fatigue.load_path import LoadPath
from fatigue.local import LocalConcept
from fatigue.rating import Rating
from fatigue.results import METHODS
from fatigue.step_pairs import pair_of_steps
from fatigue.sum_rule import ROTATING, SumRule

PROPORTIONAL, PAIR, SUM, PLANE, EQUIVALENT_MEAN = range(len(METHODS))


@dataclass(frozen=True, eq=False)
class Outcome:
    """Arrays over nodes, on the last axis. Life is a multiple of the required service."""

    utilisation: np.ndarray
    combined: np.ndarray
    life: np.ndarray
    proven: np.ndarray  # the utilisation without the sum rule
    proven_life: np.ndarray
    source: np.ndarray
    method: np.ndarray
    rotating: np.ndarray

    def put(self, nodes: np.ndarray, other: "Outcome") -> None:
        for field in fields(self):
            getattr(self, field.name)[..., nodes] = getattr(other, field.name)

    @classmethod
    def empty(cls, count: int) -> "Outcome":
        utilisation, combined, life, proven, proven_life = np.zeros((5, count))
        source, method = np.zeros((3, count), dtype=np.intp), np.zeros(count, dtype=np.intp)
        rotating = np.zeros(count, dtype=bool)
        return cls(utilisation, combined, life, proven, proven_life, source, method, rotating)


def by_sum_rule(found: SumRule, margin: np.ndarray) -> Outcome:
    utilisation, combined = found.rating.utilisation()
    life = found.rating.life(margin, np.full(len(margin), np.inf))
    mixed, rotating = found.secondary > 0, found.rotating
    return Outcome(
        margin * utilisation,
        margin * combined,
        life,
        np.where(mixed, 0, utilisation),
        np.where(mixed, np.inf, life),
        found.rating.spectra[0].source.copy(),
        np.select([mixed, rotating], [SUM, EQUIVALENT_MEAN], PROPORTIONAL),
        rotating,
    )


def by_all_methods(
    concept: Concept,
    paths: list[LoadPath],
    nodes: np.ndarray,
    coarse: bool = False,
    margin: float = 1.0,
) -> tuple[Outcome, list[tuple[int, Rating]]]:
    """The outcome, and each rating that applies to some node, with its method."""
    summed = SumRule(concept, paths, nodes, coarse)
    outcome = by_sum_rule(summed, np.full(len(nodes), margin))
    mixed = np.flatnonzero(summed.secondary > 0)
    ratings = [(SUM if mixed.size else int(outcome.method[0]), summed.rating)]

    def consider(method: int, rows: np.ndarray, rating: Rating) -> None:
        ratings.append((method, rating))
        _raise_to(outcome, rows, rating, method, margin)

    for rows, rating in summed.turned():
        consider(SUM, rows, rating)
    if mixed.size:
        pairs = pair_of_steps(concept, paths, nodes[mixed], coarse)
        consider(PAIR, mixed, pairs)
        worst = pairs.utilisation()[0].reshape(-1, 2).argmax(axis=1) + 2 * np.arange(len(mixed))
        outcome.source[:, mixed] = pairs.spectra[0].source[:, worst]
    rotating = np.flatnonzero(summed.secondary > ROTATING)
    if rotating.size and isinstance(concept, LocalConcept):
        consider(PLANE, rotating, critical_planes(concept, summed, rotating))
    return outcome, ratings


def _raise_to(
    outcome: Outcome, where: np.ndarray, rating: Rating, method: int, margin: float
) -> None:
    """Take the rating's worst row for each node, where that is worse than the outcome so far."""
    utilisation, combined = (margin * a.reshape(len(where), -1) for a in rating.utilisation())
    longest = (outcome.life if method == SUM else outcome.proven_life)[where]
    longest = np.repeat(longest, utilisation.shape[1])
    life = rating.life(np.full(len(longest), margin), longest).reshape(len(where), -1).min(axis=1)
    worst = utilisation.max(axis=1)
    outcome.method[where[worst > (1 + 1e-9) * outcome.utilisation[where]]] = method
    outcome.utilisation[where] = np.maximum(outcome.utilisation[where], worst)
    outcome.combined[where] = np.maximum(outcome.combined[where], combined.max(axis=1))
    outcome.life[where] = np.minimum(outcome.life[where], life)
    if method != SUM:
        outcome.proven[where] = np.maximum(outcome.proven[where], worst / margin)
        outcome.proven_life[where] = life
