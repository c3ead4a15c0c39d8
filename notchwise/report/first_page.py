"""The page for the person who signs: verdict, place, picture and what to do, in plain words."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from cases.results.part import Point
from cases.results.records import Check
from cases.results.summary import Summary
from cases.run import NEVER_CHECKED
from geometry.wording import listing
from notchwise.report import advice, chain, digest, overview, plain
from notchwise.report.digest import Finding, counted
from notchwise.report.overview import Tile
from postproc import digits

_LINE, _LINES, _LONGEST = 95, 14, 380
"""Letters to a line, the lines of both lists together, and letters of one entry: one A4 page."""

_LINES_OF_STEPS = {"pass": 6, "fail": 6, "unverified": 10}

_RANKED, _NAME = 5, 90
"""Rows of the ranking, and letters of a name."""

_STATEMENTS = {
    "pass": "Under the stated loads, every check is within its limit.",
    "fail": "Under the stated loads, it is not strong enough.",
    "unverified": "The calculation shows neither a pass nor a failure. Do not sign it as a pass.",
}

_ROUTINE = re.compile(
    r"The mesh error is up to|To repair distorted|No support holds|Each long fillet"
    r"|a rule that no source confirms|guideline's rule|recalled|read-out path|stress linearised"
)
"""Warnings that the verdict allows for, or that speak of the method. Chapter 1 has them."""

_OF_FATIGUE = re.compile(r"fatigue|amplitude|damage", re.IGNORECASE)


@dataclass(frozen=True)
class FirstPage:
    statement: str
    tiles: list[Tile]
    ranking: list[tuple[str, float]]
    steps: list[str]
    conditions: list[str]
    """What the verdict rests on."""
    untold: int
    """How many more of either only chapter 1 tells."""


def first_page(summary: Summary) -> FirstPage:
    found = digest.findings(summary)
    first = next(iter(found), None)
    steps, conditions = list(_steps(summary, found)), [*limits(summary), *_warnings(summary)]
    told_steps = _fitting(steps, _LINES_OF_STEPS[summary.verdict])
    told = _fitting(conditions, _LINES - sum(map(_lines, told_steps)))
    untold = len(steps) + len(conditions) - len(told_steps) - len(told)
    if not untold:
        told += _fitting(_not_checked(summary), _LINES - sum(map(_lines, told_steps + told)))
    ranked = [each for each in found if not getattr(each.subject, "singular", False)][:_RANKED]
    return FirstPage(
        _statement(summary, first),
        [*(_governing(summary, first) if first else ()), *_life(summary, found)],
        [(_title(summary, each), each.utilisation) for each in ranked],
        told_steps,
        told,
        untold,
    )


def _words(summary: Summary, text: str) -> str:
    names = [part.name for part in summary.parts]
    names += [point.name for part in summary.parts for point in part.points]
    return plain.in_words(text, names)


def _statement(summary: Summary, first: Finding | None) -> str:
    if summary.verdict == "fail" and not (first and first.fails) and _used_up(summary):
        return "Its fatigue life is used up."
    return _STATEMENTS[summary.verdict]


def _used_up(summary: Summary) -> list[str]:
    lives = summary.service_life.components if summary.service_life else ()
    return [each.name for each in lives if each.verified and (each.damage_used or 0) > 1]


def _title(summary: Summary, finding: Finding) -> str:
    title = finding.title(summary).rstrip(",")
    title = _words(summary, title) or plain.TECHNICAL.split(title)[0].rpartition(" ")[0] or "Check"
    return plain.shortened(title, _NAME)


def _governing(summary: Summary, first: Finding) -> Iterator[Tile]:
    subject, where = first.subject, "Where it fails" if first.fails else "Most utilised"
    details = _of_check(subject) if isinstance(subject, Check) else _of_point(subject)
    details = [plain.shortened(_words(summary, text), _NAME) for text in details]
    yield Tile(where, _title(summary, first), tuple(filter(None, details)))
    if isinstance(subject, Point) and subject.singular:
        yield Tile("Utilisation", "not known", ("the model cannot give the stress there",))
        return
    notes = ["1.00 is the limit, safety factors included"]
    if first.utilisation > 1 and not first.fails:
        notes.append("too uncertain to count as a failure")
    yield Tile("Utilisation", digits.utilisation(first.utilisation), tuple(notes), first.fails)


def _of_check(check: Check) -> list[str]:
    if place := re.match(r"At (\[.*?\])", check.note):
        return [f"at {place[1]} mm"]
    if check.name.startswith("Buckling"):
        return [f"buckles at {digits.remaining(check.value)} times the load"]
    if check.unit and check.limit:
        value, limit = (digits.quantity(each, check.unit, 3) for each in (check.value, check.limit))
        return [f"{value}; the limit is {limit}"]
    return []


def _of_point(point: Point) -> list[str]:
    if not advice.is_worn(point):
        return [f'by static strength, in the step "{point.local.static_step}"']
    steps = " and ".join(f'"{name}"' for name in point.local.governing_steps)
    return ["by fatigue" + f", between {steps}" * (len(point.local.governing_steps) == 2)]


def _life(summary: Summary, found: Sequence[Finding]) -> Iterator[Tile]:
    """Left out where it would mislead: that of the points says nothing of a bolt or a wall."""
    tile = overview.life_tile(summary)
    if not summary.service_life:
        if summary.verdict == "unverified" and not tile.alarming:
            return
        checks = [each.subject for each in found if isinstance(each.subject, Check)]
        worn = [check for check in checks if _OF_FATIGUE.search(check.name)]
        exceeded = any(check.utilisation > 1 for check in worn)
        if (worn and tile.value == "not assessed") or (exceeded and not tile.alarming):
            return
    value, details = tile.value, list(tile.details)
    if summary.verdict == "unverified" and not any("unverified" in text for text in details):
        details.append("unverified")
    if value == digits.OUTSIDE_METHOD:
        value, details = "not known", [f"{tile.details[0]}: the stress swings beyond the method"]
    label = "Fatigue life left" if summary.service_life else "Fatigue life"
    details = [plain.shortened(_words(summary, text), _NAME) for text in details]
    yield Tile(label, value, tuple(filter(None, details)), tile.alarming)


def _steps(summary: Summary, found: Sequence[Finding]) -> Iterator[str]:
    """The cure for what fails, then each doubt with its remedy."""
    failing = [each for each in found if each.fails]
    if failing:
        yield advice.cure(failing[0])
    if more := len(failing[1:]):
        yield f"It also fails in {counted(more, 'other check')}; see chapter 1 for each."
    if spent := _used_up(summary):
        yield (
            f"The fatigue life is used up for {_listed(spent)}. Replace what is spent, or have it "
            "inspected for cracks before further use."
        )
    for text in advice.remedies(summary):
        if not (spent and "exceeds its life" in text):
            yield _words(summary, text) or "Settle a doubt about the method, which chapter 1 names."
    if summary.verdict == "pass":
        yield "Check that the loads, the supports and the material are those of the real part."


def limits(summary: Summary) -> Iterator[str]:
    """What the user took out of the method's hands."""
    parts = [part for part in summary.parts if part.decisive]
    if left_out := [each for part in parts for each in part.exclusions]:
        names = _listed([each.name for each in left_out])
        highest = digits.utilisation(max(each.utilisation for each in left_out))
        yield f"Left out of the verdict, with a utilisation of up to {highest}: {names}."
    factors = (factor for _, each in chain.assessments(summary) for factor in each.factors)
    if labels := [factor.label.lower() for factor in factors if factor.overridden]:
        labels = [_words(summary, label) or "a factor" for label in labels]
        yield f"Set by hand, in place of the guideline's value: {_listed(labels)}."
    if assumed := sum(item.origin == "assumed" for item in summary.inputs):
        yield f"It rests on {counted(assumed, 'assumed value')}, marked among the inputs."


