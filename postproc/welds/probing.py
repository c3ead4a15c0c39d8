"""Rays through a part, and stresses at many points at once. Lengths in mm."""

from __future__ import annotations

from collections.abc import Collection, Iterator

import numpy as np

from geometry.elements import element_of
from geometry.measures import dot, unit
from geometry.mesh import Floats, Indices
from postproc.stress_field import StressField
from postproc.surface import Surface
from postproc.volume import cell_stress

_RAYS_AT_ONCE, _POINTS_AT_ONCE = 64, 4000
_POINTS_IN_A_BOX = 128

_ON_THE_BORDER, _WELL_OUTSIDE = 0.01, 0.1
"""In reference coordinates."""

_SAME_SURFACE = np.cos(np.radians(40))
"""A ray that skims a curved face passes through it, and that ends nothing."""


class Rays:
    """Casts rays at the curved facets of a surface. `mirrors` are its planes of symmetry."""

    def __init__(self, surface: Surface, mirrors: Collection[int] = ()) -> None:
        self._positions = positions = surface.points[surface.facets]
        self._element = element_of(positions)
        self._middle = self._element.nodes.mean(axis=0, keepdims=True)
        self._centre = self._element.shape(self._middle)[0] @ positions
        self._tangents = self._element.gradient(self._middle)[0] @ positions
        self._radius = 1.1 * np.linalg.norm(positions - self._centre[:, None], axis=2).max(axis=1)
        self._mirror = np.isin(surface.face[surface.facets[:, 0]], list(mirrors))

    def cast(
        self,
        start: Floats,
        direction: Floats,
        reach: Floats | float,
        *,
        leaving: bool = True,
        skimming: Floats | None = None,
    ) -> tuple[Floats, np.ndarray]:
        """How far each ray goes until it leaves the material, or enters it; at most `reach`.

        Also whether it ends on a mirror. Faces with the normal `skimming` do not count.
        """
        distance = np.array(np.broadcast_to(reach, len(start)), dtype=float)
        mirrored = np.zeros(len(start), dtype=bool)
        if not len(start):
            return distance, mirrored
        ray, facet = self._candidates(start, direction, distance)
        ray, facet, length, normal = self._hits(start, direction, ray, facet)
        counts = (dot(normal, direction[ray]) > 0) == leaving
        counts &= (length > 0) & (length < distance[ray])
        if skimming is not None:
            counts &= dot(normal, skimming[ray]) < _SAME_SURFACE
        order = np.flatnonzero(counts)[np.argsort(-length[counts], kind="stable")]
        distance[ray[order]], mirrored[ray[order]] = length[order], self._mirror[facet[order]]
        return distance, mirrored

    def chord(self, at: Floats, direction: Floats, reach: float) -> Floats:
        """(2, n): from points inside, how far the material goes each way; past a mirror, on."""
        both = (self.cast(at, sense * direction, reach) for sense in (1, -1))
        return np.array([np.where(mirrored, reach, length) for length, mirrored in both])

    def _candidates(self, start: Floats, direction: Floats, reach: Floats) -> tuple[Indices, ...]:
        pairs, radius = [], self._radius[:, None]
        for first in range(0, len(start), _RAYS_AT_ONCE):
            rows = slice(first, first + _RAYS_AT_ONCE)
            ends = np.vstack([start[rows], start[rows] + reach[rows, None] * direction[rows]])
            boxed = (self._centre + radius >= ends.min(0)) & (self._centre - radius <= ends.max(0))
            near = np.flatnonzero(boxed.all(axis=1))
            offset = self._centre[near] - start[rows, None]
            ahead = np.einsum("rfi,ri->rf", offset, direction[rows])
            nearest = ahead.clip(0, reach[rows, None])
            apart = dot(offset, offset) - 2 * ahead * nearest + nearest**2
            ray, facet = np.nonzero(apart <= self._radius[near] ** 2)
            pairs.append((first + ray, near[facet]))
        return tuple(np.concatenate(each) for each in zip(*pairs, strict=True))

    def _hits(
        self, start: Floats, direction: Floats, ray: Indices, facet: Indices
    ) -> tuple[Indices, Indices, Floats, Floats]:
        """Newton's method for each pair; those that pass well by drop out on the way."""
        reference = np.repeat(self._middle, len(ray), axis=0)
        xyz, along = self._centre[facet], self._tangents[facet]
        for margin in (1.0, 0.3, 0.1, _ON_THE_BORDER):
            miss, heading = start[ray] - xyz, direction[ray]
            normal = np.cross(along[:, 0], along[:, 1])
            facing = dot(normal, heading)
            grazing = np.abs(facing) < 1e-6 * np.linalg.norm(normal, axis=1)
            swept = np.cross(heading, miss) / np.where(grazing, 1, facing)[:, None]
            reference += np.column_stack([dot(swept, along[:, 1]), -dot(swept, along[:, 0])])
            kept = ~grazing & (_beyond(reference, self._element.is_simplex) < margin)
            ray, facet, reference = ray[kept], facet[kept], reference[kept]
            positions = self._positions[facet]
            xyz = np.einsum("cn,cnk->ck", self._element.shape(reference), positions)
            along = self._element.gradient(reference) @ positions
        normal = unit(np.cross(along[:, 0], along[:, 1]))
        return ray, facet, dot(xyz - start[ray], direction[ray]), normal


