"""What a CAD or mesh file holds, and a case file to start from."""

from __future__ import annotations

import json
import os
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from cases.context import blaming
from geometry.description import (
    Edge,
    Face,
    MeshBody,
    describe_bodies,
    describe_edges,
    describe_faces,
)
from geometry.errors import GeometryError
from geometry.face_pairs import FacePair, face_pairs
from geometry.files import open_model
from geometry.files.cad import CadModel
from geometry.files.given import GivenMesh
from geometry.interfaces import cut_open
from geometry.mesh import Mesh
from geometry.model import Refinement
from postproc.singularities import find_singularities
from postproc.surface import extract_surface
from postproc.welds.beads import Edges
from solver.problem import Elasticity, Problem

STEEL_DENSITY = 7850.0
"""kg/m³."""


@dataclass(frozen=True, eq=False)
class Inspection:
    """In mm, whatever the file's unit."""

    path: Path
    format: str
    unit: str
    unit_declared: bool
    mesh: Mesh
    bodies: tuple[MeshBody, ...]
    faces: tuple[Face, ...]
    edges: tuple[Edge, ...]
    pairs: tuple[FacePair, ...] = ()
    """Faces of different bodies that touch, overlap or nearly touch."""

    @property
    def volume(self) -> float:
        return sum(body.volume for body in self.bodies)

    def mass(self, density: float = STEEL_DENSITY) -> float:
        """In kg, for a density in kg/m³."""
        return self.volume * 1e-9 * density

    @cached_property
    def _sharp_edges(self) -> int:
        """How many pairs of faces meet in a sharp inner edge."""
        steel = {body.number: Elasticity(210_000) for body in self.bodies}
        found = find_singularities(Problem(self.mesh, steel, (), ()), extract_surface(self.mesh))
        return sum(kind.in_the_part for kind in found.kinds)

    def _starter_contacts(self) -> str:
        bodies = {pair.bodies for pair in self.pairs if pair.gap < 0}
        fits = dict.fromkeys(pair.selector for pair in self.pairs if pair.bodies in bodies)
        return "".join(_FIT.format(selector) for selector in fits)

    @cached_property
    def _beads(self) -> list[tuple[int, ...]]:
        """The faces that look like weld beads, those that touch together."""
        return Edges(extract_surface(self.mesh)).likely_beads()

    def starter_case(self, folder: Path) -> str:
        """A case that runs as it is from `folder`; its support and load are placeholders."""
        held = max(self.faces, key=lambda face: (face.kind == "plane", face.area))
        sizeable = [f for f in self.faces if f is not held and f.area > 0.02 * held.area]
        loaded = max(
            sizeable or self.faces,
            key=lambda f: sum((a - b) ** 2 for a, b in zip(f.centroid, held.centroid, strict=True)),
        )
        try:
            file = Path(os.path.relpath(self.path.resolve(), folder.resolve()))
        except ValueError:  # Another drive.
            file = self.path.resolve()
        return _STARTER.format(
            title=json.dumps(f"{self.path.stem}, with placeholder loads", ensure_ascii=False),
            file=json.dumps(file.as_posix(), ensure_ascii=False),
            unit="" if self.unit_declared else f'unit = "{self.unit}"  # the file states none\n',
            edge_radius=_EDGE_RADIUS.format(self._sharp_edges) if self._sharp_edges else "",
            contacts=self._starter_contacts(),
            welds=_weld_tables(self._beads),
            held=held.number,
            loaded=loaded.number,
        )


def inspect_file(path: Path, unit: str | None = None) -> Inspection:
    with blaming(""):
        model = open_model(path, unit)
        mesh = without_slivers(model).mesh(Refinement())
    return Inspection(
        path=path,
        format=model.format,
        unit=model.unit,
        unit_declared=model.unit_declared,
        mesh=mesh,
        bodies=describe_bodies(mesh),
        faces=describe_faces(mesh),
        edges=describe_edges(mesh),
        pairs=face_pairs(cut_open(mesh, model.joined)),
    )


def without_slivers(model: CadModel | GivenMesh) -> CadModel | GivenMesh:
    """Bodies that overlap in a thin layer cannot be bonded, so they are shown apart."""
    overlaps = model.solids.overlaps if isinstance(model, CadModel) else ()
    if not (pairs := {pair for each in overlaps if each.thin for pair in each.pairs}):
        return model
    try:
        return model.taken_apart(pairs)
    except GeometryError:  # Other bodies bond them.
        return model.taken_apart(model.joined)


def _weld_tables(beads: list[tuple[int, ...]]) -> str:
    text = "# These faces look like weld beads. If they are, remove the # below.\n" * bool(beads)
    for number, bead in enumerate(beads, 1):
        on = ", ".join(f"{{ face = {face} }}" for face in bead)
        text += f'# [[weld]]\n# name = "seam {number}"\n# on = [{on}]\n'
        text += '# detail = "fillet-load-carrying"\n\n'
    return text


_EDGE_RADIUS = """\
# The model has sharp inner edges ({}). State the radius that they have on the real part:
# edge_radius = "0.5 mm"
"""

_FIT = """\
# These bodies overlap, which is taken for a press fit. The friction is a placeholder.
[[contact]]
on = {}
kind = "sliding"
friction = 0.1

"""

_STARTER = """\
# Bare numbers are N, mm, MPa and N*mm. Any quantity may carry a unit.
# Material, support and load are placeholders. Replace them, and take them out of `assumed`.
format = 1
kind = "part"
title = {title}
assumed = ["material", "support", "load", "step", "fatigue"]

[part]
file = {file}
{unit}{edge_radius}
# `notchwise materials` lists the names. Roughness is Rz in micrometres.
[material]
name = "S355"
roughness = 25

# `on` takes a number from `notchwise inspect`, a name from the file, a selector, or a list:
# {{ face = 7 }}, {{ x = 0 }}, {{ near = [x, y, z] }}, {{ cylinder = 20 }}.
# These springs hold the face as a steel seat would. Also: symmetry = true, pivot = "xyz" or
# bearing = "free". A rigid clamp, fix = "xyz", has no finite stress at its edge.
[[support]]
name = "seat"
on = {{ face = {held} }}
stiffness = "10000 MPa/mm"
shear_stiffness = "4000 MPa/mm"

{contacts}# Also: moment = [x, y, z], pressure, bearing_force = [x, y, z] in a hole, gravity.
[[load]]
name = "service load"
on = {{ face = {loaded} }}
force = [0, 0, "-1 kN"]

# The steps, in order, make one cycle. A load that a step does not name is zero.
[[step]]
name = "loaded"
factors = {{ "service load" = 1 }}

[[step]]
name = "unloaded"

# Leave this table out for a static assessment alone.
[fatigue]
cycles = 1e6

{welds}# To leave a region out of the verdict:
# [[exclude]]
# name = "seat"
# on = {{ face = {held} }}
# reason = "Bolted joint, checked separately."
"""
