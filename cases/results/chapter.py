"""What every analysis returns. Chapters add up, and their sum decides the verdict."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, Protocol

from cases.results.part import Part
from cases.results.records import Check, Comparison, Section
from cases.results.service import Ageing
from postproc.fields import Fields


class MeshedPart(Protocol):
    """What a run still needs of an FE model once it is assessed."""

    @property
    def name(self) -> str: ...

    def fields(self) -> Fields: ...

    def write_deck(self, path: Path) -> bool: ...


@dataclass(frozen=True, kw_only=True)
class Chapter:
    sections: tuple[Section, ...] = ()
    """Of the report. Their checks decide the verdict."""
    values: Mapping[str, float | None] = field(default_factory=dict)
    comparisons: tuple[Comparison, ...] = ()
    warnings: tuple[str, ...] = ()
    """They inform, and leave the verdict alone."""
    doubts: tuple[str, ...] = ()
    """Reasons not to trust a pass, each with its remedy."""
    failures: tuple[str, ...] = ()
    """What is shown to fail, beside the checks of the sections."""
    ageing: tuple[Ageing, ...] = ()
    not_checked: tuple[str, ...] = ()
    parts: tuple[Part, ...] = ()
    models: tuple[MeshedPart, ...] = ()
    """Of those parts that have a mesh."""

    @classmethod
    def of(
        cls, section: Section, values: Mapping[str, float | None] | None = None, **others: Any
    ) -> Chapter:
        return cls(sections=(section,), values=values or {}, **others)

    @property
    def checks(self) -> tuple[Check, ...]:
        return tuple(check for section in self.sections for check in section.checks)

    def __add__(self, other: Chapter) -> Chapter:
        names = [entry.name for entry in fields(self) if entry.name != "values"]
        joined = {name: (*getattr(self, name), *getattr(other, name)) for name in names}
        return Chapter(values={**self.values, **other.values}, **joined)


def total(chapters: Iterable[Chapter]) -> Chapter:
    return sum(chapters, Chapter())
