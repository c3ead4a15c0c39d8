"""From a file, a built-in name or plain data to a validated case."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from os import PathLike
from pathlib import Path
from typing import Any

from cases.casefile.reading import apply_settings, parse_data, read_case_text, validate
from cases.casefile.reading.keys import ABSENT, child, fold
from cases.casefile.schema.base import Case
from cases.catalogue import KINDS, STRUCTURES, schema_for, template_text
from cases.errors import InputError

Source = str | PathLike[str] | Mapping[str, Any]


@dataclass(frozen=True)
class LoadedCase:
    case: Case
    data: Mapping[str, Any]
    """As written, with the settings applied."""
    origin: str
    """What messages call it."""
    folder: Path
    """Where its relative paths start."""


def load_case(
    source: Source, settings: Mapping[str, Any] | None = None, *, folder: Path | None = None
) -> LoadedCase:
    """`folder` is where the paths of plain data start; by default the current one."""
    text, origin, folder = None, "case", folder or Path.cwd()
    if isinstance(source, Mapping):
        data = dict(source)
    else:
        path = Path(source)
        if str(source) in STRUCTURES and not path.is_file():
            text, origin = template_text(str(source)), str(source)
        else:
            path = _case_file(path)
            text, origin, folder = read_case_text(path), path.name, path.resolve().parent
        data = parse_data(text, origin)
    try:
        data = apply_settings(data, settings or {})
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None
    schema = schema_for(kind_of(data, origin), data)
    return LoadedCase(
        validate(schema, data, origin=origin, folder=folder, text=text), data, origin, folder
    )


def _case_file(path: Path) -> Path:
    """A folder stands for the one case file in it."""
    if path.is_dir() and len(inside := sorted(path.glob("*.toml"))) == 1:
        return inside[0]
    if not path.exists() and not path.suffix:
        close = get_close_matches(path.name.lower(), STRUCTURES, n=1)
        remedy = f"did you mean {close[0]}?" if close else f"those are {', '.join(STRUCTURES)}"
        raise InputError(f"{path} is no file and no built-in case; {remedy}")
    return path


def kind_of(data: Mapping[str, Any], origin: str) -> str:
    version, written = child(data, "format"), child(data, "kind")
    if written is ABSENT and child(data, "part") is not ABSENT:
        return "part"
    if kind := {fold(name): name for name in KINDS}.get(fold(str(written))):
        return kind
    if isinstance(version, int) and version > 1:
        return "point"  # Validation then says that the format is too new.
    found = "is missing" if written is ABSENT else f'"{written}" is unknown'
    raise InputError(f"{origin}: kind {found}; write kind = one of {', '.join(KINDS)}")
