"""The name and the unit in a column's heading."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from unicodedata import normalize

from cases.casefile.reading.keys import suggest
from cases.casefile.units.conversion import parse
from cases.casefile.units.measured import is_readable, respell, signal, with_weights
from cases.casefile.units.names import COMMON, DOUBTFUL

LOAD_UNITS = ("N", "N*mm", "MPa", "mm/s^2", "mm")
"""Of what can drive a load, and what a bare number means elsewhere in a case file."""

_INNER = r"\[[^\[\]]*\]|\((?:[^()]|\([^()]*\))*\)|\{[^{}]*\}|<[^<>]*>"
_BRACKETS = re.compile(_INNER)
_GAP = re.compile(r"\s+in\s+|_in_|\s*[/,:]\s*|[\s_.-]+", re.IGNORECASE)
_FOLDED_UNITS = {name.casefold() for name in COMMON if len(name) > 1} | {"°c", "sec"}
_MULTIPLIER = re.compile(r"(?:(?<![^\W\d])x|[×*]) ?10|10\^|\b1e[+-]?\d", re.IGNORECASE)
_FORCE = re.compile(r"force|load|kraft|last", re.IGNORECASE)
_UNDERSCORED = {
    re.sub("[/*]", "_", unit): unit
    for unit in (
        "um/m", "µm/m", "mm/m", "mV/V", "N/mm2", "m/s2",
        "N*m", "N*mm", "kN*m", "lbf*ft", "lbf*in", "ft*lb", "ft*lbf", "lb*ft", "lb*in",
    )
}  # fmt: skip
_WORDS = {"in", "at", "strain", "eps", "ε", "counts", "digits", "ma", "mp", "ft"}
"""Units that are more often plain words or indices, as in p_in and F_t."""


@dataclass(frozen=True)
class Column:
    number: int
    """From 1."""
    heading: str = ""
    name: str = ""
    """The heading without its unit."""
    unit: str = ""
    """As the file writes it; empty if there is none."""
    possible_unit: str = ""
    """Where there is none, a word of the header that may be one."""
    aliases: tuple[str, ...] = ()
    """What further rows of the header call it."""

    def __str__(self) -> str:
        return f"column {self.number}" + (f' "{self.heading}"' if self.heading else "")


def find_column(columns: Sequence[Column], key: str | int) -> Column:
    if isinstance(key, str):
        for matches in (
            [c for c in columns if c.heading == key],
            [c for c in columns if c.name == key],
            [c for c in columns if _fold(key) in map(_fold, (c.heading, c.name, c.name + c.unit))],
            [c for c in columns if _fold(key) in map(_fold, c.aliases)],
        ):
            if len(matches) > 1:
                numbers = " and ".join(str(column.number) for column in matches)
                raise ValueError(f'columns {numbers} are all called "{key}"; give its number')
            if matches:
                return matches[0]
        if not key.isdecimal():
            headings = [column.heading for column in columns if column.heading]
            remedy = suggest(key, headings) if headings else "it has no headings, so give a number"
            raise ValueError(f'there is no column "{key}"; {remedy}')
    if not 1 <= int(key) <= len(columns):
        raise ValueError(f"there is no column {key}; give a number from 1 to {len(columns)}")
    return columns[int(key) - 1]


def is_unit(text: str) -> bool:
    """Whether the text is made of common unit symbols."""
    symbols = re.findall(r"mH2O|(?:[^\W\d²³]|[°%])+", text)
    if not symbols or not all(s in COMMON or s.casefold() in _FOLDED_UNITS for s in symbols):
        return False
    try:
        parse(text)
    except ValueError:
        return False
    return True


def is_column_unit(text: str) -> bool:
    """Whether the text is a common unit in a logger's spelling, even one with two readings."""
    if text.lower() in ("mn", "mnm", "ton", "tons") or text in DOUBTFUL:
        return True
    return signal(text) is not None or is_unit(respell(text))


