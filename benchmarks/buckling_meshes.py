"""How much too stiff a coarse mesh is in buckling, beside the margin that is allowed for it.

    python benchmarks/buckling_meshes.py

Buckling is ruled out on a mesh only with that margin, so no ratio may exceed it. The ratios are
to the finest mesh listed, which is itself a little too stiff.
"""

from __future__ import annotations

import tempfile
from pathlib import Path
from typing import Any

import gmsh
import numpy as np

from cases.casefile.derived import part_case
from cases.part.buckling.trial import try_mesh
from cases.part.setup import set_up
from cases.part.sources import open_geometry
from geometry.model import Refinement
from solver.buckling.mirrors import Family
from solver.buckling.model import BucklingModel


def cases(folder: Path) -> dict[str, tuple[Any, ...]]:
    """Part, supports, load and the element sizes to try, as multiples of the default."""
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    occ = gmsh.model.occ

    def saved(name: str, solid: int, hollow: int) -> dict[str, str]:
        occ.cut([(3, solid)], [(3, hollow)])
        occ.synchronize()
        gmsh.write(str(folder / f"{name}.step"))
        gmsh.clear()
        return {"file": str(folder / f"{name}.step")}

    def tube(length: float, wall: float) -> dict[str, str]:
        radii = 50 + wall / 2, 50 - wall / 2
        return saved(f"tube-{wall}", *(occ.addCylinder(0, 0, 0, length, 0, 0, r) for r in radii))

    thick, thin = tube(100, 2), tube(60, 0.5)
    channel = saved("channel", occ.addBox(0, 0, 0, 400, 60, 30), occ.addBox(0, 1, 1, 400, 58, 30))
    gmsh.finalize()
    clamp, sizes = {"on": {"x": 0}, "fix": "xyz"}, (2.5, 1, 0.65)
    pinned = [clamp, {"on": {"x": 400}, "pivot": "yz"}]
    edges = [clamp, {"on": "sides", "fix": "z"}]
    plate = {"shape": "plate", "length": 300, "width": 100, "thickness": 1}
    beam = {"shape": "i-beam", "profile": "IPE 240", "length": 4000}
    return {
        "tube, r/t = 25": (thick, [clamp], {"on": {"cylinder": 102}, "pressure": 1}, sizes),
        "tube, r/t = 100": (thin, [clamp], {"on": {"cylinder": 100.5}, "pressure": 0.1}, sizes),
        "channel": (channel, pinned, {"on": {"x": 400}, "force": [-3e3, 0, 0]}, sizes),
        "plate": (plate, edges, {"on": "end", "force": [-1e3, 0, 0]}, (2.5, 1, 0.25)),
        "I-beam": (beam, [clamp], {"on": "end", "force": [0, 0, -1e4]}, sizes),
    }


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name, (part, support, load, sizes) in cases(Path(folder)).items():
            data = {"part": part, "material": {"name": "S355"}, "support": support}
            case = part_case(data | {"load": [{"name": "load", **load}]}, name)
            model, trials = open_geometry(case), []
            assert model
            for size in sizes:
                mesh = model.mesh(Refinement(scale=size))
                buckling = BucklingModel(set_up(case, model, mesh).problem(mesh), np.ones(1))
                trials.append(try_mesh(buckling, np.ones((1, 1)), [Family()], 100, {1: 355}))
            for size, trial in zip(sizes, trials, strict=True):
                ratio = trial.least / trials[-1].least
                print(f"{name:16} size {size:4}: ratio {ratio:5.2f}, margin {trial.margin:5.1f}")


if __name__ == "__main__":
    main()
