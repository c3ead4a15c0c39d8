"""Rigid-body motions: those that the matrix leaves open, and those that nothing holds.

Motions are scaled to a root-mean-square displacement of one, so that the thresholds below mean
the same for a disc and for a long rod.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from geometry.mesh import Floats, Mesh
from solver.errors import ModelError
from solver.face_fitting import format_vector
from solver.pieces import describe_piece
from solver.space import Space, apply, rigid_motions, work
from solver.supports import Restraints, SpringBed

_NODES_HOLD = 1e-6
"""Held nodes and springs stop a motion that moves them by more than this."""

AVERAGES_HOLD = 1e-3
"""The same for averages; wider, since the centroid of a meshed face is slightly off."""

_FACETING = 1e-2
"""A motion slides along a face if less than this share of it is across the facets."""


@dataclass(frozen=True, eq=False)
class Motions:
    floating: Floats
    """(nodes, 3, k): held by no node and no spring, so that the matrix is singular in them."""
    free: Floats
    """(6, f): held by nothing, as translation and rotation about the centre of the space."""
    names: tuple[str, ...]
    """Of the free ones."""


def find_motions(mesh: Mesh, space: Space, restraints: Restraints) -> Motions:
    """Raises ModelError if a part of several pieces has a free motion."""
    count = int(space.piece.max()) + 1
    floating = [np.zeros((len(space.piece), 3, 0))]
    for number in range(count):
        inside = space.piece == number
        mass, basis, modes, open_ = piece_motions(space, restraints, inside)
        floating.append(modes @ open_)
        averaged = np.array([work(modes, each.forces) for each in restraints.averages])
        grip = averaged.reshape(-1, 6).T @ averaged.reshape(-1, 6)
        free = basis @ open_ @ null_space(open_.T @ grip @ open_, AVERAGES_HOLD)
        free, names = named_motions(free, mass)
        if count == 1:
            _refuse_sliding(space, restraints, modes, basis, grip, len(names))
        elif names:
            raise loose_error(describe_piece(mesh, inside), names, mesh.doubts)
    together = np.concatenate(floating, axis=2)
    if count > 1:
        _refuse_shared_averages(together, restraints)
    return Motions(together, free, names)


def piece_motions(
    space: Space, restraints: Restraints, inside: np.ndarray
) -> tuple[Floats, Floats, Floats, Floats]:
    """Of the piece whose nodes are marked: its (6, 6) mass per unit of mass, a (6, 6) basis of
    unit motions, those as (nodes, 3, 6), and the (6, k) mixtures that no node or spring holds.
    """
    mass = work(space.rigid[inside], space.inertia[inside])
    mass /= mass[0, 0]
    basis = np.linalg.inv(np.linalg.cholesky(mass)).T
    modes = np.zeros_like(space.rigid)
    modes[inside] = (space.rigid[inside].reshape(-1, 6) @ basis).reshape(-1, 3, 6)
    return mass, basis, modes, null_space(_grip(modes, restraints, restraints.beds), _NODES_HOLD)


def _grip(modes: Floats, restraints: Restraints, beds: list[SpringBed]) -> Floats:
    """(6, 6): a quadratic form that is zero for the motions that nodes and springs allow."""
    grip = np.zeros((6, 6))
    for hold in restraints.holds:
        moved = hold.along(modes[hold.nodes])
        grip += moved.T @ moved / max(len(moved), 1)
    for bed in beds:
        energy = work(modes, apply(bed.matrix, modes))
        grip += energy / (np.trace(energy) or 1.0)
    return grip


def null_space(form: Floats, threshold: float) -> Floats:
    values, vectors = np.linalg.eigh(form)
    return vectors[:, values < threshold**2]


def _refuse_sliding(
    space: Space, restraints: Restraints, modes: Floats, basis: Floats, averaged: Floats, free: int
) -> None:
    """Frictionless springs on a cone or sphere would hold its spin through faceting alone."""
    if not restraints.beds:
        return
    firm = null_space(_grip(modes, restraints, []), _NODES_HOLD)
    firm = firm @ null_space(firm.T @ averaged @ firm, AVERAGES_HOLD)
    resisted, moved = np.zeros((6, 6)), np.zeros((6, 6))
    for bed in restraints.beds:
        patch = bed.patch
        motion = rigid_motions(patch.points - space.centre) @ basis
        rates = bed.stiffness(patch.points, patch.normals)
        # Springs along the face count in full, however soft they are.
        values, directions = np.linalg.eigh(rates)
        across = (values > 1e-12 * values.max())[..., None] * (directions.mT @ motion)
        resisted += patch.integral(across.mT @ across)
        moved += patch.integral(motion.mT @ motion)
    slack = np.linalg.eigvalsh(firm.T @ (resisted - _FACETING**2 * moved) @ firm)
    if np.count_nonzero(slack < 0) > free:
        raise ModelError(
            "The part can turn in its elastic support, which has no stiffness along the faces. "
            "Give that support a shear stiffness, or add a support that holds the rotation."
        )


def loose_error(piece: str, names: tuple[str, ...], doubts: tuple[str, ...]) -> ModelError:
    """The mesh's `doubts` name any connection of its file that was not read."""
    fault = "no support holds it" if len(names) == 6 else f"nothing stops its {', '.join(names)}"
    return ModelError(
        f"{piece} is loose: it shares no face with the rest, and {fault}. "
        "Support it, make it touch the rest, or leave it out of the model."
        + "".join(f" {doubt}" for doubt in doubts)
    )


