"""Solves K u = f under all restraints with one sparse, positive definite matrix.

Held nodes are projected out block by block. Averages would fill the matrix, so they stay outside
as unknown forces: statics gives as many as there are floating motions, and each redundant one
costs one more right-hand side, as in the force method. Every right-hand side is then in balance,
so the springs that pin the floating motions carry nothing and change nothing. Inertia relief is
one more average for each free motion.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.sparse import bsr_array

from geometry.mesh import Floats, Indices
from solver.assembly import add_within_pattern, block_rows
from solver.rigid import Motions
from solver.space import Hold, Space, apply, work
from solver.supports import Restraints


@dataclass(frozen=True, eq=False)
class Response:
    displacement: Floats
    """(nodes, 3, loads)."""
    strengths: Floats
    """(averages, loads)."""
    reactions: Floats
    """(supports, 6, loads), about the centre of the space."""
    relief: Floats
    """(6, loads): the inertia forces, likewise."""
    residual: float
    enforcing: Floats
    """(loads,): the scale of the forces that a prescribed displacement takes."""
    only_shifted: bool
    """The displacements move the part as a rigid body, and take no force."""


class HeldNodes:
    """The directions in which each held node may still move."""

    def __init__(self, holds: list[Hold]) -> None:
        self.nodes = np.unique(np.concatenate([np.zeros(0, int), *(h.nodes for h in holds)]))
        spans = np.zeros((len(self.nodes), 3, 3))
        for hold in holds:
            spans[self.places(hold.nodes)] += np.einsum("ni,nj->nij", *[hold.directions] * 2)
        values, axes = np.linalg.eigh(spans)
        is_held = values > 1e-10
        self.free = (axes * ~is_held[:, None]) @ axes.mT
        # Splits a node's reaction among its holds, evenly where they overlap.
        self.sharing = (axes * (is_held / np.maximum(values, 1e-10))[:, None]) @ axes.mT

    def places(self, nodes: Indices) -> Indices:
        return np.searchsorted(self.nodes, nodes)

    def project(self, vectors: Floats) -> Floats:
        """Removes the held components, in place."""
        vectors[self.nodes] = self.free @ vectors[self.nodes]
        return vectors

    def rows_of(self, matrix: bsr_array) -> bsr_array:
        """A copy of the held nodes' rows, for their reactions."""
        chosen = np.isin(block_rows(matrix), self.nodes)
        starts = np.concatenate([[0], np.cumsum(np.diff(matrix.indptr)[self.nodes])])
        shape = (3 * len(self.nodes), matrix.shape[1])
        return bsr_array((matrix.data[chosen], matrix.indices[chosen], starts), shape=shape)

    def constrain(self, matrix: bsr_array, diagonal: Indices) -> None:
        """K becomes P K P + k (I − P), in place."""
        place = np.full(len(diagonal), -1, dtype=np.int32)
        place[self.nodes] = np.arange(len(self.nodes))
        rates = _rates(matrix, diagonal[self.nodes])
        rows, columns = place[block_rows(matrix)], place[matrix.indices]
        chosen = np.flatnonzero(rows >= 0)
        matrix.data[chosen] = self.free[rows[chosen]] @ matrix.data[chosen]
        chosen = np.flatnonzero(columns >= 0)
        matrix.data[chosen] = matrix.data[chosen] @ self.free[columns[chosen]]
        matrix.data[diagonal[self.nodes]] += rates[:, None, None] * (np.eye(3) - self.free)


class RestrainedSystem:
    """A stiffness matrix under all restraints. It changes the matrix in place."""

    def __init__(
        self, matrix: bsr_array, space: Space, restraints: Restraints, motions: Motions
    ) -> None:
        for bed in restraints.beds:
            add_within_pattern(matrix, bed.matrix)
        self.matrix, self._floating = matrix, motions.floating
        self.held = HeldNodes(restraints.holds)
        self.held_rows = self.held.rows_of(matrix)
        diagonal = np.flatnonzero(block_rows(matrix) == matrix.indices)
        self.held.constrain(matrix, diagonal)
        self.pinned, along = pin_places(motions.floating, self.held)
        self.pins = np.einsum("p,pi,pj->pij", _rates(matrix, diagonal[self.pinned]), along, along)
        np.add.at(matrix.data, diagonal[self.pinned], self.pins)

        averages, mass = restraints.averages, work(space.rigid[:, :, 0], space.inertia[:, :, 0])
        self.inertia = space.inertia @ motions.free / mass
        columns = [*(each.forces[..., None] for each in averages), self.inertia]
        self.patterns = np.concatenate(columns, axis=2)
        given = np.array([each.compliance for each in averages] + [0.0] * len(motions.names))
        # A trace of give lets averages that repeat another support share its load.
        self._compliance = (
            given + 1e-7 * _norms(self.patterns) ** 2 / _rates(matrix, diagonal).max()
        )
        self._statics = work(self._floating, self.patterns)
        self._redundant = np.linalg.svd(self._statics)[2][self._floating.shape[2] :].T
        self._redundant_responses: Floats | None = None

    def respond(self, forces: Floats, solve: Callable[[Floats], Floats]) -> tuple[Floats, Floats]:
        """Displacements, and the strength s of each pattern, for patternᵀ u + compliance × s = 0.

        `forces` are (nodes, 3, loads), and `solve` inverts `matrix` for (unknowns, k) columns.
        """
        loads, patterns, redundant = forces.shape[2], self.patterns, self._redundant
        inverse = np.linalg.pinv(self._statics)
        strengths = -inverse @ work(self._floating, forces)
        balanced = forces + _combined(patterns, strengths)
        if self._redundant_responses is None:
            balanced = np.concatenate([balanced, _combined(patterns, redundant)], axis=2)
        columns = self.held.project(balanced).reshape(-1, balanced.shape[2])
        found = self.held.project(solve(columns).reshape(balanced.shape))
        if self._redundant_responses is None:
            self._redundant_responses = found[:, :, loads:].copy()
        primary, secondary = found[:, :, :loads], self._redundant_responses

        gaps = work(patterns, primary) + self._compliance[:, None] * strengths
        flexibility = work(patterns, secondary) + self._compliance[:, None] * redundant
        amounts = -np.linalg.solve(redundant.T @ flexibility, redundant.T @ gaps)
        shift = -inverse.T @ (gaps + flexibility @ amounts)
        displacement = primary + _combined(secondary, amounts) + _combined(self._floating, shift)
        return displacement, strengths + redundant @ amounts


