"""Stress along a line through a wall, split into membrane, bending and peak parts. MPa."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from geometry.elements import element_of
from geometry.mesh import Floats, Indices, Mesh
from postproc.cuts_geometry import CutError
from postproc.locate import Locator
from postproc.recovery import SurfaceStress

_INTERVALS = 24
_SHARES = np.linspace(0, 1, _INTERVALS + 1)
_SIMPSON = np.r_[1, np.tile([4, 2], _INTERVALS // 2)[:-1], 1] / (3 * _INTERVALS)

_SNAP = 0.05
"""Share of the line's length within which an end means the surface."""

_OUTSIDE = 0.05
"""A sample may lie this far outside a cell, in reference coordinates."""


@dataclass(frozen=True, eq=False)
class Linearised:
    """Stress tensors along a line, in the part's axes."""

    start: Floats
    end: Floats
    """Both moved onto the surface, if they were close to it."""
    total: Floats
    """(samples, ..., 6), evenly spaced from start to end."""

    @property
    def membrane(self) -> Floats:
        """σ_m = ∫ σ ds / t, the mean along the line."""
        return np.tensordot(_SIMPSON, self.total, axes=1)

    @property
    def bending(self) -> Floats:
        """σ_b = 6 ∫ σ (t/2 − s) ds / t² at the start; at the end it has the opposite sign."""
        return np.tensordot(6 * _SIMPSON * (0.5 - _SHARES), self.total, axes=1)

    @property
    def linear(self) -> Floats:
        """(2, ..., 6): membrane plus bending, at the start and the end."""
        return np.array([self.membrane + self.bending, self.membrane - self.bending])

    @property
    def peak(self) -> Floats:
        """(2, ..., 6): what the surface stress has beyond `linear`."""
        return self.total[[0, -1]] - self.linear


def linearise(
    mesh: Mesh, surface: SurfaceStress, nodal: Floats, start: ArrayLike, end: ArrayLike
) -> Linearised:
    """Sample (loads, nodes, 6) `nodal` stresses along a line; each tensor is then (loads, 6).

    All six components are linearised, with no correction for the wall's curvature. On the surface
    the recovered stress replaces the averaged one.
    """
    ends = np.array([start, end], dtype=float)
    slack = _SNAP * float(np.linalg.norm(ends[1] - ends[0]))
    skin = surface.surface
    facets = skin.facets[_near(skin.points, skin.facets, ends, slack)]
    at_surface = {}
    for index in range(2 if len(facets) else 0):
        places = [p for p in Locator(skin.points, facets).nearby(ends[index]) if p.distance < slack]
        if places:
            # On an edge, take the face that the line passes through, not the one it runs along.
            nearest = [p for p in places if p.distance <= places[0].distance + 0.1 * slack]
            place = max(
                nearest, key=lambda p: abs(p.interpolate(skin.normal) @ (ends[1] - ends[0]))
            )
            at_surface[-index] = place.interpolate(surface.stress)
            ends[index] = place.xyz

    cells = mesh.cells[_near(mesh.points, mesh.cells, ends, slack)]
    if not len(cells):
        raise CutError("the line misses the part; put its ends on the two sides of one wall")
    used, local = np.unique(cells, return_inverse=True)
    stress = nodal[:, used].swapaxes(0, 1).copy()
    outer = np.flatnonzero(np.isin(skin.node, used))
    outer = outer[np.argsort(~surface.held[outer], kind="stable")]
    stress[np.searchsorted(used, skin.node[outer])] = surface.stress[outer]

    samples = ends[0] + _SHARES[:, None] * (ends[1] - ends[0])
    cell, shape, missed = _locate(mesh.points[used], local.reshape(cells.shape), samples)
    missed[list(at_surface)] = False
    if missed.any():
        where = ", ".join(f"{value:.6g}" for value in samples[missed.argmax()].round(6) + 0.0)
        raise CutError(
            f"the line leaves the material at [{where}]; put its ends on the two sides of one wall"
        )
    total = np.einsum("pn,pnlc->plc", shape, stress[local.reshape(cells.shape)[cell]])
    for index, value in at_surface.items():
        total[index] = value
    return Linearised(ends[0], ends[1], total)


def _near(points: Floats, connectivity: Indices, ends: Floats, slack: float) -> np.ndarray:
    """Which elements might reach the box round the line."""
    positions = np.take(points.T, connectivity.T, axis=1)
    low, high = positions.min(axis=1), positions.max(axis=1)
    margin = slack + 0.1 * (high - low).max(axis=0)
    first, last = np.sort(ends, axis=0)[[0, -1], :, None]
    return ((low - margin <= last) & (high + margin >= first)).all(axis=0)


def _locate(points: Floats, cells: Indices, samples: Floats) -> tuple[Indices, Floats, np.ndarray]:
    """The cell of each sample, its shape functions there, and whether there is none.

    Newton's method runs unclipped here, since clipping stalls it in thin, curved cells.
    """
    element, positions = element_of(cells), points[cells]
    sample, cell = np.nonzero([_near(points, cells, xyz[None], 0.0) for xyz in samples])
    nodes, target = positions[cell], samples[sample]
    reference = np.tile(element.nodes.mean(axis=0), (len(cell), 1))
    outside = np.full((len(samples), len(positions)), np.inf)
    places = np.zeros((*outside.shape, 3))
    for _ in range(12):
        miss = target - np.einsum("cn,cnk->ck", element.shape(reference), nodes)
        slope = (element.gradient(reference) @ nodes).swapaxes(1, 2)
        step = np.linalg.solve(slope, miss[..., None])[..., 0]
        reference = reference + step / np.maximum(2 * np.abs(step).max(axis=1, keepdims=True), 1)
        top = reference.sum(axis=1) if element.is_simplex else reference.max(axis=1)
        beyond = np.maximum(-reference.min(axis=1), top - 1)
        done = np.abs(step).max(axis=1) < 1e-5
        outside[sample[done], cell[done]] = beyond[done]
        places[sample[done], cell[done]] = reference[done]
        going = ~done & (beyond < 1.2)
        sample, cell, nodes, target, reference = (
            each[going] for each in (sample, cell, nodes, target, reference)
        )
    best, every = outside.argmin(axis=1), np.arange(len(samples))
    return best, element.shape(places[every, best]), outside[every, best] > _OUTSIDE
