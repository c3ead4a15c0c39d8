"""The matrix G of `solver.buckling.forms`, for any factors on the loads."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from geometry.mesh import Floats
from solver.buckling.moving_loads import LoadStiffness, load_stiffness
from solver.buckling.sampling import Samples
from solver.problem import Problem
from solver.solid_space import SolidSpace

HIGHEST_STRAIN = 0.01
"""Under a point load the stress grows without limit, and where it nears E a single element buckles.
No metal stays elastic beyond this share of E, so G takes no more. Our own rule."""

_PEAK_VOLUME = 0.01
"""A stress that fills more of the part than this is no such peak, and counts in full."""


class Prestress:
    """The stresses and the moving loads of a part, for each load at factor 1."""

    def __init__(
        self, problem: Problem, space: SolidSpace, displacement: Floats, reach: Floats
    ) -> None:
        """`displacement` is (nodes, 3, loads), and `reach` the largest factor on each load."""
        self.samples = samples = Samples(problem.mesh)
        bodies, body = np.unique(samples.body, return_inverse=True)
        materials = [problem.materials[each] for each in bodies]
        self._lame = np.array([each.lame for each in materials])[body].T[..., None, None]
        self.youngs_modulus = np.array([each.youngs_modulus for each in materials])[body]
        self._stress = np.array(
            [
                self._without_peaks(self.hooke(samples.gradient(moved)), factor)
                for moved, factor in zip(displacement.transpose(2, 0, 1), reach, strict=True)
            ]
        )
        self._moving: list[list[LoadStiffness]] = [
            load_stiffness(problem, load, space, samples) for load in problem.loads
        ]

    def hooke(self, gradient: Floats) -> Floats:
        """(samples, 3, 3) stresses."""
        lam, mu = self._lame
        dilatation = np.einsum("qii->q", gradient)[:, None, None]
        return mu * (gradient + gradient.mT) + lam * dilatation * np.eye(3)

    def stress(self, factors: Floats) -> Floats:
        """(samples, 3, 3), MPa."""
        return np.tensordot(factors, self._stress, axes=1)

    def stiffness(self, factors: Floats) -> Callable[[Floats], Floats]:
        """The product of G with a (nodes, 3) displacement."""
        stress, samples = self.stress(factors), self.samples
        pairs = zip(factors, self._moving, strict=True)
        moving = [(factor, term) for factor, terms in pairs for term in terms if factor]

        def product(shape: Floats) -> Floats:
            forces = samples.nodal_forces(stress @ samples.gradient(shape))
            for factor, term in moving:
                forces += factor * term(shape)
            return forces

        return product

    def _without_peaks(self, stress: Floats, factor: float) -> Floats:
        strain = factor * np.sqrt(np.einsum("qij,qij->q", stress, stress)) / self.youngs_modulus
        if strain.max() <= HIGHEST_STRAIN:
            return stress
        volume = self.samples.volume
        bulk = np.quantile(strain, 1 - _PEAK_VOLUME, weights=volume, method="inverted_cdf")
        limit = max(HIGHEST_STRAIN, 3 * bulk)
        return stress * (limit / np.maximum(strain, limit))[:, None, None]