def name_and_unit(heading: str) -> tuple[str, str | None]:
    """The unit is None if the heading has none, and empty if it says that there is none."""
    brackets = list(_BRACKETS.finditer(heading))
    known = [each for each in brackets if is_column_unit(bare(each[0]))]
    # In "F [kN] (N)" the letter is a remark.
    known = [each for each in known if len(each[0]) > 3] or known
    if known:
        name = " ".join(heading.replace(known[-1][0], " ").split())
        unit = " or ".join(dict.fromkeys(bare(each[0]) for each in known))
    elif suffixed := _split_suffix(heading):
        name, unit = suffixed
    elif brackets and brackets[-1].end() == len(heading):
        name, unit = heading[: brackets[-1].start()].strip(), bare(brackets[-1][0])
    else:
        return heading, None
    if multiplier := _MULTIPLIER.search(name):
        unit = f"{unit} {name[multiplier.start() :]}"  # Unreadable, so the user is asked.
    return name, unit


def possible_unit(heading: str) -> str:
    """The part of a heading that may be a unit, or as well an index or a place."""
    if mentioned := mentioned_unit(heading):
        return mentioned
    for pattern in (
        r"[\s_](N)$",
        r"[^\W\d_]{3}\d*[\s_]([tgmV])$",
        r"(?<!\d)(kNm?|Nmm?|MPa)$",
        r"\d ?(kNm?|Nmm?|MPa)$",
        r"(?: in | / )(\S+)$",
        r"\[([^\[\]]*[^\W\d][^\[\]]*)\]",
    ):
        if found := re.search(pattern, heading):
            return found[1]
    return ""


def mentioned_unit(text: str) -> str:
    """A load's unit that stands in a text without a number, as in "All forces in kN"."""
    if labelled := re.search(r"\b(?:units?|einheit(?:en)?) ?[:=] ?([^\W\d]\S*)", text, re.I):
        return labelled[1]
    if letter := re.search(r"(?:\bin |[\[(])([Ntg%])(?![\w/])", text):
        return letter[1]
    words = re.split(r"[\s_,;:=()\[\]]+", re.sub(r"(?<![\w.])[\d.,]+ ?[^\s\d,;]+", " ", text))
    return next((word for word in words if len(word) > 1 and _drives_load(word.rstrip("."))), "")


def bare(unit: str) -> str:
    """A unit without its brackets; empty for the signs that stand for none."""
    if _BRACKETS.fullmatch(unit):
        unit = unit[1:-1].strip()
    if unit.lower() in ("-", "--", "–", "—", "1", "/", "none", "n/a", "unitless"):
        return ""
    # "in lbf" is a moment as well as a force, so it stays whole and fails as a force.
    return unit if re.match("in lb", unit) else unit.removeprefix("in ")


def _split_suffix(heading: str) -> tuple[str, str] | None:
    if "/" in heading and (signal(heading) or respell(heading) in _UNDERSCORED.values()):
        return heading, heading
    for gap in _GAP.finditer(heading):
        name, unit = heading[: gap.start()], heading[gap.end() :]
        if not name or re.search(r" \d[\d.,]+$", name):  # "Cell 50 kN" gives a capacity.
            continue
        # "F in N" and "F/N" state a unit, and so does Force_N, whereas F_N is a normal force.
        if gap[0].strip(" _.-"):
            stated = _drives_load(unit) or (gap[0] != "/" and is_column_unit(unit))
        elif unit == "N":
            stated = gap[0] == "_" and _FORCE.search(name) is not None
        else:
            stated = unit == "%" or (len(unit) > 1 and _drives_load(unit))
            if not stated and " " not in unit:
                unit = _UNDERSCORED.get(unit.replace("_per_", "_"), "")
                stated = bool(unit)
        if stated:
            return name, unit
    return None


def _drives_load(text: str) -> bool:
    """Whether the text is the unit of a load, a weight, a strain or a sensor's signal."""
    if text.lower() in _WORDS or not is_column_unit(text):
        return False
    if signal(text) or not is_readable(text):
        return True
    powers = {unit.powers for unit in with_weights(text)}
    others = {parse(base)[0].powers for base in ("", "mm/s^2", "mm")}
    return any(each in others or (each[0], each[2]) == (1, 0) for each in powers)


def _fold(text: str) -> str:
    return re.sub(r"[\s_()\[\]]|(?<=\w)-(?=\w)", "", normalize("NFKC", text).casefold())
