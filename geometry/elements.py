"""The quadratic elements: scikit-fem's shape functions and quadrature, in VTK node order.

Reference cells are the unit simplex, and the unit square or cube. scikit-fem is imported on first
use, so that reading a case or a mesh does not wait for it.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from geometry.mesh import Floats, Indices

CURVED_DEGREE = 5
"""Of the quadrature in curved cells: exact for the patch test, with positive weights only."""


@dataclass(frozen=True, eq=False)
class Element:
    """A Lagrange or serendipity element with a node on each corner and edge."""

    name: str
    """As meshio has it."""
    stock_name: str
    """Of scikit-fem's class."""
    corners: tuple[tuple[int, ...], ...]
    edges: tuple[tuple[int, int], ...]
    """Corner pairs, in the order of the midside nodes."""
    sides: tuple[tuple[int, ...], ...] = ()
    """Nodes of each facet of a solid, counter-clockwise from outside."""

    @property
    def dimension(self) -> int:
        return len(self.corners[0])

    @property
    def is_simplex(self) -> bool:
        return len(self.corners) == self.dimension + 1

    @cached_property
    def nodes(self) -> Floats:
        """Reference coordinates, (nodes, dimension)."""
        corners = np.array(self.corners, dtype=float)
        return np.vstack([corners, corners[np.array(self.edges)].mean(axis=1)])

    @cached_property
    def stock(self) -> Any:
        """scikit-fem's element."""
        import skfem

        return getattr(skfem, self.stock_name)()

    @cached_property
    def stock_order(self) -> Indices:
        """For each node, the number of its shape function in scikit-fem's element."""
        return np.linalg.norm(self.nodes[:, None] - self.stock.doflocs, axis=2).argmin(axis=1)

    def shape(self, reference: Floats) -> Floats:
        """Values at (p, dimension) reference points: (p, nodes)."""
        return np.stack([self.stock.lbasis(reference.T, i)[0] for i in self.stock_order], axis=1)

    def gradient(self, reference: Floats) -> Floats:
        """Derivatives at (p, dimension) reference points: (p, dimension, nodes)."""
        return np.stack([self.stock.lbasis(reference.T, i)[1].T for i in self.stock_order], axis=2)

    def quadrature(self, degree: int) -> tuple[Floats, Floats]:
        """Points (p, dimension) and weights (p,) that are exact to `degree`."""
        from skfem.quadrature import get_quadrature

        points, weights = get_quadrature(self.stock.refdom, degree)
        return np.ascontiguousarray(points.T), weights


_SQUARE = ((0, 0), (1, 0), (1, 1), (0, 1))
_RING = ((0, 1), (1, 2), (2, 3), (3, 0))

LINE3 = Element("line3", "ElementLineP2", ((0,), (1,)), ((0, 1),))
TRI6 = Element("triangle6", "ElementTriP2", ((0, 0), (1, 0), (0, 1)), ((0, 1), (1, 2), (2, 0)))
QUAD8 = Element("quad8", "ElementQuadS2", _SQUARE, _RING)
TET10 = Element(
    "tetra10",
    "ElementTetP2",
    ((0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)),
    ((0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)),
    ((0, 2, 1, 6, 5, 4), (0, 1, 3, 4, 8, 7), (1, 2, 3, 5, 9, 8), (2, 0, 3, 6, 7, 9)),
)
HEX20 = Element(
    "hexahedron20",
    "ElementHexS2",
    tuple((x, y, z) for z in (0, 1) for x, y in _SQUARE),
    (*_RING, *((a + 4, b + 4) for a, b in _RING), *((a, a + 4) for a in range(4))),
    (
        (0, 3, 2, 1, 11, 10, 9, 8),
        (4, 5, 6, 7, 12, 13, 14, 15),
        (0, 1, 5, 4, 8, 17, 12, 16),
        (1, 2, 6, 5, 9, 18, 13, 17),
        (2, 3, 7, 6, 10, 19, 14, 18),
        (3, 0, 4, 7, 11, 16, 15, 19),
    ),
)

_BY_NODE_COUNT = {3: LINE3, 6: TRI6, 8: QUAD8, 10: TET10, 20: HEX20}


def element_of(connectivity: np.ndarray) -> Element:
    """The element of a (count, nodes) array of cells, facets or segments."""
    return _BY_NODE_COUNT[connectivity.shape[1]]
