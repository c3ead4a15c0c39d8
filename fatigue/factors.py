"""Every quantity of the FKM chain by its lasting key, and the record that a report prints."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

Confirmation = Literal["confirmed-by-example", "second-hand", "unconfirmed", "input", "own-rule"]

OWN_RULE = "Notchwise's own rule"
"""Stands in place of a clause."""


@dataclass(frozen=True)
class Factor:
    """One line of the FKM chain.

    Attributes:
        key: Its lasting name, by which it is overridden.
        stage: The part of the chain, such as "material" or "mean stress".
        symbol, label: What the guideline calls it.
        values: A single one, or one for each of `components`, in `unit`.
        formula: In symbols; `substituted` has it with numbers, once for each value.
        clause: Where the guideline gives it.
        confirmation: How far the rule is confirmed.
        overridden: Whether the user gave the value.

    >>> from fatigue import LocalStresses, Material, Settings, assess_point
    >>> stresses = LocalStresses([[[150, 0, 0, 0, 0, 0]]])
    >>> steel = Material("own", "steel", tensile_strength=700, yield_strength=490)
    >>> strength = assess_point(stresses, steel, Settings(), (), [[1]]).factor("yield_strength")
    >>> strength.symbol, strength.value, strength.unit, strength.formula
    ('R_p', 490.0, 'MPa', 'K_d,p·K_A·R_p,N')
    """

    key: str
    stage: str
    symbol: str
    label: str
    values: tuple[float, ...]
    components: tuple[str, ...]
    unit: str
    formula: str
    substituted: tuple[str, ...]
    clause: str
    confirmation: Confirmation
    overridden: bool

    @property
    def value(self) -> float:
        """The single value, or that of the first component."""
        return self.values[0]


class Definition(NamedTuple):
    symbol: str
    label: str
    unit: str
    clause: str  # of the local-stress chapters 3 and 4
    confirmation: Confirmation
    overridable: bool = True


_EXAMPLE: Confirmation = "confirmed-by-example"
_SOURCE: Confirmation = "second-hand"
_OPEN: Confirmation = "unconfirmed"
_D = Definition

# fmt: off
STAGES: dict[str, dict[str, Definition]] = {
    "material": {
        "tensile_size_factor": _D("K_d,m", "Size factor, tensile strength", "", "3.2", _EXAMPLE),
        "yield_size_factor": _D("K_d,p", "Size factor, yield strength", "", "3.2", _EXAMPLE),
        "anisotropy_factor": _D("K_A", "Anisotropy factor", "", "3.2", _SOURCE),
        "tensile_strength": _D("R_m", "Component tensile strength", "MPa", "3.2", _EXAMPLE),
        "yield_strength": _D("R_p", "Component yield strength", "MPa", "3.2", _EXAMPLE),
        "brittleness": _D("q", "Weight of the normal-stress hypothesis", "", "3.6", _OPEN),
    },
    "safety": {
        "load_factor": _D("j_S", "Load factor", "", "3.5", _SOURCE),
        "casting_factor": _D("j_G", "Casting factor", "", "3.5", _SOURCE),
        "ductility_allowance": _D("Δj", "Allowance for low ductility", "", "3.5", _OPEN),
        "fracture_safety_factor": _D("j_m", "Safety against fracture", "", "3.5", _EXAMPLE),
        "yield_safety_factor": _D("j_p", "Safety against yield", "", "3.5", _SOURCE),
        "static_temperature_factor": _D("K_T", "Temperature factor, static", "", "3.2", _OPEN),
        "creep_factor": _D("K_Tt", "Creep strength over strength at 20 °C", "", "3.2", "input"),
        "static_safety_factor": _D("j_ges", "Total safety factor, static", "", "3.5", _EXAMPLE),
        "material_safety_factor": _D("j_F", "Material safety factor", "", "4.5", _SOURCE),
        "temperature_factor": _D("K_T,D", "Temperature factor, fatigue", "", "4.2", _SOURCE),
        "fatigue_safety_factor": _D("j_D", "Total safety factor, fatigue", "", "4.5", _EXAMPLE),
    },
    "static": {
        "static_stress": _D("σ", "Stress in the governing step", "MPa", "3.1", "input", False),
        "equivalent_stress": _D("σ_v", "Equivalent stress", "MPa", "3.1", _EXAMPLE, False),
        "multiaxiality": _D("h", "Multiaxiality", "", "3.1", _SOURCE, False),
        "tolerable_strain": _D("ε_ertr", "Tolerable strain", "", "3.3", _SOURCE),
        "plastic_notch_factor": _D("K_p", "Plastic notch factor", "", "3.3", "input"),
        "plastic_support_number": _D("n_pl", "Plastic support number", "", "3.3", _EXAMPLE),
        "static_strength": _D("σ_SK", "Component static strength", "MPa", "3.4", _EXAMPLE),
        "static_components": _D("a_SK,i", "Static utilisation, single", "", "3.6", _EXAMPLE, False),
        "static_utilisation": _D("a_SK", "Static utilisation", "", "3.6", _EXAMPLE, False),
    },
    "fatigue limit": {
        "fatigue_limit": _D("σ_W", "Material fatigue limit", "MPa", "4.2.1.1", _EXAMPLE),
        "stress_concentration": _D("K_t", "Stress concentration factor", "", "4.3", "input"),
        "related_gradient": _D("G", "Related stress gradient", "1/mm", "4.3.1.3", _SOURCE),
        "section_gradient": _D("G_d", "Related gradient of the section", "1/mm", "4.3", _EXAMPLE),
        "stressed_surface": _D("A_σ", "Highly stressed surface", "mm²", "4.3.1.3.2", _OPEN),
        "statistical_support": _D("n_st", "Statistical support", "", "4.3.1.3.2", _EXAMPLE),
        "deformation_support": _D("n_vm", "Deformation support", "", "4.3.1.3.2", _EXAMPLE),
        "fracture_support": _D("n_bm", "Fracture-mechanical support", "", "4.3.1.3.2", _SOURCE),
        "support_number": _D("n", "Support number", "", "4.3.1.3", _EXAMPLE),
        "notch_factor": _D("K_f", "Fatigue notch factor", "", "4.3.1.2", _EXAMPLE),
        "roughness_factor": _D("K_R", "Roughness factor", "", "4.3.1.4", _EXAMPLE),
        "surface_treatment_factor": _D("K_V", "Surface treatment factor", "", "4.3.3", "input"),
        "coating_factor": _D("K_S", "Coating factor", "", "4.3", "input"),
        "grey_iron_factor": _D("K_NL,E", "Factor for grey cast iron", "", "4.3.5", _EXAMPLE),
        "design_factor": _D("K_WK", "Design factor", "", "4.3.1.1", _EXAMPLE),
        "component_fatigue_limit": _D("σ_WK", "Component fatigue limit", "MPa", "4.4", _EXAMPLE),
    },
    "mean stress": {
        "stress_amplitude": _D("σ_a", "Stress amplitude", "MPa", "4.1", "input", False),
        "mean_stress": _D("σ_m", "Mean stress", "MPa", "4.1", "input", False),
        "mean_stress_sensitivity": _D("M", "Mean stress sensitivity", "", "4.4.2.1.2", _EXAMPLE),
        "mean_stress_factor": _D("K_AK", "Mean stress factor", "", "4.4.2", _EXAMPLE),
        "endurance_amplitude": _D("σ_AK", "Endurance amplitude", "MPa", "4.4.2", _EXAMPLE),
        "bar_weight": _D("w", "Weight of the view as a bar", "", "4.6", "own-rule", False),
    },
    "service life": {
        "counted_cycles": _D("N", "Cycles in the required service", "", "4.1", "input", False),
        "knee_cycles": _D("N_D", "Cycles at the knee of the S-N curve", "", "4.4", _SOURCE),
        "slope_exponent": _D("k", "Slope of the S-N curve", "", "4.4", _SOURCE),
        "spectrum_factor": _D("A", "Life multiple of the spectrum", "", "4.4", _EXAMPLE),
        "damage_sum": _D("D_m", "Effective damage sum", "", "4.4", _SOURCE),
        "life_factor": _D("K_BK", "Variable-amplitude factor", "", "4.4", _EXAMPLE),
        "amplitude_limit": _D("σ_BK,max", "Largest amplitude allowed", "MPa", "4.4", _SOURCE),
        "service_amplitude": _D("σ_BK", "Amplitude allowed in service", "MPa", "4.4", _EXAMPLE),
    },
    "utilisation": {
        "fatigue_components": _D("a", "Fatigue utilisation, single", "", "4.6", _EXAMPLE, False),
        "leading_combined": _D("a_v,1", "Combined, leading load", "", "4.6", _EXAMPLE, False),
        "other_combined": _D("a_v,2", "Combined, other loads", "", "4.6", _OPEN, False),
        "fatigue_combined": _D("a_v", "Combined utilisation", "", "4.6", _EXAMPLE, False),
        "guideline_utilisation": _D("a_BK,FKM", "Without our additions", "", "4.6", _OPEN, False),
        "proven_utilisation": _D("a_BK,min", "Without the sum rule", "", "4.6", "own-rule", False),
        "fatigue_utilisation": _D("a_BK", "Fatigue utilisation", "", "4.6", _EXAMPLE, False),
    },
}
# fmt: on

DEFINITIONS = {key: entry for stage in STAGES.values() for key, entry in stage.items()}
OVERRIDE_KEYS = tuple(key for key, entry in DEFINITIONS.items() if entry.overridable)
