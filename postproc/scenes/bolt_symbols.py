"""Bolts, which the mesh does not hold, as hexagon heads and nuts on their shanks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import pyvista as pv

from geometry.mesh import Floats
from postproc.scenes import stage
from postproc.scenes.colours import MUTED
from postproc.scenes.overlay import Tag
from postproc.scenes.skin import CutPlane, Skin
from postproc.scenes.subject import BoltSymbol

_HEAD_HEIGHT, _SHANK = 0.45, 0.7
"""Per diameter of the head's bearing face."""

_MOST_TAGS = 12


def _moved(bolt: BoltSymbol, rest: Skin, surface: Skin) -> Floats:
    node = rest.nearest(np.array(bolt.xyz))
    return bolt.xyz + surface.points[node] - rest.points[node]


def glyphs(
    bolts: Sequence[BoltSymbol], rest: Skin, surface: Skin, cut: CutPlane | None
) -> pv.PolyData | None:
    pieces = []
    for bolt in bolts:
        top, axis, height = (
            _moved(bolt, rest, surface),
            np.array(bolt.axis),
            _HEAD_HEIGHT * bolt.head,
        )
        if cut is None or cut.height(top[None])[0] <= bolt.head / 2:
            middle, radius = top - bolt.grip / 2 * axis, _SHANK * bolt.head / 2
            pieces.append(pv.Cylinder(middle, axis, radius, bolt.grip, resolution=24))
            for side in (1, -1) if bolt.has_nut else (1,):
                centre = middle + side * (bolt.grip + height) / 2 * axis
                pieces.append(pv.Cylinder(centre, axis, 0.6 * bolt.head, height, resolution=6))
    return (
        pv.merge(pieces, merge_points=False).compute_normals(split_vertices=True)
        if pieces
        else None
    )


def tags(
    bolts: Sequence[BoltSymbol], rest: Skin, surface: Skin, plotter: pv.Plotter
) -> Iterator[Tag]:
    """Each stands on the end of its bolt that faces the camera. Of many, some are left out."""
    towards = stage.camera_axes(plotter)[2]
    for bolt in bolts[:: 1 + (len(bolts) - 1) // _MOST_TAGS or 1]:
        is_behind = towards @ bolt.axis < 0
        at = _moved(bolt, rest, surface) - is_behind * bolt.grip * np.array(bolt.axis)
        x, y = stage.to_pixels(plotter, at[None])[0]
        yield Tag(x, y, bolt.name, MUTED)
