"""Write the reference pages of the case-file keys from the schema. A test keeps them in step."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from cases.casefile.reading.annotations import alternatives, is_table, keys_of, unit_of
from cases.casefile.reading.help import about
from cases.casefile.schema.base import Case
from cases.casefile.schema.geometry import shape_table
from cases.casefile.schema.selectors import Selector
from cases.catalogue import KINDS, schema_for
from fatigue import OVERRIDE_KEYS
from geometry.shapes import SHAPES

DOCS = Path(__file__).resolve().parents[1] / "docs"
_NOTICE = "<!-- Written by scripts/write_reference.py from the schema. -->"
_PLAIN = {str: "text", bool: "true or false", int: "whole number", Path: "file", date: "date"}

_INTRODUCTION = """\
A case is a TOML file; `notchwise new part DIR` writes one to start from. The column "value" gives
the unit of a bare number, and any quantity may [carry its own](input.md). `[[name]]` is a table
that may repeat. The built-in structures have [their own keys](cases/keys.md)."""


class Reference:
    """Describes each table once, and links to it wherever it stands again."""

    def __init__(self) -> None:
        self.page = ""
        self._links: dict[type, tuple[str, str]] = {}

    def table(self, table: type[BaseModel], heading: str, path: str = "") -> Iterator[str]:
        anchor = "".join(c for c in heading.replace(" ", "-") if c.isalnum() or c in "-_").lower()
        self._links[table] = (self.page, anchor)
        rows, nested = [], []
        for (key, annotation), field in zip(
            keys_of(table).items(), table.model_fields.values(), strict=True
        ):
            if issubclass(table, Case) and key in Case.model_fields:
                continue
            for inner, repeats in _tables_in(annotation):
                if inner not in self._links:
                    name = f"[[{path}{key}]]" if repeats else f"[{path}{key}]"
                    title = f"{heading.split(':')[0]}: `{name}`"
                    nested.append(list(self.table(inner, title, f"{path}{key}.")))
            cells = f"`{key}`", self._value(annotation), _default(field), _about(table, key)
            rows.append(f"| {' | '.join(cells)} |")
        yield f"{'###' if path else '##'} {heading}\n"
        yield "| key | value | default | meaning |\n|---|---|---|---|\n" + "\n".join(rows) + "\n"
        for lines in nested:
            yield from lines

    def _value(self, annotation: Any) -> str:
        kinds = dict.fromkeys(self._kind(kind, annotation) for kind in alternatives(annotation))
        return " or ".join(kinds)

    def _kind(self, kind: Any, annotation: Any) -> str:
        origin, arguments = get_origin(kind), get_args(kind)
        if is_table(kind):
            page, anchor = self._links[kind]
            target = f"{'' if page == self.page else '../' + page}#{anchor}"
            return f"[{'selector' if kind is Selector else 'table'}]({target})"
        if origin is Literal:
            return ", ".join(f"`{choice}`" for choice in arguments)
        if origin is dict:
            return f"name = {self._value(arguments[1])}"
        if origin is tuple and arguments[-1] is ...:
            return f"list: {self._value(arguments[0])}"
        if origin is tuple:
            entries = [self._value(each) for each in arguments]
            return (
                f"{len(entries)} × {entries[0]}" if len(set(entries)) == 1 else ", ".join(entries)
            )
        return _PLAIN.get(kind) or unit_of(annotation).replace("*", "·") or "number"


def _tables_in(annotation: Any, repeats: bool = False) -> Iterator[tuple[type[BaseModel], bool]]:
    for kind in alternatives(annotation):
        if is_table(kind):
            yield kind, repeats
        elif get_origin(kind) in (tuple, dict):
            for argument in get_args(kind):
                yield from _tables_in(argument, get_origin(kind) is tuple)


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    value = field.default
    if isinstance(value, bool | str) and value != "":
        return f"`{str(value).lower() if isinstance(value, bool) else value}`"
    return f"{value:g}" if isinstance(value, int | float) else ""


def _about(table: type[BaseModel], key: str) -> str:
    return about(table, key).replace("|", "\\|")


def pages() -> dict[Path, str]:
    reference = Reference()
    reference.page = "case-file.md"
    common = "\n".join(f"| `{key}` | {_about(Case, key)} |" for key in Case.model_fields)
    general = [
        f"# Case-file reference\n\n{_NOTICE}\n\n{_INTRODUCTION}\n",
        f"Every kind has these keys. The kinds are {', '.join(f'`{k}`' for k in KINDS)}.\n",
        f"| key | meaning |\n|---|---|\n{common}\n",
        *reference.table(Selector, "Selectors"),
        "`on` takes one selector or a list. One that matches nothing lists the nearest ones.\n",
        *reference.table(schema_for("part", {}), "part"),
        *reference.table(schema_for("point", {}), "point"),
    ]
    general.append(
        "## Shapes\n\nThese keys stand in `[part]`. [Shapes](shapes.md) names the faces.\n"
    )
    for shape in SHAPES:
        general += reference.table(shape_table(shape), shape, "part.")
    general.append(f"## Keys of `[override]`\n\n{', '.join(f'`{k}`' for k in OVERRIDE_KEYS)}.\n")

    reference.page = "cases/keys.md"
    structures = [f"# Keys of the built-in structures\n\n{_NOTICE}\n"]
    for kind in KINDS[2:]:
        structures += reference.table(schema_for(kind, {}), kind)
    return {
        DOCS / "case-file.md": "\n".join(general),
        DOCS / "cases" / "keys.md": "\n".join(structures),
    }


if __name__ == "__main__":
    for page, text in pages().items():
        page.write_text(text, encoding="utf-8")
