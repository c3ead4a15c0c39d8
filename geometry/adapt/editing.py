"""Two local changes to a mesh of curved tetrahedra: splitting an edge, and dissolving a node.

Cells, facets and segments are all simplices with a node on each edge, and are changed alike. An
edge goes by the number of its midside node.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from geometry.elements import Element, element_of
from geometry.errors import MeshingError
from geometry.mesh import Floats, Indices, Mesh
from geometry.quality import MIN_JACOBIAN_RATIO, jacobian_ratio
from geometry.topology import distinct, members, outer_facets, positions, segments_of, side_keys
from geometry.wording import places

Projection = Callable[[int, int, Floats], Floats]
"""For a dimension, an edge's or face's number and (k, 3) points: the closest points on it."""

_LONGEST_MOVE = 0.5
"""Share of its edge by which a node may move onto the surface; more means a failed projection."""

_LEAST_JACOBIAN_RATIO = 0.3
"""A node is not dissolved if that leaves a cell more distorted than this."""

_FOLDING, _SHARES_KEPT = 1.2 * MIN_JACOBIAN_RATIO, (0.5, 0.5, *[0.0] * 8)
"""The ratio of min to max det J below which a move onto the surface is shortened, try by try."""


class EditedMesh:
    """Nodes keep their numbers until `finished`; new ones are added at the end.

    If `cautious`, a new node stays short of the surface where going there would fold a cell.
    """

    def __init__(self, mesh: Mesh, project: Projection, *, cautious: bool = False) -> None:
        self._cautious = cautious
        self.points, self._mesh, self._project = mesh.points, mesh, project
        segments = np.vstack([np.empty((0, 3), dtype=np.int64), *mesh.edges.values()])
        curves = np.repeat(np.array(list(mesh.edges), int), [len(s) for s in mesh.edges.values()])
        self.simplices = {3: mesh.cells, 2: mesh.facets, 1: segments}
        self.owners = {3: mesh.cell_body, 2: mesh.facet_face, 1: curves}
        self._held_back: dict[int, float] = {}
        """By node: how far from the surface it was left, mm."""

    def around(self, nodes: Indices, dimension: int = 3) -> tuple[Indices, Indices, Indices]:
        """Each use of one of `nodes`: its place among them, the simplex, and its place in that."""
        place = np.full(len(self.points), -1)
        place[nodes] = np.arange(len(nodes))
        simplices = self.simplices[dimension]
        row, column = np.divmod(np.flatnonzero((place >= 0).take(simplices)), simplices.shape[1])
        return place[simplices[row, column]], row, column

    def split(self, middles: Indices) -> Indices:
        """Halve edges of which no two share a cell. Returns the (k, 3) new edges."""
        count = len(self.points)
        for dimension, simplices in self.simplices.items():
            _, row, column = self.around(middles, dimension)
            halves, keys, new_points = _halves(self.points, simplices[row], column)
            new = keys >= 0
            if dimension == 3:
                first_half = len(simplices) - len(row)
                known, first = np.unique(keys[new], return_index=True)
                self.points = np.vstack([self.points, new_points[new][first]])
            halves[new] = count + np.searchsorted(known, keys[new])
            self._exchange(dimension, row, np.concatenate(halves), np.tile(row, 2))
        edges = np.column_stack([known >> 32, known & 0xFFFFFFFF, count + np.arange(len(known))])
        unmoved, halves = self.points.copy(), self.simplices[3][first_half:]
        self._onto_surface(edges, edges[:, [0, 2]], self.simplices, self.owners)
        if self._cautious:
            self._hold_back(halves, unmoved)
        return edges

    def _hold_back(self, cells: Indices, unmoved: Floats) -> None:
        """Take back as much of the nodes' move as would fold a cell, since all its parts would be
        folded too. Later splits bring the surface closer."""
        moved, wanted = (self.points != unmoved).any(axis=1), self.points.copy()
        cells = cells[moved[cells].any(axis=1)]
        for share in _SHARES_KEPT:
            folded = cells[jacobian_ratio(self.points, cells) < _FOLDING]
            nodes = distinct(folded[moved[folded]])
            if not len(nodes):
                return
            self.points[nodes] += (1 - share) * (unmoved[nodes] - self.points[nodes])
            moved[nodes] = share > 0
            gaps = np.linalg.norm(wanted[nodes] - self.points[nodes], axis=1)
            self._held_back |= zip(nodes.tolist(), gaps.tolist(), strict=True)

    def dissolve(self, nodes: Indices, targets: Indices) -> Indices:
        """Merge corners into neighbours, or swap edges for some that leave from the `targets`.

        No two `nodes` may share a cell. A change that would spoil the mesh is left out. Returns
        the new cells.
        """
        beside = self.simplices[3][self.around(targets)[1]]
        edges = segments_of(np.vstack([beside, self.simplices[3][self.around(nodes)[1]]]))
        keys, first = np.unique(_keys(edges), return_index=True)
        middles, sound = edges[first, 2], np.ones(len(nodes), dtype=bool)
        count, new, owners, plans = len(self.points), {}, {}, {}
        for dimension, simplices in self.simplices.items():
            node, row, column = self.around(nodes, dimension)
            use, corners = reconnected(simplices[row], column, targets[node])
            ends = corners[:, np.array(element_of(simplices).edges)]
            if dimension == 3:
                sound &= np.bincount(node[use], minlength=len(nodes)) > 0
                added = distinct(_keys(ends)[positions(keys, _keys(ends)) < 0])
                pairs = np.column_stack([added >> 32, added & 0xFFFFFFFF])
                self.points = np.vstack([self.points, self.points[pairs].mean(axis=1)])
                keys = np.append(keys, added)
                middles = np.append(middles, count + np.arange(len(added)))
            found = positions(keys, _keys(ends))
            between, change = middles[found], node[use, None]
            # An edge that exists elsewhere, or that would rise to the surface, pinches the mesh.
            before = distinct((node[:, None] << 32) + simplices[row])
            own = positions(before, (change << 32) + between) >= 0
            sound[node[use][((found < 0) | ~own & (between < count)).any(axis=1)]] = False
            new[dimension] = np.hstack([corners, between])
            owners[dimension], plans[dimension] = self.owners[dimension][row[use]], (node, row, use)

        created = count + np.arange(len(pairs))
        self._onto_surface(np.column_stack([pairs, created]), created[:, None], new, owners)
        node, _, use = plans[3]
        sound[node[use][jacobian_ratio(self.points, new[3]) < _LEAST_JACOBIAN_RATIO]] = False
        for dimension, (node, row, use) in plans.items():
            kept = sound[node[use]]
            new[dimension] = new[dimension][kept]
            self._exchange(dimension, row[sound[node]], new[dimension], row[use[kept]])
        return new[3]

    def _exchange(self, dimension: int, rows: Indices, new: Indices, parents: Indices) -> None:
        simplices, owners = self.simplices[dimension], self.owners[dimension]
        self.simplices[dimension] = np.vstack([np.delete(simplices, rows, axis=0), new])
        self.owners[dimension] = np.append(np.delete(owners, rows), owners[parents])

    def _onto_surface(
        self, edges: Indices, nodes: Indices, among: dict[int, Indices], owners: dict[int, Indices]
    ) -> None:
        """Put some (k, n) nodes of (k, 3) edges on their CAD edge or face, if they have one."""
        reach = np.zeros(len(self.points))
        chords = self.points[edges[:, 0]] - self.points[edges[:, 1]]
        reach[nodes] = _LONGEST_MOVE * np.linalg.norm(chords, axis=1, keepdims=True)
        for dimension in (1, 2):
            row, column = np.nonzero((reach > 0)[among[dimension]])
            moving, first = np.unique(among[dimension][row, column], return_index=True)
            for number, own in members(owners[dimension][row[first]]).items():
                some = moving[own]
                closest = self._project(dimension, number, self.points[some])
                near = np.linalg.norm(closest - self.points[some], axis=1) < reach[some]
                self.points[some[near]] = closest[near]
            reach[moving] = 0

    def finished(self) -> Mesh:
        used = np.zeros(len(self.points), dtype=bool)
        used[self.simplices[3]] = True
        cells, facets, segments = ((np.cumsum(used) - 1)[each] for each in self.simplices.values())
        outer, behind = outer_facets(cells)
        found = positions(side_keys(outer), side_keys(facets))
        if len(outer) != len(facets) or (found < 0).any():
            raise MeshingError("Making the mesh finer left holes in it. Try another mesh size.")
        return replace(
            self._mesh,
            points=self.points[used],
            cells=cells,
            cell_body=self.owners[3],
            facets=facets,
            facet_cell=behind[found],
            facet_face=self.owners[2],
            edges={number: segments[own] for number, own in members(self.owners[1]).items()},
            notes=self._mesh.notes + self._gap_notes(used),
        )

    def _gap_notes(self, used: np.ndarray) -> tuple[str, ...]:
        gaps = sorted(((gap, n) for n, gap in self._held_back.items() if used[n]), reverse=True)
        if not gaps:
            return ()
        return (
            f"So as not to fold elements, the finer mesh stays up to {gaps[0][0]:.2g} mm off the "
            f"true surface near {places(self.points[[node for _, node in gaps]])}. Stresses at "
            "these places are less accurate.",
        )


def replaced_corners(simplices: Indices, column: Indices, target: Indices) -> tuple[Indices, ...]:
    """The simplices left by dissolving a node of each into a target: row, and the corner it takes.

    One that holds its target vanishes. Another is left once for a corner, or twice for an edge.
    """
    element = element_of(simplices)
    count = len(element.corners)
    ends = np.array([*((corner, -1) for corner in range(count)), *element.edges])[column]
    apart = (simplices[:, :count] != target[:, None]).all(axis=1)
    row, end = np.nonzero((ends >= 0) & apart[:, None])
    return row, ends[row, end]


def reconnected(simplices: Indices, column: Indices, target: Indices) -> tuple[Indices, Indices]:
    """As `replaced_corners`, but with all corners of each."""
    row, corner = replaced_corners(simplices, column, target)
    corners = simplices[row, : len(element_of(simplices).corners)]
    corners[np.arange(len(row)), corner] = target[row]
    return row, corners


def _keys(edges: Indices) -> Indices:
    one, other = edges[..., 0], edges[..., 1]
    return (np.minimum(one, other) << 32) + np.maximum(one, other)


def _halves(points: Floats, simplices: Indices, column: Indices) -> tuple[Indices, Indices, Floats]:
    """Both halves (2, k, nodes) of simplices that are cut at the midside node in `column`.

    For each node that is yet to be made, a key from the ends of its edge (else −1), and its place.
    """
    element = element_of(simplices)
    corners = len(element.corners)
    halves = np.stack([simplices, simplices])
    keys, new_points = np.full(halves.shape, -1), np.zeros((*halves.shape, 3))
    for middle, rows in members(column).items():
        nodes = simplices[rows]
        for half, lost in enumerate(element.edges[middle - corners]):
            halves[half, rows, lost] = nodes[:, middle]
            for number, ends in enumerate(element.edges):
                if lost in ends:
                    other, slot = sum(ends) - lost, (half, rows, corners + number)
                    keys[slot] = (nodes[:, middle] << 32) + nodes[:, other]
                    new_points[slot] = _weights_between(element, middle, other) @ points[nodes]
    return halves, keys, new_points


@cache
def _weights_between(element: Element, one: int, other: int) -> Floats:
    """Of the element's nodes, for the point halfway between two of them."""
    return element.shape(element.nodes[[one, other]].mean(axis=0, keepdims=True))[0]
