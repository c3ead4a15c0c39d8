"""Each solver on the problem in the current folder. Imports and mesh set-up are not timed."""

from __future__ import annotations

import json
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

from geometry.mesh import Floats, Mesh
from solver.problem import Problem
from solving.model import END_X, FORCES, ROOT_X, load

Answer = tuple[Floats, dict[str, float], str]
"""Displacements of at least the corner nodes, seconds by phase, and the linear solver."""


def notchwise(problem: Problem) -> Answer:
    from solver.solve import solve

    start = perf_counter()
    solution = solve(problem)
    total, solving = perf_counter() - start, solution.seconds["solve"]
    phases = {"assembly": total - solving, "solve": solving}
    return solution.displacement[0], phases, solution.linear_solver


def stock_scikit_fem(problem: Problem) -> Answer:
    import skfem
    from skfem.models.elasticity import linear_elasticity

    from solver.loads import apply_loads
    from solver.solid_space import SolidSpace

    mesh = skfem.MeshTet2(problem.mesh.points.T.copy(), problem.mesh.cells.T.copy())
    forces = apply_loads(problem, SolidSpace(problem, "auto")).forces[:, :, 0]
    start = perf_counter()
    basis = skfem.Basis(mesh, skfem.ElementVector(skfem.ElementTetP2()))
    matrix = linear_elasticity(*problem.materials[1].lame).assemble(basis)
    assembled = perf_counter()

    from scipy.spatial import KDTree

    nodes = KDTree(problem.mesh.points).query(basis.doflocs.T[::3])[1]
    held = np.flatnonzero(np.isclose(basis.doflocs[0], ROOT_X))
    ready = perf_counter()
    found = skfem.solve(*skfem.condense(matrix, forces[nodes].ravel(), D=held))
    phases = {"assembly": assembled - start, "solve": perf_counter() - ready}
    return found.reshape(-1, 3)[np.argsort(nodes)], phases, "SuperLU"


def ngsolve(problem: Problem, iterative: bool) -> Answer:
    import ngsolve as ng

    mesh = ng.Mesh(_netgen_mesh(problem.mesh))
    lam, mu = problem.materials[1].lame
    with ng.TaskManager():
        start = perf_counter()
        # Without edges in the wire basket, BDDC's coarse problem is as small as ours.
        space = ng.VectorH1(mesh, order=2, dirichlet="root", wb_withedges=False)
        trial, test = space.TnT()
        strain, virtual = ng.Sym(ng.Grad(trial)), ng.Sym(ng.Grad(test))
        energy = 2 * mu * ng.InnerProduct(strain, virtual) + lam * ng.div(trial) * ng.div(test)
        form = ng.BilinearForm(energy.Compile() * ng.dx, symmetric=True)
        bddc = ng.Preconditioner(form, "bddc", inverse="sparsecholesky") if iterative else None
        form.Assemble()
        area = ng.Integrate(1, mesh, definedon=mesh.Boundaries("end"))
        forces = ng.LinearForm(ng.CF(FORCES[0]) / area * test * ng.ds("end")).Assemble()
        assembled = perf_counter()
        if bddc is None:
            inverse = form.mat.Inverse(space.FreeDofs(), inverse="sparsecholesky")
        else:
            inverse = ng.solvers.CGSolver(form.mat, bddc.mat, tol=1e-7, maxiter=5000)
        found = ng.GridFunction(space)
        found.vec.data = inverse * forces.vec
        phases = {"assembly": assembled - start, "solve": perf_counter() - assembled}
    corners = np.column_stack([each.vec.FV().NumPy()[: mesh.nv] for each in found.components])
    return corners, phases, "BDDC and CG" if iterative else "sparsecholesky"


def _netgen_mesh(mesh: Mesh) -> Any:
    """With the same midside nodes, and so the same curved elements."""
    from netgen import meshing

    built = meshing.Mesh(dim=3)
    built.AddPoints(mesh.points)
    steel = built.AddRegion("steel", dim=3)
    for nodes in (mesh.cells[:, [0, 2, 1, 3, 6, 4, 7, 5, 9, 8]] + 1).tolist():
        built.Add(meshing.Element3D(steel, nodes))
    for name, x in (("root", ROOT_X), ("end", END_X)):
        face = built.AddRegion(name, dim=2)
        facets = mesh.facets[np.isclose(mesh.points[mesh.facets, 0], x).all(axis=1)]
        for nodes in (facets[:, [0, 1, 2, 4, 5, 3]] + 1).tolist():
            built.Add(meshing.Element2D(face, nodes))
    return built


CONTENDERS: dict[str, Callable[[Problem], Answer]] = {
    "notchwise": notchwise,
    "scikit-fem": stock_scikit_fem,
    "ngsolve-direct": partial(ngsolve, iterative=False),
    "ngsolve-iterative": partial(ngsolve, iterative=True),
}


def main(name: str) -> None:
    problem = load(Path())
    displacement, phases, solver = CONTENDERS[name](problem)
    np.save("answer.npy", displacement[: problem.mesh.cells[:, :4].max() + 1])
    Path("answer.json").write_text(json.dumps({"phases": phases, "solver": solver}))


if __name__ == "__main__":
    main(sys.argv[1])
