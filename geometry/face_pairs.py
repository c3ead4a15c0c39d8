"""Finds the faces of different bodies that lie against each other, with their gap. In mm."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from geometry.description import Face, describe_faces
from geometry.elements import element_of
from geometry.measures import centres, extents, normals, unit
from geometry.mesh import Floats, Indices, Mesh, Vector
from geometry.topology import members
from geometry.wording import place

REACH = 0.05
"""Faces meet up to a gap or overlap of this share of the root of the smaller area. Our own limit:
a pin with 6 % of clearance is within it."""

_OPPOSED = -0.9
"""Cosine between the normals of faces that lie against each other."""

_NEAREST_FACETS, _PROJECTION_STEPS = 8, 6

_ROUND_OFF = 1e-6
"""Share of the part's size below which a gap is none."""

_GRAZING = 5e-3
"""Share of their width within which curved faces are taken to touch."""

_FACETING = 2e-4
"""Share of a curved face's width by which its facets may miss it."""


@dataclass(frozen=True)
class FacePair:
    """Two faces that meet, the one of the lower body first."""

    sides: tuple[Face, Face]
    gap: float
    """Along the normal, so half of a difference in diameter; negative for an overlap."""
    uniform: bool
    """If not, as between a roller and its track, `gap` is the least that was sampled."""
    area: float
    """Over which they meet, roughly unless that is the whole of one face."""
    at: Vector
    """A point where they do."""

    @property
    def faces(self) -> tuple[int, int]:
        return self.sides[0].number, self.sides[1].number

    @property
    def bodies(self) -> tuple[int, int]:
        return self.sides[0].body, self.sides[1].body

    def gaps(self, points: Floats) -> Floats | None:
        """The gap at (k, 3) points on either face, free of the facets' error.

        None if it varies and a face is neither plane nor cylinder: measure it on the mesh then.
        """
        return np.full(len(points), self.gap) if self.uniform else _exact_gaps(self.sides, points)

    @property
    def touches(self) -> bool:
        """Or overlaps. A line of contact lies between the samples, so it shows a small gap."""
        return self.gap <= (0.0 if self.uniform else _GRAZING * self.area**0.5)

    @property
    def selector(self) -> str:
        """How a case file picks it."""
        if diameters := [side.diameter for side in self.sides if side.diameter]:
            return f"{{ cylinder = {diameters[0]:.4g} }}"
        return f"{{ near = {place(self.at)} }}"

    @property
    def fit(self) -> str:
        """The gap in words."""
        if not self.uniform:
            if self.gap < 0:
                return f"overlap by up to {-self.gap:.2g} mm"
            return "touch in places" if self.touches else f"come within {self.gap:.2g} mm"
        if self.gap == 0:
            return "touch"
        size = f"{abs(self.gap):.3g} mm"
        if all(side.diameter for side in self.sides):
            size = f"{2 * abs(self.gap):.3g} mm in diameter"
        return f"have a gap of {size}" if self.gap > 0 else f"overlap by {size}"


def face_pairs(mesh: Mesh) -> tuple[FacePair, ...]:
    """All pairs among the outer faces; bodies that are bonded have no face between them."""
    if mesh.cell_body.min() == mesh.cell_body.max():
        return ()
    faces = {face.number: face for face in describe_faces(mesh)}
    samples = _Samples(mesh)
    for one, other in _neighbours(mesh, faces):
        samples.look_across(one, other)
    hit = np.flatnonzero(samples.partner)
    ends = np.stack([samples.face[hit], samples.partner[hit]], axis=1)
    keys = (ends.min(axis=1) << 32) + ends.max(axis=1)
    pairs = []
    for key, own in members(keys).items():
        one, other = sorted((faces[key >> 32], faces[key & 0xFFFFFFFF]), key=lambda f: f.body)
        pairs.append(_pair((one, other), samples, hit[own], _ROUND_OFF * mesh.size))
    return tuple(sorted(pairs, key=lambda pair: (pair.bodies, pair.faces)))


def _reach(one: Face, other: Face) -> float:
    return float(REACH * min(one.area, other.area) ** 0.5)


def _neighbours(mesh: Mesh, faces: dict[int, Face]) -> Iterator[tuple[Face, Face]]:
    """Faces of different bodies whose boxes come close, in both orders."""
    nodes = [mesh.points[mesh.facets[own].ravel()] for own in members(mesh.facet_face).values()]
    low, high = np.array([[each.min(axis=0), each.max(axis=0)] for each in nodes]).swapaxes(0, 1)
    listed = list(faces.values())
    body, area = np.array([(face.body, face.area) for face in listed]).T
    for k, face in enumerate(listed):
        apart = np.maximum(low - high[k], low[k] - high).max(axis=1)
        close = (apart <= REACH * np.minimum(area, face.area) ** 0.5) & (body != face.body)
        yield from ((face, listed[other]) for other in np.flatnonzero(close))


