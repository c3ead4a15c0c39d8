"""Service: the factors on the unit loads, step by step, and how often they come."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fatigue.validation import FatigueError, finite_array, require_positive


@dataclass(frozen=True, eq=False)
class Duty:
    """One closed cycle or measured history. After the last step the load returns to the first.

    Args:
        name: What results call it.
        factors: (steps, loads): the factor on each unit load in each step.
        repeats: How often it is passed in the required life.
        step_names: One for each step, or none.

    >>> Duty("start-stop", [[0], [1]], repeats=1e5, step_names=["off", "on"]).step_name(1)
    'on'
    """

    name: str
    factors: np.ndarray
    repeats: float
    step_names: Sequence[str] = ()

    def __post_init__(self) -> None:
        factors = finite_array(f"factors of duty {self.name!r}", self.factors, ("steps", "loads"))
        object.__setattr__(self, "factors", factors)
        require_positive(f"repeats of duty {self.name!r}", self.repeats)
        if len(self.step_names) not in (0, len(factors)):
            raise FatigueError(
                f"duty {self.name!r} has {len(factors)} steps but {len(self.step_names)} step names"
            )

    def step_name(self, index: int) -> str:
        """The name of the step at `index`, or else its number from 1."""
        return self.step_names[index] if len(self.step_names) else f"step {index + 1}"


def block_spectrum(name: str, upper: ArrayLike, lower: ArrayLike, cycles: ArrayLike) -> list[Duty]:
    """Return one duty for each block of a spectrum that has cycles.

    Args:
        name: The duties are called so, with the block's number.
        upper, lower: (blocks, loads): the factors on the unit loads at both ends of each cycle.
        cycles: (blocks,): their number in the required life.

    >>> duties = block_spectrum("crane", upper=[[1], [0.5]], lower=[[0], [0]], cycles=[1e3, 1e6])
    >>> [(duty.name, duty.repeats) for duty in duties]
    [('crane 1', 1000.0), ('crane 2', 1000000.0)]
    """
    tops = finite_array("upper", upper, ("blocks", "loads"))
    bottoms = finite_array("lower", lower, tops.shape)
    counts = finite_array("cycles", cycles, (len(tops),))
    return [
        Duty(f"{name} {i + 1}", np.array([top, bottom]), float(count), ("upper", "lower"))
        for i, (top, bottom, count) in enumerate(zip(tops, bottoms, counts, strict=True))
        if count != 0
    ]
