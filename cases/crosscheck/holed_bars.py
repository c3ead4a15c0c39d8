"""The net sections of the shapes with holes: plates, lugs and racks."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cases.crosscheck.bars import BarSection, Fibre, Pinned
from cases.crosscheck.solid_bars import profile_lines, profile_section, span_positions
from cases.part.solved import SolvedPart
from geometry.mesh import Floats
from geometry.shapes import Lug, Plate, RackBeam
from geometry.shapes.rack_pin import RIMS
from handcalc import notches, sections
from handcalc.check import Calculation, Given, derive
from handcalc.concentration import pin_loaded_lug
from solver.problem import BearingPressure

_WIDEST_LUG_HOLE = 0.75
_MOST_OBLIQUE = math.radians(25)
_BESIDE_THE_PIN = 0.51
"""From its axis, in diameters."""
_THIN_PLATE = (
    "The formulas are for a thin strip; in a thick one the peak is higher at mid-thickness."
)


def plate_bars(shape: Plate, solved: SolvedPart) -> list[BarSection]:
    """The plain plate, and the net section through each line of holes across it."""
    statics = solved.statics
    holes = [(centre, row.diameter / 2) for row in shape.holes for centre in row.centres]
    bars = [_strip(shape.width, shape.thickness, span_positions(statics, shape.length), [])]
    half = shape.width / 2
    sides = solved.mesh.groups["sides"].faces
    is_cut_out = any(np.isin(support.spread.face, sides).any() for support in statics.supports)
    for x in sorted({round(centre.real, 9) for centre, _ in holes}):
        chords = [
            (max(centre.imag - reach, -half), min(centre.imag + reach, half))
            for centre, radius in holes
            if (reach := math.sqrt(max(radius**2 - (centre.real - x) ** 2, 0)))
        ]
        here = [i for i, (centre, _) in enumerate(holes) if abs(centre.real - x) < 1e-6]
        faces = tuple(face for i in here for face in solved.mesh.groups[f"hole-{i + 1}"].faces)
        bar = _strip(shape.width, shape.thickness, np.array([x]), chords)
        diameter = 2 * max(holes[i][1] for i in here)
        lost = sum(high - low for low, high in chords)
        width = diameter * shape.width / lost
        place = f"the hole{'s' * (len(here) > 1)} at x = {x:g} mm"
        bar = _with_hole(replace(bar, place=place, faces=faces), width, diameter)
        if not is_cut_out and all(abs(holes[i][0].imag) > half * (1 - 1e-6) for i in here):
            notch = notches.flat_notch(
                shape.width - lost, shape.width, diameter / 2, shape.thickness
            )
            factor = replace(notch["tension"].factor, symbol="K_t")
            bar = replace(bar, kt=dict.fromkeys(bar.kt, factor))
        elif len(chords) > 1 or holes[here[0]][0].imag:
            remark = (
                f"K_t is that of a central hole in a strip {width:.4g} mm wide, which loses the "
                "same share of its section."
            )
            bar = replace(bar, remarks=(*bar.remarks, remark))
        bars.append(_with_pin(bar, solved, width, diameter, bar.area))
    return bars


def lug_bar(shape: Lug, solved: SolvedPart) -> BarSection:
    radius, half = shape.hole_diameter / 2, shape.width / 2
    short = max(half - (shape.end_distance or half), 0.0)
    width = 2 * math.sqrt(half**2 - short**2)
    if width < 1.001 * shape.hole_diameter:
        width = shape.width
    bar = _strip(width, shape.thickness, np.zeros(1), [(-radius, radius)])
    bar = replace(bar, place="the hole", faces=solved.mesh.groups["hole"].faces)
    bar = _with_hole(bar, width, shape.hole_diameter)
    if (shape.end_distance or half) < shape.width:
        bar = replace(bar, cause="A head that is shorter than the width raises the real peak.")
    return _with_pin(bar, solved, width, shape.hole_diameter, bar.area)


def rack_bars(shape: RackBeam, solved: SolvedPart) -> list[BarSection]:
    """The net section through each pin."""
    profile = profile_lines(shape, "0")
    diameter, offset, half = shape.pin_diameter, shape.pin_offset, shape.width / 2
    inputs: dict[str, Given] = {line.symbol: line for line in profile}
    inputs |= {
        "d": (diameter, "mm"), "e": (offset, "mm"), "b": (shape.width, "mm"),
        "h": (shape.height, "mm"), "t_f": (shape.flange_thickness, "mm"),
        "s": (shape.strip_thickness, "mm"), "t_w": (shape.web_thickness, "mm"),
    }  # fmt: skip
    lines = {}
    for name, equation, unit in (
        ("Width of the strip", "b_s = (b − t_w)/2", "mm"),
        ("Centre of the strip", "y_s = (b + t_w)/4", "mm"),
        ("Thickness that the pin passes through", "t = 2 · t_f + s", "mm"),
        ("Net area", "A = A0 + b_s · s − d · t", "mm²"),
        ("Centroid of the net section", "y_c = (b_s · s · y_s − d · t · e) / A", "mm"),
        ("Net second moment about y",
         "I_y = I_y0 + (b_s − d) · s³/12 − d · (h³ − (h − 2 · t_f)³)/12", "mm⁴"),
        ("Net second moment about z",
         "I_z = I_z0 + b_s · s · (b_s²/12 + y_s²) − d · t · (d²/12 + e²) − A · y_c²", "mm⁴"),
        ("Width of the lug, twice the edge distance", "B = b − 2 · e", "mm"),
        ("Net area of the lug", "A_lug = (B − d) · t", "mm²"),
    ):  # fmt: skip
        line = derive(name, equation, unit, inputs)
        inputs[line.symbol] = lines[line.symbol] = line
    flange = (shape.height - shape.flange_thickness) / 2
    fibres = [
        Fibre(f"at the {side} edge of the hole in the {plate}", y, z)
        for side, y in (("outer", offset + diameter / 2), ("inner", offset - diameter / 2))
        for plate, z in (("strip", 0.0), ("bottom flange", -flange), ("top flange", flange))
    ]
    bar = BarSection(
        place="",
        positions=np.zeros(1),
        depth=shape.width,
        area=lines["A"],
        inertia_y=lines["I_y"],
        inertia_z=lines["I_z"],
        centroid_y=lines["y_c"].value,
        torsion_modulus=profile_section(shape).torsion_modulus,
        fibres=(*fibres, *_corners(half, shape.height / 2, at_notch=False)),
        section_gradient={"bending": 2 / shape.width},
        working=(*profile, *lines.values()),
        remarks=(
            "The net section is given no plastic reserve, and the strip's weld is not assessed.",
        ),
    )
    bar = replace(
        _with_hole(bar, lines["B"].value, diameter),
        cause=(
            "The hand path takes the flange round the hole as a symmetric strip, although it is "
            "free on one side and joined to the web on the other, and ignores the next holes."
        ),
    )
    bars = []
    for number, x in enumerate(shape.pin_positions, 1):
        faces, place = solved.mesh.groups[f"pin-{number}"].faces, f"the holes of pin {number}"
        here = replace(bar, place=place, positions=np.array([x]), faces=faces)
        fitted = solved.mesh.groups[RIMS].faces if number == shape.fitted_pin else ()
        bars.append(_with_pin(here, solved, lines["B"].value, diameter, lines["A_lug"], fitted))
    return bars


def _corners(y: float, z: float, *, at_notch: bool) -> list[Fibre]:
    places = [(a * y, b * z) for a in (1, -1) for b in (1, -1)]
    return [
        Fibre(f"at the corner y = {a:g}, z = {b:g}", a, b, at_notch=at_notch) for a, b in places
    ]


def _strip(
    width: float, thickness: float, positions: Floats, chords: Sequence[tuple[float, float]]
) -> BarSection:
    """A rectangle less the `chords` of holes, each from one y to another."""
    gross = sections.rectangle(width, thickness)
    inputs: dict[str, Given] = {"b": (width, "mm"), "t": (thickness, "mm")}
    lengths = np.array([high - low for low, high in chords])
    middles = np.array([(high + low) / 2 for low, high in chords])
    inputs |= {
        "d": (lengths.sum(), "mm"),
        "S_d": (round(float(lengths @ middles), 9), "mm²"),
        "I_d": (lengths @ (lengths**2 / 12 + middles**2), "mm³"),
    }
    net, source = (
        ("(b − d)", "d, S_d, I_d: ∫ dy, ∫ y dy, ∫ y² dy over the holes") if chords else ("b", "")
    )
    inputs["A"] = area = derive("Net area" if chords else "Area", f"A = {net} · t", "mm²", inputs)
    inputs["y_c"] = centroid = derive("Centroid", "y_c = −S_d · t / A", "mm", inputs, source=source)
    formula = "I_z = (b³/12 − I_d) · t − A · y_c²" if chords else "I_z = b³ · t / 12"
    inertia_z = derive("Second moment about z", formula, "mm⁴", inputs, source=source)
    fibres = _corners(width / 2, thickness / 2, at_notch=not chords)
    edges = [y for chord in chords for y in chord if abs(y) < width / 2 * (1 - 1e-6)]
    fibres += [
        Fibre(f"at the hole's edge y = {y:.5g}, z = {z:g}", y, z)
        for y in edges
        for z in (0.0, thickness / 2, -thickness / 2)
    ]
    if not chords:
        in_plane = thickness * width**2 / 8, inertia_z.value, thickness
        fibres.append(Fibre("in the middle of the top", 0.0, thickness / 2, (1.0, 0.0), in_plane))
        across = gross.first_moment, gross.second_moment, width
        fibres.append(Fibre("in the middle of a side", width / 2, 0.0, (0.0, 1.0), across))
    return BarSection(
        place="the most stressed section",
        positions=positions,
        depth=width,
        area=area,
        inertia_y=derive("Second moment about y", f"I_y = {net} · t³ / 12", "mm⁴", inputs),
        inertia_z=inertia_z,
        centroid_y=centroid.value,
        torsion_modulus=gross.torsion_modulus,
        fibres=tuple(fibres),
        plastic={"bending": gross.plastic_bending_factor},
        section_gradient={"bending": 2 / width},
        working=(area, centroid) if centroid.value else (),
        cause="Beam theory leaves out holes, and the local stress where loads and supports act.",
    )


def _with_hole(bar: BarSection, width: float, diameter: float) -> BarSection:
    hole = notches.flat_hole(width, diameter, 1.0)["tension"]
    return replace(
        bar,
        kt=dict.fromkeys(("axial", "bending"), hole.factor),
        notch_gradient=dict.fromkeys(("axial", "bending"), hole.gradient),
        remarks=(*bar.remarks, "Bending at the hole's edge takes the K_t of tension."),
        cause=_THIN_PLATE,
    )


def _with_pin(
    bar: BarSection,
    solved: SolvedPart,
    width: float,
    diameter: float,
    area: Calculation,
    fitted: tuple[int, ...] = (),
) -> BarSection:
    """Add the pull of whatever bears on the holes, or say why the lug formula does not fit.

    A pin that is `fitted` in them passes on what acts on these faces of it.
    """
    bodies = solved.extreme_bodies
    pulls, net = {}, np.zeros((len(bodies), 3))
    for acting in solved.statics.acting:
        on_hole = np.isin(acting.spread.face, fitted or bar.faces)
        if not (on_hole.any() and any(body.strengths[acting].any() for body in bodies)):
            continue
        if not (fitted or isinstance(acting.source, BearingPressure)):
            gap = (
                f'"{acting.name}" acts all round the hole, and the K_t formulas are for an open '
                "hole or for a pin that bears on one side. Use bearing_force for a pin."
            )
            return replace(bar, gap=gap)
        forces = acting.patterns[on_hole, 0, :3]
        pulls[acting] = np.sign(acting.spread.xyz[on_hole, 0] - bar.positions[0]) @ forces[:, 0]
        net += [body.strengths[acting] * forces.sum(axis=0) for body in bodies]
    if not net.any():
        return bar
    if fitted:
        way = np.sign(net[np.abs(net[:, 0]).argmax(), 0])
        pulls = {acting: way * acting.resultants[0, 0] for acting in pulls}
        remark = "The pin fills the holes, so the section forces are taken just before it."
        beside = bar.positions - way * _BESIDE_THE_PIN * diameter
        bar = replace(bar, positions=beside, is_filled=True, remarks=(*bar.remarks, remark))
    along, across, _ = np.abs(net).max(axis=0)
    if math.atan2(across, along) > _MOST_OBLIQUE:
        gap = "The pin pulls more than 25° off the axis, which the lug formula does not cover."
        return replace(bar, gap=gap)
    if diameter > _WIDEST_LUG_HOLE * width:
        gap = f"The hole takes {diameter / width:.0%} of the width; the lug formula holds to 75 %."
        return replace(bar, gap=gap)
    factor = replace(pin_loaded_lug(width, diameter), symbol="K_lug")
    cause = (
        "The lug factor is good to 15 %: it stems from tests with a close pin, while FE takes "
        f"{'the contact of a pin that bends' if fitted else 'a cosine pressure'}."
    )
    return replace(bar, pin=Pinned(pulls, factor, area), cause=f"{cause} {bar.cause}")
