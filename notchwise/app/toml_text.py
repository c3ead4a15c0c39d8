"""Changes one value in TOML text, and leaves every other line as it is.

tomlkit's own documents count the comment above a table to the table before it, so they lose it
with that table. Here whole statements move as lines, and tomlkit edits inside one of them.
"""

from __future__ import annotations

import copy
import json
import tomllib
from typing import Any

import tomlkit

from cases.casefile.reading.keys import ABSENT, KeyPath, fold
from cases.casefile.reading.syntax import Statement, mended, statements
from cases.errors import InputError

_WIDTH = 100


def changed(text: str, path: KeyPath, value: Any = ABSENT) -> str:
    """Set the value at `path`, or without one remove it. One past the end of a list appends."""
    text = mended(text)
    before = tomllib.loads(text)
    try:
        path, value = _as_written(before, path, value)
        if value is ABSENT:
            if _at(before, path) is ABSENT:
                return text
            while len(path) > 1 and isinstance(path[-2], str) and len(_at(before, path[:-1])) == 1:
                path = path[:-1]  # An empty table or list would only be in the way.
        after = _with(before, path, value)
        result = _rewritten(text, path, after)
        if _canonical(tomllib.loads(result)) == _canonical(after):
            return result
    except (LookupError, TypeError, ValueError):
        pass
    key = ".".join(str(step) for step in path)
    raise InputError(f"{key} is written in a way that the form cannot change; edit it under File")


def _canonical(data: Any) -> str:
    return json.dumps(data, sort_keys=True, default=str)


def _at(node: Any, path: KeyPath) -> Any:
    for step in path:
        if isinstance(node, dict):
            node = node.get(step, ABSENT)
        elif isinstance(node, list) and isinstance(step, int) and 0 <= step < len(node):
            node = node[step]
        else:
            return ABSENT
    return node


def _as_written(data: Any, path: KeyPath, value: Any) -> tuple[KeyPath, Any]:
    """The file may spell a key in its own way, and have a single entry for a list of one."""
    written: KeyPath = ()
    for step in path:
        node = _at(data, written)
        if isinstance(step, int) and node is not ABSENT and not isinstance(node, list):
            if step == 0:
                continue
            return written, [node, value]
        # The keys of these are the user's own names, in which letter case counts.
        named = written and written[-1] in ("factors", "amplitude", "mean", "channels", "constant")
        if isinstance(node, dict) and step not in node and not named:
            step = next((key for key in node if fold(key) == fold(str(step))), step)
        written += (step,)
    return written, value


def _with(data: Any, path: KeyPath, value: Any) -> Any:
    if not path:
        return value
    step, inner = path[0], _at(data, path[:1])
    data = copy.copy(data) if data is not ABSENT else [] if isinstance(step, int) else {}
    if value is ABSENT and len(path) == 1:
        del data[step]
    elif isinstance(data, list) and step == len(data):
        data.append(_with(ABSENT, path[1:], value))
    else:
        data[step] = _with(inner, path[1:], value)
    return data


def _starts(path: KeyPath, start: KeyPath) -> bool:
    return path[: len(start)] == start


def _rewritten(text: str, path: KeyPath, after: Any) -> str:
    lines, found = text.rstrip("\n").split("\n"), statements(text)
    owner = next((s for s in found if not s.is_heading and _starts(path, s.path)), None)
    removed = _count(after, path) < _count(tomllib.loads(text), path)
    if owner and not (removed and owner.path == path):
        old, inner = "\n".join(lines[owner.start : owner.end]), path[len(owner.path) :]
        lines[owner.start : owner.end] = [_edited(old, inner, _at(after, owner.path))]
        return "\n".join(lines) + "\n"
    for each in reversed([each for each in found if _starts(each.path, path)]):
        del lines[each.start : each.end]
        around = lines[max(each.start - 1, 0) : each.start + 1]
        if each.is_heading and each.start and not "".join(around).strip():
            del lines[each.start - 1]
    if not removed:
        _insert(lines, path, after)
    return "\n".join(lines) + "\n"


def _count(data: Any, path: KeyPath) -> int:
    """Of the entries beside the one at `path`, itself included."""
    parent = _at(data, path[:-1])
    return 0 if parent is ABSENT else len(parent)


def _edited(statement: str, inner: KeyPath, value: Any) -> str:
    """A key's statement with a new value. A list over several lines keeps its comments."""
    table = document = tomlkit.parse(statement)
    key, old = next(iter(tomllib.loads(statement).items()))
    while isinstance(table[key], dict) and not isinstance(table[key], tomlkit.items.InlineTable):
        table = table[key]  # type: ignore[assignment]
        key, old = next(iter(old.items()))
    entries: Any = table[key]
    if "\n" in statement and inner and isinstance(old, list) and isinstance(inner[0], int):
        if len(value) < len(old):
            del entries[inner[0]]
        elif len(value) > len(old):
            entries.append(tomlkit.value(_inline(value[-1])))
        else:
            entries[inner[0]] = tomlkit.value(_inline(value[inner[0]]))
    else:
        table[key] = tomlkit.value(_wrapped(value))
    return document.as_string().rstrip("\n")


def _insert(lines: list[str], path: KeyPath, after: Any) -> None:
    found = statements("\n".join(lines))
    known = next(
        (n for n in range(len(path) - 1, 0, -1) if any(_starts(s.path, path[:n]) for s in found)), 0
    )
    path = path[: known + 1]
    value = _at(after, path)
    if isinstance(path[-1], int):
        at = max(each.end for each in found if _starts(each.path, path[:-1]))
        lines[at:at] = _block(path, value)
    elif len(path) == 1 and isinstance(value, dict):
        lines += _block(path, value)
    elif len(path) == 1 and _holds_tables(value):
        lines += [line for entry in value for line in _block((*path, 0), entry)]
    else:
        table, at = _place_for(path, found)
        key = ".".join(_key(str(step)) for step in path[len(table) :])
        lines.insert(at, f"{key} = {_wrapped(value)}")


def _place_for(path: KeyPath, found: list[Statement]) -> tuple[KeyPath, int]:
    """The table that takes a new key, and the line: after its last key, but `on` comes early."""
    headings = [each for each in found if each.is_heading and _starts(path, each.path)]
    heading = max(headings, key=lambda each: len(each.path), default=None)
    at = heading.end if heading else 0
    for each in (each for each in found if each.start >= at):
        if each.is_heading or (path[-1] == "on" and each.path[-1] != "name"):
            break
        at = each.end
    return heading.path if heading else (), at


def _block(path: KeyPath, table: dict[str, Any]) -> list[str]:
    name = ".".join(_key(step) for step in path if isinstance(step, str))
    heading = f"[[{name}]]" if isinstance(path[-1], int) else f"[{name}]"
    return ["", heading, *(f"{_key(key)} = {_wrapped(value)}" for key, value in table.items())]


def _holds_tables(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(v, dict) for v in value)


def _key(key: str) -> str:
    return tomlkit.key(key).as_string()


def _wrapped(value: Any) -> str:
    if len(text := _inline(value)) < _WIDTH - 20 or not isinstance(value, list):
        return text
    return "[\n" + "".join(f"    {_inline(entry)},\n" for entry in value) + "]"


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        pairs = ", ".join(f"{_key(key)} = {_inline(entry)}" for key, entry in value.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    if isinstance(value, str):
        # tomlkit may use escapes that only TOML 1.1 knows.
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    return str(tomlkit.item(value).as_string())
