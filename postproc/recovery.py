"""Stress on the surface, and its slope into the material, from surface displacements.

Derivatives along the surface are far more accurate than those across it, so only they are used.
Hooke's law and the known traction supply the rest of the displacement gradient H. Its derivative
across the surface follows from derivatives of H along it: ∂n∂t u = ∂t∂n u, and div σ + b = 0.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from geometry.elements import element_of
from geometry.measures import unit
from geometry.mesh import Floats, Indices, Mesh
from postproc import tensors
from postproc.pressure_steps import SHADE, borrowing
from postproc.surface import Surface, extract_surface, tangents
from postproc.volume import lame_constants, shape_gradients
from solver.problem import Elasticity, Solution, field_at

_CHUNK = 60_000
"""Facets times loads handled at once, to bound the memory."""

_TANGENT = np.cos(np.radians(10))
"""Faces whose normals differ by less at a node run smoothly into each other there."""


@dataclass(frozen=True, eq=False)
class SurfaceStress:
    """Tensors in the part's axes, for each load at factor 1."""

    surface: Surface
    stress: Floats
    """(surface nodes, loads, 6), MPa."""
    slope: Floats
    """(surface nodes, loads, 6): change of stress with depth, MPa/mm."""
    scatter: Floats
    """(surface nodes, loads): how far the raw element stresses stray from `stress`, MPa."""
    held: np.ndarray
    """(surface nodes,): on a face whose traction is unknown, and whose stress is less accurate."""


