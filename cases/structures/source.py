"""The publication that a case follows, and how much of what is said of it still applies."""

from __future__ import annotations

import inspect
import tomllib
from pathlib import Path
from typing import Self

from pydantic import model_validator

from cases.casefile.reading import validate
from cases.casefile.schema.base import Case, Name, Table


class Source(Table):
    citation: Name
    """The publication, as the report is to print it."""
    departures: dict[str, tuple[Name, ...]] = {}
    """Its misprints, and where the case departs from it, under the table that they concern.

    Those of a built-in case are left out once that table is changed or removed.
    """


class SourcedCase(Case):
    source: Source | None = None
    """The publication that the case follows. Without it, the report names none."""

    @model_validator(mode="after")
    def _departures_name_tables(self) -> Self:
        tables = _tables(self)
        for key in self.source.departures if self.source else ():
            if key not in tables:
                raise ValueError(
                    f"source.departures.{key} names no table; there are: {', '.join(tables)}"
                )
        return self


def cite(case: Case) -> tuple[str, list[str]]:
    """The source and the departures for the report.

    Users edit a built-in case and leave its [source] in, so the case is held against that one.
    """
    if not isinstance(case, SourcedCase) or case.source is None:
        return "", []
    template = Path(inspect.getfile(type(case))).with_name("template.toml")
    data = tomllib.loads(template.read_text(encoding="utf-8"))
    built_in = validate(type(case), data, origin=case.kind, folder=template.parent)
    assert built_in.source
    edited = [key for key in _tables(case) if getattr(case, key) != getattr(built_in, key)]
    departures = [
        text
        for key, texts in case.source.departures.items()
        for text in texts
        if key not in edited or text not in built_in.source.departures.get(key, ())
    ]
    citation = case.source.citation
    own = [key for key in edited if key != "mesh"]
    if own and citation == built_in.source.citation:
        citation += f" This case is adapted from it, with changes to: {', '.join(own)}."
    return citation, departures


def _tables(case: SourcedCase) -> list[str]:
    return [key for key in type(case).model_fields if key not in SourcedCase.model_fields]
