"""Fluids at rest, hydraulic cylinders and pipe friction. N, mm, MPa, s: heads too are in mm."""

import math
from dataclasses import dataclass

from handcalc.check import Calculation, Given, Worksheet, derive
from handcalc.errors import require, require_below, require_non_negative, require_positive
from handcalc.sections import Section


@dataclass(frozen=True)
class Fluid:
    """Water at 10 °C unless told otherwise."""

    density: float = 1e-9
    """In t/mm³; 1000 kg/m³ is 1e-9."""
    gravity: float = 9810.0
    """In mm/s²."""
    viscosity: float = 1.3
    """Kinematic, in mm²/s."""

    def __post_init__(self) -> None:
        require_positive(viscosity=self.viscosity)
        # A slip of unit here would scale every load by a thousand or more.
        require(0 < self.density < 3e-8, "density", "must be in t/mm³; water has 1e-9")
        require(9000 < self.gravity < 11000, "gravity", "must be in mm/s², about 9810")

    @property
    def inputs(self) -> dict[str, Given]:
        return {"ρ": (self.density, "t/mm³"), "g": (self.gravity, "mm/s²")}


WATER = Fluid()


def pressure_at_depth(depth: float, fluid: Fluid = WATER) -> Calculation:
    require_non_negative(depth=depth)
    inputs = fluid.inputs | {"h": (depth, "mm")}
    return derive("Pressure at depth", "p = ρ · g · h", "MPa", inputs)


@dataclass(frozen=True)
class WallLoad(Worksheet):
    force: Calculation
    """Normal to the wall."""
    depth_of_action: Calculation
    """Measured vertically from the surface."""


def wall_load(
    wall: Section, top_depth: float = 0.0, *, inclination: float = 90.0, fluid: Fluid = WATER
) -> WallLoad:
    """Resultant on a flat, wholly wetted wall such as `rectangle(width, height)`.

    `top_depth` is that of its upper edge; `inclination` is in degrees from the horizontal.
    """
    require_non_negative(top_depth=top_depth)
    require(0 < inclination <= 90, "inclination", f"is {inclination:g}°; give above 0, up to 90")
    inputs = fluid.inputs | {
        "h_0": (top_depth, "mm"),
        "h": (wall.height, "mm"),
        "α": (inclination, "°"),
        "A": (wall.area, "mm²"),
        "I": (wall.second_moment, "mm⁴"),
    }
    centre = "(h_0 + h/2 · sin(α))"
    return WallLoad(
        derive("Hydrostatic force", f"F = ρ · g · {centre} · A", "N", inputs),
        derive(
            "Depth of its point of action",
            f"y = {centre} + I · sin(α)² / (A · {centre})",
            "mm",
            inputs,
            source="y = J / S about the surface",
        ),
    )


def cylinder_force(pressure: float, bore: float, rod: float = 0.0) -> Calculation:
    """Give the `rod` diameter for the pulling side, and 0 for the pushing side."""
    require_non_negative(pressure=pressure)
    inputs = _cylinder(bore, rod) | {"p": (pressure, "MPa")}
    return derive("Cylinder force", "F = p · π · (D² − d²) / 4", "N", inputs)


def cylinder_pressure(force: float, bore: float, rod: float = 0.0) -> Calculation:
    """Give the `rod` diameter for the pulling side, and 0 for the pushing side."""
    require_non_negative(force=force)
    inputs = _cylinder(bore, rod) | {"F": (force, "N")}
    return derive("Cylinder pressure", "p = 4 · F / (π · (D² − d²))", "MPa", inputs)


def _cylinder(bore: float, rod: float) -> dict[str, Given]:
    require_positive(bore=bore)
    require_non_negative(rod=rod)
    require_below("rod", rod, bore, "bore")
    return {"D": (bore, "mm"), "d": (rod, "mm")}


def friction_factor(reynolds: float, relative_roughness: float) -> float:
    """Darcy's λ: 64/Re below Re = 2320, and Colebrook's equation above."""
    require_positive(reynolds=reynolds)
    require(0 <= relative_roughness <= 0.1, "relative_roughness", "must lie within 0 to 0.1")
    if reynolds < 2320:
        return 64 / reynolds
    inverse_root = 7.0
    for _ in range(20):  # each pass gains about a digit
        inverse_root = -2 * math.log10(relative_roughness / 3.71 + 2.51 * inverse_root / reynolds)
    return inverse_root**-2


@dataclass(frozen=True)
class Pipe:
    length: float
    diameter: float
    roughness: float
    """Equivalent sand roughness k, in mm."""
    local_losses: float = 0.0
    """The sum of ζ for its bends and fittings."""

    def __post_init__(self) -> None:
        require_positive(length=self.length, diameter=self.diameter)
        require_non_negative(roughness=self.roughness, local_losses=self.local_losses)
        require_below("roughness", self.roughness, self.diameter / 10, "a tenth of the diameter")

    def head_loss(self, flow: float, fluid: Fluid = WATER) -> Calculation:
        """At `flow` in mm³/s."""
        require_non_negative(flow=flow)
        velocity = 4 * flow / (math.pi * self.diameter**2)
        reynolds = velocity * self.diameter / fluid.viscosity
        inputs: dict[str, Given] = {
            **fluid.inputs,
            "λ": friction_factor(reynolds, self.roughness / self.diameter) if flow else 0.0,
            "L": (self.length, "mm"),
            "D": (self.diameter, "mm"),
            "ζ": self.local_losses,
            "v": (velocity, "mm/s"),
        }
        equation = "H_f = (λ · L/D + ζ) · v² / (2 · g)"
        source = f"Darcy and Colebrook, Re = {reynolds:.3g}"
        return derive("Head lost in the pipe", equation, "mm", inputs, source=source)
