"""The fully plastic distribution of a force and a moment over a section or a face."""

from __future__ import annotations

import numpy as np

from geometry.mesh import Floats
from solver.face_fitting import dot
from solver.space import rigid_motions

_PASSES = 40

_ELASTIC_CORE = 0.01
"""Share of the largest rate below which a point stays elastic, as round a neutral axis."""


def plastic_traction(arms: Floats, normals: Floats, areas: Floats, wrench: Floats) -> Floats:
    """(n, 3), MPa: the traction with this resultant whose largest √(σ² + 3 τ²) is least.

    `arms` and `normals` are (n, 3) and `areas` (n,); `wrench` is the force, and the moment about
    the point from which the arms count. The face moves as a rigid body, and each pass softens
    its points in proportion to their rate.
    """
    motions = rigid_motions(arms)
    across = normals[:, :, None] * normals[:, None, :]
    resistance = (across + (np.eye(3) - across) / 3) @ motions
    moduli = np.ones(len(arms))
    for _ in range(_PASSES):
        stiffness = np.einsum("n,nia,nib->ab", moduli * areas, motions, resistance, optimize=True)
        motion = np.linalg.solve(stiffness, wrench)
        traction = moduli[:, None] * (resistance @ motion)
        rate = np.sqrt(dot(motions @ motion, resistance @ motion)[:, 0])
        moduli = 1 / np.maximum(rate / rate.max(), _ELASTIC_CORE)
    return traction


def peak_stress(traction: Floats, normals: Floats) -> float:
    """The largest √(σ² + 3 τ²) of (..., 3) tractions."""
    return float(np.sqrt(3 * dot(traction, traction) - 2 * dot(traction, normals) ** 2).max())
