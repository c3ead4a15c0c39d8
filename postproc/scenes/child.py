"""Renders in a child process, because VTK without OpenGL can abort the interpreter."""

from __future__ import annotations

import contextlib
import json
import os
import pickle
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any, Self, TypeVar

from geometry.worker import receive, send

T = TypeVar("T")

_TIMEOUT = 300.0
_GREETING = b"notchwise renderer\n"
_REMEDY = (
    "Install a graphics driver or a software renderer "
    "(on Debian and Ubuntu: apt-get install libegl1 libgl1-mesa-dri)."
)
# Our own packages are imported before the caller's search path, which may shadow them, is added.
_BOOTSTRAP = """
import json, sys
sys.path.insert(0, sys.argv[1])
import geometry, postproc
del sys.path[0]
sys.path += json.loads(sys.argv[2])
from postproc.scenes.child import serve
serve()
"""


class RenderingError(RuntimeError):
    """A picture could not be drawn; the message gives the cause."""


class Renderer:
    """Takes jobs, and works on them while the caller goes on. The process starts with the first."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._courier = ThreadPoolExecutor(1, "renderer")
        self._replies: list[Future[bytearray | None]] = []
        self._timed_out = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._process is not None:
            with self._process:
                self._process.kill()
                self._courier.shutdown(cancel_futures=True)

    def submit(self, function: Callable[..., Any], *arguments: Any) -> int:
        """Queue a call of a module-level function, and return its ticket."""
        request = pickle.dumps((function, arguments), pickle.HIGHEST_PROTOCOL)
        if self._process is None:
            root = str(Path(__file__).resolve().parents[2])
            search_path = json.dumps([str(entry) for entry in sys.path if entry])
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _BOOTSTRAP, root, search_path],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
            )
            self._courier.submit(self._await_greeting)
        self._replies.append(self._courier.submit(self._exchange, request))
        return len(self._replies)

    def result(self, ticket: int) -> Any:
        """Wait for a job, and return what it returned."""
        assert self._process is not None
        pending, deadline = self._replies[ticket - 1], time.monotonic() + _TIMEOUT
        # Short waits keep Ctrl-C working on Windows.
        while not (self._timed_out or wait([pending], timeout=0.2).done):
            if time.monotonic() > deadline:
                self._timed_out = True
                self._process.kill()
        reply = pending.result() if pending.done() else None
        if reply is None and self._timed_out:
            raise RenderingError(f"Drawing took longer than {_TIMEOUT:.0f} s.")
        if reply is None:
            raise RenderingError(
                f"OpenGL is missing or its driver failed (status {self._process.wait()}). {_REMEDY}"
            )
        problem, value = pickle.loads(reply)
        if problem:
            raise RenderingError(problem)
        return value

    def _await_greeting(self) -> None:
        """Start-up hooks of the interpreter may print before the child owns its output."""
        assert self._process and self._process.stdout
        while (line := self._process.stdout.readline()) and not line.endswith(_GREETING):
            pass

    def _exchange(self, request: bytes) -> bytearray | None:
        assert self._process and self._process.stdin and self._process.stdout
        with contextlib.suppress(OSError):  # A child that has died gives no reply.
            send(self._process.stdin, request)
        return receive(self._process.stdout)


def render(function: Callable[..., T], *arguments: Any) -> T:
    """Call a module-level function in a child process."""
    with Renderer() as renderer:
        return renderer.result(renderer.submit(function, *arguments))


def rendering_status() -> tuple[bool, str]:
    """Whether pictures can be drawn here, with the driver's name or the cause and remedy."""
    from postproc.scenes.pictures import describe_driver

    try:
        return True, render(describe_driver)
    except RenderingError as error:
        return False, str(error)


def serve() -> None:
    """The child's loop: one reply to each request on standard input."""
    replies = os.fdopen(os.dup(1), "wb", buffering=0)
    os.dup2(2, 1)  # Whatever VTK prints must not get between the replies.
    replies.write(_GREETING)
    while (request := receive(sys.stdin.buffer)) is not None:
        try:
            function, arguments = pickle.loads(request)
            answer = ("", function(*arguments))
        except RenderingError as error:
            answer = (f"OpenGL is not usable: {error}. {_REMEDY}", None)
        except Exception as error:
            answer = (f"Drawing failed with {type(error).__name__}: {error}", None)
        send(replies, pickle.dumps(answer))
