"""How much of a stress may come from the way in which a load or support is spread.

A force, a moment, a pivot, a bearing or a bed of springs acts through a traction of assumed shape.
By Saint-Venant's principle another shape would change the stress by about that traction, and only
within about the width of the face. A pressure, a bearing force and contact are real.

The constants are our own, from the solutions for a half-space (Johnson, Contact Mechanics, ch. 2
and 3, as recalled); no standard gives them.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geometry.measures import extents
from geometry.mesh import Floats, Indices, Selection
from postproc.convergence import largest_stress
from postproc.neighbourhood import rim
from postproc.rims import as_stress, ending_shear, unsettled_stress
from postproc.singularities import sliding_faces
from postproc.stress_field import StressField
from solver.problem import Cylindrical, Fixed, Ground, Pressure, Resultant, Symmetry

_ON_THE_FACE = 2.0
"""Stress per traction. A pressure p on a half-space gives a tensor of magnitude 1.5 p."""

_AT_THE_RIM = 4.0
"""Where a shear traction τ ends, (2τ/π) ln(width/distance) is added: 2.5 τ at a fiftieth."""

_ON_A_CLAMP = 0.25
"""Share of the stress on a clamped face that is left open. It comes from raw element stresses."""

_NEGLIGIBLE = 0.05
"""A smaller share is below the accuracy of the method, and is taken as none."""


def _nearest(points: Floats, xyz: Floats) -> tuple[Floats, Indices]:
    """For each of `xyz`: the distance to the nearest of the `points`, and its index."""
    if len(xyz) == 1:  # Not worth a tree.
        gaps = np.linalg.norm(points - xyz, axis=1)
        return gaps.min(keepdims=True), gaps.argmin(keepdims=True)
    from scipy.spatial import KDTree

    distance, index = KDTree(points).query(xyz)
    return np.asarray(distance), np.asarray(index)


@dataclass(frozen=True, eq=False)
class _Source:
    """Where one load or support acts."""

    cause: str
    points: Floats
    strength: Floats
    """(points, loads, 6), padded like a stress: MPa on faces; on lines and points, N in all."""
    width: float
    """Of a face, about half its width, as the radius is of a disc; of a line, its length. In mm."""
    on_faces: bool = True

    def influence(self, xyz: Floats, factors: Floats) -> Floats:
        """The stress in MPa that its shape may account for, under (rows, loads) factors."""
        distance, nearest = _nearest(self.points, xyz)
        strength = largest_stress(self.strength[nearest], factors)
        if self.on_faces:
            return _ON_THE_FACE * strength * np.maximum(1 - (distance / self.width) ** 2, 0)
        # Above Boussinesq's 0.48 F/d² under a point, and Flamant's 0.64 q/d under a line.
        return strength / np.maximum(distance * np.maximum(distance, self.width), 1e-12)


class Idealisation:
    """The idealised tractions on one mesh. Stresses from another solver have none that we know."""

    def __init__(self, field: StressField) -> None:
        self._field, self._surface = field, field.stresses.surface

    def shares(self, xyz: Floats, stress: Floats, factors: Floats) -> tuple[Floats, list[str]]:
        """For (n, 3) places and their (n, loads, 6) stresses: the share from 0 to 1 that an
        idealisation may account for, and the load or support that most of it comes from.
        """
        if not (self._sources or self._clamped.any()):
            return np.zeros(len(xyz)), [""] * len(xyz)
        size = np.maximum(largest_stress(stress, factors), 1e-300)
        each = np.array([np.zeros(len(xyz)), *(s.influence(xyz, factors) for s in self._sources)])
        causes = ["", *(source.cause for source in self._sources)]
        nodes, on_surface = self._nodes_at(xyz)
        at_rim = on_surface * _AT_THE_RIM * self._ending_shear(factors)[nodes]
        share = np.minimum(np.maximum(each.sum(axis=0), at_rim), size) / size
        share[on_surface & self._clamped[nodes]] = 1.0
        share[share < _NEGLIGIBLE] = 0.0
        return share, [causes[index] for index in each.argmax(axis=0) * (share > 0)]

    def of_point(
        self, xyz: Floats, stress: Floats, states: Floats, amplitudes: Floats
    ) -> tuple[tuple[float, float], str | None]:
        """The static and the fatigue share of one place, and their cause."""
        ([static], [one]), ([fatigue], [other]) = (
            self.shares(xyz[None], stress[None], factors) for factors in (states, amplitudes)
        )
        return (float(static), float(fatigue)), one or other or None

    def unsettled(self, factors: Floats) -> Floats:
        """By surface node: the stress in MPa that no finer mesh settles, as a traction ends."""
        stresses, stress = self._field.stresses, self._field.stresses.stress
        found = unsettled_stress(stresses, self._traction, self._ending_shear(factors), factors)
        found[self._clamped] = _ON_A_CLAMP * largest_stress(stress[self._clamped], factors)
        return found

    def least_idealised(self, values: Floats, factors: Floats, nodes: Indices) -> int | None:
        """Of these surface nodes, the one whose utilisation exceeds 1 most without its share."""
        nodes = nodes[values[nodes] > 1]
        if not len(nodes):
            return None
        stress = self._field.stresses.stress[nodes]
        real = values[nodes] * (1 - self.shares(self._surface.points[nodes], stress, factors)[0])
        return int(nodes[real.argmax()]) if real.max() > 1 else None

    def _nodes_at(self, xyz: Floats) -> tuple[Indices, np.ndarray]:
        """The nearest surface node of each place, and whether the place is about as near."""
        distance, nodes = _nearest(self._surface.points, xyz)
        return nodes, distance < self._surface.size[nodes] / 2

    @cached_property
    def _traction(self) -> Floats:
        """(surface nodes, loads, 3), MPa."""
        if (solution := self._field.solution) is None:
            return np.zeros_like(self._field.stresses.stress[..., :3])
        return self._surface.mean_at_nodes(solution.traction.transpose(1, 2, 0, 3))

    def _without_pressure(self) -> Floats:
        traction, surface = self._traction.copy(), self._surface
        for index, load in enumerate(self._field.problem.loads):
            for action in load.actions:
                if isinstance(action, Pressure):
                    own = np.isin(surface.face, action.on.faces)
                    pressure = action.pressure * self._field.problem.mixture[:, [index]]
                    traction[own] += pressure * surface.normal[own, None]
        return traction

    @cached_property
    def _acting(self) -> list[tuple[str, Selection, np.ndarray, Floats]]:
        """Each idealised support and load: its name, where it acts, in which loads, its forces."""
        problem, solution = self._field.problem, self._field.solution
        if solution is None:
            return []
        loads, found = problem.mixture.T, []
        for index, support in enumerate(problem.supports):
            on = support.on
            if isinstance(support, Fixed | Cylindrical | Symmetry | Ground):
                on = Selection(edges=on.edges, nodes=on.nodes)
            forces = solution.reactions[:, index, :3]
            found.append((f'support "{support.name}"', on, np.ones(len(forces)), forces))
        for own, load in zip(loads, problem.loads, strict=True):
            for action in load.actions:
                if isinstance(action, Resultant):
                    found.append(
                        (
                            f'load "{load.name}"',
                            action.on,
                            1.0 * (own != 0),
                            np.outer(own, action.force),
                        )
                    )
        return found

    @cached_property
    def _sources(self) -> list[_Source]:
        return [*self._face_sources(), *self._line_sources()]

    def _face_sources(self) -> Iterator[_Source]:
        """Loads on the same faces make one source, since their tractions add as vectors."""
        surface, traction = self._surface, self._without_pressure()
        for faces, (name, loads) in self._by_faces.items():
            own = np.isin(surface.face, faces)
            outline = extents(surface.points, rim(surface, faces))[0].sum()
            area = surface.area[own].sum()
            arms = surface.points[own] - surface.points[own].mean(axis=0)
            extent = np.sort(np.ptp(arms @ np.linalg.eigh(arms.T @ arms)[1], axis=0))
            # A long journal is no wider than its diameter.
            width = min(2 * area / max(outline, 1e-30), extent[1] / 2)
            strength = as_stress(traction[own] * loads[:, None])
            yield _Source(f"face of the {name}", surface.points[own], strength, float(width))

    @cached_property
    def _by_faces(self) -> dict[tuple[int, ...], tuple[str, np.ndarray]]:
        found: dict[tuple[int, ...], tuple[str, np.ndarray]] = {}
        for name, on, loads, _ in self._acting:
            if on.faces:
                first, earlier = found.get(on.faces, (name, loads))
                found[on.faces] = first, np.maximum(earlier, loads)
        return found

    def _line_sources(self) -> Iterator[_Source]:
        mesh = self._field.mesh
        for name, on, _, forces in self._acting:
            if on.edges or on.nodes:
                points = mesh.points[mesh.nodes_of(Selection(edges=on.edges, nodes=on.nodes))]
                length = sum(extents(mesh.points, mesh.edges[edge])[0].sum() for edge in on.edges)
                length = length or np.linalg.norm(np.ptp(points, axis=0))
                padded = as_stress(forces)
                strength = np.broadcast_to(padded, (len(points), *padded.shape))
                yield _Source(f"line or point {name}", points, strength, float(length), False)

    def _ending_shear(self, factors: Floats) -> Floats:
        return ending_shear(self._surface, self._traction, self._by_faces, factors)

    @cached_property
    def _clamped(self) -> np.ndarray:
        """By surface node: on a clamped face, whose stress is the clamp's own traction."""
        surface = self._surface
        faces = [
            face
            for support in self._field.problem.supports
            if isinstance(support, Fixed | Cylindrical)
            for face in set(support.on.faces) - sliding_faces(support, surface)
        ]
        return np.isin(surface.node, surface.node[np.isin(surface.face, faces)])
