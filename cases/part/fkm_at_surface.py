"""The FKM assessment of the surface, as the refinement sees it: points, errors and spots."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from cases.casefile.schema.geometry import FilePart
from cases.casefile.schema.part import PartCase
from cases.context import blaming
from cases.errors import InputError
from cases.part.assessor import Assessor, SurfaceUtilisation
from cases.part.fe_result import FeResult
from cases.part.finishes import Finish
from cases.part.refining import Estimate, Evaluation
from cases.part.setup import Setup, symmetry_faces
from geometry.mesh import Indices, Selection
from geometry.model import Spot
from postproc import convergence, critical_points
from postproc.local_spots import local_spots
from postproc.long_notches import sampled_notches
from postproc.pressure_steps import is_in_strip
from postproc.regions import Regions, excluded_region
from postproc.stress_field import StressField
from postproc.stress_points import StressPoint, point_at, point_at_node
from postproc.utilisation import NOTHING_REACHED, Reached, UtilisationField

_WORTH_REFINING = 0.6
"""Share of the highest utilisation from which a hot spot gets a finer mesh. Our own margin."""

_ERROR_MARGIN = 2.0
"""A point could govern if this many times its error would make it the highest. Our own margin."""

_UNKNOWN_ERROR = 1.0
"""The error assumed on a first mesh, which has no other to be compared with. Our own margin."""

_IN_CONTACT = (0.02, 0.04)
"""Errors that will do on a contact face. A pressure ends with an infinite slope, so a
stress there converges slowly: on a lug, five meshes did not reach 1 %. Our own choice."""

_AT_PRESSING_EDGE = (0.08, 0.12, 0.16, 0.2)
"""More will do beside a sharp edge that presses. Friction ends there, which leaves a weak
singularity: at a hub, the shaft's stress rose by 8 % with each mesh. Our own choice."""

_WELL_CONVERGED = 0.5
"""Share of the tolerance below which a point gets no finer mesh of its own. Our own margin."""

_NOISE_SHARE, _MOST_NOISE = 0.7, 0.007
"""No point of a CAD part claims less than this share of the tolerance, or else this error. Meshes
split in place share their noise, so their change hides it; seeded parts had up to 0.65 %."""


@dataclass(frozen=True, eq=False)
class FkmEstimate(Estimate):
    """The value is the largest von Mises stress, MPa; the error holds for the amplitudes too."""

    place: StressPoint
    could_govern: bool
    least_error: float = 0.0
    """What no finer mesh gets below, where the traction of a load or support ends."""


@dataclass(frozen=True, eq=False)
class FkmEvaluation(Evaluation):
    estimates: Sequence[FkmEstimate]
    regions: Regions
    utilisation: SurfaceUtilisation
    unlisted_singularities: int
    unrefined_at_most: float | None = None
    """Where long fillets are refined in one place only: what no utilisation exceeds."""


def regions_of(case: PartCase, setup: Setup, finest: StressField, first: StressField) -> Regions:
    exclusions = []
    for table in case.exclude:
        on = setup.exclusions.get(table.name, Selection())
        exclusions.append(excluded_region(table.name, on, table.at, table.within, first))
    regions = Regions(finest, first, exclusions)
    if (regions.excluded >= 0).all():
        raise InputError("exclude: the regions cover the whole surface; make them smaller")
    return regions


