"""Forces, stresses and displacement of a plane section, for every load at factor 1. N, mm, MPa.

Section forces act on the face whose outward normal is the section's, so tension points along the
normal. They are six numbers in the part's axes: the force, and the moment about the centroid.
"""

from __future__ import annotations

from functools import cache
from math import factorial

import numpy as np

from geometry.elements import CURVED_DEGREE, Element, element_of
from geometry.measures import unit
from geometry.mesh import Floats, Indices
from geometry.quality import determinants
from postproc import tensors
from postproc.cuts_geometry import PlaneSection
from postproc.cuts_revolved import ring_forces
from postproc.cuts_simplices import share_behind, simplices
from postproc.recovery import SurfaceStress
from postproc.surface import area_vectors
from postproc.volume import cell_stress
from solver.problem import Problem, Solution, field_at


def section_forces(section: PlaneSection, problem: Problem, solution: Solution) -> Floats:
    """(loads, 6), from the work of the stresses in the cut cells as the plane opens.

    With w falling from 1 behind those cells to 0 ahead of them, H the step that does so in the
    plane, and r a rigid motion: S·r = −∫ σ : ∇(w r) dV + ∫ (w − H) r · (loads on the cells).
    Loads elsewhere and the reactions do not enter, so statics is an independent check.
    """
    if solution.method == "axisymmetric" and not section.normal[1:].any():
        material = problem.materials[int(section.mesh.cell_body[0])]
        forces, places = ring_forces(section, solution.displacement, material)
        internal = _resultant(forces, places - section.centroid)
    else:
        internal = _internal_work(section, problem, solution.displacement)
    return _surface_loads(section, problem, solution) + _body_forces(section, problem) - internal


def forces_from_nodal_stress(section: PlaneSection, stress: Floats) -> Floats:
    """(loads, 6), by integrating (loads, nodes, 6) stresses; only as accurate as those are."""
    sampled = section.inside.interpolate(section.mesh.cells, stress.swapaxes(0, 1))
    forces = tensors.to_matrix(sampled) @ section.normal * section.weights.reshape(-1, 1, 1)
    return _resultant(forces, section.inside.xyz - section.centroid)


def normal_stress(
    section: PlaneSection, forces: Floats, surface: SurfaceStress, nodal: Floats
) -> tuple[Floats, Floats]:
    """The linear stress that carries the moments of `forces`, and the stress that FE found.

    Both are (loads, places): on the outline, then inside, from (loads, nodes, 6) `nodal` stresses.
    """
    normal, cells, inside = section.normal, section.mesh.cells, section.inside
    # Averaged stresses overshoot on the surface, so cells that touch it are left out.
    is_deep = ~np.isin(cells[inside.element], section.mesh.facets).any(axis=1)
    xyz = np.concatenate([section.outline.xyz.reshape(-1, 3), inside.xyz[is_deep].reshape(-1, 3)])
    outer = section.outline.interpolate(surface.surface.facets, surface.stress)
    inner = inside.interpolate(cells, nodal.swapaxes(0, 1))[is_deep.repeat(inside.xyz.shape[1])]
    total = tensors.to_matrix(np.concatenate([outer, inner])) @ normal @ normal
    inverse = np.linalg.pinv(section.second_moments, rcond=1e-11, hermitian=True)
    slope = np.cross(normal, forces[:, 3:]) @ inverse
    return slope @ (xyz - section.centroid).T, total.T


def _internal_work(section: PlaneSection, problem: Problem, displacement: Floats) -> Floats:
    """(loads, 6): ∫ σ : ∇(w r) dV. Cells run along the last axis, which is much the fastest."""
    mesh, element = section.mesh, element_of(section.mesh.cells)
    gradient, weights = _volume_rule(element)
    bodies = mesh.cell_body[section.cells]
    work = np.zeros((4, len(displacement), 3))
    for body in np.unique(bodies):
        nodes = mesh.cells[section.cells[bodies == body]]
        arms = (mesh.points[nodes] - section.centroid).T
        ramp = _ramp(element, section.behind[nodes]).T
        moved = displacement[:, nodes].transpose(0, 3, 2, 1).reshape(-1, *ramp.shape)
        fields = np.concatenate([arms, ramp[None], ramp * arms, moved])
        local = (gradient @ fields).reshape(len(fields), 3, -1)
        rows = local[:3].swapaxes(0, 1)
        cofactors = np.array([np.cross(rows[i - 2], rows[i - 1], axis=0) for i in range(3)])
        scale = np.repeat(weights, len(nodes)) / (rows[0] * cofactors[0]).sum(axis=0)
        slopes: Floats = np.einsum("fip,ijp->fjp", local[3:], cofactors)
        products = np.tensordot(slopes[:4] * scale, slopes[4:], axes=(2, 2))
        products = products.reshape(4, 3, -1, 3, 3)  # ∂v/∂x_j · ∂u_i/∂x_m as [v, j, load, i, m]
        lam, mu = problem.materials[int(body)].lame
        work += lam * np.einsum("vilmm->vli", products)
        work += mu * (np.einsum("vjlij->vli", products) + np.einsum("vjlji->vli", products))
    return np.column_stack([work[0], *_axial(work[1:])])


