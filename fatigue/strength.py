"""Component strengths and plastic support (FKM 2012, 3.2 and 3.3). MPa and mm."""

from dataclasses import dataclass
from math import log10

import numpy as np

from fatigue.ledger import Ledger
from fatigue.materials import Material
from fatigue.settings import Settings
from fatigue.validation import FatigueError

ASSUMED_DIAMETER = 250.0
_HARDENED_STRAIN = 0.01
_DUCTILE_CASTING = 8.0  # % elongation
_DUCTILE = 6.0


@dataclass(frozen=True)
class Strength:
    """The material as it is in the component."""

    material: Material
    settings: Settings
    tensile: float
    yielding: float  # R_m for grey cast iron
    brittleness: float


def component_strengths(
    material: Material, settings: Settings | None = None
) -> tuple[float, float]:
    """Return R_m and R_p of the component in MPa, after size factor and anisotropy.

    Args:
        material: With the effective diameter of the component.
        settings: Only its overrides count.

    >>> from fatigue import find_material
    >>> component_strengths(find_material("C45+QT", effective_diameter=16))
    (700.0, 490.0)
    """
    settings = settings or Settings()
    strength = strength_of(material, settings, Ledger(settings.overrides))
    return strength.tensile, strength.yielding


def strength_of(material: Material, settings: Settings, ledger: Ledger) -> Strength:
    """R_m = K_d,m·K_A·R_m,N and R_p likewise."""
    given = {"tensile_strength", "yield_strength"} <= ledger.overrides.keys()
    if material.confirmation == "unconfirmed" and not given:
        ledger.warn(f"The data of {material.name} are unconfirmed ({material.source}).")
    tensile_size = _size_factor(material, "tensile", ledger)
    anisotropy = _anisotropy(material, tensile_size * material.tensile_strength, ledger)
    tensile = ledger(
        "tensile_strength",
        tensile_size * anisotropy * material.tensile_strength,
        "{K_d,m}·{K_A}·{R_m,N}",
        {"R_m,N": material.tensile_strength},
        confirmation=material.confirmation,
    )
    if material.yield_strength is None:
        ledger.relies_on("R_m takes the place of R_p for grey cast iron", "yield_strength")
        yielding = ledger("yield_strength", tensile, "{R_m}", confirmation="unconfirmed")
    else:
        yielding = ledger(
            "yield_strength",
            _size_factor(material, "yield", ledger) * anisotropy * material.yield_strength,
            "{K_d,p}·{K_A}·{R_p,N}",
            {"R_p,N": material.yield_strength},
            confirmation=material.confirmation,
        )
    group = material.constants
    if group.brittleness:
        ledger.relies_on("the weight q of the normal-stress hypothesis", "brittleness")
    brittleness = ledger(
        "brittleness",
        group.brittleness,
        "(√(3) − 1/{f_τ})/(√(3) − 1)" if group.brittleness else "ductile material",
        {"f_τ": group.shear_ratio},
        confirmation=None if group.brittleness else "confirmed-by-example",
    )
    return Strength(material, settings, float(tensile), float(yielding), float(brittleness))


def _size_factor(material: Material, kind: str, ledger: Ledger) -> float:
    key, size = f"{kind}_size_factor", material.size_effect
    if size is None:
        return ledger(key, 1.0, "component strength given", confirmation="input")
    constant = size.tensile_constant if kind == "tensile" else size.yield_constant
    if constant == 0 and material.group not in ("grey-cast-iron", "cast-aluminium"):
        if (
            material.group in ("stainless-steel", "wrought-aluminium")
            and key not in ledger.overrides
        ):
            ledger.warn(
                f"{material.name} has no size factor, a rule that no source confirms: check that "
                f"its strengths hold for your product's thickness ({material.source})."
            )
        text = "the strength must be that of the product's thickness"
        return ledger(key, 1.0, text, confirmation="unconfirmed")
    diameter = material.effective_diameter or ASSUMED_DIAMETER
    if material.effective_diameter is None and key not in ledger.overrides:
        ledger.warn(
            f"No effective diameter is given: {ASSUMED_DIAMETER:g} mm is assumed, "
            "which is safe for thinner sections only."
        )
    terms = {"d_eff": diameter, "d_eff,N": size.reference_diameter, "a_d": constant}
    if material.group == "grey-cast-iron":
        value = 1.207 * max(diameter / 7.5, 1) ** -0.1922
        text = "1.207·max({d_eff}/7.5, 1)^(−0.1922)"
        return ledger(key, value, text, terms, confirmation="second-hand")
    if material.group == "cast-aluminium":
        ledger.relies_on("the size factor of cast aluminium", key)
        value = min(1, max(0.6, 1.1 * (diameter / 7.5) ** -0.2))
        text = "min(1, max(0.6, 1.1·({d_eff}/7.5)^(−0.2)))"
        return ledger(key, value, text, terms, confirmation="unconfirmed")
    if diameter <= size.reference_diameter:
        return ledger(key, 1.0, "{d_eff} ≤ {d_eff,N}", terms)
    actual, standard = (
        1 - 0.7686 * constant * log10(d / 7.5) for d in (diameter, size.reference_diameter)
    )
    if actual <= 0:
        raise FatigueError(
            f"an effective diameter of {diameter:g} mm is beyond the size formula for "
            f"{material.name}; give the component's own strengths"
        )
    text = "(1 − 0.7686·{a_d}·lg({d_eff}/7.5))/(1 − 0.7686·{a_d}·lg({d_eff,N}/7.5))"
    return ledger(key, actual / standard, text, terms)


