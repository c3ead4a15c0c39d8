"""The search for the points of a mesh that could govern: hot spots, singular and inner points.

The constants are our own choices; no standard gives them.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from geometry.mesh import Floats, Indices
from geometry.topology import members
from postproc.convergence import largest_mises, largest_stress
from postproc.regions import Regions
from postproc.stress_points import StressPoint, point_at_node, point_inside
from postproc.tensors import magnitude
from postproc.utilisation import UtilisationField

MOST_HOT_SPOTS = 5
_MOST_SHARP_EDGES = 5
"""Of those listed. The singular point of every support and load is listed besides."""

WORTH_LISTING = 0.25
"""Share of the highest utilisation from which a peak is listed."""

_SAME_PEAK = 3.0
"""Distance in element sizes within which a listed point stands for a lesser peak."""

_INNER_EXCESS = 1.05
"""Stress in the solid elements is rougher than on the surface, so less than this is noise."""

_NO_STRESS = 1e-6
"""Share of the part's largest stress below which a body carries only round-off."""

_INNER_NOTE = (
    "The stress here, inside the part, exceeds any on this body's surface. It is assessed like "
    "the roughest surface, with no treatment and no support from its gradient."
)


def hot_spots(
    regions: Regions, utilisations: Sequence[UtilisationField], named: Sequence[StressPoint]
) -> list[StressPoint]:
    """The peaks that no `named` point stands for, and the place of the shortest life.

    The utilisations take turns, the last one first, so that each has its highest peak listed.
    """
    found: list[StressPoint] = []

    def regular() -> list[StressPoint]:
        return [point for point in (*named, *found) if not (point.singularity or point.excluded)]

    def matched(node: int, utilisation: UtilisationField) -> bool:
        return any(utilisation.reaches(point.node, utilisation.values[node]) for point in regular())

    def neighboured(node: int) -> bool:
        xyz, reach = regions.surface.points[node], _SAME_PEAK * regions.surface.size[node]
        return any(np.linalg.norm(point.xyz - xyz) < reach for point in regular())

    for rank in range(MOST_HOT_SPOTS):
        for each in reversed(utilisations):
            if rank >= len(each.peaks) or (rank > 0 and len(found) >= MOST_HOT_SPOTS):
                continue
            node = int(each.peaks[rank])
            listed = matched(node, each) if rank == 0 else neighboured(node)
            if not listed and each.values[node] >= WORTH_LISTING * each.highest:
                found.append(point_at_node(regions, node))
    for each in reversed(utilisations):
        if (beside := each.beside_singularity) is not None and not matched(beside, each):
            found.append(replace(point_at_node(regions, beside), beside_singularity=True))
    for each in reversed(utilisations):
        if (real := each.overloaded) is None or each.reaches(real, each.highest):
            continue
        if all(point.node != real for point in (*named, *found)):
            point = point_at_node(regions, real)
            found.append(replace(point, beside_singularity=real not in each.peaks))
    for each in utilisations:
        nodes = each.shortest_lived
        if len(nodes) and not any(point.node in nodes for point in (*named, *found)):
            found.append(point_at_node(regions, int(nodes[each.values[nodes].argmax()])))
    return found


def coarse_notches(regions: Regions, utilisations: Sequence[UtilisationField]) -> list[int]:
    """The worst node of each small fillet or hole that is too coarse to rule out, worst first."""
    face, shortfall = regions.surface.face, regions.shortfall
    counted = (regions.excluded < 0) & (regions.core < 0)
    coarse = counted & np.isin(face, list(regions.field.mesh.coarse_notches))
    share = np.max([each.values / (each.to_govern or np.inf) for each in utilisations], axis=0)
    worst = worst_by_label(np.where(coarse, face, -1), share)
    return [node for node in worst if shortfall[node] > 1 and share[node] * shortfall[node] >= 1]


