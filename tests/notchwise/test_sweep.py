import csv
import math
import os
import subprocess
import sys
import threading
import time
from pathlib import Path, PureWindowsPath

import psutil
import pytest
import typer
from typer.testing import CliRunner

from cases.casefile.reading.inputs import input_hash
from cases.errors import AnalysisError, InputError
from cases.loader import load_case
from cases.results.records import Comparison
from cases.run import run_case
from notchwise.commands.sweep import sweep as command
from notchwise.sweeps import cluster, jobs, journal, solve_for, study, sweep
from notchwise.sweeps.plot import as_png, draw
from notchwise.sweeps.sweep_csv import as_csv
from notchwise.sweeps.variants import Figures, Sweep, Variant

ENVIRONMENT = {**os.environ, "PYTHONPATH": str(Path(__file__).parents[2])}
STRESS = "load.a.principal.1"
STATIC = """
kind = "point"
material = { group = "steel", tensile_strength = 600, yield_strength = 300 }
safety = { static_factor = 1.5 }
load = [{ name = "a", principal = [100, 0, 0] }]
"""
HISTORY = """
[History]
File = "Maße/record.csv"
channels = { a = "F" }
count = 1e6
"""
SHAFT = {
    "kind": "part",
    "part": {
        "shape": "shaft-shoulder", "diameter": 50, "shoulder_diameter": 100, "fillet_radius": 5,
        "length": 150, "shoulder_length": 100,
    },
    "material": {"name": "S355"},
    "support": [{"on": "root", "fix": "xyz"}],
    "load": [{"name": "torque", "on": "end", "moment": ["1 kNm", 0, 0]}],
    "point": [{"name": "fillet", "on": "fillet"}],
}  # fmt: skip


@pytest.fixture
def static(tmp_path):
    (tmp_path / "static.toml").write_text(STATIC)
    return tmp_path / "static.toml"


@pytest.fixture
def measured(tmp_path):
    (tmp_path / "Maße").mkdir()
    (tmp_path / "Maße" / "record.csv").write_text("F\n1\n-1\n0.5\n-0.2\n")
    (tmp_path / "measured.toml").write_text(STATIC + HISTORY, encoding="utf-8")
    return tmp_path / "measured.toml"


def rows(content):
    return list(csv.DictReader(content.decode("utf-8-sig").splitlines()))


def workers_of(process):
    """Of all child processes, only those of a sweep are told to load every package."""
    return [child for child in process.children() if '"handcalc"' in str(child.cmdline())]


def invoke(*arguments):
    app = typer.Typer()
    app.command()(command)
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).stdout


