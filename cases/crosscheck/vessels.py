"""The nominal path of a pressure vessel: membrane stress, Lamé, and the knuckle."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from cases.crosscheck.coverage import no_point
from cases.crosscheck.nominal import (
    Local,
    assess_nominal,
    compare_assessments,
    error_of,
    find_local,
    left_out,
    point_note,
)
from cases.crosscheck.probes import cut_through
from cases.crosscheck.result import CrossCheck
from cases.crosscheck.statics import X_AXIS, Statics
from cases.part.solved import SolvedPart
from cases.results.records import Comparison, Section
from cases.results.working import compare, to_calculations
from fatigue import NominalStresses
from geometry.mesh import Floats
from geometry.shapes import Sphere, Vessel
from handcalc.check import Calculation, Given, derive
from handcalc.lame import lame_cylinder, lame_sphere
from postproc import tensors
from postproc.linearise import linearise
from solver.problem import Fixed, Pressure

_THIN = 0.04
"""Up to this t/R, the boiler formula for a sphere is right within 2 %."""

CAUSE = (
    "The formulas give the stress of an undisturbed shell. They miss the bending where the "
    "curvature changes, above all in a knuckle, and at supports."
)
NOT_COVERED = (
    "The nominal path of a vessel covers one pressure on the whole inside, with or without an "
    "axial force on the end. This case has other loads, so no stress is compared."
)


@dataclass(frozen=True, eq=False)
class _Wall:
    """A cylinder or a sphere, and the line through it; the hoop direction there is z."""

    name: str
    radius: float
    is_sphere: bool
    start: Floats
    outward: Floats

    def lines(self, pressure: float, thickness: float) -> tuple[Calculation, Calculation]:
        """The mean hoop stress, and that at the inside."""
        inputs: dict[str, Given] = {"p": (pressure, "MPa"), "R": (self.radius, "mm")}
        membrane = derive(
            f"Membrane stress in the {self.name}",
            "σ_m = p · R / (2 · t)" if self.is_sphere else "σ_m = p · R / t",
            "MPa",
            inputs | {"t": (thickness, "mm")},
            source="Boiler formula, with the inside radius",
        )
        lame = lame_sphere if self.is_sphere else lame_cylinder
        inside = lame(pressure, self.radius, self.radius + thickness).hoop
        return membrane, inside.named(f"Hoop stress at the inside of the {self.name}")


def inner_pressure(solved: SolvedPart, statics: Statics) -> Floats | None:
    """(loads,), or None if anything acts that the formulas do not cover."""
    groups, pressure = solved.level.mesh.groups, np.zeros(statics.loads)
    inside, end = set(groups["inside"].faces), set(groups["end"].faces if "end" in groups else ())
    for acting in statics.applied:
        row, faces = acting.strength[: statics.loads, 0], set(acting.spread.face.tolist())
        if isinstance(acting.source, Pressure) and faces - end == inside:
            pressure += row * acting.source.pressure
        elif (solved.loading.extremes @ row).any():
            wrench = np.abs(acting.wrench).max(axis=0) / np.repeat([1, statics.size], 3)
            if not faces <= end or wrench[1:].max() > 1e-3 * wrench[0]:
                return None
    return pressure if (solved.loading.extremes @ pressure).any() else None


def vessel_path(
    solved: SolvedPart, statics: Statics, pressure: Floats, step: int
) -> tuple[CrossCheck, str]:
    """Also why the comparison ends at the membrane stress, if it does."""
    shape, level, loading = solved.model, solved.level, solved.loading
    assert isinstance(shape, Vessel | Sphere)
    factors, thickness = loading.factors[step], shape.wall_thickness
    walls, note = _walls(shape, statics), f'Step "{loading.names[step]}".'
    thrust = abs(float(factors @ pressure)) * math.pi * walls[0].radius ** 2
    comparisons, working = _axial_force(solved, statics, walls[0], factors, thrust, note), []
    at_inside = []
    for wall in walls:
        membrane, inside = wall.lines(float(factors @ pressure), thickness)
        working += [membrane, inside]
        ends = wall.start, wall.start + thickness * wall.outward
        line = linearise(level.mesh, level.stresses, level.nodal_stress, *ends)
        mean, surface = (factors @ np.array([line.membrane, line.total[0]]))[:, 2]
        about = f"{note} FE: the mean through the wall."
        comparisons.append(
            compare(membrane.name, membrane.value, mean, "MPa", "nominal stress", note=about)
        )
        at_inside.append(
            compare(inside.name, inside.value, surface, "MPa", "peak stress", note=f"{note} Lamé.")
        )
    found = CrossCheck(comparisons=tuple(comparisons))
    paragraphs = [f'The working is for step "{loading.names[step]}".']
    if local := find_local(solved):
        wall = max(walls, key=lambda wall: wall.lines(1.0, thickness)[1].value)
        assessed, remarks = _assess(solved, local, wall, thickness, pressure, step)
        found += assessed + CrossCheck(comparisons=(at_inside[0],))
        paragraphs += remarks
    if thickness > _THIN * walls[-1].radius and walls[-1].is_sphere:
        paragraphs.append("The wall is thick, so p · R / (2 · t) overstates the mean stress.")
    if (loading.extremes @ pressure).min() < 0:
        paragraphs.append("The pressure turns inward in some step; neither path checks buckling.")
    section = Section(
        title="Nominal stress", paragraphs=tuple(paragraphs), calculations=to_calculations(working)
    )
    return replace(found, sections=(section,)), "" if local else no_point(solved, (), "the wall")


def _assess(
    solved: SolvedPart, local: Local, wall: _Wall, thickness: float, pressure: Floats, step: int
) -> tuple[CrossCheck, list[str]]:
    """The highest stress by hand against the highest of FE, wherever that is."""
    loading, point = solved.loading, local.static
    membrane, inside = (line.value for line in wall.lines(1.0, thickness))
    hand = inside * float(loading.factors[step] @ pressure)
    # In a thick wall the pressure itself is the largest principal stress; it is not meant.
    fem = tensors.principal_values(loading.factors[step] @ local.stress)[0 if hand > 0 else 2]
    note = (
        f'Largest principal stress in step "{loading.names[step]}"; by hand, that of the '
        f"{wall.name}. {point_note(point)}"
    )
    peak = compare("Peak stress", hand, fem, "MPa", "peak stress", error=error_of(point), note=note)
    factor = max(inside / membrane, 1.0)
    stresses = NominalStresses(np.outer(pressure, [membrane, 0, 0, 0])[None], {"axial": factor})
    material, settings = solved.assessor.inputs(1, local.face)
    nominal = assess_nominal(stresses, material, settings, loading).assessment
    remark = (
        f"The nominal assessment takes the membrane stress of the {wall.name} as an axial stress, "
        f"with K_t = {factor:.4g} from Lamé and no support number."
    )
    found = CrossCheck(comparisons=(peak,)) + compare_assessments(solved, local, nominal)
    return found, [remark, *left_out(settings)]


def _walls(shape: Vessel | Sphere, statics: Statics) -> list[_Wall]:
    radius, up = shape.bore / 2, np.array([0.0, 1.0, 0.0])
    if isinstance(shape, Sphere):
        way = (X_AXIS + up) / math.sqrt(2)
        return [_Wall("sphere", radius, True, radius * way, way)]
    # The plane of symmetry is furthest from the head, unless a support there holds the radius.
    clamped = any(isinstance(s.source, Fixed) and s.source.axes != "x" for s in statics.supports)
    x = shape.length / 2 if clamped else 0.0
    walls = [_Wall("shell", radius, False, x * X_AXIS + radius * up, up)]
    if shape.head != "none":
        crown, knuckle = shape.head_radii if shape.head == "torispherical" else (radius, 0.0)
        rise = crown - math.sqrt((crown - knuckle) ** 2 - (radius - knuckle) ** 2)
        walls.append(_Wall("crown", crown, True, (shape.length + rise) * X_AXIS, X_AXIS))
    return walls


def _axial_force(
    solved: SolvedPart, statics: Statics, wall: _Wall, factors: Floats, thrust: float, note: str
) -> list[Comparison]:
    at = max(wall.start[0] * (not wall.is_sphere), 1e-5 * statics.size) * X_AXIS
    rows = statics.ahead(at[None])[0]
    hand = float(factors @ rows[: statics.loads, 0])
    if statics.unknown(at)[0] or statics.redundant(rows)[0] or abs(hand) <= 1e-3 * thrust:
        return []
    fem = float(factors @ cut_through(solved.level, at, X_AXIS).forces[:, 0])
    return [compare("Normal force", hand, fem, "N", "section force", note=note)]