class _Samples:
    """Points inside every facet, each with the closest face that lies across from it."""

    def __init__(self, mesh: Mesh) -> None:
        element = element_of(mesh.facets)
        reference = (element.nodes[: len(element.corners)] + element.nodes.mean(axis=0)) / 2
        self._mesh, self._facets = mesh, members(mesh.facet_face)
        self.points = (element.shape(reference) @ mesh.points[mesh.facets]).reshape(-1, 3)
        self.normal = normals(mesh.points, mesh.facets, reference).reshape(-1, 3)
        self.area = np.repeat(extents(mesh.points, mesh.facets)[0], len(reference)) / len(reference)
        self.face = np.repeat(mesh.facet_face, len(reference))
        self.partner, self.gap = np.zeros_like(self.face), np.full(len(self.face), np.inf)
        self._own = members(self.face)

    def look_across(self, one: Face, other: Face) -> None:
        own, reach = self._own[one.number], _reach(one, other)
        facets = self._mesh.facets[self._facets[other.number]]
        nodes = self._mesh.points[facets.ravel()]
        outside = np.maximum(nodes.min(axis=0) - self.points[own], self.points[own] - nodes.max(0))
        own = own[outside.max(axis=1) <= 2 * reach]
        if other.kind == "plane":
            own = own[self.normal[own] @ other.normal < _OPPOSED]
        if not len(own):
            return
        offset, normal = closest_on(self._mesh.points, facets, self.points[own])
        gap = np.einsum("ki,ki->k", offset, normal)
        aside = np.linalg.norm(offset - gap[:, None] * normal, axis=1)
        meets = np.einsum("ki,ki->k", normal, self.normal[own]) < _OPPOSED
        meets &= aside <= 0.02 * np.abs(gap) + 1e-3 * self.area[own] ** 0.5
        meets &= np.abs(gap) < np.minimum(reach, np.abs(self.gap[own]))
        self.partner[own[meets]], self.gap[own[meets]] = other.number, gap[meets]


def closest_on(points: Floats, facets: Indices, xyz: Floats) -> tuple[Floats, Floats]:
    """For each of (k, 3) places: the way to it from the closest point of the facets, and the
    outward normal there. By Gauss-Newton steps on the nearest few."""
    from scipy.spatial import KDTree

    element, count = element_of(facets), min(_NEAREST_FACETS, len(facets))
    near = KDTree(centres(points, facets)).query(xyz, k=np.arange(count) + 1)[1]
    nodes = (points[facets[near]] - xyz[:, None, None]).reshape(-1, facets.shape[1], 3)
    reference = np.tile(element.nodes.mean(axis=0), (len(nodes), 1))
    for _ in range(_PROJECTION_STEPS):
        along, miss = element.gradient(reference) @ nodes, element.shape(reference)[:, None] @ nodes
        step = np.linalg.solve(along @ along.swapaxes(1, 2), along @ miss.swapaxes(1, 2))
        reference = (reference - step[..., 0]).clip(0, 1)
        if element.is_simplex:
            reference /= reference.sum(axis=1, keepdims=True).clip(1)
    offset = -(element.shape(reference)[:, None] @ nodes)[:, 0]
    best = np.linalg.norm(offset, axis=1).reshape(-1, count).argmin(axis=1)
    best += count * np.arange(len(xyz))
    along = element.gradient(reference[best]) @ nodes[best]
    return offset[best], unit(np.cross(along[:, 0], along[:, 1]))


def _pair(sides: tuple[Face, Face], samples: _Samples, own: Indices, round_off: float) -> FacePair:
    points, area = samples.points[own], samples.area[own]
    gaps, scatter = _exact_gaps(sides, points), round_off
    if gaps is None or np.abs(samples.gap[own]).max() <= round_off:
        gaps = samples.gap[own]
        scatter += _FACETING * min(side.area for side in sides) ** 0.5
    uniform = bool(np.ptp(gaps) <= 2 * scatter)
    gap = float(np.average(gaps, weights=area) if uniform else gaps.min())
    middle = np.linalg.norm(points - points.mean(axis=0), axis=1) if uniform else gaps
    x, y, z = points[middle.argmin()].tolist()
    covered = max(area[samples.face[own] == side.number].sum() for side in sides)
    gap = 0.0 if abs(gap) <= round_off else float(f"{gap:.6g}")
    return FacePair(sides, gap, uniform, float(covered), (x, y, z))


def _exact_gaps(sides: tuple[Face, Face], points: Floats) -> Floats | None:
    """The heights of a point above both surfaces add up to the gap, wherever between it lies."""
    total = np.zeros(len(points))
    for face in sides:
        if face.kind == "plane":
            total += (points - face.label_point) @ face.normal
        elif face.diameter and face.axis and face.axis_point:
            radius = np.linalg.norm(np.cross(points - face.axis_point, face.axis), axis=1)
            total += (radius - face.diameter / 2) * (-1 if face.concave else 1)
        else:
            return None
    return total
