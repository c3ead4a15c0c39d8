"""Which surface nodes are singular, excluded, or shaped by a support or load."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cases.casefile.schema.probes import Exclude
from cases.casefile.schema.selectors import describe
from cases.errors import InputError
from cases.part.levels import Level
from cases.part.setup import Setup
from geometry.mesh import Floats, Indices, Selection
from postproc.convergence import possible_shortfall
from postproc.neighbourhood import Neighbourhood, around, as_segments, rim
from postproc.singularities import Singularities, Singularity, find_singularities, sliding_faces
from solver.problem import Resultant

_ON_THE_FEATURE = 0.3
"""In radii of the neighbourhood: a point this close lies on the edge itself."""

_EXCLUSION_MARGIN = 1.05
"""So that an exclusion surely covers the singular zone of the same edge."""


@dataclass(frozen=True, eq=False)
class ExcludedRegion:
    table: Exclude
    on: Selection
    reach: Neighbourhood

    def __str__(self) -> str:
        radius = f"{self.reach.radii.max(initial=0):.3g} mm"
        if self.table.on:
            return f"{describe(self.table.on)}, and up to {radius} around"
        return f"within {radius} of {list(self.table.at or ())}"


@dataclass(frozen=True, eq=False)
class Regions:
    """Of one mesh. Zones keep the size they had on the first mesh; cores shrink with the mesh."""

    level: Level
    singularities: Singularities
    exclusions: tuple[ExcludedRegion, ...]
    zone: np.ndarray
    """Near enough to a singularity to be affected by it."""
    core: Indices
    """Index of the singularity whose elements a node belongs to, or −1."""
    excluded: Indices
    """Index of the exclusion that covers a node, or −1."""

    @cached_property
    def shortfall(self) -> Floats:
        """Factor by which a node's true stress may exceed what this mesh can show there."""
        return possible_shortfall(self.level.stresses.surface, self.level.mesh.coarse_notches)

    def singularity_at(self, xyz: Floats) -> Singularity | None:
        label, distance = self.singularities.reach.nearest(xyz[None])
        return self.singularities.kinds[label[0]] if distance[0] <= _ON_THE_FEATURE else None

    def exclusion_at(self, xyz: Floats, face: int | None, body: int) -> str | None:
        for region in self.exclusions:
            on = region.on
            if face in on.faces or body in on.bodies or region.reach.contains(xyz[None])[0]:
                return region.table.name
        return None

    def artefact_at(self, node: int) -> str | None:
        """The support or load whose idealised face a surface node lies on or borders."""
        surface, problem = self.level.stresses.surface, self.level.problem
        faces = set(surface.face[surface.node == surface.node[node]].tolist())
        for support in problem.supports:
            touched = faces & set(support.on.faces)
            if touched and touched - sliding_faces(support, surface):
                return f'face of the support "{support.name}"'
        for load in problem.loads:
            if any(isinstance(a, Resultant) and faces & set(a.on.faces) for a in load.actions):
                return f'face of the load "{load.name}"'
        return None


class RegionFinder:
    def __init__(self, first: Level, setup: Setup, excludes: tuple[Exclude, ...]) -> None:
        self._zones = find_singularities(first.problem, first.stresses.surface).reach
        self._exclusions = tuple(
            _region(table, setup.exclusions.get(table.name, Selection()), first)
            for table in excludes
        )

    def on(self, level: Level) -> Regions:
        surface = level.stresses.surface
        singularities = find_singularities(level.problem, surface)
        zone = self._zones.contains(surface.points)
        label, distance = singularities.reach.nearest(surface.points)
        core = np.where((zone & (distance <= 1)) | (distance <= _ON_THE_FEATURE), label, -1)
        excluded = np.full(len(zone), -1)
        for index, region in enumerate(self._exclusions):
            excluded[surface.nodes_of(level.mesh, region.on)] = index
            excluded[region.reach.contains(surface.points)] = index
        if (excluded >= 0).all():
            raise InputError("exclude: the regions cover the whole surface; make them smaller")
        return Regions(level, singularities, self._exclusions, zone | (core >= 0), core, excluded)


def _region(table: Exclude, on: Selection, first: Level) -> ExcludedRegion:
    if table.at is not None:
        ball = Neighbourhood(np.array([table.at]), np.array([table.within]), np.zeros(1, np.int64))
        return ExcludedRegion(table, on, ball)
    surface = first.stresses.surface
    faces = {*on.faces, *surface.face[np.isin(surface.body, on.bodies)].tolist()}
    lines = [np.array(on.nodes, dtype=np.int64), *(first.mesh.edges[edge] for edge in on.edges)]
    features = [rim(surface, sorted(faces)), *(as_segments(surface, line) for line in lines)]
    reach = around(surface, features, table.within)
    if table.within is None:
        reach = Neighbourhood(reach.centres, _EXCLUSION_MARGIN * reach.radii, reach.labels)
    return ExcludedRegion(table, on, reach)
