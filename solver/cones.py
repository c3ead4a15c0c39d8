"""Algebra on many second-order cones at once. A vector (t, x) lies inside if t > |x|.

The last axis holds t and then x. After Alizadeh and Goldfarb, Math. Program. 95 (2003).
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from geometry.mesh import Floats
from solver.face_fitting import dot


def joined(head: Floats | float, tail: Floats) -> Floats:
    return np.concatenate([np.broadcast_to(head, (*tail.shape[:-1], 1)), tail], axis=-1)


def product(first: Floats, second: Floats) -> Floats:
    """The Jordan product, which is zero where two vectors are complementary."""
    tail = first[..., :1] * second[..., 1:] + second[..., :1] * first[..., 1:]
    return joined(dot(first, second), tail)


def quotient(dividend: Floats, divisor: Floats) -> Floats:
    """The vector whose `product` with `divisor` is `dividend`."""
    head = _lorentz(divisor, dividend) / _lorentz(divisor, divisor)
    return joined(head, (dividend[..., 1:] - head * divisor[..., 1:]) / divisor[..., :1])


def centring(vector: Floats, least: float, most: float) -> Floats:
    """What brings both eigenvalues t ± |x| of each vector within these limits, or nearer them."""
    size = np.linalg.norm(vector[..., 1:], axis=-1, keepdims=True)
    high, low = (
        np.maximum(np.clip(each, least, most) - each, -most)
        for each in (vector[..., :1] + size, vector[..., :1] - size)
    )
    direction = vector[..., 1:] / np.maximum(size, np.finfo(float).tiny)
    return joined((high + low) / 2, (high - low) / 2 * direction)


def longest_step(start: Floats, direction: Floats) -> float:
    """The multiple of `direction` at which the first vector leaves its cone; may be infinite."""
    inside, cross = _lorentz(start, start), _lorentz(start, direction)
    root = np.sqrt(np.maximum(cross**2 - inside * _lorentz(direction, direction), 0))
    closeness = float(np.max((root - cross) / inside))
    return 1 / closeness if closeness > 0 else np.inf


@dataclass(frozen=True, eq=False)
class Scaling:
    """Nesterov and Todd's map W, for which W dual = W⁻¹ primal and W² = η² (2 w wᵀ − J)."""

    eta: Floats
    w: Floats

    @classmethod
    def between(cls, primal: Floats, dual: Floats) -> Scaling:
        sizes = [np.sqrt(_lorentz(each, each)) for each in (primal, dual)]
        primal, dual = primal / sizes[0], dual / sizes[1]
        w = (primal + joined(dual[..., :1], -dual[..., 1:])) / np.sqrt(2 + 2 * dot(primal, dual))
        return cls(np.sqrt(sizes[0] / sizes[1]), w)

    def times(self, vector: Floats) -> Floats:
        return self.eta * _boosted(self.w[..., :1], self.w[..., 1:], vector)

    def inverse_times(self, vector: Floats) -> Floats:
        return _boosted(self.w[..., :1], -self.w[..., 1:], vector) / self.eta


def _boosted(head: Floats, tail: Floats, vector: Floats) -> Floats:
    along = dot(tail, vector[..., 1:])
    shift = (vector[..., :1] + along / (1 + head)) * tail
    return joined(head * vector[..., :1] + along, vector[..., 1:] + shift)


def _lorentz(first: Floats, second: Floats) -> Floats:
    return first[..., :1] * second[..., :1] - dot(first[..., 1:], second[..., 1:])
