"""The notch catalogue for the nominal-stress assessment. Lengths in mm.

Round bars follow DIN 743-2, whose K_t formulas the FKM guideline (2012) shares. They are
approximations: at a sharp shoulder they lie up to 20 % below a converged FE result.
`handcalc.concentration` has closer fits and exact solutions.

>>> notch = shoulder(diameter=42, large_diameter=50, radius=5)
>>> notch.loads, round(notch["bending"].kt, 2)
(('tension', 'bending', 'torsion'), 1.56)
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from handcalc.check import Calculation, Given, Worksheet, calculate, derive
from handcalc.errors import InputError, require, require_below, require_positive
from handcalc.sections import rectangle, round_bar

LoadType = Literal["tension", "bending", "torsion"]
LOAD_TYPES: tuple[LoadType, ...] = ("tension", "bending", "torsion")

_DIN = "DIN 743-2"
_RECALLED = "FKM 2012, flat bars, as recalled"
_USE_FE = 'Take the stress from an FE model instead, in a case of the kind "part".'
_UNCONFIRMED = (
    "The K_t formula for this flat bar is recalled and not confirmed; "
    "it can lie up to 20 % below an FE result."
)


@dataclass(frozen=True)
class NotchFactor(Worksheet):
    """A notch under one type of load."""

    load: LoadType
    factor: Calculation
    """K_t, or K_f if the notch says `is_fatigue_factor`."""
    gradient: float
    """Related stress gradient G(r) of the notch, in 1/mm."""
    section_gradient: float
    """G(d) = 2/d from bending or twisting the section, in 1/mm; 0 in tension."""
    net_section: float
    """Area in mm² for tension, modulus in mm³ for bending and torsion."""
    doubts: tuple[str, ...] = ()
    """Those of the factor's warnings that say it is out of its range, each with its remedy."""

    @property
    def kt(self) -> float:
        return self.factor.value

    def nominal_stress(self, load: float) -> Calculation:
        """In MPa, from a `load` that is a force in N or a moment in N·mm."""
        equation, force_unit, section_unit = {
            "tension": ("σ_n = F / A", "N", "mm²"),
            "bending": ("σ_b = M / W", "N·mm", "mm³"),
            "torsion": ("τ_t = T / W_t", "N·mm", "mm³"),
        }[self.load]
        inputs: dict[str, Given] = dict.fromkeys(("F", "M", "T"), (load, force_unit))
        inputs |= dict.fromkeys(("A", "W", "W_t"), (self.net_section, section_unit))
        return derive(f"Nominal {self.load} stress", equation, "MPa", inputs)

    def peak_stress(self, load: float) -> Calculation:
        """The factor times the nominal stress in MPa, from a `load` in N or N·mm."""
        symbol = "τ" if self.load == "torsion" else "σ"
        return derive(
            f"Notch stress in {self.load}",
            f"{symbol}_max = {self.factor.symbol} · {symbol}_nom",
            "MPa",
            {self.factor.symbol: self.factor, f"{symbol}_nom": self.nominal_stress(load)},
            warnings=self.factor.warnings,
        )


@dataclass(frozen=True)
class Notch(Worksheet):
    """Index it by load type: `shoulder(42, 50, 5)["bending"].kt`."""

    name: str
    factors: tuple[NotchFactor, ...]
    is_fatigue_factor: bool = False
    """The factors are measured K_f, which hold support and roughness: use n = 1 and K_R = 1."""

    def __getitem__(self, load: str) -> NotchFactor:
        for factor in self.factors:
            if factor.load == load:
                return factor
        raise InputError(
            "load", f"a {self.name} has no factor for {load!r}; use {' or '.join(self.loads)}"
        )

    @property
    def loads(self) -> tuple[LoadType, ...]:
        return tuple(factor.load for factor in self.factors)

    @property
    def confirmed(self) -> bool:
        return all(line.confirmed for line in self.calculations)

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(text for line in self.calculations for text in line.warnings))

    @property
    def doubts(self) -> tuple[str, ...]:
        """Those of `warnings` that say a factor is out of its range, each with its remedy."""
        return tuple(dict.fromkeys(text for factor in self.factors for text in factor.doubts))


def shoulder(diameter: float, large_diameter: float, radius: float) -> Notch:
    """A step from `diameter` up to `large_diameter`, with a fillet of `radius`, all in mm."""
    fits = [(0.62, 7, ""), (0.62, 11.6, " + 0.2 · (r/t)³ · d/D"), (3.4, 38, " + (r/t)² · d/D")]
    return _round_notch("shoulder", diameter, large_diameter, radius, fits, 2.3)


