"""Numbers nodes and cells so that neighbours in space are neighbours in memory.

Meshers number them almost at random, which leaves assembly and iteration waiting for memory.
"""

from __future__ import annotations

from dataclasses import replace
from typing import TypeVar

import numpy as np

from geometry.mesh import Floats, Indices
from solver.problem import Action, BodyForce, Problem, Support

Placed = TypeVar("Placed", bound=Action | Support)

_BITS = 14


def renumbered(problem: Problem) -> tuple[Problem, Indices]:
    """The same problem with its facets in the same order, and the new number of each node."""
    mesh = problem.mesh
    node_order = _along_z_curve(mesh.points)
    node = np.argsort(node_order)
    cells = node[mesh.cells]
    cell_order = np.argsort(cells[:, -1], kind="stable")

    def moved(item: Placed) -> Placed:
        if isinstance(item, BodyForce) or not item.on.nodes:
            return item
        on = replace(item.on, nodes=tuple(node[list(item.on.nodes)].tolist()))
        return replace(item, on=on)  # type: ignore[type-var]

    local = replace(
        mesh,
        points=mesh.points[node_order],
        cells=cells[cell_order],
        cell_body=mesh.cell_body[cell_order],
        facets=node[mesh.facets],
        facet_cell=np.argsort(cell_order)[mesh.facet_cell],
        edges={number: node[segments] for number, segments in mesh.edges.items()},
        groups={},
        meridian=None,
    )
    loads = tuple(replace(load, actions=tuple(map(moved, load.actions))) for load in problem.loads)
    supports = tuple(map(moved, problem.supports))
    return replace(problem, mesh=local, supports=supports, loads=loads), node


def _along_z_curve(points: Floats) -> Indices:
    """Morton's order: by the interleaved bits of the coordinates."""
    arms = points - points.min(axis=0)
    grid = (arms * ((2**_BITS - 1) / arms.max())).astype(np.int64)
    values = np.arange(2**_BITS)
    spaced = sum(((values >> bit) & 1) << (3 * bit) for bit in range(_BITS))
    return np.argsort(np.take(spaced, grid) @ np.array([4, 2, 1]), kind="stable")
