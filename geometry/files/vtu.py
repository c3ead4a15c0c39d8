"""Reads VTK's XML unstructured grids with their nodal fields."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

import numpy as np

from geometry.errors import GeometryError
from geometry.files.components import scalar_families
from geometry.files.part_file import PartFile, marked_encoding, neutral_copy
from geometry.files.raw import MARKER_CORNERS, NamedSet, RawBlock, RawMesh
from geometry.files.vtu_fields import field_states, is_displacement, is_stress
from geometry.topology import components, members
from geometry.worker import WorkerCrashError, run_isolated

_KINDS = {
    (1, 1): "vertex",
    (3, 2): "line",
    (5, 3): "triangle",
    (9, 4): "quad",
    (10, 4): "tetra",
    (11, 8): "hexahedron",
    (12, 8): "hexahedron",
    (13, 6): "wedge",
    (14, 5): "pyramid",
    (21, 3): "line3",
    (22, 6): "triangle6",
    (23, 8): "quad8",
    (24, 10): "tetra10",
    (25, 20): "hexahedron20",
    (26, 15): "wedge15",
    (27, 13): "pyramid13",
    (28, 9): "quad9",
    (29, 27): "hexahedron27",
    (32, 18): "wedge18",
    # These Lagrange cells have the node order of the plain ones.
    (71, 4): "tetra",
    (71, 10): "tetra10",
    (72, 8): "hexahedron",
    (73, 6): "wedge",
}
"""By VTK's cell type and the number of nodes."""

_VOXEL, _VOXEL_ORDER = 11, [0, 1, 3, 2, 4, 5, 7, 6]

_COINCIDENT = 1e-6
"""Share of the largest coordinate; files often hold single precision."""

_GROUPING = re.compile(r"gmsh:physical|cellentityids|(material|body|region|part)s?_?(ids?)?", re.I)


def read(source: PartFile) -> RawMesh:
    data = source.data
    if marked_encoding(data) or not re.search(rb'encoding\s*=\s*"raw"', data):
        data = re.sub(r"\A\s*(<\?xml.*?\?>)?", "", source.text, count=1).encode()
    if b"</VTKFile" not in data:
        raise source.truncated("</VTKFile>")
    if not re.search(rb"""<VTKFile[^>]*type\s*=\s*["']UnstructuredGrid""", data):
        raise source.error("this VTK file holds no unstructured grid. Save the solid mesh as .vtu.")
    with neutral_copy(data, ".vtu") as path:
        try:
            # In the worker, because VTK may crash on a damaged file.
            raw = run_isolated(_read_grid, path)
        except GeometryError as error:
            raise source.damaged(error) from None
        except WorkerCrashError:
            raise source.damaged("VTK crashed on it") from None
    return _joined(raw, in_pieces=data.count(b"<Piece ") > 1)


def _joined(raw: RawMesh, in_pieces: bool) -> RawMesh:
    """Merge coincident points where each cell, or each piece of a parallel run, has its own.

    In any other file, coincident points belong to bodies that only touch.
    """
    solids = [block.nodes for block in raw.blocks if block.kind not in MARKER_CORNERS]
    used = np.concatenate([np.empty(0, dtype=np.int64), *(nodes.ravel() for nodes in solids)])
    if not (in_pieces or len(np.unique(used)) == len(used)) or not np.isfinite(raw.points).all():
        return raw
    if any(((b.nodes < 0) | (b.nodes >= len(raw.points))).any() for b in raw.blocks):
        return raw  # The check of the cells names them.
    from scipy.spatial import KDTree

    distinct, index = np.unique(raw.points, axis=0, return_inverse=True)
    pairs = KDTree(distinct).query_pairs(
        _COINCIDENT * np.abs(distinct).max(), output_type="ndarray"
    )
    label = components(len(distinct), *pairs.T)[index.ravel()]
    target = np.unique(label, return_index=True)[1][label]
    if len(np.unique(target[used])) == len(np.unique(used)):
        return raw
    return replace(
        raw,
        blocks=[replace(block, nodes=target[block.nodes]) for block in raw.blocks],
        merged_into=target,
        notes=(
            "The file's cells or pieces have points of their own. Coincident points were merged, "
            "which bonds all that touches, and any values there were averaged.",
        ),
    )


def _read_grid(path: str) -> RawMesh:
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkCommonCore import vtkOutputWindow, vtkStringOutputWindow
    from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

    messages = vtkStringOutputWindow()
    vtkOutputWindow.SetInstance(messages)
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(path)
    reader.Update()
    grid = reader.GetOutput()
    if "ERROR" in messages.GetOutput() or not grid.GetNumberOfCells():
        raise GeometryError("it has no cells, or their data are incomplete")
    points = vtk_to_numpy(grid.GetPoints().GetData()).astype(float)
    nodes = vtk_to_numpy(grid.GetCells().GetConnectivityArray()).astype(np.int64)
    offsets = vtk_to_numpy(grid.GetCells().GetOffsetsArray()).astype(np.int64)
    blocks = []
    codes = np.fromiter(map(grid.GetCellType, range(len(offsets) - 1)), dtype=np.int64)
    for key, own in members((codes << 32) + np.diff(offsets)).items():
        code, width = divmod(key, 1 << 32)
        local = _VOXEL_ORDER if (code, width) == (_VOXEL, 8) else np.arange(width)
        kind = _KINDS.get((code, width), f"VTK {code}")
        blocks.append(RawBlock(kind, nodes[offsets[own, None] + local], own))
    sets = [
        NamedSet(f"{name} {value}", elements=own)
        for name, array in _arrays(grid.GetCellData()).items()
        if _GROUPING.fullmatch(name) and array.GetNumberOfComponents() == 1
        for value, own in members(vtk_to_numpy(array).astype(np.int64)).items()
    ]
    return _with_fields(RawMesh(points, np.arange(len(points)), blocks, sets), grid)


def _with_fields(raw: RawMesh, grid: Any) -> RawMesh:
    from vtkmodules.util.numpy_support import vtk_to_numpy

    tensors, labels, scalars, displacements = {}, {}, {}, {}
    arrays = {name: vtk_to_numpy(array) for name, array in _arrays(grid.GetCellData()).items()}
    for name, array in _arrays(grid.GetPointData()).items():
        values, width = vtk_to_numpy(array).astype(float), array.GetNumberOfComponents()
        arrays[name] = values
        if width in (6, 9):
            tensors[name] = values
            labels[name] = tuple(array.GetComponentName(k) or "" for k in range(width))
        elif width == 1:
            scalars[name] = values
        elif width == 3 and is_displacement(name):
            displacements[name] = values
    for name, family in scalar_families(scalars).items():
        tensors[name] = np.column_stack([scalars[each] for each in family])
        labels.pop(name, None)
    return replace(
        raw,
        tensors=tensors,
        labels=labels,
        stress_names=tuple(filter(is_stress, tensors)),
        scalars=scalars,
        displacements=displacements,
        states=field_states([*tensors, *scalars], arrays, _arrays(grid.GetFieldData())),
    )


def _arrays(data: Any) -> dict[str, Any]:
    arrays = map(data.GetArray, range(data.GetNumberOfArrays()))
    return {array.GetName() or "": array for array in arrays if array is not None}
