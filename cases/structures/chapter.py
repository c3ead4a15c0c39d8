"""One piece of a structure's result."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from cases.results.records import Section


@dataclass(frozen=True)
class Chapter:
    section: Section
    values: Mapping[str, float | None]
    warnings: tuple[str, ...] = ()
    doubts: tuple[str, ...] = field(default=(), kw_only=True)
