"""Arguments that several commands share."""

from __future__ import annotations

from typing import Annotated, Any

import typer

from cases.catalogue import STRUCTURES

CaseArgument = Annotated[
    str, typer.Argument(metavar="CASE", help=f"A TOML file, or one of {', '.join(STRUCTURES)}.")
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a key, as in part.fillet_radius=8."),
]
NoCache = Annotated[
    bool, typer.Option("--no-cache", help="Mesh and solve afresh, and store nothing.")
]


def parse_settings(settings: list[str] | None) -> dict[str, Any]:
    from cases.casefile.reading import parse_setting

    return dict(map(parse_setting, settings or ()))
