"""The stress where a sharp edge presses on a face that runs on, as a lug does on its pin.

The pressure ends there with a step, and so does the stress along the face. Both sides have a limit,
but the elements across the step mix the two, and overshoot on any mesh. So their nodes read the
nearest node that is clear of it. That comes closer with each mesh. The rule is our own.
"""

from __future__ import annotations

import numpy as np

from geometry.mesh import Indices
from postproc.surface import Surface
from solver.contact.result import ContactResult

SHADE = 0.995
"""On a borrowed stress, so that a peak is found at the node which really has it."""


def borrowing(surface: Surface, held: np.ndarray, contact: ContactResult) -> Indices:
    """(2, n): the surface nodes whose elements blur a step, and the node that each reads."""
    from scipy.spatial import KDTree

    points, found = surface.points, [np.zeros((2, 0), dtype=np.int64)]
    blurred = np.unique(surface.facets[contact.facets][contact.beside_step])
    strip = max(zone.edge_width for zone in contact.zones)
    for face in np.unique(surface.face[blurred]):
        own = blurred[surface.face[blurred] == face]
        clear = np.setdiff1d(np.flatnonzero(surface.face == face), own)
        # A plane of symmetry that cuts the step is blurred too.
        cut = np.flatnonzero(held & (surface.body == surface.body[own[0]]))
        reach = np.minimum(surface.size[cut], strip / 2)
        own = np.append(own, cut[KDTree(points[own]).query(points[cut])[0] < reach])
        if len(clear):
            found.append(np.array([own, clear[KDTree(points[clear]).query(points[own])[1]]]))
    return np.hstack(found)
