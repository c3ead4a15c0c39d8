"""The limit load against its references, and against CalculiX's elastic-plastic analysis.

python benchmarks/limit_load.py [references] [calculix] [cost]
"""

from __future__ import annotations

import re
import subprocess
import sys
import tempfile
import time
import tomllib
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import notchwise
from cases.casefile.derived import part_case
from cases.context import Context
from cases.kinds.part import part_chapter
from cases.part.solving import solve_part
from cases.store import Store
from solver.calculix import write_deck
from tests.validation.limit_loads import REFERENCES, STRIP, part_table, settled

BRACKET = Path(__file__).resolve().parents[1] / "docs" / "tutorial" / "bracket.step"
YIELD = 355.0
BEYOND = 1.1
"""CalculiX is loaded towards this multiple of our upper bound, until it finds no equilibrium."""


def references(folder: Path) -> None:
    for name, (part, supports, load, reference) in REFERENCES.items():
        found = settled(part_table(part, folder), supports, load)
        lower, upper = (100 * (each / reference - 1) for each in (found.lower, found.upper))
        print(f"{name:30} {lower:+5.1f} % to {upper:+5.1f} %, {len(found.runs)} meshes")


def calculix(folder: Path) -> None:
    """The tutorial's bracket, ideally plastic, on our last mesh."""
    bolts = [{"on": {"cylinder": 13}, "fix": "xyz"}]
    rod = {"on": {"cylinder": 24}, "force": [1, 0, 0]}
    start = time.perf_counter()
    found = settled({"file": str(BRACKET)}, bolts, rod)
    ours, mesh = time.perf_counter() - start, found.runs[-1][0]
    deck, most = folder / "bracket.inp", BEYOND * YIELD * found.upper
    write_deck(found.setup.problem(mesh), np.array([[most]]), deck)
    text = deck.read_text().replace("*DENSITY", f"*PLASTIC\n{YIELD}, 0.\n*DENSITY")
    deck.write_text(text.replace("*STATIC", "*STATIC\n0.4, 1., 0.004, 0.4"))
    start = time.perf_counter()
    subprocess.run(["ccx", "bracket"], cwd=folder, capture_output=True, check=False)
    theirs = time.perf_counter() - start
    converged = re.findall(r"^(?: +\d+){4} +(\S+)", (folder / "bracket.sta").read_text(), re.M)
    lower, upper = (YIELD * each / 1e3 for each in (found.lower, found.upper))
    print(f"bracket, {mesh.unknowns:,} unknowns: {lower:.2f} to {upper:.2f} kN")
    print(f"CalculiX's last equilibrium: {float(converged[-1]) * most / 1e3:.2f} kN")
    print(f"it takes {theirs / ours:.1f} times as long")


def cost(folder: Path) -> None:
    """With limit load and buckling against without: the analysis alone, and with the report."""
    strip = STRIP | {"part": part_table("strip", folder)}
    clamp = [{"on": {"x": -150}, "pivot": "xyz"}, {"on": {"x": 150}, "pivot": "yz"}]
    bracket = tomllib.loads(BRACKET.with_suffix(".toml").read_text(encoding="utf-8"))

    def pulled(force: float) -> dict[str, object]:
        return {"load": [{"name": "pull", "on": {"x": 150}, "force": [force, 0, 0]}]}

    def seconds(tables: dict[str, object], both: bool) -> float:
        start = time.perf_counter()
        case, context = part_case(tables, "cost"), Context(store=Store(None))
        part_chapter(solve_part(case, context, elastic=not both), buckling=both)
        return time.perf_counter() - start

    seconds(strip | pulled(1), both=True)  # imports and the mesher's start
    for name, tables in {
        "strip, pushed with 90 kN: needs both": strip | pulled(-9e4) | {"support": clamp},
        "strip, pulled with 90 kN: needs the limit load": strip,
        "strip, pulled with 30 kN: needs neither": strip | pulled(3e4),
        "tutorial's bracket": bracket | {"part": {"file": str(BRACKET)}},
    }.items():
        without, with_both = seconds(tables, both=False), seconds(tables, both=True)
        start = time.perf_counter()
        notchwise.run({"kind": "part"} | tables, output=folder / "out", cache=False)
        whole = time.perf_counter() - start
        ratios = with_both / without, whole / (whole - with_both + without)
        print(f"{name:48} {whole:5.1f} s; {ratios[0]:.2f} and {ratios[1]:.2f} times as long")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for study in (references, calculix, cost):
            if study.__name__ in (sys.argv[1:] or [study.__name__]):
                study(Path(scratch))
