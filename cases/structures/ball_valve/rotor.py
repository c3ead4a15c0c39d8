"""The rotor on each bearing model, at every head and both notches."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from cases.context import Context
from cases.kinds.part import part_chapter
from cases.part.assessor import Rating
from cases.part.loading import LoadState
from cases.part.solved import SolvedPart
from cases.part.solving import reassess, solve_part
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

ROUGH_ERROR = 0.05
"""Allowed for on a rough rating; the built-in case's misses the full one by a fifth of it."""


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
    survey: SolvedPart | None = None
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

    def state(self, notch: NotchLoads, step: int, solved: SolvedPart | None = None) -> LoadState:
        factors = self.model.factors(notch.resultants)[step]
        return (solved or self.solved).loading.state_with(notch.step_names[step], factors)

    def peak(self, notch: NotchLoads, step: int) -> float:
        """The largest principal stress in the fillet."""
        solved = self.survey if self.survey and notch is not self.notch else self.solved
        return fillet_peak(solved, self.state(notch, step, solved))

    def largest_mises(self, step: int) -> float:
        fillet = self.solved.mesh.groups[FILLET]
        return float(tensors.mises(self.solved.stress(fillet, self.state(self.notch, step))).max())

    def rate_peak(self, case: BallValveCase, solved: SolvedPart) -> Rating:
        """The point of `solved` with the most tension at standstill, under this rotor's loads."""
        assessed = rotor_case(case, self.tilt, self.model, self.notch)
        return solved.rate(
            assessed, solved.mesh.groups[FILLET], self.state(self.notch, 0), self.solved
        )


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
    models: dict[Tilt, BearingModel] = {
        "free": FreeBearing.carrying(notches),
        "held": HeldBearing(rater.case.bearing.bush_stiffness),
    }
    first = _worst(notches, nominal)
    solved = {tilt: _solve(rater, tilt, models[tilt], notches, first, context) for tilt in models}
    if (clearance := rater.case.bearing.clearance) is not None:
        bush = ContactBearing(rater.case.bearing.bush_stiffness, clearance)
        survey, rough = rough_ratings(rater.case, bush, notches, solved["free"], context)
        found = _solve(rater, "contact", bush, notches, _worst(notches, rough), context, rough)
        solved["contact"] = replace(found, survey=survey)
    return RotorStudy(rater, cycles, notches, nominal, solved)


def rough_ratings(
    case: BallValveCase,
    bush: ContactBearing,
    notches: Sequence[NotchLoads],
    like: SolvedRotor,
    context: Context,
) -> tuple[SolvedPart, dict[str, Rating]]:
    """Of the fillet, from the outermost steps on the first mesh and with the reserve of `like`."""
    thinned = [notch.thinned for notch in notches]
    survey = solve_part(survey_case(case, bush, thinned), context, elastic=True)
    fillet = survey.mesh.groups[FILLET]
    return survey, {
        each.name: survey.rate(rotor_case(case, "contact", bush, each), fillet, None, like.solved)
        for each in thinned
    }


def _solve(
    rater: Rater,
    tilt: Tilt,
    model: BearingModel,
    notches: Sequence[NotchLoads],
    notch: NotchLoads,
    context: Context,
    rough: Mapping[str, Rating] | None = None,
) -> SolvedRotor:
    """Assess `notch` over the whole surface, and any other that then turns out worse.

    A model with contact brings `rough` ratings, since its steps say nothing of other notches.
    """
    cases = {each.name: rotor_case(rater.case, tilt, model, each) for each in notches}
    parts: dict[str, SolvedPart] = {}
    ratings, decisive = dict(rough or {}), tilt == rater.case.bearing.tilt
    solved: SolvedPart | None = None
    while notch.name not in parts:
        case = cases[notch.name]
        if solved:
            solved = reassess(solved, case, decisive=decisive)
        else:
            solved = solve_part(case, context, decisive=decisive)
        parts[notch.name] = solved
        for name, case in cases.items():
            if name == notch.name or name not in ratings:
                ratings[name] = solved.rate(case, solved.mesh.groups[FILLET])
        notch = _worst(notches, ratings)
        if rough and not parts.keys() >= (close := _close_to(notch, notches, ratings)).keys():
            notch = next(each for name, each in close.items() if name not in parts)
    solved = parts[notch.name]
    # A rotor is free to turn, and another head may need a load that this one does not.
    chapter = part_chapter(
        solved,
        decisive=decisive,
        by_design=True,
        preface=f"Half the rotor in its own axes; {notch.name}. ",
        buckling=decisive,
    )
    return SolvedRotor(tilt, model, chapter, notch, solved, ratings)


def _close_to(
    worst: NotchLoads, notches: Sequence[NotchLoads], ratings: Mapping[str, Rating]
) -> dict[str, NotchLoads]:
    """Those that could fail within the error of a rough rating, while the worst passes."""
    passes = ratings[worst.name].fatigue <= 1
    return {x.name: x for x in notches if passes and ratings[x.name].fatigue > 1 - ROUGH_ERROR}


def _worst(notches: Sequence[NotchLoads], ratings: Mapping[str, Rating]) -> NotchLoads:
    return max(notches, key=lambda notch: ratings[notch.name].fatigue)
