"""The girder's nominal stress ranges against the detail categories of EN 1993-1-9."""

from __future__ import annotations

from dataclasses import replace

from cases.results import records
from cases.results.chapter import Chapter
from cases.results.service import Ageing
from cases.results.working import step_check, to_calculations, to_checks
from cases.structures.bascule_bridge.ranges import Ranges, force_ranges
from cases.structures.bascule_bridge.schema import BasculeBridgeCase, Detail
from fatigue import en1993
from handcalc import stresses
from handcalc.check import Calculation, Given, calculate, derive


def assess_details(
    case: BasculeBridgeCase, table: Detail, crossings: float, yield_strength: float | None
) -> Chapter:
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
        ranges, result, largest = _worst_section(case, detail, crossings, factor)
        lines = _crossing_range(case, detail, ranges.position, place)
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
        f"Each of {crossings:,.0f} crossings is one cycle, in which the shear force at every "
        f"section swings by the whole traffic load.{measured} The flange's outer face and the "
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
    case: BasculeBridgeCase, detail: en1993.Detail, crossings: float, factor: float
) -> tuple[Ranges, en1993.DetailResult, float]:
    """Also the largest stress range of any section."""
    section = case.girder.section
    per_unit = stresses.shear_stress(1.0, section).value if detail.shear else 1 / section.modulus
    rated = [
        (each, en1993.assess_detail(detail, per_unit * each.sizes, each.counts, gamma_mf=factor))
        for each in force_ranges(case, crossings, shear=detail.shear)
    ]
    ranges, result = max(rated, key=lambda pair: (pair[1].damage, pair[1].utilisation))
    return ranges, result, per_unit * max(float(each.sizes.max()) for each, _ in rated)


def _crossing_range(
    case: BasculeBridgeCase, detail: en1993.Detail, position: float, place: str
) -> list[Calculation]:
    section, load = case.girder.section, case.traffic.load
    name = f"Stress range of a crossing, {place}"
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
