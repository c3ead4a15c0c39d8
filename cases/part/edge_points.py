"""Which places of the sharp edges are reported, with their status and the radius they need."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from cases.part.assessor import Assessor
from cases.part.edge_rating import EdgeRating
from cases.part.sharp_edges import EdgeEvaluation
from cases.results.part import NO_RADIUS, SHARPEST, Point
from geometry.mesh import Floats
from postproc import digits
from postproc.convergence import Sample, largest_mises
from postproc.critical_points import WORTH_LISTING, worst_by_label
from postproc.edges import accuracy
from postproc.edges.places import Places, arc_places
from postproc.recovery import SurfaceStress
from postproc.singularities import Singularity
from postproc.stress_points import StressPoint

_MOST_EDGES = 4
"""Of those listed for their utilisation, and again of those that could exceed the limit."""

_SAME = 1.02
"""A listed place stands for others of its edge that exceed it by less than this factor."""

_RERUN = 1.02
"""On the stress for the required radius, so that a run with it passes on its own mesh too."""


@dataclass(frozen=True, eq=False)
class EdgePoint:
    """One row of an `EdgeRating`'s places."""

    rating: EdgeRating
    row: int
    name: str | None = None

    @property
    def station(self) -> int:
        return int(self.rating.places.station[self.row])

    @property
    def place(self) -> StressPoint:
        return self._at(self.rating.places, self.row)

    @property
    def surface(self) -> SurfaceStress:
        return self.rating.surface_of(self.rating.places)

    def _at(self, places: Places, row: int, gain: float = 1.0) -> StressPoint:
        rating, side = self.rating, places.side[row]
        surface, excluded = rating.regions.surface, rating.excluded[self.station]
        stress = gain * places.stress[row]
        return StressPoint(
            name=self.name,
            xyz=places.xyz[row],
            sample=Sample(stress, np.zeros(len(stress)), float(surface.size[side])),
            slope=gain * places.slope[row],
            body=int(surface.body[side]),
            face=int(surface.face[side]),
            normal=places.normal[row],
            excluded=rating.regions.exclusions[excluded].name if excluded >= 0 else None,
        )

    def completed(
        self, point: Point, evaluation: EdgeEvaluation, assessor: Assessor, obstacle: str
    ) -> tuple[Point, StressPoint]:
        """The record with its error, status, note and required radius; and its place."""
        rating, station, surface = self.rating, self.station, self.surface
        error, radius = float(rating.stresses.error[station]), rating.stresses.radius[station]
        raised = _utilisation(assessor, self._at(rating.places, self.row, 1 + error), surface)
        safe = raised <= 1
        needed = self._required_radius(assessor, surface, raised)
        point = replace(point, required_radius=needed, no_radius_passes=needed is None)
        point = replace(point, could_govern=not (safe or point.excluded))
        if singularity := self._singularity(needed, safe):
            note = (
                f"With no radius stated, its values are those for R{SHARPEST:g}, the sharpest "
                "that tools leave."
                if singularity.roundable
                else f"It lies beside the {singularity.cause}, which raises its stress."
            )
            point = replace(
                point,
                status="singular",
                singular=True,
                artefact=singularity.cause,
                remedy=singularity.remedy,
                note=f"{note} Remedy: {singularity.remedy}." if not safe else note,
            )
            return point, replace(self.place, singularity=singularity)

        model = "3D" if rating.stresses.in_3d[station] else "plane"
        notes = [f"The stress in the radius R{digits.number(radius, 3)}, by a {model} local model."]
        remedy = "Model the radius there, or make it larger."
        if radius < rating.radius[station] * (1 - 1e-6):
            notes.append(f"The stated R{rating.radius[station]:g} finds no room there.")
            remedy = "Model the real shape there, or state the radius with [[edge]]."
            # The smaller radius errs on the safe side, so it proves no failure.
            error += 0 if safe else math.sqrt(rating.radius[station] / radius) - 1
        # A place of the same edge that reads a little lower may have a larger error.
        edge = rating.stresses.edges.stations.edge
        rivals = (edge == edge[station]) & rating.counted & (rating.beside_support < 0)
        rivals &= evaluation.resolved & (rating.value <= rating.value[station])
        if rating.value[station] > 0:
            error = max(error, rating.upper[rivals].max(initial=0) / rating.value[station] - 1)
        undecided = point.utilisation / (1 + error) <= 1 < point.utilisation * (1 + error)
        is_open = bool(evaluation.is_open[station])
        if not safe and (undecided or is_open):
            stopped = is_open and obstacle
            notes.append(f"Refinement stopped because {obstacle}." if stopped else remedy)
        elif is_open:
            notes.append("Not refined further, since it cannot exceed the limit.")
        converged = not (undecided or is_open)
        highest = rating.value[station] * (1 + error) >= rating.value[rating.counted].max(initial=0)
        point = replace(
            point,
            place=point.place.replace("sharp edge", f"edge R{digits.number(radius, 3)}"),
            status="converged" if converged else "unconverged",
            mesh_error=float(error),
            could_govern=point.could_govern or bool(converged and highest and not point.excluded),
            note=" ".join(notes),
        )
        return point, self.place

    def _singularity(self, needed: float | None, safe: bool) -> Singularity | None:
        rating, station = self.rating, self.station
        if rating.beside_support[station] >= 0 and not safe and rating.stated[station]:
            return rating.supports[rating.beside_support[station]]
        if rating.stated[station]:
            return None
        remedy = "state its real radius as part.edge_radius, though none that has room would pass"
        if needed is not None:
            remedy = f"state its real radius as part.edge_radius; it needs at least {needed:g} mm"
        return Singularity(NO_RADIUS, remedy, in_the_part=True, roundable=True)

    def history(self, evaluation: EdgeEvaluation, factors: Floats) -> Iterator[float | None]:
        """The largest von Mises stress at the nearest station of each coarser mesh, in MPa."""
        xyz = self.rating.stresses.edges.stations.xyz[self.station]
        for rating in evaluation.coarser:
            if rating is None:
                yield None
                continue
            nearest = np.linalg.norm(rating.stresses.edges.stations.xyz - xyz, axis=1).argmin()
            own = rating.places.station == rating.stresses.stands_for[nearest]
            yield float(largest_mises(rating.places.stress[own], factors).max())

    def _required_radius(
        self, assessor: Assessor, surface: SurfaceStress, raised: float
    ) -> float | None:
        """The smallest that passes with its error, to two digits; None if none has room."""
        stresses, among = self.rating.stresses, np.array([self.station])
        edges, present = stresses.edges, float(stresses.radius[self.station])
        side = self.rating.places.side[self.row]

        def plane(radius: float) -> tuple[Places, Floats]:
            places = arc_places(edges, among, np.array([radius]))
            levels = [largest_mises(places.stress, each) for each in stresses.factors]
            return replace(places, side=np.full_like(places.side, side)), np.array(levels)

        def error(radius: float) -> float:
            size = np.array([radius])
            mesh = stresses.mesh_error_at(among, size)[0]
            return float((1 + mesh) * (1 + accuracy.model_error(edges, among, size, cap=True)[0]))

        # The place is rated as the plane model changes with the radius, from its present stress.
        level = [largest_mises(self.place.sample.stress, each) for each in stresses.factors]
        gain = max(np.array(level) / plane(present)[1].max(axis=1).clip(1e-300))
        at_present = 1 + float(stresses.error[self.station])

        def utilisation(radius: float) -> float:
            places, levels = plane(radius)
            margin = error(radius)
            if stresses.corrected[self.station]:
                margin = at_present * (1 + accuracy.PER_OCTAVE * abs(math.log2(radius / present)))
            elif radius > present or stresses.by_tip[self.station]:
                change = at_present / error(present)
                margin *= change if stresses.by_tip[self.station] else max(change, 1)
            places_at = (
                self._at(places, row, gain * margin * _RERUN) for row in {*levels.argmax(1)}
            )
            return max(_utilisation(assessor, place, surface) for place in places_at)

        largest = float(
            edges.with_room(among, np.array([1e3 * edges.stations.room[self.station]]))[0]
        )
        low, high = min(SHARPEST, present), present if raised <= 1 else max(largest, present)
        if raised <= 1 and (low == present or utilisation(low) <= 1):
            return min(SHARPEST, float(self.rating.radius[self.station]))
        if raised > 1:
            low = present
            # The error grows with the radius, so the largest need not be the best.
            ladder = (min(low * 2**rung, high) for rung in range(1, 2 + int(math.log2(high / low))))
            high = next((radius for radius in ladder if utilisation(radius) <= 1), math.inf)
            if math.isinf(high):
                return None
            low = max(low, high / 2)
        while high > 1.03 * low:
            middle = math.sqrt(low * high)
            low, high = (low, middle) if utilisation(middle) <= 1 else (middle, high)
        return min(_two_digits(high), present) if raised <= 1 else _two_digits(high)


