"""How long components last from now on, by Miner's rule. A year has 365 days of service."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from fatigue.en_steps import require, require_positive

DAYS_PER_YEAR = 365


@dataclass(frozen=True)
class Component:
    """A component with the service that it has seen.

    Args:
        name: What results call it.
        life_cycles: Cycles to a damage of 1 when new; `math.inf` for unlimited life.
        used_cycles: Cycles run so far.
        damage_limit: The damage at which its life counts as over.
        other_damage: From past service of another kind.
        cycles_per_start: Its cycles for each start of the machine.

    >>> shaft = Component("shaft", life_cycles=73_000, used_cycles=36_500)
    >>> shaft.damage_used, shaft.years_left(starts_per_day=10)
    (0.5, 10.0)
    """

    name: str
    life_cycles: float
    used_cycles: float = 0.0
    damage_limit: float = 1.0
    other_damage: float = 0.0
    cycles_per_start: float = 1.0

    def __post_init__(self) -> None:
        require(self.life_cycles >= 0, "life_cycles", "must be zero or more; math.inf is unlimited")
        require(0 <= self.used_cycles < math.inf, "used_cycles", "must be finite, zero or more")
        require(0 <= self.other_damage < math.inf, "other_damage", "must be finite, zero or more")
        require(0 < self.damage_limit <= 1, "damage_limit", "must be above 0 and at most 1")
        require_positive(cycles_per_start=self.cycles_per_start)

    @property
    def damage_used(self) -> float:
        if self.life_cycles == 0:
            return math.inf
        return self.other_damage + self.used_cycles / self.life_cycles

    @property
    def exhausted(self) -> bool:
        return self.damage_used >= self.damage_limit

    @property
    def cycles_left(self) -> float:
        return 0.0 if self.exhausted else (self.damage_limit - self.damage_used) * self.life_cycles

    def years_left(self, starts_per_day: float) -> float:
        """The years until its life is over, at `starts_per_day`."""
        require_positive(starts_per_day=starts_per_day)
        return self.cycles_left / (self.cycles_per_start * starts_per_day * DAYS_PER_YEAR)

    def end_date(self, starts_per_day: float, reference: date) -> date | None:
        """The day on which its life is over, at `starts_per_day`.

        `reference` is the day to which `used_cycles` was counted. An exhausted component gives that
        day; one that outlasts the calendar gives None.
        """
        days = round(self.years_left(starts_per_day) * DAYS_PER_YEAR, 6)
        if days >= date.max.toordinal() - reference.toordinal():
            return None
        return reference + timedelta(days=math.floor(days))


@dataclass(frozen=True)
class LifeRow:
    """The `years` left to a `component`, and its `end_dates`, one for each rate of starts."""

    component: Component
    years: tuple[float, ...]
    end_dates: tuple[date | None, ...]


@dataclass(frozen=True)
class RemainingLife:
    """What `remaining_life` returns.

    Attributes:
        starts_per_day: The rates, one for each column.
        rows: Shortest life first; among exhausted components, the furthest gone.
    """

    starts_per_day: tuple[float, ...]
    rows: tuple[LifeRow, ...]

    @property
    def governing(self) -> LifeRow | None:
        """None if every life is unlimited."""
        return self.rows[0] if self.rows[0].component.cycles_left < math.inf else None


def remaining_life(
    components: Sequence[Component],
    starts_per_day: Sequence[float] = range(1, 11),
    reference: date | None = None,
) -> RemainingLife:
    """Make a table of the years left against the starts per day.

    Args:
        components: One for each row.
        starts_per_day: One rate for each column.
        reference: The day to which the used cycles were counted. Without it the dates are None.

    >>> parts = [Component("shaft", 73_000, 36_500), Component("pin", 7_300, 3_650)]
    >>> worst = remaining_life(parts, [5, 10], reference=date(2025, 1, 1)).governing
    >>> worst.component.name, worst.years, str(worst.end_dates[1])
    ('pin', (2.0, 1.0), '2026-01-01')
    """
    require(components, "components", "is empty; give at least one Component")
    rates = tuple(float(rate) for rate in starts_per_day)
    require(rates, "starts_per_day", "is empty; give at least one rate")
    ordered = sorted(components, key=lambda c: (c.years_left(1), -c.damage_used / c.damage_limit))
    rows = (
        LifeRow(
            component,
            tuple(component.years_left(rate) for rate in rates),
            tuple(component.end_date(rate, reference) if reference else None for rate in rates),
        )
        for component in ordered
    )
    return RemainingLife(rates, tuple(rows))
