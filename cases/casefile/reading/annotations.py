"""What the schema's type annotations say about a value."""

from __future__ import annotations

from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import BaseModel

from cases.casefile.units import Quantity


def alternatives(annotation: Any) -> list[Any]:
    """The members of a union, without None and without their metadata."""
    origin = get_origin(annotation)
    if origin is Annotated:
        return alternatives(get_args(annotation)[0])
    if origin in (Union, UnionType):
        return [kind for member in get_args(annotation) for kind in alternatives(member)]
    return [] if annotation is NoneType else [annotation]


def unit_of(annotation: Any) -> str:
    if get_origin(annotation) not in (Annotated, Union, UnionType):
        return annotation.unit if isinstance(annotation, Quantity) else ""
    return next(filter(None, map(unit_of, get_args(annotation))), "")


def is_table(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, BaseModel)


@cache
def keys_of(table: type[BaseModel]) -> dict[str, Any]:
    """The annotation of each key, as a case file spells it."""
    return {
        field.alias or name: field.rebuild_annotation()
        for name, field in table.model_fields.items()
    }


def entry_of(annotation: Any, step: str | int) -> Any:
    """The annotation of one entry of a list or of a table with free keys."""
    for kind in alternatives(annotation):
        origin, arguments = get_origin(kind), get_args(kind)
        if isinstance(step, str):
            if origin is dict:
                return arguments[1]
        elif origin is list or (origin is tuple and arguments[-1] is ...):
            return arguments[0]
        elif origin is tuple and step < len(arguments):
            return arguments[step]
    return Any
