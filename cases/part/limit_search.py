"""The lowest limit load of many load states, from the analysis of a few.

Stresses within yield add up: if a state is Σ c s of others, 1/λ is at most Σ |c|/λ(s). So a state
is analysed only if neither that sum nor its load of first yield shows it to be the stronger one.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from cases.part.limit_meshes import LimitMeshes
from geometry.mesh import Floats

_AS_GOOD = 0.97
"""A state whose bound reaches this share of the lowest analysed one is left at that bound."""

_AMPLE = 1.5
"""States whose bound from earlier ones is this many times what they need get no costly analysis."""

_SAME_MECHANISM = 0.5
"""Share of the plastic work in common from which one state's mesh error holds for another."""

_EFFORT_IF_CLEAR, _MOST_EFFORT = 3e5, 5e6
"""As `Collapse.effort` counts it; the first is about the cost of an everyday run."""

_SECOND_MESH_EFFORT = 3e7
"""One mesh proves little, so the second may cost more."""


@dataclass(eq=False)
class LimitSearch:
    start: Callable[[Floats], LimitMeshes]
    """Makes the analysis of one state."""
    first_yield: Callable[[Floats], Floats]
    """For (states, loads) factors: the multiple of each at which the part starts to yield."""
    analysed: list[LimitMeshes] = field(default_factory=list)
    trusts_one_mesh: bool = False
    """A single mesh then gets the ordinary allowance, and not that for a hidden narrow zone."""
    is_decided: bool = False
    """The part fails whatever its limit load, so little effort is spent on that."""

    @property
    def weakest(self) -> LimitMeshes:
        return min(self.analysed, key=self.lower_of)

    @property
    def has_one_mesh(self) -> bool:
        return all(len(each.runs) == 1 for each in self.analysed)

    def answering(self, questions: Sequence[tuple[Floats, float]]) -> LimitSearch:
        """Analysed for each pair of (states, loads) factors and the load factor that they need.

        A single mesh is trusted, unless that would turn a miss into a pass.
        """
        for states, wanted in questions:
            self._analyse(states, wanted)
        trusting = replace(self, trusts_one_mesh=True)
        matters = any(self.bound(s) < wanted <= trusting.bound(s) for s, wanted in questions)
        return self if matters else trusting

    def _analyse(self, states: Floats, wanted: float) -> None:
        """Raise the `bound` of all (states, loads); less closely where it is far from `wanted`."""
        own: dict[LimitMeshes, float] = {}  # to the multiple of our state that it analyses
        while True:
            bounds = self.first_yield(states)
            state = self._least_covered(states, bounds)
            ceiling = min((each.ceiling * own[each] for each in own), default=np.inf)
            is_clear = self.is_decided or bounds[state] >= wanted or ceiling < wanted
            spare = _EFFORT_IF_CLEAR if is_clear else _MOST_EFFORT
            spare -= sum(each.effort for each in self.analysed)
            weakest = min(own, key=lambda each: self.lower_of(each) * own[each], default=None)
            if weakest is None or bounds[state] < _AS_GOOD * self.lower_of(weakest) * own[weakest]:
                if spare <= 0 and (weakest or bounds[state] >= _AMPLE * wanted):
                    return
                analysis, scale = self._analysis_of(states[state], ceiling)
                if own.get(analysis, np.inf) <= scale:
                    return
                own[analysis] = scale
                continue
            weakest = self._like_a_refined(weakest) or weakest
            if not is_clear and self.has_one_mesh:
                spare = max(spare, _SECOND_MESH_EFFORT)
            if weakest.is_settled or not weakest.refine(spare):
                return

    def _analysis_of(self, factors: Floats, enough: float) -> tuple[LimitMeshes, float]:
        """That of a multiple of these factors, and the size of that multiple."""
        for analysis in self.analysed:
            multiple = float(analysis.factors @ factors / (factors @ factors))
            misfit = np.linalg.norm(analysis.factors - multiple * factors)
            if misfit <= 1e-9 * np.linalg.norm(analysis.factors):
                return analysis, abs(multiple)
        self.analysed.append(analysis := self.start(factors))
        analysis.refine(enough=enough)
        return analysis, 1.0

    def bound(self, states: Floats) -> float:
        """A lower bound for all (states, loads), from what is analysed so far."""
        bounds = self.first_yield(states)
        return float(bounds[self._least_covered(states, bounds)])

    def lower_of(self, analysis: LimitMeshes) -> float:
        lower = analysis.likely_lower if self.trusts_one_mesh else analysis.lower
        if like := self._like_a_refined(analysis):
            lower = analysis.runs[0][1].lower * like.lower / like.runs[0][1].upper
        return max(lower, float(self.first_yield(analysis.factors[None])[0]))

    def _like_a_refined(self, analysis: LimitMeshes) -> LimitMeshes | None:
        """For a state with one mesh: a refined one that collapses in the same place."""
        if len(analysis.runs) > 1 or analysis.is_cheap:
            return None
        work = analysis.runs[0][1].dissipation
        for other in self.analysed:
            theirs = other.runs[0][1].dissipation
            is_model = len(other.runs) > 1 and len(theirs) == len(work)
            if is_model and np.minimum(work, theirs).sum() > _SAME_MECHANISM:
                return other
        return None

    def _least_covered(self, states: Floats, bounds: Floats) -> int:
        """The state with the lowest bound. It raises `bounds` in place, as far as that takes."""
        from scipy.optimize import linprog

        loads = np.eye(states.shape[1])
        known = np.vstack([loads, *(each.factors for each in self.analysed)])
        usage = 1 / np.array([*self.first_yield(loads), *map(self.lower_of, self.analysed)])
        raised = set[int]()
        while self.analysed and (state := int(bounds.argmin())) not in raised:
            sums = np.vstack([known, -known]).T
            found = linprog(np.tile(usage, 2) / usage.max(), A_eq=sums, b_eq=states[state])
            if found.success and found.fun > 0:
                bounds[state] = max(bounds[state], 1 / (found.fun * usage.max()))
            raised.add(state)
        return int(bounds.argmin())
