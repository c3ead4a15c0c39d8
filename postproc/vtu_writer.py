"""Write a VTK unstructured grid with raw appended data.

meshio's writer is several times slower, and puts field names into the XML unescaped.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

_CELL_TYPES = {6: 22, 8: 23, 10: 24, 20: 25}
"""VTK's number for each quadratic element, by its nodes."""

_TYPES = {"<f4": "Float32", "<f8": "Float64", "<i4": "Int32", "|u1": "UInt8"}
_HEADER_BYTES = 8


def write_grid(
    path: Path,
    points: np.ndarray,
    blocks: Sequence[np.ndarray],
    point_data: Mapping[str, np.ndarray],
    cell_data: Mapping[str, np.ndarray],
    texts: Mapping[str, str] | None = None,
) -> None:
    """Point data are stored in single precision, cell data as integers, and texts as UTF-8."""
    sizes = np.concatenate([np.full(len(block), block.shape[1]) for block in blocks])
    kinds = [np.full(len(block), _CELL_TYPES[block.shape[1]]) for block in blocks]
    root = ElementTree.Element(
        "VTKFile",
        type="UnstructuredGrid",
        version="1.0",
        byte_order="LittleEndian",
        header_type="UInt64",
    )
    grid = ElementTree.SubElement(root, "UnstructuredGrid")
    field_data = ElementTree.SubElement(grid, "FieldData")
    piece = ElementTree.SubElement(
        grid,
        "Piece",
        NumberOfPoints=str(len(points)),
        NumberOfCells=str(len(sizes)),
    )
    arrays: list[np.ndarray] = []

    def add(parent: ElementTree.Element, name: str, values: np.ndarray, kind: str) -> None:
        entry = ElementTree.SubElement(
            parent,
            "DataArray",
            type=_TYPES[kind],
            Name="".join(letter if letter.isprintable() else " " for letter in name),
            format="appended",
            offset=str(sum(_HEADER_BYTES + array.nbytes for array in arrays)),
        )
        if values.ndim > 1:
            entry.set("NumberOfComponents", str(values.shape[1]))
        if parent is field_data:
            entry.set("NumberOfTuples", str(len(values)))
        arrays.append(np.ascontiguousarray(values, dtype=kind))

    for name, text in (texts or {}).items():
        add(field_data, name, np.frombuffer((text or " ").encode(), np.uint8), "|u1")
    add(ElementTree.SubElement(piece, "Points"), "Points", points, "<f8")
    cells = ElementTree.SubElement(piece, "Cells")
    add(cells, "connectivity", np.concatenate([block.ravel() for block in blocks]), "<i4")
    add(cells, "offsets", np.cumsum(sizes), "<i4")
    add(cells, "types", np.concatenate(kinds), "|u1")
    for tag, data, kind in (("PointData", point_data, "<f4"), ("CellData", cell_data, "<i4")):
        parent = ElementTree.SubElement(piece, tag)
        for name, values in data.items():
            add(parent, name, values, kind)

    ElementTree.indent(root)
    with path.open("wb") as file:
        file.write(ElementTree.tostring(root).removesuffix(b"</VTKFile>"))
        file.write(b'<AppendedData encoding="raw">\n_')
        for array in arrays:
            file.write(array.nbytes.to_bytes(_HEADER_BYTES, "little"))
            file.write(array.data)
        file.write(b"\n</AppendedData>\n</VTKFile>\n")
