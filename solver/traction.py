"""What acts on the surface, at the nodes of each facet."""

from __future__ import annotations

from functools import cache

import numpy as np
from numpy.typing import NDArray

from geometry.mesh import Floats, Indices, Mesh, Selection
from solver.face_fitting import node_normals
from solver.loads import AppliedLoads
from solver.problem import Cylindrical, Fixed, Problem, Symmetry
from solver.supports import Restraints


def surface_traction(
    mesh: Mesh,
    loading: AppliedLoads,
    restraints: Restraints,
    strengths: Floats,
    displacement: Floats,
    mixture: Floats | None = None,
) -> Floats:
    """(loads, facets, nodes per facet, 3), from the same fields that made the nodal forces.

    With a (states, loads) `mixture`, it is for those states.
    """

    @cache
    def surface(faces: tuple[int, ...]) -> tuple[Indices, Floats, Floats]:
        facets = mesh.facets_of(Selection(faces))
        return facets, mesh.points[mesh.facets[facets]], node_normals(mesh, facets)

    traction = np.zeros((len(displacement), *mesh.facets.shape, 3))
    for load, faces, field in loading.tractions:
        facets, points, normals = surface(faces)
        if mixture is None:
            traction[load, facets] += field(points, normals)
        else:
            traction[:, facets] += np.multiply.outer(mixture[:, load], field(points, normals))
    for average, strength in zip(restraints.averages, strengths, strict=True):
        facets, points, normals = surface(average.faces)
        traction[:, facets] += np.multiply.outer(strength, average.pattern(points, normals))
    for bed in restraints.beds:
        facets, points, normals = surface(bed.patch.faces)
        moved = displacement[:, mesh.facets[facets]]
        traction[:, facets] -= np.einsum("fnij,lfnj->lfni", bed.stiffness(points, normals), moved)
    return traction


def held_facets(problem: Problem) -> NDArray[np.bool_]:
    """Facets all of whose nodes belong to one support that holds each node."""
    mesh = problem.mesh
    held = np.zeros(len(mesh.facets), dtype=bool)
    for support in problem.supports:
        if isinstance(support, Fixed | Cylindrical | Symmetry):
            held |= np.isin(mesh.facets, mesh.nodes_of(support.on)).all(axis=1)
    return held
