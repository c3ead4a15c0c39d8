"""The plastic reserve of a part: whether it is needed, its limit load, and K_p from that."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

import fatigue
from cases.part.assessor import Assessor, Reserve
from cases.part.fe_result import FeResult, MeshSolver
from cases.part.fkm_at_surface import FkmEvaluation
from cases.part.limit_meshes import LimitMeshes
from cases.part.limit_search import LimitSearch
from cases.part.loading import Loading
from cases.part.refining import Refined
from cases.results.part import NO_RADIUS, Point
from fatigue.concept import AMPLITUDE_LIMIT
from fatigue.ledger import Ledger
from fatigue.load_path import outer_states, outermost
from fatigue.safety import static_safety
from fatigue.static import first_yield_stress
from fatigue.strength import is_brittle, strength_of
from geometry.mesh import Floats
from postproc.convergence import largest_mises
from postproc.singularities import SUPPORT_MARGIN
from postproc.tensors import mises

_MOST_GIVEN_UNKNOWNS = 200_000
"""A given mesh cannot be made coarser, and a larger one would take many minutes."""

_ERROR_MARGIN = 2.0
"""A point needs the reserve if this many times its mesh error would bring it to the limit."""

_CLEARLY_YIELDING = 1.1
"""A utilisation without reserve that finer meshes seldom bring below 1. It only saves time."""

_NEAR_THE_CAP = 0.8
"""σ_BK,max also limits single principal stresses and shear, which von Mises' amplitude hides."""

_BORNE_OUT = 1.1
"""A typed K_p may lie between the bounds, but no further above the lower one than this."""

_SETS_THE_RESERVE = ("plastic_notch_factor", "plastic_support_number", "static_strength")


@dataclass(frozen=True, eq=False)
class LimitLoad:
    """Factors on the worst step. Both bounds allow for the error of the mesh."""

    lower: float
    upper: float
    required: float
    """j_ges; of several materials, the highest."""
    least_required: float
    """And the lowest."""
    search: LimitSearch
    strengths: Mapping[int, float]
    """R_p of each body, in MPa."""
    per_yield: Floats
    """(surface nodes, loads, 6): the stresses as shares of it."""

    @property
    def collapses(self) -> bool:
        """Whether the part is shown to collapse before the safety factor is reached."""
        return self.upper < self.least_required

    def with_proof(self, point: Point) -> Point:
        """Where K_p governs, a fail needs the upper bound."""
        notch = _factor(point, "plastic_notch_factor")
        if notch > _factor(point, "plastic_support_number"):
            return point
        most = max(1.0, self.upper * _share_of_yield(point))
        proven = point.static_utilisation * min(1.0, notch / most)
        return replace(point, local=replace(point.local, proven_static_utilisation=proven))

    def reserve(self, loading: Loading) -> Reserve:
        """For this or another loading."""
        states = _outer(loading.states)
        if not loading.duties:
            return Reserve(self.search.bound(states), 0.0)
        cycled = _cycled(loading)
        factor = self.search.bound(cycled)
        stress = self.per_yield
        notch = np.maximum(1, factor * largest_mises(stress, cycled[outermost(cycled)]))
        swing = float(np.max(largest_mises(stress, loading.ranges) / notch))
        return Reserve(self.search.bound(states), 1 / swing if swing else 0.0)


def is_typed(assessor: Assessor) -> bool:
    """Whether the case itself sets the reserve."""
    case = assessor.case
    overridden = any(key in case.override for key in _SETS_THE_RESERVE)
    return overridden or case.notch.plastic_notch_factor is not None


def can_be_analysed(assessor: Assessor, fe: FeResult, refinable: bool) -> bool:
    """A brittle body could not take what its neighbours shed, so it denies all their reserve."""
    if any(map(is_brittle, assessor.setup.materials.values())) or fe.solution is None:
        return False
    return refinable or fe.unknowns <= _MOST_GIVEN_UNKNOWNS


def yields_clearly(assessor: Assessor, refined: Refined) -> bool:
    """Whether a mesh that has not yet converged shows that the limit load will be needed."""
    if is_typed(assessor) or not can_be_analysed(assessor, refined.meshes[-1], refinable=True):
        return False
    fkm = refined.evaluation(FkmEvaluation)
    nodes = [e.place.node for e in fkm.estimates if e.tolerance and e.place.node is not None]
    return bool(fkm.utilisation.static[nodes].max(initial=0) > _CLEARLY_YIELDING)


def needs_limit_load(assessor: Assessor, points: Sequence[Point]) -> bool:
    # The radius that a sharp edge needs depends on the reserve too.
    counted = [p for p in points if not p.excluded and (not p.singular or p.artefact == NO_RADIUS)]
    if is_typed(assessor):
        return any(
            _factor(point, "static_strength") > _yield(point) * (1 + 1e-9) for point in counted
        )
    if any(map(_is_clamp_in_doubt, points)):
        return True
    return any(_at_limit(p, p.static_utilisation) or is_capped(p) for p in counted)


