"""The tables of a result on the terminal, which `--verbose` shows."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from typing import IO

from rich import box
from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text

from cases.results.part import Part, Point
from cases.results.records import ServiceLife
from cases.results.summary import Summary
from notchwise.report import formats
from postproc import digits

_PIPE_WIDTH = 110


def console(file: IO[str] | None = None) -> Console:
    width = None if (file or sys.stdout).isatty() else _PIPE_WIDTH
    return Console(file=file, width=width, markup=False, highlight=False, emoji=False)


def table(*headings: str, title: str = "") -> Table:
    """A heading that starts with > is for numbers."""
    result = Table(
        box=box.SIMPLE_HEAD,
        title=Text(title, "bold") if title else None,
        title_justify="left",
        show_edge=False,
        pad_edge=False,
        collapse_padding=True,
    )
    for heading in headings:
        numeric = heading.startswith(">")
        result.add_column(
            heading.lstrip(">"), justify="right" if numeric else "left", overflow="fold"
        )
    return result


def blocks(summary: Summary) -> Iterator[RenderableType]:
    yield from (_points(part) for part in summary.parts if part.decisive)
    if aside := [part for part in summary.parts if not part.decisive]:
        yield _other_parts(aside)
    of_parts = [c for part in summary.parts for s in part.sections for c in s.checks if c.decisive]
    if checks := [check for section in summary.sections for check in section.checks] + of_parts:
        listing = table("Check", ">Value", ">Limit", "Unit", ">Utilisation", title="Checks")
        for check in sorted(checks, key=lambda check: -check.utilisation):
            listing.add_row(
                check.name + ("" if check.decisive else " (not decisive)"),
                digits.number(check.value),
                digits.number(check.limit),
                check.unit,
                utilisation(check.utilisation),
            )
        yield listing
    if summary.comparisons:
        yield _comparisons(summary)
    if summary.service_life:
        yield _service(summary.service_life)
    if summary.notes:
        yield bullets(Text("Warnings", "bold"), summary.notes)
    if summary.reasons:
        yield bullets(Text("Reasons", "bold"), summary.reasons)


def _points(part: Part) -> Table:
    listing = table(
        "Point", "Place", "Status", ">Error", ">Mises MPa", ">Static", ">Fatigue", ">Life",
        title=f"{part.name}: {part.verdict}",
    )  # fmt: skip
    for point in part.points:
        governs = point.name == part.governing_point
        status = "excluded" if point.excluded else point.status
        listing.add_row(
            Text(point.name + " *" * governs, "bold" if governs else ""),
            point.place or point.face,
            status + (", artefact" if point.artefact and status != "singular" else ""),
            "" if point.mesh_error is None else f"{100 * point.mesh_error:.1f} %",
            digits.number(point.mises),
            *_assessed(point),
        )
    local = part.governing.local
    pair = " and ".join(f'"{name}"' for name in local.governing_steps)
    cycle = f", fatigue between {pair}" if pair else ""
    listing.caption = Text(f'* governs; static in "{local.static_step}"{cycle}', "dim")
    listing.caption_justify = "left"
    return listing


def _other_parts(parts: Sequence[Part]) -> Table:
    title = "For comparison, not in the verdict"
    listing = table("Model", "Status", ">Static", ">Fatigue", ">Life", title=title)
    for part in parts:
        listing.add_row(part.name, part.governing.status, *_assessed(part.governing))
    return listing


def _assessed(point: Point) -> tuple[Text, Text, str]:
    """The cells of the static utilisation, the fatigue utilisation and the life."""
    life = "" if point.fatigue_utilisation is None else digits.life(point.life_cycles)
    return utilisation(point.static_utilisation), utilisation(point.fatigue_utilisation), life


def _comparisons(summary: Summary) -> Table:
    listing = table("Quantity", ">Hand", ">FE", "Unit", ">FE − hand", "", title="Hand against FE")
    several = len({each.part for each in summary.comparisons}) > 1
    for each in summary.comparisons:
        listing.add_row(
            f"{each.part}: {each.name}" if several and each.part else each.name,
            formats.compared(each.hand, each.link),
            formats.compared(each.fem, each.link),
            each.unit,
            "" if each.deviation is None else digits.percent(each.deviation, signed=True),
            Text("hand unsafe" * each.hand_unsafe, "yellow"),
        )
    return listing


def _service(life: ServiceLife) -> Table:
    title = f"Remaining life from {life.date}, at {life.cycles_per_day:g} cycles a day"
    listing = table(
        "Component", ">Damage used", ">Cycles left", ">Years left", "Until", title=title
    )
    for each in life.components:
        years = "unlimited" if each.years_left is None else f"{int(10 * each.years_left) / 10:,}"
        left = digits.remaining(each.cycles_left), years, each.end_date or ""
        listing.add_row(
            each.name + ("" if each.verified else " (unverified)"),
            digits.utilisation(each.damage_used),
            *((digits.life(0), "", "") if each.life_cycles == 0 else left),
            style="bold" if each.name == life.governing else None,
        )
    return listing


def utilisation(value: float | None) -> Text:
    if value is None:
        return Text()
    return Text(digits.utilisation(value), "red" if value > 1 else "")


def bullets(heading: Text, lines: Sequence[str]) -> Table:
    grid = Table.grid(padding=(0, 1))
    grid.title, grid.title_justify, grid.expand = heading, "left", True
    grid.add_column(width=1)
    grid.add_column(ratio=1)
    for line in lines:
        grid.add_row("-", line)
    return grid
