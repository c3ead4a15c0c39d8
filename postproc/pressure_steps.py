"""The stress where a sharp edge presses on a face that runs on, as a lug does on its pin.

The pressure ends there with a step, and so does the stress along the face. Both sides have a limit,
but the elements across the step mix the two, and overshoot on any mesh. So their nodes read the
nearest node that is clear of it. That comes closer with each mesh. The rule is our own.
"""

from __future__ import annotations

import numpy as np

from geometry.mesh import Floats, Indices
from postproc.surface import Surface
from solver.contact.result import ContactResult

_BLURRED = 1.4
"""A step spoils the stress within so many element sizes, as seen on a clevis pin."""

SHADE = 0.995
"""On a borrowed stress, so that a peak is found at the node which really has it."""


def is_in_strip(contact: ContactResult, xyz: Floats) -> bool:
    """Whether a place is so near a sharp edge that its stress rests on the levelled pressure."""
    return any(
        np.linalg.norm(points - xyz, axis=1).min() < zone.edge_width
        for zone in contact.zones
        for _, points in zone.edges
    )


def borrowing(surface: Surface, held: np.ndarray, contact: ContactResult) -> Indices:
    """(2, n): the surface nodes whose elements blur a step, and the node that each reads.

    That lies on the same face; for a `held` one, as on a plane of symmetry, on a contact face.
    """
    from scipy.spatial import KDTree

    points, found = surface.points, [np.zeros((2, 0), dtype=np.int64)]
    blurred = np.zeros(len(points), dtype=bool)
    for zone in contact.zones:
        for body, edge in zone.edges:
            distance = KDTree(edge).query(points, distance_upper_bound=zone.edge_width)[0]
            blurred |= (surface.body == body) & (distance < _BLURRED * surface.size)
    pressed = np.isin(surface.face, [face for zone in contact.zones for face in zone.faces])
    for face in np.unique(surface.face[blurred]):
        own = np.flatnonzero(blurred & (surface.face == face))
        like = surface.face == face
        if held[own].all():
            like = pressed & (surface.body == surface.body[own[0]])
        if len(clear := np.flatnonzero(like & ~blurred)):
            found.append(np.array([own, clear[KDTree(points[clear]).query(points[own])[1]]]))
    return np.hstack(found)
