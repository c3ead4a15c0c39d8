"""The limit load against its references, and against CalculiX's elastic-plastic analysis.

python benchmarks/limit_load.py [references] [calculix]
"""

from __future__ import annotations

import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from solver.calculix import write_deck
from tests.validation.limit_loads import REFERENCES, part_table, settled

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


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for study in (references, calculix):
            if study.__name__ in (sys.argv[1:] or [study.__name__]):
                study(Path(scratch))
