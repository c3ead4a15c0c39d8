"""Every place in the radii of a mesh's sharp edges, from whichever local model serves it best."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from geometry.mesh import Floats, Indices
from postproc.convergence import largest_mises, largest_scatter
from postproc.edges import accuracy
from postproc.edges.local_model import PLACES
from postproc.edges.rounding import RoundedEdges
from postproc.edges.submodel import VALID, Patch, reach_per_radius
from postproc.recovery import SurfaceStress
from postproc.regions import Regions
from postproc.surface import Surface
from postproc.tensors import to_matrix

_ALIKE = 1.25
"""Ratio within which two stations have the same room."""

_ROUGH_NODE = 0.04
"""Scatter, as a share of the peak, that betrays a distorted element in a 3D model."""

_SAME_MODE = 0.1
"""Difference of the shear along the edge, as a share of the von Mises stress, that is small."""

_TWIN_STRESS, _TWIN_AT_VERTEX = (0.8, 1.08), (0.95, 1.05)
"""Ratios of stress between which a like station takes over the correction of a 3D model."""


@dataclass(frozen=True, eq=False)
class Places:
    """A table with one row for each place. Tensors in the part's axes, for each unit load."""

    station: Indices
    side: Indices
    """The station's surface node whose face and body it counts to."""
    xyz: Floats
    normal: Floats
    stress: Floats
    slope: Floats
    area: Floats

    def __getitem__(self, rows: Indices | np.ndarray) -> Places:
        return Places(*(getattr(self, entry.name)[rows] for entry in fields(self)))

    def __add__(self, other: Places) -> Places:
        pairs = ((getattr(self, each.name), getattr(other, each.name)) for each in fields(self))
        return Places(*map(np.concatenate, pairs))

    def as_surface(self, whole: SurfaceStress, *, with_whole: bool) -> SurfaceStress:
        """As loose surface nodes; `with_whole`, those of the mesh follow them."""
        part, count = whole.surface, len(whole.held) * with_whole

        def joined(own: np.ndarray, rest: np.ndarray) -> np.ndarray:
            return np.concatenate([own, rest[:count]])

        node, face, body, size, scatter, held = (
            joined(each[self.side], each)
            for each in (part.node, part.face, part.body, part.size, whole.scatter, whole.held)
        )
        points, normal = joined(self.xyz, part.points), joined(self.normal, part.normal)
        area = joined(self.area, part.area)
        surface = Surface(points, node, face, body, part.facets[:0], normal, area, size)
        stress, slope = joined(self.stress, whole.stress), joined(self.slope, whole.slope)
        return replace(
            whole, surface=surface, stress=stress, slope=slope, scatter=scatter, held=held
        )


def arc_places(edges: RoundedEdges, among: Indices, radius: Floats) -> Places:
    """From the plane local model, for these stations."""
    arcs, stations = edges.arcs(among, radius), edges.stations
    area = stations.length[among] * radius * np.radians(stations.angle[among] - 180) / PLACES
    xyz, normal, stress, slope = (
        each.reshape(-1, *each.shape[2:])
        for each in (arcs.xyz, arcs.normal, arcs.stress, arcs.slope)
    )
    station = among.repeat(PLACES)
    side = stations.sides[station, 0]
    return Places(station, side, xyz, normal, stress, slope, area.repeat(PLACES))


