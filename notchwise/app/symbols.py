"""The sizes and directions of loads, read key by key, so that a half-filled one is drawn too."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cache
from typing import Any

from pydantic import TypeAdapter, ValidationError

from cases.casefile.reading.annotations import keys_of
from cases.casefile.reading.keys import KeyPath
from cases.casefile.schema.conditions import Action
from notchwise.app.reading import Reading
from postproc.digits import quantity


def symbols(reading: Reading) -> list[dict[str, Any]]:
    """Each has the `path` of its table, a `shape` that static/view/symbols.js knows, and a text."""
    found = []
    for path, table in _tables(reading.data, "load"):
        for place, action in ((path, table), *_tables(table, "also", path)):
            found += [{"path": place, **each} for each in _of_action(action)]
    for key in ("point", "exclude", "cut"):
        for path, table in _tables(reading.data, key):
            if at := _value(table, "at"):
                found.append({"path": path, "shape": "dot", "at": at, "text": ""})
    return found


def _tables(data: Any, key: str, path: KeyPath = ()) -> list[tuple[KeyPath, dict[str, Any]]]:
    entries = data.get(key) if isinstance(data.get(key), list) else []
    return [((*path, key, k), each) for k, each in enumerate(entries) if isinstance(each, dict)]


@cache
def _adapter(key: str) -> TypeAdapter[Any]:
    return TypeAdapter(keys_of(Action)[key])


def _value(table: dict[str, Any], key: str) -> Any:
    try:
        return _adapter(key).validate_python(table.get(key))
    except ValidationError:
        return None


def _of_action(action: dict[str, Any]) -> Iterator[dict[str, Any]]:
    def along(shape: str, vector: Any, unit: str, per: float = 1.0) -> Iterator[dict[str, Any]]:
        if size := math.hypot(*(vector or ())):
            yield {"shape": shape, "vector": vector, "text": quantity(size / per, unit)}

    for key in ("force", "bearing_force"):
        force = _value(action, key)
        unit = ("kN", 1e3) if math.hypot(*(force or ())) >= 1e3 else ("N", 1.0)
        yield from (each | {"at": _value(action, "at")} for each in along("arrow", force, *unit))
    yield from along("turn", _value(action, "moment"), "N·m", 1e3)
    yield from along("arrow", _value(action, "gravity"), "m/s²", 1e3)
    if moved := _value(action, "displacement"):
        yield from along("arrow", [getattr(moved, axis) or 0.0 for axis in "xyz"], "mm")
    if pressure := _value(action, "pressure"):
        yield {"shape": "pressure", "pulls": pressure < 0, "text": quantity(pressure, "MPa")}
    if liquid := _value(action, "hydrostatic"):
        yield {"shape": "pressure", "text": f"liquid up to {quantity(liquid.level, 'mm')}"}
    if spin := _value(action, "rotation"):
        text = quantity(spin.speed, "rpm")
        yield {"shape": "turn", "vector": spin.axis, "at": spin.through, "text": text}
