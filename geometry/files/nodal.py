"""Brings a result file's elements and nodal values onto a mesh that can be assessed."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from geometry.errors import GeometryError
from geometry.files.given import build_mesh
from geometry.files.part_file import PartFile
from geometry.files.raw import MARKER_CORNERS, RawMesh
from geometry.files.solid_cells import LINEAR_ELEMENTS, node_positions
from geometry.files.tetrahedra import SOLIDS, needs_splitting, split_into_tetrahedra
from geometry.mesh import Floats
from geometry.topology import positions
from geometry.wording import listing, place

_AVERAGING_LOSS = 0.1
"""Share of the peak stress that averaging between cells may take away without a doubt."""

_GAPS = 0.1
"""If less than this share of the midside values is missing, the file is damaged."""


class ResultMesh:
    """The solid elements of a result file, which need not be fit for solving."""

    def __init__(self, source: PartFile, raw: RawMesh, unit: str | None) -> None:
        self._raw = raw
        self.notes: list[str] = []
        self.doubts: list[str] = []
        blocks = [block for block in raw.blocks if len(block.nodes)]
        solids = [block for block in blocks if block.kind in SOLIDS]
        if others := [b.kind for b in blocks if b.kind not in SOLIDS | MARKER_CORNERS]:
            raise source.error(
                f"elements of type {listing(others)} are not supported. Write the results on "
                "tetrahedra, hexahedra, wedges or pyramids of first or second order."
            )
        try:
            nodes = [node_positions(raw, block.numbers, block.nodes) for block in solids]
        except GeometryError as error:
            raise source.error(str(error)) from None
        self._on_solid = np.zeros(len(raw.points), dtype=bool)
        is_corner = self._on_solid.copy()
        edges = [np.empty((0, 3), dtype=np.int64)]
        for block, own in zip(solids, nodes, strict=True):
            solid = SOLIDS[block.kind]
            own = own[:, : solid.corners + len(solid.edges)]
            self._on_solid[own] = is_corner[own[:, : solid.corners]] = True
            if own.shape[1] > solid.corners:
                edges.append(
                    np.c_[own[:, solid.edges].reshape(-1, 2), own[:, solid.corners :].flat]
                )
        segments = np.concatenate(edges)
        self._segments = segments[~is_corner[segments[:, 2]]]

        self._beside = np.zeros(len(raw.points), dtype=bool)
        if solids:
            raw = self._without_attachments(raw)
        self._weights = None
        split = needs_splitting(solids)
        if split:
            raw, self._weights = split_into_tetrahedra(raw)
            self.notes.append(
                f"The elements ({listing(block.kind for block in solids)}) were split into "
                "tetrahedra, which keep the file's nodes and stresses."
            )
        linear = [b.kind for b in solids if b.nodes.shape[1] == SOLIDS[b.kind].corners]
        if split and linear:
            self.doubts.append(LINEAR_ELEMENTS)
        self.mesh, self._parents = build_mesh(source, raw, unit, to_solve=False, split=split)

    def _without_attachments(self, raw: RawMesh) -> RawMesh:
        """Leave out springs, beams and shells. Outside a deck, they may just mark the solid."""
        kept, count = [], 0
        for block in raw.blocks:
            if block.kind in MARKER_CORNERS:
                nodes = positions(raw.node_numbers, block.nodes)
                off = ~self._on_solid[nodes].all(axis=1) | raw.is_deck
                self._beside[nodes[off]] = True
                count += off.sum()
                block = replace(block, nodes=block.nodes[~off], numbers=block.numbers[~off])
            if len(block.nodes):
                kept.append(block)
        self._beside &= ~self._on_solid
        if count:
            self.notes.append(f"{count} spring, mass, beam or shell element(s) are not assessed.")
        return replace(raw, blocks=kept, is_deck=False)

    def stress(self, name: str, values: Floats) -> Floats:
        """(points of the file, k) values at the mesh's nodes; GeometryError if any is missing."""
        averaged = self._averaged(values)
        filled, count = self._with_midside_values(averaged)
        bad = self._raw.node_numbers[self._on_solid & ~np.isfinite(filled).all(axis=1)]
        if len(bad):
            raise GeometryError(
                f'"{name}" is missing or not finite at {len(bad)} node(s): {listing(bad, 5)}. '
                "Write results for all nodes of a converged run."
            )
        if count:
            self.notes.append(
                f"{count} midside node(s) have no stress, and got the mean of their edge's ends."
            )
        size = np.nan_to_num(np.abs(values)).max(axis=1)
        peak = np.abs(filled[self._on_solid]).max()
        if size[self._beside].max(initial=0) > peak:
            self.doubts.append(
                "Beam or shell elements, which are not assessed, have higher stresses than the "
                "solid. Model them as solids, or write the results of the solid alone."
            )
        if self._raw.merged_into is not None:
            size[~self._on_solid[self._raw.merged_into]] = 0
            if peak < (1 - _AVERAGING_LOSS) * size.max():
                self.doubts.append(
                    f'Averaging "{name}" between cells lowers its peak by '
                    f"{100 * (1 - peak / size.max()):.0f} %, at "
                    f"{place(self._raw.points[size.argmax()])} in the file's unit. Refine the mesh "
                    "there, or write each material to a file of its own."
                )
        return self._at_nodes(filled)

    def displacement(self, values: Floats) -> Floats | None:
        """The same for displacements, which the assessment can do without: None if incomplete."""
        filled, _ = self._with_midside_values(self._averaged(values))
        return self._at_nodes(filled) if np.isfinite(filled[self._on_solid]).all() else None

    def _averaged(self, values: Floats) -> Floats:
        target = self._raw.merged_into
        if target is None:
            return values
        sums = np.column_stack([np.bincount(target, column) for column in values.T])
        return sums[target] / np.bincount(target)[target, None]

    def _with_midside_values(self, values: Floats) -> tuple[Floats, int]:
        """Solvers that know stresses at corners alone leave out the rest, or write NaN or zero."""
        at_middles = values[self._segments[:, 2]]
        missing = np.isnan(at_middles.sum(axis=1))
        if not at_middles.any() and values[self._segments[:, :2]].any():
            missing[:] = True
        missing &= missing.sum() > _GAPS * len(missing)
        segments, filled = self._segments[missing], values.copy()
        filled[segments[:, 2]] = values[segments[:, :2]].mean(axis=1)
        return filled, len(np.unique(segments[:, 2]))

    def _at_nodes(self, values: Floats) -> Floats:
        if self._weights is not None:
            values = self._weights @ values
        return values[self._parents].mean(axis=1)
