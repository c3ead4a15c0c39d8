"""Adapts a mesh to a metric: long edges are split, and the new nodes thinned out again.

Splitting alone makes a mesh as fine along a fillet as across it. So after each round, new corners
are merged where the metric allows, and edges are swapped where that gives better cells (the
local operations of Frey and George, Mesh Generation). The corners of the given mesh all stay.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from geometry.adapt.editing import EditedMesh, Projection, replaced_corners
from geometry.adapt.metric import Metric, Shapes
from geometry.elements import TET10
from geometry.mesh import Floats, Indices, Mesh
from geometry.quality import jacobian_ratio
from geometry.topology import distinct, segments_of

_LONGEST_EDGE = 1.5
"""In element sizes. The mean is then about that of gmsh's meshes."""

_SHORT_EDGE = 0.7
"""Share of the longest edge allowed, below which the ends of an edge may merge."""

_LEAST_SHAPE, _POOR_SHAPE, _BETTER = 0.15, 0.3, 1.1
"""Shape is 1 for a regular tetrahedron. Merging must keep the first; a cell below the second has
its edges swapped, if that improves the worst cell by the third."""

_SLACK = 1.15 * _LONGEST_EDGE
"""The longest edge allowed among those that merging and swapping make."""

_PER_ROUND = 3.0
"""Factor by which the smallest size falls from one round to the next."""

_MOST_FOLDED = 200
"""Cells that are left to repair. A part with slivers had 1,400, and others none."""

_MOST_TARGETS, _MOST_MERGING_PASSES, _MOST_SWAPPING_PASSES = 4, 10, 2
_EDGES = np.array(TET10.edges)


def adapted(
    mesh: Mesh, metric: Metric, project: Projection, cells: Sequence[int], max_unknowns: int
) -> Mesh:
    """As fine as the metric asks, and with each of `cells` halved at least.

    The mesh is not yet repaired, and is unfinished if it has more than `max_unknowns`.
    """
    finer = _adapted(EditedMesh(mesh, project), mesh, metric, cells, max_unknowns)
    # Holding nodes back dents the surface, so it is kept for what repair could not mend.
    if np.count_nonzero(jacobian_ratio(finer.points, finer.cells) < 0) > _MOST_FOLDED:
        cautious = EditedMesh(mesh, project, cautious=True)
        return _adapted(cautious, mesh, metric, cells, max_unknowns)
    return finer


def _adapted(
    work: EditedMesh, mesh: Mesh, metric: Metric, cells: Sequence[int], max_unknowns: int
) -> Mesh:
    edges = segments_of(mesh.cells[list(cells)]).reshape(-1, 6, 3)
    lengths = _lengths(mesh.points, edges)
    urgency = np.zeros(len(mesh.points))
    urgency[edges[np.arange(len(edges)), lengths.argmax(axis=1), 2]] = lengths.max(axis=1)
    while len(middles := _most_urgent(work, urgency)):
        urgency[middles] = 0
        urgency = np.append(urgency, np.zeros(len(work.split(middles))))

    adapting = _Adapting(work, metric, len(mesh.points), max_unknowns)
    for floor in _floors(metric.finest, adapting.longest_to_split()):
        adapting.down_to(floor)
    return work.finished()


def _floors(finest: float, longest: float) -> list[float]:
    """The smallest size of each round.

    Where sizes change faster than the mesh does, short edges near a spot would be split again and
    again between long ones, into slivers. Under a floor, the longest edge of a cell goes first.
    """
    rounds = np.ceil(np.log(max(longest / _LONGEST_EDGE / finest, 1)) / np.log(_PER_ROUND))
    return [finest * _PER_ROUND**each for each in range(int(rounds) - 1, -1, -1)]


