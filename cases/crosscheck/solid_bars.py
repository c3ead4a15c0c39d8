"""The sections of the shapes without holes: shafts, pins and I-beams."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from cases.crosscheck.bars import BarSection, Fibre
from geometry.mesh import Floats, Mesh
from geometry.shapes import GroovedShaft, IBeam, ShaftShoulder
from geometry.shapes.beam import IProfile
from handcalc import notches, sections
from handcalc.check import Calculation, Given, derive
from handcalc.concentration import tipton_shoulder
from postproc.free_body import X_AXIS, Statics

INSET = 1e-5
"""Share of the length that keeps a section off an end face, and off what acts on it."""

_NOTCH_LOADS = {
    "axial": ("tension", "K_tn"),
    "bending": ("bending", "K_tb"),
    "shear": ("torsion", "K_tt"),
    "torsion": ("torsion", "K_tt"),
}
_LOCAL_EFFECTS = "Beam theory leaves out the local stress where loads and supports act."


def span_positions(statics: Statics, length: float) -> Floats:
    """Evenly along the bar, and at the ends and the middle of every face that takes a force."""
    places = [np.linspace(0, length, 161)]
    for acting in statics.acting:
        low, high = acting.spread.reach(X_AXIS)
        places.append(np.array([low.min(), high.max(), acting.spread.centre[0]]))
    shares = np.clip(np.concatenate(places) / length, INSET, 1 - INSET)
    return np.unique(shares.round(9)) * length


def round_bar(diameter: float, bore: float, positions: Floats) -> BarSection:
    section = sections.tube(diameter, bore)
    inputs: dict[str, Given] = {"d": (diameter, "mm"), "d_i": (bore, "mm")}
    square, fourth = ("(d² − d_i²)", "(d⁴ − d_i⁴)") if bore else ("d²", "d⁴")
    inertia = derive("Second moment, about y and about z", f"I = π · {fourth} / 64", "mm⁴", inputs)
    shear = section.first_moment, section.second_moment, section.shear_width
    fibres = []
    for angle in range(0, 360, 5):
        cos, sin = (round(f(math.radians(angle)), 12) for f in (math.cos, math.sin))
        y, z = diameter / 2 * cos, diameter / 2 * sin
        fibres.append(Fibre(f"at {angle}° from y towards z", y, z, (-sin, cos), shear))
    return BarSection(
        place="the most stressed section",
        positions=positions,
        depth=diameter,
        area=derive("Area", f"A = π · {square} / 4", "mm²", inputs),
        inertia_y=inertia,
        inertia_z=inertia,
        torsion_modulus=section.torsion_modulus,
        torsion=derive("Torsion modulus", "W_t = 4 · I / d", "mm³", inputs | {"I": inertia}),
        fibres=tuple(fibres),
        plastic={
            "bending": section.plastic_bending_factor,
            "torsion": section.plastic_torsion_factor,
        },
        section_gradient=dict.fromkeys(("bending", "torsion"), 2 / diameter),
        cause=f"{_LOCAL_EFFECTS} In a short, thick bar, sections do not stay plane either.",
    )


def shoulder_bar(shape: ShaftShoulder, mesh: Mesh) -> BarSection:
    """As is usual, the forces are those at the shoulder's face, and the section the journal's."""
    bar = round_bar(shape.diameter, shape.bore, np.zeros(1))
    net_at = max(shape.fillet_length, INSET * (shape.length + shape.shoulder_length))
    bar = replace(bar, place="the fillet", faces=mesh.groups["fillet"].faces, net_at=net_at)
    if not shape.fillet_radius:
        gap = (
            "The shoulder has no fillet, so neither a K_t formula nor FE gives a finite peak "
            "stress. Give the fillet_radius that the part really has."
        )
        return replace(bar, place="the shoulder", gap=gap)
    sizes = shape.diameter, shape.shoulder_diameter, shape.fillet_radius
    bar = _notched(bar, notches.shoulder(*sizes), shape.bore)
    closer = tipton_shoulder(*sizes, "tension"), tipton_shoulder(*sizes, "bending")
    remark = (
        f"Tipton's closer fit gives K_t = {closer[0].value:.3f} in tension and "
        f"{closer[1].value:.3f} in bending, where the FKM formula, which is used here, gives "
        f"{bar.kt['axial'].value:.3f} and {bar.kt['bending'].value:.3f}."
    )
    cause = "The K_t formula is a fit that lies up to 20 % below the true value at a shoulder."
    return replace(bar, asides=closer, remarks=(remark, *bar.remarks), cause=cause)


def groove_bar(shape: GroovedShaft, mesh: Mesh) -> BarSection:
    bar = round_bar(shape.groove_diameter, shape.bore, np.zeros(1))
    notch = notches.groove(shape.groove_diameter, shape.diameter, shape.groove_radius)
    return replace(
        _notched(bar, notch, shape.bore),
        place="the groove",
        faces=mesh.groups["groove"].faces,
        cause="The K_t formula is a fit, and takes the peaks of all load types to coincide.",
    )


def _notched(bar: BarSection, notch: notches.Notch, bore: float) -> BarSection:
    solid = (f"The K_t formula is for a solid {notch.name}; it ignores the bore.",) * bool(bore)
    return replace(
        bar,
        kt={
            name: replace(
                notch[load].factor, symbol=symbol, warnings=notch[load].factor.warnings + solid
            )
            for name, (load, symbol) in _NOTCH_LOADS.items()
        },
        notch_gradient={name: notch[load].gradient for name, (load, _) in _NOTCH_LOADS.items()},
        remarks=("Transverse shear has no K_t formula of its own and takes that of torsion.",),
    )


def profile_section(shape: IProfile) -> sections.ISection:
    return sections.i_section(
        shape.height, shape.width, shape.web_thickness, shape.flange_thickness, shape.root_radius
    )


def profile_lines(shape: IProfile, suffix: str = "") -> tuple[Calculation, ...]:
    """Area, I_y and I_z of the rolled section, its four fillets included."""
    inputs: dict[str, Given] = {
        "h": (shape.height, "mm"), "b": (shape.width, "mm"), "r": (shape.root_radius, "mm"),
        "t_w": (shape.web_thickness, "mm"), "t_f": (shape.flange_thickness, "mm"),
        "h_w": (shape.height - 2 * shape.flange_thickness, "mm"),
    }  # fmt: skip
    formulas = (
        ("Area", "A", "2 · b · t_f + h_w · t_w + 0.8584 · r²", "mm²"),
        ("Second moment about y", "I_y",
         "(b · h³ − (b − t_w) · h_w³)/12 + 0.0302 · r⁴ + 0.2146 · r² · (h_w − 0.4467 · r)²", "mm⁴"),
        ("Second moment about z", "I_z",
         "(2 · t_f · b³ + h_w · t_w³)/12 + 0.0302 · r⁴ + 0.2146 · r² · (t_w + 0.4467 · r)²", "mm⁴"),
    )  # fmt: skip
    return tuple(
        derive(f"{name} of the profile", f"{symbol}{suffix} = {formula}", unit, inputs)
        for name, symbol, formula, unit in formulas
    )


def beam_bar(shape: IBeam, statics: Statics) -> BarSection:
    section = profile_section(shape)
    web, top = shape.web_thickness, shape.height / 2
    flat = top - shape.flange_thickness - shape.root_radius
    fibres = [
        Fibre(f"at the edge of the {name} flange", side * shape.width / 2, z)
        for name, z in (("bottom", -top), ("top", top))
        for side in (1, -1)
    ]
    for name, z in (("middle", 0.0), ("bottom", -flat), ("top", flat)):
        shear = section.first_moment - web * z**2 / 2, section.second_moment, web
        fibres.append(Fibre(f"at the {name} of the web", 0.0, z, (0.0, 1.0), shear))
    area, inertia_y, inertia_z = profile_lines(shape)
    return BarSection(
        place="the most stressed section",
        positions=span_positions(statics, shape.length),
        depth=shape.height,
        area=area,
        inertia_y=inertia_y,
        inertia_z=inertia_z,
        torsion_modulus=section.torsion_modulus,
        fibres=tuple(fibres),
        plastic={"bending": section.plastic_bending_factor},
        section_gradient={"bending": 2 / shape.height},
        remarks=("The hand calculation does not check buckling, of the web or sideways.",),
        cause=_LOCAL_EFFECTS,
    )
