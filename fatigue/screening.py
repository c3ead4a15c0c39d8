"""The whole surface: a cheap bound at every node, the full assessment where it can govern.

The bound is the sum rule, which nearly always governs, times a margin for the other two methods
and for the shortened history. A node with proportional stresses and a short duty is exact at once.

The margins are our own. They were fitted to random paths in all material families and are no
proof; tests/fatigue/test_surface.py holds them against the full assessment.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fatigue.concept import Concept
from fatigue.critical_plane import plane_weight
from fatigue.direction_table import CELLS
from fatigue.ledger import Ledger
from fatigue.load_path import LoadPath, Straight
from fatigue.local import LocalConcept
from fatigue.multiaxial import Outcome, by_all_methods, by_sum_rule
from fatigue.sum_rule import ROTATING, SumRule

_RESERVE = 1.1  # a bound this close to the highest result gets a closer look; it covers rare misses
_LIFE_SLOPE = 5  # turns the reserve into one on life: k of the S-N curve for normal stress
_SHORTENED = 1.02  # margin for a history that was thinned or condensed
_CONDENSED_CONSISTENT = 1.06  # the same for a condensed one under the consistent Miner rule
_ROTATING_MARGIN = 0.01  # for principal axes that rotate, with no effect of the mean stress
_MEAN_STRESS_MARGIN = 0.5  # times the mean stress sensitivity M, or M², for other mean stresses
_DIAGONAL = 0.42  # √2 − 1: the worst path is a square, whose diagonals exceed its sides by this
_SKIPPED_PLANES = 1.01  # the gain of the critical plane tries every other plane only
_SKEW = 1.25  # for loads that are at right angles by their stress, but not by their utilisation

# These bound time and memory.
_SAMPLE_BUDGET = 2.5e8  # node-samples of long histories counted in full
_FIRST_NODES = 16  # assessed in full at the outset, to give the others a result to beat
_BLOCK = 1_000_000  # node-steps held at once
_NODE_STEPS, _FAMILY_STEPS = 60, 20  # memory of a node and of each family of paths, in steps
_FULL_COPIES, _SHORT_COPIES = 20, 30  # memory of all methods, per step of a full or short path
_ROUNDS = 4  # a round of full assessments takes this part of a block, then looks again


def screen(
    concept: Concept, paths: list[LoadPath], exact: np.ndarray, ignored: np.ndarray, ledger: Ledger
) -> tuple[Outcome, np.ndarray]:
    """The outcome at every node, and the mask of those that hold only the bound."""
    outcome, screened = Outcome.empty(len(exact)), np.zeros(len(exact), dtype=bool)
    short, full = (sum(_length(path, coarse) for path in paths) for coarse in (True, False))
    families = len({path.heading if isinstance(path, Straight) else path.duty for path in paths})
    condensed = any(path.is_condensed for path in paths)
    shortening = 1.0 if short == full and not condensed else _SHORTENED
    if condensed and concept.consistent:
        shortening = _CONDENSED_CONSISTENT
    # Plane stress has fewer independent loads, so such nodes go into blocks of their own.
    spatial = concept.coordinates[..., 3:].any(axis=(1, 2))
    kinds = (np.flatnonzero(~exact & kind) for kind in (spatial, ~spatial))
    memory = short + _NODE_STEPS + _FAMILY_STEPS * families
    for nodes in (block for kind in kinds for block in _blocks(kind, memory)):
        found = SumRule(concept, paths, nodes, coarse=True)
        margin = shortening * _method_margin(found)
        outcome.put(nodes, _with_cap_bound(found, by_sum_rule(found, margin), shortening))
        screened[nodes] = margin > 1

    def settle(chosen: np.ndarray) -> None:
        for nodes in _blocks(chosen, _FULL_COPIES * full):
            outcome.put(nodes, by_all_methods(concept, paths, nodes)[0])
        screened[chosen] = False

    def contenders(reserve: float) -> np.ndarray:
        """Screened nodes that could have the highest utilisation or shortest life, worst first."""
        known = ~screened & ~ignored
        higher = reserve * outcome.utilisation > outcome.utilisation[known].max(initial=0)
        shorter = outcome.life / reserve**_LIFE_SLOPE < outcome.life[known].min(initial=np.inf)
        nodes = np.flatnonzero(screened & ~ignored & (higher | shorter))
        return nodes[np.argsort(-outcome.utilisation[nodes])]

    settle(np.flatnonzero(exact))
    settle(contenders(1)[: 1 if condensed else _FIRST_NODES])
    if condensed:
        for nodes in _blocks(contenders(_RESERVE), _SHORT_COPIES * short):
            outcome.put(nodes, by_all_methods(concept, paths, nodes, True, shortening)[0])
    spent = 0
    while (nodes := contenders(1 if condensed else _RESERVE)).size:
        if condensed and spent > _SAMPLE_BUDGET:
            ledger.warn(
                f"{nodes.size} nodes lie too close to the highest utilisation to count the whole "
                "history at each. They keep their screening bound, a few per cent on the safe side."
            )
            break
        nodes = nodes[: max(1, _BLOCK // (_ROUNDS * full))]
        settle(nodes)
        spent += full * len(nodes)
    return outcome, screened


def _method_margin(found: SumRule) -> np.ndarray:
    """How far the pair of steps, a plane or other directions of the loads may exceed the sum.

    They see other mean stresses and gradients than the independent loads do.
    """
    concept, nodes, sensitivity = found.concept, found.nodes, found.concept.sensitivity[0]
    if not found.independent:
        return np.ones(len(nodes))
    mixed = np.minimum(found.secondary / ROTATING, 1)
    margin = 1 + (_ROTATING_MARGIN + _MEAN_STRESS_MARGIN * sensitivity**2) * np.sqrt(mixed)
    # A real pair can add up single components, which may each exceed their load's a_v.
    loads = [spectrum.utilisation(concept, 1.0) for spectrum in found.rating.spectra]
    singles = sum(np.maximum(load.uncapped, load.uncapped_single) for load in loads)
    gain = singles / np.maximum(found.rating.utilisation()[0], 1e-300)
    margin *= np.where(mixed > 0, np.maximum(gain, 1), 1)
    gains = [np.ones(len(nodes))]
    for path, independent in found.independent.items():
        sizes, alike = np.sqrt(independent.variance), 1 - independent.gaps
        share = (sizes[:, :-1] + sizes[:, 1:]) / np.maximum(sizes.sum(axis=1)[:, None], 1e-300)
        excess = share * (_DIAGONAL * alike**2 + _MEAN_STRESS_MARGIN * sensitivity * alike)
        gains.append(1 + excess.max(axis=1, initial=0))
        if isinstance(concept, LocalConcept):
            planes = _SKIPPED_PLANES * concept.plane_gain(nodes, found.leading_cycle(path))
            gains.append(planes * plane_weight(found.secondary_in[path]))
    return margin * np.max(gains, axis=0)


def _with_cap_bound(found: SumRule, outcome: Outcome, margin: float) -> Outcome:
    """σ_BK,max limits the widest real range, which the box round the independent loads bounds."""
    each = np.array([spectrum.capped.max(axis=0) for spectrum in found.rating.spectra])
    widest = np.minimum(each.sum(axis=0), _SKEW * np.linalg.norm(each, axis=0))
    bound = np.where(found.secondary > 0, margin * found.concept.safety * widest, 0)
    life = np.where(bound > 1, 0, outcome.life)
    return replace(outcome, utilisation=np.maximum(outcome.utilisation, bound), life=life)


def _length(path: LoadPath, coarse: bool) -> int:
    """The work for one node, in steps."""
    if isinstance(path, Straight):
        return 2 * (path.condensed if coarse else path.cycles).count.size
    if not coarse:
        return len(path.points)
    return 4 * CELLS if path.table else len(path.counted_steps)


def _blocks(nodes: np.ndarray, length: int) -> Iterator[np.ndarray]:
    size = max(1, _BLOCK // length)
    return (nodes[start : start + size] for start in range(0, len(nodes), size))
