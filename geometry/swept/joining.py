"""Joins solids that were swept in different directions into one body."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from geometry.errors import MeshingError
from geometry.swept.swept_solid import SweptSolid


def join(core: SweptSolid, attachments: Sequence[SweptSolid]) -> SweptSolid:
    """Weld each attachment's joint to the core's, node for node.

    A face of an attachment continues a face of the core if they touch and have the same names.
    """
    from scipy.spatial import KDTree

    joint = np.unique(core.facets[core.facet_face == 0])
    tree = KDTree(core.points[joint])
    tolerance = 1e-9 * np.abs(core.points).max()
    names = list(core.face_names)
    pieces = [core]
    for solid in attachments:
        welded = np.unique(solid.facets[solid.facet_face == 0])
        gap, partner = tree.query(solid.points[welded])
        if gap.max() > tolerance:
            raise MeshingError("The blocks of the mesh do not meet. Try another mesh scale.")
        own = np.ones(len(solid.points), dtype=bool)
        own[welded] = False
        node = sum(len(piece.points) for piece in pieces) + np.cumsum(own) - 1
        node[welded] = joint[partner]
        facets = node[solid.facets]

        face = np.zeros(len(solid.face_names) + 1, dtype=np.int64)
        for number, groups in enumerate(solid.face_names, 1):
            touching = np.isin(core.facets, facets[solid.facet_face == number]).any(axis=1)
            same = [at for at in core.facet_face[touching] if at and names[at - 1] == groups]
            if not same:
                names.append(groups)
            face[number] = same[0] if same else len(names)
        facet_cell = solid.facet_cell + sum(len(piece.cells) for piece in pieces)
        cells, facet_face = node[solid.cells], face[solid.facet_face]
        pieces.append(SweptSolid(solid.points[own], cells, facets, facet_cell, facet_face, ()))

    facet_face = np.concatenate([piece.facet_face for piece in pieces])
    outer = facet_face > 0
    return SweptSolid(
        np.vstack([piece.points for piece in pieces]),
        np.vstack([piece.cells for piece in pieces]),
        np.vstack([piece.facets for piece in pieces])[outer],
        np.concatenate([piece.facet_cell for piece in pieces])[outer],
        facet_face[outer],
        names,
    )
