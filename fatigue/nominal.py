"""Fatigue strength for nominal stresses in a bar (FKM 2012, chapter 2)."""

from collections.abc import Mapping

import numpy as np

from fatigue import support
from fatigue.concept import Concept, Swing
from fatigue.ledger import Ledger
from fatigue.mean_stress import equivalent_mean
from fatigue.strength import Strength, section_support
from fatigue.stresses import LOAD_TYPES, NominalStresses
from fatigue.tensors import combine_bar

BAR_FORMULA = (
    "{q}·(abs({a_1} + {a_2}) + √(({a_1} + {a_2})^2 + 4·({a_3} + {a_4})^2))/2"
    " + (1 − {q})·√(({a_1} + {a_2})^2 + ({a_3} + {a_4})^2)"
)
# Axial and bending stress act on the same plane, so their difference hardly counts; likewise shear.
_SEVERITY = np.array([[1, 0, 1e-3, 0], [1, 0, -1e-3, 0], [0, 1, 0, 1e-3], [0, 1, 0, -1e-3]])


def by_load_type(values: Mapping[str, float], default: float) -> np.ndarray:
    return np.array([values.get(name, default) for name in LOAD_TYPES], dtype=float)


class NominalConcept(Concept):
    names = LOAD_TYPES
    is_shear = (False, False, True, True)
    group_of = (0, 0, 1, 1)
    combined_formula = BAR_FORMULA

    def __init__(self, stresses: NominalStresses, strength: Strength, ledger: Ledger) -> None:
        section = by_load_type(stresses.plastic_notch_factor, 1)
        super().__init__(strength, section_support(strength, section, ledger.silent()), ledger)
        self.stresses = stresses
        given = by_load_type(stresses.notch_factor, 0)
        roughness = self._roughness_factor(ledger, (given > 0) & stresses.includes_roughness)
        design = ledger(
            "design_factor",
            (self._notch_factor(given, ledger) + 1 / roughness - 1) / self.treatment,
            "({K_f} + 1/{K_R} − 1)/({K_V}·{K_S}·{K_NL,E})",
        )
        self.limit = self._component_limit(design[:, None, None], ledger)
        self.shape_coordinates = stresses.stress / self.limit.ravel()
        self.coordinates = self.shape_coordinates @ _SEVERITY

    def _notch_factor(self, given: np.ndarray, ledger: Ledger) -> np.ndarray:
        """K_f = K_t/(n(r)·n(d)), in which K_t/n(r) is at least 1."""
        stresses, strength = self.stresses, self.strength
        group = strength.material.constants
        peak, notch, section = (
            ledger(key, by_load_type(values, default), "given")
            for key, values, default in (
                ("stress_concentration", stresses.stress_concentration, 1),
                ("related_gradient", stresses.notch_gradient, 0),
                ("section_gradient", stresses.section_gradient, 0),
            )
        )
        mechanical = self.settings.support_method == "material-mechanical"
        if mechanical and "stressed_surface" in ledger.overrides:
            limit = float(self.material_limit[0])
            number = support.material_mechanical(notch + section, 1.0, strength, limit, ledger)
        else:
            if mechanical:
                ledger.warn(
                    "Nominal stresses give no highly stressed surface, so Stieler's support "
                    "number is used; override stressed_surface to change that."
                )
            at_notch, of_section = support.stieler(
                [notch, section], self.ratio * strength.tensile, group
            )
            number = ledger(
                "support_number",
                np.minimum(at_notch, peak) * of_section,
                "min({n(G)}, {K_t})·{n(G_d)}",
                {"n(G)": at_notch, "n(G_d)": of_section},
            )
        return ledger(
            "notch_factor",
            np.where(given > 0, given, peak / number),
            ("{K_t}/{n}", "given"),
            branch=lambda: (given > 0).astype(int),
        )

    def swing(self, nodes: np.ndarray, amplitude: np.ndarray, offset: np.ndarray) -> Swing:
        size, mean = (
            np.moveaxis(factors @ self.stresses.stress[nodes], -1, 0)
            for factors in (amplitude, offset)
        )
        zero = np.zeros_like(size)
        return Swing(size, mean, zero, np.broadcast_to(self.limit, size.shape), zero, zero[:0])

    def fatigue_limit(self, nodes: np.ndarray, gradient: np.ndarray, ledger: Ledger) -> np.ndarray:
        return self.limit

    def effective_mean(self, mean: np.ndarray, shear: np.ndarray) -> np.ndarray:
        """The equivalent mean stress σ_m,v, and f_W,τ·σ_m,v for shear. It is never compressive."""
        normal, tangential = self.add_groups(mean)
        equivalent = equivalent_mean(normal, tangential, self.strength.brittleness)
        return self.ratio[:, None, None] * equivalent

    def add_groups(self, signed: np.ndarray) -> np.ndarray:
        return np.abs(signed[::2] + signed[1::2])

    def combine(self, groups: np.ndarray) -> np.ndarray:
        return combine_bar(groups[0], groups[1], self.strength.brittleness)
