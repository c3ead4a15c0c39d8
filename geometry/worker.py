"""The worker: the one child process in which gmsh runs, started on first use and then kept."""

from __future__ import annotations

import atexit
import os
import platform
import signal
import sys
import threading
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from geometry.child_process import (
    OUT_OF_MEMORY,
    ChildDiedError,
    ChildProcess,
    ChildTimeoutError,
    limit_memory,
)
from geometry.errors import GeometryError, MeshingError
from geometry.machine import available_bytes

T = TypeVar("T")

ADVICE = (
    "Remove tiny faces and short edges from the part, export it again as STEP, "
    "or try another mesh size."
)
APT_COMMAND = (
    "sudo apt-get install libglu1-mesa libgl1 libxrender1 libxcursor1 libxfixes3 libxft2 "
    "libxinerama1 libfontconfig1 libgomp1"
)
MEMORY_SHARE = 0.8
"""gmsh is stopped once it takes this share of the free memory; our own margin."""

_KILLED = -9
"""Exit status of a process that the system ended, mostly for want of memory."""


class WorkerCrashError(MeshingError):
    """The worker died during a call."""


_lock = threading.RLock()
_worker: ChildProcess | None = None


def run_isolated(
    function: Callable[..., T], *args: Any, timeout: float = 600, memory_limit: int | None = None
) -> T:
    """Return `function(*args)`, run in the worker with a freshly initialised, silent gmsh.

    The function must be importable by name; arguments and result must pickle. What it raises is
    raised here, except that gmsh's own errors, crashes, taking over `timeout` seconds and using
    over `memory_limit` bytes (by default, most of the free memory) become MeshingError.
    """
    with _lock:
        worker = start_worker()
        try:
            return worker.call(_with_gmsh, function, args, memory_limit, timeout=timeout)
        except GeometryError:
            raise
        except Exception as error:
            stop_worker()  # gmsh may be left locked or inconsistent.
            raise _explained(error, timeout) from None


def start_worker(preload: Sequence[str] = ()) -> ChildProcess:
    """Unless it runs already; this does not wait for it."""
    global _worker
    with _lock:
        if _worker is None or not _worker.alive:
            stop_worker()
            _worker = ChildProcess(one_thread=True, preload=preload)
        return _worker


def _explained(error: Exception, timeout: float) -> Exception:
    """A MeshingError with advice where gmsh is at fault, else the error itself."""
    if isinstance(error, ChildTimeoutError):
        return MeshingError(f"gmsh did not finish within {timeout:g} s and was stopped. {ADVICE}")
    if isinstance(error, ChildDiedError) and error.status not in (OUT_OF_MEMORY, _KILLED):
        return WorkerCrashError(f"gmsh crashed ({error}). {ADVICE}")
    if isinstance(error, ChildDiedError | MemoryError):
        return MeshingError(
            "gmsh ran out of memory or was stopped by the system. Use a coarser mesh, "
            "model half or a quarter of a symmetric part, or remove small features."
        )
    if type(error) is Exception:  # gmsh raises nothing more specific.
        return MeshingError(f"gmsh failed: {str(error).rstrip('.')}. {ADVICE}")
    return error


@atexit.register
def stop_worker() -> None:
    """End the worker and free its memory; the next call starts another."""
    global _worker
    worker, _worker = _worker, None
    if worker is not None:
        worker.stop()


def _disown() -> None:
    global _lock, _worker
    _lock, _worker = threading.RLock(), None


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown)


def gmsh_status() -> tuple[bool, str]:
    """Whether gmsh runs here, with its version or the cause and remedy."""
    try:
        return True, run_isolated(_version, timeout=60)
    except MeshingError as error:
        return False, str(error)


# The rest runs in the worker.


def _with_gmsh(function: Callable[..., T], args: tuple, memory_limit: int | None) -> T:
    # Ctrl-C must end gmsh even where the caller waits in a thread that does not get it.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        import gmsh

        used_before = gmsh.isInitialized()  # Without its library, the module still imports.
    except Exception as error:
        raise MeshingError(load_failure(error)) from None
    if used_before:
        gmsh.clear()
        gmsh.finalize()
    limit_memory(memory_limit or default_memory_limit())
    gmsh.initialize([], readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.option.setNumber("General.NumThreads", 1)
    gmsh.option.setString("Geometry.OCCTargetUnit", "MM")
    result = function(*args)
    gmsh.clear()  # The solver needs the memory next.
    return result


def default_memory_limit() -> float:
    """In bytes: what this process holds, and its share of the free memory."""
    import psutil

    return psutil.Process().memory_info().rss + MEMORY_SHARE * available_bytes()


def load_failure(error: Exception) -> str:
    """Cause and remedy for a gmsh that cannot be imported."""
    if sys.platform == "linux" and platform.machine() != "x86_64":
        return (
            f"gmsh cannot be loaded ({error}), and pip has none for Linux on {platform.machine()}. "
            "Install gmsh 4.13 or newer with its Python module from your distribution or from "
            "source, or use an x86-64 machine."
        )
    if isinstance(error, OSError) and sys.platform == "linux":
        return f"gmsh needs system libraries that are missing ({error}). Run: {APT_COMMAND}"
    return f"gmsh cannot be loaded ({error}). Run: python -m pip install --force-reinstall gmsh"


def _version() -> str:
    import gmsh

    return str(gmsh.__version__)
