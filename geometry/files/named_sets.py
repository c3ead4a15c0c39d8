"""Divides a given mesh so that each named set is a union of bodies, faces and edges."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geometry.errors import GeometryError
from geometry.files.features import find_edges, find_faces, in_order_of_appearance, pieces
from geometry.files.raw import MARKER_CORNERS, NamedSet, RawMesh
from geometry.files.solid_cells import Cells
from geometry.mesh import Indices, Mesh, Selection
from geometry.topology import all_sides, outer_facets, positions, segments_of
from geometry.wording import listing, loose_bodies_notes


@dataclass(frozen=True, eq=False)
class _Cover:
    """What one named set holds of the mesh."""

    name: str
    cells: Indices
    facets: Indices
    segments: Indices
    nodes: Indices
    incomplete: bool


def _row_positions(rows: Indices, wanted: Indices) -> Indices:
    """Where each wanted row stands in `rows`, whatever the order within a row, or -1."""
    if rows.shape[1] != wanted.shape[1]:
        return np.full(len(wanted), -1)
    candidates = np.flatnonzero(np.isin(rows, wanted).all(axis=1))
    keys = in_order_of_appearance(*np.sort(np.vstack([rows[candidates], wanted]), axis=1).T)
    return np.append(candidates, -1)[positions(keys[: len(candidates)], keys[len(candidates) :])]


class _Locator:
    """Finds the file's nodes and marker elements in the solid mesh."""

    def __init__(self, raw: RawMesh, solid: Cells, facets: Indices) -> None:
        self.solid, self.facets = solid, facets
        original = solid.parents[:, 0] == solid.parents[:, 1]  # These come first.
        self.node_numbers = raw.node_numbers[solid.parents[original, 0]]
        self.parents = positions(solid.parents[original, 0], solid.parents)
        self.segments = segments_of(solid.cells)
        # Rows: element number, dimension, and index of the node, segment or facet (or -1).
        markers = [np.empty((0, 3), dtype=np.int64)]
        self.stray = 0
        for corners in range(1, 5):
            blocks = [block for block in raw.blocks if MARKER_CORNERS.get(block.kind) == corners]
            if blocks:
                nodes = np.concatenate([block.nodes[:, :corners] for block in blocks])
                found = self._locate(positions(self.node_numbers, nodes))
                numbers = np.concatenate([block.numbers for block in blocks])
                dimension = np.full(len(found), min(corners - 1, 2))
                markers.append(np.column_stack([numbers, dimension, found]))
        self.markers = np.concatenate(markers)

    @cached_property
    def _side_corners(self) -> Indices:
        return all_sides(self.solid.cells)[:, : self.facets.shape[1] // 2]

    def _locate(self, nodes: Indices) -> Indices:
        if nodes.shape[1] == 1:
            return nodes[:, 0]
        if nodes.shape[1] == 2:
            found = _row_positions(self.segments[:, :2], nodes)
            self.stray += int((found < 0).sum())
            return found
        found = _row_positions(self.facets[:, : self.facets.shape[1] // 2], nodes)
        if (found < 0).any():
            self.stray += int((_row_positions(self._side_corners, nodes[found < 0]) < 0).sum())
        return found

    def cover(self, named: NamedSet) -> _Cover:
        own = self.markers[np.isin(self.markers[:, 0], named.elements)]
        nodes, segments, facets = (own[(own[:, 1] == d) & (own[:, 2] >= 0), 2] for d in range(3))
        listed = np.flatnonzero(np.isin(self.node_numbers, named.nodes))
        if len(listed):
            covered = self.spanned(listed)[self.facets].all(axis=1)
            facets = np.union1d(facets, np.flatnonzero(covered))
        cells = self.solid.element_cell[np.isin(self.solid.element_numbers, named.elements)]
        incomplete = bool((own[:, 2] < 0).any())
        nodes = np.union1d(nodes, listed)
        return _Cover(named.name, cells, facets, self.segments[segments], nodes, incomplete)

    def spanned(self, nodes: Indices) -> np.ndarray:
        """A mask of these nodes, and of the added midside nodes between them."""
        inside = np.isin(self.parents, nodes)
        return inside[:, 0] & inside[:, 1]


def divided_mesh(raw: RawMesh, solid: Cells) -> Mesh:
    """The Mesh with its bodies, faces, edges and groups."""
    facets, facet_cell = outer_facets(solid.cells)
    locator = _Locator(raw, solid, facets)
    if locator.stray and raw.is_deck:
        raise GeometryError(
            f"the mesh mixes solids with {locator.stray} shell or beam element(s), which are not "
            "supported. Model them as solids, or remove them. If there are none, the file is "
            "cut short."
        )
    covers = [locator.cover(named) for named in raw.sets]
    piece = pieces(solid.cells)
    cell_body = in_order_of_appearance(
        piece, *(np.isin(np.arange(len(piece)), each.cells) for each in covers if len(each.cells))
    )
    region = in_order_of_appearance(
        cell_body[facet_cell], *(np.isin(np.arange(len(facets)), each.facets) for each in covers)
    )
    facet_face = find_faces(solid.points, facets, region)
    edges = find_edges(facets, facet_face, [each.segments for each in covers if len(each.segments)])
    mesh = Mesh(solid.points, solid.cells, cell_body, facets, facet_cell, facet_face, edges)
    groups: dict[str, Selection] = {}
    for cover in covers:
        selection, name = _selection(mesh, cover, locator), cover.name
        while groups.get(name, selection) != selection:
            name += " (nodes)" if len(cover.nodes) else " (elements)"
        if selection != Selection():
            groups[name] = selection
    notes = raw.notes + solid.notes
    notes += loose_bodies_notes(piece[np.unique(cell_body, return_index=True)[1]])
    if locator.stray:
        notes += (f"{locator.stray} line or surface element(s) off the solid mesh were left out.",)
    if incomplete := [each.name for each in covers if each.incomplete]:
        notes += (f"Of the set(s) {listing(incomplete)}, only what lies on the surface is kept.",)
    return replace(mesh, groups=groups, notes=notes, doubts=raw.doubts + solid.doubts)


def _selection(mesh: Mesh, cover: _Cover, locator: _Locator) -> Selection:
    bodies, faces = set(mesh.cell_body[cover.cells].tolist()), mesh.facet_face[cover.facets]
    on_curve = np.zeros(len(mesh.points), dtype=bool)
    on_curve[cover.segments[:, 2]] = True
    edges = {number for number, segments in mesh.edges.items() if on_curve[segments[0, 2]]}
    loose = np.zeros(len(mesh.points), dtype=bool)
    if len(cover.nodes):
        spanned = locator.spanned(cover.nodes)
        partial = mesh.cell_body[~spanned[mesh.cells].all(axis=1)]
        bodies |= set(np.setdiff1d(mesh.cell_body, partial).tolist())
        inside = np.isin(mesh.cell_body, list(bodies))
        faces = faces[~inside[mesh.facet_cell[cover.facets]]]
        left = spanned.copy()
        left[mesh.cells[inside]] = left[mesh.facets[cover.facets]] = False
        for number, segments in mesh.edges.items():
            if spanned[segments].all() and left[segments[:, 2]].any():
                edges.add(number)
                left[segments] = False
        loose[cover.nodes] = left[cover.nodes]
    return Selection(
        tuple(np.unique(faces).tolist()),
        tuple(sorted(edges)),
        tuple(sorted(bodies)),
        tuple(np.flatnonzero(loose).tolist()),
    )
