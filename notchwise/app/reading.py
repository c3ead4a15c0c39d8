"""What the text of a case says as it stands, half filled in or not."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from cases.casefile.reading import parse_data
from cases.casefile.reading.files import content_hash, with_included
from cases.casefile.reading.inputs import input_hash, list_inputs
from cases.casefile.reading.keys import ABSENT, KeyPath, value_at
from cases.casefile.reading.validation import examine
from cases.casefile.reading.wording import MISSING
from cases.casefile.schema.base import Case
from cases.catalogue import schema_for
from cases.errors import InputError
from cases.loader import kind_of
from cases.results.summary import Summary
from notchwise.app.forms import Form, case_form, values_of

Model = TypeVar("Model", bound=BaseModel)

_IN_THE_APP = {
    "give a name from `notchwise materials`": (("material", "name"), "Choose a material"),
    "give at least one [[load]]": (("load",), "Add a load"),
    "fatigue.cycles is missing": (("fatigue", "cycles"), "Give the cycles"),
}
"""Faults that only say what is still to be filled in: where the form shows each, and how."""

_MISSING_KEYS = {
    "needs `on` to say where it acts": "on",
    "give exactly one of on, at; found none": "on",
    "`at` needs `within`": "within",
    "give a detail, which is one of": "detail",
    "a result file states no units": "stress_unit",
    "your own material needs tensile_strength": "tensile_strength",
}
"""Faults of a whole table that one key mends."""


@dataclass(frozen=True)
class Fault:
    path: KeyPath
    text: str
    missing: bool = False
    """Nothing is wrong but that it is not filled in yet."""


@dataclass(frozen=True)
class Reading:
    folder: Path
    kind: str = ""
    schema: type[Case] | None = None
    """None if the text is no TOML, or of no known kind."""
    data: dict[str, Any] = field(default_factory=dict)
    """In the schema's spelling."""
    faults: tuple[Fault, ...] = ()
    case: Case | None = None
    """None if there are faults."""

    @property
    def form(self) -> Form:
        return case_form(self.schema) if self.schema else {"type": "table", "fields": []}

    def files(self) -> set[Path]:
        """All that it names."""
        names = (str(name).strip() for _, name in values_of("file", self.form, self.data))
        paths = (Path(name.replace("\\", "/").replace("\0", "")) for name in names)
        return {(self.folder / _at_home(path)).resolve() for path in paths}

    def entries(self, key: str, table: type[Model]) -> list[Model]:
        """Those of a repeated table that are complete."""
        written = self.data.get(key, [])
        found = (complete(table, each) for each in written) if isinstance(written, list) else ()
        return [each for each in found if each is not None]

    def gave(self, summary: Summary) -> bool:
        """Whether a result is that of this very case, and of its files as they are now."""
        if self.case is None:
            return False
        try:
            if summary.input_hash != input_hash(self.case, _hash_of):
                return False
        except (InputError, OSError):
            return False
        # Some keys count by being written, even with their default value.
        stored, own = summary.inputs, list_inputs(self.case, self.data)
        return [(i.key, i.origin) for i in stored] == [(i.key, i.origin) for i in own]


def read(text: str, path: Path) -> Reading:
    try:
        data = parse_data(text, path.name)
        schema = schema_for(kind := kind_of(data, path.name), data)
        case, spelt, found = examine(schema, data, path.parent)
    except InputError as error:
        return Reading(path.parent, faults=(Fault((), str(error)),))
    faults = [_in_the_app(place or _named_in(text, spelt), text) for place, text in found]
    solved = value_at(spelt, ("part", "results")) is not ABSENT
    if kind == "part" and faults and not (solved or {"load", "bolt", "contact"} & set(spelt)):
        faults.append(_in_the_app((), "give at least one [[load]]"))
    return Reading(path.parent, kind, schema, spelt, tuple(dict.fromkeys(faults)), case)


def complete(table: type[Model], written: Any, folder: Path | None = None) -> Model | None:
    try:
        return table.model_validate(written, context={"folder": folder})
    except ValidationError:
        return None


def stamp(path: Path) -> tuple[int, int]:
    """Changes with the content of a file."""
    status = path.stat()
    return status.st_mtime_ns, status.st_size


def _named_in(text: str, data: dict[str, Any]) -> KeyPath:
    """The first table that a fault of the whole case speaks of."""
    return next(((word,) for word in re.findall(r"\w+", text) if word in data), ())


def _in_the_app(path: KeyPath, text: str) -> Fault:
    if path == ("material",) and text == MISSING:
        text = next(iter(_IN_THE_APP))
    for start, (place, wording) in _IN_THE_APP.items():
        if text.startswith(start) and len(path) <= 1:
            return Fault(place, wording, missing=True)
    if text == MISSING:
        return Fault(path, "Still to be given", missing=True)
    for words, key in _MISSING_KEYS.items():
        if words in text:
            return Fault((*path, key), "Still to be given", missing=True)
    return Fault(path, text)


def _at_home(path: Path) -> Path:
    return path.expanduser() if path.parts[:1] == ("~",) else path


def _hash_of(path: Path) -> str:
    return _hash(path, tuple(map(stamp, _included(path, stamp(path)))))


@lru_cache(maxsize=32)
def _included(path: Path, _stamp: object) -> list[Path]:
    return with_included(path)


@lru_cache(maxsize=32)
def _hash(path: Path, _stamps: object) -> str:
    return content_hash(path)
