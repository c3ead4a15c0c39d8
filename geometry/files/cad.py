"""A CAD file as a Model. Everything that touches gmsh runs in the worker."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from geometry.errors import GeometryError, MeshingError, MeshTooLargeError
from geometry.files.cad_solids import Solids
from geometry.files.part_file import PartFile, neutral_copy
from geometry.files.units import MILLIMETRES, Units, given_unit, read_units, size_doubts
from geometry.mesh import Mesh
from geometry.model import Refinement, Subdivision
from geometry.separation import BodyPair, pieces_of
from geometry.wording import listing
from geometry.worker import run_isolated

CAD_LEVEL_FACTOR = 0.9
"""Takes the place of LEVEL_FACTOR: a CAD part is meshed anew only if subdividing fails."""

_STEP_SOLID = r"\s*(?:MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS)\s*\("
_DOCUMENTS = (".pdf", ".txt", ".doc", ".docx", ".xls", ".xlsx", ".jpg", ".png", ".tif", ".dxf")
_IMPORT_SECONDS = 120.0
_IMPORT_SECONDS_PER_MB = 60.0


@dataclass(frozen=True)
class CadModel:
    """Bodies are numbered in the order of the file, and groups carry their names."""

    path: Path
    format: str
    unit: str
    unit_declared: bool
    solids: Solids
    digest: str

    refinable = True

    @property
    def bodies(self) -> int:
        return len(self.solids.volumes)

    @property
    def joined(self) -> frozenset[BodyPair]:
        """The bodies that are bonded unless they are taken apart."""
        return self.solids.touching | self.solids.overlapping

    def taken_apart(self, pairs: Collection[BodyPair]) -> CadModel:
        """The model in which these bodies are not bonded to each other.

        Bodies that touch are meshed as one and then cut apart, so that each shows where the other
        ends. Those that overlap are meshed each as the file has it.
        """
        solids = replace(self.solids, apart=tuple(sorted(pairs)))
        fits = sorted(solids.overlapping.intersection(pairs))
        if not fits:
            return replace(self, solids=solids)
        joined = set(solids.touching.difference(pairs))
        group = pieces_of(self.bodies, joined)
        for one, other in fits:
            if group[one - 1] == group[other - 1]:
                between = np.setdiff1d(np.flatnonzero(group == group[one - 1]) + 1, [one, other])
                raise GeometryError(
                    f"bodies {one} and {other} overlap and are to slide on each other, but are "
                    f"bonded through body {listing(between)}. Let that slide on one of them too; "
                    "or give both faces one size in the CAD system, and type the interference."
                )
        for pair in sorted(solids.touching.intersection(pairs)):
            merged = pieces_of(self.bodies, joined | {pair})
            if all(merged[one - 1] != merged[other - 1] for one, other in fits):
                joined, group = joined | {pair}, merged
        with neutral_copy(solids.brep, ".brep") as path:
            return replace(self, solids=run_isolated(_regroup, path, solids, tuple(group.tolist())))

    def mesh(self, refinement: Refinement) -> Mesh:
        scale = refinement.scale * CAD_LEVEL_FACTOR**refinement.level
        try:
            return self._in_worker(_mesh, replace(refinement, level=0, scale=scale))
        except MeshingError as error:
            thin = [each for each in self.solids.bonded_overlaps if each.thin]
            if not thin or refinement.level or isinstance(error, MeshTooLargeError):
                raise
            raise GeometryError(
                f"{self.path}: bodies overlap in a layer too thin to bond: {listing(thin, 6)}. "
                'For a press fit, add a [[contact]] with kind = "sliding" there. Otherwise give '
                "the mating faces the same size in the CAD system."
            ) from None

    def subdivide(self, mesh: Mesh, subdivision: Subdivision) -> Mesh:
        return self._in_worker(_subdivide, mesh, subdivision)

    def _in_worker(self, function: Callable[..., Mesh], *arguments: object) -> Mesh:
        solids = replace(self.solids, brep=b"", unbonded=b"")
        try:
            with neutral_copy(self.solids.brep, ".brep") as path:
                return run_isolated(function, path, solids, *arguments)
        except MeshingError as error:
            # The slivers of a press fit, or a wrong unit, may be the cause.
            doubts = solids.doubts + solids.bonding_doubts
            raise type(error)(" ".join([f"{self.path}: {error}", *doubts])) from None

    def fingerprint(self) -> str:
        return f"{self.digest} {self.unit} {self.solids.doubts} {self.solids.apart}"


def open_cad(source: PartFile, unit: str | None) -> CadModel:
    """Import and check a STEP, IGES or BREP file."""
    text = source.text.lstrip("\n")
    _check_complete(source)
    units = read_units(source)
    declared, given = units.declared, given_unit(source, unit)
    if declared and unit is not None and [given] != declared:
        error = source.error(
            f'the file declares its unit ({", ".join(declared)}), but unit = "{unit}" was given. '
            "Remove `unit`; the file is converted to mm by itself."
        )
        error.key = "unit"
        raise error
    scale = (1.0 if declared else MILLIMETRES[given]) / units.model_scale
    timeout = _IMPORT_SECONDS + _IMPORT_SECONDS_PER_MB * len(text) / 1e6
    # IGES counts columns in bytes.
    data = text.encode("ascii", "replace") if source.format == "IGES" else text.encode()
    try:
        with neutral_copy(data, f".{source.format.lower()}") as path:
            solids = run_isolated(_load, path, source.format, scale, timeout=round(timeout))
    except GeometryError as error:
        raise source.error(str(error)) from None
    except MeshingError as error:
        raise MeshingError(f"{source.path}: {error}") from None
    notes = solids.notes
    if units.model_scale != 1:
        notes += (
            f"{source.path.name} states a model space scale of {units.model_scale:g}, so its "
            f"lengths were divided by that. The part is {solids.size:.4g} mm across.",
        )
    doubts = solids.doubts + _omission_doubts(source, len(solids.volumes))
    doubts += _unit_doubts(source, units, unit, solids.size)
    return CadModel(
        source.path,
        source.format,
        ", ".join(declared) or given,
        bool(declared),
        replace(solids, notes=notes, doubts=doubts),
        hashlib.sha256(source.data).hexdigest(),
    )


def _check_complete(source: PartFile) -> None:
    """OpenCASCADE would read part of a truncated file, or hang on it."""
    pattern, name = {
        "STEP": (r"END-ISO-10303-21", "END-ISO-10303-21"),
        "IGES": (r"^S[ \d]{7}G.{63}T", "the terminate section"),
        "BREP": (r"\*\s+[-+ie]\d+ \d+[\s0]*\Z", "the root shape"),
    }[source.format]
    if not re.search(pattern, source.text, re.MULTILINE):
        raise source.truncated(name)
    if source.format == "STEP":
        _check_entities(source)


def _check_entities(source: PartFile) -> None:
    """OpenCASCADE skips a missing or garbled entity, and builds another solid without a word."""
    bare = re.sub(r"'[^']*'|/\*.*?\*/", "", source.text.replace("\n", ""))
    entities = dict(re.findall(r"#(\d+)\s*=([^;]*);", bare))
    pending = [number for number, entity in entities.items() if re.match(_STEP_SOLID, entity)]
    seen = set(pending)
    while pending:
        number = pending.pop()
        entity = entities.get(number, "")
        if not entity or "=" in entity or entity.count("(") != entity.count(")"):
            raise source.damaged(f"entity #{number} is missing or incomplete")
        new = set(re.findall(r"#(\d+)", entity)) - seen
        seen |= new
        pending += sorted(new)


def _unit_doubts(source: PartFile, units: Units, unit: str | None, size: float) -> tuple[str, ...]:
    if unit is None and units.contradiction:
        taken = units.declared[0] if units.declared else "mm"
        return (
            f'{source.path.name} names its unit "{units.contradiction}", but was read in {taken}. '
            f'If the part is {size:.4g} mm across, set unit = "{taken}"; else export it as STEP.',
        )
    return () if units.declared else size_doubts(source, unit, size)


def _omission_doubts(source: PartFile, bodies: int) -> tuple[str, ...]:
    """A part that is missing is not assessed, and the others carry their load without it."""
    if source.format != "STEP":
        return ()
    remedy = "Export the parts to be assessed, and no others, into one STEP file."
    defined = len(re.findall(f"={_STEP_SOLID}", source.text))
    if defined > bodies:
        return (
            f"{source.path.name} defines {defined} solids, but only {bodies} could be read. "
            + remedy,
        )
    files = re.findall(r"=\s*DOCUMENT_FILE\s*\(\s*'([^']*)'", source.text)
    if parts := [name for name in files if not name.lower().endswith(_DOCUMENTS)]:
        return (
            f"{source.path.name} refers to other files ({listing(parts, 3)}); parts in those are "
            f"left out. {remedy}",
        )
    return ()


def _load(path: str, file_format: str, scale: float) -> Solids:
    from geometry.files.occ import load_solids

    return load_solids(path, file_format, scale)


def _mesh(path: str, solids: Solids, refinement: Refinement) -> Mesh:
    from geometry.files.occ import mesh_bodies

    return mesh_bodies(path, solids, refinement)


def _regroup(path: str, solids: Solids, group_of_body: tuple[int, ...]) -> Solids:
    from geometry.files.occ import bond_in_groups

    return bond_in_groups(path, solids, group_of_body)


def _subdivide(path: str, solids: Solids, mesh: Mesh, subdivision: Subdivision) -> Mesh:
    from geometry.files.occ import subdivide_bodies

    return subdivide_bodies(path, solids, mesh, subdivision)
