"""From the working of `handcalc` and the EN rules to the records of a result."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator

from cases.results.records import Calculation, Check, Comparison, Link, finite
from fatigue.en_steps import Step
from handcalc import check as hand

Line = hand.Calculation | Step
Working = Line | hand.Worksheet | Iterable["Working"]

UNCONFIRMED = "This rests on a rule that no source or example confirms."
HIGHEST_UTILISATION = 1e6
"""Stands for an infinite one, which JSON cannot hold and which must still fail."""


def to_calculation(line: Line, *, name: str = "", note: str = "") -> Calculation:
    """One line, without any limit it may have."""
    notes = [note, *line.warnings, "" if line.confirmed else UNCONFIRMED]
    return Calculation(
        name=name or line.name,
        value=finite(line.value),
        unit=line.unit,
        symbol=line.symbol,
        formula=line.formula,
        substituted=line.substituted,
        inputs=tuple((i.symbol, i.value, i.unit) for i in line.inputs if math.isfinite(i.value)),
        rule=line.source,
        note=" ".join(filter(None, notes)),
    )


def to_check(line: hand.Check, *, name: str = "", note: str = "", decisive: bool = True) -> Check:
    """One line with its limit. The note says how the limit arose, and if it is a minimum."""
    minimum = "The limit is a minimum." if line.bound == "lower" else ""
    origin = f"{line.limit_calculation}." if line.limit_calculation else ""
    note = " ".join(filter(None, [note, minimum, origin]))
    return Check(
        **vars(to_calculation(line, name=name, note=note)),
        limit=line.limit,
        utilisation=min(line.utilisation, HIGHEST_UTILISATION),
        decisive=decisive,
    )


def step_check(step: Step, limit: float, *, name: str = "", note: str = "") -> Check:
    """A step of the EN rules, such as a damage sum, against an upper limit."""
    return to_check(hand.Calculation(**vars(step)).at_most(limit), name=name, note=note)


def to_calculations(*working: Working) -> tuple[Calculation, ...]:
    """Every line that is no check, from lines, worksheets and lists of them."""
    return tuple(to_calculation(x) for x in _lines(working) if not isinstance(x, hand.Check))


def to_checks(*working: Working) -> tuple[Check, ...]:
    """Every check, from lines, worksheets and lists of them."""
    return tuple(to_check(x) for x in _lines(working) if isinstance(x, hand.Check))


def warnings_of(*working: Working) -> tuple[str, ...]:
    """The warnings of all lines, each once."""
    return tuple(dict.fromkeys(text for line in _lines(working) for text in line.warnings))


def compare(
    name: str,
    hand: float | None,
    fem: float | None,
    unit: str,
    link: Link,
    *,
    part: str = "",
    error: float | None = 0.01,
    note: str = "",
) -> Comparison:
    """Set two values side by side; None or inf is unlimited life.

    The hand value is unsafe if it is smaller in size than the FE value, or the longer life, by
    more than `error`, the relative error of the FE value. With `error=None` that is not judged.
    """
    hand, fem = finite(hand), finite(fem)
    by_hand, by_fe = (math.inf if value is None else abs(value) for value in (hand, fem))
    unsafe = error is not None and (
        by_hand > by_fe * (1 + error) if link == "life" else by_hand * (1 + error) < by_fe
    )
    return Comparison(
        name=name,
        hand=hand,
        fem=fem,
        unit=unit,
        deviation=(fem - hand) / abs(hand) if hand and fem is not None else None,
        link=link,
        part=part,
        hand_unsafe=bool(unsafe),
        note=note,
    )


def _lines(working: Working) -> Iterator[Line]:
    if isinstance(working, hand.Calculation | Step):
        yield working
    elif isinstance(working, hand.Worksheet):
        yield from working.calculations
    else:
        for part in working:
            yield from _lines(part)
