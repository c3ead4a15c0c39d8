"""The rotor on both bearing models, at every head and both notches."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from cases.casefile.derived import part_case
from cases.context import Context
from cases.kinds.part import part_chapter
from cases.part.solved import SolvedPart
from cases.part.solving import solve_part
from cases.results.chapter import Chapter
from cases.results.part import Point
from cases.structures.ball_valve.fillet import Fillet, fillet_of
from cases.structures.ball_valve.loads import Cycle, NotchLoads
from cases.structures.ball_valve.models import (
    FILLET,
    LABELS,
    BearingModel,
    FreeBearing,
    HeldBearing,
    rotor_tables,
)
from cases.structures.ball_valve.rating import Rater, Rating
from cases.structures.ball_valve.schema import Tilt
from postproc import tensors

_BY_DESIGN = ("No support holds the part's rotation about x.", "Zero in every step")
"""Warnings that do not apply: a rotor is free to turn, and another head may use a unit load."""


@dataclass(frozen=True, eq=False)
class SolvedRotor:
    tilt: Tilt
    model: BearingModel
    chapter: Chapter
    notch: NotchLoads
    """The worst, which the part shows."""
    fillet: Fillet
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

    def peak(self, notch: NotchLoads, step: int) -> float:
        """The largest principal stress in the fillet."""
        return self.fillet.peak(self.model.factors(notch.resultants)[step])

    def largest_mises(self, step: int) -> float:
        factors = self.model.factors(self.notch.resultants)[step]
        return float(tensors.mises(factors @ self.fillet.stress).max())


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
    case, name = rater.case, f"rotor, {LABELS[tilt]}"
    analyses: dict[str, SolvedPart] = {}
    ratings: dict[str, Rating] = {}
    while notch.name not in analyses:
        solved = solve_part(part_case(rotor_tables(case, name, model, notch), name), context)
        analyses[notch.name], fillet = solved, fillet_of(solved)
        ratings[notch.name] = _rating(solved.points[0])
        for other in notches:
            if other.name not in ratings:
                nodes = fillet.contenders(model.factors(other.resultants))
                ratings[other.name] = Rating.worst(rater.local(nodes, model, other))
        notch = _worst(notches, ratings)
    solved = analyses[notch.name]
    chapter = part_chapter(solved, decisive=tilt == case.bearing.tilt)
    [part] = chapter.parts
    part = replace(
        part,
        description=f"Half the rotor in its own axes; {notch.name}. {part.description}",
        warnings=tuple(text for text in part.warnings if not text.startswith(_BY_DESIGN)),
    )
    chapter = replace(chapter, parts=(part,))
    return SolvedRotor(tilt, model, chapter, notch, fillet_of(solved), ratings)


def _rating(point: Point) -> Rating:
    life = float("inf") if point.life_cycles is None else point.life_cycles
    return Rating(point.static_utilisation, point.fatigue_utilisation or 0.0, life)


def _worst(notches: Sequence[NotchLoads], ratings: dict[str, Rating]) -> NotchLoads:
    return max(notches, key=lambda notch: ratings[notch.name].fatigue)
