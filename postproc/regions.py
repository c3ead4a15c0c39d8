"""Which surface nodes are singular, excluded, or shaped by a support or load."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from geometry.mesh import Floats, Selection
from postproc.convergence import possible_shortfall
from postproc.idealisation import Idealisation
from postproc.neighbourhood import Neighbourhood, around, as_segments, rim
from postproc.singularities import Singularity, sliding_faces
from postproc.stress_field import StressField
from solver.problem import Ground, Resultant

_ON_THE_FEATURE = 0.3
"""In radii of the neighbourhood: a point this close lies on the edge itself. Our own choice."""

_EXCLUSION_MARGIN = 1.05
"""On an exclusion's default radius, so that it surely covers the singular zone of the same edge."""


@dataclass(frozen=True, eq=False)
class ExcludedRegion:
    """Selected faces, edges or bodies and a margin round them, or a ball, that do not count."""

    name: str
    on: Selection
    reach: Neighbourhood


def excluded_region(
    name: str, on: Selection, at: Sequence[float] | None, within: float | None, first: StressField
) -> ExcludedRegion:
    """All `within` so many mm of the point `at`, or else of the selection.

    Round a selection, the default is a row of elements of the `first`, coarsest mesh.
    """
    if at is not None:
        ball = Neighbourhood(np.array([at]), np.array([within]), np.zeros(1, np.int64))
        return ExcludedRegion(name, on, ball)
    surface = first.stresses.surface
    faces = {*on.faces, *surface.face[np.isin(surface.body, on.bodies)].tolist()}
    lines = [np.array(on.nodes, dtype=np.int64), *(first.mesh.edges[edge] for edge in on.edges)]
    features = [rim(surface, sorted(faces)), *(as_segments(surface, line) for line in lines)]
    reach = around(surface, features, within)
    if within is None:
        reach = replace(reach, radii=_EXCLUSION_MARGIN * reach.radii)
    return ExcludedRegion(name, on, reach)


class Regions:
    """The singular and the excluded nodes on the surface of one mesh.

    A singularity's zone keeps the size it had on the `first` mesh; its core shrinks with the mesh.
    """

    def __init__(
        self, field: StressField, first: StressField, exclusions: Sequence[ExcludedRegion] = ()
    ) -> None:
        self.field, self.first, self.exclusions = field, first, exclusions
        self.surface = surface = field.stresses.surface
        zone = first.singularities.reach.contains(surface.points)
        label, distance = field.singularities.reach.nearest(surface.points)
        self.core = np.where((zone & (distance <= 1)) | (distance <= _ON_THE_FEATURE), label, -1)
        """By node: index of the singularity whose elements it belongs to, or −1."""
        self.zone = zone | (self.core >= 0)
        """By node: near enough to a singularity to be affected by it."""
        self.excluded = np.full(len(zone), -1)
        """By node: index of the exclusion that covers it, or −1."""
        for index, region in enumerate(exclusions):
            self.excluded[surface.nodes_of(field.mesh, region.on)] = index
            self.excluded[region.reach.contains(surface.points)] = index
        self.shortfall = possible_shortfall(surface, field.mesh.coarse_notches)
        """By node: factor by which the true stress may exceed what this mesh can show."""
        self.idealisation = Idealisation(field)

    def singularity_at(self, xyz: Floats) -> Singularity | None:
        label, distance = self.field.singularities.reach.nearest(xyz[None])
        return self.field.singularities.kinds[label[0]] if distance[0] <= _ON_THE_FEATURE else None

    def exclusion_at(self, xyz: Floats, face: int | None, body: int) -> str | None:
        for region in self.exclusions:
            on = region.on
            if face in on.faces or body in on.bodies or region.reach.contains(xyz[None])[0]:
                return region.name
        return None

    def artefact_at(self, node: int) -> str | None:
        """The support or load whose idealised face a surface node lies on."""
        surface, problem = self.surface, self.field.problem
        faces = {int(surface.face[node])}
        for support in problem.supports:
            touched = faces & set(support.on.faces)
            if touched - sliding_faces(support, surface) and not isinstance(support, Ground):
                return f'face of the support "{support.name}"'
        for load in problem.loads:
            if any(isinstance(a, Resultant) and faces & set(a.on.faces) for a in load.actions):
                return f'face of the load "{load.name}"'
        return None
