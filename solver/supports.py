"""Every support as a mixture of three things: held nodes, spring beds and held averages."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import get_args

import numpy as np
from scipy.sparse import bsr_array

from geometry.mesh import Floats, Indices, Mesh, Selection
from solver.errors import ModelError
from solver.face_fitting import CylinderAxis, dot, fit_cylinder, fit_plane
from solver.problem import Bearing, Cylindrical, Elastic, Fixed, Motion, Pivot, Problem, Symmetry
from solver.space import Field, Hold, Patch, Space


@dataclass(frozen=True, eq=False)
class SpringBed:
    support: int
    patch: Patch
    stiffness: Callable[[Floats, Floats], Floats]
    """(..., 3, 3) in MPa per mm, from positions and outward normals."""
    matrix: bsr_array


@dataclass(frozen=True, eq=False)
class Average:
    """A traction of fixed pattern, as strong as it must be to do no work on the displacement."""

    support: int
    faces: tuple[int, ...]
    pattern: Field
    forces: Floats
    """(nodes, 3): of the pattern at unit strength, which is of the order of 1 N in all."""
    compliance: float
    """How far it gives way per unit of strength, in mm."""


@dataclass(frozen=True, eq=False)
class Restraints:
    holds: list[Hold] = field(default_factory=list)
    beds: list[SpringBed] = field(default_factory=list)
    averages: list[Average] = field(default_factory=list)


def apply_supports(problem: Problem, space: Space) -> Restraints:
    restraints = Restraints(holds=list(space.holds))
    mesh = problem.mesh
    for index, support in enumerate(problem.supports):
        if isinstance(support, Fixed):
            nodes = space.nodes_of(support.on)
            restraints.holds.extend(
                Hold(nodes, axis, index, support.prescribed) for axis in _axes(support.axes)
            )
        elif isinstance(support, Symmetry):
            for face in support.on.faces:
                normal = _symmetry_normal(support, face, mesh, restraints.holds)
                restraints.holds.append(Hold(space.nodes_of(Selection((face,))), normal, index))
        elif isinstance(support, Elastic):
            rates = support.normal_stiffness, support.shear_stiffness
            for face in sorted(set(support.on.faces)):
                patch = space.patch(Selection((face,)))
                restraints.beds.append(_bed(index, patch, _true_normals(mesh, face), rates, space))
        elif isinstance(support, Pivot):
            patch = space.patch(support.on)
            restraints.averages.extend(
                _average(index, patch, _uniform(axis), space) for axis in _axes(support.axes)
            )
        elif isinstance(support, Bearing):
            _add_bearing(restraints, support, index, mesh, space)
    _add_cylindrical(restraints, problem, space)
    return restraints


def _add_cylindrical(restraints: Restraints, problem: Problem, space: Space) -> None:
    """They come last, to follow the directions in which other supports hold the same nodes."""
    axes: list[CylinderAxis] = []
    for index, support in enumerate(problem.supports):
        if not isinstance(support, Cylindrical):
            continue
        cylinder = fit_cylinder(problem.mesh, support.on.faces)
        if cylinder is None:
            raise ModelError(
                f'Support "{support.name}": a cylindrical support needs cylindrical faces with '
                "one common axis. Give each journal or bore its own support."
            )
        # Two seats of one shaft must share one axis to the last digit, or they would stop its spin.
        axes.append(next((a for a in axes if a.coincides(cylinder, problem.mesh.size)), cylinder))
        nodes = space.nodes_of(support.on)
        frames = space.cylinder_frames(nodes, axes[-1])
        for motion in support.motions:
            directions = frames[:, get_args(Motion).index(motion)]
            restraints.holds.append(Hold(nodes, _agreeing(nodes, directions, restraints), index))


def _agreeing(nodes: Indices, directions: Floats, restraints: Restraints) -> Floats:
    """Directions that differ from a node's earlier hold by rounded coordinates would jam it."""
    directions = directions.copy()
    for hold in restraints.holds:
        _, own, other = np.intersect1d(nodes, hold.nodes, return_indices=True)
        alike = np.abs(dot(directions[own], hold.directions[other])[:, 0]) > 1 - 1e-6
        directions[own[alike]] = hold.directions[other[alike]]
    return directions


