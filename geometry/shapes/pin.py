"""A round pin whose mantle is split into bands, one for each plate and gap."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import accumulate, pairwise

from geometry.mesh import Mesh
from geometry.model import Refinement
from geometry.shapes.shape import Shape, dimension, require, require_bore, require_smaller
from geometry.swept.grading import point_source
from geometry.swept.strokes import Stroke
from geometry.swept.wall_sections import revolve_wall


@dataclass(frozen=True)
class Pin(Shape):
    """Axis x, from x = 0 to the sum of the segments."""

    diameter: float = dimension("Outside diameter")
    segments: tuple[float, ...] = dimension(
        "Lengths of the bands band-1, band-2 and so on, from x = 0", "lengths"
    )
    bore: float = dimension("Diameter of the through bore", default=0.0, sign="not negative")

    def __post_init__(self) -> None:
        super().__post_init__()
        require(bool(self.segments), "segments", "must list at least one length.")
        require(
            min(self.segments) >= 1e-4 * self.diameter,
            "segments",
            f"holds a length ({min(self.segments):g} mm) too short to mesh. Leave it out.",
        )
        require_smaller(self, "bore", self.diameter, "diameter")
        require_bore(self.bore, self.diameter)

    @property
    def length(self) -> float:
        return sum(self.segments)

    def mesh(self, refinement: Refinement) -> Mesh:
        bore, wall = self.bore / 2, (self.diameter - self.bore) / 2
        inside = [
            Stroke(complex(start, bore), complex(end, bore), ("bore",) if bore else ())
            for start, end in pairwise(accumulate(self.segments, initial=0.0))
        ]
        return revolve_wall(
            inside,
            wall,
            refinement,
            outside_names=[("mantle", f"band-{n}") for n in range(1, len(inside) + 1)],
            end_names=(("start",), ("end",)),
            largest=self.diameter / 4,
            junction_size=self.diameter / 4,
            layer_sizes=[point_source(wall, self.diameter / 10), point_source(0, bore or wall)],
        )
