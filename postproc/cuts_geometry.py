"""The section that a plane cuts from a curved mesh. Lengths in mm."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from geometry.elements import TRI6, element_of
from geometry.mesh import Floats, Indices, Mesh
from geometry.topology import components, equal_pairs, segments_of
from postproc.cuts_simplices import crossings

_ON_THE_PLANE = 1e-6
"""Share of the part's extent along the normal within which a node lies in the plane."""

_ALONG_A_SEGMENT = np.linspace(0, 1, 5)[:, None]

# Dunavant's six points, exact to degree 4.
_INNER, _OUTER = 0.445948490915965, 0.091576213509771
SAMPLES = np.array(
    [point for a in (_INNER, _OUTER) for point in ((a, a), (a, 1 - 2 * a), (1 - 2 * a, a))]
)
WEIGHTS = np.repeat([0.223381589678011, 0.109951743655322], 3) / 2


class CutError(ValueError):
    """A plane or line that misses the part."""


@dataclass(frozen=True, eq=False)
class Samples:
    """Points within elements."""

    element: Indices
    """(pieces,): the cell or facet."""
    shape: Floats
    """(pieces, points, nodes)."""
    xyz: Floats
    """(pieces, points, 3)."""

    def interpolate(self, connectivity: Indices, nodal: Floats) -> Floats:
        """From (nodes, ...) values to (pieces × points, ...)."""
        values = nodal[connectivity[self.element]]
        found = self.shape @ values.reshape(*values.shape[:2], -1)
        return found.reshape(-1, *nodal.shape[1:])


@dataclass(frozen=True, eq=False)
class PlaneSection:
    """The face with the outward `normal` of the material behind the plane."""

    mesh: Mesh
    normal: Floats
    area: float
    centroid: Floats
    second_moments: Floats
    """(3, 3): ∫ r rᵀ dA about the centroid; for a normal along x, [2, 2] is I_y."""
    cells: Indices
    """Those that the plane passes through, or that touch it from one side."""
    distance: Floats
    """(nodes,): ahead of the plane."""
    behind: np.ndarray
    """(nodes,)."""
    inside: Samples
    weights: Floats
    """(pieces, points): the area that each sample of `inside` stands for."""
    middles: Floats
    """(pieces, 3): reference coordinates of the middle of each piece of `inside`."""
    outline: Samples

    def mean(self, nodal: Floats) -> Floats:
        """The mean of (nodes, ...) values over the area."""
        shares = np.einsum("pq,pqn->pn", self.weights, self.inside.shape) / self.area
        return np.tensordot(shares, nodal[self.mesh.cells[self.inside.element]], axes=2)


def plane_section(
    mesh: Mesh, at: ArrayLike, normal: ArrayLike, radius: float | None = None
) -> PlaneSection:
    """Cut the mesh; with `radius`, keep only the connected pieces that come that close to `at`.

    Where the plane holds a face of the part, such as a shoulder, the smaller side is the section.
    """
    origin, direction = np.asarray(at, dtype=float), np.asarray(normal, dtype=float)
    direction = direction / np.linalg.norm(direction)
    distance = (mesh.points - origin) @ direction
    distance[np.abs(distance) < _ON_THE_PLANE * np.ptp(distance)] = 0.0
    sides = [distance < 0]
    if (distance[mesh.facets] == 0).all(axis=1).any():
        sides.append(distance <= 0)
    found = [_section(mesh, origin, direction, distance, side, radius) for side in sides]
    sections = [section for section in found if section is not None]
    if sections:
        return min(sections, key=lambda section: section.area)
    low, high = distance.min(), distance.max()
    if radius is not None and low <= 0 <= high:
        raise CutError(
            f"the plane meets no material within {radius:g} mm of `at`; move it or enlarge `radius`"
        )
    raise CutError(
        f"the plane misses the part, which reaches from {low:.6g} to {high:.6g} mm along the "
        "normal, counted from `at`; move it onto the part"
    )


