"""The plastic limit load of one load state on one mesh: ideally plastic, von Mises."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import islice

import numpy as np
from scipy.sparse import bsr_array

from geometry.elements import element_of
from geometry.mesh import Floats, Indices
from solver.axisymmetric import FourierSpace, obstacle
from solver.contact.frozen import frozen_forces
from solver.eased_loads import eased_forces
from solver.equations import RestrainedSystem, solve_restrained
from solver.errors import NotPositiveDefiniteError
from solver.flow import Flow
from solver.linear import Choice, Refactoriser, direct_library
from solver.loads import apply_loads
from solver.prescribed import prescribed_displacements
from solver.problem import Problem
from solver.rigid import find_motions
from solver.solid_space import SolidSpace
from solver.space import Space, apply
from solver.supports import Restraints, apply_supports
from solver.yield_bounds import Bounds, Respond, YieldProblem

GAP = 0.007
"""Between the two bounds of one mesh, as a share; each further solve would gain about half."""

EFFORT_EXPONENT = 1.5
"""A factorisation's time grows with about this power of the unknowns."""

_MOST_SOLVES = 25
"""The references take 3 to 9."""

_NEAR_YIELD = 0.8
"""Share of the yield strength from which a load's own traction could set the limit load."""


@dataclass(frozen=True, eq=False)
class Collapse:
    """Factors on the load state. Both are bounds for this mesh, which is itself a little stiff."""

    lower: float
    upper: float
    velocity: Floats
    """(nodes, 3): the mechanism, to any scale."""
    rate: Floats
    """(nodes,): its plastic strain rate, as a share of the largest."""
    corners: Floats
    """(cells, corners, 3) of the cells that were solved: of a meridian, its triangles."""
    volume: Floats
    """(cells,), mm³."""
    dissipation: Floats
    """(cells,): each one's share of the plastic work."""
    effort: float
    """Unknowns times solves, with more weight on a large mesh. It stands in for a clock."""


def limit_load(
    problem: Problem,
    factors: Floats,
    strengths: Mapping[int, float],
    *,
    enough: float = np.inf,
    expected: float | None = None,
    linear_solver: Choice = "auto",
) -> Collapse:
    """Bound the multiple of the (loads,) `factors` under which the part collapses.

    `strengths` are the bodies' yield strengths in MPa. The iteration ends early once the lower
    bound reaches `enough`. The factor `expected` from a coarser mesh spares one solve.
    """
    model = _Model.of(problem, factors, linear_solver)
    with closing(Refactoriser(direct_library(linear_solver))) as factoriser:
        task = model.yield_problem(strengths, factoriser)
        return model.collapse(task, _iterate(model, task, enough, expected))


def _iterate(
    model: _Model, task: YieldProblem, enough: float, expected: float | None
) -> list[Bounds]:
    steps = task.bounds()
    found = [] if expected else [next(steps)]
    harmless = _NEAR_YIELD * task.strength.min() / (expected or found[0].upper)
    typed = model.factors @ model.problem.mixture
    eased = eased_forces(model.problem, typed, model.space, harmless)
    if eased.any():
        steps, found = replace(task, forces=task.forces + eased).bounds(), []
    try:
        for bounds in islice(steps, _MOST_SOLVES):
            found.append(bounds)
            if bounds.lower >= min(enough, bounds.upper * (1 - GAP)):
                break
    except NotPositiveDefiniteError:
        # In a slender part, round-off can end the iteration; the bounds so far still hold.
        if not found:
            raise
    return found


