"""The kind `vessel`, and the wall that it shares with the ball valve's pipes and housing."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from cases.casefile.schema.base import Case, Name, Table, require_unique
from cases.casefile.schema.loading import Service
from cases.casefile.schema.strength import AtLeastOne
from cases.casefile.units import PositiveLength, PositiveNumber, PositiveStress, Stress, Temperature
from fatigue.en13445 import PressurePart
from fatigue.en_steps import RuleInputError

_KEYS = {"wall": "wall_thickness", "kt": "notch_factor", "max_pressure": "rated_pressure"}


class Wall(Table):
    shape: Literal["cylinder", "sphere"]
    """Form of the wall."""
    bore: PositiveLength
    """Inside diameter."""
    wall_thickness: PositiveLength
    """What is left after corrosion and tolerance."""
    design_stress: PositiveStress
    """f, the nominal design stress."""
    stress_factor: PositiveNumber
    """η: the detail's structural stress at the permissible pressure, over f. A plain wall has 1."""
    notch_factor: AtLeastOne = 1.0
    """K_t of a notch in unwelded material."""
    weld_class: PositiveStress | None = None
    """Class of a weld, from 32 to 100; leave it out for unwelded material."""
    rated_pressure: PositiveStress | None = None
    """The highest pressure it must hold, such as a surge; by default what the wall permits."""
    steel: Literal["ferritic", "austenitic"] = "ferritic"
    """Selects the temperature factor."""
    min_temperature: Temperature = 20.0
    """The lowest in a cycle."""
    max_temperature: Temperature = 20.0
    """The highest in a cycle."""

    @property
    def part(self) -> PressurePart:
        return PressurePart(
            self.shape,
            self.bore,
            self.wall_thickness,
            self.design_stress,
            self.stress_factor,
            self.notch_factor,
            self.weld_class,
            self.rated_pressure,
            self.steel,
            self.min_temperature,
            self.max_temperature,
        )

    @model_validator(mode="after")
    def _within_the_rule(self) -> Self:
        try:
            _ = self.part
        except RuleInputError as error:
            key = _KEYS.get(error.argument, error.argument)
            raise ValueError(f"{key} {error.problem}") from None
        return self


class Component(Wall):
    name: Name
    """Name in the results."""


class Cycle(Table):
    name: Name
    """Name in the results."""
    low: Stress
    """Lowest gauge pressure."""
    high: Stress
    """Highest gauge pressure."""
    count: PositiveNumber
    """How often it occurs in the required life."""

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if self.high <= self.low:
            raise ValueError(f"high ({self.high:g} MPa) must be above low ({self.low:g} MPa)")
        return self


class VesselCase(Case):
    kind: Literal["vessel"] = "vessel"
    """What the case describes."""
    component: Annotated[tuple[Component, ...], Field(min_length=1)]
    """One table for each wall, weld or other detail."""
    cycle: Annotated[tuple[Cycle, ...], Field(min_length=1)]
    """The pressure cycles, which every component sees."""
    service: Service | None = None
    """Asks for the remaining life."""

    @model_validator(mode="after")
    def _distinct(self) -> Self:
        require_unique((value_key(each.name) for each in self.component), "component")
        require_unique((each.name for each in self.cycle), "cycle")
        return self


def value_key(name: str) -> str:
    """A name as it stands in the keys of `values`."""
    return "_".join(name.lower().split())
