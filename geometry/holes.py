"""Follows a bolt's hole through the plates, to the faces on which its two ends bear. In mm."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from geometry.description import Face, describe_faces
from geometry.elements import element_of
from geometry.errors import GeometryError
from geometry.measures import extents
from geometry.mesh import Floats, Mesh, Selection, Vector
from geometry.selection import coaxial
from geometry.wording import place

_WHOLE = 0.9
"""Share of a full turn that a hole must have."""

_LEAST_SEAT = 0.75
"""Share of the way round on which a head must bear. Our own limit."""

_SMALLEST_CORE = 0.77
"""Share of the bolt's diameter. The core of a coarse thread has 0.78 (M4) to 0.89 (M64)."""

_SAMPLES = 12
"""Along each side of a facet, to measure the part of it that lies under a head."""


@dataclass(frozen=True)
class Seat:
    """Where a hole ends in a flat face; or a tapped hole, by its wall and its mouth."""

    faces: tuple[int, ...]
    body: int
    centre: Vector
    normal: Vector
    """Outward."""
    hole: float
    """The diameter of the hole in that face, chamfer included."""
    share: float
    """Of the ring under the head, the part that has the face beneath it."""
    width: float
    """Twice the distance from the axis to the nearest free edge of the face."""
    thread: float = 0.0
    """The depth of a tapped hole, into which `normal` points."""


@dataclass(frozen=True)
class Hole:
    faces: tuple[int, ...]
    bodies: tuple[int, ...]
    """In their order from the first end to the last."""
    diameter: float
    """Where it is narrowest."""
    ends: tuple[Seat, Seat]
    """A tapped one comes last."""
    interrupted: bool
    """It crosses a gap, like that of a split clamp."""


def find_holes(mesh: Mesh, on: Selection, shank: float, head: float) -> list[Hole]:
    """The holes to which the selected faces belong, for a bolt of these two diameters.

    A hole goes on through every gap that is too narrow for a head and a nut.
    """
    faces = describe_faces(mesh)
    waiting = [face for face in faces if face.number in on.faces and face.concave]
    if not waiting:
        raise GeometryError(
            "it selects no hole; write { cylinder = 17.5 } with the hole's diameter"
        )
    holes: list[Hole] = []
    for face in waiting:
        if not any(face.number in hole.faces for hole in holes):
            holes.append(_Axis(mesh, faces, face, shank, head).hole())
    return holes


