"""The kind `riveted-vessel`. Each of its vessels can be left out."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import Field, PositiveInt, model_validator

from cases.casefile.schema.base import Table
from cases.casefile.schema.geometry import MeshSettings
from cases.casefile.schema.loading import Service
from cases.casefile.schema.strength import Assessed, AtLeastOne
from cases.casefile.units import (
    Angle,
    Density,
    NonNegativeLength,
    PositiveLength,
    PositiveNumber,
    PositiveStress,
    Quantity,
)
from cases.structures.source import SourcedCase

_THIN_WALL = 0.1
"""Thickness over bore up to which the boiler formulas are taken to hold."""
_LEAST_LIGAMENT = 0.1
"""In rivet diameters."""


class Row(Table):
    rivets: Annotated[PositiveInt, Field(le=8)] = 1
    """In one pitch."""
    shear_planes: Annotated[PositiveInt, Field(le=2)] = 1
    """Of each rivet: one in a lap, two between butt straps."""


class Seam(Table):
    rivet_diameter: PositiveLength
    """Of the driven rivet, which fills its hole."""
    pitch: PositiveLength | None = None
    """Length after which the pattern repeats; by default as is customary for a lap seam."""
    rows: Annotated[tuple[Row, ...], Field(min_length=1, max_length=8)]
    """Starting with the row that meets the plate's full force."""
    allowed_rivet_stress: PositiveStress
    """Slip load per area of a shear plane."""


class Shell(Table):
    pressure: PositiveStress
    """Working pressure, gauge."""
    bore: PositiveLength
    """Inside diameter."""
    wall_thickness: PositiveLength
    """Of the shell, as built."""
    allowance: NonNegativeLength = 1.0
    """Deducted from it in the stresses."""
    safety_factor: AtLeastOne
    """Of the shell against `material.tensile_strength`."""
    longitudinal_seam: Seam
    """Carries the hoop force."""

    @model_validator(mode="after")
    def _thin(self) -> Self:
        if not self.allowance < self.wall_thickness <= _THIN_WALL * self.bore:
            raise ValueError(
                f"wall_thickness ({self.wall_thickness:g} mm) must exceed the allowance "
                f"({self.allowance:g} mm), and be at most a tenth of the bore ({self.bore:g} mm)"
            )
        return self


class SizedShell(Shell):
    seam_efficiency: Annotated[PositiveNumber, Field(le=1)]
    """φ, the seam's strength over that of the full plate, for the required thickness."""


class Head(Table):
    thickness: PositiveLength
    """Taken in full, without an allowance."""
    crown_radius: PositiveLength
    """Inside."""
    allowed_stress: PositiveStress
    """In the crown."""

    def require_fit(self, bore: float) -> None:
        if self.crown_radius <= 0.501 * bore:
            raise ValueError(
                f"head.crown_radius ({self.crown_radius:g} mm) must exceed half the bore "
                f"({bore / 2:g} mm)"
            )
        if self.thickness > _THIN_WALL * bore:
            raise ValueError(
                f"head.thickness ({self.thickness:g} mm) must be at most a tenth of the bore"
            )


class Manhole(Table):
    course_length: PositiveLength
    """Of the shell course that it is cut from."""
    width: PositiveLength
    """Along the shell's axis."""
    rivet_holes: Annotated[int, Field(ge=0)]
    """In the same section, of the longitudinal seam's diameter."""


class Flue(Table):
    bore: PositiveLength
    """Least inside diameter of the corrugated tube."""
    wall_thickness: PositiveLength
    """As built."""
    allowance: NonNegativeLength = 2.0
    """Added to the required thickness."""
    grate_allowance: NonNegativeLength = 0.0
    """Added too where the flue holds a grate; 1 mm is customary."""


class SeamModel(Table):
    row_distance: PositiveLength
    """Between the rows of rivets."""
    edge_distance: PositiveLength
    """From the centre of the last row to the plate's edge."""
    decisive: bool = True
    """False shows the model, but leaves it out of the verdict and the remaining life."""


class HeadModel(Table):
    knuckle_radius: PositiveLength
    """Inside."""
    decisive: bool = True
    """False shows the model, but leaves it out of the verdict and the remaining life."""


