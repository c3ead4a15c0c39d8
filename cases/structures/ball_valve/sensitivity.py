"""What the life does when one input changes."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from cases.context import Context
from cases.errors import InputError
from cases.part.assessor import Rating
from cases.results.records import Cell, Chart, Section, Table
from cases.structures.ball_valve.loads import NotchLoads, build_cycles
from cases.structures.ball_valve.models import HeldBearing, Tables
from cases.structures.ball_valve.published import Replay, shortest_lived
from cases.structures.ball_valve.rotor import RotorStudy, SolvedRotor
from cases.structures.ball_valve.schema import BallValveCase
from cases.structures.ball_valve.side_study import fillet_peak, rough_study
from cases.structures.ball_valve.variation import Variation, life_chart, series_of
from fatigue.en13445 import assess_pressure_cycles
from fatigue.en_steps import RuleInputError
from postproc.digits import life, number, utilisation


@dataclass(frozen=True)
class _SideStudy:
    ratio: float
    """The peak at standstill over the nominal stress."""
    rating: Rating

    @property
    def cells(self) -> tuple[Cell, ...]:
        return (
            f"{self.ratio:.2f}",
            utilisation(self.rating.static),
            *_cells(self.rating.fatigue, self.rating.life),
        )


_FE_COLUMNS = ("FE: × nominal", "Static", "Fatigue", "Life")


def vary_rotor(study: RotorStudy, replays: list[Replay], context: Context) -> Iterator[Variation]:
    wanted = study.rater.case.sensitivity
    if wanted.stress_ratios:
        yield _stress_ratio(study, replays, sorted({*wanted.stress_ratios}))
    if wanted.fillet_radii:
        yield _fillet_radius(study, sorted({*wanted.fillet_radii}), context)
    if wanted.roughnesses:
        yield _roughness(study, replays, sorted({*wanted.roughnesses}))
    if wanted.bush_stiffnesses:
        yield _bush(study, sorted({*wanted.bush_stiffnesses}), context)
    yield _turning_sense(study)


def sensitivity_section(study: RotorStudy, variations: Sequence[Variation]) -> Section:
    cycles = number(study.rater.case.service.required_cycles)
    return Section(
        title="Sensitivity",
        paragraphs=(
            f"One input changes at a time. Utilisations are for fatigue at {cycles} cycles, and "
            "lives are in cycles. FE values are for the point of most tension at standstill, at "
            "each model's worst notch. Above FKM's largest amplitude, a life is outside the "
            "method. The charts leave out such lives, and unlimited ones.",
        ),
        tables=tuple(each.table for each in variations),
        charts=tuple(chart for each in variations for chart in each.charts if chart),
    )


def _stress_ratio(study: RotorStudy, replays: list[Replay], ratios: list[float]) -> Variation:
    widest = max(replays, key=lambda each: abs(each.as_required.amplitude))
    span, cycles = 2 * abs(widest.as_required.amplitude), study.rater.case.service.required_cycles
    uppers = [0.0, *(span / (1 - ratio) for ratio in ratios)]
    found = [study.rater.published((upper, 0), (upper - span, 0), cycles) for upper in uppers]
    lives = [each.life_cycles for each in found]
    table = Table(
        title=f"Stress ratio, at the published range of {widest.point.name} ({span:.4g} MPa)",
        columns=("R", "σ_m (MPa)", "σ_AK (MPa)", "Utilisation", "Life"),
        rows=tuple(
            (ratio, x.mean, x.endurance_amplitude, *_cells(abs(x.utilisation), x.life_cycles))
            for ratio, x in zip(["−∞", *map(number, ratios)], found, strict=True)
        ),
    )
    chart = life_chart("Stress ratio", "R", ratios, {"published": lives[1:]})
    return Variation("stress_ratio", table, [-math.inf, *ratios], {"published": lives}, [chart])


def _varied(
    study: RotorStudy, rotor: SolvedRotor, conditions: Tables, radius: float, context: Context
) -> _SideStudy:
    """`conditions` are the supports and loads of a bearing like `rotor`'s."""
    solved = rough_study(study.rater.case, conditions, radius, context)
    peak = fillet_peak(solved, rotor.state(rotor.notch, 0))
    return _SideStudy(
        peak / rotor.notch.cycle.standstill.bending_stress.value,
        rotor.rate_peak(study.rater.case, solved),
    )


def _fillet_radius(study: RotorStudy, radii: list[float], context: Context) -> Variation:
    rater, rotor = study.rater, study.linear
    hand = [rater.nominal(rotor.notch, radius) for radius in radii]
    solved = [_varied(study, rotor, rotor.model.tables, r, context) for r in radii]
    notches = [rater.shoulder(radius) for radius in radii]
    outside = [f"{radius:g}" for radius, n in zip(radii, notches, strict=True) if n.warnings]
    table = Table(
        title="Fillet radius",
        columns=("r (mm)", "Formula: K_t", "Fatigue", "Life", *_FE_COLUMNS),
        rows=tuple(
            (r, f"{n['bending'].kt:.2f}", *_cells(h.fatigue, h.life), *fe.cells)
            for r, n, h, fe in zip(radii, notches, hand, solved, strict=True)
        ),
        note=f"FE on a first mesh, which may be a few per cent off; {rotor.label}."
        + (f" At r = {', '.join(outside)} mm the formula is out of its range." if outside else ""),
    )
    lives = {"nominal": [h.life for h in hand], "fe": [fe.rating.life for fe in solved]}
    ratios = {"nominal": [n["bending"].kt for n in notches], "fe": [fe.ratio for fe in solved]}
    peaks = Chart(
        title="Fillet radius and peak stress",
        x_label="r (mm)",
        y_label="Peak over nominal stress",
        series=series_of(radii, ratios),
    )
    charts = [peaks, life_chart("Fillet radius and life", "r (mm)", radii, lives)]
    return Variation("fillet_radius", table, radii, lives, charts)


