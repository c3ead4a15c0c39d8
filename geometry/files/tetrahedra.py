"""Splits any mix of solid elements into 10-node tetrahedra, to carry finished results.

Each quadrilateral is cut by the diagonal from its lowest node, so neighbours agree, and each
element becomes the cone from its lowest node over its other faces (Dompierre et al., 1999).
The file's nodes stay; new ones take the value that the element's own shape functions give.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from geometry.elements import HEX20, TET10
from geometry.files.raw import MARKER_CORNERS, RawBlock, RawMesh
from geometry.measures import extents
from geometry.mesh import Indices
from geometry.topology import positions


@dataclass(frozen=True)
class SolidTopology:
    """The topology of a solid element in VTK node order."""

    corners: int
    edges: tuple[tuple[int, int], ...]
    """In the order of the midside nodes."""
    faces: tuple[tuple[int, ...], ...]
    """Corners, all in the same sense of rotation."""


_TETRA = SolidTopology(4, TET10.edges, tuple(side[:3] for side in TET10.sides))
_HEXAHEDRON = SolidTopology(8, HEX20.edges, tuple(side[:4] for side in HEX20.sides))
_WEDGE = SolidTopology(
    6,
    ((0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3), (0, 3), (1, 4), (2, 5)),
    ((0, 2, 1), (3, 4, 5), (0, 1, 4, 3), (1, 2, 5, 4), (2, 0, 3, 5)),
)
_PYRAMID = SolidTopology(
    5,
    ((0, 1), (1, 2), (2, 3), (3, 0), (0, 4), (1, 4), (2, 4), (3, 4)),
    ((0, 3, 2, 1), (0, 1, 4), (1, 2, 4), (2, 3, 4), (3, 0, 4)),
)
SOLIDS = {
    **dict.fromkeys(("tetra", "tetra10"), _TETRA),
    **dict.fromkeys(("hexahedron", "hexahedron20", "hexahedron27"), _HEXAHEDRON),
    **dict.fromkeys(("wedge", "wedge15", "wedge18"), _WEDGE),
    **dict.fromkeys(("pyramid", "pyramid13"), _PYRAMID),
}
_OPPOSITE_CORNER = np.array([6, 7, 4, 5, 2, 3, 0, 1])


def needs_splitting(blocks: list[RawBlock]) -> bool:
    """Whether these solid elements are anything but whole tetrahedra or hexahedra of one kind."""
    kinds = {block.kind for block in blocks}
    if len(kinds) != 1:
        return len(kinds) > 1
    solid = SOLIDS[kinds.pop()]
    if solid is not _HEXAHEDRON:
        return solid is not _TETRA
    return any((np.diff(np.sort(block.nodes[:, :8])) == 0).any() for block in blocks)


def split_into_tetrahedra(raw: RawMesh) -> tuple[RawMesh, sparse.csr_array]:
    """The split mesh, and the matrix that takes values from the file's points to its points.

    All nodes of the elements must exist. The pieces of an element keep its number.
    """
    blocks = [replace(b, nodes=positions(raw.node_numbers, b.nodes)) for b in raw.blocks]
    markers = [block for block in blocks if block.kind in MARKER_CORNERS]
    blocks = [block for block in blocks if block.kind in SOLIDS]
    middles = _Middles(len(raw.points))
    # Real edges first, then faces: in a collapsed element, a diagonal may coincide with either.
    for block in blocks:
        solid = SOLIDS[block.kind]
        if block.nodes.shape[1] > solid.corners:
            own = block.nodes[:, solid.corners : solid.corners + len(solid.edges)]
            middles.adopt(block.nodes[:, solid.edges], own)
    for block in blocks:
        ends = block.nodes[:, SOLIDS[block.kind].edges].reshape(-1, 2)
        middles.add(ends, ends, [1 / 2] * 2)
    for block in blocks:
        for face in SOLIDS[block.kind].faces:
            if len(face) == 4:
                quad = _from_lowest(block.nodes[:, face])
                around = middles.of(np.stack([quad, np.roll(quad, -1, axis=1)], axis=2))
                middles.add(quad[:, [0, 2]], np.hstack([quad, around]), [-1 / 4] * 4 + [1 / 2] * 4)
    for block in blocks:
        if SOLIDS[block.kind] is _HEXAHEDRON:
            corners = block.nodes[:, :8]
            lowest = corners.argmin(axis=1)
            ends = np.take_along_axis(corners, np.c_[lowest, _OPPOSITE_CORNER[lowest]], axis=1)
            nodes = np.hstack([corners, middles.of(corners[:, HEX20.edges])])
            middles.add(ends, nodes, [-1 / 4] * 8 + [1 / 4] * 12)

    points = middles.weights @ raw.points
    added = raw.node_numbers.max() + 1 + np.arange(len(points) - len(raw.points))
    numbers = np.concatenate([raw.node_numbers, added])
    split = []
    for block in blocks:
        corners, element = _cones(block)
        volume = extents(points, np.hstack([corners, middles.of(corners[:, TET10.edges])]))[0]
        inside_out = np.bincount(element, volume)[element] < 0
        corners[inside_out] = corners[inside_out][:, [1, 0, 2, 3]]
        cells = np.hstack([corners, middles.of(corners[:, TET10.edges])])
        split.append(RawBlock("tetra10", numbers[cells], block.numbers[element]))
    for block in markers:
        if MARKER_CORNERS[block.kind] == 4:
            halves = _from_lowest(block.nodes[:, :4])[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
            block = RawBlock("triangle", halves, block.numbers.repeat(2))
        split.append(replace(block, nodes=numbers[block.nodes]))
    return replace(raw, points=points, node_numbers=numbers, blocks=split), middles.weights


class _Middles:
    """The node halfway between two corners, and every node as a sum of the file's points."""

    def __init__(self, count: int) -> None:
        self.weights = sparse.csr_array(sparse.identity(count))
        self._nodes = np.arange(count)
        self._keys = self._key(np.c_[self._nodes, self._nodes])  # Collapsed edges.

    @staticmethod
    def _key(ends: Indices) -> Indices:
        return (ends.min(axis=-1) << 32) + ends.max(axis=-1)

    def of(self, ends: Indices) -> Indices:
        return self._nodes[positions(self._keys, self._key(ends))]

    def adopt(self, ends: Indices, nodes: Indices) -> None:
        """An earlier node between the same ends keeps its place."""
        keys = np.append(self._keys, self._key(ends))
        self._keys, first = np.unique(keys, return_index=True)
        self._nodes = np.append(self._nodes, nodes)[first]

    def add(self, ends: Indices, sources: Indices, shares: list[float]) -> None:
        """New nodes between those ends that have none, as sums of the `sources` nodes."""
        keys, first = np.unique(self._key(ends), return_index=True)
        new = first[~np.isin(keys, self._keys)]
        count = self.weights.shape[0]
        rows = np.repeat(np.arange(len(new)), len(shares))
        entries = np.tile(shares, len(new)), (rows, sources[new].ravel())
        sums = sparse.csr_array(entries, shape=(len(new), count))
        self.weights = sparse.csr_array(sparse.vstack([self.weights, sums @ self.weights]))
        self.adopt(ends[new], count + np.arange(len(new)))


def _from_lowest(faces: Indices) -> Indices:
    order = (faces.argmin(axis=1)[:, None] + np.arange(faces.shape[1])) % faces.shape[1]
    return np.take_along_axis(faces, order, axis=1)


def _cones(block: RawBlock) -> tuple[Indices, Indices]:
    """The corners of the tetrahedra, and the element that each comes from."""
    solid = SOLIDS[block.kind]
    apex = block.nodes[:, : solid.corners].min(axis=1)
    cones = []
    for face in solid.faces:
        turned = _from_lowest(block.nodes[:, face])
        cones += [np.c_[apex, turned[:, [0, k, k + 1]]] for k in range(1, len(face) - 1)]
    corners = np.stack(cones, axis=1)
    whole = (np.diff(np.sort(corners), axis=2) > 0).all(axis=2)
    return corners[whole], np.nonzero(whole)[0]
