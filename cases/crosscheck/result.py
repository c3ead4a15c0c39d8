"""What the cross-check of one part returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from cases.results.assessment import Assessment
from cases.results.records import Comparison, Section
from geometry.mesh import Floats
from postproc.cuts import CutStress, PlaneSection
from postproc.linearise import Linearised


@dataclass(frozen=True, eq=False)
class CutResult:
    """For every load at factor 1; a step is `factors @ forces`."""

    section: PlaneSection
    forces: Floats
    """(loads, 6) from FE: force, and moment about the centroid."""
    stress: CutStress


@dataclass(frozen=True, eq=False, kw_only=True)
class CrossCheck:
    nominal: Mapping[str, Assessment] = field(default_factory=dict)
    """By the name of the point that it is compared with."""
    comparisons: tuple[Comparison, ...] = ()
    """From the reactions to the life; then the user's own values."""
    sections: tuple[Section, ...] = ()
    warnings: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    cuts: Mapping[str, CutResult] = field(default_factory=dict)
    lines: Mapping[str, Linearised] = field(default_factory=dict)

    def comparison(self, name: str) -> Comparison:
        for comparison in self.comparisons:
            if comparison.name == name:
                return comparison
        names = ", ".join(comparison.name for comparison in self.comparisons)
        raise KeyError(f"no comparison {name!r}; there are: {names}")

    def __add__(self, other: CrossCheck) -> CrossCheck:
        return CrossCheck(
            nominal={**self.nominal, **other.nominal},
            comparisons=self.comparisons + other.comparisons,
            sections=self.sections + other.sections,
            warnings=self.warnings + other.warnings,
            doubts=self.doubts + other.doubts,
            cuts={**self.cuts, **other.cuts},
            lines={**self.lines, **other.lines},
        )
