"""Supports and loads."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, model_validator

from cases.casefile.schema.base import Name, Table
from cases.casefile.schema.selectors import On
from cases.casefile.units import Acceleration, BedStiffness, Force, Length, Moment, Stress


def _axes(text: str) -> str:
    letters = text.lower().replace(",", "").replace(" ", "")
    if not letters or not set(letters) <= set("xyz"):
        raise ValueError(f'{text!r} is no set of axes; write for instance "x", "yz" or "xyz"')
    return "".join(sorted(set(letters)))


Axes = Annotated[str, AfterValidator(_axes)]
ForceVector = tuple[Force, Force, Force]
MomentVector = tuple[Moment, Moment, Moment]


class Support(Table):
    name: Name | None = None
    """Name in the report; by default, what it is on."""
    on: On
    """Where it acts."""
    fix: Axes | None = None
    """No displacement along these axes, such as "xyz"."""
    symmetry: bool = False
    """Flat faces that slide in their plane."""
    pivot: Axes | None = None
    """Holds the mean displacement along these axes; the faces may turn and deform."""
    bearing: Literal["free", "held"] | None = None
    """Radial bearing on cylindrical faces: free to tilt, or held against tilting."""
    axial: bool = False
    """The bearing also takes axial force."""
    stiffness: BedStiffness | None = None
    """Springs across the faces, in MPa per mm: an elastic bed, or the bush of a held bearing."""
    shear_stiffness: BedStiffness | None = None
    """Springs along the faces of an elastic bed."""

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        bed = () if self.bearing == "held" else ("stiffness",)
        self.require_one_of("fix", "symmetry", "pivot", "bearing", *bed)
        if self.axial and not self.bearing:
            raise ValueError('axial belongs to a bearing; add bearing = "free" or "held"')
        if self.shear_stiffness and (self.bearing or not self.stiffness):
            raise ValueError("shear_stiffness belongs to an elastic bed, beside stiffness")
        return self


class Contact(Table):
    on: On
    """Faces between bodies, by place or diameter; or a body, for all that it touches."""
    kind: Literal["bonded"]
    """Bodies that touch are always bonded. On a curved face you must confirm that they are."""


class Action(Table):
    on: On | None = None
    """Where it acts; gravity acts everywhere."""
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
    gravity: tuple[Acceleration, Acceleration, Acceleration] | None = None
    """Acceleration of gravity, such as [0, 0, "-9.81 m/s^2"]; a bare number is mm/s²."""

    @property
    def on_faces(self) -> list[str]:
        return self.given("force", "moment", "pressure", "bearing_force")

    @property
    def is_empty(self) -> bool:
        return not self.on_faces and self.gravity is None

    @model_validator(mode="after")
    def _placed(self) -> Self:
        if self.at is not None and self.force is None:
            raise ValueError("`at` is the point where a force acts; add force, or remove `at`")
        if self.on_faces and self.on is None:
            raise ValueError(f"{self.on_faces[0]} needs `on` to say where it acts")
        if self.on is not None and not self.on_faces:
            raise ValueError(
                "`on` needs a force, moment, pressure or bearing_force; gravity takes no `on`"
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
                "give a force, moment, pressure, bearing_force or gravity; "
                "or, for stresses from a result file, a field alone"
            )
        return self
