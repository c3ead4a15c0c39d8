"""Finds the long fillets, rounds and bends of gmsh's model, along which elements may be stretched.

Stress changes across such a strip within a fraction of its radius, but along it only as the part
does. The constants are our own; benchmarks/seeded_parts.py checks them together.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import gmsh
import numpy as np
from scipy.spatial import KDTree

from geometry.measures import unit
from geometry.mesh import Floats
from geometry.shape_survey import tags

MOST_STRETCH = 16.0
"""Length of an element along a strip, per size across it."""

_GENTLE = 0.3
"""A rim runs along a strip if its curvature is below this share of the strip's own."""

_SHORTEST, _WIDEST = 3.0, 3.3
"""Of a strip, in radii. The widest is a half-round groove."""

_PARALLEL = 0.9
"""Cosine from which another edge runs along with a strip, and so does not disturb it."""

_GROWTH_FROM_ENDS = 0.6
"""Increase in an element's length per unit of distance from an edge that crosses the strip."""

_SAG = 0.15
"""A straight element edge may stray from a curved strip by this share of the size across it."""

_MOST_SAMPLES, _NEIGHBOURS = 200, 48


@dataclass(frozen=True, eq=False)
class Strips:
    """Points along the rims of all strips. Lengths in mm."""

    points: Floats
    tangent: Floats
    bend: Floats
    """(k, 3): the rim's curvature vector."""
    radius: Floats
    """Of the strip, across it."""
    room: Floats
    """Distance to the nearest edge that runs another way, as at the strip's end."""
    widths: dict[int, float]
    """In radii, by face."""

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(self.points)

    def stretch(self, points: Floats, size: Floats | float) -> tuple[Floats, Floats, Floats]:
        """Length, direction and bend of elements that are `size` across; off a strip, no longer."""
        size = np.broadcast_to(size, len(points))
        if not len(self.points):
            return size, np.zeros_like(points), np.zeros_like(points)
        distance, rim = self._tree.query(points)
        ahead = np.einsum("ki,ki->k", points - self.points[rim], self.tangent[rim])
        aside = np.sqrt((distance**2 - ahead**2).clip(0))
        curvature = np.linalg.norm(self.bend[rim], axis=1).clip(1e-12)
        length = np.minimum.reduce(
            [
                MOST_STRETCH * size,
                size + _GROWTH_FROM_ENDS * (self.room[rim] - np.abs(ahead)),
                np.sqrt(8 * _SAG * size / curvature),
            ]
        )
        length = np.where(aside < 1.5 * self.radius[rim], np.maximum(length, size), size)
        return length, unit(self.tangent[rim] + ahead[:, None] * self.bend[rim]), self.bend[rim]


def find_strips() -> Strips:
    """Of the current model."""
    lengths = {curve: gmsh.model.occ.getMass(1, curve) for curve in tags(1)}
    shortest = 1e-7 * max(lengths.values())
    # A seam, which has one face on both sides, is no edge of the part.
    lengths = {
        curve: length
        for curve, length in lengths.items()
        if length > shortest and len(set(gmsh.model.getAdjacencies(1, curve)[0])) > 1
    }
    radii, widths = dict[int, float](), {}
    for face in tags(2):
        radius, rims = _long_rims(face, lengths)
        length = sum(lengths[curve] for curve in rims) / 2
        if length < _SHORTEST * radius:
            continue
        if (width := gmsh.model.occ.getMass(2, face) / length / radius) <= _WIDEST:
            widths[face] = width
            radii |= {curve: min(radius, radii.get(curve, np.inf)) for curve in rims}
    if not radii:
        none = np.empty((0, 3))
        return Strips(none, none, none, np.empty(0), np.empty(0), {})

    finest = min(radii.values())
    sampled = [_along(c, lengths[c] / radii.get(c, finest)) for c in lengths]
    points, tangent, bend = np.concatenate(sampled, axis=1)
    across = np.repeat([radii.get(c, 0.0) for c in lengths], [each.shape[1] for each in sampled])
    on_rim = across > 0
    ranks = np.arange(min(_NEIGHBOURS, len(points))) + 1
    distance, other = KDTree(points).query(points[on_rim], ranks)
    parallel = np.abs(np.einsum("ki,kni->kn", tangent[on_rim], tangent[other])) > _PARALLEL
    room = np.where(parallel, distance[:, -1:], distance).min(axis=1)
    return Strips(points[on_rim], tangent[on_rim], bend[on_rim], across[on_rim], room, widths)


def _long_rims(face: int, lengths: dict[int, float]) -> tuple[float, list[int]]:
    """The smallest radius of a face, and those of its edges that are far less curved."""
    curves = sorted(lengths.keys() & set(gmsh.model.getAdjacencies(2, face)[1].tolist()))
    if not curves or gmsh.model.getType(2, face) == "Plane":
        return np.inf, []
    places = {curve: _parameters(curve, 5) for curve in curves}
    uv = [gmsh.model.reparametrizeOnSurface(1, curve, places[curve], face) for curve in curves]
    across = np.nan_to_num(gmsh.model.getCurvature(2, face, np.concatenate(uv)))
    curvature = max(float(np.quantile(np.abs(across), 0.75)), 1e-12)
    bends = {c: np.abs(gmsh.model.getCurvature(1, c, places[c])).max() for c in curves}
    return 1 / curvature, [curve for curve in curves if bends[curve] < _GENTLE * curvature]


def _parameters(curve: int, count: int) -> Floats:
    (low,), (high,) = gmsh.model.getParametrizationBounds(1, curve)
    return low + (high - low) * (np.arange(count) + 0.5) / count


def _along(curve: int, count: float) -> Floats:
    """(3, k, 3): about `count` points of a curve, its tangents and its curvature vectors."""
    places = _parameters(curve, int(np.clip(count, 3, _MOST_SAMPLES)))
    points, first, second = (
        np.nan_to_num(query(1, curve, places)).reshape(-1, 3)
        for query in (gmsh.model.getValue, gmsh.model.getDerivative, gmsh.model.getSecondDerivative)
    )
    tangent, speed = unit(first), np.sum(first**2, axis=1, keepdims=True).clip(1e-300)
    bend = (second - tangent * np.sum(second * tangent, axis=1, keepdims=True)) / speed
    return np.stack([points, tangent, bend])
