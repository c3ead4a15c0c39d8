"""Actions as traction fields, scaled on the very quadrature that applies them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np

from geometry.mesh import Floats, Mesh, Selection
from solver.errors import ModelError
from solver.face_fitting import fit_cylinder, format_vector
from solver.problem import (
    Action,
    BearingPressure,
    Displacement,
    Gravity,
    Hydrostatic,
    Pressure,
    Problem,
    Resultant,
    Rotation,
    field_at,
)
from solver.space import Field, Patch, Space, work

_ROUNDING = 2e-3
"""A component this small, in a direction that cannot take it, comes from typing few digits."""


@dataclass(frozen=True, eq=False)
class AppliedLoads:
    """All loads of a problem."""

    forces: Floats
    """(nodes, 3, loads)."""
    wrenches: Floats
    """(loads, actions, 6): force, and moment about the centre of the space."""
    magnitudes: Floats
    """(loads, actions): ∫ |traction| dA, or the like of a body force; zero for a displacement."""
    tractions: tuple[tuple[int, tuple[int, ...], Field], ...]
    """Load index, faces and field of all that acts on faces."""


def apply_loads(problem: Problem, space: Space) -> AppliedLoads:
    loads = problem.loads
    longest = max((len(load.actions) for load in loads), default=0)
    forces = np.zeros((len(loads), len(space.rigid), 3))
    wrenches, magnitudes = np.zeros((len(loads), longest, 6)), np.zeros((len(loads), longest))
    tractions = []
    patch_on = cache(space.patch)
    for index, load in enumerate(loads):
        for position, action in enumerate(load.actions):
            if isinstance(action, Displacement):
                continue
            if isinstance(action, Rotation):
                nodal, magnitude = _centrifugal(action, space)
            elif isinstance(action, Gravity):
                nodal = space.inertia[:, :, :3] @ np.array(action.acceleration, dtype=float)
                magnitude = float(np.linalg.norm(work(space.rigid[:, :, :3], nodal)))
            else:
                on = action.on if isinstance(action, Resultant) else Selection(action.on.faces)
                patch = patch_on(on)
                field = _field(action, patch, problem.mesh, f'Load "{load.name}"')
                traction = field(patch.points, patch.normals)
                nodal = space.spread(patch, traction)
                magnitude = np.sum(patch.weights * np.linalg.norm(traction, axis=2))
                tractions.append((index, patch.faces, field))
            forces[index] += nodal
            wrenches[index, position] = work(space.rigid, nodal)
            magnitudes[index, position] = magnitude
    return AppliedLoads(forces.transpose(1, 2, 0).copy(), wrenches, magnitudes, tuple(tractions))


def _centrifugal(action: Rotation, space: Space) -> tuple[Floats, float]:
    """Nodal forces ∫ ρ ω² r N dV, with r from the axis, and their scale ω² √(m J).

    From the centre of the space, r = (a × x) × a for the axis a, and `space.inertia` already
    holds `forms.mass` of the rigid rotation a × x. The centre's own offset acts like gravity.
    """
    axis, square = np.array(action.axis), action.speed**2
    about_centre = square * np.cross(space.inertia[:, :, 3:] @ axis, axis)
    nodal = about_centre + space.inertia[:, :, :3] @ field_at(action.field, space.centre)
    mass = work(space.rigid, space.inertia)
    motion = np.concatenate([np.cross(axis, space.centre - action.through), axis])
    return nodal, square * float(np.sqrt(mass[0, 0] * (motion @ mass @ motion)))


def _field(action: Action, patch: Patch, mesh: Mesh, label: str) -> Field:
    if isinstance(action, Resultant):
        return _resultant(action, patch, label)
    if isinstance(action, BearingPressure):
        return _bearing_pressure(action, patch, mesh, label)
    if isinstance(action, Hydrostatic):
        return lambda points, normals: -action.pressure_at(points)[..., None] * normals
    assert isinstance(action, Pressure)
    return lambda _, normals: -action.pressure * normals


def _resultant(action: Resultant, patch: Patch, label: str) -> Field:
    """t = F / A + w × r: N/A + M y/I + T r/J on a flat section, and exact on any other."""
    centroid = patch.centroid
    moment = action.moment_about(centroid)
    second = patch.second_moment(patch.points - centroid)
    inertia = np.trace(second) * np.eye(3) - second
    if patch.weights.size == 1:
        inertia[:] = 0.0
    twist = np.linalg.pinv(inertia, rcond=1e-9, hermitian=True) @ moment
    missing = moment - inertia @ twist
    lever = np.linalg.norm(action.at or 0.0) * np.linalg.norm(action.force)
    if np.linalg.norm(missing) > 1e-6 * (np.linalg.norm(moment) + lever):
        raise ModelError(
            f"{label}: a point, or a straight line about itself, cannot take the moment "
            f"{format_vector(missing, np.abs(missing).max())} N·mm. Apply it to a face."
        )
    uniform = np.array(action.force) / patch.measure
    return lambda points, _: uniform + np.cross(twist, points - centroid)


def _bearing_pressure(action: BearingPressure, patch: Patch, mesh: Mesh, label: str) -> Field:
    """p = max(0, −n·a). On a full cylinder a follows the force; on part of one it leans."""
    cylinder = fit_cylinder(mesh, patch.faces)
    if cylinder is None:
        raise ModelError(
            f"{label}: a bearing pressure needs cylindrical faces with one common axis. "
            "Give each hole or journal its own load, or apply a plain force."
        )
    force = np.array(action.force, dtype=float)
    if not force.any():
        return lambda points, _: np.zeros_like(points)
    axial = force @ cylinder.axis
    if abs(axial) > _ROUNDING * np.linalg.norm(force):
        raise ModelError(
            f"{label}: {abs(axial):.4g} N of the force acts along the cylinder's axis "
            f"{format_vector(cylinder.axis)}, and a pressure cannot carry that. "
            "Apply the axial part as a force of its own."
        )
    inward = -cylinder.normals(patch.points, patch.normals) @ cylinder.across.T
    peak = _peak_pressure(patch, inward, cylinder.across @ force)
    if peak is None:
        raise ModelError(
            f"{label}: no pressure on these faces adds up to the force {format_vector(force)} N, "
            "which points away from them or past their rim. Select the whole hole or journal, "
            "or check the sign of the force."
        )
    drag = axial * cylinder.axis / patch.integral(np.maximum(inward @ peak, 0.0))
    towards = peak @ cylinder.across

    def traction(points: Floats, facet_normals: Floats) -> Floats:
        normals = cylinder.normals(points, facet_normals)
        return np.maximum(-normals @ towards, 0.0)[..., None] * (drag - normals)

    return traction


def _peak_pressure(patch: Patch, inward: Floats, force: Floats) -> Floats | None:
    """Solves ∫ max(0, m·a) m dA = F for a, by Newton's method on the zone of contact."""
    peak = np.linalg.solve(patch.second_moment(inward), force)
    for _ in range(50):
        touching = inward @ peak > 0
        if patch.weights[touching].sum() < 0.05 * patch.measure:
            return None
        stiffness = patch.second_moment(inward * touching[..., None])
        if np.linalg.norm(stiffness @ peak - force) <= 1e-12 * np.linalg.norm(force):
            return np.asarray(peak, dtype=float)
        peak = np.linalg.lstsq(stiffness, force)[0]
    return None
