"""notchwise app"""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer


def app(
    file: Annotated[
        str | None,
        typer.Argument(
            metavar="[FILE]",
            help="A CAD or mesh file, a case, or the name of a shape or built-in case.",
            show_default=False,
        ),
    ] = None,
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="By default, any that is free.")
    ] = 0,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
) -> None:
    """Set up a case by clicking, run it and read the result, in your browser."""
    from geometry.worker import start_worker

    # Each step sets gmsh to work before the next one's imports, which take as long.
    start_worker(preload=("geometry.files.occ", "geometry.files.occ_hull"))

    from notchwise.app.workspace import Workspace

    workspace = Workspace.opening(file, Path.cwd())

    from notchwise.app.server import serve

    serve(workspace, port, open_browser=not no_browser)
