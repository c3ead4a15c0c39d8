"""TOML text to plain data, with syntax errors in the user's terms."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from cases.casefile import limits
from cases.casefile.reading.keys import KeyPath
from cases.casefile.reading.text import decode, read_bytes
from cases.casefile.units.numbers import plain
from cases.errors import InputError

_STRING_OR_COMMENT = re.compile(
    r'''"""(?:[^\\]|\\.)*?"{3,5}|'{3}.*?'{3,5}|"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|#[^\n]*''', re.DOTALL
)
_POSITION = re.compile(r"(.*) \(at (?:line (\d+), column \d+|end of document)\)")
_BY_MESSAGE = {
    "overwrite|twice|redefine|Duplicate|immutable": (
        "this key or table is given twice; remove one, or write a repeated table as [[name]]"
    ),
    "Unescaped|hex value|Unicode scalar": (
        "a backslash in double quotes starts an escape; use forward slashes or single quotes"
    ),
    r"Illegal character '\\n'|Unterminated|Expected \"'": "a closing quote is missing",
}
_BY_LINE = {
    "[“”„‘’]": 'typographic quotes are not TOML; type plain ones (")',
    r"=\s*[+-]?[\d.]+,\d": "a number takes a decimal point and no thousands mark, such as 1200.5",
    r"=\s*$": "the value is missing",
    r"\b(?:True|TRUE|False|FALSE)\b": "write true and false in lower case",
    r"[=,\[]\s*[+-]?(?:\.\d|\d+\.(?!\d)|0\d+\s*(?:$|[,\]}]))": (
        "write a digit on each side of a decimal point and no leading zeros, such as 0.5 or 5.0"
    ),
    r"[=,\[]\s*[+-]?[\d.]+\s*[*/^+]\s*\d": "a case file does no arithmetic; write the result",
    r"[=,\[]\s*[+-]?[\d.]+\s*(?![eE][+-]?\d)(?:[^\W\d]|[°%])": (
        'a number with a unit goes in quotes, such as "5 mm"'
    ),
    r"=\s*(?!true|false)[^\W\d]": 'text goes in quotes, such as "steel"',
    r"=.*;": "separate values with commas, and start a comment with #",
    r"^[^=\[]*$": "write key = value, and start a comment with #",
    r"^[^=\[]*(?:\w\s+\w|[^\x00-\x7f])[^=]*=|[{,][^=,]*(?:\w\s+\w|[^\x00-\x7f])[^=,]*=": (
        "a key with spaces or accents goes in quotes"
    ),
}


def read_case_text(path: str | Path) -> str:
    path = Path(path)
    return decode(read_bytes(path, limits.CASE_FILE_BYTES), path.name)


def read_data(path: str | Path) -> dict[str, Any]:
    """The tables of a case file."""
    return parse_data(read_case_text(path), Path(path).name)


def parse_data(text: str, origin: str) -> dict[str, Any]:
    text, code = _tidy(text)
    try:
        data = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(_explain(str(error), text, code, origin)) from None
    except (RecursionError, ValueError):
        raise InputError(f"{origin}: a value is nested too deeply or is too long") from None
    if doubt := _decimal_comma(text, code):
        line = code.count("\n", 0, doubt.start()) + 1
        raise InputError(
            f"{origin}, line {line}: {doubt.group()} may be one number with a decimal comma, or "
            "two numbers; write a decimal point, or put a space after every comma of the list"
        )
    return data


class Statement(NamedTuple):
    """A table's heading, or a key with its value."""

    path: KeyPath
    is_heading: bool
    start: int
    end: int
    """Its lines, as a slice."""


