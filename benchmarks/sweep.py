"""A sweep over 50 fillet radii, axisymmetric with FKM, against one new process per radius.

    python -m benchmarks.sweep [--radii 50] [--jobs 2]

Both start with an empty cache. The sweep's time includes start-up, the CSV and the plot.
"""

from __future__ import annotations

import argparse
import csv
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SINGLE_RUNS = 3
CASE = """
kind = "part"
material = { name = "42CrMo4+QT", roughness = 6.3 }
mesh = { method = "axisymmetric" }
support = [{ on = "root", fix = "xyz" }]
load = [
    { name = "bending", on = "end", moment = [0, 0, "1.2 kN*m"] },
    { name = "torque", on = "end", moment = ["900 N*m", 0, 0] },
]
step = [
    { name = "forward", factors = { bending = 1, torque = 1 } },
    { name = "back", factors = { bending = -1, torque = 0.2 } },
]
point = [{ name = "fillet", on = "fillet" }]
fatigue = { cycles = 1e6 }

[part]
shape = "shaft-shoulder"
diameter = 50
shoulder_diameter = 100
fillet_radius = 5
length = 150
shoulder_length = 200
"""


def timed(folder: Path, *arguments: str) -> float:
    """Wall time of one command."""
    with tempfile.TemporaryDirectory() as cache:
        start = time.perf_counter()
        subprocess.run(
            [sys.executable, "-m", "notchwise", *arguments],
            cwd=folder,
            env={**os.environ, "NOTCHWISE_CACHE": cache},
            stdout=subprocess.DEVNULL,
            check=True,
        )
        return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--radii", type=int, default=50)
    parser.add_argument("--jobs", type=int, default=2)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "shaft.toml").write_text(CASE, encoding="utf-8")
        vary = f"part.fillet_radius=1..10:{options.radii}"
        swept = timed(folder, "sweep", "shaft.toml", "--vary", vary, "--jobs", str(options.jobs))
        with (folder / "results/shaft-sweep/sweep.csv").open(encoding="utf-8-sig") as file:
            rows = list(csv.DictReader(file))
        single = sorted(
            timed(folder, "run", "shaft.toml", "--no-report") for _ in range(SINGLE_RUNS)
        )[SINGLE_RUNS // 2]
    converged = sum(row["status"] == "converged" for row in rows)
    print(f"{len(rows)} radii, {converged} converged, {options.jobs} jobs: {swept:.1f} s")
    print(f"one `notchwise run --no-report`, median: {single:.1f} s")
    print(f"the sweep is {single * len(rows) / swept:.1f} times as fast as one run after another")
    if converged < len(rows):
        sys.exit("not every radius converged")


if __name__ == "__main__":
    main()