@cache
def _volume_rule(element: Element) -> tuple[Floats, Floats]:
    """That of the stiffness matrix: gradients (3 × points, nodes), and weights."""
    reference, weights = element.quadrature(CURVED_DEGREE)
    return np.concatenate(element.gradient(reference).swapaxes(0, 1)), weights


def _surface_loads(section: PlaneSection, problem: Problem, solution: Solution) -> Floats:
    mesh, element = section.mesh, element_of(section.mesh.facets)
    facets = np.flatnonzero(np.isin(mesh.facet_cell, section.cells))
    traction = solution.traction[:, facets].transpose(1, 2, 0, 3).copy()
    held = solution.held_facets[facets]
    if held.any():
        traction[held] = _held_traction(problem, solution, facets[held])
    loaded = traction.any(axis=(1, 2, 3))
    if not loaded.any():
        return np.zeros((len(solution.traction), 6))
    nodes = mesh.facets[facets[loaded]]
    middles, size, lead = _leads(section, nodes, 10)
    shape, positions = element.shape(middles), mesh.points[nodes]
    areas = np.linalg.norm(area_vectors(positions, middles), axis=-1) * size
    sampled = np.einsum("qn,fnli->fqli", shape, traction[loaded], optimize=True)
    return _resultant(
        sampled * (areas * lead)[..., None, None], shape @ positions - section.centroid
    )


def _held_traction(problem: Problem, solution: Solution, facets: Indices) -> Floats:
    """(facets, nodes, loads, 3): σ n from the cells, where a support's traction is unknown."""
    mesh = problem.mesh
    nodes, cells = mesh.facets[facets], mesh.facet_cell[facets]
    local = (nodes[:, :, None] == mesh.cells[cells][:, None, :]).argmax(axis=2)
    reference = element_of(mesh.cells).nodes[local]
    stress = cell_stress(mesh, solution.displacement, problem.materials, cells, reference)
    normals = unit(area_vectors(mesh.points[nodes], element_of(nodes).nodes))
    return np.einsum("fnlij,fnj->fnli", tensors.to_matrix(stress), normals)


def _body_forces(section: PlaneSection, problem: Problem) -> Floats:
    by_load = np.reshape([load.body_force for load in problem.loads], (-1, 3, 4))
    fields = np.tensordot(problem.mixture, by_load, axes=1)
    if not fields.any():
        return np.zeros((len(fields), 6))
    mesh, element = section.mesh, element_of(section.mesh.cells)
    nodes = mesh.cells[section.cells]
    middles, size, lead = _leads(section, nodes, 2)
    density = np.array([problem.materials[body].density for body in mesh.cell_body[section.cells]])
    mass = determinants(mesh.points, nodes, element.gradient(middles)) * size * density[:, None]
    places = element.shape(middles) @ mesh.points[nodes]
    forces = (mass * lead)[..., None, None] * field_at(fields, places)
    return _resultant(forces, places - section.centroid)


def _leads(section: PlaneSection, nodes: Indices, divisions: int) -> tuple[Floats, float, Floats]:
    """Split elements finely: the middle and reference size of the pieces, and w − H in each."""
    element = element_of(nodes)
    pieces = simplices(element, divisions)
    middles, dimension = pieces.mean(axis=1), element.dimension
    size = 1 / (factorial(dimension) * divisions**dimension)
    at_corners = section.distance[nodes] @ element.shape(pieces.reshape(-1, dimension)).T
    step = share_behind(at_corners.reshape(len(nodes), len(pieces), -1))
    ramp = _ramp(element, section.behind[nodes])
    crossed = np.ptp(ramp, axis=1, keepdims=True) > 0
    return middles, size, np.where(crossed, ramp @ element.shape(middles).T - step, 0.0)


def _ramp(element: Element, behind: np.ndarray) -> Floats:
    """w at the nodes: 1 or 0 at the corners, and linear along the edges."""
    corners = behind[:, : len(element.corners)].astype(float)
    return np.concatenate([corners, corners[:, np.array(element.edges)].mean(axis=2)], axis=1)


def _resultant(forces: Floats, arms: Floats) -> Floats:
    """(loads, 6) of (..., loads, 3) forces at (..., 3) arms."""
    forces = forces.reshape(-1, *forces.shape[-2:])
    dyad = np.tensordot(arms.reshape(-1, 3), forces, axes=(0, 0))
    return np.column_stack([forces.sum(axis=0), *_axial(dyad)])


def _axial(dyad: Floats) -> list[Floats]:
    """The components of Σ arm × force, from the (arm, loads, force) sums of their products."""
    return [dyad[a, :, b] - dyad[b, :, a] for a, b in ((1, 2), (2, 0), (0, 1))]
