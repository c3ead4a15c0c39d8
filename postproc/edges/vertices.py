"""The smooth runs of sharp inner edges, and how each of them ends."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from geometry.measures import unit
from geometry.mesh import Floats, Indices
from geometry.topology import components, equal_pairs, members
from postproc.singularities import held_nodes
from postproc.surface import Surface
from solver.problem import Problem

_SMOOTH = np.cos(np.radians(15))
"""An edge has a vertex where its direction, or that of a face, jumps by more than this angle."""

_STEEP_ENOUGH = np.cos(np.radians(62))
"""A face that ends an edge at a flatter slant does not cut its radius off cleanly."""

_MIRRORED = np.cos(np.radians(6))
"""Two edges form a mitre if their bisectors are mirror images within this angle."""

EndKind = Literal["square support", "face", "mitre", "junction", "other"]
"""It runs squarely into a support or a plane of symmetry; out through one face; round an outer
corner into a like edge; into other inner edges; or none of these."""


@dataclass(frozen=True, eq=False)
class End:
    xyz: Floats
    edge: int
    """Label of the run."""
    kind: EndKind
    direction: Floats
    """Of the edge, pointing beyond its end."""
    cut: Floats
    """Normal of the plane that cuts the radius off: the face, or the mitre."""
    partner: int = -1
    """The run on the other side of a mitre."""

    @property
    def has_known_shape(self) -> bool:
        """The radius simply runs on to the cut, as a CAD system would draw it."""
        return self.kind not in ("junction", "other")

    @cached_property
    def slant(self) -> float:
        """Sine of the angle between the edge and the normal of the cut."""
        return float(np.linalg.norm(np.cross(self.direction, self.cut)))


def find_runs(
    problem: Problem, surface: Surface, segments: Indices, sides: Indices
) -> tuple[Indices, list[End]]:
    """The run of each of the edges' (n, 3) segments, whose two faces are those of `sides`."""
    tips = segments[:, :2].ravel()
    own, far, middle = (surface.points[segments[:, at].ravel()] for at in ([0, 1], [1, 0], [2, 2]))
    direction, node = unit(3 * own + far - 4 * middle), surface.node[tips]
    stride = surface.node.max() + 1
    wanted = surface.face[sides].repeat(2, axis=0) * stride + node[:, None]
    on_faces = np.searchsorted(surface.face * stride + surface.node, wanted)
    normals = surface.normal[on_faces]

    first, second = equal_pairs(node)
    smooth = np.bincount(node)[node[first]] == 2
    smooth &= (direction[first] * direction[second]).sum(axis=1) < -_SMOOTH
    smooth &= (normals[first] @ normals[second].swapaxes(1, 2)).max(axis=2).min(axis=1) > _SMOOTH
    first, second = first[smooth], second[smooth]
    edge = components(len(segments), first // 2, second // 2)

    held, inward, ends = held_nodes(problem, surface), -unit(normals.sum(axis=1)), []
    for tip in np.setdiff1d(np.arange(len(tips)), [*first, *second]):
        others = np.setdiff1d(np.flatnonzero(node == node[tip]), tip)
        kind: EndKind = "junction"
        cut, partner = direction[tip], -1
        if len(others) == 1:
            mirror = unit(direction[tip] - direction[others[0]])
            mirrored = inward[tip] - 2 * (inward[tip] @ mirror) * mirror
            if direction[others[0]] @ inward[tip] < 0:
                cut, partner = mirror, int(edge[others[0] // 2])
                if mirror @ direction[tip] < _STEEP_ENOUGH:
                    kind = "other"
                elif mirrored @ inward[others[0]] > _MIRRORED:
                    kind = "mitre"
        elif not len(others):
            third = np.setdiff1d(np.flatnonzero(surface.node == node[tip]), on_faces[tip])
            kind, cut = _through_a_face(surface.normal[third], any(held[third]), direction[tip])
        ends.append(End(own[tip], int(edge[tip // 2]), kind, direction[tip], cut, partner))
    return edge, ends


def _through_a_face(normals: Floats, held: bool, direction: Floats) -> tuple[EndKind, Floats]:
    """`normals` are those of the further faces at the vertex."""
    if not len(normals):
        return "junction", direction  # The edge fades into a smooth surface.
    facing = normals @ direction
    if (normals @ normals[0]).min() < _SMOOTH or facing.min() < _STEEP_ENOUGH:
        return "other", direction
    return "square support" if held and facing.min() > _SMOOTH else "face", normals[0]


def nearest_ends(
    ends: list[End], xyz: Floats, along: Floats, edge: Indices
) -> tuple[Floats, Floats, Indices]:
    """For points on the runs: `span`, `to_vertex` and `vertex`, as `Stations` has them."""
    span, to_vertex = np.full((len(xyz), 2), np.inf), np.full(len(xyz), np.inf)
    vertex, runs = np.full(len(xyz), -1), members(edge)
    for index, end in enumerate(ends):
        own = runs[end.edge]
        distance = np.linalg.norm(end.xyz - xyz[own], axis=1)
        ahead = (((end.xyz - xyz[own]) * along[own]).sum(axis=1) > 0).astype(np.int64)
        span[own, ahead] = np.minimum(span[own, ahead], distance)
        if end.kind != "square support":
            closer = distance < to_vertex[own]
            to_vertex[own[closer]], vertex[own[closer]] = distance[closer], index
    return span, to_vertex, vertex
