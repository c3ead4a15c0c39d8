"""Rows of a CSV or TXT file, with whichever separator it has."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from cases.casefile.reading.tables.cells import Row, is_number, kind_of
from cases.casefile.reading.tables.layout import OPENING_ROWS
from cases.errors import InputError

_SPACES, _NONE = " ", "\x1f"
_WORD = re.compile(
    r'"[^"]*"(?= |$)|\d+[-./]\d+[-./]\d+ \d+:[^ \t]+|[^ \t]+(?: +in +[^ \t]+| +[\[(][^\])]*[\])])?'
)
_OPENS_WITH_NUMBER = re.compile(r"""[\s"',;|.+\-−]*\d""")
_BRACKETS = re.compile(r"[\[(][^\])]*[\])]|[^ \t]+")


@dataclass(frozen=True)
class Delimited:
    origin: str
    content: bytes
    """UTF-8, which takes a quarter of the memory of a text stream."""
    separator: str
    doubt: str = ""
    """Why columns cannot be taken by number."""

    @property
    def by_spaces(self) -> bool:
        return self.separator == _SPACES

    def __iter__(self) -> Iterator[Row]:
        lines = io.TextIOWrapper(io.BytesIO(self.content), encoding="utf-8", newline="\n")
        if self.by_spaces:
            yield from enumerate(map(_words, lines), 1)
            return
        reader = csv.reader(lines, delimiter=self.separator, skipinitialspace=True)
        line = 1
        try:
            for cells in reader:
                if reader.line_num > line and _swallows_rows(cells, self.separator):
                    raise csv.Error
                yield line, cells
                line = reader.line_num + 1
        except csv.Error:
            raise InputError(
                f"{self.origin}, line {line}: a quote is not closed, or the line is far too long"
            ) from None


def open_delimited(text: str, origin: str, decimal: str | None) -> Delimited:
    if stated := re.match(r'"?sep=(.)"?(?=\n)', text, re.IGNORECASE):
        return Delimited(origin, text[stated.end() :].encode(), stated[1])
    content = text.encode()
    opening = (line.decode().strip("\n ") for line in io.BytesIO(content))
    lines = [line[:20_000] for line in islice(filter(str.strip, opening), OPENING_ROWS)]
    body = _body(lines)
    separator = _separator(body)
    single = [is_number(line.strip()) for line in body if not re.search("[;\t]", line)]
    if separator in (",", _SPACES) and len(single) == len(body) and _most(single):
        # 1,5 and 1 200 may be one number or two.
        start = next(i for i, line in enumerate(lines) if is_number(line.strip()))
        split = start and len(_cells(lines[start - 1], separator)) > 1
        if separator == "," and decimal == ",":
            separator = _NONE
        elif not split and not decimal:
            doubt = (
                f'"{body[-1]}" may be one number or two; give the file headings and name the '
                'column, or state the decimal mark with decimal = "," or decimal = "."'
            )
            return Delimited(origin, content, _NONE, doubt)
        elif not split and not all(len(_cells(line, separator)) == 2 for line in body):
            separator = _NONE
    return Delimited(origin, content, separator)


def _body(lines: list[str]) -> list[str]:
    """Lines that are most likely samples, even below a header that is longer than they are."""
    if any(map(_OPENS_WITH_NUMBER.match, lines[-2:])):
        lines = list(filter(_OPENS_WITH_NUMBER.match, lines))
    return lines[len(lines) // 2 :]


def _separator(body: list[str]) -> str:
    def kinds(separator: str) -> list[list[str]]:
        return [[kind_of(cell) for cell in _cells(line, separator)] for line in body[-50:]]

    def splits(rows: list[list[str]]) -> bool:
        return _most([len(row) > 1 and "number" in row for row in rows])

    for separator in "\t;|":
        if splits(kinds(separator)):
            return separator
    spaced = kinds(_SPACES)
    if splits(spaced) and _most(["text" not in row for row in spaced]):
        return _SPACES
    return "," if splits(kinds(",")) else _SPACES if splits(spaced) else _NONE


def _cells(line: str, separator: str) -> list[str]:
    if separator == _SPACES:
        return _words(line)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))


def _words(line: str) -> list[str]:
    line = line.strip()
    if not re.search(r"[^0-9eE+\-., \t]", line):
        return line.split()
    line = line.removeprefix("#").strip()
    if line[:1] in ("[", "("):
        return _BRACKETS.findall(line)
    words = _WORD.findall(line)
    wide = re.split(r"\s{2,}|\t", line)
    # Headings with spaces in them are set apart by wider gaps.
    if len(wide) > 1 and all(kind_of(word) != "number" for word in words):
        words = wide
    return [word.strip('"') for word in words]


def _swallows_rows(cells: list[str], separator: str) -> bool:
    """Whether a cell of several lines holds samples, as after a stray quote."""
    lines = [line for cell in cells for line in cell.split("\n")[1:]]
    return any(is_number(piece.strip()) for line in lines for piece in line.split(separator))


def _most(flags: list[bool]) -> bool:
    return any(flags) and 2 * sum(flags) >= len(flags)