def statements(text: str) -> list[Statement]:
    """Of valid TOML, in order."""
    found = []
    entries: dict[KeyPath, int] = {}
    table: KeyPath = ()
    starts, bare = list(_statements(text)), _tidy(text)[1].split("\n")
    following = [number - 1 for number, _, _ in starts[1:]] + [len(bare)]
    for (number, line, code), end in zip(starts, following, strict=False):
        if is_heading := code.lstrip().startswith("["):
            *parents, last = _dotted(line[: code.rindex("]")].strip("[] \t"))
            table = ()
            for key in parents:
                table += (key,)
                table += (entries[table],) if table in entries else ()
            table += (last,)
            if code.lstrip().startswith("[["):
                entries[table] = entries.get(table, -1) + 1
                table += (entries[table],)
            path = table
        else:
            path = (*table, *_dotted(line[: code.index("=")]))
        while not bare[end - 1].strip():
            end -= 1
        found.append(Statement(path, is_heading, number - 1, end))
    return found


def key_lines(text: str) -> dict[KeyPath, int]:
    """The line of each table and key of valid TOML."""
    lines: dict[KeyPath, int] = {}
    for each in statements(text):
        for end in range(1, len(each.path) + 1):
            lines.setdefault(each.path[:end], each.start + 1)
    return lines


def mended(text: str) -> str:
    """With plain spaces and minus signs in place of pasted ones, outside strings and comments."""
    return _tidy(text)[0]


def _statements(text: str) -> Iterator[tuple[int, str, str]]:
    text, code = _tidy(text)
    depth = 0
    for number, (line, bare) in enumerate(zip(text.split("\n"), code.split("\n"), strict=True), 1):
        if depth == 0 and ("=" in bare or bare.lstrip().startswith("[")):
            yield number, line, bare
        depth += _open_brackets(bare)


def _open_brackets(code: str) -> int:
    return code.count("[") + code.count("{") - code.count("]") - code.count("}")


def _dotted(key: str) -> list[str]:
    keys, node = [], tomllib.loads(f"{key} = 0")
    while isinstance(node, dict):
        ((name, node),) = node.items()
        keys.append(name)
    return keys


def _tidy(text: str) -> tuple[str, str]:
    """The text with pasted spaces and minus signs mended, and with strings and comments masked."""

    def mask(match: re.Match[str]) -> str:
        return re.sub(r"[^\n]", " " if match.group().startswith("#") else '"', match.group())

    def mend(match: re.Match[str]) -> str:
        masked = code[match.start()] != match.group()
        return match.group() if masked else plain(match.group()) or " "

    code = _STRING_OR_COMMENT.sub(mask, text)
    text = re.sub(r"[^\x00-\x7f]", mend, text)
    return text, _STRING_OR_COMMENT.sub(mask, text)


def _decimal_comma(text: str, code: str) -> re.Match[str] | None:
    """TOML reads [1,5, 2] as three numbers; uneven spacing betrays what was meant."""
    for entries in re.finditer(r"\[[^\[\]{}]*\]", code):
        start, end = entries.span()
        if re.search(r",[ \t]+\S", entries.group()) and not re.search(r"\d\.\d", text[start:end]):
            for pair in re.compile(r"\d+,\d+").finditer(code, start, end):
                if pair.group() != "0,0":
                    return pair
    return None


def _explain(message: str, text: str, code: str, origin: str) -> str:
    position = _POSITION.fullmatch(message)
    lines, bare = text.rstrip().split("\n"), code.split("\n")
    number = min(int(position[2]), len(lines)) if position and position[2] else len(lines)
    remedies = [remedy for cue, remedy in _BY_MESSAGE.items() if re.search(cue, message)]
    if not remedies and _open_brackets(code) > 0:
        number = max((n for n, _, _ in _statements(text) if n <= number), default=number)
        remedies.append("a closing bracket is missing")
    remedies += [r for cue, r in _BY_LINE.items() if re.search(cue, bare[number - 1][:300])]
    remedies.append(f"not valid TOML ({position[1] if position else message})")
    return f"{origin}, line {number}: {remedies[0]}\n    {lines[number - 1].strip()[:120]}"
