"""What an engineer would call a place on a part, such as "fillet R1 at x = 100"."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from geometry.description import Face, describe_faces
from geometry.elements import element_of
from geometry.measures import normals
from geometry.mesh import Floats, Indices, Mesh
from postproc import digits
from postproc.neighbourhood import facet_sides

_ROUND = 150.0
"""Degrees of arc from which a cylinder is a hole or journal. CAD splits those into halves."""

_NEAR_FACETS = 60
"""How many facets round a place give the radius of a face that is no cylinder."""

_FILLET = 0.25
"""Largest radius, as a share of the part's size, of a hollow that is called a fillet."""

_CENTRED = 0.03
"""Share of its diameter by which a ring may miss the axis of the part."""


def place_name(mesh: Mesh, xyz: Floats, face: int | None, feature: str = "") -> str:
    """The feature at `xyz`, its size and its position, in mm.

    `face` is None inside the part. A `feature` such as "sharp edge" replaces that of the face.
    """
    decimals = max(2 - math.floor(math.log10(mesh.size)), 0)
    position = [f"{round(float(value), decimals) + 0.0:g}" for value in xyz]
    where = f"[{', '.join(position)}]"
    if feature or face is None:
        return f"{feature or 'inside the part'} at {where}"
    own = mesh.facet_face == face
    alone = replace(
        mesh,
        facets=mesh.facets[own],
        facet_cell=mesh.facet_cell[own],
        facet_face=mesh.facet_face[own],
    )
    [described] = describe_faces(alone)
    name = _own_name(mesh, described)
    kind, size = _feature(alone, described, xyz, name)
    axis = None if kind in ("hole", "flat face") else _ring_axis(alone)
    if axis is not None:
        where = f"{'xyz'[axis]} = {position[axis]}"
    return " ".join(filter(None, (name or kind, size, "at", where)))


def _own_name(mesh: Mesh, face: Face) -> str:
    """The narrowest name of the face. One that covers most of the part says nothing."""
    sizes = {name: len(mesh.groups[name].faces) for name in face.names}
    telling = [name for name in sizes if 2 * sizes[name] <= mesh.facet_face.max()]
    return min(telling, key=sizes.__getitem__, default="")


def _feature(mesh: Mesh, face: Face, xyz: Floats, name: str) -> tuple[str, str]:
    """The kind of the one face that `mesh` has, and its size as a drawing gives it."""
    if face.kind == "plane":
        return "flat face", ""
    if face.diameter and face.axis:
        length = np.ptp(mesh.points[mesh.facets] @ np.array(face.axis))
        arc = math.degrees(2 * face.area / (face.diameter * length))
        # Planes of symmetry may leave a quarter of a hole.
        if arc >= _ROUND or "hole" in name:
            return "hole" if face.concave else "cylinder", f"Ø{digits.number(face.diameter)}"
        return "fillet" if face.concave else "rounding", f"R{digits.number(face.diameter / 2, 3)}"
    gaps = np.linalg.norm(mesh.points[mesh.facets].mean(axis=1) - xyz, axis=1)
    curvature = _hollow_curvature(mesh.points, mesh.facets[np.argsort(gaps)[:_NEAR_FACETS]])
    if curvature * _FILLET * mesh.size > 1:
        return "fillet", f"R{digits.number(float(f'{1 / curvature:.2g}'))}"
    return "curved face", ""


def _hollow_curvature(points: Floats, facets: Indices) -> float:
    """The largest concave normal curvature, 1/mm, of the arcs through the facets' sides."""
    element = element_of(facets)
    outward = normals(points, facets, element.nodes[len(element.corners) :])
    start, end, middle = np.moveaxis(points[facet_sides(facets)], 2, 0)
    rise = (((start + end) / 2 - middle) * outward).sum(axis=-1)
    reach = np.linalg.norm(start - middle, axis=-1) * np.linalg.norm(end - middle, axis=-1)
    return float((2 * rise / reach).max())


def _ring_axis(mesh: Mesh) -> int | None:
    """The coordinate axis along which the one face of `mesh` runs round the middle of the part."""
    nodes = mesh.points[np.unique(mesh.facets)]
    middle = (mesh.points.min(axis=0) + mesh.points.max(axis=0)) / 2
    for axis in range(3):
        radius = np.linalg.norm(np.delete(nodes - middle, axis, axis=1), axis=1)
        across = np.delete(np.ptp(nodes, axis=0), axis)
        spans = abs(across.max() / (2 * radius.max()) - 1) < _CENTRED
        if spans and across.min() > 0.9 * radius.max() and radius.min() > radius.max() / 2:
            return axis
    return None
