"""The table [[bolt]]."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from cases.casefile.schema.base import Name, Table
from cases.casefile.schema.selectors import On
from cases.casefile.units import (
    NonNegativeLength,
    Number,
    PositiveForce,
    PositiveLength,
    PositiveNumber,
    PositiveStress,
)
from handcalc.threads import GRADES, metric_bolt

Friction = Annotated[PositiveNumber, Field(le=1)]


class Bolt(Table):
    name: Name | None = None
    """Name in the results; by default "bolt". The bolts of the table are numbered after it."""
    on: On
    """Holes. Each gets one bolt, through all the plates that it passes."""
    size: str
    """Such as "M16", or "M16x1.5"."""
    grade: Annotated[Literal[tuple(GRADES)], BeforeValidator(str)]  # type: ignore[valid-type]
    """Property class."""
    preload: PositiveForce | None = None
    """The greatest at assembly; by default that which uses 90 % of the yield strength."""
    base: On | None = None
    """Flat faces that rest on rigid ground, into which the bolts are screwed."""
    friction: Friction = 0.1
    """Between the clamped faces, unless a [[contact]] gives it; 0.1 is the least of dry steel."""
    tightening_factor: Annotated[Number, Field(ge=1)] = 1.7
    """The greatest preload over the least, α_A; the default is for a torque wrench."""
    thread_friction: Friction = 0.12
    """The least, in the thread and under the head."""
    settling: NonNegativeLength | None = None
    """Of the whole joint, f_Z; by default from the roughness."""
    head_diameter: PositiveLength | None = None
    """Over which head and nut, or their washers, bear; by default that of a hexagon head."""
    limiting_pressure: PositiveStress | None = None
    """Under the head, p_G; by default from the plate's tensile strength."""

    @model_validator(mode="after")
    def _known_size(self) -> Self:
        metric_bolt(self.size, self.grade)
        return self
