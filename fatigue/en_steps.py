"""Printable steps and input checks for the assessments to EN standards."""

import math
import re
from dataclasses import dataclass

from fatigue.validation import FatigueError

_SYMBOL = re.compile(r"(?<![0-9.])[A-Za-zΑ-Ωα-ω][A-Za-zΑ-Ωα-ω0-9_]*")


class RuleInputError(FatigueError):
    """An input that is impossible or lies outside the rule.

    Args:
        argument: The name of the input.
        problem: What is wrong with it, and the remedy.

    >>> print(RuleInputError("wall", "is too thick"))
    wall: is too thick
    """

    def __init__(self, argument: str, problem: str) -> None:
        super().__init__(argument, problem)
        self.argument = argument
        self.problem = problem

    def __str__(self) -> str:
        return f"{self.argument}: {self.problem}"


def require(condition: object, argument: str, problem: str) -> None:
    """Unless `condition` holds, raise a RuleInputError of `argument` and `problem`.

    >>> require(5 < 3, "wall", "is too thick")
    Traceback (most recent call last):
    fatigue.en_steps.RuleInputError: wall: is too thick
    """
    if not condition:
        raise RuleInputError(argument, problem)


def require_positive(**values: float) -> None:
    """Raise a RuleInputError for the first of `values` that is not finite and above zero.

    >>> require_positive(bore=500, wall=0)
    Traceback (most recent call last):
    fatigue.en_steps.RuleInputError: wall: is 0; give a finite number above zero
    """
    for name, value in values.items():
        require(0 < value < math.inf, name, f"is {value:g}; give a finite number above zero")


@dataclass(frozen=True)
class Input:
    """A number that a formula uses: its `symbol`, and its `value` in `unit`."""

    symbol: str
    value: float
    unit: str


@dataclass(frozen=True)
class Step:
    """One line of working: symbol = formula = substituted = value unit. `Working` makes it.

    It has the fields of `handcalc.check.Calculation`, which this package may not import.
    """

    name: str
    symbol: str
    formula: str
    inputs: tuple[Input, ...]
    substituted: str
    value: float
    unit: str
    source: str
    confirmed: bool
    warnings: tuple[str, ...] = ()

    def __str__(self) -> str:
        result = f"{_number(self.value)} {self.unit}".rstrip()
        return f"{self.name}: {self.symbol} = {self.formula} = {self.substituted} = {result}"


class Working:
    """Collects `steps`; each result becomes a known symbol for the later ones.

    Args:
        source: The standard that the steps follow.
        known: The value and unit of each symbol given.

    >>> work = Working("own", {"F": (600, "N"), "A": (20, "mm²")})
    >>> work.record("Stress", "σ = F / A", 600 / 20, "MPa")
    30.0
    >>> print(work.steps[0])
    Stress: σ = F / A = 600 / 20 = 30 MPa
    """

    def __init__(self, source: str, known: dict[str, tuple[float, str]]) -> None:
        self.source = source
        self.known = dict(known)
        self.steps: list[Step] = []

    def record(
        self, name: str, equation: str, value: float, unit: str = "", *, confirmed: bool = True
    ) -> float:
        """Add a step, and return its value.

        Args:
            name: What it works out.
            equation: "symbol = formula". It is printed, not evaluated.
            value: Its result, in `unit`.
            confirmed: False for a rule that is written from memory and unchecked.
        """
        symbol, _, formula = equation.partition(" = ")
        used = [key for key in dict.fromkeys(_SYMBOL.findall(formula)) if key in self.known]
        inputs = tuple(Input(key, *self.known[key]) for key in used)
        texts = {item.symbol: _operand(item.value) for item in inputs}
        substituted = _SYMBOL.sub(lambda match: texts.get(match[0], match[0]), formula)
        value = float(value)
        source = self.source if confirmed else f"{self.source}, as recalled"
        self.steps.append(
            Step(name, symbol, formula, inputs, substituted, value, unit, source, confirmed)
        )
        self.known[symbol] = (value, unit)
        return value


def _number(value: float) -> str:
    return (f"{value:.0f}" if 1e5 <= abs(value) < 1e10 else f"{value:.6g}").replace("-", "−")


def _operand(value: float) -> str:
    text = _number(value)
    return f"({text})" if value < 0 or "e" in text else text
