"""Spots for a mesh that is refined in place: only where a doubt is, and as fine as it takes.

The constants are our own; benchmarks/seeded_parts.py checks them together.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from geometry.mesh import Floats, Indices
from geometry.model import Spot
from postproc.regions import Regions
from postproc.stress_points import StressPoint
from postproc.utilisation import UtilisationField

_AIM = 0.7
"""Scatter, as a share of the tolerance, that a new size is chosen for."""

_SHRINK = (0.35, 0.55)
"""The least and the most that a new size is of the present one."""

_FIRST_RADIUS, _PEAK_RADIUS, _RIDGE_RADIUS = 3.0, 2.5, 1.3
"""Of a spot, in its own element size."""


def local_spots(
    regions: Regions,
    utilisations: Sequence[UtilisationField],
    points: Sequence[StressPoint],
    notches: Sequence[int],
    tolerance: float,
) -> list[Spot]:
    """At the `points`, at the nodes of coarse `notches`, at rival peaks and along ridges."""
    xyz, size = regions.surface.points, _resolved_size(regions)
    # Stress errors fall with the square of the size.
    scatter = np.max([each.scatter for each in utilisations], axis=0).clip(1e-9)
    shrink = np.sqrt(_AIM * tolerance / scatter).clip(*_SHRINK)
    wanted = size * np.where(regions.shortfall > 1, _SHRINK[0], shrink)

    spots, sampled = [], any(each.samples_notches for each in utilisations)
    for point in points:
        finer = _SHRINK[1] * point.sample.size if point.node is None else wanted[point.node]
        # A peak wanders as its notch is first resolved, so it then gets more room.
        coarse = point.node is not None and regions.shortfall[point.node] > 1
        radius = _FIRST_RADIUS if coarse else _PEAK_RADIUS
        if coarse and any(each.reaches(point.node, each.highest) for each in utilisations):
            finer, radius = finer / np.sqrt(2), radius * np.sqrt(2)
        # Amid the long elements of a ridge, a ball of short ones would only add noise round it.
        on_ridge = point.face in regions.field.mesh.coarse_notches and not sampled
        spots += _covering(point.xyz[None], np.array([finer]), radius, on_ridge)
    peaks: Indices = np.concatenate(
        [np.array(notches, dtype=np.int64), *(u.rival_peaks(tolerance) for u in utilisations)]
    )
    ridges = np.concatenate([each.rival_nodes(tolerance) for each in utilisations])
    spots += _covering(xyz[peaks], wanted[peaks], _PEAK_RADIUS)
    return spots + _covering(xyz[ridges], wanted[ridges], _RIDGE_RADIUS, stretched=True)


def _resolved_size(regions: Regions) -> Floats:
    """By node: the element size, but no more than the radius of a notch that is too coarse."""
    size, face = regions.surface.size.copy(), regions.surface.face
    for notch, radius in regions.field.mesh.coarse_notches.items():
        size[face == notch] = size[face == notch].clip(0, radius)
    return size


def _covering(points: Floats, sizes: Floats, radius: float, stretched: bool = False) -> list[Spot]:
    """One spot for the points of each box; sizes go in steps of √2, so that few kinds arise."""
    steps = np.round(2 * np.log2(sizes))
    sizes = 2 ** (steps / 2)
    boxes = np.column_stack([steps, np.floor(points / sizes[:, None])])
    chosen = np.sort(np.unique(boxes, axis=0, return_index=True)[1])
    rows = np.column_stack([points.round(7) + 0.0, sizes])[chosen].tolist()
    return [Spot((x, y, z), size, radius * size, stretched) for x, y, z, size in rows]
