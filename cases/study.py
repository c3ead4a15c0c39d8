"""What every kind of case delivers: analysed parts, and hand calculations beside them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from cases.part.analysis import PartAnalysis
from cases.results.records import Comparison, Section, ServiceLife


@dataclass(frozen=True, kw_only=True)
class Study:
    analyses: Sequence[PartAnalysis] = ()
    """Their points, cross-checks and warnings join the summary by themselves."""
    sections: Sequence[Section] = ()
    """Their checks join the summary and decide the verdict."""
    values: Mapping[str, float | None] = field(default_factory=dict)
    comparisons: Sequence[Comparison] = ()
    warnings: Sequence[str] = ()
    doubts: Sequence[str] = ()
    """Reasons not to trust a pass, each with its remedy; they make the verdict unverified."""
    service_life: ServiceLife | None = None
    source: str = ""
    departures: Sequence[str] = ()
    not_checked: Sequence[str] = ()
