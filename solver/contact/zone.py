"""The weighted gaps of one pairing: a mortar method with linear pressure on quadratic facets.

The corners of a quadratic facet take no share of an even pressure, so contact node by node fails.
Here the pressure is Σ p ψ over the linear shape functions ψ of the slave's corners. Its unknowns
are the forces λ = p A, with A = ∫ ψ dA, and each belongs to the mean gap ∫ ψ g dA / A
(Puso, Laursen and Solberg, 2008, as recalled).
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import splu

from geometry.elements import element_of
from geometry.measures import extents, unit
from geometry.mesh import Floats, Mesh, Selection
from solver.contact.edges import sharp_edges
from solver.contact.pairing import Faces, Pairing
from solver.contact.sampling import Samples, corner_shapes, nodal_shapes, quadrature, sparse_rows
from solver.face_fitting import node_normals
from solver.problem import Elasticity, Ground

_LEAST_COVER = 0.15
"""A corner with less of its area opposite the other side leaves its share to its neighbours."""

_LOCAL_GIVE = 0.3
"""A corner's force sinks in by about this over E √A. It only steers the iteration."""


class Side:
    """The linear functions on the faces of one side; each face has corners of its own."""

    def __init__(self, faces: Faces, samples: Samples) -> None:
        self._mesh = mesh = faces.mesh
        self.faces = tuple(np.unique(mesh.facet_face[samples.facet]).tolist())
        self.body = int(faces.body[samples.facet[0]])
        self.facets = mesh.facets_of(Selection(self.faces))
        corners = mesh.facets[self.facets, : len(element_of(mesh.facets).corners)]
        keys = mesh.facet_face[self.facets, None].astype(np.int64) * len(mesh.points) + corners
        keys, self._corners = np.unique_inverse(keys)
        self.face, self.points = keys // len(mesh.points), mesh.points[keys % len(mesh.points)]
        whole = quadrature(mesh, self.facets)
        shapes = self.shapes(whole)
        self.mass = (shapes.T @ diags_array(whole.weight) @ shapes).tocsc()
        self.normals = node_normals(mesh, self.facets)
        for face in self.faces:
            own = mesh.facet_face[self.facets] == face
            xyz = mesh.points[mesh.facets[self.facets[own]]]
            self.normals[own] = faces.form(face).normals(xyz, self.normals[own])

    def shapes(self, samples: Samples) -> csr_array:
        """(samples, corners)."""
        corners = self._corners[np.searchsorted(self.facets, samples.facet)]
        return sparse_rows(corner_shapes(self._mesh, samples.reference), corners, len(self.points))

    def on_facets(self, values: Floats) -> Floats:
        """From (corners, ...) to (facets, nodes per facet, ...)."""
        shapes = corner_shapes(self._mesh, element_of(self._mesh.facets).nodes)
        return np.einsum("nc,fc...->fn...", shapes, values[self._corners])

    def projected(self, moments: Floats) -> Floats:
        """(facets, nodes, ...): the linear field that has these (corners, ...) ∫ ψ f dA."""
        values = splu(self.mass).solve(moments.reshape(len(moments), -1))
        return self.on_facets(values.reshape(moments.shape))


