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
    """The elastic stresses at nodes of a surface, for each unit load.

    The support number comes from `slope` or from `gradient`. With neither it is 1.

    Args:
        stress: (nodes, loads, 6) in MPa: xx, yy, zz, xy, yz, xz in fixed axes, with z the outward
            normal.
        slope: The change of `stress` with depth, in MPa/mm.
        gradient: The related stress gradient in 1/mm: one value for x and y, or one for each of x,
            y and z.
        area: (nodes,) in mm², for the highly stressed surface. It must add up to the whole part.

    >>> LocalStresses([[[200, 60, 0, 0, 0, 0]]], gradient=0.5).axis_gradients.tolist()
    [0.5, 0.5, 0.0]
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
    """The nominal stresses in a bar for each unit load, with the factors of its notch.

    Each mapping goes from a load type to its value. A type left out has no notch, gradient or
    plastic reserve.

    Args:
        stress: (positions, loads, 4) in MPa, signed, in the order of `LOAD_TYPES`.
        stress_concentration: K_t.
        notch_gradient, section_gradient: G(r) and G(d), in 1/mm.
        plastic_notch_factor: K_p of the section.
        notch_factor: K_f, which replaces K_t/n for its type.
        includes_roughness: The given K_f already holds the roughness, as for a keyway.

    >>> from fatigue import Duty, Material, Settings, assess_point
    >>> shaft = NominalStresses([[[0, 75, 0, 0]]], notch_factor={"bending": 2})
    >>> steel = Material("own", "steel", tensile_strength=1000, yield_strength=800)
    >>> found = assess_point(shaft, steel, Settings(roughness=1), [Duty("turn", [[1], [-1]], 1e7)])
    >>> round(found.fatigue.utilisation, 3)  # 75 · 2 · 1.5 / (0.45 · 1000)
    0.5
    """

    stress: np.ndarray
    stress_concentration: Mapping[str, float] = field(default_factory=dict)
    notch_gradient: Mapping[str, float] = field(default_factory=dict)
    section_gradient: Mapping[str, float] = field(default_factory=dict)
    plastic_notch_factor: Mapping[str, float] = field(default_factory=dict)
    notch_factor: Mapping[str, float] = field(default_factory=dict)
    includes_roughness: bool = False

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
