"""What the bolts of a solved part carry, state by state, and how that rates them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cases.part.bolts.interfaces import Interface, interfaces_of
from cases.part.bolts.rating import RatedBolt, RatedSlip, Service, rate_bolt, rate_slip, with_slip
from cases.part.fe_result import FeResult
from cases.part.loading import Loading
from cases.part.setup import Setup
from geometry.description import Face, describe_faces
from geometry.mesh import Floats
from postproc.singularities import sliding_faces
from solver.bolts import TIES


@dataclass(frozen=True, eq=False)
class RatedJoints:
    bolts: dict[str, RatedBolt]
    """By name."""
    slips: tuple[RatedSlip, ...]


def rate_joints(setup: Setup, loading: Loading, fe: FeResult) -> RatedJoints:
    assert fe.solution and fe.solution.contact
    contact, faces = fe.solution.contact, describe_faces(fe.mesh)
    placed = [(group, bolt) for group in setup.bolt_groups for bolt in group.bolts]
    ties = contact.tie_forces.reshape(-1, len(placed), TIES)
    levels = [_service(loading, level) for level in (0, 1)]
    assembled = next(k for k in levels[0].states if not any(loading.solved[k].factors))
    found = interfaces_of([bolt for _, bolt in placed], ties, contact.zones, faces)
    interfaces = [each for each in found if each.clamp[assembled] > 0]
    mirrors = {each: _mirrors(fe, faces, each) for each in interfaces}
    slips = tuple(rate_slip(each, levels, mirrors[each]) for each in interfaces)
    rated = {}
    for index, (group, bolt) in enumerate(placed):
        pull, around = np.zeros(len(ties)), np.tile([1.0, 0.0, 0.0], (len(ties), 1))
        for each in (each for each in interfaces if bolt in each.bolts):
            share = each.pulls(bool(mirrors[each]))[:, each.bolts.index(bolt)]
            pull, near = np.maximum(pull, share), np.column_stack(each.around(bolt, assembled))
            around = np.where([True, False, False], *(f(around, near) for f in (np.fmin, np.fmax)))
        materials = [setup.materials[seat.body] for seat in bolt.seats]
        own = rate_bolt(group, bolt, ties[:, index], levels, pull, around, materials)
        rated[bolt.model.name] = with_slip(own, [s for s in slips if bolt in s.interface.bolts])
    return RatedJoints(rated, slips)


def _service(loading: Loading, level: int) -> Service:
    """A long history is solved at one preload alone, and its cycles then stand for both."""
    solved = loading.solved
    own = {state.factors: k for k, state in enumerate(solved) if state.level == level}
    duties = []
    for duty in loading.duties:
        used, weights = np.flatnonzero(duty.factors.any(axis=0)), duty.factors
        if all(solved[k].factors in own for k in used):
            weights = weights[:, used] @ np.eye(len(solved))[[own[solved[k].factors] for k in used]]
        duties.append((weights, duty.repeats))
    return Service(np.array([*own.values()]), [solved[k].name for k in own.values()], duties)


def _mirrors(fe: FeResult, faces: Sequence[Face], interface: Interface) -> list[Floats]:
    """The normals of the planes of symmetry that cut through an interface."""
    surface = fe.stresses.surface
    planes = {face for support in fe.problem.supports for face in sliding_faces(support, surface)}
    normals = []
    for face in faces:
        if face.number in planes and face.body in interface.bodies:
            heights = np.abs((interface.points - face.label_point) @ face.normal)
            if heights.min() < 1e-4 * fe.mesh.size < heights.max():
                normals.append(np.array(face.normal))
    return normals
