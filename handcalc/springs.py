"""Stacks of disc springs, taken as linear between the two catalogue points."""

from dataclasses import dataclass

from handcalc.check import Calculation, Check, Given, derive
from handcalc.errors import require_below, require_count, require_non_negative, require_positive


@dataclass(frozen=True)
class DiscSprings:
    """Equal stacks of disc springs, side by side.

    Args:
        free_height, loaded_height: Of one disc, unloaded and under the rated force, in mm.
        rated_force: Of one disc, in N.
        discs: Their number in series in each stack.
        stacks: Their number.

    >>> DiscSprings(5, 4, rated_force=6000, discs=10, stacks=2).stiffness().value
    1200.0
    """

    free_height: float
    loaded_height: float
    rated_force: float
    discs: int
    stacks: int = 1

    def __post_init__(self) -> None:
        require_positive(
            free_height=self.free_height,
            loaded_height=self.loaded_height,
            rated_force=self.rated_force,
        )
        require_below("loaded_height", self.loaded_height, self.free_height, "free_height")
        require_count(discs=self.discs, stacks=self.stacks)

    def stiffness(self) -> Calculation:
        """Of all stacks together, in N/mm."""
        equation = "c = m · F_n / (n · (L_0 − L_n))"
        return derive("Stiffness of the springs", equation, "N/mm", self._inputs())

    def check_force(self, force: float) -> Check:
        """Check the `force` on all stacks together, in N, against the rating."""
        load = derive("Force on one stack", "F_s = F / m", "N", self._inputs(force))
        return load.at_most(self.rated_force)

    def length(self, force: float) -> Calculation:
        """Of a stack in mm, with `force` in N on all stacks together."""
        overload = ("The discs are loaded beyond their rating: this length is extrapolated.",)
        return derive(
            "Length of a stack",
            "L = n · (L_0 − (L_0 − L_n) · F / (m · F_n))",
            "mm",
            self._inputs(force),
            warnings=() if self.check_force(force).passed else overload,
        )

    def force_per_mm(self, spring_arm: float, load_arm: float) -> Calculation:
        """On a lever: the further load in N that each mm of preload balances.

        Args:
            spring_arm, load_arm: From the pivot to the springs and to the load, in mm.
        """
        require_positive(spring_arm=spring_arm, load_arm=load_arm)
        return derive(
            "Load per mm of preload",
            "ΔF = c · a_s / a",
            "N/mm",
            {"c": self.stiffness(), "a_s": (spring_arm, "mm"), "a": (load_arm, "mm")},
        )

    def _inputs(self, force: float = 0.0) -> dict[str, Given]:
        require_non_negative(force=force)
        return {
            "F": (force, "N"),
            "L_0": (self.free_height, "mm"),
            "L_n": (self.loaded_height, "mm"),
            "F_n": (self.rated_force, "N"),
            "n": self.discs,
            "m": self.stacks,
        }
