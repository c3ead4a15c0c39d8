"""Evenly spaced stations along the edges of a weld, each with its axes on the neighbouring face."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from geometry.elements import LINE3
from geometry.measures import dot, unit
from geometry.mesh import Floats, Indices
from geometry.topology import members
from postproc.neighbourhood import facet_sides
from postproc.surface import Surface

_SMOOTH = np.cos(np.radians(25))
"""A run ends where the edge or its face turns by more than this angle."""

_MOST_STATIONS = 601
"""On one run; it bounds the work."""


@dataclass(frozen=True, eq=False)
class Rows:
    """A table whose fields are arrays with one row for each station."""

    def __len__(self) -> int:
        return len(getattr(self, fields(self)[0].name))

    def __getitem__(self, rows: Indices | np.ndarray) -> Self:
        return type(self)(*(getattr(self, entry.name)[rows] for entry in fields(self)))

    def __add__(self, other: Self) -> Self:
        pairs = ((getattr(self, each.name), getattr(other, each.name)) for each in fields(self))
        return type(self)(*map(np.concatenate, pairs))


@dataclass(frozen=True, eq=False)
class Rim(Rows):
    """Lengths in mm."""

    xyz: Floats
    away: Floats
    """In the face, across the edge and away from the weld."""
    along: Floats
    normal: Floats
    bend: Floats
    """(n, 3): the edge's curvature, towards its centre."""
    face: Indices
    body: Indices
    angle: Floats
    """Degrees through the material, between the face and the weld."""
    run: Indices
    """Label of the smooth stretch of edge."""
    to_end: Floats
    """Distance to the nearer end of the run; infinite on a loop."""
    spacing: Floats

    @property
    def axes(self) -> Floats:
        """(n, 3, 3) by rows: away, along, normal."""
        return np.stack([self.away, self.along, self.normal], axis=1)

    def by_run(self, values: Floats, quantile: float) -> Floats:
        """For each station, this quantile of the values on its run."""
        found = np.empty(len(self))
        for own in members(self.run).values():
            found[own] = np.quantile(values[own], quantile)
        return found


def set_stations(surface: Surface, middles: Indices, angle: Floats, spacing: float) -> Rim:
    """Along the element sides with these midside nodes, on the faces of those nodes."""
    sides = facet_sides(surface.facets).reshape(-1, 3)
    row = np.empty(len(surface.points), dtype=np.int64)
    row[sides[:, 2]] = np.arange(len(sides))
    segments = sides[row[middles]]
    lengths = segment_lengths(surface, segments)
    parts = []
    for label, run in enumerate(_runs(surface, segments)):
        ends = np.cumsum(lengths[run])
        # An odd count puts a station on the middle.
        count = min(2 * int(ends[-1] / spacing / 2 + 0.49) + 1, _MOST_STATIONS)
        distance = (np.arange(count) + 0.5) * ends[-1] / count
        index = np.searchsorted(ends, distance)
        share = 1 - (ends[index] - distance) / lengths[run[index]]
        step = np.full(count, ends[-1] / count)
        closed = surface.node[segments[run[0], 0]] == surface.node[segments[run[-1], 1]]
        to_end = np.minimum(distance, distance[::-1]) + (np.inf if closed else 0)
        parts.append((run[index], share, np.full(count, label), to_end, step))
    own, share, run, to_end, step = (np.concatenate(each) for each in zip(*parts, strict=True))
    nodes, shape = segments[own], LINE3.shape(share[:, None])
    points = surface.points[nodes]
    along = unit((LINE3.gradient(share[:, None]) @ points)[:, 0])
    # Facets run counter-clockwise, so the face lies to the left of its sides.
    away = unit(np.cross(np.einsum("sn,snk->sk", shape, surface.normal[nodes]), along))
    bend = 4 * (points[:, 0] + points[:, 1] - 2 * points[:, 2]) / lengths[own, None] ** 2
    xyz, middle = np.einsum("sn,snk->sk", shape, points), nodes[:, 2]
    return Rim(
        xyz, away, along, np.cross(along, away), bend, surface.face[middle], surface.body[middle],
        angle[own], run, to_end, step,
    )  # fmt: skip


def segment_lengths(surface: Surface, segments: Indices) -> Floats:
    points = surface.points[segments]
    return np.linalg.norm(points[:, :2] - points[:, 2:], axis=2).sum(axis=1)


def _runs(surface: Surface, segments: Indices) -> Iterator[Indices]:
    """The segments of each smooth run, in order."""
    start, end, middle = surface.points[segments].swapaxes(0, 1)
    leaving, arriving = unit(4 * middle - 3 * start - end), unit(3 * end + start - 4 * middle)
    starting_at = members(surface.node[segments[:, 0]])
    following = {}
    for index, last in enumerate(segments[:, 1].tolist()):
        for other in starting_at.get(int(surface.node[last]), np.zeros(0, int)).tolist():
            alike = dot(surface.normal[last], surface.normal[segments[other, 0]])
            if min(dot(arriving[index], leaving[other]), alike) > _SMOOTH:
                following[index] = other
    waiting, followers = set(range(len(segments))), set(following.values())
    for index in sorted(waiting, key=lambda each: each in followers):
        run = []
        while index in waiting:
            waiting.remove(index)
            run.append(index)
            index = following.get(index, -1)
        if run:
            yield np.array(run)
