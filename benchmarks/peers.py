"""Notchwise against CalculiX, NGSolve and stock scikit-fem, on the same meshes in one run.

    python benchmarks/peers.py [--sizes 28000 260000] [--repeats 3] [--threads 2]

Every run has a process of its own. Figures are medians, except that the clearly slower of
NGSolve's two solvers runs once. A peer that is not installed is left out
(CalculiX: the command ccx; NGSolve: the extra `benchmarks`).
"""

from __future__ import annotations

import argparse
import json
import shutil
import sys
import tempfile
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from solving.measure import Run, compile_bytecode, contender, measure, median_run
from solving.model import CASE, prepare

from solver.calculix import write_deck

AGREEMENT = 1e-3
"""Largest difference in displacement at a corner node, relative to the largest displacement."""

STOCK_LIMIT = 40_000
"""Beyond this many unknowns, stock scikit-fem takes many minutes."""

OURS, WHOLE, CALCULIX = "Notchwise solver", "notchwise run", "CalculiX"


def whole_process(folder: Path, threads: int) -> Run:
    """From reading the .inp to the assessed result on disk, with nothing cached."""
    command = [sys.executable, "-m", "notchwise", "run", "case.toml", "--no-report", "-o", "out"]
    with tempfile.TemporaryDirectory() as cache:
        run = measure(command, folder, threads, NOTCHWISE_CACHE=cache)
    part = json.loads((folder / "out" / "result.json").read_text(encoding="utf-8"))["parts"][0]
    if not part["points"]:
        raise SystemExit("notchwise run assessed no point.")
    buckling = part["seconds"].get("buckling", 0)
    print(f"  of our {run.seconds:.2f} s, {buckling:.2f} s go on buckling, which no peer checks")
    return replace(run, solver="as above")


def calculix(folder: Path, threads: int) -> Run:
    """From reading the .inp to displacements and stresses in the .frd."""
    run = measure(["ccx", "deck"], folder, threads, CCX_NPROC_EQUATION_SOLVER=str(threads))
    block = (folder / "deck.frd").read_text().split(" -4  DISP")[1].split("\n -3")[0]
    rows = [line for line in block.splitlines() if line.startswith(" -1")]
    displacement = np.array([(row[13:25], row[25:37], row[37:49]) for row in rows], dtype=float)
    output = (folder / "output.log").read_text(errors="replace").lower()
    solver = next((name for name in ("SPOOLES", "PARDISO", "PaStiX") if name.lower() in output), "")
    return replace(run, solver=solver, displacement=displacement)


def entrants(unknowns: int) -> dict[str, Callable[[Path, int], Run]]:
    chosen: dict[str, Callable[[Path, int], Run]] = {
        OURS: partial(contender, "notchwise"),
        WHOLE: whole_process,
    }
    if shutil.which("ccx"):
        chosen[CALCULIX] = calculix
    if find_spec("ngsolve"):
        chosen["NGSolve direct"] = partial(contender, "ngsolve-direct")
        chosen["NGSolve iterative"] = partial(contender, "ngsolve-iterative")
    if unknowns <= STOCK_LIMIT:
        chosen["stock scikit-fem"] = partial(contender, "scikit-fem")
    return chosen


def race(
    chosen: dict[str, Callable[[Path, int], Run]], folder: Path, threads: int, repeats: int
) -> dict[str, Run]:
    """In turns, so that a slow spell of the machine falls on all alike."""
    runs = {name: [run(folder, threads)] for name, run in chosen.items()}
    variants = sorted((runs[name][0].work, name) for name in runs if name.startswith("NGSolve"))
    beaten = [name for work, name in variants if work > 1.2 * variants[0][0]]
    for _ in range(repeats - 1):
        for name, run in chosen.items():
            if name not in beaten:
                runs[name].append(run(folder, threads))
    return {name: median_run(each) for name, each in runs.items()}


def difference(run: Run, ours: Run) -> float | None:
    if run is ours or run.displacement is None or ours.displacement is None:
        return None
    apart = run.displacement[: len(ours.displacement)] - ours.displacement
    return float(np.abs(apart).max() / np.abs(ours.displacement).max())


def report(runs: dict[str, Run]) -> None:
    print(f"{'':18} {'linear solver':15} assembly   solve  process    peak  differs by")
    for name, run in runs.items():
        phases = " ".join(f"{seconds:6.2f}s" for seconds in run.phases.values())
        apart = difference(run, runs[OURS])
        agreement = "" if apart is None else f"{apart:.1e}"
        print(
            f"{name:18} {run.solver:15} {phases:>16} {run.seconds:7.2f}s "
            f"{run.gigabytes:5.2f}GB  {agreement}"
        )
    for name, run in runs.items():
        if name in (OURS, WHOLE):
            continue
        if not (difference(run, runs[OURS]) or 0.0) <= AGREEMENT:
            raise SystemExit(f"{name} disagrees with us, so the times mean nothing.")
        if name == CALCULIX:
            what, ours, ratio = "whole process", runs[WHOLE], run.seconds / runs[WHOLE].seconds
        else:
            what, ours, ratio = "assembly plus solve", runs[OURS], run.work / runs[OURS].work
        print(
            f"  {ratio:5.1f} times as fast as {name} ({what}), "
            f"in {ours.gigabytes / run.gigabytes:.2f} of its memory"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--sizes", type=int, nargs="+", default=[28_000, 260_000], help="unknowns")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--keep", type=Path, help="folder that keeps the meshes for the next run")
    parser.add_argument("--only", help="a piece of the name of the one peer to be run")
    options = parser.parse_args()
    compile_bytecode(Path(__file__).parents[1])

    with tempfile.TemporaryDirectory() as scratch:
        for size in options.sizes:
            folder = Path(options.keep or scratch, str(size)).resolve()
            problem = prepare(folder, size, loads=1)
            write_deck(problem, np.ones((1, 1)), folder / "deck.inp")
            (folder / "case.toml").write_text(CASE, encoding="utf-8")
            print(
                f"\n{problem.mesh.unknowns:,} unknowns, one load, {options.threads} threads, "
                f"median of {options.repeats}",
                flush=True,
            )
            chosen = {
                name: run
                for name, run in entrants(size).items()
                if name in (OURS, WHOLE) or (options.only or "") in name
            }
            report(race(chosen, folder, options.threads, options.repeats))


if __name__ == "__main__":
    main()
