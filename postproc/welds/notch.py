"""The effective notch stress at the toes of a weld, from the local model of a rounded edge. MPa."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from geometry.measures import dot
from geometry.mesh import Floats
from postproc import tensors
from postproc.edges.rounding import SMALLEST_WINDOW, RoundedEdges
from postproc.edges.stations import find_stations
from postproc.stress_field import StressField
from postproc.welds.toes import Toes

MODEL_ERROR = 0.03
"""Of the local model on a fine mesh. A butt weld with a cap of 30° read 2.5 % high."""

_ROOM = 3.0
"""In radii. The flank of a cap curves away, so the wedge's field is fitted no further out."""


@dataclass(frozen=True, eq=False)
class NotchStresses:
    """By station of the toes."""

    found: np.ndarray
    """False where the toe is no sharp edge within one body."""
    stress: Floats
    """(stations, loads, 2): round the radius and in shear, each where it is highest."""
    size: Floats
    """Of the elements at the edge, mm."""
    wanted_size: Floats


def notch_stresses(
    field: StressField, first: StressField, toes: Toes, radius: float, factors: Floats
) -> NotchStresses:
    """The highest place in each radius is sought under the (rows, loads) `factors`."""
    from scipy.spatial import KDTree

    count, surface = len(toes), field.stresses.surface
    found, (size, wanted) = np.zeros(count, dtype=bool), np.zeros((2, count))
    stress = np.zeros((count, len(field.displacement), 2))
    unclaimed = replace(field.problem, welded=frozenset())
    if (sharp := find_stations(unclaimed, surface, first.stresses.surface)) is None:
        return NotchStresses(found, stress, size, wanted)
    stations, ends = sharp
    distance, nearest = KDTree(stations.xyz).query(toes.xyz)
    found = distance <= 0.6 * stations.length[nearest]
    found &= (surface.face[stations.sides[nearest]] == toes.face[:, None]).any(axis=1)
    used, own = np.unique(nearest[found], return_inverse=True)
    if not len(used):
        return NotchStresses(found, stress, size, wanted)

    every, radii = np.arange(len(used)), np.full(len(used), radius)
    stations = replace(stations[used], room=stations.room[used].clip(0, _ROOM * radius))
    edges = RoundedEdges(field, stations, ends, radii)
    arcs = edges.arcs(every, radii)
    along = edges.stations.axes[:, None, 2]
    across = np.cross(along, arcs.normal)
    traction = np.einsum("splij,spj->spli", tensors.to_matrix(arcs.stress), across)
    for column, direction in enumerate((across, along)):
        values = dot(traction, direction[:, :, None])
        highest = np.abs(values @ factors.T).max(axis=2).argmax(axis=1)
        stress[found, :, column] = values[every, highest][own]
    size[found] = stations.size[own]
    wanted[found] = edges.wanted_window(own, radii[own]).clip(radius) / SMALLEST_WINDOW
    return NotchStresses(found, stress, size, wanted)
