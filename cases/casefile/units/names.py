"""Single unit symbols: the common ones from a table, the rest from pint."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any


@dataclass(frozen=True)
class Unit:
    """A multiple of N, mm, s, K and degrees. Exact, so that 0.005 m is 5 mm to the last bit."""

    size: Fraction = Fraction(1)
    powers: tuple[int, ...] = (0, 0, 0, 0, 0)

    def __mul__(self, other: Unit) -> Unit:
        powers = zip(self.powers, other.powers, strict=True)
        return Unit(self.size * other.size, tuple(a + b for a, b in powers))

    def __pow__(self, exponent: int) -> Unit:
        return Unit(self.size**exponent, tuple(power * exponent for power in self.powers))

    def __truediv__(self, other: Unit) -> Unit:
        return self * other**-1

    def times(self, factor: str | float) -> Unit:
        return Unit(self.size * Fraction(factor), self.powers)


ONE = Unit()
_N, _MM, _S, _K, DEGREE = (Unit(powers=tuple(int(i == j) for j in range(5))) for i in range(5))
_M, _INCH, _FOOT = _MM.times(1000), _MM.times("25.4"), _MM.times("304.8")
_KG, _MPA, _WATT = _N * _S**2 / _M, _N / _MM**2, _N * _M / _S
_KGF = _N.times("9.80665")
_LBF = _KGF.times("0.45359237")
_RADIAN, TURN, _MINUTE = DEGREE.times(180 / math.pi), DEGREE.times(360), _S.times(60)
GRAVITY = _KGF / _KG

_FORCES = {
    "N": _N, "mN": _N.times("1e-3"), "daN": _N.times(10), "kN": _N.times(1000),
    "MN": _N.times("1e6"), "kgf": _KGF, "kp": _KGF, "tf": _KGF.times(1000),
    "Mp": _KGF.times(1000), "lbf": _LBF, "kip": _LBF.times(1000),
}  # fmt: skip
_ARMS = {"mm": _MM, "cm": _MM.times(10), "m": _M}
COMMON: dict[str, Unit] = {
    **_FORCES, **_ARMS,
    **{force + arm: _FORCES[force] * _ARMS[arm] for force in _FORCES for arm in _ARMS},
    "nm": _MM.times("1e-6"), "µm": _MM.times("1e-3"), "um": _MM.times("1e-3"),
    "dm": _MM.times(100), "km": _M.times(1000), "in": _INCH, "inch": _INCH, "ft": _FOOT,
    "thou": _INCH.times("1e-3"), "µin": _INCH.times("1e-6"),
    "Pa": _MPA.times("1e-6"), "kPa": _MPA.times("1e-3"), "MPa": _MPA, "GPa": _MPA.times(1000),
    "bar": _MPA.times("0.1"), "barg": _MPA.times("0.1"), "mbar": _MPA.times("1e-4"),
    "at": _KGF / _MM.times(10) ** 2, "atm": _MPA.times("0.101325"),
    "mH2O": _MPA.times("0.00980665"), "mWS": _MPA.times("0.00980665"),
    "psi": _LBF / _INCH**2, "ksi": _LBF.times(1000) / _INCH**2,
    "g": _KG.times("1e-3"), "kg": _KG, "t": _KG.times(1000), "lb": _KG.times("0.45359237"),
    "s": _S, "ms": _S.times("1e-3"), "min": _MINUTE, "h": _S.times(3600), "Hz": _S**-1,
    "W": _WATT, "kW": _WATT.times(1000), "MW": _WATT.times("1e6"),
    "PS": _WATT.times("735.49875"), "hp": (_LBF * _FOOT / _S).times(550),
    "l": _MM.times(100) ** 3,
    "°": DEGREE, "deg": DEGREE, "rad": _RADIAN, "rev": TURN, "U": TURN, "rpm": TURN / _MINUTE,
    "K": _K, "%": ONE.times("0.01"),
}  # fmt: skip

# pint knows these, but in a sense that an engineer may not mean.
DOUBTFUL = {
    "mPa": "it is a millipascal; write MPa or Pa",
    "mW": "it is a milliwatt; write MW or W",
    "ton": "write t for a tonne or tf for its weight",
    "tons": "write t for a tonne or tf for its weight",
    "grad": "write deg or gon",
    "Grad": "write deg or gon",
    "mil": "write mm or thou",
    "mils": "write mm or thou",
}


def readings(symbol: str) -> list[Unit]:
    """What a symbol can mean, the reading in its own letter case first."""
    if symbol in DOUBTFUL:
        raise ValueError(f'the unit "{symbol}" is ambiguous: {DOUBTFUL[symbol]}')
    if symbol in COMMON:
        # In lower case, a newton metre looks like a nanometre.
        return [COMMON[symbol], COMMON["Nm"]] if symbol == "nm" else [COMMON[symbol]]
    alike = [name for name in COMMON if name.casefold() == symbol.casefold()]
    if len({COMMON[name].powers for name in alike}) < len(alike):
        raise ValueError(f'the unit "{symbol}" is ambiguous: write {" or ".join(alike)}')
    if alike:
        return [COMMON[name] for name in sorted(alike, key=lambda name: name == "nm")]
    unit = from_pint(symbol) or (from_pint(symbol.lower()) if len(symbol) > 4 else None)
    if unit is None:
        raise ValueError(f'"{symbol}" is no known unit')
    return [unit]


def from_pint(symbol: str) -> Unit | None:
    from pint import PintError

    roots = {
        "meter": _M, "gram": COMMON["g"], "second": _S, "kelvin": _K, "radian": _RADIAN,
        "count": ONE,
    }  # fmt: skip
    registry = _registry()
    try:
        name = registry.get_name(symbol)
        zero, one = (registry.Quantity(x, name).to_root_units() for x in (0.0, 1.0))
    except (PintError, ValueError):
        return None
    if zero.magnitude != 0:
        return None
    unit = ONE.times(f"{one.magnitude:.15g}")
    for root, power in one.unit_items():
        if root not in roots or power != int(power):
            return None
        unit *= roots[root] ** int(power)
    return unit


@cache
def _registry() -> Any:
    from pint import UnitRegistry

    return UnitRegistry()
