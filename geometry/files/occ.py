"""Imports, sews and bonds CAD solids with gmsh's OpenCASCADE kernel. Runs in the worker."""

from __future__ import annotations

from dataclasses import replace
from itertools import combinations
from pathlib import Path

import gmsh
import numpy as np

from geometry.errors import GeometryError, MeshingError
from geometry.files.cad_solids import Solids
from geometry.files.occ_bonding import bond, touching_pairs
from geometry.files.occ_numbering import marks, numbers_like, renumbered
from geometry.files.occ_volume import solid_volume
from geometry.limits import MAX_FACES, MAX_SOLIDS
from geometry.measures import extents
from geometry.mesh import Floats, Mesh, Selection
from geometry.model import Refinement, Subdivision
from geometry.separation import BodyPair
from geometry.shape_survey import faces_of, tags
from geometry.sizing import CONCAVE_SIZE
from geometry.topology import components, members
from geometry.unstructured import mesh_solids, subdivide_solids
from geometry.wording import place, places

_SEWING = (1e-6, 1e-5, 1e-4)
"""Gaps between IGES faces, as shares of the part's size, that are closed in turn."""

_VOLUME_TOLERANCE = 0.02

occ = gmsh.model.occ


def load_solids(path: str, file_format: str, scale: float) -> Solids:
    """The solids of a file whose lengths, times `scale`, are in mm."""
    size = _import(path, file_format, scale)
    if file_format == "IGES" and not tags(3):
        _sew(path, scale, size)
    _check_solids()
    doubts = _unfilled_doubts()
    notes = _remove_loose_faces()
    groups = _names()
    bodies = {solid: number for number, solid in enumerate(tags(3), 1)}
    unbonded, solid_marks = b"", np.array([_mark(solid, size) for solid in bodies])
    if len(bodies) > 1:
        unbonded = _written(path).read_bytes()
    bodies, overlaps = bond(bodies, size)
    touching = touching_pairs(bodies)
    return Solids(
        *_stored(path, bodies, size),
        groups,
        size,
        notes,
        doubts,
        unbonded,
        tuple(map(tuple, solid_marks.tolist())),
        touching,
        overlaps,
    )


def bond_in_groups(path: str, solids: Solids, group_of_body: tuple[int, ...]) -> Solids:
    """Bond the bodies within each group alone. `path` holds them as they were all bonded."""
    _import(path, "BREP", 1.0)
    bonded = {dimension: marks(dimension) for dimension in (1, 2)}
    Path(path).write_bytes(solids.unbonded)
    _import(path, "BREP", 1.0)
    unbonded = {dimension: marks(dimension) for dimension in (1, 2)}
    originals = dict(sorted(zip(_same(np.array(solids.marks), solids.size), tags(3), strict=True)))
    # The file's solids may have faces in common already, which their copies have not.
    copies = {occ.copy([(3, solid)])[0][1]: k + 1 for k, solid in originals.items()}
    occ.remove([(3, solid) for solid in originals.values()], recursive=True)
    occ.synchronize()
    bodies: dict[int, int] = {}
    for group in sorted(set(group_of_body)):
        own = {solid: body for solid, body in copies.items() if group_of_body[body - 1] == group}
        bodies |= bond(own, solids.size)[0]
    brep, body_of_solid, volumes = _stored(path, bodies, solids.size)
    numbers = {each: numbers_like(each, bonded[each], unbonded[each]) for each in (1, 2)}
    return replace(solids, brep=brep, body_of_solid=body_of_solid, volumes=volumes, numbers=numbers)


def _written(beside: str) -> Path:
    stored = Path(beside).with_name("stored.brep")
    gmsh.write(str(stored))
    return stored


def _stored(
    path: str, bodies: dict[int, int], size: float
) -> tuple[bytes, tuple[int, ...], tuple[float, ...]]:
    """The model as a BREP file, the body of each solid in that, and the volume of each body."""
    before, stored = np.array([_mark(solid, size) for solid in bodies]), _written(path)
    # Every mesh starts from the stored copy, whose solids have new tags.
    _import(str(stored), "BREP", 1.0)
    numbers = np.array(list(bodies.values()))[_same(before, size)]
    volumes = np.bincount(numbers, [abs(occ.getMass(3, solid)) for solid in tags(3)])[1:]
    return stored.read_bytes(), tuple(numbers.tolist()), tuple(volumes.tolist())


def _same(before: Floats, size: float) -> list[int]:
    """For each solid of the model, its place among some marks."""
    same = [int(np.abs(before - _mark(solid, size)).sum(axis=1).argmin()) for solid in tags(3)]
    if sorted(same) != list(range(len(before))):
        raise MeshingError("The solids could not be bonded. Unite them in the CAD system.")
    return same