def solve_restrained(
    matrix: bsr_array,
    space: Space,
    restraints: Restraints,
    motions: Motions,
    forces: Floats,
    support_count: int,
    prescribed: Floats | None = None,
) -> Response:
    """The response to (nodes, 3, loads) forces and displacements. Overwrites `matrix`."""
    solve, moved = partial(space.solve, matrix), None
    if prescribed is not None:
        moved = prescribed, holding_forces(matrix, restraints, prescribed)
        solve = partial(_solve_closely, space, matrix)
    system = RestrainedSystem(matrix, space, restraints, motions)
    return response_of(system, solve, space, restraints, forces, support_count, moved)


def holding_forces(matrix: bsr_array, restraints: Restraints, prescribed: Floats) -> Floats:
    """K u₀, with the springs, from the matrix as it is before any restraint."""
    stiffnesses = matrix, *(bed.matrix for bed in restraints.beds)
    return np.sum([apply(each, prescribed) for each in stiffnesses], axis=0)


def response_of(
    system: RestrainedSystem,
    solve: Callable[[Floats], Floats],
    space: Space,
    restraints: Restraints,
    forces: Floats,
    support_count: int,
    moved: tuple[Floats, Floats] | None,
) -> Response:
    """`moved` holds the prescribed displacements and their `holding_forces`."""
    prescribed, pushed = moved or (None, np.zeros((1, 3, forces.shape[2])))
    if moved:
        forces = forces - pushed
    matrix, averages, held, pinned = system.matrix, restraints.averages, system.held, system.pinned
    displacement, strengths = system.respond(forces, solve)

    acting = forces + _combined(system.patterns, strengths)
    nodal = held.sharing @ (apply(system.held_rows, displacement) - acting[held.nodes])
    misfit = apply(matrix, displacement) - held.project(acting)
    np.subtract.at(misfit, pinned, system.pins @ displacement[pinned])
    if prescribed is not None:
        displacement += prescribed

    reactions = np.zeros((support_count, 6, forces.shape[2]))
    for hold in restraints.holds:
        if hold.support is not None:
            levers = hold.along(space.rigid[hold.nodes])
            reactions[hold.support] += levers.T @ hold.along(nodal[held.places(hold.nodes)])
    for bed in restraints.beds:
        reactions[bed.support] -= work(apply(bed.matrix, space.rigid), displacement)
    for average, strength in zip(averages, strengths, strict=False):
        reactions[average.support] += np.outer(work(space.rigid, average.forces), strength)
    relief = work(space.rigid, system.inertia) @ strengths[len(averages) :]
    residual = np.max(_norms(misfit) / np.maximum(_norms(forces), np.finfo(float).tiny))
    # A displacement that only shifts the part takes no force, and leaves the round-off of K u₀.
    noise = 1e-6 * np.abs(pushed).sum(axis=(0, 1))
    taken = np.where(noise > 0, np.linalg.norm(nodal, axis=1).sum(axis=0), 0.0)
    only_shifted = bool(noise.any() and np.all(taken <= 1e-4 * noise))
    return Response(
        displacement, strengths[: len(averages)], reactions, relief, float(residual),
        taken + noise, only_shifted,
    )  # fmt: skip


def _solve_closely(space: Space, matrix: bsr_array, columns: Floats) -> Floats:
    """K u₀ can be 1e5 times the force that bends a slender part, so 1e-7 of it is too coarse."""
    found = space.solve(matrix, columns.copy())
    misfit = columns - matrix @ found
    if np.any(np.linalg.norm(misfit, axis=0) > 1e-11 * np.linalg.norm(columns, axis=0)):
        found = found + space.solve(matrix, misfit)
    return found


def pin_places(floating: Floats, held: HeldNodes) -> tuple[Indices, Floats]:
    """Nodes and directions that just stop the floating motions, each where they move most."""
    count = floating.shape[2]
    remaining = floating.reshape(3 * len(floating), count).copy()
    nodes, directions = np.zeros(count, dtype=np.int64), np.zeros((count, 3))
    for pin in range(count):
        row = int(np.argmax(np.einsum("ij,ij->i", remaining, remaining).astype(np.float32)))
        nodes[pin], directions[pin, row % 3] = row // 3, 1.0
        if nodes[pin] in held.nodes:
            directions[pin] = held.free[held.places(nodes[pin]), row % 3]
        stopped = remaining[row] / np.linalg.norm(remaining[row])
        remaining -= np.outer(remaining @ stopped, stopped)
    return nodes, directions


def _rates(matrix: bsr_array, slots: Indices) -> Floats:
    """A spring rate in scale with each of these diagonal blocks."""
    return np.trace(matrix.data[slots], axis1=1, axis2=2) / 3


def _combined(vectors: Floats, amounts: Floats) -> Floats:
    return np.tensordot(vectors, amounts, axes=1)


def _norms(vectors: Floats) -> Floats:
    return np.sqrt(np.einsum("nij,nij->j", vectors, vectors))
