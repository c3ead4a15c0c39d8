"""The stresses of the unit loads, local or nominal, in MPa."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from fatigue.validation import (
    FatigueError,
    finite_array,
    require_at_least,
    require_choice,
    require_positive,
)

LOAD_TYPES = ("axial", "bending", "shear", "torsion")


@dataclass(frozen=True, eq=False)
class LocalStresses:
    """`stress` is (nodes, loads, 6): xx, yy, zz, xy, yz, xz in fixed axes, z the outward normal.

    The support number comes from `slope`, the change of `stress` per mm of depth, or from a related
    `gradient` in 1/mm: one value for x and y, or one for each of x, y, z. With neither it is 1.
    `area` (nodes,) in mm² gives the highly stressed surface; it must add up to the whole part.
    """

    stress: np.ndarray
    slope: np.ndarray | None = None
    gradient: float | Sequence[float] | None = None
    area: np.ndarray | None = None

    def __post_init__(self) -> None:
        stress = finite_array("stress", self.stress, ("nodes", "loads", 6))
        object.__setattr__(self, "stress", stress)
        if self.slope is not None:
            if self.gradient is not None:
                raise FatigueError("give either slope or gradient, not both")
            object.__setattr__(self, "slope", finite_array("slope", self.slope, stress.shape))
        if self.area is not None:
            area = finite_array("area", self.area, (len(stress),))
            require_at_least("area", area.min(), 0)
            require_positive("the total area", area.sum())
            object.__setattr__(self, "area", area)
        require_at_least("gradient", self.axis_gradients.min(), 0)

    @property
    def axis_gradients(self) -> np.ndarray:
        """The given related gradient for x, y and z."""
        given = np.ravel(0.0 if self.gradient is None else self.gradient)
        return finite_array("gradient", given * [1, 1, 0] if given.size == 1 else given, (3,))


@dataclass(frozen=True, eq=False)
class NominalStresses:
    """`stress` is (positions, loads, 4) in the order of `LOAD_TYPES`, signed.

    Each mapping goes from a load type to its value; a type left out has no notch, gradient or
    plastic reserve. A `notch_factor` K_f replaces K_t/n for its type.
    """

    stress: np.ndarray
    stress_concentration: Mapping[str, float] = field(default_factory=dict)  # K_t
    notch_gradient: Mapping[str, float] = field(default_factory=dict)  # G(r), 1/mm
    section_gradient: Mapping[str, float] = field(default_factory=dict)  # G(d), 1/mm
    plastic_notch_factor: Mapping[str, float] = field(default_factory=dict)  # the section's K_p
    notch_factor: Mapping[str, float] = field(default_factory=dict)
    includes_roughness: bool = False  # the given K_f already holds the roughness, as for a keyway

    def __post_init__(self) -> None:
        stress = finite_array("stress", self.stress, ("positions", "loads", 4))
        object.__setattr__(self, "stress", stress)
        for name, minimum in (
            ("stress_concentration", 1),
            ("notch_gradient", 0),
            ("section_gradient", 0),
            ("plastic_notch_factor", 1),
            ("notch_factor", 1),
        ):
            for load_type, value in getattr(self, name).items():
                require_choice(f"load type in {name}", load_type, LOAD_TYPES)
                require_at_least(f"{name} for {load_type}", value, minimum)