class _Adapting:
    def __init__(self, work: EditedMesh, metric: Metric, tidied: int, max_unknowns: int) -> None:
        self.work, self.metric, self.most_cells = work, metric, max_unknowns // 4
        self._tidied = tidied
        """Cells whose nodes all have lower numbers have been seen to."""
        self._given = distinct(work.simplices[3][:, :4])
        self._swapped = np.zeros(0, dtype=np.int64)
        edges = _distinct_edges(work.simplices[3], 0)
        lengths = _lengths(work.points, edges)
        self._largest, self._known, self._floor = lengths.max(), np.zeros((0, 8)), 0.0
        self.excess = np.zeros(len(work.points))
        """By midside node: the length of its edge, as a share of the longest allowed."""
        self._measure(edges[metric.at(work.points[edges[:, 2]], lengths).across < lengths])

    def longest_to_split(self) -> float:
        edges = _distinct_edges(self.work.simplices[3], 0)
        return float(_lengths(self.work.points, edges[self.excess[edges[:, 2]] > 1]).max(initial=0))

    def down_to(self, floor: float) -> None:
        """Leave no edge too long for the metric, whose sizes are taken as at least `floor`."""
        work, before, self._floor = self.work, self._floor or np.inf, floor
        across = np.zeros(len(work.points))
        across[: len(self._known)] = self._known[: len(across), 0]
        changed = (across > 0) & (across < before)
        cells = work.simplices[3][changed[work.simplices[3][:, 4:]].any(axis=1)]
        edges = _distinct_edges(cells, 0)
        self._measure(edges[changed[edges[:, 2]]])
        while len(middles := _most_urgent(work, self.excess * (self.excess > 1))):
            if len(work.simplices[3]) > self.most_cells:
                return
            middles = self._not_swapped(middles)
            self.excess[middles] = 0
            if len(middles):
                self._measure(work.split(middles))
        self._merge()
        self._swap()
        self._tidied = len(work.points)

    def _not_swapped(self, middles: Indices) -> Indices:
        """Swap the edges that pass close by a corner, for shorter ones. Returns the others."""
        work = self.work
        option, target = _targets(work, middles, *work.around(middles)[:2])
        near = self._distance(middles[option], target) < _SHORT_EDGE * _LONGEST_EDGE
        # An edge that came from such a swap is not swapped again, or two might take turns.
        near &= ~np.isin(middles[option], self._swapped, kind="table")
        if not near.any():
            return middles
        nodes, count = middles[option[near]], len(work.points)
        self._dissolve(nodes, target[near], 0.95 * _LONGEST_EDGE * self.excess[nodes], merging=True)
        self._swapped = np.append(self._swapped, np.arange(count, len(work.points)))
        return middles[distinct(work.around(middles)[0])]

    def _shapes(self, nodes: Indices) -> Shapes:
        """The metric at some nodes; each is asked about once."""
        points = self.work.points
        if len(self._known) < len(points):
            self._known = np.vstack([self._known, np.zeros((len(points), 8))])
        if len(new := distinct(nodes[self._known[nodes, 0] == 0])):
            found = self.metric.at(points[new], np.full(len(new), self._largest))
            self._known[new] = np.column_stack(
                [found.across, found.along, found.tangent, found.bend]
            )
        known = self._known[nodes]
        across, along = known[:, :2].T.clip(self._floor)
        return Shapes(across, along, known[:, 2:5], known[:, 5:])

    def _measure(self, edges: Indices) -> None:
        """Find the excess of (k, 3) edges."""
        points = self.work.points
        chords = points[edges[:, 0]] - points[edges[:, 1]]
        self.excess = np.append(self.excess, np.zeros(len(points) - len(self.excess)))
        self.excess[edges[:, 2]] = self._shapes(edges[:, 2]).length(chords) / _LONGEST_EDGE

    def _distance(self, one: Indices, other: Indices) -> Floats:
        """Between pairs of nodes, in element sizes."""
        chords = self.work.points[one] - self.work.points[other]
        return self._shapes(one).mean(self._shapes(other)).length(chords)

    def _untidy(self) -> Indices:
        return self.work.simplices[3][self.work.simplices[3].max(axis=1) >= self._tidied]

    def _merge(self) -> None:
        """Merge new corners into near neighbours, where no edge gets much too long by it."""
        work, waiting = self.work, self._untidy()[:, :4]
        for _ in range(_MOST_MERGING_PASSES):
            nodes = distinct(waiting)
            nodes = nodes[~np.isin(nodes, self._given, kind="table")]
            node, row, _ = work.around(nodes)
            option, target = _targets(work, nodes, node, row)
            distance = self._distance(nodes[option], target)
            order = np.lexsort((distance, option))
            rank = np.arange(len(order)) - np.searchsorted(option[order], option[order])
            near = order[(rank < _MOST_TARGETS) & (distance[order] < _SHORT_EDGE * _LONGEST_EDGE)]
            if not len(near):
                return
            # The most crowded go first. Only they are tried now, since they change the others.
            rank = np.full(len(nodes), -1)
            np.maximum.at(rank, option[near], np.argsort(np.argsort(-distance[near].astype("f"))))
            chosen = _apart(node, row, rank)
            near = near[np.isin(option[near], chosen)]
            new = self._dissolve(nodes[option[near]], target[near], _SLACK, merging=True)
            rank[chosen] = -1
            waiting = np.append(nodes[rank >= 0], new[:, :4])

    def _swap(self) -> None:
        """Swap the edges of cells that have a poor shape."""
        work, cells = self.work, self._untidy()
        for _ in range(_MOST_SWAPPING_PASSES):
            offsets = work.points[cells[:, :4]] - work.points[cells[:, 4:5]]
            shape = _shape(self._shapes(cells[:, 4]).measured(slice(None), offsets))
            nodes = distinct(cells[shape < _POOR_SHAPE, 4:])
            option, target = _targets(work, nodes, *work.around(nodes)[:2])
            if not len(target):
                return
            cells = self._dissolve(nodes[option], target, _SLACK, merging=False)

    def _dissolve(
        self, nodes: Indices, target: Indices, longest: Floats | float, merging: bool
    ) -> Indices:
        """Try pairs of a node and its target, and take the best that do not touch.

        Returns the new cells.
        """
        work, points, cells = self.work, self.work.points, self.work.simplices[3]
        nodes, option = np.unique(nodes, return_inverse=True)
        node, row, column = work.around(nodes)

        keys = distinct((node[:, None] << 32) + cells[row, :4])
        trial, use = _joined(option, keys >> 32)
        distance = self._distance(target[trial], keys[use] & 0xFFFFFFFF)
        too_long = distance > np.broadcast_to(longest, option.shape)[trial]
        short = np.bincount(trial[too_long], minlength=len(option)) == 0
        option, target = option[short], target[short]

        shapes = self._shapes(nodes)
        corners = shapes.measured(node, points[cells[row, :4]] - points[nodes[node], None])
        places = shapes.measured(option, (points[target] - points[nodes[option]])[:, None])[:, 0]
        trial, use = _joined(option, node)
        left, corner = replaced_corners(cells[row[use]], column[use], target[trial])
        moved = corners[use[left]]
        moved[np.arange(len(left)), corner] = places[trial[left]]
        before = _lowest(node, _shape(corners), len(nodes))[option]
        after = _lowest(trial[left], _shape(moved), len(option))
        needed = np.minimum(before, _LEAST_SHAPE) if merging else _BETTER * before
        good = np.flatnonzero((after > needed.clip(0)) & np.isfinite(after))
        if not len(good):
            return cells[:0]

        good = good[np.argsort(after[good], kind="stable")]
        rank = np.full(len(nodes), -1)
        np.maximum.at(rank, option[good], np.arange(len(good)))
        chosen = good[rank[_apart(node, row, rank)]]
        new = work.dissolve(nodes[option[chosen]], target[chosen])
        self._measure(_distinct_edges(new, len(points)))
        return new


