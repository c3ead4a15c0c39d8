"""The discrete strain rates of plastic flow, and the tuned kernel of `forms.plastic_flow`."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import bsr_array, csr_array
from skfem.helpers import transpose

from geometry.elements import element_of
from geometry.mesh import Floats, Indices, Meridian, Mesh
from solver import forms
from solver.assembly import block_rows
from solver.bases import basis_on

SOLID_DEGREE = 2
"""Four points in a tetrahedron: as many stresses as its linear strains can tell apart."""

_MERIDIAN_DEGREE = 4


@dataclass(frozen=True, eq=False)
class Flow:
    """Takes the velocities of the nodes to rates at the integration points, and stresses back."""

    cells: Indices
    """(cells, nodes of each)."""
    rate: Floats
    """(cells, points, 6, unknowns of a cell): `forms.flow_rate` of each shape function."""
    swelling: Floats
    """(cells, unknowns of a cell): `forms.mean_dilatation` of each."""
    volume: Floats
    """(cells, points), in mm³."""
    pattern: bsr_array
    """Has a block for each pair of nodes that share a cell, and may cover further nodes."""

    @classmethod
    def of_solid(cls, mesh: Mesh, pattern: bsr_array) -> Flow:
        # The vector basis would work the same gradients out three times.
        basis = basis_on(mesh.points, mesh.cells, SOLID_DEGREE, scalar=True)
        axes = np.eye(3)[..., None, None, None]
        gradients = (axis * each.grad for (each,) in basis.basis for axis in axes)
        strains = [(each + transpose(each)) / 2 for each in gradients]
        return cls._of(mesh.cells, strains, basis.dx, pattern)

    @classmethod
    def of_meridian(cls, meridian: Meridian, pattern: bsr_array) -> Flow:
        """For flow that is the same all round: the first term of a Fourier series."""
        basis = basis_on(meridian.points, meridian.triangles, _MERIDIAN_DEGREE)
        radius = np.array(basis.global_coordinates()[1])
        strains = [forms.meridian_strain(each, radius, 0) for (each,) in basis.basis]
        return cls._of(meridian.triangles, strains, 2 * np.pi * radius * basis.dx, pattern)

    @classmethod
    def _of(cls, cells: Indices, strains: list[Floats], volume: Floats, pattern: bsr_array) -> Flow:
        rate = np.array([forms.flow_rate(each, volume) for each in strains]).transpose(2, 3, 1, 0)
        swelling = np.hstack([forms.mean_dilatation(each, volume) for each in strains])
        ordered = cells[:, np.argsort(element_of(cells).stock_order)]
        return cls(ordered, rate.copy(), swelling, volume, pattern)

    def rates(self, velocity: Floats) -> tuple[Floats, Floats]:
        """From (nodes, 3): the (cells, points, 6) rates and the (cells,) dilatations."""
        local = velocity[self.cells].reshape(len(self.cells), -1)
        rates = self._rows @ local[..., None]
        return rates.reshape(self.rate.shape[:3]), np.sum(self.swelling * local, axis=1)

    def forces(self, stress: Floats, pressure: Floats) -> Floats:
        """(nodes, 3): what (cells, points, 6) stresses and (cells,) mean stresses balance."""
        weighted = (stress * self.volume[..., None]).reshape(len(stress), 1, -1)
        local = (weighted @ self._rows)[:, 0]
        local += (pressure * self.volume.sum(axis=1))[:, None] * self.swelling
        unknowns = 3 * self.cells[..., None] + np.arange(3)
        total = np.bincount(unknowns.ravel(), local.ravel(), self.pattern.shape[0])
        return np.asarray(total, dtype=float).reshape(-1, 3)

    def matrix(self, moduli: Floats, bulk: Floats) -> bsr_array:
        """`forms.plastic_flow` for (cells, points, 6, 6) moduli and (cells,) bulk moduli."""
        count, per_cell = self.cells.shape
        stress = (moduli * self.volume[..., None, None]) @ self.rate
        pressure = (bulk * self.volume.sum(axis=1))[:, None] * self.swelling
        left = np.concatenate([self._rows, self.swelling[:, None]], axis=1)
        local = left.mT @ np.concatenate([stress.reshape(self._rows.shape), pressure[:, None]], 1)
        pairs = local.reshape(count, per_cell, 3, per_cell, 3).swapaxes(2, 3).reshape(-1, 9)
        blocks = (self._summation @ pairs).reshape(-1, 3, 3)
        # Nodes beyond the cells keep what the pattern holds.
        used = self.pattern.indptr[self.cells.max() + 1]
        blocks[used:] = self.pattern.data[used:]
        return bsr_array((blocks, self.pattern.indices, self.pattern.indptr))

    @property
    def _rows(self) -> Floats:
        return self.rate.reshape(len(self.cells), -1, self.rate.shape[3])

    @cached_property
    def _summation(self) -> csr_array:
        """Adds each pair of nodes of each cell to its block."""
        nodes = self.pattern.shape[0] // 3
        stored = block_rows(self.pattern).astype(np.int64) * nodes + self.pattern.indices
        pairs = (self.cells[:, :, None] * nodes + self.cells[:, None, :]).ravel()
        entries = np.ones(len(pairs)), np.searchsorted(stored, pairs), np.arange(len(pairs) + 1)
        return csr_array(entries, shape=(len(pairs), len(stored))).T
