"""The wanted size of elements, across a strip and along it, as a measure of length."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from geometry.adapt.strips import Strips
from geometry.measures import dot, unit
from geometry.mesh import Floats, Indices
from geometry.model import Spot
from geometry.size_field import Sources, spot_sources

_GROWTH = {False: 0.5, True: 0.7}
"""Of the size beyond a plain and a stretched spot; what is left too coarse shows in the energy."""

_NEAREST = 3
"""Sources of each size that are asked about a point."""


@dataclass(frozen=True, eq=False)
class Shapes:
    """The element that is wanted at each of some points. Lengths in mm."""

    across: Floats
    along: Floats
    tangent: Floats
    bend: Floats
    """(k, 3): the curvature vector of the line that `tangent` follows."""

    def length(self, chords: Floats) -> Floats:
        """Of a (k, 3) chord centred on each point, in element sizes."""
        ahead = dot(chords, self.tangent) ** 2
        return np.sqrt(np.abs(dot(chords, chords) - ahead) / self.across**2 + ahead / self.along**2)

    def mean(self, other: Shapes) -> Shapes:
        """Halfway to another point each."""
        sense = np.copysign(1, dot(self.tangent, other.tangent))[:, None]
        across, along = np.sqrt(self.across * other.across), np.sqrt(self.along * other.along)
        return Shapes(across, along, unit(self.tangent + sense * other.tangent), self.bend)

    def measured(self, which: Indices | slice, offsets: Floats) -> Floats:
        """(k, n, 3) offsets from some of the points, in a space where that element is a cube."""
        tangent, across = self.tangent[which, None], self.across[which, None, None]
        ahead = dot(offsets, tangent)[..., None]
        aside = offsets - ahead * tangent - ahead**2 / 2 * self.bend[which, None]
        return aside / across + ahead / self.along[which, None, None] * tangent


class Metric:
    """The smallest element that any spot asks for; a stretched one asks for a long one."""

    def __init__(self, spots: Sequence[Spot], strips: Strips) -> None:
        self._sources = []
        for stretched, growth in _GROWTH.items():
            for each in spot_sources([spot for spot in spots if spot.stretched == stretched]):
                across = np.full(len(each.points), each.size)
                along, tangent, bend = strips.stretch(each.points, each.size)
                long = stretched & (along > across)
                along, on = np.where(long, along, across), long[:, None]
                shapes = Shapes(across, along, tangent * on, bend * on)
                self._sources.append((replace(each, growth=growth), shapes))
        self._sources.sort(key=lambda pair: pair[0].size)
        self.finest = self._sources[0][0].size if spots else np.inf

    def at(self, points: Floats, largest: Floats) -> Shapes:
        """Sizes above `largest`, by point, are of no interest and come back as that."""
        across, along = largest.copy(), largest.copy()
        tangent, bend = np.zeros((2, len(points), 3))
        for sources, shapes in self._sources:
            some = np.flatnonzero(along > sources.size)
            # A rough search rules out the many points that are too far away.
            distance = sources.tree.query(points[some], eps=0.5)[0] / 1.5
            reach = sources.radius + (along[some] - sources.size) / sources.growth
            some = some[distance < reach * shapes.along.max() / sources.size]
            own = _asked_by(sources, shapes, points[some])

            finer = own.across < across[some]
            crossing = 1 - dot(own.tangent, tangent[some]) ** 2
            lengths, widths = np.stack([along[some], own.along]), (across[some], own.across)
            # The finer one gives the direction, and the other may be narrow in that direction.
            coarser = ~finer * 1, np.arange(len(some))
            narrow = np.maximum(*widths)
            lengths[coarser] = (
                crossing / narrow**2 + (1 - crossing) / lengths[coarser] ** 2
            ) ** -0.5
            first = across[some] >= largest[some]
            along[some] = np.where(first & finer, own.along, lengths.min(axis=0))
            across[some] = np.minimum(*widths)
            tangent[some[finer]], bend[some[finer]] = own.tangent[finer], own.bend[finer]
        return Shapes(across, along, tangent, bend)


def _asked_by(sources: Sources, shapes: Shapes, points: Floats) -> Shapes:
    ranks = np.arange(min(_NEAREST, len(sources.points))) + 1
    near = sources.tree.query(points, ranks)[1]
    offsets = points[:, None] - sources.points[near]
    measured = shapes.measured(near.ravel(), offsets.reshape(-1, 1, 3)).reshape(offsets.shape)
    distance = sources.size * np.sqrt(dot(measured, measured))
    best = np.arange(len(points)), distance.argmin(axis=1)
    near, ahead = near[best], dot(offsets[best], shapes.tangent[near[best]])[:, None]
    across = sources.size + sources.growth * (distance[best] - sources.radius).clip(0)
    along = np.maximum(shapes.along[near] * np.sqrt(across / sources.size), across)
    tangent = unit(shapes.tangent[near] + ahead * shapes.bend[near])
    return Shapes(across, np.where(tangent.any(axis=1), along, across), tangent, shapes.bend[near])