def test_grid_from_the_command_line(static, tmp_path):
    printed = invoke(
        static, "--vary", f"{STRESS}=1..3 kbar:2", "--vary", "safety.static_factor=1,0.5,2",
        "--set", "material.yield_strength=400", "-o", tmp_path, "--jobs", 1,
    )  # fmt: skip
    table = rows((tmp_path / "sweep.csv").read_bytes())
    assert [float(row[f"{STRESS} [MPa]"]) for row in table] == [100] * 3 + [300] * 3
    assert [row["verdict"] for row in table] == ["pass", "error", "pass", "pass", "error", "fail"]
    # Stress times safety factor over yield strength.
    assert [float(row["utilisation"]) for row in table if row["utilisation"]] == pytest.approx(
        [0.25, 0.5, 0.75, 1.5]
    )
    assert "must be at least 1" in table[1]["notes"]
    assert "2 could not be run" in printed
    assert (tmp_path / "sweep.png").read_bytes().startswith(b"\x89PNG")
    assert not workers_of(psutil.Process())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "either --vary"),
        (["--vary", "material.roughnes=1,2"], "did you mean roughness"),
        (["--vary", "load.b.principal.1=1,2"], 'no entry "b"'),
        (["--vary", f"{STRESS}=1", "--set", "materal.roughness=1"], "did you mean material"),
        (["--vary", f"{STRESS}=1", "--vary", f"{STRESS}=2"], "twice"),
        (["--vary", STRESS], "lacks"),
        (["--vary", f"{STRESS}=1", "--jobs", 0], "from 1"),
        (["--solve", f"{STRESS}=1,2"], "no interval"),
        (["--solve", f"{STRESS}=1..2", "--target", 1.5], "at most 1"),
        (["--solve", "title=1 mm..2 mm"], "no number"),
        (["--solve", "material.roughness=0..2"], "greater than zero"),
    ],
)
def test_bad_input_is_refused_before_any_work(static, tmp_path, monkeypatch, arguments, cause):
    monkeypatch.setattr(study, "LocalRunner", None)
    with pytest.raises(InputError, match=cause):
        invoke(static, *arguments, "-o", tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_resumes_but_not_with_other_inputs(measured, tmp_path, monkeypatch):
    def run(values, progress=None):
        return sweep(measured, {STRESS: values}, output=tmp_path, jobs=1, progress=progress)

    def interrupt(done, total):
        if done == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run([100, 150, 200], interrupt)
    assert not workers_of(psutil.Process())
    first = run(["1000 bar", 150, 200]).variants
    assert [variant.resumed for variant in first] == [True, True, False]
    alone = run_case(load_case(measured, {STRESS: 150})).summary.governing_part.governing
    assert first[1].figures.fatigue_utilisation == alone.fatigue_utilisation

    (tmp_path / "Maße" / "record.csv").write_text("F\n2\n-2\n1.0\n-0.4\n")
    (doubled,) = run([100]).variants
    assert not doubled.resumed
    assert doubled.figures.utilisation == pytest.approx(first[2].figures.utilisation)

    job = study.Packer().pack(load_case(measured))
    assert journal.Journal(tmp_path).recall(job) == doubled.figures
    monkeypatch.setattr(journal, "software", lambda: "another build")
    assert journal.Journal(tmp_path).recall(job) is None


def test_files_on_another_drive_stay_where_they_are():
    names = ("C:/job/run/deck.inp", "D:/meshes/nodes.inp", "c:/Job/sets.inp", "//host/share/x.inp")
    deck, _, sets, _ = paths = list(map(PureWindowsPath, names))
    assert jobs.relative_names(paths) == {deck: "run/deck.inp", sets: "sets.inp"}


@pytest.mark.parametrize("way", ["relative", "in full", "link"])
def test_the_worker_finds_what_a_deck_includes(tmp_path, way):
    deck, nodes = tmp_path / "job" / "deck.inp", tmp_path / "meshes" / "nodes.inp"
    for path in (deck, nodes):
        path.parent.mkdir()
    if way == "link":
        (deck.parent / "linked").symlink_to(nodes.parent)
    name = {"relative": "../meshes/nodes.inp", "in full": nodes, "link": "linked/nodes.inp"}[way]
    nodes.write_text("*NODE\n1,0,0,0\n2,1,0,0\n3,0,1,0\n4,0,0,1\n")
    deck.write_text(f"*INCLUDE, INPUT={name}\n*ELEMENT, TYPE=C3D4\n1,1,2,3,4\n")
    packer = jobs.Packer()
    job = packer.pack(load_case({**SHAFT, "part": {"file": str(deck)}}))
    assert bool(job.files) == (way != "link")
    with jobs.unpacked(packer.files) as folder:
        assert input_hash(load_case(job.data, folder=folder).case) == job.input_hash


def test_a_crash_fails_only_its_variant(static):
    def end_first_worker():
        while not (workers := workers_of(psutil.Process())):
            time.sleep(0.02)
        workers[0].kill()

    threading.Thread(target=end_first_worker, daemon=True).start()
    first, *others = sweep(static, {STRESS: [50, 100, 150]}, jobs=1).variants
    assert "crashed or was ended" in first.error
    assert [variant.figures.utilisation for variant in others] == pytest.approx([0.5, 0.75])


def test_unguarded_script_with_a_real_part(tmp_path):
    (tmp_path / "study.py").write_text(
        "from notchwise.sweeps import sweep\n"
        "print('started')\n"
        f"sweep({SHAFT}, {{'part.fillet_radius': [2, 8, 900]}}, jobs=2, output='out')\n"
    )
    ran = subprocess.run(
        [sys.executable, "study.py"], cwd=tmp_path, env=ENVIRONMENT, capture_output=True, text=True
    )
    assert (ran.stdout, ran.stderr) == ("started\n", "")
    sharp, blunt, impossible = rows((tmp_path / "out" / "sweep.csv").read_bytes())
    nominal = math.sqrt(3) * 16e6 / (math.pi * 50**3)
    assert 2 * nominal > float(sharp["mises [MPa]"]) > float(blunt["mises [MPa]"]) > nominal
    hand, fem = (float(blunt[f"Peak stress, {side} [MPa]"]) for side in ("hand", "FE"))
    assert hand == pytest.approx(fem, rel=0.1)
    assert impossible["verdict"] == "error"


def test_solves_for_the_value_that_just_passes(static, tmp_path):
    # 123 MPa × 1.5 / 0.8 = 230.6 MPa
    settings = {STRESS: 123}
    found = solve_for(
        static, "material.yield_strength", "150 MPa", "0.4 GPa", target=0.8, settings=settings
    )
    assert (found.value, found.unit) == (231, "MPa")
    assert found.passing.figures.utilisation == pytest.approx(123 * 1.5 / 231)
    assert found.neighbour.inputs == {"material.yield_strength": 230}
    assert len(found.trials.variants) <= 10

    # 300 MPa / 1.7 = 176.5 MPa
    options = ("--set", "safety.static_factor=1.7", "-o", tmp_path)
    printed = invoke(static, "--solve", f"{STRESS}=10..1000", *options)
    assert f"Largest {STRESS} found to pass: 176 MPa" in printed


def test_no_bracket(static):
    with pytest.raises(InputError, match="give both ends a unit"):
        solve_for(static, STRESS, 150, "0.4 GPa")
    with pytest.raises(InputError, match=r"neither end passes.*300 has utilisation 1\.5000"):
        solve_for(static, STRESS, 300, 400)


@pytest.fixture
def scheduler():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=0, scheduler_port=0, scheduler_kwargs={"dashboard": False}, **options
    ) as running:
        yield running


