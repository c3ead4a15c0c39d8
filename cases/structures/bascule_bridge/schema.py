"""The kind `bascule-bridge`. Positions count from the hinge B towards the roller A."""

from __future__ import annotations

import math
from typing import Annotated, Literal, Self

from pydantic import Field, PositiveInt, field_validator, model_validator

from cases.casefile.schema.base import Name, Table, require_unique
from cases.casefile.schema.geometry import MeshSettings
from cases.casefile.schema.loading import Histories, Service
from cases.casefile.schema.strength import Assessed, AtLeastOne
from cases.casefile.units import (
    Angle,
    Length,
    PositiveForce,
    PositiveLength,
    PositiveNumber,
    PositiveStress,
    Power,
    RotationalSpeed,
)
from cases.structures.source import SourcedCase
from fatigue.en1993 import NORMAL_CATEGORIES, SHEAR_CATEGORIES
from handcalc import profiles
from handcalc.errors import InputError
from handcalc.sections import ISection

UNIT_FORCE = 1e4
"""The size of each load of the FE model at factor 1."""


def step_name(position: float | None) -> str:
    """For the traffic load at `position`, which names its pad and its load too."""
    return "no traffic" if position is None else f"traffic at {round(position, 2):.10g}"


class BalanceBeam(Table):
    counterweight: PositiveForce
    """Its weight."""
    counterweight_arm: PositiveLength
    """From the pivot back to the counterweight, horizontally."""
    rod_arm: PositiveLength
    """From the pivot out to the tie rod's pin, horizontally."""
    rod_offset: Length = 0.0
    """Height of that pin above the pivot."""


class TieRod(Table):
    position: PositiveLength
    """Where it holds the girder, from the hinge."""
    angle: Annotated[Angle, Field(gt=0, lt=180)]
    """Against the girder; below 90°, it pulls away from the hinge."""
    rounding: PositiveForce | None = None
    """Girder and pin take its force rounded to a multiple of this; by default, as calculated."""


class Girder(Table):
    profile: Name
    """Catalogue name, such as "IPE 240"."""
    span: PositiveLength
    """From the hinge to the roller."""
    overhang: PositiveLength
    """How far the FE model runs on beyond the centre of each bearing."""
    bending_strength: PositiveStress
    """Limit stress of the hand calculation."""
    safety_factor: AtLeastOne
    """Against `bending_strength`."""
    roller: Literal["held down", "lifts"] = "held down"
    """A lock holds the girder down; or it may lift, and the drive then holds the balance beam."""

    @property
    def section(self) -> ISection:
        return profiles.profile(self.profile)

    @field_validator("profile")
    @classmethod
    def _in_the_catalogue(cls, name: str) -> str:
        try:
            return profiles.profile(name).name
        except InputError as error:
            raise ValueError(error.problem) from None


class Deck(Table):
    weight: PositiveForce
    """What this girder carries, its own weight included."""
    position: PositiveLength
    """Of the centre of gravity, from the hinge."""


class Traffic(Table):
    load: PositiveForce
    """One moving force on this girder, dynamic effects included."""
    position: PositiveLength
    """Where it stands for the reactions and the bending check, from the hinge."""
    further_positions: Annotated[tuple[PositiveLength, ...], Field(max_length=30)] = ()
    """Where else the FE model sets it in a crossing. Each adds a pad, and so unknowns."""

    @property
    def positions(self) -> list[float]:
        return sorted({round(each, 2) for each in (self.position, *self.further_positions)})

    @property
    def loads(self) -> dict[str, float]:
        return {step_name(position): position for position in self.positions}


class Pads(Table):
    length: PositiveLength
    """Along the girder, of every load and bearing."""
    width: PositiveLength
    """Across the flange. The pressure is uniform, so a pad wider than the fillets bends it."""


class Pin(Table):
    shear_strength: PositiveStress
    """τ_B of its material."""
    safety_factor: AtLeastOne
    """Against `shear_strength`."""
    shear_planes: Annotated[PositiveInt, Field(le=2)] = 2
    """Two in a clevis."""
    allowed_pressure: PositiveStress
    """Bearing pressure."""
    bearing_length: PositiveLength
    """Over which the pin bears."""
    diameter: PositiveLength | None = None
    """A pin to check; by default the next standard size is chosen."""


