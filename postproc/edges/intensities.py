"""How strong each term of the wedge's field is at each station: the notch stress intensities.

The terms are fitted by least squares to the stresses at the integration points in a window round
the station, whose axes follow the curved edge. The elements at the edge itself count little, so
the mesh need not resolve the radius, only the window.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geometry.elements import element_of
from geometry.measures import extents
from geometry.mesh import Floats, Indices
from geometry.topology import distinct, members
from postproc import tensors
from postproc.edges.shadows import SHADOWED, shadows
from postproc.edges.stations import Stations
from postproc.edges.wedge import FACE_LOADS, turned, wedge_of
from postproc.stress_field import StressField
from postproc.volume import cell_stress, lame_constants

_RIDGE = 3e-3
"""Damps the higher terms, which a few coarse elements cannot tell from the leading ones."""

_BEYOND_FACES = np.radians(20)
"""Curved faces let material lie this far outside the wedge."""

_ACROSS = [0, 1, 3, 5, 4]
"""Of a tensor's six components, the five that the wedge's terms have."""

_TWICE_THE_SHEAR = np.sqrt([1, 1, 2, 2, 2])

_CHUNK = 4000
"""Cells in the windows that are handled at once, so that they stay in the processor's cache."""


@dataclass(frozen=True, eq=False)
class Intensities:
    """At stations of one angle, for each load at factor 1; MPa and mm."""

    terms: Floats
    """(stations, loads, terms): the factor on each term of the wedge."""
    lengthwise: Floats
    """(stations, loads, 2): E ε_zz, and σ_zz, at the edge."""
    misfit: Floats
    """(stations, loads): root mean square of the stress that the terms leave unexplained."""


