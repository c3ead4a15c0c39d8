"""Stacks a section into layers of prisms and cuts each prism into three 10-node tetrahedra.

Each layer is the mirror image of the one before. The mesh then has no handedness, which would
couple tension with torsion, and it is symmetric about every plane between two layers.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from geometry.elements import TET10
from geometry.mesh import Indices
from geometry.swept.section import SectionMesh

START, END = -1, -2
"""Stand in for the curve of the facets that close an open sweep."""

# A prism on the corners 0, 1, 2, in rising rank. Each tetrahedron holds one of its upright edges.
_CORNER = np.array([(0, 1, 2, 2), (0, 1, 2, 1), (0, 1, 2, 0)])
_PLANE = np.array([(0, 0, 0, 2), (0, 0, 2, 2), (0, 2, 2, 2)])
_INSIDE_OUT = [0, 2, 1, 3, 6, 5, 4, 7, 9, 8]
_SIDES = np.array(TET10.sides)


@dataclass(frozen=True, eq=False)
class Stack:
    """The connectivity of a sweep. Planes count in half layers, for the midside nodes."""

    source_node: Indices
    """For each node, the node of the section that it repeats."""
    plane: Indices
    cells: Indices
    """Layer after layer, the same number in each."""
    facets: Indices
    facet_cell: Indices
    facet_curve: Indices
    facet_layer: Indices


def stack(
    section: SectionMesh,
    layers: int,
    *,
    on_axis: NDArray[np.bool_] | None = None,
    rank: Indices | None = None,
) -> Stack:
    """Sweep along the section's normal or, given `on_axis`, round to the start again.

    The diagonal above a side of the section leaves its end of lower `rank` in the even planes
    between layers. Ranks are distinct and default to the node numbers.
    """
    count = len(section.points)
    closed = on_axis is not None
    on_axis = np.zeros(count, dtype=bool) if on_axis is None else on_axis
    source, plane = _one_layer(section, on_axis, np.arange(count) if rank is None else rank)
    planes = 2 * layers + (not closed)
    curve_at = np.full(count, -1)
    curve_at[section.segments[:, 2]] = section.segment_curve

    cells = np.empty((layers, len(source), 10), dtype=np.int64)
    found = []
    variants = (source, plane), (source[:, _INSIDE_OUT], 2 - plane[:, _INSIDE_OUT])
    for parity, (source, plane) in enumerate(variants):
        layer = np.arange(parity, layers, 2)
        absolute = np.where(on_axis[source], 0, (2 * layer[:, None, None] + plane) % planes)
        cells[layer] = absolute * count + source
        corners = np.sort(source[:, _SIDES[:, :3]], axis=2)
        upright = (np.diff(corners, axis=2) == 0).any(axis=2)
        curve = curve_at[source[:, _SIDES[:, 3:]]].max(axis=2)
        wanted = [(upright & (curve >= 0), curve, layer)]
        for cap, cap_layer, cap_plane in () if closed else ((START, 0, 0), (END, layers - 1, 2)):
            flat = (plane[:, _SIDES] == cap_plane).all(axis=2)
            wanted.append((flat, np.full_like(curve, cap), layer[layer == cap_layer]))
        for outer, label, among in wanted:
            cell, side = np.nonzero(outer)
            columns = np.broadcast_arrays(among[:, None], cell, side, label[outer])
            found.append(np.reshape(columns, (4, -1)))
    facet_layer, cell, side, facet_curve = np.hstack(found)

    used = np.zeros(planes * count, dtype=bool)
    used[cells] = True
    numbered = (np.cumsum(used) - 1)[cells.reshape(-1, 10)]
    node_plane, source_node = np.divmod(np.flatnonzero(used), count)
    facet_cell = facet_layer * cells.shape[1] + cell
    facets = numbered[facet_cell[:, None], _SIDES[side]]
    return Stack(source_node, node_plane, numbered, facets, facet_cell, facet_curve, facet_layer)


def _one_layer(
    section: SectionMesh, on_axis: NDArray[np.bool_], rank: Indices
) -> tuple[Indices, Indices]:
    """Section node and plane (0, 1 or 2) of the ten nodes of each cell of the first layer."""
    triangles = section.triangles
    order = np.argsort(rank[triangles[:, :3]], axis=1)
    corner = order[:, _CORNER]
    start, end = np.transpose(TET10.edges)
    between = np.array([(0, 3, 5), (3, 1, 4), (5, 4, 2)])
    local = np.concatenate([corner, between[corner[..., start], corner[..., end]]], axis=2)
    source = triangles[np.arange(len(triangles))[:, None, None], local]

    # A node on the axis lies in every plane, so an edge from it stays in the plane of its far end.
    middle = (_PLANE[:, start] + _PLANE[:, end]) // 2
    middle = np.where(on_axis[source[..., start]], _PLANE[:, end], middle)
    middle = np.where(on_axis[source[..., end]], _PLANE[:, start], middle)
    plane = np.concatenate([np.broadcast_to(_PLANE, corner.shape), middle], axis=2)

    reference = np.concatenate([TET10.nodes[corner, :2], plane[..., :4, None]], axis=3)
    inverted = np.linalg.det(reference[:, :, 1:] - reference[:, :, :1]) < 0
    source[inverted] = source[inverted][:, _INSIDE_OUT]
    plane[inverted] = plane[inverted][:, _INSIDE_OUT]
    has_volume = ~on_axis[source[..., 3]]
    return source[has_volume], plane[has_volume]
