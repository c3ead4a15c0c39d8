"""Principal stresses in antiphase, seen as the normal and the shear stress of a bar.

The guideline gives shear a flatter S-N curve and a Haigh line of its own, which its rule for
principal stresses leaves out. Applying its rule for bars (FKM 2012, 4.6) to any surface is our own
addition. Arrays have the components on their first axis; stresses in MPa.
"""

import numpy as np

from fatigue.ledger import Ledger
from fatigue.local_strength import LocalStrength
from fatigue.mean_stress import equivalent_mean

BAR_NAMES = ("σ", "τ")


class BarStrength(LocalStrength):
    names = BAR_NAMES
    is_shear = (False, True)
    least_shear_ratio = 3**-0.5  # 0.577 unrounded, so that both views agree at the fatigue limit
    gradient_source = "mean of the principal stresses in antiphase, weighted by their amplitudes"

    def limit(
        self, nodes: np.ndarray, amplitude: np.ndarray, gradient: np.ndarray, ledger: Ledger
    ) -> np.ndarray:
        """σ_WK and τ_WK, from the principal amplitudes and their related gradients."""
        pair = _Antiphase(amplitude)
        upper, lower = pair.of(gradient)
        mean = pair.share * upper + (1 - pair.share) * lower
        return self.fatigue_limit(nodes, np.array([mean, mean]), ledger)

    def _notch_factor(self, gradient: np.ndarray, number: np.ndarray, ledger: Ledger) -> np.ndarray:
        """Roughness counts in full on shear, as it does in a smooth bar by nominal stresses."""
        normal = super()._notch_factor(gradient, number, ledger.silent())
        return ledger(
            "notch_factor",
            np.where(self.shear[:, None, None], 1.0, normal),
            ("as for the principal stresses", "a smooth bar"),
            branch=lambda: [0, 1],
            confirmation="own-rule",
        )

    def ratios(
        self,
        amplitude: np.ndarray,
        signal: np.ndarray | float,
        mean: np.ndarray,
        limit: np.ndarray,
        ledger: Ledger,
    ) -> np.ndarray:
        """σ_a/σ_AK and τ_a/τ_AK, from the principal amplitudes `amplitude`·`signal`, and means."""
        pair, brittleness = _Antiphase(amplitude), self.strength.brittleness
        upper, lower = pair.amplitudes
        size = ledger(
            "stress_amplitude",
            np.array([np.abs(upper + lower), np.sqrt(-upper * lower)]) * signal,
            ("abs({σ_I} + {σ_III})", "√(−{σ_I}·{σ_III})"),
            {"σ_I": upper, "σ_III": lower},
            branch=lambda: [0, 1],
            confirmation="own-rule",
        )
        upper, lower = pair.of(mean)
        normal = pair.share * upper + (1 - pair.share) * lower
        shear = (upper - lower) * np.sqrt(pair.share * (1 - pair.share))
        shear = self.ratio[1] * equivalent_mean(np.maximum(normal, 0), shear, brittleness)
        steady = ledger(
            "mean_stress",
            np.array([normal, shear]),
            ("along the bar", "f_W,τ times the equivalent mean stress"),
            branch=lambda: [0, 1],
            confirmation="own-rule",
        )
        endurance = self.endurance(size, steady, limit, ledger)
        # As the stress becomes uniaxial, its trace of shear takes the mean stress factor of σ.
        factor = endurance / limit
        fading = np.minimum(1, factor[1] / np.maximum(factor[0] * pair.uniaxiality, 1e-300))
        weight = ledger(
            "bar_weight",
            pair.planeness * np.array([np.ones_like(fading), fading]),
            "1, less for a third principal stress, and for τ beside a nearly uniaxial σ",
        )
        return weight * size / endurance


class _Antiphase:
    """The largest principal amplitude of each sign, σ_I ≥ 0 ≥ σ_III."""

    def __init__(self, amplitude: np.ndarray) -> None:
        self.index = np.array([amplitude.argmax(axis=0), amplitude.argmin(axis=0)])
        upper, lower = self.of(amplitude)
        third = np.abs(amplitude.sum(axis=0) - upper - lower)
        self.amplitudes = upper, lower = np.maximum(upper, 0), np.minimum(lower, 0)
        self.share = upper / np.maximum(upper - lower, 1e-300)  # cos² of the bar's angle to σ_I
        self.uniaxiality = np.abs(2 * self.share - 1)
        # A bar has no third stress. So the pressure on a vessel's wall makes no shear.
        lesser = np.minimum(upper, -lower)
        self.planeness = np.maximum(lesser - third, 0) / np.maximum(lesser, 1e-300)

    def of(self, values: np.ndarray) -> np.ndarray:
        return np.take_along_axis(values, self.index, 0)
