"""The kind `ball-valve`."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from cases.casefile.schema.base import Name, Table, require_known, require_unique
from cases.casefile.schema.geometry import MeshSettings
from cases.casefile.schema.strength import Assessed, AtLeastOne
from cases.casefile.units import (
    BedStiffness,
    NonNegativeLength,
    NonNegativeNumber,
    Number,
    PositiveForce,
    PositiveLength,
    PositiveNumber,
    PositiveStress,
    Roughness,
    Stress,
)
from cases.kinds.vessel.schema import Wall, value_key
from cases.structures.ball_valve.plant import (
    Factors,
    Head,
    Pump,
    Surge,
    Turbine,
    Valve,
    ValveService,
)
from cases.structures.source import SourcedCase
from fatigue.en13445 import PressureCycle

Tilt = Literal["free", "held", "contact"]


class Rotor(Table):
    journal_diameter: PositiveLength
    """d."""
    body_diameter: PositiveLength
    """D of the shoulder."""
    fillet_radius: PositiveLength
    """r."""
    lever: PositiveLength
    """From the bearing's centre to the face of the shoulder."""
    weight: PositiveForce
    """Of all that the two bearings carry."""
    journal_length: PositiveLength
    """From the shoulder to the end of the journal."""
    body_length: PositiveLength
    """From shoulder to shoulder."""
    turning_sense: Literal["with-force", "against-force"] = "with-force"
    """On opening, the rotor turns the way the cover force swings, or the other way."""


class Bearing(Table):
    length: PositiveLength
    """Of each bush."""
    friction: Annotated[NonNegativeNumber, Field(le=1)]
    """μ, acting at the journal's radius."""
    tilt: Tilt = "free"
    """The model that decides: the journal is free to tilt, held by its bush, or in contact."""
    bush_stiffness: BedStiffness
    """Contact pressure per mm that the bush and its seat give way."""
    clearance: NonNegativeLength | None = None
    """On the diameter. With it, the model with contact is solved too."""


class ValveWall(Wall):
    standstill_pressure: Stress
    """Gauge pressure with the machine at rest."""
    start_pressure: Stress
    """Gauge pressure at the other end of the cycle."""

    def cycle(self, count: float) -> PressureCycle:
        low, high = sorted((self.standstill_pressure, self.start_pressure))
        return PressureCycle(low, high, count)

    @model_validator(mode="after")
    def _changes(self) -> Self:
        if self.standstill_pressure == self.start_pressure:
            raise ValueError("start_pressure equals standstill_pressure, so there is no cycle")
        return self


class PublishedPoint(Table):
    name: Name
    """Name in the results."""
    head: Name
    """The head that it belongs to."""
    closed: tuple[Stress, Stress]
    """σ1 and σ2 at standstill."""
    opening: tuple[Stress, Stress]
    """σ1 and σ2 at the other end of the cycle."""


class Published(Table):
    support_number: AtLeastOne
    """n as the publication has it."""
    cycles: PositiveNumber
    """For which it states its utilisations."""
    surge_stress: PositiveStress | None = None
    """Its largest principal stress under the surge."""
    point: Annotated[tuple[PublishedPoint, ...], Field(min_length=1)]
    """Its check points."""


class Sensitivity(Table):
    stress_ratios: tuple[Annotated[Number, Field(lt=1)], ...] = ()
    """R for the published point with the largest range; R = −∞ is added."""
    fillet_radii: tuple[PositiveLength, ...] = ()
    """Assessed by hand and by FE."""
    roughnesses: tuple[Roughness, ...] = ()
    """Rz of the fillet."""
    bush_stiffnesses: tuple[BedStiffness, ...] = ()
    """For the held model, and for the one with contact."""
    clearances: tuple[NonNegativeLength, ...] = ()
    """For the model with contact, at each stiffness."""
    wall_thicknesses: tuple[PositiveLength, ...] = ()
    """Of the lower pipe."""


