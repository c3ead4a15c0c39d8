"""What a cell holds, and a column of cells as numbers."""

from __future__ import annotations

import datetime
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from cases.casefile.units.numbers import canonical, decimal_mark, in_doubt, plain

Row = tuple[int, Sequence[Any]]
"""Line number and cells. A workbook's cells may be numbers and dates; all others are text."""
Kind = Literal["blank", "number", "gap", "time", "text"]
"""A gap stands for a missing number."""

_TIME = re.compile(
    r"'?\d{1,4}([-./])\d{1,2}\1\d{2,4}(?!\d)|\d{1,2}/\d{1,2}/\d|\d+:\d\d"
    r"|\d{1,2}[-. ]+[^\W\d]{3,9}[-. ]+\d"
)
_GAP = re.compile(
    r"[+-]?(?:nan|inf|infinity|over(?:flow|load|range)?|ovf)|n[/.]?a\.?|null|none|err(?:or)?"
    r"|burnout|\++|#[\w/]+[!?]|#n/?[av]",
    re.IGNORECASE,
)
_PADDED_SIGN = re.compile(r"^([+-]) +")
_OTHER = {".": ",", ",": "."}
_NOT_SIMPLE = {mark: re.compile(rf"[^0-9eE+\- {mark}]") for mark in _OTHER}


class CellError(ValueError):
    def __init__(self, index: int, problem: str) -> None:
        super().__init__(problem)
        self.index = index


def kind_of(cell: Any) -> Kind:
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        return "time"
    if not isinstance(cell, str):
        return "text" if isinstance(cell, bool) else "number"
    text = _unpadded(cell)
    if not text.strip("-"):
        return "blank"
    if is_number(text):
        return "number"
    return "time" if _TIME.match(text) else "gap" if _GAP.fullmatch(text) else "text"


def _unpadded(text: str) -> str:
    """Some loggers write the sign at the left of a field of fixed width."""
    return _PADDED_SIGN.sub(r"\1", plain(text))


def is_number(text: str) -> bool:
    text = _unpadded(text)
    try:
        canonical(text, "," if in_doubt(text) else None)
    except ValueError:
        return False
    return not text.endswith(",")


def is_empty(cells: Sequence[Any]) -> bool:
    return all(isinstance(cell, str) and not cell.strip() for cell in cells)


def proven_marks(cells: Iterable[Any]) -> Iterable[str]:
    for cell in cells:
        if (
            isinstance(cell, str)
            and (mark := decimal_mark(text := _unpadded(cell)))
            and is_number(text)
        ):
            yield mark


@dataclass
class NumberReader:
    """Converts one column, piece by piece, and remembers its decimal mark."""

    stated: str | None
    """The decimal mark that the user gave."""
    usual: str | None
    """The one that the rest of the file shows."""
    proven: str | None = None
    groups_thousands: bool = False

    def read(self, cells: Sequence[Any]) -> NDArray[np.float64]:
        types = set(map(type, cells))
        if types <= {float, int}:
            return np.array(cells, dtype=float)
        texts = cells if types == {str} else [cell for cell in cells if isinstance(cell, str)]
        joined = " ".join(texts)
        if not self.proven and ("." in joined or "," in joined):
            self.proven = next(iter(proven_marks(texts)), None)
        mark = self.stated or self.proven or self.usual
        marked = "." in joined or "," in joined
        if types == {str} and (mark or not marked) and not _NOT_SIMPLE[mark or "."].search(joined):
            with suppress(ValueError):
                simple = [text.replace(",", ".") for text in cells] if mark == "," else cells
                values = np.array(simple, dtype=float)
                if np.isfinite(values).all():
                    return values
        if mark and not self.groups_thousands:
            grouped = re.escape(_OTHER[mark]) + r"\d{3}[.,]\d"
            self.groups_thousands = re.search(grouped, joined) is not None
        values = np.empty(len(cells))
        for index, cell in enumerate(cells):
            try:
                values[index] = self._number(cell, mark)
            except ValueError as error:
                raise CellError(index, str(error)) from None
        return values

    def _number(self, cell: Any, mark: str | None) -> float:
        if type(cell) in (float, int):
            return cell
        text = _unpadded(str(cell))
        if not text:
            raise ValueError("the cell is empty; fill it in, or delete the row")
        if in_doubt(text) and not (self.stated or self.groups_thousands or (mark and mark in text)):
            raise ValueError(
                f'"{text}" is ambiguous: its mark may be a decimal mark or group thousands; '
                'say which is the decimal mark with decimal = "," or decimal = "."'
            )
        try:
            return float(canonical(text, mark))
        except ValueError:
            if is_number(text):
                raise ValueError(
                    f'"{text}" does not fit the decimal mark "{mark}"; use one mark throughout'
                ) from None
            what = "a date or time" if kind_of(cell) == "time" else "not a finite number"
            raise ValueError(
                f'"{text[:40]}" is {what}; a cell takes a number alone, its unit in the heading'
            ) from None
