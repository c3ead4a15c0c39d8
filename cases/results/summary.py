"""The whole of result.json."""

from __future__ import annotations

from dataclasses import dataclass, field

from cases.results.part import Part, Verdict
from cases.results.records import Check, Comparison, Input, Section, ServiceLife

FORMAT = 1


@dataclass(frozen=True, kw_only=True)
class Summary:
    format: int = FORMAT
    title: str
    kind: str
    verdict: Verdict
    reasons: tuple[str, ...] = ()
    """Why the verdict is not "pass"."""
    warnings: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    """The warnings that stand in the way of a pass; `reasons` has them too."""
    values: dict[str, float | None] = field(default_factory=dict)
    checks: tuple[Check, ...] = ()
    """Every check, those of the sections and of each part's governing points included."""
    comparisons: tuple[Comparison, ...] = ()
    parts: tuple[Part, ...] = ()
    service_life: ServiceLife | None = None
    sections: tuple[Section, ...] = ()
    source: str = ""
    """The publication that a built-in case follows."""
    departures: tuple[str, ...] = ()
    """Where the case departs from its printed source, and why."""
    not_checked: tuple[str, ...] = ()
    inputs: tuple[Input, ...] = ()
    input_hash: str = ""
    """SHA-256 of the inputs and of the files they name."""
    versions: dict[str, str] = field(default_factory=dict)
    created: str = field(default="", compare=False)

    def part(self, name: str) -> Part:
        """Return the part of this `name`; a KeyError lists those that there are."""
        for part in self.parts:
            if part.name == name:
                return part
        raise KeyError(f"no part {name!r}; there are: {', '.join(p.name for p in self.parts)}")

    @property
    def notes(self) -> tuple[str, ...]:
        """The warnings that are no doubts."""
        return tuple(text for text in self.warnings if text not in self.doubts)

    @property
    def governing_part(self) -> Part | None:
        """The decisive part with the highest utilisation."""
        decisive = [part for part in self.parts if part.decisive]
        return max(decisive, key=lambda part: part.governing.utilisation, default=None)
