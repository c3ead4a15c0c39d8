"""The rims of loaded and supported faces, where a traction ends and no mesh settles the stress.

A shear traction τ that ends on a smooth surface adds (2τ/π) ln(width/distance) to the stress along
it. At a free edge it contradicts the symmetry of the stress tensor, to a like effect. A pressure
that ends on a smooth surface makes that stress jump. The constants are our own.
"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from geometry.mesh import Floats
from postproc.convergence import largest_stress
from postproc.neighbourhood import rim
from postproc.recovery import SurfaceStress, smooth_joints
from postproc.surface import Surface

_PER_SHEAR, _PER_PRESSURE = 1.5, 0.5
"""The mesh error that stays, per traction. On a square pad the estimate stays near 1.0 and 0.2."""

_DOMINANT = 0.1
"""A lesser error is taken to be that of a notch beside the rim, which a finer mesh does settle."""


def as_stress(vectors: Floats) -> Floats:
    """(..., 3) padded to (..., 6), so that `largest_stress` gives the longest sum of them."""
    return np.concatenate([vectors, np.zeros_like(vectors)], axis=-1)


def ending_shear(
    surface: Surface, traction: Floats, faces: Iterable[tuple[int, ...]], factors: Floats
) -> Floats:
    """By surface node: the shear in MPa that ends there, on the rim of each set of `faces`.

    `traction` is (surface nodes, loads, 3), and `factors` are (rows, loads).
    """
    found = np.zeros(surface.node.max() + 1)
    for each in faces:
        nodes = np.unique(rim(surface, each))
        acting, normal = traction[nodes], surface.normal[nodes, None]
        shear = acting - (acting * normal).sum(axis=2, keepdims=True) * normal
        np.maximum.at(found, surface.node[nodes], largest_stress(as_stress(shear), factors))
    return found[surface.node]


def unsettled_stress(
    stresses: SurfaceStress, traction: Floats, shear: Floats, factors: Floats
) -> Floats:
    """By surface node: the error in MPa that stays on any mesh. `shear` is the `ending_shear`."""
    surface = stresses.surface
    one, other = smooth_joints(surface, stresses.held)
    jump = ((traction[one] - traction[other]) * surface.normal[one, None]).sum(axis=2)
    at_rim = _PER_SHEAR * shear
    np.maximum.at(at_rim, one, _PER_PRESSURE * np.abs(jump @ factors.T).max(axis=1))
    beside = np.zeros_like(at_rim)
    np.maximum.at(beside, surface.facets, at_rim[surface.facets].max(axis=1, keepdims=True))
    near = np.flatnonzero(beside)
    beside[near] *= beside[near] >= _DOMINANT * largest_stress(stresses.stress[near], factors)
    return np.maximum(beside, _PER_SHEAR * shear)
