"""What the chapter of findings says: what governs, how long it lasts, and what limits trust."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import get_args, get_type_hints

from cases.results.part import Part, Point, Weld
from cases.results.records import Check, Comparison
from cases.results.summary import Summary
from geometry.wording import listing
from notchwise.report import advice, chain, digest, formats
from notchwise.report.chain import full_name
from postproc import digits

_LINKS = get_args(get_type_hints(Comparison)["link"])


@dataclass(frozen=True)
class Tile:
    label: str
    value: str
    details: tuple[str, ...] = ()
    alarming: bool = False


@dataclass(frozen=True)
class Caveat:
    kind: str
    text: str
    serious: bool = False


def in_link_order(comparisons: tuple[Comparison, ...]) -> list[Comparison]:
    """Part by part, from the reactions to the life."""
    parts = list(dict.fromkeys(item.part for item in comparisons))
    return sorted(comparisons, key=lambda item: (parts.index(item.part), _LINKS.index(item.link)))


def status_of(point: Point) -> str:
    """On a given mesh a singular point is unchecked too; singular says more."""
    return "singular" if point.singular else point.status


def governing_step(point: Point) -> str:
    local = point.local
    if not advice.is_worn(point):
        return f"static, step {local.static_step}"
    if local.governing_steps:
        return f"fatigue, steps {' ↔ '.join(local.governing_steps)}"
    return "fatigue"


def reasons(summary: Summary) -> list[str]:
    """Like ones told once; each part lists all of its own."""
    return digest.grouped(summary, summary.reasons)


def tiles(summary: Summary) -> list[Tile]:
    return [*_governing(summary), life_tile(summary), _hand_against_fe(summary)]


def _governing(summary: Summary) -> list[Tile]:
    part = summary.governing_part
    first = next(iter(digest.findings(summary)), None)
    if first and isinstance(check := first.subject, Check):
        value, limit = (digits.quantity(v, check.unit) for v in (check.value, check.limit))
        details = [f"{value}, limit {limit}"] * (check.value != check.utilisation)
        if part:
            highest = digits.utilisation(part.governing.utilisation)
            where = full_name(summary, part, part.governing)
            details.append(f"by local stress {highest}, at {where}")
        used = digits.utilisation(check.utilisation)
        return [
            Tile("Governing check", first.title(summary)),
            Tile("Utilisation", used, tuple(details), check.utilisation > 1),
        ]
    if first is None or (part := first.part) is None:
        return [Tile("Governing point", "none"), Tile("Utilisation", digits.utilisation(None))]
    point = part.governing
    details = [f"static {digits.utilisation(point.static_utilisation)}"]
    if point.fatigue_utilisation is not None:
        details[0] += f", fatigue {digits.utilisation(point.fatigue_utilisation)}"
    if part.file:
        error = "" if point.mesh_error is None else f", error {digits.percent(point.mesh_error)}"
        details.append(f"stress {status_of(point)}{error}")
    if point.required_radius is not None:
        details.append(f"needs at least {advice.radius(point.required_radius)}")
    used = digits.utilisation(point.utilisation)
    return [
        Tile("Governing point", full_name(summary, part, point), (governing_step(point),)),
        Tile("Utilisation", used, tuple(details), point.utilisation > 1),
    ]


def life_tile(summary: Summary) -> Tile:
    service = summary.service_life
    if service and service.components:
        first = next((item for item in service.components if item.name == service.governing), None)
        first = first or min(service.components, key=lambda item: _finite(item.years_left))
        details = [f"from {service.date} at {digits.number(service.cycles_per_day)} cycles a day"]
        spent = first.years_left is not None and first.years_left <= 0
        if spent:
            used = digits.quantity(service.cycles_used, "cycles")
            details = [first.name, f"life {digits.life(first.life_cycles)}, used {used}"]
        elif first.years_left is not None:
            details.insert(0, first.name + (f", until {first.end_date}" if first.end_date else ""))
        if not first.verified:
            details.append("rests on unverified stresses")
        elif doubtful := [item.name for item in service.components if not item.verified]:
            details.append(f"unverified: {', '.join(doubtful)}")
        text = "none" if spent else digits.remaining(first.years_left, "years")
        if first.life_cycles == 0:
            text, details = digits.life(0), [first.name]
        return Tile("Remaining life", text, tuple(details), spent)
    assessed = [
        (part, point)
        for part in summary.parts
        for point in part.points
        if part.decisive and point.fatigue_utilisation is not None and point.excluded is None
        if not point.singular or point.name == part.governing_point
    ]
    if not assessed:
        return Tile("Life", "not assessed")
    part, point = min(
        assessed, key=lambda pair: (_finite(pair[1].life_cycles), -pair[1].utilisation)
    )
    welds = [(each, weld) for each in summary.parts if each.decisive for weld in each.welds]
    welds = [pair for pair in welds if _finite(pair[1].life_cycles) < _finite(point.life_cycles)]
    if welds:
        return _weld_life(*min(welds, key=lambda pair: _finite(pair[1].life_cycles)))
    details = [f"at {full_name(summary, part, point)}"] if point.life_cycles is not None else []
    if part.required_cycles is not None:
        details.append(f"required {digits.number(part.required_cycles)} cycles")
    if part.file and point.status != "converged":
        details.append(f"stress {status_of(point)}")
    short = _finite(point.life_cycles) < (part.required_cycles or 0)
    return Tile("Life", formats.life_of(point, "cycles"), tuple(details), short)


def _weld_life(part: Part, weld: Weld) -> Tile:
    details = [f"at {weld.label}", f"required {digits.number(part.required_cycles)} cycles"]
    details += [f"stress {weld.status}"] * (weld.status != "converged")
    short = _finite(weld.life_cycles) < (part.required_cycles or 0)
    return Tile("Life", digits.life(weld.life_cycles, "cycles"), tuple(details), short)


def _hand_against_fe(summary: Summary) -> Tile:
    if not summary.comparisons:
        return Tile("Hand against FE", "not compared")
    governing = summary.governing_part
    preferred = ("peak stress", "utilisation", "nominal stress", "deflection", "section force")

    def relevance(item: Comparison) -> tuple[bool, int, float]:
        rank = preferred.index(item.link) if item.link in preferred else len(preferred)
        return governing is None or item.part != governing.name, rank, -abs(item.fem or 0)

    item = min(summary.comparisons, key=relevance)
    hand, fem = (formats.compared(value, item.link) for value in (item.hand, item.fem))
    details = [item.name, f"hand {hand}, FE {fem} {item.unit}".rstrip()]
    if unsafe := sum(other.hand_unsafe for other in summary.comparisons):
        details.append(f"hand is unsafe in {unsafe} of {len(summary.comparisons)} comparisons")
    deviation = digits.percent(item.deviation, signed=True)
    return Tile("Hand against FE", deviation, tuple(details), item.hand_unsafe)


def caveats(summary: Summary, missing: tuple[str, ...]) -> list[Caveat]:
    found = [Caveat("Verdict", text, serious=True) for text in reasons(summary)]
    found += [caveat for part in summary.parts for caveat in _of_part(summary, part)]
    warnings = list(summary.warnings)
    for _, assessment in chain.assessments(summary):
        warnings += [text for text in assessment.warnings if not any(text in w for w in warnings)]
    found += [Caveat("Warning", text) for text in warnings if text not in summary.reasons]
    if any(w.rules == "FKM" and w.by_rules for part in summary.parts for w in part.welds):
        found.append(Caveat("Rules", "FKM's constants for welds rest on one second-hand source."))
    if assumed := [item.key for item in summary.inputs if item.origin == "assumed"]:
        found.append(Caveat("Assumed", f"{listing(assumed, 6)}; marked among the inputs."))
    found += [Caveat("Picture", note) for note in missing]
    return sorted(dict.fromkeys(found), key=lambda caveat: not caveat.serious)


def doubtful_rules(summary: Summary) -> str:
    sentences = []
    if symbols := chain.symbols_with(summary, "unconfirmed"):
        sentences.append(f"No source or example confirms {', '.join(symbols)}.")
    if symbols := chain.symbols_with(summary, "own-rule"):
        sentences.append(f"Notchwise's own rule gives {', '.join(symbols)}.")
    if symbols := chain.symbols_with(summary, "second-hand"):
        sentences.append(f"Factors taken second-hand, with no example: {len(symbols)}.")
    return " ".join(sentences)


def _of_part(summary: Summary, part: Part) -> Iterator[Caveat]:
    prefix = f"{part.name}: " if len(summary.parts) > 1 else ""
    if not part.decisive:
        prefix = f"{part.name} (for comparison): "
    counted = [point for point in part.points if part.file and point.excluded is None]
    for status in ("singular", "unconverged", "unchecked"):
        points = [p for p in counted if status_of(p) == status]
        if critical := [point for point in points if point.could_govern]:
            text = f"{prefix}{_listed(critical)} could govern."
            yield Caveat(status.capitalize(), text, part.decisive)
        if status != "unchecked" and (minor := [p for p in points if not p.could_govern]):
            yield Caveat(status.capitalize(), f"{prefix}{_listed(minor)}, too low to govern.")
    artefacts = [point for point in counted if point.artefact and not point.singular]
    if artefacts := [point for point in artefacts if point.could_govern]:
        yield Caveat("Artefact", f"{prefix}{_listed(artefacts)}, shaped by an idealisation.")
    for exclusion in part.exclusions:
        used = digits.utilisation(exclusion.utilisation)
        text = f"{prefix}{exclusion.name} (utilisation {used}): {exclusion.reason}"
        yield Caveat("Excluded", text, part.decisive)
    overridden = dict.fromkeys(
        factor.symbol
        for point in part.points
        for assessment in filter(None, (point.local, point.nominal))
        for factor in assessment.factors
        if factor.overridden
    )
    if overridden:
        yield Caveat(
            "Overridden", f"{prefix}{', '.join(overridden)} set by the user.", part.decisive
        )


def _listed(points: list[Point]) -> str:
    return listing(
        (f"{p.place or p.name} ({digits.utilisation(p.utilisation)})" for p in points), 4
    )


def _finite(life: float | None) -> float:
    return math.inf if life is None else life
