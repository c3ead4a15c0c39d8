"""The nominal path of a bar, written out for the report."""

from __future__ import annotations

import numpy as np

from cases.crosscheck.bar_path import BarPath
from cases.crosscheck.beam_diagrams import beam_diagrams
from cases.crosscheck.coverage import nearby_loads
from cases.crosscheck.equilibrium import SECTION_FORCES, UNITS, WrittenStatics, cells
from cases.crosscheck.fe_peak import compare_assessments
from cases.crosscheck.hand_path import HandPath
from cases.part.nominal_assessment import overrides_left_out
from cases.results.chapter import Chapter
from cases.results.records import Comparison, Section, Table
from cases.results.working import compare, to_calculations, warnings_of
from fatigue import LOAD_TYPES
from geometry.shapes import RackBeam
from handcalc.check import Calculation, Given, derive


def bar_chapter(path: BarPath) -> HandPath:
    bar, solved, peak = path.bar, path.solved, path.peak
    lines = [line for line in path.force_lines.values() if line.value]
    lines += [*bar.working, bar.area, bar.inertia_y, bar.inertia_z]
    lines += [bar.torsion] if bar.torsion and "torsion" in path.stress_lines else []
    lines += path.stress_lines.values()
    diagrams = beam_diagrams(solved, path.state)
    # The worst of all sections along the span stands for the governing one.
    along_span = {comparison.link for comparison in diagrams.comparisons}
    here = (*path.section_comparisons(), *path.stress_comparisons())
    if path.cut.crosses_clamp:
        here = ()
    comparisons = [comparison for comparison in here if comparison.link not in along_span]
    paragraphs = [
        f"The section is at x = {path.x:.5g} mm, for {bar.place}. "
        f'The working is for step "{path.state.name}".'
    ]
    if path.cut.crosses_clamp:
        paragraphs.append("The FE cut meets a held face and is rough there, so it is not compared.")
    shown, factors, remarks, assessed = {path.state.name}, [], [], None
    if peak and not path.gap:
        nominal, factors = path.assess(peak), _factors_in_use(path)
        assessed, peak_stress = (peak, nominal.assessment), path.peak_comparison(peak)
        lines += [*factors, *path.peak_lines, *path.pin_factor, *bar.asides]
        comparisons += [peak_stress, *compare_assessments(solved, *assessed)]
        places = f"static strength governs {path.where(nominal.static_position)}"
        if solved.loading.duties:
            places += f"; fatigue {path.where(nominal.fatigue_position)}"
        paragraphs += [f"By nominal stresses, {places}.", *bar.remarks]
        paragraphs += overrides_left_out(solved.case.override)
        shown |= {nominal.assessment.static_step, *nominal.assessment.governing_steps}
        if isinstance(solved.model, RackBeam) and "axial" in path.stress_lines:
            line, comparison, text = _plain_tension(path, peak_stress)
            lines.append(line)
            comparisons.append(comparison)
            remarks.append(text)
    section = Section(
        title="Nominal stress",
        paragraphs=tuple(paragraphs),
        calculations=to_calculations(dict.fromkeys(lines)),
        tables=(_force_table(path, shown),),
    )
    chapter = Chapter.of(section, comparisons=tuple(comparisons), warnings=warnings_of(factors))
    if diagrams.comparisons:
        chapter += diagrams
    causes = (bar.cause, *nearby_loads(path.written.body, bar))
    return HandPath(chapter, path.state, path.gap, causes, assessed, tuple(remarks))


def _factors_in_use(path: BarPath) -> list[Calculation]:
    """The K_t of each load type that occurs in some state."""
    bar = path.bar
    stresses = [bar.stresses(path.forces(state)) for state in path.solved.loading.extreme_states]
    sizes = np.abs(stresses).max(axis=(0, 1, 2))
    used = [name for name, size in zip(LOAD_TYPES, sizes, strict=True) if size > 1e-4 * sizes.max()]
    return [bar.kt[name] for name in used if name in bar.kt] + ([bar.pin.factor] if bar.pin else [])


def _force_table(path: BarPath, names: set[str]) -> Table:
    rows = []
    for state in path.solved.loading.listed_states:
        if state.name in names:
            tidy = WrittenStatics(path.solved, state).tidy
            hand = np.where(path.unknown, np.nan, tidy(path.forces(state)[path.section]))
            rows.append((state.name, "statics", *cells(hand)))
            rows.append((state.name, "FE", *cells(tidy(path.from_fe(state)))))
    columns = (f"{name} ({unit})" for name, unit in zip(SECTION_FORCES, UNITS, strict=True))
    return Table(
        title="Section forces in the governing steps",
        columns=("Step", "From", *columns),
        rows=tuple(rows),
        note="On the face that looks along +x, about its centroid.",
    )


def _plain_tension(path: BarPath, peak: Comparison) -> tuple[Calculation, Comparison, str]:
    """The F/A of a rack's bare profile, by which racks are often sized, against the peak."""
    inputs: dict[str, Given] = {"N": path.force_lines["N"], "A0": path.bar.working[0]}
    plain = derive("Tension over the bare profile", "σ_0 = abs(N) / A0", "MPa", inputs)
    net = abs(path.stress_lines["axial"].value)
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
    return plain, compare(name, plain.value, peak.fem, "MPa", "peak stress", note=peak.note), text
