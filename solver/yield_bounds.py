"""Lower and upper bounds of the limit load on one mesh, from repeated linear solves.

The static theorem is a conic programme: the largest λ for which stresses within the yield
surface balance λ f. The kinematic theorem is its dual. Mehrotra's interior-point method solves
both, each step being one linear solve with new moduli. Elastic compensation changes the moduli
too, but a single point can hold its lower bound back; here no stress ever leaves the surface.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.sparse import bsr_array

from geometry.mesh import Floats
from solver import cones
from solver.face_fitting import dot
from solver.flow import Flow

Respond = Callable[[Floats], Floats]
"""From (nodes, 3) forces to the velocities that the supports allow."""

Factorise = Callable[[bsr_array], Respond]
"""Each response holds until the next matrix is factorised."""

_BULK = 300.0
"""Bulk modulus per modulus of flow. Each step also removes the dilatation that the last left."""

_TOWARDS_BOUNDARY = 0.95
"""Share of the longest step that is taken."""

_CORRECTORS, _LONG_ENOUGH, _BOLDER, _SPREAD = 3, 0.9, 0.3, 3.0
"""A step that is not long enough is corrected: where a bolder one would end, no point shall be
further from the mean gap than the spread. This spares a quarter of the factorisations."""


@dataclass(frozen=True, eq=False)
class Bounds:
    lower: float
    upper: float
    velocity: Floats
    """(nodes, 3): the mechanism, on which the load does unit work."""
    rate: Floats
    """(cells, points): its equivalent strain rate."""


@dataclass(frozen=True, eq=False)
class _State:
    """A point of the iteration, or a step from one."""

    load_factor: float
    stress: Floats
    """(cells, points, 7): 1, then the stress as a share of yield; in the cone if admissible."""
    pressure: Floats
    """(cells,): the mean stress, in MPa."""
    velocity: Floats
    flow: Floats
    """(cells, points, 7): a bound on the strain rate, then minus the rate."""
    dilatation: Floats

    def stepped(self, step: _State, static: float, kinematic: float) -> _State:
        return _State(
            self.load_factor + static * step.load_factor,
            self.stress + static * step.stress,
            self.pressure + static * step.pressure,
            self.velocity + kinematic * step.velocity,
            self.flow + kinematic * step.flow,
            self.dilatation + kinematic * step.dilatation,
        )

    def longest(self, step: _State, share: float = 1.0) -> tuple[float, float]:
        """The lengths of the static and the kinematic step."""
        static = share * cones.longest_step(self.stress, step.stress)
        return min(1.0, static), min(1.0, share * cones.longest_step(self.flow, step.flow))


@dataclass(frozen=True, eq=False)
class YieldProblem:
    flow: Flow
    strength: Floats
    """(cells,): the yield strength, in MPa."""
    forces: Floats
    """(nodes, 3)."""
    factorise: Factorise

    def bounds(self) -> Iterator[Bounds]:
        """Ever closer ones, one for each factorisation."""
        state = self._elastic()
        while True:
            rate = np.linalg.norm(state.flow[..., 1:], axis=2)
            swelling = self.flow.volume.sum(axis=1) @ (state.pressure * state.dilatation)
            upper = float(np.sum(self._capacity * rate) + swelling)
            lower = state.load_factor / np.linalg.norm(state.stress[..., 1:], axis=2).max()
            yield Bounds(float(lower), upper, state.velocity, rate)
            state = self._improved(state)

    @property
    def _capacity(self) -> Floats:
        return self.strength[:, None] * self.flow.volume

    def _elastic(self) -> _State:
        """An elastic solution, scaled to lie well within yield."""
        moduli = np.broadcast_to(np.eye(6), (*self.flow.volume.shape, 6, 6))
        bulk = _BULK * self.strength
        matrix = self.flow.matrix(moduli * self.strength[:, None, None, None], bulk)
        velocity = self.factorise(matrix)(self.forces)
        rate, dilatation = self.flow.rates(velocity)
        size, work = np.linalg.norm(rate, axis=2, keepdims=True), np.vdot(self.forces, velocity)
        factor = 0.8 / size.max()
        bound = size + 0.5 * np.average(size[..., 0], weights=self._capacity * size[..., 0])
        stress, flow = cones.joined(1.0, factor * rate), cones.joined(bound, -rate) / work
        pressure = factor * bulk * dilatation
        return _State(factor, stress, pressure, velocity / work, flow, dilatation / work)

    def _gap(self, state: _State) -> float:
        return float(np.average(dot(state.stress, state.flow)[..., 0], weights=self._capacity))

    def _improved(self, state: _State) -> _State:
        scaling = cones.Scaling.between(state.stress, state.flow)
        stiffness, head, tail = scaling.eta**2, scaling.w[..., :1], scaling.w[..., 1:]
        corner = 2 * head**2 - 1
        coupling = 2 * head * tail / corner
        softening = (2 * tail / corner)[..., :, None] * tail[..., None, :]
        moduli = stiffness[..., None] * (np.eye(6) - softening)
        bulk = _BULK * self.strength * stiffness.mean(axis=(1, 2))
        strength = self.strength[:, None, None]
        respond = self.factorise(self.flow.matrix(strength[..., None] * moduli, bulk))
        to_load = respond(self.forces)

        def newton(wanted: Floats) -> _State:
            """The step for which Δstress + W² Δflow = `wanted`, in equilibrium."""
            initial = wanted[..., 1:] - coupling * wanted[..., :1]
            relaxed = respond(self.flow.forces(strength * initial, bulk * state.dilatation))
            factor = float(np.vdot(self.forces, relaxed) / np.vdot(self.forces, to_load))
            velocity = factor * to_load - relaxed
            rate, dilatation = self.flow.rates(velocity)
            stress = cones.joined(0.0, initial + (moduli @ rate[..., None])[..., 0])
            bound = wanted[..., :1] / (stiffness * corner) + dot(coupling, rate)
            pressure = bulk * (state.dilatation + dilatation)
            flow = cones.joined(bound, -rate)
            return _State(factor, stress, pressure, velocity, flow, dilatation)

        step = self._corrected(state, scaling, newton)
        return state.stepped(step, *state.longest(step, _TOWARDS_BOUNDARY))

    def _corrected(
        self, state: _State, scaling: cones.Scaling, newton: Callable[[Floats], _State]
    ) -> _State:
        """Mehrotra's step, lengthened by Gondzio's correctors (Comput. Optim. Appl. 6, 1996)."""

        def products(of: _State) -> Floats:
            return cones.product(scaling.inverse_times(of.stress), scaling.times(of.flow))

        def towards(target: Floats) -> _State:
            correction = scaling.times(cones.quotient(target, scaling.times(state.flow)))
            return newton(correction - state.stress)

        predictor, gap = newton(-state.stress), self._gap(state)
        predicted = self._gap(state.stepped(predictor, *state.longest(predictor)))
        target = -products(predictor)
        target[..., 0] += gap * (predicted / gap) ** 3
        step = towards(target)
        for _ in range(_CORRECTORS):
            lengths = np.array(state.longest(step))
            if lengths.min() > _LONG_ENOUGH:
                break
            bold = state.stepped(step, *np.minimum(1, lengths + _BOLDER))
            mean = max(self._gap(bold), gap * (predicted / gap) ** 3)
            target += cones.centring(products(bold), mean / _SPREAD, mean * _SPREAD)
            centred = towards(target)
            if sum(state.longest(centred)) <= lengths.sum():
                break
            step = centred
        return step
