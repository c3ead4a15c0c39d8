"""What a sweep keeps of each run."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from cases.results.part import Point, Status, Verdict, Weld
from cases.results.records import Comparison
from cases.results.summary import Summary


@dataclass(frozen=True, kw_only=True)
class Figures:
    """The main results of one run, in N, mm, MPa."""

    verdict: Verdict
    utilisation: float | None
    """The highest of all that decides the verdict."""
    governing: str
    """The point or check that has it."""
    static_utilisation: float | None = None
    """This and the next two are the worst of all points that count."""
    fatigue_utilisation: float | None = None
    life_cycles: float | None = None
    """None is unlimited, if fatigue was assessed."""
    mises: float | None = None
    """In the worst step. This and the next three are of the most utilised point."""
    status: Status | None = None
    mesh_error: float | None = None
    unknowns: int | None = None
    comparisons: tuple[Comparison, ...] = ()
    values: dict[str, float | None] = field(default_factory=dict)
    reasons: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Failure:
    message: str
    bad_input: bool = False


@dataclass(frozen=True, kw_only=True)
class Variant:
    settings: dict[str, Any]
    """The value of each varied key, as given."""
    inputs: dict[str, float | str]
    """The same in `Sweep.units`."""
    figures: Figures | None
    """None if the run failed."""
    error: str = ""
    resumed: bool = field(default=False, compare=False)
    """Taken from an earlier, interrupted or finished sweep of the same inputs."""


@dataclass(frozen=True, kw_only=True)
class Sweep:
    title: str
    units: dict[str, str]
    """The varied keys, and the unit of each."""
    variants: tuple[Variant, ...]
    """In the order of the grid; the last key changes fastest."""


@dataclass(frozen=True, kw_only=True)
class Solution:
    key: str
    value: float
    """In `unit`. It was run, and it passed."""
    unit: str
    passing: Variant
    neighbour: Variant
    """The closest run beyond it, which did not pass."""
    trials: Sweep
    """Every run of the search, by rising value."""


def figures_of(summary: Summary) -> Figures:
    rated = [(check.utilisation, check.name) for check in summary.checks if check.decisive]
    of_point: dict[str, Any] = {}
    if part := summary.governing_part:
        point = part.governing
        name = point.name if len(summary.parts) == 1 else f"{part.name}: {point.name}"
        rated.insert(0, (point.utilisation, name))
        every = [p for each in summary.parts if each.decisive for p in each.points]
        counted: list[Point | Weld] = [point, *(p for p in every if not (p.excluded or p.singular))]
        counted += [weld for each in summary.parts if each.decisive for weld in each.welds]
        fatigue = [p.fatigue_utilisation for p in counted if p.fatigue_utilisation is not None]
        lives = [p.life_cycles for p in counted if p.life_cycles is not None]
        of_point = {
            "static_utilisation": max(p.static_utilisation for p in counted),
            "fatigue_utilisation": max(fatigue, default=None),
            "life_cycles": min(lives, default=None),
            "mises": max((step.mises for step in point.steps), default=None),
            "status": point.status,
            "mesh_error": point.mesh_error,
            "unknowns": part.unknowns,
        }
    utilisation, governing = max(rated, key=lambda pair: pair[0], default=(None, ""))
    return Figures(
        verdict=summary.verdict,
        utilisation=utilisation,
        governing=governing,
        comparisons=summary.comparisons,
        values=summary.values,
        reasons=summary.reasons,
        warnings=summary.warnings,
        **of_point,
    )
