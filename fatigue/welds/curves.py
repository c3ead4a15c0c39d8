"""The fatigue strength of welded steel by the S-N curves of IIW and of EN 1993-1-9. MPa.

Neither takes the mean stress into account, as for welds that are not stress-relieved.
"""

from collections.abc import Sequence

import numpy as np

from fatigue import en1993
from fatigue.duty import Duty
from fatigue.settings import Settings
from fatigue.welds.spectra import (
    ACROSS,
    ALONG,
    SHEAR,
    Endurance,
    correlation,
    count,
    largest_passing,
)

_UNIT = 100.0
"""Ranges are scaled to this class, so that one curve serves all."""

_EN_CURVES = en1993.Detail(_UNIT), en1993.Detail(_UNIT), en1993.Detail(_UNIT, shear=True)

_IIW_KNEE, _IIW_SLOPE = (1e7, 1e7, 1e8), (3.0, 3.0, 5.0)
_IIW_CONSTANT_SLOPE, _IIW_DAMAGE_SUM, _IIW_OUT_OF_PHASE = 22.0, 0.5, 0.5
"""Beyond the knee at constant amplitude; for a spectrum; and the comparison value CV."""

_NEGLIGIBLE_SHEAR = 0.15
"""Share of the normal stress range below which IIW disregards the phase of the shear."""

_IN_PHASE, _CONSTANT = 0.95, 0.99
"""Our own bounds: on the correlation, and on the share of the damage that the top range does."""


def partial_factor(settings: Settings) -> float:
    """γ_Mf of EN 1993-1-9, table 3.1. Only minor consequences count as low."""
    method = "damage tolerant" if settings.inspected else "safe life"
    consequence = "low" if settings.consequences == "minor" else "high"
    return en1993.partial_factor(method, consequence)  # type: ignore[arg-type]


class _CurveEndurance(Endurance):
    """`stress` is (places, loads, 3) and `classes` (places, 3). `safety` is γ_Mf.

    `cap` is the largest normal stress range for which the method holds.
    """

    def __init__(
        self,
        stress: np.ndarray,
        classes: np.ndarray,
        duties: Sequence[Duty],
        safety: float,
        cap: np.ndarray | float = np.inf,
    ) -> None:
        self.places, self.safety = len(stress), safety
        spectra = [count(stress[..., index], duties) for index in range(3)]
        self._counts = [each.counts for each in spectra]
        self._design = [
            safety * _UNIT * each.ranges / classes[:, index, None]
            for index, each in enumerate(spectra)
        ]
        self._largest = np.column_stack([each.largest for each in spectra])
        self._capped = (self._largest * [1, 1, 3**0.5]).max(axis=1) / cap
        self._phase = correlation(stress, duties)


class EnEndurance(_CurveEndurance):
    """D_σ + D_τ ≤ 1 (EN 1993-1-9, 8.3 and annex A), with the worse of the two normal stresses."""

    def damage(self, gain: np.ndarray | float = 1.0) -> np.ndarray:
        """In the required service, at `gain` times the stress."""
        sums = []
        for curve, design, counts in zip(_EN_CURVES, self._design, self._counts, strict=True):
            ranges = design * np.reshape(gain, (-1, 1))
            total = (counts / curve.cycles_to_failure(ranges)).sum(axis=1)
            sums.append(total * (ranges.max(axis=1) >= curve.fatigue_limit))
        return np.maximum(sums[ACROSS], sums[ALONG]) + sums[SHEAR]

    def utilisation(self, service: np.ndarray | float = 1.0) -> np.ndarray:
        gain = largest_passing(lambda gain: service * self.damage(gain) <= 1, self.places)
        return np.maximum(1 / gain.clip(1e-300), self._capped)

    def life(self) -> np.ndarray:
        with np.errstate(divide="ignore"):
            return np.where(self._capped > 1, 0.0, 1 / self.damage())


class IiwEndurance(_CurveEndurance):
    """(Δσ/Δσ_R)² + (Δτ/Δτ_R)² ≤ CV (IIW-1823-07, 4.3), with the worse normal stress."""

    def _component(self, index: int, service: np.ndarray | float) -> np.ndarray:
        """Δσ/Δσ_R."""
        knee, slope, counts = _IIW_KNEE[index], _IIW_SLOPE[index], self._counts[index]
        relative = self._design[index] / (_UNIT * (2e6 / knee) ** (1 / slope))
        top = relative.max(axis=1, keepdims=True)
        # Ranges far below the knee and the top do no harm, and do not make a spectrum.
        weight = counts * relative ** (2 * slope - 1)
        at_top = (weight * (relative >= _CONSTANT * top)).sum(axis=1)
        constant = at_top >= _CONSTANT * weight.sum(axis=1)
        flat = np.where(constant, _IIW_CONSTANT_SLOPE, 2 * slope - 1)[:, None]
        allowed = np.where(constant, 1.0, _IIW_DAMAGE_SUM) * knee / service

        def passes(gain: np.ndarray) -> np.ndarray:
            ranges = relative * gain[:, None]
            return (counts * ranges ** np.where(ranges >= 1, slope, flat)).sum(axis=1) <= allowed

        return 1 / largest_passing(passes, self.places).clip(1e-300)

    def utilisation(self, service: np.ndarray | float = 1.0) -> np.ndarray:
        shear, worst = self._component(SHEAR, service), self._capped
        for index in (ACROSS, ALONG):
            small = self._largest[:, SHEAR] < _NEGLIGIBLE_SHEAR * self._largest[:, index]
            small |= self._largest[:, index] < _NEGLIGIBLE_SHEAR * self._largest[:, SHEAR]
            together = small | (np.abs(self._phase[:, index, SHEAR]) >= _IN_PHASE)
            limit = np.where(together, 1.0, _IIW_OUT_OF_PHASE)
            worst = np.maximum(worst, np.hypot(self._component(index, service), shear) / limit**0.5)
        return worst
