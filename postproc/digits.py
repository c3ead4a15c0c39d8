"""Numbers as a reader sees them. Rounding never turns a failure into a pass."""

from __future__ import annotations

import math
from collections.abc import Iterable
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

MISSING = "–"
UNLIMITED = "unlimited"
OUTSIDE_METHOD = "outside the method"


def number(value: float | None, digits: int = 4) -> str:
    """`digits` significant digits, or all those before the point up to ten million."""
    if value is None or math.isnan(value):
        return MISSING
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    if value == 0:
        return "0"
    if not 1e-3 <= abs(value) < 1e7:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        return f"{_trimmed(mantissa)}e{int(exponent)}"
    if abs(value) >= 1e4:
        return f"{value:,.0f}".replace(",", "\N{NO-BREAK SPACE}")
    decimals = max(digits - 1 - math.floor(math.log10(abs(value))), 0)
    return _trimmed(f"{value:.{decimals}f}")


def precise(value: float | None) -> str:
    """For a number of unknown meaning, which may be a utilisation: only 1 prints as 1."""
    text = number(value)
    return utilisation(value) if text == "1" and value != 1 else text


def aligned(values: Iterable[float]) -> tuple[str, ...]:
    """Numbers for one row of a table, with the decimals that give the largest four digits."""
    values = tuple(values)
    largest = max(map(abs, values), default=0.0)
    decimals = 3 - math.floor(math.log10(largest)) if 0 < largest < math.inf else 0
    return tuple(f"{value:z.{min(max(decimals, 0), 4)}f}" for value in values)


def quantity(value: float | None, unit: str, digits: int = 4) -> str:
    text = number(value, digits)
    return text if value is None else f"{text} {unit}".rstrip()


def utilisation(value: float | None) -> str:
    """Two decimals; three, rounded away from 1, where two would print 1.00."""
    if value is None or not 0.01 <= value < 1000:
        return number(value, 2)
    text = f"{value:.2f}"
    if text != "1.00" or value == 1:
        return text
    rounding = ROUND_CEILING if value > 1 else ROUND_FLOOR
    return str(Decimal(repr(float(value))).quantize(Decimal("0.001"), rounding))


def life(value: float | None, unit: str = "") -> str:
    """A whole life. Above the largest amplitude allowed there is none, which 0 stands for."""
    return OUTSIDE_METHOD if value == 0 else remaining(value, unit)


def remaining(value: float | None, unit: str = "") -> str:
    """Cycles or years, rounded down to three digits. None and infinity are unlimited."""
    if value is None or value == math.inf:
        return UNLIMITED
    if math.isnan(value):
        return MISSING
    exact = Decimal(repr(float(value)))
    lower = exact.quantize(Decimal(1).scaleb(exact.adjusted() - 2), ROUND_FLOOR)
    return quantity(float(lower), unit, 3)


def percent(share: float | None, *, signed: bool = False) -> str:
    if share is None or not math.isfinite(share):
        return MISSING
    decimals = 2 if abs(share) < 0.001 else 1 if abs(share) < 1 else 0
    return f"{100 * share:{'+' if signed else ''}z.{decimals}f}\N{NO-BREAK SPACE}%"


def components(values: Iterable[float], digits: int = 4) -> tuple[str, ...]:
    """Components of a vector or tensor, with round-off beside the largest shown as 0."""
    values = tuple(values)
    noise = max(map(abs, values), default=0.0) * 10.0 ** -(digits + 1)
    return tuple(number(value if abs(value) > noise else 0, digits) for value in values)


def vector(values: Iterable[float], digits: int = 4) -> str:
    return f"({', '.join(components(values, digits))})"


def _trimmed(text: str) -> str:
    return text.rstrip("0").rstrip(".") if "." in text else text
