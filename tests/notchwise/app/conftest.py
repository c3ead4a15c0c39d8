import shutil

import pytest

from notchwise.app.calls import CALLS
from notchwise.app.workspace import Workspace
from tests.notchwise.app.tutorial import BRACKET


class Calls:
    """The app's calls, made as the page makes them but without a server."""

    def __init__(self, folder, file):
        self.workspace = Workspace.opening(file, folder)

    def __call__(self, name, /, **given):
        return CALLS[name](self.workspace, **given)

    def edit(self, *edits, **given):
        return self("edit", revision=self("state")["revision"], edits=edits, **given)

    def set(self, **tables):
        return self.edit(*({"path": [key], "value": value} for key, value in tables.items()))

    def faces(self, name):
        return [number for number, face in self("part")["faces"].items() if face["name"] == name]

    def findings(self):
        return [each["text"] for each in self("readiness")]


@pytest.fixture
def opened(tmp_path):
    return lambda file=None: Calls(tmp_path, file)


@pytest.fixture
def bracket(tmp_path, opened):
    shutil.copy(BRACKET, tmp_path)
    return opened("bracket.step")