class Drive(Table):
    power: Power
    """Of the motor; give its unit, as in "5.5 kW"."""
    speed: RotationalSpeed
    """Of the motor."""
    stages: Annotated[tuple[tuple[PositiveInt, PositiveInt], ...], Field(min_length=1)]
    """Teeth of each gear stage, as [driving, driven]."""
    efficiency: Annotated[PositiveNumber, Field(le=1)]
    """From the motor to the pinion."""
    pinion_teeth: PositiveInt
    """Of the pinion on the rack."""
    module: PositiveLength
    """Of pinion and rack."""
    stroke: PositiveLength
    """Travel of the rack to open the bridge."""


class Detail(Table):
    category: Literal[NORMAL_CATEGORIES]  # type: ignore[valid-type]
    """Of the flanges. 160 is a plain rolled section; holes and welds have less."""
    shear_category: Literal[SHEAR_CATEGORIES] = 100  # type: ignore[valid-type]
    """Of the web."""
    method: Literal["damage tolerant", "safe life"] = "safe life"
    """With `consequence`, selects γ_Mf."""
    consequence: Literal["low", "high"] = "high"
    """Of a failure."""


class BasculeBridgeCase(Assessed, SourcedCase):
    kind: Literal["bascule-bridge"] = "bascule-bridge"
    """What the case describes."""
    balance_beam: BalanceBeam
    """The lever that carries the counterweight."""
    tie_rod: TieRod
    """Joins the balance beam to the girder."""
    girder: Girder
    """One of the two, with the bridge closed."""
    deck: Deck
    """The dead load."""
    traffic: Traffic
    """The live load. `fatigue.cycles` counts its crossings."""
    history: Histories = ()
    """Measured traffic beside the crossings, on loads such as "traffic at 1700".

    Each of those is 10 kN at factor 1. Deck and tie rod stay on by themselves.
    """
    pads: Pads
    """The faces on which forces enter the FE model."""
    detail: Detail | None = None
    """Asks for the fatigue check to EN 1993-1-9."""
    pin: Pin
    """Of the tie rod."""
    drive: Drive
    """Motor, gears and rack."""
    mesh: MeshSettings = Field(default_factory=MeshSettings)
    """Accuracy and budget."""
    service: Service | None = None
    """Asks for the remaining life, in crossings."""

    @property
    def crossings(self) -> float | None:
        return self.fatigue.cycles if self.fatigue else None

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        girder, pads, section = self.girder, self.pads, self.girder.section
        if girder.span < 2 * max(section.height, pads.length):
            raise ValueError(
                f"girder.span ({girder.span:g} mm) is too short for a beam; it must be at least "
                "twice the profile's height and twice pads.length. Check its unit"
            )
        for key, positions in (
            ("deck.position", [self.deck.position]),
            ("tie_rod.position", [self.tie_rod.position]),
            ("traffic.position", [self.traffic.position]),
            ("traffic.further_positions", self.traffic.further_positions),
        ):
            if max(positions, default=0) >= girder.span:
                raise ValueError(
                    f"{key} ({max(positions):g} mm) must be less than girder.span "
                    f"({girder.span:g} mm)"
                )
        for key, value, least, most, what in (
            ("pads.width", pads.width, section.web_thickness, section.width, "web to flange"),
            ("pads.length", pads.length, section.flange_thickness, 2 * girder.overhang,
             "the flange's thickness to twice girder.overhang"),
        ):  # fmt: skip
            if not least <= value <= most:
                raise ValueError(
                    f"{key} ({value:g} mm) must lie within {least:g} to {most:g} mm, from {what}"
                )
        angle, beam = math.radians(self.tie_rod.angle), self.balance_beam
        if beam.rod_arm * math.sin(angle) - beam.rod_offset * math.cos(angle) < 0.01 * beam.rod_arm:
            raise ValueError(
                f"at tie_rod.angle = {self.tie_rod.angle:g}° the rod has no lever arm on the "
                "balance beam; make it steeper, or lower balance_beam.rod_offset"
            )
        return self

    @model_validator(mode="after")
    def _cycles_are_defined(self) -> Self:
        if (self.history or self.given("fatigue", "detail", "service")) and not self.crossings:
            raise ValueError("fatigue.cycles is missing; add the crossings, such as cycles = 2e6")
        require_unique((each.name for each in self.history if each.name), "history")
        for history in self.history:
            for name in (*history.channels, *history.constant):
                if name not in self.traffic.loads:
                    raise ValueError(
                        f'history names "{name}", which is no traffic load; there are: '
                        f"{', '.join(self.traffic.loads)}. traffic.further_positions adds more"
                    )
        return self
