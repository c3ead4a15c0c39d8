"""The stress that a preload causes round a bolt's head or in its tapped hole: no notch stress.

It exceeds the yield strength in most sound joints, and has a check of its own. So it
is taken out of what the local assessment sees, as far as a head explains it. A stress of twice
that, as in a thin sleeve, stays whole; so does all that the loads add. The rule is our own.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from geometry.measures import unit
from geometry.mesh import Floats
from postproc import tensors
from solver.problem import Bolt, BoltHead, State

_CONE_SLOPE = 0.5
_PEAK_PRESSURE = 2.5
"""Per the mean over the cone's section. At the wall of an M16 hole, FE gives 1.2 to 1.9."""

_RADIAL_TENSION = 0.5
"""Times F/r², in the face just outside the head. FE gives 0.25 to 0.4 for that hole."""

_PEAK_SHEAR = 3.0
"""Principal stress per the mean shear on the wall of a tapped hole. The shear's own peak is 2."""


def near_heads(bolts: Sequence[Bolt], xyz: Floats) -> np.ndarray:
    """Whether each of (n, 3) places lies in the pressure cone of a head."""
    found = np.zeros(len(xyz), dtype=bool)
    for bolt in bolts:
        for head, inward in zip(bolt.heads, (-1, 1), strict=False):
            found |= not head.thread and _explained(bolt, head, inward, xyz)[0] > 0
    return found


def without_head_stress(
    bolts: Sequence[Bolt], states: Sequence[State], xyz: Floats, stress: Floats
) -> Floats:
    """(n, states, 6) stresses, less what the heads cause in the unloaded state."""
    if not bolts:
        return stress
    pressure, tension, shear = np.zeros((3, len(xyz), 2))
    radial = np.zeros_like(xyz)
    for bolt in bolts:
        for head, inward in zip(bolt.heads, (-1, 1), strict=False):
            if head.thread:
                shear = np.maximum(shear, np.outer(_round_a_thread(head, xyz), bolt.preloads))
                continue
            pressing, pulling, outward = _explained(bolt, head, inward, xyz)
            pressure = np.maximum(pressure, np.outer(pressing, bolt.preloads))
            own = pulling * bolt.preloads[0] > tension[:, 0]
            tension[own], radial[own] = np.outer(pulling[own], bolt.preloads), outward[own]
    pressure = np.maximum(pressure, shear)
    near = np.flatnonzero(pressure[:, 0] + tension[:, 0])
    stress, levels = stress.copy(), np.array([state.level for state in states])
    along = radial[near, :, None] * radial[near, None]
    for index, state in enumerate(states):
        if not any(state.factors):
            assembled = tensors.to_matrix(stress[near, index])
            values, axes = np.linalg.eigh(assembled)
            pressed = _within(-values, pressure[near, state.level, None])
            pressed -= _within(values, shear[near, state.level, None])
            pulled = _within((assembled * along).sum(axis=(1, 2)), tension[near, state.level])
            own = pulled[:, None, None] * along - (axes * pressed[:, None]) @ axes.mT
            stress[np.ix_(near, levels == state.level)] -= tensors.symmetric_part(own)[:, None]
    return stress


def _within(stress: Floats, most: Floats) -> Floats:
    """All of a stress up to `most`, and none of one that is twice as large."""
    return np.minimum(stress, 2 * most - stress).clip(0)


def _round_a_thread(head: BoltHead, xyz: Floats) -> Floats:
    """Per N of preload: the most tension or compression that the shear on the wall explains."""
    assert head.thread
    length, offset = float(np.linalg.norm(head.thread)), xyz - head.centre
    depth = offset @ head.thread / length
    radius = np.linalg.norm(np.cross(offset, head.thread), axis=1) / length
    near = np.interp(radius / head.hole, (0.5, 1.5), (1, 0))
    near *= np.interp(np.maximum(-depth, depth - length) / head.hole, (0.1, 0.5), (1, 0))
    return np.asarray(_PEAK_SHEAR * near / (np.pi * head.hole * length))


def _explained(bolt: Bolt, head: BoltHead, inward: int, xyz: Floats) -> tuple[Floats, ...]:
    """Per N of preload: the most compression, the most radial tension, and its direction.

    Nothing above the face counts, so a fillet beside a head keeps all its stress.
    """
    offset, axis = xyz - head.centre, inward * np.array(bolt.axis)
    depth, width = offset @ axis, head.diameter
    radial = offset - np.outer(depth, axis)
    radius = np.linalg.norm(radial, axis=1)
    inside = np.abs(depth - bolt.grip / 2) <= bolt.grip / 2 + 1e-4 * width
    cone = width / 2 + _CONE_SLOPE * depth.clip(0)
    pressure = _PEAK_PRESSURE / (np.pi * (cone**2 - head.hole**2 / 4))
    pressure *= inside * np.interp(radius - cone, (0, width / 4), (1, 0))
    tension = _RADIAL_TENSION / np.maximum(radius, width / 2) ** 2
    tension *= inside * np.interp(radius, (0.75 * width, 1.25 * width), (1, 0))
    tension *= np.interp(depth, (0, (width - head.hole) / 2), (1, 0))
    return pressure, tension, unit(radial)
