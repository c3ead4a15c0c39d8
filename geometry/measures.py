"""Lengths, areas, volumes, normals and distances on curved elements."""

from __future__ import annotations

from functools import cache
from itertools import product

import numpy as np

from geometry.elements import Element, element_of
from geometry.mesh import Floats, Indices
from geometry.quality import determinants, lattice_gradients


@cache
def _gauss_rule(element: Element) -> tuple[Floats, Floats]:
    """Three points in each direction, collapsed onto a simplex; spares importing scikit-fem."""
    abscissae, weights = np.polynomial.legendre.leggauss(3)
    grid = np.array(list(product(range(3), repeat=element.dimension)))
    reference, weight = (abscissae[grid] + 1) / 2, np.prod(weights[grid] / 2, axis=1)
    if element.is_simplex:
        for axis in range(1, element.dimension):
            room = 1 - reference[:, :axis].sum(axis=1)
            reference[:, axis] *= room
            weight *= room
    return reference, weight


def extents(points: Floats, connectivity: Indices) -> tuple[Floats, Floats]:
    """Length, area or volume of each segment, facet or cell, and its centroid."""
    element = element_of(connectivity)
    reference, weights = _gauss_rule(element)
    gradients = element.gradient(reference)
    if element.dimension == 3:
        density = determinants(points, connectivity, gradients)
    else:
        tangents = gradients @ points[connectivity][:, None]
        first, last = tangents[:, :, 0], tangents[:, :, -1]
        density = np.linalg.norm(first if element.dimension == 1 else np.cross(first, last), axis=2)
    shares = (density * weights) @ element.shape(reference)
    extent = shares.sum(axis=1)
    moment = np.einsum("kn,kni->ki", shares, points[connectivity])
    return extent, moment / np.where(extent == 0, 1, extent)[:, None]


def inverted(points: Floats, cells: Indices) -> np.ndarray:
    """Whether each cell is numbered inside out."""
    return determinants(points, cells, lattice_gradients(element_of(cells), 2)).mean(axis=1) < 0


def centres(points: Floats, connectivity: Indices) -> Floats:
    """The point in the middle of each element, on it even where it is curved."""
    element = element_of(connectivity)
    return element.shape(element.nodes.mean(axis=0)[None])[0] @ points[connectivity]


def normals(points: Floats, facets: Indices, reference: Floats | None = None) -> Floats:
    """Outward unit normals (k, p, 3) at p reference points, by default the middle alone."""
    element = element_of(facets)
    if reference is None:
        reference = element.nodes.mean(axis=0)[None]
    tangents = element.gradient(reference) @ points[facets][:, None]
    return unit(np.cross(tangents[:, :, 0], tangents[:, :, 1]))


def dot(one: Floats, other: Floats) -> Floats:
    """Along the last axis."""
    return np.einsum("...i,...i->...", one, other)


def unit(vectors: Floats) -> Floats:
    """Vectors of length 1 along the last axis; a zero vector stays zero."""
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True).clip(1e-300)


def nearest(
    points: Floats, connectivity: Indices, owner: Indices, xyz: Floats, count: int
) -> list[tuple[int, float]]:
    """The `count` owners of segments or facets closest to `xyz`, each with its true distance."""
    offsets = points[connectivity] - xyz
    middle = offsets.mean(axis=1)
    reach = 1.2 * np.linalg.norm(offsets - middle[:, None], axis=2).max(axis=1)
    numbers, index = np.unique(owner, return_inverse=True)
    best = np.full(len(numbers), np.inf)
    np.minimum.at(best, index, np.linalg.norm(offsets, axis=2).min(axis=1))
    bound = np.minimum(best[index], np.sort(best)[:count][-1])
    close = np.linalg.norm(middle, axis=1) - reach <= bound
    np.minimum.at(best, index[close], _distances(element_of(connectivity), offsets[close]))
    return [(int(numbers[k]), float(best[k])) for k in np.argsort(best, kind="stable")[:count]]


def _distances(element: Element, offsets: Floats) -> Floats:
    """From the origin to each curved element, by a search on ever finer lattices.

    The quicker Gauss-Newton steps of `postproc.locate` are for points on or in the part. From
    afar they miss by some per cent, too much to tell whether two faces are equally close.
    """
    pattern = np.array(list(product((-1, -0.5, 0, 0.5, 1), repeat=element.dimension)))
    best = np.tile(element.nodes.mean(axis=0), (len(offsets), 1))
    for span in 0.7 ** np.arange(1, 45):
        trial = (best[:, None] + span * pattern).clip(0, 1)
        if element.is_simplex:
            trial /= trial.sum(axis=2, keepdims=True).clip(1)
        shape = element.shape(trial.reshape(-1, element.dimension))
        distance = np.linalg.norm(shape.reshape(len(best), len(pattern), -1) @ offsets, axis=2)
        best = trial[np.arange(len(best)), distance.argmin(axis=1)]
    return distance.min(axis=1)
