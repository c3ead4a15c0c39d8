"""`notchwise view`: stored results in a window or a picture."""

import os
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from cases.errors import AnalysisError, InputError

_FIELDS = (
    "s1, s2, s3, mises, displacement, static, fatigue, life, utilisation or model; "
    "with contact also pressure, gap or slip."
)


def view(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Output folder of a run.")],
    part: Annotated[str | None, typer.Option(help="Default: the governing part.")] = None,
    field: Annotated[str, typer.Option(help=_FIELDS)] = "utilisation",
    step: Annotated[str | None, typer.Option(help="Default: the most stressed step.")] = None,
    point: Annotated[str | None, typer.Option(help="Show this point close up.")] = None,
    cut: Annotated[str | None, typer.Option(help="Cut through the point across x, y or z.")] = None,
    deformed: Annotated[bool, typer.Option("--deformed", help="Deformed shape.")] = False,
    directions: Annotated[bool, typer.Option("--directions", help="Principal directions.")] = False,
    edges: Annotated[bool, typer.Option("--edges", help="Mesh edges.")] = False,
    conditions: Annotated[bool, typer.Option("--conditions", help="Supports and loads.")] = False,
    screenshot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save a PNG and open no window.")
    ] = None,
) -> None:
    """Show stored results in 3D, without solving again."""
    from notchwise import load_result, viewing

    result = load_result(folder)
    meshed = {item.name: item for item in result.parts if item.file}
    if not meshed:
        raise InputError(f"{folder} holds no part with a mesh. Open its report.html instead.")
    if part is None:
        part = max(meshed.values(), key=lambda p: (p.decisive, p.governing.utilisation)).name
    if part not in meshed:
        raise InputError(
            f'{folder} has no meshed part "{part}". Choose one of: {", ".join(meshed)}.'
        )
    chosen, fields = meshed[part], result.fields[part]
    options: dict[str, Any] = {
        "field": field, "step": step, "point": point, "cut": cut, "deformed": deformed,
        "directions": directions, "edges": edges, "conditions": conditions,
    }  # fmt: skip
    if screenshot is not None:
        viewing.screenshot(chosen, fields, screenshot, **options)
        typer.echo(f"Saved {screenshot}")
        return
    viewing.choose_view(chosen, fields, **options)  # a wrong name is told first
    _require_window()
    viewing.plotter(chosen, fields, **options).show()


def _require_window() -> None:
    """Try in a child process first, since VTK may abort where it cannot open a window."""
    from postproc.scenes.pictures import rendering_status

    remedy = "Use --screenshot FILE.png, or open report.html, which has a 3D view."
    if sys.platform not in ("win32", "darwin") and not os.environ.get("DISPLAY"):
        raise InputError(f"There is no display to open a window on. {remedy}")
    works, driver = rendering_status()
    if not works:
        raise AnalysisError(f"No window can be opened. {driver} report.html has a 3D view.")
    if driver.endswith(("vtkEGLRenderWindow", "vtkOSOpenGLRenderWindow")):
        raise InputError(f"The display does not answer, or offers no OpenGL. {remedy}")
