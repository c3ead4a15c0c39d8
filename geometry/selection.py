"""Picks faces, edges and bodies of a mesh by name, number or place. Lengths in mm."""

from __future__ import annotations

import difflib
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from geometry.description import Face, describe_faces
from geometry.errors import GeometryError
from geometry.face_pairs import face_pairs
from geometry.measures import nearest
from geometry.mesh import Floats, Indices, Mesh, Selection, Vector
from geometry.topology import components, equal_pairs, members
from geometry.wording import listing, place

PLACE_TOLERANCE = 1e-4
"""Share of the part's size by which a plane or box may miss a face."""

DIAMETER_TOLERANCE = 5e-3
"""Share by which a diameter may miss a cylinder's."""

_CANDIDATES = 4


@dataclass(frozen=True)
class ByName:
    """A named face or set; letter case counts only where two names differ in nothing else."""

    name: str

    def pick(self, mesh: Mesh) -> Selection:
        if self.name in mesh.groups:
            return mesh.groups[self.name]
        wanted = self.name.strip().casefold()
        alike = [name for name in mesh.groups if name.casefold() == wanted]
        if len(alike) == 1:
            return mesh.groups[alike[0]]
        if not mesh.groups:
            raise GeometryError(
                f'No group is named "{self.name}": this part has no named groups. Select by place '
                "or by the numbers that `notchwise inspect` prints."
            )
        ranked = sorted(
            mesh.groups,
            key=lambda name: -difflib.SequenceMatcher(None, wanted, name.casefold()).ratio(),
        )
        names = listing(f'"{name}"' for name in ranked)
        raise GeometryError(f'No group is named "{self.name}". The nearest names are {names}.')


@dataclass(frozen=True)
class Plane:
    """The faces that lie in the plane `axis` = `value`."""

    axis: Literal["x", "y", "z"]
    value: float

    def pick(self, mesh: Mesh) -> Selection:
        numbers, low, high = _face_boxes(mesh)
        low, high = low[:, "xyz".index(self.axis)], high[:, "xyz".index(self.axis)]
        miss = np.maximum(np.abs(low - self.value), np.abs(high - self.value))
        tolerance = PLACE_TOLERANCE * mesh.size
        # Relative to the best match, so that a foil's rim and back are not taken with its front.
        chosen = miss <= min(tolerance, miss.min() + tolerance / 10)
        if chosen.any():
            return Selection(faces=tuple(numbers[chosen].tolist()))
        flat = [k for k in np.argsort(miss, kind="stable") if high[k] - low[k] <= tolerance]
        found = [f"face {numbers[k]} at {self.axis} = {round(low[k], 4) + 0.0:.7g}" for k in flat]
        advice = (
            f"The nearest are {listing(found, _CANDIDATES)}."
            if flat
            else f"No face is normal to {self.axis}; select by `near` or by number."
        )
        raise GeometryError(
            f"No face lies in the plane {self.axis} = {self.value:.7g} mm. {advice} The part spans "
            f"{self.axis} = {round(low.min(), 4) + 0.0:.7g} to {round(high.max(), 4) + 0.0:.7g} mm."
        )


@dataclass(frozen=True)
class Near:
    """The face closest to a point; where two bodies lie against each other there, both sides."""

    xyz: Vector

    def pick(self, mesh: Mesh) -> Selection:
        tied = _closest(mesh, mesh.facets, mesh.facet_face, self.xyz, "face")
        if len(tied) > 1:
            pairs = [pair.faces for pair in face_pairs(mesh) if {*pair.faces} <= {*tied}]
            if {*tied}.difference(*pairs):
                raise _ambiguous(self.xyz, "face", tied)
        return Selection(faces=tied)


