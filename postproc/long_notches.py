"""Where a part passes by far, the highest place of each long fillet stands for the rest of it.

Resolving a fillet along its whole length only decides which of nearly equal peaks is the highest.
The constants are our own.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from geometry.mesh import Indices
from postproc.regions import Regions
from postproc.utilisation import UtilisationField

_FAR_FROM_THE_LIMIT = 0.8
"""Utilisation that no node may reach, even with all that its coarse mesh may hide."""

_MANY_RIVALS = 180
"""Nodes on coarse fillets from which refining all is dear: about 60,000 unknowns."""


def sampled_notches(
    regions: Regions, utilisations: Sequence[UtilisationField], tolerance: float, *, begun: bool
) -> Indices | None:
    """By node: the coarse notch that it lies on or borders, else −1. None to resolve them all.

    Once sampling has `begun` on a coarser mesh, it goes on while any rival is left.
    """
    rivals = np.unique(np.concatenate([each.rival_nodes(tolerance) for each in utilisations]))
    if np.count_nonzero(regions.shortfall[rivals] > 1) < (1 if begun else _MANY_RIVALS):
        return None
    if max(each.at_most for each in utilisations) > _FAR_FROM_THE_LIMIT:
        return None
    surface = regions.surface
    notch = np.full(len(regions.field.mesh.points), -1)
    on_one = np.isin(surface.face, list(regions.field.mesh.coarse_notches))
    notch[surface.node[on_one]] = surface.face[on_one]
    return np.where(regions.zone, -1, notch[surface.node])
