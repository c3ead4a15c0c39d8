"""Supports and loads."""

from __future__ import annotations

import math
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from cases.casefile.schema.base import Name, Table
from cases.casefile.schema.contact import FIT_KEYS, Fit
from cases.casefile.schema.selectors import On, listed
from cases.casefile.units import (
    Acceleration,
    BedStiffness,
    Density,
    Force,
    Length,
    Moment,
    Number,
    RotationalSpeed,
    Stress,
)


def _axes(text: str) -> str:
    letters = text.lower().replace(",", "").replace(" ", "")
    if not letters or not set(letters) <= set("xyz"):
        raise ValueError(f'{text!r} is no set of axes; write for instance "x", "yz" or "xyz"')
    return "".join(sorted(set(letters)))


def _named_direction(value: object) -> object:
    if not isinstance(value, str):
        return value
    text = value.strip().lower()
    if text.lstrip("+-") not in ("x", "y", "z"):
        raise ValueError(f'{value!r} is no direction; write for instance "z", "-y" or [1, 1, 0]')
    return [(-1 if text[0] == "-" else 1) * int(axis == text[-1]) for axis in "xyz"]


def _unit_vector(vector: tuple[float, float, float]) -> tuple[float, ...]:
    if not (length := math.hypot(*vector)):
        raise ValueError('[0, 0, 0] is no direction; write for instance "z" or [0, 0, 1]')
    return tuple(each / length for each in vector)


Axes = Annotated[str, AfterValidator(_axes)]
UnitVector = Annotated[
    tuple[Number, Number, Number], BeforeValidator(_named_direction), AfterValidator(_unit_vector)
]
Motions = Annotated[
    tuple[Literal["radial", "axial", "tangential"], ...],
    BeforeValidator(listed),
    Field(min_length=1),
]
ForceVector = tuple[Force, Force, Force]
MomentVector = tuple[Moment, Moment, Moment]


class Support(Fit):
    name: Name | None = None
    """Name in the report; by default, what it is on."""
    on: On
    """Where it acts."""
    fix: Axes | None = None
    """No displacement along these axes, such as "xyz"."""
    cylindrical: Motions | None = None
    """No displacement in these directions at any node of coaxial cylindrical faces."""
    symmetry: bool = False
    """Flat faces that slide in their plane."""
    pivot: Axes | None = None
    """Holds the mean displacement along these axes; the faces may turn and deform."""
    bearing: Literal["free", "held"] | None = None
    """Radial bearing on cylindrical faces: free to tilt, or held against tilting."""
    axial: bool = False
    """The bearing also takes axial force."""
    contact: bool = False
    """Rigid ground of the faces' own shape, which only pushes: a floor, a bush or a pin."""
    stiffness: BedStiffness | None = None
    """Springs across the faces, in MPa per mm: an elastic bed, a held bush or a contact's seat."""
    shear_stiffness: BedStiffness | None = None
    """Springs along the faces of an elastic bed."""

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        bed = () if self.bearing == "held" or self.contact else ("stiffness",)
        self.require_one_of("fix", "cylindrical", "symmetry", "pivot", "bearing", "contact", *bed)
        if not self.contact and (given := self.given(*FIT_KEYS)):
            raise ValueError(f"{given[0]} belongs to a support with contact = true")
        if self.axial and not self.bearing:
            remedy = 'add bearing = "free" or "held"'
            if self.cylindrical:
                remedy = 'remove it, and add "axial" to the list of cylindrical'
            raise ValueError(f"axial belongs to a bearing; {remedy}")
        if self.shear_stiffness and (self.bearing or self.contact or not self.stiffness):
            raise ValueError("shear_stiffness belongs to an elastic bed, beside stiffness")
        return self


class Rotation(Table):
    speed: RotationalSpeed
    """The speed at factor 1. A factor scales its square: 0.25 is half the speed."""
    axis: UnitVector
    """Direction of the axis; also "x", "y" or "z"."""
    through: tuple[Length, Length, Length] = (0.0, 0.0, 0.0)
    """A point of the axis; by default the origin."""


