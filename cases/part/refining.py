"""Refine the mesh until every assessment has converged, or the budget is spent.

The loop knows no assessment but through `MeshAssessment`. The meshes follow from the case alone:
the cache spares computing them, and never chooses them.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import astuple, dataclass, field, replace
from functools import partial
from itertools import zip_longest
from typing import Protocol, TypeVar

from cases.part.fe_result import FeResult, MeshSolver
from cases.part.loading import Loading
from cases.part.setup import Setup
from geometry.errors import MeshingError, MeshTooLargeError
from geometry.model import Refinement, Spot, Subdividing, Subdivision
from postproc.energy_error import roughest_cells
from solver.errors import OutOfMemoryError

_FEW_SPOTS = 8
"""How many new spots are left in the last attempt to stay within the budget. Our own choice."""

_CLEAR_PASS = 300_000
"""Unknowns up to which a CAD part that surely passes is refined by default. Our own choice."""

_REMEDY = "raise it, or accept a larger mesh.tolerance"


@dataclass(frozen=True, eq=False)
class Estimate:
    """What one mesh says about one place."""

    place: object
    """The assessment's own name or record for it."""
    value: float
    error: float | None
    """Of the value, as a share of it; None if unknown, as on a first mesh."""
    tolerance: float | None
    """The error to be reached; None for a place that need not converge."""
    passes: bool = field(default=False, kw_only=True)
    """It is sure to pass, even with its error."""
    likely_at_most: float = field(default=math.inf, kw_only=True)
    """A utilisation. Once another place surely fails by more, this one is left as it is."""

    @property
    def needs_refining(self) -> bool:
        return self.tolerance is not None and (self.error is None or self.error > self.tolerance)


@dataclass(frozen=True, eq=False)
class Evaluation:
    """What an assessment finds on one mesh. It may add its own results in a subclass."""

    estimates: Sequence[Estimate]
    spots: Sequence[Spot]
    """Where the next mesh should be finer than elsewhere, the most important first."""
    news: str = field(default="", kw_only=True)
    """The present estimate in a few plain words, for whoever waits."""
    proven: float = field(default=0.0, kw_only=True)
    """A utilisation that some place surely reaches; one below the limit need not be given."""


class MeshAssessment(Protocol):
    """Any assessment whose result depends on the mesh."""

    def evaluate(self, meshes: Sequence[FeResult]) -> Evaluation:
        """Assess the last of the solved meshes; the coarser ones before it show the error."""


Kind = TypeVar("Kind", bound=Evaluation)


@dataclass(frozen=True, eq=False)
class Refined:
    """The outcome of the refinement."""

    meshes: Sequence[FeResult]
    """Coarsest first."""
    evaluations: Sequence[Evaluation]
    """Of the last mesh, one for each assessment."""
    obstacle: str = ""
    """What ended the refinement early, with the remedy."""
    last: Refinement | Subdivision | None = None
    """What made the last mesh."""

    @property
    def is_broken_off(self) -> bool:
        """Places are still open, though nothing stands in the way."""
        return not self.obstacle and (
            len(self.meshes) == 1 or bool(open_places(self.evaluations)[0])
        )

    @property
    def fails(self) -> bool:
        """Some place surely exceeds its limit."""
        return any(each.proven > 1 for each in self.evaluations)

    def evaluation(self, kind: type[Kind]) -> Kind:
        return next(each for each in self.evaluations if isinstance(each, kind))


