"""Time and memory of whole runs from the command line.

    python benchmarks/studies.py [CASE]...

Each built-in case runs with an empty cache and with its report. The other rows are ratios: a cached
re-assessment against the first run, and a thousand steps against ten.
"""

from __future__ import annotations

import math
import sys
import tempfile
from pathlib import Path

from solving.measure import Run, measure, median_run

from cases.catalogue import STRUCTURES, template_text

THREADS = 2


def notchwise(folder: Path, *arguments: str, cache: str = "cache") -> Run:
    command = [sys.executable, "-m", "notchwise", *arguments]
    return measure(command, folder, THREADS, NOTCHWISE_CACHE=str(folder / cache))


def show(name: str, run: Run, against: Run | None = None) -> None:
    ratio = f"  {run.seconds / against.seconds:.2f} of the first" if against else ""
    print(f"{name:44} {run.seconds:7.2f} s {run.gigabytes:5.2f} GB{ratio}", flush=True)


def reassessed(folder: Path, *more: str) -> Run:
    command = "run", "ball-valve", "--no-report", *more, "--set"
    roughnesses = (1.6, 6.3, 12.5, 25, 50)
    return median_run([notchwise(folder, *command, f"material.roughness={r}") for r in roughnesses])


def turning_load(steps: int) -> str:
    """The starter shaft as a solid, under a belt pull that turns once while the torque pulses."""
    head = template_text("part").split("# The steps")[0]
    lines = [head, '[[load]]\nname = "across"\non = "end"\nforce = [0, 0, "3 kN"]']
    for step in range(steps):
        angle = 2 * math.pi * step / steps
        factors = f"belt = {math.cos(angle)}, across = {math.sin(angle)}"
        torque = (1 + math.cos(angle)) / 2
        lines.append(f'[[step]]\nname = "{step}"\nfactors = {{ {factors}, torque = {torque} }}')
    return "\n".join([*lines, "[fatigue]\ncycles = 1e6"])


def main(names: list[str]) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        show("notchwise --help", median_run([notchwise(folder, "--help") for _ in range(5)]))
        for name in [name for name in names if name in STRUCTURES]:
            show(name, first := notchwise(folder, "run", name))
            if name == "ball-valve":
                show("  cached, other roughness, no report", reassessed(folder), first)
                alone = reassessed(folder, "--set", "sensitivity={}")
                show("  the same without the sensitivity study", alone, first)
        if "steps" in names:
            runs: list[Run] = []
            for steps in (10, 1000):
                (folder / "steps.toml").write_text(turning_load(steps), encoding="utf-8")
                options = "--no-report", "--set", "mesh.method=solid"
                runs.append(notchwise(folder, "run", "steps.toml", *options, cache=str(steps)))
                show(f"solid shaft, {steps} steps, no report", runs[-1], *runs[:-1])


if __name__ == "__main__":
    main(sys.argv[1:] or [*STRUCTURES, "steps"])