class BallValveCase(Assessed, SourcedCase):
    kind: Literal["ball-valve"] = "ball-valve"
    """What the case describes."""
    valve: Valve
    """Size and duty."""
    service: ValveService
    """Start-stop cycles, used and wanted."""
    factors: Factors
    """Model-test curves against the angle, 0° being open and 90° closed."""
    head: Annotated[tuple[Head, ...], Field(min_length=1)]
    """Each is assessed as if all cycles ran at it."""
    pump: Pump | None = None
    """For a pump valve's head from the plant."""
    turbine: Turbine | None = None
    """For a turbine valve's head from the plant."""
    surge: Surge
    """The static load case."""
    rotor: Rotor
    """Its dimensions."""
    bearing: Bearing
    """Both are alike."""
    mesh: MeshSettings = Field(default_factory=MeshSettings)
    """Accuracy and budget of the rotor's models."""
    lower_pipe: ValveWall
    """Between valve and machine."""
    upper_pipe: ValveWall
    """Between valve and penstock."""
    housing: ValveWall
    """Round the rotor."""
    published: Published | None = None
    """FE stresses from elsewhere, to be assessed beside ours."""
    sensitivity: Sensitivity = Field(default_factory=Sensitivity)
    """Other values to try, one at a time."""

    @model_validator(mode="after")
    def _loads_are_defined(self) -> Self:
        names = [head.name for head in self.head]
        require_unique(map(value_key, names), "head")
        if self.published:
            require_unique((value_key(p.name) for p in self.published.point), "published.point")
            require_known((p.head for p in self.published.point), names, "published.point", "head")
        machine = self.valve.machine
        if self.valve.head_from == "plant" and getattr(self, machine) is None:
            raise ValueError(f'valve.head_from = "plant" needs the table [{machine}]; add it')
        for head in self.head:
            if self.valve.head_from == "table" and head.running is None:
                raise ValueError(
                    f'head "{head.name}" lacks running; add it, or set valve.head_from = "plant"'
                )
            if head.static > self.surge.head:
                raise ValueError(f'surge.head lies below the static head "{head.name}"; raise it')
        if self.sensitivity.stress_ratios and not self.published:
            raise ValueError("sensitivity.stress_ratios varies a published point; remove it too")
        if self.bearing.clearance is None:
            if self.bearing.tilt == "contact":
                raise ValueError('bearing.tilt = "contact" needs bearing.clearance; add it')
            if self.sensitivity.clearances:
                raise ValueError("sensitivity.clearances varies bearing.clearance; give that too")
        if self.fatigue and self.fatigue.cycles:
            raise ValueError("the cycles follow from [service]; remove fatigue.cycles")
        if self.fatigue and self.fatigue.support_method != "stieler":
            raise ValueError('fatigue.support_method must be "stieler" for a ball valve')
        return self

    @model_validator(mode="after")
    def _rotor_is_possible(self) -> Self:
        rotor, half = self.rotor, self.bearing.length / 2
        if rotor.body_diameter <= rotor.journal_diameter:
            raise ValueError("rotor.body_diameter must be larger than rotor.journal_diameter")
        if rotor.lever + half > rotor.journal_length:
            raise ValueError(
                f"rotor.journal_length must reach the bearing's end at {rotor.lever + half:g} mm"
            )
        if max((self.bearing.clearance or 0, *self.sensitivity.clearances)) > half / 10:
            raise ValueError(
                "a clearance above a twentieth of bearing.length is no bearing; check its unit"
            )
        radii = [("sensitivity.fillet_radii", radius) for radius in self.sensitivity.fillet_radii]
        for key, radius in (("rotor.fillet_radius", rotor.fillet_radius), *radii):
            if radius >= rotor.lever - half:
                raise ValueError(
                    f"{key} ({radius:g} mm) runs into the bearing, which starts at "
                    f"{rotor.lever - half:g} mm; check it, rotor.lever and bearing.length"
                )
            if radius < rotor.journal_diameter / 1000:
                raise ValueError(f"{key} ({radius:g} mm) is a sharp corner; check its unit")
        return self
