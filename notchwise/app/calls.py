"""What the browser may ask. Each call takes the workspace and named arguments, and gives JSON."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from cases.errors import InputError
from notchwise.app.document import Document
from notchwise.app.features import describe_joints
from notchwise.app.readiness import findings
from notchwise.app.session import Session
from notchwise.app.symbols import symbols
from notchwise.app.workspace import Workspace

CALLS: dict[str, Callable[..., Any]] = {}


def _call(function: Callable[..., Any]) -> Callable[..., Any]:
    CALLS[function.__name__] = function
    return function


def open_session(workspace: Workspace) -> Session:
    if workspace.session is None:
        raise InputError("No case is open.")
    return workspace.session


@_call
def state(workspace: Workspace) -> Any:
    return workspace.session.state() if workspace.session else {}


@_call
def choices(workspace: Workspace) -> Any:
    return workspace.choices()


@_call
def open_file(workspace: Workspace, name: str) -> Any:
    workspace.open(name)
    return state(workspace)


@_call
def start(workspace: Workspace, name: str) -> Any:
    workspace.start(name)
    return state(workspace)


@_call
def edit(workspace: Workspace, revision: str, edits: list[Any], typing: str | None = None) -> Any:
    open_session(workspace).edit(revision, edits, typing)
    return state(workspace)


@_call
def replace_text(workspace: Workspace, revision: str, text: str) -> Any:
    open_session(workspace).replace_text(revision, text)
    return state(workspace)


@_call
def undo(workspace: Workspace, revision: str) -> Any:
    open_session(workspace).travel(revision, Document.undo)
    return state(workspace)


@_call
def redo(workspace: Workspace, revision: str) -> Any:
    open_session(workspace).travel(revision, Document.redo)
    return state(workspace)


@_call
def run(workspace: Workspace, revision: str) -> Any:
    open_session(workspace).run(revision)
    return state(workspace)


@_call
def cancel(workspace: Workspace) -> Any:
    open_session(workspace).runner.cancel()
    return state(workspace)


@_call
def form(workspace: Workspace) -> Any:
    return open_session(workspace).reading().form


@_call
def part(workspace: Workspace) -> Any:
    session = open_session(workspace)
    return session.preview(session.reading()).drawing


@_call
def joints(workspace: Workspace) -> Any:
    session = open_session(workspace)
    return describe_joints(session.preview(session.reading()).hull)


@_call
def setup(workspace: Workspace) -> Any:
    session = open_session(workspace)
    reading = session.reading()
    return {"placements": session.preview(reading).placements(reading), "symbols": symbols(reading)}


@_call
def readiness(workspace: Workspace) -> Any:
    session = open_session(workspace)
    reading = session.reading()
    return [asdict(each) for each in findings(session.preview(reading), reading)]


@_call
def result(workspace: Workspace) -> Any:
    from notchwise.app.outcome import outcome

    session = open_session(workspace)
    stored = session.stored_result()
    return stored and outcome(stored, session.reading())


@_call
def print_report(workspace: Workspace) -> None:
    from notchwise.report.pdf import write_pdf

    write_pdf(open_session(workspace).report("report.html").parent)


@_call
def result_model(workspace: Workspace, part: int) -> Any:
    from notchwise.app.outcome import model

    return model(open_session(workspace).current_result(), part)


@_call
def painting(workspace: Workspace, part: int, field: str, step: int) -> Any:
    from notchwise.app import outcome

    return outcome.painting(open_session(workspace).current_result(), part, field, step)


@_call
def probe(
    workspace: Workspace,
    part: int,
    step: int,
    xyz: list[float],
    body: int | None = None,
    spot: int | None = None,
) -> Any:
    from notchwise.app import outcome

    return outcome.probe(open_session(workspace).current_result(), part, step, xyz, body, spot)
