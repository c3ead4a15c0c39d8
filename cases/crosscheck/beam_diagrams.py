"""Beam theory along the span, with FE cuts as markers."""

from __future__ import annotations

import numpy as np

from cases.crosscheck.solid_bars import INSET, profile_section
from cases.crosscheck.span import BeamSpan, cut_span
from cases.part.loading import LoadState
from cases.part.solved import SolvedPart
from cases.part.solved_cuts import SolvedCut
from cases.results.chapter import Chapter
from cases.results.records import Chart, Comparison, Section
from cases.results.working import compare, to_calculations
from geometry.mesh import Floats
from geometry.shapes import IBeam, RackBeam
from handcalc.check import Calculation, Given, derive
from handcalc.sections import ISection
from solver.problem import Fixed

_FLANGE_MEAN = "FE: the mean over the flange, taken linearly to its outer face."
_FLANGE_FACE = "FE: the mean across the outer face, which holds the flange's own bending at a pad."


def beam_diagrams(solved: SolvedPart, state: LoadState) -> Chapter:
    """Forces in the plane that is bent most; for an upright I-beam, stresses and deflection too.

    Empty for any shape but a beam or a rack.
    """
    shape = solved.model
    if not isinstance(shape, IBeam | RackBeam) or not (span := cut_span(solved, state, shape)):
        return Chapter()
    section = profile_section(shape)
    sizes = np.abs(span.hand / np.repeat([1, shape.height], 3)).max(axis=0)
    present = sizes > 1e-3 * sizes.max()
    upright = not present[5] or sizes[4] / section.modulus >= sizes[5] / section.weak_modulus
    axis, bending, sag = (2, 4, -1) if upright else (1, 5, 1)
    lines = {
        "Normal force": (0, 1, "N", "Tension is positive."),
        "Shear force": (axis, -1, "N", f"Along {'xyz'[axis]}; positive where the moment rises."),
        "Bending moment": (bending, sag, "N·mm", f"Positive where it sags, with {'xyz'[axis]} up."),
    }
    charts, comparisons, working = [], [], []
    for name, (component, sign, unit, note) in lines.items():
        if present[component]:
            hand, fem = sign * span.hand[:, component], sign * span.fem[:, component]
            charts.append(span.chart(name, f"{name} ({unit})", {"": (hand, fem)}, note))
            comparisons += span.worst(f"{name} along the span", hand, fem, unit, "section force")
    if isinstance(shape, IBeam) and upright and present[4]:
        stress_charts, stresses = _stresses(span, section, with_shear=bool(present[2]))
        chart, deflection, line = _deflection(solved, span, section)
        charts += [*stress_charts, chart]
        comparisons += [*stresses, deflection]
        working.append(line)
    diagrams = Section(
        title="Beam diagrams", calculations=to_calculations(working), charts=tuple(charts)
    )
    return Chapter(comparisons=tuple(comparisons), sections=(diagrams,) if charts else ())


def _stresses(
    span: BeamSpan, section: ISection, *, with_shear: bool
) -> tuple[list[Chart], list[Comparison]]:
    means = np.transpose([_flange_means(cut, span.state, section) for cut in span.cuts])
    *faces, web = np.transpose([_on_outline(cut, span.state, section) for cut in span.cuts])
    axial, bending = span.hand[:, 0] / section.area, span.hand[:, 4] / section.modulus
    hand = np.array([axial + bending, axial - bending])
    lines = {"top, ": (hand[0], faces[0]), "bottom, ": (hand[1], faces[1])}
    charts = [span.chart("Flange stress", "σ (MPa)", lines, f"N/A ± M/W. {_FLANGE_FACE}")]
    found = span.worst("Flange stress", hand, means, "MPa", "nominal stress", 0.5, _FLANGE_MEAN)
    name = "Flange stress at the surface"
    found += span.worst(name, hand, np.array(faces), "MPa", "nominal stress", 1, _FLANGE_FACE)
    if with_shear:
        per_force = section.first_moment / (section.second_moment * section.shear_width)
        shear, note = -span.hand[:, 2] * per_force, "V · S / (I · t_w), at half height."
        charts.append(span.chart("Web shear stress", "τ (MPa)", {"": (shear, -web)}, note))
        found += span.worst("Web shear stress", shear, -web, "MPa", "nominal stress", 1)
    return charts, found


