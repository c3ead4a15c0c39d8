"""Which rows above the samples hold the names and the units, in whatever order they stand."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile

from cases.casefile.reading.tables.cells import kind_of
from cases.casefile.reading.tables.header_row import (
    PROCESSING,
    UNITS_LABEL,
    HeaderRow,
    is_unit_cell,
    states_unit,
    without_prefix,
)
from cases.casefile.reading.tables.headings import (
    Column,
    bare,
    is_column_unit,
    mentioned_unit,
    name_and_unit,
    possible_unit,
)
from cases.casefile.units.measured import agree, is_readable

_NAMES_LABEL = re.compile(r"(?:(?:channel|signal|kanal) ?)?(?:names?)?s?\W*", re.IGNORECASE)
_TIME_NAME = re.compile(r"t|x_value|(?:time|zeit|date|datum).*", re.IGNORECASE)
_LOAD_NAME = re.compile(
    r"(?:force|load|moment|torque|stress|strain|pressure|factor|bending|kraft|last|dehnung|druck"
    r"|faktor|ch|sg|dms|[fmp])(?:[ _-]?\d+|[ _]?[xyz]|_\w+)?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Header:
    rows: Sequence[HeaderRow]
    names: HeaderRow | None
    units: HeaderRow | None

    @property
    def has_units(self) -> bool:
        return self.units is not None or any(
            map(states_unit, self.names.cells if self.names else ())
        )

    def columns(self, count: int, sample: HeaderRow) -> tuple[Column, ...]:
        further = self._further_rows()
        others = (row for row in self.rows if row.line not in self._lines)
        mentions = [mentioned_unit(cell) for row in others for cell in row.cells]
        # Force gauges write the unit beside each number.
        mentions += [cell for cell in sample.cells if cell == "N" or cell == mentioned_unit(cell)]
        mentioned = next(filter(None, mentions), "")
        return tuple(self._column(index, further, mentioned) for index in range(count))

    @property
    def _lines(self) -> list[int]:
        return [row.line for row in (self.names, self.units) if row]

    def _column(self, index: int, further: list[HeaderRow], mentioned: str) -> Column:
        heading = self.names[index] if self.names else ""
        name, own = name_and_unit(heading)
        below = self._unit_cell(index)
        if below and own and not is_column_unit(own.split()[0]):
            name, own = heading, None  # The brackets hold a remark.
        cells = [row[index] for row in further if kind_of(row[index]) == "text"]
        aliases = [alias for cell in cells for alias in (cell, name_and_unit(cell)[0])]
        stated = [own, below, *(name_and_unit(cell)[1] for cell in cells if states_unit(cell))]
        if self.units:  # A second row of units, such as the sensor's before scaling.
            seconds = (row for row in further if row.unit_share >= min(self.units.unit_share, 1))
            stated += [bare(row[index]) for row in seconds if is_column_unit(bare(row[index]))]
        unit = _one_unit([each for each in stated if each])
        possible = ""
        if not unit and own is None:
            possible = possible_unit(heading)
            if not self.units:
                possible = possible or mentioned or self._unexplained(index, further)
        return Column(index + 1, heading, name, unit, possible, tuple(aliases))

    def _unit_cell(self, index: int) -> str:
        cell = self.units[index] if self.units else ""
        if UNITS_LABEL.fullmatch(cell):
            return ""
        if self.units is self.names and (not is_unit_cell(cell) or len(cell) == 1):
            return cell if self.units and self.units.label == "s" and len(cell) == 1 else ""
        return bare(without_prefix(cell))

    def _further_rows(self) -> list[HeaderRow]:
        """The other rows that have a cell for each column, unlike a list of the channels."""
        if not self.names:
            return []
        lines = {row.line: row for row in self.rows}
        top = min(self._lines) if self.names is not self.units else self.names.line
        while top - 1 in lines and lines[top - 1].width > min(1, len(self.names.body) - 1):
            top -= 1
        places = {
            text: index
            for index, cell in enumerate(self.names.cells)
            for text in (cell, name_and_unit(cell)[0])
            if text
        }
        return [
            row
            for row in self.rows
            if row.line >= top
            and row.line not in self._lines
            and row.width <= self.names.width
            and len(row.cells) >= len(row.body)
            and all(places.get(cell, index) == index for index, cell in enumerate(row.cells))
        ]

    def _unexplained(self, index: int, further: list[HeaderRow]) -> str:
        """A word in a second row of the header that may be a unit unknown to us."""
        names = self.names
        if not names:
            return ""
        for row in further:
            if not row.is_text or row.is_setting or re.search(r"^\d|[=:]", row[index]):
                continue
            if row.line > names.line and row[index] not in ("", *PROCESSING):
                return row[index]
            title = any(cell.count(" ") > 1 for cell in row.cells) or not all(row.over_numbers)
            if row.line == names.line - 1 and not title and not _has_names(names):
                return names[index]
        return ""


def read_header(rows: Sequence[HeaderRow]) -> Header:
    """Tell the names from the units and from further rows."""
    listed = _channel_list(rows)
    across = [row for row in rows if row.line not in listed]
    united = [row for row in across if row.unit_share]
    candidates = [row for row in across if _may_be_names(row) and row.unit_share < 0.5]
    best = max(united, key=lambda row: (row.unit_share, row.line), default=None)
    candidates = [row for row in candidates if row is not best] or [
        row for row in united if row is not best and row.unit_share < 2
    ]
    names = max(candidates, key=lambda row: _rank(row, best), default=None)
    if names is None:
        if best and best.unit_share == 2 and best.width > len(best.body):
            best = best.without_label()
        return (
            Header(rows, best, best) if best and best.unit_share < 2 else Header(rows, None, best)
        )
    # Far above the names, or with few cells, it is a remark such as "Force, kN".
    united = [row for row in united if row is not names and _belongs(row, names, rows)]
    units = max(united, key=lambda row: (row.unit_share, row.line), default=None)
    # Some loggers put a label before the cell of the first column.
    shifted = _NAMES_LABEL.fullmatch(names[0]) and names[0] and names.width == len(names.body) + 1
    if shifted and (_TIME_NAME.fullmatch(names[1]) or (units and units.width == names.width)):
        names = names.without_label()
        rows = [row.without_label() for row in rows if len(row.cells) > 1]
    if units and units.unit_share == 2 and units.width > names.width:
        units = units.without_label()
    return Header(rows, names, units)


def _channel_list(rows: Sequence[HeaderRow]) -> set[int]:
    """The lines of a table in the header that has a row for each channel and a column of units."""
    for start, row in enumerate(rows):
        for index in range(1, row.width):
            if row[index - 1] and UNITS_LABEL.fullmatch(row[index]):
                below = (is_unit_cell(each[index]) for each in rows[start + 1 :])
                count = sum(takewhile(bool, below))
                if count and start + count + 1 < len(rows):
                    return {each.line for each in rows[start : start + count + 1]}
    return set()


def _may_be_names(row: HeaderRow) -> bool:
    if row.is_text:
        return True
    # Some of the names are numbers.
    if row.width < len(row.body) or row.kinds[0] != "text" or "time" in row.kinds:
        return False
    named = ("text", "number") in zip(row.kinds[1:], row.body[1:], strict=False)
    return named or (len(row.body) > 1 and _TIME_NAME.fullmatch(row[0]) is not None)


def _has_names(row: HeaderRow) -> bool:
    return any(_TIME_NAME.fullmatch(cell) or _LOAD_NAME.fullmatch(cell) for cell in row.cells)


def _rank(row: HeaderRow, units: HeaderRow | None) -> tuple[int, ...]:
    """Higher for the row that is more likely to hold the names."""
    cells = row.over_numbers
    distance = units.line - row.line if units else 0
    return (
        row[0] == "X_Value",  # LabVIEW's names stand far below its units.
        not any("=" in cell or ": " in cell or cell in PROCESSING[:2] for cell in row.cells),
        all(cells[1:] or cells),
        any(map(states_unit, cells)) and row.is_text,
        abs(distance) == 1 and _has_names(row),
        len(set(cells)) > 1 or len(cells) == 1,
        distance == 1 and not row.is_setting,
        _has_names(row),
        row.is_text and not row.is_setting,
        row.line,
    )


def _belongs(units: HeaderRow, names: HeaderRow, rows: Sequence[HeaderRow]) -> bool:
    """Whether a row of units has its cells in the columns of the names."""
    if units.line > names.line:
        return True
    if units.unit_share == 2:
        return 2 * sum(map(bool, units.cells[1:])) > len(units.over_numbers) - 1 or (
            units.label == "Y_Unit_Label"
        )
    between = [row for row in rows if units.line < row.line < names.line]
    return (
        units.unit_share > 0.5
        and len(units.cells) >= len(units.body)
        and all(row.width > 1 for row in between)
    )


def _one_unit(stated: list[str]) -> str:
    """The unit that all statements agree on; else all of them, which no one can read."""
    distinct: list[str] = []
    for unit in stated:
        if not any(_same(unit, other) for other in distinct):
            distinct.append(unit)
    return " or ".join(distinct)


def _same(first: str, second: str) -> bool:
    return first == second or (is_readable(first) and is_readable(second) and agree(first, second))
