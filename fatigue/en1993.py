"""Detail categories for nominal stress ranges: EN 1993-1-9:2005, clause 7 and annex A. MPa.

The standard itself was not available; curves and factors were confirmed second-hand.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from fatigue.en_steps import Step, Working, require, require_positive

NORMAL_CATEGORIES = (160, 140, 125, 112, 100, 90, 80, 71, 63, 56, 50, 45, 40, 36)
SHEAR_CATEGORIES = (100, 80)

_SOURCE = "EN 1993-1-9:2005"
_PARTIAL_FACTORS = {
    ("damage tolerant", "low"): 1.0,
    ("damage tolerant", "high"): 1.15,
    ("safe life", "low"): 1.15,
    ("safe life", "high"): 1.35,
}
_MOST_BLOCKS_WRITTEN_OUT = 12


def partial_factor(
    method: Literal["damage tolerant", "safe life"], consequence: Literal["low", "high"]
) -> float:
    """Return the recommended γ_Mf of table 3.1.

    Args:
        method: "damage tolerant" if the detail is inspected, else "safe life".
        consequence: Of a failure.

    >>> partial_factor("safe life", "high")
    1.35
    """
    require(consequence in ("low", "high"), "consequence", "must be 'low' or 'high'")
    key = (method, consequence)
    require(key in _PARTIAL_FACTORS, "method", "must be 'damage tolerant' or 'safe life'")
    return _PARTIAL_FACTORS[key]


@dataclass(frozen=True)
class Detail:
    """A constructional detail with its S-N curve.

    Args:
        category: The stress range that it bears for 2e6 cycles, in MPa.
        shear: Whether the ranges are shear stresses.
        size_factor: k_s, for the details whose table calls for one.

    >>> detail = Detail(80)
    >>> round(detail.fatigue_limit), round(detail.cut_off), float(detail.cycles_to_failure(160))
    (59, 32, 250000.0)
    """

    category: float
    shear: bool = False
    size_factor: float = 1.0

    def __post_init__(self) -> None:
        known = SHEAR_CATEGORIES if self.shear else NORMAL_CATEGORIES
        choices = ", ".join(map(str, known))
        require(self.category in known, "category", f"is {self.category}; choose one of {choices}")
        require(0 < self.size_factor <= 1, "size_factor", "must be above 0 and at most 1")

    @property
    def strength(self) -> float:
        """The range at 2e6 cycles in MPa, after the size factor."""
        return self.size_factor * self.category

    @property
    def fatigue_limit(self) -> float:
        """In MPa. There is no damage while every range stays below this."""
        return self.strength * ((2 / 100) ** (1 / 5) if self.shear else (2 / 5) ** (1 / 3))

    @property
    def cut_off(self) -> float:
        """The range at 1e8 cycles in MPa, below which a cycle never counts."""
        return self.fatigue_limit * (1 if self.shear else (5 / 100) ** (1 / 5))

    def cycles_to_failure(self, stress_range: ArrayLike) -> np.ndarray:
        """The life at each `stress_range` in MPa; infinite below the cut-off.

        It is read from the curve for spectra, without partial factors.
        """
        ranges = _non_negative("stress_range", stress_range)
        counted = np.maximum(ranges, self.cut_off)
        life = 1e8 * (self.cut_off / counted) ** 5
        if not self.shear:
            life = np.where(
                ranges >= self.fatigue_limit, 2e6 * (self.strength / counted) ** 3, life
            )
        return np.where(ranges >= self.cut_off, life, np.inf)


@dataclass(frozen=True)
class DetailResult:
    """What `assess_detail` returns.

    Attributes:
        detail: As given.
        damage: Miner's sum; above 1 fails.
        utilisation: The stress ranges over the largest ones, in the same proportions, that would
            pass.
        life_cycles: To a damage of 1 in the same mix of ranges. May be infinite.
        steps: The working, which ends with the damage.
    """

    detail: Detail
    damage: float
    utilisation: float
    life_cycles: float
    steps: tuple[Step, ...]

    @property
    def passed(self) -> bool:
        return self.damage <= 1


def assess_detail(
    detail: Detail,
    stress_ranges: ArrayLike,
    counts: ArrayLike,
    *,
    gamma_mf: float,
    gamma_ff: float = 1.0,
    yield_strength: float | None = None,
) -> DetailResult:
    """Work out Miner's sum of a detail for one stress range or a spectrum.

    Args:
        detail: Its category.
        stress_ranges: Nominal, in MPa.
        counts: The cycles of each range.
        gamma_mf, gamma_ff: The partial factors on strength and on load.
        yield_strength: f_y in MPa. With it, ranges beyond the method's 1.5 f_y (over √3 in shear)
            are refused.

    >>> found = assess_detail(Detail(80), [80], [1e6], gamma_mf=1.0)
    >>> found.damage, found.life_cycles, found.passed
    (0.5, 2000000.0, True)
    """
    ranges = _non_negative("stress_ranges", stress_ranges).ravel()
    cycles = _non_negative("counts", counts).ravel()
    require(ranges.size == cycles.size, "counts", f"must hold {ranges.size}, one for each range")
    require(cycles.sum() > 0, "counts", "hold no cycle; give at least one")
    for name, factor in (("gamma_mf", gamma_mf), ("gamma_ff", gamma_ff)):
        require(1 <= factor < math.inf, name, f"is {factor:g}; a partial factor is 1 or more")
    ranges, cycles = ranges[cycles > 0], cycles[cycles > 0]
    if yield_strength is not None:
        require_positive(yield_strength=yield_strength)
        most = 1.5 * yield_strength / (math.sqrt(3) if detail.shear else 1)
        problem = (
            f"reach {ranges.max():.4g} MPa; the method ends at {most:.4g}, so lower the stress"
        )
        require(ranges.max() <= most, "stress_ranges", problem)

    design = gamma_ff * gamma_mf * ranges
    damage = _damage(detail, design, cycles)
    work = Working(_SOURCE, {"γ_Ff": (gamma_ff, ""), "γ_Mf": (gamma_mf, "")})
    _write_out(work, detail, ranges, design, cycles, damage)
    life = float(cycles.sum()) / damage if damage else math.inf
    return DetailResult(
        detail, damage, _utilisation(detail, design, cycles), life, tuple(work.steps)
    )


def combined_damage(normal: DetailResult, shear: DetailResult) -> Step:
    """Add the damage by normal and by shear ranges at one place (8.3). It must not exceed 1.

    Args:
        normal, shear: The results of `assess_detail` for each.

    >>> normal = assess_detail(Detail(80), [80], [1e6], gamma_mf=1.0)
    >>> shear = assess_detail(Detail(100, shear=True), [100], [5e5], gamma_mf=1.0)
    >>> print(combined_damage(normal, shear))
    Combined damage: D = D_σ + D_τ = 0.5 + 0.25 = 0.75
    """
    require(not normal.detail.shear, "normal", "is a result for shear; give that for normal stress")
    require(shear.detail.shear, "shear", "is a result for normal stress; give that for shear")
    work = Working(_SOURCE, {"D_σ": (normal.damage, ""), "D_τ": (shear.damage, "")})
    work.record("Combined damage", "D = D_σ + D_τ", normal.damage + shear.damage)
    return work.steps[0]


def _non_negative(argument: str, values: ArrayLike) -> np.ndarray:
    array = np.asarray(values, dtype=float)
    require(np.all(np.isfinite(array) & (array >= 0)), argument, "must be finite and not negative")
    return array


def _damage(detail: Detail, design: np.ndarray, cycles: np.ndarray) -> float:
    if design.max() < detail.fatigue_limit:
        return 0.0
    return float(np.sum(cycles / detail.cycles_to_failure(design)))


def _utilisation(detail: Detail, design: np.ndarray, cycles: np.ndarray) -> float:
    """By bisection, as the damage jumps at the fatigue limit and at the cut-off."""
    if not design.any():
        return 0.0
    passes = float(design.max()) / detail.fatigue_limit
    fails = passes * 1e-9
    for _ in range(42):
        middle = math.sqrt(passes * fails)
        if _damage(detail, design / middle, cycles) <= 1:
            passes = middle
        else:
            fails = middle
    return passes


def _write_out(
    work: Working,
    detail: Detail,
    ranges: np.ndarray,
    design: np.ndarray,
    cycles: np.ndarray,
    damage: float,
) -> None:
    s = "Δτ" if detail.shear else "Δσ"
    work.known |= {"C": (detail.category, "MPa"), "k_s": (detail.size_factor, "")}
    work.record("Strength at 2e6 cycles", f"{s}_C = k_s · C", detail.strength, "MPa")
    steep, flat = f"2e6 · ({s}_C / {{}})³", f"1e8 · ({s}_L / {{}})^5"
    if detail.shear:
        work.record("Cut-off", "Δτ_L = (2/100)^(1/5) · Δτ_C", detail.cut_off, "MPa")
    else:
        work.record("Fatigue limit", "Δσ_D = (2/5)^(1/3) · Δσ_C", detail.fatigue_limit, "MPa")
        work.record("Cut-off", "Δσ_L = (5/100)^(1/5) · Δσ_D", detail.cut_off, "MPa")
    is_steep = (design >= detail.fatigue_limit) & (not detail.shear)
    counts = (design >= detail.cut_off) & (damage > 0)
    terms = []
    if ranges.size <= _MOST_BLOCKS_WRITTEN_OUT:
        for k, (given, value, count) in enumerate(zip(ranges, design, cycles, strict=True), 1):
            work.known |= {f"{s}_{k}": (float(given), "MPa"), f"n_{k}": (float(count), "")}
            work.record(f"Design range {k}", f"{s}_d{k} = γ_Ff · γ_Mf · {s}_{k}", value, "MPa")
            if counts[k - 1]:
                curve = (steep if is_steep[k - 1] else flat).format(f"{s}_d{k}")
                life = float(detail.cycles_to_failure(value))
                work.record(f"Allowed cycles {k}", f"N_{k} = {curve}", life)
                terms.append(f"n_{k} / N_{k}")
    else:  # each slope's cycles as one block of the range that does the same damage
        for slope, curve, chosen in ((3, steep, is_steep), (5, flat, counts & ~is_steep)):
            if count := float(cycles[chosen].sum()):
                mean = (float(cycles[chosen] @ design[chosen] ** slope) / count) ** (1 / slope)
                work.known |= {f"n_m{slope}": (count, ""), f"{s}_m{slope}": (mean, "MPa")}
                terms.append(f"n_m{slope} / ({curve.format(f'{s}_m{slope}')})")
    work.record("Damage", f"D = {' + '.join(terms) or 0}", damage)
