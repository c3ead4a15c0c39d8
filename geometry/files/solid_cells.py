"""Turns the solid elements of a file into checked quadratic cells."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from geometry.elements import HEX20, TET10, element_of
from geometry.errors import GeometryError
from geometry.files.raw import MARKER_CORNERS, SOLID_CORNERS, RawMesh
from geometry.measures import extents, inverted
from geometry.mesh import Floats, Indices
from geometry.quality import MIN_JACOBIAN_RATIO, jacobian_ratio
from geometry.topology import all_sides, positions, side_keys
from geometry.wording import listing, places

_REFERENCE_NODES = 5

_FOLDED = 1e-3
"""A mesh with a Jacobian ratio below this cannot be solved as it is."""

_REMESH = "Mesh the part with 10-node tetrahedra or 20-node hexahedra alone, or give its STEP file."

LINEAR_ELEMENTS = (
    "Linear elements leave curved faces faceted and read notch stresses too low. Use quadratic "
    "elements or the part's STEP file."
)


@dataclass(frozen=True, eq=False)
class Cells:
    points: Floats
    cells: Indices
    parents: Indices
    """(n, 2): each node is the mean of these two points of the file, mostly the same one twice."""
    element_numbers: Indices
    element_cell: Indices
    """The cell of each solid element in the file; a file may list an element once per group."""
    needs_repair: bool
    notes: tuple[str, ...]
    doubts: tuple[str, ...]


def node_positions(raw: RawMesh, numbers: Indices, nodes: Indices) -> Indices:
    """Where the nodes of the elements with these numbers stand among the file's points."""
    if len(np.unique(raw.node_numbers)) < len(raw.node_numbers):
        twice = np.flatnonzero(np.bincount(np.unique(raw.node_numbers, return_inverse=True)[1]) > 1)
        raise GeometryError(
            f"node {listing(np.unique(raw.node_numbers)[twice], 5)} is defined more than once. "
            "Renumber the mesh."
        )
    found = positions(raw.node_numbers, nodes)
    if (found < 0).any():
        raise GeometryError(
            f"element {listing(numbers[(found < 0).any(axis=1)], 5)} uses node "
            f"{listing(nodes[found < 0], 5)}, which the file does not define. It may be cut short."
        )
    return found


def solid_cells(raw: RawMesh, scale: float, to_solve: bool, split: bool = False) -> Cells:
    """Quadratic cells in mm, without unused nodes. A mesh `to_solve` has no results yet.

    `split` tetrahedra are pieces of larger elements, whose sense of rotation they must keep.
    """
    kind, numbers, nodes = _solid_elements(raw)
    found = node_positions(raw, numbers, nodes)
    ordered = np.sort(found, axis=1)
    collapsed = (np.diff(ordered, axis=1) == 0).any(axis=1)
    if collapsed.any():
        raise GeometryError(f"element {listing(numbers[collapsed], 5)} repeats a node. {_REMESH}")
    _, first, copy_of = np.unique(ordered, axis=0, return_index=True, return_inverse=True)
    kept = np.sort(first)
    used, cells = np.unique(found[kept, :20], return_inverse=True)
    cells, parents = cells.reshape(len(kept), -1), np.column_stack([used, used])
    notes, doubts = [], []
    unused = len(raw.points) - np.count_nonzero(np.bincount(found.ravel()))
    # A deck has no closing mark, so this is the only sign of missing elements.
    if raw.is_deck and unused > min(_REFERENCE_NODES, 0.01 * len(raw.points)):
        notes.append(
            f"{unused} node(s) belong to no solid element and were left out. Unless they are "
            "reference points, the file may be cut short: compare the picture with the part."
        )
        if unused > max(_REFERENCE_NODES, 0.01 * len(raw.points)):
            doubts.append(
                f"With {unused} nodes in no solid element, a piece of the part may be missing. "
                "Export the mesh again, with the nodes of its solid elements alone."
            )
    if kind in ("tetra", "hexahedron"):
        cells, ends = _add_midside_nodes(cells)
        parents = np.vstack([parents, used[ends]])
        outcome = "" if to_solve else " and stresses were interpolated"
        notes.append(f"The file has linear elements; midside nodes were added{outcome}.")
        doubts.append(LINEAR_ELEMENTS)
    points = scale * raw.points[parents].mean(axis=1)
    if not np.isfinite(points).all():
        bad = raw.node_numbers[parents[~np.isfinite(points).all(axis=1), 0]]
        raise GeometryError(f"node {bad[0]} has coordinates that are not finite. Export it again.")
    inside_out = inverted(points, cells) & (not split)
    cells[inside_out] = cells[inside_out][:, _mirrored(cells)]
    _check_overlap(points, cells, numbers[kept], split)
    if 0 < inside_out.sum() < len(cells):
        notes.append(f"{inside_out.sum()} element(s) were numbered inside out and were turned.")
    ratio = jacobian_ratio(points, cells)
    needs_repair = to_solve and bool(ratio.min() < _FOLDED)
    if poor := _poor_elements(
        points, cells, numbers[kept], ratio, 0 if split else MIN_JACOBIAN_RATIO
    ):
        if needs_repair:
            notes.append(f"{poor} They were repaired before solving.")
        else:
            doubts.append(f"{poor} Stresses there are unreliable: mesh that place again.")
    element_cell = np.searchsorted(kept, first[copy_of.ravel()])
    return Cells(
        points, cells, parents, numbers, element_cell, needs_repair, tuple(notes), tuple(doubts)
    )


