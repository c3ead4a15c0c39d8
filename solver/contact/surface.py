"""From the forces at the corners to pressure, gap and slip on the facets of both sides."""

from __future__ import annotations

import numpy as np

from geometry.mesh import Floats, Indices, Mesh, Selection
from solver.contact.model import ContactModel, Solved
from solver.contact.result import ContactResult, ZoneResult
from solver.contact.zone import Side, Zone
from solver.face_fitting import node_normals


def contact_result(model: ContactModel, solved: Solved, traction: Floats) -> ContactResult:
    """Adds what contacts and ties exert to the (states, facets, nodes, 3) `traction`."""
    mesh, unknowns, outcome = model.problem.mesh, model.unknowns, solved.outcome
    local = unknowns.by_corner(outcome.forces)
    zones = [
        _zone_result(zone, local[corners], _true_gaps(zone, corners, solved), solved.slip[corners])
        for zone, corners in zip(unknowns.zones, unknowns.corners, strict=True)
    ]
    facets = np.unique(np.concatenate([s.facets for zone in unknowns.zones for s in zone.sides]))
    pressure = np.zeros((len(traction), *mesh.facets[facets].shape))
    gap, slip = np.full((2, *pressure.shape), np.nan)
    at_edge = np.zeros(len(facets), dtype=bool)
    for zone, found in zip(unknowns.zones, zones, strict=True):
        for side, transfer, sign in zip(zone.sides, zone.transfers, (1, -1), strict=False):
            own, normals = np.searchsorted(facets, side.facets), side.normals
            pressed = _pressure_on(mesh, zone, side, transfer @ found.pressure.T)
            pressure[:, own] += pressed
            traction[:, side.facets] -= pressed[..., None] * normals
            if found.friction:
                moments = transfer @ found.shear.swapaxes(0, 1).reshape(len(found.area), -1)
                shear = side.projected(moments.reshape(len(moments), -1, 3)).transpose(2, 0, 1, 3)
                shear -= (shear * normals).sum(axis=3, keepdims=True) * normals
                traction[:, side.facets] += sign * shear
            covered = transfer.sum(axis=1)[:, None]
            covered[covered <= 0] = np.nan
            for field, values in ((gap, found.gap), (slip, np.linalg.norm(found.slip, axis=2))):
                mean = side.on_facets(transfer @ values.T / covered).transpose(2, 0, 1)
                field[:, own] = np.fmin(field[:, own], np.maximum(mean, 0))
            at_edge[own] |= zone.at_edge(mesh, side)
    tie_forces = outcome.forces[unknowns.law.ties]
    for tie, strength in zip(unknowns.ties, tie_forces, strict=True):
        for faces, pattern in tie.tractions:
            own = mesh.facets_of(Selection(faces))
            unit = pattern(mesh.points[mesh.facets[own]], node_normals(mesh, own))
            acted = unit.any(axis=(1, 2))
            traction[:, own[acted]] += np.multiply.outer(strength, unit[acted])
    return ContactResult(
        tuple(zones), facets, pressure, gap, slip, at_edge, tie_forces.T.copy(),
        solved.shortenings.T.copy(), outcome.misfit, solved.substitutions,
    )  # fmt: skip


def _pressure_on(mesh: Mesh, zone: Zone, side: Side, moments: Floats) -> Floats:
    """(states, facets, nodes). At a step the best fit would overshoot, so there it is the mean."""
    fitted = np.maximum(side.projected(moments), 0)
    for edges in zone.edges:
        if zone.sides[edges.side] is side:
            near = edges.distance(mesh.points[mesh.facets[side.facets]]) < edges.width
            fitted[near] = side.on_facets(moments / side.mass.sum(axis=0)[:, None])[near]
    return fitted.transpose(2, 0, 1)


def _true_gaps(zone: Zone, corners: Indices, solved: Solved) -> Floats:
    """(corners, states): from the displacements, so that they check the iteration."""
    return (
        zone.gap[:, None]
        + solved.opening[corners]
        + zone.compliance @ solved.outcome.forces[corners]
    )


def _zone_result(zone: Zone, forces: Floats, gaps: Floats, slip: Floats) -> ZoneResult:
    """`forces` are (corners, 3, states) and `slip` (corners, 2, states), along the frames."""
    tangents, closed = zone.frames[:, 1:], forces[:, 0] > 0
    # Positive forces push the master along the frames, and the slave against them.
    resultant = -np.einsum("nas,nai->si", forces, zone.resultants)
    return ZoneResult(
        name=zone.source.name,
        bodies=tuple(side.body for side in zone.sides),
        faces=tuple(face for side in zone.sides for face in side.faces),
        friction=zone.source.friction,
        edge_width=zone.edges[0].width if zone.edges else 0.0,
        edges=tuple((zone.sides[each.side].body, each.points) for each in zone.edges),
        points=zone.points,
        area=zone.area,
        initial_gap=zone.gap,
        pressure=forces[:, 0].T / zone.area,
        shear=-np.einsum("nas,nai->sni", forces[:, 1:], tangents) / zone.area[:, None],
        gap=gaps.T.copy(),
        slip=np.einsum("nas,nai->sni", slip, tangents),
        force=resultant,
        at_front=(closed & (zone.neighbours @ (~closed).astype(float) > 0)).T.copy(),
    )
