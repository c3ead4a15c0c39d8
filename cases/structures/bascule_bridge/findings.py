"""What the FE model adds: the standing load's comparison, and the local stress under the pads."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from cases.crosscheck.beam_diagrams import beam_diagrams
from cases.part.solved import SolvedPart
from cases.results.chapter import Chapter
from cases.results.part import Part, Point
from cases.results.records import Cell, Comparison, Section, Table
from cases.results.working import compare, to_calculations
from cases.structures.bascule_bridge.girder import Girder
from cases.structures.bascule_bridge.ranges import flange_range, widest_range_position
from cases.structures.bascule_bridge.schema import step_name
from handcalc.check import Calculation, Given, estimate

_MOST_MISSED = 0.01
"""Share of the worst moment that the traffic positions may miss; our own margin."""


def standing_comparisons(girder: Girder, solved: SolvedPart) -> list[Comparison]:
    """The part's own cross-check is for its worst step; this is for `traffic.position`."""
    position = girder.case.traffic.position
    state = solved.loading.state(step_name(position))
    hinge, roller, axial = solved.reactions(state)[:, :3]
    b = girder.beam(position).reactions[0]
    at_hinge = float(np.hypot(b.force, b.axial)), float(np.linalg.norm(hinge + axial))
    found = [
        compare("Reaction at B", *at_hinge, "N", "reaction"),
        *beam_diagrams(solved, state).comparisons,
    ]
    if not girder.hangs(position):
        at_roller = girder.roller_force(position), roller[2]
        found.insert(0, compare("Reaction at A", *at_roller, "N", "reaction"))
    return [replace(each, name=f"{each.name}, {state.name}", part=solved.name) for each in found]


def missed_positions(girder: Girder) -> list[str]:
    """Doubts where the FE model's crossing is milder than the real one."""
    positions, worst = girder.case.traffic.positions, girder.worst_position
    misses = []
    if worst is not None:
        reached = max(map(girder.largest_moment, (None, *positions)))
        misses.append(("largest moment", reached / girder.largest_moment(worst), worst))
    if girder.case.crossings:
        widest = widest_range_position(girder)
        swing = max(flange_range(girder, each) for each in positions) / flange_range(girder, widest)
        misses.append(("largest range of the moment", swing, widest))
    return [
        f"The FE model's traffic positions reach only {share:.0%} of the {what}, so its FKM "
        f"results may be too favourable. Add {position:g} to traffic.further_positions."
        for what, share, position in misses
        if share < 1 - _MOST_MISSED
    ]


def pad_chapter(girder: Girder, part: Part) -> Chapter:
    case, pads = girder.case, girder.case.pads
    rows = [_row(girder, point) for point in part.points]
    table = Table(
        title="Hot spots beside beam theory",
        columns=(
            "Point", "Face", "From the hinge (mm)", "Step", "Beam theory, |σ| (MPa)",
            "FE, von Mises (MPa)", "Static", "Fatigue", "Status",
        ),
        rows=tuple(rows),
        note="Beam theory is N/A + M · z/I at the same place, with each force spread over its pad.",
    )  # fmt: skip
    static = max(part.points, key=lambda point: point.mises)
    peak = static.mises
    reserve = static.local.factor("plastic_support_number").values[0]
    outcome = (
        f'The highest stress is {peak:.4g} MPa, at {static.name} on the face "{static.face}". '
        f"With a plastic reserve of {reserve:.3g}, its static utilisation is "
        f"{static.static_utilisation:.2f}."
    )
    worn = max(part.points, key=lambda point: point.fatigue_utilisation or 0.0)
    if worn.fatigue_utilisation is not None:
        outcome += (
            f' Fatigue is worst at {worn.name} on the face "{worn.face}", with '
            f"{worn.fatigue_utilisation:.2f}."
        )
        if worn.local.fatigue_rule == "sum rule":
            outcome += (
                " The stresses there do not rise and fall together as the load passes, so their "
                "utilisations are added. That rule is on the safe side, and may be far so."
            )
    section = Section(
        title="Local effects under the pads",
        paragraphs=(
            f"Each force enters as a uniform pressure on a pad {pads.length:g} mm long and "
            f"{pads.width:g} mm wide. It squeezes the web and bends the flange, which beam theory "
            "leaves out; the estimates below show how much the pad's size matters. Tie rod and "
            "hinge pull along the girder's axis, as in the hand calculation. The model's x is the "
            f"distance from the hinge plus {case.girder.overhang:g} mm.",
            outcome,
        ),
        calculations=to_calculations(_estimates(girder)),
        tables=(table,),
    )
    values = {
        "girder.peak_stress": peak,
        "girder.static_utilisation": static.static_utilisation,
    }
    if worn.fatigue_utilisation is not None:
        values["girder.fatigue_utilisation"] = worn.fatigue_utilisation
    return Chapter.of(section, values)


def _row(girder: Girder, point: Point) -> tuple[Cell, ...]:
    table, section = girder.case.girder, girder.case.girder.section
    positions = {step_name(each): each for each in (None, *girder.positions)}
    step = max(point.steps, key=lambda each: each.mises)
    x, nominal = point.xyz[0] - table.overhang, None
    if step.name in positions:
        beam = girder.beam(positions[step.name], on_pads=True)
        bending = beam.moment(x) * point.xyz[2] / section.second_moment
        nominal = abs(float(beam.normal_force(x) / section.area - bending))
    results = step.mises, point.static_utilisation, point.fatigue_utilisation, point.status
    return point.name, point.face, round(x), step.name, nominal, *results


def _estimates(girder: Girder) -> list[Calculation]:
    case, section = girder.case, girder.case.girder.section
    lengths = {
        "l": case.pads.length,
        "t_w": section.web_thickness,
        "t_f": section.flange_thickness,
        "r": section.root_radius,
    }
    inputs: dict[str, Given] = {symbol: (value, "mm") for symbol, value in lengths.items()}
    inputs["F"] = (case.traffic.load, "N")
    squeeze = estimate(
        "Web under the traffic load, across the girder",
        "σ_z = F / (t_w · (l + 2 · (t_f + r)))",
        "MPa",
        inputs,
        source="the load spreads at 45° to the end of the fillet",
    )
    widths = {section.width: "a pad of its full width", case.pads.width: "this pad"}
    return [
        squeeze,
        *(
            estimate(
                f"Flange bent by the traffic load on {name}",
                "σ_y = 3 · F / (l · b) · (max(b/2 − t_w/2 − r, 0) / t_f)²",
                "MPa",
                inputs | {"b": (width, "mm")},
                source="a cantilever from the end of the fillet",
            )
            for width, name in reversed(widths.items())
        ),
    ]
