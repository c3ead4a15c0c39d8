"""How far a stress may be from that of an infinitely fine mesh, and where to refine.

No standard gives the constants here; unless they say more, they are our own margins. What backs
them together is that the estimate exceeds the true error for every shoulder in docs/validation.md.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from geometry.elements import element_of
from geometry.mesh import COARSE_NOTCH, Floats, Indices
from geometry.model import Spot
from postproc import tensors
from postproc.surface import Surface, facet_widths

SMALLEST_ERROR = 0.001
"""No estimate claims less; the reference solutions of the validation are no better."""

SMALL_STRESS = 0.05
"""Below this share of the part's peak, errors are relative to that share, not to the stress."""

CLEARLY_COARSER = 1.7
"""Ratio of element sizes from which the change between two meshes needs no scaling."""

_LEAST_SIZE_RATIO = 1.2
"""Meshes that are more alike count as this far apart, or their change would be scaled unbounded."""

_RICHARDSON_MARGIN = 2.0
"""On the error that Richardson's extrapolation gives for second order."""

_SAME_SCATTER, _SAME_SIZE = 0.02, 1e-3
"""Relative differences within which two samples seem to come from the same elements."""

_LARGEST_SHORTFALL = 4.0
"""The most by which a coarse notch is taken to read too low: the margin of a sharp edge."""

_FACET_GRID = np.mgrid[0:1:9j, 0:1:9j].reshape(2, -1).T
"""Reference points at which a facet is searched between its nodes."""

_SHRINK = 0.55
"""A spot's element size, as a share of the present one."""

_PEAK_RADIUS, _RIDGE_RADIUS = 2.5, 1.5
"""Of a spot, in element sizes. A peak wanders as the mesh changes, so it gets more room."""

_MOST_SPOTS = 3000
"""Along the ridges of one mesh; it bounds the mesher's work."""


_FEW_LOADS = 12
"""Up to so many, the products of all pairs of loads cost less than the steps themselves."""


@dataclass(frozen=True, eq=False)
class Sample:
    """Unit-load stresses at one place on one mesh."""

    stress: Floats
    """(loads, 6), MPa."""
    scatter: Floats
    """(loads,): how far the raw element stresses stray from `stress`, MPa."""
    size: float
    """Of the elements there, mm."""

    def repeats(self, other: Sample) -> bool:
        """Both seem to come from the same elements."""
        alike = np.allclose(self.scatter, other.scatter, rtol=_SAME_SCATTER, atol=0)
        return alike and abs(self.size / other.size - 1) < _SAME_SIZE


def largest_stress(stress: Floats, factors: Floats) -> Floats:
    """Largest magnitude of (..., loads, 6) stresses over the (steps, loads) factors."""
    weighted = stress * np.sqrt([1, 1, 1, 2, 2, 2])
    if factors.shape[1] > _FEW_LOADS:
        by_load, largest = np.moveaxis(weighted, -2, 0).copy(), np.zeros(stress.shape[:-2])
        for row in factors:
            used = np.flatnonzero(row) if np.count_nonzero(row) <= _FEW_LOADS else slice(None)
            state = np.tensordot(row[used], by_load[used], axes=1)
            largest = np.maximum(largest, np.einsum("...i,...i->...", state, state))
        return np.sqrt(largest)
    pairs = (factors[:, :, None] * factors[:, None, :]).reshape(len(factors), -1)
    products = (weighted @ weighted.swapaxes(-1, -2)).reshape(*stress.shape[:-2], pairs.shape[1])
    return np.sqrt(np.maximum((products @ pairs.T).max(axis=-1), 0))


def largest_mises(stress: Floats, factors: Floats) -> Floats:
    """Largest von Mises stress of (..., loads, 6) stresses over the (steps, loads) factors."""
    deviator = stress - stress[..., :3].mean(axis=-1, keepdims=True) * [1, 1, 1, 0, 0, 0]
    return np.sqrt(1.5) * largest_stress(deviator, factors)


def largest_scatter(scatter: Floats, factors: Floats) -> Floats:
    """The error that (..., loads) scatter suggests, MPa; loads add as independent errors."""
    return np.sqrt((scatter**2 @ factors.T**2).max(axis=-1))


