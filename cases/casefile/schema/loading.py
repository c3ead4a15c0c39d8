"""How the loads vary in service: steps, duty cycles, spectra and measured histories."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import BeforeValidator, Field, PositiveInt, model_validator

from cases.casefile.schema.base import Name, Table
from cases.casefile.schema.selectors import listed
from cases.casefile.units import InputPath, NonNegativeNumber, Number, PositiveNumber

if TYPE_CHECKING:
    from geometry.mesh import Floats


class Step(Table):
    name: Name
    """Name in the results."""
    factors: dict[str, Number] = {}
    """Factor on each load; a load that is not named is zero."""
    turn: tuple[Name, Name] | None = None
    """Two loads at right angles that turn once, as cosine and sine, on top of `factors`."""
    static_only: bool = False
    """A rare event that the static assessment covers and the fatigue cycle leaves out."""

    @model_validator(mode="after")
    def _two_loads_turn(self) -> Self:
        if self.turn and self.turn[0] == self.turn[1]:
            raise ValueError(
                f"turn names {self.turn[0]!r} twice; add a second load at right angles to it"
            )
        return self


class Duty(Table):
    name: Name
    """Name in the results."""
    steps: Annotated[tuple[Name, ...], Field(min_length=1)]
    """Names of the steps that, in this order, make one cycle: two or more, or one that turns."""
    count: PositiveNumber
    """How often it occurs in the required life."""


class Block(Table):
    name: Name | None = None
    """Name in the results."""
    amplitude: Annotated[dict[str, Number], Field(min_length=1)]
    """Amplitude of each load's factor; opposite signs are in antiphase."""
    mean: dict[str, Number] = {}
    """Mean of each load's factor."""
    count: PositiveNumber
    """Cycles in the required life."""


class Channel(Table):
    column: Name | PositiveInt
    """Heading or number of the column. A bare string or number means the same."""
    unit: Name | None = None
    """Unit of the column, where the file does not state it; "-" for none.

    It must agree with a unit that the file states. Beside kg, t or lb it may name their weight.
    """
    per: Name | Number | None = None
    """The column's value at which the load's factor is 1, such as "10 kN".

    It needs a unit where a bare number has two readings, as for a column in kN.
    Left out, a column with a unit is divided by the size of the load, and one without is the
    factor itself. A strain or a sensor's signal always needs it.
    """
    offset: Name | Number = 0.0
    """Subtracted from the column first, such as a sensor's zero; with a unit like `per`."""

    @model_validator(mode="before")
    @classmethod
    def _from_column(cls, value: object) -> object:
        return {"column": value} if isinstance(value, str | int) else value


class History(Table):
    name: Name | None = None
    """Name in the results; by default the file's."""
    file: InputPath
    """Text or XLSX with one row per sample, packed or not, relative to the case file."""
    sheet: Name | None = None
    """Worksheet of an XLSX file that has several."""
    decimal: Literal[".", ","] | None = None
    """Decimal mark, where the file leaves it in doubt."""
    channels: Annotated[dict[str, Channel], Field(min_length=1)]
    """For each load that varies, its column."""
    constant: dict[str, Number] = {}
    """Factors of the loads that stay on throughout."""
    count: PositiveNumber
    """How often the whole record repeats in the required life."""

    def completed(self, factors: Floats, loads: Sequence[str]) -> Floats:
        """The (samples, loads) factors. A structure adds those of loads that follow the others."""
        return factors


Histories = Annotated[tuple[History, ...], BeforeValidator(listed)]


class Service(Table):
    cycles_used: NonNegativeNumber = 0.0
    """Cycles run so far. With several duties, each pass of any of them is one cycle."""
    cycles_per_day: PositiveNumber
    """Expected from now on."""
    date: datetime.date | None = None
    """When `cycles_used` was counted; by default, today."""

    @model_validator(mode="after")
    def _plausible_date(self) -> Self:
        if self.date and self.date.year < 1800:
            raise ValueError("date lies before 1800; write it as 2016-12-31")
        return self
