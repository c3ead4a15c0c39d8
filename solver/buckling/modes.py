"""What kind of mode an eigenvector is: where it lies, how hard that place is stressed, and
whether it is the buckle of a shell. These measures are our own."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geometry.mesh import Floats, Vector
from solver.buckling.mirrors import Family
from solver.buckling.model import BucklingModel
from solver.buckling.sampling import Samples

BUCKLE_SHARE = 0.9
"""The buckle is where this share of the mode's strain energy lies. The rest holds notch peaks."""

SHELL_SHARE = 0.3
"""A mode is a shell's if this share of its motion across the surface lies on curved wall."""

_FLATTEST = 0.1
"""Below this κ / (k² t), with the wave number k, curvature adds under 12 % to a plate's stiffness.
A cylinder under axial load has 0.3 or more."""


@dataclass(frozen=True)
class Mode:
    factor: float
    """λ, by which the loads of the state buckle the perfect, elastic part."""
    state: int
    family: Family
    yield_factor: float
    """By which those loads bring the von Mises stress in the buckle to the yield strength."""
    shell_slenderness: float | None
    """r/t of the wall, if it is a shell's mode."""
    whirls: bool
    """Driven by rotation itself, not by stress: it is a critical speed."""
    peak: Vector
    """Where it moves most."""
    centre: Vector
    reach: float
    """The buckle lies within this distance of `centre`, in mm."""
    element_size: float
    """The mean in the buckle, in mm."""
    wave_number: float
    """2π over its wavelength, in 1/mm."""
    waves: int
    """Round the axis of a body of revolution; 0 on a solid mesh."""


class ModeReader:
    def __init__(self, model: BucklingModel, strengths: Mapping[int, float]) -> None:
        """`strengths` are the yield strengths by body, in MPa."""
        self._model, self._volume, self._strengths = model, model.part.volume, strengths

    def read(self, shape: Floats, factor: float, loads: Floats, state: int, family: Family) -> Mode:
        """`shape` is (nodes, 3), and `loads` holds the factors of the state."""
        volume, prestress = self._volume, self._model.prestress
        gradient = volume.gradient(shape)
        energy = np.einsum("qij,qij,q->q", prestress.hooke(gradient), gradient, volume.weight)
        energy = np.maximum(energy, 0.0)

        def in_buckle(values: Floats) -> float:
            return float(np.quantile(values, BUCKLE_SHARE, weights=energy, method="inverted_cdf"))

        stress = prestress.stress(loads)
        squares = (
            1.5 * np.einsum("qij,qij->q", stress, stress) - np.einsum("qii->q", stress) ** 2 / 2
        )
        used = in_buckle(np.sqrt(np.maximum(squares, 0.0)) / self._strength)
        motion = np.sum(volume.value(shape) ** 2, axis=1)
        turning = np.einsum("qij,qij,q->", gradient, gradient, volume.weight)
        # A slope counts twice in ∇u: the wall turns, and so does its normal.
        wave = float(np.sqrt(turning / (motion @ volume.weight) / 2))
        centre = np.average(volume.points, axis=0, weights=energy)
        spin = -factor * np.vdot(shape, prestress.spin_softening(loads, shape))
        return Mode(
            factor=factor,
            state=state,
            family=family,
            yield_factor=1 / max(used, 1e-12),
            shell_slenderness=self._shell(shape, float(motion @ volume.weight), wave),
            # The eigenvector has unit energy, which the loads' work at the factor equals.
            whirls=bool(spin > 0.5),
            peak=tuple(volume.points[motion.argmax()].tolist()),
            centre=tuple(centre.tolist()),
            reach=in_buckle(np.linalg.norm(volume.points - centre, axis=1)),
            element_size=float(np.average(volume.size, weights=energy)),
            wave_number=wave,
            waves=self._model.part.waves(shape),
        )

    @cached_property
    def _strength(self) -> Floats:
        bodies, body = np.unique(self._volume.label, return_inverse=True)
        return np.array([self._strengths[each] for each in bodies.tolist()])[body]

    def _shell(self, shape: Floats, motion: float, wave: float) -> float | None:
        """r/t where a thin curved wall moves in waves that are shorter than its circumference.

        A tube that bows as a whole is a bar. `motion` is ∫ u² dV.
        """
        surface, normal, curvature = self._surface
        moved = surface.value(shape)
        wall = 2 * motion / (np.sum(moved**2, axis=1) @ surface.weight)
        across = np.einsum("qi,qi->q", moved, normal) ** 2 * surface.weight
        curved = (_FLATTEST * wave**2 * wall < curvature) & (curvature < wave)
        if across[curved].sum() <= SHELL_SHARE * across.sum():
            return None
        return float(1 / (wall * np.average(curvature[curved], weights=across[curved])))

    @cached_property
    def _surface(self) -> tuple[Samples, Floats, Floats]:
        part = self._model.part
        cuts = [face for mirror in self._model.mirrors for face in mirror.faces]
        surface = part.surface(np.setdiff1d(part.problem.mesh.facet_face, cuts).tolist())
        return surface, surface.normal(), surface.curvature()
