"""A utilisation over the surface: its peaks, their mesh error, and where it needs a finer mesh.

No standard gives the constants here; they are our own margins. What backs them together is that
the estimated error exceeds the true one for every shoulder in docs/validation.md.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from geometry.mesh import Floats, Indices
from postproc import convergence
from postproc.convergence import Sample
from postproc.hotspots import find_peaks
from postproc.regions import Regions

_SAME_LIFE = 1.01
"""Lives within this factor differ by far less than the mesh error."""

_ROUND_OFF = 1e-9
"""Relative difference below which two utilisations are equal."""

_COMPETING = 0.75
"""Share of the highest from which a peak is refined. A first mesh read a bolt hole 14 % low."""

_MOST_COMPETING = 48
"""Bounds the growth of the mesh, and still takes in a ring of bolt holes."""

_ROUGH_PEAK, _ROUGH_RIDGE = 0.4, 0.6
"""Scatter, as a share of the tolerance, above which a peak or a node of a ridge is refined."""

_RIDGE_SCATTERS = 1.5
"""A node belongs to the ridge if this many times its scatter would lift it to the highest."""

_DEEPEST_RIDGE = 0.1
"""The highest may read too high by its own scatter; this share of it is the most allowed for."""


class UtilisationField:
    """The static or the fatigue utilisation at every surface node; each has its own hot spots.

    `factors` (rows, loads) are the load states, or the amplitudes, that the `values` stem from.
    `life` is in cycles, by node.
    """

    def __init__(
        self, values: Floats, factors: Floats, regions: Regions, life: Floats | None = None
    ) -> None:
        self.values, self.factors, self._regions = values, factors, regions
        excluded, core = regions.excluded >= 0, regions.core >= 0
        peaks = find_peaks(regions.surface, values, skip=excluded, apart=core)
        self.peaks = peaks.distinct
        """The nodes of the peaks that are neither singular nor excluded, highest first."""
        self._regular = np.flatnonzero(~excluded & ~core & ~core[peaks.summit])
        self.highest = float(values[self.peaks].max(initial=0))
        self.beside_singularity = None
        """The highest node outside the singular zones, if it tops all peaks."""
        clear = np.flatnonzero(~excluded & ~regions.zone)
        if values[clear].max(initial=0) > self.highest:
            self.beside_singularity = int(clear[values[clear].argmax()])
            self.highest = float(values[self.beside_singularity])

        stress = convergence.largest_stress(regions.field.stresses.stress, factors)
        self._floor = convergence.SMALL_STRESS * float(stress[clear].max(initial=0))
        scatter = convergence.largest_scatter(regions.field.stresses.scatter, factors)
        scale = np.maximum(stress, max(self._floor, 1e-300))
        self.least_error = regions.idealisation.unsettled(factors) / scale
        """By node: the mesh error that stays on any mesh, where an idealised traction ends."""
        self._scatter = np.maximum(scatter / scale - self.least_error, 0)
        counted = np.union1d(self._regular, clear)
        self.overloaded = regions.idealisation.least_idealised(values, factors, counted)
        """The node that fails most clearly, however the loads and supports are spread."""

        self.shortest_lived = np.zeros(0, dtype=np.int64)
        """The nodes of the shortest life. Under other S-N curves they can be the less utilised."""
        if life is not None and 0 < (shortest := life[self._regular].min(initial=np.inf)) < np.inf:
            self.shortest_lived = self._regular[life[self._regular] <= _SAME_LIFE * shortest]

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
            possible = (self.values * (1 + self._scatter))[self._regular].max(initial=0)
            error = max(error, float(possible / self.highest - 1))
        return error

    def competing_peaks(self, tolerance: float) -> Indices:
        """Rough peaks, listed or not, that a free mesh may read too low, as in a ring of holes."""
        peaks = self.peaks[self.values[self.peaks] >= _COMPETING * self.highest]
        return peaks[self._scatter[peaks] > _ROUGH_PEAK * tolerance][:_MOST_COMPETING]

    def ridge(self, tolerance: float) -> Indices:
        """Nodes that might turn out highest, and whose stress is not yet smooth; highest first."""
        if not len(self.peaks):
            return self.peaks
        values, scatter = self.values[self._regular], self._scatter[self._regular]
        lowest = self.highest * (1 - min(self._scatter[self.peaks[0]], _DEEPEST_RIDGE))
        could_be_highest = values * (1 + _RIDGE_SCATTERS * scatter) >= lowest
        nodes = self._regular[could_be_highest & (scatter > _ROUGH_RIDGE * tolerance)]
        return nodes[np.argsort(-self.values[nodes], kind="stable")]
