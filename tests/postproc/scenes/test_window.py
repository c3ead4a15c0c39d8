"""The viewer in a real window on a virtual screen, driven by mouse and keyboard."""

import os
import pickle
import queue
import shutil
import subprocess
import sys
import threading
import time

import numpy as np
import pytest
from PIL import ImageGrab

from notchwise import viewing
from postproc import digits
from postproc.scenes.viewer import WINDOW
from tests.notchwise.report.synthetic import shaft_result

pytestmark = pytest.mark.skipif(
    not (shutil.which("Xvfb") and shutil.which("xdotool")), reason="needs Xvfb and xdotool"
)

PROGRAM = """
import pickle, sys
from postproc.scenes.viewer import Viewer
with open(sys.argv[1], "rb") as stream:
    plotter = Viewer(*pickle.load(stream)).plotter
plotter.show()
"""
SCENE = np.s_[50:740, 290:]
CENTRE = (780, 395)


class Window:
    def __init__(self, display, process):
        self.display, self.process, self.lines = display, process, queue.Queue()
        threading.Thread(target=lambda: [*map(self.lines.put, process.stdout)], daemon=True).start()

    def xdotool(self, *words):
        environment = {**os.environ, "DISPLAY": self.display}
        subprocess.run(["xdotool", *map(str, words)], env=environment, check=True, timeout=90)

    def picture(self):
        return np.asarray(ImageGrab.grab(xdisplay=self.display), int)

    def changes(self, *words, least=0.002):
        """Send the input, and wait until the scene has changed and is still."""
        before = last = self.picture()[SCENE]
        self.xdotool(*words)
        deadline = time.monotonic() + 60
        while time.monotonic() < deadline and self.process.poll() is None:
            time.sleep(0.25)
            previous, last = last, self.picture()[SCENE]
            if (np.abs(last - before).max(axis=2) > 20).mean() > least and (last == previous).all():
                return True
        return False

    def probe(self, x, y):
        self.xdotool("mousemove", x, y, "click", 1)
        name, *entries = self.lines.get(timeout=60).strip().split("; ")
        return name, entries[1], dict(entry.split(" = ") for entry in entries[2:])


@pytest.fixture
def window(tmp_path):
    summary, fields = shaft_result()
    part = summary.parts[0]
    scene = viewing.subject_of(part, fields["shaft"]), viewing.choose_view(part, fields["shaft"])
    (tmp_path / "scene").write_bytes(pickle.dumps(scene))
    screen = ["Xvfb", "-displayfd", "1", "-screen", "0", "{}x{}x24".format(*WINDOW)]
    # The server would reset after each screenshot, and refuse a viewer that connects just then.
    screen += ["-noreset", "-nolisten", "tcp"]
    with subprocess.Popen(screen, stdout=subprocess.PIPE) as server:
        display = f":{int(server.stdout.readline())}"
        with subprocess.Popen(
            [sys.executable, "-c", PROGRAM, tmp_path / "scene"], stdout=subprocess.PIPE,
            env={**os.environ, "DISPLAY": display, "PYTHONIOENCODING": "utf-8"}, encoding="utf-8",
        ) as process:  # fmt: skip
            try:
                yield Window(display, process)
            finally:
                process.kill()
                server.terminate()


def test_keys_slider_menu_and_probe(window):
    fillet = shaft_result()[0].parts[0].point("fillet")
    assert window.changes("mousemove", *CENTRE, least=0.5), "the window never appeared"
    assert window.changes("key", "3"), "field σ3"
    assert window.changes("key", "Right"), "next step"
    assert window.changes("key", "n"), "jump to the first point"

    name, step, values = window.probe(CENTRE[0] + 4, CENTRE[1] - 3)
    assert (name, step) == ("fillet", "step back")
    assert values["σ1"] == f"{digits.number(fillet.steps[1].principal[0])} MPa"
    assert values["von Mises"] == f"{digits.number(fillet.steps[1].mises)} MPa"
    assert values["fatigue utilisation"] == digits.utilisation(fillet.fatigue_utilisation)
    assert values["life"] == digits.life(fillet.life_cycles, "cycles")
    assert window.probe(CENTRE[0] - 150, CENTRE[1] + 60)[0].startswith("Node ")

    drag = ("mousemove", 1215, 834, "mousedown", 1, "mousemove", 600, 834, "mouseup", 1)
    assert window.changes(*drag), "slider"
    name, step, values = window.probe(*CENTRE)
    assert step == "step forward"
    assert values["von Mises"] == f"{digits.number(fillet.steps[0].mises)} MPa"

    assert window.changes("mousemove", 100, 107, "click", 1), "von Mises from the menu"
    for key in "mpdcol":
        assert window.changes("key", key, least=0.0005), key
    turn = ("mousemove", 700, 300, "mousedown", 1, "mousemove", 800, 360, "mouseup", 1)
    assert window.changes(*turn), "turning"
    window.xdotool("key", "q")
    assert window.process.wait(60) == 0
