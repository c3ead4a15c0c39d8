"""What a run says beside its numbers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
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


def without_effect(keys: Sequence[str], reason: str, remedy: str = "") -> tuple[str, ...]:
    """The one warning that names inputs which the run did not use; none if `keys` is empty."""
    text = f"Without effect, since {reason}: {', '.join(keys)}. {remedy}"
    return (text.rstrip(),) if keys else ()


def remarks_of(warnings: Iterable[str], doubts: Iterable[str] = ()) -> Iterator[Remark]:
    yield from map(note, warnings)
    yield from map(doubt, doubts)


def notes_and_doubts(remarks: Iterable[Remark]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Each text once; one that is both counts as a doubt."""
    remarks = list(remarks)
    doubts = dict.fromkeys(remark.text for remark in remarks if remark.is_doubt)
    notes = dict.fromkeys(remark.text for remark in remarks if remark.text not in doubts)
    return tuple(notes), tuple(doubts)
