"""How far the plane local model may be from the part with its radius modelled.

All constants are our own. Together they cover every difference in docs/sharp-edges.md, on the first
mesh and on the last; `benchmarks/sharp_edges.py` measures those.
"""

from __future__ import annotations

import numpy as np

from geometry.mesh import Floats, Indices
from postproc.edges.rounding import SMALLEST_WINDOW, RoundedEdges
from postproc.edges.submodel import reach_per_radius
from postproc.edges.vertices import End

_LEAST, _PER_ROOM = 0.02, 0.6
"""The error of a small radius, and its growth with radius per room. A keyway in torsion with a
radius of 0.16 of its room read 10 % low."""

_AT_VERTEX, _PER_SLANT, _UNKNOWN_VERTEX = 0.14, 2.2, 1.3
"""A rib's corner read 10 % low. An edge that leaves through a face at 45° needed a factor of 1.7,
and more on its first mesh."""

_NEAR_VERTEX = 2.0
"""In radii."""

_PER_SIZE, _UNSEEN_GROWTH, _PER_MISFIT = 0.015, 0.1, 0.6
"""The mesh's share, by element size per window. On its first mesh, the keyway read 29 % low."""

SUBMODEL = 0.04
"""The error of the 3D local model, beside the scatter of its elements."""


TRANSFER = 0.5
"""Share of a 3D model's correction that is added to the error of the like stations that take it."""

PER_OCTAVE = 0.02
"""How much of that correction is lost when the radius is halved or doubled."""

PLAIN_VERTEX = 0.25
"""Vertices with a lower margin are square, and so like one another."""

HIDDEN_PEAK = 0.15
"""Share by which a node beside the edge must top the local model to ask for a finer mesh."""

_SEEN_AT_MOST = 0.12
"""No plane local model away from a vertex differed by more."""

_ROUGH = 2.0
"""Coarseness from which a vertex may hide a peak from the fit."""

_BY_TIP = 0.55, 1.4
"""The stress in the radius, per that of the sharp model's highest node times (size / radius) to a
power. With the power ½, the validated vertices gave 0.6 to 1.06."""

_VERTEX_GROWTH, _LEAST_GROWTH = 0.15, 0.4
"""That power is so much above the edge's own, and at least so much: blunt edges may add up."""


def error_by_tip(
    edges: RoundedEdges, level: Floats, tip: Floats, size_per_radius: Floats
) -> Floats:
    """Of the plane model's stress `level`, from the highest nodal stress `tip` beside the station.

    As in Meneghetti's peak stress method, that value and the element size measure the singularity,
    whatever the vertex's shape. It is rough, and helps only where the other margins are wide.
    """
    power = (edges.exponent(np.arange(len(level))) + _VERTEX_GROWTH).clip(_LEAST_GROWTH)
    ratio = (tip * size_per_radius.clip(1) ** power[:, None] / level).clip(1e-9)
    return np.maximum(_BY_TIP[1] * ratio, 1 / (_BY_TIP[0] * ratio)) - 1


def least_error_by_tip(
    edges: RoundedEdges, radius: Floats, level: Floats, tip: Floats, size_per_radius: Floats
) -> Floats:
    """At a vertex that the mesh does not resolve, the fit evens out a peak that `tip` still shows:
    the corner of a rib on a hub read 43 % low, and by its tip 4 % high. Else 0."""
    every = np.arange(len(radius))
    rough = (vertex_error(edges, every, radius) > 0) & (coarseness(edges, every, radius) > _ROUGH)
    growth = size_per_radius ** (edges.exponent(every)[:, None] + _UNSEEN_GROWTH / 2)
    return rough[:, None] * (tip * growth / level - 1)  # type: ignore[no-any-return]


def coarseness(edges: RoundedEdges, among: Indices, radius: Floats) -> Floats:
    """The window that the mesh allows, over the one that is wanted; resolved at 1 or less."""
    wanted, stations = edges.wanted_window(among, radius), edges.stations
    allowed = np.where(edges.window[among] > wanted, edges.window[among], 0)
    return np.maximum(allowed, SMALLEST_WINDOW * stations.size[among]) / wanted  # type: ignore[no-any-return]


def mesh_error(edges: RoundedEdges, among: Indices, radius: Floats, misfit: Floats) -> Floats:
    """`misfit` is the unexplained stress in the window, as a share of that in the radius."""
    coarse = coarseness(edges, among, radius)
    scaled = misfit * (edges.window[among] / radius).clip(1) ** edges.exponent(among)
    rough = (coarse - 1).clip(0, 1) ** 2
    # Between the two windows, the stress may grow as fast as at a crack.
    growth = coarse.clip(1) ** (0.5 - edges.exponent(among) + _UNSEEN_GROWTH) - 1
    return _PER_SIZE * coarse.clip(0, 1) + (growth + _PER_MISFIT * scaled) * rough  # type: ignore[no-any-return]


def model_error(
    edges: RoundedEdges, among: Indices, radius: Floats, *, cap: bool = False
) -> Floats:
    """Of taking the radius for small and the stress for plane.

    With `cap`, a large radius gets the error that was seen, since a 3D model will follow.
    """
    reach = radius * reach_per_radius(edges.stations.angle[among])
    large = _LEAST + _PER_ROOM * reach / edges.room(among, radius)
    large = large.clip(0, _SEEN_AT_MOST if cap else np.inf)
    return (1 + large) * (1 + vertex_error(edges, among, radius)) - 1


def vertex_error(edges: RoundedEdges, among: Indices, radius: Floats) -> Floats:
    """Of taking the stress for plane; 0 away from vertices."""
    stations = edges.stations
    reach = _NEAR_VERTEX * radius * reach_per_radius(stations.angle[among])
    near = stations.to_vertex[among] < reach + 0.6 * stations.length[among]
    return near * np.array([*map(_margin, edges.ends), 0.0])[stations.vertex[among]]  # type: ignore[no-any-return]


def _margin(end: End) -> float:
    if end.kind == "other":
        return _UNKNOWN_VERTEX
    # Round a square corner, the two radii cover each other's cut.
    excess = end.slant**2 if end.kind == "face" else max(0.0, 2 * end.slant**2 - 1)
    return _AT_VERTEX + _PER_SLANT * excess
