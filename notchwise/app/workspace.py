"""The one folder in which the app works, and the case that is open in it."""

from __future__ import annotations

import os
from itertools import count
from pathlib import Path
from typing import Any

from cases.casefile.reading import read_case_text
from cases.errors import InputError
from geometry.files.part_file import SUFFIXES
from notchwise.app import starters
from notchwise.app.document import Document, write_atomically
from notchwise.app.reading import read
from notchwise.app.session import Session

PART_SUFFIXES = tuple(suffix for suffixes in SUFFIXES.values() for suffix in suffixes)


class Workspace:
    def __init__(self, folder: Path) -> None:
        self.folder = folder.resolve()
        self.session: Session | None = None

    @classmethod
    def opening(cls, file: str | None, here: Path) -> Workspace:
        """A new case goes beside its CAD file; if that folder is read-only, then `here`."""
        path = here / (file or "")
        if path.is_dir() and not (file and starters.for_name(file)):
            return cls(path)
        if path.is_file():
            stays = path.suffix.lower() == ".toml" or _is_writable(path.parent)
            workspace = cls(path.parent if stays else here)
            workspace._open_path(path.parent.resolve() / path.name)
        elif file and starters.for_name(file):
            (workspace := cls(here)).start(file)
        else:
            names = ", ".join((*starters.SHAPES, *starters.BUILT_IN))
            raise InputError(f"there is no file {file}; name a CAD file, a case, or one of {names}")
        return workspace

    def choices(self) -> dict[str, Any]:
        """What the start page offers."""
        return {
            "folder": str(self.folder),
            "cases": self._files((".toml",)),
            "parts": self._files(PART_SUFFIXES),
            "suffixes": [*PART_SUFFIXES, ".toml"],
            "shapes": {name: title for name, (title, _) in starters.SHAPES.items()},
            "builtIn": starters.BUILT_IN,
        }

    def open(self, name: str) -> None:
        if name not in self._files((".toml", *PART_SUFFIXES)):
            raise InputError(f"{name} is no case or part in {self.folder}")
        self._open_path(self.folder / name)

    def start(self, name: str) -> None:
        if (text := starters.for_name(name)) is None:
            raise InputError(f"there is no shape or built-in case {name}")
        self._show(Document(self._free(name, ".toml"), text))

    def receive(self, name: str, content: bytes) -> None:
        """Copy a file from the browser into the folder, over no other, and open it."""
        given = Path(name.replace("\\", "/").rpartition("/")[2].lstrip("."))
        if given.suffix.lower() not in (".toml", *PART_SUFFIXES) or not given.name.isprintable():
            raise InputError(f"{name} is no CAD file, mesh or case. Export the part as STEP.")
        path = self.folder / given
        if not (
            given.name in self._files((given.suffix.lower(),)) and path.read_bytes() == content
        ):
            if given.suffix.lower() == ".toml":
                named = read(content.decode(errors="replace"), path).files()
                if outside := [each for each in named if not each.is_relative_to(self.folder)]:
                    raise InputError(f"{name} names {outside[0]}, which is outside {self.folder}")
            write_atomically(path := self._free(given.stem, given.suffix), content)
        self._open_path(path)

    def close(self) -> None:
        if self.session:
            self.session.runner.cancel()

    def _open_path(self, path: Path) -> None:
        if path.suffix.lower() == ".toml":
            return self._show(Document(path))
        for case in (self.folder / name for name in self._files((".toml",))):
            if case.stem.startswith(path.stem) and _is_case_of(case, path):
                return self._show(Document(case))
        try:
            written = Path(os.path.relpath(path, self.folder))
        except ValueError:  # Another drive.
            written = path
        draft = starters.for_file(path, written.as_posix())
        self._show(Document(self._free(path.stem, ".toml"), draft))

    def _show(self, document: Document) -> None:
        if self.session and self.session.runner.running:
            raise InputError("A run is under way. Wait for it, or cancel it.")
        self.session = Session(document)

    def _files(self, suffixes: tuple[str, ...]) -> list[str]:
        paths = (path for path in self.folder.iterdir() if path.suffix.lower() in suffixes)
        inside = (p for p in paths if p.is_file() and p.resolve().is_relative_to(self.folder))
        return sorted((path.name for path in inside), key=lambda name: Path(name).stem.casefold())

    def _free(self, stem: str, suffix: str) -> Path:
        names = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
        paths = (self.folder / f"{name}{suffix}" for name in names)
        return next(path for path in paths if not os.path.lexists(path))


def _is_writable(folder: Path) -> bool:
    return os.access(folder, os.W_OK) and bool(folder.stat().st_mode & 0o222)


def _is_case_of(case: Path, part: Path) -> bool:
    try:
        return part.resolve() in read(read_case_text(case), case).files()
    except InputError:
        return False
