"""A load table: its columns, and their numbers on demand."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import dropwhile, islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from cases.casefile import limits
from cases.casefile.reading.tables.archive import unpack
from cases.casefile.reading.tables.cells import (
    CellError,
    NumberReader,
    Row,
    is_empty,
    is_number,
    proven_marks,
)
from cases.casefile.reading.tables.delimited import Delimited, open_delimited
from cases.casefile.reading.tables.headings import Column, find_column
from cases.casefile.reading.tables.labview import joined_segments
from cases.casefile.reading.tables.layout import OPENING_ROWS, Layout, find_layout
from cases.casefile.reading.tables.workbook import WorkbookSheet, open_sheet
from cases.casefile.reading.text import decode, read_bytes
from cases.errors import InputError

_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_CHUNK_ROWS = 5000
_CLOSING_ROWS = 5


@dataclass(frozen=True)
class LoadTable:
    source: Delimited | WorkbookSheet
    layout: Layout
    stated_mark: str | None
    usual_mark: str | None

    @property
    def columns(self) -> tuple[Column, ...]:
        return self.layout.columns

    def column(self, key: str | int) -> Column:
        """By heading, with or without its unit and in any letter case, or by number from 1."""
        by_number = str(key).isdecimal() or not self.columns[0].heading
        try:
            if by_number and isinstance(self.source, Delimited) and self.source.doubt:
                raise ValueError(self.source.doubt)
            return find_column(self.columns, key)
        except ValueError as error:
            raise InputError(f"{self.source.origin}: {error}") from None

    def read(self, columns: Sequence[Column]) -> NDArray[np.float64]:
        """The samples, shape (rows, columns), each column in its own unit."""
        if self.layout.first_in_doubt:
            raise self._error(
                self.layout.first_line,
                "this may be a sample or a part of the header; "
                "write its time in the first cell, or delete the row",
            )
        readers = [NumberReader(self.stated_mark, self.usual_mark) for _ in columns]
        blocks, count = [], 0
        closing: list[Row] = []
        for rows in self._chunks():
            if (count := count + len(rows)) > limits.SAMPLES:
                raise InputError(
                    f"{self.source.origin}: more than {limits.SAMPLES:,} rows; "
                    "split the record into several histories"
                )
            self._check_widths(rows)
            pairs = zip(columns, readers, strict=True)
            blocks.append(np.column_stack([self._numbers(rows, *pair) for pair in pairs]))
            closing = [*closing, *rows[-_CLOSING_ROWS:]][-_CLOSING_ROWS:]
        for line, cells in closing:
            if self.layout.is_summary(cells):
                raise self._error(
                    line, "this looks like a total or a remark, not a sample; delete the row"
                )
        return np.concatenate(blocks)

    def _chunks(self) -> Iterator[list[Row]]:
        rows = dropwhile(lambda row: row[0] < self.layout.first_line, self.source)
        while chunk := list(islice(rows, _CHUNK_ROWS)):
            if filled := [
                r for r in chunk if (r[1] and str(r[1][0]).strip()) or not is_empty(r[1])
            ]:
                yield filled

    def _check_widths(self, rows: list[Row]) -> None:
        """A cell too many or too few shifts the others into the wrong columns."""
        if isinstance(self.source, WorkbookSheet):
            return
        most = len(self.columns)
        kinds = enumerate(self.layout.kinds[:most], 1)
        least = max((number for number, kind in kinds if kind == "number"), default=1)
        for line, cells in rows:
            if len(cells) > most and not is_empty(cells[most:]):
                remedy = "give every column a heading"
                if self.source.separator == ",":
                    remedy += ", and with decimal commas separate the columns by semicolons"
                raise self._error(line, f"{len(cells)} cells, but {most} columns; {remedy}")
            if len(cells) < least:
                problem = f"only {len(cells)} of {least} cells; complete the row, or delete it"
                raise self._error(line, problem)

    def _numbers(
        self, rows: list[Row], column: Column, reader: NumberReader
    ) -> NDArray[np.float64]:
        index = column.number - 1
        try:
            return reader.read([cells[index] if index < len(cells) else "" for _, cells in rows])
        except CellError as error:
            raise self._error(rows[error.index][0], str(error), column) from None

    def _error(self, line: int, problem: str, column: Column | None = None) -> InputError:
        place = f"{'row' if isinstance(self.source, WorkbookSheet) else 'line'} {line}"
        return InputError(
            f"{self.source.origin}, {place}{f', {column}' if column else ''}: {problem}"
        )


def read_table(
    path: str | Path, *, sheet: str | None = None, decimal: str | None = None
) -> LoadTable:
    """Open a text file or a workbook, packed or not. `decimal` settles numbers such as 1,200."""
    path = Path(path)
    content, origin = unpack(read_bytes(path, limits.LOAD_TABLE_BYTES), path.name)
    source: Delimited | WorkbookSheet
    if content.startswith(_WORKBOOK_STARTS):
        source = open_sheet(content, origin, sheet)
    elif sheet is not None:
        raise InputError(f"{origin}: a text file has no sheets; remove `sheet`")
    else:
        source = open_delimited(joined_segments(decode(content, origin), origin), origin, decimal)
    opening = list(islice((row for row in source if not is_empty(row[1])), OPENING_ROWS))
    layout = find_layout(opening)
    if layout is None:
        raise InputError(
            f"{source.origin}: found no rows of numbers; each sample takes one row, "
            "with a number alone in each cell and any unit in the heading"
        )
    if layout.ragged and isinstance(source, Delimited) and source.by_spaces:
        raise InputError(
            f"{source.origin}: the words above line {layout.first_line} do not match the "
            f"{len(layout.kinds)} columns; separate the columns by tabs or semicolons"
        )
    samples = [cell for line, cells in opening if line >= layout.first_line for cell in cells]
    marks = set(proven_marks(samples))
    if not marks and isinstance(source, Delimited) and source.separator == ",":
        marks = {"."}
    usual = marks.pop() if len(marks) == 1 else None
    texts = (cell for cell in samples if isinstance(cell, str) and is_number(cell))
    if usual and not decimal and any("." in text and "," in text for text in texts):
        decimal = usual  # A number such as 1,200.5 proves both marks.
    return LoadTable(source, layout, decimal, usual)
