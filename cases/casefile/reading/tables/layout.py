"""Finds where the header ends and the samples begin among the opening rows of a table."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from cases.casefile.reading.tables.cells import Kind, Row, kind_of
from cases.casefile.reading.tables.header import Header, read_header
from cases.casefile.reading.tables.header_row import HeaderRow
from cases.casefile.reading.tables.headings import Column
from cases.casefile.units.numbers import canonical

OPENING_ROWS = 500
_VALUES = ("number", "gap", "time")
_SUMMARY = re.compile(
    r"(?:total|sum|summe|gesamt|mean|average|mittel|mittelwert|max|min)\W*$", re.I
)
_FIRST_SAMPLE = re.compile(r"start|begin|initial|anfang|zero|(?:\D* )?[\d.,]+\D*", re.I)
_MOST_NUMERIC_HEADER_ROWS = 2


@dataclass(frozen=True)
class Layout:
    columns: tuple[Column, ...]
    kinds: tuple[Kind, ...]
    """What each column mostly holds."""
    first_line: int
    """Of the samples."""
    ragged: bool
    """The headings or units have more or fewer cells than the samples."""
    first_in_doubt: bool
    """The first row may as well belong to the header."""

    def is_summary(self, cells: Sequence[object]) -> bool:
        """Whether a closing row is a total or the like, and no sample."""
        lead = _lead(self.kinds)
        if any(
            isinstance(cell, str) and _SUMMARY.match(cell.strip()) for cell in cells[: lead + 1]
        ):
            return True
        found = kind_of(cells[lead]) if lead < len(cells) else "blank"
        return self.kinds[lead] in _VALUES and found in ("text", "blank")


def find_layout(rows: Sequence[Row]) -> Layout | None:
    """The layout that the first non-empty rows show; None if they hold no samples."""
    kinds = [[kind_of(cell) for cell in cells] for _, cells in rows]
    runs = [list(run) for filled, run in groupby(kinds, lambda row: "number" in row) if filled]
    if not runs:
        return None
    longest = max(reversed(runs), key=lambda run: sum(row.count("number") for row in run))
    body = _usual_kinds(longest[len(longest) // 2 :])
    opening = [HeaderRow.of(row, body) for row in rows]
    sure = _first_sure_sample(opening)
    if sure is None:
        return None
    header = read_header(opening[:sure])
    start = _first_sample(opening[:sure], header)
    header = read_header(opening[:start])
    names, units = header.names, header.units
    ragged = any(row and len(row.cells) != len(body) for row in (names, units))
    width = names.width if names else len(body)
    if names and len(names.cells) >= len(body):
        width = max(width, len(body))
    in_doubt = names is not None and (
        _is_in_doubt(opening[start:sure], header) or _is_out_of_time(opening[start:], names)
    )
    return Layout(header.columns(width, opening[sure]), body, rows[start][0], ragged, in_doubt)


def _usual_kinds(rows: list[list[Kind]]) -> tuple[Kind, ...]:
    usual: list[Kind] = []
    for index in range(max(map(len, rows))):
        found = Counter(row[index] if index < len(row) else "blank" for row in rows)
        usual.append(found.most_common(1)[0][0])
    while len(usual) > 1 and usual[-1] == "blank":
        usual.pop()
    return tuple(usual)


def _lead(body: tuple[Kind, ...]) -> int:
    return next(index for index, kind in enumerate(body) if kind != "blank")


def _first_sure_sample(rows: list[HeaderRow]) -> int | None:
    found = [index for index, row in enumerate(rows) if _is_sample(row)]
    if not found:
        return None
    # A row of channel numbers or rates looks like a sample, but units or names are yet to come.
    before = read_header(rows[: found[0]])
    for above, below in pairwise(found[: _MOST_NUMERIC_HEADER_ROWS + 1]):
        if below > above + 1 and (after := read_header(rows[:below])).has_units:
            unnamed = before.names is before.units and after.names is not after.units
            if not before.has_units or unnamed:
                return below
    return found[0]


def _is_sample(row: HeaderRow) -> bool:
    body, kinds = row.body, row.kinds
    pairs = [(kind, usual) for kind, usual in zip(kinds, body, strict=False) if usual != "blank"]
    if ("number", "number") not in pairs or ("text", "number") in pairs:
        return False
    if 2 * sum(k in _VALUES and u in _VALUES for k, u in pairs) < sum(u in _VALUES for u in body):
        return False
    first, usual = pairs[0]
    if usual == "text":
        return all(kind in _VALUES for kind, usual in pairs if usual in _VALUES)
    if row.is_setting and _lead(body) > 0 and "text" in kinds[: _lead(body)]:
        return False
    # Neither "Rate;100" nor a year on its own line is a sample.
    alone = sum(kind != "blank" for kind in kinds) == 1 and sum(u != "blank" for u in body) > 1
    return first in (usual, "gap") and not alone


def _first_sample(rows: list[HeaderRow], header: Header) -> int:
    """Faulty samples before the first sure one count as samples, so that none is lost."""
    lines = [row.line for row in (header.names, header.units) if row]
    last = max([*lines, *(row.line for row in rows if row.is_text)], default=0)
    for index, row in enumerate(rows):
        if row.line <= last or set(row.kinds) == {"blank"}:
            continue
        lead = _lead(row.body)
        first = row.kinds[lead] if lead < len(row.kinds) else "blank"
        if not lines:
            if first in ("number", "gap"):
                return index
        elif not _is_further_row(row, first, header):
            return index
    return len(rows)


def _is_further_row(row: HeaderRow, first: Kind, header: Header) -> bool:
    """Whether a row below the names holds settings or a remark."""
    if ("time", "number") in zip(row.kinds, row.body, strict=False):
        return True
    if kind_of(row.label) != "text":
        return False
    if "number" not in row.kinds:
        return True
    if row.body[_lead(row.body)] == "text":
        return False
    return row.is_setting or (header.units is not None and not _FIRST_SAMPLE.fullmatch(row.label))


def _is_in_doubt(unsure: list[HeaderRow], header: Header) -> bool:
    """Whether the samples open with numbers that have a word, or nothing, for their time."""
    if not 0 < len(unsure) <= _MOST_NUMERIC_HEADER_ROWS:
        return False
    row = unsure[0]
    if row.body[_lead(row.body)] == "text" or "number" not in row.kinds:
        return False
    if row.mentions_setting:
        return True
    if not row.label:
        return header.units is not None
    return kind_of(row.label) == "text" and not _FIRST_SAMPLE.fullmatch(row.label)


def _is_out_of_time(samples: list[HeaderRow], names: HeaderRow) -> bool:
    """Whether the clock starts anew after the first row, as it does below a row of rates."""
    if not re.match("time|zeit", names[_lead(names.body)], re.IGNORECASE):
        return False
    try:
        first, *others = (float(canonical(row.label)) for row in samples[:4])
    except ValueError:
        return False
    return len(others) > 1 and others == sorted(others) and first > others[0]
