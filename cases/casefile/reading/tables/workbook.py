"""Rows of a worksheet."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import islice
from typing import Any

from cases.casefile import limits
from cases.casefile.reading.keys import fold, suggest
from cases.casefile.reading.tables.cells import Row, is_empty
from cases.casefile.reading.tables.layout import OPENING_ROWS, find_layout
from cases.errors import InputError

_Sheets = dict[str, Callable[[], Iterable[Sequence[Any]]]]
# calamine is ten times as fast as openpyxl, but it blanks error cells, and it allocates
# the whole rectangle up to a stray cell far to the right.
_NEEDS_CARE = re.compile(rb' t="e"| r="[A-Z]{3}\d')


@dataclass(frozen=True)
class WorkbookSheet:
    origin: str
    cells: Callable[[], Iterable[Sequence[Any]]]

    def __iter__(self) -> Iterator[Row]:
        try:
            yield from enumerate(self.cells(), 1)
        except Exception as error:  # Each library has many kinds for a damaged file.
            raise _damaged(self.origin) from error


def open_sheet(content: bytes, origin: str, name: str | None) -> WorkbookSheet:
    try:
        readers = _careful(content) if _needs_care(content, origin) else _fast(content)
    except InputError:
        raise
    except Exception as error:
        raise _damaged(origin) from error
    sheets = {
        title: WorkbookSheet(f'{origin}, sheet "{title}"', rows) for title, rows in readers.items()
    }
    if name is not None:
        titles = [name] if name in sheets else [t for t in sheets if fold(t) == fold(name)]
        if not titles:
            raise InputError(f'{origin}: there is no sheet "{name}"; {suggest(name, sheets)}')
    else:
        titles = [title for title in sheets if len(sheets) == 1 or _has_samples(sheets[title])]
        if not titles:
            raise InputError(f"{origin}: no sheet holds a column of numbers")
    if len(titles) > 1:
        raise InputError(
            f"{origin}: several sheets hold numbers ({', '.join(titles)}); "
            f'choose one, such as sheet = "{titles[0]}"'
        )
    return sheets[titles[0]]


def _has_samples(sheet: WorkbookSheet) -> bool:
    rows = (row for row in sheet if not is_empty(row[1]))
    return find_layout(list(islice(rows, OPENING_ROWS))) is not None


def _needs_care(content: bytes, origin: str) -> bool:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > limits.LOAD_TABLE_BYTES:
            raise InputError(
                f"{origin}: unpacked, it is above the limit of "
                f"{limits.LOAD_TABLE_BYTES // limits.MEGABYTE} MB; save the sheet as CSV"
            )
        parts = (name for name in archive.namelist() if "worksheets/" in name)
        return any(_NEEDS_CARE.search(archive.read(name)) for name in parts)


def _fast(content: bytes) -> _Sheets:
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))

    def reader(title: str) -> Callable[[], Iterable[Sequence[Any]]]:
        return cache(lambda: book.get_sheet_by_name(title).to_python(skip_empty_area=False))

    return {title: reader(title) for title in book.sheet_names}


def _careful(content: bytes) -> _Sheets:
    from openpyxl import load_workbook

    with warnings.catch_warnings(action="ignore"):
        book = load_workbook(io.BytesIO(content), read_only=True, data_only=True)

    def rows(sheet: Any) -> Iterator[list[Any]]:
        sheet.reset_dimensions()
        for cells in sheet.iter_rows(values_only=True):
            yield ["" if cell is None else cell for cell in cells]

    return {sheet.title: partial(rows, sheet) for sheet in book.worksheets}


def _damaged(origin: str) -> InputError:
    return InputError(
        f"{origin}: the workbook is damaged, protected or in an old format; "
        "save it again as XLSX or CSV"
    )