def _distinct_edges(cells: Indices, first: int) -> Indices:
    """(k, 3): the cells' edges whose midside nodes have numbers from `first`."""
    edges = segments_of(cells)
    edges = edges[edges[:, 2] >= first]
    return edges[np.unique(edges[:, 2], return_index=True)[1]]


def _targets(work: EditedMesh, nodes: Indices, node: Indices, row: Indices) -> tuple[Indices, ...]:
    """Pairs of a place in `nodes` and a corner that it may dissolve into without leaving its CAD
    edge or face. `node` and `row` say which cells lie round it; between bodies there is none."""
    body = work.owners[3][row]
    settled = _lowest(node, body, len(nodes)) != -_lowest(node, -body, len(nodes))
    pairs = []
    for dimension in (1, 2, 3):
        place, rows, _ = work.around(nodes, dimension)
        corners = work.simplices[dimension][rows, : dimension + 1]
        free = ~settled[place, None] & (corners != nodes[place, None])
        pairs.append(((place[:, None] << 32) + corners)[free])
        settled[place] = True
    keys = distinct(np.concatenate(pairs))
    return keys >> 32, keys & 0xFFFFFFFF


def _most_urgent(work: EditedMesh, urgency: Floats) -> Indices:
    """The edges with an urgency above 0 that are the most urgent in all the cells round them."""
    middles = work.simplices[3][:, 4:]
    # Equal edges must rank alike in every cell: the lower node number wins.
    middles = np.sort(middles[(urgency > 0)[middles].any(axis=1)], axis=1)
    first = urgency[middles].astype(np.float32).argmax(axis=1)
    waiting = middles[np.arange(6) != first[:, None]]
    urgent = np.zeros(len(urgency), dtype=bool)
    urgent[middles[np.arange(len(middles)), first]] = True
    urgent[waiting] = False
    return np.flatnonzero(urgent)


