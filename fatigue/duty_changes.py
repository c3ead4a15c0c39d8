"""The change from one duty to another, which no duty counts. It may be the largest cycle of all."""

from collections.abc import Sequence

import numpy as np

from fatigue.concept import Concept
from fatigue.duty import Duty
from fatigue.ledger import Ledger
from fatigue.load_path import Counted, LoadPath, outermost
from fatigue.oscillation import Oscillation
from fatigue.sum_rule import SumRule

_WIDER = 1.02
"""Than every counted range; below that, a change is no worse than the cycles that are counted."""

_NODES_TRIED = 32
_BLOCK = 500_000  # node-steps held at once
_UNCOUNTED = (
    "Changing from one duty or block to another spans a larger stress range than any counted "
    "cycle, and it is not counted."
)


def check_changes(
    concept: Concept,
    paths: list[LoadPath],
    duties: Sequence[Duty],
    nodes: np.ndarray,
    utilisation: np.ndarray,
    ledger: Ledger,
) -> None:
    """A doubt if the changes could fail one of these nodes, and a note if they cannot."""
    if len(duties) < 2 or not len(nodes):
        return
    each = [duty.factors[outermost(duty.factors)] for duty in duties]
    states, starts = np.vstack(each), np.cumsum([0, *map(len, each[:-1])])
    blocks = np.array_split(nodes, 1 + len(nodes) * len(states) // _BLOCK)
    found = [_widest_change(states @ concept.coordinates[block], starts) for block in blocks]
    span, first, second = map(np.concatenate, zip(*found, strict=True))
    if not (wider := np.flatnonzero(span)).size:
        return
    worst = (wider[np.argsort(-size[wider])[:_NODES_TRIED]] for size in (span, utilisation))
    rows = np.union1d(*worst)
    repeats = [duty.repeats for duty in duties]
    count = sum(repeats) - max(repeats)
    one, other, ones = states[first[rows]], states[second[rows]], np.ones((1, 1))
    counted = Counted(ones, 0 * ones, count * ones, np.zeros((3, 1, 1), dtype=np.intp))
    change = Oscillation.of(concept, nodes[rows], (one - other) / 2, (one + other) / 2, counted, -1)
    rating = SumRule(concept, paths, nodes[rows], coarse=True).including(change)
    if rating.utilisation()[0].max() > 1:
        ledger.doubt(
            f"{_UNCOUNTED} It can occur up to {count:,.0f} times, which would be too often. Add a "
            "duty or block between the extremes, with the real number of changes."
        )
    else:
        ledger.warn(f"{_UNCOUNTED} Even {count:,.0f} changes, the most there can be, are borne.")


def _widest_change(stress: np.ndarray, starts: np.ndarray) -> tuple[np.ndarray, ...]:
    """Its length, 0 where a duty spans as much, and its two states; from (nodes, states, axes)."""
    rows = np.arange(len(stress))
    end = np.linalg.norm(stress - stress.mean(axis=1, keepdims=True), axis=-1).argmax(axis=1)
    for _ in range(3):
        start, end = end, np.linalg.norm(stress - stress[rows, end, None], axis=-1).argmax(axis=1)
    chord = stress[rows, end] - stress[rows, start]
    span = np.linalg.norm(chord, axis=-1)
    along = (stress @ chord[..., None])[..., 0] / np.maximum(span, 1e-300)[:, None]
    within = np.maximum.reduceat(along, starts, 1) - np.minimum.reduceat(along, starts, 1)
    return np.where(span > _WIDER * within.max(axis=1), span, 0), start, end