def _is_clamp_in_doubt(point: Point) -> bool:
    """By its static stress alone. Else a part would be unverified, and pass at a higher load."""
    in_doubt = point.singular and point.could_govern and not point.excluded
    return in_doubt and point.static_utilisation >= 1 / SUPPORT_MARGIN > (
        point.fatigue_utilisation or 0
    )


def is_capped(point: Point) -> bool:
    """Whether σ_BK,max with K_p = 1 may decide the point's fatigue verdict, or deny it a life."""
    if point.fatigue_utilisation is None:
        return False
    amplitude = max(abs(value or 0.0) for value in point.local.factor("stress_amplitude").values)
    share = amplitude * _factor(point, "fatigue_safety_factor") / (AMPLITUDE_LIMIT * _yield(point))
    widest = point.life_cycles == 0
    return widest or (_at_limit(point, point.fatigue_utilisation) and share > _NEAR_THE_CAP)


def find_limit_load(
    mesh_solver: MeshSolver,
    assessor: Assessor,
    fe: FeResult,
    points: Sequence[Point],
    decided: bool = False,
) -> LimitLoad:
    settings, setup = assessor.case.fkm_settings(None), assessor.setup
    strengths = {
        body: fatigue.component_strengths(material, settings)[1]
        for body, material in setup.materials.items()
    }
    per_yield = _per_yield(fe, strengths)
    start = partial(LimitMeshes, mesh_solver, setup, strengths)
    search = LimitSearch(start, _first_yield(fe, strengths, per_yield), is_decided=decided)
    # The body that collapses need not hold any of the points.
    safety = [_static_safety(material, settings) for material in setup.materials.values()]
    questions = [(_outer(assessor.loading.states), max(safety))]
    if capped := [_factor(p, "fatigue_safety_factor") for p in points if is_capped(p)]:
        questions.append((_cycled(assessor.loading), max(capped) / AMPLITUDE_LIMIT))
    search = search.answering(questions)
    lower = search.bound(questions[0][0])
    upper = max(lower, min(each.upper for each in search.analysed))
    return LimitLoad(lower, upper, max(safety), min(safety), search, strengths, per_yield)


def unfounded(points: Sequence[Point], limit: LimitLoad) -> tuple[Point, float, float] | None:
    """If a typed reserve exceeds the limit load's: the point, that reserve, and the true K_p."""
    counted = [point for point in points if not (point.excluded or point.singular)]
    point = max(counted, key=lambda each: each.static_utilisation)
    used, share = _factor(point, "static_strength") / _yield(point), _share_of_yield(point)
    if used <= max(1.0, min(limit.upper, limit.lower * _BORNE_OUT) * share):
        return None
    return point, used, max(1.0, limit.lower * share)


def _static_safety(material: fatigue.Material, settings: fatigue.Settings) -> float:
    ledger = Ledger(settings.overrides)
    return float(static_safety(strength_of(material, settings, ledger), ledger))


def _at_limit(point: Point, utilisation: float) -> bool:
    return utilisation * (1 + _ERROR_MARGIN * (point.mesh_error or 0.0)) > 1


def _factor(point: Point, key: str) -> float:
    return point.local.factor(key).values[0] or 0.0


def _yield(point: Point) -> float:
    return _factor(point, "yield_strength")


def _share_of_yield(point: Point) -> float:
    principal = np.array(point.local.factor("static_stress").values, dtype=float)
    return float(first_yield_stress(principal)) / _yield(point)


def _outer(states: Floats) -> Floats:
    states = outer_states(states)
    return states[states.any(axis=1)] if states.any() else states


def _cycled(loading: Loading) -> Floats:
    return _outer(np.vstack([duty.factors for duty in loading.duties]))


def _per_yield(fe: FeResult, strengths: Mapping[int, float]) -> Floats:
    strength = np.vectorize(strengths.get, otypes=[float])(fe.stresses.surface.body)
    return fe.stresses.stress / strength[:, None, None]


def _first_yield(
    fe: FeResult, strengths: Mapping[int, float], per_yield: Floats
) -> Callable[[Floats], Floats]:
    """For (states, loads) factors, the multiple of each at which the part starts to yield."""
    mesh = fe.mesh
    strength = np.empty(len(mesh.points))
    for body in sorted(strengths, key=lambda body: -strengths[body]):
        strength[mesh.cells[mesh.cell_body == body]] = strengths[body]
    inner = np.setdiff1d(mesh.cells[:, :4], mesh.facets)
    inside = fe.nodal_stress[:, inner] / strength[inner, None]
    by_load = np.concatenate([per_yield.swapaxes(0, 1), inside], axis=1)

    @cache
    def of_state(factors: tuple[float, ...]) -> float:
        return 1 / max(float(mises(np.tensordot(factors, by_load, 1)).max()), 1e-15)

    return lambda states: np.array([of_state(tuple(state)) for state in states.tolist()])
