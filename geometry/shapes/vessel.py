"""Pressure vessels, cut at their plane of symmetry."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from geometry.mesh import Mesh
from geometry.model import Refinement
from geometry.shapes.shape import Shape, choice, dimension, require, require_smaller
from geometry.swept.grading import SizeSource
from geometry.swept.strokes import Pen, Stroke
from geometry.swept.wall_sections import revolve_wall


@dataclass(frozen=True)
class Vessel(Shape):
    """Axis x, plane of symmetry at x = 0, head beyond x = length. Radii are inside radii."""

    bore: float = dimension("Inside diameter")
    wall_thickness: float = dimension("Thickness of shell and head")
    length: float = dimension("Length of the cylinder, from the plane of symmetry to the head")
    head: Literal["torispherical", "hemispherical", "none"] = choice(
        "Form of the head", "torispherical", "hemispherical", "none"
    )
    crown_radius: float | None = dimension(
        "Inside radius of a torispherical head's crown; by default the bore", default=None
    )
    knuckle_radius: float | None = dimension(
        "Inside radius of its knuckle; by default a tenth of the bore", default=None
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        for key in ("crown_radius", "knuckle_radius"):
            require(
                self.head == "torispherical" or getattr(self, key) is None,
                key,
                f'belongs to a torispherical head, not to head = "{self.head}". Leave it out.',
            )
        if self.knuckle_radius is not None:
            require_smaller(self, "knuckle_radius", self.bore / 2, "half the bore")
        crown, _ = self.head_radii
        require(
            crown > 1.001 * self.bore / 2,
            "crown_radius",
            f"({crown:g} mm) must be larger than half the bore ({self.bore / 2:g} mm). "
            'For a half sphere, give head = "hemispherical".',
        )

    @property
    def head_radii(self) -> tuple[float, float]:
        """Crown and knuckle radius of a torispherical head, with the defaults filled in."""
        return self.crown_radius or self.bore, self.knuckle_radius or self.bore / 10

    def mesh(self, refinement: Refinement) -> Mesh:
        radius = self.bore / 2
        pen = Pen(complex(0, radius))
        pen.line(complex(self.length, radius), "shell")
        if self.head == "hemispherical":
            pen.arc(self.length, -math.pi / 2, "head", "crown", per_quarter=10)
        elif self.head == "torispherical":
            crown, knuckle = self.head_radii
            crown_angle = math.asin((radius - knuckle) / (crown - knuckle))
            centre = complex(self.length, radius - knuckle)
            pen.arc(centre, crown_angle - math.pi / 2, "head", "knuckle", per_quarter=8)
            crown_centre = self.length - (crown - knuckle) * math.cos(crown_angle)
            pen.arc(crown_centre, -crown_angle, "head", "crown", per_quarter=12)
        return _mesh_wall(pen.curves, self.wall_thickness, refinement)


@dataclass(frozen=True)
class Sphere(Shape):
    """The half x ≥ 0 of a hollow sphere about the origin."""

    bore: float = dimension("Inside diameter")
    wall_thickness: float = dimension("Thickness of the wall")

    def mesh(self, refinement: Refinement) -> Mesh:
        pen = Pen(complex(0, self.bore / 2))
        pen.arc(0, -math.pi / 2, "shell", per_quarter=12)
        return _mesh_wall(pen.curves, self.wall_thickness, refinement)


def _mesh_wall(parts: Sequence[Stroke], thickness: float, refinement: Refinement) -> Mesh:
    """The last name of each curve is the part that it stands for."""

    def names(curve: Stroke, side: str) -> tuple[str, ...]:
        return side, *curve.names, f"{curve.names[-1]}-{side}"

    radius = parts[0].start.imag
    tightest = min([radius, *(abs(part.start - part.centre) for part in parts if part.turn)])
    # Stresses fall off as a power of the radius, so thick walls get layers that grow with it.
    depths = [tightest * (1.5**step - 1) for step in range(12)]
    return revolve_wall(
        [replace(part, names=names(part, "inside")) for part in parts],
        thickness,
        refinement,
        outside_names=[names(part, "outside") for part in parts],
        end_names=(("symmetry",), () if parts[-1].turn else ("end",)),
        largest=radius / 3,
        # Bending dies away from a change of curvature over about √(R t).
        junction_size=math.sqrt(radius * thickness) / 3,
        layer_sizes=[
            SizeSource(0, depth, max(tightest + depth, thickness / 2) / 9) for depth in depths
        ],
    )
