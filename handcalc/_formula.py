"""Reads a formula as an engineer writes it, so that one text is both printed and computed."""

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping
from functools import lru_cache

_FUNCTIONS: dict[str, Callable[..., float]] = {
    "sqrt": math.sqrt,
    "lg": math.log10,
    "ln": math.log,
    "abs": abs,
    "min": min,
    "max": max,
    "floor": math.floor,
    "sin": lambda angle: math.sin(math.radians(angle)),
    "cos": lambda angle: math.cos(math.radians(angle)),
    "tan": lambda angle: math.tan(math.radians(angle)),
    "atan2": lambda y, x: math.degrees(math.atan2(y, x)),
}
_OPERATORS: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
}
_TO_PYTHON = str.maketrans(
    {"·": "*", "−": "-", "^": "**", "²": "**2", "³": "**3", "⁴": "**4", "√": "sqrt", "°": ""}
)
# The look-behind keeps the "e" of 1e-3 from being read as a symbol.
_SYMBOL = re.compile(r"(?<![0-9.])[A-Za-zΑ-Ωα-ω][A-Za-zΑ-Ωα-ω0-9_]*")


def format_number(value: float) -> str:
    """Six significant digits, with an exponent only for very large and very small numbers."""
    text = f"{value + 0.0:.0f}" if 1e5 <= abs(value) < 1e10 else f"{value + 0.0:.6g}"
    return "−" + text[1:] if text.startswith("-") else text


def symbols(formula: str) -> list[str]:
    """The inputs of a formula, in the order of their first use."""
    found = dict.fromkeys(_SYMBOL.findall(formula))
    return [name for name in found if name not in _FUNCTIONS and name != "π"]


def substitute(formula: str, texts: Mapping[str, str]) -> str:
    return _SYMBOL.sub(lambda match: texts.get(match[0], match[0]), formula)


def evaluate(formula: str, values: Mapping[str, float] | None = None) -> float:
    """Work out a formula. Angles are in degrees; lg is to base 10.

    Args:
        formula: In symbols, or with numbers substituted.
        values: The number for each symbol.
    """
    return float(_walk(_parse(formula), {"π": math.pi, **(values or {})}))


@lru_cache(maxsize=512)
def _parse(formula: str) -> ast.expr:
    return ast.parse(formula.translate(_TO_PYTHON), mode="eval").body


def _walk(node: ast.expr, values: Mapping[str, float]) -> float:
    match node:
        case ast.Constant(value=int(number) | float(number)):
            return number
        case ast.Name(id=name):
            return values[name]
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return -_walk(operand, values)
        case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
            return _OPERATORS[type(op)](_walk(left, values), _walk(right, values))
        case ast.Call(func=ast.Name(id=name), args=args) if name in _FUNCTIONS:
            return _FUNCTIONS[name](*(_walk(arg, values) for arg in args))
    raise SyntaxError(f"{ast.unparse(node)} is not plain arithmetic")
