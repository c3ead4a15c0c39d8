"""Runs jobs on the workers of a Dask scheduler, which need share no disk with us."""

from __future__ import annotations

import queue
import time
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

from cases.errors import AnalysisError, InputError
from cases.store import software
from notchwise.sweeps.jobs import Files, Job
from notchwise.sweeps.processes import ProcessPool
from notchwise.sweeps.variants import Failure, Figures

CONNECT_SECONDS = 10.0
SECONDS_WITHOUT_WORKERS = 120.0

_POOL = ProcessPool(one_thread=True)
"""The child processes of a Dask worker; they end with it."""


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError('a scheduler needs Dask: pip install "notchwise[dask]"') from None
        self._address = address
        self._contents: dict[str, Any] = {}
        try:
            self._client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"no Dask scheduler answers at {address} ({error}); "
                "give the address that `dask scheduler` prints"
            ) from None

    def run(self, jobs: Sequence[Job], files: Files) -> Iterator[tuple[Job, Figures | Failure]]:
        """Results in the order in which they finish."""
        finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        pending = {}
        for job in jobs:
            contents = [self._sent(name, files) for name in job.files]
            future = self._client.submit(_run, job, software(), *contents, pure=False)
            future.add_done_callback(finished.put)
            pending[future] = job
        while pending:
            future = self._next(finished)
            yield pending.pop(future), self._result(future)

    def close(self) -> None:
        self._client.close()

    def _sent(self, name: str, files: Files) -> Any:
        # A task, unlike scattered data, outlives the worker that holds its result.
        if name not in self._contents:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                self._contents[name] = self._client.submit(bytes, files[name], pure=False)
        return self._contents[name]

    def _next(self, finished: queue.SimpleQueue[Any]) -> Any:
        staffed = time.monotonic()
        while time.monotonic() - staffed < SECONDS_WITHOUT_WORKERS:
            try:
                return finished.get(timeout=0.5)
            except queue.Empty:
                if self._has_workers():
                    staffed = time.monotonic()
        raise self._lost(f"has had no worker for {SECONDS_WITHOUT_WORKERS:g} s")

    def _has_workers(self) -> bool:
        try:
            return bool(self._client.nthreads())
        except Exception as error:  # Dask has many kinds for a closed connection.
            raise self._lost("has gone") from error

    def _result(self, future: Any) -> Figures | Failure:
        try:
            return future.result()
        except Exception as error:
            if future.cancelled():
                raise self._lost("has gone or cancelled the sweep") from error
            return Failure(f"Dask could not run it: {type(error).__name__}: {error}")

    def _lost(self, what: str) -> AnalysisError:
        return AnalysisError(
            f"the scheduler at {self._address} {what}; start it and its workers, "
            "then run the sweep again to resume"
        )


def _run(job: Job, expected: str, *contents: bytes) -> Figures | Failure:
    if software() != expected:
        return Failure(
            f"the worker has {software()}, but this machine {expected}; install the same"
        )
    return _POOL.run(job, dict(zip(job.files, contents, strict=True)))
