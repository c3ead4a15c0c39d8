"""Which cells hang together."""

from __future__ import annotations

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from geometry.elements import element_of
from geometry.mesh import Indices, Mesh
from solver.errors import ModelError
from solver.face_fitting import format_vector


def node_pieces(mesh: Mesh) -> Indices:
    """For each node, the number from 0 of its piece: cells joined through whole sides."""
    sides = np.array(element_of(mesh.cells).sides)
    # Two edges belong to one side only, so its two lowest midside nodes name it.
    middles = np.sort(mesh.cells[:, sides[:, sides.shape[1] // 2 :]], axis=2).astype(np.int64)
    keys = (middles[..., 0] * len(mesh.points) + middles[..., 1]).ravel()
    order = np.argsort(keys)
    shared = np.flatnonzero(np.diff(keys[order]) == 0)
    neighbours = order[shared] // len(sides), order[shared + 1] // len(sides)
    graph = coo_array((np.ones(len(shared)), neighbours), shape=(len(mesh.cells),) * 2)
    cell_piece = connected_components(graph, directed=False)[1]

    piece = np.zeros(len(mesh.points), dtype=np.int64)
    piece[mesh.cells] = cell_piece[:, None]
    hinges = np.argwhere(piece[mesh.cells] != cell_piece[:, None])
    if len(hinges):
        node = mesh.cells[tuple(hinges[0])]
        bodies = np.unique(mesh.cell_body[(mesh.cells == node).any(axis=1)])
        who = (
            named_bodies(bodies)
            if len(bodies) > 1
            else f"Two pieces of {named_bodies(bodies).lower()}"
        )
        raise ModelError(
            f"{who} touch only at a point or along an edge, near "
            f"{format_vector(mesh.points[node], mesh.size)}, which makes a hinge and no joint. "
            "Let them share a face, or leave one out."
        )
    return piece


def describe_piece(mesh: Mesh, inside: np.ndarray) -> str:
    """Body numbers and place of the piece whose nodes are marked, to begin a sentence."""
    cells = inside[mesh.cells[:, 0]]
    bodies = np.unique(mesh.cell_body[cells])
    name = named_bodies(bodies)
    if np.isin(mesh.cell_body[~cells], bodies).any():
        name = f"A piece of {name.lower()}"
    points = mesh.points[inside]
    low, high = (format_vector(end, mesh.size) for end in (points.min(0), points.max(0)))
    return f"{name}, from {low} to {high} mm,"


def named_bodies(bodies: Indices) -> str:
    return ("Body " if len(bodies) == 1 else "Bodies ") + " and ".join(map(str, bodies))
