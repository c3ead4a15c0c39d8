"""The stress fields that a sharp elastic wedge admits (Williams, J. Appl. Mech. 19, 1952).

x bisects the material, z runs along the edge, and the faces lie at θ = ±α. Each term is the real
part of ρ^(λ − 1) f(θ), with ρ in mm. Its components are the polar ρρ, θθ, ρθ, ρz and θz.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, partial
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from geometry.mesh import Floats

Complexes = NDArray[np.complex128]
Number = TypeVar("Number", np.float64, np.complex128)

_HIGHEST_EXPONENT = 2.05
"""Terms beyond it vanish faster than linearly towards the edge."""

_TABULATED = 2881

FACE_LOADS = 6
"""The last terms carry a uniform traction: on the face at +α, then on that at −α, each along the
outward normal n, along z × n, and along z."""


@dataclass(frozen=True, eq=False)
class Wedge:
    """Its first three terms are the lowest of opening, sliding and tearing (modes I, II, III)."""

    half_angle: float
    exponents: Complexes
    """λ of each term."""
    shapes: tuple[Callable[[Floats], Complexes], ...]
    """f(θ) of each term that leaves the faces free."""
    face_loads: Floats
    """(6, 6): the share of each of `_uniform_fields` in each traction term."""

    def stress(self, rho: Floats, theta: Floats) -> Complexes:
        """(..., terms, 5), of which the real part counts."""
        free = np.stack([shape(theta) for shape in self.shapes], axis=-2)
        growth = np.exp(np.log(rho)[..., None] * (self.exponents[:-FACE_LOADS] - 1))
        loaded = self.face_loads @ _uniform_fields(theta)
        return np.concatenate([growth[..., None] * free, loaded], axis=-2)

    def tabulated_stress(self, rho: Floats, theta: Floats) -> Floats:
        """The real part of `stress` at many points, with θ rounded to about 0.05°."""
        row = np.rint((theta / self.half_angle + 1) / 2 * (_TABULATED - 1)).astype(np.int64)
        log, (real, imaginary) = np.log(rho)[:, None], self._table
        stress, waving = real.take(row, axis=0), np.flatnonzero(self.exponents.imag)
        if len(waving):
            phase = (log * self.exponents.imag[waving])[..., None]
            beside = imaginary[:, waving].take(row, axis=0)
            stress[:, waving] = np.cos(phase) * stress[:, waving] - np.sin(phase) * beside
        stress *= np.exp(log * (self.exponents.real - 1))[..., None]
        return stress  # type: ignore[no-any-return]

    @cached_property
    def _table(self) -> tuple[Floats, Floats]:
        table = self.stress(np.ones(_TABULATED), self.half_angle * np.linspace(-1, 1, _TABULATED))
        return table.real.copy(), table.imag.copy()


@cache
def wedge_of(angle: float) -> Wedge:
    """`angle` is measured through the material, in degrees: 270 in a square corner.

    >>> wedge_of(270).exponents[:3].real.round(4).tolist()
    [0.5445, 0.9085, 0.6667]
    """
    alpha = np.radians(angle) / 2
    leading, higher = [], []
    for symmetric in (True, False):
        terms = [
            (root, partial(_in_plane, root, symmetric, phase * _airy(root, symmetric, alpha)))
            for root in _roots(alpha, symmetric)
            # A complex root stands for two real fields.
            for phase in ((1, 1j) if root.imag else (1,))
        ]
        leading.append(terms[0])
        higher += terms[1:]
    for order in (1, 2, 3):
        root = complex(order * np.pi / (2 * alpha))
        (higher if order > 1 else leading).append((root, partial(_antiplane, root.real, order)))
    roots, shapes = zip(*leading, *higher, strict=True)
    # σ·n in (n, z × n, z) is (θθ, −ρθ, θz) on the face at +α, and (θθ, −ρθ, −θz) at −α.
    upper, lower = _uniform_fields(np.array([alpha, -alpha]))[..., [1, 2, 4]]
    tractions = np.hstack([upper * [1, -1, 1], lower * [1, -1, -1]])
    return Wedge(alpha, np.array([*roots, *[1] * FACE_LOADS]), shapes, np.linalg.inv(tractions))


def _roots(alpha: float, symmetric: bool) -> list[complex]:
    """Of sin 2αλ ± λ sin 2α = 0, by Newton's method from a grid; lowest first."""
    slope = np.sin(2 * alpha) * (1 if symmetric else -1)
    roots = (np.arange(0.5, 2.3, 0.03)[:, None] + [0, 0.1j, 0.3j]).ravel()
    with np.errstate(all="ignore"):
        for _ in range(60):
            miss = np.sin(2 * alpha * roots) + slope * roots
            roots = roots - miss / (2 * alpha * np.cos(2 * alpha * roots) + slope)
        roots = roots[(np.abs(miss) < 1e-11) & (roots.real > 0.4)]
    roots = np.unique(np.round(roots.real, 7) + 1j * np.round(np.abs(roots.imag), 7))
    # λ = 1 is the rigid rotation, which causes no stress.
    return [complex(root) for root in roots if root != 1 and root.real < _HIGHEST_EXPONENT]


