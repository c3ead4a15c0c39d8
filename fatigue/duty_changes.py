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
    repeats = np.array([duty.repeats for duty in duties])
    blocks = np.array_split(nodes, 1 + len(nodes) * len(states) // _BLOCK)

    def borne(rows: np.ndarray, ends: np.ndarray, span: np.ndarray, count: float) -> bool:
        worst = (rows[np.argsort(-size[rows])[:_NODES_TRIED]] for size in (span, utilisation))
        rows, ones = np.union1d(*worst), np.ones((1, 1))
        one, other = states[ends[:, rows]]
        counted = Counted(ones, 0 * ones, count * ones, np.zeros((3, 1, 1), dtype=np.intp))
        cycle = (one - other) / 2, (one + other) / 2
        change = Oscillation.of(concept, nodes[rows], *cycle, counted, heading=-1)
        rating = SumRule(concept, paths, nodes[rows], coarse=True).including(change)
        return bool(rating.utilisation()[0].max() <= 1)

    # A change occurs no more often than the rarer of its duties, so go by decades of their counts.
    decades = np.floor(np.log10(repeats))
    for decade in np.unique(decades):
        frequent = decades >= decade
        count = repeats[decades == decade].sum() - repeats.max() * (decade == decades.max())
        if frequent.sum() < 2:
            continue
        found = [_widest_change(states @ concept.coordinates[b], starts, frequent) for b in blocks]
        span, ends, within = (np.concatenate(a, axis=-1) for a in zip(*found, strict=True))
        uncounted = np.flatnonzero(span > _WIDER * within.max(axis=0))
        stated = np.flatnonzero(span > _WIDER * within[frequent].max(axis=0))
        if uncounted.size and not borne(uncounted, ends, span, count):
            ledger.doubt(
                f"{_UNCOUNTED} It can occur up to {count:,.0f} times, which would be too often. "
                "Add a duty or block between the extremes, with the real number of changes."
            )
        elif uncounted.size:
            ledger.warn(f"{_UNCOUNTED} The part bears it, however often it occurs.")
        elif stated.size and not borne(stated, ends, span, count):
            ledger.warn(
                "The changes between duties or blocks count only as often as the rarer duty that "
                f"spans them. The part would not bear {count:,.0f}, the most there can be."
            )


def _widest_change(
    stress: np.ndarray, starts: np.ndarray, among: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Its length, its states (2, nodes), and how far each duty spans along it (duties, nodes).

    `stress` is (nodes, states, axes); the change is sought `among` some of the duties.
    """
    rows = np.arange(len(stress))
    allowed = np.repeat(among, np.diff(starts, append=stress.shape[1]))

    def farthest(origin: np.ndarray) -> np.ndarray:
        distance = np.linalg.norm(stress - origin[:, None], axis=-1)
        return np.where(allowed, distance, -1).argmax(axis=1)

    start = end = farthest(stress[:, allowed].mean(axis=1))
    for _ in range(3):
        start, end = end, farthest(stress[rows, end])
    chord = stress[rows, end] - stress[rows, start]
    span = np.linalg.norm(chord, axis=-1)
    along = (stress @ chord[..., None])[..., 0] / np.maximum(span, 1e-300)[:, None]
    within = np.maximum.reduceat(along, starts, 1) - np.minimum.reduceat(along, starts, 1)
    return span, np.array([start, end]), within.T
