"""The FE points that a hand calculation is compared with, and their assessments side by side."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from cases.part.loading import LoadState
from cases.part.nominal_assessment import SN_SLOPE
from cases.part.solved import SolvedPart
from cases.results.assessment import Assessment
from cases.results.part import Point
from cases.results.records import Comparison
from cases.results.working import Link, compare
from postproc import tensors

_ERROR_IF_UNKNOWN = 0.05
"""Taken as the mesh error of a point that has no estimate; our own margin."""
_NAMED_BONUS = 1.002
"""Lets a point that the user named win a near tie."""


@dataclass(frozen=True, eq=False)
class FePeak:
    """The FE points of one place that are most utilised statically, and in fatigue."""

    static: Point
    fatigue: Point
    state: LoadState
    """That of the highest von Mises stress at the first."""


def find_peak(solved: SolvedPart, faces: tuple[int, ...] = ()) -> FePeak | None:
    """On these faces, or anywhere. None where FE has no valid maximum there."""
    points = solved.peaks_on(faces)
    if not points:
        return None

    def bonus(point: Point) -> float:
        return _NAMED_BONUS if point.named else 1.0

    highest = (1 - 1e-9) * max(point.static_utilisation for point in points)
    leading = [point for point in points if point.static_utilisation * bonus(point) >= highest]
    static = worn = _first_highest(leading, lambda point: point.mises * bonus(point))
    if solved.loading.duties:
        worn = _first_highest(
            points, lambda point: (point.fatigue_utilisation or 0.0) * bonus(point)
        )
    states = solved.loading.listed_states
    state = max(states, key=lambda state: float(tensors.mises(solved.stress_at(static, state))))
    return FePeak(static, worn, state)


def _first_highest(points: list[Point], value: Callable[[Point], float]) -> Point:
    """Among equal peaks the first, as for the governing point; round-off must not choose."""
    highest = max(map(value, points))
    return next(point for point in points if value(point) >= (1 - 1e-6) * highest)


def compare_at(
    point: Point, name: str, hand: float | None, fem: float | None, link: Link, note: str = ""
) -> Comparison:
    """Compare a peak stress, a utilisation or a life, allowing for the point's mesh error."""
    error = _error_of(point)
    if link == "life":
        error = (1 + error) ** SN_SLOPE - 1
    unit = {"peak stress": "MPa", "life": "cycles"}.get(link, "")
    status = "" if point.status == "converged" else f", which is {point.status}"
    note = f'{note} FE at "{point.name}"{status}.'.lstrip()
    return compare(name, hand, fem, unit, link, error=error, note=note)


def compare_assessments(solved: SolvedPart, peak: FePeak, nominal: Assessment) -> list[Comparison]:
    """Utilisation and life; and the utilisation of the whole part, where FE finds a worse place."""
    static, worn, found = peak.static, peak.fatigue, []
    if solved.loading.duties:
        both = nominal.fatigue_utilisation, worn.fatigue_utilisation
        found.append(compare_at(worn, "Fatigue utilisation", *both, "utilisation"))
        found.append(compare_at(worn, "Life", nominal.life_cycles, worn.life_cycles, "life"))
    both = nominal.static_utilisation, static.static_utilisation
    comparison = compare_at(static, "Static utilisation", *both, "utilisation")
    if (proven := static.local.proven_static_utilisation) is not None:
        # The hand value may lie anywhere between the two bounds of the limit load.
        comparison = replace(comparison, hand_unsafe=comparison.hand_unsafe and both[0] < proven)
    found.append(comparison)
    valid = (point for point in solved.points if not (point.singular or point.excluded))
    worst = max(valid, key=lambda point: point.utilisation)
    if worst.utilisation > (1.01 + _error_of(worst)) * max(static.utilisation, worn.utilisation):
        both = max(both[0], nominal.fatigue_utilisation or 0.0), worst.utilisation
        found.append(compare_at(worst, "Utilisation of the whole part", *both, "utilisation"))
    return found


def _error_of(point: Point) -> float:
    return _ERROR_IF_UNKNOWN if point.mesh_error is None else point.mesh_error