def _roughness(study: RotorStudy, replays: list[Replay], roughnesses: list[float]) -> Variation:
    rotor, raters = study.decisive, [study.rater.with_roughness(each) for each in roughnesses]
    ratings = (rotor.rate_peak(rater.case, rotor.solved) for rater in raters)
    found = {"fe": [(rating.fatigue, rating.life) for rating in ratings]}
    columns = ["Rz (µm)", f"FE, {rotor.label}: utilisation", "Life"]
    if replays:
        point, cycles = shortest_lived(replays).point, study.rater.case.service.required_cycles
        results = (rater.published(point.closed, point.opening, cycles) for rater in raters)
        found["published"] = [(abs(each.utilisation), each.life_cycles) for each in results]
        columns += [f"Published {point.name}: utilisation", "Life"]
    rows = tuple(
        (roughness, *(cell for each in found.values() for cell in _cells(*each[index])))
        for index, roughness in enumerate(roughnesses)
    )
    lives = {method: [cycles for _, cycles in each] for method, each in found.items()}
    chart = life_chart("Roughness", "Rz (µm)", roughnesses, lives, log_x=True)
    table = Table(title="Roughness", columns=tuple(columns), rows=rows)
    return Variation("roughness", table, roughnesses, lives, [chart])


def _bush(study: RotorStudy, stiffnesses: list[float], context: Context) -> Variation:
    radius, held = study.rater.case.rotor.fillet_radius, study.models["held"]
    solved = [_varied(study, held, HeldBearing(k).tables, radius, context) for k in stiffnesses]
    table = Table(
        title="Stiffness of the bush that holds the journal",
        columns=("Stiffness (MPa/mm)", *_FE_COLUMNS),
        rows=tuple((k, *fe.cells) for k, fe in zip(stiffnesses, solved, strict=True)),
        note=f"On a first mesh, which may be a few per cent off, for the {held.notch.name}. "
        "A soft bush or seat lets the journal tilt.",
    )
    lives = {"fe": [fe.rating.life for fe in solved]}
    return Variation("bush_stiffness", table, stiffnesses, lives)


def _turning_sense(study: RotorStudy) -> Variation:
    rater, case = study.rater, study.rater.case
    senses = [case.rotor.turning_sense]
    senses.append("against-force" if senses[0] == "with-force" else "with-force")
    rotor = case.rotor.model_copy(update={"turning_sense": senses[1]})
    cycles = build_cycles(case.model_copy(update={"rotor": rotor}))
    others = (rater.nominal(NotchLoads(cycle, "drive-side")) for cycle in cycles)
    found = [study.nominal[study.nominal_notch.name], max(others, key=lambda each: each.fatigue)]
    table = Table(
        title="Turning sense, by nominal stresses at the worst head",
        columns=("Sense", "Utilisation", "Life"),
        rows=tuple((s, *_cells(x.fatigue, x.life)) for s, x in zip(senses, found, strict=True)),
        note=f"This case takes {senses[0]}.",
    )
    return Variation("turning_sense", table, senses, {"nominal": [each.life for each in found]})


def vary_wall(case: BallValveCase) -> Variation:
    pipe, walls = case.lower_pipe, sorted({*case.sensitivity.wall_thicknesses})
    cycles = [pipe.cycle(case.service.required_cycles)]
    try:
        found = [assess_pressure_cycles(replace(pipe.part, wall=wall), cycles) for wall in walls]
    except RuleInputError as error:
        raise InputError(f"sensitivity.wall_thicknesses: {error}") from error
    table = Table(
        title="Wall of the lower pipe",
        columns=(
            "e (mm)", "P_max (MPa)", "Δσ (MPa)", "Δσ_f (MPa)", "Damage", "Life", "Until critical",
        ),
        rows=tuple(
            (wall, x.max_pressure, x.cycles[0].stress_range, x.cycles[0].fictitious_range,
             utilisation(x.damage), life(x.cycles_to_failure), life(x.cycles_to_critical))
            for wall, x in zip(walls, found, strict=True)
        ),
        note="A wall whose P_max lies below the rated pressure fails the static check as well.",
    )  # fmt: skip
    lives = {
        "allowed": [each.cycles_to_failure for each in found],
        "critical": [each.cycles_to_critical for each in found],
    }
    chart = life_chart("Wall of the lower pipe", "e (mm)", walls, lives)
    return Variation("wall_thickness", table, walls, lives, [chart])


def _cells(fatigue: float, cycles: float) -> tuple[Cell, Cell]:
    return utilisation(fatigue), life(cycles)
