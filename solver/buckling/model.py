"""A meshed part, factorised once for each family of modes, and its modes under any loads."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import partial

from geometry.mesh import Floats
from solver.buckling.discretisation import discretise
from solver.buckling.lanczos import Spectrum, largest_eigenvalues
from solver.buckling.mirrors import Family, find_mirrors, restraints_of
from solver.buckling.prestress import Prestress
from solver.contact.frozen import ClosedContact
from solver.equations import RestrainedSystem
from solver.linear import Choice, direct_library, factorised
from solver.loads import apply_loads
from solver.prescribed import prescribed_displacements
from solver.problem import Problem
from solver.rigid import find_motions
from solver.space import apply
from solver.supports import Restraints

Flexibility = Callable[[Floats], Floats]
"""From (nodes, 3, k) forces to their displacements."""

SpectrumOf = Callable[[Floats, float], Spectrum]
"""From the factors on the loads and a floor to the eigenvalues 1 / λ above that floor."""

_SLACK = 0.02


class BucklingModel:
    """A rigid motion that no support holds is no mode: inertia relief keeps it out."""

    prestress: Prestress
    """It comes with the factorisation of the model's own family, so ask for that one first."""

    def __init__(
        self,
        problem: Problem,
        reach: Floats,
        linear_solver: Choice = "auto",
        orders: int | None = None,
    ) -> None:
        """`reach` is the largest factor on each load; `orders` is for a body of revolution."""
        self.part = discretise(problem, linear_solver, orders)
        self.mirrors = find_mirrors(self.part.problem)
        self._reach, self._library = reach, direct_library(linear_solver)
        self._stiffness = self.part.space.stiffness()
        self._contact = None
        if problem.has_contact:
            self._contact = ClosedContact(self.part.problem, self.part.space)
        self.unknowns: int = self._stiffness.shape[0]

    @contextmanager
    def family(self, family: Family) -> Iterator[SpectrumOf]:
        problem, space = self.part.problem, self.part.space
        restraints = restraints_of(problem, space, self.mirrors, family)
        if self._contact:
            matrix, restraints, motions = self._contact.linearised(self._stiffness, restraints)
        else:
            matrix, motions = self._stiffness.copy(), find_motions(problem.mesh, space, restraints)
        system = RestrainedSystem(matrix, space, restraints, motions)
        with closing(factorised(system.matrix, self._library)) as factors:

            def flexibility(forces: Floats) -> Floats:
                return system.respond(forces, factors.solve)[0]

            if family == Family():
                displacement = self._displacement(flexibility, restraints)
                self.prestress = Prestress(self.part, displacement, self._reach)
            yield partial(self._spectrum, flexibility)

    def _displacement(self, flexibility: Flexibility, restraints: Restraints) -> Floats:
        problem, space = self.part.problem, self.part.space
        if self._contact:
            return self._contact.displacement
        forces = apply_loads(problem, space).forces
        prescribed = prescribed_displacements(problem, space, restraints)
        if prescribed is None:
            return flexibility(forces)
        for matrix in (self._stiffness, *(bed.matrix for bed in restraints.beds)):
            forces -= apply(matrix, prescribed)
        return flexibility(forces) + prescribed

    def _spectrum(self, flexibility: Flexibility, factors: Floats, floor: float) -> Spectrum:
        def with_tension(share: float) -> Spectrum:
            geometric = self.prestress.stiffness(factors, share)
            return largest_eigenvalues(
                lambda force: flexibility(force.reshape(-1, 3, 1)).ravel(),
                lambda shape: -geometric(shape.reshape(-1, 3)).ravel(),
                self.unknowns,
                floor,
            )

        spectrum = with_tension(1.0)
        if len(spectrum.values) or spectrum.bound <= floor:
            return spectrum
        # A taut foil has hundreds of large negative eigenvalues, which stall the iteration. With
        # less of the tension, the part can only buckle sooner.
        return replace(spectrum, bound=min(spectrum.bound, with_tension(_SLACK).bound))
