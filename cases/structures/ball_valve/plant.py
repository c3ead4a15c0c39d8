"""The tables that describe the valve in its plant."""

from __future__ import annotations

from typing import Annotated, Literal, Self, TypeVar

from pydantic import AfterValidator, Field, model_validator

from cases.casefile.schema.base import Name, Table
from cases.casefile.schema.loading import Service
from cases.casefile.units import (
    Angle,
    Flow,
    InputPath,
    NonNegativeLength,
    NonNegativeNumber,
    Number,
    PositiveLength,
    PositiveNumber,
    PositiveStress,
)

Value = TypeVar("Value")
_LOWEST_HEAD = 2000.0
"""mm. No plant has less, and a head in metres that lacks its unit lies below."""


def _curve(points: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    if len({x for x, _ in points}) < max(len(points), 2):
        raise ValueError("a curve needs two or more points, each with a first number of its own")
    return points


def _with_unit(head: float) -> float:
    if head < _LOWEST_HEAD:
        raise ValueError(f'a head of {head:g} mm is too low; for metres, write "{head:g} m"')
    return head


Opening = Annotated[Angle, Field(ge=0, le=90)]
OverAngle = Annotated[tuple[tuple[Opening, Value], ...], AfterValidator(_curve)]
PlantHead = Annotated[PositiveLength, AfterValidator(_with_unit)]


class Valve(Table):
    bore: PositiveLength
    """Nominal diameter D."""
    machine: Literal["pump", "turbine"]
    """At standstill, the head acts against a pump's flow and along a turbine's."""
    head_from: Literal["table", "plant"] = "table"
    """The head across the moving valve: each `head.running`, or [pump] or [turbine]."""
    angle_step: Annotated[Angle, Field(ge=1, le=15)] = 5.0
    """Between load steps. Every given point of a curve is a step too."""


class Factors(Table):
    force: OverAngle[NonNegativeNumber] | None = None
    """[angle, k_F] for the cover force F = k_F D² H ρ g."""
    moment: OverAngle[Number] | None = None
    """[angle, k_T] for the closing moment M = k_T D³ H ρ g."""
    force_angle: OverAngle[Angle] | None = None
    """[angle, φ]: from the flow to the force, positive towards the weight."""
    flow: OverAngle[Annotated[NonNegativeNumber, Field(le=1)]] | None = None
    """[angle, k_q] for Q = k_q A √(2 g H); only a head from the plant needs it."""
    file: InputPath | None = None
    """CSV, TXT or XLSX with the columns angle and any of k_F, k_T, phi, k_q, which then count."""


class Head(Table):
    name: Name
    """Name in the results."""
    static: PlantHead
    """Across the closed valve at standstill."""
    running: OverAngle[NonNegativeLength] | None = None
    """[angle, head across the valve] with the machine running; level beyond its last point."""

    @model_validator(mode="after")
    def _running_has_units(self) -> Self:
        for angle, head in self.running or ():
            if angle > 0 and 0 < head < min(_LOWEST_HEAD, self.static / 1000):
                raise ValueError(f'running has {head:g} mm at {angle:g}°; write "{head:g} m"')
        return self


class Pipe(Table):
    length: PositiveLength
    """Of this stretch."""
    diameter: PositiveLength
    """Inside."""
    roughness: NonNegativeLength
    """Equivalent sand roughness k."""
    local_losses: NonNegativeNumber = 0.0
    """The sum of ζ for its bends and fittings."""


class Pump(Table):
    curve: Annotated[tuple[tuple[Flow, PlantHead], ...], AfterValidator(_curve)]
    """[flow, head]; level beyond its ends."""
    pipe: tuple[Pipe, ...] = ()
    """Stretches whose friction, to Colebrook, takes head from the valve."""

    @model_validator(mode="after")
    def _flows_have_units(self) -> Self:
        _require_flow("curve", max(flow for flow, _ in self.curve))
        return self


class Turbine(Table):
    flow: Flow
    """Taken to stay the same while the valve throttles, up to the static head."""

    @model_validator(mode="after")
    def _flow_has_unit(self) -> Self:
        _require_flow("flow", self.flow)
        return self


def _require_flow(key: str, flow: float) -> None:
    if flow < 1e5:
        raise ValueError(f'{key} gives {flow:g} mm³/s, which is too little; write "{flow:g} m^3/s"')


class OldRule(Table):
    share: Annotated[PositiveNumber, Field(le=1)]
    """Of the yield strength, which the von Mises stress in the notch may reach."""
    yield_strength: PositiveStress
    """R_e as the material's standard gives it."""


class Surge(Table):
    head: PlantHead
    """The highest across the closed valve; assessed statically alone."""
    old_rule: OldRule | None = None
    """An allowed stress, shown beside the FKM result. It does not decide."""


class ValveService(Service):
    years_wanted: PositiveNumber
    """Further years of service at `cycles_per_day`."""

    @property
    def required_cycles(self) -> float:
        return self.cycles_used + self.years_wanted * 365 * self.cycles_per_day