def listed_edges(rating: EdgeRating) -> list[EdgePoint]:
    """The most utilised edges, and those that could exceed the limit."""
    found, station = rating.utilisation, rating.places.station
    stresses, counted = rating.stresses, rating.counted[station]
    runs = 2 * stresses.edges.stations.edge + (rating.beside_support >= 0)
    runs = np.where(counted, (2 * runs + rating.stated)[station], -1)
    upper = found.highest * (1 + stresses.error[station])
    growth = 1 / stresses.edges.exponent(stresses.all)[station].clip(0.2)
    scores = [
        (found.highest, _MOST_EDGES, WORTH_LISTING * found.highest[counted].max(initial=0)),
        (upper, _MOST_EDGES, 1.0),
        (found.static, 1, 0.0),
        # The edge that needs the largest radius.
        (stresses.radius[station] * upper**growth, 1, SHARPEST),
    ]
    if found.fatigue is not None and found.life is not None:
        worn = found.fatigue * (1 + stresses.error[station])
        scores += [(found.fatigue, 1, 0.0), (worn, 1, 1.0), (1 / found.life.clip(1), 1, 1e-300)]
    rows: list[int] = []
    for score, count, least in scores:
        for row in worst_by_label(runs, score)[:count]:
            listed = (score[other] for other in rows if runs[other] == runs[row])
            # Close to the limit, a small difference decides.
            same = 1.0 if least == 1 else _SAME
            if score[row] >= least and max(listed, default=-1.0) * same < score[row]:
                rows.append(row)
    return [EdgePoint(rating, row) for row in rows]


def named_edge(rating: EdgeRating, name: str) -> EdgePoint:
    """The most utilised place of the stations that stand for a check point."""
    own = rating.named[name]
    own = own[rating.counted[own]] if rating.counted[own].any() else own
    rows = np.flatnonzero(np.isin(rating.places.station, rating.stresses.stands_for[own]))
    return EdgePoint(rating, int(rows[rating.utilisation.highest[rows].argmax()]), name)


def _utilisation(assessor: Assessor, place: StressPoint, surface: SurfaceStress) -> float:
    found = assessor.point(place, surface)
    return max(found.static_utilisation, found.fatigue.utilisation if found.fatigue else 0.0)


def _two_digits(radius: float) -> float:
    """Rounded up."""
    step = 10.0 ** (math.floor(math.log10(radius)) - 1)
    return float(f"{math.ceil(radius / step - 1e-9) * step:.2g}")
