"""A deformed shape on a mesh of its own, such as a buckling mode, and its VTU file."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from geometry.mesh import Floats, Indices
from postproc.vtu_writer import write_grid

_TEXTS = ("title", "caption", "values_label")


@dataclass(frozen=True, eq=False)
class Deformation:
    """The report pictures it in the part's section of the same `title`."""

    title: str
    caption: str
    """One short line."""
    points: Floats
    """(nodes, 3), mm, undeformed. Nodes that no facet uses are ignored."""
    facets: Indices
    """(k, 6) or (k, 8): the outer surface, as in `Mesh`."""
    displacement: Floats
    """(nodes, 3), of any size: the picture scales it."""
    values: Floats
    """(nodes,): they colour the surface."""
    values_label: str

    def on_surface(self) -> Deformation:
        """The same without the nodes inside the part."""
        nodes, facets = np.unique(self.facets, return_inverse=True)
        return Deformation(
            self.title, self.caption, self.points[nodes], facets.reshape(self.facets.shape),
            self.displacement[nodes], self.values[nodes], self.values_label,
        )  # fmt: skip


def write_deformation(part_file: Path, deformation: Deformation) -> None:
    """Beside the part's VTU file: "Buckling" of strut.vtu goes to strut.buckling.vtu."""
    shape = deformation.on_surface()
    name = re.sub(r"[^a-z0-9]+", "-", shape.title.lower()).strip("-")
    data = {"displacement": shape.displacement, "values": shape.values}
    texts = {key: getattr(shape, key) for key in _TEXTS}
    write_grid(part_file.with_suffix(f".{name}.vtu"), shape.points, [shape.facets], data, {}, texts)


def read_deformations(part_file: Path) -> tuple[Deformation, ...]:
    """All that `write_deformation` wrote beside this file."""
    from meshio import vtu

    grids = (vtu.read(str(at)) for at in sorted(part_file.parent.glob(f"{part_file.stem}.*.vtu")))
    return tuple(
        Deformation(
            points=grid.points,
            facets=grid.cells[0].data.astype(np.int64),
            displacement=grid.point_data["displacement"].astype(float),
            values=grid.point_data["values"].astype(float),
            **{key: grid.field_data[key].tobytes().decode().strip() for key in _TEXTS},
        )
        for grid in grids
        if set(_TEXTS) <= set(grid.field_data)
    )
