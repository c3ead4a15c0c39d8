"""Length units of files."""

from __future__ import annotations

import re
from typing import NamedTuple

from geometry.files.deck import real
from geometry.files.part_file import PartFile

MILLIMETRES = {"um": 1e-3, "mm": 1.0, "cm": 10.0, "dm": 100.0, "m": 1000.0, "in": 25.4, "ft": 304.8}

_SPELLINGS = {
    "micrometre": "um",
    "micron": "um",
    "μm": "um",
    "millimetre": "mm",
    "centimetre": "cm",
    "decimetre": "dm",
    "metre": "m",
    "inch": "in",
    "inche": "in",
    "foot": "ft",
    "feet": "ft",
}
_IGES_FLAGS = {
    "1": "in", "2": "mm", "4": "ft", "5": "mi", "6": "m", "7": "km", "8": "mil", "9": "um",
    "10": "cm", "11": "uin",
}  # fmt: skip


class Units(NamedTuple):
    """What a CAD file says about its lengths."""

    declared: list[str]
    """An assembly may have several units."""
    model_scale: float = 1.0
    """Length in the file per true length."""
    contradiction: str = ""
    """A second unit that the file names for the same lengths."""


def _symbol(name: str) -> str:
    plain = name.strip().casefold().replace("meter", "metre")
    return _SPELLINGS.get(plain.removesuffix("s"), plain)


def given_unit(source: PartFile, unit: str | None) -> str:
    """The symbol of the unit that the user gave, by default mm."""
    symbol = "mm" if unit is None else _symbol(unit)
    if symbol not in MILLIMETRES:
        error = source.error(f'"{unit}" is no unit of length. Use one of {", ".join(MILLIMETRES)}.')
        error.key = "unit"
        raise error
    return symbol


def size_doubts(source: PartFile, unit: str | None, size: float) -> tuple[str, ...]:
    """A doubt if a file without a unit gives a part that is suspiciously small in mm."""
    if unit is not None or size >= 10:
        return ()
    return (
        f"{source.path.name} declares no unit. Read in mm, the part is only {size:.3g} mm across; "
        'if the file is in metres or inches, set unit = "m" or "in", else unit = "mm".',
    )


def read_units(source: PartFile) -> Units:
    """What a CAD file declares."""
    if source.format == "IGES":
        return _iges_units(source)
    return Units(_step_units(source.text) if source.format == "STEP" else [])


def _step_units(text: str) -> list[str]:
    text = text.replace("\n", "")
    contexts = re.findall(r"GLOBAL_UNIT_ASSIGNED_CONTEXT\s*\(\s*\(([^)]*)\)", text)
    assigned = set(re.findall(r"#(\d+)", "".join(contexts)))
    found = []
    for number, entity in re.findall(r"#(\d+)\s*=\s*\(([^;]*LENGTH_UNIT[^;]*);", text):
        converted = re.search(r"CONVERSION_BASED_UNIT\s*\(\s*'([^']*)'", entity)
        prefix = re.search(r"SI_UNIT\s*\(\s*\.(\w+)\.", entity)
        if number in assigned:
            found.append(converted[1] if converted else f"{prefix[1] if prefix else ''}metre")
    return list(dict.fromkeys(map(_symbol, found)))


def _iges_units(source: PartFile) -> Units:
    scale, flag, name = (_iges_parameters(source.text) + [""] * 15)[12:15]
    try:
        model_scale = real(scale) or 1.0
        if not 0 < model_scale < float("inf"):
            raise ValueError
    except ValueError:
        raise source.damaged(f"its model space scale is {scale}") from None
    named = _symbol(name) if name in ("INCH", *map(str.upper, _IGES_FLAGS.values())) else ""
    # OpenCASCADE goes by the flag, else by a standard name, and else leaves the lengths alone.
    unit = _IGES_FLAGS.get(flag.lstrip("+0"), named if name else "in")
    if not unit:
        return Units([], model_scale, name.strip())
    return Units([unit], model_scale, named if named != unit else "")


def _iges_parameters(text: str) -> list[str]:
    """The global section up to the unit's name; strings are written as `2HMM`."""
    rest = "".join(line[:72] for line in text.split("\n") if line[72:73] == "G").lstrip()
    separator = rest[2] if rest.startswith("1H") else ","
    values: list[str] = []
    while rest and len(values) < 15:
        string = re.match(r"\s*(\d+)H", rest)
        end = string.end() + int(string[1]) if string else 0
        plain, _, remainder = rest[end:].partition(separator)
        values.append(rest[string.end() : end] + plain if string else plain.strip())
        rest = remainder
    return values
