"""Changes to a case from outside its file: --set key.path=value."""

from __future__ import annotations

import tomllib
from collections.abc import Iterator, Mapping
from typing import Any

from cases.casefile.reading.keys import (
    ABSENT,
    KeyPath,
    child,
    dotted,
    plain_copy,
    resolve,
    value_at,
)
from cases.errors import InputError


def parse_setting(text: str) -> tuple[str, Any]:
    key, equals, value = (part.strip() for part in text.partition("="))
    if not (key and equals and value):
        raise InputError(f'"{text}" is no setting; write key=value, such as part.bore="20 mm"')
    return key, parse_value(value)


def parse_value(text: str) -> Any:
    """A TOML value, or else the text itself. Shells strip quotes, so lists need none inside."""
    text = text.strip()
    try:
        # Inside braces, a # cannot cut the value short.
        (value,) = tomllib.loads(f"line = {{ value = {text} }}")["line"].values()
    except (ValueError, RecursionError):
        if text.startswith("[") and text.endswith("]") and "[" not in text[1:]:
            return [parse_value(entry) for entry in split_values(text[1:-1])]
        return text
    return value


def split_values(text: str) -> list[str]:
    """The pieces between those commas that stand outside quotes and brackets."""
    pieces, depth, quote = [""], 0, ""
    for char in text:
        if quote:
            quote = "" if char == quote else quote
        elif char == '"' or (char == "'" and not pieces[-1][-1:].isalnum()):
            quote = char
        elif char == "," and depth == 0:
            pieces.append("")
            continue
        else:
            depth += (char in "[{") - (char in "]}")
        pieces[-1] += char
    return [piece.strip() for piece in pieces]


def apply_settings(data: Mapping[str, Any], settings: Mapping[str, Any] | None) -> dict[str, Any]:
    """A copy of `data` with the settings made. A key that is set is no longer assumed."""
    changed = plain_copy(data)
    for key, value in (settings or {}).items():
        try:
            path = resolve(changed, key)
        except ValueError as error:
            raise InputError(f"cannot set {key}: {error}") from None
        assumed = child(changed, "assumed")
        if isinstance(assumed, list):
            assumed[:] = [rest for entry in assumed for rest in _without(changed, entry, path)]
        node = changed
        for step in path[:-1]:
            if isinstance(node, dict) and node.get(step) is None:
                node[step] = {}
            node = node[step]
        node[path[-1]] = plain_copy(value)
    return changed


def _without(data: dict[str, Any], entry: Any, changed: KeyPath) -> Iterator[Any]:
    """What remains of an entry of `assumed` once the value at `changed` is given."""
    try:
        path = resolve(data, str(entry))
    except ValueError:
        yield entry  # Validation names the fault.
        return
    if path[: len(changed)] == changed:
        return
    if changed[: len(path)] != path:
        yield entry
        return
    for depth in range(len(path), len(changed)):
        node = value_at(data, changed[:depth])
        if node is ABSENT or node is None:
            return
        for step in node if isinstance(node, dict) else range(len(node)):
            if step != changed[depth]:
                yield dotted(data, (*changed[:depth], step))
