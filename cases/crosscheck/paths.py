"""Picks the nominal path of a part, and puts the pieces of its cross-check in order."""

from __future__ import annotations

from dataclasses import replace
from typing import get_args

from cases.crosscheck import holed_bars, solid_bars
from cases.crosscheck.bar_chapter import bar_chapter
from cases.crosscheck.bar_path import BarPath, governing_bar
from cases.crosscheck.bars import BarSection
from cases.crosscheck.equilibrium import reactions_chapter
from cases.crosscheck.explanation import AGREEMENT, explain
from cases.crosscheck.fe_peak import find_peak
from cases.crosscheck.hand_path import HandPath
from cases.crosscheck.requested import requested_chapter
from cases.crosscheck.vessel_path import vessel_path
from cases.part.solved import SolvedPart
from cases.results.chapter import Chapter
from cases.results.part import Point
from cases.results.records import Comparison, Section
from cases.results.working import Link
from geometry import shapes
from handcalc.check import derive

_NO_PATH = (
    "A part from a file has no nominal path of its own. To compare your hand calculation, give its "
    "values as `hand` on a [[point]] or a [[cut]]."
)


def cross_check(solved: SolvedPart) -> tuple[Chapter, list[Point]]:
    """Compare hand and FE from the reactions to the life, and evaluate cuts and lines.

    Also the part's points; those that were compared carry their nominal assessment.
    """
    chapter, points = Chapter(), list(solved.points)
    if solved.model is not None:
        path = _hand_path(solved)
        chapter = _with_summary(reactions_chapter(solved, path.state) + path.chapter, path)
        if path.assessed:
            peak, nominal = path.assessed
            compared = peak.static.name, peak.fatigue.name
            points = [replace(p, nominal=nominal) if p.name in compared else p for p in points]
    chapter += requested_chapter(solved)
    comparisons = tuple(replace(each, part=solved.name) for each in chapter.comparisons)
    return replace(chapter, comparisons=comparisons), points


def _hand_path(solved: SolvedPart) -> HandPath:
    if bars := _bars(solved):
        return bar_chapter(BarPath(solved, _with_given_kt(solved, governing_bar(solved, bars))))
    peak = find_peak(solved)
    state = peak.state if peak else solved.loading.listed_states[0]
    if isinstance(solved.model, shapes.Vessel | shapes.Sphere):
        return vessel_path(solved, solved.model, peak, state)
    return HandPath(Chapter(), state, _NO_PATH)


def _with_summary(chapter: Chapter, path: HandPath) -> Chapter:
    """Order the comparisons link by link, and say first where hand and FE part."""
    ordered = tuple(sorted(chapter.comparisons, key=lambda each: get_args(Link).index(each.link)))
    summary = Section(title="Hand calculation beside FE", paragraphs=tuple(explain(ordered, path)))
    return Chapter.of(summary, doubts=_imbalances(ordered)) + replace(chapter, comparisons=ordered)


def _bars(solved: SolvedPart) -> list[BarSection]:
    """The sections of the shape that may govern; none if it is no bar."""
    mesh, statics = solved.mesh, solved.statics
    match shape := solved.model:
        case shapes.ShaftShoulder():
            return [solid_bars.shoulder_bar(shape, mesh)]
        case shapes.GroovedShaft():
            return [solid_bars.groove_bar(shape, mesh)]
        case shapes.Pin():
            positions = solid_bars.span_positions(statics, shape.length)
            return [solid_bars.round_bar(shape.diameter, shape.bore, positions)]
        case shapes.IBeam():
            return [solid_bars.beam_bar(shape, statics)]
        case shapes.Plate():
            return holed_bars.plate_bars(shape, solved)
        case shapes.Lug():
            return [holed_bars.lug_bar(shape, solved)]
        case shapes.RackBeam():
            return holed_bars.rack_bars(shape, solved)
    return []


def _with_given_kt(solved: SolvedPart, bar: BarSection) -> BarSection:
    """An override of K_t holds for the peak stress as it does for the assessment."""
    given = solved.case.override.get("stress_concentration")
    if given is None or not bar.kt:
        return bar
    line = derive("K_t", "K_t = K_given", "", {"K_given": max(given, 1.0)}, source="Overridden")
    return replace(bar, kt=dict.fromkeys(bar.kt, line), pin=None, cause="K_t is your own value.")


def _imbalances(comparisons: tuple[Comparison, ...]) -> tuple[str, ...]:
    forces = [c for c in comparisons if c.link in ("reaction", "section force")]
    return tuple(
        f"{each.name}: FE differs from statics by more than {AGREEMENT:.0%}, although both should "
        "be in equilibrium. Lower mesh.size_factor, and check the supports and loads there."
        for each in forces
        if abs((each.fem or 0.0) - (each.hand or 0.0))
        > AGREEMENT * max(abs(other.hand or 0.0) for other in forces if other.unit == each.unit)
    )
