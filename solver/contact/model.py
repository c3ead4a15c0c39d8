"""A part with contact on one factorisation of its stiffness matrix."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from geometry.mesh import Floats
from solver.axisymmetric import FourierSpace
from solver.balance import imbalance_of, refuse_imbalance
from solver.bolts import TIES, bolt_ties
from solver.contact.iteration import Iteration, NotHeldError, Outcome
from solver.contact.motions import Floating
from solver.contact.pairing import Faces, between_bodies, on_ground
from solver.contact.unknowns import Unknowns
from solver.contact.zone import Zone
from solver.equations import Response, RestrainedSystem, holding_forces, response_of
from solver.errors import ModelError
from solver.loads import apply_loads
from solver.prescribed import prescribed_displacements
from solver.problem import Bolt, Ground, Load, Problem, Symmetry
from solver.space import Space, work
from solver.supports import apply_supports

_BLOCK_ENTRIES = 1e7
"""Of the right-hand sides that are solved at once, to bound the memory."""


@dataclass(frozen=True, eq=False)
class Solved:
    response: Response
    """For each state. Its reactions hold those of the ground, and last the inertia relief."""
    outcome: Outcome
    assembled: Floats
    """(nodes, 3, states): the displacement before the loads of each."""
    shortenings: Floats
    """(ties, states)."""
    opening: Floats
    """(corners, states): how far the displacements open each gap."""
    slip: Floats
    """(corners, 2, states), since assembly."""
    substitutions: int


class ContactModel:
    """Everything that precedes the stiffness matrix. Raises ModelError for what is loose."""

    def __init__(self, problem: Problem, space: Space) -> None:
        if not problem.states:
            raise ModelError("With contact, loads do not add up. Name the states to be solved.")
        self.problem, self.space = problem, space
        self.loading = apply_loads(problem, space)
        self.restraints = apply_supports(problem, space)
        ties = [tie for bolt in problem.bolts for tie in bolt_ties(problem.mesh, bolt)]
        self.unknowns = Unknowns(_zones(problem), ties, space)
        self.floating = Floating(problem.mesh, space, self.restraints)
        self.resisted, free = self.floating.split(self.unknowns.grip)
        self.free, self.free_motions = self.floating.named(free)
        """Like `resisted`, a mixture of `floating`."""
        imbalance, allowance = self._imbalance(self.floating.nodal(self.free))
        self.imbalance = problem.mixture @ imbalance
        self.allowance = np.abs(problem.mixture) @ allowance
        names = [state.name for state in problem.states]
        refuse_imbalance(self.free_motions, imbalance, allowance, problem.mixture, names)

    def _imbalance(self, free: Floats) -> tuple[Floats, Floats]:
        """As `imbalance_of`, for (nodes, 3, f) motions that need not be those of the whole part."""
        problem, pushes = self.problem, np.zeros((*self.loading.magnitudes.shape, free.shape[2]))
        for index, load in enumerate(problem.loads if free.size else ()):
            forces = self.loading.forces[..., [index]]
            if len(load.actions) > 1:
                apart = tuple(Load(load.name, (action,)) for action in load.actions)
                forces = apply_loads(replace(problem, loads=apart), self.space).forces
            pushes[index, : len(load.actions)] = work(forces, free)
        return imbalance_of(problem, replace(self.loading, wrenches=pushes), np.eye(free.shape[2]))

    def solve(self) -> Solved:
        problem, space, unknowns = self.problem, self.space, self.unknowns
        count, mixture, matrix = len(problem.supports), problem.mixture.T, space.stiffness()
        prescribed = prescribed_displacements(problem, space, self.restraints)
        forces, moved = self.loading.forces, None
        if prescribed is not None:
            moved = prescribed, holding_forces(matrix, self.restraints, prescribed)
        restraints, motions = self.floating.relieved(self.floating.unsupported, count)
        system = RestrainedSystem(matrix, space, restraints, motions)
        with space.factorised(matrix) as solve:

            def respond(forces: Floats) -> Floats:
                return system.respond(forces, solve)[0]

            apart = forces
            if forces.size:
                apart = respond(forces - moved[1]) + moved[0] if moved else respond(forces)
            outcome, substitutions = self._iterate(respond, apart)
            # The assembled states follow the loaded ones, since slip counts from them.
            mixture = np.pad(mixture, ((0, 0), (0, outcome.assembled.shape[1])))
            contact = self._nodal(np.column_stack([outcome.forces, outcome.assembled]))
            moved = moved and (moved[0] @ mixture, moved[1] @ mixture)
            acting = forces @ mixture + contact
            found = response_of(system, solve, space, restraints, acting, count + 1, moved)
        shifts = np.column_stack([outcome.shifts, outcome.assembled_shifts])
        displacement = found.displacement + self.floating.nodal(self.resisted @ shifts)
        local = unknowns.local_rows @ displacement.reshape(-1, displacement.shape[2])
        local = local.reshape(3, -1, local.shape[1]).swapaxes(0, 1)
        states = len(problem.states)
        own, start = np.s_[..., :states], [states + state.level for state in problem.states]
        response = replace(
            found,
            displacement=displacement[own],
            strengths=found.strengths[: len(self.restraints.averages)][own],
            reactions=found.reactions[own] + self._ground_reactions(outcome.forces),
            enforcing=found.enforcing[own],
            relief=found.relief[own],
        )
        ties = unknowns.law.ties
        shortenings = (self._gaps(displacement[own]) + unknowns.compliance @ outcome.forces)[ties]
        slip = local[:, 1:, start] - local[:, 1:, :states]
        return Solved(
            response,
            outcome,
            displacement[..., start],
            shortenings,
            local[:, 0, :states],
            slip,
            substitutions,
        )

    def _nodal(self, forces: Floats) -> Floats:
        return (self.unknowns.rows.T @ forces).reshape(-1, 3, forces.shape[1])

    def _gaps(self, displacement: Floats) -> Floats:
        return self.unknowns.rows @ displacement.reshape(
            3 * len(displacement), displacement.shape[2]
        )

    def _iterate(self, respond: Callable[[Floats], Floats], apart: Floats) -> tuple[Outcome, int]:
        """`apart` is the displacement under each load while nothing touches."""
        problem, unknowns = self.problem, self.unknowns
        block = max(4, int(_BLOCK_ENTRIES / unknowns.rows.shape[1]))

        def opening(forces: Floats) -> Floats:
            blocks = np.array_split(forces, -(-forces.shape[1] // block), axis=1)
            gaps = [self._gaps(respond(self._nodal(each))) for each in blocks]
            return np.hstack(gaps) + unknowns.compliance @ forces

        motions, mixture = self.floating.nodal(self.resisted), problem.mixture.T
        # The diagonals of a swept mesh alternate, so it repeats every second sector.
        sectors = self.space.sectors // 2 if isinstance(self.space, FourierSpace) else 0
        iteration = Iteration(unknowns, opening, self._gaps(motions), problem.mesh.size, sectors)
        pushes = work(motions, self.loading.forces) @ mixture
        try:
            outcome = iteration.solve(problem.states, self._gaps(apart) @ mixture, pushes)
        except NotHeldError as error:
            raise self._not_held(error) from None
        return outcome, iteration.substitutions

    def _not_held(self, error: NotHeldError) -> ModelError:
        cause, remedy = "it lifts off", "Check the direction of the loads"
        if error.touches:
            cause, remedy = "it tips over or slides", "Move or lower the load"
            if len(self.unknowns.law.rough):
                cause = "it slips or tips over"
                remedy = "Lower the load, raise the preload, interference or friction"
        return ModelError(
            f"The joint cannot hold its load {error.state}: {cause}, and "
            f"{self.floating.escape(self.resisted @ error.net)}. {remedy}, or add a support."
        )

    def _ground_reactions(self, forces: Floats) -> Floats:
        """(supports + 1, 6, states). The last takes the couple of friction across a gap."""
        unknowns, supports = self.unknowns, self.problem.supports
        law = unknowns.law
        owner = np.full(len(forces), len(supports))
        for zone, corners in zip(unknowns.zones, unknowns.corners, strict=True):
            if isinstance(zone.source, Ground):
                owner[corners] = supports.index(zone.source)
        owner[law.shear] = np.repeat(owner[law.rough], 2)
        owner[law.ties] = np.repeat([self._base_of(bolt) for bolt in self.problem.bolts], TIES)
        levers = self._gaps(self.space.rigid)
        return np.array(
            [levers[owner == i].T @ forces[owner == i] for i in range(len(supports) + 1)]
        )

    def _base_of(self, bolt: Bolt) -> int:
        """The support whose reaction includes a bolt with one head: the nearest ground."""
        supports, distance = self.problem.supports, {len(self.problem.supports): np.inf}
        foot = bolt.heads[0].centre - bolt.grip * np.array(bolt.axis)
        for zone in self.unknowns.zones if len(bolt.heads) == 1 else ():
            if isinstance(zone.source, Ground):
                index, nearest = (
                    supports.index(zone.source),
                    np.linalg.norm(zone.points - foot, axis=1),
                )
                distance[index] = min(distance.get(index, np.inf), nearest.min())
        return min(distance, key=lambda index: distance[index])


def _zones(problem: Problem) -> list[Zone]:
    planes = (each.on.faces for each in problem.supports if isinstance(each, Symmetry))
    faces = Faces(problem.mesh, [face for each in planes for face in each])
    grounds = [each for each in problem.supports if isinstance(each, Ground)]
    pairings = [
        pairing for contact in problem.contacts for pairing in between_bodies(faces, contact)
    ]
    pairings += [pairing for ground in grounds for pairing in on_ground(faces, ground)]
    if not pairings:
        raise ModelError("The bolts clamp no faces together. Give them a base or a second body.")
    return [Zone(faces, pairing, problem.materials) for pairing in pairings]
