"""Which cells, facets and nodes belong together."""

from __future__ import annotations

import numpy as np

from geometry.elements import element_of
from geometry.mesh import Indices


def all_sides(cells: Indices) -> Indices:
    """Every side of every cell, cell by cell, counter-clockwise from outside the cell."""
    sides = np.array(element_of(cells).sides)
    return cells[:, sides].reshape(-1, sides.shape[1])


def side_keys(sides: Indices) -> Indices:
    """One integer for each side, whatever its orientation: two midside nodes identify it."""
    middles = np.sort(sides[:, sides.shape[1] // 2 :], axis=1)
    return (middles[:, 0] << 32) + middles[:, 1]


def outer_facets(cells: Indices) -> tuple[Indices, Indices]:
    """The sides that only one cell has, and that cell."""
    sides = all_sides(cells)
    _, first, count = np.unique(side_keys(sides), return_index=True, return_counts=True)
    outer = np.sort(first[count == 1])
    return sides[outer], outer // len(element_of(cells).sides)


def segments_of(connectivity: Indices) -> Indices:
    """The edges of cells or facets, one after the other: (count × edges, 3) ends, then middle."""
    element = element_of(connectivity)
    local = [(a, b, len(element.corners) + k) for k, (a, b) in enumerate(element.edges)]
    return connectivity[:, local].reshape(-1, 3)


def distinct(values: Indices) -> Indices:
    """As `np.unique`, whose hashing takes several times as long as sorting."""
    ordered = np.sort(values, axis=None)
    return np.append(ordered[:1], ordered[1:][ordered[1:] != ordered[:-1]])


def positions(values: Indices, wanted: Indices) -> Indices:
    """Where each wanted value stands in `values`, or -1."""
    if not len(values):
        return np.full(np.shape(wanted), -1)
    order = np.argsort(values, kind="stable")
    found = order[np.minimum(np.searchsorted(values[order], wanted), len(values) - 1)]
    return np.where(values[found] == wanted, found, -1)


def equal_pairs(keys: Indices) -> tuple[Indices, Indices]:
    """Pairs of positions that chain together all entries with the same key."""
    order = np.argsort(keys, kind="stable")
    same = keys[order[1:]] == keys[order[:-1]]
    return order[:-1][same], order[1:][same]


def components(count: int, first: Indices, second: Indices) -> Indices:
    """A label from 0 for each of `count` items, equal where a chain of pairs links them."""
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import connected_components

    links = coo_matrix((np.ones(len(first)), (first, second)), shape=(count, count))
    return connected_components(links, directed=False)[1].astype(np.int64)


def members(labels: Indices) -> dict[int, Indices]:
    """The positions that carry each label, by ascending label."""
    order = np.argsort(labels, kind="stable")
    values, starts = np.unique(labels[order], return_index=True)
    return dict(zip(values.tolist(), np.split(order, starts[1:]), strict=False))
