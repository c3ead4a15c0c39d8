"""Turns pydantic's errors into one plain sentence for each faulty key."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

from pydantic_core import ErrorDetails

from cases.casefile.reading.keys import KeyPath, child, dotted, fold, name_of, suggest
from cases.casefile.units.conversion import describe

# By the first word of the error's type.
_NEEDED = {
    "string": "text in quotes",
    "int": "a whole number",
    "float": "a number",
    "finite": "a finite number",
    "bool": "true or false",
    "tuple": "a list in [ ]",
    "list": "a list in [ ]",
    "dict": "a table",
    "model": "a table",
    "date": "a date such as 2016-12-31",
}
_BOUNDS = {
    "greater_than": "greater than",
    "greater_than_equal": "at least",
    "less_than": "less than",
    "less_than_equal": "at most",
}
MISSING = "missing; this key is required"


@dataclass(frozen=True)
class _Fault:
    path: KeyPath
    branches: tuple[tuple[KeyPath, str], ...]
    """Where pydantic tried a member of a union, and which."""
    error: ErrorDetails

    @property
    def needed(self) -> str | None:
        """The kind of value that was expected, if another kind was found."""
        kind = self.error["type"]
        if kind == "literal_error":
            return self.error["ctx"]["expected"].replace("'", '"')
        if kind == "value_error":
            own = re.fullmatch(r"(a .*) is needed(?:, such as .*)?; found .*", _own(self.error))
            return own[1] if own else None
        return None if kind == "string_too_short" else _NEEDED.get(kind.split("_")[0])


def reword(
    errors: Sequence[ErrorDetails], data: Any, keys: Mapping[KeyPath, list[str]]
) -> list[tuple[KeyPath, str]]:
    """The place and wording of each fault. `keys` are those that each table may hold."""
    faults = _likeliest([_locate(error, data) for error in errors])
    holders = {fault.path[:end] for fault in faults for end in range(len(fault.path))}
    by_place = defaultdict(list)
    for fault in faults:
        # A list whose entries are faulty also counts as too short.
        if fault.error["type"] != "too_short" or fault.path not in holders:
            by_place[fault.path].append(fault)
    worded = []
    for path, alike in by_place.items():
        if len(alike) > 1 and all(fault.needed for fault in alike):
            needed = " or ".join(dict.fromkeys(str(fault.needed) for fault in alike))
            worded.append((path, f"{needed} is needed; found {describe(alike[0].error['input'])}"))
        else:
            worded.append((path, _sentence(alike[0], data, keys)))
    meant = {(*p[:-1], m[1]) for p, text in worded if (m := re.search(r"mean (\w+)\?$", text))}
    return [(path, text) for path, text in worded if text != MISSING or path not in meant]


def place(data: Any, path: KeyPath) -> str:
    """Such as `part.bore`, or `load "bending", moment`."""
    text, gap = "", ""
    for step in path:
        data = child(data, step)
        if isinstance(step, str):
            text, gap = f"{text}{gap}{step}", "."
        elif isinstance(data, dict):
            name = name_of(data)
            text, gap = f'{text} "{name}"' if name else f"{text} {step + 1}", ", "
        else:
            text, gap = f"{text}, entry {step + 1}", ", "
    return text


def _locate(error: ErrorDetails, node: Any) -> _Fault:
    """Keeps those steps of pydantic's location that are in the data."""
    path: KeyPath = ()
    branches = []
    location = error["loc"]
    for depth, step in enumerate(location, 1):
        of_key = depth == len(location) and error["type"] in ("missing", "extra_forbidden")
        if isinstance(step, int):
            if isinstance(node, list) and step < len(node):
                path, node = (*path, step), node[step]
        elif isinstance(node, dict) and (step in node or of_key):
            path, node = (*path, step), node.get(step)
        else:
            branches.append((path, step))
    return _Fault(path, tuple(branches), error)


def _likeliest(faults: list[_Fault], level: int = 0) -> list[_Fault]:
    """Of each union, the faults of the member that the user most likely meant."""
    kept = [fault for fault in faults if len(fault.branches) <= level]
    unions: dict[KeyPath, dict[str, list[_Fault]]] = defaultdict(lambda: defaultdict(list))
    for fault in faults:
        if len(fault.branches) > level:
            path, member = fault.branches[level]
            unions[path][member].append(fault)
    for path, members in unions.items():
        tried = [_likeliest(member, level + 1) for member in members.values()]
        fitting = [m for m in tried if any(f.path != path or not f.needed for f in m)]
        fitting.sort(key=len)
        kept += fitting[0] if fitting else [fault for member in tried for fault in member]
    return kept


def _own(error: ErrorDetails) -> str:
    return str(error.get("ctx", {}).get("error", error["msg"]))


def _sentence(fault: _Fault, data: Any, keys: Mapping[KeyPath, list[str]]) -> str:
    error = fault.error
    kind, given, context = error["type"], error["input"], error.get("ctx", {})
    found = f"found {describe(given)}"
    if kind in ("value_error", "assertion_error"):
        return _own(error)
    if kind == "extra_forbidden":
        return f"unknown key; {_instead(fault.path, data, keys)}"
    if kind == "missing":
        return MISSING if isinstance(error["loc"][-1], str) else f"too few values; {found}"
    if kind == "union_tag_not_found":
        return f"the key {context['discriminator'].strip(chr(39))} is missing"
    if kind in ("literal_error", "union_tag_invalid"):
        expected = context.get("expected") or context["expected_tags"]
        choices = re.findall(r"'([^']*)'", expected) or re.findall(r"\d+", expected)
        word = context.get("tag", given)
        return f"{describe(word)} is not a choice; {suggest(str(word), choices)}"
    if kind == "too_long":
        hint = "; decimals take a point, not a comma" if _has_integers(given) else ""
        return f"takes at most {context['max_length']} values; {found}{hint}"
    if kind in ("too_short", "string_too_short"):
        least = context["min_length"]
        return "cannot be empty" if least == 1 else f"needs at least {least} entries; {found}"
    if kind in _BOUNDS:
        return f"must be {_BOUNDS[kind]} {next(iter(context.values())):g}; {found}"
    if len(fault.path) == 1 and fault.needed:
        (key,) = fault.path
        if isinstance(given, dict) and fault.needed == _NEEDED["list"]:
            return f"this table can repeat, so write [[{key}]] with double brackets"
        if isinstance(given, list) and fault.needed == _NEEDED["dict"]:
            return f"there is only one such table, so write [{key}] with single brackets"
    return f"{fault.needed} is needed; {found}" if fault.needed else f"{error['msg']}; {found}"


def _has_integers(given: Any) -> bool:
    return isinstance(given, list) and sum(isinstance(entry, int) for entry in given) > 1


def _instead(path: KeyPath, data: Any, keys: Mapping[KeyPath, list[str]]) -> str:
    key, known = str(path[-1]), keys.get(path[:-1], [])
    if not get_close_matches(fold(key), known, n=1, cutoff=0.8):
        for table, allowed in keys.items():
            if fold(key) in allowed and not table:
                return "it belongs at the top of the file, above the first table"
            if fold(key) in allowed and len(table) == 1:
                return f"it belongs under [{dotted(data, table)}]"
        if len(longer := [name for name in known if fold(key) in name.split("_")]) == 1:
            return f"did you mean {longer[0]}?"
    return suggest(key, known) if known else "remove it"
