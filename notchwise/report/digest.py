"""A result boiled down: what governs, what comes next to it, and like reasons told once."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from cases.results.part import Part, Point
from cases.results.records import Check
from cases.results.summary import Summary
from cases.results.verdict import fails

_ALIKE = 0.9
"""Share of a place's utilisation from which another of the same feature is told with it."""

_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-Z])")


@dataclass(frozen=True)
class Finding:
    """A point or a check that counts for the verdict."""

    subject: Point | Check
    part: Part | None
    """None for a check of the whole case."""
    alike: int = 0
    """How many more points it stands for."""

    @property
    def utilisation(self) -> float:
        return self.subject.utilisation

    @property
    def fails(self) -> bool:
        if isinstance(self.subject, Check):
            return self.subject.decisive and not self.utilisation <= 1
        return not self.subject.singular and fails(self.subject)

    def title(self, summary: Summary) -> str:
        subject = self.subject
        if isinstance(subject, Check):
            name = subject.name
        else:
            name = subject.label if subject.named or not subject.place else subject.place
        among_others = len(summary.parts) > 1 or bool(summary.sections)
        if self.part and among_others and not name.startswith(self.part.name):
            return f"{self.part.name}: {name}"
        return name


def findings(summary: Summary) -> list[Finding]:
    """What governs, then the rest by utilisation. A failure goes before a stress in doubt."""
    found = [Finding(check, None) for check in _own_checks(summary)]
    leading = list(found)
    for part in (part for part in summary.parts if part.decisive):
        own = (check for section in part.sections for check in section.checks)
        checks = [Finding(c, part) for c in own if c.decisive or _is_undecided(c, part)]
        governing, *others = _places(part)
        leading = [governing, *leading, *checks]
        found += [governing, *others, *checks]
    if not found:
        return []
    # Among equals the first, a point: a part that yields has the utilisation of its collapse.
    first = max(leading, key=lambda each: (each.fails, round(each.utilisation, 3)))
    return sorted(found, key=lambda each: (each is not first, -each.utilisation))


def _is_undecided(check: Check, part: Part) -> bool:
    """Above its limit, and a doubt in place of a failure."""
    return check.utilisation > 1 and any(text.startswith(check.name) for text in part.reasons)


def _own_checks(summary: Summary) -> list[Check]:
    """The decisive ones that belong to no part, and repeat no point's utilisation."""
    of_parts = {
        (name, check.utilisation)
        for part in summary.parts
        for section in part.sections
        for check in section.checks
        for name in (check.name, f"{part.name}: {check.name}")
    }
    of_points = tuple(
        f"{part.name}: FKM {measure} strength at "
        for part in summary.parts
        for measure in ("static", "fatigue")
    )
    decisive = [c for c in summary.checks if c.decisive and (c.name, c.utilisation) not in of_parts]
    return [check for check in decisive if not check.name.startswith(of_points)]


def _places(part: Part) -> Iterator[Finding]:
    """The governing point first. Hot spots on like features, as in a ring of holes, make one."""
    groups = [[part.governing]]
    for point in sorted(part.points, key=lambda point: -point.utilisation):
        harmless = point.singular and not point.could_govern and not point.named
        if point.excluded or harmless or point.name == part.governing_point:
            continue
        if group := next((each for each in groups if _stands_for(each[0], point)), None):
            group.append(point)
        else:
            groups.append([point])
    return (Finding(first, part, len(rest)) for first, *rest in groups)


def _stands_for(one: Point, other: Point) -> bool:
    features = {point.place.rpartition(" at ")[0] or point.face for point in (one, other)}
    close = _ALIKE * one.utilisation <= other.utilisation <= one.utilisation / _ALIKE
    same_side = (one.utilisation > 1) == (other.utilisation > 1)
    return len(features) == 1 and not other.named and (one.singular or (close and same_side))


def sentences(text: str) -> list[str]:
    return _SENTENCE_END.split(text)


def grouped(summary: Summary, texts: Sequence[str]) -> list[str]:
    """Texts that differ in their place and figures alone, or share their remedy, told once."""
    labels = {point.label for part in summary.parts for point in part.points}
    groups: dict[str, list[str]] = {}
    for text in texts:
        gist = text
        for label in sorted(labels, key=len, reverse=True):
            gist = gist.replace(label, "")
        if gist != text:
            gist = re.sub(r"[\d.]*\d", "", _SENTENCE_END.split(gist, maxsplit=1)[-1])
        groups.setdefault(gist, []).append(text)
    return [
        f"{first} Likewise at {counted(len(rest), 'more place')}." if rest else first
        for first, *rest in groups.values()
    ]


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
