"""The flat faces that bolts press together: what crosses them, and how they open and slip."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from cases.part.bolts.placing import PlacedBolt
from geometry.description import Face
from geometry.mesh import Floats
from solver.bolts import wrenches
from solver.contact.result import ZoneResult

_PARALLEL = 0.9999


@dataclass(frozen=True, eq=False)
class Interface:
    """Between two bodies, or one and the ground. Arrays run over states, then its points."""

    bodies: tuple[int, ...]
    """First that on which `forces` act."""
    normal: Floats
    """Into that body."""
    friction: float
    points: Floats
    area: Floats
    pressure: Floats
    forces: Floats
    """(states, points, 3), in N."""
    opening: Floats
    """Beyond the gap of the model, in mm."""
    slip: Floats
    bolts: tuple[PlacedBolt, ...]
    bolt_wrenches: Floats
    """(states, bolts, 6): on the first body's side, with the moment about the origin."""
    has_other_faces: bool
    """The bodies also meet on faces that could take shear, like a spigot."""

    @property
    def name(self) -> str:
        other = f"body {self.bodies[1]}" if self.bodies[1:] else "the base"
        return f"body {self.bodies[0]} on {other}"

    @property
    def clamp(self) -> Floats:
        """(states,), in N."""
        return self.pressure @ self.area

    def wrench(self, about: Floats) -> Floats:
        """(states, 6): what faces and bolts pass to the first body, about (states, 3) points."""
        own = np.concatenate([self.forces, np.cross(self.points, self.forces)], axis=2)
        total = own.sum(axis=1) + self.bolt_wrenches.sum(axis=1)
        total[:, 3:] -= np.cross(about, total[:, :3])
        return total

    def shear(self, mirrors: Sequence[Floats]) -> tuple[Floats, Floats, Floats]:
        """By state: the shear force (3,), the torque, and the mean radius of the pressure.

        What pushes across a plane of symmetry, or turns, the mirror image balances.
        """
        weights = self.pressure * self.area + 1e-12 * self.area
        centre = weights @ self.points / weights.sum(axis=1, keepdims=True)
        arms = np.linalg.norm(np.cross(self.points - centre[:, None], self.normal), axis=2)
        wrench, held = self.wrench(centre), np.array([self.normal, *mirrors])
        force = wrench[:, :3] - wrench[:, :3] @ np.linalg.pinv(held, 1e-3) @ held
        torque = wrench[:, 3:] @ self.normal * (not mirrors)
        return force, torque, np.average(arms, axis=1, weights=weights)

    def pulls(self, mirrored: bool) -> Floats:
        """(states, bolts): the load that pulls the faces apart, shared as by rigid plates."""
        places = np.array([bolt.seats[0].centre for bolt in self.bolts])
        arms = np.cross(places - places.mean(axis=0), self.normal)
        unit_pulls = -np.column_stack([np.tile(self.normal, (len(arms), 1)), arms * (not mirrored)])
        return self.wrench(places.mean(axis=0)) @ np.linalg.pinv(unit_pulls, 1e-6)

    def around(self, bolt: PlacedBolt, assembled: int) -> tuple[Floats, Floats, Floats]:
        """By state: the closed share, and the largest opening and slip, near a bolt.

        Of what presses in the `assembled` state, that counts which is in its cone, or nearest.
        """
        radius = np.linalg.norm(np.cross(self.points - bolt.seats[0].centre, self.normal), axis=1)
        radius[self.pressure[assembled] <= 0] = np.inf
        near = radius <= max(bolt.tightening.cone_diameter.value / 2, 1.2 * radius.min())
        closed = self.pressure[:, near] > 0
        return (
            closed @ self.area[near] / self.area[near].sum(),
            (self.opening[:, near] * ~closed).max(axis=1).clip(0),
            (self.slip[:, near] * closed).max(axis=1),
        )


def interfaces_of(
    bolts: Sequence[PlacedBolt], ties: Floats, zones: Sequence[ZoneResult], faces: Sequence[Face]
) -> Iterator[Interface]:
    """For all bolts of a part, with their (states, bolts, 6) `ties`."""
    by_number = {face.number: face for face in faces}
    for bodies in dict.fromkeys(tuple(sorted(zone.bodies)) for zone in zones):
        own = [zone for zone in zones if tuple(sorted(zone.bodies)) == bodies]
        meeting = [by_number[face] for zone in own for face in zone.faces]
        waiting = [k for k, bolt in enumerate(bolts) if _crosses(bolt, bodies, zones)]
        while waiting:
            axis = np.array(bolts[waiting[0]].model.axis)
            parallel = [k for k in waiting if abs(axis @ bolts[k].model.axis) > _PARALLEL]
            waiting = [k for k in waiting if k not in parallel]
            flat = [f for f in meeting if f.kind == "plane" and abs(axis @ f.normal) > _PARALLEL]
            if sides := [face for face in flat if face.body == bodies[0]]:
                normal = -np.array(max(sides, key=lambda face: face.area).normal)
                crossing = tuple(bolts[k] for k in parallel)
                yield Interface(
                    bodies,
                    normal,
                    min(zone.friction for zone in own if {*zone.faces} & {f.number for f in flat}),
                    *_flat_part(own, flat, bodies[0], normal),
                    crossing,
                    _on_side(crossing, ties[:, parallel], normal),
                    has_other_faces=len(flat) < len(meeting),
                )


def _crosses(bolt: PlacedBolt, bodies: tuple[int, ...], zones: Sequence[ZoneResult]) -> bool:
    """Whether it clamps these: its plates, the ground under them, or a gasket between two."""
    plates = {*bolt.hole.bodies}
    if len(others := {*bodies} - plates) == len(bodies):
        return False
    if others:
        return len({b for z in zones if others & {*z.bodies} for b in z.bodies} & plates) > 1
    return len(bodies) == 2 or len(bolt.seats) == 1


def _flat_part(
    zones: Sequence[ZoneResult], flat: Sequence[Face], body: int, normal: Floats
) -> tuple[Floats, Floats, Floats, Floats, Floats, Floats]:
    """The arrays of an `Interface`, from the points that lie in the `flat` faces."""
    heights, parts = np.array([face.label_point for face in flat]) @ normal, []
    for zone in zones:
        miss = np.abs((zone.points @ normal)[:, None] - heights).min(axis=1)
        own = (miss < 1e-3 * np.sqrt(zone.area)) & bool({*zone.faces} & {f.number for f in flat})
        traction = zone.shear * (1 if zone.bodies[0] == body else -1)
        traction = traction + zone.pressure[..., None] * normal
        opening, slip = zone.gap - zone.initial_gap.clip(0), np.linalg.norm(zone.slip, axis=2)
        by_state = zone.pressure, traction * zone.area[:, None], opening, slip
        parts.append((zone.points[own], zone.area[own], *(each[:, own] for each in by_state)))
    points, area, pressure, forces, opening, slip = (
        np.concatenate(each, axis=int(k > 1)) for k, each in enumerate(zip(*parts, strict=True))
    )
    return points, area, pressure, forces, opening, slip


def _on_side(bolts: Sequence[PlacedBolt], ties: Floats, normal: Floats) -> Floats:
    """A bolt acts alike on all that lies beyond the interface, with the sign of its head there."""
    found = []
    for bolt, strengths in zip(bolts, ties.swapaxes(0, 1), strict=True):
        wrench = strengths @ wrenches(bolt.model)[:, 0] * np.sign(normal @ bolt.model.axis)
        wrench[:, 3:] += np.cross(bolt.seats[0].centre, wrench[:, :3])
        found.append(wrench)
    return np.stack(found, axis=1)
