"""From a problem to its checked solution."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Literal

import numpy as np
from threadpoolctl import ThreadpoolController

from geometry.mesh import Floats, Indices
from solver.assembly import Assembly
from solver.axisymmetric import FourierSpace, obstacle
from solver.balance import check_balance, imbalance_of, refuse_imbalance
from solver.equations import Response, solve_restrained
from solver.errors import ModelError, OutOfMemoryError, SolveError
from solver.linear import Choice, direct_library, solver_status
from solver.loads import apply_loads
from solver.memory import affordable_unknowns, least_bytes, require_memory, series_bytes
from solver.numbering import renumbered
from solver.prescribed import prescribed_displacements
from solver.problem import Problem, Solution
from solver.problem_checks import check_problem
from solver.rigid import find_motions
from solver.solid_space import SolidSpace
from solver.space import Space
from solver.supports import apply_supports
from solver.traction import held_facets, surface_traction
from solver.wrenches import moved

__all__ = ["affordable_unknowns", "check_balance", "solve", "solver_status"]

Method = Literal["auto", "solid", "axisymmetric"]

RESIDUAL_LIMIT = 1e-3
"""Compact parts give 1e-7 or less. Round-off alone gives 1e-5 in a bar 100 times its depth."""

EQUILIBRIUM_LIMIT = 1e-4
"""Of loads plus reactions, relative to the load; our own margin."""


@contextmanager
def _resources() -> Iterator[None]:
    # NumPy's products here are small, and its idle threads would spin on the cores that the
    # factorisation needs. MKL and CHOLMOD keep their own threads.
    with ThreadpoolController().select(prefix="libscipy_openblas").limit(limits=1):
        try:
            yield
        except MemoryError:
            raise OutOfMemoryError("Memory ran out while solving. Use a coarser mesh.") from None


@_resources()
def solve(
    problem: Problem,
    *,
    method: Method = "auto",
    linear_solver: Choice = "auto",
    assembly: Assembly = "tuned",
    steps: Floats | None = None,
    step_names: Sequence[str] | None = None,
) -> Solution:
    """The response to each load on its own; with contact, to each of the problem's states.

    `assembly` chooses between the tuned kernels and scikit-fem's own assembly of the same forms.
    With `steps`, the (steps, loads) factors, an unbalanced step is refused before assembly, as
    `check_balance` would refuse it afterwards.
    """
    seconds: dict[str, float] = {}
    check_problem(problem)
    with _timed(seconds, "set-up"):
        problem, space, new_number = _discretised(problem, method, linear_solver, assembly)
    if problem.has_contact:
        return _with_contact(problem, space, new_number, seconds)
    mesh = problem.mesh
    with _timed(seconds, "loads and supports"):
        loading = apply_loads(problem, space)
        restraints = apply_supports(problem, space)
        prescribed = prescribed_displacements(problem, space, restraints)
        motions = find_motions(mesh, space, restraints)
        imbalance, allowance = imbalance_of(problem, loading, motions.free)
        if steps is not None:
            names = step_names or [str(number + 1) for number in range(len(steps))]
            refuse_imbalance(motions.names, imbalance, allowance, steps, names)
    with _timed(seconds, "assembly"):
        matrix = space.stiffness()
    with _timed(seconds, "solve"):
        response = solve_restrained(
            matrix, space, restraints, motions, loading.forces, len(problem.supports), prescribed
        )
        scale = loading.magnitudes.sum(axis=1) + response.enforcing
        error = _checked_equilibrium(loading.wrenches.sum(axis=1), response, scale, mesh.size)
    if response.only_shifted and not loading.magnitudes.any():
        raise ModelError(
            "The displacement only shifts the part, and strains nothing. Add a support that "
            "resists it."
        )
    with _timed(seconds, "tractions"):
        displacement = space.expand(response.displacement)
        traction = surface_traction(mesh, loading, restraints, response.strengths, displacement)
    body_force = np.array([load.body_force for load in problem.loads])
    return Solution(
        displacement=displacement.take(new_number, axis=1),
        traction=traction,
        held_facets=held_facets(problem),
        applied=moved(loading.wrenches, -space.centre),
        reactions=moved(response.reactions.transpose(2, 0, 1), -space.centre),
        free_motions=motions.names,
        imbalance=imbalance,
        imbalance_allowance=allowance,
        load_magnitude=scale,
        residual=response.residual,
        equilibrium_error=error,
        unknowns=matrix.shape[0],
        method="solid" if isinstance(space, SolidSpace) else "axisymmetric",
        linear_solver=space.solver_name,
        seconds=seconds,
        body_force=body_force if body_force.any() else None,
    )


def _with_contact(
    problem: Problem, space: Space, new_number: Indices, seconds: dict[str, float]
) -> Solution:
    from solver.contact.model import ContactModel
    from solver.contact.surface import contact_result

    mesh, mixture = problem.mesh, problem.mixture
    with _timed(seconds, "loads and supports"):
        model = ContactModel(problem, space)
    with _timed(seconds, "solve"):
        solved, loading = model.solve(), model.loading
        response, magnitude = solved.response, loading.magnitudes.sum(axis=1)
        scale = np.abs(mixture) @ magnitude + response.enforcing
        scale += np.abs(solved.outcome.forces[: model.unknowns.law.corners]).sum(axis=0)
        applied = mixture @ loading.wrenches.sum(axis=1)
        error = _checked_equilibrium(applied, response, scale, mesh.size)
    with _timed(seconds, "tractions"):
        displacement = space.expand(response.displacement)
        traction = surface_traction(
            mesh, loading, model.restraints, response.strengths, displacement, mixture
        )
        contact = contact_result(model, solved, traction)
    fields = np.reshape([load.body_force for load in problem.loads], (-1, 3, 4))
    body_force = np.tensordot(mixture, fields, axes=1)
    return Solution(
        displacement=displacement.take(new_number, axis=1),
        traction=traction,
        held_facets=held_facets(problem),
        applied=moved(loading.wrenches, -space.centre),
        reactions=moved(response.reactions[:-1].transpose(2, 0, 1), -space.centre),
        free_motions=model.free_motions,
        imbalance=model.imbalance,
        imbalance_allowance=model.allowance,
        load_magnitude=magnitude,
        residual=response.residual,
        equilibrium_error=error,
        unknowns=3 * len(space.rigid),
        method="solid" if isinstance(space, SolidSpace) else "axisymmetric",
        linear_solver=space.solver_name,
        seconds=seconds,
        body_force=body_force if body_force.any() else None,
        contact=contact,
    )


def _discretised(
    problem: Problem, method: Method, linear_solver: Choice, assembly: Assembly
) -> tuple[Problem, Space, Indices]:
    """The problem as it will be solved, its space, and the new number of each node of the mesh."""
    mesh, loads = problem.mesh, len(problem.mixture)
    task = f"A model of {mesh.unknowns:,} unknowns"
    reason = obstacle(problem)
    if reason is None and method != "solid":
        series = FourierSpace(problem, assembly)
        require_memory(series_bytes(3 * len(series.rigid), mesh.unknowns, loads), task)
        return problem, series, np.arange(len(mesh.points))
    if method == "axisymmetric":
        raise ModelError(
            f'The axisymmetric method does not apply: {reason}. Use method "auto" or "solid".'
        )
    direct_library(linear_solver)
    require_memory(least_bytes(mesh.unknowns, loads, mesh.cells.shape[1]), task)
    local, new_number = renumbered(problem)
    return local, SolidSpace(local, linear_solver, assembly), new_number


def _checked_equilibrium(applied: Floats, response: Response, scale: Floats, size: float) -> float:
    """Largest sum of the (columns, 6) loads, the reactions and the relief, relative to `scale`."""
    net = applied + (response.reactions.sum(axis=0) + response.relief).T
    net[:, 3:] /= size
    error = float(np.max(np.linalg.norm(net, axis=1) / np.maximum(scale, np.finfo(float).tiny)))
    if not (response.residual <= RESIDUAL_LIMIT and error <= EQUILIBRIUM_LIMIT):
        raise SolveError(
            f"The solution is not accurate: its residual is {response.residual:.1e} and loads and "
            f"reactions differ by {error:.1e} of the load. Look for nearly flat elements, a very "
            "slender part, or supports and springs that barely hold it."
        )
    return error


@contextmanager
def _timed(seconds: dict[str, float], phase: str) -> Iterator[None]:
    start = time.perf_counter()
    yield
    seconds[phase] = time.perf_counter() - start
