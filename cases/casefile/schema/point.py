"""The kind `point`: stresses that are already known."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, Self

from pydantic import model_validator

from cases.casefile.schema.base import Name, Table
from cases.casefile.schema.loaded import LoadedPartCase
from cases.casefile.schema.loading import Step
from cases.casefile.units import Stress


class Stressed(Table):
    principal: tuple[Stress, Stress, Stress] | None = None
    """Normal stresses along three fixed directions, the third being the surface's normal."""
    stress: tuple[Stress, Stress, Stress, Stress, Stress, Stress] | None = None
    """xx, yy, zz, xy, yz, xz in fixed axes, z being the surface's normal."""

    @property
    def tensor(self) -> tuple[float, ...]:
        return self.stress or (*(self.principal or ()), 0.0, 0.0, 0.0)


class PointLoad(Stressed):
    name: Name
    """What the steps call it."""

    @model_validator(mode="after")
    def _one_stress(self) -> Self:
        self.require_one_of("principal", "stress")
        return self


class PointStep(Stressed, Step):
    pass


class PointCase(LoadedPartCase):
    kind: Literal["point"] = "point"
    """What the case describes."""
    load: tuple[PointLoad, ...] = ()
    """Stresses at factor 1, for steps with `factors`, blocks and histories."""
    step: tuple[PointStep, ...] = ()
    """In order, the steps make one cycle. Each gives its stresses or, with [[load]], factors."""

    @property
    def _cycled(self) -> list[tuple[float, float, float]]:
        """The principal stresses of the steps that make cycles."""
        if not ((self.fatigue and self.fatigue.cycles) or self.duty):
            return []
        return [step.principal for step in self.step if step.principal and not step.static_only]

    @property
    def may_hide_reversed_shear(self) -> bool:
        """Sorted by size, shear to one side and to the other look alike."""
        steps = [step[:2] for step in self._cycled if any(step)]
        sheared = all(abs(a + b) < abs(a - b) / 3 for a, b in steps)
        return len(steps) > 1 and sheared and _in_order(steps)

    @model_validator(mode="after")
    def _stresses_are_given(self) -> Self:
        if not self.load and (self.block or self.history or not self.step):
            raise ValueError(
                "give each [[step]] its principal stresses; a block or a history needs [[load]] "
                "tables with the stresses at factor 1"
            )
        for step in self.step:
            if len(step.given("principal", "stress")) != (0 if self.load else 1):
                wanted = "factors alone" if self.load else "either principal or stress"
                raise ValueError(f"step {step.name!r} needs {wanted}")
        self.check_loading([load.name for load in self.load])
        if _look_sorted(self._cycled):
            raise ValueError(
                "the steps' principal stresses seem sorted by size, which would hide a reversal "
                "from the fatigue assessment. Each position is one direction through all steps, "
                "the third the surface's normal: reversed bending is [100, 0, 0] and [-100, 0, 0]. "
                "If they do follow fixed directions, write stress = [xx, yy, zz, 0, 0, 0]"
            )
        return self


def _look_sorted(steps: list[tuple[float, float, float]]) -> bool:
    if sum(map(any, steps)) < 2:
        return False
    return _sorted_in_space(steps) or _sorted_in_plane([step[:2] for step in steps])


def _in_order(steps: Sequence[tuple[float, ...]]) -> bool:
    return any(all(list(s) == sorted(s, reverse=way) for s in steps) for way in (True, False))


def _sorted_in_space(steps: list[tuple[float, float, float]]) -> bool:
    """In one step, a leading stress has taken the place of the free surface's zero."""
    sizes = [tuple(map(abs, step)) for step in steps]
    return _in_order(steps) and any(
        third >= 0.5 * max(a, b) and min(a, b) < 0.1 * third for a, b, third in sizes
    )


def _sorted_in_plane(steps: list[tuple[float, float]]) -> bool:
    """Tension leads in one step and compression in another, so the lead changes its place."""
    leads = [a + b for a, b in steps]
    return _in_order(steps) and min(max(leads), -min(leads)) > 0.1 * max(map(abs, leads))
