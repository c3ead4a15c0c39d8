"""Lamé's exact solutions for thick cylinders and spheres under internal pressure."""

from dataclasses import dataclass

from handcalc.check import Calculation, Given, Worksheet, derive
from handcalc.errors import require, require_below, require_finite, require_positive


@dataclass(frozen=True)
class WallStress(Worksheet):
    """The state at one radius of a wall.

    Attributes:
        hoop, radial: Stresses, in MPa.
        axial: The stress along the meridian; in a sphere it equals the hoop stress.
        displacement: Radial, in mm.
    """

    hoop: Calculation
    radial: Calculation
    axial: Calculation
    displacement: Calculation


def lame_cylinder(
    pressure: float,
    inner_radius: float,
    outer_radius: float,
    radius: float | None = None,
    *,
    ends: str = "closed",
    youngs_modulus: float = 210_000.0,
    poisson: float = 0.3,
) -> WallStress:
    """The stresses in a thick cylinder.

    Args:
        pressure: Inside, in MPa.
        inner_radius, outer_radius: In mm.
        radius: Where the stresses are wanted, in mm; by default the bore.
        ends: "closed", "open" or "held" (plane strain).
        youngs_modulus, poisson: E in MPa, and ν.

    >>> wall = lame_cylinder(30, inner_radius=50, outer_radius=100)
    >>> wall.hoop.value, wall.radial.value, wall.axial.value
    (50.0, -30.0, 10.0)
    """
    axial = {
        "closed": "p · a² / (b² − a²)",
        "open": "0",
        "held": "2 · ν · p · a² / (b² − a²)",
    }
    require(ends in axial, "ends", f"is {ends!r}; choose one of {', '.join(axial)}")
    return _wall(
        ("p · a² / (b² − a²) · (1 + b²/r²)", "p · a² / (b² − a²) · (1 − b²/r²)", axial[ends]),
        _inputs(pressure, inner_radius, outer_radius, radius, youngs_modulus, poisson),
    )


def lame_sphere(
    pressure: float,
    inner_radius: float,
    outer_radius: float,
    radius: float | None = None,
    *,
    youngs_modulus: float = 210_000.0,
    poisson: float = 0.3,
) -> WallStress:
    """The stresses in a thick sphere.

    Args:
        pressure, inner_radius, outer_radius, radius, youngs_modulus, poisson: As for
            `lame_cylinder`.
    """
    hoop = "p · a³ / (b³ − a³) · (1 + b³ / (2 · r³))"
    return _wall(
        (hoop, "p · a³ / (b³ − a³) · (1 − b³/r³)", hoop),
        _inputs(pressure, inner_radius, outer_radius, radius, youngs_modulus, poisson),
    )


def _inputs(
    pressure: float, a: float, b: float, radius: float | None, modulus: float, poisson: float
) -> dict[str, Given]:
    require_finite(pressure=pressure)
    require_positive(inner_radius=a, outer_radius=b, youngs_modulus=modulus)
    require_below("inner_radius", a, b, "outer_radius")
    require(-1 < poisson <= 0.5, "poisson", f"is {poisson:g}; steel has 0.3, and 0.5 is the most")
    r = a if radius is None else radius
    require(a <= r <= b, "radius", f"is {r:g}; give a radius in the wall, {a:g} to {b:g}")
    lengths = {"a": (a, "mm"), "b": (b, "mm"), "r": (r, "mm")}
    return {"p": (pressure, "MPa"), "E": (modulus, "MPa"), "ν": poisson, **lengths}


def _wall(formulas: tuple[str, str, str], inputs: dict[str, Given]) -> WallStress:
    names = {"σ_θ": "Hoop stress", "σ_r": "Radial stress", "σ_z": "Axial stress"}
    stresses = {
        symbol: derive(name, f"{symbol} = {formula}", "MPa", inputs, source="Lamé")
        for (symbol, name), formula in zip(names.items(), formulas, strict=True)
    }
    displacement = derive(
        "Radial displacement", "u = r/E · (σ_θ − ν · (σ_r + σ_z))", "mm", {**inputs, **stresses}
    )
    return WallStress(stresses["σ_θ"], stresses["σ_r"], stresses["σ_z"], displacement)
