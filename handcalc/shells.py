"""Thin shells, dished heads and flues by the classical boiler formulas. N, mm, MPa.

>>> print(shell_stress(pressure=1.2, diameter=1000, thickness=10))
Hoop stress in the shell: σ = D · p / (2 · (t − c)) = 1000 · 1.2 / (2 · (10 − 0)) = 60 MPa
"""

from handcalc.check import Calculation, Check, Given, calculate, derive
from handcalc.errors import (
    require,
    require_below,
    require_fraction,
    require_non_negative,
    require_positive,
)

KGF_PER_CM2 = 0.0980665
"""One kgf/cm², the "at" of old documents, in MPa."""
_BOILER_RULES = "Old German boiler rules, converted from kgf/cm²"


def shell_stress(
    pressure: float, diameter: float, thickness: float, allowance: float = 0.0
) -> Calculation:
    """The mean hoop stress of an undisturbed cylinder, in MPa.

    Args:
        pressure: Inside, in MPa.
        diameter, thickness: The bore and the wall, in mm.
        allowance: Taken off the thickness for corrosion, in mm.
    """
    inputs = _shell(pressure, diameter, thickness, allowance)
    return derive("Hoop stress in the shell", "σ = D · p / (2 · (t − c))", "MPa", inputs)


def shell_thickness(
    pressure: float,
    diameter: float,
    allowed_stress: float,
    seam_efficiency: float = 1.0,
    allowance: float = 1.0,
) -> Calculation:
    """The wall that a cylinder needs, in mm.

    Args:
        pressure, allowed_stress: In MPa.
        diameter: The bore, in mm.
        seam_efficiency: The strength of the seam over that of the plate.
        allowance: Added for corrosion, in mm.
    """
    require_non_negative(pressure=pressure, allowance=allowance)
    require_positive(diameter=diameter, allowed_stress=allowed_stress)
    require_fraction(seam_efficiency=seam_efficiency)
    inputs: dict[str, Given] = {
        "D": (diameter, "mm"),
        "p": (pressure, "MPa"),
        "φ": seam_efficiency,
        "k": (allowed_stress, "MPa"),
        "c": (allowance, "mm"),
    }
    return derive("Required shell thickness", "t = D · p / (2 · φ · k) + c", "mm", inputs)


def opening_stress(
    pressure: float,
    diameter: float,
    thickness: float,
    *,
    length: float,
    cut_length: float,
    allowance: float = 1.0,
) -> Calculation:
    """The mean hoop stress of a course with an opening, in MPa.

    It takes no credit for a reinforcing ring and says nothing of the peak at the edge.

    Args:
        pressure, diameter, thickness, allowance: As for `shell_stress`.
        length: Of the course, in mm.
        cut_length: What the opening and its holes take from that length, in mm.
    """
    require_positive(length=length)
    require_non_negative(cut_length=cut_length)
    require_below("cut_length", cut_length, length, "length")
    inputs = _shell(pressure, diameter, thickness, allowance)
    inputs |= {"L": (length, "mm"), "b": (cut_length, "mm")}
    equation = "σ = D · p · L / (2 · (L − b) · (t − c))"
    return calculate("Shell stress at the opening", equation, "MPa", inputs, confirmed=True)


def head_stress(pressure: float, crown_radius: float, thickness: float) -> Calculation:
    """The membrane stress of a sphere or a dished head's crown, in MPa. The knuckle carries more.

    Args:
        pressure: In MPa.
        crown_radius, thickness: In mm.
    """
    inputs = _crown(pressure, crown_radius) | {"t": (thickness, "mm")}
    require_positive(thickness=thickness)
    return derive("Stress in the crown", "σ = p · R / (2 · t)", "MPa", inputs)


def head_thickness(pressure: float, crown_radius: float, allowed_stress: float) -> Calculation:
    """The wall that a sphere or the crown of a dished head needs, in mm.

    Args:
        pressure, allowed_stress: In MPa.
        crown_radius: In mm.
    """
    inputs = _crown(pressure, crown_radius) | {"k": (allowed_stress, "MPa")}
    require_positive(allowed_stress=allowed_stress)
    return derive("Required head thickness", "t = p · R / (2 · k)", "mm", inputs)