class EdgeStresses:
    """The places of all stations, and each station's error. A 3D model may correct both.

    `factors` are the sets of (rows, loads) load states by which stresses are compared.
    """

    def __init__(
        self, edges: RoundedEdges, radius: Floats, factors: list[Floats], regions: Regions
    ) -> None:
        self.edges, self.factors, self.all = edges, factors, np.arange(len(radius))
        self.radius = edges.fitting(self.all, radius)
        self.reach = self.radius * reach_per_radius(edges.stations.angle)
        self._arcs = arc_places(edges, self.all, self.radius)
        self.level = self._level(self._arcs.stress).reshape(len(radius), PLACES, -1).max(axis=1)
        """(stations, sets): the highest von Mises stress by the plane model."""
        # A small stress, as on a neutral axis, may have a large error at no risk.
        self._scale = np.maximum(self.level, 0.05 * self.level.max(axis=0)).clip(1e-300)
        misfit = np.stack([largest_scatter(edges.misfit, each) for each in factors], axis=1)
        self._misfit = (misfit / self._scale).max(axis=1)
        self.hidden = self._hidden(regions)
        self.mesh_error = np.maximum(self.mesh_error_at(self.all, self.radius), self.hidden)
        self.model_error = accuracy.model_error(edges, self.all, self.radius)
        tips = self._scale, *self._tips(regions)
        self._error_by_tip = np.maximum(
            accuracy.error_by_tip(edges, *tips).max(axis=1), self.hidden
        )
        least = accuracy.least_error_by_tip(edges, self.radius, *tips).max(axis=1)
        self.mesh_error = np.maximum(self.mesh_error, (1 + least) / (1 + self.model_error) - 1)
        self.gain = np.ones(len(radius))
        """On the plane model's stress, where a 3D model has shown its error."""
        self.corrected = np.zeros(len(radius), dtype=bool)
        self.in_3d = np.zeros(len(radius), dtype=bool)
        self.past_vertex = np.zeros(len(radius), dtype=bool)
        self.stands_for = self.all.copy()
        """The station that holds its places: itself, or the anchor of its 3D model."""
        self._patches: list[Places] = []

    @property
    def error(self) -> Floats:
        """By station: the share by which the true stress may exceed that of `places`."""
        return np.where(self.by_tip, self._error_by_tip, self._error_by_margins)

    @property
    def by_tip(self) -> np.ndarray:
        """By station: the sharp model's own peak bounds the error closer than the margins do."""
        return ~self.corrected & (self._error_by_tip < self._error_by_margins)

    @property
    def _error_by_margins(self) -> Floats:
        return (1 + self.mesh_error) * (1 + self.model_error) - 1

    @property
    def places(self) -> Places:
        arcs = self._arcs[~self.in_3d[self._arcs.station]]
        gain = self.gain[arcs.station, None, None]
        return sum(self._patches, replace(arcs, stress=gain * arcs.stress, slope=gain * arcs.slope))

    def mesh_error_at(self, among: Indices, radius: Floats) -> Floats:
        misfit = self._misfit[among] * (radius / self.radius[among]) ** self.edges.exponent(among)
        return accuracy.mesh_error(self.edges, among, radius, misfit)

    def correct(self, anchor: int, centre: Floats, patch: Patch) -> None:
        """Let a 3D model round `centre` replace its stations, and scale those like the `anchor`."""
        stations = self.edges.stations
        distance = np.linalg.norm(stations.xyz - centre, axis=1)
        covered = np.isin(stations.edge, patch.runs) & (distance < VALID * self.reach[anchor])
        covered[anchor], earlier = True, self.in_3d.copy()
        patch = self._without_spikes(patch)
        level = self._level(patch.stress)
        gains = level.max(axis=0) / self._scale[covered].max(axis=0)
        peak = int(level[:, -1].argmax())
        scatter = largest_scatter(patch.scatter[peak], self.factors[-1])
        error = accuracy.SUBMODEL + float(scatter / max(level[peak, -1], 1e-300))

        twins = self.like(anchor, covered) & ~self.corrected & ~covered
        twins &= accuracy.coarseness(self.edges, self.all, self.radius) <= 1.5
        self.model_error[twins] = np.minimum(
            self.model_error[twins], error + accuracy.TRANSFER * abs(gains.max() - 1)
        )
        self.gain[twins | covered], self.corrected[twins | covered] = gains.max(), True
        fresh = covered & ~earlier
        self.model_error[fresh], self.mesh_error[fresh], self.in_3d[fresh] = error, 0, True
        self.stands_for[fresh] = anchor
        # The model has dealt with its vertex, so the stations just beyond need no margin for it.
        margin = accuracy.vertex_error(self.edges, self.all, self.radius)
        beyond = np.isin(stations.edge, patch.runs) & ~self.corrected
        beyond &= ~self.past_vertex
        beyond &= np.abs(stations.to_vertex - distance) < self.reach[anchor] / 2
        self.model_error[beyond] = ((1 + self.model_error) / (1 + margin) - 1)[beyond]
        self.past_vertex |= beyond
        owner = np.full(len(patch.xyz), anchor)
        columns = patch.xyz, patch.normal, patch.stress, patch.slope, patch.area
        self._patches.append(Places(owner, stations.sides[owner, 0], *columns))

    def _without_spikes(self, patch: Patch) -> Patch:
        """Leaves out rough nodes that top the smooth ones by less than their own scatter."""
        level = self._level(patch.stress)
        scatter = np.stack([largest_scatter(patch.scatter, each) for each in self.factors], axis=1)
        smooth = (scatter <= _ROUGH_NODE * level.max(axis=0)).all(axis=1)
        kept = smooth | (level - scatter > level[smooth].max(axis=0, initial=0)).any(axis=1)
        columns = patch.xyz, patch.normal, patch.area, patch.stress, patch.slope, patch.scatter
        return Patch(patch.runs, *(each[kept] for each in columns)) if kept.any() else patch

    def like(self, anchor: int, covered: np.ndarray | None = None) -> np.ndarray:
        """By station: of the anchor's shape, and stressed like the highest one `covered`."""
        edges, stations = self.edges, self.edges.stations
        margin = accuracy.vertex_error(edges, self.all, self.radius)
        low, high = _TWIN_AT_VERTEX if margin[anchor] else _TWIN_STRESS
        ratio = self._scale / self._scale[[anchor] if covered is None else covered].max(axis=0)
        room = edges.room(self.all, self.radius) / self.radius
        alike = np.abs(margin - margin[anchor]) < 0.02
        alike &= np.abs(np.log(room / room[anchor])) < np.log(_ALIKE)
        alike &= np.abs(stations.angle - stations.angle[anchor]) < 3
        # Opening and tearing need different corrections.
        alike &= np.abs(self._tearing - self._tearing[anchor]) < _SAME_MODE
        # The two ends of a slanting edge have the same margin, but only one is acute.
        alike &= margin < accuracy.PLAIN_VERTEX
        return alike & ((low < ratio) & (ratio < high)).all(axis=1)  # type: ignore[no-any-return]

    @cached_property
    def _tearing(self) -> Floats:
        """By station: the highest shear along the edge, as a share of the von Mises stress."""
        along = self.edges.stations.axes[self._arcs.station, 2]
        across = np.cross(along, self._arcs.normal)
        shear = np.einsum("ni,nlij,nj->nl", along, to_matrix(self._arcs.stress), across)
        highest = np.abs(shear @ self.factors[-1].T).reshape(len(self.all), -1).max(axis=1)
        return highest / self._scale[:, -1]  # type: ignore[no-any-return]

    def _level(self, stress: Floats) -> Floats:
        return np.stack([largest_mises(stress, each) for each in self.factors], axis=1)

    def _tips(self, regions: Regions) -> tuple[Floats, Floats]:
        """By station and set: the highest nodal stress beside it, and element size per radius."""
        from scipy.spatial import KDTree

        stations, stress = self.edges.stations, regions.field.stresses.stress
        reach = np.maximum(1.5 * self.reach, 0.6 * stations.length)
        near = KDTree(regions.surface.points).query_ball_point(stations.xyz, reach)
        owner, tip = self.all.repeat([len(each) for each in near]), np.zeros_like(self.level)
        np.maximum.at(tip, owner, self._level(stress[np.concatenate(near)]))
        size = np.maximum(stations.size, stations.length) / self.radius
        return tip, size[:, None]

    def _hidden(self, regions: Regions) -> Floats:
        """By station: how far a surface node beside it may exceed it, as at a small hole."""
        nodes, owner = claimed_nodes(self.edges, regions)
        level = self._level(regions.field.stresses.stress[nodes]) * regions.shortfall[nodes, None]
        # Elements smaller than the radius read more at the sharp edge than the radius would have.
        spared = np.sqrt(regions.surface.size[nodes] / self.radius[owner]).clip(0, 1)
        excess = np.zeros(len(self.radius))
        stations = self.edges.stations
        place, _ = stations.coordinates(owner, regions.surface.points[nodes])
        beyond = np.hypot(place[:, 0], place[:, 1]) > self.reach[owner]
        on_edge = regions.surface.node[np.append(stations.tips, stations.sides)]
        beyond &= ~np.isin(regions.surface.node[nodes], on_edge)
        counted = (regions.excluded[nodes] < 0) & beyond
        np.maximum.at(excess, owner, counted * (spared * (level / self._scale[owner]).max(1) - 1))
        return excess


def claimed_nodes(edges: RoundedEdges, regions: Regions) -> tuple[Indices, Indices]:
    """The surface nodes in the elements at these edges, and the nearest station of each."""
    from scipy.spatial import KDTree

    roundable = [kind.roundable for kind in regions.field.singularities.kinds]
    nodes = np.flatnonzero(np.array([*roundable, False])[regions.core])
    return nodes, KDTree(edges.stations.xyz).query(regions.surface.points[nodes])[1]
