"""The record of what went into a run: every input with its origin, and their hash."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel

from cases.casefile.reading.annotations import entry_of, keys_of, unit_of
from cases.casefile.reading.files import content_hash
from cases.casefile.reading.keys import (
    ABSENT,
    KeyPath,
    child,
    dotted,
    fold,
    plain_copy,
    resolve,
    suggest,
    value_at,
)
from cases.errors import InputError
from cases.results.records import Input

_NOT_INPUTS = ("format", "kind", "title", "assumed", "source")


@dataclass(frozen=True)
class Leaf:
    """A value that is listed on one line: a number, a vector, a selector, a file."""

    path: KeyPath
    value: Any
    annotation: Any


def list_inputs(case: BaseModel, data: Mapping[str, Any]) -> tuple[Input, ...]:
    """Every value of a validated case; `data` is what it was validated from."""
    tree, assumed = as_tree(case), assumed_paths(case)
    inputs = []
    for leaf in leaves(case):
        path, written = leaf.path, _written(data, leaf.path)
        in_list = any(isinstance(step, int) for step in path)
        if path[0] in _NOT_INPUTS or (path[-1] == "name" and isinstance(path[-2:][0], int)):
            continue
        if (
            leaf.value is None
            or leaf.value in ((), "")
            or (written is ABSENT and in_list and leaf.value is False)
        ):
            continue
        origin: Literal["given", "assumed", "default"] = "default" if written is ABSENT else "given"
        covered = any(path[: len(start)] == start[: len(path)] for start in assumed)
        if path in assumed or (covered and written is not ABSENT):
            origin = "assumed"
        value = _shown(leaf.value, leaf.annotation)
        as_written = _shown(plain_copy(written), Any) if _has_text(written) else ""
        inputs.append(
            Input(
                key=dotted(tree, path),
                value=value,
                as_written="" if as_written in (value, f"[{value}]") else as_written,
                origin=origin,
            )
        )
    return tuple(inputs)


def assumed_paths(case: BaseModel) -> set[KeyPath]:
    paths = set()
    entries = getattr(case, "assumed", ())
    tree = as_tree(case) if entries else {}
    for entry in entries:
        try:
            path = resolve(tree, entry)
        except ValueError as error:
            raise InputError(f'"{entry}" is marked as assumed, but {error}') from None
        if value_at(tree, path) is ABSENT:
            keys = (dotted(tree, leaf.path) for leaf in leaves(case))
            raise InputError(
                f'"{entry}" is marked as assumed, but is no key; {suggest(entry, keys)}'
            )
        paths.add(path)
    return paths


def input_hash(case: BaseModel, hash_file: Callable[[Path], str] = content_hash) -> str:
    """SHA-256 of the validated values and the files' content, wherever they lie."""

    def essence(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: essence(entry) for key, entry in value.items()}
        if isinstance(value, list):
            return [essence(entry) for entry in value]
        if isinstance(value, Path):
            return hash_file(value)
        if isinstance(value, float | int) and not isinstance(value, bool):
            return f"{value + 0.0:.14g}"
        return value

    values = essence(as_tree(case))
    values.pop("assumed", None)
    return hashlib.sha256(json.dumps(values, sort_keys=True, default=str).encode()).hexdigest()


def validated(case: BaseModel, key: str) -> tuple[Any, str]:
    """The value of a dotted key, and its unit."""
    value: Any = case
    annotation: Any = Any
    for step in resolve(as_tree(case), key):
        entries = _entries(value, annotation) if isinstance(value, BaseModel | dict | tuple) else ()
        value, annotation = next(
            ((v, a) for s, v, a in entries if fold(str(s)) == fold(str(step))), (None, Any)
        )
    if isinstance(value, tuple) and len(value) == 1:
        value, annotation = value[0], entry_of(annotation, 0)
    return value, unit_of(annotation)


def as_tree(value: Any) -> Any:
    """Validated values as dicts and lists, under the keys of a case file."""
    if isinstance(value, BaseModel | dict):
        return {key: as_tree(entry) for key, entry, _ in _entries(value, Any)}
    return [as_tree(entry) for entry in value] if isinstance(value, list | tuple) else value


def leaves(value: Any, annotation: Any = Any, path: KeyPath = ()) -> Iterator[Leaf]:
    if _is_leaf(value):
        yield Leaf(path, value, annotation)
    else:
        for step, entry, kind in _entries(value, annotation):
            yield from leaves(entry, kind, (*path, step))


def _entries(value: Any, annotation: Any) -> Iterator[tuple[Any, Any, Any]]:
    if isinstance(value, BaseModel):
        for name, (key, kind) in zip(
            type(value).model_fields, keys_of(type(value)).items(), strict=True
        ):
            yield key, getattr(value, name), kind
        value = value.model_extra or {}
    for step, entry in value.items() if isinstance(value, dict) else enumerate(value):
        yield step, entry, entry_of(annotation, step)


def _is_leaf(value: Any) -> bool:
    if isinstance(value, BaseModel):
        # A table with its own wording, such as a selector, reads best on one line.
        return type(value).__str__ is not BaseModel.__str__
    if isinstance(value, list | tuple):
        return all(map(_is_leaf, value))
    return not isinstance(value, dict)


def _written(data: Any, path: KeyPath) -> Any:
    """The value as written. A bare value may stand for a table whose first key it is."""
    parent = value_at(data, path[:-1])
    if isinstance(parent, str | int) and path[-1] in ("name", "column"):
        return parent
    return child(parent, path[-1])


def _has_text(written: Any) -> bool:
    if isinstance(written, Mapping):
        written = list(written.values())
    if isinstance(written, list | tuple):
        return any(map(_has_text, written))
    return isinstance(written, str)


def _shown(value: Any, annotation: Any) -> str:
    if isinstance(value, list | tuple):
        entries = [_shown(entry, entry_of(annotation, i)) for i, entry in enumerate(value)]
        if value and isinstance(value[0], BaseModel):
            return "; ".join(entries)
        unit = unit_of(entry_of(annotation, 0))
        if unit and all(entry.endswith(f" {unit}") for entry in entries):
            return f"[{', '.join(entry.removesuffix(f' {unit}') for entry in entries)}] {unit}"
        return f"[{', '.join(entries)}]"
    if isinstance(value, BaseModel | dict):
        return ", ".join(
            entry if key == "name" else f"{key} = {_shown(entry, kind)}"
            for key, entry, kind in _entries(value, annotation)
            if entry is not None
        )
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float | int):
        return f"{value:.10g} {unit_of(annotation)}".strip()
    return value.name if isinstance(value, Path) else str(value)
