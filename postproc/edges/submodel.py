"""A 3D local model: the cells round one place of a sharp edge, with nodes moved into the radius.

It needs no CAD kernel. The cells are cut out of a mesh that is fine there; they keep the nodal
forces of the global solution, and its displacements on the cut. It serves where the plane local
model is weak: at vertices, and where the radius is not small beside the part's other lengths.
"""

from __future__ import annotations

from contextlib import closing
from dataclasses import dataclass, replace

import numpy as np

from geometry.elements import element_of
from geometry.measures import unit
from geometry.mesh import Floats, Indices, Mesh
from geometry.quality import jacobian_ratio
from postproc.edges.stations import Stations
from postproc.edges.vertices import End
from postproc.recovery import SurfaceStress, recover
from postproc.stress_field import StressField
from postproc.surface import area_vectors, sum_by

VALID, COMPLETE, _FADED, _CUT = 2.5, 5.0, 10.0, 40.0
"""Distances from the centre, in radii: to which stresses are read, the radius is complete, it has
faded out, and the model reaches. With the cut at 12 radii, a bracket read 6 % too high."""

_SLIDE = 3.0
"""Over this many radii, nodes slide along the edge so that those on its end face stay on it."""

_POOR_CELL, _WORST_CELL = 0.2, 0.05
"""Ratios of min to max det J below which a moved cell is mended, and the model is given up."""


@dataclass(frozen=True, eq=False)
class Patch:
    """The surface nodes in the radius round the centre, as `SurfaceStress` has them."""

    runs: tuple[int, ...]
    """Of edge, that were rounded."""
    xyz: Floats
    normal: Floats
    area: Floats
    stress: Floats
    slope: Floats
    scatter: Floats


def rounded_patch(
    field: StressField,
    stations: Stations,
    ends: list[End],
    centre: Floats,
    edge: int,
    radius: float,
) -> Patch | None:
    """The stresses round `centre`, which lies on the run `edge`, with its `radius` in mm.

    None if the radius cannot be formed, as at a vertex of a kind whose shape is open.
    """
    whole, scale = (
        field.mesh,
        radius * reach_per_radius(stations.angle[stations.edge == edge].max()),
    )
    near = [end for end in ends if np.linalg.norm(end.xyz - centre) < _FADED * scale]
    runs = {edge} | {end.partner for end in near if end.edge == edge and end.kind == "mitre"}
    open_ends = [end.xyz for end in near if end.edge in runs and not end.has_known_shape]
    if any(np.linalg.norm(xyz - centre) < COMPLETE * scale for xyz in open_ends):
        return None
    distance = np.linalg.norm(whole.points - centre, axis=1)
    body = field.stresses.surface.body[stations.sides[stations.edge == edge][0, 0]]
    sharp, nodes, facets, cut = _piece(whole, (distance[whole.cells] < _CUT * scale).any(axis=1))

    fade = ((_FADED - distance[nodes] / scale) / (_FADED - COMPLETE)).clip(0, 1)
    moving = np.intersect1d(np.flatnonzero(fade), sharp.cells[sharp.cell_body == body])
    shift, face = np.zeros_like(sharp.points), sharp.facet_face.copy()
    share, gap = np.zeros((2, len(nodes)))
    gap[:] = np.inf
    for number, run in enumerate(sorted(runs), 1):
        own = stations[np.flatnonzero(stations.edge == run)]
        cuts = [end for end in near if end.edge == run and end.has_known_shape]
        mine, moved, apart = _into_the_radius(sharp.points[moving], own, cuts, radius)
        shift[moving[mine]] += moved[mine]
        share[moving[mine]] += 1
        gap[moving[mine]] = np.minimum(gap[moving[mine]], apart[mine])
        # Both faces become one, so that stresses are smoothed across what was the edge.
        merged = np.zeros(len(nodes), dtype=bool)
        merged[moving] = mine & (apart < 2.5 * scale) & (fade[moving] > 0.5)
        faces = field.stresses.surface.face[own.sides]
        on_it = np.isin(sharp.facet_face, faces) & (merged[sharp.facets].mean(axis=1) > 0.55)
        face[on_it] = whole.facet_face.max() + number
    shift *= (fade**2 * (3 - 2 * fade) / share.clip(1))[:, None]
    rounded = _unfolded(replace(sharp, points=sharp.points + shift, facet_face=face), shift, cut)
    if rounded is None:
        return None

    stresses = _solve(field, sharp, rounded, nodes, facets, cut)
    node = stresses.surface.node
    valid = (distance[nodes[node]] < VALID * scale) & (gap[node] < 1.5 * scale)
    surface = stresses.surface
    valid &= surface.face > whole.facet_face.max()
    columns = surface.points, surface.normal, surface.area, stresses.stress, stresses.slope
    found = (each[valid] for each in (*columns, stresses.scatter))
    return Patch(tuple(sorted(runs)), *found) if valid.any() else None


def reach_per_radius(angle: Floats) -> Floats:
    """How far the radius 1 reaches along each face; a blunt edge still needs some depth."""
    return np.tan(np.radians(angle - 180) / 2).clip(0.5)


def _piece(mesh: Mesh, chosen: np.ndarray) -> tuple[Mesh, Indices, Indices, Indices]:
    """The chosen cells as a mesh; its nodes and facets in the whole; its own nodes on the cut."""
    nodes, cells = np.unique(mesh.cells[chosen], return_inverse=True)
    facets = np.flatnonzero(chosen[mesh.facet_cell])
    piece = Mesh(
        mesh.points[nodes],
        cells.reshape(-1, mesh.cells.shape[1]),
        mesh.cell_body[chosen],
        np.searchsorted(nodes, mesh.facets[facets]),
        (np.cumsum(chosen) - 1)[mesh.facet_cell[facets]],
        mesh.facet_face[facets],
    )
    return piece, nodes, facets, np.flatnonzero(np.isin(nodes, mesh.cells[~chosen]))


