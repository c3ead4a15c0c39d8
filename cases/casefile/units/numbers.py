"""Numbers as people write them: decimal commas, grouped digits and typographic signs."""

from __future__ import annotations

import math
import re

_PLAIN = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013", "-")
    | dict.fromkeys("\u00a0\u2002\u2003\u2007\u2008\u2009\u200a\u202f\t", " ")
    | dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff", "")
    | {"\u2019": "'", "\u3000": " "}
    | {chr(ord(char) + 0xFEE0): char for char in "0123456789+-.,"}  # Full-width forms.
)
NUMBER = re.compile(r"[+-]? ?(?:\d|[.,]\d)(?:[\d.,]|[ '_](?=\d))*(?:[eE][+-]?\d{1,4})?", re.ASCII)
_GROUPED = re.compile(r"[1-9]\d{0,2}([ '_.,])\d{3}(?:\1\d{3})*")
_IN_DOUBT = re.compile(r"[+-]? ?[1-9]\d{0,2}[.,]\d{3}")
_LONGEST = 100


def plain(text: str) -> str:
    """`text` with ordinary signs and spaces, trimmed."""
    return text.translate(_PLAIN).strip()


def in_doubt(text: str) -> bool:
    """Whether the one mark in a number such as 1,200 may as well group thousands."""
    return _IN_DOUBT.fullmatch(text) is not None


def decimal_mark(text: str) -> str | None:
    """The decimal mark that a plain number proves its writer to use, if it does."""
    marks = [char for char in text if char in ".,"]
    if not marks or in_doubt(text):
        return None
    if marks.count(marks[-1]) > 1:
        return "." if marks[-1] == "," else ","
    return marks[-1]


def canonical(text: str, decimal: str | None = None) -> str:
    """The number in Python's notation. Without `decimal`, a lone point is a decimal point."""
    text = plain(text)
    if len(text) > _LONGEST or not NUMBER.fullmatch(text):
        raise ValueError(f'"{text[:_LONGEST]}" is not a number')
    if decimal is None and in_doubt(text) and "," in text:
        raise ValueError(
            f'"{text}" is ambiguous: its comma may be a decimal comma or group thousands; '
            f"write {float(text.replace(',', '.').replace(' ', '')):g} or {text.replace(',', '')}"
        )
    mantissa, marker, exponent = text.lower().lstrip("+- ").partition("e")
    whole, _, fraction = mantissa.partition(decimal or decimal_mark(text) or ".")
    if _GROUPED.fullmatch(whole):
        whole = re.sub(r"\D", "", whole)
    if re.fullmatch(r"(?:\d{3} )+\d{1,3}", fraction):
        fraction = fraction.replace(" ", "")
    if not (whole + fraction).isdigit():
        raise ValueError(f'"{text}" is not a number: its digits are not grouped in threes')
    sign = "-" if text.startswith("-") else ""
    number = f"{sign}{whole or 0}.{fraction or 0}{marker}{exponent}"
    if not math.isfinite(float(number)):
        raise ValueError(f'"{text}" is too large; give a finite number')
    return number
