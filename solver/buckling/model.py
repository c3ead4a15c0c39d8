"""A meshed part, factorised once for each family of modes, and its modes under any loads."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial

from geometry.mesh import Floats
from solver.buckling.lanczos import Spectrum, largest_eigenvalues
from solver.buckling.mirrors import Family, find_mirrors, restraints_of
from solver.buckling.prestress import Prestress
from solver.equations import RestrainedSystem
from solver.linear import Choice, direct_library, factorised
from solver.loads import apply_loads
from solver.numbering import renumbered
from solver.problem import Problem
from solver.rigid import find_motions
from solver.solid_space import SolidSpace

Flexibility = Callable[[Floats], Floats]
"""From (nodes, 3, k) forces to their displacements."""


class BucklingModel:
    """`problem` has the nodes renumbered, and the modes are on its mesh.

    A rigid motion that no support holds is no buckling: inertia relief keeps it out of the modes.
    """

    def __init__(self, problem: Problem, reach: Floats, linear_solver: Choice = "auto") -> None:
        """`reach` is the largest factor on each load."""
        self.problem = renumbered(problem)[0]
        self.mirrors = find_mirrors(self.problem)
        self._space, self._reach = SolidSpace(self.problem, linear_solver), reach
        self._library = direct_library(linear_solver)
        self._stiffness = self._space.stiffness()
        self._prestress: Prestress | None = None

    @property
    def prestress(self) -> Prestress:
        if self._prestress is None:
            with self.family(Family()):
                pass
        assert self._prestress is not None
        return self._prestress

    @contextmanager
    def family(self, family: Family) -> Iterator[Callable[[Floats, float], Spectrum]]:
        """Gives a function of the loads' factors and a floor, for the spectrum of 1 / λ above it.

        Ask for the model's own family first, whose factorisation gives the stresses too.
        """
        prestress = self._prestress if family == Family() else self.prestress
        with self._flexibility(family) as flexibility:
            if prestress is None:
                displacement = flexibility(apply_loads(self.problem, self._space).forces)
                self._prestress = Prestress(self.problem, self._space, displacement, self._reach)
            yield partial(self._spectrum, flexibility)

    @contextmanager
    def _flexibility(self, family: Family) -> Iterator[Flexibility]:
        problem, space = self.problem, self._space
        restraints = restraints_of(problem, space, self.mirrors, family)
        motions = find_motions(problem.mesh, space, restraints)
        matrix = self._stiffness.copy()
        system = RestrainedSystem(matrix, space, restraints, motions)
        with closing(factorised(matrix, self._library)) as factors:
            yield lambda forces: system.respond(forces, factors.solve)[0]

    def _spectrum(self, flexibility: Flexibility, factors: Floats, floor: float) -> Spectrum:
        geometric = self.prestress.stiffness(factors)
        return largest_eigenvalues(
            lambda force: flexibility(force.reshape(-1, 3, 1)).ravel(),
            lambda shape: -geometric(shape.reshape(-1, 3)).ravel(),
            self.problem.mesh.unknowns,
            floor,
        )
