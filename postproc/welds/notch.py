"""The effective notch stress at the toes of a weld, from the local model of a rounded edge. MPa."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from geometry.mesh import Floats
from postproc import tensors
from postproc.edges import accuracy
from postproc.edges.rounding import SMALLEST_WINDOW, RoundedEdges
from postproc.edges.stations import find_stations
from postproc.stress_field import StressField
from postproc.welds.probing import dot
from postproc.welds.toes import Toes

_FINER = 0.6
"""Element size that is asked for, as a share of the largest that resolves the local model."""


@dataclass(frozen=True, eq=False)
class NotchStresses:
    """By station of the toes."""

    found: np.ndarray
    """False where the toe is no sharp edge within one body."""
    stress: Floats
    """(stations, loads, 2): round the radius and in shear, each where it is highest."""
    error: Floats
    """Of the local model and its mesh, as a share."""
    wanted_size: Floats


def notch_stresses(
    field: StressField, first: StressField, toes: Toes, radius: float, factors: Floats
) -> NotchStresses:
    """The highest place in each radius is sought under the (rows, loads) `factors`."""
    from scipy.spatial import KDTree

    count, surface = len(toes), field.stresses.surface
    found, error, size = np.zeros(count, dtype=bool), np.zeros(count), np.full(count, np.inf)
    stress = np.zeros((count, len(field.displacement), 2))
    unclaimed = replace(field.problem, welded=frozenset())
    if (sharp := find_stations(unclaimed, surface, first.stresses.surface)) is None:
        return NotchStresses(found, stress, error, size)
    stations, ends = sharp
    distance, nearest = KDTree(stations.xyz).query(toes.xyz)
    found = distance <= 0.6 * stations.length[nearest]
    found &= (surface.face[stations.sides[nearest]] == toes.face[:, None]).any(axis=1)
    used, own = np.unique(nearest[found], return_inverse=True)
    if not len(used):
        return NotchStresses(found, stress, error, size)

    every, radii = np.arange(len(used)), np.full(len(used), radius)
    edges = RoundedEdges(field, stations[used], ends, radii)
    arcs = edges.arcs(every, radii)
    along = edges.stations.axes[:, None, 2]
    across = np.cross(along, arcs.normal)
    traction = np.einsum("splij,spj->spli", tensors.to_matrix(arcs.stress), across)
    for column, direction in enumerate((across, along)):
        values = dot(traction, direction[:, :, None])
        highest = np.abs(values @ factors.T).max(axis=2).argmax(axis=1)
        stress[found, :, column] = values[every, highest][own]
    level = np.linalg.norm(factors @ stress[found], axis=2).max(axis=1)
    misfit = np.abs(edges.misfit[own] @ np.abs(factors).T).max(axis=1)
    misfit /= np.maximum(level, 0.05 * level.max()).clip(1e-300)
    error[found] = accuracy.mesh_error(edges, own, radii[own], misfit)
    size[found] = _FINER * edges.wanted_window(own, radii[own]) / SMALLEST_WINDOW
    return NotchStresses(found, stress, error, size)
