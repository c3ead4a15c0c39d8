import json
import subprocess
import sys
from pathlib import Path

import pytest

import notchwise
from cases.catalogue import TEMPLATES
from cases.loader import load_case
from geometry.shapes import ShaftShoulder

ROOT = Path(__file__).parents[2]
QUICK = ("--no-report", "-o", "out")


@pytest.fixture
def case(cli):
    assert cli("new", "part", "my shaft")[0] == 0
    return Path("my shaft", "part.toml")


def refuse(constant):
    raise AssertionError(f"{constant} is no strict JSON")


def test_json_is_all_that_is_printed_and_equals_the_file(cli, case):
    status, out, _ = cli("run", case, "--json", *QUICK)
    printed = json.loads(out, parse_constant=refuse)
    assert status == 0
    assert printed == json.loads(Path("out/result.json").read_text())
    assert (printed["format"], printed["verdict"]) == (1, "pass")
    assert printed["parts"][0]["points"][0]["life_cycles"] is None
    assert Path("out", printed["parts"][0]["file"]).exists()


def test_stored_results_open_whole(cli, case):
    result = notchwise.run(case, output="out", report=False)
    stored = notchwise.load_result("out")
    assert stored.to_json() == result.to_json()
    for name, fields in result.fields.items():
        assert stored.fields[name].stress == pytest.approx(fields.stress, rel=1e-6, abs=1e-9)


def test_summary_and_strict(cli, case):
    overload = ("--set", "load.belt.force=[0, '9 kN', 0]", "--set", "notch.plastic_notch_factor=1")
    status, out, _ = cli("run", case, *overload, *QUICK)
    assert status == 0
    assert "Verdict: FAIL" in out and "fillet" in out
    assert cli("run", case, *overload, "--strict", *QUICK)[0] == 1
    assert cli("run", case, "--strict", *QUICK)[0] == 0


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("fillet_radius =", "filet_radius =", ["line 14", "did you mean fillet_radius"]),
        ('"3 mm"', '"3 kN"', ["fillet_radius", "force", "length"]),
        ('"3 mm"', "-3", ["fillet_radius", "negative"]),
        ('"3 mm"', "nan", ["fillet_radius", "finite"]),
        ("1e7", "inf", ["cycles", "finite"]),
        ('"70 mm"', "30", ["shoulder_diameter", "larger"]),
        ('on = "root"', 'on = "rot"', ["rot", '"root"']),
        ('fix = "xyz"', 'fix = "x"', ["loose", "translation"]),
        ('"C45+QT"', '"C46"', ["material", "C45"]),
        ("belt = -1", "bolt = -1", ["bolt", "did you mean 'belt'"]),
        ('"shaft-shoulder"', '"shaft-sholder"', ["shape", "shaft-shoulder"]),
        ('kind = "part"', 'kind = "prat"', ["kind", "point"]),
        ("format = 1", "format = 2", ["format", "upgrade"]),
        ('"3 kN"', '"1,200 kN"', ["1,200"]),
        ("[safety]", "[override]\nsuport_number = 1\n[safety]", ["support_number"]),
        ("[safety]", "[environment]\ntemperature = 700\n[safety]", ["700"]),
        ("[mesh]", "[mesh", ["line"]),
    ],
)
def test_bad_input_exits_2_with_the_cause(cli, case, old, new, words):
    case.write_text(case.read_text().replace(old, new, 1))
    status, out, err = cli("run", case, "--json", *QUICK)
    assert (status, out) == (2, "")
    assert all(word in err for word in ["part.toml", *words]), err
    assert not Path("out").exists()


def test_a_failed_or_interrupted_run_leaves_earlier_results(cli, case, monkeypatch):
    cli("run", case, *QUICK)
    before = {path.name: path.read_bytes() for path in Path("out").iterdir()}
    assert cli("run", case, "--set", "part.diameter=0", *QUICK)[0] == 2

    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("notchwise.report.tables.write_csv", interrupt)
    assert cli("run", case, "--set", "fatigue.cycles=1e5", *QUICK)[0] == 130
    assert {path.name: path.read_bytes() for path in Path("out").iterdir()} == before


def test_a_new_run_removes_what_is_stale_and_nothing_else(cli, case):
    cli("run", case, *QUICK)
    Path("out/report.html").write_text("of an earlier run")
    Path("out/notes.vtu").write_text("mine")
    cli("run", case, "--set", "part.name=other", *QUICK)
    kept = {path.name for path in Path("out").glob("*.*") if path.suffix in (".vtu", ".html")}
    assert kept == {"other.vtu", "notes.vtu"}


@pytest.mark.parametrize("name", TEMPLATES)
def test_new_writes_a_valid_commented_case_and_never_overwrites(cli, name):
    assert cli("new", name, "here")[0] == 0
    path = Path("here", f"{name}.toml")
    assert load_case(path).case.kind == name
    assert path.read_text(encoding="utf-8").count("#") > 5
    assert cli("new", name, "here")[0] == 2


def test_unknown_names_get_suggestions(cli):
    for arguments in (("run", "ball-vale"), ("new", "ball-vale", "x")):
        status, _, err = cli(*arguments)
        assert status == 2 and "did you mean ball-valve" in err


def test_doctor_and_materials(cli):
    status, out, _ = cli("doctor")
    assert status == 0 and all(word in out for word in ("gmsh", "solver", "rendering"))
    status, out, _ = cli("materials", "crmo")
    assert status == 0 and "42CrMo4+QT" in out and "S235" not in out


def test_inspect_shows_notes_and_doubts(cli):
    Path("deck.inp").write_text(
        "*NODE\n1,0,0,0\n2,9,0,0\n3,0,9,0\n4,0,0,9\n*ELEMENT,TYPE=C3D4\n1,1,2,3,4\n*MPC\n*STEP\n"
    )
    _, out, _ = cli("inspect", "deck.inp", "--no-picture")
    assert "Note    Not read from the deck: *STEP" in out
    assert "Doubt   The deck's *MPC is not read" in out


def test_inspect_writes_a_starter_case_that_runs(cli):
    ShaftShoulder(20, 30, 4, 30, 20).write_step("Welle ä.step")
    status, out, _ = cli("inspect", "Welle ä.step", "--case", "cases here/a.toml", "--no-picture")
    assert status == 0
    assert "50 x 30 x 30" in out and "cylinder Ø20 along x" in out
    status, out, _ = cli("run", "cases here/a.toml", "--set", "mesh.max_refinements=0", *QUICK)
    assert status == 0 and "UNVERIFIED" in out


def python(code, folder):
    command = [sys.executable, "-c", code]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def test_help_imports_nothing_heavy(tmp_path):
    code = "import sys, notchwise.cli; print({'numpy', 'pydantic', 'rich'} & set(sys.modules))"
    assert python(code, tmp_path).stdout.strip() == "set()"


def test_a_file_that_hides_a_package_is_named(tmp_path):
    (tmp_path / "solver.py").touch()
    assert "solver.py hides" in python("import notchwise", tmp_path).stderr
