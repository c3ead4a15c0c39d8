"""The pin that fills one row of a rack's holes, as a body of its own."""

from __future__ import annotations

from dataclasses import replace
from math import pi

import numpy as np

from geometry.mesh import Mesh
from geometry.model import Refinement
from geometry.swept.extrude import FacePatch, extrude, spots_across, spots_along
from geometry.swept.grading import graded, stations
from geometry.swept.strokes import arc
from geometry.swept.swept_solid import SweptSolid
from geometry.swept.triangulation import triangulate

PIN_FACES = RIMS, _MANTLE, _ENDS = "rims", "pin-mantle", "pin-ends"

_SMOOTHER = 1.5
"""Most spots on the pin's mantle are meant for the holes, which are notches. The pin is none."""


def pin_solid(
    centre: complex,
    diameter: float,
    length: float,
    rim: tuple[float, float],
    refinement: Refinement,
) -> SweptSolid:
    """Along z, about z = 0. The sprocket's rims run from |z| = rim[0] to rim[1]."""
    radius, (inner, outer) = diameter / 2, rim
    spots = [
        replace(spot, size=_SMOOTHER * spot.size, radius=0.0)
        for spot in refinement.spots
        if abs(complex(*spot.xyz[:2]) - centre) < radius + spot.size
    ]
    breaks = [-length / 2, -outer, -inner, inner, outer, length / 2]
    layers = stations(breaks, graded(0.4 * diameter, refinement, (), spots_along(spots, "z", 3)))
    section = triangulate(
        [[arc(centre + radius, centre, 2 * pi, (_MANTLE,), 4, notch=False)]],
        diameter / 3,
        refinement,
        planes=2 * len(layers) - 1,
        spots=spots_across(spots, "z"),
    )
    rims = [FacePatch(RIMS, (0,), -outer, -inner), FacePatch(RIMS, (0,), inner, outer)]
    return extrude(section, layers, "z", refinement, ((_ENDS,), (_ENDS,)), rims)


def with_pin(beam: SweptSolid, pin: SweptSolid) -> Mesh:
    """Bodies 1 and 2, which share no node."""
    nodes, cells = len(beam.points), len(beam.cells)
    both = SweptSolid(
        np.vstack([beam.points, pin.points]),
        np.vstack([beam.cells, pin.cells + nodes]),
        np.vstack([beam.facets, pin.facets + nodes]),
        np.concatenate([beam.facet_cell, pin.facet_cell + cells]),
        np.concatenate([beam.facet_face, pin.facet_face + len(beam.face_names)]),
        [*beam.face_names, *pin.face_names],
    )
    return replace(both.mesh(), cell_body=np.repeat([1, 2], [cells, len(pin.cells)]))
