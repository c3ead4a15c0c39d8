"""Pressure cycles on cylinders and spheres: EN 13445-3:2014, 5.4.2 and clause 17. mm, MPa, °C.

The standard itself was not available. Steps that rest on a recalled rule say so.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from fatigue.en_steps import Step, Working, require, require_positive

_SOURCE = "EN 13445-3:2014"
_UNWELDED_LIMIT, _UNWELDED_CUT_OFF = 172.5, 116.7
_SCREENING_CYCLES = 500  # 5.4.2
_ROUND_OFF = 1e-12
_CRITICAL_DAMAGE = ((1e3, 0.8), (1e4, 0.5), (math.inf, 0.3))  # up to this n_eq: D_max
_HIGHEST_TEMPERATURE = {"ferritic": 375.0, "austenitic": 425.0}


@dataclass(frozen=True)
class PressurePart:
    """The wall of a vessel, with the detail to be assessed.

    Args:
        shape: "cylinder" or "sphere".
        bore: The inner diameter, in mm.
        wall: The thickness left after corrosion and tolerance, in mm.
        design_stress: f, in MPa.
        stress_factor: η of the detail: its structural stress at P_max, over f.
        kt: K_t of a notch in unwelded material.
        weld_class: In MPa; None for unwelded material.
        max_pressure: A rating in MPa. It counts only where it is lower than what the wall permits.
        steel: Selects the temperature factor.
        min_temperature, max_temperature: During a cycle, in °C.
    """

    shape: Literal["cylinder", "sphere"]
    bore: float
    wall: float
    design_stress: float
    stress_factor: float = 1.0
    kt: float = 1.0
    weld_class: float | None = None
    max_pressure: float | None = None
    steel: Literal["ferritic", "austenitic"] = "ferritic"
    min_temperature: float = 20.0
    max_temperature: float = 20.0

    def __post_init__(self) -> None:
        require(self.shape in ("cylinder", "sphere"), "shape", "must be 'cylinder' or 'sphere'")
        require(self.steel in _HIGHEST_TEMPERATURE, "steel", "must be 'ferritic' or 'austenitic'")
        require_positive(
            bore=self.bore,
            wall=self.wall,
            design_stress=self.design_stress,
            stress_factor=self.stress_factor,
        )
        require(
            self.wall <= 0.16 * (self.bore + 2 * self.wall),
            "wall",
            "exceeds 0.16 of the outer diameter; assess so thick a part by FE",
        )
        require(1 <= self.kt < math.inf, "kt", f"is {self.kt:g}; give 1 or more")
        if self.max_pressure is not None:
            require_positive(max_pressure=self.max_pressure)
        if self.weld_class is not None:
            require(32 <= self.weld_class <= 100, "weld_class", "must be a class from 32 to 100")
            require(self.kt == 1, "kt", "is part of the weld class; leave it out at a weld")
        highest = _HIGHEST_TEMPERATURE[self.steel]
        require(
            self.max_temperature <= highest,
            "max_temperature",
            f"is above {highest:g} °C, where {self.steel} steel creeps; use a creep method",
        )
        require(
            -273 < self.min_temperature <= self.max_temperature,
            "min_temperature",
            "must be in °C and no higher than max_temperature",
        )


@dataclass(frozen=True)
class PressureCycle:
    """A `count` of cycles between the gauge pressures `low` and `high`, in MPa."""

    low: float
    high: float
    count: float

    def __post_init__(self) -> None:
        require_positive(count=self.count)
        require(math.isfinite(self.low), "low", "must be a finite pressure")
        require(self.low < self.high < math.inf, "high", f"must be above low ({self.low:g} MPa)")


@dataclass(frozen=True)
class CycleResult:
    """One kind of cycle, assessed. Stresses in MPa.

    Attributes:
        cycle: As given.
        membrane_range: The range of the plain wall's mean hoop stress: the figure to hold against
            FE.
        stress_range: Δσ at the detail.
        notch_factor: K_f.
        fictitious_range: Δσ*, which holds the factors for notch, thickness and temperature.
        allowed_cycles: Infinite if this cycle does no damage.
    """

    cycle: PressureCycle
    membrane_range: float
    stress_range: float
    notch_factor: float
    fictitious_range: float
    allowed_cycles: float

    @property
    def damage(self) -> float:
        return self.cycle.count / self.allowed_cycles


@dataclass(frozen=True)
class PressureFatigue:
    """What `assess_pressure_cycles` returns.

    Attributes:
        max_pressure: P_max in MPa.
        pressure_utilisation: The highest pressure over P_max.
        equivalent_cycles: n_eq, in full cycles of P_max.
        thickness_factor, temperature_factor: C_e and C_T.
        cycles: The result of each kind of cycle.
        damage: Miner's sum; above 1 fails.
        critical_damage: D_max for these cycles. Beyond it the area is critical and needs extra
            inspection.
        cycles_to_critical: In the same mix of cycles, with the D_max that applies by then. May be
            infinite.
        cycles_to_failure: To a damage of 1. May be infinite.
        steps: The working.
        warnings: What the user should know.
        doubts: Those of the warnings by which a pass might be wrong, each with its remedy.
    """

    max_pressure: float
    pressure_utilisation: float
    equivalent_cycles: float
    thickness_factor: float
    temperature_factor: float
    cycles: tuple[CycleResult, ...]
    damage: float
    critical_damage: float
    cycles_to_critical: float
    cycles_to_failure: float
    steps: tuple[Step, ...]
    warnings: tuple[str, ...]
    doubts: tuple[str, ...] = ()

    @property
    def needs_analysis(self) -> bool:
        """The screening of 5.4.2. The damage is worked out either way."""
        return self.equivalent_cycles > _SCREENING_CYCLES

    @property
    def is_critical(self) -> bool:
        return self.damage > self.critical_damage

    @property
    def passed(self) -> bool:
        return self.damage <= 1 and self.pressure_utilisation <= 1 + _ROUND_OFF

    @property
    def confirmed(self) -> bool:
        return all(step.confirmed for step in self.steps)


def assess_pressure_cycles(part: PressurePart, cycles: Sequence[PressureCycle]) -> PressureFatigue:
    """Make the simplified assessment. Thermal stresses and outside loads are not covered.

    Args:
        part: The wall and its detail.
        cycles: Every kind of cycle in the required life.

    >>> shell = PressurePart("cylinder", bore=990, wall=10, design_stress=120, stress_factor=2)
    >>> found = assess_pressure_cycles(shell, [PressureCycle(low=0, high=2.4, count=1e5)])
    >>> found.max_pressure, found.cycles[0].stress_range, round(found.cycles_to_failure)
    (2.4, 240.0, 211600)
    """
    require(cycles, "cycles", "is empty; give at least one PressureCycle")
    known = {"D_i": (part.bore, "mm"), "e": (part.wall, "mm"), "f": (part.design_stress, "MPa")}
    work = Working(_SOURCE, known | {"η": (part.stress_factor, ""), "K_t": (part.kt, "")})
    numbered = list(enumerate(cycles, 1))
    for k, cycle in numbered:
        work.known |= {f"n_{k}": (cycle.count, ""), f"ΔP_{k}": (cycle.high - cycle.low, "MPa")}

    max_pressure = _max_pressure(work, part)
    equivalent = work.record(
        "Equivalent full pressure cycles",
        "n_eq = " + " + ".join(f"n_{k} · (ΔP_{k} / P_max)³" for k, _ in numbered),
        sum(c.count * ((c.high - c.low) / max_pressure) ** 3 for c in cycles),
    )
    thickness, temperature = _thickness_factor(work, part), _temperature_factor(work, part)
    ranges = [_ranges(work, part, k, c, max_pressure, thickness * temperature) for k, c in numbered]
    largest = max(fictitious for *_, fictitious in ranges)
    lives = [_life(work, part, k, row[-1], largest) for k, row in enumerate(ranges, 1)]
    results = tuple(
        CycleResult(c, (c.high - c.low) * part.design_stress / _wall_pressure(part), *row, life)
        for c, row, life in zip(cycles, ranges, lives, strict=True)
    )
    terms = [f"n_{k} / N_{k}" for k, life in enumerate(lives, 1) if life < math.inf]
    damage = work.record("Damage", f"D = {' + '.join(terms) or 0}", sum(r.damage for r in results))
    critical = next(limit for top, limit in _CRITICAL_DAMAGE if equivalent <= top)
    work.record("Critical damage", f"D_max = {critical}", critical, confirmed=critical == 0.3)

    total = sum(cycle.count for cycle in cycles)
    pressure_utilisation = max(cycle.high for cycle in cycles) / max_pressure
    relevant = [step for step in work.steps if damage or step.symbol != "D_max"]
    return PressureFatigue(
        max_pressure=max_pressure,
        pressure_utilisation=pressure_utilisation,
        equivalent_cycles=equivalent,
        thickness_factor=thickness,
        temperature_factor=temperature,
        cycles=results,
        damage=damage,
        critical_damage=critical,
        cycles_to_critical=total * _repeats_to_critical(damage, equivalent),
        cycles_to_failure=total / damage if damage else math.inf,
        steps=tuple(work.steps),
        warnings=_warnings(part, cycles, pressure_utilisation, relevant),
        doubts=_doubts(part, cycles),
    )


def _wall_pressure(part: PressurePart) -> float:
    """Clause 7.4, with a joint coefficient of 1."""
    planes = 2 if part.shape == "cylinder" else 4
    return planes * part.design_stress * part.wall / (part.bore + part.wall)


def _max_pressure(work: Working, part: PressurePart) -> float:
    formula = f"{2 if part.shape == 'cylinder' else 4} · f · e / (D_i + e)"
    value = _wall_pressure(part)
    if part.max_pressure is not None:
        work.known["P_rated"] = (part.max_pressure, "MPa")
        formula, value = f"min(P_rated, {formula})", min(part.max_pressure, value)
    return work.record("Permissible pressure", f"P_max = {formula}", value, "MPa")


def _thickness_factor(work: Working, part: PressurePart) -> float:
    value = (25 / min(max(part.wall, 25), 150)) ** 0.25
    return work.record("Thickness factor", "C_e = (25 / min(max(e, 25), 150))^0.25", value)


def _temperature_factor(work: Working, part: PressurePart) -> float:
    work.known |= {"T_max": (part.max_temperature, "°C"), "T_min": (part.min_temperature, "°C")}
    mean = 0.75 * part.max_temperature + 0.25 * part.min_temperature
    work.record("Mean cycle temperature", "T = 0.75 · T_max + 0.25 · T_min", mean, "°C")
    if mean <= 100:
        formula, value = "1", 1.0
    elif part.steel == "ferritic":
        formula, value = "1.03 − 1.5e-4 · T − 1.5e-6 · T²", 1.03 - 1.5e-4 * mean - 1.5e-6 * mean**2
    else:
        formula, value = "1.043 − 4.3e-4 · T", 1.043 - 4.3e-4 * mean
    return work.record("Temperature factor", f"C_T = {formula}", value)


def _ranges(
    work: Working, part: PressurePart, k: int, cycle: PressureCycle, top: float, correction: float
) -> tuple[float, float, float]:
    """Δσ, K_f and Δσ* of cycle number k."""
    stress = (cycle.high - cycle.low) / top * part.stress_factor * part.design_stress
    require(
        stress <= 3 * part.design_stress,
        "cycles",
        f"cycle {k} gives Δσ = {stress:.4g} MPa, above 3 f = {3 * part.design_stress:.4g}, where "
        "the method ends; thicken the wall or use an elastic-plastic assessment",
    )
    work.record(f"Stress range, cycle {k}", f"Δσ_{k} = ΔP_{k} / P_max · η · f", stress, "MPa")
    formula = f"1 + 1.5 · (K_t − 1) / (1 + 0.5 · max(1, K_t · Δσ_{k} / {_UNWELDED_LIMIT}))"
    notch = work.record(
        f"Effective notch factor, cycle {k}",
        f"K_f{k} = {formula if part.kt > 1 else 1}",
        1 + 1.5 * (part.kt - 1) / (1 + 0.5 * max(1, part.kt * stress / _UNWELDED_LIMIT)),
    )
    fictitious = work.record(
        f"Fictitious stress range, cycle {k}",
        f"Δσ_f{k} = K_f{k} · Δσ_{k} / (C_e · C_T)",
        notch * stress / correction,
        "MPa",
    )
    return stress, notch, fictitious


def _life(work: Working, part: PressurePart, k: int, stress: float, largest: float) -> float:
    """Ranges below the endurance limit do damage only beside one that reaches it."""
    welded = part.weld_class is not None
    limit, cut_off = _UNWELDED_LIMIT, _UNWELDED_CUT_OFF
    if part.weld_class is not None:
        limit, cut_off = 0.737 * part.weld_class, 0.405 * part.weld_class
        work.known["C"] = (part.weld_class, "MPa")
    if k == 1:
        equation = f"Δσ_D = {'0.737 · C' if welded else limit}"
        work.record("Endurance limit", equation, limit, "MPa", confirmed=not welded)
    if largest < limit:
        return math.inf
    if stress < cut_off:
        equation = f"Δσ_cut = {'0.405 · C' if welded else cut_off}"
        work.record(f"Cut-off, above cycle {k}", equation, cut_off, "MPa", confirmed=False)
        return math.inf
    if welded:
        slope = 3 if stress >= limit else 5
        formula, life = f"5e6 · (Δσ_D / Δσ_f{k})^{slope}", 5e6 * (limit / stress) ** slope
    elif stress >= limit:
        formula, life = f"(46000 / (Δσ_f{k} − 140))²", (46000 / (stress - 140)) ** 2
    else:
        formula, life = f"2e6 · (Δσ_D / Δσ_f{k})^10", 2e6 * (limit / stress) ** 10
    confirmed = not welded and stress >= limit
    return work.record(
        f"Allowed cycles, cycle {k}", f"N_{k} = {formula}", life, confirmed=confirmed
    )


def _repeats_to_critical(damage: float, equivalent: float) -> float:
    """D_max drops as n_eq grows, so find the band in which the damage first exceeds it."""
    repeats, band_start = math.inf, 0.0
    for top, limit in _CRITICAL_DAMAGE:
        if damage:
            repeats = min(repeats, max(limit / damage, band_start / equivalent))
        band_start = top
    return repeats


def _warnings(
    part: PressurePart, cycles: Sequence[PressureCycle], pressure: float, steps: list[Step]
) -> tuple[str, ...]:
    found = []
    if pressure > 1 + _ROUND_OFF:
        found.append(f"The highest pressure is {pressure:.3g} times what the part permits.")
    if part.max_pressure is not None and part.max_pressure < 0.99 * _wall_pressure(part):
        found.append(
            f"P_max is the rating, below the {_wall_pressure(part):.3g} MPa that the wall permits: "
            "the stress range is on the safe side and does not follow the wall."
        )
    found += _doubts(part, cycles)
    if recalled := [step.symbol for step in steps if not step.confirmed]:
        names = ", ".join(dict.fromkeys(recalled))
        found.append(f"The EN 13445-3 rule for {names} is recalled and not confirmed.")
    return tuple(found)


def _doubts(part: PressurePart, cycles: Sequence[PressureCycle]) -> tuple[str, ...]:
    found = []
    if min(cycle.low for cycle in cycles) < 0:
        found.append(
            "A cycle reaches outside pressure; buckling is not checked. Prove the wall against "
            "outside pressure separately, then give the same range of pressure from zero."
        )
    if part.stress_factor < 1:
        found.append(
            "A stress factor η below 1 gives less stress than the plain wall carries. Set "
            "stress_factor to 1 or more: P_max holds no joint coefficient here."
        )
    return tuple(found)
