"""One mesh of a part with its solution, from the cache or computed."""

from __future__ import annotations

import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

from cases.casefile.schema.geometry import MeshSettings
from cases.context import Context
from cases.part.loading import Loading
from cases.part.setup import Setup
from cases.results.part import MeshRun
from cases.store import Store, Value
from geometry.errors import MeshTooLargeError
from geometry.mesh import Mesh
from geometry.model import Model, Refinement, Subdividing, Subdivision
from geometry.quality import jacobian_ratio
from postproc.recovery import SurfaceStress, recover
from postproc.stress_field import StressField
from postproc.volume import nodal_stress
from solver.problem import Problem, Solution


@dataclass(frozen=True, eq=False)
class FeResult(StressField):
    """The stress field on one mesh, with the record of its run and its entry in the cache."""

    run: MeshRun | None = None
    """None for stresses that another solver supplied."""
    store: Store = field(default_factory=lambda: Store(folder=None))
    key: object = None

    def remember(self, what: object, compute: Callable[[], Value]) -> Value:
        """Cache something that depends on this solution, and otherwise on `what` alone."""
        return self.store.fetch((what, self.key), compute)

    @property
    def unknowns(self) -> int:
        return self.run.unknowns if self.run else self.mesh.unknowns


class MeshSolver:
    """Meshes and solves one model at any refinement, and keeps the seconds of each phase."""

    def __init__(self, name: str, model: Model, settings: MeshSettings, context: Context) -> None:
        self.name, self.model, self.settings, self.context = name, model, settings, context
        self.seconds: dict[str, float] = defaultdict(float)
        self._news = ""
        self.first = Refinement(scale=settings.size_factor)

    @cached_property
    def _fingerprint(self) -> str:
        return self.model.fingerprint()

    def tell(self, news: str) -> None:
        """Show the present estimate, now and beside each phase that follows."""
        self._news = f" (so far: {news})" if news else ""
        if news:
            self.context.progress(f"{self.name}: {news}")

    @contextmanager
    def phase(self, name: str, detail: str = "") -> Iterator[None]:
        self.context.progress(f"{self.name}: {name} {detail}".rstrip() + self._news)
        start = time.perf_counter()
        yield
        self.seconds[name] += time.perf_counter() - start

    def mesh(self, refinement: Refinement | Subdivision) -> Mesh:
        def build() -> Mesh | MeshTooLargeError:
            if isinstance(refinement, Subdivision):
                assert isinstance(self.model, Subdividing)
                make = partial(self.model.subdivide, self.mesh(refinement.parent), refinement)
            else:
                make = partial(self.model.mesh, refinement)
            with self.phase("meshing"):
                try:
                    return make()
                except MeshTooLargeError as error:
                    return error.with_traceback(None)

        mesh = self.context.store.fetch(("mesh", self._fingerprint, refinement), build)
        if isinstance(mesh, MeshTooLargeError):
            raise mesh
        return mesh

    def solve(
        self, refinement: Refinement | Subdivision, setup: Setup, loading: Loading
    ) -> FeResult:
        from solver.balance import check_balance

        problem, store = setup.problem(self.mesh(refinement)), self.context.store
        how = self.settings.method, self.settings.solver, self.settings.assembly
        key = self._fingerprint, refinement, setup.conditions, how
        if entry := store.get(("solution", key)):
            solution, stresses, run = entry
            run = replace(run, cached=True)
            check_balance(solution, loading.factors, loading.names)
        else:
            parent = None
            if isinstance(refinement, Subdivision):
                parent = self.solve(refinement.parent, setup, loading).solution
            solution, stresses, run = self._solve(problem, loading, parent)
            store.put(("solution", key), (solution, stresses, run))

        compute = partial(nodal_stress, problem.mesh, solution.displacement, problem.materials)
        inside = partial(store.fetch, ("nodal stress", key), compute)
        return FeResult(problem, solution.displacement, stresses, inside, solution, run, store, key)

    def _solve(
        self, problem: Problem, loading: Loading, parent: Solution | None
    ) -> tuple[Solution, SurfaceStress, MeshRun]:
        from solver.solve import check_balance, solve

        mesh = problem.mesh
        with self.phase("solving", f"on a mesh of {len(mesh.points):,} nodes"):
            solution = solve(
                problem,
                method=self.settings.method,
                linear_solver=self.settings.solver,
                assembly=self.settings.assembly,
                steps=None if parent else loading.factors,
                step_names=loading.names,
            )
        # A round face that is refined in part is slightly out of round, so a pressure on it has a
        # small resultant. Whether the loads balance is judged on the even, first mesh.
        if parent and parent.free_motions == solution.free_motions:
            allowance = parent.imbalance_allowance
            solution = replace(solution, imbalance=parent.imbalance, imbalance_allowance=allowance)
        elif parent:
            check_balance(solution, loading.factors, loading.names)
        with self.phase("recovering stresses"):
            stresses = recover(mesh, solution, problem.materials)
            run = MeshRun(
                unknowns=solution.unknowns,
                elements=len(mesh.cells),
                quality=float(jacobian_ratio(mesh.points, mesh.cells).min()),
                method=solution.method,
                linear_solver=solution.linear_solver,
                residual=solution.residual,
                equilibrium_error=solution.equilibrium_error,
            )
        return solution, stresses, run
