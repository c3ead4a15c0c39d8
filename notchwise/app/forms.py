"""The schema as plain data, from which the browser makes its forms."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel

from cases.casefile.reading.annotations import alternatives, is_table, keys_of, unit_of
from cases.casefile.reading.help import about
from cases.casefile.reading.keys import KeyPath
from cases.casefile.schema.selectors import Selector
from notchwise.app import layout

Form = dict[str, Any]
"""Its `type` says which further entries it has: see `_form_of`."""

_PLAIN = {str: "text", bool: "switch", int: "number", float: "number", Path: "file", date: "date"}
_UNITS = str.maketrans({"*": "·", "^": None, "2": "²", "3": "³", "4": "⁴"})
_NOT_SHOWN = ("format", "kind")


@cache
def case_form(schema: type[BaseModel]) -> Form:
    fields = [each for each in _fields(schema) if each["key"] not in _NOT_SHOWN]
    return {"type": "table", "fields": fields, "groups": layout.groups(schema, fields)}


def _fields(table: type[BaseModel]) -> list[Form]:
    fields = []
    for (key, annotation), info in zip(
        keys_of(table).items(), table.model_fields.values(), strict=True
    ):
        default = info.default if isinstance(info.default, str | int | float) else None
        field = {
            "key": key,
            "label": key.replace("_", " ").capitalize(),
            "help": about(table, key),
            "required": info.is_required(),
            "default": default,
        }
        fields.append(field | _form_of(annotation) | layout.of_key(table, key, info))
    return fields


def _form_of(annotation: Any) -> Form:
    kinds = alternatives(annotation)
    kind, arguments = kinds[0], get_args(kinds[0])
    if len(kinds) > 1:  # Such as a column's heading or its number.
        return {"type": "number" if {int, float} & set(kinds) else "text", "unit": ""}
    if is_table(kind):
        return {"type": "table", "fields": _fields(kind), **layout.of_table(kind)}
    if get_origin(kind) is Literal:
        return {"type": "choice", "choices": list(arguments)}
    if get_origin(kind) is dict:
        return {"type": "map", "item": _form_of(arguments[1])}
    if get_origin(kind) is tuple and arguments[-1] is not ...:
        return {"type": "vector", "items": [_form_of(each) for each in arguments]}
    if get_origin(kind) is tuple:
        if arguments[0] is Selector:
            return {"type": "selector"}
        return {"type": "list", "item": _form_of(arguments[0])}
    return {"type": _PLAIN.get(kind, "text"), "unit": unit_of(annotation).translate(_UNITS)}


def values_of(
    wanted: str, form: Form, value: Any, path: KeyPath = ()
) -> Iterator[tuple[KeyPath, Any]]:
    """The place and value of all that the data holds of one type of field."""
    if form["type"] == wanted:
        yield path, value
    elif form["type"] == "table" and isinstance(value, dict):
        for field in (field for field in form["fields"] if field["key"] in value):
            yield from values_of(wanted, field, value[field["key"]], (*path, field["key"]))
    elif form["type"] == "list":
        for index, entry in enumerate(value if isinstance(value, list) else [value]):
            yield from values_of(wanted, form["item"], entry, (*path, index))
