"""Plain data to a validated model, or to one error that lists every fault."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from cases.casefile.reading.inputs import assumed_paths
from cases.casefile.reading.keys import ABSENT, KeyPath, child, fold, plain_copy, value_at
from cases.casefile.reading.spelling import Speller
from cases.casefile.reading.syntax import key_lines, parse_data
from cases.casefile.reading.wording import place, reword
from cases.errors import InputError

Model = TypeVar("Model", bound=BaseModel)

NEWEST_FORMAT = 1
_MOST_FAULTS = 30


def validate(
    model_class: type[Model],
    data: Mapping[str, Any],
    *,
    origin: str,
    folder: Path,
    text: str | None = None,
) -> Model:
    """`origin` names the source in messages, `text` gives them lines, paths start at `folder`."""
    version = child(data, "format")
    if isinstance(version, int | float) and version > NEWEST_FORMAT:
        raise InputError(
            f"{origin}: format {version} is newer than this version of Notchwise, which reads "
            f"format {NEWEST_FORMAT}; upgrade Notchwise"
        )
    model, spelt, faults = examine(model_class, data, folder)
    if model is None:
        raise InputError(_listing(faults, data, spelt, origin, text))
    return model


def examine(
    model_class: type[Model], data: Mapping[str, Any], folder: Path
) -> tuple[Model | None, Any, list[tuple[KeyPath, str]]]:
    """The model unless it has faults, the data in the schema's spelling, and each fault's place."""
    speller = Speller()
    spelt = speller.respell(plain_copy(data), model_class)
    faults = speller.faults
    try:
        model = model_class.model_validate(spelt, context={"folder": folder})
    except ValidationError as error:
        return None, spelt, faults + reword(error.errors(include_url=False), spelt, speller.keys)
    try:
        assumed_paths(model)
    except InputError as error:
        faults.append((("assumed",), str(error)))
    return None if faults else model, spelt, faults


def _listing(
    faults: list[tuple[KeyPath, str]], data: Any, spelt: Any, origin: str, text: str | None
) -> str:
    saved = parse_data(text, origin) if text else None
    lines = {_folded(path): line for path, line in key_lines(text or "").items()}
    listed = []
    for path, fault in faults:
        starts = (_folded(path[:end]) for end in range(len(path), 0, -1))
        line = next((lines[start] for start in starts if start in lines), 0)
        value = value_at(data, path)
        source = f"{origin}, line {line}" if line else origin
        if saved is not None and path and value is not ABSENT:
            before = value_at(saved, path)
            # repr, because NaN differs from itself.
            if repr(before) != repr(value) and (before is ABSENT or not isinstance(value, dict)):
                source = f"{origin}, as set"
        listed.append((line, ": ".join(filter(None, (source, place(spelt, path), fault)))))
    messages = [message for _, message in sorted(listed, key=lambda entry: entry[0])]
    if len(messages) > _MOST_FAULTS:
        messages[_MOST_FAULTS:] = [f"... and {len(messages) - _MOST_FAULTS} more"]
    return "\n".join(messages)


def _folded(path: KeyPath) -> KeyPath:
    return tuple(fold(step) if isinstance(step, str) else step for step in path)