def _refuse_shared_averages(floating: Floats, restraints: Restraints) -> None:
    """One average over two pieces seems to hold each, yet lets them move against each other."""
    if floating.shape[2]:
        averaged = np.array([work(floating, each.forces) for each in restraints.averages])
        if null_space(averaged.T @ averaged, AVERAGES_HOLD).size:
            raise ModelError(
                "Separate bodies share a pivot or bearing and are loose against each other. "
                "Give each body supports of its own."
            )


def named_motions(free: Floats, mass: Floats) -> tuple[Floats, tuple[str, ...]]:
    """The same motions as pure translations, then rotations, along x, y and z where possible."""
    if not free.size:
        return free, ()
    turning = free[3:] * np.sqrt(np.trace(mass[3:, 3:]))
    axes, amounts, mixes = np.linalg.svd(turning)
    turns = np.count_nonzero(amounts > AVERAGES_HOLD)
    slides = free @ mixes[turns:].T
    motions, names = [], []
    for direction in _aligned(np.linalg.qr(slides[:3])[0]):
        motions.append(slides @ np.linalg.lstsq(slides[:3], direction)[0])
        names.append(f"translation along {_direction_name(direction)}")
    translations = list(motions)
    for direction in _aligned(axes[:, :turns]):
        motion = free @ mixes[:turns].T @ (direction @ axes[:, :turns] / amounts[:turns])
        motions.append(motion - sum((each @ mass @ motion) * each for each in translations))
        names.append(f"rotation about {_direction_name(direction)}")
    return np.transpose([each / np.sqrt(each @ mass @ each) for each in motions]), tuple(names)


def _aligned(span: Floats) -> list[Floats]:
    """An orthonormal basis of the span of (3, k) orthonormal columns, close to x, y and z."""
    projector = span @ span.T
    directions = {}
    for _ in range(span.shape[1]):
        axis = int(np.argmax(np.diag(projector).round(6)))
        directions[axis] = projector[axis] / np.sqrt(projector[axis, axis])
        projector = projector - np.outer(directions[axis], directions[axis])
    return [directions[axis] for axis in sorted(directions)]


def _direction_name(direction: Floats) -> str:
    axis = int(np.argmax(np.abs(direction)))
    return "xyz"[axis] if direction[axis] > 1 - 1e-6 else format_vector(direction.round(3))
