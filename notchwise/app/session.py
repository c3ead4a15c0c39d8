"""One open case: its text, the part that it shows, its run and its result."""

from __future__ import annotations

import threading
import uuid
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cases.casefile.reading.keys import ABSENT, KeyPath, value_at
from cases.casefile.schema.geometry import PartTable
from cases.errors import InputError
from cases.results.storage import RESULT_FILE
from geometry.files.part_file import CAD_SUFFIXES
from notchwise.app.document import Document
from notchwise.app.preview import Preview
from notchwise.app.reading import Reading, complete, read, stamp
from notchwise.app.references import following
from notchwise.app.remedies import remedies
from notchwise.app.runner import Runner
from notchwise.app.toml_text import changed

if TYPE_CHECKING:
    from notchwise.result import Result

_CHANGED_MEANWHILE = (
    "The case was changed in an editor or another tab, and is now shown as it was saved there. "
    "Your last change was not applied; make it again."
)


class Session:
    """Any thread may call it."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.results = document.path.parent / "results" / document.path.stem
        self.runner = Runner(document.path, self.results)
        self._id, self._lock = uuid.uuid4().hex[:8], threading.RLock()
        self._builder = ThreadPoolExecutor(1)
        self._preview: tuple[str, Future[Preview]] | None = None
        self._result: tuple[object, Result | None] = (None, None)
        reading = self.reading()
        if any(file.suffix.lower() in CAD_SUFFIXES for file in reading.files()):
            self._start_preview(reading)  # gmsh reads it while the server and the browser start.

    def reading(self) -> Reading:
        with self._lock:
            self.document.refresh()
            return read(self.document.text, self.document.path)

    def state(self) -> dict[str, Any]:
        """All that the browser needs at every change. The keys say when to fetch more."""
        with self._lock:
            run, reading, document = self.runner.state(), self.reading(), self.document
            result = self.stored_result()
            return {
                "session": self._id,
                "file": document.path.name,
                "folder": str(document.path.parent),
                "revision": self._revision(),
                "saved": document.saved,
                "canUndo": bool(document.earlier),
                "canRedo": bool(document.undone),
                "text": document.text,
                "kind": reading.kind,
                "data": reading.data,
                "faults": [asdict(fault) for fault in reading.faults],
                "formKey": reading.schema and str(id(reading.schema)),
                "partKey": self._start_preview(reading),
                "resultKey": result and f"{self._id} {self._result[0]} {reading.gave(result)}",
                "run": run | {"remedies": list(map(asdict, remedies(run["error"], None, reading)))},
            }

    def edit(self, revision: str, edits: list[dict[str, Any]], typing_in: object = None) -> None:
        """Each edit has a `path`, and a `value` or what was `picked`; with neither, it removes."""
        with self._lock:
            text = self._text_at(revision)
            for edit in edits:
                reading, path = read(text, self.document.path), tuple(edit["path"])
                if reading.schema is None:
                    raise InputError(reading.faults[0].text)
                value = edit.get("value", ABSENT)
                if "picked" in edit:
                    value = self._selectors(reading, path, edit["picked"])
                for place, each in ((path, value), *following(reading.data, path, value)):
                    text = changed(text, place, each)
            self._commit(text, typing_in)

    def replace_text(self, revision: str, text: str) -> None:
        with self._lock:
            self._text_at(revision)
            self._commit(text, "text")

    def travel(self, revision: str, move: Callable[[Document], None]) -> None:
        """Undo or redo."""
        with self._lock:
            self._text_at(revision)
            move(self.document)

    def run(self, revision: str) -> None:
        with self._lock:
            if read(self._text_at(revision), self.document.path).faults:
                raise InputError('The case is not ready: see "Before the run".')
            self.document.save()
            self.runner.start()

    def preview(self, reading: Reading) -> Preview:
        """Waits until it is made."""
        with self._lock:
            if not self._start_preview(reading) or self._preview is None:
                raise InputError("The part cannot be shown until its own fields are right.")
            making = self._preview[1]
        try:
            return making.result()
        except CancelledError:
            raise InputError("The part has changed meanwhile.") from None

    def stored_result(self) -> Result | None:
        """The last one, whatever case it is of."""
        with self._lock:
            file = self.results / RESULT_FILE
            if (found := file.is_file() and stamp(file)) != self._result[0]:
                self._result = found, None
                if found:
                    from notchwise.result import load_result

                    with suppress(InputError):  # The next run replaces it.
                        self._result = found, load_result(file)
            return self._result[1]

    def current_result(self) -> Result:
        if (result := self.stored_result()) is None or not self.reading().gave(result):
            raise InputError("The case has no result as it now stands. Run it.")
        return result

    def report(self, name: str) -> Path:
        """A file of the result, unless the case has changed since."""
        self.current_result()
        file = self.results / name
        if not file.is_file() or file.is_symlink():
            raise InputError(f"This result has no {name}. Run the case again.")
        return file

    def _revision(self) -> str:
        return f"{self._id} {self.document.revision}"

    def _text_at(self, revision: str) -> str:
        """A page that closes may not know its revision, and gives the session's id instead."""
        before = self._revision()
        self.document.refresh()
        if self._revision() != (before if revision == self._id else revision):
            raise InputError(_CHANGED_MEANWHILE)
        return self.document.text

    def _commit(self, text: str, typing_in: object) -> None:
        """The browser cannot lead the case to a file outside its folder; an editor can."""
        path, named = self.document.path, read(text, self.document.path).files()
        outside = {file for file in named if not file.is_relative_to(path.parent)}
        for earlier in (self.document.text, *reversed(self.document.earlier)):
            outside = outside and outside - read(earlier, path).files()
        if outside:
            raise InputError(f"The app opens files in {path.parent} alone. Copy the file there.")
        self.document.change(text, typing_in)

    def _selectors(self, reading: Reading, path: KeyPath, picked: dict[str, list[int]]) -> Any:
        written = value_at(reading.data, path)
        return self.preview(reading).selectors(reading, path, picked, written)

    def _start_preview(self, reading: Reading) -> str | None:
        """Returns what tells this geometry from another; None while there is none."""
        written = reading.data.get("part")
        if reading.kind != "part" or reading.schema is None or not isinstance(written, dict):
            return None
        own = {key: value for key, value in written.items() if key not in PartTable.model_fields}
        table: Any = reading.schema.model_fields["part"].annotation
        if (part := complete(table, own, reading.folder)) is None:
            return None
        file = getattr(part, "file", None) or getattr(part, "results", None)
        key = f"{self._id} {part!r} {file and stamp(file)}"
        if self._preview is None or self._preview[0] != key:
            if self._preview:
                self._preview[1].cancel()  # Unless it is begun, as while a dimension is typed.
            self._preview = key, self._builder.submit(Preview, part)
        return key
