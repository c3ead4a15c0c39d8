"""A round shaft with a U groove."""

from __future__ import annotations

import math
from dataclasses import dataclass
from pathlib import Path

from geometry.mesh import Mesh
from geometry.model import Refinement
from geometry.shapes.shape import Shape, dimension, require, require_bore, require_smaller
from geometry.swept.revolve import revolve_outline
from geometry.swept.step import write_revolved
from geometry.swept.strokes import Loop, Pen


@dataclass(frozen=True)
class GroovedShaft(Shape):
    """Axis x, groove at x = 0, ends at x = ±length/2."""

    diameter: float = dimension("Outside diameter")
    groove_depth: float = dimension("Radial depth of the groove")
    groove_radius: float = dimension("Radius of the groove's bottom")
    length: float = dimension("Whole length, with the groove in the middle")
    bore: float = dimension("Diameter of the through bore", default=0.0, sign="not negative")

    def __post_init__(self) -> None:
        super().__post_init__()
        require_smaller(self, "groove_depth", self.diameter / 2, "half the diameter")
        require_smaller(self, "bore", self.groove_diameter, "the diameter in the groove")
        require_bore(self.bore, self.diameter)
        for key in ("groove_depth", "groove_radius"):
            value = getattr(self, key)
            message = f"({value:g} mm) is too small to mesh. Check its unit."
            require(value >= 1e-5 * self.diameter, key, message)
        width = 2 * self.groove_radius * math.sin(self._half_angle)
        require(
            width < 0.999 * self.length,
            "length",
            f"({self.length:g} mm) must be greater than the groove's width ({width:g} mm).",
        )

    @property
    def groove_diameter(self) -> float:
        """Diameter at the bottom of the groove."""
        return self.diameter - 2 * self.groove_depth

    @property
    def _half_angle(self) -> float:
        return math.acos(max(0.0, 1 - self.groove_depth / self.groove_radius))

    def _outline(self) -> Loop:
        bore, half, radius = self.bore / 2, self.length / 2, self.groove_radius
        angle = self._half_angle
        lip = radius * math.sin(angle)
        centre = complex(0, self.groove_diameter / 2 + radius)
        flanks = self.groove_depth > 1.001 * radius
        outside = self.diameter / 2 if flanks else centre.imag - radius * math.cos(angle)
        ligament = self.groove_diameter / 2 - bore
        per_quarter = max(7.0, 4 * math.pi / 2 / angle, 3 * radius / ligament)
        pen = Pen(complex(half, bore))
        pen.line(complex(half, outside), "end")
        pen.line(complex(lip, outside), "journal")
        if flanks:
            pen.line(complex(lip, centre.imag), "flank")
        pen.arc(centre, -2 * angle, "groove", per_quarter=per_quarter)
        if flanks:
            pen.line(complex(-lip, outside), "flank")
        pen.line(complex(-half, outside), "journal")
        pen.line(complex(-half, bore), "start")
        pen.line(complex(half, bore), *(["bore"] if bore else []))
        return pen.curves

    def mesh(self, refinement: Refinement) -> Mesh:
        largest = min(self.diameter / 4, 1.5 * (self.diameter - self.bore))
        return revolve_outline(self._outline(), largest, refinement)

    def write_step(self, path: str | Path) -> None:
        """Save the solid as a STEP file, in mm."""
        write_revolved(self._outline(), path)
