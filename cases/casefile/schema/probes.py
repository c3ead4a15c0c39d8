"""Where to look: check points, cuts, lines through a wall, and regions to leave out."""

from __future__ import annotations

from typing import Annotated, Self

from pydantic import AfterValidator, PositiveInt, model_validator

from cases.casefile.schema.base import Name, Table
from cases.casefile.schema.conditions import ForceVector, MomentVector
from cases.casefile.schema.selectors import On, Position
from cases.casefile.units import NonNegativeLength, Number, PositiveLength, PositiveNumber, Stress


def _direction(vector: tuple[float, float, float]) -> tuple[float, float, float]:
    if not any(vector):
        raise ValueError("a direction cannot be zero; write for instance [1, 0, 0]")
    return vector


Direction = Annotated[tuple[Number, Number, Number], AfterValidator(_direction)]


class PointByHand(Table):
    step: Name | None = None
    """The step that the stresses belong to; by default the one with the highest stress."""
    stress: Stress | None = None
    """Your principal stress of largest size, notch effect included."""
    mises: Stress | None = None
    """Your von Mises stress, notch effect included."""
    static_utilisation: PositiveNumber | None = None
    """Your static utilisation."""
    fatigue_utilisation: PositiveNumber | None = None
    """Your fatigue utilisation."""
    life_cycles: PositiveNumber | None = None
    """Your life."""


class CheckPoint(Table):
    name: Name
    """Name in the results."""
    on: On | None = None
    """The most utilised point of these faces or edges."""
    at: Position | None = None
    """A fixed point, on the surface or inside."""
    body: PositiveInt | None = None
    """The solid that the point belongs to, where two touch; by default the more stressed one."""
    hand: PointByHand | None = None
    """Your own values, to be compared."""

    @model_validator(mode="after")
    def _one_place(self) -> Self:
        self.require_one_of("on", "at")
        return self


class CutByHand(Table):
    step: Name | None = None
    """The step that the values belong to; by default the one that loads the cut most."""
    force: ForceVector | None = None
    """Your section force, in the part's axes, on the face whose outward normal is `normal`."""
    moment: MomentVector | None = None
    """Your section moment, about the centroid of the cut."""
    stress: Stress | None = None
    """Your nominal normal stress of largest size, N/A + M/W."""


class Cut(Table):
    name: Name
    """Name in the results."""
    at: Position
    """A point of the cutting plane."""
    normal: Direction = (1.0, 0.0, 0.0)
    """Normal of the plane."""
    radius: PositiveLength | None = None
    """Take only the pieces of the section that come this close to `at`."""
    hand: CutByHand | None = None
    """Your own values, to be compared."""


class Line(Table):
    name: Name
    """Name in the results."""
    start: Position
    """One end of a line through the wall, along which stress is linearised."""
    end: Position
    """Its other end."""

    @model_validator(mode="after")
    def _has_length(self) -> Self:
        if self.start == self.end:
            raise ValueError("start and end are the same point; put one on each side of the wall")
        return self


class Exclude(Table):
    name: Name
    """Name in the report."""
    reason: Name
    """Why this region needs no assessment here; the report prints it."""
    on: On | None = None
    """These faces or edges and their surroundings."""
    at: Position | None = None
    """The surroundings of this point."""
    within: NonNegativeLength | None = None
    """How far the surroundings reach; for `on`, by default about one coarse element."""

    @model_validator(mode="after")
    def _one_region(self) -> Self:
        self.require_one_of("on", "at")
        if self.at is not None and not self.within:
            raise ValueError("`at` needs `within`, the radius of the region")
        return self
