"""One start-stop cycle at each head, as forces and torques in axes that turn with the rotor."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from cases.context import blaming
from cases.errors import InputError
from cases.structures.ball_valve.curves import factor_curves
from cases.structures.ball_valve.plant import Head
from cases.structures.ball_valve.schema import BallValveCase
from fatigue.load_path import outermost
from geometry.mesh import Floats
from handcalc import valves
from handcalc.curves import Curve
from handcalc.hydraulics import Pipe
from handcalc.valve_heads import PumpPlant, TurbinePlant

Side = Literal["drive-side", "far"]

_OUTER_STEPS = 16


@dataclass(frozen=True)
class Cycle:
    head: Head
    states: tuple[valves.ValveLoads, ...]
    """Standstill, opening, closing."""
    surge: valves.ValveLoads

    @property
    def standstill(self) -> valves.ValveLoads:
        return self.states[0]

    def moving(self, motion: valves.Motion) -> list[valves.ValveLoads]:
        """By rising angle."""
        return sorted((s for s in self.states if s.motion == motion), key=lambda s: s.angle)


@dataclass(frozen=True)
class NotchLoads:
    """What one notch carries at one head. The last step is the surge."""

    cycle: Cycle
    side: Side

    @property
    def name(self) -> str:
        return f"{self.side} notch, {self.cycle.head.name}"

    @property
    def step_names(self) -> list[str]:
        return [*(state.name for state in self.cycle.states), "surge"]

    @property
    def resultants(self) -> Floats:
        """(steps, 3): the bearing's force on the journal along y and z, and the torque."""
        torque = "drive_notch_torque" if self.side == "drive-side" else "far_notch_torque"
        states = (*self.cycle.states, self.cycle.surge)
        rows = [(*s.bearing_force_on_rotor, getattr(s, torque).value) for s in states]
        return np.array(rows) * (-1, -1, 1)

    @property
    def thinned(self) -> NotchLoads:
        """With standstill, the surge, and only those steps at which the cycle reaches furthest."""
        kept = sorted({0, *outermost(self.resultants[:-1], _OUTER_STEPS).tolist()})
        states = tuple(self.cycle.states[index] for index in kept)
        return replace(self, cycle=replace(self.cycle, states=states))


def build_cycles(case: BallValveCase) -> list[Cycle]:
    curves = factor_curves(case.factors, with_flow=case.valve.head_from == "plant")
    factors = valves.ValveFactors(curves["force"], curves["moment"], curves["force_angle"])
    rotor = valves.Rotor(
        bore=case.valve.bore,
        journal_diameter=case.rotor.journal_diameter,
        lever=case.rotor.lever,
        weight=case.rotor.weight,
        friction=case.bearing.friction,
        turns_with_force=case.rotor.turning_sense == "with-force",
    )
    sign = -1 if case.valve.machine == "pump" else 1
    surge = valves.valve_loads(rotor, factors, 90.0, sign * case.surge.head, "standstill")
    cycles = []
    for head in case.head:
        running = _running_head(case, head, curves)
        with blaming(f'head "{head.name}"'):
            states = valves.valve_cycle(
                rotor, factors, running, sign * head.static, step=case.valve.angle_step
            )
        cycles.append(Cycle(head, states, surge))
    return cycles


def _running_head(
    case: BallValveCase, head: Head, curves: Mapping[str, Curve]
) -> Curve | PumpPlant | TurbinePlant:
    if case.valve.head_from == "table":
        return Curve(head.running or ())
    if case.valve.machine == "turbine":
        assert case.turbine
        return TurbinePlant(case.valve.bore, curves["flow"], case.turbine.flow, head.static)
    assert case.pump
    curve = Curve(case.pump.curve)
    if head.static >= curve.ys[0]:
        raise InputError(
            f'head "{head.name}": the pump cannot start against a static head of '
            f"{head.static / 1000:g} m; lower it, or check pump.curve"
        )
    with blaming("pump.pipe"):
        pipes = [Pipe(**pipe.model_dump()) for pipe in case.pump.pipe]
    return PumpPlant(case.valve.bore, curves["flow"], curve, head.static, pipes)
