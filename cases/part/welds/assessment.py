"""The welds as the refinement sees them: an error for each station, and where to refine.

The constants are our own; benchmarks/welds.py shows what they achieve.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from cases.casefile.schema.part import PartCase
from cases.part.assessor import Assessor
from cases.part.fe_result import FeResult
from cases.part.fkm_at_surface import regions_of
from cases.part.refining import Estimate, Evaluation, Refined
from cases.part.welds.rating import Places, SeamRating, largest
from cases.part.welds.rules import WeldRules
from fatigue.welds.details import NOTCH_RADIUS
from geometry.mesh import Floats
from geometry.model import Spot
from postproc.convergence import finer_spot
from postproc.welds.notch import notch_stresses

TOLERANCE = 0.02
"""Of a weld's stress, unless the case gives mesh.tolerance."""

_RESOLVED = 1.35
"""Elements up to this many times the wanted size are fine enough."""

_PER_COARSENESS, _MOST_FROM_SIZE = 0.04, 0.3
"""The error that is assumed for each further multiple of the wanted size, and at most."""

_UNCOMPARED = 0.03
"""The least error of a station that has no clearly coarser mesh to be compared with."""

_CLEARLY_COARSER, _SMALL_STRESS, _LEAST_ERROR = 1.25, 0.25, 0.005
"""A ratio of element sizes; and the share of a weld's peak to which lesser stresses refer."""

_WORTH_REFINING, _EARLY_MESHES = 0.5, 2
"""From this share of the part's highest weld, a weld's own peaks are refined on so many meshes."""

_NEEDED = 2.0
"""Spots of a higher priority than this serve the verdict, and may be four times as many."""

_TIE, _MOST_SPOTS = 0.93, 40
"""Stations within this share of a weld's highest are refined with it, up to so many spots."""


@dataclass(frozen=True, eq=False)
class Judged:
    """Places with their errors. One that an [[exclude]] covers has a utilisation of 0."""

    places: Places
    error: Floats
    counted: np.ndarray

    @property
    def static(self) -> Floats:
        return self.places.static * self.counted

    @property
    def fatigue(self) -> Floats:
        return self.places.fatigue * self.counted

    @property
    def margin(self) -> Floats:
        """Factor by which the true stress is surely no higher, nor lower."""
        return 1 + np.where(self.resolved, 1, 2) * self.error + self.places.least_error

    def lead(self, value: Floats) -> int:
        """The station that is surely highest; a rough one that reads a little more is not."""
        return int((value / (1 + self.error / 2)).argmax())

    def error_of_highest(self, value: Floats) -> float:
        lead = self.lead(value)
        return float(max(self.error[lead], value.max() / max(value[lead], 1e-300) - 1))

    @property
    def resolved(self) -> np.ndarray:
        return self.places.size <= _RESOLVED * self.places.wanted_size


@dataclass(frozen=True, eq=False)
class JudgedSeam:
    rating: SeamRating
    toes: Judged
    roots: Judged


@dataclass(frozen=True, eq=False)
class WeldEvaluation(Evaluation):
    seams: Sequence[JudgedSeam] = ()
    tolerance: float = TOLERANCE

    @property
    def needs_reserve(self) -> bool:
        """Whether a toe may fail statically without the plastic reserve of the part."""
        return any((seam.toes.static * seam.toes.margin).max() > 1 for seam in self.seams)


def welds_of(refined: Refined) -> WeldEvaluation:
    """Empty for a part without welds."""
    found = (each for each in refined.evaluations if isinstance(each, WeldEvaluation))
    return next(found, WeldEvaluation((), ()))


@dataclass(frozen=True, eq=False)
class Welds:
    case: PartCase
    assessor: Assessor
    _rated: dict[FeResult, list[SeamRating]] = field(default_factory=dict)

    @cached_property
    def _rules(self) -> list[WeldRules]:
        return [WeldRules.of(seam, self.assessor) for seam in self.assessor.setup.welding.seams]

    def evaluate(self, meshes: Sequence[FeResult]) -> WeldEvaluation:
        settings, exclusions = self.case.mesh, []
        if self.case.exclude:
            regions = regions_of(self.case, self.assessor.setup, meshes[-1], meshes[0])
            exclusions = list(regions.exclusions)

        def judged(history: list[Places]) -> Judged:
            last = history[-1]
            counted = np.ones(len(last.xyz), dtype=bool)
            for region in exclusions if len(counted) else ():
                counted &= ~region.reach.contains(last.xyz)
            return Judged(last, _errors(history), counted)

        seams = [
            JudgedSeam(own[-1], judged([r.toes for r in own]), judged([r.roots for r in own]))
            for own in zip(*(self._rate(fe, meshes[0]) for fe in meshes), strict=True)
        ]
        tolerance = settings.tolerance if "tolerance" in settings.model_fields_set else TOLERANCE
        groups = [each for seam in seams for each in (seam.toes, seam.roots) if len(each.error)]
        estimates, spots = _plan(groups, tolerance, len(meshes) <= _EARLY_MESHES)
        highest = max(np.maximum(each.static, each.fatigue).max() for each in groups)
        return WeldEvaluation(estimates, spots, seams, tolerance, news=f"welds about {highest:.2g}")

    def _rate(self, fe: FeResult, first: FeResult) -> list[SeamRating]:
        if fe not in self._rated:
            loading, ratings = self.assessor.loading, []
            factors = loading.ranges if loading.duties else loading.extremes
            for seam, rules in zip(self.assessor.setup.welding.seams, self._rules, strict=True):
                notch = None
                if seam.table.stress == "notch" and loading.duties:
                    notch = notch_stresses(fe, first, seam.toes, NOTCH_RADIUS, factors)
                ratings.append(SeamRating(seam, rules, fe, notch))
            self._rated[fe] = ratings
        return self._rated[fe]


