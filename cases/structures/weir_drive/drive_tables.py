"""The tables of the kind `weir-drive` that only the hand calculation reads."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import Field, PositiveInt, model_validator

from cases.casefile.schema.base import Table
from cases.casefile.units import (
    Acceleration,
    Angle,
    Density,
    NonNegativeLength,
    Number,
    PositiveForce,
    PositiveLength,
    PositiveMoment,
    PositiveNumber,
    PositiveStress,
    Quantity,
    RotationalSpeed,
)

StepName = Literal["relief", "flap", "design", "stall"]


def require_below(table: Table, key: str, limit: float, what: str) -> None:
    if (value := getattr(table, key)) >= limit:
        raise ValueError(f"{key} ({value:g} mm) must be smaller than {what} ({limit:g} mm)")


class Loads(Table):
    flap_force: PositiveForce
    """Rack force that holds the flap, as given; the report compares it with the water's."""
    design_force: PositiveForce
    """Rack force for which rack and pins are checked."""
    design_torque: PositiveMoment
    """Torque for which shaft, keys and bearings are checked."""
    service_step: StepName
    """The force for the replaceable-pin rules: of the old cylinder at its relief pressure, of the
    flap, the design force, or of the stalled actuator."""
    fatigue_step: StepName
    """Each cycle rises from zero to this force. Higher ones count for static strength alone."""


class Flap(Table):
    height: PositiveLength
    """From the hinge to the crest."""
    width: PositiveLength
    """Across the river."""
    rack_angle: Annotated[Angle, Field(ge=0, lt=90)]
    """Of the rack, from the horizontal."""
    water_density: Annotated[Density, Field(ge=500, le=3000)] = 1000.0
    """Of the water."""
    gravity: Annotated[Acceleration, Field(gt=9000, lt=11000)] = 9810.0
    """Such as "9.81 m/s^2"; it also turns the masses into weights."""


class Cylinder(Table):
    bore: PositiveLength
    """Of the hydraulic cylinder that the drive replaces."""
    rod: PositiveLength
    """Diameter of its rod."""
    relief_pressure: PositiveStress
    """At which its relief valve opens."""

    @model_validator(mode="after")
    def _possible(self) -> Self:
        require_below(self, "rod", self.bore, "bore")
        return self


class Pinion(Table):
    teeth: Annotated[int, Field(ge=3)]
    """Of the duplex sprocket."""
    width: PositiveLength
    """Of each of its two rims."""
    flank_angle: Annotated[Angle, Field(gt=0, le=45)]
    """Between the tooth force and the rack."""
    stroke: PositiveLength
    """Travel of the rack."""


class Actuator(Table):
    torque_setting: PositiveMoment
    """At which the actuator stops."""
    torque_factor: PositiveNumber
    """Output over input torque of the gearbox, losses included."""
    gear_ratio: PositiveNumber
    """Input over output speed."""
    speed: RotationalSpeed
    """Of the actuator."""


Mass = Annotated[float, Quantity("kg", positive=True)]


class Deck(Table):
    """Arms are measured from the support about which the deck would tip."""

    mass: Mass
    """Of the bridge deck."""
    arm: PositiveLength
    """Of its weight, towards the far support."""
    drive_mass: Mass
    """Of the drive, with the rack's share."""
    drive_arm: PositiveLength
    """Of its weight, away from the far support."""
    rack_arm: PositiveLength
    """Of the rack's thrust, which tips the deck."""
    support_distance: PositiveLength
    """To the far support."""


class Springs(Table):
    """The disc springs that tilt the drive's seat before the rack can push."""

    stacks: PositiveInt
    """Side by side."""
    discs: PositiveInt
    """In each stack, in series."""
    free_height: PositiveLength
    """Of one disc."""
    loaded_height: PositiveLength
    """Of one disc under its rated force."""
    rated_force: PositiveForce
    """Of one disc."""
    arm: PositiveLength
    """Of the springs, from the seat's hinge."""
    drive_mass: Mass
    """That rests on the seat."""
    drive_arm: NonNegativeLength
    """Of its weight."""
    rack_arm: PositiveLength
    """Of the rack force."""
    trip_force: PositiveForce
    """Rack tension below which the seat is to lift."""

    @model_validator(mode="after")
    def _possible(self) -> Self:
        require_below(self, "loaded_height", self.free_height, "free_height")
        return self


class Bearings(Table):
    housing_rating: PositiveForce
    """Of each of the shaft's two bearing housings."""
    main_rating: PositiveForce
    """Of each of its two bearings."""
    guide_rating: PositiveForce
    """Of each of the two bearings of the guide box."""
    roller_rating: PositiveForce
    """Of each of the two bearings of a guide roller."""
    loaded_rollers: PositiveInt
    """Guide rollers that share the flank force."""
    required_safety: Annotated[Number, Field(ge=1)] = 1.0
    """Rating over load."""


class Key(Table):
    count: Literal[1, 2]
    """Parallel keys in this seat."""
    pair_share: Annotated[Number, Field(ge=0.5, le=1)] = 2 / 3
    """Share of the force for which each of two keys is checked."""
    length: PositiveLength
    """That bears load."""
    shaft_depth: PositiveLength
    """Bearing depth in the shaft."""
    hub_depth: PositiveLength
    """Bearing depth in the hub."""
    yield_strength: PositiveStress
    """Of the key."""
    hub_yield_strength: PositiveStress
    """Of the hub."""
