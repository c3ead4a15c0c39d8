"""The FKM chain of a point as rows, with the local and the nominal factors side by side."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import zip_longest

from cases.results.assessment import Assessment, Factor
from cases.results.part import Part, Point
from cases.results.summary import Summary
from postproc import digits

CONFIRMATIONS = {
    "confirmed-by-example": ("●", "reproduces a published example"),
    "second-hand": ("○", "taken from a source that quotes the guideline"),
    "unconfirmed": ("†", "confirmed by no source or example"),
    "own-rule": ("‡", "Notchwise's own rule"),
}
"""Mark and meaning. Inputs have no mark."""

_ROUND_OFF = re.compile(r"-?\b\d(\.\d+)?e-(0?[89]|[1-9]\d+)\b")
"""Below 1e-7, which no stress or factor of the chain means."""


@dataclass(frozen=True)
class ChainLine:
    component: str
    working: str
    value: str


@dataclass(frozen=True)
class ChainRow:
    local: Factor | None
    nominal: Factor | None

    @property
    def factor(self) -> Factor:
        factor = self.local or self.nominal
        assert factor is not None
        return factor

    @property
    def alike(self) -> bool:
        """Both concepts read the same."""
        texts = [f and (f.formula, f.overridden, lines(f)) for f in (self.local, self.nominal)]
        return texts[0] == texts[1]

    def rules(self, edition: str) -> str:
        """Clauses with their marks, without the edition that the table's heading names."""
        texts = (_rule(f).removeprefix(f"{edition}, ") for f in (self.local, self.nominal) if f)
        return " / ".join(dict.fromkeys(texts))


@dataclass(frozen=True)
class Chain:
    part: Part
    point: Point
    title: str
    stages: dict[str, list[ChainRow]]
    same_as: str
    """The point whose chain holds the rows left out here because they are identical."""

    @property
    def edition(self) -> str:
        """Such as "FKM 2012"."""
        rules = (factor.rule for factor in self.point.local.factors if ", " in factor.rule)
        return next(rules, "").rpartition(", ")[0]


def full_name(summary: Summary, part: Part, point: Point) -> str:
    """A point's place and name, with its part's where there are several."""
    return f"{part.name}: {point.label}" if len(summary.parts) > 1 else point.label


def detailed_points(part: Part) -> list[Point]:
    """The governing point, any that is clearly worse in fatigue or statically, and named ones."""
    points = [part.governing]
    counted = [p for p in part.points if p.excluded is None and not p.singular]
    for name in ("fatigue_utilisation", "static_utilisation"):
        levels = {p.name: getattr(p, name) or 0.0 for p in part.points}
        worst = max(counted, key=lambda point: levels[point.name], default=part.governing)
        if levels[worst.name] > 1.03 * max(levels[point.name] for point in points):
            points.append(worst)
    return points + [p for p in part.points if p.named and p not in points]


def chains(summary: Summary) -> list[Chain]:
    """The governing part first. Rows that its chain has shown are not repeated."""
    result: list[Chain] = []
    first: set[ChainRow] = set()
    governing = summary.governing_part
    for part in sorted(summary.parts, key=lambda part: part is not governing):
        for point in detailed_points(part):
            rows = _rows(point)
            stages: dict[str, list[ChainRow]] = {}
            for row in rows:
                if row not in first:
                    stages.setdefault(row.factor.stage, []).append(row)
            same_as = result[0].title if first & set(rows) else ""
            result.append(Chain(part, point, full_name(summary, part, point), stages, same_as))
            first = first or set(rows)
    return result


def _rows(point: Point) -> list[ChainRow]:
    nominal = {factor.key: factor for factor in (point.nominal.factors if point.nominal else ())}
    rows = [ChainRow(factor, nominal.get(factor.key)) for factor in point.local.factors]
    position = 0
    for factor in nominal.values():
        # A factor of the nominal chain alone stands after the one that precedes it there.
        shared = next((at for at, row in enumerate(rows) if row.nominal is factor), None)
        if shared is None:
            rows.insert(position, ChainRow(None, factor))
        position = (position if shared is None else shared) + 1
    return rows


def lines(factor: Factor) -> list[ChainLine]:
    """One line for all the components that read the same."""
    found: dict[tuple[str, str], list[str]] = {}
    for name, text, value in zip_longest(factor.components, factor.substituted, factor.values):
        repeats = not text or text == factor.formula or text in factor.formula.split("; ")
        # A condition or a reason leads to its value; only a formula equals it.
        sign = "→" if re.search("[≤≥<>]|[a-z]{3} [a-z]", text or "") else "="
        working = "" if repeats else f"{_ROUND_OFF.sub('0', text)} {sign}"
        result = _ROUND_OFF.sub("0", _value(factor, value))
        found.setdefault((working, result), []).append(name or "")
    return [ChainLine(", ".join(names) * (len(found) > 1), *key) for key, names in found.items()]


def _rule(factor: Factor) -> str:
    mark = CONFIRMATIONS.get(factor.confirmation, (factor.confirmation,))[0]
    return factor.rule if factor.confirmation == "input" else f"{factor.rule} {mark}".strip()


def _value(factor: Factor, value: float | None) -> str:
    if value is None or factor.key.endswith("life_cycles"):
        return digits.life(value, factor.unit)
    return f"{digits.precise(value)} {factor.unit}".rstrip()


def assessments(summary: Summary) -> Iterator[tuple[Point, Assessment]]:
    for part in summary.parts:
        for point in detailed_points(part):
            yield from ((point, item) for item in (point.local, point.nominal) if item)


def symbols_with(summary: Summary, confirmation: str) -> list[str]:
    factors = (factor for _, assessment in assessments(summary) for factor in assessment.factors)
    return list(dict.fromkeys(f.symbol for f in factors if f.confirmation == confirmation))
