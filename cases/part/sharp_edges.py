"""The FKM assessment of sharp inner edges in their real radius, as the refinement sees it.

The plane local model rates every station on every mesh. Only the stations that could govern get a
finer mesh, and only those where that model is weak get a 3D one.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from cases.casefile.schema.geometry import FilePart
from cases.casefile.schema.part import PartCase
from cases.part.assessor import Assessor
from cases.part.edge_radii import points_beside_edges, stated_radii
from cases.part.edge_rating import EdgeRating
from cases.part.fe_result import FeResult
from cases.part.fkm_at_surface import regions_of
from cases.part.refining import Estimate, Evaluation, Refined
from geometry.mesh import Floats, Indices
from geometry.model import Spot
from postproc.convergence import largest_mises
from postproc.edges import accuracy
from postproc.edges.stations import find_stations
from postproc.edges.submodel import COMPLETE, rounded_patch
from postproc.utilisation import NOTHING_REACHED, Reached

PLANE_SUFFICES = 0.065
"""The error of the plane local model above which a place that matters gets a 3D one."""

_SUBMODEL_SIZE, _FINE_ENOUGH = 0.28, 0.45
"""Element size per radius that a 3D model asks for, and accepts. At 0.4 it is within 3 %."""

_MOST_SUBMODELS, _NEW_SUBMODELS, _MOST_PROBES, _MOST_SPOTS = 6, 2, 6, 120
"""On one mesh; they bound the work."""

_PROBING_MESHES = 3
"""From this many meshes on, only the verdict and the highest place justify another."""

_TIE, _MOST_TIES = 0.96, 24
"""Share of the highest utilisation from which stations are as good as equal, and how many count."""

_LEAD = 0.04
"""A station that could top the highest by less than this share is not pursued."""

_WORTH_REFINING = 0.4
"""Share of the part's highest stress from which its most utilised edge is refined regardless."""

_WINDOW_SIZE, _RESOLVED = 0.55, 1.4
"""Element size per window that is asked for, and the coarseness that then counts as resolved."""


@dataclass(frozen=True, eq=False)
class EdgeEvaluation(Evaluation):
    """An estimate's place is a station that needs a finer mesh, and its value the utilisation."""

    rating: EdgeRating | None = None
    """None for a part without an edge that can be rounded."""
    is_open: np.ndarray = field(default_factory=lambda: np.zeros(0, dtype=bool))
    """By station: a finer mesh would lower its error."""
    resolved: np.ndarray = field(default_factory=lambda: np.zeros(0, dtype=bool))
    """By station: the mesh is fine enough for the plane local model."""
    coarser: Sequence[EdgeRating | None] = ()


def edges_of(refined: Refined) -> EdgeEvaluation:
    """Empty for a given mesh, whose sharp edges stay singular."""
    found = (each for each in refined.evaluations if isinstance(each, EdgeEvaluation))
    return next(found, EdgeEvaluation((), ()))


@dataclass(frozen=True, eq=False)
class SharpEdges:
    case: PartCase
    assessor: Assessor
    _rated: dict[FeResult, EdgeRating | None] = field(default_factory=dict)
    _evaluated: dict[FeResult, EdgeEvaluation] = field(default_factory=dict)

    def evaluate(self, meshes: Sequence[FeResult]) -> EdgeEvaluation:
        if meshes[-1] not in self._evaluated:
            self._evaluated[meshes[-1]] = self._evaluate(meshes)
        return self._evaluated[meshes[-1]]

    def surely_reached(self, meshes: Sequence[FeResult]) -> tuple[Reached, Reached]:
        """By some edge with a stated radius: statically, and in fatigue."""
        rating = self.evaluate(meshes).rating
        return rating.surely_reached() if rating else (NOTHING_REACHED, NOTHING_REACHED)

    def _evaluate(self, meshes: Sequence[FeResult]) -> EdgeEvaluation:
        rating = self._rated[meshes[-1]] = self._rate(meshes)
        if rating is None:
            return EdgeEvaluation((), ())
        plan = _Plan(rating, isinstance(self.case.part, FilePart))
        plan.add_submodels(meshes[-1])
        wanted = plan.wanted(len(meshes))
        stations = np.flatnonzero(wanted & plan.is_open)
        stations = stations[np.argsort(-(rating.value + rating.upper)[stations], kind="stable")]
        likely = (rating.value + rating.upper) / 2
        for own in rating.named.values():
            likely[own] = np.inf
        estimates = [
            Estimate(
                each,
                rating.value[each],
                None,
                PLANE_SUFFICES,
                passes=rating.upper[each] <= 1,
                likely_at_most=likely[each],
            )
            for each in stations[:_MOST_SPOTS].tolist()
        ]
        spots = plan.spots(stations)
        for name, xyz, distance in points_beside_edges(self.case, plan.stations, rating.regions):
            estimates.append(Estimate(name, 0.0, None, PLANE_SUFFICES))
            spots.insert(0, _spot(xyz, distance / 2, 2 * distance))
        highest = rating.value[rating.counted & rating.stated].max(initial=0)
        news = f"sharp edges about {highest:.2g}" if highest else ""
        for count, each in enumerate(meshes[:-1], 1):
            if each not in self._rated:
                self._rated[each] = self._rate(meshes[:count])
        coarser = [self._rated[each] for each in meshes[:-1]]
        static, worn = rating.surely_reached()
        proven = (worn if self.assessor.loading.duties else static).utilisation
        return EdgeEvaluation(
            estimates, spots, rating, plan.is_open, plan.resolved, coarser, news=news, proven=proven
        )

    def _rate(self, meshes: Sequence[FeResult]) -> EdgeRating | None:
        fe, first = meshes[-1], meshes[0]
        found = find_stations(fe.problem, fe.stresses.surface, first.stresses.surface)
        radii = stated_radii(self.case, found[0] if found else None, fe)
        if found is None:
            return None
        regions = regions_of(self.case, self.assessor.setup, fe, first)
        return EdgeRating(self.case, self.assessor, fe, regions, first, *found, radii)


