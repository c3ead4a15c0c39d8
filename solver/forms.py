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
