"""The hoop stress of a plain wall, from FE."""

from __future__ import annotations

import math
from typing import Any

from cases.casefile.derived import part_case
from cases.context import Context
from cases.kinds.vessel.schema import Wall
from cases.part.solving import solve_part


def hoop_per_pressure(name: str, wall: Wall, context: Context) -> tuple[float, float | None]:
    """At the bore, in MPa per MPa, and its mesh error."""
    size = {"bore": wall.bore, "wall_thickness": wall.wall_thickness}
    load: dict[str, Any] = {"name": "pressure", "on": "inside", "pressure": 1.0}
    if wall.shape == "cylinder":
        # The stress is the same all along, so a short ring with the thrust of the ends will do.
        length = math.sqrt(wall.bore * wall.wall_thickness)
        part = {"shape": "vessel", "head": "none", "length": length, **size}
        load["also"] = [{"on": "end", "force": [math.pi * wall.bore**2 / 4, 0, 0]}]
    else:
        part = {"shape": "sphere", **size}
    model = {
        # Under pressure alone the hoop stress does not depend on the material.
        "material": {"name": "S235"},
        "mesh": {"method": "axisymmetric"},
        "support": [{"on": "symmetry", "symmetry": True}],
        "load": [load],
        "point": [{"name": "bore", "on": "inside"}],
    }

    def solve() -> tuple[float, float | None]:
        case = part_case({"part": {"name": name, **part}, **model}, name)
        point = solve_part(case, context).points[0]
        return point.steps[0].principal[0], point.mesh_error

    return context.store.fetch(("hoop stress", part, model), solve)
