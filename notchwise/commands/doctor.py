"""notchwise doctor"""

from __future__ import annotations

import typer


def doctor() -> None:
    """Check that meshing, solving and rendering work here."""
    import shutil
    from importlib.util import find_spec

    from cases.run import versions
    from cases.store import default_folder
    from geometry.machine import available_bytes, usable_cores
    from geometry.worker import gmsh_status
    from notchwise.report.pdf import find_browser
    from postproc.scenes.pictures import rendering_status
    from solver.solve import affordable_unknowns, solver_status

    meshes, gmsh = gmsh_status()
    solves, solvers = solver_status()
    renders, renderer = rendering_status()
    free, unknowns = available_bytes() / 1e9, affordable_unknowns()
    lines = [
        (True, "versions", ", ".join(f"{name} {number}" for name, number in versions().items())),
        (meshes, "gmsh", gmsh),
        (solves, "solver", solvers),
        (True, "memory", f"{free:.1f} GB free, enough for about {unknowns:,} unknowns"),
        (True, "cores", str(usable_cores())),
        (renders, "rendering", renderer if renders else f"reports will lack pictures: {renderer}"),
        (True, "cache", f"{default_folder()} (safe to delete; NOTCHWISE_CACHE moves it)"),
    ]
    for works, name, text in lines:
        print(f"{'ok     ' if works else 'MISSING'}  {name:<10} {text}")
    for present, name, use in (
        (find_spec("distributed"), "dask", "for sweeps on a cluster; install the extra `dask`"),
        (shutil.which("ccx"), "CalculiX", "to run exported decks"),
        (find_browser(), "browser", "for --pdf; install Chrome, Edge or Chromium"),
    ):
        print(f"ok       {name:<10} found" if present else f"optional {name:<10} {use}")
    if not (meshes and solves):
        raise typer.Exit(3)
