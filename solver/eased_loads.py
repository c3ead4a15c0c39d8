"""Loads spread over their faces as they would be at collapse.

A moment spread linearly, or a pin's cosine pressure, would crush one spot of its face long before
the part collapses. Neither distribution is more than an elastic idealisation of a resultant.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

import numpy as np

from geometry.mesh import Floats, Selection
from solver.loads import apply_loads
from solver.plastic_section import peak_stress, plastic_traction
from solver.problem import BearingPressure, Load, Problem, Resultant
from solver.space import Patch, Space, rigid_motions

_PLATEAU = 0.5
"""A bearing pressure is cut off at this share of its peak, which leaves it even over 120°."""


def eased_forces(problem: Problem, factors: Floats, space: Space, harmless: float) -> Floats:
    """(nodes, 3): forces without a resultant, to be added to those of the (loads,) `factors`.

    Faces whose traction stays below `harmless`, in MPa, are left as they are.
    """
    alike = defaultdict(list)
    for load, factor in zip(problem.loads, factors, strict=True):
        for action in load.actions:
            if factor and isinstance(action, Resultant | BearingPressure) and action.on.faces:
                alike[type(action), Selection(action.on.faces)].append((factor, action))
    change = np.zeros((len(space.rigid), 3))
    for (kind, on), actions in alike.items():
        patch = space.patch(on)
        alone = replace(problem, loads=tuple(Load("", (action,)) for _, action in actions))
        fields = (field for *_, field in apply_loads(alone, space).tractions)
        each = np.array([field(patch.points, patch.normals) for field in fields])
        elastic = np.tensordot([factor for factor, _ in actions], each, axes=1)
        if peak_stress(elastic, patch.normals) > harmless:
            ease = _fully_plastic if kind is Resultant else _flattened
            change += space.spread(patch, ease(patch, elastic) - elastic)
    return change


def _wrench(patch: Patch, traction: Floats) -> Floats:
    return patch.integral(rigid_motions(patch.points - patch.centroid).mT @ traction[..., None])[
        :, 0
    ]


def _fully_plastic(patch: Patch, elastic: Floats) -> Floats:
    """A force alone is even already."""
    if np.ptp(elastic, axis=(0, 1)).max() <= 1e-6 * np.abs(elastic).max():
        return elastic
    arms, normals = (patch.points - patch.centroid).reshape(-1, 3), patch.normals.reshape(-1, 3)
    even = plastic_traction(arms, normals, patch.weights.ravel(), _wrench(patch, elastic))
    return even.reshape(elastic.shape)


def _flattened(patch: Patch, elastic: Floats) -> Floats:
    """It stays a pressure on the same half, and is tilted just enough to keep its resultant."""
    size = np.linalg.norm(elastic, axis=2, keepdims=True)
    flat = elastic / np.maximum(size / size.max(), _PLATEAU)
    flat *= np.linalg.norm(patch.integral(elastic)) / np.linalg.norm(patch.integral(flat))
    motions = rigid_motions(patch.points - patch.centroid)
    weighted = np.linalg.norm(flat, axis=2)[..., None, None] * motions
    tilt = np.linalg.solve(patch.integral(motions.mT @ weighted), _wrench(patch, elastic - flat))
    return flat + weighted @ tilt