class Boiler(Shell):
    girth_seam: Seam
    """Carries the axial force."""
    head: Head
    """Dished outward."""
    manhole: Manhole | None = None
    """An opening in the shell."""
    flue: Flue | None = None
    """A corrugated fire tube."""
    seam_model: SeamModel | None = None
    """Asks for an FE model of one pitch of the girth seam."""
    head_model: HeadModel | None = None
    """Asks for an FE model of the head on its shell."""

    @property
    def manhole_cut(self) -> float:
        """What the manhole and its rivet holes take from the course."""
        hole, diameter = self.manhole, self.longitudinal_seam.rivet_diameter
        return hole.width + hole.rivet_holes * diameter if hole else 0.0

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        self.head.require_fit(self.bore)
        if self.manhole and self.manhole_cut >= self.manhole.course_length:
            raise ValueError(
                f"manhole.width and the rivet holes take {self.manhole_cut:g} mm; that must be "
                f"less than manhole.course_length ({self.manhole.course_length:g} mm)"
            )
        if self.flue and self.flue.bore >= self.bore:
            raise ValueError(f"flue.bore ({self.flue.bore:g} mm) must be less than the bore")
        if self.head_model and self.head_model.knuckle_radius > 0.499 * self.bore:
            raise ValueError(
                f"head_model.knuckle_radius must be less than half the bore ({self.bore / 2:g} mm)"
            )
        for key, holes in (("row_distance", 1.0), ("edge_distance", 0.5)):
            least = (holes + _LEAST_LIGAMENT) * self.girth_seam.rivet_diameter
            if self.seam_model and getattr(self.seam_model, key) < least:
                raise ValueError(
                    f"seam_model.{key} must be at least {least:g} mm to clear the holes"
                )
        return self


class Flange(Table):
    gasket_diameter: PositiveLength
    """Mean diameter of the packing."""
    rivets: PositiveInt
    """That hold the flange to the shell."""
    rivet_diameter: PositiveLength
    """Of those rivets."""
    allowed_rivet_tension: PositiveStress
    """Stress along a rivet's axis."""


class AirVessel(SizedShell):
    length: PositiveLength
    """Between the two girth seams."""
    volume: Annotated[float, Quantity("mm^3", positive=True)] | None = None
    """What the cylinder must hold, such as "1200 l"."""
    end_distances: tuple[NonNegativeLength, NonNegativeLength]
    """From each girth seam to the first rivet of the longitudinal seam."""
    girth_seam: Seam
    """Its pitch, like the longitudinal seam's, is widened to fit whole rivets."""
    head: Head
    """One of the two is dished inward, and is checked for buckling."""
    flange: Flange | None = None
    """A riveted pipe connection."""

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        self.head.require_fit(self.bore)
        return self


class Tank(Table):
    width: PositiveLength
    """Of a flat, rectangular wall or panel."""
    height: PositiveLength
    """Of its wetted part, measured along the wall."""
    top_depth: NonNegativeLength = 0.0
    """Of its upper edge below the surface."""
    inclination: Annotated[Angle, Field(gt=0, le=90)] = 90.0
    """From the horizontal."""
    density: Annotated[Density, Field(ge=100, le=20_000)] = 1000.0
    """Of the liquid."""


class RivetedVesselCase(Assessed, SourcedCase):
    kind: Literal["riveted-vessel"] = "riveted-vessel"
    """What the case describes."""
    boiler: Boiler | None = None
    """Re-rated as it was built. The FKM tables apply to its two FE models."""
    dome: SizedShell | None = None
    """A small shell with one longitudinal seam."""
    air_vessel: AirVessel | None = None
    """One course between two dished heads."""
    tank: Tank | None = None
    """Asks for the load on a wall of an open tank."""
    mesh: MeshSettings = Field(default_factory=MeshSettings)
    """Accuracy and budget."""
    service: Service | None = None
    """Asks for the remaining life of the FE models, in pressure cycles."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not self.given("boiler", "dome", "air_vessel"):
            raise ValueError("there is nothing to check; add [boiler], [dome] or [air_vessel]")
        if self.material.tensile_strength is None:
            raise ValueError(
                "material.tensile_strength is missing; the allowed plate stress follows from it, "
                "so give the plate's own, with its yield_strength"
            )
        if self.given("fatigue", "service") and not (self.fatigue and self.fatigue.cycles):
            raise ValueError("fatigue.cycles is missing; add it, such as cycles = 1e4")
        models = (self.boiler.seam_model, self.boiler.head_model) if self.boiler else ()
        if self.service and not any(model and model.decisive for model in models):
            raise ValueError(
                "service needs a life; add a decisive boiler.seam_model or boiler.head_model"
            )
        return self
