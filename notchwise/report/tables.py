"""checks.csv and points.csv, for spreadsheets."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from cases.results.summary import Summary
from notchwise.report.formats import life_of

Cell = str | float | None

_CHECK_COLUMNS = (
    "name", "value", "limit", "unit", "utilisation", "result", "decisive",
    "formula", "substituted", "rule", "note",
)  # fmt: skip
_POINT_COLUMNS = (
    "part", "point", "x [mm]", "y [mm]", "z [mm]", "status", "mesh_error",
    "static_utilisation", "fatigue_utilisation", "fatigue_combined", "life_cycles",
    "max s1 [MPa]", "min s3 [MPa]", "max mises [MPa]", "step of max mises",
    "governing", "decisive", "artefact", "excluded",
)  # fmt: skip


def write_csv(summary: Summary, folder: str | Path) -> None:
    for name, columns, rows in (
        ("checks.csv", _CHECK_COLUMNS, _check_rows(summary)),
        ("points.csv", _POINT_COLUMNS, _point_rows(summary)),
    ):
        Path(folder, name).write_bytes(spreadsheet([columns, *(map(_cell, row) for row in rows)]))


def spreadsheet(rows: Iterable[Iterable[Cell]]) -> bytes:
    """CSV in UTF-8, with the byte order mark by which Excel knows it."""
    text = io.StringIO()
    csv.writer(text).writerows(map(_inert, row) for row in rows)
    return text.getvalue().encode("utf-8-sig")


def _inert(cell: Cell) -> Cell:
    """Keeps a spreadsheet from running text as a formula."""
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if is_formula else cell


def _check_rows(summary: Summary) -> Iterator[Sequence[Cell]]:
    for check in summary.checks:
        yield (
            check.name, check.value, check.limit, check.unit, check.utilisation,
            "within limit" if check.utilisation <= 1 else "exceeded", check.decisive,
            check.formula, check.substituted, check.rule, check.note,
        )  # fmt: skip


def _point_rows(summary: Summary) -> Iterator[Sequence[Cell]]:
    for part in summary.parts:
        for point in part.points:
            worst = max(point.steps, key=lambda step: step.mises)
            unlimited = point.life_cycles is None and point.fatigue_utilisation is not None
            yield (
                part.name, point.name, *point.xyz, point.status, point.mesh_error,
                point.static_utilisation, point.fatigue_utilisation, point.fatigue_combined,
                life_of(point) if unlimited or point.life_cycles == 0 else point.life_cycles,
                max(step.principal[0] for step in point.steps),
                min(step.principal[2] for step in point.steps),
                worst.mises, worst.name,
                point.name == part.governing_point, part.decisive, point.artefact, point.excluded,
            )  # fmt: skip


def _cell(value: Cell) -> Cell:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None or isinstance(value, str):
        return value
    return float(value) if math.isfinite(value) else abs(value)
