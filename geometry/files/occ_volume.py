"""The volume of a CAD solid, integrated finely over its true faces. Runs in the worker.

OpenCASCADE's `getMass` puts a fixed number of Gauss points on each edge, however long. Along a
helix that is too few: the area of a cylinder with a groove of two turns comes out 7 % too large.
"""

from __future__ import annotations

import gmsh
import numpy as np

from geometry.mesh import Floats

_SEGMENTS = (32, 64, 128, 256, 512)
"""Into how many pieces each edge is divided, in turn."""

_SETTLED = 1e-4
_ABSCISSAE, _WEIGHTS = np.polynomial.legendre.leggauss(16)


def solid_volume(solid: int) -> float:
    """In mm³, by the divergence theorem: V = ∮ (x - centre)·n dA / 3."""
    centre = np.array(gmsh.model.occ.getCenterOfMass(3, solid))
    flux = 0.0
    for _, face in gmsh.model.getBoundary([(3, solid)], combined=False, oriented=True):
        flux += np.sign(face) * _flux(abs(face), centre)
    return float(abs(flux)) / 3


def _flux(face: int, centre: Floats) -> float:
    """∫ (x - centre)·n dA, with the normal of the face's own parameters."""
    before = np.inf
    for segments in _SEGMENTS:
        uv, weights = _quadrature(_outline(face, segments))
        tangents = gmsh.model.getDerivative(2, face, uv.ravel()).reshape(-1, 2, 3)
        areas = weights[:, None] * np.cross(tangents[:, 0], tangents[:, 1])
        offsets = gmsh.model.getValue(2, face, uv.ravel()).reshape(-1, 3) - centre
        terms = np.sum(offsets * areas, axis=1)
        if abs(terms.sum() - before) <= _SETTLED * abs(terms).sum() + 1e-12:
            break
        before = terms.sum()
    return float(terms.sum())


def _outline(face: int, segments: int) -> Floats:
    """(k, 2, 2): the ends of the segments that bound a face in its parameter plane."""
    chains = []
    for curve in set(gmsh.model.getAdjacencies(2, face)[1]):
        (start,), (end,) = gmsh.model.getParametrizationBounds(1, curve)
        along = np.linspace(start, end, segments + 1)
        one, other = (
            gmsh.model.reparametrizeOnSurface(1, curve, along, face, side).reshape(-1, 2)
            for side in (0, 1)
        )
        chains += [one] if np.allclose(one, other) else [one, other]  # A seam bounds it twice.
    return np.concatenate([np.stack([chain[:-1], chain[1:]], axis=1) for chain in chains])


def _quadrature(outline: Floats) -> tuple[Floats, Floats]:
    """Points (k, 2) and weights within an outline, which is cut into strips at all its corners."""
    levels = np.unique(outline[:, :, 1])
    first, last = np.searchsorted(levels, np.sort(outline[:, :, 1], axis=1)).T
    crossing = np.repeat(outline, last - first, axis=0)
    strip = np.concatenate([np.arange(a, b) for a, b in zip(first, last, strict=True)])
    v = (levels[strip] + levels[strip + 1]) / 2
    start, step = crossing[:, 0], crossing[:, 1] - crossing[:, 0]
    u = start[:, 0] + step[:, 0] * (v - start[:, 1]) / step[:, 1]
    # Crossings enter and leave the face in turn; an odd number marks a hairline gap between edges.
    order = np.lexsort((u, strip))
    enter, leave = order[np.bincount(strip)[strip[order]] % 2 == 0].reshape(-1, 2).T
    half = (u[leave] - u[enter])[:, None] / 2
    across = u[enter, None] + half * (1 + _ABSCISSAE)
    weights = half * _WEIGHTS * np.diff(levels)[strip[enter], None]
    return np.column_stack([across.ravel(), np.repeat(v[enter], len(_WEIGHTS))]), weights.ravel()
