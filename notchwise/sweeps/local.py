"""Runs jobs in processes on this machine."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait

from geometry.machine import available_bytes, usable_cores
from notchwise.sweeps.jobs import Files, Job
from notchwise.sweeps.results import Failure, Figures
from notchwise.sweeps.worker import Workers

_BYTES_PER_JOB = 2e9


class Local:
    def __init__(self, count: int) -> None:
        self._workers = Workers(one_thread=count > 1)
        self._threads = ThreadPoolExecutor(count)

    def run(self, jobs: Sequence[Job], files: Files) -> Iterator[tuple[Job, Figures | Failure]]:
        """Results in the order in which they finish."""
        pending = {self._threads.submit(self._workers.run, job, files): job for job in jobs}
        while pending:
            # Short waits keep Ctrl-C working on Windows.
            for future in wait(pending, timeout=0.2, return_when=FIRST_COMPLETED).done:
                yield pending.pop(future), future.result()

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        self._workers.stop()
        self._threads.shutdown()


def default_jobs() -> int:
    """One per core that this process may use, as far as the free memory goes."""
    return max(1, min(usable_cores(), int(available_bytes() / _BYTES_PER_JOB)))
