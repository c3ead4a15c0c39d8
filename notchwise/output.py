"""Write a results folder so that a failed or interrupted run leaves the earlier one whole."""

from __future__ import annotations

import json
import shutil
import signal
import threading
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from cases.errors import InputError

if TYPE_CHECKING:
    from cases.results.part import Part
    from cases.results.summary import Summary
    from geometry.mesh import Floats
    from postproc.fields import Fields

MOST_STEPS_IN_VTU = 12
"""Beyond this many, a VTU file holds the governing steps; any other is a sum of its loads."""

_MANIFEST = ".notchwise-files"


def write_results(
    summary: Summary, fields: Mapping[str, Fields], folder: Path, report: bool
) -> tuple[str, ...]:
    """Returns the warnings as written, which include notes on missing pictures."""
    from cases.results.storage import RESULT_FILE, to_json
    from notchwise.report import write_report
    from notchwise.report.tables import write_csv
    from postproc.fields import write_vtu

    with writing_to(folder):
        folder.mkdir(parents=True, exist_ok=True)
        with _staging_in(folder) as staging:
            for part in summary.parts:
                if part.file:
                    write_vtu(staging / Path(part.file).name, fields[part.name], _vtu_steps(part))
            write_csv(summary, staging)
            notes = write_report(summary, fields, staging) if report else ()
            summary = replace(summary, warnings=tuple(dict.fromkeys((*summary.warnings, *notes))))
            (staging / RESULT_FILE).write_text(to_json(summary) + "\n", encoding="utf-8")
            _swap_in(staging, folder, last=RESULT_FILE)
    return summary.warnings


@contextmanager
def _staging_in(folder: Path) -> Iterator[Path]:
    """A passing folder with the rights of `folder`.

    On Windows, one from `tempfile` would make its files readable by their owner alone, and
    `tempfile` tries names almost for ever where writing is denied (cpython issue 66305).
    """
    staging = folder / f".unfinished-{uuid.uuid4().hex[:8]}"
    staging.mkdir()
    try:
        yield staging
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _vtu_steps(part: Part) -> dict[str, Floats]:
    import numpy as np

    factors = {step.name: np.array(step.field_factors) for step in part.steps}
    if len(factors) <= MOST_STEPS_IN_VTU:
        return factors
    local = part.governing.local
    names = local.static_step, *local.governing_steps
    return {name: factors[name] for name in names if name in factors}


def add_result(folder: Path, name: str, content: bytes) -> Path:
    """A further file, which the next run removes like the others."""
    with _staging_in(folder) as staging:
        (staging / name).write_bytes(content)
        (staging / _MANIFEST).write_text(json.dumps(sorted({*_listed_in(folder), name})))
        for each in (_MANIFEST, name):
            (staging / each).replace(folder / each)
    return folder / name


def _listed_in(folder: Path) -> set[str]:
    try:
        return {Path(name).name for name in json.loads((folder / _MANIFEST).read_bytes())}
    except (OSError, ValueError, TypeError):
        return set()


def _swap_in(staging: Path, folder: Path, last: str) -> None:
    """Also removes what only the earlier run wrote, since a stale report would mislead."""
    names = sorted((path.name for path in staging.iterdir()), key=lambda name: name == last)
    earlier = _listed_in(folder)
    for name in (*names, *earlier):
        if (folder / name).exists():
            if name.endswith(".vtu") and name not in earlier and not (folder / last).exists():
                raise InputError(f"{folder / name} is not from Notchwise; choose another folder")
            # Fails here, before anything has changed, if a spreadsheet holds the file open.
            (folder / name).open("ab").close()
    (staging / _MANIFEST).write_text(json.dumps(names))
    with _uninterrupted():
        for name in (earlier | {"report.html"}) - set(names):
            (folder / name).unlink(missing_ok=True)
        for name in (_MANIFEST, *names):
            (staging / name).replace(folder / name)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    received: list[int] = []
    before = {
        number: signal.signal(number, lambda number, _frame: received.append(number))
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
        if received:
            signal.raise_signal(received[0])


def require_writable(folder: Path) -> None:
    """Say so before the analysis rather than after it."""
    try:
        existing = next(path for path in (folder, *folder.resolve().parents) if path.exists())
        if not existing.is_dir():
            raise InputError(f"{existing} is a file; name a folder for the results")
        # Only trying tells: on Windows, `os.access` calls every folder writable.
        with _staging_in(existing):
            pass
    except (OSError, StopIteration) as error:
        cause = error.strerror if isinstance(error, OSError) else "no such drive"
        raise InputError(
            f"{folder} cannot be written to ({cause}); choose another folder with -o"
        ) from None


def create_file(path: Path, text: str) -> None:
    if path.exists():
        raise InputError(f"{path} exists already; choose another name, or delete it first")
    with writing_to(path.parent):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")


@contextmanager
def writing_to(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{error.filename or folder}: cannot be written ({error.strerror or error}); close it "
            "in other programs, free some disk space, or choose another folder"
        ) from None
