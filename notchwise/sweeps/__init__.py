"""Design studies: a case over a grid of values, and the value at which it just passes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from notchwise.sweeps.study import Progress
    from notchwise.sweeps.variants import Solution, Sweep


def sweep(
    case: str | Path | Mapping[str, Any],
    vary: Mapping[str, str | Iterable[Any]],
    *,
    settings: Mapping[str, Any] | None = None,
    output: str | Path | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """Run a case for every combination of the values in `vary`.

    A variant that fails is recorded. If all fail, that is an InputError or an AnalysisError.

    Args:
        case: As for `notchwise.run`.
        vary: For each key, such as "part.fillet_radius", a list or a string such as "2..20 mm:10".
            Bare numbers are in the key's own unit.
        settings: Keys to change in all variants.
        output: A folder for sweep.csv and sweep.png, from which an interrupted sweep resumes.
        jobs: The number of local processes; by default as many as the machine allows.
        scheduler: The address of a Dask scheduler, whose workers then run the variants.
        progress: Called with the number finished and the total.

    >>> import notchwise
    >>> vary = {"safety.static_factor": [1.5, 4]}
    >>> found = notchwise.sweep(notchwise.template("point"), vary, jobs=1)
    >>> [variant.figures.verdict for variant in found.variants]
    ['pass', 'fail']
    """
    from notchwise.sweeps.study import Study, make_grid

    grid, folder = make_grid(vary), None if output is None else Path(output)
    with Study(case, settings or {}, folder, jobs, scheduler, progress) as study:
        result = study.run(grid)
    if not any(variant.figures for variant in result.variants):
        raise study.error(f"no variant could be run; the first: {result.variants[0].error}")
    if folder:
        _write(result, folder)
    return result


def solve_for(
    case: str | Path | Mapping[str, Any],
    key: str,
    low: float | str,
    high: float | str,
    *,
    target: float = 1.0,
    settings: Mapping[str, Any] | None = None,
    output: str | Path | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Solution:
    """Find the value of one key at which a case just passes.

    Args:
        case, settings, output, scheduler, progress: As for `sweep`.
        key: The key to search, such as "part.diameter".
        low, high: The ends of the search: numbers in the key's own unit, or strings such as "30
            mm". One must pass and the other not.
        target: The highest utilisation that counts as passing.

    Returns:
        The value, which has three significant digits or more and has itself been run.

    >>> import notchwise
    >>> found = notchwise.solve_for(notchwise.template("point"), "safety.static_factor", 1.5, 4)
    >>> 0.99 < found.passing.figures.utilisation <= 1
    True
    """
    from notchwise.sweeps.search import find_limit
    from notchwise.sweeps.study import Study
    from notchwise.sweeps.values import span

    folder = None if output is None else Path(output)
    with Study(case, settings or {}, folder, None, scheduler, progress) as study:
        solution = find_limit(study, key, span(low, high), target)
    if folder:
        _write(solution.trials, folder)
    return solution


def _write(result: Sweep, folder: Path) -> None:
    from notchwise.sweeps.journal import write_whole
    from notchwise.sweeps.plot import as_png
    from notchwise.sweeps.sweep_csv import as_csv

    write_whole(folder / "sweep.csv", as_csv(result))
    write_whole(folder / "sweep.png", as_png(result))