def on_surface(surface: Surface, xyz: Floats, normal: Floats) -> tuple[Indices, Floats]:
    """For points at or just off a face with about that normal: the nodes, and their weights."""
    facing = unit(surface.normal[surface.facets].mean(axis=1))
    facet, reference = _find(surface.points, surface.facets, xyz, (facing, normal))
    return surface.facets[facet], element_of(surface.facets).shape(reference)


def inner_stress(field: StressField, xyz: Floats) -> Floats:
    """(..., loads, 6): the elements' own stress, which keeps equilibrium best, at (..., 3)."""
    mesh, points = field.mesh, xyz.reshape(-1, 3)
    stress = np.empty((len(points), len(field.displacement), 6))
    if len(points):
        cell, reference = _find(mesh.points, mesh.cells, points)
        solved = mesh, field.displacement, field.problem.materials
        for first in range(0, len(points), _POINTS_AT_ONCE):
            rows = slice(first, first + _POINTS_AT_ONCE)
            stress[rows] = cell_stress(*solved, cell[rows], reference[rows, None])[:, 0]
    return stress.reshape(*xyz.shape[:-1], *stress.shape[1:])


def _find(
    points: Floats, elements: Indices, xyz: Floats, normals: tuple[Floats, Floats] | None = None
) -> tuple[Indices, Floats]:
    """The element that holds each point, or comes closest, and the place in it.

    For facets, `normals` are their own and those wanted.
    """
    from scipy.spatial import KDTree

    element, nodes = element_of(elements), points[elements]
    middle = element.nodes.mean(axis=0, keepdims=True)
    centres, inverse = (
        element.shape(middle)[0] @ nodes,
        _inverse(element.gradient(middle)[0] @ nodes),
    )
    tree = KDTree(centres, balanced_tree=False)
    found, place = np.zeros(len(xyz), dtype=np.int64), np.repeat(middle, len(xyz), axis=0)
    misfit = np.full(len(xyz), np.inf)

    def try_pairs(point: Indices, near: Indices) -> None:
        """Newton's method in the three elements that seem best for each point."""
        flat = np.einsum("pi,pij->pj", xyz[point] - centres[near], inverse[near])
        askew = 1e3 * (dot(normals[0][near], normals[1][point]) < 0.5) if normals else 0.0 * point
        order = np.lexsort((_misfit(flat, middle, element.is_simplex) + askew, point))
        rank = np.arange(len(order)) - np.searchsorted(point[order], point[order])
        for pairs in (order[rank == each] for each in range(3)):
            pairs = pairs[misfit[point[pairs]] > _ON_THE_BORDER]
            step = _newton(nodes[near[pairs]], xyz[point[pairs]], flat[pairs])
            error = _misfit(step, middle, element.is_simplex) + askew[pairs]
            better = error < misfit[point[pairs]]
            own = point[pairs[better]]
            found[own], misfit[own] = near[pairs[better]], error[better]
            place[own] = middle + step[better, : element.dimension]

    def try_nearest(rows: Indices, count: int) -> None:
        near = tree.query(xyz[rows], np.arange(min(count, len(elements))) + 1)[1]
        try_pairs(rows.repeat(near.shape[1]), near.ravel())

    try_nearest(np.arange(len(xyz)), 4)
    # The centre of a long element may be far from a point that it holds.
    for pairs in _in_boxes(nodes, xyz, np.flatnonzero(misfit > _ON_THE_BORDER)):
        try_pairs(*pairs)
    try_nearest(np.flatnonzero(misfit > _WELL_OUTSIDE), 64)
    place = place.clip(0, 1)
    return found, place / place.sum(axis=1, keepdims=True).clip(1) if element.is_simplex else place


