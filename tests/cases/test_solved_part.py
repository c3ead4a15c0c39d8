"""A solved part answers for a load state, and nothing else knows how it does."""

import ast
from pathlib import Path

import meshio
import numpy as np
import pytest

from geometry.mesh import Selection
from tests.cases.crosscheck_cases import COARSE, analyse, steps
from tests.solver.meshes import block

ROOT = Path(__file__).parents[2]
PRIVATE = {"fe", "refined", "stress_points", "assessor", "setup"}
"""Members of a solved part that hold values per unit load."""
FACTORS = {"factors", "extremes", "states", "ranges"}
PRODUCTS = {"dot", "einsum", "inner", "matmul", "tensordot", "vecdot"}
EXEMPT = ("cases/part/",)


def _names(node):
    return {getattr(each, "id", None) or getattr(each, "attr", None) for each in ast.walk(node)}


def breaches(source):
    """The lines that read a private member, or that multiply by load factors."""
    lines = set()
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Attribute(attr=member) if member in PRIVATE:
                lines.add(node.lineno)
            # Of a state, the factors are not even read.
            case ast.Attribute(attr="factors", value=owner) if "state" in _names(owner):
                lines.add(node.lineno)
            case ast.BinOp(op=ast.MatMult()) if _names(node) & FACTORS:
                lines.add(node.lineno)
            case ast.Call(func=ast.Attribute(attr=name)) if name in PRODUCTS:
                lines |= {node.lineno} if _names(node) & FACTORS else set()
    return sorted(lines)


def test_no_superposition_outside_the_solved_part():
    """`postproc`, `solver` and `fatigue` are the numerical kernels, and are not scanned."""
    files = [*ROOT.glob("cases/**/*.py"), *ROOT.glob("notchwise/**/*.py")]
    found = [
        f"{name}:{line}"
        for path in files
        if not (name := path.relative_to(ROOT).as_posix()).startswith(EXEMPT)
        for line in breaches(path.read_text(encoding="utf-8"))
    ]
    assert files
    assert not found, "ask the SolvedPart for the value in a load state"


@pytest.mark.parametrize(
    "source",
    [
        "solved.fe.mesh",
        "loading.factors[step] @ cut.forces",
        "stress @ solved.loading.extremes.T",
        "np.tensordot(factors, reactions, 1)",
        "(state.factors * stress).sum()",
    ],
)
def test_the_scan_finds(source):
    assert breaches(source) == [1]


def test_answers_in_a_state_of_two_loads(tmp_path):
    """A bar of 100 × 10 × 20 with N/A = 2 × 10 MPa and M/W = −0.5 × 60 MPa."""
    mesh, path = block(), tmp_path / "bar.vtu"
    meshio.Mesh(mesh.points, [("tetra10", mesh.cells)]).write(path)
    start, end = {"x": 0}, {"x": 100}
    bend = {"on": end, "moment": [0, 4e4, 0], "also": [{"on": start, "moment": [0, -4e4, 0]}]}
    solved = analyse(
        {"part": {"file": str(path)}, "mesh": COARSE},
        support=[{"on": start, "pivot": "xyz"}],
        load=[{"name": "pull", "on": end, "force": [2000, 0, 0]}, {"name": "bend", **bend}],
        step=steps(other={"pull": 1}, both={"pull": 2, "bend": -0.5}),
        point=[{"name": "top", "at": [50, 5, 20]}],
    ).solved
    state, close = solved.loading.state("both"), {"abs": 1e-3, "rel": 1e-5}

    def face(axis, at):
        on_it = np.isclose(solved.mesh.points[solved.mesh.facets, axis], at).all(axis=1)
        return Selection(faces=tuple(np.unique(solved.mesh.facet_face[on_it]).tolist()))

    assert solved.reactions(state)[0, :3] == pytest.approx([-4000, 0, 0], **close)
    assert solved.stress(face(2, 0), state)[:, 0] == pytest.approx(50, **close)
    assert solved.stress_at(solved.points[0], state)[0] == pytest.approx(-10, **close)
    stretch = solved.displacement(face(0, 100), state) - solved.displacement(face(0, 0), state)
    assert stretch[0] == pytest.approx(20 * 100 / 210e3, rel=1e-3)

    cut, forces = solved.cut([43, 0, 0], [1, 0, 0]), [4000, 0, 0, 0, -2e4, 0]
    assert cut.forces(state) == pytest.approx(forces, abs=0.1)
    assert cut.membrane_stress(state) == pytest.approx(20, **close)
    by_statics = solved.free_body(state).section_forces(np.array([[43.0, 5, 10]]))
    assert by_statics[0] == pytest.approx(forces, abs=0.1)
    line = solved.line([50, 5, 0], [50, 5, 20]).stress(state)
    assert (line.membrane[0], line.bending[0]) == pytest.approx((20, 30), **close)
