"""The stress that sharp inner edges have with a radius, from the solution of the sharp model."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from operator import call

import numpy as np

from geometry.mesh import Floats, Indices
from geometry.topology import members
from postproc import tensors
from postproc.edges.intensities import Intensities, WindowFit
from postproc.edges.local_model import PLACES, local_model
from postproc.edges.stations import Stations
from postproc.edges.submodel import reach_per_radius
from postproc.edges.vertices import End
from postproc.edges.wedge import Complexes
from postproc.stress_field import StressField
from postproc.volume import lame_constants

Fits = tuple[Intensities, ...]

_WINDOW = 0.6
"""Radius of the window, as a share of the room or of the edge's radius of curvature."""

_AT_VERTEX = 1.5
"""Radius of the window at a vertex, in edge radii: the radius evens out the stress that far."""

SMALLEST_WINDOW, _LARGEST_WINDOW = 1.5, 4.0
"""In element sizes."""

_OVER_A_LEDGE, _IN_A_SLOT = 0.5, 0.02
"""The least share of a radius that is assessed where it has no room. Our own choice."""

_RUN_OUT = 4.0
"""Within this many radii of a vertex, a face that tapers off does not limit the radius."""

_FREE_END = 1.5
"""Distance from a vertex, in radii, at which half the constraint of plane strain is left."""


@dataclass(frozen=True, eq=False)
class Arcs:
    """Places along the radius at some stations. Tensors in the part's axes, for unit loads."""

    xyz: Floats
    """(stations, places, 3), mm."""
    normal: Floats
    stress: Floats
    """(stations, places, loads, 6), MPa."""
    slope: Floats
    """Its change with depth, MPa/mm."""


