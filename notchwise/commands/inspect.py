"""notchwise inspect"""

from __future__ import annotations

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from notchwise.inspection import Inspection

_MOST_EDGES = 40
"""Beyond this many, edges are listed and labelled only on request."""


def inspect(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A CAD or mesh file.")],
    unit: Annotated[
        str | None, typer.Option(help="Length unit of a file that states none; by default mm.")
    ] = None,
    density: Annotated[str, typer.Option(help="For the mass.")] = "7850 kg/m^3",
    edges: Annotated[
        bool, typer.Option("--edges", help="List and label the edges, however many there are.")
    ] = False,
    picture: Annotated[
        Path | None,
        typer.Option(metavar="PNG", help="The labelled picture; by default FILE-faces.png, here."),
    ] = None,
    no_picture: Annotated[bool, typer.Option("--no-picture", help="Draw no picture.")] = False,
    case: Annotated[
        Path | None, typer.Option(metavar="TOML", help="Also write a starter case file.")
    ] = None,
) -> None:
    """Show the size, faces, edges and named sets of a CAD or mesh file."""
    from cases.casefile.units import Quantity
    from cases.errors import InputError
    from notchwise import api
    from notchwise.listing import print_inspection
    from notchwise.output import create_file
    from notchwise.progress import showing_progress

    try:
        kg_per_m3 = Quantity("kg/m^3", positive=True).read(density)
    except ValueError as error:
        raise InputError(f"--density: {error}") from None
    with showing_progress() as progress:
        progress(f"reading and meshing {file.name}")
        found = api.inspect(file, unit=unit)
    edges = edges or len(found.edges) <= _MOST_EDGES
    print_inspection(found, kg_per_m3, edges=edges)
    if beads := "; ".join(", ".join(map(str, bead)) for bead in found._beads):
        print(f"These faces look like weld beads, for `on` of a [[weld]]: {beads}")
    if case:
        create_file(case, found.starter_case(case.parent))
        print(f'Wrote {case}. Edit it, then: notchwise run "{case}"')
    if not no_picture:
        _draw(found, picture or Path(f"{file.stem}-faces.png"), edges)


def _draw(found: Inspection, path: Path, edges: bool) -> None:
    from notchwise.output import writing_to
    from notchwise.progress import showing_progress
    from postproc.scenes.face_labels import Label, render_faces
    from postproc.scenes.renderer import RenderingError

    labels = [Label("face", face.number, str(face.number)) for face in found.faces]
    labels += [Label("edge", edge.number, f"e{edge.number}") for edge in found.edges if edges]
    try:
        with showing_progress() as progress, writing_to(path.parent):
            progress("drawing the faces")
            path.parent.mkdir(parents=True, exist_ok=True)
            hidden = render_faces(found.mesh, labels, path)
    except RenderingError as error:
        print(f"No picture was drawn: {error}", file=sys.stderr)
        return
    unseen = f" (not visible in it: {', '.join(label.text for label in hidden)})" if hidden else ""
    print(f"Picture: {path}{unseen}")
