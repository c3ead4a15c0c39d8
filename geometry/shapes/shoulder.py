"""A round shaft that steps down through a fillet."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from pathlib import Path

from geometry.mesh import Mesh, Selection
from geometry.model import Refinement
from geometry.shapes.shape import Shape, dimension, require, require_bore, require_smaller
from geometry.swept.grading import point_source
from geometry.swept.revolve import revolve_outline
from geometry.swept.step import write_revolved
from geometry.swept.strokes import Loop, Pen

_SLIVER = 1e-3
"""A face narrower than this share of the fillet radius or the bearing length is left out."""


@dataclass(frozen=True)
class ShaftShoulder(Shape):
    """Axis x, shoulder face at x = 0, thin end at x = length."""

    diameter: float = dimension("Diameter of the thin part")
    shoulder_diameter: float = dimension("Diameter of the thick part")
    fillet_radius: float = dimension("Radius of the fillet; 0 is sharp", sign="not negative")
    length: float = dimension("Length of the thin part, from the shoulder face")
    shoulder_length: float = dimension("Length of the thick part")
    bore: float = dimension("Diameter of the through bore", default=0.0, sign="not negative")
    bearing_position: float | None = dimension(
        "Centre of the face `bearing`, from the shoulder face", default=None
    )
    bearing_length: float | None = dimension("Length of the face `bearing`", default=None)

    def __post_init__(self) -> None:
        super().__post_init__()
        require(
            self.shoulder_diameter > self.diameter,
            "shoulder_diameter",
            f"({self.shoulder_diameter:g} mm) must be larger than diameter ({self.diameter:g} mm).",
        )
        require_smaller(self, "bore", self.diameter, "diameter")
        require_bore(self.bore, self.diameter)
        require(
            self.fillet_radius == 0 or self.fillet_radius >= 1e-5 * self.diameter,
            "fillet_radius",
            f"({self.fillet_radius:g} mm) is too small to mesh. Check its unit, or give 0.",
        )
        require(
            self.fillet_length < self.length * (1 - 1e-6),
            "fillet_radius",
            f"({self.fillet_radius:g} mm) leaves no journal: the fillet runs to "
            f"x = {self.fillet_length:g} mm. Use a smaller radius or a greater length.",
        )
        for key, other in (
            ("bearing_position", "bearing_length"),
            ("bearing_length", "bearing_position"),
        ):
            missing = getattr(self, key) is None and getattr(self, other) is not None
            require(not missing, key, f"is missing. Give it, or leave out {other} too.")
        if span := self._bearing_span:
            require(
                self.fillet_length <= span[0] and span[1] <= self.length,
                "bearing_position",
                f"puts the bearing from x = {span[0]:g} to {span[1]:g} mm, but the journal runs "
                f"from {self.fillet_length:g} to {self.length:g} mm. Move or shorten the bearing.",
            )

    @property
    def fillet_length(self) -> float:
        """The x at which the fillet runs out into the journal."""
        return self.fillet_radius * math.sin(self._fillet_angle)

    @property
    def _fillet_angle(self) -> float:
        """A quarter turn, or less where the fillet reaches the thick part's diameter first."""
        step = (self.shoulder_diameter - self.diameter) / 2
        if step >= self.fillet_radius:
            return math.pi / 2
        return math.acos(1 - step / self.fillet_radius)

    @property
    def _bearing_span(self) -> tuple[float, float] | None:
        if self.bearing_position is None or self.bearing_length is None:
            return None
        start = self.bearing_position - self.bearing_length / 2
        end = start + self.bearing_length
        sliver = _SLIVER * self.bearing_length
        return (
            self.fillet_length if abs(start - self.fillet_length) < sliver else start,
            self.length if abs(end - self.length) < sliver else end,
        )

    def _outline(self) -> Loop:
        thin, thick, bore = self.diameter / 2, self.shoulder_diameter / 2, self.bore / 2
        radius = self.fillet_radius
        size = min(self.diameter / 2.5, 3 * (thin - bore))
        pen = Pen(complex(self.length, bore))
        pen.line(complex(self.length, thin), "end")
        if span := self._bearing_span:
            pen.line(complex(span[1], thin), "journal", size=size)
            on_bearing = min(size, self.diameter / 4, (span[1] - span[0]) / 2)
            pen.line(complex(span[0], thin), "journal", "bearing", size=on_bearing)
        pen.line(complex(self.fillet_length, thin), "journal", size=size)
        centre = complex(self.fillet_length, thin + radius)
        # The peak lies close to the journal, whatever angle the fillet spans.
        per_quarter = max(7.0, 5 * math.pi / 2 / self._fillet_angle, radius / (thin - bore))
        pen.arc(centre, -self._fillet_angle, "fillet", per_quarter=per_quarter)
        if thick - pen.position.imag > _SLIVER * radius:
            pen.line(complex(0, thick), "shoulder")
        pen.line(complex(-self.shoulder_length, pen.position.imag), "body")
        pen.line(complex(-self.shoulder_length, bore), "root")
        pen.line(complex(self.length, bore), *(["bore"] if bore else []))
        return pen.curves

    def mesh(self, refinement: Refinement) -> Mesh:
        largest = min(self.shoulder_diameter / 2.5, 2 * (self.shoulder_diameter - self.bore))
        if self.fillet_radius:
            return revolve_outline(self._outline(), largest, refinement)
        corner = complex(0, self.diameter / 2)
        size = min(self.diameter / 40, (self.shoulder_diameter - self.diameter) / 4)
        mesh = revolve_outline(self._outline(), largest, refinement, [point_source(corner, size)])
        # A case that asks for the fillet still finds the corner, on the two faces that form it.
        beside = (mesh.groups["journal"].faces[-1], *mesh.groups["shoulder"].faces)
        return replace(mesh, groups={**mesh.groups, "fillet": Selection(faces=beside)})

    def write_step(self, path: str | Path) -> None:
        """Save the solid as a STEP file, in mm."""
        write_revolved(self._outline(), path)
