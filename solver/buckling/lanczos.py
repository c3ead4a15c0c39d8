"""The ends of the spectrum of C A, for a flexibility C and a symmetric A, by Lanczos' method.

For buckling, A = −G and the eigenvalues are 1 / λ. Beside its largest eigenvalues, the iteration
tells where there is none, which a library's eigensolver does not. A stocky part shows that within
a few steps, long before any mode has converged.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigh_tridiagonal

from geometry.mesh import Floats

Operator = Callable[[Floats], Floats]

OVERLOOKED_SHARE = 1e-12
"""Of the start's energy, no more than this lies in modes beyond a bound. A random start has about
1 / unknowns in each mode, so the chance of overlooking one is about √(1e-12 × unknowns) at most."""

SHARPNESS = 1.01
"""The iteration goes on until its bound is within this factor of the largest eigenvalue."""

MOST_STEPS = 250
MOST_MODES = 8

_SETTLED = 0.03
"""The residual, relative to its eigenvalue, up to which a vector counts as a mode."""

_STEPS_FOR_HIGHER_MODES = 40


@dataclass(frozen=True, eq=False)
class Spectrum:
    values: Floats
    """The largest eigenvalues above the floor, falling. None of them is too high."""
    vectors: Floats
    """(values, unknowns)."""
    bound: float
    """No eigenvalue of C A is higher."""
    reversed_bound: float
    """The same for −C A; it may be far from sharp."""


def largest_eigenvalues(flexibility: Operator, a: Operator, size: int, floor: float) -> Spectrum:
    """Those above the positive `floor`, for operators on vectors of length `size`.

    Each Lanczos vector is kept as a force f and its displacement C f, so that f · C f is the
    energy norm and the stiffness is never needed. C may be singular, as restraints make it.
    """
    forces, shapes = np.empty((2, MOST_STEPS, size))
    diagonal, beside = list[float](), list[float]()
    force = np.random.default_rng(0).standard_normal(size)
    shape = flexibility(force)
    length = np.sqrt(force @ shape)
    for count in range(1, MOST_STEPS + 1):
        forces[count - 1], shapes[count - 1] = force / length, shape / length
        force = a(shapes[count - 1])
        diagonal.append(float(force @ shapes[count - 1]))
        for _ in range(2):  # Once is not enough to keep the vectors orthogonal.
            force = force - (shapes[:count] @ force) @ forces[:count]
        shape = flexibility(force)
        length = np.sqrt(max(float(force @ shape), 0.0))
        values, mixtures = eigh_tridiagonal(np.array(diagonal), np.array(beside))
        beside.append(float(length))
        bound = _bound(values, beside, floor)
        wanted = np.flatnonzero(values > floor)[::-1][:MOST_MODES]
        settled = length * np.abs(mixtures[-1, wanted]) <= _SETTLED * values[wanted]
        sharp = bound <= max(floor, SHARPNESS * values[-1])
        if sharp and (settled.all() or count >= _STEPS_FOR_HIGHER_MODES):
            break
    vectors = mixtures[:, wanted].T @ shapes[:count]
    return Spectrum(values[wanted], vectors, bound, _bound(-values, beside, floor))


def _bound(ritz_values: Floats, beside: list[float], floor: float) -> float:
    """The lowest x beyond which the start has less than OVERLOOKED_SHARE of its energy.

    That share is at most 1 / p(x)², with the Lanczos polynomial p(x) = Π (x − θ) / Π β: p has a
    mean square of 1 over the start's spectrum, and grows beyond its highest root θ.
    """
    base = max(float(ritz_values.max()), 1e-3 * floor)
    trials = base * (1 + np.geomspace(1e-4, 1e12, 400))
    growth = np.log(trials[:, None] - ritz_values).sum(axis=1)
    growth -= np.log(np.maximum(beside, np.finfo(float).tiny)).sum()
    return float(trials[-2 * growth <= np.log(OVERLOOKED_SHARE)].min(initial=np.inf))
