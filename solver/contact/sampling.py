"""Points on facets, and where their normals meet other facets."""

from __future__ import annotations

from dataclasses import dataclass, fields
from functools import cache
from typing import Any

import numpy as np
from scipy.sparse import csr_array, diags_array, eye_array, vstack
from scipy.sparse.linalg import spsolve
from scipy.spatial import KDTree

from geometry.elements import Element, element_of
from geometry.measures import unit
from geometry.mesh import Floats, Indices, Mesh

_DEGREE = 4
"""Of the quadrature in each piece of a facet."""

_OPPOSED = -0.7
"""Cosine between outward normals up to which two faces look at each other."""

_JUST_OUTSIDE = 0.02
"""Share of a facet by which a point may miss it, where two meshes draw one curved outline."""

_COVERED = 0.85
"""Share of a facet's area that its samples weigh at least, if the other side covers all of it."""

_CANDIDATES = 12
"""Nearest samples whose facets are tried for each ray."""


@dataclass(frozen=True, eq=False)
class Samples:
    """Points on the surface, as flat arrays."""

    facet: Indices
    reference: Floats
    xyz: Floats
    normal: Floats
    """Outward."""
    weight: Floats
    """Area."""

    def __getitem__(self, chosen: np.ndarray) -> Samples:
        return Samples(*(getattr(self, each.name)[chosen] for each in fields(self)))

    def __len__(self) -> int:
        return len(self.facet)

    @classmethod
    def joined(cls, parts: list[Samples]) -> Samples:
        return cls(*(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(cls)))

    @classmethod
    def at(cls, mesh: Mesh, facet: Indices, reference: Floats, weight: Any = 1.0) -> Samples:
        """`weight` is the area on the reference facet."""
        xyz, along = _surface(mesh, facet, reference)
        across = np.cross(along[:, 0], along[:, 1])
        return cls(facet, reference, xyz, unit(across), weight * np.linalg.norm(across, axis=1))


def quadrature(mesh: Mesh, facets: Indices, pieces: Indices | int = 1) -> Samples:
    """With each facet cut into `pieces` along each side."""
    counts, parts = np.broadcast_to(pieces, facets.shape), []
    for count in np.unique(counts):
        own, (reference, weight) = facets[counts == count], _rule(element_of(mesh.facets), count)
        tiled = np.tile(reference, (len(own), 1)), np.tile(weight, len(own))
        parts.append(Samples.at(mesh, np.repeat(own, len(weight)), *tiled))
    return Samples.joined(parts)


@cache
def _rule(element: Element, count: int) -> tuple[Floats, Floats]:
    points, weights = element.quadrature(_DEGREE)
    origins = np.array(list(np.ndindex(count, count)))
    pieces = origins[:, None] + points
    if element.is_simplex:
        level = origins.sum(axis=1)
        turned = origins[level < count - 1, None] + 1 - points
        pieces = np.concatenate([pieces[level < count], turned])
    return pieces.reshape(-1, 2) / count, np.tile(weights, len(pieces)) / count**2


def corner_shapes(mesh: Mesh, reference: Floats) -> Floats:
    """(points, corners): the linear or bilinear shape functions."""
    r, s = reference.T
    if element_of(mesh.facets).is_simplex:
        return np.column_stack([1 - r - s, r, s])
    return np.column_stack([(1 - r) * (1 - s), r * (1 - s), r * s, (1 - r) * s])


def sparse_rows(values: Floats, columns: Indices, width: int) -> csr_array:
    starts = np.arange(0, values.size + 1, values.shape[1])
    return csr_array((values.ravel(), columns.ravel(), starts), shape=(len(values), width))


def nodal_shapes(mesh: Mesh, samples: Samples) -> csr_array:
    """(samples, nodes of the mesh)."""
    shapes = element_of(mesh.facets).shape(samples.reference)
    return sparse_rows(shapes, mesh.facets[samples.facet], len(mesh.points))


def exact_weights(mesh: Mesh, slave: Samples, master: Samples) -> Floats:
    """The weights nearest to the slave's that integrate the shape functions of both sides exactly.

    The master's have kinks within the slave's facets. An even pressure would otherwise reach it
    about 1 % uneven. Both sides must be flat, so that they have the same area.
    """
    rows, missing = [], []
    for side in (slave, master):
        whole = quadrature(mesh, np.unique(side.facet))
        exact, shapes = nodal_shapes(mesh, whole), nodal_shapes(mesh, side)
        area = abs(exact).T @ whole.weight
        nodes = np.flatnonzero(area)
        error = (exact.T @ whole.weight - shapes.T @ slave.weight)[nodes]
        cover = np.bincount(side.facet, slave.weight)[whole.facet]
        is_cut = cover < _COVERED * np.bincount(whole.facet, whole.weight)[whole.facet]
        is_cut &= slave.weight.sum() < 0.999 * whole.weight.sum()
        error[np.isin(nodes, mesh.facets[whole.facet[is_cut]])] = 0.0
        rows.append(diags_array(area[nodes] ** -0.5) @ shapes.T.tocsr()[nodes])
        missing.append(error / np.sqrt(area[nodes]))
    both = vstack(rows)
    # What both sides can show, such as a constant, is asked for twice; the damping allows for that.
    normal = both @ diags_array(slave.weight) @ both.T + 1e-6 * eye_array(both.shape[0])
    change = both.T @ spsolve(normal.tocsc(), np.concatenate(missing))
    return np.asarray(slave.weight * np.clip(1 + change, 0.5, 1.5))


