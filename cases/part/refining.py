"""Refine the mesh until the places that matter have converged, or the budget is spent."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from cases.casefile.schema.part import PartCase
from cases.part.assessor import Assessor
from cases.part.levels import Level, Levels
from cases.part.regions import RegionFinder
from cases.part.setup import Setup
from cases.part.sites import Probe
from cases.part.survey import Survey, survey
from geometry.errors import MeshingError, MeshTooLargeError
from geometry.model import Refinement
from solver.errors import OutOfMemoryError

_MOST_TRAILS = 3
_FEW_SPOTS = 8
_REMEDY = "raise it, or accept a larger mesh.tolerance"


@dataclass(frozen=True, eq=False)
class Refined:
    probes: tuple[Probe, ...]
    """One per mesh, coarsest first."""
    survey: Survey
    """Of the last mesh."""
    obstacle: str = ""
    """What ended the refinement early, with the remedy."""


def survey_once(case: PartCase, setup: Setup, assessor: Assessor, level: Level) -> Refined:
    probes = (Probe(level),)
    regions = RegionFinder(level, setup, case.exclude).on(level)
    return Refined(probes, survey(case, setup, assessor, regions, probes, final=True))


class Refiner:
    def __init__(self, case: PartCase, setup: Setup, assessor: Assessor, levels: Levels) -> None:
        self._case, self._setup, self._assessor, self._levels = case, setup, assessor, levels
        self._first = Probe(self._solve(levels.first))
        self._finder = RegionFinder(self._first.level, setup, case.exclude)

    def run(self) -> Refined:
        """A trail is the series of refinements that converged for some loading of this model.

        Following it spares meshing and solving when only the loading or the assessment changed.
        It counts only if it passes the same test of convergence for the present case.
        """
        store = self._levels.context.store
        model_key = (self._levels.key(self._setup), self._case.mesh)
        case_key = ("trail", model_key, repr(self._case), self._assessor.loading.factors.tobytes())
        from_disk = not store.reproducible
        own = store.get(case_key, from_disk=from_disk)
        others = store.get(("trails", model_key), from_disk=from_disk) or []
        for trail in [own] if own else others:
            refined = self._survey([self._first, *(Probe(self._solve(step)) for step in trail)])
            if refined.survey.converged:
                break
        else:
            refined, trail = self._from_scratch()
            if trail and refined.survey.converged and trail not in others:
                store.put(("trails", model_key), [*others, trail][-_MOST_TRAILS:])
        if trail and refined.survey.converged and not own:
            store.put(case_key, trail)
        return refined

    def _from_scratch(self) -> tuple[Refined, list[Refinement]]:
        settings = self._case.mesh
        probes, trail = [self._first], [self._levels.first]
        refined = self._survey(probes)
        while len(probes) < 2 or not refined.survey.converged:
            if len(probes) > settings.max_refinements:
                reason = f"mesh.max_refinements ({settings.max_refinements}) was reached; {_REMEDY}"
                return replace(refined, obstacle=reason), trail[1:]
            try:
                refinement, level = self._next(trail[-1], refined.survey)
            except MeshTooLargeError:
                reason = f"the next mesh would exceed mesh.max_unknowns ({settings.max_unknowns:,})"
                return replace(refined, obstacle=f"{reason}; {_REMEDY}"), trail[1:]
            except (MeshingError, OutOfMemoryError) as error:
                reason = f"the next mesh failed: {str(error).rstrip('.')}"
                return replace(refined, obstacle=reason), trail[1:]
            probes.append(Probe(level))
            trail.append(refinement)
            refined = self._survey(probes)
        return refined, trail[1:]

    def _next(self, last: Refinement, found: Survey) -> tuple[Refinement, Level]:
        *ambitious, modest = self._options(last, found)
        for refinement in ambitious:
            try:
                return refinement, self._solve(refinement)
            except MeshTooLargeError:
                continue
        return modest, self._solve(modest)

    def _options(self, last: Refinement, found: Survey) -> Iterator[Refinement]:
        """Finer everywhere and at all spots; if that is too much, less."""
        finer = replace(last, level=last.level + 1, max_unknowns=self._case.mesh.max_unknowns)
        spots = [spot for spot in found.spots if spot not in last.spots]
        yield replace(finer, spots=(*last.spots, *spots))
        # Only a mesh that is finer everywhere reveals an error that comes from afar.
        modest = replace(finer, level=max(last.level, 1))
        if spots and modest != finer:
            yield replace(modest, spots=(*last.spots, *spots))
        if len(spots) > _FEW_SPOTS:
            yield replace(modest, spots=(*last.spots, *spots[:_FEW_SPOTS]))

    def _solve(self, refinement: Refinement) -> Level:
        return self._levels.solve(refinement, self._setup, self._assessor.loading)

    def _survey(self, probes: Sequence[Probe]) -> Refined:
        with self._levels.phase("assessing"):
            regions = self._finder.on(probes[-1].level)
            found = survey(self._case, self._setup, self._assessor, regions, probes)
        return Refined(tuple(probes), found)