@dataclass(frozen=True, eq=False)
class _Model:
    """The load state on the meridian, if it is the same all round, or else on the solid mesh."""

    problem: Problem
    factors: Floats
    space: Space
    linear_solver: Choice

    @classmethod
    def of(cls, problem: Problem, factors: Floats, linear_solver: Choice) -> _Model:
        if problem.mesh.meridian and obstacle(problem) is None:
            model = cls(problem, factors, FourierSpace(problem), linear_solver)
            size = np.abs(model.rigidly_supported[1]).max(axis=1)
            if size[len(problem.mesh.meridian.points) :].max() <= 1e-9 * size.max():
                return model
        return cls(problem, factors, SolidSpace(problem, linear_solver), linear_solver)

    @cached_property
    def stiffness(self) -> bsr_array:
        return self.space.stiffness()

    def yield_problem(self, strengths: Mapping[int, float], factors: Refactoriser) -> YieldProblem:
        mesh, space, stiffness = self.problem.mesh, self.space, self.stiffness
        strength = np.vectorize(strengths.get, otypes=[float])(mesh.cell_body)
        if isinstance(space, FourierSpace):
            assert mesh.meridian
            flow = Flow.of_meridian(mesh.meridian, stiffness)
            strength = np.full(len(flow.cells), strength[0])
        else:
            flow = Flow.of_solid(mesh, stiffness)
        restraints, forces = self.rigidly_supported
        motions = find_motions(mesh, space, restraints)

        def factorise(matrix: bsr_array) -> Respond:
            system = RestrainedSystem(matrix, space, restraints, motions)
            if isinstance(space, FourierSpace):
                return partial(_respond, system, partial(space.solve, matrix))
            return partial(_respond, system, factors.renewed(matrix))

        return YieldProblem(flow, strength, forces, factorise)

    @cached_property
    def rigidly_supported(self) -> tuple[Restraints, Floats]:
        """The supports that cannot give way, and all other (nodes, 3) forces on the part.

        Springs would carry any load if the part moved far enough, and a prescribed displacement
        would never collapse it. So their forces keep the elastic distribution, and grow with the
        loads, which is on the safe side.
        """
        problem, space, stiffness = self.problem, self.space, self.stiffness
        every, forces = apply_supports(problem, space), apply_loads(problem, space).forces
        holds = [hold for hold in every.holds if not hold.prescribed]
        averages = [average for average in every.averages if not average.compliance]
        if problem.has_contact:
            rigid = Restraints(holds, [], averages)
            return frozen_forces(problem, space, stiffness, self.factors, rigid)
        if every.beds or len(holds) + len(averages) < len(every.holds) + len(every.averages):
            motions = find_motions(problem.mesh, space, every)
            moved = prescribed_displacements(problem, space, every)
            count = len(problem.supports)
            elastic = solve_restrained(
                stiffness.copy(), space, every, motions, forces, count, moved
            )
            forces = apply(stiffness, elastic.displacement)
        return Restraints(holds, [], averages), forces @ self.factors

    def collapse(self, task: YieldProblem, found: list[Bounds]) -> Collapse:
        mesh, flow, best = self.problem.mesh, task.flow, min(found, key=lambda each: each.upper)
        volume = flow.volume.sum(axis=1)
        rate = np.average(best.rate, axis=1, weights=flow.volume)
        points, at_nodes = mesh.points, _at_nodes(flow.cells, rate / rate.max())
        if isinstance(self.space, FourierSpace):
            assert mesh.meridian
            points = np.pad(mesh.meridian.points, ((0, 0), (0, 1)))
            at_nodes = at_nodes[mesh.meridian.source_node]
        work = task.strength * rate * volume
        return Collapse(
            lower=min(max(each.lower for each in found), best.upper),
            upper=best.upper,
            velocity=self.space.expand(best.velocity[..., None])[0],
            rate=at_nodes / at_nodes.max(),
            corners=points[flow.cells[:, : len(element_of(flow.cells).corners)]],
            volume=volume,
            dissipation=work / work.sum(),
            effort=len(found) * 1e4 * (3 * len(points) / 1e4) ** EFFORT_EXPONENT,
        )


def _respond(system: RestrainedSystem, solve: Respond, forces: Floats) -> Floats:
    return system.respond(forces[..., None], solve)[0][..., 0]


def _at_nodes(cells: Indices, values: Floats) -> Floats:
    nodes = cells.ravel()
    return np.bincount(nodes, np.repeat(values, cells.shape[1])) / np.bincount(nodes)
