"""Which stations of the welds must converge, and where the next mesh is finer.

The constants are our own.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from cases.part.refining import Estimate
from cases.part.welds.errors import Judged, sufficient_size
from geometry.mesh import Floats
from geometry.model import Spot
from postproc.convergence import finer_spot

_WORTH_REFINING = 0.5
"""Share of the part's highest weld from which a weld's own peaks are refined on early meshes."""

_TIE, _MOST_SPOTS = 0.93, 56
"""Stations within this share of a peak are refined with it, up to so many spots."""

_NEEDED = 2.0
"""Spots of a higher priority than this serve the verdict, and may be four times as many."""

_SHRINK, _RADIUS = 0.6, 2.4
"""Of a spot: its most size per that of the present elements, and its radius in its own."""


class _Wish(NamedTuple):
    priority: float
    xyz: Floats
    size: float
    """That would do."""
    present_size: float


def plan(
    groups: Sequence[Judged], tolerance: float, *, early: bool, local: bool
) -> tuple[list[Estimate], list[Spot]]:
    """The highest place must converge, and so must all that could decide the verdict.

    Where a spot is not `local`, but runs the whole length of a swept mesh, only the verdict counts.
    """
    estimates, wishes = [], []
    has_cycles = any(each.fatigue.any() for each in groups)
    # Once a toe needs the plastic reserve, the limit load decides for all of them.
    yields = any(each.static.max() > 1 for each in groups if not each.places.at_root)
    for measure in ("fatigue", "static"):
        values = [getattr(each, measure) for each in groups]
        top = max(value[each.lead(value)] for each, value in zip(groups, values, strict=True))
        fails = any(_fails(each, measure) for each in groups)
        for each, value in zip(groups, values, strict=True):
            places, lead, upper = each.places, each.lead(value), value * each.margin
            centres = places.read_at if local else places.xyz
            needed = (upper > 1) & (value <= each.margin)
            needed &= not (fails or (measure == "static" and yields and not places.at_root))
            sizes = np.where(needed, sufficient_size(places, value), places.wanted_size)
            # Beside fatigue, the highest static check need not be exact.
            exact = local and top > 0 and (measure == "fatigue" or not has_cycles)
            if exact and value[lead] == top:
                needed[lead], sizes[lead] = True, places.wanted_size[lead]
            for at in np.flatnonzero(needed & (each.error > tolerance)).tolist():
                xyz, passes = places.xyz[at], bool(upper[at] <= 1)
                estimates.append(Estimate(xyz, value[at], each.error[at], tolerance, passes=passes))
                priority = _NEEDED + upper[at]
                wishes.append(_Wish(priority, centres[at], sizes[at], places.size[at]))
            peak = value.max() if early and value.max() >= _WORTH_REFINING * top else top
            for at in np.flatnonzero((value >= _TIE * peak) & ~each.resolved & exact).tolist():
                priority = min(value[at] / top + 0.3 * (at == lead), _NEEDED)
                size = places.wanted_size[at]
                wishes.append(_Wish(priority, centres[at], size, places.size[at]))
    return estimates, list(_spots(sorted(wishes, key=lambda wish: -wish.priority)))


def _fails(each: Judged, measure: str) -> bool:
    """Statically, a toe has not failed until its plastic reserve is known."""
    counts = measure == "fatigue" or each.places.at_root
    return counts and each.surely_exceeds(getattr(each, measure))


def _spots(wishes: Sequence[_Wish]) -> Iterator[Spot]:
    centres, sizes = np.empty((0, 3)), np.empty(0)
    for wish in wishes:
        if len(sizes) >= _MOST_SPOTS * (1 if wish.priority <= _NEEDED else 4):
            return
        size = min(wish.size, _SHRINK * wish.present_size)
        radius = _RADIUS * min(wish.size, 1.5 * size)
        close = np.linalg.norm(centres - wish.xyz, axis=1) < 1.3 * radius
        if not (close & (sizes < 1.2 * size)).any():
            centres, sizes = np.vstack([centres, wish.xyz]), np.append(sizes, size)
            yield Spot(finer_spot(wish.xyz, size).xyz, float(f"{size:.3g}"), float(f"{radius:.3g}"))
