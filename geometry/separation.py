"""Gives bodies that slide on each other their own nodes, faces and edges in a mesh."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np

from geometry.mesh import Indices, Mesh
from geometry.topology import (
    all_sides,
    components,
    equal_pairs,
    members,
    outer_facets,
    positions,
    segments_of,
    side_keys,
)

BodyPair = tuple[int, int]
"""The lower number comes first."""


def bonded_pairs(mesh: Mesh) -> set[BodyPair]:
    """The bodies whose cells have sides in common."""
    sides = all_sides(mesh.cells)
    cells = np.stack(equal_pairs(side_keys(sides)), axis=1) // (len(sides) // len(mesh.cells))
    bodies = np.sort(mesh.cell_body[cells], axis=1)
    return {(a, b) for a, b in bodies[bodies[:, 0] != bodies[:, 1]].tolist()}


def pieces_of(bodies: int, pairs: Collection[BodyPair]) -> Indices:
    """For body 1, 2, ...: a label that is equal where a chain of pairs links them."""
    return components(bodies, *(np.array(list(pairs), dtype=np.int64).reshape(-1, 2).T - 1))


def separated(
    mesh: Mesh,
    apart: Collection[BodyPair],
    face_of: Callable[[Indices], Indices],
    strides: tuple[int, int],
) -> Mesh:
    """The mesh cut open between the bodies of each pair. All else keeps its number.

    `face_of` numbers the sides of cells that lie between bodies. The lower body gets that number,
    and the other one `strides[0]` more. Each further copy of an edge gets `strides[1]` more.
    """
    if not apart:
        return mesh
    cells, origin, copy = _own_nodes(mesh, bonded_pairs(mesh) - set(apart))
    facets, facet_cell = outer_facets(cells)
    keys = side_keys(origin[facets])
    known = positions(side_keys(mesh.facets), keys)
    facet_face = mesh.facet_face[known]
    twins = np.stack(equal_pairs(keys))
    lower = mesh.cell_body[facet_cell[twins]].argmin(axis=0)
    first, second = np.where(lower == 0, twins, twins[::-1])
    if len(first):
        facet_face[first] = face_of(origin[facets[first]])
        facet_face[second] = facet_face[first] + strides[0]
    groups = {
        name: replace(on, nodes=tuple(np.flatnonzero(np.isin(origin, on.nodes)).tolist()))
        for name, on in mesh.groups.items()
    }
    return replace(
        mesh,
        points=mesh.points[origin],
        cells=cells,
        facets=facets,
        facet_cell=facet_cell,
        facet_face=facet_face,
        edges=_edges(mesh, cells, origin, copy * strides[1]),
        groups=groups,
    )


def _own_nodes(mesh: Mesh, bonded: set[BodyPair]) -> tuple[Indices, Indices, Indices]:
    """The cells with new nodes; of each node, the one that it copies, and which copy it is."""
    span = int(mesh.cell_body.max()) + 1
    uses, use_of = np.unique(mesh.cells * span + mesh.cell_body[:, None], return_inverse=True)
    node, body = np.divmod(uses, span)
    links = [np.zeros((2, 0), dtype=np.int64)]
    for one, other in bonded:
        own = np.flatnonzero(body == one)
        partner = positions(uses, node[own] * span + other)
        links.append(np.stack([own, partner])[:, partner >= 0])
    label = components(len(uses), *np.hstack(links))
    first_use = np.unique(label, return_index=True)[1]
    kept = np.sort(first_use)
    copy = np.arange(len(kept)) - np.searchsorted(node[kept], node[kept])
    order = np.argsort(copy, kind="stable")
    number = np.argsort(order)[np.searchsorted(kept, first_use[label])]
    return number[use_of].reshape(mesh.cells.shape), node[kept][order], copy[order]


def _edges(mesh: Mesh, cells: Indices, origin: Indices, offset: Indices) -> dict[int, Indices]:
    edge_of = np.zeros(len(mesh.points), dtype=np.int64)
    for number, segments in mesh.edges.items():
        edge_of[segments[:, 2]] = number
    segments = segments_of(cells)
    segments = segments[edge_of[origin[segments[:, 2]]] > 0]
    segments = segments[np.unique(segments[:, 2], return_index=True)[1]]
    numbers = edge_of[origin[segments[:, 2]]] + offset[segments[:, 2]]
    return {number: segments[own] for number, own in members(numbers).items()}