def refine(
    mesh_solver: MeshSolver,
    setup: Setup,
    loading: Loading,
    assessments: Sequence[MeshAssessment],
    earlier: Refined | None = None,
    until: Callable[[Refined], bool] | None = None,
) -> Refined:
    """Solve and assess ever finer meshes: at least two, unless the mesh is a given one.

    An `earlier` refinement is kept if it will do, and carried on if it has left two steps of the
    allowance. `until` may break off after any mesh.
    """
    settings = mesh_solver.settings
    refinement = (earlier and earlier.last) or mesh_solver.first
    meshes = list(earlier.meshes) if earlier else [mesh_solver.solve(refinement, setup, loading)]
    while True:
        with mesh_solver.phase("assessing"):
            evaluations = [assessment.evaluate(meshes) for assessment in assessments]
        mesh_solver.tell("; ".join(each.news for each in evaluations if each.news))
        unconverged, spots = open_places(evaluations)
        stopped = partial(Refined, meshes, evaluations, last=refinement)
        if earlier and earlier.obstacle:
            return stopped(earlier.obstacle)
        if not mesh_solver.model.refinable or (len(meshes) > 1 and not unconverged):
            return stopped()
        if earlier and len(meshes) >= max(settings.max_refinements, 2):
            return refine(mesh_solver, setup, loading, assessments, until=until)
        if until and until(stopped()):
            return stopped()
        earlier = None
        if len(meshes) > settings.max_refinements:
            reason = f"mesh.max_refinements ({settings.max_refinements}) was reached; {_REMEDY}"
            return stopped(reason)
        limit, in_place = settings.max_unknowns, isinstance(mesh_solver.model, Subdividing)
        sure = len(meshes) > 1 and all(each.passes for each in unconverged)
        if sure and in_place and "max_unknowns" not in settings.model_fields_set:
            limit = min(limit, _CLEAR_PASS)
            if setup.bolts and meshes[-1].unknowns > _CLEAR_PASS / 3:
                # Friction at two preloads makes each mesh several times as dear.
                return stopped("the verdict is clear; give mesh.max_unknowns to go on")
        try:
            if in_place:
                # They serve to show an error from afar as a change between two meshes.
                compared = len(meshes) == 1 or any(each.error is not None for each in unconverged)
                rough = (
                    tuple(roughest_cells(meshes[-1], loading.extremes).tolist()) if compared else ()
                )
                refinement = _subdivided(mesh_solver, Subdivision(refinement, spots, rough, limit))
            else:
                assert isinstance(refinement, Refinement)
                refinement = _remeshed(mesh_solver, refinement, spots, limit)
            meshes.append(mesh_solver.solve(refinement, setup, loading))
        except MeshTooLargeError:
            reason = f"the next mesh would exceed mesh.max_unknowns ({limit:,}); {_REMEDY}"
            if limit < settings.max_unknowns:
                reason = f"the verdict is clear, and {reason}"
            return stopped(reason)
        except (MeshingError, OutOfMemoryError) as error:
            return stopped(f"the next mesh failed: {str(error).rstrip('.')}")


def open_places(evaluations: Sequence[Evaluation]) -> tuple[list[Estimate], tuple[Spot, ...]]:
    """Those that need a finer mesh, and the spots for it."""
    proven = max(each.proven for each in evaluations)
    places, heard = list[Estimate](), []
    for each in evaluations:
        own = [estimate for estimate in each.estimates if estimate.needs_refining]
        kept = [estimate for estimate in own if not proven > max(estimate.likely_at_most, 1)]
        places += kept
        if kept or not own:
            heard.append(each)
    return places, _in_turns(heard)


def _in_turns(evaluations: Sequence[Evaluation]) -> tuple[Spot, ...]:
    """The assessments take turns, so that each keeps its most important spots among the first."""
    turns = zip_longest(*(each.spots for each in evaluations))
    return tuple(dict.fromkeys(spot for turn in turns for spot in turn if spot))


def _subdivided(mesh_solver: MeshSolver, wanted: Subdivision) -> Refinement | Subdivision:
    """As wanted; if that exceeds the budget, at a few spots; if it fails, meshed anew."""
    try:
        mesh_solver.mesh(wanted)
    except MeshTooLargeError:
        return replace(wanted, spots=wanted.spots[:_FEW_SPOTS])
    except MeshingError:
        last, spots = wanted.parent, wanted.spots
        while isinstance(last, Subdivision):
            last, spots = last.parent, spots + last.spots
        return _remeshed(mesh_solver, last, spots, wanted.max_unknowns)
    return wanted


def _remeshed(
    mesh_solver: MeshSolver, last: Refinement, wanted: Sequence[Spot], limit: int
) -> Refinement:
    """Finer everywhere and at all spots; if that exceeds the budget, at the spots or at a few."""
    new = [spot for spot in wanted if spot not in last.spots]

    def with_spots(level: int, added: Sequence[Spot]) -> Refinement:
        # Their order means nothing to the mesher; sorted, the same spots find the cached mesh.
        spots = tuple(sorted((*last.spots, *added), key=astuple))
        return Refinement(level, spots, last.scale, limit)

    options = [with_spots(last.level + 1, new)]
    # Only a mesh that is finer everywhere reveals an error that comes from afar.
    if new and last.level > 0:
        options.append(with_spots(last.level, new))
    if len(new) > _FEW_SPOTS:
        options.append(with_spots(max(last.level, 1), new[:_FEW_SPOTS]))
    for option in options[:-1]:
        with suppress(MeshTooLargeError):
            mesh_solver.mesh(option)
            return option
    return options[-1]
