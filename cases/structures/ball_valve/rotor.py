"""The rotor on each bearing model, at every head and both notches."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from types import MappingProxyType

from cases.context import Context
from cases.kinds.part import part_chapter
from cases.part.assessor import Rating, Reserve
from cases.part.buckling.chapter import check_buckling
from cases.part.loading import LoadState
from cases.part.solved import SolvedPart
from cases.part.solved_mesh import SolvedMesh
from cases.part.solving import reassess, solve_first_mesh, solve_part
from cases.results.chapter import Chapter
from cases.results.part import Point
from cases.structures.ball_valve.loads import Cycle, NotchLoads
from cases.structures.ball_valve.models import (
    FILLET,
    LABELS,
    BearingModel,
    ContactBearing,
    FreeBearing,
    HeldBearing,
    rotor_case,
    survey_case,
)
from cases.structures.ball_valve.schema import BallValveCase, Tilt
from cases.structures.ball_valve.side_study import fillet_peak
from cases.structures.ball_valve.without_fe import Rater
from postproc import tensors

_ROUGH_ERROR = 0.05
"""Allowed for on a rough rating. Our own margin."""


@dataclass(frozen=True, eq=False)
class SolvedRotor:
    tilt: Tilt
    model: BearingModel
    chapter: Chapter
    notch: NotchLoads
    """The worst, which the part shows."""
    solved: SolvedPart
    ratings: dict[str, Rating]
    """By the name of each notch."""
    reserves: Mapping[str, Reserve | None]
    """Likewise."""
    survey: SolvedMesh | None = None
    """With contact: the outermost steps of all notches, on the first mesh."""

    @property
    def label(self) -> str:
        return LABELS[self.tilt]

    @property
    def point(self) -> Point:
        return self.chapter.parts[0].point(FILLET)

    @property
    def rating(self) -> Rating:
        return self.ratings[self.notch.name]

    def state(self, notch: NotchLoads, step: int, solved: SolvedMesh | None = None) -> LoadState:
        factors = self.model.factors(notch.resultants)[step]
        return (solved or self.solved).loading.state_with(notch.step_names[step], factors)

    def peak(self, notch: NotchLoads, step: int) -> float:
        """The largest principal stress in the fillet."""
        solved = self.survey if self.survey and notch is not self.notch else self.solved
        return fillet_peak(solved, self.state(notch, step, solved))

    def largest_mises(self, step: int) -> float:
        fillet = self.solved.mesh.groups[FILLET]
        return float(tensors.mises(self.solved.stress(fillet, self.state(self.notch, step))).max())

    def rate_peak(self, case: BallValveCase, solved: SolvedMesh) -> Rating:
        """The point of `solved` with the most tension at standstill, under this rotor's loads."""
        assessed = rotor_case(case, self.tilt, self.model, self.notch)
        fillet, reserve = solved.mesh.groups[FILLET], self.reserves[self.notch.name]
        return solved.rate(assessed, fillet, self.state(self.notch, 0), reserve)


@dataclass(frozen=True, eq=False)
class RotorStudy:
    rater: Rater
    cycles: Sequence[Cycle]
    notches: Sequence[NotchLoads]
    nominal: dict[str, Rating]
    models: dict[Tilt, SolvedRotor]

    @property
    def decisive(self) -> SolvedRotor:
        return self.models[self.rater.case.bearing.tilt]

    @property
    def linear(self) -> SolvedRotor:
        """The deciding model, or in place of one with contact the safer of the others."""
        return self.models["free"] if self.decisive.survey else self.decisive

    @property
    def nominal_notch(self) -> NotchLoads:
        return _worst(self.notches, self.nominal)


