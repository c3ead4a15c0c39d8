"""Fills the templates."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from cases.results.part import Condition, Part, Point, StepStress
from cases.results.summary import Summary
from notchwise.report import (
    chain,
    charts,
    digest,
    figures,
    formats,
    overview,
    plotting,
    typesetting,
)
from notchwise.report.first_page import first_page
from postproc import digits
from postproc.fields import Fields

_STEP_ROWS = 14
_LONG_TABLE = 15
"""A table of more rows goes into the appendix."""
_NUMBER_FILTERS = (
    "aligned", "life", "number", "percent", "precise", "quantity", "remaining", "utilisation",
    "vector",
)  # fmt: skip


def write(summary: Summary, fields: Mapping[str, Fields], folder: Path) -> tuple[str, ...]:
    context = _context(summary, fields, brief=False)
    for part in summary.parts:
        if part.file and (drawn := context["figures"].get(part.name)) and drawn.hot_spot:
            (folder / part.file).with_suffix(".png").write_bytes(drawn.hot_spot)
    page = _environment().get_template("report.html").render(context)
    (folder / "report.html").write_text(page, encoding="utf-8", errors="replace")
    return context["missing"]


def fragment(summary: Summary, fields: Mapping[str, Fields]) -> str:
    context = _context(summary, fields, brief=True)
    return _environment().get_template("notebook.html").render(context)


def _context(summary: Summary, fields: Mapping[str, Fields], *, brief: bool) -> dict[str, Any]:
    found = digest.findings(summary)
    ranked = [each.part.name for each in found if each.part] + [p.name for p in summary.parts]
    meshed = [part for part in summary.parts if part.file and part.name in fields]
    meshed.sort(key=lambda part: ranked.index(part.name))
    pictured = meshed[:1] if brief else meshed
    drawn = figures.draw(pictured, fields, _load_templates, brief=brief) if pictured else {}
    missing = tuple(dict.fromkeys(note for item in drawn.values() for note in item.notes))
    sections = [*summary.sections, *(item for part in summary.parts for item in part.sections)]
    return {
        "summary": summary,
        "figures": drawn,
        "pictured": meshed[0] if meshed else None,
        "page": first_page(summary),
        "lead": figures.lead(found[0], meshed[0], drawn[meshed[0].name])
        if meshed and found
        else None,
        "long_tables": [],
        "missing": missing,
        "worked_out": {check for section in sections for check in section.checks},
    }


def _shown_steps(point: Point) -> list[tuple[int, StepStress]]:
    """Numbered steps: all of a short list; of a long one, those that govern and the extremes."""
    steps = list(enumerate(point.steps, 1))
    if len(steps) <= _STEP_ROWS:
        return steps
    names = {
        point.local.static_step,
        *point.local.governing_steps,
        max(point.steps, key=lambda step: step.mises).name,
        max(point.steps, key=lambda step: step.principal[0]).name,
        min(point.steps, key=lambda step: step.principal[2]).name,
    }
    return [(count, step) for count, step in steps if step.name in names]


def _step_factors(part: Part, name: str) -> str:
    for step in part.steps:
        if step.name == name:
            terms = zip(step.factors, part.loads, strict=False)
            text = ", ".join(f"{digits.number(size)} × {load}" for size, load in terms if size)
            return (text or "no load") + "; static only" * step.static_only
    return ""


def _resultants(condition: Condition, part: Part) -> tuple[str, ...]:
    """Force, moment and centre, with the round-off of the solution shown as 0."""
    everything = part.supports + part.actions
    length = max(abs(x) for item in everything for at in (item.centre, *item.anchors) for x in at)
    length = length or 1.0
    peers = part.supports if condition in part.supports else (condition,)
    force = max(max(*map(abs, p.force), max(map(abs, p.moment)) / length) for p in peers)
    return tuple(
        digits.vector(value if abs(value) > 1e-6 * size else 0 for value in values)
        for values, size in (
            (condition.force, force), (condition.moment, force * length), (condition.centre, length)
        )
    )  # fmt: skip


def _load_templates() -> None:
    for name in _environment().list_templates():
        _environment().get_template(name)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("notchwise.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        {name: getattr(digits, name) for name in _NUMBER_FILTERS},
        compared=formats.compared,
        life_of=formats.life_of,
        formula=typesetting.formula,
        prose=typesetting.prose,
        css_string=typesetting.css_string,
        figure_columns=typesetting.figure_columns,
        image_address=figures.image_address,
    )
    environment.globals.update(
        LONG_TABLE=_LONG_TABLE,
        chain=chain,
        charts=charts,
        overview=overview,
        plotting=plotting,
        resultants=_resultants,
        shown_steps=_shown_steps,
        step_factors=_step_factors,
    )
    return environment