def mesh_bodies(path: str, solids: Solids, refinement: Refinement) -> Mesh:
    """Mesh the stored solids, and compare the volume of each body with the exact one."""
    occ.importShapes(path, format="brep")
    occ.synchronize()
    apart = [
        (one, other)
        for (one, a), (other, b) in combinations(enumerate(solids.body_of_solid, 1), 2)
        if (min(a, b), max(a, b)) in solids.apart
    ]
    mesh = mesh_solids(refinement, solids.groups, _sliding_sizes(apart), apart=apart)
    cell_body = np.array(solids.body_of_solid)[mesh.cell_body - 1]
    volumes = np.bincount(cell_body, extents(mesh.points, mesh.cells)[0])[1:].astype(float)
    doubts = solids.doubts + solids.bonding_doubts + mesh.doubts + _volume_doubts(solids, volumes)
    notes = solids.notes + solids.bonding_notes + mesh.notes
    return renumbered(
        replace(mesh, cell_body=cell_body, notes=notes, doubts=doubts), solids.numbers
    )


def _sliding_sizes(apart: list[BodyPair]) -> dict[int, float]:
    """A curved face between two solids is a hole in one of them, once they are apart."""
    sizes, solids = {}, tags(3)
    for one, other in apart:
        for face in set(faces_of(solids[one - 1])) & set(faces_of(solids[other - 1])):
            middle = np.mean(gmsh.model.getParametrizationBounds(2, face), axis=0)
            if (curvature := abs(gmsh.model.getCurvature(2, face, middle)[0])) > 0:
                sizes[face] = CONCAVE_SIZE / curvature
    return sizes


def subdivide_bodies(path: str, solids: Solids, mesh: Mesh, subdivision: Subdivision) -> Mesh:
    """A finer copy of a mesh of the stored solids."""
    occ.importShapes(path, format="brep")
    tagged = renumbered(mesh, solids.numbers, back=True)
    return renumbered(subdivide_solids(tagged, subdivision), solids.numbers)


def _volume_doubts(solids: Solids, meshed: Floats) -> tuple[str, ...]:
    doubts = []
    for number in np.flatnonzero(abs(meshed / solids.volumes - 1) > _VOLUME_TOLERANCE) + 1:
        # The fault may be OpenCASCADE's, whose volume is quick but not always right.
        own = np.array(tags(3))[np.array(solids.body_of_solid) == number]
        ratio = meshed[number - 1] / sum(map(solid_volume, own.tolist()))
        if not abs(ratio - 1) <= _VOLUME_TOLERANCE:
            doubts.append(
                f"The mesh of body {number} has {100 * ratio:.0f} % of the volume that the CAD "
                "file gives it. Lower mesh.size_factor; if that does not help, repair the body "
                "in the CAD system."
            )
    return tuple(doubts)


def _import(path: str, file_format: str, scale: float) -> float:
    """Replace the model with the file's shapes; returns their size."""
    gmsh.clear()
    gmsh.option.setNumber("Geometry.OCCScaling", scale)
    # IGES is converted to mm anyway, and asking for that fails until a STEP file has been read.
    gmsh.option.setString("Geometry.OCCTargetUnit", "MM" if file_format == "STEP" else "")
    try:
        # Unlike gmsh.open and gmsh.merge, this never falls back on running the file as a script.
        occ.importShapes(path, highestDimOnly=False, format=file_format.lower())
        occ.synchronize()
    except Exception:
        raise GeometryError(
            f"this {file_format} file is damaged and cannot be read. Copy or export it again."
        ) from None
    if not tags(2):
        raise GeometryError(
            "the file holds no solid and no faces. It may be a sketch, a drawing, a tessellation "
            "or an assembly whose parts lie in other files. Export the solid into one STEP file."
        )
    for count, limit, noun in (
        (len(tags(3)), MAX_SOLIDS, "solids"),
        (len(tags(2)), MAX_FACES, "faces"),
    ):
        if count > limit:
            raise GeometryError(
                f"the file has {count:,} {noun}, over the limit of {limit:,}. "
                "Export only the parts to be assessed."
            )
    boxes = np.array(
        [occ.getBoundingBox(*each) for each in occ.getEntities(3) or occ.getEntities(2)]
    )
    return float(np.linalg.norm(boxes[:, 3:].max(axis=0) - boxes[:, :3].min(axis=0)))


def _sew(path: str, scale: float, size: float) -> None:
    """Make solids of the shells that the faces form. gmsh's own `makeSolids` drops cavities."""
    for gap in _SEWING:
        _import(path, "IGES", scale)
        area = _area(tags(2))
        occ.healShapes(
            tolerance=gap * size,
            fixDegenerated=False,
            fixSmallEdges=False,
            fixSmallFaces=False,
            makeSolids=False,
        )
        occ.synchronize()
        shells = _shells(tags(2))
        gaps = [curve for shell in shells for curve in _open_edges(shell)]
        if not gaps:
            break
    else:
        raise _no_solid(gaps)
    if abs(_area(tags(2)) / area - 1) > 1e-3:
        raise GeometryError("faces were lost in joining them to a solid. Export the part as STEP.")
    filled = [occ.addVolume([occ.addSurfaceLoop(shell)]) for shell in shells]
    occ.synchronize()
    _hollow_out(filled, shells)
    _remove_loose_faces()  # The solids hold copies of some.


