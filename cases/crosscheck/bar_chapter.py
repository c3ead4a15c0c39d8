"""The nominal path of a bar, written out for the report."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from cases.crosscheck.bar_path import BarPath
from cases.crosscheck.equilibrium import SECTION_FORCES, UNITS, FreeBody
from cases.crosscheck.nominal import compare_assessments, left_out
from cases.crosscheck.result import CrossCheck
from cases.results.records import Section, Table
from cases.results.working import compare, to_calculations, warnings_of
from fatigue import LOAD_TYPES
from handcalc.check import Calculation, Given, derive


def bar_chapter(path: BarPath) -> CrossCheck:
    bar, solved, loading = path.bar, path.solved, path.solved.loading
    lines = [line for line in path.force_lines.values() if line.value]
    lines += [*bar.working, bar.area, bar.inertia_y, bar.inertia_z]
    lines += [bar.torsion] if bar.torsion and "torsion" in path.stress_lines else []
    lines += path.stress_lines.values()
    found = CrossCheck(comparisons=(*path.section_comparisons(), *path.stress_comparisons()))
    paragraphs = [
        f"The section is at x = {path.x:.5g} mm, for {bar.place}. "
        f'The working is for step "{loading.names[path.step]}".'
    ]
    shown = {path.step}
    if path.local and not path.gap:
        nominal, factors = path.nominal, _factors_in_use(path)
        lines += [*factors, *path.peak_lines, *path.pin_factor, *bar.asides]
        found += CrossCheck(comparisons=(path.peak_comparison(),), warnings=warnings_of(factors))
        found += compare_assessments(solved, path.local, nominal.assessment)
        places = f"static strength governs {path.where(nominal.static_position)}"
        if loading.duties:
            places += f"; fatigue {path.where(nominal.fatigue_position)}"
        settings = solved.assessor.inputs(1, path.local.face)[1]
        paragraphs += [f"By nominal stresses, {places}.", *bar.remarks, *left_out(settings)]
        named = {nominal.assessment.static_step, *nominal.assessment.governing_steps}
        shown |= {loading.names.index(name) for name in named if name in loading.names}
    section = Section(
        title="Nominal stress",
        paragraphs=tuple(paragraphs),
        calculations=to_calculations(dict.fromkeys(lines)),
        tables=(_force_table(path, sorted(shown)),),
    )
    return replace(found, sections=(section,))


def _factors_in_use(path: BarPath) -> list[Calculation]:
    bar = path.bar
    sizes = np.abs(path.solved.loading.extremes @ bar.stresses(path.forces)).max(axis=(0, 1, 2))
    used = [name for name, size in zip(LOAD_TYPES, sizes, strict=True) if size > 1e-4 * sizes.max()]
    return [bar.kt[name] for name in used if name in bar.kt] + ([bar.pin.factor] if bar.pin else [])


def _force_table(path: BarPath, steps: list[int]) -> Table:
    loading, rows = path.solved.loading, []
    for step in steps:
        body, name = FreeBody(path.statics, loading.factors[step]), loading.names[step]
        hand = body.tidy(body.factors @ path.forces[path.spot[0]]).tolist()
        known = [None if gap else value for value, gap in zip(hand, path.unknown, strict=True)]
        rows.append((name, "statics", *known))
        rows.append((name, "FE", *body.tidy(body.factors @ path.from_fe).tolist()))
    columns = (f"{name} ({unit})" for name, unit in zip(SECTION_FORCES, UNITS, strict=True))
    return Table(
        title="Section forces in the governing steps",
        columns=("Step", "From", *columns),
        rows=tuple(rows),
        note="On the face that looks along +x, about its centroid.",
    )


def with_plain_tension(found: CrossCheck, path: BarPath) -> tuple[CrossCheck, list[str]]:
    """Add the F/A of a rack's bare profile, by which racks are often sized, and explain the gap."""
    if "axial" not in path.stress_lines:
        return found, []
    inputs: dict[str, Given] = {"N": path.force_lines["N"], "A0": path.bar.working[0]}
    plain = derive("Tension over the bare profile", "σ_0 = abs(N) / A0", "MPa", inputs)
    peak, net = found.comparison("Peak stress"), abs(path.stress_lines["axial"].value)
    nominal = abs(sum(line.value for line in path.stress_lines.values()))
    raised = "The hole and its pin raise" if path.bar.pin else "The hole raises"
    text = (
        f"F/A of the bare profile is {plain.value:.4g} MPa. On the net section, with the strip and "
        f"less the holes, it is {net:.4g} MPa. The pins lie beside the centroid, so with bending "
        f"the nominal stress at the hole's edge is {nominal:.4g} MPa. {raised} that to "
        f"{peak.hand:.4g} MPa by hand. FE finds {peak.fem:.4g} MPa, "
        f"{(peak.fem or 0.0) / plain.value:.1f} times F/A."
    )
    name = "Peak stress against F/A"
    comparison = compare(name, plain.value, peak.fem, "MPa", "peak stress", note=peak.note)
    first, *others = found.sections
    first = replace(first, calculations=first.calculations + to_calculations(plain))
    return replace(found, sections=(first, *others)) + CrossCheck(comparisons=(comparison,)), [text]
