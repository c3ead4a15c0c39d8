"""notchwise materials"""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer


def materials(
    search: Annotated[
        str, typer.Argument(help="Part of a name or group.", show_default=False)
    ] = "",
    library: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also list your own [[material]] tables.")
    ] = None,
) -> None:
    """List the materials with their sources."""
    from cases.errors import InputError
    from cases.part.materials import read_library
    from fatigue import GROUPS, MATERIALS
    from notchwise.terminal_tables import console, table

    rows = [*(read_library(library).values() if library else ()), *MATERIALS.values()]
    rows = [row for row in rows if search.casefold() in f"{row.name} {row.group}".casefold()]
    if not rows:
        raise InputError(f'no material matches "{search}"; leave it out to list them all')
    sources = list(dict.fromkeys(row.source for row in rows))
    listing = table("Name", "Group", ">R_m", ">R_p", ">A %", ">Up to", ">Source")
    for row in rows:
        size = row.size_effect
        reference = size.reference_diameter if size and size.tensile_constant else None
        numbers = (row.tensile_strength, row.yield_strength, row.elongation, reference)
        cells = ["" if value is None else f"{value:g}" for value in numbers]
        listing.add_row(row.name, row.group, *cells, str(sources.index(row.source) + 1))
    out = console()
    out.print(listing)
    out.print("\nStrengths in MPa hold up to the effective diameter in mm, and fall above it.")
    for number, source in enumerate(sources, 1):
        out.print(f"{number:>3} {source}")
    out.print(
        "\nAll values are second-hand: check them against your certificate. For your own, give "
        f"[material] a group ({', '.join(GROUPS)}), tensile_strength and yield_strength; or keep "
        'such [[material]] tables in a file, and name it with library = "FILE".'
    )