def _warnings(summary: Summary) -> list[str]:
    """Those that speak against the verdict first, then inputs without effect."""

    def rank(text: str) -> tuple[bool, bool]:
        return "passes" not in text, "without effect" not in text.lower()

    telling = (text for text in summary.notes if not _ROUTINE.search(text))
    idle = "Some inputs have no effect on the result; chapter 1 names them."
    return [
        idle if "Without effect" in text else _words(summary, text)
        for text in sorted(telling, key=rank)
    ]


def _not_checked(summary: Summary) -> list[str]:
    own = (_words(summary, text) for text in summary.not_checked if text not in NEVER_CHECKED)
    return [f"Not checked: {text[:1].lower()}{text[1:]}" for text in own if text][:3]


def _listed(names: Sequence[str]) -> str:
    return listing([plain.shortened(name, _NAME // 2) for name in dict.fromkeys(names)], 3)


def _fitting(texts: Sequence[str], lines: int) -> list[str]:
    """The first of them. Those that could not be put into plain words are empty."""
    shown: list[str] = []
    for whole in dict.fromkeys(filter(None, texts)):
        kept = digest.sentences(whole)
        while len(text := " ".join(kept)) > _LONGEST and len(kept) > 1:
            kept.pop()
        text = plain.shortened(text, _LONGEST)
        if (lines := lines - _lines(text)) < 0:
            break
        shown.append(text[:1].upper() + text[1:])
    return shown


def _lines(text: str) -> int:
    return len(textwrap.wrap(text, _LINE))
