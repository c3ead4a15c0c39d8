"""Checks, comparisons, and the tables and charts that a case adds to its report."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

Cell = str | float | None
Link = Literal[
    "reaction", "section force", "deflection", "nominal stress", "peak stress",
    "utilisation", "life",
]  # fmt: skip
"""The links of the chain from load to life, in order, at which hand and FE are compared."""


def finite(value: float | None) -> float | None:
    """JSON has no infinity."""
    return float(value) if value is not None and math.isfinite(value) else None


@dataclass(frozen=True, kw_only=True)
class Calculation:
    """One line of a hand calculation as result.json stores it; `working` makes it.

    Unlike `handcalc.check.Calculation` it holds no infinity, and its warnings are in `note`.
    """

    name: str
    value: float | None
    unit: str = ""
    symbol: str = ""
    formula: str = ""
    substituted: str = ""
    inputs: tuple[tuple[str, float, str], ...] = ()
    """Symbol, value and unit."""
    rule: str = ""
    note: str = ""
    """Free text, such as the value in a second system of units."""


@dataclass(frozen=True, kw_only=True)
class Check(Calculation):
    """A calculation with a limit; a utilisation above 1 fails."""

    limit: float
    utilisation: float
    decisive: bool = True
    """False for an alternative that is shown but not built, which the verdict leaves out."""


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """The same quantity by hand and from FE."""

    name: str
    hand: float | None
    fem: float | None
    """None, on either side, is unlimited life."""
    unit: str
    deviation: float | None
    """(fem − hand) / |hand|; None where that has no meaning."""
    link: Link
    part: str = ""
    hand_unsafe: bool = False
    """The hand calculation is on the unsafe side by more than the FE error."""
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class Table:
    title: str
    columns: tuple[str, ...]
    """Headings, with their units."""
    rows: tuple[tuple[Cell, ...], ...]
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class Series:
    name: str
    x: tuple[float, ...]
    y: tuple[float | None, ...]
    style: Literal["line", "dashed", "markers", "line and markers"] = "line"


@dataclass(frozen=True, kw_only=True)
class Chart:
    title: str
    x_label: str
    y_label: str
    """Labels, with their units."""
    series: tuple[Series, ...]
    log_x: bool = False
    log_y: bool = False
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class Section:
    """A chapter of the report, shown in the order of these fields."""

    title: str
    paragraphs: tuple[str, ...] = ()
    calculations: tuple[Calculation, ...] = ()
    checks: tuple[Check, ...] = ()
    tables: tuple[Table, ...] = ()
    charts: tuple[Chart, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Input:
    key: str
    value: str
    """In N, mm, MPa, with its unit."""
    as_written: str = ""
    """What the case file says, where that differs."""
    origin: Literal["given", "assumed", "default"] = "given"


@dataclass(frozen=True, kw_only=True)
class ComponentLife:
    """Remaining life of one component. None is unlimited."""

    name: str
    life_cycles: float | None
    damage_used: float | None
    """None for a component that has no life at all."""
    cycles_left: float | None
    years_left: float | None
    end_date: str | None
    years_by_rate: tuple[float | None, ...] = ()
    """Years left at each of `ServiceLife.rates`."""
    verified: bool = True
    """False where the life rests on a singular, unconverged or unchecked stress."""
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class ServiceLife:
    cycles_used: float
    cycles_per_day: float
    date: str
    """ISO date from which the years count."""
    rates: tuple[float, ...]
    """Cycles per day."""
    components: tuple[ComponentLife, ...]
    governing: str | None
