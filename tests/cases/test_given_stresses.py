"""Result files as whole cases. The .frd files are CalculiX's own, of a bar under 200 MPa."""

import shutil
import subprocess

import meshio
import numpy as np
import pytest

import notchwise
from geometry.description import describe_bodies
from geometry.elements import HEX20
from geometry.files import read_results
from geometry.model import Refinement
from geometry.shapes import Plate

STEEL = {"group": "steel", "tensile_strength": 600, "yield_strength": 400}
CYCLES = {"fatigue": {"cycles": 1e6}}
SWAPPED = ["xx", "yy", "zz", "xy", "xz", "yz"]


def run(file, part=None, **tables):
    part = {"results": str(file), "stress_unit": "MPa"} | (part or {})
    return notchwise.run({"kind": "part", "part": part, "material": STEEL} | tables).parts[0]


def named(field):
    return {"load": [{"name": "a", "field": field}]}


def pulls(part):
    """The stress along the bar in each step."""
    return [round(step.stress[0]) for step in part.governing.steps]


def doubts(part):
    return [reason for reason in part.reasons if "mesh was given" not in reason]


def step(procedure, load="*DLOAD\n2,P4,-200", output="S"):
    return f"*STEP\n{procedure}\n{load}\n*NODE FILE\nU\n*EL FILE\n{output}\n*END STEP\n"


STATIC, MODES = step("*STATIC"), step("*FREQUENCY,STORAGE=YES\n2", load="**")


@pytest.fixture
def solve(tmp_path):
    """Two cubes of 10 mm in a row, held at x = 0, without lateral contraction."""
    if not shutil.which("ccx"):
        pytest.skip("CalculiX (ccx) is not installed")

    def solved(steps, law="", more="", second="A"):
        both = np.vstack([HEX20.nodes, HEX20.nodes + np.array([1, 0, 0])])
        points, nodes = np.unique(10 * both, axis=0, return_inverse=True)
        deck = ["*NODE", *(f"{n},{x},{y},{z}" for n, (x, y, z) in enumerate(points, 1))]
        for number, cell in enumerate(nodes.reshape(2, 2, 10) + 1, 1):
            rows = ",\n".join(",".join(map(str, ten)) for ten in cell)
            deck += [f"*ELEMENT,TYPE=C3D20,ELSET=E{number}", f"{number},{rows}"]
        for name in "AB":
            deck += [f"*MATERIAL,NAME={name}\n*ELASTIC\n210000,0\n*DENSITY\n7.85e-9{law}"]
        deck += ["*SOLID SECTION,ELSET=E1,MATERIAL=A", f"*SOLID SECTION,ELSET=E2,MATERIAL={second}"]
        deck += ["*BOUNDARY", *(f"{n},1,3" for n in range(1, 9))]
        (tmp_path / "job.inp").write_text("\n".join(deck) + "\n" + more + steps)
        subprocess.run(["ccx", "job"], cwd=tmp_path, check=True, capture_output=True, timeout=60)
        return tmp_path / "job.frd"

    return solved


def test_increments_on_the_way_are_no_steps(solve):
    part = run(solve(step("*STATIC,DIRECT\n0.5,1"), law="\n*PLASTIC\n900,0"), **CYCLES)
    assert (pulls(part), doubts(part)) == ([200, 0], [])


def test_a_peak_within_a_step_counts(solve):
    steps = step("*STATIC,DIRECT\n0.5,1", "*DLOAD,AMPLITUDE=UP\n2,P4,-200", "S,PEEQ")
    file = solve(steps, law="\n*PLASTIC\n900,0", more="*AMPLITUDE,NAME=UP\n0,0,0.5,1,1,0.25\n")
    assert pulls(run(file, **CYCLES)) == [0, 200, 50]
    assert "step 1 increment 1" in doubts(run(file, **named(1)))[0]


def test_modes_form_no_cycle(solve):
    file = solve(STATIC + MODES + step("*BUCKLE\n2", "*DLOAD\n2,P4,2000") + STATIC)
    assert pulls(run(file, **CYCLES)) == [200, 0]
    assert pulls(run(file, **named("step 3 buckling load"))) == [-2000]
    assert "arbitrary scale" in run(file, **named("step 3 mode 2")).reasons[-1]
    with pytest.raises(notchwise.InputError, match="no nodal tensor field"):
        run(file, **named("step 3 mode 3"))
    with pytest.raises(notchwise.InputError, match="only the results of a modal"):
        run(solve(MODES))


@pytest.mark.parametrize("tables", [{}, named(2)])
@pytest.mark.parametrize("procedure", ["\n50,400,2", ",HARMONIC=NO\n50,400,2,1,2,0,1"])
def test_harmonic_response_is_refused(solve, procedure, tables):
    with pytest.raises(notchwise.InputError, match="harmonic"):
        run(solve(MODES + step(f"*STEADY STATE DYNAMICS{procedure}")), **tables)


def test_a_transient_is_assessed_statically_but_is_no_cycle(solve):
    file = solve(step("*DYNAMIC,DIRECT\n1e-6,3e-6"))
    assert len(run(file).steps) == 3
    with pytest.raises(notchwise.InputError, match="instants of a transient"):
        run(file, **CYCLES)


