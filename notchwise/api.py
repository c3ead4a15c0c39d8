"""What the commands do, as functions. Bad input raises InputError, failure AnalysisError."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from difflib import get_close_matches
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cases.catalogue import TEMPLATES, template_text
from cases.errors import InputError

if TYPE_CHECKING:
    from cases.context import Context
    from cases.loader import Source
    from notchwise.inspection import Inspection
    from notchwise.result import Result


def run(
    case: Source,
    *,
    settings: Mapping[str, Any] | None = None,
    output: str | PathLike[str] | None = None,
    report: bool = True,
    cache: bool = True,
    progress: Callable[[str], None] | None = None,
) -> Result:
    """Analyse a case, and say whether it passes.

    Args:
        case: A TOML file, the name of a built-in case, or a dict with the keys of a case file. Bare
            numbers are in the key's own unit, mostly N, mm and MPa; a string may carry another.
        settings: Keys to change, as `--set` does, such as {"part.fillet_radius": "8 mm"}.
        output: A folder for the results. Without it, nothing is written but the cache.
        report: Whether `output` gets report.html and its pictures too.
        cache: Whether meshes and solutions are kept and used again.
        progress: Called with a line of text as each stage starts.

    Returns:
        The result, in N, mm and MPa. A case that fails its checks raises nothing: read `verdict`.

    >>> import notchwise
    >>> case = notchwise.template("point")
    >>> notchwise.run(case).verdict
    'pass'
    >>> notchwise.run(case, settings={"step.loaded.principal": [900, 0, 0]}).verdict
    'fail'
    """
    from cases.loader import load_case
    from notchwise.head_start import head_start
    from notchwise.output import require_writable

    loaded = load_case(case, settings)
    if output is not None:
        require_writable(Path(output))
    with head_start(loaded.case, report=report and output is not None):
        from cases.run import run_case
        from notchwise.result import Result

        context = _context(cache, progress)
        outcome = run_case(loaded, context)
        result = Result.of(outcome.summary, outcome.fields)
        if output is None:
            return result
        context.progress("writing the report" if report else "writing the results")
        return result.save(output, report=report)


def export_calculix(
    case: Source,
    folder: str | PathLike[str],
    *,
    settings: Mapping[str, Any] | None = None,
    cache: bool = True,
    progress: Callable[[str], None] | None = None,
) -> list[Path]:
    """Write a CalculiX deck of each FE model of a case, on the mesh that its results rest on.

    Args:
        case, settings, cache, progress: As for `run`.
        folder: Where the decks go. They are in N, mm and MPa.

    Returns:
        The files written.

    >>> import notchwise
    >>> [deck.suffix for deck in notchwise.export_calculix(notchwise.template("part"), "decks")]
    ['.inp']
    """
    from cases.loader import load_case
    from notchwise.export import export_decks
    from notchwise.output import require_writable, writing_to

    loaded = load_case(case, settings)
    require_writable(Path(folder))
    with writing_to(Path(folder)):
        return export_decks(loaded, Path(folder), _context(cache, progress))


def inspect(file: str | PathLike[str], *, unit: str | None = None) -> Inspection:
    """List the bodies, faces, edges and named sets of a CAD or mesh file.

    Args:
        file: The file, such as STEP or a solver's deck.
        unit: Its unit of length, such as "m", if it states none.

    Returns:
        What it holds, in mm whatever the file's unit.

    >>> import notchwise, pathlib
    >>> nodes = "*NODE\\n1, 0, 0, 0\\n2, 3, 0, 0\\n3, 0, 2, 0\\n4, 0, 0, 1\\n"
    >>> _ = pathlib.Path("corner.inp").write_text(nodes + "*ELEMENT, TYPE=C3D4\\n1, 1, 2, 3, 4\\n")
    >>> corner = notchwise.inspect("corner.inp", unit="cm")
    >>> len(corner.faces), round(corner.volume)
    (4, 1000)
    """
    from notchwise.inspection import inspect_file

    return inspect_file(Path(file), unit)


def template(name: str) -> dict[str, Any]:
    """Return a built-in case or starter as a dict, to be changed and passed to `run`.

    Args:
        name: A kind of case, such as "part" or "point", or a structure, such as "ball-valve".

    >>> import notchwise
    >>> notchwise.template("part")["part"]["diameter"]
    '40 mm'
    """
    import tomllib

    return tomllib.loads(template_text(_known_template(name)))


def new(name: str, folder: str | PathLike[str]) -> Path:
    """Write a commented copy of a built-in case or starter. It never overwrites a file.

    Args:
        name: As for `template`.
        folder: Where the file goes, or its own name if that ends in .toml.

    Returns:
        The file written.

    >>> import notchwise
    >>> notchwise.new("point", "my-cases").as_posix()
    'my-cases/point.toml'
    """
    from notchwise.output import create_file

    name = _known_template(name)
    path = Path(folder) if Path(folder).suffix == ".toml" else Path(folder, f"{name}.toml")
    create_file(path, template_text(name))
    return path


def _known_template(name: str) -> str:
    if name.lower() in TEMPLATES:
        return name.lower()
    close = get_close_matches(name.lower(), TEMPLATES, n=1)
    hint = f"did you mean {close[0]}? " if close else ""
    raise InputError(f'there is no template "{name}"; {hint}there are: {", ".join(TEMPLATES)}')


def _context(cache: bool, progress: Callable[[str], None] | None) -> Context:
    from cases.context import Context
    from cases.store import Store

    store = Store() if cache else Store(folder=None)
    return Context(progress, store) if progress else Context(store=store)
