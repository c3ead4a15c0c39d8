"""An element size that grows with the distance from sources, for gmsh and for estimates alike."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import gmsh
import numpy as np
from scipy.spatial import KDTree

from geometry.mesh import Floats
from geometry.model import SPOT_GROWTH, Spot
from geometry.shape_survey import ShapeSurvey, areas, longest_sides, side_lengths
from geometry.topology import members

_TRIANGLE_AREA = 0.35
"""Per element size squared; less than equilateral, because edges cut triangles short."""

_UNKNOWNS_PER_TRIANGLE = 9.5
_UNKNOWNS_PER_CUBE = 12.0
"""Of a cube with the element size as its edge. Both counts are fitted to gmsh's meshes."""


@dataclass(frozen=True, eq=False)
class Sources:
    """Points that all ask for `size` within `radius`, and for `growth` times the distance more."""

    points: Floats
    size: float
    radius: float
    growth: float

    @cached_property
    def tree(self) -> KDTree:
        return KDTree(self.points)

    @cached_property
    def volume(self) -> float:
        """The volume that, meshed at `size`, would hold about as many elements; fitted."""
        reach = self.radius + 0.35 * self.size / self.growth**2
        return len(np.unique(np.round(self.points / reach), axis=0)) * reach**3


@dataclass(frozen=True, eq=False)
class SizeField:
    """The smallest size that any source asks for, and at most `coarsest`."""

    coarsest: float
    sources: tuple[Sources, ...]

    def at(self, points: Floats) -> Floats:
        sizes = np.full(len(points), self.coarsest)
        for each in self.sources:
            reach = each.radius + max(self.coarsest - each.size, 0) / each.growth
            distance = each.tree.query(points, distance_upper_bound=reach)[0]
            sizes = np.minimum(sizes, each.size + each.growth * (distance - each.radius).clip(0))
        return sizes

    def unknowns(self, survey: ShapeSurvey, triangles: float) -> float:
        """Estimate for the volume mesh behind so many surface triangles."""
        cubes = survey.volume / self.coarsest**3
        for each in self.sources:
            cubes = max(cubes, min(survey.volume, each.volume) / each.size**3)
        return _UNKNOWNS_PER_TRIANGLE * triangles + _UNKNOWNS_PER_CUBE * cubes

    def estimate(self, survey: ShapeSurvey, limit: float) -> float:
        """Unknowns of the mesh, before any of it exists; counting stops well beyond `limit`."""
        corners, triangles = survey.corners, 0.0
        while len(corners):
            sizes = self.at(corners.mean(axis=1))
            counts = areas(corners) / (_TRIANGLE_AREA * sizes**2)
            total = self.unknowns(survey, triangles + counts.sum())
            if total > 2 * limit:
                break
            coarse = longest_sides(corners) > 2.5 * sizes
            triangles += counts[~coarse].sum()
            corners = halved(corners[coarse])
        return total

    def install(self) -> list[tuple[int, int]]:
        """Make this gmsh's background field; returns the helper points added to the model."""
        field = gmsh.model.mesh.field
        for old in field.list():
            field.remove(old)
        helpers: list[int] = []
        thresholds = []
        first_free = max((tag for _, tag in gmsh.model.getEntities(0)), default=0) + 1
        for each in self.sources:
            if each.size >= self.coarsest:
                continue
            start = first_free + len(helpers)
            for tag, xyz in enumerate(each.points.tolist(), start):
                gmsh.model.addDiscreteEntity(0, tag)
                gmsh.model.setCoordinates(tag, *xyz)
                helpers.append(tag)
            distance, threshold = field.add("Distance"), field.add("Threshold")
            field.setNumbers(distance, "PointsList", helpers[start - first_free :])
            for name, value in {
                "InField": distance,
                "SizeMin": each.size,
                "SizeMax": self.coarsest,
                "DistMin": each.radius,
                "DistMax": each.radius + (self.coarsest - each.size) / each.growth,
            }.items():
                field.setNumber(threshold, name, value)
            thresholds.append(threshold)
        smallest = field.add("Min")
        field.setNumbers(smallest, "FieldsList", thresholds)
        field.setAsBackgroundMesh(smallest)
        gmsh.option.setNumber("Mesh.MeshSizeMax", self.coarsest)
        return [(0, tag) for tag in helpers]


def spot_sources(spots: Sequence[Spot]) -> tuple[Sources, ...]:
    """Spots of nearly equal size and radius share one source, and so one search tree."""
    if not spots:
        return ()
    xyz = np.array([spot.xyz for spot in spots], dtype=float)
    size, radius = np.array([(spot.size, spot.radius) for spot in spots]).T
    if not (np.isfinite(xyz).all() and (size > 0).all() and (radius >= 0).all()):
        raise ValueError("A spot needs a finite place, a positive size and no negative radius.")
    steps = np.floor(np.log([size, size + SPOT_GROWTH * radius]) / np.log([[1.15], [1.25]]))
    kinds = np.unique(steps, axis=1, return_inverse=True)[1].ravel()
    return tuple(
        Sources(xyz[alike], float(size[alike].min()), float(radius[alike].max()), SPOT_GROWTH)
        for alike in members(kinds).values()
    )


def halved(corners: Floats) -> Floats:
    """(k, 3, 3) triangles cut across their longest sides: (2k, 3, 3)."""
    order = (side_lengths(corners).argmax(axis=1)[:, None] + np.arange(3)) % 3
    a, b, c = np.take_along_axis(corners, order[:, :, None], axis=1).transpose(1, 0, 2)
    middle = (a + b) / 2
    return np.concatenate([np.stack([a, middle, c], axis=1), np.stack([middle, b, c], axis=1)])
