"""Refusal of impossible inputs.

>>> require_positive(diameter=-5)
Traceback (most recent call last):
handcalc.errors.InputError: diameter: is -5; give a finite number above zero
"""

import math


class InputError(ValueError):
    """An input that no real part can have. `argument` names it; `problem` gives the remedy."""

    def __init__(self, argument: str, problem: str) -> None:
        super().__init__(argument, problem)
        self.argument = argument
        self.problem = problem

    def __str__(self) -> str:
        return f"{self.argument}: {self.problem}"


def require(condition: object, argument: str, problem: str) -> None:
    """Unless `condition` holds, raise an InputError of `argument` and `problem`."""
    if not condition:
        raise InputError(argument, problem)


def require_finite(**values: float) -> None:
    """Refuse any of the named `values` that is infinite or no number."""
    for name, value in values.items():
        require(math.isfinite(value), name, f"is {value:g}; give a finite number")


def require_positive(**values: float) -> None:
    """Refuse any of the named `values` that is not finite and above zero."""
    for name, value in values.items():
        require(0 < value < math.inf, name, f"is {value:g}; give a finite number above zero")


def require_non_negative(**values: float) -> None:
    """Refuse any of the named `values` that is negative or not finite."""
    for name, value in values.items():
        require(0 <= value < math.inf, name, f"is {value:g}; give a finite number, zero or more")


def require_fraction(**values: float) -> None:
    """Refuse any of the named `values` that is not above 0 and at most 1."""
    for name, value in values.items():
        require(0 < value <= 1, name, f"is {value:g}; give a fraction above 0 and at most 1")


def require_count(**values: int) -> None:
    """Refuse any of the named `values` that is no whole number from 1."""
    for name, value in values.items():
        require(value >= 1 and value % 1 == 0, name, f"is {value:g}; give a whole number from 1")


def require_below(argument: str, value: float, bound: float, bound_name: str) -> None:
    """Refuse a `value` of `argument` that reaches `bound`, which the text calls `bound_name`."""
    require(value < bound, argument, f"is {value:g}; make it less than {bound_name} ({bound:g})")
