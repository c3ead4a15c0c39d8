"""Nominal stresses in a bar and their limits. N, mm, MPa.

>>> print(bending_stress(moment=600_000, modulus=5000).at_most(allowed_stress(300, 2)))
Bending stress: σ_b = M / W = 600000 / 5000 = 120 MPa; at most 150: utilisation 0.800, passes
"""

from handcalc.check import Calculation, Given, calculate, derive
from handcalc.errors import require_finite, require_positive
from handcalc.sections import Section


def axial_stress(force: float, area: float) -> Calculation:
    """In MPa, from a `force` in N on an `area` in mm²."""
    require_finite(force=force)
    require_positive(area=area)
    return derive("Axial stress", "σ = N / A", "MPa", {"N": (force, "N"), "A": (area, "mm²")})


def bending_stress(moment: float, modulus: float) -> Calculation:
    """In MPa, from a `moment` in N·mm on a section `modulus` in mm³."""
    require_finite(moment=moment)
    require_positive(modulus=modulus)
    inputs: dict[str, Given] = {"M": (moment, "N·mm"), "W": (modulus, "mm³")}
    return derive("Bending stress", "σ_b = M / W", "MPa", inputs)


def normal_stress(force: float, moment: float, area: float, modulus: float) -> Calculation:
    """The signed stress in MPa in the fibre that a positive moment stretches.

    Args:
        force: In N; positive pulls.
        moment: In N·mm; its negative gives the other fibre.
        area, modulus: In mm² and mm³.
    """
    require_finite(force=force, moment=moment)
    require_positive(area=area, modulus=modulus)
    return derive(
        "Normal stress",
        "σ = N / A + M / W",
        "MPa",
        {"N": (force, "N"), "A": (area, "mm²"), "M": (moment, "N·mm"), "W": (modulus, "mm³")},
    )


def shear_stress(force: float, section: Section) -> Calculation:
    """In MPa at the neutral axis of the `section`, where it is largest, from a `force` in N."""
    require_finite(force=force)
    return derive(
        "Shear stress at the neutral axis",
        "τ = V · S / (I · t)",
        "MPa",
        {
            "V": (force, "N"),
            "S": (section.first_moment, "mm³"),
            "I": (section.second_moment, "mm⁴"),
            "t": (section.shear_width, "mm"),
        },
    )


def torsion_stress(torque: float, torsion_modulus: float) -> Calculation:
    """In MPa, from a `torque` in N·mm on a `torsion_modulus` in mm³."""
    require_finite(torque=torque)
    require_positive(torsion_modulus=torsion_modulus)
    inputs: dict[str, Given] = {"T": (torque, "N·mm"), "W_t": (torsion_modulus, "mm³")}
    return derive("Torsional stress", "τ_t = T / W_t", "MPa", inputs)


def equivalent_stress(normal: float, shear: float) -> Calculation:
    """The von Mises stress of a `normal` and a `shear` stress, all in MPa."""
    require_finite(normal=normal, shear=shear)
    inputs: dict[str, Given] = {"σ": (normal, "MPa"), "τ": (shear, "MPa")}
    return derive("Von Mises stress", "σ_v = √(σ² + 3 · τ²)", "MPa", inputs)


def allowed_stress(strength: float, safety: float) -> Calculation:
    """In MPa: a `strength` in MPa over a `safety` factor."""
    require_positive(strength=strength, safety=safety)
    return derive("Allowed stress", "σ_all = R / S", "MPa", {"R": (strength, "MPa"), "S": safety})


def required_modulus(moment: float, allowed: float) -> Calculation:
    """The section modulus in mm³ at which a `moment` in N·mm gives the `allowed` stress in MPa."""
    require_finite(moment=moment)
    require_positive(allowed=allowed)
    inputs: dict[str, Given] = {"M": (moment, "N·mm"), "σ_all": (allowed, "MPa")}
    return derive("Required section modulus", "W_req = abs(M) / σ_all", "mm³", inputs)


def shear_fatigue_limit(tensile_strength: float) -> Calculation:
    """In MPa, of a smooth steel shaft of this `tensile_strength` in MPa.

    It allows for no notch, size or surface: FKM does.
    """
    require_positive(tensile_strength=tensile_strength)
    return calculate(
        "Fatigue limit in shear, unnotched",
        "τ_w = 0.45 · f_u / √(3)",
        "MPa",
        {"f_u": (tensile_strength, "MPa")},
        source="NEN 6786 (VOBB), 3.3.1",
        confirmed=True,
    )
