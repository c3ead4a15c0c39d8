"""notchwise sweep"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cases.errors import InputError
from notchwise.commands.options import parse_settings

if TYPE_CHECKING:
    from notchwise.sweeps.study import Progress
    from notchwise.sweeps.variants import Solution, Sweep

_MOST_ROWS = 60


def sweep(
    case: Annotated[str, typer.Argument(help="A case file, or the name of a built-in case.")],
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=VALUES", help="Values as a,b,c or low..high:count. Repeat for a grid."
        ),
    ] = None,
    solve: Annotated[
        str | None,
        typer.Option(metavar="KEY=LOW..HIGH", help="Find the value at which the case just passes."),
    ] = None,
    target: Annotated[
        float | None, typer.Option(help="With --solve: the highest utilisation, by default 1.")
    ] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Change a key in all variants."),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", metavar="DIR", help="By default results/CASE-sweep."),
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(help="Local processes; by default one per core.")
    ] = None,
    scheduler: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="Run on the workers of this Dask scheduler."),
    ] = None,
) -> None:
    """Run a case over a grid of values, or find the value at which it just passes."""
    from notchwise import sweeps
    from notchwise.sweeps.values import parse_ends

    if bool(vary) == bool(solve):
        raise InputError(
            "give either --vary, such as --vary part.fillet_radius=2,4,8, "
            "or --solve, such as --solve part.fillet_radius=2..20"
        )
    if solve and jobs is not None:
        raise InputError("--solve runs one value after another; leave out --jobs")
    if vary and target is not None:
        raise InputError("--target belongs to --solve; leave it out")
    fixed = parse_settings(settings)
    folder = output or Path("results", f"{Path(case).resolve().stem}-sweep")
    solution = None
    with _progress() as progress:
        if solve:
            ((key, interval),) = _by_key([solve]).items()
            solution = sweeps.solve_for(
                case, key, *parse_ends(interval), target=1.0 if target is None else target,
                settings=fixed, output=folder, scheduler=scheduler, progress=progress,
            )  # fmt: skip
            result = solution.trials
        else:
            result = sweeps.sweep(
                case, _by_key(vary or []), settings=fixed, output=folder, jobs=jobs,
                scheduler=scheduler, progress=progress,
            )  # fmt: skip
    _show(result, solution, folder)


def _by_key(options: list[str]) -> dict[str, str]:
    values: dict[str, str] = {}
    for option in options:
        key, _, text = (part.strip() for part in option.partition("="))
        if not key or not text:
            raise InputError(f'"{option}" lacks a key or its values; write key.path=values')
        if key in values:
            raise InputError(f"{key} is varied twice; list all its values in one --vary")
        values[key] = text
    return values


@contextmanager
def _progress() -> Iterator[Progress]:
    from rich import progress
    from rich.console import Console

    console = Console(stderr=True)
    if not console.is_terminal:
        yield lambda done, total: typer.echo(f"{done} of {total} variants finished", err=True)
        return
    columns = (progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn())
    with progress.Progress("Variants", *columns, console=console, transient=True) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _show(result: Sweep, solution: Solution | None, folder: Path) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    from notchwise.sweeps.search import outcome
    from notchwise.terminal import VERDICT_COLOURS
    from postproc import digits

    console = Console(markup=False, highlight=False, emoji=False)
    table = Table(title=result.title, title_justify="left", box=box.SIMPLE_HEAD)
    keys = [key.replace(".", ".\n") for key in result.units]
    for heading in (*keys, "verdict", "utilisation", "life, cycles", "governing"):
        table.add_column(heading, overflow="fold")
    for variant in result.variants[:_MOST_ROWS]:
        cells: list[str | Text] = [Text("error", "red")]
        if figures := variant.figures:
            assessed = figures.fatigue_utilisation is not None
            cells = [
                Text(figures.verdict, VERDICT_COLOURS[figures.verdict]),
                digits.utilisation(figures.utilisation),
                digits.life(figures.life_cycles) if assessed else "not assessed",
                figures.governing,
            ]
        table.add_row(*map(str, variant.settings.values()), *cells)
    console.print(table)

    lines = []
    if len(result.variants) > _MOST_ROWS:
        lines.append(f"These are the first {_MOST_ROWS} of {len(result.variants)} variants.")
    errors = Counter(variant.error for variant in result.variants if variant.error)
    lines += [
        f"{count} could not be run: {error}" for error, count in errors.most_common(_MOST_ROWS)
    ]
    if warned := sum(bool(v.figures and v.figures.warnings) for v in result.variants):
        lines.append(f"Variants with warnings: {warned}; see the notes in sweep.csv.")
    if resumed := sum(variant.resumed for variant in result.variants):
        lines.append(f"Variants taken from an earlier run with the same inputs: {resumed}.")
    if solution:
        beyond = float(solution.neighbour.inputs[solution.key])
        found, other = (
            f"{value:.10g} {solution.unit}".strip() for value in (solution.value, beyond)
        )
        extreme = "Smallest" if beyond < solution.value else "Largest"
        lines.append(f"{extreme} {solution.key} found to pass: {found}")
        lines.append(f"It {outcome(solution.passing)}; {other} {outcome(solution.neighbour)}.")
    lines.append(f"Wrote {folder / 'sweep.csv'} and {folder / 'sweep.png'}")
    console.print("\n".join(lines), soft_wrap=True)
