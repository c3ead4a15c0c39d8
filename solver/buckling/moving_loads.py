"""The stiffness of loads that change as the part buckles. All others keep size and direction."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components

from geometry.elements import element_of
from geometry.mesh import Floats, Indices, Mesh, Selection
from solver.buckling.sampling import Samples
from solver.problem import Load, Pressure, Problem, Resultant
from solver.solid_space import SolidSpace

LoadStiffness = Callable[[Floats], Floats]
"""The product of a share of G with a (nodes, 3) displacement."""

_FLAT = 0.99
"""A surface is flat if its resultant area is this share of its area."""


def load_stiffness(
    problem: Problem, load: Load, space: SolidSpace, samples: Samples
) -> list[LoadStiffness]:
    """The terms of one load at factor 1."""
    mesh, terms = problem.mesh, []
    wetted = [action for action in load.actions if isinstance(action, Pressure)]
    following = _bent_surfaces(mesh, Selection(tuple(f for a in wetted for f in a.on.faces)))
    for action in load.actions:
        if isinstance(action, Pressure):
            facets = np.intersect1d(mesh.facets_of(action.on), following)
            if len(facets):
                terms.append(follower_pressure(mesh, facets, action))
        elif isinstance(action, Resultant) and action.at is not None:
            terms.append(_rigid_arm(action, space))
    return terms


def follower_pressure(mesh: Mesh, facets: Indices, action: Pressure) -> LoadStiffness:
    """`forms.follower_pressure` on these facets."""
    nodes = mesh.facets[facets]
    element = element_of(nodes)
    reference, weights = element.quadrature(4)
    shape, local = element.shape(reference), element.gradient(reference)
    tangents = local @ mesh.points[nodes][:, None]
    pressure = np.full(tangents.shape[:2], action.pressure) * weights
    # n dA = x,ξ × x,η changes by u,ξ × x,η + x,ξ × u,η, which is Σ u_b × lever_b.
    levers = local.mT @ np.stack([tangents[:, :, 1], -tangents[:, :, 0]], axis=2)
    axial = np.einsum("eq,qa,eqbk->eabk", pressure, shape, levers, optimize=True)
    blocks = np.cross(np.eye(3), axial[..., None, :]).mT
    unknowns = 3 * nodes[..., None] + np.arange(3)
    rows, columns = np.broadcast_arrays(unknowns[:, :, None, :, None], unknowns[:, None, :, None])
    size = (mesh.unknowns, mesh.unknowns)
    matrix = coo_array((blocks.ravel(), (rows.ravel(), columns.ravel())), size).tocsr()
    matrix = (matrix + matrix.T) / 2
    return lambda moved: np.reshape(matrix @ moved.ravel(), (-1, 3))


def _bent_surfaces(mesh: Mesh, wetted: Selection) -> Indices:
    """The facets of each connected piece of the wetted faces that is not flat.

    A pressure on a flat face alone, such as the end of a strut, mostly stands for a contact force.
    Were it to turn with that face, a free-standing strut would carry four times Euler's load.
    """
    facets = mesh.facets_of(wetted)
    nodes = mesh.facets[facets]
    if not len(facets):
        return facets
    starts = np.arange(0, nodes.size + 1, nodes.shape[1])
    incidence = csr_array((np.ones(nodes.size), nodes.ravel(), starts))
    piece = connected_components(incidence @ incidence.T, directed=False)[1]
    first, second, third = mesh.points[nodes[:, :3].T]
    areas = np.cross(second - first, third - first)
    resultant = np.linalg.norm([np.bincount(piece, each) for each in areas.T], axis=0)
    flat = resultant > _FLAT * np.bincount(piece, np.linalg.norm(areas, axis=1))
    return facets[~flat[piece]]


def _rigid_arm(action: Resultant, space: SolidSpace) -> LoadStiffness:
    """A force F at the end of an arm a that turns with the faces by θ.

    Its potential is θᵀ (tr X I − X) θ / 2 with X = F aᵀ, less that of the tractions which already
    bring its moment into the faces. A load above a beam thus tips it sooner than one below.
    """
    patch = space.patch(action.on)
    arms, arm = patch.points - patch.centroid, np.subtract(action.at or 0, patch.centroid)
    second = patch.second_moment(arms)
    twists = np.linalg.pinv(np.trace(second) * np.eye(3) - second, rcond=1e-9, hermitian=True)
    # The work of a unit moment is the mean turn about its axis.
    turn = np.array([space.spread(patch, np.cross(twist, arms)) for twist in twists])
    tractions = np.cross(twists @ np.cross(arm, action.force), second).T
    dyad = np.outer(action.force, arm) - tractions
    rate = np.trace(dyad) * np.eye(3) - (dyad + dyad.T) / 2
    return lambda moved: np.tensordot(rate @ np.tensordot(turn, moved, axes=2), turn, axes=1)
