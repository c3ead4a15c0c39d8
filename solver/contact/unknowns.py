"""The forces of all zones and ties as one vector, in the order of `Law`."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.sparse import block_diag, csr_array, diags_array, vstack
from scipy.spatial import KDTree

from geometry.mesh import Floats, Indices
from solver.bolts import Tie
from solver.contact.law import Law
from solver.contact.zone import Zone
from solver.space import Space


class Unknowns:
    def __init__(self, zones: Sequence[Zone], ties: Sequence[Tie], space: Space) -> None:
        self.zones, self.ties = zones, ties
        ends = np.cumsum([len(zone.area) for zone in zones])
        self.corners = np.split(np.arange(ends[-1]), ends[:-1])
        """Those of each zone."""
        friction = np.repeat([zone.source.friction for zone in zones], np.diff(ends, prepend=0))
        rough = np.flatnonzero(friction)
        self.law = Law(len(friction), rough, friction[rough], np.full(len(ties), np.nan))
        self._corner = np.r_[np.arange(len(friction)), np.repeat(rough, 2)]
        self._axis = np.r_[np.zeros(len(friction), dtype=int), np.tile([1, 2], len(rough))]
        self._frames = np.concatenate([zone.frames for zone in zones])

        self.local_rows = space.from_mesh(
            vstack([z.rows[i] for i in range(3) for z in zones], "csr")
        )
        """(3 × corners, unknowns of the space): along each axis of the frames, rough or not."""
        patterns = [_row(tie, self.local_rows.shape[1]) for tie in ties]
        chosen = self.local_rows[self._axis * len(friction) + self._corner]
        self.rows = csr_array(vstack([chosen, *patterns]))
        """B: the gaps open by B u, and the forces act as Bᵀ λ."""

        self.area = np.concatenate([zone.area for zone in zones])[self._corner]
        """For all but the ties."""
        self.gap = np.concatenate([*(z.gap for z in zones), np.zeros(2 * len(rough) + len(ties))])
        springs = np.array([tie.compliance for tie in ties])
        rest = diags_array(np.r_[np.zeros(2 * len(rough)), springs, 0.0])
        self.compliance = csr_array(block_diag([*(z.compliance for z in zones), rest]))[:-1, :-1]
        give = np.concatenate([zone.give for zone in zones])
        under_ties = np.median(give) * np.array([np.sum(tie.forces**2) for tie in ties])
        self.give = np.r_[give[self._corner], springs + under_ties]
        """About the diagonal of the flexibility."""
        self.is_preloaded = any(tie.preloads for tie in ties)

    def preloads(self, level: int) -> Floats:
        """For each tie; NaN if it has none."""
        return np.array([tie.preloads[level] if tie.preloads else np.nan for tie in self.ties])

    def by_corner(self, values: Floats) -> Floats:
        """From (unknowns, states) to (corners, axes of the frame, states)."""
        found = np.zeros((self.law.corners, 3, values.shape[1]))
        found[self._corner, self._axis] = values[: len(self._corner)]
        return found

    def grip(self, motions: Floats, held: np.ndarray | bool = True) -> Floats:
        """(k, k): a quadratic form that is zero for the (nodes, 3, k) motions that nothing resists.

        Only the unknowns that are `held` count.
        """
        moved = self.rows @ motions.reshape(self.rows.shape[1], motions.shape[2])
        totals = np.concatenate([np.full(len(z.area), z.area.sum()) for z in self.zones])
        sizes = np.array([np.linalg.norm(tie.forces, axis=1).sum() for tie in self.ties])
        weights = held * np.r_[self.area / totals[self._corner], 1 / sizes**2]
        return moved.T @ (weights[:, None] * moved)

    def turn(self, sectors: int) -> csr_array | None:
        """Turns forces by one sector about x; None unless that takes each corner to another."""
        cos, sin = np.cos(2 * np.pi / sectors), np.sin(2 * np.pi / sectors)
        rotation = np.array([[1, 0, 0], [0, cos, -sin], [0, sin, cos]])
        points = np.concatenate([zone.points for zone in self.zones])
        size = np.ptp(points, axis=0).max()
        apart = size * np.concatenate([zone.face for zone in self.zones])
        tree = KDTree(np.column_stack([points, apart]))
        distance, image = tree.query(np.column_stack([points @ rotation.T, apart]))
        if self.ties or distance.max() > 1e-6 * size:
            return None
        count, rough = len(points), self.law.rough
        blocks = self._frames[image[rough], 1:] @ rotation @ self._frames[rough, 1:].mT
        pairs = np.arange(count, len(self.give)).reshape(-1, 2)
        rows = np.r_[image, np.repeat(pairs[np.searchsorted(rough, image[rough])], 2)]
        columns = np.r_[np.arange(count), np.tile(pairs, 2).ravel()]
        values = np.r_[np.ones(count), blocks.ravel() + 1e-30]  # Zeros stay in the pattern.
        return csr_array((values, (rows, columns)), shape=(len(self.give),) * 2)

    def even_forces(self, count: int) -> Floats:
        """(unknowns, k): even pressure and shear on about `count` patches, and each tie alone."""
        directions, columns = self._frames[self._corner, self._axis], []
        for zone, corners in zip(self.zones, self.corners, strict=True):
            wanted = max(1, count * len(corners) / self.law.corners)
            for patch in _bisected(zone.points, np.arange(len(corners)), round(np.log2(wanted))):
                inside = self.area * np.isin(self._corner, corners[patch])
                columns.append(inside * (self._axis == 0))
                if zone.source.friction:
                    tangents = zone.frames[patch[len(patch) // 2], 1:]
                    columns += [inside * (self._axis > 0) * (directions @ t) for t in tangents]
        found = np.zeros((len(self.give), len(columns) + len(self.ties)))
        found[: len(self.area), : len(columns)] = np.transpose(columns)
        found[self.law.ties, len(columns) :] = np.eye(len(self.ties))
        return found


def _row(tie: Tie, width: int) -> csr_array:
    columns = (3 * tie.nodes[:, None] + np.arange(3)).ravel()
    return csr_array((tie.forces.ravel(), columns, [0, len(columns)]), shape=(1, width))


def _bisected(points: Floats, members: Indices, times: int) -> list[Indices]:
    if times <= 0 or len(members) < 8:
        return [members]
    own = points[members]
    order = np.argsort(own[:, np.ptp(own, axis=0).round(6).argmax()].round(6), kind="stable")
    halves = np.array_split(members[order], 2)
    return [patch for half in halves for patch in _bisected(points, half, times - 1)]
