"""From the [[bolt]] tables of a case to the solver's bolts, each with its hand calculation."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from cases.casefile.schema import bolt as schema
from cases.casefile.schema.part import PartCase
from cases.casefile.schema.selectors import describe
from cases.context import blaming
from cases.errors import InputError
from cases.part.bolts.holes import bolt_of, bolted_holes
from cases.part.selecting import select
from fatigue.materials import Material
from geometry.description import Face, describe_faces
from geometry.holes import Hole, Seat
from geometry.mesh import Mesh, Selection
from geometry.wording import place
from handcalc import bolts as vdi
from handcalc.threads import YOUNGS_MODULUS, MetricBolt
from solver import problem

_MACHINED = 25.0
"""Rz in µm of clamped faces whose roughness the case does not give."""

_BEARING_THREAD = 1.2
"""Bolt diameters over which a tapped hole takes the force, if it is so deep. Our own choice."""

_TAPPED_GIVE = 0.33
"""Bolt diameters by which VDI 2230 lengthens a bolt for the give of its tapped hole."""

_POISSON_RATIO, _SHEAR_FACTOR = 0.3, 0.886
"""Of steel, and Cowper's factor for a round section of it."""


@dataclass(frozen=True, eq=False)
class PlacedBolt:
    model: problem.Bolt
    hole: Hole
    seats: tuple[Seat, ...]
    """One for each head of the model."""
    tightening: vdi.Tightening

    @property
    def has_nut(self) -> bool:
        return len(self.seats) == 2 and not self.seats[1].thread


@dataclass(frozen=True, eq=False)
class BoltGroup:
    """The bolts of one table."""

    name: str
    table: schema.Bolt
    kind: MetricBolt
    bolts: tuple[PlacedBolt, ...]
    base: tuple[int, ...]
    """The faces that rest on rigid ground."""


def place_bolts(
    case: PartCase, mesh: Mesh, materials: Mapping[int, Material]
) -> tuple[BoltGroup, ...]:
    groups = []
    for number, (table, holes) in enumerate(zip(case.bolt, bolted_holes(case, mesh), strict=True)):
        user = f"bolt {number + 1}"
        name = table.name or ("bolt" if len(case.bolt) == 1 else f"bolt {chr(65 + number % 26)}")
        base, roughness = _base(mesh, table, user), case.material.roughness or _MACHINED
        with blaming(user):
            bolts = tuple(
                _placed(f"{name} {k}", table, hole, base, materials, roughness, user)
                for k, hole in enumerate(holes, 1)
            )
        groups.append(BoltGroup(name, table, bolt_of(table), bolts, tuple(f.number for f in base)))
    return tuple(groups)


def bases(
    groups: Sequence[BoltGroup], supports: Sequence[problem.Support]
) -> tuple[problem.Ground, ...]:
    """The ground under the bolts, where no support that only pushes provides it already."""
    found: list[problem.Ground] = []
    for group in groups:
        faces = set(group.base)
        for support in (*supports, *found):
            if faces & {*support.on.faces} and not isinstance(support, problem.Ground):
                raise InputError(
                    f'support "{support.name}" holds the base of {group.name}, which rests on '
                    "the ground already. Remove that support."
                )
            faces -= {*support.on.faces}
        if faces:
            name = f"base of {group.name}" if len(groups) > 1 else "base"
            found.append(
                problem.Ground(name, Selection(tuple(sorted(faces))), group.table.friction)
            )
    return tuple(found)


def _base(mesh: Mesh, table: schema.Bolt, user: str) -> list[Face]:
    if table.base is None:
        return []
    on = select(mesh, table.base, user, "base")
    faces = [face for face in describe_faces(mesh) if face.number in on.faces]
    if not faces or any(face.kind != "plane" for face in faces):
        raise InputError(f"{user}, base: {describe(table.base)} must select flat faces alone")
    return faces


