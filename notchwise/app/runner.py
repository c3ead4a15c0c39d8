"""`notchwise run` as a child process, with its progress, that can be cancelled."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

_GRACE_SECONDS = 5.0
"""For a run that is just swapping its results in."""

_PROGRESS = re.compile(r" *\d+ s  (.*)")


class Runner:
    def __init__(self, case: Path, results: Path) -> None:
        self._case, self._results = case, results
        self._process: subprocess.Popen[str] | None = None
        self._listener = threading.Thread()
        self._status, self._error = "idle", ""
        self._stages: list[str] = []
        self._started = 0.0
        self._count = 0

    @property
    def running(self) -> bool:
        return self._status == "running"

    def state(self) -> dict[str, Any]:
        return {
            "status": self._status,
            "count": self._count,
            "seconds": int(time.monotonic() - self._started) if self.running else 0,
            "stages": list(self._stages),
            "error": self._error,
        }

    def start(self) -> None:
        if self.running:
            return
        # -P keeps the user's own folders, such as "cases", from standing in for our packages.
        command = [sys.executable, "-P", "-m", "notchwise", "run", self._case, "-o", self._results]
        self._process = subprocess.Popen(
            list(map(str, command)),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
            env={**os.environ, "PYTHONIOENCODING": "utf-8"},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self._status, self._error, self._stages = "running", "", []
        self._started, self._count = time.monotonic(), self._count + 1
        self._listener = threading.Thread(target=self._listen, args=(self._process,), daemon=True)
        self._listener.start()

    def cancel(self) -> None:
        """Ends the run with the mesher and the renderer that it has started."""
        if not self.running or (process := self._process) is None:
            return
        self._status, children = "cancelled", []
        with suppress(psutil.Error):
            children = psutil.Process(process.pid).children(recursive=True)
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(_GRACE_SECONDS)
        process.kill()
        for child in children:
            with suppress(psutil.Error):
                child.kill()
        self._listener.join()
        for leftover in self._results.glob(".unfinished-*"):
            shutil.rmtree(leftover, ignore_errors=True)

    def _listen(self, process: subprocess.Popen[str]) -> None:
        assert process.stderr
        others = []
        with process.stderr:
            for line in process.stderr:
                if stage := _PROGRESS.match(line):
                    self._stages.append(stage[1])
                else:
                    others.append(line)
        status = process.wait()
        if self.running and process is self._process:
            _, found, message = "".join(others).partition("Error: ")
            if status:
                ended = (
                    f"The run was ended from outside (status {status}); memory may have run out."
                )
                self._error = message.strip() if found else ended
            self._status = "failed" if status else "finished"