def _apart(node: Indices, cell: Indices, rank: Indices) -> Indices:
    """Nodes of a rank from 0 of which no two share a cell; the higher rank goes first."""
    chosen = np.zeros(len(rank), dtype=bool)
    waiting, count = rank >= 0, cell.max() + 1
    while waiting.any():
        node, cell = node[waiting[node]], cell[waiting[node]]
        highest = np.full(count, -1)
        np.maximum.at(highest, cell, rank[node])
        winning = waiting.copy()
        winning[node[highest[cell] > rank[node]]] = False
        chosen |= winning
        taken = np.zeros(count, dtype=bool)
        taken[cell[winning[node]]] = True
        waiting[node[taken[cell]]] = False
    return np.flatnonzero(chosen)


def _joined(one: Indices, other: Indices) -> tuple[Indices, Indices]:
    """All pairs of places at which the two hold the same value."""
    order = np.argsort(other, kind="stable")
    start, end = (np.searchsorted(other[order], one, side) for side in ("left", "right"))
    first = np.repeat(np.arange(len(one)), end - start)
    return first, order[np.arange(len(first)) + (end - np.cumsum(end - start))[first]]


def _lowest(labels: Indices, values: np.ndarray, count: int) -> Floats:
    lowest = np.full(count, np.inf)
    np.minimum.at(lowest, labels, values.astype(float))
    return lowest


def _shape(corners: Floats) -> Floats:
    """Of (k, 4, 3) tetrahedra: volume per cube of the mean edge."""
    by_axis = np.ascontiguousarray(corners.transpose(1, 2, 0), dtype=np.float32)
    sides = by_axis[_EDGES[:, 1]] - by_axis[_EDGES[:, 0]]
    squares = (sides * sides).sum(axis=1)
    volume = (np.cross(sides[0], sides[1], axis=0) * sides[3]).sum(axis=0)
    return np.sqrt(2) * volume / squares.mean(axis=0) ** 1.5


def _lengths(points: Floats, edges: Indices) -> Floats:
    return np.linalg.norm(points[edges[..., 0]] - points[edges[..., 1]], axis=-1)
