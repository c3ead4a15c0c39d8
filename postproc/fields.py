"""A part's results on its mesh, and the VTU file that holds them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from geometry.mesh import Floats, Indices, Mesh
from postproc import tensors
from postproc.deformation import Deformation, read_deformations, write_deformation
from postproc.vtu_writer import write_grid
from solver.contact.result import ContactResult

UNLIMITED_LIFE = 1e30
"""Stands for unlimited life in a VTU file, where infinity would spoil the colour range."""

CONTACT_FIELDS = ("contact_pressure", "gap", "slip")

_ALL = slice(None)


@dataclass(frozen=True, eq=False)
class Fields:
    """Nodal results for each load; `stress_at` and `displacement_at` give those of a step."""

    points: Floats
    cells: Indices
    cell_body: Indices
    facets: Indices
    facet_face: Indices
    loads: tuple[str, ...]
    stress: Floats
    """(loads, nodes, 6), MPa: recovered on the surface, averaged inside."""
    displacement: Floats
    """(loads, nodes, 3), mm."""
    assessed: Mapping[str, Floats]
    """`static_utilisation` and, with fatigue, `fatigue_utilisation` and `life_cycles`.

    NaN inside the part, where FKM is not applied; inf is unlimited life.
    """
    deformations: tuple[Deformation, ...] = ()
    """Shapes on meshes of their own, such as a buckling mode."""
    contact: Mapping[str, Floats] = field(default_factory=dict)
    """`contact_pressure` in MPa, `gap` and `slip` in mm: (loads, nodes), NaN off the contact.

    With contact, `loads` are the states that were solved, and a step's factors are its weights.
    """

    def contact_at(self, name: str, factors: Floats, nodes: Indices | slice = _ALL) -> Floats:
        """(nodes,) for one step's factors, or (steps, nodes) for (steps, loads)."""
        return np.tensordot(factors, self.contact[name][:, nodes], axes=1)

    def stress_at(self, factors: Floats, nodes: Indices | slice = _ALL) -> Floats:
        """(nodes, 6) in MPa for one step's factors, or (steps, nodes, 6) for (steps, loads)."""
        return np.tensordot(factors, self.stress[:, nodes], axes=1)

    def displacement_at(self, factors: Floats, nodes: Indices | slice = _ALL) -> Floats:
        """(nodes, 3) in mm for one step's factors, or (steps, nodes, 3) for (steps, loads)."""
        return np.tensordot(factors, self.displacement[:, nodes], axes=1)

    def likely_peaks(self, *, of_displacement: bool) -> Indices:
        """A few nodes among which the stress, or the displacement, of a step is likely to peak."""
        per_load = self.displacement if of_displacement else self.stress
        sizes = [np.einsum("ij,ij->i", load, load) for load in per_load]
        sizes.append(self.assessed["static_utilisation"])
        count = min(50, len(self.points))
        largest = [np.argpartition(-np.nan_to_num(size), count - 1)[:count] for size in sizes]
        return np.unique(largest)


def contact_fields(mesh: Mesh, found: ContactResult | None) -> dict[str, Floats]:
    if found is None:
        return {}
    fields = {}
    for name, values in zip(CONTACT_FIELDS, (found.pressure, found.gap, found.slip), strict=True):
        fields[name] = np.full((len(values), len(mesh.points)), np.nan)
        fields[name][:, mesh.facets[found.facets]] = values
    return fields


def write_vtu(path: Path, fields: Fields, steps: Mapping[str, Floats]) -> None:
    """Write solid cells, then surface facets, with fields per load and per given step.

    Each deformation gets a file of its own beside `path`.
    """
    data = {name: np.minimum(values, UNLIMITED_LIFE) for name, values in fields.assessed.items()}
    for number, name in enumerate(fields.loads):
        data[f"load {number + 1} stress ({name})"] = fields.stress[number]
        data[f"load {number + 1} displacement ({name})"] = fields.displacement[number]
        for key, values in fields.contact.items():
            data[f"load {number + 1} {key} ({name})"] = values[number]
    for name, factors in steps.items():
        stress = fields.stress_at(factors)
        data[f"stress: {name}"] = stress
        data[f"principal: {name}"] = tensors.principal_values(stress)
        data[f"mises: {name}"] = tensors.mises(stress)
        data[f"displacement: {name}"] = fields.displacement_at(factors)
        data |= {f"{key}: {name}": fields.contact_at(key, factors) for key in fields.contact}
    blocks = (fields.cells, fields.facets)
    no_cell, no_facet = (np.zeros(len(block), np.int32) for block in blocks)
    cell_data = {
        "body": np.concatenate([fields.cell_body, no_facet]),
        "face": np.concatenate([no_cell, fields.facet_face]),
    }
    write_grid(path, fields.points, blocks, data, cell_data)
    for deformation in fields.deformations:
        write_deformation(path, deformation)


def read_vtu(path: Path, loads: tuple[str, ...]) -> Fields:
    """Read what `write_vtu` wrote for these loads."""
    from meshio import vtu

    grid = vtu.read(str(path))
    data = {name.split(" (")[0]: values for name, values in grid.point_data.items()}
    numbers = range(1, len(loads) + 1)
    return Fields(
        points=grid.points,
        cells=grid.cells[0].data.astype(np.int64),
        cell_body=grid.cell_data["body"][0],
        facets=grid.cells[1].data.astype(np.int64),
        facet_face=grid.cell_data["face"][1],
        loads=loads,
        stress=np.array([data[f"load {number} stress"] for number in numbers], float),
        displacement=np.array([data[f"load {number} displacement"] for number in numbers], float),
        assessed={
            name: np.where(data[name] > UNLIMITED_LIFE / 2, np.inf, data[name].astype(float))
            for name in ("static_utilisation", "fatigue_utilisation", "life_cycles")
            if name in data
        },
        deformations=read_deformations(path),
        contact={
            name: np.array([data[f"load {number} {name}"] for number in numbers], float)
            for name in CONTACT_FIELDS
            if f"load 1 {name}" in data
        },
    )
