"""Flat parts with holes: a rectangular plate and a lug."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Literal, NamedTuple

from geometry.mesh import Mesh
from geometry.model import Refinement
from geometry.shapes.shape import Dimensioned, Shape, choice, dimension, require, require_smaller
from geometry.swept.extrude import extrude, spots_across, spots_along
from geometry.swept.grading import SizeSource, graded, point_source, stations
from geometry.swept.strokes import Loop, Pen, arc
from geometry.swept.triangulation import triangulate

_PER_QUARTER = 8
_THINNEST = 1e-3
"""The thinnest ligament beside a hole, as a share of its radius."""

_MOST_HOLES = 1000


@dataclass(frozen=True)
class Hole(Dimensioned):
    """A through hole, or the first of a row."""

    x: float = dimension("The x of its centre", sign="any")
    y: float = dimension("The y of its centre; on a side of the plate for half a hole", sign="any")
    diameter: float = dimension("Its diameter")
    count: int = dimension("Number of holes in the row", "count", default=1)
    pitch: float | None = dimension("Distance between their centres", default=None)
    direction: Literal["x", "y"] = choice("Direction of the row", "x", "y")

    def __post_init__(self) -> None:
        super().__post_init__()
        require(self.count <= _MOST_HOLES, "count", f"must be at most {_MOST_HOLES}.")
        require(self.count == 1 or self.pitch is not None, "pitch", "is missing; a row needs it.")

    @property
    def centres(self) -> list[complex]:
        """x + i·y of each hole of the row."""
        step = (self.pitch or 0) * (1 if self.direction == "x" else 1j)
        return [complex(self.x, self.y) + index * step for index in range(self.count)]


class _Circle(NamedTuple):
    name: str
    centre: complex
    radius: float
    side: int
    """1 or -1 for half a hole in that side of the plate, else 0."""


@dataclass(frozen=True)
class Plate(Shape):
    """From x = 0 to length, centred on y = 0 and z = 0, with its thickness along z."""

    length: float = dimension("Length along x")
    width: float = dimension("Width along y")
    thickness: float = dimension("Thickness along z")
    holes: tuple[Hole, ...] = dimension(
        "Holes and rows of holes, named hole-1, hole-2 and so on", "tables", default=()
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, _, width, radius in self._ligaments():
            require(
                width > _THINNEST * radius,
                "holes",
                f"leaves no material between {name}. Move the hole or make it smaller.",
            )

    def _circles(self) -> list[_Circle]:
        circles: list[_Circle] = []
        for row in self.holes:
            for centre in row.centres:
                on_side = math.isclose(abs(centre.imag), self.width / 2, rel_tol=1e-6)
                side = int(math.copysign(on_side, centre.imag))
                centre = complex(centre.real, side * self.width / 2) if side else centre
                circles.append(_Circle(f"hole-{len(circles) + 1}", centre, row.diameter / 2, side))
        return circles

    def _ligaments(self) -> list[tuple[str, complex, float, float]]:
        """The narrow bridges of material: what they part, middle, width, and the hole's radius."""
        circles = self._circles()
        found = []
        for name, centre, radius, side in circles:
            room = {-1 + 0j: centre.real, 1 + 0j: self.length - centre.real}
            room |= {s * 1j: self.width / 2 - s * centre.imag for s in (1, -1) if s != side}
            between = f"{name} at x = {centre.real:g}, y = {centre.imag:g} and the plate's edge"
            found += [
                (between, centre + way * (distance + radius) / 2, distance - radius, radius)
                for way, distance in room.items()
            ]
        for one, other in combinations(circles, 2):
            distance = abs(other.centre - one.centre)
            width = distance - one.radius - other.radius
            share = (one.radius + width / 2) / distance if distance else 0
            middle = one.centre + share * (other.centre - one.centre)
            found.append((f"{one.name} and {other.name}", middle, width, min(one[2], other[2])))
        return [bridge for bridge in found if bridge[2] < bridge[3]]

    def mesh(self, refinement: Refinement) -> Mesh:
        circles = self._circles()
        half = self.width / 2
        pen = Pen(complex(0, -half))
        for side, name, x, cap in ((-1, "right", self.length, "end"), (1, "left", 0.0, "start")):
            in_side = [circle for circle in circles if circle.side == side]
            for circle in sorted(in_side, key=lambda circle: -side * circle.centre.real):
                pen.line(circle.centre + side * circle.radius, "sides", name)
                pen.arc(circle.centre, -math.pi, "holes", circle.name, per_quarter=_PER_QUARTER)
            pen.line(complex(x, side * half), "sides", name)
            pen.line(complex(x, -side * half), cap)
        holes = [
            hole_loop(circle.centre, circle.radius, ("holes", circle.name))
            for circle in circles
            if not circle.side
        ]
        notches = [ligament_source(*bridge[1:]) for bridge in self._ligaments()]
        largest = min(self.length, self.width) / 3
        smallest = min((circle.radius for circle in circles), default=largest)
        loops = [pen.curves, *holes]
        return _extrude_plan(loops, self.thickness, largest, smallest, notches, refinement)


