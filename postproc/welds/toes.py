"""The plate at each station of a toe, and the path on which its stress is read. Lengths in mm.

The read-out points are those of IIW-1823-07, 2.2.3.4, for a fine mesh. The rest is our own.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from geometry.mesh import Floats
from postproc.welds.probing import Rays
from postproc.welds.rims import Rim

_TYPE_A, _TYPE_B = (0.4, 1.0, 1.0), (1 / 3, 2 / 3, 1.0)
_WEIGHTS_A, _WEIGHTS_B = (5 / 3, -2 / 3, 0.0), (3.0, -3.0, 1.0)
_PATH_B = 12.0
"""The points as shares of the path, their weights, and the path on a plate's edge."""

REACH = 20.0
"""In bead widths: how far a plate is measured."""

_ON_AN_EDGE = 1.5
"""A face is a plate's edge if the material is this many times deeper than wide."""

_OVER_A_RIB = 1.5
"""A plate that seems this many times thicker than on most of the run has another beneath it."""

_CLEAR = 0.9
"""Share of the free face that a shortened path takes."""

_SKIN = 0.02
"""In bead widths: how far above and below a face its rays run."""


@dataclass(frozen=True, eq=False)
class Toes(Rim):
    depth: Floats
    """Of the material beneath the face."""
    breadth: Floats
    """Of the material along the toe."""
    thickness: Floats
    """Of the plate: its depth, or its breadth where the toe lies on its edge."""
    mirrored: np.ndarray
    """The model holds half of the depth, and ends on a plane of symmetry."""
    on_edge: np.ndarray
    """A toe of type b."""
    free: Floats
    """How far the face goes on, to an edge, a hole or another weld."""
    blocked: np.ndarray
    """It ends at something that stands on it, and not at a free edge."""

    @property
    def full_path(self) -> Floats:
        return np.where(self.on_edge, _PATH_B, self.thickness)

    @property
    def fits(self) -> np.ndarray:
        return self.free >= self.full_path

    @property
    def path(self) -> Floats:
        """To the last point. A shorter one comes closer to the notch, and so reads more."""
        return np.where(self.fits, self.full_path, _CLEAR * self.free)

    @property
    def distances(self) -> Floats:
        """(n, 3): of the read-out points from the toe."""
        return self.path[:, None] * np.where(self.on_edge[:, None], _TYPE_B, _TYPE_A)

    @property
    def weights(self) -> Floats:
        return np.where(self.on_edge[:, None], _WEIGHTS_B, _WEIGHTS_A)

    @property
    def is_stub(self) -> np.ndarray:
        """The face is too short to be that of a plate, like the end of a lap above its bead."""
        return self.by_run(self.free, 0.5) < 0.5 * np.minimum(self.depth, self.breadth)


def measure_toes(rim: Rim, rays: Rays, width: float, thickness: float | None) -> Toes:
    """`width` is the bead's. A given `thickness` stands for every plate that is thicker."""
    reach, skin = REACH * width, _SKIN * width
    start = rim.xyz + skin * rim.away
    lengths = [
        rays.cast(
            start + (skin if above else -skin) * rim.normal, rim.away, reach,
            leaving=not above, skimming=rim.normal,
        )[0]
        for above in (True, False)
    ]  # fmt: skip
    free = skin + np.min(lengths, axis=0)

    # Right beneath the toe, there may be the bead of the other side.
    depth, mirrored = np.full(len(rim), reach), np.zeros(len(rim), dtype=bool)
    for offset in (0.1 * width, 0.7 * width):
        at = rim.xyz + np.minimum(offset, free / 2)[:, None] * rim.away - skin * rim.normal
        length, on_mirror = rays.cast(at, -rim.normal, reach)
        length = (length + skin) * (1 + on_mirror)
        # Over a curved plate, the second ray is slanted, and no better for it.
        thinner = length < 0.97 * depth
        depth, mirrored = np.where(thinner, length, depth), np.where(thinner, on_mirror, mirrored)
    usual = rim.by_run(depth, 0.25)
    depth = np.where(depth > _OVER_A_RIB * usual, usual, depth)

    inside = rim.xyz + np.minimum(0.5 * width, free / 2)[:, None] * rim.away
    inside -= np.minimum(depth / 2, 2 * width)[:, None] * rim.normal * (1 - mirrored[:, None] / 2)
    breadth = rim.by_run(rays.chord(inside, rim.along, reach).sum(axis=0), 0.5)
    on_edge = rim.by_run(depth, 0.5) > _ON_AN_EDGE * breadth
    plate = np.where(on_edge, breadth, depth).round(3)
    if thickness:
        plate = np.minimum(plate, thickness)
    return Toes(
        **vars(rim), depth=depth, breadth=breadth, thickness=plate, mirrored=mirrored,
        on_edge=on_edge, free=free, blocked=lengths[0] < lengths[1],
    )  # fmt: skip
