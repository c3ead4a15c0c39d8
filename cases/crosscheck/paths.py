"""Picks the nominal path of a part, and puts the pieces of its cross-check in order."""

from __future__ import annotations

from dataclasses import replace
from typing import get_args

from cases.crosscheck import holed_bars, solid_bars, vessels
from cases.crosscheck.bar_chapter import bar_chapter, with_plain_tension
from cases.crosscheck.bar_path import BarPath, governing_bar
from cases.crosscheck.bars import Bar
from cases.crosscheck.diagrams import beam_diagrams
from cases.crosscheck.equilibrium import reactions
from cases.crosscheck.explanation import AGREEMENT, explain
from cases.crosscheck.nominal import find_local
from cases.crosscheck.probes import probe
from cases.crosscheck.result import CrossCheck
from cases.crosscheck.statics import Statics, solve_statics
from cases.part.solved import SolvedPart
from cases.results.records import Section
from cases.results.working import Link
from geometry import shapes
from handcalc.check import derive

_NO_PATH = (
    "A part from a file has no nominal path of its own. To compare your hand calculation, give its "
    "values as `hand` on a [[point]] or a [[cut]]."
)


def cross_check(solved: SolvedPart) -> CrossCheck:
    """Compare hand and FE from the reactions to the life, and evaluate cuts and lines."""
    solution, found, statics = solved.level.solution, CrossCheck(), None
    if solution is not None:
        statics = solve_statics(solved.level.problem, solution.reactions)
        found = _own_path(solved, statics)
    found += probe(solved, statics)
    return replace(
        found, comparisons=tuple(replace(c, part=solved.name) for c in found.comparisons)
    )


def _own_path(solved: SolvedPart, statics: Statics) -> CrossCheck:
    shape, local = solved.model, find_local(solved)
    step = local.step(solved.loading) if local else 0
    found, gap = CrossCheck(), _NO_PATH
    causes: list[str] = []
    closing: list[str] = []
    if bars := _bars(solved, statics):
        path = BarPath(
            solved, statics, _with_given_kt(solved, governing_bar(solved, statics, bars))
        )
        found, step, causes, gap = bar_chapter(path), path.step, path.causes, path.gap
        if isinstance(shape, shapes.IBeam | shapes.RackBeam):
            diagrams = beam_diagrams(solved, statics, step)
            if diagrams.comparisons:
                # The worst of all sections along the span stands for the governing one.
                links = {comparison.link for comparison in diagrams.comparisons}
                kept = tuple(c for c in found.comparisons if c.link not in links)
                found = replace(found, comparisons=kept) + diagrams
        if isinstance(shape, shapes.RackBeam) and not gap:
            found, closing = with_plain_tension(found, path)
    elif isinstance(shape, shapes.Vessel | shapes.Sphere):
        pressure, causes, gap = (
            vessels.inner_pressure(solved, statics),
            [vessels.CAUSE],
            vessels.NOT_COVERED,
        )
        if pressure is not None:
            found, gap = vessels.vessel_path(solved, statics, pressure, step)
    found = reactions(solved, statics, step) + found
    ordered = sorted(found.comparisons, key=lambda each: get_args(Link).index(each.link))
    found = replace(found, comparisons=tuple(ordered))
    paragraphs = explain(found, solved.points, causes, gap)
    paragraphs[1:1] = closing
    summary = Section(title="Hand calculation beside FE", paragraphs=tuple(paragraphs))
    return CrossCheck(sections=(summary,), doubts=_imbalances(found)) + found


def _bars(solved: SolvedPart, statics: Statics) -> list[Bar]:
    mesh, factors = solved.level.mesh, solved.loading.extremes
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
            return holed_bars.plate_bars(shape, mesh, statics, factors)
        case shapes.Lug():
            return [holed_bars.lug_bar(shape, mesh, statics, factors)]
        case shapes.RackBeam():
            return holed_bars.rack_bars(shape, mesh, statics, factors)
    return []


def _with_given_kt(solved: SolvedPart, bar: Bar) -> Bar:
    """An override of K_t holds for the peak stress as it does for the assessment."""
    given = solved.assessor.inputs(1, None)[1].overrides.get("stress_concentration")
    if given is None or not bar.kt:
        return bar
    line = derive("K_t", "K_t = K_given", "", {"K_given": max(given, 1.0)}, source="Overridden")
    return replace(bar, kt=dict.fromkeys(bar.kt, line), pin=None, cause="K_t is your own value.")


def _imbalances(found: CrossCheck) -> tuple[str, ...]:
    forces = [c for c in found.comparisons if c.link in ("reaction", "section force")]
    return tuple(
        f"{each.name}: FE differs from statics by more than {AGREEMENT:.0%}, although both should "
        "be in equilibrium. Lower mesh.size_factor, and check the supports and loads there."
        for each in forces
        if abs((each.fem or 0.0) - (each.hand or 0.0))
        > AGREEMENT * max(abs(other.hand or 0.0) for other in forces if other.unit == each.unit)
    )
