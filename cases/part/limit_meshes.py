"""The limit load of one load state on ever finer meshes of its own, with their error."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np

from cases.part.fe_result import MeshSolver
from cases.part.setup import Setup
from geometry.errors import MeshingError
from geometry.mesh import Floats, Meridian, Mesh, Selection
from geometry.model import Refinement, Spot
from solver.problem import Ground

if TYPE_CHECKING:
    from solver.limit_load import Collapse

_FIRST_SCALE = 3.0
"""Element sizes of the first mesh, against those for the stresses: collapse ignores fillets."""

_FINER_OUTSIDE, _FINER_ALL_OVER, _FINER_IN_MECHANISM = 0.8, 0.65, 0.55
"""Element sizes of each mesh against the last."""

_MECHANISM = 0.6
"""The mechanism is the most strained cells that together do this share of the plastic work."""

_WIDE = 0.2
"""A mechanism with more than this share of the cells is refined with the whole part."""

_ONE_MESH_ERROR = 0.15
"""Allowed for on a single mesh, which on the references is 4 % low to 7 % high."""

_ONE_BRICK_ERROR = 0.25
"""Added to a given mesh of bricks: one across a wall bends at √(2/3) of its plastic moment."""

_SMEARED = 0.6
"""Taken off a coarse first mesh instead. It smears a narrow shear zone or a hinge line over whole
elements: a clamped plate came out 1.5 times too strong, and a punched one more than twice."""

_LEAST_ERROR = 0.025
"""The error is twice the change from the last mesh, as a shear band converges slowly, and at
least this. docs/limit-load.md has the evidence."""

_SETTLED = 0.02
"""The change at which refinement ends."""

_SLIGHT_EFFORT = 10_000
"""As `Collapse.effort` counts it. Below it, as on a meridian, a further mesh costs little."""

_REALLY_FINER = 1.4
"""The least growth in the number of cells from mesh to mesh."""

_MOST_MESHES, _MOST_CHEAP_MESHES = 4, 8


@dataclass(eq=False)
class LimitMeshes:
    """Call `refine` until `is_settled`, or until the bounds are close enough for the purpose."""

    mesh_solver: MeshSolver
    setup: Setup
    strengths: Mapping[int, float]
    """The yield strength of each body, MPa."""
    factors: Floats
    """(loads,): the state."""
    runs: list[tuple[Mesh, Collapse]] = field(default_factory=list)
    is_exhausted: bool = False
    _last: Refinement | None = None

    @property
    def change(self) -> float:
        """From the last mesh but one, as a share; negative as a stiff mesh gets finer."""
        coarse, fine = (collapse.upper for _, collapse in self.runs[-2:])
        return fine / coarse - 1

    def _error(self, sign: int) -> float:
        """How far the true value may lie above (+1) or below (−1) the last mesh's."""
        if len(self.runs) > 1:
            return min(max(_LEAST_ERROR, 2 * sign * self.change), _SMEARED)
        if sign < 0:
            return _SMEARED if self.mesh_solver.model.refinable else _ONE_MESH_ERROR
        return _ONE_BRICK_ERROR if self.runs[0][1].corners.shape[1] == 8 else _ONE_MESH_ERROR

    @property
    def lower(self) -> float:
        return self.runs[-1][1].lower * (1 - self._error(-1))

    @property
    def likely_lower(self) -> float:
        """As `lower`, if a single mesh hides no narrow zone."""
        return self.lower if len(self.runs) > 1 else self.runs[0][1].lower * (1 - _ONE_MESH_ERROR)

    @property
    def upper(self) -> float:
        """Infinite where a force crushes the elements at its edge, point or excluded face."""
        return np.inf if _is_crushed(self.setup, *self.runs[-1]) else self.ceiling

    @property
    def ceiling(self) -> float:
        """What no finer mesh will raise `lower` above, crushed or not."""
        return self.runs[-1][1].upper * (1 + self._error(+1))

    @property
    def is_settled(self) -> bool:
        is_compared = len(self.runs) > 1 and not self.is_cheap
        return self.is_exhausted or (is_compared and abs(self.change) <= _SETTLED)

    @property
    def is_cheap(self) -> bool:
        return self.effort <= _SLIGHT_EFFORT

    @property
    def effort(self) -> float:
        return sum(collapse.effort for _, collapse in self.runs)

    def refine(self, spare: float = np.inf, enough: float = np.inf) -> bool:
        """Solve on the next mesh, unless that fails or takes more than the `spare` effort.

        On the first mesh, a lower bound of `enough` will do.
        """
        from solver.limit_load import EFFORT_EXPONENT, limit_load

        solver = self.mesh_solver
        if spare < 2 * self.effort and not self.is_cheap:
            return False
        try:
            refinement, mesh = self._next_mesh()
        except MeshingError:
            return False
        if self.runs and not self.is_cheap:
            last, found = self.runs[-1]
            if found.effort * (len(mesh.cells) / len(last.cells)) ** EFFORT_EXPONENT > spare:
                return False
        enough = np.inf if self.runs else enough / (1 - self._error(-1))
        expected = self.runs[-1][1].upper if self.runs else None
        compute = partial(
            limit_load,
            self.setup.problem(mesh),
            self.factors,
            self.strengths,
            enough=enough,
            expected=expected,
            linear_solver=solver.settings.solver,
        )
        conditions = self.setup.conditions, self.strengths
        state = self.factors.tolist(), enough, expected, solver.settings.solver
        key = "limit load", solver.model.fingerprint(), refinement, conditions, state
        with solver.phase("finding the limit load", f"on a mesh of {len(mesh.points):,} nodes"):
            collapse = solver.context.store.fetch(key, compute)
        self.runs.append((mesh, collapse))
        self._last = refinement
        count = len(self.runs)
        is_done = count >= _MOST_MESHES and (not self.is_cheap or abs(self.change) <= _SETTLED / 2)
        self.is_exhausted = is_done or count == _MOST_CHEAP_MESHES or not solver.model.refinable
        return True

    def _next_mesh(self) -> tuple[Refinement, Mesh]:
        solver = self.mesh_solver
        if self._last is None:
            coarse = replace(solver.first, scale=_FIRST_SCALE * solver.first.scale)
            try:
                return coarse, solver.mesh(coarse)
            except MeshingError:
                return solver.first, solver.mesh(solver.first)
        spots = _spots(*self.runs[-1])
        finer = Refinement(
            spots=(*self._last.spots, *spots),
            scale=self._last.scale * (_FINER_OUTSIDE if spots else _FINER_ALL_OVER),
            max_unknowns=solver.settings.max_unknowns,
        )
        # A shape keeps a least number of elements, and the same mesh twice would prove nothing.
        found = self.runs[-1][1]
        while _cells_like(found, solver.mesh(finer)) < _REALLY_FINER * len(found.volume):
            finer = replace(finer, scale=finer.scale * _FINER_OUTSIDE)
        return finer, solver.mesh(finer)


