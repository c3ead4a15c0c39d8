"""The FKM utilisation in the radii of all sharp edges of one mesh."""

from __future__ import annotations

import hashlib
from dataclasses import replace
from functools import partial

import numpy as np

from cases.casefile.schema.part import PartCase
from cases.part.assessor import Assessor, SurfaceUtilisation
from cases.part.edge_radii import named_stations
from cases.part.fe_result import FeResult
from cases.results.part import SHARPEST
from geometry.mesh import Floats, Indices
from postproc.edges.places import EdgeStresses, Places, claimed_nodes
from postproc.edges.rounding import RoundedEdges
from postproc.edges.stations import Stations
from postproc.edges.vertices import End
from postproc.neighbourhood import Neighbourhood
from postproc.recovery import SurfaceStress
from postproc.regions import Regions
from postproc.singularities import Singularity
from postproc.stress_field import StressField
from postproc.utilisation import NOTHING_REACHED, Reached

_PROBE = 0.05
"""With no stated radius, vertices are resolved as for a radius of this share of the room."""

_CLOSE_BOUND = 1.15
"""With no stated radius, upper bounds are refined until they are within this factor."""


class EdgeRating:
    """By station, unless said otherwise. An edge with no stated radius has the sharpest."""

    def __init__(
        self,
        case: PartCase,
        assessor: Assessor,
        fe: FeResult,
        regions: Regions,
        first: StressField,
        stations: Stations,
        ends: list[End],
        radii: Floats,
    ) -> None:
        self.assessor, self.regions, loading = assessor, regions, assessor.loading
        self._needs_areas = case.fatigue is not None and case.fatigue.support_method != "stieler"
        self.stated = ~np.isnan(radii)
        self.radius = np.where(self.stated, radii, SHARPEST)
        widest = np.zeros(stations.edge.max() + 1)
        np.maximum.at(widest, stations.edge, stations.room)
        self.probe = np.where(self.stated, radii, (_PROBE * widest[stations.edge]).clip(SHARPEST))
        """The radius for which the mesh is refined."""
        key = "intensities", hashlib.sha256(self.probe.tobytes()).hexdigest()
        edges = RoundedEdges(fe, stations, ends, self.probe, partial(fe.remember, key))
        factors = [loading.extremes, loading.ranges] if loading.duties else [loading.extremes]
        self.stresses = EdgeStresses(edges, self.radius, factors, regions)
        self.named = named_stations(case, assessor.setup, stations, regions.field)
        self.excluded = regions.excluded[stations.sides].max(axis=1)
        self.counted = self.excluded < 0
        self.supports, self.beside_support = _beside_supports(first, stations)
        """The idealised singularities, and in whose zone each station lies, or −1."""
        self.update()

    def update(self) -> None:
        """Rate the places anew, after a 3D model has changed them."""
        places, stations = self.stresses.places, self.stresses.edges.stations
        finishes, faces = self.assessor.setup.finishes, self.regions.surface.face[stations.sides]
        # The radius is made with either face, so both finishes count for all of it.
        unlike = np.array([finishes[one] != finishes[other] for one, other in faces.tolist()])
        again = places[unlike[places.station]]
        self.places = places + replace(again, side=stations.sides[again.station, 1])
        self.utilisation = self.rate(self.assessor)
        """By row of `places`."""
        self.value = self._by_station(self.utilisation.highest)
        gain = 1 + self.stresses.error
        self.upper, self.lower = self.value * gain, self.value / gain

        # Once one place surely exceeds a limit, the others no longer decide.
        self.threats = np.zeros(len(gain), dtype=bool)
        for each in (self.utilisation.fatigue, self.utilisation.static):
            if each is not None:
                value = self._by_station(each) * self.counted
                lower = np.where(self.beside_support < 0, value / gain, 0)
                if lower.max() > 1:
                    self.threats[value.argmax()] = True
                    # The radius that is asked for rests on the upper bound.
                    self.threats |= ~self.stated & (value * gain > _CLOSE_BOUND * value.max())
                    if each is self.utilisation.fatigue and self.stated[lower.argmax()]:
                        break
                else:
                    self.threats |= value * gain > 1

    def surely_reached(self) -> tuple[Reached, Reached]:
        """Statically and in fatigue, by the places that could prove a fail."""
        has_room = self.stresses.radius >= self.radius * (1 - 1e-6)
        proving = self.counted & self.stated & has_room & (self.beside_support < 0)
        found, station = self.utilisation, self.places.station
        share = (proving / (1 + self.stresses.error))[station]
        static = Reached(float((found.static * share).max()))
        if found.fatigue is None or found.life is None:
            return static, NOTHING_REACHED
        row = (found.fatigue * share).argmax()
        life = float(found.life[row]) if share[row] else np.inf
        return static, Reached(float(found.fatigue[row] * share[row]), life)

    def rate(self, assessor: Assessor) -> SurfaceUtilisation:
        """By row of `places`."""
        stresses, count = self.surface_of(self.places), len(self.places.station)
        aside = np.ones(len(stresses.held), dtype=bool)
        aside[:count] = ~self.counted[self.places.station]
        found = assessor.surface(stresses, [], aside)
        if found.fatigue is None or found.life is None:
            return replace(found, static=found.static[:count])
        return SurfaceUtilisation(found.static[:count], found.fatigue[:count], found.life[:count])

    def surface_of(self, places: Places) -> SurfaceStress:
        """The material-mechanical support number needs the rest of the part's surface too."""
        return places.as_surface(self.regions.field.stresses, with_whole=self._needs_areas)

    def shown_on(self, surface: SurfaceUtilisation, assessor: Assessor) -> SurfaceUtilisation:
        """The mesh's utilisation, with that of the radius on each edge and no more beside it."""
        own = self.utilisation if assessor.reserve == self.assessor.reserve else self.rate(assessor)
        nodes, owner = claimed_nodes(self.stresses.edges, self.regions)
        stations, node = self.stresses.edges.stations, self.regions.surface.node
        on_edge = np.isin(node[nodes], node[np.append(stations.tips, stations.sides)])
        shown = []
        for whole, rows, sign in zip(
            (surface.static, surface.fatigue, surface.life),
            (own.static, own.fatigue, own.life),
            (1, 1, -1),
            strict=True,
        ):
            if whole is not None and rows is not None:
                worst = self._by_station(sign * rows)[owner]
                whole = whole.copy()
                beside = np.minimum(sign * whole[nodes], worst)
                whole[nodes] = sign * np.where(on_edge, worst, beside)
            shown.append(whole)
        return replace(surface, static=shown[0], fatigue=shown[1], life=shown[2])  # type: ignore[arg-type]

    def _by_station(self, values: Floats) -> Floats:
        """The highest of each station's rows; in a 3D model, that of the model."""
        highest = np.full(len(self.radius), -np.inf)
        np.maximum.at(highest, self.places.station, values)
        return highest[self.stresses.stands_for]  # type: ignore[no-any-return]


def _beside_supports(
    first: StressField, stations: Stations
) -> tuple[tuple[Singularity, ...], Indices]:
    kinds, reach = first.singularities.kinds, first.singularities.reach
    kept = np.array([not kind.in_the_part for kind in kinds], dtype=bool)[reach.labels]
    zones = Neighbourhood(reach.centres[kept], reach.radii[kept], reach.labels[kept])
    label, distance = zones.nearest(stations.xyz)
    return kinds, np.where(distance <= 1, label, -1)
