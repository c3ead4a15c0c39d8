"""Stress concentration beyond the notch catalogue: closer fits and exact solutions.

>>> round(kirsch_hoop_stress(100, hole_radius=5, radius=5, angle=90).value)
300
"""

from typing import Literal

from handcalc.check import Calculation, Given, calculate, derive
from handcalc.errors import require, require_below, require_finite, require_positive

_TIPTON = {
    "bending": "0.632 + 0.377 · q^(−4.4) + p^(−0.5)"
    " · √((−0.14 − 0.363 · q² + 0.503 · q⁴) / (1 − 2.39 · q² + 3.368 · q⁴))",
    "tension": "0.493 + 0.48 · q^(−2.43) + p^(−0.48)"
    " · √((3.43 − 3.41 · q² − 0.0232 · q⁴) / (1 − 8.85 · q² − 0.078 · q⁴))",
}


def tipton_shoulder(
    diameter: float, large_diameter: float, radius: float, load: Literal["tension", "bending"]
) -> Calculation:
    """K_t of a shouldered round bar (largest principal stress), closer to FE than DIN 743.

    Args:
        diameter, large_diameter, radius: Of the bar, the shoulder and the fillet, in mm.
        load: "tension" or "bending".
    """
    require_positive(diameter=diameter, large_diameter=large_diameter, radius=radius)
    require_below("diameter", diameter, large_diameter, "large_diameter")
    require(load in _TIPTON, "load", f"is {load!r}; the fit covers 'tension' and 'bending'")
    q, p = large_diameter / diameter, radius / diameter
    return calculate(
        f"K_t of the shoulder in {load}, Tipton",
        f"K_t = {_TIPTON[load]}",
        "",
        {"q": q, "p": p},
        source="Tipton, Sorem and Rolovic (1996); q = D/d, p = r/d",
        warnings=_outside("D/d", q, 1.01, 6) + _outside("r/d", p, 0.002, 0.3),
        confirmed=True,
    )


def howland_strip(width: float, hole_diameter: float) -> Calculation:
    """K_t on the GROSS stress of a thin strip in tension with an open central hole.

    Args:
        width, hole_diameter: In mm.
    """
    return calculate(
        "K_t of the hole on the gross stress",
        "K_tg = 0.284 + 2 / (1 − d/B) − 0.6 · (1 − d/B) + 1.32 · (1 − d/B)²",
        "",
        _strip(width, hole_diameter),
        source="Peterson's fit to Howland (1930)",
        confirmed=True,
    )


def pin_loaded_lug(width: float, hole_diameter: float) -> Calculation:
    """K_t on the NET stress F / ((B − d)·t) of a lug with a close-fitting pin, good to 15 %.

    Clearance, a bending pin or a head shorter than the width all raise the real peak.

    Args:
        width, hole_diameter: B and d, in mm.
    """
    inputs = _strip(width, hole_diameter)
    ratio = hole_diameter / width
    # Beyond 0.75 the cubic dives towards zero, which would be on the unsafe side.
    require(ratio <= 0.75, "hole_diameter", f"is {ratio:.3g} of the width; the fit holds to 0.75")
    return calculate(
        "K_t of the pin-loaded hole on the net stress",
        "K_t = 12.882 − 52.714 · d/B + 89.762 · (d/B)² − 51.667 · (d/B)³",
        "",
        inputs,
        source="Fit to Frocht and Hill (1940), close fit",
        warnings=_outside("d/B", ratio, 0.15, 0.75),
        confirmed=True,
    )


def kirsch_hoop_stress(
    stress: float, hole_radius: float, radius: float, angle: float
) -> Calculation:
    """The hoop stress near a hole in a wide plate, in MPa.

    Args:
        stress: The remote uniaxial stress, in MPa.
        hole_radius: In mm.
        radius, angle: Of the point, in mm from the hole's centre and in degrees from the stress.
    """
    require_positive(hole_radius=hole_radius, radius=radius)
    require_finite(stress=stress, angle=angle)
    require(radius >= hole_radius, "radius", f"lies in the hole; give {hole_radius:g} or more")
    return derive(
        "Hoop stress at the hole",
        "σ_θ = σ/2 · (1 + (a/r)² − (1 + 3 · (a/r)⁴) · cos(2 · θ))",
        "MPa",
        {"σ": (stress, "MPa"), "a": (hole_radius, "mm"), "r": (radius, "mm"), "θ": (angle, "°")},
        source="Kirsch (1898)",
    )


def _strip(width: float, hole_diameter: float) -> dict[str, Given]:
    require_positive(width=width, hole_diameter=hole_diameter)
    require_below("hole_diameter", hole_diameter, width, "width")
    return {"d": (hole_diameter, "mm"), "B": (width, "mm")}


def _outside(name: str, value: float, low: float, high: float) -> tuple[str, ...]:
    if low <= value <= high:
        return ()
    return (f"{name} = {value:.3g} lies outside {low:g} to {high:g}: K_t is extrapolated.",)
