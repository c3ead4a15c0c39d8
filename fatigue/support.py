"""Support numbers for the stress gradient (FKM 2012, 4.3.1.3). G in 1/mm, stresses in MPa."""

import numpy as np
from numpy.typing import ArrayLike

from fatigue.groups import MaterialGroup
from fatigue.ledger import Ledger
from fatigue.strength import Strength

LARGEST_GRADIENT = 100.0

STIELER_FORMULAS = (
    "1 + {G}·10^(0.5 − {a_G} − {R}/{b_G})",
    "1 + √({G})·10^(−{a_G} − {R}/{b_G})",
    "1 + min({G}, 100)^0.25·10^(−{a_G} − {R}/{b_G})",
)


def stieler(gradient: ArrayLike, tensile: ArrayLike, group: MaterialGroup) -> np.ndarray:
    """n after Stieler (4.3.1.3.1). For shear, `tensile` is f_W,τ·R_m."""
    held = np.clip(gradient, 0, LARGEST_GRADIENT)
    root = np.sqrt(held)
    # The three branches meet at G = 0.1 and 1, and each is the lowest in its own range.
    rise = np.minimum(np.minimum(held * 10**0.5, root), np.sqrt(root))
    return 1 + rise * 10 ** -(group.stieler[0] + np.asarray(tensile) / group.stieler[1])


def material_mechanical(
    gradient: np.ndarray, surface: ArrayLike, strength: Strength, limit: float, ledger: Ledger
) -> np.ndarray:
    """n = n_st·n_vm·n_bm (4.3.1.3.2), from the highly stressed surface in mm² and σ_W."""
    material, tensile = strength.material, strength.tensile
    group = material.constants
    surface = ledger("stressed_surface", surface, "∫ min(1, σ/σ_point)^k_st dA")
    statistical = ledger(
        "statistical_support",
        (500 / np.asarray(surface)) ** (1 / group.weibull_exponent),
        "(500/{A_σ})^(1/{k_st})",
        {"k_st": group.weibull_exponent},
    )
    if group.cast:
        hardening, strain = 1.0, 0.0
    elif group.family == "steel":
        hardening, strain = 0.15, 2e-4 * float(np.clip(1 - 0.375 * (tensile / 630 - 1), 0, 1))
    else:
        hardening, strain = 0.11, 1.6e-5
    deformation = ledger(
        "deformation_support",
        np.sqrt(1 + material.youngs_modulus * strain / limit * statistical ** (1 / hardening - 1)),
        "√(1 + {E}·{ε_pl,W}/{σ_W}·{n_st}^(1/{n'} − 1))",
        {"E": material.youngs_modulus, "ε_pl,W": strain, "n'": hardening, "σ_W": limit},
    )
    if group.family in ("cast-steel", "cast-iron"):
        fracture = ledger("fracture_support", np.ones_like(gradient), "cast steel or iron")
    else:
        reference = 680 if group.family == "steel" else 270
        root = np.sqrt(np.clip(gradient, 0, LARGEST_GRADIENT))
        crack = tensile / reference * np.sqrt((7.5 + root) / (1 + 0.2 * root))
        fracture = ledger(
            "fracture_support",
            np.maximum(1.0, (5 + root) / (5 * deformation * statistical + crack)),
            "max(1, (5 + √({G}))/(5·{n_vm}·{n_st} + {R_m}/{R_m,bm}"
            "·√((7.5 + √({G}))/(1 + 0.2·√({G})))))",
            {"R_m,bm": reference, "G": root**2},
        )
    return ledger("support_number", statistical * deformation * fracture, "{n_st}·{n_vm}·{n_bm}")


def stressed_surface(amplitude: np.ndarray, area: np.ndarray, exponent: float) -> np.ndarray:
    """A_σ = ∫ min(1, σ/σ_node)^k_st dA for every node, in mm².

    At the peak this is the guideline's definition. Elsewhere the surface is larger, so a small
    sharp notch does not lend its support to a wide, less stressed region.
    """
    order = np.argsort(amplitude)
    weight = np.maximum(amplitude[order] / (amplitude.max() or 1.0), 1e-6) ** exponent
    below = np.cumsum(area[order] * weight) / weight
    surface = np.empty_like(amplitude)
    surface[order] = below + area.sum() - np.cumsum(area[order])
    return np.maximum(surface, area[area > 0].min())


def estimated_notch_factor(gradient: np.ndarray, support: np.ndarray, width: float) -> np.ndarray:
    """K~_f = K~_t/n for a notch of radius 2/G in a wall of `width` mm (4.3.1.2)."""
    held = np.clip(gradient, 0, LARGEST_GRADIENT)
    return np.maximum(1.0, 10**0.066 * (held * width / 2) ** 0.36 / support)
