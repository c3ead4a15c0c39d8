"""The whole surface: a cheap bound at every node, the full assessment where it can govern.

The bound is the sum rule, which nearly always governs, times a margin for the other two methods
and for the shortened history. A node with proportional stresses and a short duty is exact at once.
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

_BLOCK = 1_000_000  # node-steps held at once
_RESERVE = 1.1  # nodes whose bound comes this close to the highest result get a closer look
_SAMPLE_BUDGET = 2.5e8  # node-samples of long histories counted in full
_SKEW = 1.25  # for loads that are at right angles by their stress, but not by their utilisation


def screen(
    concept: Concept, paths: list[LoadPath], exact: np.ndarray, ignored: np.ndarray, ledger: Ledger
) -> tuple[Outcome, np.ndarray]:
    """The outcome at every node, and the mask of those that hold only the bound."""
    outcome, screened = Outcome.empty(len(exact)), np.zeros(len(exact), dtype=bool)
    short, full = (sum(_length(path, coarse) for path in paths) for coarse in (True, False))
    families = len({path.heading if isinstance(path, Straight) else path.duty for path in paths})
    condensed = any(path.is_condensed for path in paths)
    shortening = 1.0 if short == full and not condensed else 1.02
    if condensed and concept.consistent:
        shortening = 1.06
    # Plane stress has fewer independent loads, so such nodes go into blocks of their own.
    spatial = concept.coordinates[..., 3:].any(axis=(1, 2))
    kinds = (np.flatnonzero(~exact & kind) for kind in (spatial, ~spatial))
    for nodes in (block for kind in kinds for block in _blocks(kind, short + 60 + 20 * families)):
        found = SumRule(concept, paths, nodes, coarse=True)
        margin = shortening * _method_margin(found)
        outcome.put(nodes, _with_cap_bound(found, by_sum_rule(found, margin), shortening))
        screened[nodes] = margin > 1

    def settle(chosen: np.ndarray) -> None:
        for nodes in _blocks(chosen, 20 * full):
            outcome.put(nodes, by_all_methods(concept, paths, nodes)[0])
        screened[chosen] = False

    def contenders(reserve: float) -> np.ndarray:
        """Screened nodes that could have the highest utilisation or shortest life, worst first."""
        known = ~screened & ~ignored
        higher = reserve * outcome.utilisation > outcome.utilisation[known].max(initial=0)
        shorter = outcome.life / reserve**5 < outcome.life[known].min(initial=np.inf)
        nodes = np.flatnonzero(screened & ~ignored & (higher | shorter))
        return nodes[np.argsort(-outcome.utilisation[nodes])]

    settle(np.flatnonzero(exact))
    settle(contenders(1)[: 1 if condensed else 16])
    if condensed:
        for nodes in _blocks(contenders(_RESERVE), 30 * short):
            outcome.put(nodes, by_all_methods(concept, paths, nodes, True, shortening)[0])
    spent = 0
    while (nodes := contenders(1 if condensed else _RESERVE)).size:
        if condensed and spent > _SAMPLE_BUDGET:
            ledger.warn(
                f"{nodes.size} nodes lie too close to the highest utilisation to count the whole "
                "history at each. They keep their screening bound, a few per cent on the safe side."
            )
            break
        nodes = nodes[: max(1, _BLOCK // (4 * full))]
        settle(nodes)
        spent += full * len(nodes)
    return outcome, screened


def _method_margin(found: SumRule) -> np.ndarray:
    """How far the pair of steps, a plane or other directions of the loads may exceed the sum.

    They see other mean stresses and gradients than the independent loads do. The constants come
    from random paths in all material families and are no proof; the reserve covers rare misses.
    """
    concept, nodes = found.concept, found.nodes
    if not found.independent:
        return np.ones(len(nodes))
    mixed = np.minimum(found.secondary / ROTATING, 1)
    margin = 1 + (0.01 + 0.5 * concept.sensitivity[0] ** 2) * np.sqrt(mixed)
    # A real pair can add up single components, which may each exceed their load's a_v.
    loads = [spectrum.utilisation(concept, 1.0) for spectrum in found.rating.spectra]
    singles = sum(np.maximum(load.uncapped, load.uncapped_single) for load in loads)
    gain = singles / np.maximum(found.rating.utilisation()[0], 1e-300)
    margin *= np.where(mixed > 0, np.maximum(gain, 1), 1)
    gains = [np.ones(len(nodes))]
    for path, independent in found.independent.items():
        # The worst case is a square, whose diagonals are √2 times as long as its sides.
        sizes, alike = np.sqrt(independent.variance), 1 - independent.gaps
        share = (sizes[:, :-1] + sizes[:, 1:]) / np.maximum(sizes.sum(axis=1)[:, None], 1e-300)
        excess = share * (0.42 * alike**2 + 0.5 * concept.sensitivity[0] * alike)
        gains.append(1 + excess.max(axis=1, initial=0))
        if isinstance(concept, LocalConcept):
            # The gain tries every other plane only.
            planes = 1.01 * concept.plane_gain(nodes, found.leading_cycle(path))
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
