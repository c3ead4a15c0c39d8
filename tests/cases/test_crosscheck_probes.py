"""The user's cuts, lines and hand values, and the records that structures build on."""

import math

import meshio
import numpy as np
import pytest

from cases.errors import InputError
from cases.results.working import compare, step_check, to_calculations, to_checks, warnings_of
from fatigue.en_steps import Working
from handcalc.check import calculate
from handcalc.notches import flat_notch
from tests.cases.crosscheck_cases import COARSE, analyse, steps
from tests.solver.meshes import block


@pytest.fixture(scope="module")
def cantilever(tmp_path_factory):
    """A mesh file of 100 × 10 × 20, with 1 kN at its tip."""
    mesh, path = block(divisions=(10, 2, 4)), tmp_path_factory.mktemp("mesh") / "bar.vtu"
    meshio.Mesh(mesh.points, [("tetra10", mesh.cells)]).write(path)
    return {
        "part": {"file": str(path)},
        "mesh": COARSE,
        "support": [{"on": {"x": 0}, "fix": "xyz"}],
        "load": [{"name": "tip", "on": {"x": 100}, "force": [0, 0, -1000]}],
        "step": steps(half={"tip": 0.5}, full={"tip": 1}),
    }


def test_own_values_on_a_mesh_file(cantilever):
    by_hand = {"force": [0, 0, -1000], "moment": [0, 50e3, 0], "stress": -85.5}
    at_point = {"step": "half", "stress": 37.5, "life_cycles": 1e6}
    found = analyse(
        cantilever,
        cut=[{"name": "c", "at": [43, 0, 0], "hand": by_hand}],
        point=[{"name": "p", "at": [50, 5, 20], "hand": at_point}],
        line=[{"name": "l", "start": [50, 5, 20], "end": [50, 5, 0]}],
    ).cross_check  # fmt: skip
    assert "no nominal path of its own" in found.sections[0].paragraphs[0]
    assert found.comparison("c: your F_z").fem == pytest.approx(-1000)
    moment = found.comparison("c: your M_y")
    assert moment.fem == pytest.approx(57e3) and moment.hand_unsafe
    assert found.comparison("c: your nominal stress").fem == pytest.approx(-85.5)
    assert found.comparison("p: your stress").fem == pytest.approx(37.5, rel=0.01)
    assert any("assesses no fatigue" in text for text in found.warnings)
    line = next(each for each in found.sections if each.title == 'Line "l"').tables[0]
    assert (line.rows[0][1], line.rows[1][1]) == pytest.approx((0, 75), abs=1.5)
    forces = next(each for each in found.sections if each.title == 'Cut "c"').tables[0]
    assert [row[1] for row in forces.rows] == ["FE", "statics"] * 2
    assert forces.rows[3][2:] == pytest.approx(forces.rows[2][2:], abs=1)


def test_cut_through_another_solvers_stresses(tmp_path):
    mesh = block()
    stress = np.zeros((len(mesh.points), 6))
    stress[:, 0] = 10 + 3 * (mesh.points[:, 2] - 10)
    meshio.Mesh(mesh.points, [("tetra10", mesh.cells)], {"stress": stress}).write(
        tmp_path / "r.vtu"
    )
    part = {"results": str(tmp_path / "r.vtu"), "stress_unit": "MPa"}
    found = analyse({"part": part, "cut": [{"name": "c", "at": [31, 0, 0]}]}).cross_check
    forces, stresses = found.sections[0].tables
    assert forces.rows[0][2:] == pytest.approx([2000, 0, 0, 0, 2e4, 0], abs=1e-6)
    assert stresses.rows[0][1:] == pytest.approx((10, 30, 40, 0, 40), abs=1e-6)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"cut": [{"name": "c", "at": [150, 0, 0]}]}, 'cut "c": the plane misses the part'),
        ({"line": [{"name": "l", "start": [5, 5, 0], "end": [5, 5, 40]}]}, 'line "l": .* leaves'),
        (
            {
                "step": [],
                "cut": [{"name": "c", "at": [5, 0, 0], "hand": {"step": "x", "stress": 1}}],
            },
            "there is no step 'x'; write one of: tip",
        ),
    ],
)
def test_bad_probes_name_themselves(cantilever, tables, message):
    with pytest.raises(InputError, match=message):
        analyse(cantilever, **tables)


@pytest.mark.parametrize(
    ("hand", "fem", "link", "deviation", "unsafe"),
    [
        (100, 103, "peak stress", 0.03, True),
        (100, 100.5, "peak stress", 0.005, False),
        (-100, -110, "peak stress", -0.1, True),
        (100, 80, "utilisation", -0.2, False),
        (1e6, 5e5, "life", -0.5, True),
        (math.inf, 5e5, "life", None, True),
        (5e5, None, "life", None, False),
        (None, None, "life", None, False),
    ],
)
def test_compare_knows_the_unsafe_side(hand, fem, link, deviation, unsafe):
    found = compare("x", hand, fem, "", link)
    assert (found.deviation, found.hand_unsafe) == (pytest.approx(deviation), unsafe)


def test_working_becomes_records():
    notch = flat_notch(40, 60, 4, 5)
    safety = calculate("Safety", "S = a − b", "", {"a": 1.0, "b": 2.0}).at_least(1.5)
    working = Working("EN", {})
    working.record("Life", "N = unlimited", math.inf)
    lines = to_calculations(notch, [safety, working.steps])
    assert "recalled" in lines[0].note and warnings_of(notch)[0] in lines[0].note
    assert [line.value for line in lines] == [notch["tension"].kt, notch["bending"].kt, None]
    (check,) = to_checks(notch, [safety])
    assert 1 < check.utilisation < math.inf and "minimum" in check.note
    assert 1 < step_check(working.steps[0], 1.0).utilisation < math.inf
