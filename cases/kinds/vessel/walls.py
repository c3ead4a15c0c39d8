"""One wall under pressure cycles: EN 13445-3 with its working, its checks and its life."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from cases.context import Context
from cases.errors import InputError
from cases.kinds.vessel.hoop import hoop_per_pressure
from cases.kinds.vessel.schema import Wall, value_key
from cases.results.chapter import Chapter
from cases.results.records import Check, Comparison, Section, Table
from cases.results.remarks import without_effect
from cases.results.service import Ageing
from cases.results.working import compare, finite, step_check, to_calculations, to_check
from fatigue.en13445 import PressureCycle, PressureFatigue, PressurePart, assess_pressure_cycles
from fatigue.en_steps import RuleInputError
from handcalc.check import derive
from postproc.digits import life, number

NOT_CHECKED = (
    "Thermal stress, pipe forces and any other load on the pressure parts beside the pressure.",
    "Welds, nozzles, flanges and heads of the pressure parts, unless an input names their stress "
    "factor and weld class.",
)
_RULE = "EN 13445-3:2014"


@dataclass(frozen=True)
class AssessedWall:
    name: str
    wall: Wall
    result: PressureFatigue
    section: Section
    comparison: Comparison

    @property
    def chapter(self) -> Chapter:
        return Chapter.of(
            self.section,
            self.values,
            comparisons=(self.comparison,),
            warnings=self.warnings,
            doubts=tuple(f"{self.name}: {text}" for text in self.result.doubts),
            ageing=(self.ageing,),
        )

    @property
    def values(self) -> dict[str, float | None]:
        """The ranges are those of the largest cycle."""
        result, largest = self.result, max(self.result.cycles, key=lambda c: c.stress_range)
        found = {
            "equivalent_cycles": result.equivalent_cycles,
            "stress_range": largest.stress_range,
            "fictitious_range": largest.fictitious_range,
            "allowed_cycles": result.cycles_to_failure,
            "cycles_to_critical": result.cycles_to_critical,
            "damage": result.damage,
        }
        return {f"{value_key(self.name)}.{key}": finite(value) for key, value in found.items()}

    @property
    def ageing(self) -> Ageing:
        """The life ends where the area becomes critical."""
        end, critical = self.result.cycles_to_failure, self.result.cycles_to_critical
        if math.isinf(end):
            return Ageing(self.name, None, note="below the endurance limit")
        note = f"until the area is critical, at a damage of {critical / end:.2g}"
        return Ageing(self.name, end, damage_limit=critical / end, note=note)

    @property
    def warnings(self) -> tuple[str, ...]:
        result = self.result
        found = [text for text in result.warnings if text not in result.doubts]
        if result.temperature_factor == 1:
            why = "the temperature factor is 1 up to a mean of 100 °C"
            found += without_effect(self.wall.written(["steel"]), why)
        if result.is_critical:
            found.append(
                f"The damage of {result.damage:.2f} exceeds D_max = {result.critical_damage:g}: "
                f"from {life(result.cycles_to_critical)} cycles on, the area is critical and "
                "needs extra inspection."
            )
        return tuple(f"{self.name}: {text}" for text in found)


def assess_cycles(key: str, part: PressurePart, cycles: Sequence[PressureCycle]) -> PressureFatigue:
    """`key` is what an error names."""
    try:
        return assess_pressure_cycles(part, cycles)
    except RuleInputError as error:
        raise InputError(f"{key}: {error.problem}") from error


def assess_wall(
    name: str, key: str, wall: Wall, cycles: dict[str, PressureCycle], context: Context
) -> AssessedWall:
    result = assess_cycles(key, wall.part, list(cycles.values()))
    damage = next(step for step in result.steps if step.symbol == "D")
    section = Section(
        title=f"{name[0].upper()}{name[1:]}: pressure cycles to EN 13445-3",
        paragraphs=tuple(_findings(wall, list(cycles.values()), result)),
        calculations=to_calculations(step for step in result.steps if step is not damage),
        checks=(
            *_pressure_checks(name, wall, result),
            step_check(damage, 1.0, name=f"{name}: fatigue damage"),
        ),
        tables=(_cycle_table(list(cycles), result),) if len(cycles) > 1 else (),
    )
    largest = max(result.cycles, key=lambda cycle: cycle.stress_range)
    hoop, error = hoop_per_pressure(name, wall, context)
    comparison = compare(
        f"{name}: hoop stress range of the plain wall",
        largest.membrane_range,
        hoop * (largest.cycle.high - largest.cycle.low),
        "MPa",
        "nominal stress",
        error=max(error or 0.0, 0.01),
        note="By hand on the mean diameter; FE at the bore.",
    )
    return AssessedWall(name, wall, result, section, comparison)


def _findings(wall: Wall, cycles: list[PressureCycle], result: PressureFatigue) -> Iterator[str]:
    screening = "is required" if result.needs_analysis else "is not required, and is shown anyway"
    lasts = "The life is unlimited, since no range reaches the endurance limit."
    if result.damage:
        lasts = (
            f"The area becomes critical after {life(result.cycles_to_critical)} cycles, and the "
            f"damage reaches 1 after {life(result.cycles_to_failure)}."
        )
    yield (
        f"With {number(result.equivalent_cycles)} equivalent full pressure cycles, a fatigue "
        f"analysis {screening} (clause 5.4.2). {lasts}"
    )
    if wall.notch_factor > 1 and result.damage:
        plain = assess_pressure_cycles(replace(wall.part, kt=1.0), cycles)
        yield (
            f"Without the notch of K_t = {wall.notch_factor:g}, the largest fictitious range is "
            f"{number(max(each.fictitious_range for each in plain.cycles))} MPa and the life in "
            f"cycles is {life(plain.cycles_to_failure)}."
        )


def _pressure_checks(name: str, wall: Wall, result: PressureFatigue) -> Iterator[Check]:
    highest = max(each.cycle.high for each in result.cycles)
    inputs = {
        "f": (wall.design_stress, "MPa"),
        "e": (wall.wall_thickness, "mm"),
        "D_i": (wall.bore, "mm"),
        "P_cycle": (highest, "MPa"),
        "P_rated": (wall.rated_pressure or highest, "MPa"),
    }
    pressure = "max(P_cycle, P_rated)" if wall.rated_pressure else "P_cycle"
    equation = f"σ_m = {pressure} · (D_i + e) / ({2 if wall.shape == 'cylinder' else 4} · e)"
    stress = derive(f"{name}: membrane stress", equation, "MPa", {**inputs}, source=_RULE)
    # A wall that was sized exactly for its rating must not fail by round-off.
    yield to_check(replace(stress, value=round(stress.value, 9)).at_most(wall.design_stress))
    if wall.rated_pressure and highest > wall.rated_pressure:
        line = derive(f"{name}: pressure against its rating", "P = P_cycle", "MPa", {**inputs})
        yield to_check(line.at_most(wall.rated_pressure))


def _cycle_table(names: list[str], result: PressureFatigue) -> Table:
    return Table(
        title="Cycles",
        columns=("No.", "Cycle", "Count", "Δσ (MPa)", "Δσ_f (MPa)", "Allowed cycles", "Damage"),
        rows=tuple(
            (str(k), name, c.cycle.count, c.stress_range, c.fictitious_range,
             life(c.allowed_cycles), c.damage)
            for k, (name, c) in enumerate(zip(names, result.cycles, strict=True), 1)
        ),
    )  # fmt: skip
