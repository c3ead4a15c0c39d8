"""The report as a PDF, printed by a browser that is already installed."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from cases.errors import AnalysisError, InputError
from notchwise.output import add_result, writing_to

_COMMANDS = (
    "chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome",
    "microsoft-edge", "msedge", "brave-browser",
)  # fmt: skip
_ON_WINDOWS = ("Microsoft/Edge/Application/msedge.exe", "Google/Chrome/Application/chrome.exe")
_ON_MACOS = ("Google Chrome", "Microsoft Edge", "Chromium")

_FLAGS = (
    "--headless", "--disable-gpu", "--no-first-run", "--no-pdf-header-footer",
    "--generate-pdf-document-outline", "--disable-background-networking",
    "--disable-component-update", "--disable-sync", "--disable-extensions",
)  # fmt: skip
_SECONDS = 180
_BY_HAND = "open report.html in any browser and print it to a PDF"


def find_browser() -> str | None:
    """Chrome, Edge or Chromium, which can print without a window. NOTCHWISE_BROWSER names one."""
    if named := os.environ.get("NOTCHWISE_BROWSER"):
        return shutil.which(named)
    roots = filter(None, map(os.environ.get, ("PROGRAMFILES(X86)", "PROGRAMFILES", "LOCALAPPDATA")))
    installed = [str(Path(root, program)) for root in roots for program in _ON_WINDOWS]
    installed += [f"/Applications/{name}.app/Contents/MacOS/{name}" for name in _ON_MACOS]
    return next(filter(None, map(shutil.which, (*_COMMANDS, *installed))), None)


def require_browser() -> str:
    if browser := find_browser():
        return browser
    if named := os.environ.get("NOTCHWISE_BROWSER"):
        raise InputError(
            f'NOTCHWISE_BROWSER is "{named}", which is no program; correct or unset it'
        )
    raise InputError(
        "a PDF needs Chrome, Edge or Chromium, and none was found. Install one, or give its path "
        f"as NOTCHWISE_BROWSER; or run without --pdf, {_BY_HAND}"
    )


def write_pdf(folder: str | Path) -> Path:
    """Print the report.html of a results `folder` to report.pdf beside it, and return that.

    The next run into the folder removes it, so that it never outlives its result.
    """
    report, browser = Path(folder, "report.html").resolve(), require_browser()
    if not report.is_file():
        raise InputError(f"{report} is missing; run the case with its report first")
    # A browser installed as a snap sees neither /tmp nor hidden folders, so it works in this one.
    with (
        writing_to(report.parent),
        tempfile.TemporaryDirectory(
            prefix="printing-", dir=report.parent, ignore_cleanup_errors=True
        ) as scratch,
    ):
        printed = Path(scratch, "report.pdf")
        _print(browser, report, printed)
        return add_result(Path(folder), printed.name, printed.read_bytes())


def _print(browser: str, report: Path, pdf: Path) -> None:
    flags = [*_FLAGS, f"--user-data-dir={pdf.parent / 'profile'}", f"--print-to-pdf={pdf}"]
    if sys.platform == "linux" and os.geteuid() == 0:
        flags.append("--no-sandbox")  # It does not start as root otherwise, as in a container.
    try:
        ended = subprocess.run(
            [browser, *flags, report.as_uri()],
            stdin=subprocess.DEVNULL, capture_output=True, timeout=_SECONDS, check=False,
        )  # fmt: skip
        cause = ended.stderr.decode(errors="replace").strip().rpartition("\n")[2][-200:]
    except subprocess.TimeoutExpired:
        cause = f"no end after {_SECONDS} s"
    except OSError as error:
        cause = error.strerror or str(error)
    if not (pdf.is_file() and pdf.read_bytes().rstrip().endswith(b"%%EOF")):
        raise AnalysisError(
            f"{browser} printed no PDF ({cause or 'it gave no cause'}). The results are written; "
            f"{_BY_HAND}"
        )
