"""The FE model of a wedge that is rounded with the radius 1, in the plane across its edge.

It is solved once for each term of the sharp wedge's field, which loads its far boundary: in plane
strain, and in antiplane shear. Under tractions neither depends on the material, so one model
serves every edge of the same angle. Axes and terms are those of `wedge`.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from geometry.mesh import Floats
from postproc.edges.wedge import FACE_LOADS, Complexes, Wedge, turned, wedge_of

if TYPE_CHECKING:
    from scipy.sparse import csr_matrix
    from skfem import MeshQuad2

PLACES = 13
"""Elements along the arc; each gives one result. In a square corner they are 7° apart."""

_FAR = 150.0
"""Size of the model in lengths of the arc's tangents. A far larger, finer one adds 0.2 %."""

_LAYERS, _ALONG_FACE = 17, 12
_LAME = 1.5, 1.0
"""λ and μ for ν = 0.3."""


@dataclass(frozen=True, eq=False)
class LocalModel:
    """Results along the arc, from the face at −α to that at +α, for each term of the wedge."""

    wedge: Wedge
    normal_angle: Floats
    """(places,): direction of the outward normal n, from x."""
    stress: Complexes
    """(places, terms, 5): nn, tt, nt, nz, tz, with t = z × n."""
    slope: Complexes
    """Its change with depth."""


@cache
def local_model(angle: float) -> LocalModel:
    """`angle` in degrees through the material, above 180 and below 360."""
    from skfem import Basis, ElementQuad2, ElementVector, MeshQuad1, MeshQuad2
    from skfem.models.elasticity import linear_elasticity
    from skfem.models.poisson import laplace

    wedge = wedge_of(angle)
    outline = _Outline(wedge.half_angle)
    along, depth = outline.grid()
    flat = MeshQuad2.from_mesh(MeshQuad1.init_tensor(along, depth))
    mesh = replace(flat, doflocs=outline.position(*flat.doflocs))
    loads = _forces(wedge, outline, flat.doflocs)
    forces = np.concatenate([loads.real, loads.imag], axis=-1)

    # Two nodes far from the arc take out the rigid motions; the loads balance.
    far = np.flatnonzero(flat.doflocs[1] == depth[-1])
    first, last = far[np.argsort(flat.doflocs[0, far])[[0, -1]]]
    plane = Basis(mesh, ElementVector(ElementQuad2()), intorder=4)
    stiffness = linear_elasticity(*_LAME).assemble(plane)
    in_plane = forces[:, :2].reshape(plane.N, -1)
    moved = _solve(stiffness, in_plane, [2 * first, 2 * first + 1, 2 * last])
    warping = _solve(laplace.assemble(plane.with_element(ElementQuad2())), forces[:, 2], [first])
    displacement = np.concatenate([moved.reshape(len(warping), 2, -1), warping[:, None]], axis=1)

    centres = flat.doflocs[:, flat.t].mean(axis=1)
    cells = np.flatnonzero((np.abs(centres[0]) < outline.half_arc) & (centres[1] < depth[3]))
    cells = cells[np.lexsort(centres[::-1, cells].round(9))]
    parts = _centre_stress(mesh, cells, displacement).reshape(PLACES, 3, 2, -1, 5)
    places, depths = centres[0, cells[::3]], centres[1, cells[:3]]
    normal_angle = np.pi + places
    stress = turned(parts[:, :, 0] + 1j * parts[:, :, 1], normal_angle[:, None, None])
    # A parabola through the first three layers gives value and slope on the surface.
    parabola = np.linalg.inv(np.vander(depths, increasing=True))
    surface, slope = np.einsum("kd,pdtc->kptc", parabola[:2], stress)
    surface[..., [0, 2, 3]] = outline.traction(places, len(wedge.exponents))
    return LocalModel(wedge, normal_angle, surface, slope)