def has_limit_formula(
    diameter: float, crown_radius: float, knuckle_radius: float, thickness: float
) -> bool:
    """Whether `head_reference_stress` covers a dished head of these proportions.

    Args:
        diameter, crown_radius, knuckle_radius, thickness: In mm.
    """
    require_positive(
        diameter=diameter,
        crown_radius=crown_radius,
        knuckle_radius=knuckle_radius,
        thickness=thickness,
    )
    return 0.06 <= knuckle_radius / diameter <= 0.16 and 0.002 <= thickness / crown_radius <= 0.02


def head_reference_stress(
    pressure: float, diameter: float, crown_radius: float, knuckle_radius: float, thickness: float
) -> Calculation:
    """The yield strength in MPa at which a dished head, or a shell as thick, collapses.

    Args:
        pressure: Inside, in MPa.
        diameter, crown_radius, knuckle_radius, thickness: In mm.
    """
    require_non_negative(pressure=pressure)
    require(
        has_limit_formula(diameter, crown_radius, knuckle_radius, thickness),
        "knuckle_radius",
        "must be 0.06 to 0.16 of the diameter, with a thickness of 0.002 to 0.02 crown radii",
    )
    lengths = {"D": diameter, "R": crown_radius, "r": knuckle_radius, "t": thickness}
    inputs: dict[str, Given] = {key: (value, "mm") for key, value in lengths.items()}
    knuckle = "(0.33 + 5.5 · r/D) · t/R + 28 · (1 − 2.2 · r/D) · (t/R)² − 0.0006"
    return calculate(
        "Yield strength at which the head collapses",
        f"σ_ref = p / min({knuckle}, 2 · t/D)",
        "MPa",
        inputs | {"p": (pressure, "MPa")},
        source="Limit pressure after Shield and Drucker, as recalled",
    )


def check_head_buckling(pressure: float, crown_radius: float, thickness: float) -> Check:
    """A one-piece mild-steel head pressed on its convex side.

    The value is the buckling stress; the membrane stress may reach 0.4 of it.

    Args:
        pressure: In MPa.
        crown_radius, thickness: In mm.
    """
    require_positive(pressure=pressure)
    stress = head_stress(pressure, crown_radius, thickness)
    thinnest = crown_radius * (115 / 2600) ** 2
    require(
        thickness > thinnest, "thickness", f"leaves no buckling strength; exceed {thinnest:.3g} mm"
    )
    inputs: dict[str, Given] = {
        "A": (2600 * KGF_PER_CM2, "MPa"),
        "B": (115 * KGF_PER_CM2, "MPa"),
        "R": (crown_radius, "mm"),
        "t": (thickness, "mm"),
    }
    buckling = calculate(
        "Buckling stress of the head",
        "k_0 = A − B · √(R/t)",
        "MPa",
        inputs,
        source=_BOILER_RULES,
        confirmed=True,
    )
    return buckling.at_least(
        calculate("Buckling stress needed", "k_req = σ / 0.4", "MPa", {"σ": stress}, confirmed=True)
    )


def flue_thickness(pressure: float, diameter: float, allowance: float = 2.0) -> Calculation:
    """The wall that a corrugated flue needs, in mm.

    Args:
        pressure: Outside, in MPa.
        diameter: The inner one, in mm.
        allowance: In mm; give 3 over a grate.
    """
    require_non_negative(pressure=pressure, allowance=allowance)
    require_positive(diameter=diameter)
    inputs: dict[str, Given] = {
        "p": (pressure, "MPa"),
        "d": (diameter, "mm"),
        "k": (1200 * KGF_PER_CM2, "MPa"),
        "c": (allowance, "mm"),
    }
    equation = "t = p · d / k + c"
    return calculate(
        "Required flue thickness", equation, "mm", inputs, source=_BOILER_RULES, confirmed=True
    )


def _crown(pressure: float, crown_radius: float) -> dict[str, Given]:
    require_non_negative(pressure=pressure)
    require_positive(crown_radius=crown_radius)
    return {"p": (pressure, "MPa"), "R": (crown_radius, "mm")}


def _shell(
    pressure: float, diameter: float, thickness: float, allowance: float
) -> dict[str, Given]:
    require_non_negative(pressure=pressure, allowance=allowance)
    require_positive(diameter=diameter, thickness=thickness)
    require_below("allowance", allowance, thickness, "thickness")
    return {
        "p": (pressure, "MPa"),
        "D": (diameter, "mm"),
        "t": (thickness, "mm"),
        "c": (allowance, "mm"),
    }
