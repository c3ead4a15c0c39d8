"""Brings keys and choices into the schema's spelling. The user's own names stay as they are."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel

from cases.casefile import limits
from cases.casefile.reading.annotations import alternatives, entry_of, is_table, keys_of
from cases.casefile.reading.keys import KeyPath, child, fold


@dataclass
class Speller:
    keys: dict[KeyPath, list[str]] = field(default_factory=dict)
    """The keys that each table met so far may hold."""
    faults: list[tuple[KeyPath, str]] = field(default_factory=list)
    """What validation would let pass."""

    def respell(self, value: Any, annotation: Any, path: KeyPath = ()) -> Any:
        kinds = alternatives(annotation)
        if isinstance(value, list):
            if len(value) > limits.STEPS and isinstance(value[0], dict):
                limit = f"{len(value)} entries are above the limit of {limits.STEPS}"
                self.faults.append((path, f"{limit}; give a long record as a [[history]]"))
                return value[:1]
            return [
                self.respell(entry, entry_of(annotation, index), (*path, index))
                for index, entry in enumerate(value)
            ]
        if isinstance(value, dict):
            if tables := [kind for kind in kinds if is_table(kind)]:
                if len(tables) > 1:
                    tables.sort(key=lambda table: _fit(value, table), reverse=True)
                return self._table(value, tables[0], path)
            if (single := entry_of(annotation, 0)) is not Any:
                return self.respell(value, single, path)
            choices = [c for k in kinds if get_origin(k) is dict for c in _choices(get_args(k)[0])]
            return self._entries(
                value, {c: entry_of(annotation, c) for c in choices}, path, annotation
            )
        if isinstance(value, bool) and bool not in kinds and {int, float} & set(kinds):
            self.faults.append((path, f"a number is needed; found {str(value).lower()}"))
            return 1
        return _spelt(value, _choices(annotation)) if isinstance(value, str) else value

    def _table(self, value: dict[str, Any], table: type[BaseModel], path: KeyPath) -> Any:
        keys = keys_of(table)
        self.keys[path] = list(keys)
        return self._entries(value, keys, path, Any)

    def _entries(
        self, value: dict[str, Any], keys: dict[str, Any], path: KeyPath, annotation: Any
    ) -> dict[str, Any]:
        entries: dict[str, Any] = {}
        for written, entry in value.items():
            key = _spelt(written, list(keys))
            if key in entries:
                self.faults.append(((*path, key), "given twice, in two spellings; remove one"))
            entries[key] = self.respell(
                entry, keys.get(key, entry_of(annotation, key)), (*path, key)
            )
        return entries


def _choices(annotation: Any) -> list[Any]:
    literals = [kind for kind in alternatives(annotation) if get_origin(kind) is Literal]
    return [choice for literal in literals for choice in get_args(literal)]


def _spelt(word: str, choices: list[Any]) -> Any:
    if word in choices:
        return word
    alike = [choice for choice in choices if fold(str(choice)) == fold(word)]
    return alike[0] if len(alike) == 1 else word


def _fit(value: dict[str, Any], table: type[BaseModel]) -> tuple[int, int]:
    """How well a member of a union suits: by its tags, then by its keys."""
    keys = keys_of(table)
    tags = [(child(value, key), _choices(annotation)) for key, annotation in keys.items()]
    return (
        sum(len(choices) == 1 and _spelt(str(tag), choices) in choices for tag, choices in tags),
        sum(_spelt(key, list(keys)) in keys for key in value),
    )
