"""The kinds of case. Each is a package with `SCHEMA`, `analyse` and a commented template."""

from __future__ import annotations

from collections.abc import Mapping
from importlib import import_module
from importlib.resources import files
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cases.casefile.schema.base import Case
    from cases.context import Context
    from cases.results.chapter import Chapter

STRUCTURES = ("ball-valve", "bascule-bridge", "weir-drive", "riveted-vessel")
"""The built-in cases, which run by name."""

KINDS = ("part", "point", *STRUCTURES, "nominal", "vessel")
TEMPLATES = (*STRUCTURES, "part", "point", "nominal", "vessel")


def template_text(kind: str) -> str:
    return files("cases").joinpath(*_home(kind), "template.toml").read_text(encoding="utf-8")


def schema_for(kind: str, data: Mapping[str, Any]) -> type[Case]:
    """The keys of a part case depend on its shape, which `data` gives."""
    if kind == "part":
        from cases.casefile.schema.part import part_case_for

        return part_case_for(data)
    return _package(kind).SCHEMA


def analyse(case: Case, context: Context) -> Chapter:
    return _package(case.kind).analyse(case, context)


def _home(kind: str) -> tuple[str, str]:
    return "structures" if kind in STRUCTURES else "kinds", kind.replace("-", "_")


def _package(kind: str) -> Any:
    return import_module(".".join(("cases", *_home(kind))))
