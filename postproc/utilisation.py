"""A utilisation over the surface: its peaks, their mesh error, and where it needs a finer mesh.

No standard gives the constants here; they are our own margins. What backs them together is that
the estimated error exceeds the true one for every shoulder in docs/validation.md.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from geometry.mesh import Floats, Indices
from geometry.topology import members
from postproc import convergence
from postproc.convergence import Sample
from postproc.hotspots import find_peaks
from postproc.regions import Regions
from postproc.surface import Surface

_SAME_LIFE = 1.01
"""Lives within this factor differ by far less than the mesh error."""

_ROUND_OFF = 1e-9
"""Relative difference below which two utilisations are equal."""

_PEAK_SCATTERS = 3.0
"""A peak is a rival if this many times its scatter would lift it to the highest."""

_MOST_RIVALS = 48
"""Bounds the growth of the mesh, and still takes in a ring of bolt holes."""

_ROUGH_RIDGE = 0.6
"""Scatter, as a share of the tolerance, above which a peak or a node of a ridge is refined."""

_NOISE = 0.6
"""Error of the smoothed stress, per scatter, along a fillet that is refined in place."""

_SAMPLED_SCATTERS = 2.5
"""By so many times its scatter, a node of a sampled notch must top the best resolved one."""

_SMOOTHED_OVER = 36
"""Nodes of a coarse fillet: about six elements along it."""

_COARSE_NOISE = 1.12
"""A node of a coarse fillet that tops the mean by more than this factor is a narrow, real peak."""

_LIKELY_SHORTFALL = 0.3
"""Power of the possible shortfall by which the highest node of a coarse notch mostly rises."""

_SETTLED = 0.9
"""Share of the tolerance by which a node may exceed the highest and still be left as it is."""

_RIDGE_SCATTERS = 1.5
"""A node belongs to the ridge if this many times its scatter would lift it to the highest."""

_DEEPEST_RIDGE = 0.1
"""The highest may read too high by its own scatter; this share of it is the most allowed for."""


class Reached(NamedTuple):
    utilisation: float
    life: float = np.inf
    """In cycles."""


NOTHING_REACHED = Reached(0.0)


class UtilisationField:
    """The static or the fatigue utilisation at every surface node; each has its own hot spots.

    `factors` (rows, loads) are the load states, or the amplitudes, that the `values` stem from.
    `life` is in cycles, by node. Where peaks are equal but for noise, as round a ring, one is
    refined to stand for all: a node ranks lower by its noise, up to the share `equal_within`.
    On a notch that is `sampled`, by node as in `postproc.long_notches`, only one node counts.
    `elsewhere` is what a place of another assessment surely reaches.
    """

    def __init__(
        self,
        values: Floats,
        factors: Floats,
        regions: Regions,
        life: Floats | None = None,
        equal_within: float = 0.0,
        sampled: Indices | None = None,
        elsewhere: Reached = NOTHING_REACHED,
    ) -> None:
        self._read, self.factors, self._regions = values, factors, regions
        excluded, core = regions.excluded >= 0, regions.core >= 0
        clear = np.flatnonzero(~excluded & ~regions.zone)
        stress = convergence.largest_stress(regions.field.stresses.stress, factors)
        self._floor = convergence.SMALL_STRESS * float(stress[clear].max(initial=0))
        scatter = convergence.largest_scatter(regions.field.stresses.scatter, factors)
        scale = np.maximum(stress, max(self._floor, 1e-300))
        self.least_error = regions.idealisation.unsettled(factors) / scale
        """By node: the mesh error that stays on any mesh, where an idealised traction ends."""
        self._scatter = np.maximum(scatter / scale - self.least_error, 0)
        # Smoothing gains little on a coarse mesh.
        noise = self._scatter * (np.minimum(_NOISE + 8 * self._scatter, 1.5) if equal_within else 1)
        gain = np.maximum(1 + noise, regions.shortfall)
        self._possible = values * gain
        self.at_most = float(self._possible[~excluded & ~core].max(initial=0))
        """What no node exceeds, however fine the mesh; singular ones apart."""
        self.values = values = values * (1 - np.minimum(noise, equal_within))

        peaks = find_peaks(regions.surface, values, skip=excluded, apart=core)
        self.peaks = peaks.distinct
        """The nodes of the peaks that are neither singular nor excluded, highest first."""
        self._sampled = np.zeros(len(values), dtype=bool) if sampled is None else sampled >= 0
        if sampled is not None:
            self._keep_one_peak_each(sampled, ~excluded & ~core)
        self._regular = np.flatnonzero(~excluded & ~core & ~core[peaks.summit])
        self.highest = float(values[self.peaks].max(initial=0))
        self.beside_singularity = None
        """The highest node outside the singular zones, if it tops all peaks."""
        if values[clear].max(initial=0) > self.highest:
            self.beside_singularity = int(clear[values[clear].argmax()])
            self.highest = float(values[self.beside_singularity])
        self.to_govern = max(self.highest, elsewhere.utilisation)
        """What a node must reach to be the highest place of the part."""

        counted = np.union1d(self._regular, clear)
        self.overloaded = regions.idealisation.least_idealised(values, factors, counted)
        """The node that fails most clearly, however the loads and supports are spread."""

        self.shortest_lived = np.zeros(0, dtype=np.int64)
        """The nodes of the shortest life. Under other S-N curves they can be the less utilised."""
        nodes = self._regular[~self._sampled[self._regular] | np.isin(self._regular, self.peaks)]
        if life is not None and 0 < (shortest := life[nodes].min(initial=np.inf)) < elsewhere.life:
            self.shortest_lived = nodes[life[nodes] <= _SAME_LIFE * shortest]

    def _keep_one_peak_each(self, notch: Indices, counted: np.ndarray) -> None:
        """On each notch, the node that is surely highest stands for all the others."""
        regions, on_one = self._regions, notch >= 0
        least = self._read / np.maximum(1 + _SAMPLED_SCATTERS * self._scatter, regions.shortfall)
        nodes = np.flatnonzero(counted & (notch == regions.surface.face))
        # The coarse stretches are noisy, so there a node counts by the mean of those round it.
        coarse = nodes[regions.shortfall[nodes] > 1]
        ranked = least.copy()
        smooth = _smoothed(regions.surface, self._read, coarse)
        smooth = np.maximum(smooth, self._read[coarse] / _COARSE_NOISE)
        ranked[coarse] = smooth / regions.shortfall.max()
        nodes = nodes[np.argsort(-ranked[nodes], kind="stable")]
        chosen = nodes[np.unique(notch[nodes], return_index=True)[1]]
        self.values[on_one] = least[on_one] / 2
        facets = regions.surface.facets
        beside = facets[on_one[facets].any(axis=1)]
        self._possible[beside] = self.values[beside]
        self.values[chosen] = self._read[chosen]
        peaks = np.append(self.peaks[~on_one[self.peaks]], chosen)
        self.peaks = peaks[np.argsort(-self.values[peaks], kind="stable")]

    @property
    def samples_notches(self) -> bool:
        return bool(self._sampled.any())

    @property
    def scatter(self) -> Floats:
        """By node, as a share of the stress."""
        return self._scatter

    def reaches(self, node: int | None, value: float) -> bool:
        """Whether there is a node, and it is utilised as much as `value`, but for round-off."""
        return node is not None and bool(self.values[node] >= value * (1 - _ROUND_OFF))

    def mesh_error(
        self, sample: Sample, coarser: Sequence[Sample], node: int | None, major: float
    ) -> float:
        """Relative error of a point's stress, from its samples on this mesh and on coarser ones.

        If the point is a `node` with the share `major` of the highest utilisation, it stands for a
        peak, which may lie between the nodes or, for the highest, on a coarser stretch of the mesh.
        """
        error = convergence.estimate_error(sample, coarser, self.factors, self._floor)
        if node is None or self.values[node] < major * self.highest:
            return error
        regions = self._regions
        facets = regions.surface.facets[(regions.surface.facets == node).any(axis=1)]
        if (regions.excluded[facets] < 0).all():
            stress = regions.field.stresses.stress
            error += convergence.missed_between_nodes(stress, facets, node, self.factors)
        if self.highest and self.reaches(node, self.highest):
            possible = self._possible[self._regular].max(initial=0)
            error = max(error, float(possible / self._read[node] - 1))
        return error

    def is_rival(self, node: Indices | int, tolerance: float) -> np.ndarray:
        """Whether a peak is the highest, or may exceed it by the tolerance once it is refined."""
        gain = np.maximum(1 + _PEAK_SCATTERS * self.scatter[node], self._regions.shortfall[node])
        return np.asarray(
            self._read[node] * np.maximum(gain / (1 + tolerance), 1) >= self.to_govern
        )

    def rival_peaks(self, tolerance: float) -> Indices:
        """Rough peaks, listed or not, that a free mesh may read too low, as in a ring of holes."""
        peaks = self.peaks[self.scatter[self.peaks] > _ROUGH_RIDGE * tolerance]
        return peaks[self.is_rival(peaks, tolerance)][:_MOST_RIVALS]

    def rival_nodes(self, tolerance: float) -> Indices:
        """Nodes that may exceed the highest by more than the tolerance; highest first."""
        if not len(self.peaks):
            return self.peaks
        # Notches that are too coarse all read too low, so the highest of them will rise too.
        top = self.peaks[0]
        coarse = self.peaks[self._sampled[self.peaks] & (self._regions.shortfall[self.peaks] > 1)]
        if self.is_rival(coarse, tolerance).any():
            return self.peaks[:0]  # What the others must reach is not yet known.
        least = self._read[top] * (1 - min(_NOISE * self._scatter[top], _DEEPEST_RIDGE) / 2)
        expected = max(least, self.highest / (1 + _DEEPEST_RIDGE))
        expected *= self._regions.shortfall[top] ** _LIKELY_SHORTFALL
        if self.to_govern > self.highest:
            expected = max(expected, self.to_govern)
        nodes = self._regular[self._possible[self._regular] > expected * (1 + _SETTLED * tolerance)]
        nodes = nodes[~self._sampled[nodes]]
        return nodes[np.argsort(-self.values[nodes], kind="stable")]

    def ridge(self, tolerance: float) -> Indices:
        """Nodes that might turn out highest, and whose stress is not yet smooth; highest first."""
        if not len(self.peaks):
            return self.peaks
        values, scatter = self.values[self._regular], self._scatter[self._regular]
        lowest = self.highest * (1 - min(self._scatter[self.peaks[0]], _DEEPEST_RIDGE))
        could_be_highest = values * (1 + _RIDGE_SCATTERS * scatter) >= lowest
        nodes = self._regular[could_be_highest & (scatter > _ROUGH_RIDGE * tolerance)]
        return nodes[np.argsort(-self.values[nodes], kind="stable")]


def _smoothed(surface: Surface, values: Floats, nodes: Indices) -> Floats:
    """For each of `nodes`, mostly the mean of the higher half of those near it on its face."""
    from scipy.spatial import KDTree

    smooth = np.zeros(len(nodes))
    for own in members(surface.face[nodes]).values():
        xyz, read = surface.points[nodes[own]], values[nodes[own]]
        near = KDTree(xyz).query(xyz, np.arange(min(_SMOOTHED_OVER, len(own))) + 1)[1]
        higher = np.sort(read[near], axis=1)[:, near.shape[1] // 2 :]
        smooth[own] = 0.9 * higher.mean(axis=1) + 0.1 * read
    return smooth
