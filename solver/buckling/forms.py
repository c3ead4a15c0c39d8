"""The weak forms of linear buckling: find λ and u such that, for every virtual displacement v,

    elasticity(u, v) + λ [geometric(u, v) + follower_pressure(u, v) + spin_softening(u, v)] = 0.

They are written as those of `solver.forms`. `solver.buckling.prestress` applies the same terms
without assembling them, and a test holds the two equal. N, mm, MPa, and tonnes for mass.
"""

from __future__ import annotations

from skfem import BilinearForm, DiscreteField
from skfem.assembly.form.form import FormExtraParams as Parameters
from skfem.helpers import ddot, div, dot, grad, mul, transpose

from geometry.mesh import Floats


@BilinearForm
def geometric(u: DiscreteField, v: DiscreteField, w: Parameters) -> Floats:
    """∫ (∇u σ) : ∇v dV, with `w.stress` = σ, the stress before buckling."""
    return ddot(mul(grad(u), w.stress), grad(v))


@BilinearForm
def follower_pressure(u: DiscreteField, v: DiscreteField, w: Parameters) -> Floats:
    """The symmetric part of ∫ v · [p (div u n − ∇uᵀ n) + (∇p · u) n] dA.

    That is the change of p n dA as the face turns, stretches and moves through the fluid, with
    `w.pressure` = p and `w.slope` = ∇p. The other part vanishes where the wetted surface is closed
    or its rim is held.
    """

    def change(u: DiscreteField, v: DiscreteField) -> Floats:
        turned = div(u) * w.n - mul(transpose(grad(u)), w.n)
        return dot(v, w.pressure * turned + dot(w.slope, u) * w.n)

    return (change(u, v) + change(v, u)) / 2


@BilinearForm
def spin_softening(u: DiscreteField, v: DiscreteField, w: Parameters) -> Floats:
    """−∫ ρ [ω² u · v − (ω · u) (ω · v)] dV, with `w.density` = ρ and `w.spin` = ω in rad/s.

    What moves away from the axis is pulled outwards the more.
    """
    return -w.density * (dot(w.spin, w.spin) * dot(u, v) - dot(w.spin, u) * dot(w.spin, v))
