"""The calculation note: one HTML file that works offline and prints to A4."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cases.results.summary import Summary
    from postproc.fields import Fields

__all__ = ["notebook_html", "write_report"]


def write_report(
    summary: Summary, fields: Mapping[str, Fields], folder: str | Path
) -> tuple[str, ...]:
    """Write report.html and a hot-spot PNG for each part; return notes on missing pictures."""
    from notchwise.report import document

    return document.write(summary, fields, Path(folder))


def notebook_html(summary: Summary, fields: Mapping[str, Fields]) -> str:
    """The report's first page and findings as a fragment for Jupyter."""
    from notchwise.report import document

    return document.fragment(summary, fields)
