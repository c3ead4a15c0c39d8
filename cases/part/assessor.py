"""The FKM local-stress assessment of a surface or a point, with each face's own material."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

import fatigue
from cases.casefile.schema.strength import Assessed
from cases.context import blaming
from cases.errors import InputError
from cases.part.finishes import inside
from cases.part.loading import Loading
from cases.part.setup import Setup
from fatigue import SurfaceResult
from fatigue.static import HYDROSTATIC_LIMIT
from geometry.mesh import Floats, Indices
from postproc import symmetry, tensors
from postproc.bolt_heads import without_head_stress
from postproc.convergence import largest_mises
from postproc.recovery import SurfaceStress
from postproc.stress_points import StressPoint
from postproc.surface import Surface, surface_axes

_ROUND_OFF = 1e-9


@dataclass(frozen=True, eq=False)
class SurfaceUtilisation:
    """By surface node. Well below the highest, fatigue values may be a safe bound."""

    static: Floats
    fatigue: Floats | None
    life: Floats | None
    doubts: tuple[str, ...] = ()

    @cached_property
    def highest(self) -> Floats:
        return self.static if self.fatigue is None else np.maximum(self.static, self.fatigue)


@dataclass(frozen=True)
class Rating:
    """The highest utilisations and the shortest life, in cycles, of a set of places."""

    static: float
    fatigue: float
    life: float

    @classmethod
    def of(cls, found: SurfaceResult) -> Rating:
        assert found.fatigue, "a rating needs cycles"
        worn, life = found.fatigue.utilisation.max(), found.fatigue.life_cycles.min()
        return cls(float(found.static_utilisation.max()), float(worn), float(life))


@dataclass(frozen=True)
class Reserve:
    """What the limit load gives each place: K_p = factor × stress / R_p, and at least 1."""

    limit_load_factor: float
    """On the von Mises stress of the worst step, for the static assessment."""
    amplitude_factor: float
    """On the largest von Mises amplitude, for σ_BK,max. It holds for the worst place."""


@dataclass(frozen=True, eq=False)
class Assessor:
    """Hands the stresses of a part to `fatigue`, with its materials, finishes and loading."""

    case: Assessed
    setup: Setup
    loading: Loading
    reserve: Reserve | None = None
    """It takes the place of the case's K_p."""

    def inputs(
        self, body: int, face: int | None, stress: Floats | None = None
    ) -> tuple[fatigue.Material, fatigue.Settings]:
        """`face` is None inside the body. The reserve needs the (nodes, loads, 6) `stress`."""
        settings, finishes = self.case.fkm_settings(None), self.setup.finishes
        if self.reserve and stress is not None:
            swing = self._swing(stress) if self.loading.duties else 0
            yielding = fatigue.component_strengths(self.setup.materials[body], settings)[1]
            notch = max(1.0, float(self.reserve.amplitude_factor * swing / yielding))
            limit = self.reserve.limit_load_factor
            settings = replace(settings, plastic_notch_factor=notch, limit_load_factor=limit)
        if face is None:
            return self.setup.materials[body], inside(finishes.values(), settings)
        return self.setup.materials[body], finishes[face].applied_to(settings)

    def _swing(self, stress: Floats) -> float:
        """The largest amplitude of `first_yield_stress` at (nodes, loads, 6) stresses."""
        ranges, pressure = self.loading.ranges, -stress[..., :3].mean(axis=-1)
        # No more of the amplitude counts than stays a pressure.
        pressed = np.minimum(
            np.abs(pressure @ ranges.T).max(axis=1),
            (pressure @ self.loading.extremes.T).max(axis=1) / 2,
        )
        return float(np.maximum(largest_mises(stress, ranges), pressed / HYDROSTATIC_LIMIT).max())

    def surface(
        self, stresses: SurfaceStress, groups: Sequence[Indices], aside: np.ndarray
    ) -> SurfaceUtilisation:
        """Exact at the highest node not set `aside`, and at the highest of each of `groups`."""
        surface = stresses.surface
        stress = self._assessed(surface.points, stresses.stress)
        local = in_surface_axes(stress, stresses.slope, surface.normal)
        alike = defaultdict(list)
        for face, node in zip(*np.unique(surface.face, return_index=True), strict=True):
            material = self.setup.materials[surface.body[node]]
            alike[material, self.setup.finishes[face]].append(face)
        static, utilisation, life = np.zeros((3, len(surface.points)))
        bounded, doubts = np.zeros(len(static), dtype=bool), list[str]()
        area = self._real_area(surface)

        def assess(nodes: Indices, ignored: np.ndarray) -> None:
            body, face = surface.body[nodes[0]], surface.face[nodes[0]]
            among, rows = nodes, np.arange(len(nodes))
            if self._needs_whole_surface:
                among, rows = np.arange(len(static)), nodes
            skip = np.ones(len(among), dtype=bool)
            skip[rows] = ignored
            with blaming("assessment"):
                found = fatigue.assess_surface(
                    self._stresses(local[0][among], local[1][among], area[among]),
                    *self.inputs(
                        body, face, stresses.stress[nodes if ignored.all() else nodes[~ignored]]
                    ),
                    self.loading.duties,
                    self.loading.states,
                    ignored=skip,
                )
            doubts.extend(found.doubts)
            static[nodes] = found.static_utilisation[rows]
            if found.fatigue:
                utilisation[nodes] = found.fatigue.utilisation[rows]
                life[nodes] = found.fatigue.life_cycles[rows]
                bounded[nodes] = found.fatigue.screened[rows]

        for faces in alike.values():
            own = np.isin(surface.face, faces)
            assess(np.flatnonzero(own), aside[own])
            for group in (nodes[own[nodes]] for nodes in groups):
                if len(group) and bounded[group[np.maximum(static, utilisation)[group].argmax()]]:
                    assess(group, np.zeros(len(group), dtype=bool))
        static, utilisation = _without_round_off(static), _without_round_off(utilisation)
        if not self.loading.duties:
            return SurfaceUtilisation(static, None, None, tuple(doubts))
        return SurfaceUtilisation(static, utilisation, life, tuple(doubts))

    def point(self, place: StressPoint, stresses: SurfaceStress) -> fatigue.PointResult:
        """The full assessment of one point, with its chain of factors."""
        normal = np.array([0.0, 0.0, 1.0]) if place.normal is None else place.normal
        stress = self._assessed(place.xyz[None], place.sample.stress[None])
        slope, normals = place.slope[None], normal[None]
        area = None
        if self._needs_whole_surface:
            stress = np.concatenate([stress, stresses.stress])
            slope = np.concatenate([slope, stresses.slope])
            normals = np.concatenate([normals, stresses.surface.normal])
            area = np.append(0.0, self._real_area(stresses.surface))
        with blaming("assessment"):
            return fatigue.assess_point(
                self._stresses(*in_surface_axes(stress, slope, normals), area),
                *self.inputs(place.body, place.face, stress[:1]),
                self.loading.duties,
                self.loading.states,
            )

    def rating(self, stresses: SurfaceStress, nodes: Indices) -> Rating:
        """The worst of these nodes, which lie on one face."""
        surface = stresses.surface
        stress = self._assessed(surface.points[nodes], stresses.stress[nodes])
        local = in_surface_axes(stress, stresses.slope[nodes], surface.normal[nodes])
        with blaming("assessment"):
            found = fatigue.assess_surface(
                self._stresses(*local, self._real_area(surface)[nodes]),
                *self.inputs(surface.body[nodes[0]], surface.face[nodes[0]], local[0]),
                self.loading.duties,
                self.loading.states,
            )
        return Rating.of(found)

    def _assessed(self, xyz: Floats, stress: Floats) -> Floats:
        return without_head_stress(self.setup.bolts, self.loading.solved, xyz, stress)

    def _real_area(self, surface: Surface) -> Floats:
        """What each node stands for in the whole part, of which the model may show a piece."""
        mirrors = symmetry.mirror_faces(self.setup.supports, surface)
        if not (mirrors and self._needs_whole_surface):
            return surface.area
        copies = symmetry.copies(mirrors, surface)
        if copies is None and "stressed_surface" not in self.case.override:
            raise InputError(
                'fatigue.support_method: "material-mechanical" needs the highly stressed surface '
                "of the whole part, but the model is a slice between planes of symmetry; override "
                'stressed_surface (mm²), or use "stieler"'
            )
        return np.where(np.isin(surface.face, mirrors), 0, (copies or 1) * surface.area)

    @property
    def _needs_whole_surface(self) -> bool:
        """The material-mechanical support number integrates over it."""
        return self.case.fatigue is not None and self.case.fatigue.support_method != "stieler"

    def _stresses(
        self, stress: Floats, slope: Floats, area: Floats | None
    ) -> fatigue.LocalStresses:
        if self.case.notch.gradient is None:
            return fatigue.LocalStresses(stress, slope=slope, area=area)
        return fatigue.LocalStresses(stress, gradient=self.case.notch.gradient, area=area)


def _without_round_off(values: Floats) -> Floats:
    """Equal peaks, as round a ring, must stay equal, or round-off would choose among them."""
    scale = values.max() or 1.0
    return np.round(values / scale, 6) * scale


def in_surface_axes(stress: Floats, slope: Floats, normal: Floats) -> tuple[Floats, Floats]:
    axes = surface_axes(normal)
    local = tensors.rotate(stress, axes)
    # Exact zeros across a free surface let the assessment work in two dimensions.
    local[np.abs(local) < _ROUND_OFF * np.abs(local).max(axis=2, keepdims=True)] = 0.0
    return local, tensors.rotate(slope, axes)
