"""The S-N curve and Miner's rule: the factor K_BK on the endurance amplitude (FKM 2012, 4.4)."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

LOW_CYCLE_LIMIT = 1e4
SECOND_KNEE = 1e8
_LEVELS = 128

SMALL_CYCLE = 0.125
"""Share of the largest amplitude: the lowest step of the eight-step standard spectra."""


@dataclass(frozen=True, eq=False)
class SnCurve:
    """Slopes are columns, one row for each stress. Type I has an infinite second slope."""

    knee: float
    slope: np.ndarray
    second_slope: np.ndarray

    def extended(self, other: "SnCurve", rows: np.ndarray | slice = slice(None)) -> "SnCurve":
        """With rows of `other` below its own."""
        return SnCurve(
            self.knee,
            np.vstack([self.slope, other.slope[rows]]),
            np.vstack([self.second_slope, other.second_slope[rows]]),
        )

    def floor(self, cycles: np.ndarray) -> np.ndarray:
        """K_BK beyond the knee: 1 for type I, falling until 1e8 cycles for type II."""
        if np.isinf(self.second_slope).all():
            return np.ones(1)
        held = np.clip(cycles, self.knee, max(self.knee, SECOND_KNEE))
        return (self.knee / held) ** (1 / self.second_slope)

    def factor(self, cycles: np.ndarray) -> np.ndarray:
        """K_BK at constant amplitude."""
        return np.maximum((self.knee / cycles) ** (1 / self.slope), self.floor(cycles))


def cycle_weight(damage: np.ndarray, slope: np.ndarray | float) -> np.ndarray:
    """What a cycle adds to N: 1, or its damage in cycles of size `SMALL_CYCLE` if it is smaller.

    `damage` is (σ_a/σ_a,1)^k. Our own rule: N sets D_m, which would otherwise fall with cycles
    that do no damage.
    """
    return np.minimum(1.0, damage / SMALL_CYCLE**slope)


def effective_damage_sum(spectrum_factor: np.ndarray) -> np.ndarray:
    """D_m = 2/A^0.25, held between 0.3 and 1."""
    return np.clip(2 / np.sqrt(np.sqrt(spectrum_factor)), 0.3, 1.0)


@dataclass(frozen=True, eq=False)
class ConsistentMiner:
    """A spectrum prepared for consistent Miner, in which the endurance limit falls with damage.

    The last axis runs over falling levels s_v. With p = k − 1 and x = σ_AK/σ_a,1 between s_m+1
    and s_m, the life multiple is A = 1/W_m + offset_m/x^p.
    """

    level: np.ndarray
    inverse_weight: np.ndarray
    offset: np.ndarray

    @classmethod
    def of(cls, relative: np.ndarray, share: np.ndarray, slope: np.ndarray) -> "ConsistentMiner":
        """From amplitudes over the largest and their shares of all cycles, (..., steps)."""
        damage = share * relative ** slope[..., None]
        if relative.shape[-1] > _LEVELS:
            level, damage = _binned(relative, damage)
        else:
            order = np.argsort(-relative, axis=-1)
            level, damage = (np.take_along_axis(a, order, -1) for a in (relative, damage))
        inverse = 1 / np.maximum(np.cumsum(damage, axis=-1), 1e-100)
        power = level ** (slope[..., None] - 1)
        following = np.concatenate([power[..., 1:], np.zeros_like(power[..., :1])], axis=-1)
        terms = (power - following) * inverse
        tail = np.cumsum(terms[..., :0:-1], axis=-1)[..., ::-1]
        tail = np.concatenate([tail, np.zeros_like(power[..., :1])], axis=-1)
        return cls(level, inverse, tail - following * inverse)

    def multiple(
        self, target: np.ndarray, slope: np.ndarray, damage_sum: Callable[[np.ndarray], np.ndarray]
    ) -> np.ndarray:
        """A at the x ≤ 1 where A·D_m·x^k equals `target` = N/N_D."""

        def excess(x: np.ndarray, multiple: np.ndarray, k: np.ndarray, goal: np.ndarray) -> Any:
            multiple = np.maximum(multiple, 1.0)
            return np.log(multiple * damage_sum(multiple) / goal) + k * np.log(x)

        level, power = np.maximum(self.level, 1e-6), slope - 1
        multiples = self.inverse_weight + self.offset / level ** power[..., None]
        at_levels = excess(level, multiples, slope[..., None], target[..., None])
        upper = np.maximum((at_levels >= 0).sum(-1, keepdims=True) - 1, 0)
        following = np.concatenate([level[..., 1:], np.full_like(level[..., :1], 1e-7)], axis=-1)
        high, low, inverse, offset = (
            np.take_along_axis(a, upper, -1)[..., 0]
            for a in (level, following, self.inverse_weight, self.offset)
        )
        # Below a rare large cycle, A changes by decades within 1e-7 of x. In y = A·x^p the
        # equation is nearly straight in logarithms whatever the spectrum.
        least, most = (np.maximum(inverse * x**power + offset, low**power) for x in (low, high))

        def residual(y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            raised = (y - offset) / inverse
            return excess(raised ** (1 / power), y / raised, slope, target), y / raised

        y, rate = most, np.ones_like(most)
        value, multiple = residual(y)
        for _ in range(8):
            moved = np.clip(y * np.exp(-value / rate), least, most)
            step, (new, multiple) = np.log(moved / y), residual(moved)
            secant = (new - value) / np.where(np.abs(step) > 1e-12, step, np.inf)
            y, value, rate = moved, new, np.maximum(secant, 0.75)
        return multiple


def _binned(relative: np.ndarray, damage: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each cycle keeps its damage, but counts from the top of its bin, which is the safe side."""
    shape = (*relative.shape[:-1], _LEVELS)
    bins = np.minimum(((1 - relative) * _LEVELS).astype(np.intp), _LEVELS - 1)
    bins += np.arange(0, np.prod(shape), _LEVELS).reshape(*shape[:-1], 1)
    summed = np.bincount(bins.ravel(), damage.ravel(), int(np.prod(shape))).reshape(shape)
    return np.broadcast_to(1 - np.arange(_LEVELS) / _LEVELS, shape), summed