def _unfolded(mesh: Mesh, shift: Floats, cut: Indices) -> Mesh | None:
    """Flat cells across the bisector may fold. Inner nodes give way first, then outer ones."""
    from geometry.untangle import untangle

    moved = mesh.cells[np.isin(mesh.cells, np.nonzero(shift)[0]).any(axis=1)]
    for yielding in (0.0, 0.05, 0.2):
        poor = moved[jacobian_ratio(mesh.points, moved) < (_WORST_CELL if yielding else _POOR_CELL)]
        if len(poor):
            nodes = np.setdiff1d(poor, cut)
            size = np.ptp(mesh.points[poor], axis=1).max(axis=1).min()
            freedom = size * np.where(np.isin(nodes, mesh.facets), yielding, 0.5)
            points = untangle(
                mesh.points, mesh.cells, nodes, freedom[:, None, None] * np.eye(3), 0.4
            )
            mesh = replace(mesh, points=points)
    return mesh if jacobian_ratio(mesh.points, moved).min() >= _WORST_CELL else None


def _into_the_radius(
    points: Floats, run: Stations, ends: list[End], radius: float
) -> tuple[np.ndarray, Floats, Floats]:
    """Which points belong to this run, their shift, and their distance from its edge.

    Points on the faces move along the bisector onto the arc, and those beneath follow in part.
    """
    from scipy.spatial import KDTree

    owner = KDTree(run.xyz).query(points)[1]
    place, swept = run.coordinates(owner, points)
    axes = run.carried_axes(owner, swept)
    x, y = place[:, 0], np.abs(place[:, 1])
    half_arc = np.radians(run.angle[owner] - 180) / 2
    depth = x + y * np.tan(half_arc)
    across = np.minimum(np.hypot(y, depth * np.cos(half_arc) / 2), radius * np.sin(half_arc))
    rise = radius / np.cos(half_arc) - np.sqrt(radius**2 - across**2) - across * np.tan(half_arc)
    shift = -rise[:, None] * axes[:, 0]

    mine, slide = np.ones(len(points), dtype=bool), np.zeros(len(points))
    reach = min(_SLIDE * radius * reach_per_radius(run.angle.max()), run.length.sum())
    for end in ends:
        before = (end.xyz - points) @ end.cut / (end.direction @ end.cut)
        along = axes[:, 2] @ end.cut
        along = np.where(np.abs(along) > 0.2, along, np.inf)
        slide -= (1 - before / reach).clip(0, 1) * (shift @ end.cut) / along
        if end.kind == "mitre":
            mine &= before > -1e-6 * radius
    return mine, shift + slide[:, None] * axes[:, 2], np.hypot(x, y)


def _solve(
    field: StressField, sharp: Mesh, rounded: Mesh, nodes: Indices, facets: Indices, cut: Indices
) -> SurfaceStress:
    from scipy.sparse import bsr_array

    from solver.assembly import add_within_pattern, stiffness_matrix
    from solver.linear import direct_library, factorised

    solution, materials = field.solution, field.problem.materials
    assert solution is not None
    given = field.displacement[:, nodes]
    given = (given - given.mean(axis=1, keepdims=True)).reshape(len(given), -1).T
    traction, pressure_change = _turned_pressure(sharp, rounded, solution.traction[:, facets])
    stiffness = stiffness_matrix(rounded, materials)
    unbalanced = stiffness_matrix(sharp, materials) @ given - stiffness @ given + pressure_change

    # Stiff springs keep the cut where it is, and held faces in their plane; soft ones steady a
    # piece that is the whole part.
    springs = np.tile(1e-10 * np.eye(3), (len(nodes), 1, 1))
    held = sharp.facets[solution.held_facets[facets]]
    if len(held):
        normal = unit(area_vectors(sharp.points[held], element_of(held).nodes))
        springs += 1e5 * sum_by(held, normal[..., None] * normal[..., None, :], len(nodes))
    springs[cut] += 1e5 * np.eye(3)
    springs *= stiffness.diagonal().reshape(-1, 3).mean(axis=1)[:, None, None]
    index = np.arange(len(nodes) + 1)
    add_within_pattern(stiffness, bsr_array((springs, index[:-1], index)))
    with closing(factorised(stiffness, direct_library("auto"))) as factors:
        displacement = (given + factors.solve(unbalanced)).T.reshape(given.shape[1], -1, 3)
    own = replace(
        solution,
        displacement=displacement,
        traction=traction,
        held_facets=solution.held_facets[facets],
    )
    return recover(rounded, own, materials)


def _turned_pressure(sharp: Mesh, rounded: Mesh, traction: Floats) -> tuple[Floats, Floats]:
    """Pressure follows the new surface: tractions, and the (unknowns, loads) change of forces."""
    element, facets = element_of(sharp.facets), sharp.facets
    old, new = (unit(area_vectors(each.points[facets], element.nodes)) for each in (sharp, rounded))
    pull = (traction * old).sum(axis=-1)
    samples, weights = element.quadrature(4)
    shape = element.shape(samples)
    before, after = (area_vectors(each.points[facets], samples) for each in (sharp, rounded))
    forces = np.einsum("lfq,qn,fqi->fnil", pull @ shape.T * weights, shape, after - before)
    change = sum_by(facets, forces, len(sharp.points)).reshape(-1, len(traction))
    return traction + pull[..., None] * (new - old), change
