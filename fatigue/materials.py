"""A material, and the size of the section that its strengths depend on."""

import math
from dataclasses import dataclass
from typing import Literal

from fatigue.factors import Confirmation
from fatigue.groups import GROUPS, MaterialGroup
from fatigue.validation import FatigueError, require_at_least, require_choice, require_positive

Section = Literal["round", "tube", "plate", "rectangle", "square"]


@dataclass(frozen=True)
class SizeEffect:
    """How the strengths of a standard fall with the size of the section.

    Grey cast iron and cast aluminium have formulas of their own and ignore the numbers.

    Args:
        reference_diameter: d_eff,N in mm, up to which the standard's strengths hold.
        tensile_constant, yield_constant: a_d,m and a_d,p.

    >>> from fatigue import component_strengths
    >>> size = SizeEffect(40, 0.15, 0.3)
    >>> component_strengths(Material("own", "steel", 360, 235, 26, size, effective_diameter=30))
    (360.0, 235.0)
    """

    reference_diameter: float
    tensile_constant: float
    yield_constant: float

    def __post_init__(self) -> None:
        require_positive("reference_diameter", self.reference_diameter)
        require_at_least("tensile_constant", self.tensile_constant, 0)
        require_at_least("yield_constant", self.yield_constant, 0)


@dataclass(frozen=True)
class Material:
    """A material for the FKM assessment. Change a table row with `dataclasses.replace`.

    Args:
        name: What results call it.
        group: One of `GROUPS`.
        tensile_strength, yield_strength: In MPa. They are the component's own, or with
            `size_effect` the standard's. Grey cast iron has no yield strength.
        elongation: At fracture, in %.
        size_effect: Makes the strengths fall with `effective_diameter`, which is in mm.
        diameter_case: The `case` of `effective_diameter()`.
        across_rolling: The main stress runs across the rolling direction.
        austenitic: Read for stainless steel only; True is the safe side.
        fine_grained: Fine-grain structural steel, which weakens from 60 °C.
        youngs_modulus, poisson_ratio, density: In MPa and t/mm³; by default the group's.
        source, confirmation: Where the values come from, and how far they are confirmed.

    >>> Material("own", "steel", tensile_strength=700, yield_strength=490).youngs_modulus
    210000.0
    """

    name: str
    group: str
    tensile_strength: float
    yield_strength: float | None = None
    elongation: float | None = None
    size_effect: SizeEffect | None = None
    effective_diameter: float | None = None
    diameter_case: Literal[1, 2] = 1
    across_rolling: bool = False
    austenitic: bool = True
    fine_grained: bool = False
    youngs_modulus: float = math.nan
    poisson_ratio: float = math.nan
    density: float = math.nan
    source: str = "given by the user"
    confirmation: Confirmation = "input"

    def __post_init__(self) -> None:
        require_choice("material group", self.group, GROUPS)
        require_choice("diameter_case", self.diameter_case, (1, 2))
        for key in ("youngs_modulus", "poisson_ratio", "density"):
            if math.isnan(getattr(self, key)):
                object.__setattr__(self, key, getattr(self.constants, key))
        for key in ("tensile_strength", "yield_strength", "effective_diameter", "youngs_modulus"):
            require_positive(key, getattr(self, key))
        require_at_least("density", self.density, 0)
        require_at_least("elongation", self.elongation, 0)
        if not 0 <= self.poisson_ratio < 0.5:
            raise FatigueError(
                f"poisson_ratio must be from 0 to below 0.5, not {self.poisson_ratio}"
            )
        if self.yield_strength is None and self.group != "grey-cast-iron":
            raise FatigueError(f"{self.name}: give yield_strength; only grey cast iron has none")
        if (self.yield_strength or 0) > self.tensile_strength:
            raise FatigueError(
                f"{self.name}: yield_strength {self.yield_strength:g} exceeds "
                f"tensile_strength {self.tensile_strength:g}; are they swapped?"
            )

    @property
    def constants(self) -> MaterialGroup:
        """What the guideline fixes for the material's group."""
        return GROUPS[self.group]


def effective_diameter(
    section: Section, size: float, width: float | None = None, *, case: int = 1
) -> float:
    """Return d_eff in mm of the section as cast or heat treated (FKM 2012, 3.2).

    Args:
        section: Its shape.
        size: The diameter, the side of a square, or the thickness of a wall, plate or rectangle, in
            mm.
        width: Of a rectangle, in mm.
        case: The material's `diameter_case`: 1 for tempered and case-hardened steel and cast iron
            (4·volume/surface), 2 for structural and normalised steel, general cast steel and
            aluminium.

    >>> effective_diameter("rectangle", 20, width=60)
    30.0
    """
    require_choice("section", section, ("round", "tube", "plate", "rectangle", "square"))
    require_choice("case", case, (1, 2))
    require_positive("size", size)
    require_positive("width", width)
    if section == "rectangle":
        if width is None:
            raise FatigueError("a rectangle needs its width as well as its thickness")
        return 2 * width * size / (width + size) if case == 1 else min(size, width)
    return 2 * size if case == 1 and section in ("tube", "plate") else size
