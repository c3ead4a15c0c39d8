"""Reactions and section forces from equilibrium alone. N and mm.

A wrench is six numbers: a force, and a moment about some point. Where equilibrium leaves reactions
open, only the open part is taken from FE.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cache, cached_property

import numpy as np

from geometry.mesh import Floats, Selection
from postproc.spreads import Spread, load_forces, mass_of, reaction_patterns, spread_over
from solver import problem as given
from solver.wrenches import moved

X_AXIS = np.array([1.0, 0.0, 0.0])
_NOISE = 1e-4
"""Share of a unit reaction that is put down to the faceting of the mesh; our own margin."""


@dataclass(frozen=True, eq=False)
class Acting:
    """A support, or one action of a load, with the patterns of force that it can exert."""

    name: str
    source: given.Action | given.Support
    spread: Spread
    patterns: Floats
    """(places, patterns, 6), about the origin. An action has one pattern: itself at factor 1."""
    _ahead: dict[bytes, Floats] = field(default_factory=dict)

    @cached_property
    def resultants(self) -> Floats:
        """(patterns, 6), about the origin."""
        return np.sum(self.patterns, axis=0)

    def ahead(self, points: Floats, normal: Floats) -> Floats:
        """(planes, patterns, 6): all beyond the plane through each point, about the origin."""
        key = points.tobytes() + normal.tobytes()
        if key not in self._ahead:
            flat = self.patterns.reshape(len(self.patterns), -1)
            sums, shifts = self.spread.ahead(flat, normal, points @ normal)
            sums, shifts = sums.reshape(len(points), -1, 6), shifts.reshape(len(points), -1, 6)
            sums[..., 3:] += np.cross(normal, shifts[..., :3])
            self._ahead[key] = sums
        return self._ahead[key]

    def centre_ahead(self, point: Floats) -> Floats:
        """The centre of the places beyond the plane across x through `point`."""
        spread = self.spread
        moments = spread.size[:, None] * np.column_stack([spread.xyz, np.ones(len(spread.xyz))])
        (sums,), (shifts,) = spread.ahead(moments, X_AXIS, point[:1])
        return (sums[:3] + shifts[3] * X_AXIS) / sums[3] if sums[3] else point


@dataclass(frozen=True, eq=False)
class FreeBody:
    """Forces on a part that are in equilibrium: the loads of one state, and their reactions."""

    strengths: dict[Acting, Floats]
    """For each action and support, the multiple of each of its patterns."""

    @property
    def active(self) -> list[Acting]:
        """Those that exert a force."""
        return [acting for acting, strength in self.strengths.items() if strength.any()]

    def wrench(self, acting: Acting) -> Floats:
        """(6,): all that it exerts, about the centre of its places."""
        return moved(self.strengths[acting] @ acting.resultants, acting.spread.centre)

    def ahead(self, acting: Acting, points: Floats, normal: Floats = X_AXIS) -> Floats:
        """(planes, 6): what it exerts beyond the plane through each point, about that point."""
        return moved(self.strengths[acting] @ acting.ahead(points, normal), points)

    def section_forces(self, points: Floats, normal: Floats = X_AXIS) -> Floats:
        """(planes, 6): all that acts beyond the plane through each point, about that point."""
        return np.sum([self.ahead(each, points, normal) for each in self.strengths], axis=0)


class Statics:
    """Where a part is loaded and held, and the equations of equilibrium that follow."""

    def __init__(self, problem: given.Problem) -> None:
        mesh = problem.mesh
        self.size, self._middle = mesh.size, mesh.points[mesh.facets[:, 0]].mean(axis=0)
        self.lever = np.repeat([1.0, self.size], 3)
        """A wrench divided by this has six comparable forces."""

        @cache
        def spread(on: Selection | None, finely: bool = False) -> Spread:
            return mass_of(problem, finely) if on is None else spread_over(mesh, on, finely)

        self.applied: dict[Acting, int] = {}
        """Each action, with the index of its load."""
        for index, load in enumerate(problem.loads):
            for action in load.actions:
                if isinstance(action, given.Displacement):
                    continue  # Its force is the reaction of its support.
                if isinstance(action, given.BodyForce):
                    places = spread(None, isinstance(action, given.Rotation))
                elif isinstance(action, given.Resultant):
                    places = spread(action.on)
                else:
                    finely = isinstance(action, given.BearingPressure | given.Hydrostatic)
                    places = spread(Selection(action.on.faces), finely)
                patterns = _wrenches(load_forces(action, places)[:, None], places)
                self.applied[Acting(load.name, action, places, patterns)] = index

        # The patterns of each support are combined so that their resultants are orthonormal.
        self.supports: list[Acting] = []
        self._bases = []
        for support in problem.supports:
            places = spread(support.on)
            patterns = _wrenches(reaction_patterns(support, places, mesh), places)
            basis, triangle = np.linalg.qr(self._scaled(patterns.sum(axis=0)).T)
            patterns = np.linalg.inv(triangle).T @ patterns
            self.supports.append(Acting(support.name, support, places, patterns))
            self._bases.append(basis)
        self.acting = [*self.applied, *self.supports]

        left, values, right = np.linalg.svd(np.hstack([np.zeros((6, 0)), *self._bases]))
        rank = int((values > _NOISE).sum())
        self._balancing = -(left[:, :rank] / values[:rank]) @ right[:rank]
        self._self_balanced = right[rank:]
        self._redundant_bodies = [FreeBody(self._by_support(each)) for each in right[rank:]]

    def solve(self, factors: Floats, fe_reactions: Floats) -> FreeBody:
        """Balance the loads at these (loads,) factors.

        `fe_reactions` is (supports, 6), about the origin; a determinate part does not use it.
        """
        loads = {acting: factors[[index]] for acting, index in self.applied.items()}
        total = sum((factor @ acting.resultants for acting, factor in loads.items()), np.zeros(6))
        reactions = self._scaled(total) @ self._balancing
        if len(free := self._self_balanced):
            pairs = zip(self._scaled(fe_reactions), self._bases, strict=True)
            reactions += np.hstack([wrench @ basis for wrench, basis in pairs]) @ free.T @ free
        return FreeBody(loads | self._by_support(reactions))

    def determinate(self, support: Acting) -> np.ndarray:
        """Which of the six components of its reaction follow from equilibrium alone."""
        return ~self._beyond_noise([body.wrench(support) for body in self._redundant_bodies])

    def redundant(self, point: Floats) -> np.ndarray:
        """Which section forces on the plane across x through `point` rest on reactions from FE."""
        return self._beyond_noise([b.section_forces(point[None]) for b in self._redundant_bodies])

    def unknown(self, point: Floats, normal: Floats = X_AXIS) -> np.ndarray:
        """Which section forces depend on how a support that the plane divides shares its load."""
        found = np.zeros(6, dtype=bool)
        for support in self.supports:
            source, (low, high) = support.source, support.spread.reach(normal)
            patterned = isinstance(source, given.Pivot) or (
                isinstance(source, given.Bearing)
                and not (source.tilt == "held" and source.stiffness)
            )
            if not patterned and low.min() < point @ normal < high.max():
                beyond = moved(support.patterns[high > point @ normal], point)
                each = np.abs(beyond).sum(axis=0) / self.lever
                found |= (each > _NOISE * each.max(axis=1, keepdims=True)).any(axis=0)
        return found

    def _beyond_noise(self, wrenches: list[Floats]) -> np.ndarray:
        return (np.abs(wrenches).reshape(-1, 6) > 10 * _NOISE * self.lever).any(axis=0)

    def _scaled(self, wrench: Floats) -> Floats:
        return moved(wrench, self._middle) / self.lever

    def _by_support(self, reactions: Floats) -> dict[Acting, Floats]:
        ends = np.cumsum([basis.shape[1] for basis in self._bases], dtype=int)
        return dict(zip(self.supports, np.split(reactions, ends)[:-1], strict=True))


def _wrenches(forces: Floats, spread: Spread) -> Floats:
    return np.concatenate([forces, np.cross(spread.xyz[:, None], forces)], axis=-1)
