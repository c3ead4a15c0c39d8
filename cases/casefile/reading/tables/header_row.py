"""What one row above the samples looks like: names, units or settings."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import cached_property

from cases.casefile.reading.tables.cells import Kind, Row, kind_of
from cases.casefile.reading.tables.headings import (
    bare,
    is_column_unit,
    name_and_unit,
)

UNITS_LABEL = re.compile(
    r"(?:(?:y|vert|eng\w*|phys\w*|channel)[ _.-]*)?"
    r"(?:unit[sé]?|unités|unidad(?:es)?|(?:maß)?einheit(?:en)?|eu|uom)(?:[ _]label)?\W*",
    re.IGNORECASE,
)
_SETTING_LABEL = re.compile(
    r"rate|freq|interval|range|gain|offset|ratio|scal|skal|fa[ck]tor|[ck]alib|sensi|sensor|serial"
    r"|serien|bereich|sampl|abtast|filter|resol|channel|kanal|length|points|trigger|excit|delta"
    r"|comment|kommentar|descr|\b(?:ch|id|sn|no|nr|dt|dx|x0|t0|fs|mode|type|min|max|mean)\b"
    r"|m(?:in|ax)imum|:$",
    re.IGNORECASE,
)
_TOA5_UNITS = ("TS", "RN")
PROCESSING = ("Smp", "Avg", "Min", "Max", "Std", "Tot")
"""What a Campbell logger writes below the units."""
_WIDE_BRACKETS = str.maketrans("（）［］", "()[]")


def lead_column(body: tuple[Kind, ...]) -> int:
    """The first column that the samples fill; most often their time."""
    return next(index for index, kind in enumerate(body) if kind != "blank")


@dataclass(frozen=True)
class HeaderRow:
    line: int
    cells: tuple[str, ...]
    body: tuple[Kind, ...]
    """What the columns below mostly hold."""

    @classmethod
    def of(cls, row: Row, body: tuple[Kind, ...]) -> HeaderRow:
        line, raw = row
        texts = [f"{cell:g}" if isinstance(cell, float) else str(cell) for cell in raw]
        texts[0] = texts[0].lstrip("#")
        return cls(line, tuple(" ".join(t.translate(_WIDE_BRACKETS).split()) for t in texts), body)

    def __getitem__(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""

    @cached_property
    def kinds(self) -> list[Kind]:
        return [kind_of(cell) for cell in self.cells]

    @property
    def width(self) -> int:
        return max((index + 1 for index, cell in enumerate(self.cells) if cell), default=0)

    @property
    def label(self) -> str:
        """The first word, if it stands no further right than the first column of samples."""
        return next((cell for cell in self.cells[: lead_column(self.body) + 1] if cell), "")

    @property
    def over_numbers(self) -> list[str]:
        return [self[index] for index, kind in enumerate(self.body) if kind == "number"]

    @property
    def is_setting(self) -> bool:
        """Whether its label announces sampling rates, gains or the like."""
        return _SETTING_LABEL.search(self.label) is not None

    @property
    def mentions_setting(self) -> bool:
        return any(map(_SETTING_LABEL.search, self.over_numbers))

    @property
    def is_text(self) -> bool:
        """Whether it has words for the columns and no values, unlike a title or a sample."""
        if "number" in self.kinds or "time" in self.kinds or "text" not in self.kinds:
            return False
        numbers = [index for index, kind in enumerate(self.body) if kind == "number"]
        texts = [index for index, kind in enumerate(self.kinds) if kind == "text"]
        return len(texts) > 1 or (texts[0] in numbers and (texts[0] > 0 or len(numbers) == 1))

    @cached_property
    def unit_share(self) -> float:
        """How much it looks like a row of units: 0 not at all, and 2 if labelled as one."""
        if UNITS_LABEL.fullmatch(self.label) and self.cells[self.width - 1] != self.label:
            return 2
        cells = [cell for cell in self.over_numbers if cell]
        if self.width == 1 < len(self.body):
            return 0
        if not cells or any(kind_of(c) in ("number", "time") and c != "1" for c in cells):
            return 0
        units = [cell for cell in cells if is_unit_cell(cell)]
        # A letter or a sign alone may be a name, as in t, N, M.
        if not any(len(cell) > 1 or cell in "s%" for cell in units) and (
            2 * len(units) < len(cells) or self.label == "t" or "text" not in self.kinds
        ):
            return 0
        named = [cell for cell in cells if cell not in units and states_unit(cell)]
        if len(named) > len(units) or any(cell[-1] in "])" for cell in named):
            return 0
        remarks = sum(not is_column_unit(bare(cell)) and cell[0] == "(" for cell in units)
        return (len(units) - remarks / 4) / len(cells)

    def without_label(self) -> HeaderRow:
        return replace(self, cells=self.cells[1:])


def states_unit(heading: str) -> bool:
    """Whether a heading holds both a name and a known unit."""
    name, unit = name_and_unit(heading)
    if not name or not unit or re.search(r"^[\d±+-][\d.,]*$|=", name):
        return False
    # "Load cell 5 kN" describes a sensor.
    return is_column_unit(unit) and not re.search(rf" \d {re.escape(unit)}$", heading)


def is_unit_cell(cell: str) -> bool:
    if cell in PROCESSING or cell.lower() == "strain":
        return False
    if re.fullmatch(r"t ?/ ?s|[NVM] ?/ ?[kM]?N(?:mm?)?", cell):  # A symbol over its unit.
        return False
    cell = without_prefix(cell)
    return cell in _TOA5_UNITS or bare(cell) != cell or is_column_unit(cell)


def without_prefix(cell: str) -> str:
    return re.sub(r"^(?:unit|einheit) ?[:=] ?", "", cell, flags=re.IGNORECASE)