def _hollow_out(filled: list[int], shells: list[list[int]]) -> None:
    """A shell that lies within an odd number of others is a cavity in the smallest of them."""
    boxes = np.array([occ.getBoundingBox(3, solid) for solid in filled]) * [-1, -1, -1, 1, 1, 1]
    cavities: dict[int, list[int]] = {}
    for inner, shell in enumerate(shells):
        corners = gmsh.model.getBoundary([(2, face) for face in shell], False, False, True)
        xyz = np.concatenate([gmsh.model.getValue(0, tag, []) for _, tag in corners])
        around = [
            outer
            for outer in np.flatnonzero((boxes > boxes[inner]).all(axis=1)).tolist()
            if gmsh.model.isInside(3, filled[outer], xyz) == len(corners)
        ]
        if len(around) % 2:
            cavities.setdefault(min(around, key=lambda k: boxes[k].sum()), []).append(inner)
    for outer, inners in cavities.items():
        occ.cut([(3, filled[outer])], [(3, filled[inner]) for inner in inners])
    occ.synchronize()


def _area(faces: list[int]) -> float:
    return sum(occ.getMass(2, face) for face in faces)


def _shells(among: list[int]) -> list[list[int]]:
    faces = np.array(among)
    adjacent = [gmsh.model.getAdjacencies(1, curve)[0] for curve in tags(1)]
    neighbours = [each[np.isin(each, faces)] for each in adjacent]
    pairs = [(each[0], other) for each in neighbours for other in each]
    label = components(len(faces), *np.searchsorted(faces, np.reshape(pairs, (-1, 2))).T)
    return [faces[own].tolist() for own in members(label).values()]


def _loose_faces() -> list[int]:
    return [face for face in tags(2) if not len(gmsh.model.getAdjacencies(2, face)[0])]


def _open_edges(faces: list[int]) -> list[int]:
    """The edges with a face on one side only, apart from the poles of spheres and cones."""
    rim = gmsh.model.getBoundary([(2, face) for face in faces], oriented=False)
    shortest = 1e-6 * _area(faces) ** 0.5
    return [abs(curve) for _, curve in rim if occ.getMass(1, abs(curve)) > shortest]


def _no_solid(gaps: list[int]) -> GeometryError:
    where = f", with a gap near {place(occ.getCenterOfMass(1, gaps[0]))} mm" if gaps else ""
    return GeometryError(
        f"the file holds {len(tags(2))} face(s) but no solid{where}. "
        "Close and stitch the surfaces in the CAD system, and export a solid as STEP."
    )


def _check_solids() -> None:
    gaps = [curve for solid in tags(3) for curve in _open_edges(faces_of(solid))]
    if gaps or not tags(3):
        raise _no_solid(gaps)


def _unfilled_doubts() -> tuple[str, ...]:
    """Loose faces are mostly aids to construction, but a closed shell of them is a lost body."""
    loose = _loose_faces()
    closed = [shell for shell in (_shells(loose) if loose else []) if not _open_edges(shell)]
    if not closed:
        return ()
    where = places(occ.getCenterOfMass(2, shell[0]) for shell in closed)
    return (
        f"The faces near {where} mm enclose a body that is no solid, so it is left out. "
        "Make it a solid in the CAD system, or delete it.",
    )


def _remove_loose_faces() -> tuple[str, ...]:
    loose = _loose_faces()
    occ.remove([(2, face) for face in loose], recursive=True)
    for dimension in (1, 0):
        occ.synchronize()
        unused = [t for t in tags(dimension) if not len(gmsh.model.getAdjacencies(dimension, t)[0])]
        occ.remove([(dimension, tag) for tag in unused])
    occ.synchronize()
    return (f"{len(loose)} face(s) that belong to no solid were left out.",) if loose else ()


def _names() -> dict[str, Selection]:
    """Each part's name selects all its instances."""
    bodies: dict[str, list[int]] = {}
    for number, solid in enumerate(tags(3), 1):
        path = gmsh.model.getEntityName(3, solid).split("/")[1:]
        labels = [label.split(" & &")[0].strip() for label in path]
        labels = [
            label
            for label in labels
            if label not in ("", "SOLID", "COMPOUND")
            and not label.startswith(("Open CASCADE", "=>"))
        ]
        if labels:
            bodies.setdefault(labels[-1], []).append(number)
    return {name: Selection(bodies=tuple(numbers)) for name, numbers in bodies.items()}


def _mark(solid: int, size: float) -> Floats:
    """Tells one solid from another."""
    return np.array([*occ.getCenterOfMass(3, solid), abs(occ.getMass(3, solid)) / size**2])
