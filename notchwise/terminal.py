"""The summary of a result on the terminal: about 20 lines, or all of it."""

from __future__ import annotations

import io
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path

from rich.console import Console, Group, RenderableType
from rich.table import Table
from rich.text import Text

from cases.results.part import NO_RADIUS, SHARPEST, Point
from cases.results.records import Check
from cases.results.summary import Summary
from notchwise import terminal_tables
from notchwise.report import advice, digest, overview
from notchwise.report.digest import Finding, counted
from notchwise.terminal_tables import bullets, console
from postproc import digits

VERDICT_COLOURS = {"pass": "green", "fail": "red", "unverified": "yellow"}

_MOST_FINDINGS = 4
_LINES_OF_STEPS, _LINES_WITH_WARNINGS = 5, 7
"""The first step and the first warning are shown however long they are."""
_LINE = 108


def print_summary(summary: Summary, written: Path, *, verbose: bool = False) -> None:
    out = console()
    if out.is_terminal:
        _print(out, summary, verbose)
    else:
        print(as_text(summary, verbose=verbose))
    viewable = any(part.file for part in summary.parts)
    view = f'. Look at it: notchwise view "{written.parent}"' if viewable else ""
    out.print(f"Written: {written}{view}", soft_wrap=True)


def as_text(summary: Summary, *, verbose: bool = False) -> str:
    text = io.StringIO()
    _print(console(text), summary, verbose)
    return "\n".join(line.rstrip() for line in text.getvalue().splitlines())


def _print(out: Console, summary: Summary, verbose: bool) -> None:
    found = digest.findings(summary)
    out.print(Text(summary.title, "bold"))
    for block in terminal_tables.blocks(summary) if verbose else ():
        out.print(block)
        out.print()
    out.print(Group(*_headline(summary, found)))
    if len(found) > 1 and not verbose:
        out.print()
        out.print(_ranking(summary, found))
    out.print()
    steps = advice.next_steps(summary, found[0] if found else None)
    if verbose:
        out.print(bullets(Text("What to do next", "bold"), steps))
        return
    warnings = advice.chief_warnings(summary)
    shown_steps = _fitting(steps, _LINES_OF_STEPS)
    shown = _fitting(warnings, _LINES_WITH_WARNINGS - sum(map(_lines, shown_steps)))
    out.print(bullets(Text("What to do next", "bold"), shown_steps))
    if shown:
        out.print(bullets(Text("Warnings", "bold"), shown))
    hidden = (
        (len(steps) - len(shown_steps), "more reason"),
        (len(warnings) - len(shown), "more warning"),
    )
    rest = [counted(count, noun) for count, noun in hidden if count]
    everything = " and ".join(filter(None, (", ".join(rest), "all figures")))
    out.print(Text(f"--verbose shows {everything}.", "dim"))


def _fitting(texts: Sequence[str], lines: int) -> list[str]:
    """As many as fit. An input without effect is always named."""
    shown: list[str] = []
    for text in texts:
        lines -= _lines(text)
        if shown and lines < 0 and "without effect" not in text.lower():
            break
        shown.append(text)
    return shown


def _lines(text: str) -> int:
    return len(textwrap.wrap(text, _LINE))


def _headline(summary: Summary, found: Sequence[Finding]) -> Iterator[RenderableType]:
    yield Text(f"Verdict: {summary.verdict.upper()}", f"bold {VERDICT_COLOURS[summary.verdict]}")
    grid = Table.grid(padding=(0, 1))
    grid.add_column(no_wrap=True)
    grid.add_column(overflow="fold")
    if found:
        first = found[0]
        grid.add_row("Governs:", Text(first.title(summary), "bold"))
        for line in _explained(first):
            grid.add_row("", line)
    for label, text in _key_figures(summary):
        grid.add_row(f"{label}:", text)
    yield grid


