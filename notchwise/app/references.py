"""Keeps steps, blocks and duties in line when a load or a step is renamed or removed."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from cases.casefile.reading.keys import ABSENT, KeyPath, name_of, value_at

_USERS: dict[str, tuple[tuple[str, ...], ...]] = {
    "load": (
        ("step", "factors"), ("step", "turn"), ("block", "amplitude"), ("block", "mean"),
        ("history", "channels"), ("history", "constant"),
    ),
    "step": (("duty", "steps"), ("point", "hand", "step"), ("cut", "hand", "step")),
}  # fmt: skip


def following(data: dict[str, Any], path: KeyPath, value: Any) -> Iterator[tuple[KeyPath, Any]]:
    """The changes that go with setting `value` at `path`; ABSENT removes."""
    renamed = path[2:] == ("name",) and isinstance(value, str) and bool(value.strip())
    if path[0] not in _USERS or not (renamed or (len(path) == 2 and value is ABSENT)):
        return
    names = [name_of(entry) for entry in _entries(data, str(path[0]))]
    old, new = name_of(value_at(data, path[:2])), value.strip() if renamed else ABSENT
    if old is None or names.count(old) > 1 or new in names:
        return
    for table, *keys in _USERS[str(path[0])]:
        for index in range(len(_entries(data, table))):
            place: KeyPath = (table, index, *keys)
            before = value_at(data, place)
            if (after := _replaced(before, old, new)) != before:
                yield place, after or ABSENT


def _entries(data: dict[str, Any], table: str) -> list[Any]:
    entries = data.get(table, [])
    return entries if isinstance(entries, list) else [entries]


def _replaced(value: Any, old: str, new: Any) -> Any:
    if isinstance(value, dict):
        pairs = ((new if key == old else key, entry) for key, entry in value.items())
        return {key: entry for key, entry in pairs if key is not ABSENT}
    if isinstance(value, list):
        return [name for name in (new if n == old else n for n in value) if name is not ABSENT]
    return new if value == old else value
