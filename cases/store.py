"""A cache of meshes and unit-load solutions, safe against interruption and concurrent runs.

An entry's name is a hash of all that it depends on, the program's own code included. It appears
whole or not at all, and one that cannot be read is computed again.
"""

from __future__ import annotations

import hashlib
import os
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any, TypeVar

Value = TypeVar("Value")

SIZE_LIMIT = 4e9
"""Bytes on disk, beyond which the entries that were used longest ago go."""

_SUFFIX, _UNFINISHED = ".entry", ".unfinished"
_ABANDONED_AFTER = 3600.0
_COMPUTING_PACKAGES = ("cases", "postproc", "solver", "geometry", "fatigue", "handcalc")


def default_folder() -> Path:
    if chosen := os.environ.get("NOTCHWISE_CACHE"):
        return Path(chosen)
    from platformdirs import user_cache_path

    return user_cache_path("notchwise", appauthor=False)


@dataclass(frozen=True)
class Store:
    folder: Path | None = field(default_factory=default_folder)
    """None keeps nothing beyond the run."""
    _memory: dict[str, Any] = field(default_factory=dict, repr=False, compare=False)

    def for_one_run(self) -> Store:
        return replace(self, _memory={})

    def get(self, key: object) -> Any:
        """The stored value, or None."""
        name = _name(key)
        if name not in self._memory and self.folder:
            value = _read(self.folder / name)
            if value is not None:
                self._memory[name] = value
        return self._memory.get(name)

    def put(self, key: object, value: object) -> None:
        """Keep plain values, arrays, and our own dataclasses of these."""
        name = _name(key)
        self._memory[name] = value
        if self.folder:
            # A full or read-only disk costs time on the next run, not this run's result.
            with suppress(OSError):
                _write(self.folder / name, value)
                _trim(self.folder)

    def fetch(self, key: object, compute: Callable[[], Value]) -> Value:
        value: Value | None = self.get(key)
        if value is None:
            self.put(key, value := compute())
        return value


@cache
def software() -> str:
    """What computes a result: our source, which may change without a new version number, the
    mesher and the FE library. The text is the same on every system that has the same of these.
    """
    root, digest = Path(__file__).resolve().parents[1], hashlib.sha256()
    for package in _COMPUTING_PACKAGES:
        for path in sorted((root / package).rglob("*"), key=Path.as_posix):
            if path.suffix in (".py", ".toml", ".json", ".csv"):
                digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    libraries = ", ".join(f"{name} {_version(name)}" for name in ("gmsh", "scikit-fem"))
    return f"Notchwise build {digest.hexdigest()[:12]}, {libraries}"


@cache
def _version(library: str) -> str:
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:  # On ARM, gmsh does not come from pip.
        return "unknown"


def _name(key: object) -> str:
    text = f"{software()}, numpy {_version('numpy')}: {key!r}"
    return hashlib.sha256(text.encode()).hexdigest()[:40] + _SUFFIX


def _read(path: Path) -> Any:
    from cases.store_format import read_entry

    try:
        with path.open("rb") as file:
            # Another user's entry could hold any stresses.
            if hasattr(os, "getuid") and os.fstat(file.fileno()).st_uid != os.getuid():
                return None
            value = read_entry(file)
    except (OSError, ValueError):
        return None
    with suppress(OSError):
        os.utime(path)
    return value


def _write(path: Path, value: object) -> None:
    from cases.store_format import write_entry

    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    unfinished = path.with_name(uuid.uuid4().hex + _UNFINISHED)
    try:
        with unfinished.open("wb") as file:
            write_entry(file, value)
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)


def _trim(folder: Path) -> None:
    with os.scandir(folder) as listing:
        ours = [entry for entry in listing if entry.name.endswith((_SUFFIX, _UNFINISHED))]
    total = 0
    for entry in sorted(ours, key=lambda entry: -entry.stat().st_mtime):
        total += entry.stat().st_size
        stale = time.time() - entry.stat().st_mtime > _ABANDONED_AFTER
        if stale if entry.name.endswith(_UNFINISHED) else total > SIZE_LIMIT:
            Path(entry).unlink(missing_ok=True)
