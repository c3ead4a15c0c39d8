"""Fatigue strength for local stresses (FKM 2012, chapter 4), on the amplitude's principal axes."""

import numpy as np

from fatigue.bar import BarStrength
from fatigue.concept import Concept, Swing
from fatigue.ledger import Ledger
from fatigue.local_strength import LocalStrength
from fatigue.mean_stress import equivalent_mean, mean_stress_factor, variable
from fatigue.strength import Strength
from fatigue.stresses import LocalStresses
from fatigue.tensors import (
    INVARIANT_AXES,
    combine_principal,
    principal_axes,
    shear_across,
    worst_normal_values,
)

PRINCIPAL_NAMES = ("σ1", "σ2", "σ3")

_IN_SURFACE = np.array([1, 1, 0, 1, 0, 0])
# Normal stress repeats after 180°, the size of the shear stress after 90°.
_PLANE_ANGLES = np.radians(np.r_[0:180:10, 0:90:7.5])
_SHEAR_PLANE = np.arange(len(_PLANE_ANGLES)) >= 18


def stress_coordinates(stress: np.ndarray) -> np.ndarray:
    """Coordinates of length √(von Mises² + hydrostatic²). Plane stress fills the first three."""
    order = [0, 1, 3, 2, 4, 5]
    axes = INVARIANT_AXES[order]
    return stress @ np.linalg.cholesky(axes @ axes.T)[np.argsort(order)]


