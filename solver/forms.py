"""The weak forms of linear elasticity: find u such that, for every virtual displacement v,

    elasticity(u, v) + spring_bed(u, v) = traction(v) + mass(g, v).

Each form is its integrand, as scikit-fem takes it; `w` holds the position `w.x` and the
parameters that the docstring names. N, mm, MPa, and tonnes for mass.
"""

from __future__ import annotations

import numpy as np
from skfem import BilinearForm, DiscreteField, LinearForm
from skfem.assembly.form.form import FormExtraParams as Parameters
from skfem.helpers import ddot, dot, eye, mul, sym_grad, trace, transpose

from geometry.mesh import Floats


def hooke(strain: Floats, lam: float, mu: float) -> Floats:
    """The stress σ = 2 μ ε + λ tr(ε) I."""
    return 2 * mu * strain + lam * eye(trace(strain), 3)


@BilinearForm
def elasticity(u: DiscreteField, v: DiscreteField, w: Parameters) -> Floats:
    """∫ σ(u) : ε(v) dV, with `w.lame` = (λ, μ)."""
    return ddot(hooke(sym_grad(u), *w.lame), sym_grad(v))


@BilinearForm
def mass(u: DiscreteField, v: DiscreteField, w: Parameters) -> Floats:
    """∫ ρ u v dV for each component alike, with `w.density` = ρ.

    Gravity is this form with the acceleration g for u: the body force ∫ ρ g · v dV. Rotation
    is the same with ω² times the offset from the axis.
    """
    return w.density * u * v


@LinearForm
def traction(v: DiscreteField, w: Parameters) -> Floats:
    """∫ t · v dA, with `w.traction` = t. `solver.loads` gives t for each kind of load:

    force and moment:   t = F / A + ω × r
    pressure:           t = −p n
    bearing pressure:   t = −max(0, −n · a) n
    hydrostatic:        t = −γ max(0, depth) n
    """
    return dot(w.traction, v)


@BilinearForm
def spring_bed(u: DiscreteField, v: DiscreteField, w: Parameters) -> Floats:
    """∫ (k u) · v dA, with `w.stiffness` = k = k_n n nᵀ + k_t (I − n nᵀ) in MPa per mm."""
    return dot(mul(w.stiffness, u), v)


def meridian_strain(u: DiscreteField, r: Floats, n: int) -> Floats:
    """The amplitudes of ε in (x, r, θ) for u = (U cos nθ, V cos nθ, W sin nθ)."""
    U, V, W = u[0], u[1], u[2]
    by_x, by_r = u.grad[:, 0], u.grad[:, 1]
    by_arc = np.array([-n * U, -n * V - W, n * W + V]) / r
    gradient = np.array([by_x, by_r, by_arc])
    return (gradient + transpose(gradient)) / 2


@BilinearForm
def meridian_elasticity(u: DiscreteField, v: DiscreteField, w: Parameters) -> Floats:
    """∫ σ(u) : ε(v) r dx dr for the Fourier term of `w.order` = n, with `w.lame` = (λ, μ).

    The integral over θ leaves a factor of π, or of 2π for n = 0, to the caller.
    """
    r = w.x[1]
    stress = hooke(meridian_strain(u, r, w.order), *w.lame)
    return ddot(stress, meridian_strain(v, r, w.order)) * r


def flow_rate(strain: Floats, volume: Floats) -> Floats:
    """(6, cells, points): strain rates whose length is von Mises' ε̄ = √(⅔ e : e).

    Five are the deviator e. The sixth is the dilatation beyond each cell's mean, weighted by the
    (cells, points) `volume`. To forbid it would lock the mesh, and to leave it free would let a
    wall of one cell bend without resistance. Its weight of ⅓ lets the mean stress vary within a
    cell by that of uniaxial yield. The term vanishes as the mesh is refined.
    """
    (xx, xy, xz), (_, yy, yz), (_, _, zz) = strain
    shears = np.array([(yy - zz) / 2, xy, yz, xz]) * 2 / np.sqrt(3)
    uneven = trace(strain) - mean_dilatation(strain, volume)
    return np.array([(2 * xx - yy - zz) / 3, *shears, uneven / 3])


def mean_dilatation(strain: Floats, volume: Floats) -> Floats:
    """(cells, 1): the mean of tr ε in each cell."""
    return np.average(trace(strain), axis=-1, weights=volume, keepdims=True)


@BilinearForm
def plastic_flow(u: DiscreteField, v: DiscreteField, w: Parameters) -> Floats:
    """∫ (D ė(u)) · ė(v) + κ θ(u) θ(v) dV: one linear step towards the limit load.

    ė is `flow_rate` and θ the `mean_dilatation`, for `w.volume`; `w.moduli` = D and `w.bulk` = κ.
    """
    strains = sym_grad(u), sym_grad(v)
    rate, virtual = (flow_rate(each, w.volume) for each in strains)
    swelling = np.prod([mean_dilatation(each, w.volume) for each in strains], axis=0)
    return dot(mul(w.moduli, rate), virtual) + w.bulk * swelling