class Zone:
    """Arrays run over the slave's corners that carry pressure."""

    def __init__(self, faces: Faces, pairing: Pairing, materials: Mapping[int, Elasticity]) -> None:
        mesh, slave, self.source = faces.mesh, pairing.slave, pairing.source
        samples = [slave] if pairing.master is None else [slave, pairing.master]
        self.sides = [Side(faces, each) for each in samples]
        every = self.sides[0].shapes(slave)
        cover = (every.T @ slave.weight) / self.sides[0].mass.sum(axis=0)
        kept = np.flatnonzero(cover >= _LEAST_COVER * cover.max())
        shapes = every[:, kept]
        shapes = diags_array(1 / np.maximum(shapes.sum(axis=1), 1e-12)) @ shapes
        weighted = csr_array(shapes.T @ diags_array(slave.weight))
        self.points, self.area = self.sides[0].points[kept], weighted.sum(axis=1)
        self.face = self.sides[0].face[kept]
        mean = csr_array(diags_array(1 / self.area) @ weighted)
        self.gap: Floats = mean @ pairing.gap
        added = every.T @ (slave.weight * (pairing.gap - pairing.modelled_gap))
        self.added_gap: Floats = added / np.maximum(every.T @ slave.weight, 1e-300)
        """At all corners of the slave: by how much a typed play widens the mesh's gap."""
        self.neighbours = (weighted @ shapes) > 0
        self.transfers = [
            (weighted @ s.shapes(at)).T for s, at in zip(self.sides, samples, strict=True)
        ]
        """For each side, (its corners, ours): ∫ ψ ψ dA."""

        self.frames = _frames(unit(mean @ slave.normal))
        """(n, 3, 3): the slave's outward normal, and two tangents."""
        squares = mean @ (slave.normal[:, :, None] * slave.normal[:, None]).reshape(-1, 9)
        self.resultants = self.frames - self.frames @ squares.reshape(-1, 3, 3)
        """Like `frames`: of a unit force on the master, which is spread over a curved face."""
        self.resultants[:, 0] = mean @ slave.normal
        relative = -nodal_shapes(mesh, slave)
        if pairing.master:
            relative = relative + nodal_shapes(mesh, pairing.master)
        self.rows = [
            _gap_rows(mean, relative, slave.normal, self.frames, axis) for axis in range(3)
        ]
        """For each axis of the frames, (n, unknowns of the mesh): how far the master moves away."""

        softness = [1 / materials[side.body].youngs_modulus for side in self.sides]
        seat = self.source.stiffness if isinstance(self.source, Ground) else None
        self.edges = [] if seat else sharp_edges(faces, pairing)
        layer = np.full(len(slave), 1 / seat if seat else 0.0)
        for edges in self.edges:
            layer += softness[edges.side] * edges.thickness(slave.xyz)
        facet = np.searchsorted(self.sides[0].facets, slave.facet)
        sums = [
            np.bincount(facet, w, len(self.sides[0].facets))
            for w in (layer * slave.weight, slave.weight)
        ]
        self.facet_layer: Floats = sums[0] / np.maximum(sums[1], 1e-300)
        """For each facet of the slave, mm/MPa: the mean give of the seat or the layer."""
        self.compliance = csr_array(mean @ diags_array(layer / slave.weight) @ mean.T)
        """(n, n), mm/N: of an elastic seat, or of the layer at sharp edges."""
        self.give: Floats = (
            _LOCAL_GIVE * sum(softness) / np.sqrt(self.area) + self.compliance.diagonal()
        )

    def at_edge(self, mesh: Mesh, side: Side) -> np.ndarray:
        """By facet of the side: a sharp edge runs within about half its size."""
        facets, distance = mesh.facets[side.facets], np.full(len(side.facets), np.inf)
        for edges in self.edges:
            distance = np.minimum(distance, edges.distance(mesh.points[facets]).min(axis=1))
        return distance < 0.5 * np.sqrt(extents(mesh.points, facets)[0])


def _frames(normals: Floats) -> Floats:
    first = unit(np.cross(normals, np.eye(3)[np.abs(normals).round(6).argmin(axis=1)]))
    return np.stack([normals, first, np.cross(normals, first)], axis=1)


def _gap_rows(
    mean: csr_array, relative: csr_array, normal: Floats, frames: Floats, axis: int
) -> csr_array:
    """Along the normal of each sample, or along a corner's tangent as that sample sees it."""
    direction = normal[mean.indices]
    if axis:
        tangent = np.repeat(frames[:, axis], np.diff(mean.indptr), axis=0)
        direction = tangent - (tangent * direction).sum(axis=1, keepdims=True) * direction
    shape = mean.shape[0], 3 * relative.shape[1]
    rows = csr_array(shape)
    for component in range(3):
        along = csr_array(
            (mean.data * direction[:, component], mean.indices, mean.indptr), mean.shape
        )
        part = along @ relative
        rows = rows + csr_array((part.data, 3 * part.indices + component, part.indptr), shape)
    return rows
