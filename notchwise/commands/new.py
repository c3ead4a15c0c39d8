"""notchwise new"""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from cases.catalogue import TEMPLATES


def new(
    template: Annotated[str, typer.Argument(metavar="TEMPLATE", help=f"{', '.join(TEMPLATES)}.")],
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Gets TEMPLATE.toml.")] = Path(),
) -> None:
    """Write a commented case file to edit."""
    from notchwise import api

    path = api.new(template, folder)
    print(f'Wrote {path}. Edit it, then: notchwise run "{path}"')
