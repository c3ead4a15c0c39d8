"""Runs jobs in child processes that stay warm; a crash fails only the variant in hand."""

from __future__ import annotations

import re
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from dataclasses import replace
from pathlib import Path

from cases.casefile.reading.inputs import input_hash
from cases.context import Context
from cases.errors import InputError, NotchwiseError
from cases.loader import load_case
from geometry.child_process import ChildDiedError, ChildProcess
from geometry.machine import available_bytes, usable_cores
from notchwise._shadowing import PACKAGES
from notchwise.sweeps.jobs import Files, Job, unpacked
from notchwise.sweeps.variants import Failure, Figures, figures_of

_BYTES_PER_JOB = 2e9


class ProcessPool:
    """As many child processes as there are threads that call `run` at once."""

    def __init__(self, *, one_thread: bool) -> None:
        self._one_thread = one_thread
        self._lock = threading.Lock()
        self._idle: list[ChildProcess] = []
        self._started: list[ChildProcess] = []
        self._stopped = False

    def run(self, job: Job, files: Files) -> Figures | Failure:
        with self._lock:
            if self._stopped:
                return Failure("the sweep was stopped")
            self._idle = [child for child in self._idle if child.alive]
            if not self._idle:
                self._idle = [ChildProcess([*PACKAGES, "notchwise"], one_thread=self._one_thread)]
                self._started += self._idle
            child = self._idle.pop()
        try:
            with unpacked({name: files[name] for name in job.files}) as folder:
                result = child.call(_run_variant, job, folder)
        except ChildDiedError as error:
            remedy = error.last_words[:300] if error.status == 1 else ""
            remedy = remedy or "if memory ran out, run fewer jobs at a time"
            result = Failure(f"its process crashed or was ended ({error}); {remedy}")
        except Exception as error:  # One variant's fault must not end the others.
            result = _unexpected(error)
        with self._lock:
            self._idle.append(child)
        return result

    def stop(self) -> None:
        with self._lock:
            self._stopped = True
            for child in self._started:
                child.stop()


class LocalRunner:
    """Runs `count` jobs at a time on this machine."""

    def __init__(self, count: int) -> None:
        self._pool = ProcessPool(one_thread=count > 1)
        self._threads = ThreadPoolExecutor(count)

    def run(self, jobs: Sequence[Job], files: Files) -> Iterator[tuple[Job, Figures | Failure]]:
        """Results in the order in which they finish."""
        pending = {self._threads.submit(self._pool.run, job, files): job for job in jobs}
        while pending:
            # Short waits keep Ctrl-C working on Windows.
            for future in wait(pending, timeout=0.2, return_when=FIRST_COMPLETED).done:
                yield pending.pop(future), future.result()

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        self._pool.stop()
        self._threads.shutdown()


def default_jobs() -> int:
    """One per core that this process may use, as far as the free memory goes."""
    return max(1, min(usable_cores(), int(available_bytes() / _BYTES_PER_JOB)))


def _run_variant(job: Job, folder: Path) -> Figures | Failure:
    """Runs in the child, with the job's files in `folder`."""
    try:
        from cases.run import run_case

        loaded = replace(load_case(job.data, folder=folder), origin=job.origin)
        if input_hash(loaded.case) != job.input_hash:
            return Failure(
                "the worker reads other inputs than were sent; leave the files unchanged while a "
                "sweep starts, and install the same version of Notchwise everywhere"
            )
        context = Context(keep_fields=False)
        return figures_of(run_case(loaded, context).summary)
    except NotchwiseError as error:
        message = re.sub(re.escape(str(folder)) + r".\w+.", "", str(error))
        return Failure(message, bad_input=isinstance(error, InputError))
    except Exception as error:  # Not every error would pickle.
        return _unexpected(error)


def _unexpected(error: Exception) -> Failure:
    return Failure(f"unexpected {type(error).__name__}: {error}")
