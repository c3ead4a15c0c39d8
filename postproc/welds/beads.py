"""Which edges of a model belong to a weld, and which faces look like a bead. Lengths in mm.

The constants are our own.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from geometry.measures import dot
from geometry.mesh import Floats, Indices
from geometry.topology import components, equal_pairs, members
from postproc.singularities import find_joints
from postproc.surface import Surface
from postproc.welds.rims import segment_lengths

SMOOTH, SHARP = 170.0, 190.0
"""Degrees through the material between which two faces run into each other."""

STEEPEST_FLANK = 75.0
"""Degrees between a bead and its plate; a steeper face is a plate itself."""

_TOE_SHARE = 0.55
"""Of the rim of a face that looks like a bead, this share is toes. One toe makes under a half."""

_LIKE_WIDTH, _CAP = 1.5, 0.6
"""Beside a bead: the most width of a face that goes on with it, and the most area of one that
closes its end, in widths and in widths squared."""


@dataclass(frozen=True, eq=False)
class Outline:
    """Where one weld meets the plates."""

    faces: tuple[int, ...]
    """Of its bead; none if that is not modelled."""
    joints: Indices
    middles: Indices
    """For each of `joints`, its midside node on the plate. A bare edge is listed for both faces."""
    is_end: np.ndarray
    """Whether that joint closes the bead's end, and so has no throat of its own."""
    width: float
    """Of the bead's face."""