def _explained(finding: Finding) -> Iterator[str]:
    subject, used = finding.subject, f"utilisation {digits.utilisation(finding.utilisation)}"
    if isinstance(subject, Check):
        yield ", ".join(filter(None, (used, _against_limit(subject))))
        return
    if subject.singular:
        how = f"with R{SHARPEST:g}" if subject.artefact == NO_RADIUS else "on this mesh"
        yield f"no finite stress; {how}, {used}"
        return
    steps = " and ".join(f'"{name}"' for name in subject.local.governing_steps)
    if advice.is_worn(subject):
        yield f"{used} in fatigue" + (f", between {steps}" if steps else "")
    else:
        yield f'{used} in static strength, in "{subject.local.static_step}"'
    yield _figures(subject, with_life=True)


def _key_figures(summary: Summary) -> Iterator[tuple[str, str]]:
    parts = [part for part in summary.parts if part.decisive]
    points = [point for part in parts for point in part.points if not point.excluded]
    if tight := next((point for point in points if point.no_radius_passes), None):
        yield "Radius", f"{tight.place or tight.name} has no room for one that passes"
    elif edges := [point for point in points if point.required_radius is not None]:
        edge = max(edges, key=lambda point: point.required_radius or 0.0)
        needed = advice.radius(edge.required_radius or 0.0)
        yield "Radius", f"{edge.place or edge.name} needs at least {needed}"
    margins = []
    for verb, factors in (
        ("collapses at no less than", [part.limit_load_factor for part in parts]),
        ("buckles elastically at", [part.buckling_factor for part in parts]),
    ):
        if known := [factor for factor in factors if factor is not None]:
            margins.append(f"{verb} {digits.remaining(min(known))} times the load")
    if margins:
        yield "Reserve", "; ".join(margins)
    if summary.service_life and summary.service_life.components:
        life = overview.life_tile(summary)
        yield "Life left", f"{life.value} ({'; '.join(life.details)})"


def _ranking(summary: Summary, found: Sequence[Finding]) -> Table:
    """What follows the governing one. Points that the user named go before lesser hot spots."""

    def matters(finding: Finding) -> bool:
        return finding.utilisation > 1 or getattr(finding.subject, "named", False)

    chosen = sorted(found[1:], key=lambda each: not matters(each))[:_MOST_FINDINGS]
    grid = Table.grid(padding=(0, 2))
    grid.title, grid.title_justify = Text("Next highest", "bold"), "left"
    grid.add_column(justify="right", no_wrap=True)
    grid.add_column(overflow="fold")
    grid.add_column(overflow="fold")
    shown = {id(each) for each in chosen}
    for each in (each for each in found if id(each) in shown):
        subject, alike = each.subject, f", and {each.alike} alike" * bool(each.alike)
        figures = _against_limit(subject) if isinstance(subject, Check) else _figures(subject)
        used = terminal_tables.utilisation(each.utilisation)
        grid.add_row(used, each.title(summary) + alike, figures)
    if above := sum(each.utilisation > 1 for each in found[1:] if id(each) not in shown):
        grid.add_row("", f"and {above} more above 1")
    return grid


def _against_limit(check: Check) -> str:
    if check.limit == 1 and check.value == check.utilisation:
        return ""
    value, limit = (digits.quantity(each, check.unit) for each in (check.value, check.limit))
    return f"{value} against {limit}"


def _figures(point: Point, *, with_life: bool = False) -> str:
    if point.singular:
        return "no finite stress"
    stress = digits.quantity(point.mises, "MPa")
    error = "" if point.mesh_error is None else f" ± {digits.percent(point.mesh_error)}"
    figures = [stress + error]
    if point.fatigue_utilisation is not None:
        figures.append(f"static {digits.utilisation(point.static_utilisation)}")
        figures.append(f"fatigue {digits.utilisation(point.fatigue_utilisation)}")
        figures += [f"life {digits.life(point.life_cycles, 'cycles')}"] * with_life
    return ", ".join(figures)
