"""checks.csv and points.csv, for spreadsheets."""

from __future__ import annotations

import csv
import math
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from cases.results.summary import Summary
from notchwise.report.numbers import life_of

Row = Sequence[str | float | None]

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
    """Write both files as UTF-8 with the byte order mark by which Excel knows it."""
    _write(Path(folder, "checks.csv"), _CHECK_COLUMNS, _check_rows(summary))
    _write(Path(folder, "points.csv"), _POINT_COLUMNS, _point_rows(summary))


def _check_rows(summary: Summary) -> Iterator[Row]:
    for check in summary.checks:
        yield (
            check.name, check.value, check.limit, check.unit, check.utilisation,
            "within limit" if check.utilisation <= 1 else "exceeded", check.decisive,
            check.formula, check.substituted, check.rule, check.note,
        )  # fmt: skip


def _point_rows(summary: Summary) -> Iterator[Row]:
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


def _write(path: Path, columns: Row, rows: Iterable[Row]) -> None:
    with path.open("w", encoding="utf-8-sig", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(columns)
        writer.writerows([_cell(value) for value in row] for row in rows)


def _cell(value: str | float | None) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        # A spreadsheet would run such text as a formula.
        return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
    return repr(float(value)) if math.isfinite(value) else str(value).lstrip("-")
