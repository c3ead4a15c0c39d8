"""The values of a sweep as the command line gives them: a,b,c or low..high:count."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

from cases.casefile import limits
from cases.casefile.reading.settings import parse_value, split_values
from cases.casefile.reading.tables.headings import is_unit
from cases.casefile.units.conversion import split, to_float
from cases.errors import InputError

_RANGE = re.compile(r"([+\-−]?\.?\d[^:]*?)\.\.\s*([+\-−]?\d[^:]*?)(?::(.*))?")


@dataclass(frozen=True)
class Interval:
    low: float
    high: float
    unit: str

    def written(self, number: float) -> float | str:
        """A number of the span as a case file would hold it."""
        plain = int(number) if number == int(number) else number
        return f"{plain} {self.unit}" if self.unit else plain


def span(low: float | str, high: float | str) -> Interval:
    """In text such as 2..20 mm, a unit at one end holds for both."""
    try:
        units = [split(end)[1] if isinstance(end, str) else "" for end in (low, high)]
        unit = units[0] or units[1]
        if unit and any(end and not isinstance(end, str) for end in (low, high)):
            raise ValueError("give both ends a unit, or neither")
        first, last = (
            to_float(end, unit) if own not in ("", unit) else _number(end)
            for end, own in zip((low, high), units, strict=True)
        )
    except ValueError as error:
        raise InputError(f"{low}..{high}: {error}") from None
    if first == last:
        raise InputError(f"{low}..{high}: both ends are the same; give two different values")
    return Interval(first, last, unit)


def parse_ends(text: str) -> tuple[str, str]:
    ends = _RANGE.fullmatch(text.strip())
    if not ends or ends[3] is not None:
        raise InputError(f'"{text}" is no interval; write low..high, such as "2..20 mm"')
    return ends[1], ends[2]


def parse_values(text: str) -> list[Any]:
    values: list[Any] = []
    for piece in split_values(text):
        if not piece:
            raise InputError(f'"{text}" has an empty value; remove the stray comma')
        ends = _RANGE.fullmatch(piece)
        values += _steps(span(ends[1], ends[2]), ends[3], piece) if ends else [parse_value(piece)]
    with_unit = [value for value in values if isinstance(value, str) and _has_unit(value)]
    bare = [value for value in values if isinstance(value, int | float) and value]
    if with_unit and bare:
        raise InputError(
            f'"{text}" is ambiguous: {bare[0]} has no unit, but {with_unit[0]} has; '
            "give each value its unit, and write decimals with a point"
        )
    return values


def _steps(between: Interval, count: str | None, text: str) -> list[float | str]:
    if count is None or not re.fullmatch(r"\s*\d{1,9}", count) or int(count) < 2:
        raise InputError(f'"{text}" needs a count of at least 2 at its end, such as "2..20 mm:10"')
    if (total := int(count)) > limits.VARIANTS:
        raise InputError(f'"{text}": the limit is {limits.VARIANTS} variants; take fewer')
    step = (between.high - between.low) / (total - 1)
    # Digits beyond a thousandth of the step only make the table hard to read.
    decimals = 3 - int(f"{step:e}".split("e")[1])
    inner = [round(between.low + index * step, decimals) for index in range(1, total - 1)]
    return [between.written(number) for number in (between.low, *inner, between.high)]


def _number(end: float | str) -> float:
    return to_float(split(end)[0] if isinstance(end, str) else end, "")


def _has_unit(text: str) -> bool:
    """Names such as 42CrMo4 also start with a number."""
    try:
        return is_unit(split(text)[1])
    except ValueError:
        return False
