"""A step in which two loads turn once, as cosine and sine."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from geometry.mesh import Floats

POLYGON = tuple(map(float, range(0, 360, 6)))
"""Angles, in degrees, that stand for the circle in searches over a whole part.

They miss a peak by at most 1 − cos 3° = 0.14 % of the turning stress.
"""

QUARTERS = (0.0, 90.0, 180.0, 270.0)
"""The angles that results always show."""


@dataclass(frozen=True, eq=False)
class Turn:
    """The factors steady + cos φ · pair[0] + sin φ · pair[1], for φ from 0 to 360°."""

    name: str
    steady: Floats
    """(loads,)."""
    pair: Floats
    """(2, loads)."""
    angles: tuple[float, ...] = POLYGON
    """In degrees, rising."""

    def including(self, angles: Iterable[float]) -> Turn:
        added = {round(float(angle) % 360, 1) % 360 for angle in angles}
        return replace(self, angles=tuple(sorted({*self.angles, *added})))

    @property
    def factors(self) -> Floats:
        """(angles, loads)."""
        radians = np.radians(self.angles)
        # Rounding makes cos 90° an exact zero.
        circle = np.column_stack([np.cos(radians), np.sin(radians)]).round(15)
        return self.steady + circle @ self.pair + 0.0

    def name_at(self, angle: float) -> str:
        return f"{self.name}, {angle:g}°"


@dataclass(frozen=True, eq=False, kw_only=True)
class SolvedTurn(Turn):
    """With contact, where each angle is a state of its own and no other can be added."""

    weights: Floats
    """(angles, states)."""

    def including(self, angles: Iterable[float]) -> Turn:
        return self

    @property
    def factors(self) -> Floats:
        return self.weights
