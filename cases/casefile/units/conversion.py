"""From a number with a unit to a plain float. Nothing is evaluated."""

from __future__ import annotations

import math
import re
from fractions import Fraction
from functools import cache, lru_cache
from itertools import product
from numbers import Real

from cases.casefile.units.names import COMMON, GRAVITY, ONE, TURN, Unit, readings
from cases.casefile.units.numbers import NUMBER, canonical, plain

_SIGNS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻·⋅∙•×\u03bcº˚", "0123456789-*****µ°°")
_TERM = re.compile(r" *([*.\-/]?) *(mH2O|[^\W\d]+|[°%])(?: ?(?:\^|\*\*) ?)?(-?[1-9])?")
_MOST_TERMS = 6
_LONGEST = 100
# Size of a degree, and the reading at 0 °C.
_TEMPERATURES = {
    **dict.fromkeys(("°c", "℃", "c", "degc", "celsius"), (Fraction(1), Fraction(0))),
    **dict.fromkeys(("°f", "℉", "f", "degf", "fahrenheit"), (Fraction(5, 9), Fraction(32))),
    **dict.fromkeys(("k", "kelvin"), (Fraction(1), Fraction("273.15"))),
}
_KINDS = {
    "a plain number": "", "a length": "mm", "an area": "mm^2", "a volume": "mm^3",
    "a second moment of area": "mm^4", "a force": "kN", "a moment": "kN*m",
    "a stress or pressure": "MPa", "a force per length": "kN/m",
    "a stiffness per area": "MPa/mm", "a reciprocal length": "1/mm", "a mass": "kg",
    "a density": "kg/m^3", "a time": "s", "a frequency": "Hz", "a speed": "m/s",
    "an acceleration": "m/s^2", "a power": "kW", "a flow": "m^3/s", "an angle": "deg",
    "a rotational speed": "rpm", "a temperature": "°C",
}  # fmt: skip


def split(text: str) -> tuple[str, str]:
    """The number and the unit of a quantity such as "1,2 kN"; the unit may be empty."""
    text = plain(text)
    match = NUMBER.match(text) if len(text) <= _LONGEST else None
    if match is None:
        raise ValueError(f'"{text[:_LONGEST]}" is not a number, with or without a unit')
    number, unit = match.group(), text[match.end() :].strip()
    if unit.startswith("/") and number.endswith(" 1"):
        number, unit = number[:-2], "1" + unit
    return canonical(number), unit


def to_float(value: object, unit: str) -> float:
    """`value` in `unit`: a bare number as it is, a string converted from its own unit."""
    if isinstance(value, str):
        number, written = split(value)
        exact = Fraction(number)
        if written and unit == "°C" and (scale := _temperature(written)):
            exact = (exact - scale[1]) * scale[0]
        elif written:
            exact *= ratio(written, unit, shown=f'"{plain(value)}"')
        value = exact
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ValueError(f"{needed(unit)}; found {describe(value)}")
    try:
        result = float(value)
    except OverflowError:
        result = math.inf
    if not math.isfinite(result):
        raise ValueError(f"must be a finite number; found {result}")
    return result


def ratio(written: str, unit: str, *, shown: str = "") -> Fraction:
    """How many of `unit` make one of `written`. `shown` is what an error quotes."""
    shown = shown or f'"{written}"'
    target = parse(unit)[0]
    try:
        candidates = parse(written)
    except ValueError as error:
        raise ValueError(f"{shown}: {error}; {needed(unit)}") from None
    given = candidates[0]
    if written == "g":
        candidates += (GRAVITY,)
    if target.powers == COMMON["rpm"].powers and given in (COMMON["min"] ** -1, COMMON["Hz"]):
        if given == COMMON["Hz"] and written.lower() != "hz":
            raise ValueError(f"{shown} is ambiguous: write rev/s, rad/s or rpm")
        candidates += (given * TURN,)
    for candidate in candidates:
        if candidate.powers == target.powers:
            return candidate.size / target.size
    weight = (given * GRAVITY).powers == target.powers
    hint = "; for a weight write kgf, tf or lbf" if weight else ""
    raise ValueError(f"{shown} is {kind_name(given)}, but {needed(unit)}{hint}")


def kind_name(unit: Unit) -> str:
    return _kinds().get(unit.powers, ("of another dimension", ""))[0]


def needed(unit: str) -> str:
    kind, example = _kinds().get(parse(unit)[0].powers, (f"a quantity in {unit}", unit))
    return f'{kind} is needed, such as "5 {example}"' if example else f"{kind} is needed"


def describe(value: object) -> str:
    """A value in the words of a TOML file."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return f'"{value[:60]}"'
    if isinstance(value, list | tuple):
        return f"a list of {len(value)}"
    return "a table" if isinstance(value, dict) else str(value)[:60]


@lru_cache(maxsize=1024)
def parse(written: str) -> tuple[Unit, ...]:
    """The readings of a product of symbols with powers, the likeliest first."""
    text = plain(written).translate(_SIGNS)
    if _temperature(text) and text.lower() not in ("c", "f"):
        return (COMMON["K"],)
    text = re.sub(r"^1 ?(?=/)", "", text)
    text = re.sub(r"/ ?\(([^()/]+)\)$", lambda m: "/" + re.sub(r"[* ]+", "/", m[1]), text)
    terms: list[list[Unit]] = []
    position = 0
    while position < len(text):
        term = _TERM.match(text, position)
        if term is None or len(terms) == _MOST_TERMS or (position == 0 and term[1] not in "/"):
            raise ValueError("write one number and one unit, without arithmetic")
        power = int(term[3] or 1) * (-1 if term[1] == "/" else 1)
        terms.append([unit**power for unit in readings(term[2])])
        position = term.end()
    return tuple(math.prod(factors, start=ONE) for factors in product(*terms))  # type: ignore


def _temperature(written: str) -> tuple[Fraction, Fraction] | None:
    return _TEMPERATURES.get(written.translate(_SIGNS).replace(" ", "").lower())


@cache
def _kinds() -> dict[tuple[int, ...], tuple[str, str]]:
    return {parse(example)[0].powers: (kind, example) for kind, example in _KINDS.items()}
