"""How much of the real part a model with planes of symmetry shows."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations

import numpy as np

from geometry.mesh import Floats
from postproc.singularities import sliding_faces
from postproc.surface import Surface
from solver.problem import Fixed, Support

_SAME = 1e-4


def mirror_faces(supports: Iterable[Support], surface: Surface) -> list[int]:
    resting = (each for each in supports if not (isinstance(each, Fixed) and each.prescribed))
    return sorted({face for support in resting for face in sliding_faces(support, surface)})


def copies(faces: Iterable[int], surface: Surface) -> float | None:
    """How many models make the whole part; None for a slice, whose real length is unknown."""
    size, planes = np.ptp(surface.points, axis=0).max(), list[Floats]()
    for face in faces:
        node = int(np.argmax(surface.face == face))
        normal = surface.normal[node]
        plane = np.append(normal, normal @ surface.points[node] / size)
        if not any(np.abs(plane - other).max() < _SAME for other in planes):
            planes.append(plane)
    cosines = [float(one[:3] @ other[:3]) for one, other in combinations(planes, 2)]
    if len(planes) > 3 or any(abs(cosine) > 1 - _SAME**2 for cosine in cosines):
        return None
    angles = np.pi - np.arccos(cosines)
    if len(planes) < 2:
        return 2.0 ** len(planes)
    # The full turn over the wedge's angle, or the full sphere over the corner's solid angle.
    return float(2 * np.pi / angles[0] if len(planes) == 2 else 4 * np.pi / (angles.sum() - np.pi))