class Edges:
    """The joints between the faces of a surface."""

    def __init__(self, surface: Surface) -> None:
        self.surface, self.joints = surface, find_joints(surface)
        self.faces = surface.face[self.joints.sides]
        self.length = segment_lengths(surface, self.joints.segments)
        self.nodes = surface.node[self.joints.segments]
        self.middle = surface.points[self.joints.segments[:, 2]]
        self.area = np.bincount(surface.face, surface.area)
        self.sharp = self.joints.angle > SHARP

    def pairs(self, joints: Indices | np.ndarray) -> frozenset[tuple[int, int]]:
        """The faces that meet in these joints, the lower number first."""
        return frozenset(map(tuple, np.sort(self.faces[joints], axis=1).tolist()))

    def width(self, faces: Collection[int]) -> float:
        """Of the rectangle that has the area and the outline of these faces together."""
        outline = self.length[np.isin(self.faces, list(faces)).sum(axis=1) == 1].sum()
        area = self.area[list(faces)].sum()
        if not outline:
            return float(np.sqrt(area))
        return float(4 * area / (outline + np.sqrt(max(outline**2 - 16 * area, 0))))

    def likely_beads(self) -> list[tuple[int, ...]]:
        """The narrow faces that slope into a wider one on both sides; touching ones together."""
        sloping = self.sharp & (self.joints.angle < 180 + STEEPEST_FLANK)
        widths = {face: self.width([face]) for face in np.unique(self.faces[sloping]).tolist()}
        found = []
        for face, width in widths.items():
            own = (self.faces == face).any(axis=1)
            beside = set(self.faces[own & sloping].ravel().tolist()) - {face}
            sloped = self.length[own & sloping].sum() >= _TOE_SHARE * self.length[own].sum()
            if sloped and len(beside) > 1 and width < max(widths[other] for other in beside):
                found.append(face)
        touching = self.faces[np.isin(self.faces, found).all(axis=1)]
        label = components(len(self.area), *touching.T)[found]
        return [tuple(found[index] for index in own) for own in members(label).values()]

    def whole_bead(self, faces: Collection[int]) -> set[int]:
        """With the like faces that run smoothly out of these, as the halves of a ring do."""
        bead, widest = set(faces), _LIKE_WIDTH * max(self.width([face]) for face in faces)
        smooth = self.faces[(self.joints.angle >= SMOOTH) & ~self.sharp]
        has_toes = self.sharp[np.isin(self.faces, list(bead)).any(axis=1)].any()
        while True:
            beside = set(smooth[np.isin(smooth, list(bead)).any(axis=1)].ravel().tolist()) - bead
            like = {
                face
                for face in beside
                if self.width([face]) <= widest
                and self.sharp[(self.faces == face).any(axis=1)].any() == has_toes
                and self.area[face] <= 4 * self.area[list(bead)].max()
            }
            if not like:
                return bead
            bead |= like

    def whole_line(self, joints: Indices) -> Indices:
        """A single edge stands for those that run smoothly on from it, as round a hollow section.

        More of the corner between the same two faces does not count: that may be a stitch weld.
        """
        sharp = np.flatnonzero(self.sharp)
        first, second = (each // 2 for each in equal_pairs(self.nodes[sharp, :2].ravel()))
        smooth = np.abs(dot(self.direction(sharp[first]), self.direction(sharp[second]))) > 0.8
        label = components(len(sharp), first[smooth], second[smooth])
        found = [joints]
        for line in (sharp[own] for own in members(label).values()):
            if len(self.chains(picked := np.intersect1d(line, joints))) == 1:
                others = np.sort(self.faces[line], axis=1) != np.sort(self.faces[picked[0]])
                found.append(line[others.any(axis=1)])
        return np.unique(np.concatenate(found))

    def of_bead(self, faces: Collection[int], taken: np.ndarray) -> Outline:
        """With the faces and bare edges that close its ends, unless those edges are `taken`."""
        bead = set(faces)
        rim = np.isin(self.faces, list(bead)).sum(axis=1) == 1
        toes = np.flatnonzero(rim & (self.joints.angle >= SMOOTH))
        lengthwise = rim.copy()
        lengthwise[rim] = self._along(np.flatnonzero(rim), toes)
        width = float(2 * self.area[list(bead)].sum() / self.length[lengthwise].sum())
        beside = set(self.faces[rim & ~lengthwise].ravel().tolist()) - bead
        caps = {face for face in beside if self.area[face] < _CAP * width**2}
        inside = np.isin(self.faces, [*bead, *caps])
        joints = np.flatnonzero(inside.sum(axis=1) == 1)
        middles = self.joints.sides[joints][~inside[joints]]
        outline = Outline(tuple(sorted(bead | caps)), joints, middles, ~lengthwise[joints], width)
        return self._with_ends(outline, toes, ~inside.any(axis=1) & ~taken)

    def of_corner(self, joints: Indices, width: float, taken: np.ndarray) -> Outline:
        """For a bead of this `width` that the model leaves out."""
        middles = self.joints.sides[joints].ravel()
        outline = Outline((), joints.repeat(2), middles, np.zeros(len(middles), dtype=bool), width)
        return self._with_ends(outline, joints, ~taken)

    def _with_ends(self, outline: Outline, toes: Indices, free: np.ndarray) -> Outline:
        """A bare edge that leaves the weld round an outer corner, as on a gusset, is its end."""
        outer = self.joints.angle < SMOOTH
        found = [toes[:0]]
        for own in self.chains(np.flatnonzero(self.sharp & free)):
            shared = np.intersect1d(self.nodes[own], self.nodes[outline.joints])
            if len(shared) and not self._along(own, toes).all():
                at_vertex = outer & np.isin(self.nodes, shared).any(axis=1)
                found += [own] * bool(np.isin(self.faces[at_vertex], self.faces[own[0]]).any())
        ends = np.concatenate(found)
        return replace(
            outline,
            joints=np.append(outline.joints, ends.repeat(2)),
            middles=np.append(outline.middles, self.joints.sides[ends]),
            is_end=np.append(outline.is_end, np.ones(2 * len(ends), dtype=bool)),
        )

    def _along(self, joints: Indices, toes: Indices) -> np.ndarray:
        """Whether each joint runs the way of the nearest toe."""
        from scipy.spatial import KDTree

        nearest = toes[KDTree(self.middle[toes]).query(self.middle[joints])[1]]
        return np.abs(dot(self.direction(joints), self.direction(nearest))) > 0.8

    def chains(self, joints: Indices) -> list[Indices]:
        """These joints, grouped into edges: those that hang together between the same faces."""
        if not len(joints):
            return []
        pair = np.unique(np.sort(self.faces[joints], axis=1), axis=0, return_inverse=True)[1]
        keys = pair.reshape(-1, 1) * (self.nodes.max() + 1) + self.nodes[joints, :2]
        first, second = equal_pairs(keys.ravel())
        label = components(len(joints), first // 2, second // 2)
        return [joints[own] for own in members(label).values()]

    def in_loops(self, joints: Indices, mirrors: Collection[int]) -> Indices:
        """Those of the joints that form a closed line, or would with their mirror images."""
        joints = np.unique(joints)
        tips = self.nodes[joints, :2].ravel()
        first, second = equal_pairs(tips)
        label = components(len(joints), first // 2, second // 2)
        mirrored = np.isin(tips, self.surface.node[np.isin(self.surface.face, list(mirrors))])
        closed = ~np.isin(
            label, label[np.flatnonzero((np.bincount(tips)[tips] == 1) & ~mirrored) // 2]
        )
        for own in members(label).values():
            # A straight seam between two mirrors is a slice of a long one.
            direction = self.direction(joints[own])
            closed[own] &= np.abs(direction @ direction[0]).min() < 0.8
        return joints[closed]

    def direction(self, joints: Indices) -> Floats:
        ends = self.surface.points[self.joints.segments[joints, :2]]
        return (ends[:, 1] - ends[:, 0]) / self.length[joints, None]
