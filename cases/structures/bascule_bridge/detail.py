"""The girder's nominal stress ranges against the detail categories of EN 1993-1-9."""

from __future__ import annotations

from dataclasses import replace

from cases.results import records
from cases.results.chapter import Chapter
from cases.results.service import Ageing
from cases.results.working import step_check, to_calculations, to_checks
from cases.structures.bascule_bridge.girder import Girder
from cases.structures.bascule_bridge.ranges import Ranges, stress_ranges
from cases.structures.bascule_bridge.schema import Detail
from fatigue import en1993
from handcalc import stresses
from handcalc.check import Calculation, Given, calculate, derive


def assess_details(
    girder: Girder, table: Detail, crossings: float, yield_strength: float | None
) -> Chapter:
    case = girder.case
    details = {
        "flange": en1993.Detail(table.category),
        "web": en1993.Detail(table.shear_category, shear=True),
    }
    factor = en1993.partial_factor(table.method, table.consequence)
    cycles = crossings + sum(history.count for history in case.history)
    working: list[records.Calculation] = []
    checks, ageing = [], []
    values: dict[str, float | None] = {}
    for place, detail in details.items():
        ranges, result, largest = _worst_section(girder, detail, crossings, factor)
        lines = _crossing_range(girder, detail, ranges, place)
        *steps, damage = result.steps
        working += to_calculations(lines)
        working += [replace(s, name=f"{s.name}, {place}") for s in to_calculations(steps)]
        note = f"Category {detail.category:g}. The utilisation is that of the stress range."
        check = step_check(damage, 1.0, name=f"EN 1993-1-9 damage in the {place}", note=note)
        checks.append(replace(check, utilisation=result.utilisation))
        checks += _beyond_the_method(place, largest, detail, yield_strength)
        life = cycles / result.damage if result.damage else None
        ageing.append(Ageing(f"{place}, EN 1993-1-9", life, note=f"with γ_Mf = {factor:g}"))
        values |= {
            f"{place}.stress_range": lines[-1].value,
            f"{place}.damage": result.damage,
            f"{place}.life_cycles": life,
        }
    measured = " The measured histories add their rainflow cycles." if case.history else ""
    paragraphs = (
        f"Each of {crossings:,.0f} crossings is one cycle, from the least to the greatest "
        f"stress that it brings to a section.{measured} The flange's outer face and the "
        "middle of the web are checked each on its own, at their worst section, with compression "
        "counted in full. The local stress under the pads is left to the FKM assessment.",
        f"γ_Mf = {factor:g} is for {table.method} and {table.consequence} consequence. The curves "
        "were confirmed second-hand. The values of γ_Mf are recalled; check your national annex.",
    )
    section = records.Section(
        title="Fatigue to EN 1993-1-9",
        paragraphs=paragraphs,
        calculations=tuple(working),
        checks=tuple(checks),
    )
    return Chapter.of(section, values, ageing=tuple(ageing))


def _worst_section(
    girder: Girder, detail: en1993.Detail, crossings: float, factor: float
) -> tuple[Ranges, en1993.DetailResult, float]:
    """Also the largest stress range of any section."""
    rated = [
        (each, en1993.assess_detail(detail, each.sizes, each.counts, gamma_mf=factor))
        for each in stress_ranges(girder, crossings, shear=detail.shear)
    ]
    ranges, result = max(rated, key=lambda pair: (pair[1].damage, pair[1].utilisation))
    return ranges, result, max(float(each.sizes.max()) for each, _ in rated)


def _crossing_range(
    girder: Girder, detail: en1993.Detail, ranges: Ranges, place: str
) -> list[Calculation]:
    case, position = girder.case, ranges.position
    section, load = case.girder.section, case.traffic.load
    name = f"Stress range of a crossing, {place}"
    if girder.lifts:
        s, formula = ("τ", "V · S / (I · t_w)") if detail.shear else ("σ", "N/A ± M/W")
        ends: dict[str, Given] = {
            f"{s}_max": (ranges.crossing.max(), "MPa"),
            f"{s}_min": (ranges.crossing.min(), "MPa"),
        }
        source = f"{formula} at x = {position:.0f} mm, while traffic and tie rod change"
        return [derive(name, f"Δ{s} = {s}_max − {s}_min", "MPa", ends, source=source)]
    if detail.shear:
        return [replace(stresses.shear_stress(load, section), name=name, symbol="Δτ")]
    inputs: dict[str, Given] = {
        "F": (load, "N"),
        "L": (case.girder.span, "mm"),
        "x": (position, "mm"),
    }
    moment = derive("Range of the moment", "ΔM = F · x · (L − x) / L", "N·mm", inputs)
    stress = stresses.bending_stress(moment.value, section.modulus)
    return [moment, replace(stress, name=name, symbol="Δσ")]


def _beyond_the_method(
    place: str, largest: float, detail: en1993.Detail, yield_strength: float | None
) -> tuple[records.Check, ...]:
    """A failing check where the range is too large for the curves, whatever the cycles."""
    if yield_strength is None:
        return ()
    check = calculate(
        f"Largest range over the yield strength, {place}",
        "ρ = √(3) · Δτ / f_y" if detail.shear else "ρ = Δσ / f_y",
        "",
        {"Δτ": (largest, "MPa"), "Δσ": (largest, "MPa"), "f_y": (yield_strength, "MPa")},
        source="The curves of EN 1993-1-9:2005 end at 1.5",
        confirmed=True,
    ).at_most(1.5)
    return () if check.passed else to_checks(check)
