"""A roller that only pushes. Forces in N, moments in N·mm.

Where the counterweight outweighs deck and traffic, the girder cannot stay on its roller. The drive
then holds the balance beam, and the girder hangs from hinge and tie rod: still determinate.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from cases.casefile.schema.loading import History
from cases.errors import InputError
from cases.structures.bascule_bridge.schema import UNIT_FORCE, BasculeBridgeCase
from geometry.mesh import Floats
from handcalc.check import Calculation, Given, derive

ROD, DECK = "tie rod", "deck"
"""Loads of the FE model."""


def rod_lever(case: BasculeBridgeCase) -> float:
    """Of the tie rod about the hinge, in mm."""
    return case.tie_rod.position * math.sin(math.radians(case.tie_rod.angle))


def rod_force_under(case: BasculeBridgeCase, full: float, traffic_moment: ArrayLike) -> Floats:
    """For moments of the traffic about the hinge. `full` is what the counterweight can pull."""
    moment = case.deck.weight * case.deck.position + np.asarray(traffic_moment, dtype=float)
    if case.girder.roller == "held down":
        return np.full_like(moment, full)
    if moment.min() < 0:
        raise InputError(
            "history: its upward forces lift the deck, which neither roller nor tie rod can hold. "
            'Traffic counts downwards; check the signs, or set girder.roller = "held down"'
        )
    return np.minimum(moment / rod_lever(case), full)


def landing_position(case: BasculeBridgeCase, full: float) -> float:
    """Of the traffic load when it sets the girder down on its roller; within the span."""
    lacking = full * rod_lever(case) - case.deck.weight * case.deck.position
    return min(max(lacking / case.traffic.load, 0.0), case.girder.span)


def holding_lines(case: BasculeBridgeCase, full: float) -> tuple[Calculation, Calculation]:
    """For the empty bridge: the force in the tie rod, and the moment that the drive holds."""
    inputs: dict[str, Given] = {
        "F_G": (case.deck.weight, "N"),
        "x_G": (case.deck.position, "mm"),
        "x_D": (case.tie_rod.position, "mm"),
        "α": (case.tie_rod.angle, "°"),
        "F": (full, "N"),
        "l_x": (case.balance_beam.rod_arm, "mm"),
        "l_y": (case.balance_beam.rod_offset, "mm"),
    }
    inputs["F_0"] = rod = derive(
        "Force in the tie rod without traffic",
        "F_0 = F_G · x_G / (x_D · sin(α))",
        "N",
        inputs,
        source="Moments about the hinge, with nothing on the roller",
    )
    return rod, derive(
        "Moment that the drive holds on the balance beam",
        "M_H = (F − F_0) · (l_x · sin(α) − l_y · cos(α))",
        "N·mm",
        inputs,
        source="Moments about the pivot of the balance beam",
    )


class TrafficHistory(History):
    """For the FE model: deck and tie rod stay on, and the rod's force follows each sample."""

    bridge: BasculeBridgeCase
    full_rod_force: float

    @classmethod
    def of(cls, history: History, case: BasculeBridgeCase, full: float) -> Self:
        return cls.model_construct(**dict(history), bridge=case, full_rod_force=full)

    def completed(self, factors: Floats, loads: Sequence[str]) -> Floats:
        case = self.bridge
        # Statics on the typed forces; no FE result is added up here.
        forces, arms = UNIT_FORCE * factors, [case.traffic.loads.get(name, 0.0) for name in loads]
        rod = rod_force_under(case, self.full_rod_force, forces @ arms)
        factors[:, loads.index(ROD)] = rod / UNIT_FORCE
        factors[:, loads.index(DECK)] = case.deck.weight / UNIT_FORCE
        return factors