def _flange_means(cut: SolvedCut, state: LoadState, section: ISection) -> list[float]:
    """σ_xx of the top and the bottom flange, without their own bending."""
    plane, stress = cut.section, cut.inner_stress(state)
    area, z = plane.weights.sum(axis=1), plane.inside.xyz[..., 2].mean(axis=1)
    membrane, found = cut.membrane_stress(state), []
    for side in (1, -1):
        share = area * (side * z > section.height / 2 - section.flange_thickness)
        mean, height = np.array([stress[:, 0], side * z]) @ share / share.sum()
        found.append(membrane + (mean - membrane) * section.height / (2 * height))
    return found


def _on_outline(cut: SolvedCut, state: LoadState, section: ISection) -> list[float]:
    """σ_xx across the top and the bottom face, and τ_xz in the middle of the web."""
    outline, stress = cut.section.outline, cut.outline_stress(state)
    width, z = np.ptp(outline.xyz[..., 1], axis=1), outline.xyz[..., 2] / section.height
    faces = [width * (np.abs(z - side / 2) < 1e-6).all(axis=1) for side in (1, -1)]
    across = (stress[:, 1:, 0] + stress[:, :-1, 0]).mean(axis=1) / 2
    middle = np.abs(z) <= np.abs(z).min() + 0.01
    return [*(face @ across / face.sum() for face in faces), stress[middle, 5].mean()]


def _deflection(
    solved: SolvedPart, span: BeamSpan, section: ISection
) -> tuple[Chart, Comparison, Calculation]:
    """Timoshenko's, from the line through the outer supports, or from a single clamp."""
    x, material = span.x, solved.problem.materials[1]
    has_clamp = any(isinstance(support, Fixed) for support in solved.problem.supports)
    held = span.supports or [x[0]]
    is_single = held[-1] - held[0] < INSET * x[-1]
    if is_single and not (has_clamp and span.supports):
        held, is_single = [x[0], x[-1]], False

    def integral(values: Floats) -> Floats:
        return np.r_[0, np.cumsum((values[1:] + values[:-1]) / 2 * np.diff(x))]

    def from_supports(at: Floats, line: Floats) -> Floats:
        first, last = np.interp([held[0], held[-1]], at, line)
        slope = 0.0 if is_single else (last - first) / (held[-1] - held[0])
        return line - first - slope * (at - held[0])

    turn = integral(-span.hand[:, 4])
    bent = from_supports(x, integral(turn - np.interp(held[0], x, turn)))
    sheared = from_supports(x, integral(span.hand[:, 2]))
    modulus, shear_modulus = material.youngs_modulus, material.lame[1]
    hand = bent / (modulus * section.second_moment) + sheared / (shear_modulus * section.shear_area)
    means = np.array([cut.displacement(span.state) for cut in span.cuts])
    fem = from_supports(x[span.stations], means[:, 2])
    worst = int(np.abs(hand[span.stations]).argmax())
    index = span.stations[worst]
    inputs: dict[str, Given] = {
        "J_M": (bent[index], "N·mm³"), "J_V": (sheared[index], "N·mm"),
        "E": (modulus, "MPa"), "G": (shear_modulus, "MPa"),
        "I_y": (section.second_moment, "mm⁴"), "A_s": (section.shear_area, "mm²"),
    }  # fmt: skip
    line = derive(
        f"Deflection at x = {x[index]:.5g} mm",
        "w = J_M / (E · I_y) + J_V / (G · A_s)",
        "mm",
        inputs,
        source="Timoshenko; J_M = ∬ M dx² and J_V = −∫ V dx of the diagrams; A_s after Cowper",
    )
    datum = "the line through the sections at " + (
        "the supports" if held is span.supports else "the ends"
    )
    about = f"Mean over the section, measured from {'the clamp' if is_single else datum}."
    note = f'Step "{span.state.name}", x = {x[index]:.5g} mm. {about}'
    return (
        span.chart("Deflection", "w (mm)", {"": (hand, fem)}, about),
        compare("Deflection", line.value, fem[worst], "mm", "deflection", error=0.02, note=note),
        line,
    )
