"""The sharp inner edges of a mesh, as stations along them with their axes and their room."""

from __future__ import annotations

from dataclasses import dataclass, fields

import numpy as np

from geometry.elements import element_of
from geometry.measures import unit
from geometry.mesh import Floats, Indices, Mesh
from postproc.edges.vertices import End, find_runs, nearest_ends
from postproc.edges.wedge import Complexes
from postproc.singularities import find_joints, sharp_edge_faults
from postproc.surface import Surface, sum_by
from solver.problem import Problem

_OTHER_FACE = 30.0
"""Degrees by which the surface must turn to count as no longer the wedge's face."""

_FACETS_SEARCHED = 160


@dataclass(frozen=True, eq=False)
class Stations:
    """One in the middle of each element side along the edges. Lengths in mm."""

    xyz: Floats
    sides: Indices
    """(n, 2): the station as a surface node of the face at +α, and of that at −α."""
    tips: Indices
    """(n, 2): the surface nodes at the ends of the element side."""
    axes: Floats
    """(n, 3, 3) by rows: into the material, across, and along the edge."""
    angle: Floats
    """Degrees through the material."""
    curvature: Floats
    """(n, 3): of the edge, towards its centre."""
    length: Floats
    """Of the element side."""
    size: Floats
    """How far the elements at the edge reach away from it."""
    edge: Indices
    """Label of the smooth run of edge that it lies on."""
    span: Floats
    """(n, 2): how far that run goes on, backwards and forwards; infinite round a loop."""
    to_vertex: Floats
    """Distance to the nearest end that does not lie on a support or a plane of symmetry."""
    vertex: Indices
    """Which of the ends that is, or −1."""
    room: Floats
    """Across the edge, the distance to the nearest other surface: face width or wall thickness."""
    free_width: Floats
    """How much of its faces a radius may take. The two corners of a slot share its width."""

    def __len__(self) -> int:
        return len(self.xyz)

    def __getitem__(self, among: Indices) -> Stations:
        return Stations(*(getattr(self, entry.name)[among] for entry in fields(self)))

    def coordinates(self, owner: Indices, xyz: Floats) -> tuple[Floats, Floats]:
        """Place of each point, seen from its station along the osculating circle; and the angle
        swept along that circle."""
        bend = np.linalg.norm(self.curvature, axis=1).clip(1e-9 / self.length)[owner]
        x, y, z = np.einsum("nik,nk->in", self.axes[owner], xyz - self.xyz[owner])
        # The real part points to the centre of curvature, the imaginary one along its axis.
        inward = self._inward(owner)
        offset = (x + 1j * y) * inward.conj()
        swept = np.arctan2(bend * z, 1 - bend * offset.real)
        closer = offset.real * np.cos(swept) - z * np.sin(swept) + 2 * np.sin(swept / 2) ** 2 / bend
        place = (closer + 1j * offset.imag) * inward
        return np.column_stack([place.real, place.imag, swept / bend]), swept

    def carried_axes(self, owner: Indices, swept: Floats) -> Floats:
        """The axes of stations, carried by an angle along their osculating circles."""
        axes, inward = self.axes[owner], self._inward(owner)[:, None]
        centre = inward.real * axes[:, 0] + inward.imag * axes[:, 1]
        cos, sin = np.cos(swept)[:, None], np.sin(swept)[:, None]
        change = (cos - 1) * centre - sin * axes[:, 2]
        carried = (
            axes[:, 0] + inward.real * change,
            axes[:, 1] + inward.imag * change,
            cos * axes[:, 2] + sin * centre,
        )
        return np.stack(carried, axis=1)

    def _inward(self, owner: Indices) -> Complexes:
        """The direction to the centre of curvature, in the plane across the edge."""
        local = np.einsum("nik,nk->ni", self.axes, self.curvature)
        return np.exp(1j * np.arctan2(local[:, 1], local[:, 0]))[owner]  # type: ignore[no-any-return]


def find_stations(
    problem: Problem, surface: Surface, coarse: Surface
) -> tuple[Stations, list[End]] | None:
    """None without an edge that can be rounded. The room is measured on the `coarse` surface."""
    joints = find_joints(surface)
    kept = sharp_edge_faults(problem, surface, joints) == 0
    if not kept.any():
        return None
    segments, sides, angle = joints.segments[kept], joints.sides[kept], joints.angle[kept]
    start, end, xyz = surface.points[segments].swapaxes(0, 1)
    upper, lower = surface.normal[sides].swapaxes(0, 1)
    inward, across = -unit(upper + lower), unit(lower - upper)
    axes = np.stack([inward, across, np.cross(inward, across)], axis=1)
    length = np.linalg.norm(start - xyz, axis=1) + np.linalg.norm(end - xyz, axis=1)
    curvature = 4 * (start + end - 2 * xyz) / length[:, None] ** 2
    curvature -= (curvature * axes[:, 2]).sum(axis=1, keepdims=True) * axes[:, 2]
    edge, ends = find_runs(problem, surface, segments, sides)
    span, to_vertex, vertex = nearest_ends(ends, xyz, axes[:, 2], edge)
    size = _size(problem.mesh, surface.node[segments[:, 2]], axes[:, 2])
    room, free_width = _room(coarse, xyz, axes, angle)
    stations = Stations(
        xyz, sides, segments[:, :2], axes, angle, curvature, length, size,
        edge, span, to_vertex, vertex, room, free_width,
    )  # fmt: skip
    return stations, ends