def singular_nodes(
    regions: Regions, utilisations: Sequence[UtilisationField]
) -> tuple[list[int], int]:
    """The worst node of each singularity, worst first, and how many sharp edges are left out."""
    kinds, size = regions.field.singularities.kinds, regions.surface.size
    severity, core = np.zeros(len(size)), np.flatnonzero(regions.core >= 0)
    for label, among in members(regions.core[core]).items():
        nodes = core[among]
        # Each against its own threshold, so that one utilisation hides nothing of the other.
        for each in utilisations:
            threshold = kinds[label].threshold(each.highest or 1, size[nodes])
            if kinds[label].idealised:
                threshold = threshold / regions.shortfall[nodes]
            severity[nodes] = np.maximum(severity[nodes], each.values[nodes] / threshold)
    worst = worst_by_label(np.where(regions.excluded < 0, regions.core, -1), severity)
    if not regions.zone.all():
        worst = [node for node in worst if not kinds[regions.core[node]].welded]
    edges = [node for node in worst if kinds[regions.core[node]].in_the_part]
    # Those that can be rounded are listed by an assessment of their own.
    edges.sort(key=lambda node: kinds[regions.core[node]].roundable)
    unlisted = edges[_MOST_SHARP_EDGES:]
    return [node for node in worst if node not in unlisted], len(unlisted)


def worst_by_label(labels: Indices, values: Floats) -> list[int]:
    """The node of the highest value for each label from 0 up, highest first."""
    nodes = np.flatnonzero(labels >= 0)
    nodes = nodes[np.argsort(-values[nodes], kind="stable")]
    return nodes[np.sort(np.unique(labels[nodes], return_index=True)[1])].tolist()  # type: ignore[no-any-return]


def inner_points(
    regions: Regions, utilisations: Sequence[UtilisationField], cut_faces: Sequence[int]
) -> Iterator[StressPoint]:
    """For each body, the inner nodes whose stress or amplitude tops that of its whole surface.

    That happens under a pad or at a bond. Nodes on `cut_faces` count as inner ones.
    """
    mesh, surface, stress = regions.field.mesh, regions.surface, regions.field.stresses.stress
    for body in np.unique(mesh.cell_body).tolist():
        own = (surface.body == body) & ~np.isin(surface.face, cut_faces)
        uses = np.bincount(mesh.cells[mesh.cell_body == body].ravel())
        uses[surface.node[own]] = 0
        inner = np.flatnonzero(uses)
        inside = regions.field.body_stress(body)[:, inner].swapaxes(0, 1)
        outside = stress[own & (regions.excluded < 0)]
        lengths, found = magnitude(inside), set()
        for factors in (each.factors for each in utilisations):
            noise = _NO_STRESS * np.abs(factors).max() * np.abs(stress).max()
            # No step can exceed the sum of its loads' own stresses; most nodes stay far below.
            bound = np.sqrt(1.5) * (lengths @ np.abs(factors).T).max(axis=1)
            for largest in (largest_mises, largest_stress):
                limit = _INNER_EXCESS * largest(outside, factors).max(initial=noise)
                near = np.flatnonzero(bound > limit)
                values = largest(inside[near], factors)
                above = np.flatnonzero(values > limit)
                above = above[_counts(regions, inner[near[above]], body)]
                if len(above):
                    found.add(int(inner[near[above[values[above].argmax()]]]))
                    break
        for node in sorted(found):
            yield point_inside(regions, mesh.points[node], body, None, _INNER_NOTE)


def _counts(regions: Regions, nodes: Indices, body: int) -> np.ndarray:
    """Neither excluded, nor so near a singularity that the point listed for it stands for them."""
    points, surface = regions.field.mesh.points[nodes], regions.surface
    if not len(nodes):
        return np.zeros(0, dtype=bool)
    from scipy.spatial import KDTree

    counts = ~regions.field.singularities.reach.contains(points)
    # Beneath a sharp edge, its radius has the higher stress, however fine the mesh becomes.
    label, distance = regions.first.singularities.reach.nearest(points)
    roundable = [kind.roundable for kind in regions.first.singularities.kinds]
    counts &= (distance > 1) | ~np.array([*roundable, False])[label]
    for region in regions.exclusions:
        counts &= ~region.reach.contains(points) & (body not in region.on.bodies)
        if region.on.faces:
            depth = KDTree(surface.points[np.isin(surface.face, region.on.faces)]).query(points)[0]
            counts &= depth > region.reach.radii.max(initial=0)
    return counts