@dataclass(frozen=True, eq=False)
class FkmAtSurface:
    """Assesses every surface node, and picks the named points and those that could govern."""

    case: PartCase
    assessor: Assessor
    refinable: bool
    """False for a given mesh."""
    elsewhere: Callable[[Sequence[FeResult]], tuple[Reached, Reached]] | None = None
    """What the radii of sharp edges surely reach, statically and in fatigue."""
    _sampled: set[FeResult] = field(default_factory=set)
    """The meshes whose long fillets were sampled."""

    @property
    def in_place(self) -> bool:
        """The mesh of a CAD part is refined in place; that of a built-in shape is made anew."""
        return self.refinable and isinstance(self.case.part, FilePart)

    def evaluate(self, meshes: Sequence[FeResult]) -> FkmEvaluation:
        regions = regions_of(self.case, self.assessor.setup, meshes[-1], meshes[0])
        surface, groups = self._assess_surface(regions)
        elsewhere = NOTHING_REACHED, NOTHING_REACHED
        if self.elsewhere and self.in_place:
            elsewhere = self.elsewhere(meshes)
        utilisations, sampled = self._utilisations(regions, surface, elsewhere), None
        if self.in_place and "tolerance" not in self.case.mesh.model_fields_set:
            begun = not self._sampled.isdisjoint(meshes[:-1])
            sampled = sampled_notches(regions, utilisations, self.case.mesh.tolerance, begun=begun)
        if sampled is not None:
            self._sampled.add(meshes[-1])
            utilisations = self._utilisations(regions, surface, elsewhere, sampled)

        points = self._named_points(regions, utilisations, groups)
        points += critical_points.hot_spots(regions, utilisations, points)
        notches = critical_points.coarse_notches(regions, utilisations) if sampled is None else []
        singular, unlisted = critical_points.singular_nodes(regions, utilisations)
        excluded = critical_points.worst_by_label(regions.excluded, surface.highest)
        for node in (*notches[: critical_points.MOST_HOT_SPOTS], *singular, *excluded):
            if all(point.node != node for point in points):
                points.append(point_at_node(regions, node))

        estimator = _Estimator(self, regions, utilisations, meshes[:-1], self.case.mesh.tolerance)
        estimates = [estimator.estimate(point) for point in points]
        # Searching the inside is costly, so it waits until the surface has settled. Under a
        # contact a peak is likely there, and must be found while meshes are left to refine it.
        unsettled = self.refinable and any(e.needs_refining and e.could_govern for e in estimates)
        if not unsettled or (self.case.has_contact and self.in_place and len(meshes) > 2):
            inner = critical_points.inner_points(regions, utilisations, self._cut_faces())
            estimates += map(estimator.estimate, inner)
        spots = list(estimator.spots(estimates, notches))
        news, proven = _news(estimates, surface), max(map(estimator.proven, estimates), default=0.0)
        at_most = None if sampled is None else max(each.at_most for each in utilisations)
        return FkmEvaluation(
            estimates, spots, regions, surface, unlisted, at_most, news=news, proven=proven
        )

    def _utilisations(
        self,
        regions: Regions,
        surface: SurfaceUtilisation,
        elsewhere: tuple[Reached, Reached],
        sampled: Indices | None = None,
    ) -> list[UtilisationField]:
        """The static one, and that in fatigue if there are cycles."""
        loading, equal = self.assessor.loading, self.case.mesh.tolerance if self.in_place else 0.0
        kind = partial(UtilisationField, regions=regions, equal_within=equal, sampled=sampled)
        found = [kind(surface.static, loading.extremes, elsewhere=elsewhere[0])]
        if (worn := surface.fatigue) is not None:
            found += [kind(worn, loading.ranges, life=surface.life, elsewhere=elsewhere[1])]
        return found

    def _assess_surface(self, regions: Regions) -> tuple[SurfaceUtilisation, dict[str, Indices]]:
        """The utilisation at every node, and the nodes that each named point is chosen from."""
        groups = {}
        for name, on in self.assessor.setup.points.items():
            nodes = regions.surface.nodes_of(regions.field.mesh, on)
            kept = nodes[regions.excluded[nodes] < 0]
            groups[name] = kept if len(kept) else nodes
        aside = regions.zone | (regions.excluded >= 0)
        surface = self.assessor.surface(regions.field.stresses, list(groups.values()), aside)
        return surface, groups

    def _named_points(
        self, regions: Regions, utilisations: Sequence[UtilisationField], groups: dict[str, Indices]
    ) -> list[StressPoint]:
        highest = np.max([each.values for each in utilisations], axis=0)
        points, states = [], self.assessor.loading.extremes
        for table in self.case.point:
            if table.at is None:
                nodes = groups[table.name]
                worst = int(nodes[highest[nodes].argmax()])
                points.append(point_at_node(regions, worst, table.name))
            else:
                with blaming(f'point "{table.name}", at'):
                    at = np.array(table.at)
                    points.append(point_at(regions, at, table.name, states, table.body))
        return points

    def _cut_faces(self) -> list[int]:
        """A plane of symmetry takes the best finish, which the material on it may not have."""
        setup = self.assessor.setup
        alike = set(setup.finishes.values()) == {Finish(self.case.material.roughness)}
        return [] if alike else symmetry_faces(setup.supports)


