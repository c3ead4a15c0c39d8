"""Child processes that stay warm between variants; a crash fails only the variant in hand.

They are plain subprocesses, since multiprocessing would run an unguarded script again, and
is forbidden inside a Dask worker.
"""

from __future__ import annotations

import contextlib
import json
import os
import pickle
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

from notchwise.sweeps.jobs import Files, Job, unpacked
from notchwise.sweeps.results import Failure, Figures

GREETING = b"notchwise sweep worker\n"
_ONE_THREAD = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "MKL_DOMAIN_NUM_THREADS": "MKL_DOMAIN_ALL=1",
    "VECLIB_MAXIMUM_THREADS": "1",
}
# The caller's search path comes last, because a geometry.py there would shadow ours.
_BOOTSTRAP = """
import json, sys
sys.path.insert(0, sys.argv[1])
import cases, fatigue, geometry, handcalc, postproc, solver
del sys.path[0]
sys.path += json.loads(sys.argv[2])
from notchwise.sweeps.worker_main import serve
serve(int(sys.argv[3]))
"""


class Worker:
    def __init__(self, *, one_thread: bool) -> None:
        root = str(Path(__file__).resolve().parents[2])
        search_path = json.dumps([str(Path(entry).resolve()) for entry in sys.path if entry])
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _BOOTSTRAP, root, search_path, str(os.getpid())],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env={**os.environ, **(_ONE_THREAD if one_thread else {})},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self._greeted = False

    def run(self, job: Job, folder: Path) -> Figures | Failure:
        assert self.process.stdin and self.process.stdout
        try:
            pickle.dump((job, folder), self.process.stdin)
            self.process.stdin.flush()
            # Start-up hooks of the interpreter may print before the worker owns its output.
            while not self._greeted and (line := self.process.stdout.readline()):
                self._greeted = line.endswith(GREETING)
            return pickle.load(self.process.stdout)
        except (OSError, ValueError, EOFError, pickle.UnpicklingError):
            return Failure(self._cause_of_death())

    def _cause_of_death(self) -> str:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.process.wait(timeout=5)
        self.process.kill()
        status, last_words = self.process.wait(), ""
        with contextlib.suppress(ValueError, IndexError):  # Already stopped, or silent.
            self._log.seek(0)
            last_words = self._log.read().decode(errors="replace").strip().splitlines()[-1]
        remedy = last_words[:300] if status == 1 else ""
        return (
            f"its process crashed or was ended (exit status {status}); "
            f"{remedy or 'if memory ran out, run fewer jobs at a time'}"
        )

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        for pipe in (self.process.stdin, self.process.stdout, self._log):
            assert pipe
            with contextlib.suppress(OSError):
                pipe.close()


class Workers:
    """As many workers as there are threads that call `run` at once."""

    def __init__(self, *, one_thread: bool) -> None:
        self._one_thread = one_thread
        self._lock = threading.Lock()
        self._idle: list[Worker] = []
        self._started: list[Worker] = []
        self._stopped = False

    def run(self, job: Job, files: Files) -> Figures | Failure:
        with self._lock:
            if self._stopped:
                return Failure("the sweep was stopped")
            for dead in [worker for worker in self._idle if worker.process.poll() is not None]:
                dead.stop()
                self._idle.remove(dead)
            if not self._idle:
                self._idle.append(Worker(one_thread=self._one_thread))
                self._started += self._idle
            worker = self._idle.pop()
        with unpacked({name: files[name] for name in job.files}) as folder:
            result = worker.run(job, folder)
        with self._lock:
            self._idle.append(worker)
        return result

    def stop(self) -> None:
        with self._lock:
            self._stopped = True
            for worker in self._started:
                worker.stop()
