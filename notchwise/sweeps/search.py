"""Finds the value of one key at which a case just passes."""

from __future__ import annotations

import math
from dataclasses import replace

from cases.casefile.reading.inputs import validated
from cases.errors import InputError
from notchwise.sweeps.study import Study
from notchwise.sweeps.values import Interval
from notchwise.sweeps.variants import Solution, Variant

_DIGITS = 3
_TINY = 1e-6


def find_limit(study: Study, key: str, between: Interval, target: float) -> Solution:
    """The passing value next to the failing end, to three digits or to a whole number.

    To pass is to have the verdict "pass" and a utilisation of at most `target`.
    """
    from scipy.optimize import brentq

    if not 0 < target <= 1:
        raise InputError(f"the target utilisation must be above 0 and at most 1; found {target}")
    ends = sorted((between.low, between.high))
    values = [validated(study.load({key: between.written(end)}).case, key)[0] for end in ends]
    if not all(isinstance(value, float | int) for value in values):
        raise InputError(f"{key} is no number, so it cannot be solved for; vary it instead")
    sweep = study.run([{key: between.written(end)} for end in ends])
    trials = dict(zip(ends, sweep.variants, strict=True))
    _require_bracket(study, key, sweep.variants, target)
    finest = 1.0 if isinstance(values[0], int) else _last_digit((ends[1] - ends[0]) / 100)

    def step_at(number: float) -> float:
        return max(finest, min(_last_digit(number), _last_digit(ends[1] - ends[0]) * 10))

    def excess(number: float) -> float:
        """Never zero, and negative only for a run that passed."""
        if number not in trials:
            rounded = float(f"{round(number / step_at(number)) * step_at(number):.12g}")
            number = min(max(rounded, ends[0]), ends[1])
        if number not in trials:
            (trials[number],) = study.run([{key: between.written(number)}]).variants
        figures = trials[number].figures
        ratio = math.log(max(figures.utilisation or 0, _TINY) / target) if figures else 1.0
        return min(ratio, -_TINY) if _passes(trials[number], target) else max(abs(ratio), _TINY)

    # Rounded trials are run once, so the last iterations cost nothing.
    brentq(excess, *ends, xtol=finest / 4, maxiter=500)
    ordered = [trials[number] for number in sorted(trials)]
    inwards = ordered[::-1] if _passes(ordered[0], target) else ordered
    first = next(index for index, trial in enumerate(inwards) if _passes(trial, target))
    return Solution(
        key=key,
        value=float(inwards[first].inputs[key]),
        unit=sweep.units[key],
        passing=inwards[first],
        neighbour=inwards[first - 1],
        trials=replace(sweep, variants=tuple(ordered)),
    )


def outcome(variant: Variant) -> str:
    """A run in a few words."""
    if (figures := variant.figures) is None:
        return f"could not be run: {variant.error}"
    doubts = figures.reasons if figures.verdict == "unverified" else ()
    reason = f" ({doubts[0].rstrip('.')})" if doubts else ""
    return f"has utilisation {figures.utilisation or 0:.4f}, verdict {figures.verdict}{reason}"


def _passes(variant: Variant, target: float) -> bool:
    figures = variant.figures
    return bool(figures and figures.verdict == "pass" and (figures.utilisation or 0) <= target)


def _require_bracket(study: Study, key: str, ends: tuple[Variant, ...], target: float) -> None:
    found = "; ".join(f"{end.settings[key]} {outcome(end)}" for end in ends)
    if any(end.figures is None for end in ends):
        raise study.error(f"{key}: both ends must run, so move the one that does not. {found}")
    low, high = (_passes(end, target) for end in ends)
    if low == high:
        raise InputError(
            f"{key}: {'both ends pass' if low else 'neither end passes'} with a utilisation of at "
            f"most {target:g}: {found}. Widen the interval until just one end passes"
        )


def _last_digit(number: float) -> float:
    return 10.0 ** (math.floor(math.log10(abs(number))) + 1 - _DIGITS) if number else 0.0
