"""What the wedge's singular terms gain where the edge is curved, or their strength varies along it.

To first order, a term with the stress ρ^(λ − 1) f(θ) brings a "shadow" ρ^λ g(θ). With the curvature
κ, the term's displacement u and stress σ, and ′ the change along the edge, the shadow has

    the extra strains    ε_zz = u_z′ − κ·u,    2 ε_iz = u_i′ + κ_i u_z,
    the body forces      b_i = σ_iz′ − κ_j σ_ij + κ_i σ_zz,    b_z = σ_zz′ − 2 κ_j σ_jz,

and free faces; i and j run over x and y. It is solved by Chebyshev collocation in θ.
"""

from __future__ import annotations

from functools import cache

import numpy as np
from numpy.polynomial import chebyshev

from geometry.mesh import Floats
from postproc.edges.wedge import turned, wedge_of

SHADOWED = [0, 2]
"""Opening and tearing. Sliding is too near a rigid rotation to have a shadow of its own."""

_NODES, _TABULATED = 28, 721
_LAME = 1.5, 1.0
"""λ and μ for ν = 0.3, which serves a correction for any material."""

_RESONANCE = 1e-5
"""Where λ + 1 is nearly an exponent of the wedge itself, that term is left to the fit."""


def shadows(angle: float, rho: Floats, theta: Floats) -> Floats:
    """(points, 2, 3, 5): polar stress of each `SHADOWED` term, per unit of κ_x, κ_y and ′."""
    wedge = wedge_of(angle)
    row = np.rint((theta / wedge.half_angle + 1) / 2 * (_TABULATED - 1)).astype(np.int64)
    growth = rho[:, None] ** wedge.exponents[SHADOWED].real
    return growth[..., None, None] * _table(angle)[row]  # type: ignore[no-any-return]


@cache
def _table(angle: float) -> Floats:
    wedge = wedge_of(angle)
    nodes, fine = chebyshev.chebpts2(_NODES), np.linspace(-1, 1, _TABULATED)
    theta = wedge.half_angle * nodes
    to_series = np.linalg.inv(chebyshev.chebvander(nodes, _NODES - 1))
    slopes = np.asarray(chebyshev.chebval(nodes, chebyshev.chebder(to_series)), dtype=float)
    by_theta = slopes.T / wedge.half_angle
    shapes = turned(wedge.stress(np.ones(_NODES), theta).real, -theta[:, None])
    found = [
        _shadows_of(wedge.exponents[term].real, shapes[:, term].T, theta, by_theta)
        for term in SHADOWED
    ]
    table = chebyshev.chebvander(fine, _NODES - 1) @ to_series @ np.swapaxes(found, -1, -2)
    return turned(np.moveaxis(table, 2, 0), wedge.half_angle * fine[:, None, None])


def _shadows_of(root: float, stress: Floats, theta: Floats, by_theta: Floats) -> Floats:
    """(3, 5, nodes) from the term's (5, nodes) Cartesian stress: xx, yy, xy, xz, yz."""
    (lam, mu), zero = _LAME, np.zeros((_NODES, _NODES))
    cos, sin = np.diag(np.cos(theta)), np.diag(np.sin(theta))

    def gradient(power: float) -> tuple[Floats, Floats]:
        """∂/∂x and ∂/∂y of ρ^power times a function of θ."""
        return power * cos - sin @ by_theta, power * sin + cos @ by_theta

    def hooke(power: float) -> Floats:
        dx, dy = gradient(power)
        return np.block([
            [(lam + 2 * mu) * dx, lam * dy, zero],
            [lam * dx, (lam + 2 * mu) * dy, zero],
            [mu * dy, mu * dx, zero],
            [zero, zero, mu * dx],
            [zero, zero, mu * dy],
        ])  # fmt: skip

    def acting_on(x: Floats, y: Floats) -> Floats:
        """σ·(x, y): the divergence for a gradient, the traction for a normal."""
        return np.block([[x, zero, y, zero, zero], [zero, y, x, zero, zero], [zero] * 3 + [x, y]])

    u, v, w = np.linalg.lstsq(hooke(root), stress.ravel())[0].reshape(3, -1)
    xx, yy, xy, xz, yz = stress
    zz, none = lam / (2 * (lam + mu)) * (xx + yy), np.zeros(_NODES)
    extra = np.array([
        [-lam * u, -lam * u, none, mu * w, none],
        [-lam * v, -lam * v, none, none, mu * w],
        [lam * w, lam * w, none, mu * u, mu * v],
    ]).reshape(3, -1).T  # fmt: skip
    body = np.array([[zz - xx, -xy, -2 * xz], [-xy, zz - yy, -2 * yz], [xz, yz, zz]])
    body = body.reshape(3, -1).T
    # On the two faces, a free surface takes the place of equilibrium.
    on_face = np.tile(np.abs(theta) == theta.max(), 3)[:, None]
    rows = np.where(on_face, acting_on(-sin, cos), acting_on(*gradient(root)))
    system, known = rows @ hooke(root + 1), rows @ extra + np.where(on_face, 0, body)
    scale = 1 / np.abs(system).max(axis=1, keepdims=True)
    displacement = np.linalg.lstsq(scale * system, -scale * known, rcond=_RESONANCE)[0]
    return (hooke(root + 1) @ displacement + extra).T.reshape(3, 5, _NODES)  # type: ignore[no-any-return]