def _axes(names: str) -> Floats:
    return np.eye(3)[[name in names for name in "xyz"]]


def _symmetry_normal(support: Symmetry, face: int, mesh: Mesh, earlier: list[Hold]) -> Floats:
    normal = fit_plane(mesh, face)
    if normal is None:
        raise ModelError(
            f'Support "{support.name}": face {face} is not flat, so it is no plane of symmetry. '
            "Select flat faces only, or use a bearing or an elastic support."
        )
    # Faces of one plane must share one normal to the last digit, or together they would jam.
    known = (hold.direction for hold in earlier if hold.support is not None)
    return next((each for each in known if abs(each @ normal) > 1 - 1e-8), normal)


def _true_normals(mesh: Mesh, face: int) -> Field:
    normal = fit_plane(mesh, face)
    if normal is not None:
        return _uniform(normal)
    cylinder = fit_cylinder(mesh, (face,))
    return cylinder.normals if cylinder else lambda _, normals: normals


def _bed(
    index: int, patch: Patch, direction: Field, rates: tuple[float, float], space: Space
) -> SpringBed:
    """`rates` are along `direction` and at right angles to it, in MPa per mm."""
    across, along = rates

    def stiffness(points: Floats, facet_normals: Floats) -> Floats:
        normals = direction(points, facet_normals)
        return along * np.eye(3) + (across - along) * normals[..., :, None] * normals[..., None, :]

    matrix = space.springs(patch, stiffness(patch.points, patch.normals))
    return SpringBed(index, patch, stiffness, matrix)


def _add_bearing(
    restraints: Restraints, bearing: Bearing, index: int, mesh: Mesh, space: Space
) -> None:
    cylinder = fit_cylinder(mesh, bearing.on.faces)
    if cylinder is None:
        raise ModelError(
            f'Support "{bearing.name}": a bearing needs cylindrical faces with one common axis. '
            "Give each journal or bore its own support, or use a pivot."
        )
    patch = space.patch(Selection(bearing.on.faces))
    if bearing.axial:
        restraints.averages.append(_average(index, patch, _uniform(cylinder.axis), space))
    if bearing.tilt == "held" and bearing.stiffness is not None:
        restraints.beds.append(_bed(index, patch, cylinder.normals, (bearing.stiffness, 0), space))
        return
    # Along its principal directions the two cosine patterns do no work on each other.
    radial = cylinder.normals(patch.points, patch.normals) @ cylinder.across.T
    for direction in np.linalg.eigh(patch.second_moment(radial))[1].T @ cylinder.across:
        cosine = _cosine(cylinder, direction)
        restraints.averages.append(_average(index, patch, cosine, space, bearing.stiffness))
        if bearing.tilt == "held":
            tilting = _tilting(cosine, patch.centroid, cylinder.axis)
            restraints.averages.append(_average(index, patch, tilting, space))


def _uniform(direction: Floats) -> Field:
    return lambda points, _: np.broadcast_to(direction, points.shape)


def _cosine(cylinder: CylinderAxis, direction: Floats) -> Field:
    def pattern(points: Floats, facet_normals: Floats) -> Floats:
        normals = cylinder.normals(points, facet_normals)
        return normals * (normals @ direction)[..., None]

    return pattern


def _tilting(cosine: Field, middle: Floats, axis: Floats) -> Field:
    return lambda points, normals: cosine(points, normals) * ((points - middle) @ axis)[..., None]


def _average(
    index: int, patch: Patch, pattern: Field, space: Space, stiffness: float | None = None
) -> Average:
    traction = pattern(patch.points, patch.normals)
    square = float(patch.integral(dot(traction, traction))[0])
    scale = 1 / np.sqrt(square * patch.measure)
    return Average(
        index,
        patch.faces,
        lambda points, normals: scale * pattern(points, normals),
        space.spread(patch, scale * traction),
        0.0 if stiffness is None else scale**2 * square / stiffness,
    )
