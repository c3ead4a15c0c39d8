"""The throat of a fillet at each station, and the section whose forces it must carry. In mm.

The model is fused where the real plates only touch. So all that the attached plate carries is given
to its fillets: to two of them by the lever rule, or to one with its moment. The rules are our own.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from geometry.measures import dot, unit
from geometry.mesh import Floats, Indices
from postproc.welds.beads import SMOOTH
from postproc.welds.probing import Rays
from postproc.welds.rims import Rim, Rows
from postproc.welds.toes import REACH, Toes

_NEIGHBOURS = 24
_PARALLEL = np.cos(np.radians(25))
"""Two plates that differ by less make no corner."""

_ABOVE_THE_TOE, _ABOVE_THE_BASE = 0.3, 0.01
"""In bead widths: where an upright plate is cut, and where a lap is."""


@dataclass(frozen=True, eq=False)
class Roots(Rows):
    xyz: Floats
    toe: Indices
    """The station on the base, which is the plate that goes on."""
    up: Floats
    """Along the attached plate, away from the base."""
    outward: Floats
    """The normal of its face."""
    along: Floats
    throat_direction: Floats
    throat: Floats
    start: Floats
    """Of the section, which runs against `outward`."""
    length: Floats
    bend: Floats
    """Curvature of the seam, positive round a tube."""
    crossing: np.ndarray
    """Both plates go on, as in a cruciform joint, and the model cannot tell which is cut."""
    paired: np.ndarray
    """There is a fillet at the section's other end."""
    free_to_turn: np.ndarray
    """No other weld or wall takes the moment about the seam."""
    in_a_ring: np.ndarray
    """It is single, and the other walls of a tube keep it from turning."""
    flanked: np.ndarray
    """It closes the end of a plate whose sides are welded too, and they are given all the load."""


@dataclass(frozen=True, eq=False)
class Corners:
    """For each station of a rim, what lies across the bead."""

    opposite: Indices
    """The station there, or −1."""
    root: Floats
    up: Floats
    outward: Floats
    is_corner: np.ndarray
    """The bead fills a corner, and does not lie on one flat surface like the cap of a butt weld."""


def find_corners(rim: Rim, width: float, modelled: bool) -> Corners:
    from scipy.spatial import KDTree

    count = min(max(_NEIGHBOURS, int(12 * width / rim.spacing.max())), len(rim))
    near = KDTree(rim.xyz).query(rim.xyz, np.arange(count) + 1)[1]
    offset = rim.xyz[near] - rim.xyz[:, None]
    aside = np.abs(dot(offset, rim.along[:, None]))
    # Seen from their faces, the two rims of a bead run opposite ways.
    fits = dot(rim.along[near], rim.along[:, None]) < -0.8
    fits &= aside <= 0.75 * np.maximum(rim.spacing[near], rim.spacing[:, None])
    if modelled:
        flank = np.radians(rim.angle - 180)[:, None]
        into_bead = np.sin(flank) * rim.normal - np.cos(flank) * rim.away
        fits &= dot(offset, into_bead[:, None]) > 0.3 * np.linalg.norm(offset, axis=2)
    rows, column = np.arange(len(rim)), fits.argmax(axis=1)
    opposite, found = near[rows, column], fits[rows, column]
    across = offset[rows, column]
    across -= dot(across, rim.along)[:, None] * rim.along

    # Where the bead covers all of a lap's end, that face is gone; it is taken as square.
    covered = (rim.angle[opposite] < SMOOTH)[:, None]
    outward = np.where(covered, rim.away, rim.normal[opposite])
    outward = unit(outward - dot(outward, rim.along)[:, None] * rim.along)
    facing = dot(outward, rim.away)
    is_corner = found & (facing > np.sqrt(1 - _PARALLEL**2)) & (rim.angle >= SMOOTH)
    leg = -dot(across, outward) / np.where(is_corner, facing, 1)
    if modelled:
        is_corner &= (leg > 0.1 * width) & (dot(across, rim.normal) > 0.1 * width)
    root = rim.xyz - (leg * modelled)[:, None] * rim.away
    up = np.cross(rim.along, outward)
    return Corners(np.where(found, opposite, -1), root, up, outward, is_corner)