def _solved_meridian(collapse: Collapse, mesh: Mesh) -> Meridian | None:
    return mesh.meridian if collapse.corners.shape[1] == 3 else None


def _cells_like(collapse: Collapse, mesh: Mesh) -> int:
    """How many cells would be solved: more sectors do not make a meridian finer."""
    meridian = _solved_meridian(collapse, mesh)
    return len(meridian.triangles if meridian else mesh.cells)


def _spots(mesh: Mesh, collapse: Collapse) -> list[Spot]:
    """None for a wide mechanism."""
    order = np.argsort(-(collapse.dissipation / collapse.volume), kind="stable")
    count = np.searchsorted(np.cumsum(collapse.dissipation[order]), _MECHANISM) + 1
    if count > _WIDE * len(order):
        return []
    corners = collapse.corners[order[:count]]
    first, second = np.transpose(list(combinations(range(corners.shape[1]), 2)))
    # A swept cell is long in one direction, and a cell of a thin wall short in one.
    sizes = np.sort(np.linalg.norm(corners[:, first] - corners[:, second], axis=2))[:, 1]
    if mesh.meridian and not _solved_meridian(collapse, mesh):
        # Each spot becomes a ring. The small cells of a fillet are fine enough, and cost the most.
        work = collapse.dissipation[order[:count]]
        sizes = np.maximum(sizes, np.quantile(sizes, 0.5, weights=work, method="inverted_cdf"))
    return [
        Spot(tuple(centre), _FINER_IN_MECHANISM * size, size / 2)
        for centre, size in zip(corners.mean(axis=1).tolist(), sizes.tolist(), strict=True)
    ]


def _is_crushed(setup: Setup, mesh: Mesh, collapse: Collapse) -> bool:
    """Whether the mechanism is no more than the cells under an idealised load or support."""
    loaded = [getattr(each, "on", Selection()) for load in setup.loads for each in load.actions]
    held = [support.on for support in setup.supports]
    excluded = {face for on in setup.exclusions.values() for face in on.faces}
    places = [on for on in (*loaded, *held) if not on.faces and (on.edges or on.nodes)]
    places += [on for on in loaded if on.faces and excluded.issuperset(on.faces)]
    # A contact would spread its force as it yields; here that keeps its elastic distribution.
    places += [each.on for each in setup.contacts]
    places += [each.on for each in setup.supports if isinstance(each, Ground)]
    if not places:
        return False
    nodes, cells = np.concatenate([mesh.nodes_of(on) for on in places]), mesh.cells
    if meridian := _solved_meridian(collapse, mesh):
        nodes, cells = meridian.source_node[nodes], meridian.triangles
    touching = np.isin(cells, nodes).any(axis=1)
    return bool(collapse.dissipation[touching].sum() > _MECHANISM)