def _section(
    mesh: Mesh,
    origin: Floats,
    normal: Floats,
    distance: Floats,
    behind: np.ndarray,
    radius: float | None,
) -> PlaneSection | None:
    element = element_of(mesh.cells)
    corners = behind[mesh.cells[:, : len(element.corners)]].sum(axis=1)
    cells = np.flatnonzero((corners > 0) & (corners < len(element.corners)))
    if not len(cells):
        return None
    owner, triangles = crossings(element, distance[mesh.cells[cells]], behind[mesh.cells[cells]])
    first, second = triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]
    keep = np.abs(np.cross(first, second)).max(axis=1) > 1e-12
    owner, triangles = owner[keep], triangles[keep]
    if not len(owner):
        return None

    # Each piece is a six-node triangle, so that it follows a curved outline.
    nodes = np.concatenate([triangles, (triangles + np.roll(triangles, -1, axis=1)) / 2], axis=1)
    shape = element.shape(nodes.reshape(-1, 3)).reshape(len(nodes), 6, -1)
    places = _flattened(shape @ mesh.points[mesh.cells[cells[owner]]], origin, normal)
    if radius is not None:
        piece = _pieces(mesh.cells[cells], behind)
        near = np.isin(piece, piece[owner[_gap(places[:, :3] - origin, normal) <= radius]])
        keep = near[owner]
        if not keep.any():
            return None
        owner, triangles, shape, places = (a[keep] for a in (owner, triangles, shape, places))
    else:
        near = np.ones(len(cells), dtype=bool)

    along = TRI6.gradient(SAMPLES).transpose(1, 0, 2)[:, None] @ places
    density = np.cross(along[0], along[1]) @ normal
    weights = density * WEIGHTS * np.sign(density @ WEIGHTS)[:, None]
    to_samples = TRI6.shape(SAMPLES)
    xyz = to_samples @ places
    area = float(weights.sum())
    centroid = np.tensordot(weights, xyz, axes=2) / area
    arms = (xyz - centroid).reshape(-1, 3)
    return PlaneSection(
        mesh=mesh,
        normal=normal,
        area=area,
        centroid=centroid,
        second_moments=(arms.T * weights.ravel()) @ arms,
        cells=cells[near],
        distance=distance,
        behind=behind,
        inside=Samples(cells[owner], to_samples @ shape, xyz),
        weights=weights,
        middles=triangles.mean(axis=1),
        outline=_outline(mesh, cells[near], distance, behind, origin, normal),
    )


def _outline(
    mesh: Mesh, cells: Indices, distance: Floats, behind: np.ndarray, origin: Floats, normal: Floats
) -> Samples:
    facets = np.flatnonzero(np.isin(mesh.facet_cell, cells))
    element, nodes = element_of(mesh.facets), mesh.facets[facets]
    owner, ends = crossings(element, distance[nodes], behind[nodes])
    reference = ends[:, :1] + _ALONG_A_SEGMENT * (ends[:, 1:] - ends[:, :1])
    shape = element.shape(reference.reshape(-1, 2)).reshape(len(ends), -1, nodes.shape[1])
    xyz = _flattened(shape @ mesh.points[nodes[owner]], origin, normal)
    return Samples(facets[owner], shape, xyz)


def _flattened(points: Floats, origin: Floats, normal: Floats) -> Floats:
    return points - ((points - origin) @ normal)[..., None] * normal


def _pieces(cells: Indices, behind: np.ndarray) -> Indices:
    """A label for each cell, equal where edges that cross the plane link them."""
    edges = segments_of(cells)
    crossing = np.flatnonzero(behind[edges[:, 0]] != behind[edges[:, 1]])
    owner = crossing // (len(edges) // len(cells))
    first, second = equal_pairs(edges[crossing, 2])
    return components(len(cells), owner[first], owner[second])


def _gap(corners: Floats, normal: Floats) -> Floats:
    """Distance from the origin to (n, 3, 3) triangles in a plane through it."""
    sides = np.roll(corners, -1, axis=1) - corners
    share = -(corners * sides).sum(axis=-1) / np.maximum((sides**2).sum(axis=-1), 1e-300)
    to_sides = np.linalg.norm(corners + np.clip(share, 0, 1)[..., None] * sides, axis=-1)
    turns = np.cross(corners, sides) @ normal
    within = (turns > 0).all(axis=1) | (turns < 0).all(axis=1)
    return np.where(within, 0.0, to_sides.min(axis=1))
