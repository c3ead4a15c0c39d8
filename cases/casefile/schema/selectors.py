"""The value of `on`: which faces, edges or bodies are meant."""

from __future__ import annotations

import re
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, PositiveInt, model_validator

from cases.casefile.schema.base import Name, Table
from cases.casefile.units import Length, PositiveLength

Position = tuple[Length, Length, Length]


class Selector(Table):
    name: Name | None = None
    """A named face of a shape, or a set of the file. A bare string means the same."""
    x: Length | None = None
    """Faces in the plane at this x."""
    y: Length | None = None
    """Faces in the plane at this y."""
    z: Length | None = None
    """Faces in the plane at this z."""
    near: Position | None = None
    """The face closest to this point; with `cylinder`, the closest such cylinder."""
    face: PositiveInt | None = None
    """A face by the number that `notchwise inspect` prints."""
    edge: PositiveInt | None = None
    """An edge by number."""
    edge_near: Position | None = None
    """The edge closest to this point."""
    cylinder: PositiveLength | None = None
    """Cylindrical faces of this diameter."""
    box: tuple[Position, Position] | None = None
    """Faces wholly inside the box with these opposite corners."""
    body: PositiveInt | None = None
    """A solid by number."""

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, value: Any) -> Any:
        return {"name": value} if isinstance(value, str) else value

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        keys = list(type(self).model_fields)
        if self.cylinder is not None:
            keys.remove("near")
        self.require_one_of(*keys)
        return self

    def __str__(self) -> str:
        given = self.model_dump(mode="json", exclude_none=True)
        text = ", ".join(f"{key} = {value}" for key, value in given.items())
        return self.name or re.sub(r"\.0\b", "", text)


def listed(value: Any) -> Any:
    """Let a single entry stand for a list of one."""
    return value if isinstance(value, list | tuple) else [value]


On = Annotated[tuple[Selector, ...], BeforeValidator(listed), Field(min_length=1)]


def describe(on: On) -> str:
    return "; ".join(str(selector) for selector in on)