@dataclass(frozen=True)
class EdgeNear:
    """The edge closest to a point."""

    xyz: Vector

    def pick(self, mesh: Mesh) -> Selection:
        if not mesh.edges:
            raise GeometryError("This part has no edges; select a face instead.")
        segments = np.concatenate(list(mesh.edges.values()))
        owner = np.repeat(list(mesh.edges), [len(each) for each in mesh.edges.values()])
        tied = _closest(mesh, segments, owner, self.xyz, "edge")
        if len(tied) > 1:
            raise _ambiguous(self.xyz, "edge", tied)
        return Selection(edges=tied)


@dataclass(frozen=True)
class FaceNumber:
    number: int

    def pick(self, mesh: Mesh) -> Selection:
        return Selection(faces=_numbered(self.number, np.unique(mesh.facet_face).tolist(), "face"))


@dataclass(frozen=True)
class EdgeNumber:
    number: int

    def pick(self, mesh: Mesh) -> Selection:
        return Selection(edges=_numbered(self.number, mesh.edges, "edge"))


@dataclass(frozen=True)
class BodyNumber:
    number: int

    def pick(self, mesh: Mesh) -> Selection:
        return Selection(bodies=_numbered(self.number, np.unique(mesh.cell_body).tolist(), "body"))


@dataclass(frozen=True)
class ByDiameter:
    """All cylindrical faces of a diameter or, with `near`, those of the closest hole or shaft."""

    diameter: float
    near: Vector | None = None

    def pick(self, mesh: Mesh) -> Selection:
        cylinders = [(face, face.diameter) for face in describe_faces(mesh) if face.diameter]
        if not cylinders:
            raise GeometryError("This part has no cylindrical face; select by `near` or by number.")
        cylinders.sort(key=lambda each: abs(each[1] - self.diameter))
        best = cylinders[0][1]
        if not abs(best - self.diameter) <= DIAMETER_TOLERANCE * self.diameter:
            by_size: dict[str, list[int]] = {}
            for face, diameter in cylinders:
                by_size.setdefault(f"{diameter:.5g}", []).append(face.number)
            found = (f"{size} mm (face {listing(by_size[size], 4)})" for size in by_size)
            raise GeometryError(
                f"No cylindrical face has a diameter of {self.diameter:g} mm. "
                f"The nearest are {listing(found, _CANDIDATES)}."
            )
        faces = [face for face, diameter in cylinders if abs(diameter - best) <= 1e-3 * best]
        numbers = np.array([face.number for face in faces])
        if self.near is not None:
            whole = whole_cylinders(mesh, faces)
            own = np.isin(mesh.facet_face, numbers)
            owner = whole[mesh.facet_face[own]]
            tied = _closest(mesh, mesh.facets[own], owner, self.near, "face")
            first, *others = (face for face in faces if face.number in tied)
            if not all(face.body != first.body and coaxial(first, face) for face in others):
                raise _ambiguous(self.near, "face", tied)
            numbers = numbers[np.isin(whole[numbers], tied)]
        return Selection(faces=tuple(sorted(numbers.tolist())))


@dataclass(frozen=True)
class Box:
    """The faces that lie wholly inside the box between two opposite corners."""

    corner: Vector
    opposite: Vector

    def pick(self, mesh: Mesh) -> Selection:
        numbers, low, high = _face_boxes(mesh)
        start, end = np.sort([self.corner, self.opposite], axis=0)
        overhang = np.maximum(start - low, high - end).max(axis=1)
        inside = overhang <= PLACE_TOLERANCE * mesh.size
        if inside.any():
            return Selection(faces=tuple(numbers[inside].tolist()))
        found = (
            f"face {numbers[k]} from {place(low[k])} to {place(high[k])}"
            for k in np.argsort(overhang, kind="stable")[:_CANDIDATES]
        )
        raise GeometryError(
            f"No face lies wholly inside the box from {place(start)} to {place(end)} mm. "
            f"The nearest are {listing(found)}."
        )


Selector = (
    ByName | Plane | Near | EdgeNear | FaceNumber | EdgeNumber | BodyNumber | ByDiameter | Box
)


