"""What the kinds `part` and `point` share: named loads that vary, assessed to FKM."""

from __future__ import annotations

from typing import Self

from pydantic import model_validator

from cases.casefile.schema.base import Case, require_known, require_unique
from cases.casefile.schema.loading import Block, Duty, Histories, Service, Step
from cases.casefile.schema.strength import Assessed


class LoadedPartCase(Assessed, Case):
    step: tuple[Step, ...] = ()
    """In order, the steps make one cycle. Without any, there is one with every load at 1."""
    duty: tuple[Duty, ...] = ()
    """Several cycles through the steps, each with its count, in place of `fatigue.cycles`."""
    block: tuple[Block, ...] = ()
    """A block spectrum."""
    history: Histories = ()
    """Measured load histories."""
    service: Service | None = None
    """Asks for the remaining life."""

    def check_loading(self, loads: list[str]) -> None:
        require_unique(loads, "load")
        for step in self.step:
            require_known(step.factors, loads, f"step {step.name!r}", "load")
            require_known(step.turn or (), loads, f"the turn of step {step.name!r}", "load")
        for number, block in enumerate(self.block, 1):
            require_known([*block.amplitude, *block.mean], loads, f"block {number}", "load")

    @model_validator(mode="after")
    def _cycles_are_defined(self) -> Self:
        steps = [step.name for step in self.step]
        require_unique(steps, "step")
        require_unique((duty.name for duty in self.duty), "duty")
        require_unique((block.name for block in self.block if block.name), "block")
        require_unique((each.name for each in self.history if each.name), "history")
        for duty in self.duty:
            require_known(duty.steps, steps, f"duty {duty.name!r}", "step")
            if len(duty.steps) == 1 and not self.step[steps.index(duty.steps[0])].turn:
                raise ValueError(
                    f"duty {duty.name!r} has one step, which makes no cycle; add a second to its "
                    "steps, or give the step a turn"
                )
        cycles = self.fatigue and self.fatigue.cycles
        counted = self.duty or self.block or self.history
        if cycles and (self.duty or (counted and not self.step)):
            raise ValueError(
                "fatigue.cycles counts passes through the steps, but here each duty, block and "
                "history has a count of its own; remove fatigue.cycles"
            )
        wanted = self.service or (self.fatigue and not self.fatigue.is_static)
        if wanted and not (cycles or counted):
            raise ValueError("fatigue.cycles is missing; add it, such as cycles = 1e6")
        if cycles and self.step and all(step.static_only for step in self.step):
            raise ValueError("every step is static_only, so there is no cycle for fatigue.cycles")
        return self