class Hydrostatic(Table):
    level: Length
    """Height of the liquid's surface above the origin, along `up`. A factor does not move it."""
    density: Density = 1000.0
    """Of the liquid."""
    up: UnitVector | None = None
    """Also "z" or "-y". By default against the case's `gravity`, and without one "z"."""


class Displacement(Table):
    x: Length | None = None
    """Along x. An axis that is left out stays free."""
    y: Length | None = None
    """Along y."""
    z: Length | None = None
    """Along z."""

    @model_validator(mode="before")
    @classmethod
    def _not_a_list(cls, value: object) -> object:
        if isinstance(value, list | tuple):
            raise ValueError(
                "name the axes that are held, such as { z = -0.5 }, or { x = 0, y = 0, z = -0.5 }"
            )
        return value

    @model_validator(mode="after")
    def _moves(self) -> Self:
        if not (self.x or self.y or self.z):
            raise ValueError("give x, y or z a value other than zero; or use a [[support]]")
        return self


_ON_FACES = ("force", "moment", "pressure", "bearing_force", "hydrostatic", "displacement")
_EVERYWHERE = ("gravity", "rotation")


class Action(Table):
    on: On | None = None
    """Where it acts; gravity and rotation act everywhere."""
    force: ForceVector | None = None
    """Resultant through the centroid of the faces, or through `at`."""
    at: tuple[Length, Length, Length] | None = None
    """Where `force` acts, anywhere in space. The faces take the force and its moment."""
    moment: MomentVector | None = None
    """A couple on the faces."""
    pressure: Stress | None = None
    """Pushes on the faces when positive."""
    bearing_force: ForceVector | None = None
    """Resultant of a cosine pressure on the loaded half of a hole or journal."""
    hydrostatic: Hydrostatic | None = None
    """Pressure of a liquid, which rises with depth and is zero above its level."""
    displacement: Displacement | None = None
    """Moves every node by this much. In a step where the factor is 0, it holds them at zero."""
    gravity: tuple[Acceleration, Acceleration, Acceleration] | None = None
    """Acceleration of gravity, such as [0, 0, "-9.81 m/s^2"]; a bare number is mm/s²."""
    rotation: Rotation | None = None
    """Centrifugal load of a steady rotation."""

    @property
    def on_faces(self) -> list[str]:
        return self.given(*_ON_FACES)

    @property
    def is_empty(self) -> bool:
        return not self.given(*_ON_FACES, *_EVERYWHERE)

    @model_validator(mode="after")
    def _placed(self) -> Self:
        if self.at is not None and self.force is None:
            raise ValueError("`at` is the point where a force acts; add force, or remove `at`")
        if self.on_faces and self.on is None:
            raise ValueError(f"{self.on_faces[0]} needs `on` to say where it acts")
        if self.on is not None and not self.on_faces:
            raise ValueError(
                f"`on` needs one of {', '.join(_ON_FACES)}; gravity and rotation take no `on`"
            )
        return self


class Load(Action):
    name: Name
    """What the steps call it."""
    also: tuple[Action, ...] = ()
    """Further actions that rise and fall with this one, such as a counter-torque."""
    field: Name | int | tuple[Name, Name, Name, Name, Name, Name] | None = None
    """With `part.results`: a step's number, a stress field's name, or six components' names."""

    @property
    def actions(self) -> tuple[Action, ...]:
        return tuple(action for action in (self, *self.also) if not action.is_empty)

    @model_validator(mode="after")
    def _does_something(self) -> Self:
        if bool(self.actions) == (self.field is not None):
            raise ValueError(
                f"give one of {', '.join((*_ON_FACES, *_EVERYWHERE))}; "
                "or, for stresses from a result file, a field alone"
            )
        return self
