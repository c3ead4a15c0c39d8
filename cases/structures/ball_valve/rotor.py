"""The rotor on both bearing models, at every head and both notches."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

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
    FreeBearing,
    HeldBearing,
    rotor_case,
)
from cases.structures.ball_valve.schema import BallValveCase, Tilt
from cases.structures.ball_valve.side_study import fillet_peak
from cases.structures.ball_valve.without_fe import Rater
from postproc import tensors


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

    @property
    def label(self) -> str:
        return LABELS[self.tilt]

    @property
    def point(self) -> Point:
        return self.chapter.parts[0].point(FILLET)

    @property
    def rating(self) -> Rating:
        return self.ratings[self.notch.name]

    def state(self, notch: NotchLoads, step: int) -> LoadState:
        return LoadState(notch.step_names[step], self.model.factors(notch.resultants)[step])

    def peak(self, notch: NotchLoads, step: int) -> float:
        """The largest principal stress in the fillet."""
        return fillet_peak(self.solved, self.state(notch, step))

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
    return RotorStudy(rater, cycles, notches, nominal, solved)


def _solve(
    rater: Rater,
    tilt: Tilt,
    model: BearingModel,
    notches: Sequence[NotchLoads],
    notch: NotchLoads,
    context: Context,
) -> SolvedRotor:
    """Assess `notch` over the whole surface, and any other that then turns out worse."""
    cases = {each.name: rotor_case(rater.case, tilt, model, each) for each in notches}
    parts: dict[str, SolvedPart] = {}
    ratings: dict[str, Rating] = {}
    solved: SolvedPart | None = None
    while notch.name not in parts:
        case = cases[notch.name]
        parts[notch.name] = solved = reassess(solved, case) if solved else solve_part(case, context)
        for name, case in cases.items():
            if name == notch.name or name not in ratings:
                ratings[name] = solved.rate(case, solved.mesh.groups[FILLET])
        notch = _worst(notches, ratings)
    solved = parts[notch.name]
    # A rotor is free to turn, and another head may need a load that this one does not.
    chapter = part_chapter(
        solved,
        decisive=tilt == rater.case.bearing.tilt,
        by_design=True,
        preface=f"Half the rotor in its own axes; {notch.name}. ",
    )
    return SolvedRotor(tilt, model, chapter, notch, solved, ratings)


def _worst(notches: Sequence[NotchLoads], ratings: dict[str, Rating]) -> NotchLoads:
    return max(notches, key=lambda notch: ratings[notch.name].fatigue)
