"""Renders in a child process, because VTK without OpenGL can abort the interpreter."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import ContextVar
from importlib import import_module
from typing import Any, Self, TypeVar

from geometry.child_process import ChildDiedError, ChildProcess, ChildTimeoutError

T = TypeVar("T")

_TIMEOUT = 300.0
"""Seconds that one job may take."""
_REMEDY = (
    "Install a graphics driver or a software renderer "
    "(on Debian and Ubuntu: apt-get install libegl1 libgl1-mesa-dri)."
)


class RenderingError(RuntimeError):
    """A picture could not be drawn; the message gives the cause."""


class Renderer:
    """Takes jobs, and works on them in turn while the caller goes on. Use it in a `with` block."""

    def __init__(self) -> None:
        self._child = ChildProcess(["postproc"])
        self._courier = ThreadPoolExecutor(1, "renderer")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._child.stop()
        self._courier.shutdown(cancel_futures=True)

    def submit(self, function: Callable[..., T], *arguments: Any) -> Future[T]:
        """Queue a call of a module-level function."""
        return self._courier.submit(self._child.call, function, *arguments, timeout=_TIMEOUT)

    def result(self, job: Future[T]) -> T:
        """Wait for a job, and return what it returned. Any failure is a RenderingError."""
        while not job.done():
            wait([job], timeout=0.2)  # Short waits keep Ctrl-C working on Windows.
        try:
            return job.result()
        except ChildTimeoutError:
            cause = f"Drawing took longer than {_TIMEOUT:.0f} s."
        except ChildDiedError as error:
            cause = f"OpenGL is missing or its driver failed (status {error.status}). {_REMEDY}"
        except RenderingError as error:
            cause = f"OpenGL is not usable: {error}. {_REMEDY}"
        except Exception as error:
            cause = f"Drawing failed with {type(error).__name__}: {error}"
        raise RenderingError(cause)


_WARM: ContextVar[Renderer | None] = ContextVar("warm renderer", default=None)


@contextmanager
def warming_up() -> Iterator[None]:
    """Let a renderer load its libraries and open its window, for `warm_renderer` to take."""
    with Renderer() as renderer:
        renderer.submit(_warm_up)
        token = _WARM.set(renderer)
        try:
            yield
        finally:
            _WARM.reset(token)


def warm_renderer() -> Renderer:
    """The one that is warming up, or else a new one."""
    renderer = _WARM.get()
    _WARM.set(None)
    return renderer or Renderer()


def _warm_up() -> None:
    for module in ("skfem", "postproc.scenes.scene"):
        import_module(module)
    import_module("postproc.scenes.pictures").empty_window((64, 64))


def render(function: Callable[..., T], *arguments: Any) -> T:
    """Call a module-level function in a child process."""
    with Renderer() as renderer:
        return renderer.result(renderer.submit(function, *arguments))