def _placed(
    name: str,
    table: schema.Bolt,
    hole: Hole,
    base: Sequence[Face],
    materials: Mapping[int, Material],
    roughness: float,
    user: str,
) -> PlacedBolt:
    bolt, (seats, grip) = bolt_of(table), _seats_and_grip(hole, base, user)
    is_tapped = bool(seats[-1].thread)
    plates = hole.bodies[:-1] if is_tapped else hole.bodies
    clamped = vdi.Clamped(
        grip,
        max(seat.hole for seat in seats),
        min(end.width for end in hole.ends),
        len(plates) / sum(1 / materials[body].youngs_modulus for body in plates),
        interfaces=len(hole.bodies) - (not base),
        tapped=bool(base) or is_tapped,
        roughness=roughness,
    )
    keys = {"preload", "tightening_factor", "thread_friction", "settling"}
    joint = vdi.tighten(bolt, clamped, **table.model_dump(include=keys))
    if joint.least.value <= 0:
        raise InputError(
            f"{user}: settling by {1000 * joint.settling.value:.3g} µm may take all of the preload "
            f"of {joint.greatest.value:,.0f} N, so the joint holds nothing. Raise the preload, "
            "lengthen the grip, or give a smaller `settling` for smooth faces."
        )
    # The mesh has the give of a tapped body already.
    tension = joint.bolt_compliance.value
    tension -= is_tapped * 4 * _TAPPED_GIVE / (np.pi * YOUNGS_MODULUS * bolt.diameter)
    model = problem.Bolt(
        name,
        tuple(_head(seat, bolt) for seat in seats),
        seats[0].normal,
        grip,
        _compliances(bolt, grip, tension),
        (joint.least.value, joint.greatest.value),
    )
    return PlacedBolt(model, hole, seats, joint)


def _head(seat: Seat, bolt: MetricBolt) -> problem.BoltHead:
    x, y, z = (min(seat.thread, _BEARING_THREAD * bolt.diameter) * each for each in seat.normal)
    thread = (x, y, z) if seat.thread else None
    return problem.BoltHead(seat.faces, seat.centre, seat.hole, bolt.head_diameter, thread)


def _seats_and_grip(hole: Hole, base: Sequence[Face], user: str) -> tuple[tuple[Seat, ...], float]:
    where = f"the hole at {place(hole.ends[0].centre)}"
    if not base:
        if len(hole.bodies) == 1 and not hole.interrupted:
            raise InputError(
                f"{user}: {where} passes through one plate alone, so its bolt clamps nothing. "
                "Give the face that rests on the ground as `base`, or add the other plate."
            )
        return hole.ends, math.dist(hole.ends[0].centre, hole.ends[1].centre)
    if hole.ends[1].thread:
        raise InputError(
            f"{user}, base: {where} is tapped in body {hole.ends[1].body}, so its bolt does not "
            "reach the ground. Leave out `base`, and give that body a support."
        )
    for head, foot in (hole.ends, hole.ends[::-1]):
        below = [
            float(np.subtract(face.label_point, foot.centre) @ foot.normal)
            for face in base
            if face.body == foot.body and np.dot(face.normal, foot.normal) > 0.9999
        ]
        if below := [depth for depth in below if depth > -1e-3 * hole.diameter]:
            return (head,), float(np.subtract(foot.centre, head.centre) @ foot.normal) + min(below)
    raise InputError(
        f"{user}, base: {where} does not end on these faces. Select the face that the bolts "
        "pull against the ground, at right angles to them."
    )


def _compliances(
    bolt: MetricBolt, grip: float, tension: float
) -> tuple[float, float, float, float]:
    """Of a Timoshenko beam as long as the grip; head and thread add a hinge at each end.

    Their bending compliance follows from their compliance in tension, as in VDI 2230.
    """
    area, shear_modulus = np.pi * bolt.diameter**2 / 4, YOUNGS_MODULUS / (2 + 2 * _POISSON_RATIO)
    inertia = area * bolt.diameter**2 / 16
    shank, bending = grip / (YOUNGS_MODULUS * inertia), tension * area / inertia
    shear = grip**2 * (shank / 12 + (bending - shank) / 4)
    shear += grip / (_SHEAR_FACTOR * shear_modulus * area)
    return tension, shear, bending, bending * (1 + _POISSON_RATIO)
