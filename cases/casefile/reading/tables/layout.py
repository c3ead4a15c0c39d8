"""Finds where the header ends and the samples begin among the opening rows of a table."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise, zip_longest
from statistics import mode
from typing import Any

from cases.casefile.reading.tables.cells import Kind, Row, kind_of
from cases.casefile.reading.tables.header import Header, read_header
from cases.casefile.reading.tables.header_row import HeaderRow, lead_column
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
        lead = lead_column(self.kinds)
        if any(
            isinstance(cell, str) and _SUMMARY.match(cell.strip()) for cell in cells[: lead + 1]
        ):
            return True
        found = kind_of(cells[lead]) if lead < len(cells) else "blank"
        return self.kinds[lead] in _VALUES and found in ("text", "blank")


def find_layout(rows: Sequence[Row]) -> Layout | None:
    """The layout that the first non-empty rows show; None if they hold no samples.

    The samples show what each column holds. The first row that surely is such a sample bounds the
    header from below; faulty samples just above it are then taken out of the header again.
    """
    body = _kinds_of_samples(rows)
    opening = [HeaderRow.of(row, body) for row in rows]
    sure = _first_sure_sample(opening)
    if sure is None:
        return None
    start = _first_sample(opening[:sure])
    header = read_header(opening[:start])
    return Layout(
        columns=header.columns(_column_count(header.names, len(body)), opening[sure]),
        kinds=body,
        first_line=opening[start].line,
        ragged=any(row and len(row.cells) != len(body) for row in (header.names, header.units)),
        first_in_doubt=_has_odd_label(opening[start:sure], header)
        or _is_out_of_time(opening[start:], header.names),
    )


def _kinds_of_samples(rows: Sequence[Row]) -> tuple[Kind, ...]:
    """What each column mostly holds; empty if no row has a number.

    The samples are the unbroken run of rows with the most numbers, the last of equal ones. Its
    second half is read, since the first may hold numbers of the header.
    """
    kinds = [[kind_of(cell) for cell in cells] for _, cells in rows]
    runs = [list(run) for numeric, run in groupby(kinds, lambda row: "number" in row) if numeric]
    samples = max(reversed(runs), key=_count_numbers, default=[])
    columns = zip_longest(*samples[len(samples) // 2 :], fillvalue="blank")
    usual: list[Any] = [mode(column) for column in columns]
    while len(usual) > 1 and usual[-1] == "blank":
        usual.pop()
    return tuple(usual)


def _count_numbers(rows: list[list[Kind]]) -> int:
    return sum(row.count("number") for row in rows)


def _column_count(names: HeaderRow | None, sample_width: int) -> int:
    """The names decide, but blank cells among them still count above a column of samples."""
    if names is None:
        return sample_width
    return max(names.width, sample_width) if len(names.cells) >= sample_width else names.width


def _first_sure_sample(rows: list[HeaderRow]) -> int | None:
    """The index of the first row that cannot belong to the header."""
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
    """Whether the row holds what the samples hold, in at least half of their columns."""
    body, kinds = row.body, row.kinds
    pairs = [(kind, usual) for kind, usual in zip(kinds, body, strict=False) if usual != "blank"]
    if ("number", "number") not in pairs or ("text", "number") in pairs:
        return False
    filled = sum(kind in _VALUES and usual in _VALUES for kind, usual in pairs)
    if 2 * filled < sum(usual in _VALUES for usual in body):
        return False
    first, usual = pairs[0]
    if usual == "text":
        return all(kind in _VALUES for kind, usual in pairs if usual in _VALUES)
    if row.is_setting and "text" in kinds[: lead_column(body)]:
        return False
    # Neither "Rate;100" nor a year on its own line is a sample.
    alone = sum(kind != "blank" for kind in kinds) == 1 and sum(u != "blank" for u in body) > 1
    return first in (usual, "gap") and not alone


def _first_sample(rows: list[HeaderRow]) -> int:
    """Faulty samples before the first sure one count as samples, so that none is lost."""
    header = read_header(rows)
    lines = [row.line for row in (header.names, header.units) if row]
    last = max([*lines, *(row.line for row in rows if row.is_text)], default=0)
    for index, row in enumerate(rows):
        if row.line <= last or set(row.kinds) == {"blank"}:
            continue
        lead = lead_column(row.body)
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
    if row.body[lead_column(row.body)] == "text":
        return False
    return row.is_setting or (header.units is not None and not _FIRST_SAMPLE.fullmatch(row.label))


def _has_odd_label(unsure: list[HeaderRow], header: Header) -> bool:
    """Whether the samples open with numbers that have a word, or nothing, for their time."""
    if header.names is None or not 0 < len(unsure) <= _MOST_NUMERIC_HEADER_ROWS:
        return False
    row = unsure[0]
    if row.body[lead_column(row.body)] == "text" or "number" not in row.kinds:
        return False
    if row.mentions_setting:
        return True
    if not row.label:
        return header.units is not None
    return kind_of(row.label) == "text" and not _FIRST_SAMPLE.fullmatch(row.label)


def _is_out_of_time(samples: list[HeaderRow], names: HeaderRow | None) -> bool:
    """Whether the clock starts anew after the first row, as it does below a row of rates."""
    if names is None or not re.match("time|zeit", names[lead_column(names.body)], re.IGNORECASE):
        return False
    try:
        first, *others = (float(canonical(row.label)) for row in samples[:4])
    except ValueError:
        return False
    return len(others) > 1 and others == sorted(others) and first > others[0]
