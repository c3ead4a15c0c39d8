"""Small mapped meshes, so that the solver's tests need no mesher."""

from dataclasses import replace
from itertools import permutations

import numpy as np

from geometry.elements import HEX20, TET10
from geometry.mesh import Mesh, Selection
from solver.problem import Elasticity, Load, Problem

STEEL = Elasticity(210_000.0, 0.3)
X0, X1, Y0, Y1, Z0, Z1 = (Selection(faces=(face,)) for face in range(1, 7))
"""The sides of the unit cube. On a tube: the ends, the bore, the outside, and the two cuts."""


def problem(mesh, supports, *actions):
    """Steel, and one load for each action or tuple of actions."""
    loads = [
        Load(f"load {index}", each if isinstance(each, tuple) else (each,))
        for index, each in enumerate(actions)
    ]
    return Problem(mesh, dict.fromkeys(mesh.cell_body.tolist(), STEEL), (*supports,), (*loads,))


def mapped(divisions, mapping, element=TET10):
    """The image of the unit cube; nodes that land on each other are merged."""
    corners = _kuhn_tetrahedra() if element is TET10 else np.array([HEX20.corners])
    local = np.concatenate([corners, corners[:, np.array(element.edges)].mean(axis=2)], axis=1)
    origins = np.array(list(np.ndindex(*divisions)))
    cube = ((origins[:, None, None] + local) / divisions).reshape(-1, local.shape[1], 3)
    places = mapping(cube.reshape(-1, 3))
    _, first, nodes = np.unique(places.round(8) + 0.0, True, True, axis=0)
    cells = nodes.reshape(cube.shape[:2])

    sides = np.array(element.sides)
    facets = cells[:, sides].reshape(-1, sides.shape[1])
    _, outer, count = np.unique(np.sort(facets), True, return_counts=True, axis=0)
    outer = outer[count == 1]
    middle = cube[:, sides].mean(axis=2).reshape(-1, 3)[outer]
    face = np.abs(np.repeat(middle, 2, axis=1) - [0, 1, 0, 1, 0, 1]).argmin(axis=1) + 1
    bodies = np.ones(len(cells), dtype=int)
    return Mesh(places[first], cells, bodies, facets[outer], outer // len(sides), face)


def block(size=(100, 10, 20), divisions=(8, 2, 2), element=TET10, warp=0.0, at=(0, 0, 0)):
    """A box from `at`; `warp` bends the elements inside and leaves the outline."""

    def mapping(cube):
        bump = np.sin(np.pi * cube) * np.cos(3 * np.roll(cube, 1, axis=1))
        return (cube + warp * bump) * size + at

    return mapped(divisions, mapping, element)


def tube(length=40, radii=(10, 20), angle=360, divisions=(2, 2, 12), element=TET10):
    """About x, from the y axis towards z."""

    def mapping(cube):
        radius = radii[0] + cube[:, 1] * (radii[1] - radii[0])
        turn = np.radians(angle) * cube[:, 2]
        return np.column_stack([length * cube[:, 0], radius * np.cos(turn), radius * np.sin(turn)])

    return mapped(divisions, mapping, element)


def split_face(mesh, face, cuts):
    """Cuts a face at these x; the stretches become faces 11, 12 and so on."""
    stretch = np.searchsorted(cuts, mesh.points[mesh.facets, 0].mean(axis=1))
    return replace(
        mesh, facet_face=np.where(mesh.facet_face == face, 11 + stretch, mesh.facet_face)
    )


def joined(first, second):
    """Two bodies that share the nodes where they meet. The second's faces count from 11."""
    places = np.vstack([first.points, second.points])
    _, kept, node = np.unique(places.round(8) + 0.0, True, True, axis=0)
    shift = len(first.points)
    facets = node[np.vstack([first.facets, second.facets + shift])]
    _, outer, count = np.unique(np.sort(facets), True, return_counts=True, axis=0)
    outer = outer[count == 1]
    return Mesh(
        places[kept],
        node[np.vstack([first.cells, second.cells + shift])],
        np.concatenate([first.cell_body, second.cell_body + 1]),
        facets[outer],
        np.concatenate([first.facet_cell, second.facet_cell + len(first.cells)])[outer],
        np.concatenate([first.facet_face, second.facet_face + 10])[outer],
    )


def apart(first, second):
    """Two bodies with nodes of their own. The second's faces count from 11."""
    return Mesh(
        np.vstack([first.points, second.points]),
        np.vstack([first.cells, second.cells + len(first.points)]),
        np.concatenate([first.cell_body, second.cell_body + first.cell_body.max()]),
        np.vstack([first.facets, second.facets + len(first.points)]),
        np.concatenate([first.facet_cell, second.facet_cell + len(first.cells)]),
        np.concatenate([first.facet_face, second.facet_face + 10]),
    )


def node_at(mesh, *xyz):
    return int(np.linalg.norm(mesh.points - xyz, axis=1).argmin())


def _kuhn_tetrahedra():
    paths = [
        np.cumsum([np.zeros(3), *np.eye(3)[[*axes]]], axis=0) for axes in permutations(range(3))
    ]
    return np.array([p if np.linalg.det(p[1:]) > 0 else p[[0, 2, 1, 3]] for p in paths])
