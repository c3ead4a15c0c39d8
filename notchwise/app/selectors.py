"""From clicked faces to selectors that go by name, size or place, and so outlive face numbers."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from cases.casefile.schema.selectors import On, Selector
from cases.errors import InputError
from cases.part.selecting import select
from geometry.description import Face, describe_faces
from geometry.measures import centres
from geometry.mesh import Floats, Mesh, Selection
from geometry.selection import PLACE_TOLERANCE
from notchwise.app.reading import complete

Item = tuple[str, int]
"""Such as ("face", 7)."""

_MOST_TRIED = 200
"""Points of a face among which the one farthest from its rim is sought."""


class Picker:
    """`twins` lie against each other, so that a selector by place takes both or none."""

    def __init__(self, mesh: Mesh, twins: Mapping[int, int]) -> None:
        self.mesh, self._twins = mesh, twins
        self._selected: dict[Selector, Selection] = {}

    def select(self, on: On) -> Selection:
        for selector in (each for each in on if each not in self._selected):
            try:
                self._selected[selector] = select(self.mesh, (selector,), "")
            except InputError as error:
                raise InputError(str(error).removeprefix(", on: ")) from None
        picks = [self._selected[selector] for selector in on]
        keys = ("faces", "edges", "bodies", "nodes")
        return Selection(*(tuple(sorted({n for p in picks for n in getattr(p, k)})) for k in keys))

    def selectors(self, wanted: Selection, kept: Sequence[Any], *, named: bool) -> list[Any]:
        """Each is tried on the mesh, and taken only if it selects nothing but what is wanted.

        Those of `kept`, which the case has already, come first.
        """
        faces = {face.number: face for face in describe_faces(self.mesh)}
        if hidden := [face for face in wanted.faces if face not in faces]:
            raise InputError(
                f"Face {hidden[0]} is bonded to another body, so it lies inside the part. "
                "Pick an outer face, or add a sliding contact there first."
            )
        missing = _items(wanted)
        allowed = missing | {("face", self._twins[f]) for f in wanted.faces if f in self._twins}
        found = []

        def offer(written: Any) -> None:
            if (picked := self._items_of(written)) & missing and picked <= allowed:
                found.append(written)
                missing.difference_update(picked)

        groups = {name: _items(on) for name, on in self.mesh.groups.items() if named}
        for written in (*kept, *sorted(groups, key=lambda name: -len(groups[name]))):
            offer(written)
        for item in sorted(missing):
            candidates = self._candidates(item, faces)
            while item in missing:
                if (written := next(candidates, None)) is None:
                    raise InputError(f"The part has no {item[0]} {item[1]}; load the page again.")
                offer(written)
        return found

    def _items_of(self, written: Any) -> set[Item]:
        selector = complete(Selector, written)
        try:
            return _items(self.select((selector,))) if selector else set()
        except InputError:
            return set()

    def _candidates(self, item: Item, faces: Mapping[int, Face]) -> Iterator[dict[str, Any]]:
        """The most lasting first; a number only where nothing else tells it from another."""
        noun, number = item
        if noun == "face":
            yield from self._by_geometry(faces[number], faces)
        elif noun == "edge" and number in self.mesh.edges:
            others = [each for edge, each in self.mesh.edges.items() if edge != number]
            middles = self.mesh.points[self.mesh.edges[number][:, 2]]
            around = self.mesh.points[np.unique(np.concatenate(others))] if others else middles[:0]
            yield from ({"edge_near": xyz} for xyz in self._well_inside(middles, around))
        yield {noun: number}

    def _by_geometry(self, face: Face, faces: Mapping[int, Face]) -> Iterator[dict[str, Any]]:
        mesh = self.mesh
        diameter = face.diameter and _short(face.diameter, 1e-4 * face.diameter)
        if diameter:
            yield {"cylinder": diameter}
        elif face.kind == "plane" and max(map(abs, face.normal)) > 1 - 1e-6:
            axis = int(np.abs(face.normal).argmax())
            yield {"xyz"[axis]: _short(face.centroid[axis], PLACE_TOLERANCE / 50 * mesh.size)}
        own = mesh.facet_face == face.number
        others = ~own & (mesh.facet_face != self._twins.get(face.number))
        around = mesh.points[np.unique(mesh.facets[others])]
        # How far a hole goes on through another body depends on whether the two are bonded.
        shared = any(
            other.body != face.body
            and math.isclose(other.diameter or 0, diameter or -1, rel_tol=0.01)
            for other in faces.values()
        )
        for xyz in self._well_inside(centres(mesh.points, mesh.facets[own]), around):
            if diameter and not shared:
                yield {"cylinder": diameter, "near": xyz}
            yield {"near": xyz}

    def _well_inside(self, points: Floats, around: Floats) -> Iterator[list[float]]:
        """The one of `points` that is farthest from those `around`; with few digits, then more."""
        from scipy.spatial import KDTree

        points = points[:: 1 + len(points) // _MOST_TRIED]
        room = KDTree(around).query(points)[0].clip(max=self.mesh.size / 10)
        best = int(room.argmax())
        for share in (0.03, 0.001):
            yield [_short(value, share * room[best]) for value in points[best]]


def _items(on: Selection) -> set[Item]:
    numbers = {"face": on.faces, "edge": on.edges, "body": on.bodies, "node": on.nodes}
    return {(noun, number) for noun, each in numbers.items() for number in each}


def _short(value: float, tolerance: float) -> float:
    """With as few decimals as the tolerance allows."""
    tried = (round(float(value), decimals) for decimals in range(12))
    short = next((each for each in tried if abs(each - value) <= tolerance), float(value))
    return int(short) if short.is_integer() else short