def _in_boxes(nodes: Floats, xyz: Floats, rows: Indices) -> Iterator[tuple[Indices, Indices]]:
    """In batches: pairs of one of the points `rows`, and an element whose box holds it."""
    from scipy.spatial import KDTree

    low, high = nodes.min(axis=1), nodes.max(axis=1)
    margin = 0.1 * np.median(high - low, axis=1, keepdims=True)
    low, high = low - margin, high + margin

    def touching(among: Indices, at: Floats) -> Indices:
        return among[((low[among] <= at.max(axis=0)) & (high[among] >= at.min(axis=0))).all(axis=1)]

    rows = rows[KDTree(xyz[rows]).indices] if len(rows) else rows
    for first in range(0, len(rows), _POINTS_AT_ONCE):
        batch = rows[first : first + _POINTS_AT_ONCE]
        around, pairs = touching(np.arange(len(nodes)), xyz[batch]), []
        for own in np.split(batch, range(_POINTS_IN_A_BOX, len(batch), _POINTS_IN_A_BOX)):
            near = touching(around, xyz[own])
            inside = np.ones((len(own), len(near)), dtype=bool)
            for axis, at in enumerate(xyz[own].T[..., None]):
                inside &= (low[near, axis] <= at) & (at <= high[near, axis])
            point, held = np.nonzero(inside)
            pairs.append((own[point], near[held]))
        point, held = map(np.concatenate, zip(*pairs, strict=True))
        yield point, held


def _newton(positions: Floats, xyz: Floats, step: Floats) -> Floats:
    """(n, 3) from the middle of each element to its point; for a facet, the last is the height."""
    element = element_of(positions)
    middle, size = element.nodes.mean(axis=0), element.dimension
    step = step.copy()
    for _ in range(3):
        step[:, :size] = step[:, :size].clip(-1.2, 1.2)
        reference = middle + step[:, :size]
        miss = xyz - np.einsum("cn,cnk->ck", element.shape(reference), positions)
        step[:, size:] = 0
        step += np.einsum("ci,cij->cj", miss, _inverse(element.gradient(reference) @ positions))
    return step


def _inverse(rows: Floats) -> Floats:
    """Of (n, 3, 3) Jacobians. A facet's two rows get a normal as long as the facet is wide."""
    first, second = rows[:, 0], rows[:, 1]
    normal = np.cross(first, second)
    third = rows[:, -1]
    if rows.shape[1] == 2:
        third = normal / dot(normal, normal).clip(1e-300)[:, None] ** 0.25
    cofactors = np.stack([np.cross(second, third), np.cross(third, first), normal], axis=-1)
    determinant = dot(normal, third)
    return cofactors / np.where(determinant == 0, 1e-30, determinant)[:, None, None]


def _misfit(step: Floats, middle: Floats, is_simplex: bool) -> Floats:
    size = middle.shape[1]
    height = np.abs(step[..., size:]).sum(axis=-1)
    return _beyond(middle[0] + step[..., :size], is_simplex).clip(0) + 0.2 * height


def _beyond(reference: Floats, is_simplex: bool) -> Floats:
    top = reference.sum(axis=-1) if is_simplex else reference.max(axis=-1)
    return np.maximum(-reference.min(axis=-1), top - 1)