def test_same_on_two_dask_workers_when_one_is_ended(scheduler, measured, tmp_path_factory):
    vary = {STRESS: "100..300:12"}
    local = sweep(measured, vary, jobs=1)
    start = [
        sys.executable, "-m", "distributed.cli.dask_worker", scheduler.scheduler_address,
        "--host", "127.0.0.1", "--nthreads", "1", "--no-nanny", "--no-dashboard",
    ]  # fmt: skip
    workers = [
        subprocess.Popen(start, cwd=folder, env=ENVIRONMENT, stderr=subprocess.DEVNULL)
        for folder in map(tmp_path_factory.mktemp, ("first", "second"))
    ]

    def meanwhile(done, total):
        if done == 0:
            (measured.parent / "Maße" / "record.csv").unlink()
            cluster.software.cache_clear()
        elif done == 1:
            busy = [worker for worker in workers if workers_of(psutil.Process(worker.pid))]
            assert busy
            busy[0].kill()

    try:
        scheduler.wait_for_workers(2, timeout=120)
        remote = sweep(measured, vary, scheduler=scheduler.scheduler_address, progress=meanwhile)
    finally:
        for worker in workers:
            worker.kill()
            worker.wait()
    assert all(variant.figures for variant in local.variants)
    assert remote == local


def test_scheduler_without_workers_or_gone(scheduler, static, monkeypatch):
    monkeypatch.setattr(cluster, "SECONDS_WITHOUT_WORKERS", 0.1)
    address = scheduler.scheduler_address
    with pytest.raises(AnalysisError, match="no worker"):
        sweep(static, {STRESS: [1]}, scheduler=address)
    scheduler.close()
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with pytest.raises(InputError, match="no Dask scheduler answers"):
        sweep(static, {STRESS: [1]}, scheduler=address)


def example():
    def variant(radius, life):
        links = (("peak stress", "MPa", 600 / radius), ("utilisation", "", 2 / radius))
        compared = [
            Comparison(
                name=link, hand=fem and 0.9 * fem, fem=fem, unit=unit, deviation=0, link=link
            )
            for link, unit, fem in (*links, ("life", "cycles", life))
        ]
        figures = Figures(
            verdict="pass", utilisation=2 / radius, governing="=1+1", comparisons=tuple(compared)
        )
        return Variant(settings={"r": radius}, inputs={"r": radius}, figures=figures)

    failed = Variant(settings={"r": -1}, inputs={"r": -1}, figures=None, error="@a\nb")
    variants = (variant(4, None), failed, variant(1, 1e4), variant(2, 1e5))
    return Sweep(title=r"$\costs$", units={"r": "mm"}, variants=variants)


def test_csv_holds_no_formulas():
    unlimited, failed, *_ = rows(as_csv(example()))
    assert (unlimited["governing"], unlimited["life, FE [cycles]"]) == ("'=1+1", "inf")
    assert (failed["r [mm]"], failed["notes"]) == ("-1", "'@a b")


def test_plot_shows_hand_against_fe():
    stress, utilisation, life = draw(example()).axes
    assert (stress.get_ylabel(), life.get_xlabel()) == ("Peak stress [MPa]", "r [mm]")
    curves = {line.get_label(): line.get_xydata()[1:].tolist() for line in stress.lines}
    assert curves["FE"] == [[1, 600], [2, 300], [4, 150]]
    assert curves["hand"] == [[1, 540], [2, 270], [4, 135]]
    assert [1, 1] in [list(line.get_ydata()) for line in utilisation.lines]
    assert life.get_yscale() == "log"
    assert {line.get_marker(): list(line.get_xdata()) for line in life.lines}["^"] == [4]
    assert as_png(example()).startswith(b"\x89PNG")