class LocalConcept(LocalStrength, Concept):
    names = PRINCIPAL_NAMES
    is_shear = (False, False, False)
    group_of = (0, 0, 0)
    combined_formula = (
        "{q}·max(abs({a_1}), abs({a_2}), abs({a_3})) + (1 − {q})"
        "·√((({a_1} − {a_2})^2 + ({a_2} − {a_3})^2 + ({a_3} − {a_1})^2)/2)"
    )

    def __init__(
        self,
        stresses: LocalStresses,
        strength: Strength,
        surface: np.ndarray | None,
        ledger: Ledger,
    ) -> None:
        super().__init__(strength, surface, ledger)
        self.stresses = stresses
        self.gradient_source = "given" if stresses.slope is None else "−(dσ_a/ds)/σ_a, s the depth"
        self.own_rules = True  # False leaves out the steady shear and the view as a bar
        self.coordinates = self.shape_coordinates = stress_coordinates(stresses.stress)
        self.bar = BarStrength(strength, surface, self.quiet)
        self.curve = self.curve.extended(self.bar.curve)

    def swing(self, nodes: np.ndarray, amplitude: np.ndarray, offset: np.ndarray) -> Swing:
        stress, shape = self.stresses.stress[nodes], (3, *amplitude.shape[:2])
        values, axes = principal_axes((amplitude @ stress).reshape(-1, 6))
        resting = (offset @ stress).reshape(-1, 6)
        mean = worst_normal_values(resting, values, axes)
        shear = shear_across(resting, values, axes) * _raises_mises(values) * self.own_rules
        if self.stresses.slope is None:
            given = np.broadcast_to([*self.stresses.axis_gradients, 0, 0, 0], (mean.shape[1], 6))
            gradient = -worst_normal_values(-given, values, axes)
        else:
            # Only stress along the surface gains from its gradient.
            slope = (amplitude @ self.stresses.slope[nodes]).reshape(-1, 6) * _IN_SURFACE
            rise = np.where(
                values > 0,
                worst_normal_values(slope, values, axes),
                worst_normal_values(-slope, values, axes),
            )
            gradient = _related(rise, np.abs(values), np.abs(values[0]))
        return self._swing(nodes, *(a.reshape(shape) for a in (values, mean, gradient, shear)))

    def _swing(self, nodes: np.ndarray, *parts: np.ndarray) -> Swing:
        amplitude, offset, gradient, shear = parts
        limit = self.fatigue_limit(nodes, gradient, self.quiet)
        bar_limit = self.bar.limit(nodes, amplitude, gradient, self.quiet)
        return Swing(amplitude, offset, gradient, limit, shear, bar_limit)

    def bar_ratios(self, swing: Swing, signal: np.ndarray, mean: np.ndarray) -> np.ndarray:
        found = self.bar.ratios(swing.amplitude, signal, mean, swing.bar_limit, self.quiet)
        return self.own_rules * found

    def plane_stresses(self, nodes: np.ndarray, amplitude: np.ndarray) -> np.ndarray:
        """Weights (nodes, planes, 6) that give the normal or shear stress on each plane.

        The planes stand normal to the surface. Their angles count from the principal axis under the
        load factors `amplitude` (nodes, loads), so the choice of surface axes does not matter.
        """
        radius = self._mohr_circles(nodes, amplitude[None])[1][0]
        angle = np.angle(radius)[:, None] + 2 * _PLANE_ANGLES
        cos, sin, zero = np.cos(angle), np.sin(angle), np.zeros_like(angle)
        normal = np.stack([(1 + cos) / 2, (1 - cos) / 2, zero, sin, zero, zero], axis=-1)
        shear = np.stack([-sin / 2, sin / 2, zero, cos, zero, zero], axis=-1)
        return np.where(_SHEAR_PLANE[:, None], shear, normal)

    def plane_swing(
        self, nodes: np.ndarray, planes: np.ndarray, amplitude: np.ndarray, offset: np.ndarray
    ) -> Swing:
        """Like `swing`, for the stress on each plane. Shear counts as principal stresses ±τ."""
        stress = self.stresses.stress[nodes]
        size = ((amplitude @ stress) * planes).sum(axis=-1)
        resting = offset @ stress
        mean = (resting * planes).sum(axis=-1)
        pressure = _SHEAR_PLANE * (resting[..., 0] + resting[..., 1]) / 2
        if self.stresses.slope is None:
            given = self.stresses.axis_gradients
            gradient = np.where(_SHEAR_PLANE, given[:2].min(), planes[..., :3] @ given)
        else:
            slope = ((amplitude @ self.stresses.slope[nodes]) * planes).sum(axis=-1)
            gradient = _related(slope * np.sign(size), np.abs(size), np.abs(size))
        zero = np.zeros_like(size)
        return self._swing(
            nodes,
            np.array([size, -size * _SHEAR_PLANE, zero]),
            np.array([pressure + mean, pressure - mean * _SHEAR_PLANE, zero]),
            np.array([gradient, gradient, zero]),
            np.zeros((3, *size.shape)),
        )

    def _mohr_circles(self, nodes: np.ndarray, cycle: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Centre and complex radius (2, nodes) of amplitude and mean in the surface."""
        xx, yy, _, xy, _, _ = (cycle.transpose(1, 0, 2) @ self.stresses.stress[nodes]).T
        return (xx + yy) / 2, (xx - yy) / 2 + 1j * xy

    def plane_gain(self, nodes: np.ndarray, cycle: np.ndarray) -> np.ndarray:
        """How far the worst plane exceeds the principal axes by its mean stress alone."""
        centre, radius = self._mohr_circles(nodes, cycle)
        # On Mohr's circle, the real part is normal stress and the imaginary part shear.
        angles = np.r_[0, np.pi / 2, _PLANE_ANGLES[1:18:2]]
        turn = np.exp(-1j * np.angle(radius[0])) * np.exp(-2j * angles[:, None])
        swing, rest = radius[0] * turn, radius[1] * turn
        limit, case = self.material_limit[0], self.settings.overload_case

        def ratio(size: np.ndarray, mean: np.ndarray) -> np.ndarray:
            fixed = variable(case, np.abs(size), mean, limit)
            return size / mean_stress_factor(case, fixed, self.sensitivity[0])

        def worst(one: np.ndarray, other: np.ndarray) -> np.ndarray:
            signed = np.array([one, other, 0 * one])
            return np.maximum(self.add_groups(signed)[0], np.abs(signed).max(axis=0))

        normal = ratio(centre[0] + swing.real, centre[1] + rest.real)
        shear = worst(*(ratio(s * swing.imag, centre[1] + s * rest.imag) for s in (1, -1)))
        planes = np.maximum(np.abs(normal), shear).max(axis=0)
        return np.maximum(1, planes / np.maximum(worst(normal[0], normal[1]), 1e-300))

    def effective_mean(self, mean: np.ndarray, shear: np.ndarray) -> np.ndarray:
        """A steady shear adds what it adds to the equivalent mean stress of a bar."""
        if not shear.any():
            return mean
        return mean + (equivalent_mean(mean, shear, self.strength.brittleness) - np.abs(mean))

    def add_groups(self, signed: np.ndarray) -> np.ndarray:
        return combine_principal(signed, self.strength.brittleness)[None]

    def combine(self, groups: np.ndarray) -> np.ndarray:
        return groups[0]


def _raises_mises(values: np.ndarray) -> np.ndarray:
    """1 for the leading and for opposed amplitudes; 0 where more of one would lower a_v."""
    share = np.divide(values.sum(axis=0), values, out=np.full_like(values, 3), where=values != 0)
    return np.clip(3 - share, 0, 1) * (np.abs(values) > 1e-9 * np.abs(values[0]))


def _related(rise: np.ndarray, size: np.ndarray, largest: np.ndarray) -> np.ndarray:
    """G = −(dσ/ds)/σ; 0 where the stress rises inward or is only round-off."""
    return np.divide(
        np.maximum(-rise, 0), size, out=np.zeros_like(size), where=size > 1e-9 * largest
    )