def recover(mesh: Mesh, solution: Solution, materials: Mapping[int, Elasticity]) -> SurfaceStress:
    recovery = _Recovery(mesh, materials, np.flatnonzero(solution.held_facets))
    batch = max(1, _CHUNK // len(mesh.facets))
    batches = [
        recovery.of(
            solution.displacement[first : first + batch].transpose(1, 0, 2),
            solution.traction[first : first + batch].transpose(1, 2, 0, 3),
            None if solution.body_force is None else solution.body_force[first : first + batch],
        )
        for first in range(0, len(solution.displacement), batch)
    ]
    stress, slope, scatter = (np.concatenate(parts, axis=1) for parts in zip(*batches, strict=True))
    if solution.contact:
        blurred, clear = borrowing(recovery.surface, recovery.held_nodes, solution.contact)
        for field in (stress, slope, scatter):
            field[blurred] = SHADE * field[clear]
    return SurfaceStress(recovery.surface, stress, slope, scatter, recovery.held_nodes)


class _Recovery:
    """What depends on the mesh alone. Arrays run over facets and samples, or nodes; then loads."""

    def __init__(self, mesh: Mesh, materials: Mapping[int, Elasticity], held: Indices) -> None:
        from postproc.patches import PatchFit  # A cached run needs no SciPy.

        self.mesh, self.held = mesh, held
        self.surface = surface = extract_surface(mesh)
        self.fit = PatchFit(surface)
        element = element_of(mesh.facets)
        self.shape = element.shape(self.fit.samples)
        along = tangents(mesh.points[mesh.facets], self.fit.samples)
        self.normal = unit(np.cross(along[:, :, 0], along[:, :, 1]))
        basis = np.concatenate([along, self.normal[:, :, None]], axis=2)
        self.gradient = np.linalg.inv(basis)[..., :2] @ element.gradient(self.fit.samples)
        self.facet_lame = lame_constants(materials, mesh.cell_body[mesh.facet_cell])[
            ..., None, None
        ]
        self.density = np.array([materials[b].density for b in mesh.cell_body[mesh.facet_cell]])
        self.node_lame = lame_constants(materials, surface.body)[..., None]
        self.held_nodes = np.zeros(len(surface.points), dtype=bool)
        self.held_nodes[surface.facets[held]] = True
        self.joined = smooth_joints(surface, self.held_nodes)

    def of(
        self, displacement: Floats, traction: Floats, body_force: Floats | None
    ) -> tuple[Floats, Floats, Floats]:
        """Stress, slope and scatter for (nodes, loads, 3) and (facets, nodes, loads, 3)."""
        surface, normal = self.surface, self.normal[:, :, None]
        sampled = _complete(
            self._along_surface(displacement[self.mesh.facets]),
            normal,
            self._at_samples(traction),
            self.facet_lame,
        )
        sampled[self.held] = self._from_cells(displacement)

        fitted, node_normal = self._across_joints(self.fit(sampled)), surface.normal[:, None]
        tangential = fitted - (fitted @ node_normal[..., None]) * node_normal[:, :, None]
        gradient = _complete(
            tangential, node_normal, surface.mean_at_nodes(traction), self.node_lame
        )
        gradient[self.held_nodes] = fitted[self.held_nodes]
        stress = _stress(gradient, self.node_lame)

        second = self._along_surface(gradient[surface.facets])
        across = np.einsum("fqlijk,fqj->fqlik", second, self.normal)
        divergence = np.einsum(
            "fqlijj->fqli", self._along_surface(tensors.to_matrix(stress)[surface.facets])
        )
        if body_force is not None:
            places = self.shape @ self.mesh.points[self.mesh.facets]
            divergence += self.density[:, None, None, None] * field_at(body_force, places)
        slope = -_stress(_complete(across, normal, -divergence, self.facet_lame), self.facet_lame)

        stray = _stress(sampled, self.facet_lame) - self._at_samples(stress[surface.facets])
        per_facet = tensors.magnitude(stray).mean(axis=1, keepdims=True)
        scatter = surface.mean_at_nodes(per_facet.repeat(surface.facets.shape[1], axis=1))
        return stress, self._across_joints(self.fit(slope)), scatter

    def _across_joints(self, nodal: Floats) -> Floats:
        """The mean of both sides where a fillet runs out, or any face runs smoothly into the next.

        The strain is continuous there but its slope is not, so each side's fit misses it, one high
        and one low. The high one would stand as a peak of its own, by which the mesh is misled.
        The slope into the depth is joined too, or the plain side would have the fillet's stress
        without the support of its gradient.
        """
        one, other = self.joined
        total, count = nodal.copy(), 1 + np.bincount(one, minlength=len(nodal))
        np.add.at(total, one, nodal[other])
        return total / count.reshape(-1, *[1] * (nodal.ndim - 1))

    def _at_samples(self, nodal: Floats) -> Floats:
        values = self.shape @ nodal.reshape(*nodal.shape[:2], -1)
        return values.reshape(*values.shape[:2], *nodal.shape[2:])

    def _along_surface(self, nodal: Floats) -> Floats:
        """(facets, nodes, ...) to its gradient within the surface, (facets, samples, ..., 3)."""
        flat = nodal.reshape(len(nodal), 1, nodal.shape[1], -1)
        values = flat.swapaxes(2, 3) @ self.gradient.swapaxes(2, 3)
        return values.reshape(*values.shape[:2], *nodal.shape[2:], 3)

    def _from_cells(self, displacement: Floats) -> Floats:
        """H at the samples of held facets, from the solid elements behind them."""
        cells = self.mesh.cells[self.mesh.facet_cell[self.held]]
        local = (self.mesh.facets[self.held][:, :, None] == cells[:, None, :]).argmax(axis=2)
        reference = self.shape @ element_of(cells).nodes[local]
        gradients = shape_gradients(self.mesh.points[cells], reference)
        return np.einsum("fqjn,fnli->fqlij", gradients, displacement[cells])


def smooth_joints(surface: Surface, held: np.ndarray) -> Indices:
    """(2, n): the pairs of surface nodes, in either order, that share a place and a normal."""
    order = np.argsort(surface.node, kind="stable")
    shifts = range(1, np.bincount(surface.node).max() + 1)
    pairs = np.hstack([np.array([order[:-shift], order[shift:]]) for shift in shifts])
    pairs = pairs[:, surface.node[pairs[0]] == surface.node[pairs[1]]]
    one, other = pairs
    smooth = (surface.normal[one] * surface.normal[other]).sum(axis=1) > _TANGENT
    pairs = pairs[:, smooth & (surface.body[one] == surface.body[other]) & ~held[pairs].any(axis=0)]
    return np.hstack([pairs, pairs[::-1]])


def _complete(tangential: Floats, normal: Floats, traction: Floats, lame: Floats) -> Floats:
    """H = D + g ⊗ n, with g = ∂u/∂n such that σ n is the traction; D is H along the surface."""
    lame_lambda, shear = lame
    pull = (traction * normal).sum(axis=-1)
    stretch = (pull - lame_lambda * np.einsum("...ii", tangential)) / (lame_lambda + 2 * shear)
    slide = (traction - pull[..., None] * normal) / shear[..., None]
    across = slide - np.einsum("...ij,...i->...j", tangential, normal) + stretch[..., None] * normal
    return tangential + across[..., None] * normal[..., None, :]


def _stress(gradient: Floats, lame: Floats) -> Floats:
    return tensors.hooke(tensors.symmetric_part(gradient), *lame)


def from_nodal_stress(mesh: Mesh, stress: Floats) -> SurfaceStress:
    """Take another solver's (loads, nodes, 6) stresses; the slope is that of their interpolant."""
    surface = extract_surface(mesh)
    cells = mesh.cells[mesh.facet_cell]
    local = (mesh.facets[:, :, None] == cells[:, None, :]).argmax(axis=2)
    with np.errstate(divide="ignore", invalid="ignore"):
        gradients = shape_gradients(mesh.points[cells], element_of(cells).nodes[local])
        inward = -np.einsum("fqjn,fqj->fqn", gradients, surface.normal[surface.facets])
    # Where a cell is pinched, the slope is unknown and must lend no support.
    inward[~np.isfinite(inward).all(axis=2)] = 0
    slope = np.stack([surface.mean_at_nodes(inward @ field[cells]) for field in stress], axis=1)
    return SurfaceStress(
        surface=surface,
        stress=stress[:, surface.node].transpose(1, 0, 2),
        slope=slope,
        scatter=np.zeros(slope.shape[:2]),
        held=np.zeros(len(slope), dtype=bool),
    )
