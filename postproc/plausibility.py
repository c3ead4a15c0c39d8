"""Tests another solver's stresses against what any elastic solution obeys."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import permutations

import numpy as np

from geometry.elements import element_of
from geometry.measures import extents, normals
from geometry.mesh import Floats, Indices, Mesh
from geometry.quality import jacobian_ratio
from postproc import tensors
from postproc.volume import lame_constants, shape_gradients
from solver.problem import Elasticity

_ORDERS = (
    *(("xx", "yy", "zz", *shears) for shears in permutations(("xy", "yz", "xz"))),
    ("xx", "xy", "xz", "yy", "yz", "zz"),
)
"""Normal stresses first, or the upper triangle of the matrix row by row."""

_FREE = 0.2
"""A facet is free in one order if its traction is below this share of that in the other."""

_SIGNIFICANT = 0.03
"""Traction that an order must remove, as a share of the stress summed over the surface."""

_CONTRADICTED = 0.2
"""Traction that it may put on free facets, as a share of what it removes, if it also improves
the equilibrium inside. Otherwise none may object: a pad in shear is a plate with swapped axes."""

_BETTER, _NO_WORSE = 0.75, 1.05
"""Its residual of div σ = 0 over that of the assumed order."""

_HIGH_STRESS = 0.8
"""Share of the highest stress from which a cell may have yielded."""

_DIGITS = 1e-4
"""Generous relative rounding of displacements, which files hold to six digits."""

_MOST_CELLS = 20_000
"""A sample of this size tells as much as the whole mesh."""


def better_order(mesh: Mesh, stress: Floats, assumed: Sequence[str]) -> tuple[str, ...] | None:
    """The order of the (nodes, 6) columns that the stresses point to, if it is not `assumed`.

    Loaded and supported faces are unknown, so traction σ·n alone proves nothing. Another order
    must free faces, load hardly any that were free, and not upset div σ = 0 inside.
    """
    middle = element_of(mesh.facets).nodes.mean(axis=0)[None]
    on_facets = (element_of(mesh.facets).shape(middle) @ stress[mesh.facets])[:, 0]
    normal, area = normals(mesh.points, mesh.facets)[:, 0], extents(mesh.points, mesh.facets)[0]
    cells, volume, gradients = _sample(mesh)
    change = gradients @ stress[mesh.cells[cells]]

    def matrix(values: Floats, order: Sequence[str]) -> Floats:
        return tensors.to_matrix(values[..., [order.index(each) for each in tensors.COMPONENTS]])

    def traction(order: Sequence[str]) -> Floats:
        return np.linalg.norm(np.einsum("fij,fj->fi", matrix(on_facets, order), normal), axis=1)

    size = np.linalg.norm(on_facets, axis=1)
    # In a field that is in equilibrium either way, the residuals are rounding noise.
    noise = 0.01 * volume.sum() * size.max() / mesh.size
    if not noise:
        return None

    def imbalance(order: Sequence[str]) -> float:
        divergence = np.einsum("cjij->ci", matrix(change, order))
        divergence -= np.average(divergence, axis=0, weights=volume)  # Gravity.
        return float(noise + volume @ np.linalg.norm(divergence, axis=1))

    present, found = traction(assumed), {}
    for order in _ORDERS:
        other = traction(order)
        freed = (area * (present - other))[other < _FREE * np.minimum(present, size / 2)].sum()
        loaded = (area * (other - present))[present < _FREE * np.minimum(other, size / 2)].sum()
        if freed > _SIGNIFICANT * (area @ size):
            residual = imbalance(order) / imbalance(assumed)
            if residual < _BETTER:
                convincing = loaded < _CONTRADICTED * freed
            else:
                usual = order[:3] == tensors.COMPONENTS[:3]
                convincing = residual < _NO_WORSE and loaded < 1e-3 * freed and usual
            if convincing:
                found[order] = float(area @ other)
    if not found:
        return None
    # Components that are zero leave a tie, which the commonest order wins.
    return next(order for order in found if found[order] <= 1.01 * min(found.values()))


def share_of_elastic_stress(
    mesh: Mesh, materials: Mapping[int, Elasticity], displacement: Floats, stress: Floats
) -> Floats:
    """For each load, the deviatoric stress over that of Hooke's law, in the most stressed cells.

    It is about 1 in an elastic solution, also with thermal strain, and 1 without displacements.
    `displacement` is (loads, nodes, 3) and `stress` (loads, nodes, 6).
    """
    cells, volume, gradients = _sample(mesh)
    nodes, element = mesh.cells[cells], element_of(mesh.cells)
    mean = element.shape(element.quadrature(2)[0]).mean(axis=0)
    shear_modulus = lame_constants(materials, mesh.cell_body[cells])[1]
    shares = np.ones(len(stress))
    for load, (moved, given) in enumerate(zip(displacement, stress, strict=True)):
        deviator = mean @ given[nodes]
        deviator[:, :3] -= deviator[:, :3].mean(axis=1, keepdims=True)
        size = tensors.magnitude(deviator)
        high = size > _HIGH_STRESS * size.max(initial=0)
        weight = volume[high] * shear_modulus[high]
        gradient = gradients[high] @ moved[nodes[high]]
        # The file does not say whether large rotations were allowed for, so try both strains.
        work = min(
            2 * np.einsum("c,cij,cij->", weight, tensors.to_matrix(deviator[high]), strain)
            for strain in (gradient, gradient + gradient @ gradient.swapaxes(1, 2) / 2)
        )
        rounding = _DIGITS * np.abs(moved).max() * np.abs(gradients[high]).max(axis=(1, 2))
        if work > weight @ (size[high] * rounding):
            shares[load] = volume[high] @ size[high] ** 2 / work
    return shares


def _sample(mesh: Mesh) -> tuple[Indices, Floats, Floats]:
    """Some sound cells, their volumes, and their mean dN/dx, (cells, 3, nodes).

    The mean over the Gauss points is blind to the hourglass modes of reduced integration.
    """
    cells = np.arange(0, len(mesh.cells), 1 + len(mesh.cells) // _MOST_CELLS)
    cells = cells[jacobian_ratio(mesh.points, mesh.cells[cells]) > 0]
    samples = element_of(mesh.cells).quadrature(2)[0]
    gradients = shape_gradients(mesh.points[mesh.cells[cells]], samples).mean(axis=1)
    return cells, extents(mesh.points, mesh.cells[cells])[0], gradients
