"""One variant, packed so that it runs on any machine."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path, PurePath
from typing import TYPE_CHECKING, Any

from cases.casefile.reading.files import content_hash, content_of, with_included
from cases.casefile.reading.inputs import input_hash, leaves
from cases.casefile.reading.keys import ABSENT, KeyPath, child, fold, plain_copy, value_at

if TYPE_CHECKING:
    from cases.loader import LoadedCase

Files = Mapping[str, bytes]
"""Content by relative path."""


@dataclass(frozen=True)
class Job:
    input_hash: str
    data: dict[str, Any]
    """The case, naming its files by the paths in `files`, or in full where they cannot travel."""
    files: tuple[str, ...]
    origin: str


class Packer:
    """Reads each file once, so that all variants see the same content."""

    def __init__(self) -> None:
        self.files: dict[str, bytes] = {}
        self._hash = cache(content_hash)
        self._names = cache(self._read)

    def pack(self, loaded: LoadedCase) -> Job:
        data, names = plain_copy(loaded.data), []
        for leaf in leaves(loaded.case):
            listed = isinstance(leaf.value, tuple)
            for index, value in enumerate(leaf.value if listed else [leaf.value]):
                path = (*leaf.path, index) if listed else leaf.path
                if isinstance(value, Path) and value_at(data, path) is not ABSENT:
                    copies = self._names(value)
                    names += copies
                    data = _replaced(data, path, copies[0] if copies else str(value.absolute()))
        return Job(input_hash(loaded.case, self._hash), data, tuple(names), loaded.origin)

    def _read(self, path: Path) -> list[str]:
        """The names of the copies of a file and of those it includes; none if it must stay."""
        paths, digest = with_included(path), self._hash(path)
        files = {
            f"{digest[:16]}/{name}": content_of(Path(each))
            for each, name in relative_names(paths).items()
        }
        if len(paths) > 1:
            with unpacked(files) as folder:
                # A copy misses what the deck includes through a link.
                if content_hash(folder / next(iter(files))) != digest:
                    return []
        self.files.update(files)
        return list(files)


def relative_names(paths: Sequence[PurePath]) -> dict[PurePath, str]:
    """Each file's path from the folder that holds them all.

    Files on another drive than the first are left out: a deck can only name them in full, so
    its copy reads them where they are.
    """
    near = [path for path in paths if path.is_relative_to(paths[0].anchor)]
    root = next(each for each in paths[0].parents if all(p.is_relative_to(each) for p in near))
    return {path: path.relative_to(root).as_posix() for path in near}


@contextmanager
def unpacked(files: Files) -> Iterator[Path]:
    """A passing folder that holds the files."""
    with tempfile.TemporaryDirectory(prefix="notchwise-", ignore_cleanup_errors=True) as folder:
        for name, content in files.items():
            Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
            Path(folder, name).write_bytes(content)
        yield Path(folder).resolve()


def _replaced(node: Any, path: KeyPath, value: str) -> Any:
    if not path:
        return value
    step, old = path[0], child(node, path[0])
    if isinstance(step, int) and not isinstance(node, list):
        return _replaced(node, path[1:], value)
    if isinstance(step, str) and step not in node:
        step = next(key for key in node if fold(key) == fold(str(path[0])))
    node[step] = _replaced(old, path[1:], value)
    return node
