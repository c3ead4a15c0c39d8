"""A pipe flange on eight M16 bolts and rigid ground, beside CalculiX's contact on its deck.

    python benchmarks/bolted_flange.py

The whole flange on a coarse mesh, at the least preload: closed, and pulled until it pries.
"""

import re
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from cases.casefile.schema.part import part_schema
from cases.context import Context
from cases.part.solving import solve_part
from geometry.worker import run_isolated
from postproc.tensors import mises
from solver.bolts import bolt_ties
from solver.calculix import write_deck

PULLS = (60, 400)
"""In kN."""


def write_flange(path: str) -> None:
    """Ø200 × 20 on a pipe of Ø100/80, with a fillet of 6. Runs in the worker."""
    import gmsh

    occ = gmsh.model.occ
    corners = [(40, 0), (100, 0), (100, 20), (56, 20), (56, 26), (50, 26), (50, 140), (40, 140)]
    points = [occ.addPoint(r, 0, z) for r, z in corners]
    lines = [occ.addLine(points[a], points[(a + 1) % 8]) for a in (0, 1, 2, 5, 6, 7)]
    lines.insert(3, occ.addCircleArc(*points[3:6]))
    section = [(2, occ.addPlaneSurface([occ.addCurveLoop(lines)]))]
    body = [each for each in occ.revolve(section, 0, 0, 0, 0, 0, 1, 2 * np.pi) if each[0] == 3]
    occ.remove(section)
    centres = 80 * np.exp(2j * np.pi * (np.arange(8) + 0.5) / 8)
    occ.cut(body, [(3, occ.addCylinder(c.real, c.imag, -1, 0, 0, 22, 8.75)) for c in centres])
    occ.synchronize()
    gmsh.write(path)


def case_of(path: Path) -> dict[str, Any]:
    return {
        "part": {"file": str(path)},
        "material": {"name": "S355", "roughness": 25},
        "mesh": {"max_refinements": 0, "size_factor": 2},
        "bolt": [{"on": {"cylinder": 17.5}, "size": "M16", "grade": "8.8", "base": {"z": 0}}],
        "load": [{"name": "kN", "on": {"z": 140}, "pressure": -1000 / (900 * np.pi)}],
        "step": [{"name": f"{pull} kN", "factors": {"kN": pull}} for pull in PULLS],
    }


def nodal_results(frd: str, name: str, nodes: int) -> np.ndarray:
    """(steps, nodes, components). The ground's nodes, which come last, have no results."""
    blocks = re.findall(rf"^ -4  {name}.*?^ -3", frd, re.DOTALL | re.MULTILINE)
    rows = [re.findall(r"^ -1.{10}(.*)", block, re.MULTILINE)[:nodes] for block in blocks]
    return np.array([[re.findall(".{12}", row) for row in step] for step in rows], dtype=float)


def compare(folder: Path) -> None:
    import bolted_flange  # The worker finds functions by their module's name.

    run_isolated(bolted_flange.write_flange, str(folder / "flange.step"))
    case = part_schema(None).model_validate(case_of(folder / "flange.step"))
    fe = solve_part(case, Context(), elastic=True).fe
    assert fe.solution and fe.solution.contact
    contact = fe.solution.contact
    steps = np.eye(len(fe.problem.states))[: len(PULLS)]
    write_deck(fe.problem, steps, folder / "flange.inp", shortenings=contact.tie_shortenings)
    subprocess.run(["ccx", "flange"], cwd=folder, check=True, capture_output=True)

    mesh, text = fe.mesh, (folder / "flange.frd").read_text()
    moves, tensors = (nodal_results(text, name, len(mesh.points)) for name in ("DISP", "STRESS"))
    radius, height = np.hypot(*mesh.points.T[:2]), mesh.points[:, 2]
    fillet = np.abs(np.hypot(radius - 56, height - 26) - 6) < 0.05
    fillet &= (radius < 56) & (height < 26)
    print(f"{mesh.unknowns:,} unknowns")
    tie = bolt_ties(mesh, fe.problem.bolts[0])[0]
    print("pull, kN | ours and CalculiX's: fillet, MPa | peak anywhere, MPa | bolt, N")
    for step, pull in enumerate(PULLS):
        stresses = fe.nodal_stress[step], tensors[step]
        moved = np.sum(tie.forces * moves[step, tie.nodes])
        force = (contact.tie_shortenings[step, 0] - moved) / tie.compliance
        peaks = ", ".join(f"{mises(each[fillet]).max():.1f}" for each in stresses)
        highest = ", ".join(f"{mises(each).max():.1f}" for each in stresses)
        print(f"{pull} | {peaks} | {highest} | {contact.tie_forces[step, 0]:.0f}, {force:.0f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        compare(Path(name))
