"""Parts with a known plastic limit load, as a multiple of the yield strength for a unit load.

Closed forms, but for: the plate under equal tractions (0.895, from the literature); the grooved
bar (our own 2D solution, ± 2 %); the dished head (LISA benchmark, whose geometry is recalled).
"""

from math import log, pi, sqrt

import gmsh

SHEAR = 1 / sqrt(3)
CLAMP = [{"on": {"x": 0}, "fix": "xyz"}]
HALF = [{"on": "symmetry", "symmetry": True}]
INSIDE = {"on": "inside", "pressure": 1}


def _moment(*moment):
    return {"on": {"x": 120}, "moment": moment}


def _tractions(across):
    also = [{"on": [{"y": 50}, {"y": -50}], "pressure": -across}] if across else []
    return {"on": [{"x": 50}, {"x": -50}], "pressure": -1, "also": also}


def _holed(occ, length, thickness):
    plate = occ.addBox(-length / 2, -50, 0, length, 100, thickness)
    occ.cut([(3, plate)], [(3, occ.addCylinder(0, 0, -1, 0, 0, 12, 10))])


SOLIDS = {
    "flat": lambda occ: occ.addBox(0, -10, -5, 120, 20, 10),
    "sheet": lambda occ: occ.addBox(0, -30, -1, 120, 60, 2),
    "square": lambda occ: occ.addBox(0, -10, -10, 120, 20, 20),
    "round": lambda occ: occ.addCylinder(0, 0, 0, 120, 0, 0, 10),
    "plate": lambda occ: _holed(occ, 100, 2),
    "strip": lambda occ: _holed(occ, 300, 10),
}

REFERENCES = {
    "rectangle in bending": ("flat", CLAMP, _moment(0, 0, 1), 10 * 20**2 / 4),
    "sheet in bending": ("sheet", CLAMP, _moment(0, 1, 0), 60 * 2**2 / 4),
    "circle in bending": ("round", CLAMP, _moment(0, 0, 1), 20**3 / 6),
    "circle in torsion": ("round", CLAMP, _moment(1, 0, 0), SHEAR * pi * 20**3 / 12),
    "square in torsion": ("square", CLAMP, _moment(1, 0, 0), SHEAR * 20**3 / 3),
    "strip with a hole": (
        "strip", [{"on": {"x": -150}, "pivot": "xyz"}], {"on": {"x": 150}, "force": [1, 0, 0]}, 800,
    ),
    "plate with a hole, one way": ("plate", [], _tractions(0), 0.8),
    "plate with a hole, both ways": ("plate", [], _tractions(1), 0.895),
    "closed cylinder": (
        {"shape": "vessel", "bore": 20, "wall_thickness": 10, "length": 300,
         "head": "hemispherical"},
        HALF, INSIDE, 2 * SHEAR * log(2),
    ),
    "sphere": ({"shape": "sphere", "bore": 20, "wall_thickness": 10}, HALF, INSIDE, 2 * log(2)),
    "grooved bar": (
        {"shape": "grooved-shaft", "diameter": 30, "groove_depth": 5, "groove_radius": 5,
         "length": 100},
        [{"on": "start", "pivot": "xyz"}], {"on": "end", "force": [1, 0, 0]}, 1.56 * pi * 100,
    ),
    "dished head": (
        {"shape": "vessel", "bore": 98, "wall_thickness": 2, "length": 40, "crown_radius": 98,
         "knuckle_radius": 20},
        HALF, INSIDE, 0.03931,
    ),
}  # fmt: skip

STRIP = {
    "kind": "part",
    "material": {"name": "S235"},
    "support": [{"on": {"x": -150}, "pivot": "xyz"}],
    "load": [{"name": "pull", "on": {"x": 150}, "force": ["90 kN", 0, 0]}],
}
"""The worked example of the manual, less its part."""


def part_table(part, folder):
    """For the name of one of `SOLIDS`, its STEP file is written into `folder`."""
    if not isinstance(part, str):
        return part
    gmsh.initialize(interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        SOLIDS[part](gmsh.model.occ)
        gmsh.model.occ.synchronize()
        gmsh.write(str(folder / f"{part}.step"))
    finally:
        gmsh.finalize()
    return {"file": str(folder / f"{part}.step")}


def analysis(part, supports, load):
    """The limit load of the tables at a yield strength of 1, ready to be refined."""
    import numpy as np

    from cases.casefile.derived import part_case
    from cases.context import Context
    from cases.part.fe_result import MeshSolver
    from cases.part.limit_meshes import LimitMeshes
    from cases.part.setup import set_up
    from cases.part.sources import open_geometry

    tables = {"part": part, "support": supports, "load": [{"name": "load"} | load]}
    case = part_case(tables | {"material": {"name": "S235"}}, "reference")
    model = open_geometry(case)
    solver = MeshSolver("reference", model, case.mesh, Context())
    return LimitMeshes(solver, set_up(case, model, solver.mesh(solver.first)), {1: 1.0}, np.ones(1))


def settled(part, supports, load):
    found = analysis(part, supports, load)
    while not found.is_settled and found.refine():
        pass
    return found