def _solid_elements(raw: RawMesh) -> tuple[str, Indices, Indices]:
    blocks = [block for block in raw.blocks if len(block.nodes)]
    solids = [block for block in blocks if block.kind not in MARKER_CORNERS]
    kinds = sorted({block.kind for block in solids})
    if not blocks:
        raise GeometryError("the file holds no elements. It may be cut short; export it again.")
    if not solids:
        raise GeometryError(
            f"this is a shell, plane or beam mesh ({listing(block.kind for block in blocks)}) "
            f"with no solid elements. {_REMESH}"
        )
    if others := [kind for kind in kinds if kind not in SOLID_CORNERS]:
        raise GeometryError(f"elements of type {listing(others)} are not supported. {_REMESH}")
    if len(kinds) > 1:
        raise GeometryError(f"the mesh mixes the element types {listing(kinds)}. {_REMESH}")
    numbers = np.concatenate([block.numbers for block in solids])
    return kinds[0], numbers, np.concatenate([block.nodes for block in solids])


def _add_midside_nodes(cells: Indices) -> tuple[Indices, Indices]:
    """Quadratic cells, and the ends of the edge that each new node halves."""
    ends = np.sort(cells[:, (TET10 if cells.shape[1] == 4 else HEX20).edges], axis=2)
    keys, middle = np.unique((ends[..., 0] << 32) + ends[..., 1], return_inverse=True)
    quadratic = np.hstack([cells, cells.max() + 1 + middle.reshape(len(cells), -1)])
    return quadratic, np.column_stack([keys >> 32, keys & 0xFFFFFFFF])


def _mirrored(cells: Indices) -> Indices:
    """The node order of the same cells with two reference axes swapped."""
    nodes = element_of(cells).nodes
    return (nodes[:, None, [1, 0, 2]] == nodes).all(axis=2).argmax(axis=1)


def _check_overlap(points: Floats, cells: Indices, numbers: Indices, split: bool) -> None:
    """Refuse flat cells, and neighbours that lie on the same side of their common facet."""
    volume = extents(points, cells)[0]
    if split:  # A sound but warped element may have a flat or inverted piece.
        element = np.unique(numbers, return_inverse=True)[1]
        volume = np.bincount(element, volume).astype(float)[element]
    flat = volume <= 1e-10 * np.ptp(points[cells], axis=1).max(axis=1) ** 3
    sides = all_sides(cells)
    middles = sides[:, sides.shape[1] // 2 :]
    lowest, row = middles.argmin(axis=1), np.arange(len(sides))
    clockwise = middles[row, lowest - 1] < middles[row, (lowest + 1) % middles.shape[1]]
    _, index, count = np.unique(
        2 * side_keys(sides) + clockwise, return_inverse=True, return_counts=True
    )
    overlapping = (count[index] > 1).reshape(len(cells), -1).any(axis=1)
    for bad, fault in ((flat, "has no volume"), (overlapping, "is folded over its neighbour")):
        if bad.any():
            raise GeometryError(
                f"element {listing(numbers[bad], 5)} {fault}, near "
                f"{places(points[cells[bad][:3]].mean(axis=1))} mm. Repair the mesh there, or "
                "give the part's STEP file."
            )


def _poor_elements(
    points: Floats, cells: Indices, numbers: Indices, ratio: Floats, least: float
) -> str:
    bad = np.flatnonzero(ratio < least)
    if not len(bad):
        return ""
    bad = bad[np.argsort(ratio[bad], kind="stable")]
    return (
        f"{len(set(numbers[bad]))} element(s) of the file are "
        f"{'folded or ' if ratio.min() <= 0 else ''}nearly flat (Jacobian ratio down to "
        f"{ratio.min():.2g}): number {listing(numbers[bad], 5)}, near "
        f"{places(points[cells[bad[:3]]].mean(axis=1))} mm."
    )
