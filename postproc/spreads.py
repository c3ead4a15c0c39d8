"""Loads and reactions as forces at many places, so that a plane can divide them.

Only the geometry comes from the mesh. The solver's own tractions are not used, so that a fault in
applying a load shows as a difference.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import factorial

import numpy as np

from geometry.elements import Element, element_of
from geometry.measures import unit
from geometry.mesh import Floats, Indices, Mesh, Selection
from geometry.quality import determinants
from postproc.cuts_simplices import simplices
from postproc.surface import area_vectors, sum_by, tangents
from solver import problem as given
from solver.face_fitting import fit_cylinder

_AXES = np.eye(3)
_FINE_PLACES = 12_000


@dataclass(frozen=True, eq=False)
class Spread:
    """Places, each with its share of an area, a length or a mass."""

    xyz: Floats
    size: Floats
    normal: Floats
    corners: Floats
    """(places, corners, 3) of the element that each lies in."""
    face: Indices

    @cached_property
    def centre(self) -> Floats:
        return self.size @ self.xyz / self.size.sum()

    def reach(self, normal: Floats) -> tuple[Floats, Floats]:
        """From where to where along `normal` the element of each place runs."""
        along = normal @ self.corners.transpose(1, 2, 0)
        return along.min(axis=0), along.max(axis=0)

    def ahead(self, values: Floats, normal: Floats, offsets: Floats) -> tuple[Floats, Floats]:
        """Sums of (places, n) values beyond each plane, and those times their shift along it."""
        low, high = self.reach(normal)
        if len(offsets) > 1:
            spans, group = np.unique(low + 1j * high, return_inverse=True)
            low, high, values = spans.real, spans.imag, sum_by(group, values, len(spans))
        share = np.clip((high - offsets[:, None]) / np.maximum(high - low, 1e-30), 0, 1)
        return share @ values, (share * (1 - share) * (high - low) / 2) @ values


def spread_over(mesh: Mesh, on: Selection, finely: bool = False) -> Spread:
    """Over faces or along edges; any other mixture counts node by node.

    `finely` splits few, large facets, for a pressure that varies much across them.
    """
    if on == Selection(faces=on.faces):
        facets = mesh.facets_of(on)
        nodes, face = mesh.facets[facets], mesh.facet_face[facets]
    elif on == Selection(edges=on.edges):
        nodes = np.concatenate([mesh.edges[edge] for edge in sorted(set(on.edges))])
        face = np.zeros(len(nodes), dtype=np.int64)
    else:
        xyz = mesh.points[mesh.nodes_of(on)]
        return Spread(xyz, np.ones(len(xyz)), 0 * xyz, xyz[:, None], np.zeros(len(xyz), np.int64))
    element, positions = element_of(nodes), mesh.points[nodes]
    divisions = int(np.clip(np.sqrt(_FINE_PLACES / len(nodes)), 1, 8)) if finely else 1
    if divisions > 2:
        pieces = simplices(element, divisions)
        reference, weight = pieces.mean(axis=1), 1 / (2 * divisions**2)
        corners = (element.shape(pieces.reshape(-1, 2)) @ positions).reshape(-1, 3, 3)
    else:
        reference, weight = _rule(element)
        corners = positions[:, : len(element.corners)].repeat(len(reference), axis=0)
    measure = area_vectors if element.dimension == 2 else tangents
    vectors = measure(positions, reference).reshape(-1, 3)
    size = np.linalg.norm(vectors, axis=1)
    return Spread(
        xyz=(element.shape(reference) @ positions).reshape(-1, 3),
        size=size * weight,
        normal=vectors / size[:, None] * (element.dimension == 2),
        corners=corners,
        face=face.repeat(len(reference)),
    )


def mass_of(problem: given.Problem, finely: bool = False) -> Spread:
    """One place in each cell; `finely` takes several, for a body force that varies."""
    mesh, element = problem.mesh, element_of(problem.mesh.cells)
    reference, weight = _rule(element)
    density = np.zeros(max(problem.materials) + 1)
    density[list(problem.materials)] = [each.density for each in problem.materials.values()]
    volumes = determinants(mesh.points, mesh.cells, element.gradient(reference)) * weight
    positions, volume = mesh.points[mesh.cells], volumes.sum(axis=1)
    corners, density = positions[:, : len(element.corners)], density[mesh.cell_body]
    if finely:
        xyz = (element.shape(reference) @ positions).reshape(-1, 3)
        mass, corners = (volumes * density[:, None]).ravel(), corners.repeat(len(reference), axis=0)
    else:
        xyz = ((volumes @ element.shape(reference))[:, None] @ positions)[:, 0] / volume[:, None]
        mass = volume * density
    return Spread(xyz, mass, 0 * xyz, corners, np.zeros(len(xyz), dtype=np.int64))


def _rule(element: Element) -> tuple[Floats, float]:
    """Points of equal weight that are exact to degree 2."""
    n = element.dimension
    if element.is_simplex:
        inset = (n + 2 - np.sqrt(n + 2)) / ((n + 1) * (n + 2))
        return inset + (1 - (n + 1) * inset) * np.array(element.corners), 1 / factorial(n + 1)
    return 0.5 + np.array(list(product((-1, 1), repeat=n))) / np.sqrt(12), 0.5**n


def load_forces(action: given.Action, spread: Spread) -> Floats:
    """(places, 3)."""
    size = spread.size[:, None]
    assert not isinstance(action, given.Displacement), "its force is the reaction of a support"
    if isinstance(action, given.BodyForce):
        return size * given.field_at(action.field, spread.xyz)
    if isinstance(action, given.Hydrostatic):
        return -action.pressure_at(spread.xyz)[:, None] * size * spread.normal
    if isinstance(action, given.Pressure):
        return -action.pressure * size * spread.normal
    force = np.array(action.force, dtype=float)
    if isinstance(action, given.Resultant):
        arms = spread.xyz - spread.centre
        second = (size * arms).T @ arms
        inertia = np.trace(second) * _AXES - second
        twist = np.linalg.lstsq(inertia, action.moment_about(spread.centre), rcond=1e-9)[0]
        return size * (force / size.sum() + np.cross(twist, arms))
    # On part of a cylinder the cosine leans until its resultant is the force.
    peak = force
    for _ in range(12):
        touching = size * (spread.normal @ peak <= 0)[:, None] * spread.normal
        before, peak = peak, np.linalg.lstsq(touching.T @ spread.normal, force, rcond=1e-4)[0]
        if np.linalg.norm(peak - before) <= 1e-6 * np.linalg.norm(peak):
            break
    forces = touching * (spread.normal @ peak)[:, None]
    return forces + size / size.sum() * (force - forces.sum(axis=0))


def reaction_patterns(support: given.Support, spread: Spread, mesh: Mesh) -> Floats:
    """(places, patterns, 3): one for each force and moment that the support can take."""
    size, normal = spread.size[:, None, None], spread.normal[:, None]
    arms = spread.xyz - spread.centre
    arms = arms[:, None] / max(np.abs(arms).max(), 1e-30)

    def slides(axes: Floats) -> Floats:
        return np.broadcast_to(axes, (len(arms), *axes.shape))

    def pressing(motions: Floats) -> Floats:
        return (motions * normal).sum(axis=-1, keepdims=True) * normal

    if isinstance(support, given.Pivot):
        return size * slides(_AXES[[name in support.axes for name in "xyz"]])
    if isinstance(support, given.Bearing):
        axes = np.linalg.eigh((size[:, 0] * spread.normal).T @ spread.normal)[1].T
        patterns = [pressing(slides(axes[1:]))]
        patterns += [pressing(np.cross(axes[1:], arms))] * (support.tilt == "held")
        return size * np.concatenate(patterns + [slides(axes[:1])] * support.axial, axis=1)
    motions = np.concatenate([slides(_AXES), np.cross(_AXES, arms)], axis=1)
    noise = 1e-10
    if isinstance(support, given.Fixed):
        resisted = motions * [name in support.axes for name in "xyz"]
    elif isinstance(support, given.Cylindrical):
        held = _held_directions(support, spread.xyz, mesh)
        resisted = motions @ held.mT @ held
    elif isinstance(support, given.Elastic) and support.shear_stiffness:
        resisted = motions
    elif isinstance(support, given.Ground):
        resisted = motions  # Bolts into it may hold any motion; FE gives what is redundant.
    else:
        resisted = pressing(motions)
        noise = 1e-4 if isinstance(support, given.Elastic) else 1e-7
    work, modes = np.linalg.eigh(np.tensordot(size * resisted, motions, axes=((0, 2), (0, 2))))
    return size * (modes.T[work > noise * work.max()] @ resisted)


def _held_directions(support: given.Cylindrical, xyz: Floats, mesh: Mesh) -> Floats:
    """(places, held motions, 3)."""
    cylinder = fit_cylinder(mesh, support.on.faces)
    assert cylinder is not None, "the solver has refused other faces"
    radial = unit(cylinder.offset(xyz))
    axial = np.broadcast_to(cylinder.axis, radial.shape)
    named = {"axial": axial, "radial": radial, "tangential": np.cross(axial, radial)}
    return np.stack([named[motion] for motion in support.motions], axis=1)
