"""The component fatigue limit for local stresses (FKM 2012, 4.3). MPa and mm."""

import numpy as np

from fatigue import support
from fatigue.concept import FatigueStrength
from fatigue.ledger import Ledger
from fatigue.strength import Strength, plastic_support
from fatigue.validation import FatigueError


class LocalStrength(FatigueStrength):
    gradient_source: str

    def __init__(self, strength: Strength, surface: np.ndarray | None, ledger: Ledger) -> None:
        """`surface` is A_σ of each node; it selects the material-mechanical support number."""
        # The cap takes n_pl at the highest multiaxiality that a free surface can have.
        plastic = plastic_support(strength, np.array(2 / 3), ledger.silent())
        super().__init__(strength, plastic, ledger)
        self.surface = surface
        self.roughness = self._roughness_factor(ledger, np.zeros_like(self.shear))

    def fatigue_limit(self, nodes: np.ndarray, gradient: np.ndarray, ledger: Ledger) -> np.ndarray:
        """σ_WK (components, nodes, variants)."""
        strength, group = self.strength, self.strength.material.constants
        gradient = ledger("related_gradient", gradient, self.gradient_source)
        ratio = self.ratio[:, None, None]
        if self.surface is None:
            number = ledger(
                "support_number",
                support.stieler(gradient, ratio * strength.tensile, group),
                [
                    text.replace("{R}", tensile)
                    for tensile in ("{R_m}", "{f_W,τ}·{R_m}")
                    for text in support.STIELER_FORMULAS
                ],
                {"a_G": group.stieler[0], "b_G": group.stieler[1], "f_W,τ": ratio},
                branch=lambda: np.searchsorted([0.1, 1], gradient.ravel()) + 3 * self.shear,
            )
        else:
            surface, limit = self.surface[nodes, None], float(self.material_limit[0])
            number = support.material_mechanical(gradient, surface, strength, limit, ledger)
        notch = self._notch_factor(gradient, number, ledger)
        roughness, treatment = self.roughness[:, None, None], self.treatment[:, None, None]
        design = ledger(
            "design_factor",
            (1 + (1 / roughness - 1) / notch) / (number * treatment),
            "(1 + (1/{K_R} − 1)/{K_f})/({n}·{K_V}·{K_S}·{K_NL,E})",
        )
        return self._component_limit(design, ledger)

    def _notch_factor(self, gradient: np.ndarray, number: np.ndarray, ledger: Ledger) -> np.ndarray:
        material = self.strength.material
        if self.settings.notch_factor_method == "table" or "notch_factor" in ledger.overrides:
            return ledger("notch_factor", material.constants.notch_estimate, "K~_f of the group")
        if material.effective_diameter is None:
            raise FatigueError("notch_factor_method 'estimate' needs an effective_diameter")
        width = material.effective_diameter / (2 if material.diameter_case == 1 else 1)
        return ledger(
            "notch_factor",
            support.estimated_notch_factor(gradient, number, width),
            "max(1, 10^0.066·(min({G}, 100)·{b}/2)^0.36/{n})",
            {"b": width},
            confirmation="second-hand",
        )