def _news(estimates: Sequence[FkmEstimate], surface: SurfaceUtilisation) -> str:
    """The stress at the most utilised point; its utilisation may still get a plastic reserve."""
    counted = [e for e in estimates if e.tolerance and e.place.node is not None]
    if not counted:
        return ""
    worst = max(counted, key=lambda each: surface.highest[each.place.node])
    within = "on a first mesh" if worst.error is None else f"within {100 * worst.error:.2g} %"
    return f"stress at the worst place {worst.value:.0f} MPa, {within}"


@dataclass(frozen=True, eq=False)
class _Estimator:
    """Gives each point of one mesh its error, and decides whether it must converge."""

    fkm: FkmAtSurface
    regions: Regions
    utilisations: Sequence[UtilisationField]
    coarser: Sequence[StressField]
    tolerance: float

    def estimate(self, point: StressPoint) -> FkmEstimate:
        states = self.fkm.assessor.loading.extremes
        stress = float(convergence.largest_mises(point.sample.stress, states))
        if point.singularity:
            could_govern = not point.excluded and self._singularity_could_govern(point)
            return FkmEstimate(point, stress, None, None, could_govern)
        error = self._error(point) if self.coarser else None
        if point.excluded or point.beside_singularity:
            return FkmEstimate(point, stress, error, None, could_govern=False)
        could_govern = self._could_govern(point, error)
        node = point.node
        least = 0.0 if node is None else max(float(u.least_error[node]) for u in self.utilisations)
        least = max(least, self._error_in_contact(point))
        passes = self._surely_passes(point, error)
        matters = could_govern and not (passes and self._is_minor(point))
        tolerance = max(self.tolerance, least) if matters or point.name is not None else None
        return FkmEstimate(point, stress, error, tolerance, could_govern, least, passes=passes)

    def _error_in_contact(self, point: StressPoint) -> float:
        """The largest of `_IN_CONTACT` with which a point on a contact face passes, or zero."""
        solution, surface = self.regions.field.solution, self.regions.surface
        is_typed = "tolerance" in self.fkm.case.mesh.model_fields_set
        if is_typed or point.face is None or not (solution and solution.contact):
            return 0.0
        errors: tuple[float, ...] = _IN_CONTACT
        if is_in_strip(solution.contact, point.xyz):
            errors += _AT_PRESSING_EDGE
        elif not any(point.face in zone.faces for zone in solution.contact.zones):
            return 0.0
        own = np.flatnonzero(surface.face == point.face)
        node = own[np.linalg.norm(surface.points[own] - point.xyz, axis=1).argmin()]
        value = max(each.values[node] for each in self.utilisations)
        return max((e for e in errors if value * convergence.safe_margin(e) < 1), default=0.0)

    def proven(self, estimate: FkmEstimate) -> float:
        """The least utilisation of a point above the limit, else 0; with cycles, in fatigue."""
        point, last = estimate.place, self.utilisations[-1]
        if point.node is None or estimate.error is None or point.excluded:
            return 0.0
        if last.values[point.node] <= 1:
            return 0.0
        where = point.xyz[None], point.sample.stress[None]
        [share], _ = self.regions.idealisation.shares(*where, last.factors)
        return float(last.values[point.node] * (1 - share) / (1 + _ERROR_MARGIN * estimate.error))

    def _surely_passes(self, point: StressPoint, error: float | None) -> bool:
        if error is None or point.node is None:
            return False
        value = (1 + self.tolerance) * max(each.values[point.node] for each in self.utilisations)
        return bool(value * convergence.safe_margin(error) < 1)

    def _is_minor(self, point: StressPoint) -> bool:
        """Whether the stress is smooth enough here to show that another peak is higher."""
        if not self.fkm.in_place or (node := point.node) is None:
            return False
        return not any(
            u.is_rival(node, self.tolerance) or node in u.shortest_lived for u in self.utilisations
        )

    def _error(self, point: StressPoint) -> float:
        before = []
        for mesh in reversed(self.coarser):
            sample = mesh.sample(point.xyz, point.body, point.face)
            # A mesh that was refined only elsewhere repeats the stress here, and proves nothing.
            if mesh is self.coarser[0] or not sample.repeats(point.sample):
                before.append(sample)
            if sample.size >= convergence.CLEARLY_COARSER * point.sample.size:
                break
        major = _WORTH_REFINING if point.name is None else critical_points.WORTH_LISTING
        errors = [u.mesh_error(point.sample, before, point.node, major) for u in self.utilisations]
        if point.node is not None:
            errors.append(float(self.regions.shortfall[point.node]) - 1)
        return max(*errors, self._noise)

    @property
    def _noise(self) -> float:
        return min(_NOISE_SHARE * self.tolerance, _MOST_NOISE) if self.fkm.in_place else 0.0

    def _singularity_could_govern(self, point: StressPoint) -> bool:
        assert point.singularity
        node, surface = point.node, self.regions.surface
        if node is None:
            node = int(np.linalg.norm(surface.points - point.xyz, axis=1).argmin())
        # A fillet beside a clamp is not refined, and may be too coarse to show its peak.
        gain = self.regions.shortfall[node] if point.singularity.idealised else 1.0
        threshold, size = point.singularity.threshold, surface.size[node]
        return any(
            0 < gain * u.values[node] >= threshold(u.highest, size) for u in self.utilisations
        )

    def _could_govern(self, point: StressPoint, error: float | None) -> bool:
        allowance = 1 + _ERROR_MARGIN * (_UNKNOWN_ERROR if error is None else error)
        if (node := point.node) is not None:
            return any(
                each.values[node] * allowance >= each.to_govern > 0 or node in each.shortest_lived
                for each in self.utilisations
            )
        # A point between the nodes takes an assessment of its own to be ruled out.
        if error is None or error <= self.tolerance:
            return True
        found = self.fkm.assessor.point(point, self.regions.field.stresses)
        values = found.static_utilisation, found.fatigue.utilisation if found.fatigue else 0.0
        for value, each in zip(values, self.utilisations, strict=False):
            reference = max(value, convergence.SMALL_STRESS * each.highest)
            if value > 0 and reference * allowance >= each.highest:
                return True
        return False

    def spots(self, estimates: Sequence[FkmEstimate], notches: list[int]) -> Iterator[Spot]:
        """At the points, then in coarse notches, at rival peaks and along ridges."""
        surface, wanting = self.regions.surface, list(filter(self._needs_a_spot, estimates))
        if self.fkm.in_place:
            points = [each.place for each in wanting if each.tolerance]
            yield from local_spots(self.regions, self.utilisations, points, notches, self.tolerance)
            return
        for each in wanting:
            yield convergence.finer_spot(each.place.xyz, each.place.sample.size)
        ridges = np.concatenate([each.ridge(self.tolerance) for each in self.utilisations])
        yield from convergence.finer_spots(surface, ridges)

    def _needs_a_spot(self, estimate: FkmEstimate) -> bool:
        point = estimate.place
        if point.singularity or point.excluded or point.beside_singularity:
            return False
        if estimate.least_error > max(self.tolerance, estimate.error or 0.0):
            return False
        enough = max(_WELL_CONVERGED * self.tolerance, self._noise)
        if estimate.error is not None and estimate.error <= enough:
            return False
        if estimate.needs_refining or point.node is None or point.name is not None:
            return True
        return any(u.values[point.node] >= _WORTH_REFINING * u.highest for u in self.utilisations)
