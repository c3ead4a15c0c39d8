"""The kind `weir-drive`."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self

from pydantic import Field, PositiveInt, model_validator

from cases.casefile.schema.base import Name, Table
from cases.casefile.schema.geometry import MeshSettings
from cases.casefile.schema.loading import Service
from cases.casefile.schema.strength import AtLeastOne, Material, Safety
from cases.casefile.units import (
    NonNegativeNumber,
    PositiveLength,
    PositiveNumber,
    PositiveStress,
    Roughness,
)
from cases.structures.source import SourcedCase
from cases.structures.weir_drive.drive_tables import (
    Actuator,
    Bearings,
    Cylinder,
    Deck,
    Flap,
    Key,
    Loads,
    Pinion,
    Springs,
    require_below,
)
from fatigue.en1993 import NORMAL_CATEGORIES, SHEAR_CATEGORIES
from geometry.shapes import RackBeam, ShaftShoulder
from handcalc.profiles import profile
from handcalc.sections import ISection

Share = Annotated[NonNegativeNumber, Field(le=1)]
_RUN_OUT = 2.5
"""Depths of beam behind the last hole, so that the model's cut end does not disturb the holes."""


class Modelled(Table):
    material: Material
    """What it is made of."""
    plastic_notch_factor: AtLeastOne | None = None
    """K_p: its plastic limit load over the load at first yield; by default, worked out."""


class Shaft(Modelled):
    diameter: PositiveLength
    """At the coupling."""
    shoulder_diameter: PositiveLength
    """At the pinion."""
    fillet_radius: PositiveLength
    """Between the two."""

    @property
    def dimensions(self) -> dict[str, Any]:
        """Each side is long enough for the fillet not to feel the ends."""
        return {
            **self.model_dump(include={"diameter", "shoulder_diameter", "fillet_radius"}),
            "length": 1.5 * self.diameter + self.fillet_radius,
            "shoulder_length": 1.5 * self.shoulder_diameter,
        }

    @model_validator(mode="after")
    def _possible(self) -> Self:
        ShaftShoulder(**self.dimensions)
        return self


class Rack(Modelled):
    profile: Name
    """Catalogue name, such as "HEB 180"."""
    strip_thickness: PositiveLength
    """Of the middle strip, which is welded to the web."""
    pin_diameter: PositiveLength
    """Of the pins."""
    pitch: PositiveLength
    """Distance between the pins."""
    pin_offset: PositiveLength
    """From the web's centre to the pins' axes."""
    plain_length: PositiveLength
    """From the eye to the first pin."""
    hole_roughness: Roughness
    """Rz in the holes."""
    roller_track: PositiveLength
    """Length over which the FE model spreads the force of the guide rollers."""
    modelled_pins: Annotated[PositiveInt, Field(le=20)]
    """Rows of holes in the FE model."""
    engaged_pin: PositiveInt
    """The one that the sprocket pulls, counted from the eye."""
    strip_pull_share: Share | None = None
    """The strip's share of the pull; by default from the stiffness of pin and rack."""
    strip_flank_share: Share | None = None
    """Its share of the flank force, likewise."""

    @property
    def section(self) -> ISection:
        return profile(self.profile)

    @property
    def engaged_position(self) -> float:
        return self.plain_length + (self.engaged_pin - 1) * self.pitch

    @property
    def dimensions(self) -> dict[str, Any]:
        keys = {"profile", "strip_thickness", "pin_diameter", "pitch", "pin_offset", "plain_length"}
        track = {"name": "track", "position": self.engaged_position, "length": self.roller_track}
        return {
            **self.model_dump(include=keys),
            "pin_count": self.modelled_pins,
            "end_distance": _RUN_OUT * self.section.height,
            "pads": [track],
        }

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.engaged_pin > self.modelled_pins:
            raise ValueError(f"engaged_pin must be at most modelled_pins ({self.modelled_pins})")
        height = self.section.height
        if self.plain_length < height:
            raise ValueError(f"plain_length must be at least the profile's height ({height:g} mm)")
        require_below(self, "roller_track", 2 * height, "twice the profile's height")
        keys = ("height", "width", "web_thickness", "flange_thickness", "root_radius")
        own = {k: v for k, v in self.dimensions.items() if k not in ("profile", "pads")}
        RackBeam(**{key: getattr(self.section, key) for key in keys}, **own)
        return self


class RackPin(Modelled):
    clearance: PositiveLength
    """Of the hole over the pin, on the diameter."""
    contact: bool = False
    """The rack's FE model holds the engaged pin, which bears in its holes with that clearance.

    Otherwise, or if the rack's shares are given, a cosine pressure acts in each hole.
    """


