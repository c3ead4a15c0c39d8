"""Buckling of whole cases against closed forms and CalculiX."""

import math
import re
import shutil
import subprocess

import gmsh
import numpy as np
import pytest

import notchwise
from cases.casefile.derived import part_case
from cases.context import Context
from cases.part.buckling.chapter import check_buckling
from cases.part.buckling.meshes import Refiner
from cases.part.buckling.required import Requirement
from cases.part.fe_result import MeshSolver
from cases.part.setup import set_up
from cases.part.solving import solve_part
from cases.part.sources import open_geometry
from solver.calculix import write_deck

pytestmark = pytest.mark.slow

E, NU = 210_000, 0.3
PINS = [{"on": {"x": 0}, "pivot": "xyz"}, {"on": {"x": 1000}, "pivot": "yz"}]
EULER = math.pi**3 * E * 20**4 / 64 / 1000**2


def cad(folder, build):
    gmsh.initialize(interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        build(gmsh.model.occ)
        gmsh.model.occ.synchronize()
        gmsh.write(str(folder / "part.step"))
    finally:
        gmsh.finalize()
    return {"file": str(folder / "part.step")}


def case(part, support, load, **tables):
    head = {"format": 1, "kind": "part", "material": {"name": "S355"}}
    return head | {"part": part, "support": support, "load": [{"name": "load", **load}], **tables}


def solved(data):
    """The stresses need not converge."""
    data = data | {"mesh": {"tolerance": 0.2}}
    return solve_part(part_case(data, "case"), Context(), elastic=True)


def rod(folder, degrees, *supports):
    part = cad(
        folder, lambda occ: occ.addCylinder(0, 0, 0, 1000, 0, 0, 10, -1, degrees / 180 * math.pi)
    )
    push = {"on": {"x": 1000}, "force": [-4e4 * degrees / 360, 0, 0]}
    return case(part, [*PINS, *supports], push)


def test_the_round_strut(tmp_path):
    result = notchwise.run(rod(tmp_path, 360))
    assert result.verdict == "fail"
    assert result.parts[0].buckling_factor == pytest.approx(EULER / 4e4, rel=0.01)


def test_a_sector_of_the_strut_is_no_pass(tmp_path):
    sides = [{"near": [500, -4.33, 2.5]}, {"near": [500, 0, 5]}]
    data = rod(tmp_path, 60, {"on": sides, "symmetry": True})
    data["support"] = [{"on": {"x": 0}, "pivot": "x"}, data["support"][2]]
    (doubt,) = check_buckling(solved(data)).chapter.doubts
    assert "Model a half or a quarter" in doubt


def test_lateral_buckling_of_an_i_beam():
    """Timoshenko and Gere, for forks and a uniform moment, with the tabled I_z, I_t and I_w."""
    span, weak, torsion, warping = 5000, 283.6e4, 12.88e4, 37.39e9
    part = {"shape": "i-beam", "profile": "IPE 240", "length": span}
    forks = [{"on": ["start", "end"], "fix": "yz"}, {"on": "start", "pivot": "x"}]
    moments = {
        "on": "end",
        "moment": [0, 1e7, 0],
        "also": [{"on": "start", "moment": [0, -1e7, 0]}],
    }
    twisting = E / (2 + 2 * NU) * torsion + (math.pi / span) ** 2 * E * warping
    moment = math.pi / span * math.sqrt(E * weak * twisting)
    # The stresses at the forks would take longer to converge than the mode.
    beam = part_case(case(part, forks, moments), "beam")
    meshes = MeshSolver("beam", open_geometry(beam), beam.mesh, Context())
    setup = set_up(beam, meshes.model, meshes.mesh(meshes.first))
    found = Refiner(meshes, setup, np.ones((1, 1)), Requirement(1.5), {1: 355}).find()
    assert found.trial.shown.factor == pytest.approx(moment / 1e7, rel=0.02)


def test_a_long_tube_under_outside_pressure():
    """Bresse: p = E t³ / (4 (1 − ν²) r³)."""
    part = {"shape": "vessel", "bore": 198, "wall_thickness": 2, "length": 200, "head": "none"}
    planes = [{"on": ["symmetry", "end"], "symmetry": True}]
    stability = check_buckling(solved(case(part, planes, {"on": "outside", "pressure": 0.1})))
    assert stability.factor == pytest.approx(E * 0.02**3 / (4 * (1 - NU**2)) / 0.1, rel=0.02)
    assert "longer than" in stability.chapter.not_checked[0]


@pytest.mark.skipif(not shutil.which("ccx"), reason="needs CalculiX")
def test_a_bracket_agrees_with_calculix(tmp_path):
    def bracket(occ):
        plates = occ.addBox(0, 0, 0, 200, 3, 80), occ.addBox(0, 0, 77, 200, 25, 3)
        (body,), _ = occ.fuse([(3, plates[0])], [(3, plates[1])])
        occ.cut([body], [(3, occ.addCylinder(90, -1, 35, 0, 5, 0, 20))])

    load = {"on": {"x": 200}, "force": [-2000, 0, -3000]}
    part = solved(case(cad(tmp_path, bracket), [{"on": {"x": 0}, "fix": "xyz"}], load))
    deck = tmp_path / "bracket.inp"
    write_deck(part.refined.meshes[0].problem, part.loading.factors, deck)
    deck.write_text(deck.read_text().replace("*STATIC", "*BUCKLE\n4, 1e-4"))
    subprocess.run(["ccx", "bracket"], cwd=tmp_path, check=True, capture_output=True, timeout=300)
    listed = re.findall(r"^ +\d+ +(\S+E\S+)$", deck.with_suffix(".dat").read_text(), re.MULTILINE)
    lowest = min(factor for factor in map(float, listed) if factor > 0)
    assert check_buckling(part).factor == pytest.approx(lowest, rel=0.02)