def _anisotropy(material: Material, tensile: float, ledger: Ledger) -> float:
    if material.constants.cast or not material.across_rolling:
        return ledger("anisotropy_factor", 1.0, "cast, or stressed along the rolling direction")
    ledger.relies_on("the strength ranges of the anisotropy factor", "anisotropy_factor")
    if material.constants.family == "steel":
        value = (0.9, 0.86, 0.83, 0.8)[np.searchsorted([600, 900, 1200], tensile)]
    else:
        value = (1.0, 0.95, 0.9)[np.searchsorted([200, 400], tensile)]
    text = "across the rolling direction"
    return ledger("anisotropy_factor", value, text, confirmation="unconfirmed")


def is_brittle(material: Material) -> bool:
    """Whether the material gets no plastic support. Unknown elongation counts, except in steel."""
    group = material.constants
    if material.elongation is None:
        return group.family not in ("steel", "cast-steel")
    return material.group == "grey-cast-iron" or (
        group.cast and material.elongation < _DUCTILE_CASTING
    )


def yields_at_notches(strength: Strength) -> bool:
    """Whether nominal stresses may leave out K_t statically, and count on the section's reserve."""
    material = strength.material
    low = material.elongation is not None and material.elongation < _DUCTILE
    return not (low or is_brittle(material) or strength.settings.surface_hardened)


def _tolerable_strain(strength: Strength, multiaxiality: np.ndarray, ledger: Ledger) -> np.ndarray:
    material, ones = strength.material, np.ones_like(multiaxiality)
    key, family = "tolerable_strain", material.constants.family
    if is_brittle(material):
        return ledger(key, 0 * ones, "no plastic reserve", confirmation="unconfirmed")
    if material.elongation is None:
        return ledger(key, _HARDENED_STRAIN * ones, "elongation unknown", confirmation="own-rule")
    reference, floor, ceiling = material.elongation / 100, 0.05, 1.0
    if family != "steel":
        # Two recollections exist for these groups; the smaller result counts.
        ductile_iron = material.group == "nodular-cast-iron" and material.elongation >= 12.5
        ceiling = 0.05 if family == "cast-steel" else 0.04 if ductile_iron else 0.02
        floor = 0.05 if family == "cast-steel" else 0.0
        reference *= 0.4 if family == "cast-iron" else 1.0
    if strength.settings.surface_hardened:
        ceiling = _HARDENED_STRAIN
    floor, ceiling = min(floor, reference), min(ceiling, reference)
    strain = floor + 0.3 * ((reference - floor) / 0.3) ** np.clip(3 * multiaxiality, 1, 30)
    return ledger(
        key,
        np.minimum(strain, ceiling),
        "min({ε_max}, {ε_0} + 0.3·(({ε_ref} − {ε_0})/0.3)^max(1, 3·{h}))",
        {"ε_max": ceiling, "ε_0": floor, "ε_ref": reference},
        confirmation=None if family == "steel" else "unconfirmed",
    )


def plastic_support(
    strength: Strength, multiaxiality: np.ndarray, ledger: Ledger, stress: np.ndarray | None = None
) -> np.ndarray:
    """n_pl = min(√(E·ε_ertr/R_p), K_p) for local stresses, at least 1 (FKM 2012, 3.3).

    With a limit load factor λ and the `stress` of first yield in MPa, K_p = λ·σ/R_p: the limit load
    over the load at which that place starts to yield.
    """
    material, limit = strength.material, strength.settings.limit_load_factor
    strain = _tolerable_strain(strength, multiaxiality, ledger)
    if limit is None or stress is None:
        notch = ledger("plastic_notch_factor", strength.settings.plastic_notch_factor, "given")
    else:
        notch = ledger(
            "plastic_notch_factor",
            np.maximum(1.0, limit * stress / strength.yielding),
            "max(1, {λ}·{σ_el}/{R_p})",
            {"λ": limit, "σ_el": stress},
            confirmation="second-hand",
        )
    by_strain = np.sqrt(material.youngs_modulus * strain / strength.yielding)
    if (
        np.any(np.maximum(by_strain, 1) < notch)
        and "plastic_support_number" not in ledger.overrides
    ):
        if material.elongation is None and "tolerable_strain" not in ledger.overrides:
            ledger.warn("No elongation is given, which limits the plastic support.")
        elif material.constants.family != "steel":
            ledger.relies_on("the tolerable strain of this material group", "tolerable_strain")
    return ledger(
        "plastic_support_number",
        np.maximum(1.0, np.minimum(by_strain, notch)),
        "max(1, min(√({E}·{ε_ertr}/{R_p}), {K_p}))",
        {"E": material.youngs_modulus},
    )


def section_support(strength: Strength, section_factor: np.ndarray, ledger: Ledger) -> np.ndarray:
    """n_pl = min(√(R_p,max/R_p), K_p) for nominal stresses, at least 1 (5th edition)."""
    material = strength.material
    if not yields_at_notches(strength):
        limit = 0
    elif material.constants.family in ("steel", "cast-steel"):
        limit = 1050
    else:
        limit = {"nodular-cast-iron": 320, "wrought-aluminium": 250}.get(material.group, 0)
    factor = ledger("plastic_notch_factor", section_factor, "of the section")
    support = np.maximum(1.0, np.minimum(np.sqrt(limit / strength.yielding), factor))
    if limit < 1050 and support.max() > 1:
        ledger.relies_on("R_p,max of this material group", "plastic_support_number")
    return ledger(
        "plastic_support_number",
        support,
        "max(1, min(√({R_p,max}/{R_p}), {K_p})), 5th edition",
        {"R_p,max": limit},
    )
