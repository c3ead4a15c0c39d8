"""Fluids at rest, hydraulic cylinders and pipe friction. N, mm, MPa, s: heads too are in mm.

>>> round(pressure_at_depth(10_000).value, 4)
0.0981
"""

import math
from dataclasses import dataclass

from handcalc.check import Calculation, Given, Worksheet, derive
from handcalc.errors import require, require_below, require_non_negative, require_positive
from handcalc.sections import Section


@dataclass(frozen=True)
class Fluid:
    """A fluid; by default water at 10 °C.

    Args:
        density: In t/mm³; 1000 kg/m³ is 1e-9.
        gravity: In mm/s².
        viscosity: Kinematic, in mm²/s.
    """

    density: float = 1e-9
    gravity: float = 9810.0
    viscosity: float = 1.3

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
    """The gauge pressure in MPa at `depth` in mm below the surface of the `fluid`."""
    require_non_negative(depth=depth)
    inputs = fluid.inputs | {"h": (depth, "mm")}
    return derive("Pressure at depth", "p = ρ · g · h", "MPa", inputs)


@dataclass(frozen=True)
class WallLoad(Worksheet):
    """What `wall_load` returns.

    Attributes:
        force: Normal to the wall, in N.
        depth_of_action: In mm, measured vertically from the surface.
    """

    force: Calculation
    depth_of_action: Calculation


def wall_load(
    wall: Section, top_depth: float = 0.0, *, inclination: float = 90.0, fluid: Fluid = WATER
) -> WallLoad:
    """The resultant of the pressure on a flat, wholly wetted wall.

    Args:
        wall: Its outline, such as `rectangle(width, height)`.
        top_depth: Of its upper edge, in mm.
        inclination: In degrees from the horizontal.
        fluid: What stands against it.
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
    """The force of a hydraulic cylinder, in N.

    Args:
        pressure: In MPa.
        bore, rod: Diameters in mm. Give the rod for the pulling side, and 0 for the pushing side.
    """
    require_non_negative(pressure=pressure)
    inputs = _cylinder(bore, rod) | {"p": (pressure, "MPa")}
    return derive("Cylinder force", "F = p · π · (D² − d²) / 4", "N", inputs)


def cylinder_pressure(force: float, bore: float, rod: float = 0.0) -> Calculation:
    """The pressure that a hydraulic cylinder needs, in MPa.

    Args:
        force: In N.
        bore, rod: As for `cylinder_force`.
    """
    require_non_negative(force=force)
    inputs = _cylinder(bore, rod) | {"F": (force, "N")}
    return derive("Cylinder pressure", "p = 4 · F / (π · (D² − d²))", "MPa", inputs)


def _cylinder(bore: float, rod: float) -> dict[str, Given]:
    require_positive(bore=bore)
    require_non_negative(rod=rod)
    require_below("rod", rod, bore, "bore")
    return {"D": (bore, "mm"), "d": (rod, "mm")}


def friction_factor(reynolds: float, relative_roughness: float) -> float:
    """Darcy's λ: 64/Re below Re = 2320, and Colebrook's equation above.

    Args:
        reynolds: Re.
        relative_roughness: The equivalent sand roughness over the diameter.
    """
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
    """A pipe that runs full.

    Args:
        length, diameter: In mm.
        roughness: The equivalent sand roughness k, in mm.
        local_losses: The sum of ζ for its bends and fittings.
    """

    length: float
    diameter: float
    roughness: float
    local_losses: float = 0.0

    def __post_init__(self) -> None:
        require_positive(length=self.length, diameter=self.diameter)
        require_non_negative(roughness=self.roughness, local_losses=self.local_losses)
        require_below("roughness", self.roughness, self.diameter / 10, "a tenth of the diameter")

    def head_loss(self, flow: float, fluid: Fluid = WATER) -> Calculation:
        """The head lost in mm, at a `flow` of the `fluid` in mm³/s."""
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
