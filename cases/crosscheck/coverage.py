"""Whether the loading of a bar is one that the nominal path covers."""

from __future__ import annotations

import numpy as np

from cases.crosscheck.bars import BarSection, nominal_mises
from cases.crosscheck.fe_peak import FePeak
from cases.part.solved import SolvedPart
from geometry.mesh import Floats
from postproc import tensors
from postproc.free_body import X_AXIS, Acting, FreeBody
from solver.problem import BodyForce, Hydrostatic, Pressure, Rotation, Symmetry

_NEGLIGIBLE = 0.1
"""Share of the nominal stress that may come from what the formulas leave out."""


def gap_in(solved: SolvedPart, bar: BarSection, forces: list[Floats], peak: FePeak | None) -> str:
    """Why no peak stress or utilisation can be compared; empty if they can.

    `forces` holds the (sections, 6) section forces of each extreme state.
    """
    statics = solved.statics
    nominal = max(float(nominal_mises(bar.stresses(each)).max()) for each in forces)
    largest = np.abs(forces).max(axis=(0, 1))
    density = max(material.density for material in solved.problem.materials.values())
    for acting in statics.applied:
        if _hoop_stress(acting, bar, solved.extreme_bodies, density) > _NEGLIGIBLE * nominal:
            cause = "rotation" if isinstance(acting.source, Rotation) else "pressure"
            return (
                f'The {cause} of load "{acting.name}" stresses the part in a way that section '
                "forces do not describe, so the formulas for a bar do not apply."
            )
    if not bar.faces and any(statics.unknown(at).any() for at in bar.centroids[20::40]):
        return (
            "A support holds the part along its length, so statics does not give the section "
            "forces, and the formulas for a bar do not apply."
        )
    if not bar.torsion and largest[3] / bar.torsion_modulus > _NEGLIGIBLE * nominal:
        return "The part is twisted, and the nominal path covers torsion of round sections only."
    shear = largest[1:3].max() / bar.area.value
    if bar.faces and not bar.torsion and shear > 3 * _NEGLIGIBLE * nominal:
        return f"Shear across {bar.place} is not covered by the K_t formulas."
    if peak is None:
        return no_point(solved, bar.faces, bar.place if bar.faces else "the part")
    by_fe = [solved.stress_at(peak.static, state) for state in solved.loading.extreme_states]
    if nominal <= 0.02 * tensors.mises(np.array(by_fe)).max():
        return (
            f"Next to no force passes through {bar.place}, so the stress that FE finds there has "
            "no nominal counterpart."
        )
    return ""


def no_point(solved: SolvedPart, faces: tuple[int, ...], place: str) -> str:
    """Why FE has no valid maximum on these faces."""
    for point in solved.points_on(faces):
        if point.singular or point.excluded:
            state = "excluded" if point.excluded else "singular"
            return f'The FE point on {place}, "{point.name}", is {state}, so no peak is compared.'
    return (
        f"No hot spot lies on {place}, so the mesh was not refined there and no peak is compared. "
        "A [[point]] `on` those faces adds the comparison."
    )


def nearby_loads(body: FreeBody, bar: BarSection) -> list[str]:
    """A sentence on what acts so close to a notch that K_t, which is for remote loads, fails."""
    names = [
        f'"{acting.name}"'
        for acting in body.active
        if bar.faces
        and not isinstance(acting.source, BodyForce | Symmetry)
        and not np.isin(acting.spread.face, bar.faces).any()
        and _distance(acting, bar) < bar.depth / 2
    ]
    if not names:
        return []
    return [
        f"K_t holds for loads far from the notch, but {' and '.join(dict.fromkeys(names))} "
        f"act{'s' * (len(set(names)) == 1)} within {bar.depth / 2:.4g} mm of it."
    ]


def _distance(acting: Acting, bar: BarSection) -> float:
    low, high = acting.spread.reach(X_AXIS)
    return float(np.maximum(low - bar.positions[-1], bar.positions[0] - high).min())


def _hoop_stress(acting: Acting, bar: BarSection, bodies: list[FreeBody], density: float) -> float:
    """Roughly, of a rotation, or of a pressure near the section that largely balances itself."""
    source, spread = acting.source, acting.spread
    factor = max(abs(float(body.strengths[acting][0])) for body in bodies)
    if isinstance(source, Rotation):
        return factor * density * (source.speed * bar.depth / 2) ** 2
    if not isinstance(source, Pressure | Hydrostatic) or _distance(acting, bar) > bar.depth / 2:
        return 0.0
    sideways = spread.size[:, None] * spread.normal[:, 1:]
    pushes = np.linalg.norm(sideways, axis=1).sum()
    if pushes < 1e-3 * spread.size.sum() or np.linalg.norm(sideways.sum(axis=0)) > pushes / 2:
        return 0.0
    pressure = source.pressure if isinstance(source, Pressure) else source.pressure_at(spread.xyz)
    return float(factor * np.abs(pressure).max() * max(bar.depth**2 / bar.area.value, 1.0))
