"""The lines and arcs that bound a section."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

Points = NDArray[np.complex128]


@dataclass(frozen=True)
class Stroke:
    """A line or an arc with the material on its left. It sweeps one smooth face."""

    start: complex
    end: complex
    names: tuple[str, ...]
    """The groups that its face belongs to. A curve without names sweeps no face."""
    size: float = math.inf
    """Length of its elements at level 0, where they must be shorter than elsewhere."""
    centre: complex = 0j
    turn: float = 0.0
    """Angle of an arc, counter-clockwise in radians; zero for a line."""
    notch: bool = False
    """The main stress flows round this arc, so the material under it needs a fine mesh too."""
    layers: tuple[float, ...] = ()
    """Depths of thin layers under it, wherever its elements are much longer than that."""

    @property
    def length(self) -> float:
        if self.turn:
            return abs(self.turn * (self.start - self.centre))
        return abs(self.end - self.start)

    def at(self, fraction: ArrayLike) -> Points:
        """The points at these fractions of the length."""
        fraction = np.asarray(fraction, dtype=np.complex128)
        if self.turn:
            return self.centre + (self.start - self.centre) * np.exp(1j * self.turn * fraction)
        return self.start + (self.end - self.start) * fraction

    def normal(self, fraction: ArrayLike) -> Points:
        """Unit vectors into the material."""
        if self.turn:
            inwards = self.centre - self.at(fraction)
            return np.sign(self.turn) * inwards / np.abs(inwards)
        return np.full(np.shape(fraction), 1j * (self.end - self.start) / self.length)

    def nearest(self, point: complex) -> float:
        """The fraction of the length at which the curve comes closest to a point."""
        if self.turn:
            off_middle = cmath.phase((point - self.centre) / (complex(self.at(0.5)) - self.centre))
            fraction = 0.5 + off_middle / self.turn
        else:
            fraction = ((point - self.start) / (self.end - self.start)).real
        return min(max(fraction, 0.0), 1.0)


Loop = Sequence[Stroke]


def arc(
    start: complex,
    centre: complex,
    turn: float,
    names: tuple[str, ...],
    per_quarter: float,
    notch: bool = True,
) -> Stroke:
    """An arc with `per_quarter` elements to the quarter circle, and at least two in all."""
    end = centre + (start - centre) * cmath.exp(1j * turn)
    size = abs(start - centre) * min(math.pi / 2 / per_quarter, abs(turn) / 2)
    return Stroke(start, end, names, size, centre, turn, notch)


class Pen:
    """Draws a loop curve by curve, and leaves out those without length."""

    def __init__(self, start: complex) -> None:
        self.position = start
        self.curves: list[Stroke] = []

    def line(self, end: complex, *names: str, size: float = math.inf) -> None:
        if not cmath.isclose(end, self.position, rel_tol=1e-9, abs_tol=1e-9):
            self.curves.append(Stroke(self.position, end, names, size))
            self.position = end

    def arc(
        self, centre: complex, turn: float, *names: str, per_quarter: float, notch: bool = True
    ) -> None:
        if turn and not cmath.isclose(centre, self.position, rel_tol=1e-9, abs_tol=1e-9):
            self.curves.append(arc(self.position, centre, turn, names, per_quarter, notch))
            self.position = self.curves[-1].end
