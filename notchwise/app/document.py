"""The case file's text, saved at every change, with undo and redo."""

from __future__ import annotations

import os
import shutil
import uuid
from pathlib import Path

from cases.casefile import limits
from cases.casefile.reading.text import decode, read_bytes
from notchwise.output import writing_to

_MOST_UNDONE = 200


class Document:
    """`draft` is the text of a file that does not exist yet; the first change writes it."""

    def __init__(self, path: Path, draft: str = "") -> None:
        self.path, self.text = path, draft
        self.revision = 0
        """Rises with every change, be it ours or an editor's."""
        self.undone: list[str] = []
        self.earlier: list[str] = []
        self._on_disk: bytes | None = None
        self._typing_in: object = None
        self.refresh()
        self.earlier.clear()

    @property
    def saved(self) -> bool:
        return self._on_disk is not None

    def refresh(self) -> None:
        """Take over what an editor has saved meanwhile, as a step that can be undone."""
        content = read_bytes(self.path, limits.CASE_FILE_BYTES) if self.path.exists() else None
        if content is not None and content != self._on_disk:
            self._advance(decode(content, self.path.name) if content.strip() else "", None)
        self._on_disk = content

    def change(self, text: str, typing_in: object = None) -> None:
        """Changes in a row with the same `typing_in`, such as a key, are undone together."""
        if text != self.text:
            self._write(text)
            self._advance(text, typing_in)

    def save(self) -> None:
        if not self.saved:
            self._write(self.text)

    def undo(self) -> None:
        self._move(self.earlier, self.undone)

    def redo(self) -> None:
        self._move(self.undone, self.earlier)

    def _advance(self, text: str, typing_in: object) -> None:
        if typing_in is None or typing_in != self._typing_in:
            self.earlier = [*self.earlier[-_MOST_UNDONE:], self.text]
        self.text, self._typing_in, self.undone = text, typing_in, []
        self.revision += 1

    def _move(self, source: list[str], target: list[str]) -> None:
        if source:
            self._write(source[-1])
            target.append(self.text)
            self.text, self._typing_in = source.pop(), None
            self.revision += 1

    def _write(self, text: str) -> None:
        if b"\r\n" in (self._on_disk or b""):
            text = text.replace("\n", "\r\n")
        write_atomically(self.path, content := text.encode(errors="replace"))
        self._on_disk = content


def write_atomically(path: Path, content: bytes) -> None:
    """After a crash, the file holds either all of the old content or all of the new."""
    path = path.resolve()
    passing = path.with_name(f".unfinished-{uuid.uuid4().hex[:8]}")
    with writing_to(path.parent):
        try:
            with passing.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if path.exists():
                path.open("ab").close()  # Replacing would override a read-only file.
                shutil.copymode(path, passing)
            passing.replace(path)
        finally:
            passing.unlink(missing_ok=True)
