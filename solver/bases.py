"""scikit-fem's bases on our cells, facets or segments, and the forms assembled on them.

A boundary gets a `Basis` on the submesh of its own facets, which a test holds equal to
`FacetBasis`. That one finds each quadrature point in the cell behind by Newton's method: it is
slow, fails for small cells far from the origin, and does not serve the edges of a solid.
"""

from __future__ import annotations

from copy import copy

import numpy as np
from scipy.sparse import bsr_array, coo_array
from skfem import Basis, BilinearForm, ElementVector, MappingIsoparametric, Mesh

from geometry.elements import element_of
from geometry.mesh import Floats, Indices
from solver import forms
from solver.errors import ModelError
from solver.face_fitting import format_vector


def basis_on(points: Floats, elements: Indices, degree: int, *, scalar: bool = False) -> Basis:
    """The isoparametric basis on (count, nodes) `elements`, with quadrature exact to `degree`.

    Its unknowns are 3 × node + axis, or with `scalar` the nodes, of all the (n, 2 or 3) `points`.
    """
    element = element_of(elements)
    nodes = elements.T[np.argsort(element.stock_order)]
    mesh = Mesh(points.T.copy(), nodes[: len(element.corners)], elem=type(element.stock))
    # scikit-fem would number the midside nodes anew.
    mesh.dofs.element_dofs, mesh.dofs.N = nodes, len(points)
    functions, unknowns = element.stock, copy(mesh.dofs)
    if not scalar:
        functions = ElementVector(functions, 3)
        unknowns.element_dofs = np.array([3 * node + axis for node in nodes for axis in range(3)])
        unknowns.N *= 3
    if element.dimension < points.shape[1]:
        mapping = _BoundaryMapping(mesh, element.stock)
    else:
        # scikit-fem takes |det J|, and so would let a folded cell pass.
        mapping, positions = mesh.mapping(), points[elements]
        gradient = element.gradient(element.quadrature(degree)[0])
        refuse_folded(np.linalg.det(gradient[:, None] @ positions), positions)
    return Basis(mesh, functions, mapping, degree, dofs=unknowns, disable_doflocs=True)


def nodal_forces(basis: Basis, traction: Floats) -> Floats:
    """(nodes, 3): `forms.traction` for (elements, points, 3) values."""
    return forms.traction.assemble(basis, traction=traction.transpose(2, 0, 1)).reshape(-1, 3)


def spring_matrix(basis: Basis, stiffness: Floats) -> bsr_array:
    """`forms.spring_bed` for (elements, points, 3, 3) values."""
    return block_matrix(forms.spring_bed, basis, stiffness=stiffness.transpose(2, 3, 0, 1).copy())


def block_matrix(form: BilinearForm, basis: Basis, **parameters: object) -> bsr_array:
    """The form as scikit-fem assembles it. Blocks of zeros stay in the pattern."""
    entries = form.elemental(basis, **parameters)
    return coo_array((entries.data, entries.indices), entries.shape).tobsr((3, 3)).sorted_indices()


def refuse_folded(determinant: Floats, positions: Floats) -> None:
    """Raises unless (points, cells) det J is positive; `positions` are (cells, nodes, axes)."""
    if not np.all(determinant > 0):
        worst = positions[np.argmin(determinant.min(axis=0))].mean(axis=0)
        raise ModelError(
            f"The mesh has a folded or flat element near {format_vector(worst)}. "
            "Mesh the part again, finer there."
        )


class _BoundaryMapping(MappingIsoparametric):
    """Onto a surface or line in a space of more dimensions. Its basis has no gradients."""

    def F(self, X: Floats, tind: None = None) -> Floats:
        """Positions: (axes, elements, points)."""
        return np.array([self.Fmap(axis, X) for axis in range(len(self.mesh.p))])

    def DF(self, X: Floats, tind: None = None) -> Floats:
        """Tangents: (reference axes, elements, points, axes)."""
        axes = range(len(self.mesh.p))
        return np.stack([[self.J(i, j, X) for j in range(self.dim)] for i in axes], axis=-1)

    def detDF(self, X: Floats, tind: None = None) -> Floats:
        """Length or area per unit of that of the reference element."""
        tangents = self.DF(X)
        return np.linalg.norm(tangents[0] if self.dim == 1 else np.cross(*tangents), axis=-1)

    def invDF(self, X: Floats, tind: None = None) -> Floats:
        return np.empty((self.dim, 0, self.mesh.nelements, X.shape[1]))