def groove(diameter: float, large_diameter: float, radius: float) -> Notch:
    """A round-bottomed groove.

    Args:
        diameter, large_diameter: At its root and beside it, in mm.
        radius: Of its bottom, in mm.
    """
    fits = [(0.22, 2.74, ""), (0.2, 5.5, ""), (0.7, 20.6, "")]
    return _round_notch("groove", diameter, large_diameter, radius, fits, 2.0)


def flat_notch(width: float, large_width: float, radius: float, thickness: float) -> Notch:
    """A flat bar notched on both edges, bent in its plane.

    Args:
        width, large_width: Between the notches and beside them, in mm.
        radius, thickness: Of the notches and of the bar, in mm.
    """
    fits = [(0.22, 1.7, ""), (0.2, 4.2, "")]
    return _flat_notch("notched flat bar", width, large_width, radius, thickness, fits, 2.0)


def flat_shoulder(width: float, large_width: float, radius: float, thickness: float) -> Notch:
    """A flat bar stepped on both edges, bent in its plane.

    Args:
        width, large_width: Before and behind the step, in mm.
        radius, thickness: Of the fillets and of the bar, in mm.
    """
    fits = [(0.5, 5.0, ""), (0.5, 12.0, "")]
    return _flat_notch("stepped flat bar", width, large_width, radius, thickness, fits, 2.3)


def flat_hole(width: float, hole_diameter: float, thickness: float) -> Notch:
    """A strip with an open central hole, in tension.

    Args:
        width, hole_diameter, thickness: In mm; the width is the gross one.
    """
    require_positive(width=width, hole_diameter=hole_diameter, thickness=thickness)
    require_below("hole_diameter", hole_diameter, width, "width")
    factor = calculate(
        "K_t of the hole in tension",
        "K_t = 3 − 3.14 · d/B + 3.667 · (d/B)² − 1.527 · (d/B)³",
        "",
        {"d": (hole_diameter, "mm"), "B": (width, "mm")},
        source="Peterson's fit to Howland (1930), on the net section",
        confirmed=True,
    )
    area = (width - hole_diameter) * thickness
    return Notch(
        "flat bar with a hole", (NotchFactor("tension", factor, 4.6 / hole_diameter, 0.0, area),)
    )


def cross_hole(diameter: float, hole_diameter: float) -> Notch:
    """A round bar drilled across; in bending the hole opens at the extreme fibre.

    Args:
        diameter, hole_diameter: In mm.
    """
    require_positive(diameter=diameter, hole_diameter=hole_diameter)
    # The net bending modulus of the rule reaches zero here.
    require_below("hole_diameter", hole_diameter, 3 * math.pi / 16 * diameter, "0.589 × diameter")
    d, r, bar = diameter, hole_diameter / 2, round_bar(diameter)
    rows = [
        ("3 − 2 · r/d", 2.3, bar.area - 2 * r * d),
        ("3 + 1.4 · (2 · r/d) − 2.8 · √(2 · r/d)", 2.3, bar.modulus - r * d**2 / 3),
        ("2.023 − 1.125 · √(2 · r/d)", 1.15, bar.torsion_modulus - r * d**2 / 3),
    ]
    inputs: dict[str, Given] = {"r": (r, "mm"), "d": (d, "mm")}
    factors = []
    for load, (fit, slope, net) in zip(LOAD_TYPES, rows, strict=True):
        name = f"K_t of the cross hole in {load}"
        kt = calculate(name, f"K_t = {fit}", "", inputs, source=_DIN, confirmed=True)
        factors.append(NotchFactor(load, kt, slope / r, _section_gradient(load, d), net))
    return Notch("cross hole", tuple(factors))