@pytest.mark.parametrize(
    ("law", "procedure", "strain"),
    [
        ("\n*PLASTIC\n150,0\n300,0.01", "*STATIC", "PEEQ"),
        ("\n*CREEP\n1e-14,5,0", "*VISCO,CETOL=1\n1,1", "CEEQ"),
    ],
)
def test_inelastic_strain_is_refused_or_found(solve, law, procedure, strain):
    with pytest.raises(notchwise.InputError, match="plastic or creep"):
        run(solve(step(procedure, output=f"S,{strain}"), law), **named(1))
    assert "without plasticity and creep" in doubts(run(solve(step(procedure), law)))[0]


def test_a_wrong_stress_unit_is_found(solve):
    assert "correct the units" in doubts(run(solve(STATIC), {"stress_unit": "Pa"}))[0]


def test_each_material_is_a_body(solve):
    file = solve(STATIC, second="B")
    assert 'on = "B"' in doubts(run(file))[0]
    strong = STEEL | {"tensile_strength": 750, "yield_strength": 500}
    points = [{"name": str(x), "at": [x, 5, 10]} for x in (5, 15)]
    part = run(file, body=[{"on": "B", "material": strong}], point=points)
    first, second = (point.static_utilisation for point in part.points[:2])
    assert (second / first, doubts(part)) == (pytest.approx(4 / 5, rel=1e-3), [])


def test_a_wedge_and_a_spring_from_calculix(solve):
    """A free roof on the first cube; the spring is too soft to matter."""
    more = (
        "*NODE\n41,0,5,20\n42,10,5,20\n43,0,2.5,15\n44,0,7.5,15\n45,10,2.5,15\n46,10,7.5,15\n"
        "47,5,5,20\n50,0,0,90\n*ELEMENT,TYPE=C3D15,ELSET=ROOF\n"
        "3,3,8,41,15,20,42,5,44,43,17,46,45,10,12,47\n"
        "*SOLID SECTION,ELSET=ROOF,MATERIAL=A\n*ELEMENT,TYPE=SPRINGA,ELSET=S\n4,41,50\n"
        "*SPRING,ELSET=S\n\n1.e-6\n*BOUNDARY\n50,1,3\n"
    )
    mesh = read_results(solve(STATIC, more=more)).mesh
    assert [body.volume for body in describe_bodies(mesh)] == pytest.approx([2500])
    assert not mesh.doubts and any("1 spring" in note for note in mesh.notes)


@pytest.fixture(scope="module")
def bar():
    return Plate(100, 20, 10).mesh(Refinement())


def write(tmp_path, mesh, **fields):
    meshio.Mesh(mesh.points, [("tetra10", mesh.cells)], fields).write(tmp_path / "result.vtu")
    return tmp_path / "result.vtu"


def cantilever(mesh):
    """Beam theory for a force along z at x = 100; both ends carry traction."""
    x, _, z = mesh.points.T
    stress = np.zeros((len(x), 6))
    stress[:, 0], stress[:, 5] = 0.2 * (100 - x) * z, 0.1 * (z**2 - 25)
    return stress


def test_swapped_components_show_on_free_faces(bar, tmp_path):
    """A pulled bar that lies askew in the axes."""
    turn = np.linalg.qr(np.array([[1.0, 2, 0], [-2, 1, 1], [3, 0, 1]]))[0]
    x, y, z = turn[:, 0]
    stress = np.tile(
        100 * np.array([x * x, y * y, z * z, x * y, x * z, y * z]), (len(bar.points), 1)
    )
    meshio.Mesh(bar.points @ turn.T, [("tetra10", bar.cells)], {"S": stress}).write(
        file := tmp_path / "result.vtu"
    )
    assert f"part.stress_order = {SWAPPED}".replace("'", '"') in doubts(run(file))[0]
    part = run(file, {"stress_order": SWAPPED})
    assert part.governing.steps[0].principal == pytest.approx([100, 0, 0], abs=1e-3)
    assert not doubts(part)


@pytest.mark.parametrize(
    "uniform", [None, [0, 0, 0, 0, 0, 50], [0, 0, 0, 0, 50, 0], [10, 20, 30, 40, 50, 60]]
)
def test_traction_on_loaded_faces_is_no_swap(bar, tmp_path, uniform):
    stress = cantilever(bar) if uniform is None else np.tile(uniform, (len(bar.points), 1)) * 1.0
    assert not doubts(run(write(tmp_path, bar, S=stress)))


def test_one_state_written_twice_is_no_cycle(bar, tmp_path):
    stress = cantilever(bar)
    twice = run(write(tmp_path, bar, SIGM=stress, SIEF=stress), **CYCLES)
    assert sorted(map(abs, pulls(twice))) == [0, 100]
    smoothed = run(write(tmp_path, bar, stress=stress, smooth_stress=0.97 * stress), **CYCLES)
    assert "written twice" in doubts(smoothed)[0]
    assert not doubts(run(write(tmp_path, bar, S1=stress, S2=0.97 * stress), **CYCLES))


@pytest.mark.parametrize(
    ("part", "message"),
    [
        ({"results": "a.vtu", "stress_unit": "Pa", "stress_order": ["xx"] * 6}, "each component"),
        ({"file": "a.vtu", "stress_order": SWAPPED}, "stress_order belongs to `results`"),
    ],
)
def test_faulty_order(tmp_path, monkeypatch, part, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.vtu").touch()
    with pytest.raises(notchwise.InputError, match=message):
        notchwise.run({"kind": "part", "part": part, "material": STEEL})
