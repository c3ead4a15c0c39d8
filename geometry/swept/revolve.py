"""Bodies of revolution about the x axis, from a section in x + i·radius."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geometry.mesh import Meridian, Mesh
from geometry.model import Refinement
from geometry.swept.grading import SizeSource, at_half_rate, check_budget, point_source
from geometry.swept.prisms import stack
from geometry.swept.section import SectionMesh
from geometry.swept.strokes import Loop
from geometry.swept.swept_solid import SweptSolid, check_layer
from geometry.swept.triangulation import triangulate


def sector_count(refinement: Refinement) -> int:
    """24 at level 0. Stresses vary slowly round the axis, so it grows at half the usual rate."""
    factor = at_half_rate(refinement).size_factor
    return 4 * max(2, math.ceil(6 / factor - 1e-9))


def meridian_spots(refinement: Refinement) -> list[SizeSource]:
    """The spots, turned into the section."""
    return [
        point_source(complex(spot.xyz[0], math.hypot(*spot.xyz[1:])), spot.size, spot.radius)
        for spot in refinement.spots
    ]


def revolve_outline(
    outline: Loop, largest: float, refinement: Refinement, notches: Sequence[SizeSource] = ()
) -> Mesh:
    """Mesh the inside of an outline and revolve it. Its last curve is the axis or the bore."""
    if bore := outline[-1].start.imag:
        # det J grows with the radius, so no element may reach from a narrow bore far outwards.
        depths = tuple(bore * (3**layer - 1) for layer in range(1, 10))
        outline = [*outline[:-1], replace(outline[-1], layers=depths)]
        mouths = outline[-1].start, outline[-1].end
        notches = [*notches, *(point_source(mouth, 2 * bore) for mouth in mouths)]
    section = triangulate(
        [outline],
        largest,
        refinement,
        planes=sector_count(refinement),
        notches=notches,
        spots=meridian_spots(refinement),
        revolved=True,
    )
    return revolve(section, refinement)


def revolve(section: SectionMesh, refinement: Refinement) -> Mesh:
    """Sweep a full turn, from +y towards +z. Each named curve becomes a face, in their order."""
    sectors = sector_count(refinement)
    named = np.array([bool(names) for names in section.names])
    face_of_curve = np.cumsum(named) * named
    off_axis = named[section.segment_curve]
    on_axis = np.zeros(len(section.points), dtype=bool)
    on_axis[section.segments[~off_axis]] = True
    x, radius = section.points.real, np.where(on_axis, 0.0, section.points.imag)

    # The middle of a side that leaves the axis appears in every second plane only.
    ends = on_axis[section.triangles[:, :3]]
    spokes = np.unique(section.triangles[:, 3:][ends != np.roll(ends, -1, axis=1)])
    check_budget(sectors * (2 * (~on_axis).sum() - len(spokes)) + on_axis.sum(), refinement)

    swept = stack(section, sectors, on_axis=on_axis)
    source = swept.source_node
    turn = np.exp(1j * np.pi * np.arange(2 * sectors) / sectors).round(15)
    around = radius[source] * turn[swept.plane]
    points = np.column_stack([x[source], around.real, around.imag])
    check_layer(points, swept.cells, sectors)
    meridian = Meridian(
        points=np.column_stack([x, radius]),
        triangles=section.triangles,
        segments=section.segments[off_axis],
        segment_face=face_of_curve[section.segment_curve[off_axis]],
        source_node=source,
    )
    faces = face_of_curve[swept.facet_curve]
    names = [names for names in section.names if names]
    return SweptSolid(points, swept.cells, swept.facets, swept.facet_cell, faces, names).mesh(
        meridian
    )