class EyePin(Table):
    diameter: PositiveLength
    """Of the pin between rack and flap."""
    clearance: PositiveLength
    """Of the hole over the pin, on the diameter."""
    eye_width: PositiveLength
    """b in figure 3.11 of EN 1993-1-8."""
    cheek_thickness: PositiveLength
    """a in that figure."""
    gap: PositiveLength
    """c in that figure."""
    allowed_stress: PositiveStress
    """In bending."""
    plate_yield_strength: PositiveStress
    """Of eye and cheeks."""
    material: Material
    """Of the pin."""

    @model_validator(mode="after")
    def _possible(self) -> Self:
        require_below(self, "clearance", self.diameter, "diameter")
        return self


class Weld(Table):
    """The two fillet welds between strip and web, to EN 1993-1-9."""

    throat: PositiveLength
    """Of each."""
    longitudinal_category: Literal[NORMAL_CATEGORIES]  # type: ignore[valid-type]
    """For stress along the weld."""
    toe_category: Literal[NORMAL_CATEGORIES]  # type: ignore[valid-type]
    """For stress in the web across the weld's toe."""
    root_category: Literal[NORMAL_CATEGORIES]  # type: ignore[valid-type]
    """For normal stress in the throat."""
    shear_category: Literal[SHEAR_CATEGORIES]  # type: ignore[valid-type]
    """For shear in the throat."""
    partial_factor: AtLeastOne
    """γ_Mf."""


class PlannedService(Service):
    years_wanted: PositiveNumber
    """From now on."""

    @property
    def required_cycles(self) -> float:
        return self.cycles_used + self.years_wanted * 365 * self.cycles_per_day


class WeirDriveCase(SourcedCase):
    kind: Literal["weir-drive"] = "weir-drive"
    """What the case describes."""
    loads: Loads
    """The given forces, and which of them count in service."""
    service: PlannedService
    """Cycles run and wanted."""
    flap: Flap
    """What the drive holds."""
    cylinder: Cylinder
    """The old drive."""
    pinion: Pinion
    """The sprocket."""
    actuator: Actuator
    """Motor and gearbox."""
    deck: Deck
    """The bridge that carries the drive."""
    springs: Springs
    """The trip against thrust in the rack."""
    shaft: Shaft
    """The main shaft."""
    bearings: Bearings
    """Of shaft, guide box and rollers."""
    coupling_key: Key
    """Between gearbox and shaft, on `shaft.diameter`."""
    pinion_key: Key
    """Between shaft and sprocket, on `shaft.shoulder_diameter`."""
    rack: Rack
    """The beam that holds the pins."""
    rack_pin: RackPin
    """The pins of the rack."""
    eye_pin: EyePin
    """The pin between rack and flap."""
    weld: Weld
    """Between the rack's strip and its web."""
    safety: Safety = Field(default_factory=Safety)
    """Selects the safety factors of FKM."""
    mesh: MeshSettings = Field(default_factory=MeshSettings)
    """Accuracy and budget of each FE model."""

    @property
    def pin_bears(self) -> bool:
        """Whether contact, and no share, splits the pin's force between the plates."""
        shares = self.rack.given("strip_pull_share", "strip_flank_share")
        return self.rack_pin.contact and not shares

    @property
    def rim_gap(self) -> float:
        """On each side of each rim of the sprocket."""
        return (self._between_flanges - self.rack.strip_thickness - 2 * self.pinion.width) / 4

    @property
    def key_seats(self) -> dict[str, tuple[Key, float]]:
        """Each with its shaft diameter."""
        return {
            "coupling": (self.coupling_key, self.shaft.diameter),
            "pinion": (self.pinion_key, self.shaft.shoulder_diameter),
        }

    @property
    def _between_flanges(self) -> float:
        return self.rack.section.height - 2 * self.rack.section.flange_thickness

    @model_validator(mode="after")
    def _parts_fit(self) -> Self:
        rack = self.rack
        flat_web = (self._between_flanges - rack.strip_thickness) / 2 - rack.section.root_radius
        limits = [
            ("pinion.width", self.pinion.width, self.pinion.width + 2 * self.rim_gap - 0.2,
             "each rim runs between a flange and the strip, with 0.1 mm or more on each side"),
            ("rack_pin.clearance", self.rack_pin.clearance, rack.pin_diameter,
             "that is the pin's diameter"),
            ("weld.throat", self.weld.throat,
             min(flat_web, rack.pin_offset - (rack.pin_diameter + rack.section.web_thickness) / 2)
             / 2**0.5, "the weld must clear the holes and the profile's fillets"),
            *((f"{name}_key.shaft_depth", key.shaft_depth, diameter / 2,
               "that is the shaft's radius") for name, (key, diameter) in self.key_seats.items()),
        ]  # fmt: skip
        for key, value, limit, why in limits:
            if value >= limit:
                raise ValueError(f"{key} ({value:g} mm) must be below {limit:.4g} mm: {why}")
        if self.mesh.method == "axisymmetric":
            raise ValueError('mesh.method: the rack is no body of revolution; write "auto"')
        return self
