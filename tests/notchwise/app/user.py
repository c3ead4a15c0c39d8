"""Starts `notchwise app`, and uses it in Chromium with the mouse and keys, as a person would."""

import json
import re
import signal
import subprocess
import sys
import time
from contextlib import suppress

import psutil

PATIENCE = 400
"""Seconds for any one thing to happen, on a machine that is busy with much else."""

_MODULES = {
    "store": "store.js",
    "currentResult": "store.js",
    "picking": "picking.js",
    "viewport": "view/viewport.js",
    "shown": "view/result-view.js",
}
_AT_REST = """store.state && !store.unsaved && !viewport.flight
    && (store.form || !store.state.formKey) && (!store.state.partKey
    || store.partError || (store.part && !store.loadingPart
    && [store.setup, store.findings].every((each) => each?.revision === store.state.revision)))"""


def alive(processes):
    found = set()
    for each in processes:
        with suppress(psutil.NoSuchProcess):
            found |= {each} if each.status() != psutil.STATUS_ZOMBIE else set()
    return found


class App:
    """The command, in a folder."""

    def __init__(self, folder, *arguments):
        command = [sys.executable, "-m", "notchwise", "app", *map(str, arguments), "--no-browser"]
        self.process = subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True)
        self.address = re.search(r"http://\S+", self.process.stdout.readline())[0]

    def descendants(self):
        return alive(psutil.Process(self.process.pid).children(recursive=True))

    def close(self):
        self.process.send_signal(signal.SIGINT)
        try:
            return self.process.wait(60)
        finally:
            self.process.kill()
            self.process.stdout.close()


class User:
    def __init__(self, browser, width=1366, height=768):
        self.browser = browser
        browser.call("Emulation.setFocusEmulationEnabled", enabled=True)
        self.resize(width, height)

    def resize(self, width, height):
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.browser.call("Emulation.setDeviceMetricsOverride", **size)

    def go(self, address):
        seen = len(self.browser.events)
        self.browser.call("Page.navigate", url=address)
        while "Page.loadEventFired" not in (e.get("method") for e in self.browser.events[seen:]):
            self.browser.events.append(self.browser._receive())

    def open(self, address):
        self.go(address)
        self.rest()

    def ask(self, script):
        """The value of an expression, in which the names of `_MODULES` are known."""
        imports = "".join(
            f"const {{ {name} }} = await import(new URL('{file}', location));"
            for name, file in _MODULES.items()
        )
        return self.browser.evaluate(f"(async () => {{ {imports} return {script}; }})()")

    def wait_for(self, condition):
        self.wait_until(lambda: self.ask(f"Boolean({condition})"), condition)

    def wait_until(self, holds, condition="it"):
        start = time.monotonic()
        while not holds():
            waited = time.monotonic() - start
            assert waited < PATIENCE, f"{condition} never held:\n{self.reads('body')}"
            time.sleep(min(0.02 + waited / 5, 1.0))

    def rest(self):
        """Until all is saved, checked and drawn."""
        self.wait_for(_AT_REST)
        self.ask("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")

    def reads(self, selector):
        found = f"[...document.querySelectorAll({json.dumps(selector)})]"
        return self.browser.evaluate(f"{found}.map((each) => each.innerText).join('\\n')")

    def hover(self, x, y):
        self.browser.call("Input.dispatchMouseEvent", type="mouseMoved", x=x, y=y)

    def click_at(self, x, y, count=1):
        self.hover(x, y)
        for click in range(1, count + 1):
            for kind in ("mousePressed", "mouseReleased"):
                self.browser.call(
                    "Input.dispatchMouseEvent", type=kind, button="left", clickCount=click, x=x, y=y
                )

    def pixel_of(self, xyz):
        """Where a point of the part is on the screen."""
        x, y = self.ask(f"viewport.camera.project({list(xyz)})")
        box = self.ask("viewport.sheet.getBoundingClientRect().toJSON()")
        return x + box["x"], y + box["y"]

    def click_part(self, xyz, count=1):
        self.click_at(*self.pixel_of(xyz), count)
        self.rest()

    def _click(self, element):
        self.wait_for(element)
        self.ask(f"{element}.scrollIntoView({{ block: 'nearest' }})")
        box = self.ask(f"{element}.getBoundingClientRect().toJSON()")
        self.click_at(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)

    def press(self, words, within="body"):
        """The first button whose text begins with these words."""
        buttons = f"[...document.querySelectorAll('{within} :is(button, a)')]"
        self._click(f"{buttons}.find((each) => each.innerText.startsWith({json.dumps(words)}))")
        self.rest()

    def fill(self, path, text, *, leave=True):
        self._click(_field(path))
        self.ask("document.activeElement.select()")
        self.key("Delete", 46)
        for letter in text:
            self.browser.call("Input.dispatchKeyEvent", type="keyDown", key=letter, text=letter)
        if leave:
            self.key("Tab", 9)
            self.rest()

    def pick(self, path):
        self._click(_field(path))

    def key(self, key, code, modifiers=0):
        for kind in ("rawKeyDown", "keyUp"):
            self.browser.call(
                "Input.dispatchKeyEvent",
                type=kind, key=key, windowsVirtualKeyCode=code, modifiers=modifiers,
            )  # fmt: skip

    def choose(self, path, value):
        """From a list, by its field's path or its label. Chromium's popup takes no clicks."""
        label = f"document.querySelector('[aria-label={json.dumps(path)}]')"
        self.wait_for(element := label if isinstance(path, str) else _field(path))
        self.ask(
            f"Object.assign({element}, {{ value: {json.dumps(value)} }})"
            ".dispatchEvent(new Event('change'))"
        )
        self.rest()

    def run(self):
        """Returns the verdict, once the result is on the part."""
        self.press("▶ Run")
        self.wait_for("store.state.run.status !== 'running'")
        assert self.ask("store.state.run.status") == "finished", self.reads("#panel")
        self.wait_for("currentResult()")
        self.wait_for("shown.painting || !currentResult().parts[shown.part]?.meshed")
        self.rest()
        return self.reads(".verdict h2")


def _field(path):
    return f"document.getElementById(JSON.stringify({json.dumps(path)}))"