def estimate_error(fine: Sample, coarser: Sequence[Sample], factors: Floats, floor: float) -> float:
    """Relative error of `fine`: the change between the meshes, or the scatter if that is more.

    The change is scaled as Richardson's for second order, doubled, and never made smaller. Between
    like meshes that magnifies noise, so an earlier one of `coarser` (finest first) may stand in.
    """
    changes = [float(largest_stress(fine.stress - each.stress, factors)) for each in coarser]
    gains = [max(each.size / fine.size, _LEAST_SIZE_RATIO) ** 2 - 1 for each in coarser]
    scaled = changes * np.maximum(1.0, _RICHARDSON_MARGIN / np.array(gains))
    change = max(changes[0], float(scaled.min()))
    error = max(change, float(largest_scatter(fine.scatter, factors)))
    scale = max(float(largest_stress(fine.stress, factors)), floor)
    return max(error / scale, SMALLEST_ERROR) if scale else SMALLEST_ERROR


def safe_margin(error: float) -> float:
    """Factor on a stress that has not converged, to be sure of a pass.

    It is twice the estimated error while that is small. A large one may stem from a stress that
    keeps rising, so at 35 % the factor has reached that of a sharp edge.
    """
    return 1 + 2 * error + 20 * error**2


def missed_between_nodes(stress: Floats, facets: Indices, node: int, factors: Floats) -> float:
    """Share by which (nodes, loads, 6) stress tops its nodal values in the facets round a node."""
    element = element_of(facets)
    grid = _FACET_GRID[_FACET_GRID.sum(axis=1) <= 1] if element.is_simplex else _FACET_GRID
    step = factors[tensors.magnitude(factors @ stress[node]).argmax()]
    at_nodes = step @ stress[facets]
    highest = tensors.magnitude(at_nodes).max()
    between = tensors.magnitude(element.shape(grid) @ at_nodes).max()
    return float(between / highest - 1) if highest else 0.0


def possible_shortfall(surface: Surface, radii: Mapping[int, float]) -> Floats:
    """By node: 1, but more on those of the given notch faces whose elements dwarf their radius.

    Such elements see a sharp corner, whose stress grows at most as 1/√size. In a shoulder, the
    worst twelfth of the fillet needed 1.3 with elements of 4.5 radii, and 1.9 with 9 radii.
    """
    factor = np.ones(len(surface.points))
    if not radii:
        return factor
    # Elements may be long along a fillet, so the widest facet at each node counts, on any face.
    widths = facet_widths(surface.points[surface.facets])
    widest = np.zeros(surface.node.max() + 1)
    np.maximum.at(widest, surface.node[surface.facets], widths[:, None])
    for face, radius in radii.items():
        facets = surface.facets[surface.face[surface.facets[:, 0]] == face]
        ratio = widest[surface.node[facets]].max(axis=1) / radius
        shortfall = np.sqrt(ratio / COARSE_NOTCH).clip(1, _LARGEST_SHORTFALL)
        np.maximum.at(factor, facets, shortfall[:, None])
    return factor


def finer_spot(xyz: Floats, size: float, radius: float = _PEAK_RADIUS) -> Spot:
    """About half the present element size, a few elements wide; rounded, so that it repeats."""
    x, y, z = (float(f"{value:.7g}") + 0.0 for value in np.round(xyz, 7))
    return Spot((x, y, z), float(f"{_SHRINK * size:.3g}"), float(f"{radius * size:.3g}"))


def finer_spots(surface: Surface, nodes: Indices) -> list[Spot]:
    """Spots that cover the nodes, which come most important first."""
    octave = np.floor(np.log2(surface.size[nodes]))
    boxes = np.floor(surface.points[nodes] / (_RIDGE_RADIUS * 2 ** octave[:, None]))
    _, first = np.unique(np.column_stack([octave, boxes]), axis=0, return_index=True)
    chosen = nodes[np.sort(first)[:_MOST_SPOTS]]
    return [finer_spot(surface.points[node], surface.size[node], _RIDGE_RADIUS) for node in chosen]