def select(mesh: Mesh, selector: Selector | Sequence[Selector]) -> Selection:
    """What a selector picks, or several together. Each must match, or GeometryError says why."""
    selectors = selector if isinstance(selector, Sequence) else [selector]
    if not selectors:
        raise GeometryError("The list of selectors is empty; name at least one face or edge.")
    picks = [each.pick(mesh) for each in selectors]
    return Selection(
        faces=tuple(sorted({number for pick in picks for number in pick.faces})),
        edges=tuple(sorted({number for pick in picks for number in pick.edges})),
        bodies=tuple(sorted({number for pick in picks for number in pick.bodies})),
        nodes=tuple(sorted({number for pick in picks for number in pick.nodes})),
    )


def _numbered(number: int, known: Collection[int], noun: str) -> tuple[int]:
    if number in known:
        return (number,)
    close = sorted(sorted(known, key=lambda other: abs(other - number))[:_CANDIDATES])
    raise GeometryError(
        f"There is no {noun} {number}. The nearest numbers are {listing(close) or 'none'}; "
        "`notchwise inspect` lists them all."
    )


def _face_boxes(mesh: Mesh) -> tuple[Indices, Floats, Floats]:
    faces = members(mesh.facet_face)
    nodes = [mesh.points[mesh.facets[own].ravel()] for own in faces.values()]
    low, high = [each.min(axis=0) for each in nodes], [each.max(axis=0) for each in nodes]
    return np.array(list(faces)), np.array(low), np.array(high)


def _closest(
    mesh: Mesh, connectivity: Indices, owner: Indices, xyz: Vector, noun: str
) -> tuple[int, ...]:
    """One number, or several that are equally close."""
    if not np.isfinite(xyz).all():
        raise GeometryError(f"The point {place(xyz)} needs three finite coordinates.")
    found = nearest(mesh.points, connectivity, owner, np.array(xyz, dtype=float), _CANDIDATES)
    distance = found[0][1]
    if distance > mesh.size:
        candidates = listing(f"{noun} {other} at {apart:.5g} mm" for other, apart in found)
        raise GeometryError(
            f"No {noun} is near {place(xyz)} mm: the part lies between "
            f"{place(mesh.points.min(axis=0))} and {place(mesh.points.max(axis=0))} mm. "
            f"The nearest are {candidates}. Check the unit of the point and of the file."
        )
    tied = [other for other, apart in found if apart <= 1.0001 * distance + 1e-6 * mesh.size]
    return tuple(sorted(tied))


def _ambiguous(xyz: Vector, noun: str, tied: Sequence[int]) -> GeometryError:
    return GeometryError(
        f"The point {place(xyz)} is equally close to the {noun}s {listing(tied)}. "
        f"Move it towards the middle of the {noun} you mean, or select by number."
    )


def whole_cylinders(mesh: Mesh, faces: list[Face]) -> Indices:
    """By face number, the lowest number among the adjoining faces of the same cylinder.

    CAD systems often cut a hole into two halves.
    """
    by_number = {face.number: face for face in faces}
    own = np.isin(mesh.facet_face, list(by_number))
    middles = mesh.facets[own, mesh.facets.shape[1] // 2 :]
    owner = np.repeat(mesh.facet_face[own], middles.shape[1])
    pairs = np.unique(owner[np.stack(equal_pairs(middles.ravel()), axis=1)], axis=0)
    in_line = [coaxial(by_number[first], by_number[second]) for first, second in pairs.tolist()]
    label = components(max(by_number) + 1, *pairs[in_line].T)
    return np.unique(label, return_index=True)[1][label]


def coaxial(first: Face, second: Face) -> bool:
    """Of two cylinders."""
    assert first.axis and first.axis_point and first.diameter
    assert second.axis and second.axis_point
    apart = np.cross(np.subtract(second.axis_point, first.axis_point), first.axis)
    parallel = abs(np.dot(first.axis, second.axis)) > 0.999
    return bool(parallel and np.linalg.norm(apart) < 0.01 * first.diameter)
