"""Pins by the school method: mean shear and bearing pressure. For bending see `pin_joints`."""

from dataclasses import dataclass

from handcalc.check import Calculation, Check, Given, Worksheet, derive
from handcalc.errors import InputError, require_count, require_positive

# fmt: off
STANDARD_DIAMETERS = (  # clevis pins, ISO 2340 and 2341
    3, 4, 5, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 27, 30, 33, 36, 40, 45, 50, 55, 60, 70, 80, 90,
    100,
)
# fmt: on


@dataclass(frozen=True)
class PinSizing(Worksheet):
    """What `size_pin` returns. Diameters in mm, stresses in MPa."""

    allowed_shear: Calculation
    diameter_for_shear: Calculation
    diameter_for_bearing: Calculation
    diameter: float
    shear: Check
    bearing: Check


def size_pin(
    force: float,
    *,
    shear_strength: float,
    safety: float,
    allowed_pressure: float,
    bearing_length: float,
    shear_planes: int = 2,
    diameter: float | None = None,
) -> PinSizing:
    """Choose the next standard pin, or check a given one. Bending is not checked.

    Args:
        force: In N.
        shear_strength: In MPa; over `safety` it gives the allowed shear stress.
        allowed_pressure: On the bearing area, in MPa.
        bearing_length: In mm.
        shear_planes: Their number.
        diameter: In mm, of a pin that is to be checked.

    >>> pin = size_pin(20_000, shear_strength=300, safety=3, allowed_pressure=80, bearing_length=20)
    >>> pin.diameter_for_bearing.value, pin.diameter
    (12.5, 14.0)
    """
    require_positive(
        force=force,
        shear_strength=shear_strength,
        safety=safety,
        allowed_pressure=allowed_pressure,
        bearing_length=bearing_length,
    )
    require_count(shear_planes=shear_planes)
    allowed = derive(
        "Allowed shear stress",
        "τ_all = τ_B / S",
        "MPa",
        {"τ_B": (shear_strength, "MPa"), "S": safety},
    )
    inputs: dict[str, Given] = {
        "F": (force, "N"),
        "n": shear_planes,
        "τ_all": allowed,
        "p_all": (allowed_pressure, "MPa"),
        "l": (bearing_length, "mm"),
    }
    for_shear = derive("Diameter for shear", "d_τ = √(4 · F / (n · π · τ_all))", "mm", inputs)
    for_bearing = derive("Diameter for bearing", "d_p = F / (p_all · l)", "mm", inputs)
    if diameter is None:
        diameter = standard_diameter(max(for_shear.value, for_bearing.value))
    require_positive(diameter=diameter)
    inputs["d"] = (diameter, "mm")
    shear = derive("Shear stress in the pin", "τ = 4 · F / (n · π · d²)", "MPa", inputs)
    bearing = derive("Bearing pressure on the pin", "p = F / (d · l)", "MPa", inputs)
    return PinSizing(
        allowed,
        for_shear,
        for_bearing,
        diameter,
        shear.at_most(allowed),
        bearing.at_most(allowed_pressure),
    )


def standard_diameter(required: float) -> float:
    """The smallest standard pin that is at least `required` mm."""
    require_positive(required=required)
    for size in STANDARD_DIAMETERS:
        if size >= required:
            return float(size)
    raise InputError(
        "diameter", f"must be {required:.4g} mm, above the largest standard pin; give one yourself"
    )
