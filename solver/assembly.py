"""The solid's stiffness and mass: from their forms by scikit-fem, or by kernels tuned for speed.

Matrices are in 3 × 3 node blocks. With g the gradients of the scalar shape functions, the block
that joins nodes a and b is linear in G = ∫ g_a g_bᵀ dV; for `forms.elasticity` it is
λ G + μ Gᵀ + μ tr(G) I. The tuned kernel gets every G of a batch of cells from one product, and
reads the linear map off the form.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from types import SimpleNamespace
from typing import Literal, NamedTuple

import numpy as np
from scipy.sparse import bsr_array, csr_array
from skfem import BilinearForm, DiscreteField

from geometry.elements import CURVED_DEGREE, TET10, element_of
from geometry.mesh import Floats, Indices, Mesh
from solver import forms
from solver.bases import basis_on, block_matrix, refuse_folded
from solver.face_fitting import dot
from solver.problem import Elasticity

Assembly = Literal["tuned", "scikit-fem"]

STRAIGHT_DEGREE = 2
"""Exact for a tetrahedron with straight edges."""

_BATCH_ENTRIES = 400_000
"""Cell matrices are formed this many numbers at a time, to stay in the processor's cache."""


class _Batch(NamedTuple):
    """Cells that share a material and a quadrature rule."""

    cells: Indices
    """(cells, nodes of each)."""
    material: Elasticity
    degree: int
    weights: Floats
    """(points,)."""
    shape: Floats
    """(points, nodes of a cell)."""
    gradient: Floats
    """(points, reference axes, nodes of a cell)."""


def stiffness_matrix(
    mesh: Mesh, materials: Mapping[int, Elasticity], assembly: Assembly = "tuned"
) -> bsr_array:
    """Of `forms.elasticity`, in N/mm; both triangles, with sorted indices."""
    batches = _batches(mesh, materials)
    if assembly == "tuned":
        laws = {each: block_law(forms.elasticity, lame=each.lame) for each in materials.values()}
        parts = ((b.cells, _weighted_gradients(mesh, b), laws[b.material]) for b in batches)
        return gradient_products(mesh.cells, len(mesh.points), parts)
    graph = _node_graph(mesh.cells, len(mesh.points))
    matrix = bsr_array((np.zeros((graph.nnz, 3, 3)), graph.indices, graph.indptr))
    for batch in batches:
        basis = basis_on(mesh.points, batch.cells, batch.degree)
        add_within_pattern(matrix, block_matrix(forms.elasticity, basis, lame=batch.material.lame))
    return matrix


def nodal_mass(
    mesh: Mesh, materials: Mapping[int, Elasticity], centre: Floats, assembly: Assembly = "tuned"
) -> Floats:
    """(nodes, 4): the matrix of `forms.mass` times (1, x − centre)."""
    factors = np.column_stack([np.ones(len(mesh.points)), mesh.points - centre])
    moments = np.zeros_like(factors)
    for batch in _batches(mesh, materials):
        if assembly == "tuned":
            mass = batch.material.density * batch.weights * _cofactors(mesh, batch)[1].T
            at_points = factors[batch.cells].transpose(2, 0, 1) @ batch.shape.T
            for column, values in zip(moments.T, (at_points * mass) @ batch.shape, strict=True):
                np.add.at(column, batch.cells.ravel(), values.ravel())
        else:
            basis = basis_on(mesh.points, batch.cells, batch.degree, scalar=True)
            moments += forms.mass.assemble(basis, density=batch.material.density) @ factors
    return moments


def block_law(form: BilinearForm, **parameters: object) -> Floats:
    """(9, 9): takes a flattened G to the form's flattened block.

    It is the integrand for each pair of unit gradients. On a meridian, whose form reads two
    derivatives only, the third entry of g is N / r: the value, at a radius of one.
    """
    units = np.eye(9).reshape(3, 3, 9)
    u, v = (DiscreteField(each[:, 2], each) for each in (units[..., None, :], units[..., None]))
    integrand = form.form(u, v, SimpleNamespace(x=np.ones(3), **parameters))
    return integrand.reshape(3, 3, 3, 3).transpose(1, 3, 0, 2).reshape(9, 9)


def gradient_products(
    cells: Indices, node_count: int, parts: Iterable[tuple[Indices, Floats, Floats]]
) -> bsr_array:
    """The tuned kernel: adds up the blocks G of all `cells`, which come in parts.

    A part is its (cells, nodes of each); its gradients (cells, points, 3 × nodes of each), times
    the root of each point's volume; and the `block_law` that its G goes through.
    """
    per_cell, pattern = cells.shape[1], _node_graph(cells, node_count)
    first, second = np.triu_indices(per_cell)
    # Where entry (i, j) of each node pair lies in a cell's product, which runs by (axis, node).
    axes = np.arange(3) * per_cell
    rows, columns = first[:, None] + axes, second[:, None] + axes
    entries = (rows[:, :, None] * 3 * per_cell + columns[:, None, :]).ravel()

    blocks = np.zeros((pattern.nnz, 9))
    for nodes, gradients, law in parts:
        products = gradients.transpose(0, 2, 1).copy() @ gradients
        pairs = products.reshape(len(nodes), -1).take(entries, axis=1).reshape(-1, 9)
        slots = pattern[nodes[:, first].ravel(), nodes[:, second].ravel()]
        touched, local = np.unique(slots, return_inverse=True)
        summation = csr_array((np.ones(len(slots)), local, np.arange(len(slots) + 1))).T
        blocks[touched] += (summation @ pairs) @ law
    return _symmetrised(pattern, blocks)


