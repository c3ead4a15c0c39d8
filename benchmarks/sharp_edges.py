"""Sharp edges with a stated radius, against the same parts with that radius modelled.

    python benchmarks/sharp_edges.py [PART ...]              the tables of docs/sharp-edges.md
    python benchmarks/sharp_edges.py references [PART ...]   `ROUNDED` of the tests, anew

The references are our own: the filleted part on three meshes, the last with elements of an eighth
of the radius at each peak.
"""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

import notchwise
from cases.casefile.schema.part import PartCase
from cases.context import Context
from cases.loader import load_case
from cases.part.fe_result import FeResult, MeshSolver
from cases.part.setup import set_up
from cases.part.sources import loading_of, open_geometry
from geometry.model import Refinement, Spot
from postproc import tensors
from postproc.neighbourhood import around
from postproc.singularities import find_joints

sys.path.append(str(Path(__file__).parents[1]))

from tests.validation import edge_parts
from tests.validation.edge_parts import PARTS, ROUNDED, SHOULDER_KT, worst_edge

_COARSE = 1.6
"""On the element sizes away from the peaks."""


def solved(data: dict, spots: list[Spot]) -> FeResult:
    case = load_case(data).case
    assert isinstance(case, PartCase)
    model = open_geometry(case)
    assert model
    solver = MeshSolver("reference", model, case.mesh, Context())
    setup = set_up(case, model, solver.mesh(solver.first))
    return solver.solve(Refinement(0, tuple(spots), _COARSE), setup, loading_of(case))


def references(name: str, folder: Path) -> None:
    part, spots = PARTS[name], list[Spot]()
    sharp = solved(part.case(part.write(folder / "sharp.step")), []).stresses.surface
    joints = find_joints(sharp)
    edges = KDTree(around(sharp, [joints.segments[joints.angle > 190]], part.radius / 2).centres)
    rounded = part.case(part.write(folder / "rounded.step", rounded=True))
    for size in (part.radius / 4, part.radius / 8, part.radius / 8):
        found = solved(rounded, spots).stresses
        near = (edges.query(found.surface.points)[0] < 1.5 * part.radius) & ~found.held
        for load, stress in zip(part.loads, tensors.mises(found.stress).T, strict=True):
            peak = np.where(near, stress, 0).argmax()
            xyz = tuple(found.surface.points[peak].round(3).tolist())
            print(f"{name}, {load}: {stress[peak]:.1f} MPa at {xyz}", flush=True)
            spots.append(Spot(xyz, size, 5 * size))


def compare(name: str, folder: Path) -> None:
    part = PARTS[name]
    file = part.write(folder / "sharp.step")
    for load in part.loads:
        result = notchwise.run(part.case(file, load, edge_radius=part.radius))
        point, rounded = worst_edge(result), ROUNDED[name, load]
        found = point.steps[0].mises
        print(
            f"| {name} | {load} | {part.radius:g} | {rounded:.1f} | {found:.1f} "
            f"| {100 * (found / rounded - 1):+.1f} % | {100 * point.mesh_error:.1f} % |",
            flush=True,
        )


def shoulder(folder: Path) -> None:
    file = edge_parts.SHOULDER.write(folder / "shoulder.step")
    for (radius, load), expected in SHOULDER_KT.items():
        point = worst_edge(notchwise.run(edge_parts.SHOULDER.case(file, load, edge_radius=radius)))
        found = max(map(abs, point.steps[0].principal)) / edge_parts.NOMINAL
        print(
            f"| {radius:g} | {load} | {expected} | {found:.3f} "
            f"| {100 * (found / expected - 1):+.1f} % | {100 * point.mesh_error:.1f} % |",
            flush=True,
        )


if __name__ == "__main__":
    anew = sys.argv[1:2] == ["references"]
    with tempfile.TemporaryDirectory() as scratch:
        for chosen in sys.argv[1 + anew :] or ["shoulder"] * (not anew) + list(PARTS):
            if chosen == "shoulder":
                shoulder(Path(scratch))
            else:
                (references if anew else compare)(chosen, Path(scratch))
