"""Run a case and sum it up."""

from __future__ import annotations

import datetime
import platform
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from importlib import metadata

from cases.casefile.reading.inputs import input_hash, list_inputs
from cases.catalogue import analyse
from cases.context import Context, blaming
from cases.errors import NotchwiseError
from cases.loader import LoadedCase
from cases.results.chapter import Chapter
from cases.results.part import Part
from cases.results.records import Check
from cases.results.service import service_life
from cases.results.summary import Summary
from cases.results.verdict import judge, service_findings
from cases.structures.source import cite
from postproc.digits import utilisation as shown
from postproc.fields import Fields

NEVER_CHECKED = (
    "Snap-through, flutter, and buckling of all that has no section or check on it.",
    "Fretting, wear, corrosion and existing cracks; contact, unless a section names it.",
    "Welds and bolts, unless a check names them: the FKM assessment is for non-welded material.",
    "Ratcheting, large displacements, vibration and thermal stress: the analysis is linear.",
)


@dataclass(frozen=True)
class Outcome:
    summary: Summary
    fields: Mapping[str, Fields]
    """By part name."""


def run_case(loaded: LoadedCase, context: Context | None = None) -> Outcome:
    context = context or Context()
    digest = input_hash(loaded.case)  # Before the run, during which a file may be saved anew.
    chapter = run_analysis(loaded, context)
    context.progress("collecting the results")
    fields = {each.name: each.fields() for each in chapter.models if context.keep_fields}
    return Outcome(_summary(loaded, chapter, digest), fields)


def run_analysis(loaded: LoadedCase, context: Context) -> Chapter:
    try:
        with blaming(""):
            return analyse(loaded.case, replace(context, store=context.store.for_one_run()))
    except NotchwiseError as error:
        if str(error).startswith(loaded.origin):
            raise
        raise type(error)(f"{loaded.origin}: {error}") from error


def _summary(loaded: LoadedCase, chapter: Chapter, digest: str) -> Summary:
    case, life = loaded.case, None
    if service := getattr(case, "service", None):
        life = service_life(
            chapter.ageing, service.cycles_used, service.cycles_per_day, service.date
        )
        chapter += service_findings(life)
    verdict, reasons = judge(chapter)
    parts = tuple(
        replace(part, file=f"{stem}.vtu" if part.unknowns else None)
        for part, stem in zip(chapter.parts, file_stems(chapter.parts), strict=True)
    )
    of_parts = [
        replace(check, name=f"{part.name}: {check.name}", decisive=check.decisive and part.decisive)
        for part in parts
        for section in part.sections
        for check in section.checks
    ]
    static_only = [p.name for p in parts if p.decisive and p.required_cycles is None]
    given = [part.name for part in parts if part.decisive and not part.unknowns]
    source, departures = cite(case)
    return Summary(
        title=case.title or loaded.origin,
        kind=case.kind,
        verdict=verdict,
        reasons=reasons,
        warnings=tuple(dict.fromkeys((*chapter.warnings, *_part_warnings(parts), *chapter.doubts))),
        doubts=tuple(dict.fromkeys(chapter.doubts)),
        values=dict(chapter.values),
        checks=(*chapter.checks, *of_parts, *(c for part in parts for c in _fkm_checks(part))),
        comparisons=chapter.comparisons,
        parts=parts,
        service_life=life,
        sections=chapter.sections,
        source=source,
        departures=tuple(departures),
        not_checked=(
            *chapter.not_checked,
            *(f"Fatigue of {name}: the case gives no cycles." for name in static_only),
            *(f"The given stresses of {name}, and any other point of that part." for name in given),
            *NEVER_CHECKED,
        ),
        inputs=list_inputs(loaded.case, loaded.data),
        input_hash=digest,
        versions=versions(),
        created=datetime.datetime.now().astimezone().isoformat(timespec="seconds"),
    )


def _part_warnings(parts: Sequence[Part]) -> Iterator[str]:
    """Each warning once, with the parts it concerns unless that is all of them."""
    concerned: dict[str, list[str]] = {}
    for part in parts:
        for warning in part.warnings:
            concerned.setdefault(warning, []).append(part.name)
    for warning, names in concerned.items():
        yield warning if len(names) == len(parts) else f"{'; '.join(names)}: {warning}"


def _fkm_checks(part: Part) -> Iterator[Check]:
    counted = [point for point in part.points if not point.excluded]
    threats = [point.name for point in counted if point.singular and point.could_govern]
    caveat = f"Leaves out {', '.join(threats)}: singular, and could govern." if threats else ""
    counted = [point for point in counted if not point.singular] or counted
    for measure in ("static", "fatigue"):
        values = [getattr(point, f"{measure}_utilisation") for point in counted]
        if values and None not in values:
            point = counted[values.index(max(values))]
            status = "" if point.status == "converged" else f"The stress is {point.status}."
            rule = f"FKM guideline, 6th edition (2012), {point.local.concept} stresses"
            if point.local.factor(f"{measure}_utilisation").confirmation == "own-rule":
                rule += ", with additions of our own"
            proven = point.local.proven_fatigue_utilisation
            if measure == "fatigue" and proven is not None and proven <= 1 < max(values):
                status = f"By the sum rule; {shown(proven)} without it, so undecided. {status}"
            yield Check(
                name=f"{part.name}: FKM {measure} strength at {point.name}",
                value=max(values),
                limit=1.0,
                utilisation=max(values),
                rule=rule,
                note=status if point.singular else f"{status} {caveat}".strip(),
                decisive=part.decisive,
            )


def file_stems(parts: Iterable[Part]) -> list[str]:
    """Distinct names that every file system takes."""
    stems: list[str] = []
    for part in parts:
        stem = re.sub(r"[^a-z0-9]+", "-", part.name.lower())[:60].strip("-") or "part"
        while stem in stems or re.fullmatch(r"con|prn|aux|nul|(com|lpt)\d", stem):
            stem += "-2"
        stems.append(stem)
    return stems


def versions() -> dict[str, str]:
    found = {"python": platform.python_version()}
    for package in ("notchwise", "gmsh", "scikit-fem", "numpy", "scipy"):
        try:
            found[package] = metadata.version(package)
        except metadata.PackageNotFoundError:
            found[package] = "not installed"
    return found
