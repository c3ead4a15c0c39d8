"""The head across a ball valve against its angle (0° open, 90° closed). mm and mm³/s.

A table of heads is simply a `Curve`; the two plants here offer the same `at(angle)`.

>>> plant = TurbinePlant(1000, Curve([(0, 1), (90, 0)]), flow=2e9, static_head=80_000)
>>> plant.at(0).value, plant.at(90).value
(0.0, 80000)
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from handcalc.curves import Curve, Reading
from handcalc.errors import require, require_non_negative, require_positive
from handcalc.hydraulics import WATER, Fluid, Pipe


@dataclass(frozen=True)
class PumpPlant:
    """H = H_pump(Q) − H_static − H_friction(Q), with Q = k_q · A · √(2·g·H).

    Args:
        bore: Of the valve, in mm.
        flow_factor: k_q against the angle in degrees.
        pump_curve: The head in mm against the flow in mm³/s.
        static_head: In mm.
        pipes: Those whose friction counts.
        fluid: What is pumped.
    """

    bore: float
    flow_factor: Curve
    pump_curve: Curve
    static_head: float
    pipes: Sequence[Pipe] = ()
    fluid: Fluid = WATER

    def __post_init__(self) -> None:
        _require_valve(self.bore, self.flow_factor)
        require_non_negative(static_head=self.static_head)
        shut_off = self.pump_curve.at(0).value
        require(
            self.static_head < shut_off,
            "static_head",
            f"is more than the pump can start against; keep it below {shut_off:g} mm",
        )

    def flow(self, angle: float) -> float:
        """In mm³/s, with the valve at `angle` degrees."""
        from scipy.optimize import brentq

        opening = self.flow_factor.at(angle).value * math.pi * self.bore**2 / 4
        if opening == 0:
            return 0.0
        gravity = self.fluid.gravity

        def surplus(flow: float) -> float:
            return self._head(flow) - (flow / opening) ** 2 / (2 * gravity)

        beyond_any = opening * math.sqrt(4 * gravity * max(self.pump_curve.ys))
        return float(brentq(surplus, 0.0, beyond_any))

    def at(self, angle: float) -> Reading:
        """The head across the valve in mm, at `angle` degrees."""
        flow, known = self.flow(angle), self.pump_curve.xs
        head = self._head(flow)
        if flow < known[0]:
            # A pump's head mostly rises as its flow falls, so only this end can be unsafe.
            doubts = (
                "The flow falls below the pump curve's first point, whose head is kept. "
                "Add the head at zero flow to the curve.",
            )
            return Reading(head, given=False, warnings=doubts, doubts=doubts)
        beyond = ("The flow exceeds the pump curve's last point, whose head is kept.",)
        return Reading(head, given=False, warnings=beyond if flow > known[-1] else ())

    def _head(self, flow: float) -> float:
        friction = sum(pipe.head_loss(flow, self.fluid).value for pipe in self.pipes)
        return self.pump_curve.at(flow).value - self.static_head - friction


@dataclass(frozen=True)
class TurbinePlant:
    """H = (1/k_q² − 1) · v²/2g at a steady flow, but no more than the plant's static head.

    Keeping the full flow while the valve throttles errs on the safe side. Water hammer is extra.

    Args:
        bore, flow_factor, static_head, fluid: As for `PumpPlant`.
        flow: In mm³/s.
    """

    bore: float
    flow_factor: Curve
    flow: float
    static_head: float
    fluid: Fluid = WATER

    def __post_init__(self) -> None:
        _require_valve(self.bore, self.flow_factor)
        require_positive(flow=self.flow, static_head=self.static_head)

    def at(self, angle: float) -> Reading:
        """The head across the valve in mm, at `angle` degrees."""
        factor = self.flow_factor.at(angle).value
        velocity = 4 * self.flow / (math.pi * self.bore**2)
        loss = (1 / factor**2 - 1) * velocity**2 / (2 * self.fluid.gravity) if factor else math.inf
        return Reading(min(loss, self.static_head), given=False)


def _require_valve(bore: float, flow_factor: Curve) -> None:
    require_positive(bore=bore)
    in_range = min(flow_factor.ys) >= 0 and max(flow_factor.ys) <= 1
    require(in_range, "flow_factor", "must run from 1 (open) to 0 (closed); check the curve")
