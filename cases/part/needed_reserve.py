"""Without a limit load, K_p is 1. Says which K_p would turn a miss into a pass."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

from cases.results.remarks import Remark, doubt
from fatigue import PointResult


def needed_reserve(
    result: PointResult, assess_with: Callable[[float], PointResult]
) -> Iterator[Remark]:
    """`assess_with` assesses the same point with another K_p."""
    if _utilisation(result) <= 1:
        return
    # Both the static strength and σ_BK,max grow in proportion to K_p.
    needed = math.ceil(100 * _utilisation(result)) / 100
    found = assess_with(needed)
    remedy = (
        "K_p is the limit load over the load at first yield; give it as "
        "notch.plastic_notch_factor, or run the CAD model, for which it is worked out."
    )
    if _utilisation(found) <= 1:
        yield doubt(f"K_p decides: it is taken as 1, and {needed:g} would pass. {remedy}")
    elif found.static_utilisation <= 1 < result.static_utilisation:
        static = math.ceil(100 * result.static_utilisation) / 100
        yield doubt(f"The static miss rests on K_p = 1, and {static:g} would mend it. {remedy}")


def _utilisation(result: PointResult) -> float:
    return max(result.static_utilisation, result.fatigue.utilisation if result.fatigue else 0.0)