def _surface(mesh: Mesh, facet: Indices, reference: Floats) -> tuple[Floats, Floats]:
    """Positions (points, 3) and tangents (points, 2, 3)."""
    element, nodes = element_of(mesh.facets), mesh.points[mesh.facets[facet]]
    return (element.shape(reference)[:, None] @ nodes)[:, 0], element.gradient(reference) @ nodes


class Target:
    """One face, at which rays are cast."""

    def __init__(self, mesh: Mesh, face: int) -> None:
        self._mesh, facets = mesh, np.flatnonzero(mesh.facet_face == face)
        self._samples = quadrature(mesh, facets)
        self._tree = KDTree(self._samples.xyz)
        nodes = mesh.points[mesh.facets[facets]]
        self._spans = np.zeros(len(mesh.facets))
        self._spans[facets] = np.linalg.norm(np.ptp(nodes, axis=1), axis=1)
        self._box = nodes.min(axis=(0, 1)), nodes.max(axis=(0, 1))
        self.extent = float(np.linalg.norm(self._box[1] - self._box[0]))

    def hits(
        self, xyz: Floats, normal: Floats, reach: float, slack: float = _JUST_OUTSIDE
    ) -> tuple[Indices, Samples, Floats]:
        """Which rays meet the face within `reach` either way, where, and how far beside it (mm)."""
        samples, mesh, (low, high) = self._samples, self._mesh, self._box
        rays = np.flatnonzero(((xyz > low - reach) & (xyz < high + reach)).all(axis=1))
        aim, nearest, moving = xyz[rays], np.zeros(len(rays), dtype=int), np.arange(len(rays))
        slant, way = np.zeros((2, len(rays)))
        for _ in range(2):  # Onto the tangent plane of the nearest sample.
            start, ray = xyz[rays[moving]], normal[rays[moving]]
            nearest[moving] = own = self._tree.query(aim[moving])[1]
            slant[moving] = np.minimum((ray * samples.normal[own]).sum(axis=1), _OPPOSED / 2)
            height = ((samples.xyz[own] - start) * samples.normal[own]).sum(axis=1)
            way[moving] = height / slant[moving]
            aim[moving] = start + way[moving, None] * ray
            moving = moving[np.abs(way[moving]) > _JUST_OUTSIDE * self._spans[samples.facet[own]]]
        span = self._spans[samples.facet[nearest]]
        close = np.linalg.norm(aim - samples.xyz[nearest], axis=1) < span
        close &= (slant < _OPPOSED / 2) & (np.abs(way) < 2 * reach)
        rays, aim, nearest = rays[close], aim[close], nearest[close]
        facet, reference, outside = self._facets_hit(xyz[rays], normal[rays], aim, nearest)
        inside = outside <= slack
        rays, hit = rays[inside], Samples.at(mesh, facet[inside], reference[inside])
        way = np.linalg.norm(hit.xyz - xyz[rays], axis=1)
        kept = ((hit.normal * normal[rays]).sum(axis=1) < _OPPOSED) & (way <= reach)
        beside = np.maximum(outside[inside], 0) * self._spans[hit.facet]
        return rays[kept], hit[kept], beside[kept]

    def _facets_hit(
        self, xyz: Floats, normal: Floats, aim: Floats, nearest: Indices
    ) -> tuple[Indices, Floats, Floats]:
        """For each ray: the facet, the place on it, and the share of it by which that misses.

        Most rays meet the facet of the sample that is `nearest` to their `aim`.
        """
        samples, mesh = self._samples, self._mesh
        facet, reference = samples.facet[nearest], _pierced(mesh, samples[nearest], xyz, normal)
        outside = -_barycentric(mesh, reference).min(axis=1)
        rest = np.flatnonzero(outside > 1e-9)
        others = self._tree.query(aim[rest], min(_CANDIDATES, len(samples)))[1]
        tried = np.column_stack([facet[rest], samples.facet[others]])
        for rank in range(1, tried.shape[1]):
            new = (tried[:, :rank] != tried[:, [rank]]).all(axis=1) & (outside[rest] > 1e-9)
            if new.any():
                own, start = rest[new], samples[others[new, rank - 1]]
                found = _pierced(mesh, start, xyz[own], normal[own])
                missed = -_barycentric(mesh, found).min(axis=1)
                better = missed < outside[own]
                own = own[better]
                facet[own], reference[own] = start.facet[better], found[better]
                outside[own] = missed[better]
        return facet, reference, outside


def _barycentric(mesh: Mesh, reference: Floats) -> Floats:
    """All are positive inside the reference facet."""
    rest = 1 - reference.sum(axis=1) if element_of(mesh.facets).is_simplex else 1 - reference
    return np.column_stack([reference, rest])


def _pierced(mesh: Mesh, start: Samples, xyz: Floats, normal: Floats) -> Floats:
    """Where each ray meets its facet or that facet's continuation, by Newton's method."""
    reference, moving = start.reference.copy(), np.arange(len(start))
    for _ in range(8):
        position, along = _surface(mesh, start.facet[moving], reference[moving])
        ray = normal[moving]
        duals = np.stack([np.cross(along[:, 1], ray), np.cross(ray, along[:, 0])], axis=1)
        volume = np.minimum((duals[:, 0] * along[:, 0]).sum(axis=1), -1e-30)
        step = (duals @ (xyz[moving] - position)[..., None])[..., 0] / volume[:, None]
        reference[moving] = np.clip(reference[moving] + step, -0.5, 1.5)
        is_near = _barycentric(mesh, reference[moving]).min(axis=1) > -0.3
        moving = moving[(np.abs(step).max(axis=1) > 1e-5) & is_near]
        if not len(moving):
            break
    return reference
