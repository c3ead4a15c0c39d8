"""Reads gmsh's .msh files, as text or binary, with their physical groups."""

from __future__ import annotations

import contextlib
import io
import re

import numpy as np

from geometry.errors import GeometryError
from geometry.files.part_file import PartFile, decode, neutral_copy
from geometry.files.raw import NamedSet, RawBlock, RawMesh, numbered_blocks
from geometry.mesh import Indices
from geometry.topology import members
from geometry.worker import WorkerCrashError, run_isolated

_KINDS = {
    1: "line",
    2: "triangle",
    3: "quad",
    4: "tetra",
    5: "hexahedron",
    8: "line3",
    9: "triangle6",
    10: "quad9",
    11: "tetra10",
    12: "hexahedron27",
    15: "vertex",
    16: "quad8",
    17: "hexahedron20",
}
_HEXAHEDRON = [*range(9), 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15]
_TO_VTK = {11: [*range(8), 9, 8], 12: [*_HEXAHEDRON, *range(20, 27)], 17: _HEXAHEDRON}
_ENTITIES = ("point", "curve", "surface", "volume")


def read(source: PartFile) -> RawMesh:
    header = re.search(r"\$MeshFormat\s+(\d)\S*\s+([01])", decode(source.data[:16_384]))
    if not header:
        raise source.damaged("no version follows $MeshFormat")
    if header[2] == "1":
        data = source.data
    else:
        data = re.sub(r"\s*\n\s*", "\n", source.text + "\n").encode()
    # With this as its first word, gmsh cannot take the file for a script.
    data = data[max(data.find(b"$MeshFormat"), 0) :]
    if not data.startswith(b"$MeshFormat"):
        raise source.damaged("it is marked as binary, but saved as text")
    if b"$EndElements" not in data:
        raise source.truncated("$EndElements")
    with neutral_copy(data, ".msh") as path:
        try:
            if header[1] == "2":
                return _read_version_2(path)
            return run_isolated(_read_version_4, path)
        except GeometryError as error:
            raise source.damaged(error) from None
        except WorkerCrashError:
            raise source.damaged("gmsh crashed on it") from None


def _read_version_2(path: str) -> RawMesh:
    """Through meshio, since gmsh merges the groups of elements that share an elementary tag."""
    import meshio

    try:
        with contextlib.redirect_stderr(io.StringIO()):
            mesh = meshio.gmsh.read(path)  # Unlike meshio.read, this does not call sys.exit.
    except Exception as error:
        raise GeometryError(str(error) or "its sections do not fit together") from None
    blocks = numbered_blocks([(block.type, block.data + 1) for block in mesh.cells])
    names = {(int(dim), int(tag)): name for name, (tag, dim) in mesh.field_data.items()}
    groups: dict[tuple[int, int], list[Indices]] = {}
    physical = mesh.cell_data.get("gmsh:physical", [])
    for block, cells, tags in zip(blocks, mesh.cells, physical, strict=False):
        for tag, own in members(tags).items():
            if tag:
                groups.setdefault((cells.dim, tag), []).append(block.numbers[own])
    sets = [
        _named_set(names.get(key, ""), *key, elements) for key, elements in sorted(groups.items())
    ]
    return RawMesh(mesh.points, np.arange(len(mesh.points)) + 1, blocks, sets)


def _named_set(name: str, dimension: int, tag: int, elements: list[Indices]) -> NamedSet:
    numbers = np.concatenate([np.empty(0, dtype=np.int64), *elements], dtype=np.int64)
    return NamedSet(name or f"{_ENTITIES[dimension]} {tag}", elements=numbers)


def _read_version_4(path: str) -> RawMesh:
    """Through gmsh, in the worker, since meshio fails on valid files."""
    import gmsh

    try:
        gmsh.merge(path)
    except Exception as error:
        raise GeometryError(str(error).replace(path, "file")) from None
    mesh = gmsh.model.mesh
    numbers, xyz, _ = mesh.getNodes(returnParametricCoord=False)
    blocks = []
    for code, elements, nodes in zip(*mesh.getElements(), strict=True):
        kind = _KINDS.get(code) or mesh.getElementProperties(code)[0].lower()
        ordered = nodes.astype(np.int64).reshape(len(elements), -1)
        ordered = ordered[:, _TO_VTK.get(code, slice(None))]
        blocks.append(RawBlock(kind, ordered, elements.astype(np.int64)))
    sets = []
    for dimension, tag in gmsh.model.getPhysicalGroups():
        entities = gmsh.model.getEntitiesForPhysicalGroup(dimension, tag)
        own = [each for entity in entities for each in mesh.getElements(dimension, entity)[1]]
        sets.append(_named_set(gmsh.model.getPhysicalName(dimension, tag), dimension, tag, own))
    return RawMesh(xyz.reshape(-1, 3), numbers.astype(np.int64), blocks, sets)
