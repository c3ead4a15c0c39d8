"""The matrix G of `solver.buckling.forms`, for any factors on the loads."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from geometry.mesh import Floats
from solver.buckling.discretisation import Discretisation
from solver.buckling.moving_loads import LoadStiffness, spin_terms, surface_terms

HIGHEST_STRAIN = 0.01
"""Under a point load the stress grows without limit, and where it nears E a single element buckles.
No metal stays elastic beyond this share of E, so G takes no more. Our own rule."""

_PEAK_VOLUME = 0.01
"""A stress that fills more of the part than this is no such peak, and counts in full."""


class Prestress:
    """The stresses and the moving loads of a part, for each load at factor 1."""

    def __init__(self, part: Discretisation, displacement: Floats, reach: Floats) -> None:
        """`displacement` is (nodes, 3, loads), and `reach` the largest factor on each load."""
        self._volume = volume = part.volume
        bodies, body = np.unique(volume.label, return_inverse=True)
        materials = [part.problem.materials[each] for each in bodies]
        self._lame = np.array([each.lame for each in materials])[body].T[..., None, None]
        self._modulus = np.array([each.youngs_modulus for each in materials])[body]
        self._stress = np.array(
            [
                self._without_peaks(self.hooke(volume.gradient(moved)), factor)
                for moved, factor in zip(displacement.transpose(2, 0, 1), reach, strict=True)
            ]
        )
        self._mixture = part.problem.mixture
        self._surface = [surface_terms(part, load) for load in part.problem.loads]
        self._spin = [spin_terms(part, load) for load in part.problem.loads]

    def hooke(self, gradient: Floats) -> Floats:
        """(samples, 3, 3) stresses."""
        lam, mu = self._lame
        dilatation = np.einsum("qii->q", gradient)[:, None, None]
        return np.asarray(mu * (gradient + gradient.mT) + lam * dilatation * np.eye(3))

    def stress(self, factors: Floats) -> Floats:
        """(samples, 3, 3), MPa."""
        return np.tensordot(factors, self._stress, axes=1)

    def stiffness(self, factors: Floats, tension: float = 1.0) -> LoadStiffness:
        """The product with G, in which positive principal stresses count `tension` times."""
        stress, volume = self.stress(factors), self._volume
        if tension != 1:
            principal, axes = np.linalg.eigh(stress)
            stress = (axes * np.minimum(principal, tension * principal)[:, None]) @ axes.mT
        return lambda shape: (
            volume.divergence(stress @ volume.gradient(shape))
            + _total(self._surface, factors @ self._mixture, shape)
            + self.spin_softening(factors, shape)
        )

    def spin_softening(self, factors: Floats, shape: Floats) -> Floats:
        """That share of the product with G."""
        return _total(self._spin, factors @ self._mixture, shape)

    def _without_peaks(self, stress: Floats, factor: float) -> Floats:
        strain = factor * np.sqrt(np.einsum("qij,qij->q", stress, stress)) / self._modulus
        if strain.max() <= HIGHEST_STRAIN:
            return stress
        volume = self._volume.weight
        bulk = np.quantile(strain, 1 - _PEAK_VOLUME, weights=volume, method="inverted_cdf")
        limit = max(HIGHEST_STRAIN, 3 * bulk)
        return np.asarray(stress * (limit / np.maximum(strain, limit))[:, None, None])


def _total(terms: Sequence[Sequence[LoadStiffness]], factors: Floats, shape: Floats) -> Floats:
    pairs = zip(factors, terms, strict=True)
    products = (factor * term(shape) for factor, own in pairs if factor for term in own)
    return sum(products, np.zeros_like(shape))
