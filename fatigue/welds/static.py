"""The static strength of welds in steel: the throat to EN 1993-1-8, the toe to FKM. MPa.

All constants were confirmed second-hand, but for the tolerable strain, which is recalled.
"""

from dataclasses import dataclass

import numpy as np

from fatigue.materials import Material
from fatigue.validation import FatigueError

GAMMA_M2 = 1.25
SMALLEST_THROAT = 3.0
"""mm (EN 1993-1-8, 4.5.2)."""

_STEELS = ("steel", "stainless-steel", "cast-steel", "forging-steel")
_STRONGEST = 700.0
"""Yield strength at which the tables end."""

_GRADES = (
    # Yield strength up to; β_w; α_w of a fillet or an untested seam; tolerable strain.
    (240.0, 0.8, 0.95, 0.05),
    (280.0, 0.85, 0.85, 0.05),
    (360.0, 0.9, 0.8, 0.05),
    (460.0, 1.0, 0.7, 0.02),
    (_STRONGEST, 1.0, 0.55, 0.01),
)


@dataclass(frozen=True)
class WeldedSteel:
    tensile: float
    yielding: float
    """R_m and R_p of the component."""
    correlation: float
    """β_w."""
    weld_factor: float
    """α_w (FKM 2012, table 3.3.5)."""
    most_support: float
    """√(E · ε_ertr/R_p), the bound on n_pl."""

    @property
    def throat_strength(self) -> float:
        """f_u/(β_w · γ_M2)."""
        return self.tensile / (self.correlation * GAMMA_M2)


def welded_steel(material: Material, tensile: float, yielding: float) -> WeldedSteel:
    """With the strengths of the component; the grade follows from that of the standard."""
    grade = material.yield_strength or np.inf
    if material.group not in _STEELS or grade > _STRONGEST:
        raise FatigueError(
            f"the rules for welds cover steel up to a yield strength of {_STRONGEST:g} MPa, and "
            f"not {material.name} ({material.group}); assess this weld by other means, and leave "
            "it out with [[exclude]]"
        )
    _, correlation, factor, strain = next(row for row in _GRADES if grade <= row[0])
    correlation = correlation if material.group == "steel" else 1.0
    support = (material.youngs_modulus * strain / yielding) ** 0.5
    return WeldedSteel(tensile, yielding, correlation, factor, support)


def throat_stress(stress: np.ndarray) -> np.ndarray:
    """√(σ⊥² + 3 (τ⊥² + τ∥²)) of (..., 3) stresses σ⊥, τ⊥ and τ∥ on the throat."""
    return np.sqrt(stress**2 @ [1.0, 3.0, 3.0])


def throat_utilisation(stress: np.ndarray, steel: WeldedSteel) -> np.ndarray:
    """The worse of both conditions of the directional method (EN 1993-1-8, 4.5.3.2)."""
    normal = np.abs(stress[..., 0]) * GAMMA_M2 / (0.9 * steel.tensile)
    return np.maximum(throat_stress(stress) / steel.throat_strength, normal)


def toe_stress(stress: np.ndarray, weld_factor: float) -> np.ndarray:
    """What (..., 3) stresses σ⊥, σ∥ and τ set against R_p · n_pl.

    It is von Mises' stress in the plate, or √(σ⊥² + 3 τ²)/α_w in the weld if that is more.
    """
    across, along, shear = np.moveaxis(stress, -1, 0)
    in_plate = np.sqrt(across**2 + along**2 - across * along + 3 * shear**2)
    return np.maximum(in_plate, np.sqrt(across**2 + 3 * shear**2) / weld_factor)