@dataclass(frozen=True)
class _Outline:
    """Face, arc and face, by the length `along` them from the middle of the arc."""

    half_angle: float

    @property
    def half_arc(self) -> float:
        return self.half_angle - np.pi / 2

    def grid(self) -> tuple[Floats, Floats]:
        """Element boundaries along the outline, and in depth."""
        step, far = 2 * self.half_arc / PLACES, _FAR * np.tan(self.half_arc)
        face = self.half_arc + np.geomspace(step, far, _ALONG_FACE + 1) - step
        arc = np.linspace(-self.half_arc, self.half_arc, PLACES + 1)[1:-1]
        skin = step / 4 * np.arange(3)
        depth = np.append(skin, np.geomspace(3 * step / 4, far, _LAYERS - 2))
        return np.concatenate([-face[::-1], arc, face]), depth

    def position(self, along: Floats, depth: Floats) -> Floats:
        """(2, ...): x and y. The sharp edge would lie at the origin."""
        on_arc = along.clip(-self.half_arc, self.half_arc)
        place = np.exp(1j * on_arc) * (1 + depth + 1j * (along - on_arc))
        return np.array([place.real - 1 / np.cos(self.half_arc), place.imag])

    def traction(self, along: Floats, terms: int) -> Floats:
        """(..., terms, 3) along n, t and z. On the arc, one face's load fades into the other's."""
        upper = (0.5 + along / (2 * self.half_arc)).clip(0, 1)[..., None, None]
        traction = np.zeros((*along.shape, terms, 3))
        traction[..., -FACE_LOADS:-3, :] = upper * np.eye(3)
        traction[..., -3:, :] = (1 - upper) * np.eye(3)
        return traction


def _forces(wedge: Wedge, outline: _Outline, grid: Floats) -> Complexes:
    """(nodes, 3, terms): the wedge's field on the far boundary, and the faces' own load.

    The sides of the elements are straight or circular, so Simpson's rule gives the nodal forces.
    """
    terms = len(wedge.exponents)
    forces = np.zeros((grid.shape[1], 3, terms), dtype=complex)
    # Each side: the grid axis that is constant on it, its value, and the sign of the normal.
    for axis, pick, sign in ((0, np.min, -1), (0, np.max, 1), (1, np.max, 1), (1, np.min, -1)):
        nodes = np.flatnonzero(np.isclose(grid[axis], pick(grid[axis]), rtol=1e-12, atol=1e-12))
        nodes = nodes[np.argsort(grid[1 - axis, nodes])]
        along, depth = grid[:, nodes]
        x, y = outline.position(along, depth)
        normal = along.clip(-outline.half_arc, outline.half_arc) + (1 - axis) * np.pi / 2
        normal += np.pi * (sign < 0)
        if (axis, sign) == (1, -1):
            traction = outline.traction(along, terms).astype(complex)
        else:
            theta = np.arctan2(y, x)
            polar = wedge.stress(np.hypot(x, y), theta)
            traction = turned(polar, (normal - theta)[:, None])[..., [0, 2, 3]]
        lengths = np.diff(grid[1 - axis, nodes[::2]])
        if axis == 1:
            lengths = lengths * (1 + depth[0] * (np.abs(along[1::2]) < outline.half_arc))
        weights = np.zeros(len(nodes))
        weights[1::2] = 4 * lengths / 6
        weights[::2] = (np.append(lengths, 0) + np.append(0, lengths)) / 6
        pull, slide, tear = (weights[:, None] * traction[..., i] for i in range(3))
        cos, sin = np.cos(normal)[:, None], np.sin(normal)[:, None]
        forces[nodes] += np.stack([pull * cos - slide * sin, pull * sin + slide * cos, tear], 1)
    return forces


def _solve(stiffness: csr_matrix, forces: Floats, held: list[int]) -> Floats:
    from scipy.sparse.linalg import splu

    free = np.delete(np.arange(len(forces)), held)
    matrix = stiffness[free][:, free].tocsc()
    displacement = np.zeros_like(forces)
    factors = splu(matrix, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
    displacement[free] = factors.solve(forces[free])
    return displacement


def _centre_stress(mesh: MeshQuad2, cells: np.ndarray, displacement: Floats) -> Floats:
    """(cells, cases, 5) Cartesian stresses from (nodes, 3, cases) displacements."""
    from skfem import Basis, ElementQuad2

    centre = np.full((2, 1), 0.5), np.ones(1)
    basis = Basis(mesh, ElementQuad2(), quadrature=centre, elements=cells)
    shapes = np.array([function[0].grad[..., 0] for function in basis.basis])
    (ux, uy), (vx, vy), (wx, wy) = np.einsum(
        "nde,neic->idec", shapes, displacement[basis.element_dofs]
    )
    lam, mu = _LAME
    swell = lam * (ux + vy)
    return np.stack([swell + 2 * mu * ux, swell + 2 * mu * vy, mu * (uy + vx), wx, wy], axis=-1)
