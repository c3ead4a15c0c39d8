"""The outer surface of a mesh, with its own nodes, normals and fixed axes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from geometry.elements import element_of
from geometry.measures import unit
from geometry.mesh import Floats, Indices, Mesh, Selection


@dataclass(frozen=True, eq=False)
class Surface:
    """A mesh node stands here once per face it lies on, so nothing is smoothed over an edge."""

    points: Floats
    node: Indices
    """The mesh node behind each surface node."""
    face: Indices
    body: Indices
    facets: Indices
    """The mesh's facets, in surface nodes."""
    normal: Floats
    area: Floats
    """Each node's share of the surface, mm²."""
    size: Floats
    """Mean of the widths of the facets around each node, mm."""

    def nodes_of(self, mesh: Mesh, selection: Selection) -> Indices:
        """Surface nodes on the selected faces, edges, bodies and nodes."""
        loose = mesh.nodes_of(Selection(edges=selection.edges, nodes=selection.nodes))
        return np.flatnonzero(
            np.isin(self.face, selection.faces)
            | np.isin(self.body, selection.bodies)
            | np.isin(self.node, loose)
        )

    def mean_at_nodes(self, values: Floats) -> Floats:
        """Average (facets, nodes per facet, ...) values over the facets around each node."""
        return average_at_nodes(self.facets, values, len(self.points))


def extract_surface(mesh: Mesh) -> Surface:
    element = element_of(mesh.facets)
    keys = mesh.facet_face[:, None] * len(mesh.points) + mesh.facets
    unique, inverse = np.unique(keys, return_inverse=True)
    facets = inverse.reshape(keys.shape)
    face, node = np.divmod(unique, len(mesh.points))
    body = np.empty(len(node), dtype=np.int64)
    body[facets] = mesh.cell_body[mesh.facet_cell, None]

    positions = mesh.points[mesh.facets]
    normals = unit(area_vectors(positions, element.nodes))
    samples, weights = element.quadrature(2)
    areas = np.linalg.norm(area_vectors(positions, samples), axis=-1) @ weights
    sizes = np.broadcast_to(facet_widths(positions)[:, None], facets.shape)
    per_facet = len(element.nodes)
    return Surface(
        points=mesh.points[node],
        node=node,
        face=face,
        body=body,
        facets=facets,
        normal=unit(average_at_nodes(facets, normals, len(node))),
        area=sum_by(facets.ravel(), np.repeat(areas / per_facet, per_facet), len(node)),
        size=average_at_nodes(mesh.facets, sizes, len(mesh.points))[node],
    )


def facet_widths(positions: Floats) -> Floats:
    """The shortest side of (facets, nodes, 3) facets, or about the height of an obtuse triangle."""
    ends = positions[:, np.array(element_of(positions).edges)]
    sides = ends[:, :, 0] - ends[:, :, 1]
    lengths = np.linalg.norm(sides, axis=-1)
    height = np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1) / lengths.max(axis=1)
    return np.minimum(lengths.min(axis=1), np.sqrt(2) * height)


def tangents(positions: Floats, reference: Floats) -> Floats:
    """dx/dξ of (elements, nodes, 3) positions at reference points: (elements, points, dim, 3)."""
    return element_of(positions).gradient(reference) @ positions[:, None]


def area_vectors(positions: Floats, reference: Floats) -> Floats:
    """Outward normals of facets, as long as the ratio of true to reference area."""
    along = tangents(positions, reference)
    return np.cross(along[:, :, 0], along[:, :, 1])


def surface_axes(normal: Floats) -> Floats:
    """(n, 3, 3) right-handed axes by rows: two tangents, then the normal."""
    least_aligned = np.eye(3)[np.abs(normal).argmin(axis=1)]
    first = unit(np.cross(least_aligned, normal))
    return np.stack([first, np.cross(normal, first), normal], axis=1)


def sum_by(index: Indices, values: Floats, count: int) -> Floats:
    """Add up the entries of `values` that share an index; `values` may have further axes."""
    from scipy.sparse import csc_array

    size = index.size
    adder = csc_array((np.ones(size), index.ravel(), np.arange(size + 1)), shape=(count, size))
    return (adder @ values.reshape(size, -1)).reshape(count, *values.shape[index.ndim :])


def average_at_nodes(connectivity: Indices, values: Floats, count: int) -> Floats:
    sums = sum_by(connectivity, values, count)
    uses = np.maximum(np.bincount(connectivity.ravel(), minlength=count), 1)
    return sums / uses.reshape(-1, *[1] * (sums.ndim - 1))
