"""What the pictures show on a weld: its own utilisation, in place of the parent metal's."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from cases.part.assessor import Assessor, SurfaceUtilisation
from cases.part.fkm_at_surface import FkmEvaluation
from cases.part.refining import Refined
from cases.part.welds.assessment import welds_of
from geometry.mesh import Floats

_BAND = 0.6
"""In bead widths: how far from a toe the plate takes the weld's colour."""


def with_welds(
    surface: SurfaceUtilisation, refined: Refined, assessor: Assessor
) -> SurfaceUtilisation:
    """A bead shows the worst of its toes and its root; the plate shows the nearest toe."""
    if not (seams := welds_of(refined).seams):
        return surface
    from scipy.spatial import KDTree

    regions = refined.evaluation(FkmEvaluation).regions
    points = regions.surface.points
    limit = assessor.reserve.limit_load_factor if assessor.reserve else None
    welded = np.array([*(kind.welded for kind in regions.field.singularities.kinds), False])
    # Rows are the static and the fatigue utilisation, and the life with its sign turned.
    shown = np.full((3, len(points)), -np.inf)
    nearest, unreal = np.full(len(points), np.inf), welded[regions.core]
    beside = shown.copy()
    for seam in seams:
        outline = seam.rating.seam.outline
        on_bead = np.isin(regions.surface.face, outline.faces)
        reserve = seam.rating.support(limit)
        for each in (seam.toes, seam.roots) if len(seam.roots.error) else (seam.toes,):
            places = each.places
            life = places.life if assessor.loading.duties else 0 * places.static
            static = places.static / (1 if places.at_root else reserve)
            values: Floats = np.array([static, places.fatigue, -life])
            distance, station = KDTree(places.xyz).query(points)
            own = on_bead | (distance < _BAND * outline.width)
            shown[:, own] = np.maximum(shown[:, own], values[:, station[own]])
            closer = (distance < nearest) & (not places.at_root)
            nearest[closer], beside[:, closer] = distance[closer], values[:, station[closer]]

    def merged(parent: Floats, row: int) -> Floats:
        # The elements at a sharp toe read too much, and no more is shown there than the toe has.
        parent = np.where(unreal, np.minimum(parent, beside[row]), parent)
        return np.where(np.isfinite(shown[0]), shown[row], parent)

    if surface.fatigue is None or surface.life is None:
        return replace(surface, static=merged(surface.static, 0))
    worn, life = merged(surface.fatigue, 1), -merged(-surface.life, 2)
    return replace(surface, static=merged(surface.static, 0), fatigue=worn, life=life)