def measure_roots(
    toes: Toes, corners: Corners, rays: Rays, width: float, throat: float | None, size: float
) -> Roots:
    """Without a `throat`, that of the modelled bead. `size` is the part's. See also `pair_up`."""
    own = np.flatnonzero(corners.is_corner)
    other, base = corners.opposite[own], toes[own]
    root, up, outward = corners.root[own], corners.up[own], corners.outward[own]
    leg = dot(toes.xyz[other] - root, up).clip(0)
    stub = toes.is_stub | (toes.angle < SMOOTH)
    stub |= toes.by_run(toes.free, 0.5) < 2 * _ABOVE_THE_TOE * width
    is_lap = stub[other]

    # A plate that ends on the base is left by a ray just past it.
    depth = np.where(toes.angle[other] < SMOOTH, width, toes.depth[other])
    inside = root + leg[:, None] / 2 * up - np.minimum(depth / 4, width)[:, None] * outward
    through = leg / 2 + 1.15 * base.depth / dot(up, base.normal) + 0.2 * width
    length, mirrored = rays.cast(inside, -up, through)
    ends = np.zeros(len(toes), dtype=bool)
    ends[own] = base.by_run(1.0 * ((length < through) & ~mirrored), 0.5) > 0.5
    tie = ends[own] == ends[other]
    kept = np.where(tie, is_lap | ~stub[own], ends[own]) | ~corners.is_corner[other]

    direction = unit(up + base.away)
    if throat is None:
        # The largest triangle that fits: up to the chord between the toes, or a hollow face.
        chord = unit(base.xyz - root - leg[:, None] * up)
        height = np.linalg.norm(np.cross(base.xyz - root, chord), axis=1)
        throats = rays.cast(root + 1e-3 * width * direction, direction, height)[0] + 1e-3 * width
        throats = np.minimum(throats, height).round(3)
    else:
        throats = np.full(len(own), throat)
    start = np.where(
        is_lap[:, None],
        base.xyz + _ABOVE_THE_BASE * width * base.normal - 2 * _ABOVE_THE_BASE * width * base.away,
        root + (leg + _ABOVE_THE_TOE * width)[:, None] * up,
    )
    length = np.where(toes.mirrored[other], 0.5, 1) * toes.depth[other]
    mirrored = toes.mirrored[other].copy()
    length[is_lap], mirrored[is_lap] = rays.cast(start[is_lap], -outward[is_lap], size)
    # The overlap ends with whichever plate ends first.
    beneath = (start - 2 * _ABOVE_THE_BASE * width * base.normal)[is_lap]
    length[is_lap] = rays.cast(beneath, -outward[is_lap], length[is_lap], skimming=up[is_lap])[0]
    bend = -dot(toes.bend[other], outward)
    crossing, no = tie & ~ends[own] & ~is_lap, np.zeros(len(own), dtype=bool)
    return Roots(
        root, own, up, outward, base.along, direction, throats, start, length, bend, crossing,
        no, ~mirrored, no, no,
    )[kept]  # fmt: skip


def pair_up(roots: Roots, every: Roots, spacing: float, rays: Rays, width: float) -> Roots:
    """Find the fillets, among those of `every` weld, that share the section of each root."""
    if not len(roots):
        return roots

    def is_welded(xyz: Floats, outward: Floats) -> np.ndarray:
        from scipy.spatial import KDTree

        ranks = np.arange(min(_NEIGHBOURS, len(every))) + 1
        near = KDTree(every.start).query(xyz, ranks)[1]
        offset = every.start[near] - xyz[:, None]
        close = np.abs(dot(offset, every.along[near])) <= spacing
        close &= np.abs(dot(offset, outward[:, None])) <= 0.3 * width
        close &= np.linalg.norm(offset, axis=2) <= 2 * width + spacing
        close &= dot(every.outward[near], outward[:, None]) > 0.7
        return np.asarray(close.any(axis=1))

    length, inward = roots.length, -roots.outward
    # At the end of a gusset, the fillets on its sides take what lies further in.
    probe = roots.start + np.minimum(length / 2, 3 * width)[:, None] * inward
    ahead, behind = rays.chord(probe, roots.along, REACH * width)
    flanked = ahead + behind < length
    for reach, sense in ((ahead, 1), (behind, -1)):
        flanked &= is_welded(probe + sense * reach[:, None] * roots.along, sense * roots.along)
    paired = flanked | is_welded(roots.start + length[:, None] * inward, inward)
    length = np.where(flanked, ahead + behind, length)
    # The section of a solid round bar ends on its axis.
    solid = roots.bend * length > 1
    length = np.where(solid, 1 / np.where(solid, roots.bend, 1), length)
    free = roots.free_to_turn & ~paired & ~solid
    return replace(roots, length=length, paired=paired & ~solid, free_to_turn=free, flanked=flanked)
