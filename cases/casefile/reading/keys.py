"""Dotted keys such as load.bending.moment, and the places in a case that they mean."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from difflib import get_close_matches
from typing import Any
from unicodedata import normalize

from cases.casefile import limits
from cases.errors import InputError

KeyPath = tuple[str | int, ...]
"""Keys of tables, and positions in lists from 0."""

ABSENT: Any = object()


def fold(word: str) -> str:
    """What is left of a key or choice when letter case and the kind of word gap do not count."""
    return re.sub(r"[-_\s]+", "_", normalize("NFKC", word).strip().casefold())


def suggest(word: str, choices: Iterable[str]) -> str:
    known = {fold(choice): choice for choice in choices}
    if close := get_close_matches(fold(word), known, n=1, cutoff=0.7):
        return f"did you mean {known[close[0]]}?"
    listed = list(known.values())
    return f"there are: {', '.join(listed[:30])}{', ...' if len(listed) > 30 else ''}"


def plain_copy(value: Any, depth: int = 0) -> Any:
    """A copy made of dicts, lists and Python's own numbers."""
    if depth > limits.NESTING:
        raise InputError(f"the case is nested more than {limits.NESTING} deep; check its brackets")
    if isinstance(value, Mapping):
        return {str(key): plain_copy(entry, depth + 1) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [plain_copy(entry, depth + 1) for entry in value]
    return value.tolist() if hasattr(value, "tolist") else value


def name_of(entry: object) -> str | None:
    if isinstance(entry, Mapping):
        for key, value in entry.items():
            if fold(key) == "name" and isinstance(value, str):
                return value.strip()
    return None


def child(node: Any, step: str | int) -> Any:
    """One step into data as written: in any letter case, a single entry standing for a list."""
    if isinstance(step, int):
        if isinstance(node, list | tuple):
            return node[step] if step < len(node) else ABSENT
        return node if step == 0 else ABSENT
    if not isinstance(node, Mapping):
        return ABSENT
    if step in node:
        return node[step]
    return next((value for key, value in node.items() if fold(key) == fold(step)), ABSENT)


def value_at(data: Any, path: KeyPath) -> Any:
    for step in path:
        data = child(data, step)
    return data


def dotted(data: Any, path: KeyPath) -> str:
    """The key that `resolve` turns into `path`."""
    words = []
    for step in path:
        data = child(data, step)
        words.append(step if isinstance(step, str) else name_of(data) or str(step + 1))
    return ".".join(words)


def resolve(data: Mapping[str, Any], key: str) -> KeyPath:
    """The place that a dotted key means. Keys that the data lacks are taken as written."""
    words = [word.strip().strip("\"'") for word in normalize("NFC", key).split(".")]
    if not words[0] or not words[-1]:
        raise ValueError("write a key such as part.fillet_radius")
    names = set(_names(data))
    path: KeyPath = ()
    node: Any = data
    while words:
        step: str | int
        if isinstance(node, list | tuple):
            step, words = _entry(node, words, dotted(data, path))
            node = node[step]
        elif isinstance(node, Mapping) or node is ABSENT or node is None:
            table = node if isinstance(node, Mapping) else {}
            # A single table may stand for a list of one.
            own = _leading(words, ["1", name_of(table) or "1"])
            if own and path and table and words[0] not in table:
                words = own[1] or words
            step, words = _key(table, words, names)
            node = table.get(step, ABSENT)
        else:
            raise ValueError(f"{dotted(data, path)} is a single value, with no {words[0]} in it")
        path += (step,)
    return path


def _key(table: Mapping[str, Any], words: list[str], names: set[str]) -> tuple[str, list[str]]:
    # Two names of the user's may differ in letter case alone.
    alike = [key for key in table if key not in names or words[0] not in names]
    return (
        _leading(words, table)
        or _leading(words, alike, folded=True)
        or _leading(words, names)
        or (words[0], words[1:])
    )


def _entry(entries: Any, words: list[str], owner: str) -> tuple[int, list[str]]:
    names = [name_of(entry) or "" for entry in entries]
    if found := _leading(words, names) or _leading(words, names, folded=True):
        return names.index(found[0]), found[1]
    if words[0].isdecimal() and 1 <= int(words[0]) <= len(entries):
        return int(words[0]) - 1, words[1:]
    if len(entries) == 3 and words[0] in ("x", "y", "z") and not isinstance(entries[0], Mapping):
        return "xyz".index(words[0]), words[1:]
    remedy = f"give a number from 1 to {len(entries)}"
    if any(names):
        remedy += f" or a name; {suggest(words[0], filter(None, names))}"
    raise ValueError(f'{owner} has no entry "{words[0]}"; {remedy}')


def _leading(
    words: list[str], choices: Iterable[str], *, folded: bool = False
) -> tuple[str, list[str]] | None:
    """The longest choice that the words start with, and the words after it."""
    for choice in sorted(choices, key=len, reverse=True):
        parts = [part.strip() for part in choice.split(".")]
        start = words[: len(parts)]
        if start == parts or (folded and list(map(fold, start)) == list(map(fold, parts))):
            return choice, words[len(parts) :]
    return None


def _names(data: Mapping[str, Any]) -> Iterator[str]:
    for entries in data.values():
        if isinstance(entries, list | tuple):
            yield from filter(None, map(name_of, entries))
