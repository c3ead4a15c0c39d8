"""Reads Salome's .med files with their groups; meshio fails on umlauts in a group's name."""

from __future__ import annotations

import io

import h5py
import numpy as np

from geometry.errors import GeometryError
from geometry.files.part_file import PartFile, decode
from geometry.files.raw import NamedSet, RawMesh, numbered_blocks
from geometry.mesh import Indices

# MED numbers a cell as the mirror image of VTK's, which the check for inverted cells mends.
_KINDS = {
    "PO1": "vertex",
    "SE2": "line",
    "SE3": "line3",
    "TR3": "triangle",
    "TR6": "triangle6",
    "QU4": "quad",
    "QU8": "quad8",
    "QU9": "quad9",
    "TE4": "tetra",
    "T10": "tetra10",
    "HE8": "hexahedron",
    "H20": "hexahedron20",
    "H27": "hexahedron27",
    "PE6": "wedge",
    "P15": "wedge15",
    "PY5": "pyramid",
    "P13": "pyramid13",
}


def read(source: PartFile) -> RawMesh:
    try:
        with h5py.File(io.BytesIO(source.data)) as file:
            names = list(file["ENS_MAA"])
            if len(names) != 1:
                raise source.error(f"the file holds {len(names)} meshes. Export just one.")
            return _read_mesh(file, names[0])
    except GeometryError:
        raise
    except Exception as error:
        raise source.damaged(error) from None


def _read_mesh(file: h5py.File, name: str) -> RawMesh:
    mesh = file["ENS_MAA"][name]
    if "NOE" not in mesh:  # Since MED 3, a time step lies between.
        mesh = mesh[next(iter(mesh))]
    given = _table(mesh["NOE/COO"])
    points = np.pad(given.astype(float), ((0, 0), (0, 3 - given.shape[1])))
    elements = mesh["MAI"]
    blocks = numbered_blocks([(_KINDS.get(k, k), _table(elements[k]["NOD"])) for k in elements])
    element_families = [
        _families(elements[kind], len(block.nodes))
        for kind, block in zip(elements, blocks, strict=True)
    ]
    stored = file.get(f"FAS/{name}") or file["ENS_MAA"][name].get("FAS", {})
    of_elements = _groups(stored.get("ELEME", {}), np.concatenate(element_families))
    of_nodes = _groups(stored.get("NOEUD", {}), _families(mesh["NOE"], len(points)))
    sets = [NamedSet(group, elements=own) for group, own in of_elements.items()]
    sets += [NamedSet(group, nodes=own) for group, own in of_nodes.items()]
    return RawMesh(points, np.arange(len(points)) + 1, blocks, sets)


def _table(dataset: h5py.Dataset) -> np.ndarray:
    return dataset[()].reshape(-1, int(dataset.attrs["NBR"])).T


def _families(items: h5py.Group, count: int) -> Indices:
    return items["FAM"][()] if "FAM" in items else np.zeros(count, dtype=np.int64)


def _groups(families: h5py.Group, family_of_item: Indices) -> dict[str, Indices]:
    """Each item belongs to one family, and each family to any number of groups."""
    numbers: dict[str, list[int]] = {}
    for family in families.values():
        if "GRO" in family:
            names = family["GRO/NOM"][()].tobytes()
            for start in range(0, len(names), 80):
                name = decode(names[start : start + 80].partition(b"\0")[0]).strip()
                numbers.setdefault(name, []).append(int(family.attrs["NUM"]))
    return {
        name: np.flatnonzero(np.isin(family_of_item, numbers[name])) + 1 for name in sorted(numbers)
    }
