import os
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"
NO_SAMPLES = "other people's files in ../shared/samples are absent"


@pytest.fixture(scope="session")
def shared():
    """The folder beside the checkout. Only for `shared / "samples"`, which we may not ship."""
    if not (SHARED / "samples").is_dir():
        pytest.skip(NO_SAMPLES)
    return SHARED


def _refuse_skip(report):
    """Where `.ci/run` has installed all that the tests need, a skip would hide a fault."""
    if os.environ.get("NOTCHWISE_NO_SKIPS") and report.skipped and not hasattr(report, "wasxfail"):
        *_, reason = report.longrepr
        if not reason.endswith(NO_SAMPLES):
            report.outcome, report.longrepr = "failed", f"{reason} (NOTCHWISE_NO_SKIPS forbids it)"
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    return _refuse_skip((yield))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report():
    return _refuse_skip((yield))


@pytest.fixture(autouse=True, scope="session")
def private_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("NOTCHWISE_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture
def cli(monkeypatch, capsys, tmp_path):
    """Runs the command line in this process, in an empty folder: status, output, errors."""
    from notchwise.cli import main

    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("NOTCHWISE_DEBUG", raising=False)

    def call(*arguments):
        monkeypatch.setattr("sys.argv", ["notchwise", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code or 0, *capsys.readouterr()

    return call