class _Axis:
    """The faces round one hole, with their heights along it."""

    def __init__(
        self, mesh: Mesh, faces: Sequence[Face], start: Face, shank: float, head: float
    ) -> None:
        assert start.axis and start.axis_point and start.diameter
        self.mesh, self.faces, self.start, self.shank, self.head = mesh, faces, start, shank, head
        self.axis, self.origin = np.array(start.axis), np.array(start.axis_point)
        self.name = f"the hole of {start.diameter:.4g} mm at {place(self.origin)}"

    def hole(self) -> Hole:
        if (self.start.diameter or 0) >= self.head:
            raise GeometryError(
                f"a head of {self.head:g} mm would fall through {self.name}. Give a larger size, "
                "or the head_diameter of a washer."
            )
        cylinders = [f for f in self.faces if f.diameter and coaxial(f, self.start)]
        spans = {f: self._span(f) for f in cylinders if (f.diameter or 0) < self.head}
        walls, (low, high) = [self.start], spans[self.start]
        while more := [
            face
            for face, (bottom, top) in spans.items()
            if face not in walls and bottom < high + self.shank and top > low - self.shank
        ]:
            walls += more
            low, high = min(spans[f][0] for f in walls), max(spans[f][1] for f in walls)
        walls.sort(key=lambda face: spans[face])
        interrupted = any(spans[b][0] > spans[a][1] + 1e-3 * self.shank for a, b in pairwise(walls))
        sign = 1
        if self._tapped(walls[::-1], low, -1):
            walls, low, high, sign = walls[::-1], high, low, -1
        tapped = self._tapped(walls, high, sign)
        self._check(walls, [spans[face] for face in walls], tapped)
        head = self._seat(walls[0], low, -sign)
        foot = self._thread(tapped, sign) if tapped else self._seat(walls[-1], high, sign)
        return Hole(
            tuple(face.number for face in walls),
            tuple(dict.fromkeys(face.body for face in walls)),
            min(face.diameter or 0 for face in walls),
            (head, foot),
            interrupted,
        )

    def _tapped(self, walls: Sequence[Face], end: float, sign: int) -> list[Face]:
        """The last walls, if they are as wide as a thread's core, or as the bolt and blind."""
        last, first = walls[-1], walls[0]
        share = (last.diameter or 0) / self.shank
        is_clear = (first.diameter or 0) > 0.999 * self.shank
        if not (last.body != first.body and is_clear and _SMALLEST_CORE < share < 1.001):
            return []
        if share > 0.999 and not self._is_blind(last, end, sign):
            return []
        alike = (f for f in walls if np.isclose(f.diameter or 0, last.diameter or 0, 1e-3))
        return [face for face in alike if face.body == last.body]

    def _is_blind(self, wall: Face, end: float, sign: int) -> bool:
        """Whether its body comes near the axis, as under a drill's tip or a flat bottom."""
        points = self._nodes([face.number for face in self.faces if face.body == wall.body])
        beyond = sign * ((points - self.origin) @ self.axis - end) / self.shank
        return bool(((self._radii(points) < 0.4 * self.shank) & (np.abs(beyond) < 1)).any())

    def _thread(self, walls: Sequence[Face], sign: int) -> Seat:
        heights = sign * np.array([self._span(face) for face in walls])
        mouth = self.origin + sign * heights.min() * self.axis
        where, normal = (tuple((each + 0.0).tolist()) for each in (mouth, sign * self.axis))
        numbers, hole = tuple(face.number for face in walls), walls[0].diameter or 0
        return Seat(numbers, walls[0].body, where, normal, hole, 1, np.inf, float(np.ptp(heights)))

    def _check(
        self, walls: Sequence[Face], spans: Sequence[tuple[float, float]], tapped: Sequence[Face]
    ) -> None:
        if pins := [face.body for face in walls if not face.concave]:
            raise GeometryError(
                f"body {pins[0]} fills {self.name}. [[bolt]] brings its own bolt: leave the bolt, "
                "nut and washers out of the CAD model."
            )
        narrowest = min(face.diameter or 0 for face in walls if face not in tapped)
        if narrowest < 0.999 * self.shank:
            remedy = "" if narrowest > 0.999 * (self.start.diameter or 0) else _TAPPED
            raise GeometryError(
                f"the bolt is larger than its hole: {self.shank:g} mm in {narrowest:.4g} mm, at "
                f"{place(self.origin)}. Give a smaller size, or widen the hole.{remedy}"
            )
        turns = [
            face.area / (np.pi * (face.diameter or 0) * (top - bottom))
            for face, (bottom, top) in zip(walls, spans, strict=True)
            if face.body == self.start.body
        ]
        if sum(turns) < _WHOLE:
            raise GeometryError(
                f"{self.name} goes only {360 * sum(turns):.0f}° round. A bolt needs a whole round "
                "hole: model a slot as one, and put planes of symmetry between the bolts."
            )

    def _nodes(self, faces: Sequence[int]) -> Floats:
        return self.mesh.points[self.mesh.nodes_of(Selection(tuple(faces)))]

    def _span(self, face: Face) -> tuple[float, float]:
        heights = (self._nodes([face.number]) - self.origin) @ self.axis
        return float(heights.min()), float(heights.max())

    def _radii(self, points: Floats) -> Floats:
        return np.linalg.norm(np.cross(points - self.origin, self.axis), axis=-1)

    def _seat(self, wall: Face, end: float, sign: int) -> Seat:
        """The first flat face at or beyond the end of a wall; a chamfer may lie between."""
        outward, tolerance = sign * self.axis, 1e-3 * self.shank
        beyond = {
            face: float((face.label_point - self.origin) @ outward - sign * end)
            for face in self.faces
            if face.kind == "plane" and abs(outward @ face.normal) > 0.9999
        }
        near = [f for f, height in beyond.items() if -tolerance <= height <= self.shank / 2]
        near = [face for face in near if self._area_within([face.number], self.head / 2) > 0]
        lids = [face for face in near if outward @ face.normal < 0]
        if lids and min(beyond[face] for face in lids) < self.shank / 4:
            raise GeometryError(f"body {lids[0].body} closes {self.name}.{_TAPPED}")
        near = [face for face in near if face.body == wall.body and face not in lids]
        height = min((beyond[face] for face in near), default=0.0)
        numbers = [face.number for face in near if beyond[face] <= height + tolerance]
        centre = self.origin + (sign * end + height) * outward
        inner = float(self._radii(self._nodes(numbers)).min()) if numbers else self.head
        ring = np.pi * (self.head**2 / 4 - inner**2)
        share = self._area_within(numbers, self.head / 2) / ring if ring > 0 else 0.0
        width = 2 * self._nearest_edge(numbers, inner) if numbers else 0.0
        if share < _LEAST_SEAT:
            raise GeometryError(
                f"at {place(centre)}, {self.name} has no flat face on which a head of "
                f"{self.head:g} mm could bear. It must go right through and end square; a "
                "countersunk head is not covered. For a smaller head, give head_diameter."
            )
        where, normal = (tuple((each + 0.0).tolist()) for each in (centre, outward))
        share = 1.0 if width >= self.head else min(share, 1.0)
        return Seat(tuple(numbers), wall.body, where, normal, 2 * inner, share, width)

    def _area_within(self, faces: Sequence[int], radius: float) -> float:
        facets = self.mesh.facets[self.mesh.facets_of(Selection(tuple(faces)))]
        nodes = self.mesh.points[facets]
        facets = facets[self._radii(nodes).min(axis=1) < radius + np.ptp(nodes, axis=1).max(axis=1)]
        element, steps = element_of(facets), (np.arange(_SAMPLES) + 1 / 3) / _SAMPLES
        grid = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
        grid = grid[grid.sum(axis=1) < 1] if element.is_simplex else grid
        inside = self._radii(element.shape(grid) @ self.mesh.points[facets]) < radius
        return (
            float(extents(self.mesh.points, facets)[0] @ inside.mean(axis=1)) if len(facets) else 0
        )

    def _nearest_edge(self, faces: Sequence[int], hole: float) -> float:
        """Of the faces' outline, leaving out the hole itself and where the part rises."""
        mesh, own = self.mesh, np.isin(self.mesh.facet_face, faces)
        nodes = np.unique(mesh.facets[own])
        plane = (mesh.points[nodes[0]] - self.origin) @ self.axis
        middle = self.start.centroid - self.origin
        heights = (mesh.points[mesh.facets].mean(axis=1) - self.origin) @ self.axis
        falling = ~own & ((heights - plane) * (middle @ self.axis - plane) > 0)
        radii = self._radii(mesh.points[np.intersect1d(nodes, mesh.facets[falling])])
        return float(radii[radii > 1.02 * hole].min(initial=self._radii(mesh.points[nodes]).max()))


_TAPPED = (
    " Draw a tapped hole with the diameter of its tap drill, behind a plate with a clearance hole."
)