def _size(mesh: Mesh, middles: Indices, along: Floats) -> Floats:
    station = np.full(len(mesh.points), -1)
    station[middles] = np.arange(len(middles))
    cells, places = np.nonzero(station[mesh.cells] >= 0)
    owner = station[mesh.cells[cells, places]]
    offsets = mesh.points[mesh.cells[cells]] - mesh.points[middles[owner], None]
    reach = np.linalg.norm(np.cross(offsets, along[owner, None]), axis=2).max(axis=1)
    return sum_by(owner, reach, len(middles)) / np.bincount(owner)


def _room(surface: Surface, xyz: Floats, axes: Floats, angle: Floats) -> Floats:
    """(2, n): `room` and `free_width`, from the nearest foreign facet in the plane across."""
    from scipy.spatial import KDTree

    corners = surface.facets[:, : len(element_of(surface.facets).corners)]
    count = min(_FACETS_SEARCHED, len(corners))
    searched, near = KDTree(surface.points[corners].mean(axis=1)).query(xyz, np.arange(count) + 1)
    points = np.einsum("nfck,nik->nfci", surface.points[corners[near]] - xyz[:, None, None], axes)
    # The slight shift keeps the plane off the nodes and faces of a regular mesh.
    height = points[..., 2] - 1e-6 * searched[:, -1:, None]
    crossed = (height > 0) != np.roll(height > 0, -1, axis=2)
    crossed &= (crossed.sum(axis=2) == 2)[..., None]
    station, facet, side = np.nonzero(crossed)
    after = (side + 1) % corners.shape[1]
    low, high = height[station, facet, side], height[station, facet, after]
    share = (low / (low - high))[:, None]
    cuts = ((1 - share) * points[station, facet, side] + share * points[station, facet, after])[
        :, :2
    ]
    nodes = corners[near[station, facet]]
    normals = surface.normal[np.take_along_axis(nodes, np.column_stack([side, after]), axis=1)]
    normal = np.einsum(
        "nk,nik->ni", (1 - share) * normals[:, 0] + share * normals[:, 1], axes[station]
    )

    station, (one, other) = station[::2], cuts.reshape(-1, 2, 2).swapaxes(0, 1)
    half = np.radians(angle[station]) / 2
    # The face at +α, on the side of positive y, has its normal at α + 90°.
    expected = np.where((one + other)[:, 1] > 0, 1, -1) * (half + np.pi / 2)
    direction = (normal[:, 0] + 1j * normal[:, 1]).reshape(-1, 2)
    turn = np.angle(direction * np.exp(-1j * expected)[:, None], deg=True)
    foreign = np.abs(turn) > np.minimum(_OTHER_FACE, 0.7 * (angle[station] - 180))[:, None]
    step = other - one
    nearest = (-(one * step).sum(axis=1) / (step**2).sum(axis=1).clip(1e-300)).clip(0, 1)
    nearest = np.where(foreign.all(axis=1), nearest, foreign[:, 1])
    closest = one + nearest[:, None] * step
    distance = np.linalg.norm(closest, axis=1)
    # A chord of the edge's own faces may pass on the wrong side of the station.
    own = np.abs(np.angle(direction * np.exp(1j * expected)[:, None])).max(axis=1) < np.radians(8)
    own &= distance < 0.15 * np.linalg.norm(step, axis=1)
    counted = foreign.any(axis=1) & ~own
    convex = (np.sign(expected) * turn.mean(axis=1) < 0) & (np.abs(turn).max(axis=1) < 150)
    behind = np.abs(np.arctan2(closest[:, 1], closest[:, 0])) < half - np.radians(10)
    room = np.tile(searched[:, -1], (2, 1))
    np.minimum.at(room[0], station[counted], distance[counted])
    np.minimum.at(room[1], station[counted], (distance / np.where(convex | behind, 1, 2))[counted])
    return room.clip(1e-4 * searched[:, -1])  # type: ignore[no-any-return]
