"""Joins the surfaces of a *TIE whose meshes match, by merging their nodes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from geometry.elements import HEX20, TET10
from geometry.files.deck import DeckLine
from geometry.files.raw import SOLID_CORNERS, NamedSet, RawMesh
from geometry.mesh import Floats, Indices
from geometry.topology import components, positions
from geometry.wording import listing

_COINCIDENT = 1e-3
"""Nodes closer than this share of the shortest tied edge are one."""


@dataclass(frozen=True)
class Tie:
    line: DeckLine
    surfaces: tuple[NamedSet, NamedSet]


def joined(raw: RawMesh, ties: Sequence[Tie]) -> RawMesh:
    """The mesh with one node in place of each group of tied ones."""
    solids = [block for block in raw.blocks if block.kind in SOLID_CORNERS]
    if not ties or len(solids) != 1 or not np.isin(solids[0].nodes, raw.node_numbers).all():
        return raw  # Such a mesh is refused later, for its own fault.
    element = TET10 if SOLID_CORNERS[solids[0].kind] == 4 else HEX20
    corners = len(element.sides[0]) // 2
    local = np.array(element.sides)
    if solids[0].nodes.shape[1] < len(element.nodes):
        local = local[:, :corners]
    sides = positions(raw.node_numbers, solids[0].nodes)[:, local].reshape(-1, local.shape[1])
    pairs = []
    for tie in ties:
        first, second = (sides[_on_surface(raw, sides[:, :corners], each)] for each in tie.surfaces)
        found = _partners(raw.points, first, second, corners)
        if found is None:
            found = _partners(raw.points, second, first, corners)
        if found is None:
            raise tie.line.error(
                f"the *TIE of {' and '.join(each.name for each in tie.surfaces)} cannot be joined, "
                "since neither surface lies node on node on the other. Mesh the parts with shared "
                "nodes, or give their STEP file, in which solids are bonded where they touch."
            )
        pairs.append(found)
    group = components(len(raw.points), *np.concatenate(pairs).T)
    kept = np.unique(group, return_index=True)[1]
    names = listing(" to ".join(each.name for each in tie.surfaces) for tie in ties)
    note = f"The deck's *TIE of {names} is made by merging the nodes of the surfaces."
    return replace(_renumbered(raw, kept[group]), notes=(*raw.notes, note))


def _on_surface(raw: RawMesh, corners: Indices, surface: NamedSet) -> Indices:
    """Which sides make up a surface of nodes or of marker elements."""
    markers = {
        frozenset(nodes)
        for block in raw.blocks
        for nodes in block.nodes[np.isin(block.numbers, surface.elements)].tolist()
    }
    numbers = raw.node_numbers[corners]
    listed = np.union1d(surface.nodes, [node for marker in markers for node in marker])
    found = np.flatnonzero(np.isin(numbers, listed).all(axis=1))
    return found[[frozenset(each) in markers for each in numbers[found]]] if markers else found


def _partners(points: Floats, sides: Indices, others: Indices, corners: int) -> Indices | None:
    """(k, 2) pairs of nodes, if each of the sides coincides with one of the others."""
    from scipy.spatial import KDTree

    if not (len(sides) and len(others) and np.isfinite(points).all()):
        return None
    outlines = points[sides[:, :corners]]
    shortest = np.linalg.norm(outlines - np.roll(outlines, 1, axis=1), axis=2).min()
    candidates = np.unique(others)
    distance, nearest = KDTree(points[candidates]).query(points[sides])
    partners = candidates[nearest]
    # The same nodes may still be divided into other triangles.
    conforming = set(map(frozenset, partners[:, :corners].tolist())) <= set(
        map(frozenset, others[:, :corners].tolist())
    )
    if distance.max() > _COINCIDENT * shortest or not conforming:
        return None
    return np.column_stack([sides.ravel(), partners.ravel()])


def _renumbered(raw: RawMesh, substitute: Indices) -> RawMesh:
    """`substitute` is the position of the node that takes the place of each."""

    def merged(numbers: Indices) -> Indices:
        found = positions(raw.node_numbers, numbers)
        return np.where(found < 0, numbers, raw.node_numbers[substitute[found]])

    kept = np.unique(substitute)
    return replace(
        raw,
        points=raw.points[kept],
        node_numbers=raw.node_numbers[kept],
        blocks=[replace(block, nodes=merged(block.nodes)) for block in raw.blocks],
        sets=[replace(each, nodes=merged(each.nodes)) for each in raw.sets],
    )
