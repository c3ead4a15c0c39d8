"""The kind `nominal`: section forces on a notch of the catalogue."""

from __future__ import annotations

from typing import ClassVar, Literal, Self

from pydantic import Field, model_validator

from cases.casefile.schema.base import Name, Table
from cases.casefile.schema.loaded import LoadedPartCase
from cases.casefile.units import Force, Moment, PositiveLength

DIMENSIONS = {
    "shoulder": ("diameter", "large_diameter", "radius"),
    "groove": ("diameter", "large_diameter", "radius"),
    "cross-hole": ("diameter", "hole_diameter"),
    "keyway": ("diameter",),
    "flat-notch": ("width", "large_width", "radius", "thickness"),
    "flat-shoulder": ("width", "large_width", "radius", "thickness"),
    "flat-hole": ("width", "hole_diameter", "thickness"),
}


class CatalogueNotch(Table):
    shape: Literal[tuple(DIMENSIONS)]  # type: ignore[valid-type]
    """The first four are round bars."""
    diameter: PositiveLength | None = None
    """Of a round bar, at the notch root."""
    large_diameter: PositiveLength | None = None
    """Beside a shoulder or groove."""
    width: PositiveLength | None = None
    """Of a flat bar: between its notches, or across its hole."""
    large_width: PositiveLength | None = None
    """Beside a flat bar's notches or shoulders."""
    thickness: PositiveLength | None = None
    """Of a flat bar."""
    radius: PositiveLength | None = None
    """Of the fillet or groove."""
    hole_diameter: PositiveLength | None = None
    """Of a hole."""
    keys: Literal[1, 2] = 1
    """Number of keyways."""

    # The plastic reserve of nominal stresses is the section's.
    plastic_notch_factor: ClassVar[float] = 1.0

    @model_validator(mode="after")
    def _own_dimensions(self) -> Self:
        wanted = DIMENSIONS[self.shape]
        given = self.given(*{key for keys in DIMENSIONS.values() for key in keys})
        if set(given) != set(wanted) or (self.keys == 2 and self.shape != "keyway"):
            raise ValueError(f"a {self.shape} takes exactly these: {', '.join(wanted)}")
        return self


class SectionForces(Table):
    name: Name
    """What the steps call it."""
    axial_force: Force = 0.0
    """Tension is positive."""
    bending_moment: Moment = 0.0
    """All act in one plane, but for the second of a `turn`. A flat bar is bent in its own."""
    torque: Moment = 0.0
    """For round bars."""


class NominalCase(LoadedPartCase):
    kind: Literal["nominal"] = "nominal"
    """What the case describes."""
    notch: CatalogueNotch  # type: ignore[assignment]
    """The notch and its section."""
    load: tuple[SectionForces, ...] = Field(min_length=1)
    """Forces on the notched section at factor 1."""

    @model_validator(mode="after")
    def _known_loads(self) -> Self:
        self.check_loading([load.name for load in self.load])
        return self