class WindowFit:
    """Fits the wedge's terms on one solved mesh."""

    def __init__(self, field: StressField) -> None:
        from scipy.spatial import KDTree

        self.field, self.element = field, element_of(field.mesh.cells)
        corners = field.mesh.cells[:, : len(self.element.corners)]
        self.tree = KDTree(field.mesh.points[corners].mean(axis=1))
        each_point = len(corners), len(self.element.quadrature(2)[0])
        self._volume, self._xyz = np.zeros(len(corners)), np.empty((*each_point, 3))
        self._stress = np.empty((*each_point, len(field.displacement), 6))

    def __call__(self, stations: Stations, angle: float, window: Floats) -> Intensities:
        """`window` is its radius at each station, mm; at least about the elements' size."""
        reach = np.hypot(window, _half_length(stations, window))
        near = self.tree.query_ball_point(stations.xyz, reach, return_sorted=True)
        self._evaluate(np.concatenate(near).astype(np.int64))
        chunks = members(np.cumsum([len(each) for each in near]) // _CHUNK).values()
        found = [self._fit(stations[each], angle, window[each], near[each]) for each in chunks]
        return Intensities(*map(np.concatenate, zip(*found, strict=True)))

    def _evaluate(self, cells: Indices) -> None:
        """Find the place, volume and stress at the integration points of cells, each once."""
        mesh, (reference, _) = self.field.mesh, self.element.quadrature(2)
        new = distinct(cells[self._volume[cells] == 0])
        if len(new):
            solved = mesh, self.field.displacement, self.field.problem.materials
            self._stress[new] = cell_stress(*solved, new, reference)
            self._xyz[new] = self.element.shape(reference) @ mesh.points[mesh.cells[new]]
            self._volume[new] = extents(mesh.points, mesh.cells[new])[0]

    def _fit(
        self, stations: Stations, angle: float, window: Floats, near: Sequence[Sequence[int]]
    ) -> tuple[Floats, ...]:
        """`near` are the cells round each station."""
        wedge, surface = wedge_of(angle), self.field.stresses.surface
        body, half_length = surface.body[stations.sides[:, 0]], _half_length(stations, window)
        cells, points = np.concatenate(near).astype(np.int64), self._xyz.shape[1]
        owner = np.repeat(np.arange(len(stations)), [points * len(each) for each in near])
        place, swept = stations.coordinates(owner, self._xyz[cells].reshape(-1, 3))
        cell, point = cells.repeat(points), np.tile(np.arange(points), len(cells))
        rho = np.hypot(place[:, 0], place[:, 1]) / window[owner]
        theta, along = np.arctan2(place[:, 1], place[:, 0]), place[:, 2] / half_length[owner]
        weight = self._volume[cell] * rho * _taper(rho) * _taper(along)
        inside = np.abs(theta) < wedge.half_angle + _BEYOND_FACES
        inside &= (-stations.span[owner, 0] < place[:, 2]) & (place[:, 2] < stations.span[owner, 1])
        kept = np.flatnonzero(
            inside & (weight > 0) & (self.field.mesh.cell_body[cell] == body[owner])
        )
        owner = owner[kept]
        rho, theta, along, weight = (each[kept] for each in (rho, theta, along, weight))
        stress = tensors.rotate(
            self._stress[cell[kept], point[kept]], stations.carried_axes(owner, swept[kept])
        )
        weight = np.sqrt(weight / np.bincount(owner, weight, len(stations))[owner])

        loaded = self._face_loads(stations)
        curvature = np.einsum("nik,nk->ni", stations.axes[:, :2], stations.curvature)[owner]
        columns, known = _columns(
            angle, rho * window[owner], theta, along * half_length[owner], curvature
        )
        polar = turned(stress[..., _ACROSS], theta[:, None]) * _TWICE_THE_SHEAR
        polar -= loaded[owner] @ known
        lam, mu = lame_constants(self.field.problem.materials, body)
        poisson = (lam / (2 * (lam + mu)))[owner, None]
        lengthwise = stress[..., 2] - poisson * (stress[..., 0] + stress[..., 1])
        lengthwise = np.concatenate([lengthwise, stress[..., 2]], axis=1)
        plane = np.column_stack([rho**0, rho * np.cos(theta), rho * np.sin(theta), along])

        bounds = np.searchsorted(owner, np.arange(len(stations) + 1))
        terms, misfit = _least_squares(columns, polar, weight, bounds, undamped=3)
        strain, _ = _least_squares(plane[..., None], lengthwise[..., None], weight, bounds, 1)
        terms = np.concatenate([terms[..., : len(wedge.shapes)], loaded], axis=2)
        return terms, strain.reshape(len(stations), 2, -1, 4)[..., 0].swapaxes(1, 2), misfit

    def _face_loads(self, stations: Stations) -> Floats:
        """(stations, loads, 6): the traction on both faces, as the wedge's last terms take it."""
        stresses = self.field.stresses
        normal = stresses.surface.normal[stations.sides]
        along = np.broadcast_to(stations.axes[:, None, 2], normal.shape)
        axes = np.stack([normal, np.cross(along, normal), along], axis=2)
        stress = tensors.to_matrix(stresses.stress[stations.sides])
        traction = np.einsum("nfik,nflkj,nfj->nlfi", axes, stress, normal)
        traction[np.abs(traction) < 1e-9 * np.abs(stress).max(initial=0)] = 0
        return traction.reshape(len(stations), -1, FACE_LOADS)  # type: ignore[no-any-return]


def _columns(
    angle: float, rho: Floats, theta: Floats, z: Floats, curvature: Floats
) -> tuple[Floats, Floats]:
    """(points, columns, 5) stresses to be fitted, and those of the faces' loads.

    The wedge's free terms come first; then its leading three times z, and times z².
    """
    wedge = wedge_of(angle)
    theta, z = theta.clip(-wedge.half_angle, wedge.half_angle), z[:, None, None]
    shapes = wedge.tabulated_stress(rho, theta) * _TWICE_THE_SHEAR
    shadow = shadows(angle, rho, theta) * _TWICE_THE_SHEAR
    shapes[:, SHADOWED] += (curvature[:, None, :, None] * shadow[:, :, :2]).sum(axis=2)
    linear, quadratic = shapes[:, :3] * z, shapes[:, :3] * z**2
    linear[:, SHADOWED] += shadow[:, :, 2]
    quadratic[:, SHADOWED] += 2 * z * shadow[:, :, 2]
    columns = np.concatenate([shapes[:, :-FACE_LOADS], linear, quadratic], axis=1)
    return columns, shapes[:, -FACE_LOADS:]


def _half_length(stations: Stations, window: Floats) -> Floats:
    return np.maximum(window, 0.75 * stations.length)


def _taper(share: Floats) -> Floats:
    return (1 - share**2).clip(0)


def _least_squares(
    columns: Floats, values: Floats, weight: Floats, bounds: Indices, undamped: int
) -> tuple[Floats, Floats]:
    """Fits (points, terms, k) to (points, cases, k) between each two `bounds`.

    Returns the (fits, cases, terms) factors, and the (fits, cases) size of what is left.
    """
    count, parts = columns.shape[1:]
    rows = np.concatenate([columns, values], axis=1) * weight[:, None, None]
    rows = rows.swapaxes(1, 2).reshape(-1, rows.shape[1])
    products = np.array([each.T @ each for each in np.split(rows, parts * bounds[1:-1])])
    gram, right = products[:, :count, :count], products[:, :count, count:]
    damping = np.einsum("nii->ni", gram) * np.where(np.arange(count) < undamped, 1e-9, _RIDGE)
    factors = np.linalg.solve(gram + (damping + 1e-300)[..., None] * np.eye(count), right)
    explained = (factors * (2 * right - gram @ factors)).sum(axis=1)
    left = np.einsum("nii->ni", products[:, count:, count:]) - explained
    return factors.swapaxes(1, 2), np.sqrt(left.clip(0))
