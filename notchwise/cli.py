"""The command line. Exit status: 0 ran, 1 no pass under --strict, 2 bad input, 3 failed."""

from __future__ import annotations

import atexit
import gc
import io
import os
import sys
from typing import Annotated

import typer

from cases.errors import NotchwiseError
from notchwise.commands.app import app as web_app
from notchwise.commands.doctor import doctor
from notchwise.commands.export import export
from notchwise.commands.inspect import inspect
from notchwise.commands.materials import materials
from notchwise.commands.new import new
from notchwise.commands.run import run
from notchwise.commands.sweep import sweep
from notchwise.commands.view import view

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for command in (web_app, run, new, inspect, view, sweep, export, materials, doctor):
    app.command()(command)


def _print_version(wanted: bool) -> None:
    if wanted:
        import notchwise

        print(f"notchwise {notchwise.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    """Is this part strong enough, and for how long? Try: notchwise run ball-valve"""


def main() -> None:
    # Imports and results make many objects and few cycles; collecting often costs a tenth of a run.
    gc.set_threshold(200_000)
    # NumPy's idle threads would otherwise spin between its many small products.
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A Windows pipe may lack Greek letters.
            stream.reconfigure(errors="replace")
    try:
        app(prog_name="notchwise")
    except Exception as error:
        if os.environ.get("NOTCHWISE_DEBUG"):
            raise
        if isinstance(error, NotchwiseError):
            message, status = str(error), error.exit_status
        elif isinstance(error, MemoryError):
            message, status = "memory ran out; lower mesh.max_unknowns or raise mesh.size_factor", 3
        else:
            message = (
                f"Notchwise itself failed ({type(error).__name__}: {error}). Please report it with "
                "the case and the output of a run with the environment variable NOTCHWISE_DEBUG=1."
            )
            status = 3
        print(f"Error: {message}", file=sys.stderr)
        sys.exit(status)
