"""The faces of every body, to be shown and selected before there is a volume mesh. In mm."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from geometry.face_pairs import face_pairs
from geometry.files.cad import CadModel
from geometry.files.given import GivenMesh
from geometry.files.part_file import neutral_copy
from geometry.mesh import Mesh
from geometry.model import Model, Refinement
from geometry.separation import BodyPair
from geometry.worker import run_isolated


@dataclass(frozen=True, eq=False)
class Hull:
    mesh: Mesh
    """With the faces between bodies too. Of a CAD file it has no volume: facets stand for cells."""
    twins: Mapping[int, int] = field(default_factory=dict)
    """For each face that a bond would hide, the face that lies against it."""
    fits: tuple[BodyPair, ...] = ()
    """Bodies that overlap in a thin layer, and so are shown apart."""
    refinable: bool = True
    """False for a given mesh."""

    def body_of(self) -> dict[int, int]:
        """By face."""
        faces, first = np.unique(self.mesh.facet_face, return_index=True)
        bodies = self.mesh.cell_body[self.mesh.facet_cell[first]]
        return dict(zip(faces.tolist(), bodies.tolist(), strict=True))

    def touching(self) -> dict[int, BodyPair]:
        """For each of `twins`, the two bodies."""
        body = self.body_of()
        pairs = {face: sorted((body[face], body[twin])) for face, twin in self.twins.items()}
        return {face: (low, high) for face, (low, high) in pairs.items()}

    def bonded_except(self, apart: Collection[BodyPair]) -> Mesh:
        """The faces that a run has, in which all bodies that touch are bonded but these."""
        hidden = [face for face, pair in self.touching().items() if pair not in apart]
        if not hidden:
            return self.mesh
        mesh, kept = self.mesh, ~np.isin(self.mesh.facet_face, hidden)
        return replace(
            mesh,
            facets=mesh.facets[kept],
            facet_cell=mesh.facet_cell[kept],
            facet_face=mesh.facet_face[kept],
        )


def hull_of(model: Model) -> Hull:
    if isinstance(model, CadModel):
        solids = replace(model.solids, brep=b"", unbonded=b"")
        fits = tuple(sorted(solids.overlapping.intersection(solids.apart)))
        with neutral_copy(model.solids.brep, ".brep") as path:
            return Hull(*run_isolated(_mesh_faces, path, solids), fits=fits)
    if not isinstance(model, GivenMesh):
        return Hull(model.mesh(Refinement()))
    mesh, outer = model.taken_apart(model.joined).given, model.given.facet_face.max()
    pairs = [pair.faces for pair in face_pairs(mesh) if min(pair.faces) > outer]
    return Hull(mesh, dict(pairs) | {other: one for one, other in pairs}, refinable=False)


def _mesh_faces(*arguments: object) -> tuple[Mesh, dict[int, int]]:
    from geometry.files.occ_hull import mesh_faces

    return mesh_faces(*arguments)  # type: ignore[arg-type]
