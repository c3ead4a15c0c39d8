"""Starts the child processes of a run early, so that their imports pass beside our own."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path

from cases.casefile.schema.base import Case
from geometry.files.part_file import CAD_SUFFIXES
from geometry.worker import start_worker
from postproc.scenes.renderer import warming_up

_WITHOUT_PICTURES = ("point", "nominal")


@contextmanager
def head_start(case: Case, *, report: bool) -> Iterator[None]:
    """A guess at what the case needs; a wrong one costs only time."""
    file = getattr(getattr(case, "part", None), "file", None)
    if isinstance(file, Path) and file.suffix.lower() in CAD_SUFFIXES:
        start_worker(preload=("geometry.files.occ", "skfem"))
    with warming_up() if report and case.kind not in _WITHOUT_PICTURES else nullcontext():
        yield
