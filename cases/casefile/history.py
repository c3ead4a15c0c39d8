"""From the columns of a measured record to factors on the unit loads."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from cases.casefile.reading.keys import suggest
from cases.casefile.reading.tables.headings import LOAD_UNITS, Column, bare
from cases.casefile.reading.tables.table import read_table
from cases.casefile.units.conversion import parse, split
from cases.casefile.units.measured import (
    agree,
    convert,
    has_mass,
    is_readable,
    meanings,
    respell,
    signal,
    with_weights,
)
from cases.errors import InputError

if TYPE_CHECKING:
    from cases.casefile.schema.loading import Channel, History

LoadSize = tuple[float, str]

_STATE_UNIT = 'give the channel a `unit`, such as unit = "kN", or unit = "-" for none'
_TONS = ("t", "short_ton_force", "long_ton_force")
# Under any other name, a percentage may be a strain.
_SHARE_OF_LOAD = re.compile(
    r"(?!.*(?:strain|dehn))"
    r"(?:[fmp][ _]?[\dxyz]?|.*(?:load|last|force|kraft|moment|torque|fa[ck]tor).*)",
    re.IGNORECASE,
)


def history_factors(
    history: History, loads: Sequence[str], load_sizes: Mapping[str, LoadSize | None]
) -> NDArray[np.float64]:
    """The factor on each load in each sample, shape (samples, loads).

    `load_sizes` gives each load's size and its unit, or None where it has no single size.
    """
    origin = history.file.name
    for name in (*history.channels, *history.constant):
        if name not in loads:
            raise InputError(f'history {origin}: "{name}" is no load; {suggest(name, loads)}')
        if name in history.channels and name in history.constant:
            raise InputError(f'history {origin}: "{name}" is both a channel and constant; keep one')
    table = read_table(history.file, sheet=history.sheet, decimal=history.decimal)
    columns, scales = [], []
    for name, channel in history.channels.items():
        column = table.column(channel.column)
        try:
            scales.append(_offset_and_size(channel, column, load_sizes.get(name)))
        except ValueError as error:
            raise InputError(f'{origin}, {column}, as load "{name}": {error}') from None
        columns.append(column)
    values = table.read(columns)
    if len(values) < 2:
        raise InputError(f"{origin}: one sample makes no history; at least two are needed")
    factors = np.zeros((len(values), len(loads)))
    for name, samples, (offset, size) in zip(history.channels, values.T, scales, strict=True):
        factors[:, loads.index(name)] = (samples - offset) / size
    for (name, channel), column in zip(history.channels.items(), columns, strict=True):
        if _is_speed(channel, column, load_sizes.get(name)):
            factors[:, loads.index(name)] **= 2
    for name, factor in history.constant.items():
        factors[:, loads.index(name)] = factor
    return history.completed(factors, loads)


def _is_speed(channel: Channel, column: Column, load: LoadSize | None) -> bool:
    """A rotation's load goes with the square of the speed. A plain factor or share is no speed."""
    if load is None or load[1] != "rpm":
        return False
    return channel.per is not None or respell(_unit(channel, column)) not in ("", "%")


def _offset_and_size(
    channel: Channel, column: Column, load: LoadSize | None
) -> tuple[float, float]:
    """The column's values at which the factor is 0, and by which it rises by 1."""
    unit = _unit(channel, column)
    offset = _in_column_unit("offset", channel.offset, unit, column)
    if channel.per is not None:
        if (size := _in_column_unit("per", channel.per, unit, column)) == 0:
            raise ValueError("per cannot be zero")
        return offset, size
    if not unit:
        return offset, 1.0
    remedy = "give `per`, the column's value at which the factor is 1"
    if not is_readable(unit):
        raise ValueError(f'the unit "{unit}" cannot be read; {_STATE_UNIT}, or {remedy}')
    if respell(unit) == "%" and _SHARE_OF_LOAD.fullmatch(column.name):
        return offset, 100.0
    if signal(unit) or not any(meanings(unit)[0].powers):
        raise ValueError(f"{unit} does not tell how large the load is; {remedy}, in {unit}")
    if load is None or load[0] == 0:
        raise ValueError(f"the load has no single size to divide {unit} by; {remedy}")
    try:
        return offset, load[0] / float(convert(unit, load[1], shown=f'"{unit}"'))
    except ValueError as error:
        raise ValueError(f"{error}; choose another column, or {remedy}") from None


def _unit(channel: Channel, column: Column) -> str:
    """The unit of the column's numbers; empty if they have none."""
    stated = column.unit
    if channel.unit is None:
        possible = column.possible_unit
        if possible and (channel.per is None or possible not in LOAD_UNITS):
            raise ValueError(
                f'the file has "{possible}", which may be this column\'s unit; {_STATE_UNIT}'
            )
        return stated
    given = bare(channel.unit)
    if not stated or stated == given:
        return given
    # Brackets that hold no unit hold a remark, and then the channel alone decides.
    options = _TONS if stated.lower() in ("ton", "tons") else stated.split(" or ")
    if not all(map(is_readable, options)):
        return given
    for option in options:
        if is_readable(given) and agree(option, given):
            return option if has_mass(meanings(given)[0]) else given
    raise ValueError(
        f"the file says {stated}, the channel {channel.unit}; correct one, "
        "or remove `unit` and scale the column with `per`"
    )


def _in_column_unit(key: str, value: str | float, unit: str, column: Column) -> float:
    number, written = split(value) if isinstance(value, str) else (repr(value), "")
    if written and not unit:
        raise ValueError(
            f"{key} has a unit but the column has none; "
            f'state the unit of its numbers, such as unit = "{written}"'
        )
    if written and written not in (unit, column.unit):
        return float(Fraction(number) * convert(written, unit, shown=f'{key} = "{value}"'))
    if not written and float(number) != 0:
        size = f"{float(number):g}"
        if not is_readable(unit):
            raise ValueError(f'{key} = {size} is in "{unit}", which cannot be read; {_STATE_UNIT}')
        if base := _other_base(unit):
            raise ValueError(
                f"{key} = {size} may be in {unit} or in {base}; "
                f'write "{size} {unit}" or "{size} {base}"'
            )
    return float(number)


def _other_base(unit: str) -> str | None:
    """What a bare number would mean elsewhere in a case file, if not `unit`."""
    own = with_weights(unit)[0]
    return next((b for b in LOAD_UNITS if parse(b)[0].powers == own.powers and own.size != 1), None)