def _errors(history: Sequence[Places]) -> Floats:
    """From the last mesh that was clearly coarser there, as Richardson's for second order, doubled.

    While the elements are too large to tell, their size sets the error.
    """
    last, loading = history[-1], history[-1].rules.assessor.loading
    error = np.full(len(last.xyz), _UNCOMPARED)
    for earlier in history[:-1]:
        change = np.zeros(len(error))
        for factors in (
            (loading.extremes, loading.ranges) if loading.duties else (loading.extremes,)
        ):
            level = largest(last.raw, factors)
            scale = np.maximum(level, _SMALL_STRESS * level.max(initial=0)).clip(1e-300)
            change = np.maximum(change, largest(last.raw - earlier.raw, factors) / scale)
        ratio = earlier.size / last.size
        scaled = change * (2 / (ratio**2 - 1).clip(2)).clip(0.2)
        error = np.where(ratio >= _CLEARLY_COARSER, scaled, error)
    # The stress also changes with the mesh round the toe, and further away.
    if len(history) > 1:
        error = np.where(ratio >= _CLEARLY_COARSER, error, np.maximum(error, change))
    coarseness = last.size / last.wanted_size - _RESOLVED
    from_size = np.where(coarseness > 0, _UNCOMPARED + _PER_COARSENESS * coarseness, _LEAST_ERROR)
    return np.maximum(error, from_size.clip(0, _MOST_FROM_SIZE))


def _plan(
    groups: Sequence[Judged], tolerance: float, early: bool
) -> tuple[list[Estimate], list[Spot]]:
    """The highest place must converge, and so must all that could decide the verdict."""
    estimates, wanted = [], []
    has_cycles = any(each.fatigue.any() for each in groups)
    for measure in ("fatigue", "static"):
        values = [getattr(each, measure) for each in groups]
        leads = [each.lead(value) for each, value in zip(groups, values, strict=True)]
        top = max(value[lead] for value, lead in zip(values, leads, strict=True))
        fails = any((v / each.margin).max() > 1 for each, v in zip(groups, values, strict=True))
        # Beside fatigue, a static check that surely passes need not be exact.
        exact = top > 0 and (measure == "fatigue" or fails or not has_cycles)
        for each, value, lead in zip(groups, values, leads, strict=True):
            upper = value * each.margin
            needed = (upper > 1) & (not fails)
            needed[lead] |= exact and value[lead] == top
            for at in np.flatnonzero(needed & (each.error > tolerance)).tolist():
                place, error, passes = each.places.xyz[at], each.error[at], upper[at] <= 1
                estimates.append(Estimate(place, value[at], error, tolerance, passes=passes))
                wanted.append((_NEEDED + upper[at], each, at))
            peaks = value >= _TIE * top
            if early and value.max() >= _WORTH_REFINING * top:
                peaks = value >= _TIE * value.max()
            for at in np.flatnonzero(peaks & ~each.resolved & exact).tolist():
                wanted.append((min(value[at] / top + 0.3 * (at == lead), _NEEDED), each, at))
    wanted.sort(key=lambda entry: -entry[0])
    return estimates, list(_spots(wanted))


def _spots(wanted: Sequence[tuple[float, Judged, int]]) -> Iterator[Spot]:
    centres, sizes = np.empty((0, 3)), np.empty(0)
    for priority, each, station in wanted:
        places = each.places
        xyz, reach = places.xyz[station], 2.4 * places.wanted_size[station]
        size = min(places.wanted_size[station], 0.6 * places.size[station])
        if len(sizes) >= _MOST_SPOTS * (1 if priority <= _NEEDED else 4):
            return
        if not ((np.linalg.norm(centres - xyz, axis=1) < reach) & (sizes < 1.2 * size)).any():
            centres, sizes = np.vstack([centres, xyz]), np.append(sizes, size)
            rounded = finer_spot(xyz, size).xyz
            yield Spot(rounded, float(f"{size:.3g}"), float(f"{reach:.3g}"))