def keyway(diameter: float, tensile_strength: float, keys: int = 1) -> Notch:
    """K_f of a keyed hub seat on the full diameter, with the size effect.

    Args:
        diameter: Of the shaft, in mm.
        tensile_strength: R_m of the shaft, in MPa.
        keys: 1 or 2.
    """
    require_positive(diameter=diameter, tensile_strength=tensile_strength)
    require(keys in (1, 2), "keys", f"is {keys}; the rule covers 1 or 2")
    normal = "3 · (R_m / 1000)^0.38"
    fits = (normal, normal, f"(0.56 · {normal} + 0.1)")
    bar = round_bar(diameter)
    sections = (bar.area, bar.modulus, bar.torsion_modulus)
    size = min(max(diameter, 7.5), 150)
    warnings: tuple[str, ...] = ()
    if not 400 <= tensile_strength <= 1200:
        warnings = (
            f"R_m = {tensile_strength:g} MPa lies outside 400 to 1200: K_f is extrapolated. "
            "Choose a steel within that range.",
        )
    factors = []
    for load, fit, net in zip(LOAD_TYPES, fits, sections, strict=True):
        reference = calculate(
            f"K_f of the keyway in {load} at 40 mm",
            f"K_40 = max(1, {'1.15 · ' if keys == 2 else ''}{fit})",
            "",
            {"R_m": (tensile_strength, "MPa")},
            confirmed=True,
        )
        kf = calculate(
            f"K_f of the keyway in {load}",
            "K_f = K_40 · (1 − 0.2 · lg(K_40) · lg(40/7.5) / lg(20))"
            " / (1 − 0.2 · lg(K_40) · lg(d/7.5) / lg(20))",
            "",
            {"K_40": reference, "d": (size, "mm")},
            source=f"{_DIN}, d held within 7.5 to 150 mm; "
            f"K_40 = {reference.formula} = {reference.substituted}",
            warnings=warnings,
            confirmed=True,
        )
        factors.append(NotchFactor(load, kf, 0.0, 0.0, net, warnings))
    return Notch("keyway", tuple(factors), is_fatigue_factor=True)


_Fits = Sequence[tuple[float, float, str]]  # A, B and any further term under the root


def _round_notch(name: str, d: float, large: float, r: float, fits: _Fits, slope: float) -> Notch:
    require_positive(diameter=d, large_diameter=large, radius=r)
    require_below("diameter", d, large, "large_diameter")
    bar = round_bar(d)
    sections = (bar.area, bar.modulus, bar.torsion_modulus)
    return _fitted_notch(name, d, large, r, fits, slope, sections, confirmed=True)


def _flat_notch(
    name: str, b: float, large: float, r: float, thickness: float, fits: _Fits, slope: float
) -> Notch:
    require_positive(width=b, large_width=large, radius=r, thickness=thickness)
    require_below("width", b, large, "large_width")
    bar = rectangle(thickness, b)
    return _fitted_notch(name, b, large, r, fits, slope, (bar.area, bar.modulus), confirmed=False)


def _fitted_notch(
    name: str,
    d: float,
    large: float,
    r: float,
    fits: _Fits,
    slope: float,
    sections: tuple[float, ...],
    *,
    confirmed: bool,
) -> Notch:
    t = (large - d) / 2
    phi = 1 / (4 * math.sqrt(t / r) + 2) if t / d <= 0.25 else 0.0
    inputs: dict[str, Given] = {"r": (r, "mm"), "t": (t, "mm"), "d": (d, "mm"), "D": (large, "mm")}
    source = f"{_DIN if confirmed else _RECALLED}; t = (D − d)/2"
    notes, outside = () if confirmed else (_UNCONFIRMED,), []
    if r / t < 0.03:
        outside.append(f"The {name} has r/t = {r / t:.3g}; its K_t formula holds from 0.03.")
    if d / large > 0.98:
        outside.append(f"The {name} has d/D = {d / large:.3g}; its K_t formula holds to 0.98.")
    factors = []
    for load, (a, b, extra), net in zip(LOAD_TYPES, fits, sections, strict=False):
        equation = f"K_t = 1 + 1 / √({a:g} · r/t + {b:g} · r/d · (1 + 2 · r/d)²{extra})"
        title = f"K_t of the {name} in {load}"
        kt = calculate(title, equation, "", inputs, source=source, confirmed=confirmed)
        too_sharp = [f"{title} is {kt.value:.3g}; its formula holds to 6."] if kt.value > 6 else []
        doubts = tuple(f"{text} {_USE_FE}" for text in (*outside, *too_sharp))
        kt = replace(kt, warnings=(*notes, *doubts))
        gradient = slope / (2 * r) if load == "torsion" else slope * (1 + phi) / r
        factors.append(NotchFactor(load, kt, gradient, _section_gradient(load, d), net, doubts))
    return Notch(name, tuple(factors))


def _section_gradient(load: LoadType, depth: float) -> float:
    return 0.0 if load == "tension" else 2 / depth
