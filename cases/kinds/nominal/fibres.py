"""The places round the notched section that are assessed."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

import fatigue
from cases.errors import InputError
from cases.kinds.nominal.schema import NominalCase
from geometry.mesh import Floats


def bending_planes(case: NominalCase) -> list[int]:
    """For each load 0, or 1 if a turn sets its bending moment at right angles to another."""
    bending = {load.name for load in case.load if load.bending_moment}
    planes: dict[str, int] = {}
    for step in case.step:
        if not (step.turn and bending.issuperset(step.turn)):
            continue
        if case.notch.diameter is None:
            raise InputError(
                f'step "{step.name}", turn: a flat bar is bent in its own plane alone, so its '
                'bending moment cannot turn; use kind = "part"'
            )
        first, second = step.turn
        planes.setdefault(first, 1 - planes.get(second, 1))
        if planes.setdefault(second, 1 - planes[first]) == planes[first]:
            raise InputError(
                f'step "{step.name}", turn: earlier turns put "{first}" and "{second}" in one '
                "plane, so they are not at right angles; give this step loads of its own"
            )
    return [planes.get(load.name, 0) for load in case.load]


def fibres(
    stress: Floats, planes: list[int], assess: Callable[[Floats], fatigue.SurfaceResult]
) -> dict[str, Floats]:
    """The (loads, 4) nominal stresses of the fibres that can govern, by their names."""
    if not any(planes):
        # Bending adds to the axial stress on one side of the bar and takes from it on the other.
        other = stress * [1, -1, 1, 1]
        return {"side stretched by a positive moment": stress, "opposite side": other}
    degrees = np.arange(360)
    ring = np.tile(stress, (len(degrees), 1, 1))
    ring[..., 1] *= np.cos(np.radians(degrees[:, None] - 90 * np.array(planes))).round(15)
    found = assess(ring)
    utilisations = [
        found.static_utilisation,
        *([found.fatigue.utilisation] if found.fatigue else []),
    ]
    # Under rotating bending alone all fibres are alike, and the first stands for them.
    worst = (int(np.argmax(each >= each.max() * (1 - 1e-6))) for each in utilisations)
    return {f"fibre at {degrees[index]}°": ring[index] for index in worst}
