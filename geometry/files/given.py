"""A mesh file as a Model, which is solved as it is."""

from __future__ import annotations

import hashlib
from collections.abc import Collection
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path

from geometry.errors import GeometryError, MeshingError, MeshTooLargeError
from geometry.files.named_sets import divided_mesh
from geometry.files.part_file import PartFile
from geometry.files.raw import RawMesh
from geometry.files.solid_cells import solid_cells
from geometry.files.units import MILLIMETRES, given_unit, size_doubts
from geometry.interfaces import cut_open
from geometry.mesh import Indices, Mesh
from geometry.model import Refinement
from geometry.repair import repair
from geometry.separation import BodyPair, bonded_pairs, pieces_of
from geometry.wording import loose_bodies_notes

_READERS = {
    "gmsh": "msh",
    "Abaqus": "abaqus",
    "Nastran": "nastran",
    "MED": "med",
    "VTU": "vtu",
    "FRD": "frd",
}


@dataclass(frozen=True)
class GivenMesh:
    path: Path
    format: str
    unit: str
    given: Mesh

    unit_declared = False
    refinable = False

    @property
    def bodies(self) -> int:
        return int(self.given.cell_body.max())

    @property
    def joined(self) -> frozenset[BodyPair]:
        """The bodies that are bonded unless they are taken apart."""
        return frozenset(bonded_pairs(self.given))

    def taken_apart(self, pairs: Collection[BodyPair]) -> GivenMesh:
        """The mesh in which these bodies share no nodes, if they do in the file."""
        bonded = self.joined
        before, after = (pieces_of(self.bodies, each) for each in (bonded, {*bonded, *pairs}))
        notes = [note for note in self.given.notes if note not in loose_bodies_notes(before)]
        mesh = cut_open(self.given, pairs)
        return replace(self, given=replace(mesh, notes=(*notes, *loose_bodies_notes(after))))

    def mesh(self, refinement: Refinement) -> Mesh:
        if self.given.unknowns > refinement.max_unknowns:
            raise MeshTooLargeError(
                f"{self.path}: the mesh has {self.given.unknowns:,} unknowns, and the limit is "
                f"{refinement.max_unknowns:,}. Use a coarser mesh, or raise the limit."
            )
        return self.given

    def fingerprint(self) -> str:
        """Of the mesh itself, since a deck may include other files."""
        mesh, digest = self.given, hashlib.sha256()
        arrays = (mesh.points, mesh.cells, mesh.cell_body, mesh.facet_face, *mesh.edges.values())
        for array in arrays:
            digest.update(array.tobytes())
        digest.update(repr((mesh.groups, mesh.notes, mesh.doubts)).encode())
        return digest.hexdigest()


def read_raw(source: PartFile) -> RawMesh:
    """The file's content, by the reader for its format."""
    return import_module(f"geometry.files.{_READERS[source.format]}").read(source)


def build_mesh(
    source: PartFile, raw: RawMesh, unit: str | None, to_solve: bool, split: bool = False
) -> tuple[Mesh, Indices]:
    """The checked Mesh in mm, and the two points of the file that each node is the mean of."""
    scale = MILLIMETRES[given_unit(source, unit)]
    try:
        solid = solid_cells(raw, scale, to_solve, split)
        mesh = divided_mesh(raw, solid)
        if solid.needs_repair:
            mesh = repair(mesh)
    except (GeometryError, MeshingError) as error:
        raise source.error(str(error)) from None
    # A given mesh is unverified anyway, so here the doubt is only a note.
    return replace(mesh, notes=mesh.notes + size_doubts(source, unit, mesh.size)), solid.parents


def open_mesh(source: PartFile, unit: str | None) -> GivenMesh:
    """Read and check a mesh file."""
    mesh, _ = build_mesh(source, read_raw(source), unit, to_solve=True)
    return GivenMesh(source.path, source.format, given_unit(source, unit), mesh)