def _airy(root: complex, symmetric: bool, alpha: float) -> Complexes:
    """The two constants of Airy's function that leave the faces free."""
    on_face = [_in_plane(root, symmetric, each, np.array(alpha))[1:3] for each in np.eye(2) + 0j]
    constants = np.linalg.svd(np.transpose(on_face))[2][-1].conj()
    constants = constants * np.exp(-1j * np.angle(constants[np.abs(constants).argmax()]))
    across = _in_plane(root, symmetric, constants, np.linspace(0, alpha, 20))
    return constants / np.abs(across).max()  # type: ignore[no-any-return]


def _in_plane(root: complex, symmetric: bool, constants: Complexes, theta: Floats) -> Complexes:
    """From Airy's Φ = ρ^(λ+1) F, where F = A cos (λ+1)θ + B cos (λ−1)θ, or the same in sines."""
    lam = root if root.imag else root.real
    waves = np.array([lam + 1, lam - 1])
    phase = theta[..., None] * waves - (0 if symmetric else np.pi / 2)
    cos, sin = np.cos(phase), np.sin(phase)
    shape = np.zeros((*theta.shape, 5), dtype=complex)
    shape[..., 0] = cos @ (constants * (lam + 1 - waves**2))
    shape[..., 1] = cos @ (constants * lam * (lam + 1))
    shape[..., 2] = sin @ (constants * lam * waves)
    return shape


def _antiplane(root: float, order: int, theta: Floats) -> Complexes:
    """From the warping w = ρ^λ sin λθ for an odd order, and ρ^λ cos λθ for an even one."""
    phase = root * theta + (0 if order % 2 else np.pi / 2)
    shape = np.zeros((*theta.shape, 5), dtype=complex)
    shape[..., 3], shape[..., 4] = np.sin(phase), np.cos(phase)
    return shape


def _uniform_fields(theta: Floats) -> Floats:
    """(..., 6, 5): the stresses that do not change with ρ; Φ/ρ² = 1, θ, cos 2θ, sin 2θ, then w."""
    cos, sin = np.cos(theta), np.sin(theta)
    cos2, sin2 = cos**2 - sin**2, 2 * sin * cos
    fields = np.zeros((6, 5, *theta.shape))
    fields[0, :2] = 1
    fields[1, :2], fields[1, 2] = theta, -0.5
    fields[2, :3] = -cos2, cos2, sin2
    fields[3, :3] = -sin2, sin2, -cos2
    fields[4, 3:] = cos, -sin
    fields[5, 3:] = sin, cos
    return np.moveaxis(fields, (0, 1), (-2, -1))


def turned(stress: NDArray[Number], angle: Floats) -> NDArray[Number]:
    """(..., 5) components in axes that are turned about z by `angle`; Cartesian to polar by θ."""
    xx, yy, xy, xz, yz = np.moveaxis(stress, -1, 0)
    cos, sin = np.cos(angle), np.sin(angle)
    cos2, sin2 = cos**2 - sin**2, 2 * sin * cos
    mean, along = (xx + yy) / 2, (xx - yy) / 2 * cos2 + xy * sin2
    shear = xy * cos2 - (xx - yy) / 2 * sin2
    parts = mean + along, mean - along, shear, xz * cos + yz * sin, yz * cos - xz * sin
    return np.stack(parts, axis=-1)