def study_rotor(rater: Rater, cycles: Sequence[Cycle], context: Context) -> RotorStudy:
    notches = [NotchLoads(cycle, "drive-side") for cycle in cycles]
    notches += [NotchLoads(cycle, "far") for cycle in cycles]
    nominal = {notch.name: rater.nominal(notch) for notch in notches}
    case, solve = rater.case, partial(_solve, rater.case, notches, context)
    # The highest head mostly governs a journal that is free, and the widest swing one that is held.
    highest = max(notches, key=lambda notch: notch.cycle.head.static)
    free = solve("free", FreeBearing.carrying(notches), highest)
    # A bush can press on the journal as the free bearing does, so it collapses no sooner.
    lent = free.reserves if max(x.static for x in free.ratings.values()) <= 1 else {}
    # And it braces the journal, so it buckles no sooner either.
    solve = partial(solve, may_buckle=not check_buckling(free.solved).is_ruled_out)
    stiffness, clearance = case.bearing.bush_stiffness, case.bearing.clearance
    solved = [free, solve("held", HeldBearing(stiffness), _worst(notches, nominal), lent)]
    if clearance is not None:
        bush = ContactBearing(stiffness, clearance)
        survey, rough = rough_ratings(case, bush, notches, free.reserves, context)
        found = solve("contact", bush, _worst(notches, rough), lent, rough)
        solved.append(replace(found, survey=survey))
    return RotorStudy(rater, cycles, notches, nominal, {each.tilt: each for each in solved})


def rough_ratings(
    case: BallValveCase,
    bush: ContactBearing,
    notches: Sequence[NotchLoads],
    reserves: Mapping[str, Reserve | None],
    context: Context,
    coarser: float = 1.0,
) -> tuple[SolvedMesh, dict[str, Rating]]:
    """Of the fillet, from the outermost steps on the first mesh, or a `coarser` one."""
    thinned = [notch.thinned for notch in notches]
    survey = solve_first_mesh(survey_case(case, bush, thinned, coarser), context)
    fillet = survey.mesh.groups[FILLET]
    return survey, {
        x.name: survey.rate(rotor_case(case, "contact", bush, x), fillet, None, reserves[x.name])
        for x in thinned
    }


def _solve(
    valve: BallValveCase,
    notches: Sequence[NotchLoads],
    context: Context,
    tilt: Tilt,
    model: BearingModel,
    notch: NotchLoads,
    lent: Mapping[str, Reserve | None] = MappingProxyType({}),
    rough: Mapping[str, Rating] = MappingProxyType({}),
    *,
    may_buckle: bool = True,
) -> SolvedRotor:
    """Assess `notch` over the whole surface, and any other that then turns out worse.

    A model with contact brings `rough` ratings, since its steps say nothing of other notches.
    """
    cases = {each.name: rotor_case(valve, tilt, model, each) for each in notches}
    parts: dict[str, SolvedPart] = {}
    ratings, reserves = dict(rough), {name: lent.get(name) for name in cases}
    solved: SolvedPart | None = None
    while notch.name not in parts:
        case, reserve = cases[notch.name], lent.get(notch.name)
        if solved:
            solved = reassess(solved, case, reserve=reserve)
        else:
            solved = solve_part(case, context, reserve=reserve)
        parts[notch.name] = solved
        for name, case in cases.items():
            if name == notch.name or name not in ratings:
                reserves[name] = lent.get(name) or solved.reserve_under(case)
                ratings[name] = solved.rate(case, solved.mesh.groups[FILLET], None, reserves[name])
        notch = _worst(notches, ratings)
        if rough:
            notch = next(
                (x for x in _close_to(notch, notches, ratings) if x.name not in parts), notch
            )
    solved, preface = parts[notch.name], f"Half the rotor in its own axes; {notch.name}. "
    if lent.get(notch.name):
        preface += f"It takes the limit load of the rotor that is {LABELS['free']}, a lower bound. "
    if not may_buckle:
        preface += f"Buckling is ruled out even for the rotor that is {LABELS['free']}. "
    decisive = tilt == valve.bearing.tilt
    # A rotor is free to turn, and another head may need a load that this one does not.
    chapter = part_chapter(
        solved,
        decisive=decisive,
        by_design=True,
        preface=preface,
        buckling=may_buckle and (decisive or tilt == "free"),
    )
    return SolvedRotor(tilt, model, chapter, notch, solved, ratings, reserves)


def _close_to(
    worst: NotchLoads, notches: Sequence[NotchLoads], ratings: Mapping[str, Rating]
) -> list[NotchLoads]:
    """Those that could fail within the error of a rough rating, while the worst passes."""
    passes = ratings[worst.name].fatigue <= 1
    return [x for x in notches if passes and ratings[x.name].fatigue > 1 - _ROUGH_ERROR]


def _worst(notches: Sequence[NotchLoads], ratings: Mapping[str, Rating]) -> NotchLoads:
    return max(notches, key=lambda notch: ratings[notch.name].fatigue)
