"""Stress inside the solid elements."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from geometry.elements import element_of
from geometry.mesh import Floats, Indices, Mesh
from postproc import tensors
from postproc.surface import sum_by
from solver.problem import Elasticity

_CHUNK = 20_000
"""Cells times loads handled at once, to bound the memory."""


def lame_constants(materials: Mapping[int, Elasticity], bodies: Indices) -> Floats:
    """(2, len(bodies)): λ and μ."""
    table = np.zeros((2, max(materials) + 1))
    for body, material in materials.items():
        table[:, body] = material.lame
    return table[:, bodies]


def shape_gradients(positions: Floats, reference: Floats) -> Floats:
    """dN/dx in (cells, nodes, 3) cells: (cells, points, 3, nodes).

    `reference` is (points, 3) for all cells alike, or (cells, points, 3).
    """
    local = element_of(positions).gradient(reference.reshape(-1, 3))
    local = local.reshape(*reference.shape, positions.shape[1])
    rows = local @ positions[:, None]
    first, second, third = rows[:, :, 0], rows[:, :, 1], rows[:, :, 2]
    # Cofactors by hand are several times as fast as LAPACK on 3 × 3 matrices.
    cofactors = np.stack(
        [np.cross(second, third), np.cross(third, first), np.cross(first, second)], axis=-1
    )
    determinant = (first * cofactors[..., 0]).sum(axis=-1)
    return (cofactors / determinant[..., None, None]) @ local


def cell_stress(
    mesh: Mesh,
    displacement: Floats,
    materials: Mapping[int, Elasticity],
    cells: Indices,
    reference: Floats,
) -> Floats:
    """(cells, points, loads, 6) at reference points, from (loads, nodes, 3) displacements."""
    nodes = mesh.cells[cells]
    gradients = shape_gradients(mesh.points[nodes], reference)
    nodal = displacement[:, nodes].transpose(1, 2, 0, 3).reshape(*nodes.shape, -1)
    count, points = gradients.shape[:2]
    gradient = gradients.reshape(count, points * 3, nodes.shape[1]) @ nodal
    strain = tensors.symmetric_part(gradient.reshape(count, points, 3, -1, 3).swapaxes(2, 3))
    return tensors.hooke(strain, *lame_constants(materials, mesh.cell_body[cells])[..., None, None])


def nodal_stress(
    mesh: Mesh,
    displacement: Floats,
    materials: Mapping[int, Elasticity],
    among: Indices | None = None,
) -> Floats:
    """(loads, nodes, 6): element stresses, taken linearly to the nodes and averaged there.

    With `among`, only those cells count, and all other nodes get zero.
    """
    among = np.arange(len(mesh.cells)) if among is None else among
    element = element_of(mesh.cells)
    samples, _ = element.quadrature(2)
    linear = [np.column_stack([np.ones(len(at)), at]) for at in (element.nodes, samples)]
    to_nodes = linear[0] @ np.linalg.pinv(linear[1])
    loads, count = displacement.shape[:2]
    total = np.zeros((count, loads * 6))
    batch = max(400, _CHUNK // loads)
    for first in range(0, len(among), batch):
        cells = among[first : first + batch]
        stress = cell_stress(mesh, displacement, materials, cells, samples)
        used, local = np.unique(mesh.cells[cells], return_inverse=True)
        at_nodes = to_nodes @ stress.reshape(len(cells), len(samples), -1)
        total[used] += sum_by(local.reshape(len(cells), -1), at_nodes, len(used))
    total /= np.maximum(np.bincount(mesh.cells[among].ravel(), minlength=count), 1)[:, None]
    return total.reshape(count, loads, 6).transpose(1, 0, 2)
