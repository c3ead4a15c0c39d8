"""Values and gradients of nodal fields at the quadrature points, as sparse matrices."""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_array

from geometry.elements import TET10, element_of
from geometry.mesh import Floats, Mesh


class Samples:
    """Four points in each tetrahedron and 27 in each brick, cell after cell."""

    def __init__(self, mesh: Mesh) -> None:
        element = element_of(mesh.cells)
        reference, weights = element.quadrature(2 if element is TET10 else 5)
        local = element.gradient(reference)
        tangents = local @ mesh.points[mesh.cells][:, None]
        cofactors = np.cross(tangents[:, :, [1, 2, 0]], tangents[:, :, [2, 0, 1]])
        determinant = np.einsum("cqi,cqi->cq", tangents[:, :, 0], cofactors[:, :, 0])
        self.volume: Floats = (determinant * weights).ravel()
        self.body = np.repeat(mesh.cell_body, len(weights))
        shape = element.shape(reference)
        self.value = _by_node(mesh, np.broadcast_to(shape, (len(mesh.cells), *shape.shape)))
        """(samples, nodes)."""
        self._gradient = _by_node(mesh, (cofactors.mT / determinant[..., None, None]) @ local)

    def gradient(self, field: Floats) -> Floats:
        """(samples, 3, 3): entry [j, i] is ∂u_i/∂x_j of the (nodes, 3) field."""
        return np.reshape(self._gradient @ field, (-1, 3, 3))

    def nodal_forces(self, flux: Floats) -> Floats:
        """(nodes, 3): ∫ flux : ∇v dV, for a flux laid out as `gradient`."""
        return np.asarray(self._gradient.T @ (flux * self.volume[:, None, None]).reshape(-1, 3))


def _by_node(mesh: Mesh, entries: Floats) -> csr_array:
    """From (cells, ..., nodes of a cell) entries to a matrix with a column for each node."""
    width = mesh.cells.shape[1]
    columns = np.repeat(mesh.cells.astype(np.int32), entries[0].size // width, axis=0).ravel()
    starts = np.arange(0, entries.size + 1, width, dtype=np.int32)
    return csr_array((entries.ravel(), columns, starts), (len(starts) - 1, len(mesh.points)))
