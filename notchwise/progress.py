"""Progress on standard error: a spinner on a terminal, else plain lines once a run takes long."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_QUIET_SECONDS = 2.0


class ProgressLine:
    """The one line of a terminal: what starts next, and the last estimate of the same part."""

    def __init__(self) -> None:
        self._part = self._estimate = ""

    def after(self, message: str) -> str:
        """Messages read "part: text"; a text that names a utilisation is an estimate."""
        part, _, text = message.partition(": ")
        if "utilisation" in text:
            self._part, self._estimate = part, text
            return message
        return f"{message} ({self._estimate})" if self._estimate and part == self._part else message


@contextmanager
def showing_progress() -> Iterator[Callable[[str], None]]:
    if not sys.stderr.isatty():
        start = time.monotonic()

        def log(message: str) -> None:
            if (elapsed := time.monotonic() - start) > _QUIET_SECONDS:
                print(f"{elapsed:4.0f} s  {message}", file=sys.stderr, flush=True)

        yield log
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=Console(stderr=True), transient=True) as display:
        task = display.add_task("reading the case", total=None)
        line = ProgressLine()
        yield lambda message: display.update(task, description=line.after(message))
