"""Stress that is higher inside a body than on its surface: under a pad, or at a bond."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from cases.part.loading import Loading
from cases.part.regions import Regions
from cases.part.sites import Probe, Site
from geometry.mesh import Floats, Indices
from postproc.convergence import largest_mises, largest_stress
from postproc.tensors import magnitude

_EXCESS = 1.05
"""Stress in the solid elements is rougher than on the surface, so less than this is noise."""

_NOTE = (
    "The stress here, inside the part, exceeds any on this body's surface. It is assessed like "
    "the roughest surface, with no treatment and no support from its gradient."
)


def interior_sites(
    regions: Regions, probe: Probe, loading: Loading, cut_faces: Sequence[int]
) -> Iterator[Site]:
    """For each body, the inner nodes whose stress or amplitude tops that of its whole surface.

    Nodes on `cut_faces` count as inner ones.
    """
    mesh, stresses = regions.level.mesh, regions.level.stresses
    surface = stresses.surface
    rows = [loading.extremes, loading.ranges] if loading.duties else [loading.extremes]
    sizes: tuple[Callable[[Floats, Floats], Floats], ...] = (largest_mises, largest_stress)
    for body in np.unique(mesh.cell_body).tolist():
        own = (surface.body == body) & ~np.isin(surface.face, cut_faces)
        uses = np.bincount(mesh.cells[mesh.cell_body == body].ravel())
        uses[surface.node[own]] = 0
        inner = np.flatnonzero(uses)
        inside = probe.body_stress(body)[:, inner].swapaxes(0, 1)
        outside = stresses.stress[own & (regions.excluded < 0)]
        lengths, found = magnitude(inside), set()
        for factors in rows:
            noise = 1e-6 * np.abs(factors).max() * np.abs(stresses.stress).max()
            # No step can exceed the sum of each load at its largest; most nodes stay far below.
            bound = np.sqrt(1.5) * (lengths @ np.abs(factors).max(axis=0))
            for size in sizes:
                limit = _EXCESS * size(outside, factors).max(initial=noise)
                near = np.flatnonzero(bound > limit)
                values = size(inside[near], factors)
                above = np.flatnonzero(values > limit)
                above = above[_counts(regions, inner[near[above]], body)]
                if len(above):
                    found.add(int(inner[near[above[values[above].argmax()]]]))
                    break
        for node in sorted(found):
            yield probe.site_inside(None, mesh.points[node], body, regions, _NOTE)


def _counts(regions: Regions, nodes: Indices, body: int) -> np.ndarray:
    """Neither excluded, nor so near a singularity that the point listed for it stands for them."""
    points, surface = regions.level.mesh.points[nodes], regions.level.stresses.surface
    if not len(nodes):
        return np.zeros(0, dtype=bool)
    from scipy.spatial import KDTree

    counts = ~regions.singularities.reach.contains(points)
    for region in regions.exclusions:
        counts &= ~region.reach.contains(points) & (body not in region.on.bodies)
        if region.on.faces:
            depth = KDTree(surface.points[np.isin(surface.face, region.on.faces)]).query(points)[0]
            counts &= depth > region.reach.radii.max(initial=0)
    return counts
