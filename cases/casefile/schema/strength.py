"""Material, and the choices of the FKM assessment."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from cases.casefile.schema.base import Name, Table
from cases.casefile.schema.selectors import On
from cases.casefile.units import (
    Density,
    Gradient,
    InputPath,
    NonNegativeNumber,
    Number,
    PositiveLength,
    PositiveNumber,
    PositiveStress,
    Quantity,
    Roughness,
    Temperature,
)
from fatigue import GROUPS, Settings

AtLeastOne = Annotated[Number, Field(ge=1)]


class SizeEffect(Table):
    reference_diameter: PositiveLength
    """d_eff,N, up to which the standard's strengths hold."""
    tensile_constant: NonNegativeNumber
    """a_d,m."""
    yield_constant: NonNegativeNumber
    """a_d,p."""


class Grade(Table):
    """What a material is, whatever part is made of it."""

    name: Name | None = None
    """A material that `notchwise materials` lists, or a label for your own."""
    group: Literal[tuple(GROUPS)] | None = None  # type: ignore[valid-type]
    """FKM material group of your own material."""
    tensile_strength: PositiveStress | None = None
    """R_m of the component itself; with `size_effect`, the standard's R_m,N."""
    yield_strength: PositiveStress | None = None
    """R_p, likewise. Grey cast iron has none."""
    elongation: Annotated[float, Quantity("%", non_negative=True), Field(le=100)] | None = None
    """At fracture."""
    size_effect: SizeEffect | None = None
    """Makes the strengths fall with `effective_diameter`."""
    austenitic: bool | None = None
    """For stainless steel: no endurance limit at 10⁶ cycles. By default true, the safe side."""
    fine_grained: bool | None = None
    """Fine-grain structural steel, which weakens from 60 °C."""
    youngs_modulus: PositiveStress | None = None
    """By default the group's."""
    poisson_ratio: Annotated[NonNegativeNumber, Field(le=0.49)] | None = None
    """By default the group's."""
    density: Density | None = None
    """By default the group's."""
    source: Name | None = None
    """Where your values come from; the report prints it."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.name is None and self.group is None:
            raise ValueError(
                "give a name from `notchwise materials`, or a group with its strengths"
            )
        if self.tensile_strength is None and self.given("group", "yield_strength", "size_effect"):
            raise ValueError("your own material needs tensile_strength too")
        return self


class Material(Grade):
    library: InputPath | None = None
    """A TOML file of your own [[material]] tables, in which `name` is looked up first."""
    effective_diameter: PositiveLength | None = None
    """d_eff of the section as cast or heat treated; by default from the thickest section."""
    across_rolling: bool = False
    """The main stress runs across the rolling direction."""
    roughness: Roughness | None = None
    """Rz; by default 200 µm, a rolled or cast skin."""


class Library(Table):
    format: Literal[1] = 1
    """Version of the file format."""
    material: tuple[Grade, ...]
    """One table for each material."""


class Body(Table):
    on: On
    """Solids, by number or name."""
    material: Material
    """Replaces [material] for them."""


class Finish(Table):
    on: On
    """Faces."""
    roughness: Roughness | None = None
    """Their Rz, in place of the material's."""
    surface_treatment_factor: PositiveNumber | None = None
    """Their K_V, in place of that in [fatigue]."""
    coating_factor: PositiveNumber | None = None
    """Their K_S, likewise."""
    surface_hardened: bool | None = None
    """Whether they are hardened, likewise."""

    @model_validator(mode="after")
    def _says_something(self) -> Self:
        if not self.model_dump(exclude={"on"}, exclude_none=True):
            raise ValueError(
                "give a roughness, surface_treatment_factor, coating_factor or surface_hardened"
            )
        return self


class Notch(Table):
    plastic_notch_factor: AtLeastOne | None = None
    """K_p: plastic limit load over the load at first yield.

    By default from the part's limit load; without a model, 1.
    """
    gradient: tuple[Gradient, ...] | None = None
    """Related stress gradient: one value or, in a point case, one per direction.

    By default from the FE field; in a point case, none.
    """

    @field_validator("gradient", mode="before")
    @classmethod
    def _one_or_three(cls, value: object) -> object:
        values = value if value is None or isinstance(value, list | tuple) else [value]
        if values is not None and len(values) not in (1, 3):
            raise ValueError(f"give one value or three; found {len(values)}")
        return values


class Fatigue(Table):
    cycles: PositiveNumber | None = None
    """Required passes through the steps."""
    overload_case: Literal["F1", "F2", "F3", "F4"] = "F2"
    """What stays fixed as the load grows: mean, stress ratio, minimum or maximum."""
    support_method: Literal["stieler", "material-mechanical"] = "stieler"
    """Which support number."""
    notch_factor_method: Literal["table", "estimate"] = "table"
    """K~_f from the material group, or estimated from the gradient."""
    miner_rule: Literal["elementary", "consistent"] = "elementary"
    """For variable amplitudes."""
    surface_treatment_factor: PositiveNumber = 1.0
    """K_V of every face; [[finish]] gives it for single ones."""
    coating_factor: PositiveNumber = 1.0
    """K_S, likewise."""
    surface_hardened: bool = False
    """Flatter S-N curves, and less tolerable strain. This key alone needs no cycles."""

    @property
    def is_static(self) -> bool:
        """It only says whether the surface is hardened, which counts statically too."""
        return self.model_fields_set == {"surface_hardened"}


class Safety(Table):
    consequences: Literal["severe", "medium", "minor"] = "severe"
    """Of a failure."""
    inspected: bool = False
    """The part is inspected regularly."""
    load_probability: Literal["high", "low"] = "high"
    """How likely the largest static load is."""
    casting_tested: bool = False
    """A casting that was tested non-destructively."""
    fatigue_factor: AtLeastOne | None = None
    """Total j_D, in place of the one from the tables."""
    static_factor: AtLeastOne | None = None
    """Total j_ges, in place of the one from the tables."""


class Environment(Table):
    temperature: Temperature = 20.0
    """In service."""


class Assessed(Table):
    """The tables that steer an FKM assessment."""

    material: Material
    """What the part is made of."""
    notch: Notch = Field(default_factory=Notch)
    """Plastic reserve and stress gradient."""
    fatigue: Fatigue | None = None
    """Leave it out for a static assessment alone."""
    safety: Safety = Field(default_factory=Safety)
    """Selects the safety factors."""
    environment: Environment = Field(default_factory=Environment)
    """Conditions of service."""
    override: dict[str, Number] = {}
    """Your own value for any FKM factor, by its key; the report marks it."""

    @field_validator("override")
    @classmethod
    def _known_factors(cls, overrides: dict[str, float]) -> dict[str, float]:
        Settings(overrides=overrides)
        return overrides

    def fkm_settings(self, roughness: float | None) -> Settings:
        return Settings(
            roughness=roughness,
            temperature=self.environment.temperature,
            plastic_notch_factor=self.notch.plastic_notch_factor or 1.0,
            overrides=self.override,
            **(self.fatigue.model_dump(exclude={"cycles"}) if self.fatigue else {}),
            **self.safety.model_dump(),
        )