def block_rows(matrix: bsr_array | csr_array) -> Indices:
    """The row of each stored block."""
    counts = np.diff(matrix.indptr)
    return np.repeat(np.arange(len(counts), dtype=matrix.indices.dtype), counts)


def add_within_pattern(matrix: bsr_array, addition: bsr_array) -> None:
    """In place; `matrix` must store a block wherever `addition` does."""
    count = matrix.shape[0] // 3
    rows, added_rows = block_rows(matrix), block_rows(addition)
    near = np.flatnonzero((np.diff(addition.indptr) > 0)[rows])
    keys = rows[near].astype(np.int64) * count + matrix.indices[near]
    slots = np.searchsorted(keys, added_rows.astype(np.int64) * count + addition.indices)
    matrix.data[near[slots]] += addition.data


def _batches(mesh: Mesh, materials: Mapping[int, Elasticity]) -> Iterator[_Batch]:
    """Every cell once. Stock assembly takes the same batches, which bounds its memory."""
    element = element_of(mesh.cells)
    straight = _is_straight(mesh) if element is TET10 else np.zeros(len(mesh.cells), dtype=bool)
    size = _BATCH_ENTRIES // (3 * mesh.cells.shape[1]) ** 2
    for degree, chosen in ((STRAIGHT_DEGREE, straight), (CURVED_DEGREE, ~straight)):
        points, weights = element.quadrature(degree)
        rule = degree, weights, element.shape(points), element.gradient(points)
        for body in np.unique(mesh.cell_body):
            cells = mesh.cells[chosen & (mesh.cell_body == body)]
            for start in range(0, len(cells), size):
                yield _Batch(cells[start : start + size], materials[body], *rule)


def _is_straight(mesh: Mesh) -> np.ndarray:
    """Whether each tetrahedron has its midside nodes in the middle of their edges."""
    start, end = mesh.points[mesh.cells.T[np.transpose(TET10.edges)]]
    bow, chord = start + end - 2 * mesh.points[mesh.cells.T[4:]], end - start
    return np.all(dot(bow, bow) <= 1e-18 * dot(chord, chord), axis=(0, 2))


def _cofactors(mesh: Mesh, batch: _Batch) -> tuple[Floats, Floats]:
    """Cofactors (reference axis, axis, points, cells) of the Jacobian, and its determinant."""
    positions = mesh.points[batch.cells]
    relative = (positions - positions[:, :1]).transpose(2, 1, 0).copy()
    jacobian = batch.gradient.transpose(1, 0, 2)[:, None] @ relative
    cofactors = np.cross(jacobian[[1, 2, 0]], jacobian[[2, 0, 1]], axis=1)
    determinant = (jacobian[0] * cofactors[0]).sum(axis=0)
    refuse_folded(determinant, positions)
    return cofactors, determinant


def _weighted_gradients(mesh: Mesh, batch: _Batch) -> Floats:
    """(cells, points, 3 × nodes): gradients times the root of each point's volume."""
    cofactors, determinant = _cofactors(mesh, batch)
    cofactors *= np.sqrt(batch.weights[:, None] / determinant)
    points, cells = determinant.shape
    gradients = cofactors.transpose(2, 3, 1, 0).reshape(points, -1, 3) @ batch.gradient
    return gradients.reshape(points, cells, -1).transpose(1, 0, 2)


def _node_graph(cells: Indices, node_count: int) -> csr_array:
    """Holds, for each pair of nodes that share a cell, its own place in the storage."""
    starts = np.arange(0, cells.size + 1, cells.shape[1], dtype=np.int32)
    nodes = cells.ravel().astype(np.int32)
    incidence = csr_array((np.ones(cells.size, bool), nodes, starts), (len(cells), node_count))
    # The graph is symmetric, so the change of format only sorts it, and in linear time.
    graph = (incidence.T @ incidence).tocsr()
    graph.sort_indices()
    graph.data = np.arange(graph.nnz, dtype=np.int32)
    return graph


def _symmetrised(pattern: csr_array, blocks: Floats) -> bsr_array:
    """Each cell gave a pair of nodes in one order only; this adds the other."""
    mirror = pattern.T.tocsr().data
    square = blocks.reshape(-1, 3, 3)
    upper = np.flatnonzero(pattern.data < mirror)
    for start in range(0, len(upper), 20_000):
        above = upper[start : start + 20_000]
        below = mirror[above]
        total = square.take(above, axis=0) + square.take(below, axis=0).transpose(0, 2, 1)
        square[above], square[below] = total, total.transpose(0, 2, 1)
    return bsr_array((square, pattern.indices, pattern.indptr))
