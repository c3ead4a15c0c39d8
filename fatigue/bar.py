"""Principal stresses in antiphase, seen as the normal and the shear stress of a bar.

The guideline gives shear a flatter S-N curve and a Haigh line of its own, which its rule for
principal stresses leaves out. Applying its rule for bars (FKM 2012, 4.6) to any surface is our own
addition. Arrays have the components on their first axis; stresses in MPa.
"""

import numpy as np

from fatigue.ledger import Ledger
from fatigue.local_strength import LocalStrength
from fatigue.mean_stress import equivalent_mean
from fatigue.tensors import combine_principal

BAR_NAMES = ("σ", "τ")


class Bar(LocalStrength):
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
        ratio: np.ndarray,
        limit: np.ndarray,
        ledger: Ledger,
    ) -> np.ndarray:
        """σ_a/σ_AK and τ_a/τ_AK, from mean and σ_a/σ_AK of the principal stresses.

        Their amplitudes are `amplitude` times `signal`.
        """
        pair, brittleness = _Antiphase(amplitude), self.strength.brittleness
        upper, lower = pair.amplitudes
        size = ledger(
            "stress_amplitude",
            np.array([np.abs(upper + lower), np.sqrt(-upper * lower)]) * signal,
            ("abs({σ_I} + {σ_III})", "√(−{σ_I}·{σ_III})"),
            {"σ_I": upper, "σ_III": lower},
            branch=lambda: [0, 1],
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
        )
        # The third principal stress changes a_v here as it does in the rule for principal stresses.
        two = np.array([*pair.kept * pair.of(ratio), np.zeros_like(normal)])
        third = combine_principal(ratio, brittleness) / np.maximum(
            combine_principal(two, brittleness), 1e-150
        )
        return third * size / self.endurance(size, steady, limit, ledger)


class _Antiphase:
    """The largest principal amplitude of each sign, σ_I ≥ 0 ≥ σ_III.

    A bar has no third stress, so the lesser of the two counts only as far as it exceeds that one.
    The pressure on a vessel's wall thus makes no shear.
    """

    def __init__(self, amplitude: np.ndarray) -> None:
        self.index = np.array([amplitude.argmax(axis=0), amplitude.argmin(axis=0)])
        upper, lower = self.of(amplitude)
        third = np.abs(amplitude.sum(axis=0) - upper - lower)
        sizes = np.maximum([upper, -lower], 0)
        lesser = np.array([sizes[0] < sizes[1], sizes[0] >= sizes[1]])
        self.kept = np.maximum(sizes - lesser * third, 0) / np.maximum(sizes, 1e-300)
        self.amplitudes = upper, lower = self.kept * np.array([upper, lower])
        self.share = upper / np.maximum(upper - lower, 1e-300)  # cos² of the bar's angle to σ_I

    def of(self, values: np.ndarray) -> np.ndarray:
        return np.take_along_axis(values, self.index, 0)
