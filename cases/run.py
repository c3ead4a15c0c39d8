"""Run a case and sum it up."""

from __future__ import annotations

import datetime
import platform
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from importlib import metadata

from cases.context import Context, blaming
from cases.errors import NotchwiseError
from cases.kinds import analyse
from cases.loader import LoadedCase
from cases.reading import input_hash, list_inputs
from cases.results.part import Part
from cases.results.records import Check
from cases.results.summary import Summary
from cases.study import Study
from cases.verdict import judge_case
from postproc.fields import Fields
from postproc.scenes.digits import utilisation as shown

NEVER_CHECKED = (
    "Buckling and other instability.",
    "Contact, fretting, wear, corrosion and existing cracks.",
    "Welds and bolts, unless a check names them: the FKM assessment is for non-welded material.",
    "Plastic collapse, large displacements, vibration and thermal stress: the analysis is linear.",
)


@dataclass(frozen=True)
class Outcome:
    summary: Summary
    fields: Mapping[str, Fields]
    """By part name."""


def run_case(loaded: LoadedCase, context: Context | None = None) -> Outcome:
    context = context or Context()
    study = run_study(loaded, context)
    meshed = [each.solved for each in study.analyses if each.solved and context.keep_fields]
    context.progress("collecting the results")
    return Outcome(_summary(loaded, study), {each.name: each.fields() for each in meshed})


def run_study(loaded: LoadedCase, context: Context) -> Study:
    try:
        with blaming(""):
            return analyse(loaded.case, replace(context, store=context.store.for_one_run()))
    except NotchwiseError as error:
        if str(error).startswith(loaded.origin):
            raise
        raise type(error)(f"{loaded.origin}: {error}") from error


def _summary(loaded: LoadedCase, study: Study) -> Summary:
    unnamed = [each.part for each in study.analyses]
    parts = tuple(
        replace(part, file=f"{stem}.vtu" if part.unknowns else None)
        for part, stem in zip(unnamed, file_stems(unnamed), strict=True)
    )
    sections = (*study.sections, *(section for part in parts for section in part.sections))
    by_hand = [check for section in study.sections for check in section.checks]
    verdict, reasons = judge_case(parts, by_hand, study.service_life, study.doubts)
    by_hand = [check for section in sections for check in section.checks]
    comparisons = [
        replace(comparison, part=each.part.name)
        for each in study.analyses
        if each.cross_check
        for comparison in each.cross_check.comparisons
    ]
    static_only = [p.name for p in parts if p.decisive and p.required_cycles is None]
    given = [part.name for part in parts if part.decisive and not part.unknowns]
    doubts = [text for each in study.analyses if each.part.decisive for text in each.doubts]
    return Summary(
        title=loaded.case.title or loaded.origin,
        kind=loaded.case.kind,
        verdict=verdict,
        reasons=reasons,
        warnings=tuple(dict.fromkeys((*study.warnings, *study.doubts, *_part_warnings(study)))),
        doubts=tuple(dict.fromkeys((*study.doubts, *doubts))),
        values=dict(study.values),
        checks=(*by_hand, *(check for part in parts for check in _fkm_checks(part))),
        comparisons=(*study.comparisons, *comparisons),
        parts=parts,
        service_life=study.service_life,
        sections=tuple(study.sections),
        source=study.source,
        departures=tuple(study.departures),
        not_checked=(
            *study.not_checked,
            *(f"Fatigue of {name}: the case gives no cycles." for name in static_only),
            *(f"The given stresses of {name}, and any other point of that part." for name in given),
            *NEVER_CHECKED,
        ),
        inputs=list_inputs(loaded.case, loaded.data),
        input_hash=input_hash(loaded.case),
        versions=versions(),
        created=datetime.datetime.now().astimezone().isoformat(timespec="seconds"),
    )


def _part_warnings(study: Study) -> Iterator[str]:
    """Each warning once, with the parts it concerns unless that is all of them."""
    concerned: dict[str, list[str]] = {}
    for each in study.analyses:
        for warning in dict.fromkeys(each.warnings):
            concerned.setdefault(warning, []).append(each.part.name)
    for warning, names in concerned.items():
        yield warning if len(names) == len(study.analyses) else f"{'; '.join(names)}: {warning}"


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
