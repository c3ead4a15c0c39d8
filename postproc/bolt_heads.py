"""The compression that a preload causes just under a bolt's head, which is no notch stress.

It exceeds the yield strength in most sound joints, and is judged by the limiting pressure. So it
is taken out of what the local assessment sees. Tension from the preload stays, as does all that
the loads add. The rule is our own.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from geometry.mesh import Floats
from postproc import tensors
from solver.problem import Bolt, State

_MARGIN = 1.5
"""On the stress under a strip load on a half-space: a stiff base close below raises it so."""

_FADING = (4.0, 8.0)
"""Depths, in widths of the ring, between which the allowance runs out. Sideways it takes half."""


def head_compression(bolts: Sequence[Bolt], xyz: Floats) -> Floats:
    """(n, preloads): the most, in MPa, that the heads explain at (n, 3) places.

    Under a strip of half-width b, σ = (2p/π)(α + sin α cos α) with tan α = b/depth (Johnson,
    Contact Mechanics, § 2.5). The wall of the hole mirrors the ring, so b is its whole width.
    """
    found = np.zeros((len(xyz), 2))
    for bolt in bolts:
        for head in bolt.heads:
            width, offset = (head.diameter - head.hole) / 2, xyz - head.centre
            beside = np.linalg.norm(np.cross(offset, bolt.axis), axis=1) - head.diameter / 2
            depth = np.hypot(offset @ bolt.axis, 2 * (beside - width / 2).clip(0)) / width
            near = np.flatnonzero(depth < _FADING[1])
            angle = np.arctan2(1, depth[near])
            share = 2 / np.pi * (angle + np.sin(2 * angle) / 2)
            share *= _MARGIN * np.interp(depth[near], _FADING, (1, 0))
            area = np.pi * width * (head.diameter - width)
            found[near] += np.outer(share / area, bolt.preloads)
    return found


def without_head_compression(
    bolts: Sequence[Bolt], states: Sequence[State], xyz: Floats, stress: Floats
) -> Floats:
    """(n, states, 6) stresses, less the compression that the heads cause in the unloaded state."""
    most = head_compression(bolts, xyz)
    if not len(near := np.flatnonzero(most[:, 0])):
        return stress
    stress, levels = stress.copy(), np.array([state.level for state in states])
    for index, state in enumerate(states):
        if not any(state.factors):
            values, axes = np.linalg.eigh(tensors.to_matrix(stress[near, index]))
            values = values.clip(-most[near, state.level, None], 0)
            pressed = tensors.symmetric_part((axes * values[:, None]) @ axes.mT)
            stress[np.ix_(near, levels == state.level)] -= pressed[:, None]
    return stress
