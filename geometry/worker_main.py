"""The child's side of `geometry.worker`."""

from __future__ import annotations

import contextlib
import os
import pickle
import platform
import signal
import sys
import threading
import time
import traceback
from types import ModuleType

import psutil

from geometry.errors import GeometryError, MeshingError
from geometry.limits import MEMORY_SHARE
from geometry.machine import available_bytes
from geometry.worker import ADVICE, GREETING, OUT_OF_MEMORY, receive, send

APT_COMMAND = (
    "sudo apt-get install libglu1-mesa libgl1 libxrender1 libxcursor1 libxfixes3 libxft2 "
    "libxinerama1 libfontconfig1 libgomp1"
)


class _Watchdog(threading.Thread):
    """Ends this process, even inside gmsh, when the parent is gone or memory runs out."""

    def __init__(self, parent: int) -> None:
        super().__init__(daemon=True)
        self.parent = psutil.Process(parent)
        self.process = psutil.Process()
        self.limit = sys.maxsize

    def allow(self, limit: int | None) -> None:
        self.limit = limit or self.process.memory_info().rss + int(MEMORY_SHARE * available_bytes())

    def run(self) -> None:
        with contextlib.suppress(psutil.NoSuchProcess):
            while self.parent.is_running() and self.parent.status() != psutil.STATUS_ZOMBIE:
                if self.process.memory_info().rss > self.limit:
                    os._exit(OUT_OF_MEMORY)
                time.sleep(0.2)
        os._exit(1)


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


def _load_gmsh() -> ModuleType:
    try:
        import gmsh

        gmsh.isInitialized()  # Without its library, the module still imports.
    except Exception as error:
        raise MeshingError(load_failure(error)) from None
    return gmsh


def _answer(request: bytearray, watchdog: _Watchdog) -> bytes:
    try:
        gmsh = _load_gmsh()
        function, args, memory_limit = pickle.loads(request)
        watchdog.allow(memory_limit)
        gmsh.initialize([], readConfigFiles=False, interruptible=False)
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.option.setNumber("General.NumThreads", 1)
        gmsh.option.setString("Geometry.OCCTargetUnit", "MM")
        return pickle.dumps(("returned", function(*args)), pickle.HIGHEST_PROTOCOL)
    except GeometryError as error:
        return pickle.dumps(("refused", error))
    except MemoryError:
        os._exit(OUT_OF_MEMORY)
    except Exception as error:
        if type(error) is Exception:  # gmsh raises nothing more specific.
            error = MeshingError(f"gmsh failed: {str(error).rstrip('.')}. {ADVICE}")
        elif not isinstance(error, MeshingError):
            error.add_note(f"In the gmsh worker:\n{traceback.format_exc()}")
        return pickle.dumps(("failed", error))


def serve(parent: int) -> None:
    """Answer requests until the parent closes the pipe."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    requests = os.fdopen(os.dup(0), "rb", buffering=0)
    replies = os.fdopen(os.dup(1), "wb", buffering=0)
    # OpenCASCADE prints to standard output whatever gmsh is told.
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    replies.write(GREETING)
    watchdog = _Watchdog(parent)
    watchdog.start()
    with contextlib.suppress(MeshingError):  # The first request reports it.
        _load_gmsh()
    while (request := receive(requests)) is not None:
        send(replies, _answer(request, watchdog))
        gmsh = sys.modules.get("gmsh")
        if gmsh and gmsh.isInitialized():
            gmsh.clear()
            gmsh.finalize()
