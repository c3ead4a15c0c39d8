"""Where a mesh is too stiff, and so spoils the stress elsewhere.

The error in energy is estimated as by Zienkiewicz and Zhu (1987): the difference between each
cell's own stress and the stress averaged at the nodes, squared and integrated.
"""

from __future__ import annotations

import numpy as np

from geometry.elements import element_of
from geometry.mesh import Floats, Indices
from geometry.quality import determinants
from postproc.bolt_heads import near_heads
from postproc.stress_field import StressField
from postproc.volume import cell_stress, lame_constants

_BULK = 0.6
"""Share of the error that the roughest cells hold together (Dörfler, 1996). Our own choice."""

_MOST_CELLS = 0.03
"""Share of all cells beyond which the error is too evenly spread to be worth more of them."""

_CHUNK = 20_000
"""Cells times loads handled at once, to bound the memory."""


def roughest_cells(field: StressField, factors: Floats) -> Indices:
    """The cells that hold most of the error, for loads as large as the (steps, loads) factors."""
    errors = cell_errors(field) @ np.square(factors).max(axis=0)
    middles = field.mesh.points[field.mesh.cells[:, :4]].mean(axis=1)
    errors[near_heads(field.problem.bolts, middles)] = 0.0
    order = np.argsort(-errors.astype(np.float32), kind="stable")
    count = np.searchsorted(np.cumsum(errors[order]), _BULK * errors.sum()) + 1
    return np.sort(order[: min(count, int(_MOST_CELLS * len(order)) + 1)])


def cell_errors(field: StressField) -> Floats:
    """(cells, loads), in proportion to the energy of the error."""
    mesh, materials = field.mesh, field.problem.materials
    element = element_of(mesh.cells)
    samples, weights = element.quadrature(2)
    volumes = determinants(mesh.points, mesh.cells, element.gradient(samples)) * weights
    errors = np.zeros((len(mesh.cells), len(field.displacement)))
    batch = max(2000, _CHUNK // len(field.displacement))
    for body in np.unique(mesh.cell_body).tolist():
        own, averaged = np.flatnonzero(mesh.cell_body == body), field.body_stress(body)
        for cells in np.split(own, range(batch, len(own), batch)):
            smooth = element.shape(samples) @ averaged[:, mesh.cells[cells]]
            raw = cell_stress(mesh, field.displacement, materials, cells, samples)
            squares = (raw - smooth.transpose(1, 2, 0, 3)) ** 2 @ [1.0, 1, 1, 2, 2, 2]
            errors[cells] = np.einsum("cp,cpl->cl", volumes[cells], squares)
    return errors / lame_constants(materials, mesh.cell_body)[1, :, None]
