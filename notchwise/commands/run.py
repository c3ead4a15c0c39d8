"""notchwise run"""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from notchwise.commands.options import CaseArgument, NoCache, Settings, parse_settings


def run(
    case: CaseArgument,
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", metavar="DIR", help="By default results/CASE."),
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print result.json in place of the summary.")
    ] = False,
    verbose: Annotated[
        bool,
        typer.Option("--verbose", "-v", help="Print every point, check, warning and reason."),
    ] = False,
    no_report: Annotated[
        bool, typer.Option("--no-report", help="Leave out the report and the pictures.")
    ] = False,
    pdf: Annotated[
        bool, typer.Option("--pdf", help="Write report.pdf too. It needs Chrome, Edge or Chromium.")
    ] = False,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit with status 1 unless the verdict is pass.")
    ] = False,
    settings: Settings = None,
    no_cache: NoCache = False,
) -> None:
    """Analyse a case and write its results and report."""
    from cases.errors import InputError
    from notchwise import api
    from notchwise.progress import showing_progress
    from notchwise.report.pdf import require_browser, write_pdf

    if pdf and no_report:
        raise InputError("--pdf prints the report, so it cannot go with --no-report")
    if pdf:
        require_browser()
    folder = output or Path("results", Path(case).resolve().stem)
    with showing_progress() as progress:
        result = api.run(
            case,
            settings=parse_settings(settings),
            output=folder,
            report=not no_report,
            cache=not no_cache,
            progress=progress,
        )
    if as_json:
        print(result.to_json())
    else:
        from notchwise.terminal import print_summary

        written = folder / ("result.json" if no_report else "report.html")
        print_summary(result, written, verbose=verbose)
    if pdf:
        printed = write_pdf(folder)
        if not as_json:
            print(f"Written: {printed}")
    if strict and result.verdict != "pass":
        raise typer.Exit(1)
