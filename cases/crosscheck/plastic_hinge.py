"""The limit load by hand: that of one plane section, fully plastic under its forces."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from cases.part.loading import LoadState
from cases.part.solved import SolvedPart
from geometry.mesh import Floats, Mesh
from postproc.cuts_geometry import CutError, plane_section
from solver.plastic_section import peak_stress, plastic_traction


@dataclass(frozen=True)
class Hinge:
    plane: str
    """Such as "x = 12"."""
    area: float
    """mm²."""
    force: float
    """N."""
    moment: float
    """N·mm, about the centroid."""
    stress: float
    """√(σ² + 3 τ²) in MPa, were it the same all over the section."""


def weakest_section(
    solved: SolvedPart, coarse: Mesh, places: list[Floats], state: LoadState
) -> Hinge | None:
    """Of the smallest sections across x, y or z through each of `places`, the most stressed."""
    hinges = []
    for place in places:
        with suppress(CutError):
            axis = min(range(3), key=lambda axis: _area(coarse, place, axis))
            hinges.append(_hinge(solved, place, axis, state))
    return max(hinges, key=lambda hinge: hinge.stress, default=None)


def _area(mesh: Mesh, place: Floats, axis: int) -> float:
    """Infinite for a plane that only grazes the part."""
    low, high = np.quantile(mesh.points[:, axis], [0, 1])
    if not 0.02 < (place[axis] - low) / (high - low) < 0.98:
        return np.inf
    return plane_section(mesh, place, np.eye(3)[axis]).area


def _hinge(solved: SolvedPart, place: Floats, axis: int, state: LoadState) -> Hinge:
    cut = solved.cut(place, np.eye(3)[axis])
    section, wrench = cut.section, cut.forces(state)
    arms = section.inside.xyz.reshape(-1, 3) - section.centroid
    normals, stress = np.broadcast_to(section.normal, arms.shape), 0.0
    if wrench.any():
        stress = peak_stress(
            plastic_traction(arms, normals, section.weights.ravel(), wrench), normals
        )
    force, moment = np.linalg.norm(wrench.reshape(2, 3), axis=1).tolist()
    plane = f"{'xyz'[axis]} = {round(place[axis], 1) + 0.0:g}"
    return Hinge(plane, section.area, force, moment, stress)
