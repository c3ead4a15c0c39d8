"""The lines of one vessel's hand calculation, each with its value in the old units too."""

from __future__ import annotations

from dataclasses import dataclass, field

from cases.results.chapter import Chapter
from cases.results.records import Section
from cases.results.working import to_calculation, to_check
from handcalc.check import Calculation, Check
from handcalc.shells import KGF_PER_CM2

_OLD_UNITS = {"MPa": (KGF_PER_CM2, "kgf/cm²"), "N": (100 * KGF_PER_CM2, "kgf")}


def in_old_units(value: float, unit: str) -> str:
    size, name = _OLD_UNITS[unit]
    old = value / size
    return f"{old:,.0f} {name}" if abs(old) >= 1000 else f"{old:.4g} {name}"


def old_units_note(line: Calculation) -> str:
    if line.unit not in _OLD_UNITS:
        return ""
    limit = f", against {in_old_units(line.limit, line.unit)}" if isinstance(line, Check) else ""
    return f"That is {in_old_units(line.value, line.unit)}{limit}."


@dataclass
class Sheet:
    key: str
    """The vessel's table, with which its keys in `values` start."""
    title: str
    lines: list[Calculation] = field(default_factory=list)
    values: dict[str, float] = field(default_factory=dict)

    def add(self, line: Calculation, key: str = "", *, at: str = "") -> float:
        """A check's name says where it is, since the summary lists it out of context."""
        where = [self.title.lower()] * isinstance(line, Check) + [at] * bool(at)
        self.lines.append(line.named(", ".join([line.name, *where])))
        if key:
            self.keep(key, line)
        return line.value

    def keep(self, key: str, line: Calculation) -> None:
        self.values[f"{self.key}.{key}"] = line.value

    def chapter(self, *paragraphs: str) -> Chapter:
        section = Section(
            title=self.title,
            paragraphs=paragraphs,
            calculations=tuple(
                to_calculation(line, note=old_units_note(line))
                for line in self.lines
                if not isinstance(line, Check)
            ),
            checks=tuple(
                to_check(line, note=old_units_note(line))
                for line in self.lines
                if isinstance(line, Check)
            ),
        )
        return Chapter.of(section, self.values)
