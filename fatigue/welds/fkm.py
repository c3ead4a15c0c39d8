"""The fatigue strength of welded steel to the FKM guideline (2012, chapter 4). MPa.

The guideline was not available. Its constants come from one second-hand source, a calculator that
cites its equations, and no published example checks them. So results show EN 1993-1-9 beside them.
"""

from collections.abc import Sequence
from functools import partial
from typing import Literal

import numpy as np

from fatigue import mean_stress
from fatigue.duty import Duty
from fatigue.settings import OverloadCase, Settings
from fatigue.sn_curve import cycle_weight, effective_damage_sum
from fatigue.welds.spectra import ACROSS, ALONG, SHEAR, Endurance, correlation, count

ResidualStress = Literal["high", "moderate", "low"]

KNEE = np.array([5e6, 5e6, 1e8])
SLOPE = np.array([3.0, 3.0, 5.0])
FAT_FACTOR = 0.5 * (2e6 / KNEE) ** (1 / SLOPE)
"""f_FAT: from the range at 2e6 cycles to the amplitude at the knee."""

RESIDUAL_STRESS: dict[ResidualStress, tuple[tuple[float, ...], tuple[float, ...]]] = {
    "high": ((1.0, 1.0, 1.0), (0.0, 0.0, 0.0)),
    "moderate": ((1.26, 1.26, 1.15), (0.15, 0.15, 0.09)),
    "low": ((1.54, 1.54, 1.3), (0.3, 0.3, 0.17)),
}
"""K_E and M of each component (table 4.4.2)."""

_SAFETY = {
    False: {"severe": 1.4, "medium": 1.25, "minor": 1.15},
    True: {"severe": 1.2, "medium": 1.1, "minor": 1.0},
}
_LEAST_DAMAGE_SUM = 0.5


def material_safety(settings: Settings) -> float:
    """j_F of welded steel, by inspection and consequences."""
    return _SAFETY[settings.inspected][settings.consequences]


class FkmEndurance(Endurance):
    """a = σ_a · j_D/σ_BK with σ_BK = K_BK · K_AK · K_E · f_FAT · FAT, combined as a_v (4.6.13).

    `stress` is (places, loads, 3) and `classes` (places, 3), with f_t in them. `safety` is j_D, and
    `cap` is σ_BK,max. Arrays that it keeps are (places, 3).
    """

    def __init__(
        self,
        stress: np.ndarray,
        classes: np.ndarray,
        duties: Sequence[Duty],
        safety: float,
        cap: np.ndarray | float = np.inf,
        residual_stress: ResidualStress = "high",
        overload_case: OverloadCase = "F2",
    ) -> None:
        self.places, self.safety = len(stress), safety
        self._case, self._phase = overload_case, correlation(stress, duties)
        relief, self._sensitivity = RESIDUAL_STRESS[residual_stress]
        self.limit = classes * FAT_FACTOR * relief
        """K_E · σ_WK."""
        self.amplitude, self._effective, self._cycles, self._multiple = np.ones((4, len(stress), 3))
        for index, slope in enumerate(SLOPE):
            spectrum = count(stress[..., index], duties)
            self.amplitude[:, index] = spectrum.largest / 2
            if self._sensitivity[index]:
                spectrum = count(stress[..., index], duties, partial(self._for_mean, index))
            severity = (spectrum.ranges / spectrum.largest.clip(1e-300)[:, None]) ** slope
            cycles = (spectrum.counts * cycle_weight(severity, slope)).sum(axis=1)
            damage = (spectrum.counts * severity).sum(axis=1)
            cycles, damage = np.where(damage > 0, [cycles, damage], 1.0)
            self._effective[:, index] = spectrum.largest / 2
            self._cycles[:, index], self._multiple[:, index] = cycles, cycles / damage
        self._capped = self.amplitude / (np.reshape(cap, (-1, 1)) * [1, 1, 3**-0.5])

    def _for_mean(
        self, index: int, amplitude: np.ndarray, mean: np.ndarray, rows: slice
    ) -> np.ndarray:
        """1/K_AK of each cycle."""
        factor = mean_stress.mean_stress_factor
        if index == SHEAR:
            factor, mean = mean_stress.shear_mean_stress_factor, np.abs(mean)
        fixed = mean_stress.variable(self._case, amplitude, mean, self.limit[rows, index, None])
        return 1 / factor(self._case, fixed, self._sensitivity[index])

    @property
    def mean_stress_factor(self) -> np.ndarray:
        """K_AK, as it acts on the largest amplitude."""
        return np.where(self._effective > 0, self.amplitude / self._effective.clip(1e-300), 1.0)

    def life_factor(self, service: np.ndarray | float = 1.0) -> np.ndarray:
        """K_BK by elementary Miner; 1 beyond the knee."""
        damage_sum = effective_damage_sum(self._multiple).clip(_LEAST_DAMAGE_SUM)
        cycles = self._cycles * np.reshape(service, (-1, 1))
        return ((self._multiple * damage_sum * KNEE / cycles) ** (1 / SLOPE)).clip(1)

    def components(self, service: np.ndarray | float = 1.0) -> np.ndarray:
        """a⊥, a∥ and a_τ."""
        worn = self._effective / (self.limit * self.life_factor(service))
        return self.safety * np.maximum(worn, self._capped)

    def utilisation(self, service: np.ndarray | float = 1.0) -> np.ndarray:
        """Out of phase the components add up. The passage between the two rules is our own."""
        across, along, shear = self.components(service).T
        signed = np.copysign(along, self._phase[:, ACROSS, ALONG])
        in_phase = (np.abs(across + signed) + np.hypot(across - signed, 2 * shear)) / 2
        apart = np.sqrt(1 - self._phase**2)
        normal = np.maximum(across, along) + apart[:, ACROSS, ALONG] * np.minimum(across, along)
        with_shear = np.where(across >= along, apart[:, ACROSS, SHEAR], apart[:, ALONG, SHEAR])
        added = normal + with_shear * shear
        return np.maximum(in_phase, added)