class RoundedEdges:
    """The stations of one solved mesh, ready to be given any radius.

    `radius` (mm, by station) sets how closely vertices are looked at; `arcs` takes any.
    `remember` may spare the fit, where it has seen these arguments before.
    """

    def __init__(
        self,
        field: StressField,
        stations: Stations,
        ends: list[End],
        radius: Floats,
        remember: Callable[[Callable[[], Fits]], Fits] = call,
    ) -> None:
        self.field, self.stations, self.ends = field, stations, ends
        body = field.stresses.surface.body[stations.sides[:, 0]]
        lam, mu = lame_constants(field.problem.materials, body)
        self._poisson = lam / (2 * (lam + mu))
        wanted = self.wanted_window(np.arange(len(stations)), radius)
        self.window = wanted.clip(SMALLEST_WINDOW * stations.size, _LARGEST_WINDOW * stations.size)
        # Few local models serve all rough stations.
        step = np.where(self.window > wanted, 10, 2)
        self.angle = (np.round(stations.angle / step) * step).astype(np.int64)

        alike = members(self.angle)

        def fits() -> Fits:
            fit = WindowFit(field)
            return tuple(
                fit(stations[own], angle, self.window[own]) for angle, own in alike.items()
            )

        self._found = dict(zip(alike, remember(fits), strict=True))
        self._row = np.empty(len(stations), dtype=np.int64)
        self.misfit = np.empty((len(stations), len(field.displacement)))
        """(stations, loads): the stress in the window that the wedge's field leaves unexplained."""
        for angle, own in alike.items():
            self._row[own], self.misfit[own] = np.arange(len(own)), self._found[angle].misfit

    def room(self, among: Indices, radius: Floats) -> Floats:
        """The length, in mm, beside which this radius must be small for the plane local model."""
        room = self._across(self.stations.room, among, radius)
        return np.maximum(room, radius * reach_per_radius(self.stations.angle[among]))

    def with_room(self, among: Indices, radius: Floats) -> Floats:
        """The radius, or the largest one that its faces have room for."""
        width = self._across(self.stations.free_width, among, radius)
        return np.minimum(radius, width / reach_per_radius(self.stations.angle[among]))

    def fitting(self, among: Indices, radius: Floats) -> Floats:
        """The radius to be assessed. Where it is less than the given one, its stress is higher."""
        # A large radius runs over a low ledge or a sliver; into a slot it does not go.
        is_ledge = self.stations.free_width[among] >= self.stations.room[among]
        least = np.where(is_ledge, _OVER_A_LEDGE, _IN_A_SLOT) * radius
        return np.maximum(self.with_room(among, radius), least)

    def wanted_window(self, among: Indices, radius: Floats) -> Floats:
        """The largest in which the wedge's field holds, mm."""
        radius = self.fitting(among, radius)
        near_vertex = np.maximum(_AT_VERTEX * radius, self.stations.to_vertex[among])
        across = np.maximum(_WINDOW * self.room(among, radius), radius)
        return np.minimum(across, near_vertex)

    def _across(self, width: Floats, among: Indices, radius: Floats) -> Floats:
        stations = self.stations
        widest = np.zeros(stations.edge.max() + 1)
        np.maximum.at(widest, stations.edge, width)
        widening = (_RUN_OUT * radius / stations.to_vertex[among]).clip(1)
        bend = 1 / np.linalg.norm(stations.curvature[among], axis=1).clip(1e-12)
        return np.min([width[among] * widening, widest[stations.edge[among]], bend], axis=0)  # type: ignore[no-any-return]

    def exponent(self, among: Indices) -> Floats:
        """1 − λ of the opening term: the stress grows as the radius to minus this power."""
        angles, index = np.unique(self.angle[among], return_inverse=True)
        lowest = [local_model(angle).wedge.exponents[0].real for angle in angles.tolist()]
        return 1 - np.array(lowest)[index]  # type: ignore[no-any-return]

    def arcs(self, among: Indices, radius: Floats) -> Arcs:
        """For the stations `among`, each with its `radius`, which should be `fitting`."""
        stress, slope = np.empty((2, len(among), PLACES, self.misfit.shape[1], 6))
        xyz, normal = np.empty((2, len(among), PLACES, 3))
        for angle, rows in members(self.angle[among]).items():
            own, size, model = among[rows], radius[rows, None], local_model(angle)
            found, axes = self._found[angle], self.stations.axes[own, None]
            scaled = found.terms[self._row[own]] * (size ** (model.wedge.exponents - 1))[:, None]
            cos, sin = np.cos(model.normal_angle)[:, None], np.sin(model.normal_angle)[:, None]
            normal[rows] = cos * axes[:, :, 0] + sin * axes[:, :, 1]
            centre = -axes[:, :, 0] / np.sin(model.wedge.half_angle)
            xyz[rows] = self.stations.xyz[own, None] + size[..., None] * (centre - normal[rows])

            # Towards a free end the stress along the edge dies away, and with it the constraint.
            constraint = 1 / (1 + (_FREE_END * size / self.stations.to_vertex[own, None]) ** 2)
            strain, plain = found.lengthwise[self._row[own]].transpose(2, 0, 1)
            uniform = constraint * strain + (1 - constraint) * plain
            poisson = (constraint * self._poisson[own, None])[..., None]
            along = np.broadcast_to(axes[:, :, 2], normal[rows].shape)
            local_axes = np.stack([normal[rows], np.cross(along, normal[rows]), along], axis=-1)
            stress[rows] = _tensor(scaled, model.stress, poisson, uniform, local_axes)
            slope[rows] = _tensor(
                scaled / size[..., None], model.slope, poisson, 0 * uniform, local_axes
            )
        return Arcs(xyz, normal, stress, slope)


def _tensor(
    terms: Complexes, unit: Complexes, poisson: Floats, uniform: Floats, axes: Floats
) -> Floats:
    """The sum of the terms' `unit` stresses, with σ_zz = ν (σ_nn + σ_tt) + `uniform`."""
    nn, tt, nt, nz, tz = np.tensordot(terms, unit, (2, 1)).real.transpose(3, 0, 2, 1)
    local = np.stack([nn, tt, poisson * (nn + tt) + uniform[:, None], nt, tz, nz], axis=-1)
    turned = tensors.rotate(local.reshape(-1, *local.shape[2:]), axes.reshape(-1, 3, 3))
    return turned.reshape(local.shape)
