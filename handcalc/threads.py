"""Metric bolts: thread, bearing face and strength.

>>> bolt = metric_bolt("M12", "10.9")
>>> round(bolt.stress_area, 2), bolt.head_diameter, bolt.yield_strength
(84.27, 16.63, 940)
"""

import math
import re
from dataclasses import dataclass

from handcalc.errors import InputError, require

_SIZES = {
    3: (0.5, 4.57), 4: (0.7, 5.88), 5: (0.8, 6.88), 6: (1, 8.88), 8: (1.25, 11.63),
    10: (1.5, 14.63), 12: (1.75, 16.63), 14: (2, 19.64), 16: (2, 22.49), 18: (2.5, 25.34),
    20: (2.5, 28.19), 22: (2.5, 31.71), 24: (3, 33.61), 27: (3, 38), 30: (3.5, 42.75),
    33: (3.5, 46.55), 36: (4, 51.11), 39: (4, 55.86), 42: (4.5, 59.95), 48: (5, 69.45),
    56: (5.5, 78.66), 64: (6, 88.16),
}  # fmt: skip
"""Coarse pitch (ISO 261) and least bearing diameter of a hexagon head (ISO 4014), in mm."""

GRADES = {
    "4.6": 240, "5.6": 300, "8.8": 640, "10.9": 940, "12.9": 1100,
    "A2-70": 450, "A4-70": 450, "A4-80": 600,
}  # fmt: skip
"""Least yield strength in MPa (ISO 898-1 and ISO 3506-1); 660 for 8.8 above M16."""

YOUNGS_MODULUS = 205_000.0
"""MPa, as VDI 2230 takes it for steel."""


@dataclass(frozen=True)
class MetricBolt:
    """Lengths in mm, strength in MPa."""

    size: str
    grade: str
    diameter: float
    pitch: float
    head_diameter: float
    yield_strength: float

    @property
    def pitch_diameter(self) -> float:
        """d₂ (ISO 724)."""
        return self.diameter - 0.64952 * self.pitch

    @property
    def core_diameter(self) -> float:
        """d₃ (ISO 724)."""
        return self.diameter - 1.22687 * self.pitch

    @property
    def stress_diameter(self) -> float:
        return (self.pitch_diameter + self.core_diameter) / 2

    @property
    def stress_area(self) -> float:
        """A_s in mm² (ISO 898-1)."""
        return math.pi * self.stress_diameter**2 / 4

    @property
    def section_modulus(self) -> float:
        """Of the stress area in bending, mm³."""
        return math.pi * self.stress_diameter**3 / 32


def metric_bolt(size: str, grade: str) -> MetricBolt:
    """Look up a bolt.

    Args:
        size: Such as "M16", or "M16x1.5" for a fine thread.
        grade: One of `GRADES`.
    """
    found = re.fullmatch(r"M ?(\d+)(?: ?[x×] ?(\d+(?:[.,]\d+)?))?", size.strip(), re.IGNORECASE)
    if not found or int(found[1]) not in _SIZES:
        sizes = ", ".join(f"M{each}" for each in _SIZES)
        raise InputError("size", f'is "{size}"; give one of {sizes}, or a fine one like "M16x1.5"')
    diameter = int(found[1])
    coarse, head = _SIZES[diameter]
    pitch = float(found[2].replace(",", ".")) if found[2] else coarse
    problem = f"has a pitch of {pitch:g} mm, where at most {coarse:g} fits; leave the length out"
    require(0 < pitch <= coarse, "size", problem)
    require(grade in GRADES, "grade", f'is "{grade}"; give one of {", ".join(GRADES)}')
    strength = 660 if grade == "8.8" and diameter > 16 else GRADES[grade]
    name = f"M{diameter}" + (f"x{pitch:g}" if pitch != coarse else "")
    return MetricBolt(name, grade, diameter, pitch, head, strength)
