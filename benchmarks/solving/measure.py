"""Wall time and peak memory of a command, its child processes included."""

from __future__ import annotations

import compileall
import json
import os
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path
from statistics import median

import numpy as np
import psutil

from geometry.mesh import Floats

_THREAD_SETTINGS = ("OMP", "MKL", "OPENBLAS", "NGS")


@dataclass(frozen=True)
class Run:
    seconds: float
    """From the start of the process to its end."""
    gigabytes: float
    phases: Mapping[str, float] = field(default_factory=dict)
    solver: str = ""
    displacement: Floats | None = None
    """(corner nodes, 3), under the first load."""

    @property
    def work(self) -> float:
        """Assembly plus solve: all that happens between a mesh in memory and its displacements."""
        return sum(self.phases.values())


def compile_bytecode(source: Path) -> None:
    """As pip does. Where Python may not write it, each process would compile our source anew."""
    for package in source.glob("*/__init__.py"):
        compileall.compile_dir(package.parent, quiet=1)


def measure(command: Sequence[str], folder: Path, threads: int, **settings: str) -> Run:
    limits = {f"{name}_NUM_THREADS": str(threads) for name in _THREAD_SETTINGS}
    log, peak = folder / "output.log", 0
    with log.open("w") as output:
        start = time.perf_counter()
        process = subprocess.Popen(
            command, cwd=folder, env=os.environ | limits | settings, stdout=output, stderr=output
        )
        family = [psutil.Process(process.pid)]
        for tick in count():
            if process.poll() is not None:
                break
            with suppress(psutil.Error):
                if tick % 25 == 0:
                    family[1:] = family[0].children(recursive=True)
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(0.01)
        seconds = time.perf_counter() - start
    if process.returncode:
        raise SystemExit(f"{' '.join(command)} failed:\n{log.read_text(errors='replace')[-2000:]}")
    return Run(seconds, peak / 1e9)


def contender(name: str, folder: Path, threads: int) -> Run:
    """Runs one function of contenders.py on the problem in `folder`."""
    command = [sys.executable, "-m", "solving.contenders", name]
    run = measure(command, folder, threads, PYTHONPATH=str(Path(__file__).parents[1]))
    told = json.loads((folder / "answer.json").read_text())
    return replace(run, **told, displacement=np.load(folder / "answer.npy"))


def median_run(runs: Sequence[Run]) -> Run:
    return replace(
        runs[0],
        seconds=median(run.seconds for run in runs),
        gigabytes=median(run.gigabytes for run in runs),
        phases={name: median(run.phases[name] for run in runs) for name in runs[0].phases},
    )
