"""Units of measured columns: loggers' spellings, strains, sensor signals and weights."""

from __future__ import annotations

import re
from fractions import Fraction
from itertools import product

from cases.casefile.units.conversion import kind_name, needed, parse
from cases.casefile.units.names import COMMON, GRAVITY, ONE, Unit

_MICRO = r"(?:[µμu]|micro[- ]?)"
_STRAIN = r"(?:[εϵɛ]|eps(?:ilon)?|str(?:ains?)?)"
_SPELLINGS = {
    rf"{_MICRO}(?:{_STRAIN}|e|st)|ppm": "µm/m",
    rf"(?:m|milli){_STRAIN}|‰": "mm/m",
    r"[εϵɛ]|strain": "m/m",
    r"μm": "µm",
    r"percent|pct": "%",
    r"lbs|pounds?": "lb",
    r"lbsf|lbfs|lb_f": "lbf",
    r"kips|kipf|klb[sf]?": "kip",
    r"ftlb[sf]?|lb[sf]?ft": "lbf*ft",
    r"inlb[sf]?|lb[sf]?in": "lbf*in",
    r"newtons?": "N",
    r"kilonewtons?": "kN",
    r"kgs|kilogramm?s?": "kg",
    r"tonnes?|tonnen": "t",
    r"psig": "psi",
    r"secs?|seconds?|sek|sekunden": "s",
    r"msec": "ms",
    r"volts?": "V",
    r"millivolts?|mvolts?": "mV",
    r"deg ?c|℃": "°C",
    r"deg ?f|℉": "°F",
}
_SPELLED = [
    (re.compile(rf"(?<![^\W\d])(?:{written})(?![^\W\d])", re.IGNORECASE), symbol)
    for written, symbol in _SPELLINGS.items()
]

# Each converts within its own kind alone: mV/V is no strain without a gauge factor, and
# temperature scales differ in their zeros.
_SIGNAL_SIZES = {
    "a voltage": {"v": "1", "mv": "1e-3", "µv": "1e-6", "uv": "1e-6"},
    "a bridge signal": {"v/v": "1", "mv/v": "1e-3", "µv/v": "1e-6", "uv/v": "1e-6"},
    "a current": {"ma": "1"},
    "a raw reading": {"counts": "1", "digits": "1", "lsb": "1"},
    "a temperature in °C": {"°c": "1"},
    "a temperature in °F": {"°f": "1"},
}
_SIGNAL_KINDS = {(*ONE.powers, index): kind for index, kind in enumerate(_SIGNAL_SIZES, 1)}
_SIGNALS = {
    symbol: Unit(Fraction(size), powers)
    for powers, kind in _SIGNAL_KINDS.items()
    for symbol, size in _SIGNAL_SIZES[kind].items()
}
_POUND = re.compile(r"\blb\b", re.IGNORECASE)


def respell(text: str) -> str:
    """`text` with the usual symbols, such as "lb" for "lbs" and "µm/m" for "microstrain"."""
    for written, symbol in _SPELLED:
        text = written.sub(symbol, text)
    return text


def signal(text: str) -> Unit | None:
    """The unit of a sensor's output, such as mV/V; None for any other."""
    return _SIGNALS.get(respell(text).lower().replace(" ", "").replace("μ", "µ"))


def meanings(text: str) -> tuple[Unit, ...]:
    """What a column's unit can mean. A pound is a mass or a force, and g may be gravity."""
    if found := signal(text):
        return (found,)
    text = respell(text)
    if text in ("g", "G"):
        return GRAVITY, COMMON["g"]
    if _POUND.search(text):
        return parse(_POUND.sub("lbf", text)) + parse(text)
    return parse(text)


def is_readable(text: str) -> bool:
    try:
        meanings(text)
    except ValueError:
        return False
    return True


def has_mass(unit: Unit) -> bool:
    force, _, time, *_ = unit.powers
    return (force, time) == (1, 2)


def with_weights(text: str) -> tuple[Unit, ...]:
    """The meanings, each mass replaced by its weight: load cells write kg for kgf."""
    return tuple(unit * GRAVITY if has_mass(unit) else unit for unit in meanings(text))


def agree(first: str, second: str) -> bool:
    """Whether two readable spellings can name the same unit."""
    return bool(set(with_weights(first)) & set(with_weights(second)))


def convert(written: str, unit: str, *, shown: str) -> Fraction:
    """How many of `unit` make one of `written`. `shown` is what an error quotes."""
    try:
        pairs = list(product(meanings(written), meanings(unit)))
    except ValueError as error:
        raise ValueError(f"{shown} cannot be converted to {unit}: {error}") from None
    for given, target in pairs:
        if given.powers == target.powers:
            return given.size / target.size
    given, target = pairs[0]
    kind = _SIGNAL_KINDS.get(given.powers) or kind_name(given)
    if signal(unit) or not any(target.powers) or target == GRAVITY:
        raise ValueError(f"{shown} is {kind}, but a value in {unit} is needed")
    weight = with_weights(written)[0].powers == with_weights(unit)[0].powers
    hint = '; for a weight write kgf or tf, in the channel as unit = "kgf"' if weight else ""
    raise ValueError(f"{shown} is {kind}, but {needed(respell(unit))}{hint}")