@dataclass(frozen=True)
class Lug(Shape):
    """Hole at the origin, round head towards +x, shank back to x = −length, thickness along z."""

    hole_diameter: float = dimension("Diameter of the hole")
    width: float = dimension("Width along y, and diameter of the round head")
    thickness: float = dimension("Thickness along z")
    length: float = dimension("From the hole's centre to the end of the shank")
    end_distance: float | None = dimension(
        "From the hole's centre to the tip of the head; by default half the width", default=None
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        require_smaller(self, "hole_diameter", self.width, "width")
        radius = self.hole_diameter / 2
        for key, value, least in (
            ("end_distance", self._tip, radius),
            ("length", self.length, max(radius, self.width / 2 - self._tip)),
        ):
            message = f"({value:g} mm) must be greater than {least:g} mm to leave any material."
            require(value > least * (1 + _THINNEST), key, message)

    @property
    def _tip(self) -> float:
        return self.end_distance or self.width / 2

    def mesh(self, refinement: Refinement) -> Mesh:
        half, radius = self.width / 2, self.hole_diameter / 2
        pen = Pen(complex(-self.length, -half))
        pen.line(complex(self._tip - half, -half), "sides", "right")
        pen.arc(self._tip - half, math.pi, "head", per_quarter=6, notch=False)
        pen.line(complex(-self.length, half), "sides", "left")
        pen.line(complex(-self.length, -half), "start")
        room = {1 + 0j: self._tip, -1 + 0j: self.length, 1j: half, -1j: half}
        notches = [
            ligament_source(way * (distance + radius) / 2, distance - radius, radius)
            for way, distance in room.items()
        ]
        loops = [pen.curves, hole_loop(0j, radius, ("hole",))]
        return _extrude_plan(loops, self.thickness, self.width / 3, radius, notches, refinement)


def hole_loop(
    centre: complex, radius: float, names: tuple[str, ...], per_quarter: float = _PER_QUARTER
) -> Loop:
    return [arc(centre + radius, centre, -2 * math.pi, names, per_quarter)]


def ligament_source(middle: complex, width: float, radius: float) -> SizeSource:
    """A bridge beside a hole stays narrow over a length of about √(radius · width)."""
    reach = math.sqrt(radius * width)
    return point_source(middle, reach / 2, reach)


def _extrude_plan(
    loops: Sequence[Loop],
    thickness: float,
    largest: float,
    hole_radius: float,
    notches: Sequence[SizeSource],
    refinement: Refinement,
) -> Mesh:
    half = thickness / 2
    # In a thick plate the stress at a hole changes most just under the two faces.
    faces = [point_source(z, hole_radius / 3) for z in (-half, half)]
    sizes = graded(min(half, largest), refinement, faces, spots_along(refinement.spots, "z", 2))
    layers = stations([-half, 0, half], sizes)
    section = triangulate(
        loops,
        largest,
        refinement,
        planes=2 * len(layers) - 1,
        notches=notches,
        spots=spots_across(refinement.spots, "z"),
    )
    return extrude(section, layers, "z", refinement, (("bottom",), ("top",))).mesh()
