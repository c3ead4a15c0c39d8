import errno
import os
from pathlib import Path

import pytest

import notchwise

CASE = {
    "kind": "point",
    "material": {"name": "S355", "effective_diameter": 16},
    "load": [{"name": "a", "principal": [100, 0, 0]}],
}


def test_results_are_staged_with_the_rights_of_their_folder(tmp_path, monkeypatch):
    """On Windows, files inherit the rights of the folder in which they are made."""
    modes, mkdir = set(), os.mkdir

    def recording(path, mode=0o777):
        if Path(path).is_relative_to(tmp_path):
            modes.add(mode)
        mkdir(path, mode)

    monkeypatch.setattr(os, "mkdir", recording)
    notchwise.run(CASE, output=tmp_path / "out", report=False)
    assert modes == {0o777}
    assert (tmp_path / "out" / "result.json").exists()
    assert not list(tmp_path.rglob(".unfinished*"))


def test_a_folder_that_denies_writing_is_refused_at_the_first_try(tmp_path, monkeypatch):
    """As on Windows, `os.access` still calls it writable."""
    tries = []

    def denied(path, mode=0o777):
        tries.append(path)
        raise PermissionError(errno.EACCES, "Access is denied", path)

    monkeypatch.setattr(os, "mkdir", denied)
    with pytest.raises(notchwise.InputError, match=r"Access is denied.*another folder with -o"):
        notchwise.run(CASE, output=tmp_path)
    assert len(tries) == 1
