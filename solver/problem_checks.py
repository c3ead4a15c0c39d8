"""Faults of a problem that show without solving it."""

from __future__ import annotations

import numpy as np

from geometry.mesh import Mesh, Selection
from solver.errors import ModelError
from solver.problem import (
    Bearing,
    BodyForce,
    Cylindrical,
    Displacement,
    Elastic,
    Fixed,
    Ground,
    Hydrostatic,
    Pivot,
    Problem,
    Resultant,
    Support,
)


def check_problem(problem: Problem) -> None:
    mesh = problem.mesh
    for body in np.unique(mesh.cell_body):
        material = problem.materials.get(body)
        if material is None:
            raise ModelError(f"Body {body} has no material. Give it one.")
        positive = 0 < material.youngs_modulus < np.inf and 0 < material.density < np.inf
        if not (positive and -1 < material.poisson_ratio < 0.5):
            raise ModelError(
                f"The material of body {body} needs a positive Young's modulus and density, "
                "and a Poisson's ratio between -1 and 0.5."
            )
    if not (problem.has_contact or any(load.actions for load in problem.loads)):
        raise ModelError("Nothing loads the part. Add a load.")
    for load in problem.loads:
        label = f'Load "{load.name}"'
        for action in load.actions:
            values = (v for k, v in vars(action).items() if k != "on" and v is not None)
            if not all(np.isfinite(value).all() for value in values):
                raise ModelError(f"{label} has a value that is not a finite number.")
            if not isinstance(action, BodyForce):
                needs_faces = not isinstance(action, Resultant | Displacement)
                _check_selection(mesh, action.on, label, needs_faces)
            if isinstance(action, Hydrostatic):
                _check_level(mesh, action, label)
            if isinstance(action, Displacement):
                _check_held(problem, action, label)
    for support in problem.supports:
        label = f'Support "{support.name}"'
        _check_selection(mesh, support.on, label, not isinstance(support, Fixed | Pivot))
        _check_values(support, label)
    for contact in problem.contacts:
        _check_selection(mesh, contact.on, f'Contact "{contact.name}"', needs_faces=True)


def _check_level(mesh: Mesh, action: Hydrostatic, label: str) -> None:
    deepest = action.depth(mesh.points[mesh.nodes_of(action.on)]).max()
    if deepest <= 0:
        raise ModelError(
            f"{label}: the level of {action.level:g} mm wets none of its faces, which begin at "
            f"{action.level - deepest:g} mm. Check the level and the direction that is up."
        )


def _check_held(problem: Problem, action: Displacement, label: str) -> None:
    moved = {axis for axis, value in zip("xyz", action.vector, strict=True) if value}
    if not any(
        isinstance(each, Fixed) and each.prescribed and each.on == action.on
        and moved <= set(each.axes)
        for each in problem.supports
    ):  # fmt: skip
        raise ModelError(f"{label} has a displacement, but no prescribed support to move.")


def _check_selection(mesh: Mesh, selection: Selection, label: str, needs_faces: bool) -> None:
    unknown: dict[str, list[int]] = {
        "face": [face for face in selection.faces if face not in mesh.facet_face],
        "edge": [edge for edge in selection.edges if edge not in mesh.edges],
        "body": [body for body in selection.bodies if body not in mesh.cell_body],
        "node": [node for node in selection.nodes if not 0 <= node < len(mesh.points)],
    }
    for kind, numbers in unknown.items():
        if numbers:
            raise ModelError(f"{label} is on {kind} {numbers[0]}, which the mesh does not have.")
    if needs_faces and not selection.faces:
        raise ModelError(f"{label} can act on faces only, and its selection has none.")
    if needs_faces and selection != (faces := Selection(selection.faces)):
        beyond = len(mesh.nodes_of(selection)) - len(mesh.nodes_of(faces))
        if beyond:
            raise ModelError(
                f"{label} can act on faces only, and {beyond} nodes of its selection make up no "
                "whole face. Select the faces themselves."
            )
    if selection == Selection():
        raise ModelError(f"{label} is on nothing. Select a face, an edge or nodes.")


def _check_values(support: Support, label: str) -> None:
    if isinstance(support, Fixed | Pivot) and not set() < set(support.axes) <= set("xyz"):
        raise ModelError(f'{label} holds "{support.axes}". Name axes out of x, y and z, as "xz".')
    if isinstance(support, Cylindrical) and not support.motions:
        raise ModelError(f"{label} holds nothing. Name radial, axial or tangential motion.")
    rates: tuple[float, ...] = (1.0,)
    if isinstance(support, Elastic):
        rates = (support.normal_stiffness, support.shear_stiffness)
    elif isinstance(support, Bearing | Ground) and support.stiffness is not None:
        rates = (support.stiffness,)
    if not (all(0 <= rate < np.inf for rate in rates) and any(rates)):
        raise ModelError(f"{label} needs a positive, finite stiffness.")
