"""What to do next, and which warnings to read first."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator

from cases.results.part import NO_RADIUS, Part, Point
from cases.results.records import Check
from cases.results.summary import Summary
from notchwise.report.digest import Finding, grouped, sentences
from postproc import digits

_BARE_EXCESS = re.compile(r"(has a utilisation of|The utilisation is) \S+\.$")
"""A reason that says no more than the list of utilisations does."""

_COLLAPSE = "Plastic collapse"

_CURES = {
    "Buckling": "Stiffen the part, or shorten its free length. A stronger material does not help.",
    _COLLAPSE: "Enlarge the section, lower the load or take a stronger material. "
    "A larger radius does not help.",
    "fatigue at the toe": "Lower the stress at the toe: thicken the plate, or move the weld to "
    "where the stress is less. A stronger steel does not help.",
    "fatigue at the root": "Enlarge the throat, weld from both sides, or penetrate fully. "
    "A stronger steel does not help.",
    "static strength at the toe": "Thicken the plate, lower the load or take a stronger steel.",
    "static strength of the throat": "Enlarge the throat, or lengthen the weld.",
    "Stress in service of": "Take larger, stronger or more bolts, or thicken the plates that "
    "pry on them.",
    "Stress amplitude of": "Keep the joint closed, with more preload or thicker plates; or take "
    "larger or more bolts. A higher grade alone does not help.",
    "Pressure under the head of": "Put a hard washer under the head, or lower the preload.",
    "Clamp force": "Raise the preload or the friction, add bolts, or take the shear with pins.",
}
"""By the words with which the name of a check begins or ends."""

_AS_HIGH = 0.999
"""A check with this share of the governing utilisation is the cause of it."""


def next_steps(summary: Summary, governing: Finding | None) -> list[str]:
    """The most pressing first: the cure for a failure, then each doubt with its remedy."""
    steps = [cure(governing)] if governing and governing.fails else []
    last = "Before you sign, read the report's caveats and what it has not checked."
    return steps + remedies(summary) + [last] * (summary.verdict == "pass")


def remedies(summary: Summary) -> list[str]:
    telling = [text for text in summary.reasons if not _BARE_EXCESS.search(text)]
    steps = [_without_part(summary, text) for text in grouped(summary, telling)]
    if summary.verdict == "pass":
        steps += [text for part in summary.parts if part.decisive for text in _joints(part)]
    return steps


def cure(finding: Finding) -> str:
    subject, sections = finding.subject, finding.part.sections if finding.part else ()
    for check in (check for section in sections for check in section.checks):
        if check.name == _COLLAPSE and check.utilisation >= _AS_HIGH * subject.utilisation:
            return _CURES[_COLLAPSE]
    if isinstance(subject, Check):
        for words, text in _CURES.items():
            if subject.name.startswith(words) or subject.name.endswith(words):
                return text
        return "Bring each check above 1 within its limit; the report works them out."
    if subject.required_radius is not None:
        return f"Round the edge with at least {radius(subject.required_radius)}, or lower the load."
    share = math.ceil(100 * (1 - 1 / subject.utilisation))
    rounded = subject.place.startswith(("fillet", "sharp edge"))
    means = ["a larger radius"] * rounded + ["a larger section", "less load"]
    other = (
        "a smoother surface or a stronger material" if is_worn(subject) else "a stronger material"
    )
    return f"Lower the stress there by about {share} % ({', '.join(means)}), or take {other}."


def is_worn(point: Point) -> bool:
    """Fatigue governs it, rather than the static strength."""
    return (point.fatigue_utilisation or 0.0) > point.static_utilisation


def radius(value: float) -> str:
    """Rounded up to two digits, since a smaller one would not pass."""
    step = 10.0 ** (math.floor(math.log10(value)) - 1) if value > 0 else 1.0
    return f"R{digits.number(math.ceil(round(value / step, 6)) * step)}"


def _joints(part: Part) -> Iterator[str]:
    """A support or load on an edge that reads higher than the governing point, yet passes."""
    singular = [point for point in part.points if point.singular and not point.excluded]
    singular = [point for point in singular if point.artefact != NO_RADIUS]
    highest = max(singular, key=lambda point: point.utilisation, default=None)
    if highest and highest.utilisation > part.governing.utilisation:
        yield (
            f"Check the real joint at the {highest.artefact}. The model has no finite stress "
            f"there; it reads {digits.utilisation(highest.utilisation)}, far below the limit."
        )


def chief_warnings(summary: Summary) -> list[str]:
    """The gist of each warning. Inputs without effect come first, and remarks on rules last."""

    def rank(text: str) -> int:
        if "without effect" in text.lower():
            return 0
        return 2 if "a rule that no source confirms" in text or "guideline's rule" in text else 1

    return [sentences(text)[0] for text in sorted(summary.notes, key=rank)]


def _without_part(summary: Summary, text: str) -> str:
    return text.removeprefix(f"{summary.parts[0].name}: ") if len(summary.parts) == 1 else text
