"""The welds as the refinement sees them: rated on every mesh, with an error at each station."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from cases.casefile.schema.part import PartCase
from cases.part.assessor import Assessor
from cases.part.fe_result import FeResult
from cases.part.fkm_at_surface import regions_of
from cases.part.refining import Evaluation, Refined
from cases.part.welds.errors import Judged, mesh_errors
from cases.part.welds.plan import plan
from cases.part.welds.rating import Places, SeamRating
from cases.part.welds.rules import WeldRules
from cases.part.welds.seams import Seam
from fatigue.welds.details import NOTCH_RADIUS
from postproc.singularities import sliding_faces
from postproc.welds.notch import notch_stresses
from solver.problem import Resultant

TOLERANCE = 0.02
"""Of a weld's stress, unless the case gives mesh.tolerance."""

_EARLY_MESHES = 2
"""After so many, only the highest weld and the verdict justify a finer mesh."""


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

        def judged(seam: Seam, history: list[Places]) -> Judged:
            last = history[-1]
            counted = np.ones(len(last.xyz), dtype=bool)
            for region in exclusions if len(counted) else ():
                counted &= ~region.reach.contains(last.xyz)
            return Judged(last, mesh_errors(history), counted, seam.runs_into(spread, last.xyz))

        spread, seams = _spread_faces(meshes[0]), []
        for own in zip(*(self._rate(fe, meshes[0]) for fe in meshes), strict=True):
            toes, roots = [each.toes for each in own], [each.roots for each in own]
            seam = own[-1].seam
            seams.append(JudgedSeam(own[-1], judged(seam, toes), judged(seam, roots)))
        tolerance = settings.tolerance if "tolerance" in settings.model_fields_set else TOLERANCE
        groups = [each for seam in seams for each in (seam.toes, seam.roots) if len(each.error)]
        estimates, spots = plan(groups, tolerance, len(meshes) <= _EARLY_MESHES)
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


def _spread_faces(fe: FeResult) -> set[int]:
    """Those over which the model spreads a support or a force in a way of its own."""
    faces: set[int] = set()
    for support in fe.problem.supports:
        faces |= set(support.on.faces) - sliding_faces(support, fe.stresses.surface)
    for load in fe.problem.loads:
        faces.update(*(each.on.faces for each in load.actions if isinstance(each, Resultant)))
    return faces
