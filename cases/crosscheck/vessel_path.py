"""The nominal path of a pressure vessel: membrane stress, Lamé, and the knuckle."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from cases.crosscheck.coverage import no_point
from cases.crosscheck.fe_peak import FePeak, compare_assessments, compare_at
from cases.crosscheck.hand_path import HandPath
from cases.part.loading import LoadState
from cases.part.nominal_assessment import assess_nominal, overrides_left_out
from cases.part.solved import SolvedPart
from cases.results.assessment import Assessment
from cases.results.chapter import Chapter
from cases.results.records import Comparison, Section
from cases.results.working import compare, to_calculations
from fatigue import NominalStresses
from geometry.mesh import Floats
from geometry.shapes import Sphere, Vessel
from handcalc.check import Calculation, Given, derive
from handcalc.lame import lame_cylinder, lame_sphere
from postproc import tensors
from postproc.free_body import X_AXIS, Acting, FreeBody, Statics
from solver.problem import Action, Cylindrical, Fixed, Pressure, Support

_THIN = 0.04
"""Up to this t/R, the boiler formula for a sphere is right within 2 %."""

_CAUSE = (
    "The formulas give the stress of an undisturbed shell. They miss the bending where the "
    "curvature changes, above all in a knuckle, and at supports."
)
_NOT_COVERED = (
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


def vessel_path(
    solved: SolvedPart, shape: Vessel | Sphere, peak: FePeak | None, state: LoadState
) -> HandPath:
    pressures = [_pressure(solved, body) for body in solved.extreme_bodies]
    if not any(pressures) or _has_other_loads(solved):
        return HandPath(Chapter(), state, _NOT_COVERED)
    pressure, thickness = _pressure(solved, solved.free_body(state)), shape.wall_thickness
    walls, note = _walls(shape, solved.statics), f'Step "{state.name}".'
    comparisons, working = _axial_force(solved, walls[0], state, pressure), []
    at_inside = []
    for wall in walls:
        membrane, inside = wall.lines(pressure, thickness)
        working += [membrane, inside]
        line = solved.line(wall.start, wall.start + thickness * wall.outward).stress(state)
        both, about = (membrane.value, line.membrane[2]), f"{note} FE: the mean through the wall."
        comparisons.append(compare(membrane.name, *both, "MPa", "nominal stress", note=about))
        both, about = (inside.value, line.total[0, 2]), f"{note} Lamé."
        at_inside.append(compare(inside.name, *both, "MPa", "peak stress", note=about))
    paragraphs, assessed = [f'The working is for step "{state.name}".'], None
    if peak:
        wall = max(walls, key=lambda wall: wall.lines(1.0, thickness)[1].value)
        nominal, remark = _assess(solved, peak, wall, thickness)
        assessed, hand = (peak, nominal), wall.lines(pressure, thickness)[1].value
        comparisons += [_peak_stress(solved, peak, wall, hand), at_inside[0]]
        comparisons += compare_assessments(solved, peak, nominal)
        paragraphs += [remark, *overrides_left_out(solved.case.override)]
    if thickness > _THIN * walls[-1].radius and walls[-1].is_sphere:
        paragraphs.append("The wall is thick, so p · R / (2 · t) overstates the mean stress.")
    if min(pressures) < 0:
        paragraphs.append("The pressure turns inward in some step; see the section on buckling.")
    section = Section(
        title="Nominal stress", paragraphs=tuple(paragraphs), calculations=to_calculations(working)
    )
    chapter = Chapter.of(section, comparisons=tuple(comparisons))
    gap = "" if peak else no_point(solved, (), "the wall")
    return HandPath(chapter, state, gap, (_CAUSE,), assessed)


def _faces_off_the_end(solved: SolvedPart, acting: Acting) -> set[int]:
    end = solved.mesh.groups.get("end")
    return set(np.unique(acting.spread.face).tolist()) - set(end.faces if end else ())


def _inner_pressures(solved: SolvedPart) -> dict[Acting, float]:
    """The actions that press on the whole inside, with their pressure at factor 1."""
    inside = set(solved.mesh.groups["inside"].faces)
    return {
        acting: acting.source.pressure
        for acting in solved.statics.applied
        if isinstance(acting.source, Pressure) and _faces_off_the_end(solved, acting) == inside
    }


def _pressure(solved: SolvedPart, body: FreeBody) -> float:
    pressures = _inner_pressures(solved)
    return sum(float(body.strengths[acting][0]) * each for acting, each in pressures.items())


def _has_other_loads(solved: SolvedPart) -> bool:
    """Than the inner pressure and an axial force on the end."""
    if any(isinstance(each, Fixed) and each.prescribed for each in solved.problem.supports):
        return True
    for acting in solved.statics.applied.keys() - _inner_pressures(solved):
        for body in solved.extreme_bodies:
            wrench = np.abs(body.wrench(acting)) / solved.statics.lever
            is_axial = wrench[1:].max() <= 1e-3 * wrench[0]
            if acting in body.active and (_faces_off_the_end(solved, acting) or not is_axial):
                return True
    return False


def _peak_stress(solved: SolvedPart, peak: FePeak, wall: _Wall, hand: float) -> Comparison:
    """The highest stress by hand against the highest of FE, wherever that is."""
    # In a thick wall the pressure itself is the largest principal stress; it is not meant.
    fem = tensors.principal_values(solved.stress_at(peak.static, peak.state))[0 if hand > 0 else 2]
    note = (
        f'Largest principal stress in step "{peak.state.name}"; by hand, that of the {wall.name}.'
    )
    return compare_at(peak.static, "Peak stress", hand, fem, "peak stress", note)


def _assess(
    solved: SolvedPart, peak: FePeak, wall: _Wall, thickness: float
) -> tuple[Assessment, str]:
    """The nominal assessment of the wall, and a sentence on how it is made."""
    membrane, inside = (line.value for line in wall.lines(1.0, thickness))
    factor, loading = max(inside / membrane, 1.0), solved.loading
    axial = np.array([[membrane, 0, 0, 0]])
    stress = loading.per_unit_load(lambda state: axial * _pressure(solved, solved.free_body(state)))
    stresses = NominalStresses(stress, {"axial": factor})
    remark = (
        f"The nominal assessment takes the membrane stress of the {wall.name} as an axial stress, "
        f"with K_t = {factor:.4g} from Lamé and no support number."
    )
    return assess_nominal(stresses, *solved.fkm_inputs(peak.fatigue), loading).assessment, remark


def _walls(shape: Vessel | Sphere, statics: Statics) -> list[_Wall]:
    radius, up = shape.bore / 2, np.array([0.0, 1.0, 0.0])
    if isinstance(shape, Sphere):
        way = (X_AXIS + up) / math.sqrt(2)
        return [_Wall("sphere", radius, True, radius * way, way)]
    # The plane of symmetry is furthest from the head, unless a support there holds the radius.
    clamped = any(_holds_the_radius(each.source) for each in statics.supports)
    x = shape.length / 2 if clamped else 0.0
    walls = [_Wall("shell", radius, False, x * X_AXIS + radius * up, up)]
    if shape.head != "none":
        crown, knuckle = shape.head_radii if shape.head == "torispherical" else (radius, 0.0)
        rise = crown - math.sqrt((crown - knuckle) ** 2 - (radius - knuckle) ** 2)
        walls.append(_Wall("crown", crown, True, (shape.length + rise) * X_AXIS, X_AXIS))
    return walls


def _holds_the_radius(support: Action | Support) -> bool:
    if isinstance(support, Cylindrical):
        return "radial" in support.motions
    return isinstance(support, Fixed) and support.axes != "x"


def _axial_force(
    solved: SolvedPart, wall: _Wall, state: LoadState, pressure: float
) -> list[Comparison]:
    statics, thrust = solved.statics, abs(pressure) * math.pi * wall.radius**2
    at = max(wall.start[0] * (not wall.is_sphere), 1e-5 * statics.size) * X_AXIS
    hand = solved.free_body(state).section_forces(at[None])[0, 0]
    if statics.unknown(at)[0] or statics.redundant(at)[0] or abs(hand) <= 1e-3 * thrust:
        return []
    fem = solved.cut(at, X_AXIS).forces(state)[0]
    return [compare("Normal force", hand, fem, "N", "section force", note=f'Step "{state.name}".')]
