"""Turns swept cells into a mesh with numbered faces, their edges and their names."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geometry.errors import MeshingError
from geometry.mesh import Floats, Indices, Meridian, Mesh, Selection
from geometry.quality import MIN_JACOBIAN_RATIO, jacobian_ratio
from geometry.topology import segments_of


@dataclass(frozen=True, eq=False)
class SweptSolid:
    points: Floats
    cells: Indices
    facets: Indices
    facet_cell: Indices
    facet_face: Indices
    """Numbers from 1; 0 marks a joint that another solid will cover."""
    face_names: Sequence[tuple[str, ...]]
    """The groups of face 1, face 2 and so on."""

    def mesh(self, meridian: Meridian | None = None) -> Mesh:
        members: dict[str, list[int]] = {}
        for face, names in enumerate(self.face_names, 1):
            for name in names:
                members.setdefault(name, []).append(face)
        return Mesh(
            points=self.points,
            cells=self.cells,
            cell_body=np.ones(len(self.cells), dtype=np.int64),
            facets=self.facets,
            facet_cell=self.facet_cell,
            facet_face=self.facet_face,
            edges=self._edges(),
            groups={name: Selection(faces=tuple(faces)) for name, faces in members.items()},
            meridian=meridian,
        )

    def _edges(self) -> dict[int, Indices]:
        """One edge for each pair of faces that meet, numbered in the order of the pairs."""
        sides = segments_of(self.facets)
        # On a closed surface each midside node belongs to exactly two facets.
        twins = np.argsort(sides[:, 2], kind="stable").reshape(-1, 2)
        faces = np.sort(self.facet_face[twins // 3], axis=1)
        border = faces[:, 0] != faces[:, 1]
        segments = sides[twins[border, 0]]
        pair = faces[border] @ (len(self.face_names) + 1, 1)
        return {number: segments[pair == key] for number, key in enumerate(np.unique(pair), 1)}


def check_layer(points: Floats, cells: Indices, layers: int) -> None:
    """Check the first layer of a sweep; the others are mirrored or stretched copies of it."""
    worst = float(jacobian_ratio(points, cells[: len(cells) // layers]).min())
    if not worst >= MIN_JACOBIAN_RATIO:
        raise MeshingError(
            f"The swept mesh has a distorted element (Jacobian ratio {worst:.2g}). "
            "Use a finer mesh."
        )
