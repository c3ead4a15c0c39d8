"""What may skip: tests on other people's files, where those are absent."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

TESTS = Path(__file__).parent
SKIPPING = """
import pytest
def test_on_a_sample(shared): ...
def test_inside(): pytest.skip("no browser")
@pytest.mark.skipif(True, reason="no solver")
def test_marked(): ...
"""


@pytest.mark.parametrize(
    ("forbidden", "outcome"), [("", "4 skipped in"), ("1", "1 failed, 1 skipped, 2 errors in")]
)
def test_ci_fails_on_any_other_skip(tmp_path, forbidden, outcome):
    folder = tmp_path / "clone" / "tests"
    folder.mkdir(parents=True)
    shutil.copy(TESTS / "conftest.py", folder)
    (folder / "test_some.py").write_text(SKIPPING)
    (folder / "test_whole.py").write_text("import pytest; pytest.importorskip('absent')")
    command = [sys.executable, "-m", "pytest", "-q", "--continue-on-collection-errors"]
    environment = os.environ | {"NOTCHWISE_NO_SKIPS": forbidden}
    ran = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert outcome in ran.stdout


def test_nothing_but_samples_is_read_from_beside_the_checkout():
    for path in TESTS.rglob("*.py"):
        assert not re.search(r'shared / "(?!samples)\w', path.read_text(encoding="utf-8")), path
