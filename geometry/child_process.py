"""Calls functions in a child process, whose crash, hang or runaway cannot take the caller along.

Meshing, rendering and sweeps all use it; it stands here because `geometry` is the lowest layer.
The child is a plain subprocess, since multiprocessing would run an unguarded script again, and
is forbidden inside a Dask worker.
"""

from __future__ import annotations

import importlib
import json
import math
import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
import threading
import time
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, TypeVar

T = TypeVar("T")

OUT_OF_MEMORY = 77
"""Exit status of a child that outgrew its memory limit."""

_GREETING = b"notchwise child process\n"
_ONE_THREAD = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "MKL_DOMAIN_NUM_THREADS": "MKL_DOMAIN_ALL=1",
    "VECLIB_MAXIMUM_THREADS": "1",
}
# Our own packages are imported before the caller's search path, which may shadow them, is added.
_BOOTSTRAP = """
import importlib, json, sys
root, packages, search_path, parent, preload = json.loads(sys.argv[1])
sys.path.insert(0, root)
for package in ["geometry", *packages]:
    importlib.import_module(package)
del sys.path[0]
sys.path += [root, *search_path]
from geometry.child_process import serve
serve(parent, preload)
"""


class ChildTimeoutError(Exception):
    """A call took too long, and the child was stopped."""


class ChildDiedError(Exception):
    """The child crashed or was ended before it answered."""

    def __init__(self, status: int, last_words: str) -> None:
        super().__init__(f"exit status {status}")
        self.status = status
        self.last_words = last_words
        """The last line that it wrote to standard error."""


class ChildProcess:
    """A Python process that takes one call at a time, and ends with its parent at the latest.

    `packages` are those of ours, besides `geometry`, that the calls need; each adds to the time
    it takes to start. `one_thread` holds the numerical libraries to one thread. The modules in
    `preload` are imported at once, and not by the first call that needs them.
    """

    def __init__(
        self, packages: Sequence[str] = (), *, one_thread: bool = False, preload: Sequence[str] = ()
    ) -> None:
        root = str(Path(__file__).resolve().parents[1])
        search_path = [str(Path(entry).resolve()) for entry in sys.path if entry]
        setup = json.dumps([root, packages, search_path, os.getpid(), preload])
        self._log = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        # Unbuffered pipes hold no lock that a forked copy of this process could inherit.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _BOOTSTRAP, setup],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env={**os.environ, **(_ONE_THREAD if one_thread else {})},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self._replies: queue.SimpleQueue[bytearray | None] = queue.SimpleQueue()
        self._failure: BaseException | None = None
        threading.Thread(target=self._listen, name="child-process", daemon=True).start()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def call(self, function: Callable[..., T], *args: Any, timeout: float = math.inf) -> T:
        """Return `function(*args)`, or raise what it raises, within `timeout` seconds.

        The function must be importable by name; arguments and result must pickle.
        ChildDiedError, ChildTimeoutError and Ctrl-C stop the child, and later calls fail alike.
        """
        if self._failure:
            raise self._failure
        request = pickle.dumps((function, args), pickle.HIGHEST_PROTOCOL)
        try:
            reply = self._exchange(request, timeout)
        except BaseException as failure:
            self._failure = failure
            self.stop()
            raise
        error, value = pickle.loads(reply)
        if error is not None:
            raise error
        return value

    def stop(self) -> None:
        """End the child at once. Any thread may; a call in hand then raises ChildDiedError."""
        assert self._process.stdin
        self._process.kill()
        self._process.wait()
        self._process.stdin.close()
        self._log.close()

    def _listen(self) -> None:
        assert self._process.stdout
        with self._process.stdout as pipe:
            # Start-up hooks of the interpreter may print before the child owns its output.
            while (line := pipe.readline()) and not line.endswith(_GREETING):
                pass
            while (reply := _receive(pipe)) is not None:
                self._replies.put(reply)
        self._replies.put(None)

    def _exchange(self, request: bytes, timeout: float) -> bytearray:
        assert self._process.stdin
        deadline = time.monotonic() + timeout
        with suppress(OSError, ValueError):  # The listener reports a dead child.
            _send(self._process.stdin, request)
        while time.monotonic() < deadline:
            with suppress(queue.Empty):
                # Short waits keep Ctrl-C working on Windows.
                reply = self._replies.get(timeout=0.1)
                if reply is None:
                    raise self._cause_of_death()
                return reply
        raise ChildTimeoutError

    def _cause_of_death(self) -> ChildDiedError:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(timeout=5)
        self._process.kill()
        last_words = ""
        with suppress(OSError, ValueError, IndexError):  # Already stopped, or silent.
            self._log.seek(0)
            last_words = self._log.read().decode(errors="replace").strip().splitlines()[-1]
        return ChildDiedError(self._process.wait(), last_words)


def _send(pipe: IO[bytes], payload: bytes) -> None:
    view = memoryview(len(payload).to_bytes(8, "little") + payload)
    while view:
        view = view[pipe.write(view) :]


def _receive(pipe: IO[bytes]) -> bytearray | None:
    """One message, or None if the other side has gone."""
    header = _read(pipe, 8)
    return None if header is None else _read(pipe, int.from_bytes(header, "little"))


def _read(pipe: IO[bytes], count: int) -> bytearray | None:
    data = bytearray()
    while len(data) < count:
        chunk = pipe.read(min(count - len(data), 1 << 20))
        if not chunk:
            return None
        data += chunk
    return data


# The rest runs in the child.

_memory_limit = math.inf


def limit_memory(limit: float) -> None:
    """Let this child end with the status OUT_OF_MEMORY once it holds over `limit` bytes."""
    global _memory_limit
    _memory_limit = limit


def serve(parent: int, preload: Sequence[str]) -> None:
    """Answer requests until the parent closes the pipe."""
    # Ctrl-C reaches the parent too, which then stops its children.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    requests = os.fdopen(os.dup(0), "rb", buffering=0)
    replies = os.fdopen(os.dup(1), "wb", buffering=0)
    # Whatever OpenCASCADE or VTK print must not get between the replies.
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    replies.write(_GREETING)
    threading.Thread(target=_watch, args=(parent,), daemon=True).start()
    for module in preload:
        with suppress(Exception):  # The call that needs it will tell.
            importlib.import_module(module)
    while (request := _receive(requests)) is not None:
        _send(replies, _answer(request))


def _answer(request: bytearray) -> bytes:
    try:
        function, args = pickle.loads(request)
        return pickle.dumps((None, function(*args)), pickle.HIGHEST_PROTOCOL)
    except Exception as error:
        error.add_note(f"In the child process:\n{traceback.format_exc()}")
        return pickle.dumps((error, None))


def _watch(parent_id: int) -> None:
    """End this process, even inside a library, when the parent is gone or memory runs out."""
    import psutil

    with suppress(psutil.NoSuchProcess):
        parent, child = psutil.Process(parent_id), psutil.Process()
        while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
            if child.memory_info().rss > _memory_limit:
                os._exit(OUT_OF_MEMORY)
            time.sleep(0.2)
    os._exit(1)