class _Plan:
    """Where one mesh gets 3D models, and where the next must be finer."""

    def __init__(self, rating: EdgeRating, free_mesh: bool) -> None:
        self.rating, self.stresses = rating, rating.stresses
        self.edges, self.stations = rating.stresses.edges, rating.stresses.edges.stations
        radius, every = self.stresses.radius, self.stresses.all
        self.resolved = accuracy.coarseness(self.edges, every, rating.probe) <= _RESOLVED
        self.resolved &= self.stresses.hidden < accuracy.HIDDEN_PEAK
        self.window = self.edges.wanted_window(every, rating.probe)
        # The arc of a blunt edge is short, and needs as many elements.
        self.fine = radius * ((self.stations.angle - 180) / 90).clip(0.4, 1)
        known = np.array([*(end.has_known_shape for end in self.edges.ends), True])
        clear = self.stations.to_vertex > (COMPLETE + 0.5) * self.stresses.reach
        self.at_vertex = accuracy.vertex_error(self.edges, every, radius) > 0
        self.takes_3d = (
            (known[self.stations.vertex] | (clear & ~self.at_vertex)) & rating.stated & free_mesh
        )
        self.takes_3d &= rating.beside_support < 0
        self.takes_3d &= self.edges.with_room(every, rating.radius) >= radius
        # A swept mesh cannot be refined along its edges.
        self.resolved |= self.at_vertex & (not free_mesh)

    @property
    def needs_3d(self) -> np.ndarray:
        stresses = self.stresses
        undecided = (self.rating.upper > 1) & (self.rating.lower < 1)
        weak = stresses.model_error > np.where(undecided, accuracy.SUBMODEL + 0.01, PLANE_SUFFICES)
        return self.takes_3d & weak & ~stresses.in_3d & (undecided | ~stresses.corrected)  # type: ignore[no-any-return]

    @property
    def is_open(self) -> np.ndarray:
        return (~self.resolved & ~self.stresses.in_3d) | self.needs_3d  # type: ignore[no-any-return]

    def wanted(self, meshes: int) -> np.ndarray:
        """By station: it could decide the verdict, be the highest, or stand for a check point."""
        rating = self.rating
        wanted = rating.threats.copy()
        if meshes >= _PROBING_MESHES:
            # With no stated radius, the doubt stands and only its remedy would gain.
            wanted &= rating.stated | (rating.lower < 1)
        for own in rating.named.values():
            wanted[own[rating.value[own].argmax()]] = True
        counted = rating.counted & rating.stated & (rating.beside_support < 0)
        if meshes > _PROBING_MESHES or not (counted.any() and self._matters(counted)):
            return wanted
        value = np.where(counted, rating.value, 0)
        if meshes < _PROBING_MESHES:
            # Half of a rough mesh's safe error is a fair guess of how much it may read too low.
            share = np.where(self.resolved, 1.0, 0.5)
            # The margin of a vertex counts only where a 3D model could remove it.
            error = np.where(self.takes_3d, self.stresses.error, self.stresses.mesh_error)
            wanted |= value * (1 + share * error) > (1 + _LEAD) * value.max()
        settled = value[~self.is_open].max(initial=0)
        wanted[value.argmax()] |= value.max() > (1 + _LEAD) * settled
        return wanted

    def _matters(self, counted: np.ndarray) -> bool:
        regions, stresses = self.rating.regions, self.stresses
        stress = regions.field.stresses.stress[~regions.zone & (regions.excluded < 0)]
        elsewhere = [largest_mises(stress, each).max(initial=0) for each in stresses.factors]
        highest = (stresses.level * (1 + stresses.error[:, None]))[counted].max(axis=0)
        return bool((highest > _WORTH_REFINING * np.array(elsewhere)).any())

    def add_submodels(self, fe: FeResult) -> None:
        """At the most utilised stations that need one, and whose mesh is fine enough for it."""
        stations, rating = self.stations, self.rating
        fine = np.maximum(stations.size, stations.length) <= _FINE_ENOUGH * self.fine
        for _ in range(_MOST_SUBMODELS):
            ready = np.flatnonzero(fine & self.needs_3d & rating.counted)
            highest = rating.value[rating.counted & rating.stated].max(initial=0)
            named = np.isin(ready, np.concatenate([ready[:0], *rating.named.values()]))
            ready = ready[named | (rating.upper[ready] >= min(1.0, highest))]
            if not len(ready):
                return
            anchor = int(ready[rating.upper[ready].argmax()])
            centre, radius = self._centre(anchor), float(self.stresses.radius[anchor])
            run = int(stations.edge[anchor])
            patch = fe.remember(
                ("rounded edge", run, tuple(centre.tolist()), radius),
                lambda: rounded_patch(fe, stations, self.edges.ends, centre, run, radius),  # noqa: B023
            )
            if patch is None:
                apart = np.linalg.norm(stations.xyz - centre, axis=1)
                self.takes_3d &= apart > COMPLETE * self.stresses.reach[anchor]
            else:
                self.stresses.correct(anchor, centre, patch)
                rating.update()

    def _centre(self, station: int) -> Floats:
        """A vertex has its peak closer to it than the plane model can tell."""
        if self.at_vertex[station]:
            return self.edges.ends[self.stations.vertex[station]].xyz
        return self.stations.xyz[station]  # type: ignore[no-any-return]

    def spots(self, wanted: Indices) -> list[Spot]:
        """For these stations, the most important first."""
        spots: list[Spot] = []
        submodels, needs_3d, probes = list[int](), self.needs_3d, 0
        value = self.rating.value
        for station in wanted.tolist():
            centre = self._centre(station)
            # Along a smooth edge, a rough mesh does not tell where the peak lies.
            located = self.resolved[station] or self.at_vertex[station]
            if needs_3d[station] and located and len(submodels) < _NEW_SUBMODELS:
                spot = _spot(centre, _SUBMODEL_SIZE * self.fine[station], self.fine[station])
                # One 3D model serves all like stations.
                served = any(self.stresses.like(other)[station] for other in submodels)
                if not (served or _covers(spots, spot, 3)):
                    spots.append(spot)
                    submodels.append(station)
            # Round a ring of equal stress, a rough station that reads high would stay the highest.
            ties = value[station] > _TIE * value[wanted].max() and probes < _MOST_TIES
            many = ties or self.rating.threats[station]
            if not self.resolved[station] and (many or probes < _MOST_PROBES):
                spot = self._resolving(station, whole_length=probes >= _MOST_PROBES)
                if not _covers(spots, spot, 1):
                    spots.append(spot)
                    probes += 1
            if len(spots) >= _MOST_SPOTS:
                break
        return spots

    def _resolving(self, station: int, whole_length: bool) -> Spot:
        """Resolves the station's window; or, for many stations, halves all their elements."""
        stations, window = self.stations, self.window[station]
        size = _WINDOW_SIZE * window
        if self.stresses.hidden[station] >= accuracy.HIDDEN_PEAK:
            size = min(size, stations.size[station] / 2)
        if whole_length:
            size = max(size, stations.size[station] / 2.5)
            return _spot(stations.xyz[station], size, stations.length[station] / 2)
        return _spot(self._centre(station), size, window / 2)


def _covers(spots: Sequence[Spot], new: Spot, radii: float) -> bool:
    return any(
        spot.size <= 1.1 * new.size
        and np.linalg.norm(np.subtract(spot.xyz, new.xyz)) <= radii * spot.radius
        for spot in spots
    )


def _spot(xyz: Floats, size: float, radius: float) -> Spot:
    x, y, z = (float(f"{value:.7g}") + 0.0 for value in np.round(xyz, 7))
    return Spot((x, y, z), _rounded(size), _rounded(radius))


def _rounded(length: float) -> float:
    """So that it repeats from run to run."""
    return float(f"{length:.3g}")
