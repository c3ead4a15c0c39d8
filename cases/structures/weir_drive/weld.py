"""The fillet welds between strip and web, by the detail categories of EN 1993-1-9."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from cases.part.solved import SolvedPart
from cases.results.chapter import Chapter
from cases.results.records import Section
from cases.results.service import Ageing
from cases.results.working import step_check, to_calculation, to_check
from cases.structures.weir_drive.drive import Drive, percent
from fatigue import en1993
from geometry.mesh import Floats
from handcalc.check import Calculation, Given, calculate, derive

_XX, _YY, _ZZ, _XY = range(4)
_MARGIN = 1.1
"""On the stress ranges, in place of an estimate of their mesh error; our own margin."""


@dataclass(frozen=True, eq=False)
class WeldRanges:
    """Stress ranges in MPa at the stations `x` along the weld's toes."""

    x: Floats
    along: Floats
    web_across: Floats
    strip_across: Floats
    strip_shear: Floats


def weld_ranges(drive: Drive, rack: SolvedPart) -> WeldRanges:
    """Linearised through web and strip, which leaves out the peak of the model's sharp corner."""
    case, state = drive.case, rack.loading.state(drive.case.loads.fatigue_step)
    web, strip = case.rack.section.web_thickness / 2, case.rack.strip_thickness / 2
    leg = case.weld.leg
    places = case.rack.engaged_position + case.rack.pitch * np.linspace(-2, 2, 33)
    depth = case.rack.section.height
    places = places[(places > depth / 2) & (places < rack.mesh.points[:, 0].max() - depth / 2)]
    rows = []
    for x in places:
        in_web = rack.line([x, web, strip + leg], [x, -web, strip + leg]).stress(state)
        in_strip = rack.line([x, web + leg, -strip], [x, web + leg, strip]).stress(state)
        toe, mean = np.abs(in_web.linear[0]), np.abs(in_strip.membrane)
        rows.append((max(toe[_XX], mean[_XX]), toe[_ZZ], mean[_YY], mean[_XY]))
    return WeldRanges(places, *np.transpose(rows))


def _assess(drive: Drive, detail: en1993.Detail, stress_range: float) -> en1993.DetailResult:
    cycles, gamma = drive.case.service.required_cycles, drive.case.weld.partial_factor
    return en1993.assess_detail(detail, [stress_range], [cycles], gamma_mf=gamma)


def _throat_ranges(drive: Drive, ranges: WeldRanges, index: int) -> list[Calculation]:
    """The normal and the shear stress range in the throat at one station."""
    inputs: dict[str, Given] = {
        "Δσ_y": (ranges.strip_across[index], "MPa"),
        "Δτ_xy": (ranges.strip_shear[index], "MPa"),
        "s": (drive.case.rack.strip_thickness, "mm"),
        "a": (drive.case.weld.throat, "mm"),
    }
    equations = {"normal": "Δσ_w = Δσ_y · s / (2 · a)", "shear": "Δτ_w = Δτ_xy · s / (2 · a)"}
    source = f"FE, mean through the strip at x = {ranges.x[index]:.5g} mm"
    return [
        derive(f"Throat: {name} stress range", equation, "MPa", inputs, source=source)
        for name, equation in equations.items()
    ]


def _largest_range(ranges: WeldRanges, throat: list[Calculation]) -> Calculation:
    inputs: dict[str, Given] = {line.symbol: line for line in throat}
    inputs |= {"Δσ_x": (ranges.along.max(), "MPa"), "Δσ_z": (ranges.web_across.max(), "MPa")}
    name, equation = "Weld: largest stress range", "Δσ = max(Δσ_x, Δσ_z, Δσ_w, √(3) · Δτ_w)"
    source = "EN 1993-1-9:2005, 8: at most 1.5 f_y"
    return calculate(name, equation, "MPa", inputs, source=source, confirmed=True)


def _margin_doubts(
    drive: Drive, places: Iterable[tuple[en1993.Detail, float]], damage: float
) -> tuple[str, ...]:
    """A doubt if the weld passes, but would fail at `_MARGIN` times its stress ranges."""
    along, toe, *throat = (_assess(drive, at, _MARGIN * stress).damage for at, stress in places)
    if damage > 1 or max(along, toe, sum(throat)) <= 1:
        return ()
    return (
        f"The weld's damage is {damage:.2f}, but {percent(_MARGIN - 1)} more stress would take it "
        "above 1, and the mesh error of its stresses is not estimated. Gain that margin by a "
        "larger weld.throat, a better detail, a lower load or fewer cycles.",
    )


def weld_chapter(drive: Drive, ranges: WeldRanges) -> Chapter:
    """The fatigue damage along the weld, at its toe and in its throat, each where worst."""
    weld, cycles = drive.case.weld, drive.case.service.required_cycles
    root, shear = en1993.Detail(weld.root_category), en1993.Detail(weld.shear_category, shear=True)

    def damage_then_shear(throat: list[Calculation]) -> tuple[float, float]:
        sigma, tau = (line.value for line in throat)
        return _assess(drive, root, sigma).damage + _assess(drive, shear, tau).damage, tau

    stations = [_throat_ranges(drive, ranges, index) for index in range(len(ranges.x))]
    throat = max(stations, key=damage_then_shear)
    places = {
        "Along the weld": (en1993.Detail(weld.longitudinal_category), ranges.along.max()),
        "Toe on the web": (en1993.Detail(weld.toe_category), ranges.web_across.max()),
        "Throat, normal": (root, throat[0].value),
        "Throat, shear": (shear, throat[1].value),
    }
    results = {name: _assess(drive, *place) for name, place in places.items()}
    along, toe, *both = results.values()
    damages = {
        "along the weld": along.steps[-1],
        "at the toe on the web": toe.steps[-1],
        "in the throat": en1993.combined_damage(*both),
    }
    working = [
        to_calculation(step, name=f"{name}: {step.name.lower().removesuffix(' 1')}")
        for name, result in results.items()
        for step in result.steps
        if step not in damages.values()
    ]
    section = Section(
        title="Weld of the strip",
        paragraphs=(
            "The weld lies outside the FKM assessment, which is for non-welded material. It is "
            "checked by the detail categories of EN 1993-1-9 instead, and the checks give the "
            f"damage after {cycles:,.0f} cycles.",
            "The ranges come from the rack's FE model, linearised through web and strip at the "
            "weld's toes, so they hold the effect of the holes but not that of the weld's shape. "
            "Each check takes the worst place within two pitches of the engaged pin. Their mesh "
            "error is not estimated. The flank force on the strip bends the web, so the stress at "
            "the toe depends strongly on the strip's share of that force.",
        ),
        calculations=(*map(to_calculation, throat), *working),
        checks=(
            *(step_check(d, 1.0, name=f"Weld: fatigue damage {at}") for at, d in damages.items()),
            to_check(_largest_range(ranges, throat).at_most(1.5 * drive.steel("rack").yielding)),
        ),
    )
    damage = max(each.value for each in damages.values())
    note = "by detail category, with γ_Mf; the mesh error is not estimated"
    ageing = Ageing(
        "weld of the strip", cycles / damage if damage else None, verified=False, note=note
    )
    doubts = _margin_doubts(drive, places.values(), damage)
    return Chapter.of(section, {"weld.damage": damage}, ageing=(ageing,), doubts=doubts)
