"""What all parametric shapes share: described fields, and checks that name the field at fault."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import MISSING, dataclass, field, fields
from numbers import Integral, Real
from typing import Any, Literal

from geometry.errors import GeometryError
from geometry.mesh import Mesh
from geometry.model import Refinement

Kind = Literal["length", "count", "lengths", "tables", "text"]
Sign = Literal["positive", "not negative", "any"]


def dimension(
    doc: str, kind: Kind = "length", *, default: Any = MISSING, sign: Sign = "positive"
) -> Any:
    """A dataclass field from which the case schema is generated."""
    return field(default=default, metadata={"doc": doc, "kind": kind, "sign": sign})


def choice(doc: str, *choices: str) -> Any:
    """A field that takes one of some words; the first is its default."""
    return field(default=choices[0], metadata={"doc": doc, "kind": "choice", "choices": choices})


def require(condition: bool, key: str, message: str) -> None:
    if not condition:
        raise GeometryError(f"{key} {message}", key=key)


@dataclass(frozen=True)
class Dimensioned:
    """Checks each number on its own, and stores it as a plain float, int or tuple."""

    def __post_init__(self) -> None:
        for entry in fields(self):
            key, value = entry.name, getattr(self, entry.name)
            kind, sign = entry.metadata["kind"], entry.metadata.get("sign", "any")
            if value is None and entry.default is None:
                continue
            if kind == "length":
                value = _number(key, value, sign)
            elif kind == "count":
                _number(key, value, sign)
                require(isinstance(value, Integral), key, f"must be a whole number, not {value}.")
                value = int(value)
            elif kind == "lengths":
                value = tuple(_number(key, item, sign) for item in value)
            elif kind == "tables":
                value = tuple(value)
            elif kind == "choice":
                words = entry.metadata["choices"]
                require(value in words, key, f"must be one of {', '.join(words)}, not {value!r}.")
            elif kind == "text":
                require(isinstance(value, str) and bool(value.strip()), key, "must not be empty.")
            object.__setattr__(self, key, value)


@dataclass(frozen=True)
class Shape(Dimensioned, ABC):
    """A part that its dimensions describe in full."""

    refinable = True

    def fingerprint(self) -> str:
        return repr(self)

    @abstractmethod
    def mesh(self, refinement: Refinement) -> Mesh:
        """Curved 10-node tetrahedra, with every face named in `groups`."""


def require_smaller(shape: Dimensioned, key: str, limit: float, what: str) -> None:
    """Leave a thousandth of the limit at least, since a thinner rest cannot be meshed."""
    value = getattr(shape, key)
    message = f"({value:g} mm) must be smaller than {what} ({limit:g} mm)"
    require(value < limit, key, f"{message}.")
    require(value <= 0.999 * limit, key, f"{message} by at least 0.1 %.")


def require_bore(bore: float, diameter: float) -> None:
    require(
        bore == 0 or bore >= 1e-3 * diameter,
        "bore",
        f"({bore:g} mm) is too small to mesh. Check its unit, or give 0.",
    )


def _number(key: str, value: Any, sign: Sign) -> float:
    finite = isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)
    require(finite, key, f"must be a finite number, not {value!r}.")
    require(sign != "positive" or value > 0, key, f"must be greater than zero, not {value}.")
    require(sign == "any" or value >= 0, key, f"must be zero or more, not {value}.")
    return float(value)
