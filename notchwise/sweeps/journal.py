"""Finished variants on disk, so that an interrupted sweep resumes."""

from __future__ import annotations

import hashlib
import json
import os
from dataclasses import asdict
from pathlib import Path

from pydantic import TypeAdapter

from cases.errors import InputError
from cases.store import software
from notchwise.sweeps.jobs import Job
from notchwise.sweeps.variants import Figures

_FIGURES = TypeAdapter(Figures)


class Journal:
    """One file per variant, named after its inputs and the software. Failures are not kept."""

    def __init__(self, output: Path) -> None:
        self._folder = output / ".variants"
        write_whole(self._folder / ".gitignore", b"*\n")

    def recall(self, job: Job) -> Figures | None:
        try:
            return _FIGURES.validate_python(json.loads(self._path(job).read_bytes()))
        except (OSError, ValueError):
            return None

    def keep(self, job: Job, figures: Figures) -> None:
        write_whole(self._path(job), json.dumps(asdict(figures)).encode())

    def _path(self, job: Job) -> Path:
        digest = hashlib.sha256(f"{job.input_hash} {software()}".encode())
        return self._folder / f"{digest.hexdigest()[:32]}.json"


def write_whole(path: Path, content: bytes) -> None:
    """Replace a file at once or not at all."""
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(content)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror}); close it in other programs, "
            "or choose another folder"
        ) from None
