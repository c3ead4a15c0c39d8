"""The quadratic volume mesh that every source of geometry delivers. Lengths in mm."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Vector = tuple[float, float, float]

COARSE_NOTCH = 1.5
"""Element size per radius beyond which a mesh may miss the peak in a fillet or hole."""


@dataclass(frozen=True)
class Selection:
    """A part of a mesh. Faces, edges and bodies go by number, which remeshing keeps."""

    faces: tuple[int, ...] = ()
    edges: tuple[int, ...] = ()
    bodies: tuple[int, ...] = ()
    nodes: tuple[int, ...] = ()
    """Loose nodes of a given mesh that make up no whole face or edge."""


@dataclass(frozen=True, eq=False)
class Meridian:
    """The half section from which a body of revolution about the x axis was swept."""

    points: Floats
    """(n, 2): x and radius."""
    triangles: Indices
    """(m, 6): corners counter-clockwise, then the midside nodes of 01, 12, 20."""
    segments: Indices
    """(k, 3): the outline off the axis; ends, then middle, with the material on the left."""
    segment_face: Indices
    """(k,): number of the face that each segment sweeps."""
    source_node: Indices
    """For each node of the solid mesh, the meridian node it was swept from."""


@dataclass(frozen=True, eq=False)
class Mesh:
    """Curved 10-node tetrahedra or 20-node hexahedra in VTK node order; every node is in use."""

    points: Floats
    """(n, 3)."""
    cells: Indices
    """(m, 10) or (m, 20)."""
    cell_body: Indices
    """(m,): number of the solid, from 1. Bonded solids share their nodes."""
    facets: Indices
    """(k, 6) or (k, 8): the outer surface, corners first, counter-clockwise from outside."""
    facet_cell: Indices
    """(k,): the cell behind each facet."""
    facet_face: Indices
    """(k,): number of the face, from 1. A face is smooth and lies on one body."""
    edges: Mapping[int, Indices] = field(default_factory=dict)
    """Edge number to its (e, 3) segments: ends, then middle."""
    groups: Mapping[str, Selection] = field(default_factory=dict)
    """Named faces of a parametric part, or named sets of a file."""
    meridian: Meridian | None = None
    notes: tuple[str, ...] = ()
    """What the user should know about this mesh; each becomes a warning of the result."""
    doubts: tuple[str, ...] = ()
    """Why its stresses may be too low, with the remedy; each makes the verdict unverified."""
    coarse_notches: Mapping[int, float] = field(default_factory=dict)
    """Fillets and holes that are too small for their elements: face number to radius."""

    @property
    def unknowns(self) -> int:
        return 3 * len(self.points)

    @cached_property
    def size(self) -> float:
        """Diagonal of the bounding box."""
        return float(np.linalg.norm(np.ptp(self.points, axis=0)))

    def facets_of(self, selection: Selection) -> Indices:
        """Indices of the facets on the selected faces."""
        return np.flatnonzero(np.isin(self.facet_face, selection.faces))

    def nodes_of(self, selection: Selection) -> Indices:
        """All nodes of a selection, midside nodes included."""
        parts = [
            self.facets[self.facets_of(selection)].ravel(),
            self.cells[np.isin(self.cell_body, selection.bodies)].ravel(),
            np.array(selection.nodes, dtype=np.int64),
            *(self.edges[number].ravel() for number in selection.edges),
        ]
        return np.unique(np.concatenate(parts))
