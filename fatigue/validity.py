"""Inputs beyond the range of their rule. On the unsafe side each is a doubt. MPa.

The ranges are those of the guideline's tables and formulas, as `docs/fkm.md` lists them.
"""

from math import inf, sqrt

from fatigue.factors import DEFINITIONS
from fatigue.ledger import Ledger
from fatigue.strength import Strength

_STRONGEST = {
    "cast-steel": 1300,
    "nodular-cast-iron": 900,
    "malleable-cast-iron": 800,
    "grey-cast-iron": 400,
    "wrought-aluminium": 600,
    "cast-aluminium": 400,
}
_STRONGEST_STEEL = 1400
"""R_m of the strongest standard grades. Beyond them the fatigue limit stops rising with R_m."""

_ROUGHNESS = (1.0, 200.0)
_STIFFNESS = (0.5, 1.5)
"""Of the group's modulus; grey iron, which varies most, stays within."""

_AT_MOST_ONE = (
    "anisotropy_factor", "static_temperature_factor", "creep_factor", "temperature_factor",
    "roughness_factor", "coating_factor", "damage_sum",
)  # fmt: skip
_AT_LEAST_ONE = (
    "load_factor", "casting_factor", "fracture_safety_factor", "yield_safety_factor",
    "static_safety_factor", "material_safety_factor", "fatigue_safety_factor",
    "stress_concentration",
)  # fmt: skip
_RANGES: dict[str, tuple[float, float]] = {
    **dict.fromkeys(_AT_MOST_ONE, (0, 1)),
    **dict.fromkeys(_AT_LEAST_ONE, (1, inf)),
    **dict.fromkeys(("tensile_size_factor", "yield_size_factor"), (0, 1.21)),
    **dict.fromkeys(("statistical_support", "deformation_support", "fracture_support"), (0, 2)),
    "tolerable_strain": (0, 0.6),
    "support_number": (0, 4.5),
    "surface_treatment_factor": (0, 3),
    "grey_iron_factor": (0, 1.075),
    "design_factor": (0.2, inf),
    "mean_stress_factor": (0, 2.5),
    "notch_factor": (0.8, inf),
    "life_factor": (0, 16),
    "knee_cycles": (1e5, 1e7),
    "slope_exponent": (3, 25),
}


def check_validity(strength: Strength, ledger: Ledger, *, with_fatigue: bool) -> None:
    settings, material = strength.settings, strength.material
    factors = dict(ledger.overrides)
    if with_fatigue:
        factors.setdefault("surface_treatment_factor", settings.surface_treatment_factor)
        factors.setdefault("coating_factor", settings.coating_factor)
        _check_roughness(strength, ledger)
    ranges = _RANGES | _ranges_of(strength)
    for key, value in factors.items():
        low, high = ranges.get(key, (0, inf))
        if not low <= value <= high:
            bound = f"at least {low:.4g}" if value < low else f"at most {high:.4g}"
            ledger.doubt(
                f"{key} = {value:g} is outside the range of {DEFINITIONS[key].symbol}, which is "
                f"{bound}. Correct it."
            )

    strongest = _STRONGEST.get(material.group, _STRONGEST_STEEL)
    tested = "fatigue_limit" if with_fatigue else "tensile_strength"
    if strength.tensile > strongest and tested not in ledger.overrides:
        ledger.doubt(
            f"A tensile strength of {strength.tensile:g} MPa is beyond the guideline, whose "
            f"{material.group} ends at about {strongest:g} MPa. Check the value and its unit; if "
            f"it is right, override {tested} with a tested value."
        )
    usual = material.constants.youngs_modulus
    if not _STIFFNESS[0] <= material.youngs_modulus / usual <= _STIFFNESS[1]:
        say = ledger.doubt if material.youngs_modulus > usual else ledger.warn
        say(
            f"youngs_modulus = {material.youngs_modulus:g} MPa does not fit {material.group}, "
            f"which has about {usual:g} MPa. Check the value and its unit."
        )


def _ranges_of(strength: Strength) -> dict[str, tuple[float, float]]:
    """Those that depend on the material. Local stresses may exceed R_m, by n·K_V or by n_pl."""
    material, tensile = strength.material, strength.tensile
    strain = (material.elongation or 60) / 100
    support = max(1, sqrt(material.youngs_modulus * strain / strength.yielding))
    plastic = ("static_strength", "amplitude_limit", "service_amplitude")
    highest = {
        **dict.fromkeys(("yield_strength", "fatigue_limit"), tensile),
        **dict.fromkeys(("component_fatigue_limit", "endurance_amplitude"), 2 * tensile),
        **dict.fromkeys(plastic, support * strength.yielding),
        "plastic_support_number": support,
    }
    return {key: (0, value) for key, value in highest.items()}


def _check_roughness(strength: Strength, ledger: Ledger) -> None:
    roughness, (smoothest, roughest) = strength.settings.roughness, _ROUGHNESS
    if roughness is None or "roughness_factor" in ledger.overrides:
        return
    if roughness < smoothest:
        ledger.warn(f"A roughness below Rz = {smoothest:g} µm gains nothing: K_R is at most 1.")
    elif roughness > roughest:
        ledger.warn(f"The roughness exceeds a raw skin's {roughest:g} µm; K_R is extrapolated.")
