"""sweep.csv: one row per variant."""

from __future__ import annotations

import math
from collections.abc import Iterable

from cases.results.records import Comparison
from notchwise.report.tables import Cell, spreadsheet
from notchwise.sweeps.variants import Sweep, Variant


def heading(name: str, unit: str) -> str:
    return f"{name} [{unit}]" if unit else name


def label(comparison: Comparison, among: Iterable[Comparison]) -> str:
    """Its name, with its part where there are several."""
    if comparison.part in comparison.name or all(c.part == comparison.part for c in among):
        return comparison.name
    return f"{comparison.part}: {comparison.name}"


def as_csv(sweep: Sweep) -> bytes:
    """Each row stands on one line. Unlimited life is inf."""
    rows = [_row(sweep, variant) for variant in sweep.variants]
    headings = [*dict.fromkeys(name for row in rows for name in row if name != "notes"), "notes"]
    cells = [[_on_one_line(row.get(name)) for name in headings] for row in rows]
    return spreadsheet([map(_on_one_line, headings), *cells])


def _row(sweep: Sweep, variant: Variant) -> dict[str, Cell]:
    row: dict[str, Cell] = {heading(k, sweep.units[k]): v for k, v in variant.inputs.items()}
    figures = variant.figures
    row["verdict"] = figures.verdict if figures else "error"
    if figures is None:
        return row | {"notes": variant.error}
    assessed = figures.fatigue_utilisation is not None
    row |= {
        "utilisation": figures.utilisation,
        "governing": figures.governing,
        "static_utilisation": figures.static_utilisation,
        "fatigue_utilisation": figures.fatigue_utilisation,
        "life_cycles": or_unlimited(figures.life_cycles) if assessed else None,
        "mises [MPa]": figures.mises,
        "status": figures.status,
        "mesh_error": figures.mesh_error,
        "unknowns": figures.unknowns,
        "notes": "; ".join(dict.fromkeys((*figures.reasons, *figures.warnings))),
    }
    for compared in figures.comparisons:
        name = label(compared, figures.comparisons)
        for side, value in (("hand", compared.hand), ("FE", compared.fem)):
            row[heading(f"{name}, {side}", compared.unit)] = or_unlimited(value)
    return row | {f"values.{key}": value for key, value in figures.values.items()}


def or_unlimited(value: float | None) -> float:
    return math.inf if value is None else value


def _on_one_line(cell: Cell) -> Cell:
    return " ".join(cell.splitlines()) if isinstance(cell, str) else cell
