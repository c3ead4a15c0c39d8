"""What a run says beside its numbers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple


class Remark(NamedTuple):
    text: str
    is_doubt: bool


def note(text: str) -> Remark:
    """It informs, and leaves the verdict alone."""
    return Remark(text, False)


def doubt(text: str) -> Remark:
    """A reason why a pass could be wrong, with its remedy. It makes the verdict unverified."""
    return Remark(text, True)


def remarks_of(warnings: Iterable[str], doubts: Iterable[str] = ()) -> Iterator[Remark]:
    yield from map(note, warnings)
    yield from map(doubt, doubts)


def notes_and_doubts(remarks: Iterable[Remark]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Each text once; one that is both counts as a doubt."""
    remarks = list(remarks)
    doubts = dict.fromkeys(remark.text for remark in remarks if remark.is_doubt)
    notes = dict.fromkeys(remark.text for remark in remarks if remark.text not in doubts)
    return tuple(notes), tuple(doubts)
