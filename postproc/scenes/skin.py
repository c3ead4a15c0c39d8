"""The curved outer surface as small flat triangles and lines, and what it hides from view."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from geometry import measures
from geometry.elements import LINE3, element_of
from geometry.measures import unit
from geometry.mesh import Floats, Indices, Vector
from geometry.topology import segments_of

_TRIANGLE_BUDGET = 70_000
_NODE_TRIANGLES = {
    6: ((0, 3, 5), (3, 1, 4), (5, 4, 2), (3, 4, 5)),
    8: ((0, 4, 7), (4, 1, 5), (5, 2, 6), (6, 3, 7), (4, 5, 6), (4, 6, 7)),
}


@dataclass(frozen=True, eq=False)
class CutPlane:
    """A section cut, which removes all on the side that `normal` points to."""

    origin: Floats
    normal: Floats

    def height(self, points: Floats) -> Floats:
        return (points - self.origin) @ self.normal


def frame(direction: Floats, up: Floats | None = None) -> Floats:
    """Rows right, up and towards an eye that lies along `direction`."""
    up = np.eye(3)[np.argmin(np.abs(direction))] if up is None else up
    right = unit(np.cross(up, direction))
    return np.array([right, np.cross(direction, right), direction])


class Skin:
    """Each quadratic facet is split evenly, so that every node is a vertex and no peak is lost."""

    def __init__(
        self, points: Floats, facets: Indices, facet_face: Indices, budget: int = _TRIANGLE_BUDGET
    ) -> None:
        self.points, self.facets, self.facet_face = points, facets, facet_face
        self.element = element_of(facets)
        per_square = len(facets) * (1 if self.element.is_simplex else 2)
        self.divisions = next((n for n in (8, 6, 4) if per_square * n * n <= budget), 2)
        self.reference, self.pattern = _lattice(self.divisions, self.element.is_simplex)
        self.size = float(np.linalg.norm(np.ptp(points, axis=0)))

    @cached_property
    def nodes(self) -> Indices:
        return np.flatnonzero(np.bincount(self.facets.ravel()))

    @cached_property
    def vertices(self) -> Floats:
        return (self.element.shape(self.reference) @ self.points[self.facets]).reshape(-1, 3)

    @cached_property
    def triangles(self) -> Indices:
        first = np.arange(len(self.facets)) * len(self.reference)
        return (first[:, None, None] + self.pattern).reshape(-1, 3)

    @cached_property
    def normals(self) -> Floats:
        return measures.normals(self.points, self.facets, self.reference).reshape(-1, 3)

    @cached_property
    def node_normals(self) -> Floats:
        """(all nodes, 3); zero inside the part."""
        normals = measures.normals(self.points, self.facets, self.element.nodes).reshape(-1, 3)
        sums = [np.bincount(self.facets.ravel(), axis, len(self.points)) for axis in normals.T]
        return unit(np.column_stack(sums))

    def spread(self, values: Floats) -> Floats:
        """Nodal values at the vertices, kept within each facet's range so as to invent no peak."""
        nodal = values[self.facets]
        smooth = nodal @ self.element.shape(self.reference).T
        return np.clip(smooth, nodal.min(axis=1)[:, None], nodal.max(axis=1)[:, None]).ravel()

    def nearest(self, point: Floats, normal: Vector | None = None) -> int:
        """Where two bodies touch, the `normal` tells which is meant."""
        offsets = self.points[self.nodes] - point
        apart = np.einsum("ij,ij->i", offsets, offsets)
        if normal is not None:
            apart += self.size**2 * (self.node_normals[self.nodes] @ normal < 0)
        return int(self.nodes[np.argmin(apart)])

    def only(self, facets: NDArray[np.bool_]) -> Skin:
        return Skin(self.points, self.facets[facets], self.facet_face[facets])

    def segments(self, *, all_edges: bool) -> Indices:
        """(e, 3) nodes of the element edges: all of them, or those between two faces."""
        sides = segments_of(self.facets)
        order = np.argsort(sides[:, 2], kind="stable")
        sides, faces = sides[order], self.facet_face[order // len(self.element.edges)]
        repeated = sides[1:, 2] == sides[:-1, 2]
        if all_edges:
            return sides[np.append(True, ~repeated)]
        return sides[1:][repeated & (faces[1:] != faces[:-1])]

    def curves(self, segments: Indices) -> Floats:
        """(e, divisions + 1, 3) points along the segments."""
        return LINE3.shape(np.linspace(0, 1, self.divisions + 1)[:, None]) @ self.points[segments]

    @cached_property
    def _screens(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Triangles between the nodes, with their centres, radii and normals."""
        corners = self.points[self.facets[:, _NODE_TRIANGLES[self.facets.shape[1]]].reshape(-1, 3)]
        centres = (corners[:, 0] + corners[:, 1] + corners[:, 2]) / 3
        first, second = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
        reach = np.maximum(np.linalg.norm(first, axis=1), np.linalg.norm(second, axis=1))
        return corners, centres, reach, np.cross(first, second)

    def clearance(self, origins: Floats, direction: Floats, cut: CutPlane | None = None) -> Floats:
        """Distance from each origin along `direction` until it enters the part; inf if never.

        A ray that leaves the material does not count, so an origin may lie a little beneath
        the flat triangles that stand for a hollow surface.
        """
        corners, centres, reach, normals = self._screens
        axes = frame(direction)
        starts = origins @ axes.T
        near = normals @ direction < 0
        for axis, start in zip(axes[:2], starts.T, strict=False):
            across = centres @ axis
            near &= (across + reach >= start.min()) & (across - reach <= start.max())
        flat = (corners[near].reshape(-1, 3) @ axes.T).reshape(-1, 3, 3)
        (left, bottom, _), (right, top, _) = flat.min(axis=1).T.copy(), flat.max(axis=1).T.copy()
        distances = np.full(len(origins), np.inf)
        for index, (x, y, _) in enumerate(starts):
            local = flat[(left <= x) & (x <= right) & (bottom <= y) & (y <= top)] - starts[index]
            second, third = local[:, [1, 2, 0]], local[:, [2, 0, 1]]
            areas = second[..., 1] * third[..., 0] - second[..., 0] * third[..., 1]
            total = areas.sum(axis=1)
            inside = (areas >= -1e-9 * total[:, None]).all(axis=1) & (total > 0)
            depths = (areas * local[..., 2]).sum(axis=1)[inside] / total[inside]
            depths = depths[depths > 1e-7 * self.size]
            if cut is not None:
                depths = depths[cut.height(origins[index] + depths[:, None] * direction) <= 0]
            distances[index] = depths.min(initial=np.inf)
        return distances

    def visible(
        self, points: Floats, normals: Floats, direction: Floats, cut: CutPlane | None = None
    ) -> NDArray[np.bool_]:
        """Which points on the surface an eye far along `direction` sees."""
        seen = normals @ direction > 0.02
        if cut is not None:
            height = cut.height(points) / self.size
            seen = (seen | (np.abs(height) < 2e-4) & (cut.normal @ direction > 0)) & (height < 2e-4)
        if seen.any():
            # From a hollow corner itself, a ray could start inside the material.
            lifted = points[seen] + 2e-5 * self.size * normals[seen]
            seen[seen] = np.isinf(self.clearance(lifted, direction, cut))
        return seen


def _lattice(divisions: int, simplex: bool) -> tuple[Floats, Indices]:
    """Evenly spaced points of the reference facet, and the triangles between them."""
    span = range(divisions + 1)
    knots = [(i, j) for j in span for i in span if not simplex or i + j <= divisions]
    index = {knot: count for count, knot in enumerate(knots)}
    triangles = [
        [index[corner] for corner in corners]
        for i, j in knots
        for corners in (((i, j), (i + 1, j), (i, j + 1)), ((i + 1, j), (i + 1, j + 1), (i, j + 1)))
        if all(corner in index for corner in corners)
    ]
    return np.array(knots) / divisions, np.array(triangles)
