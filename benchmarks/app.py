"""How soon a part of 250 faces can be clicked in the app, and how fast a click is answered.

    python benchmarks/app.py [CAD FILE]...

Without a file it takes the pulley of benchmarks/large_parts.py, drilled to 250 faces. Chromium is
open beforehand, as a user's browser is, and draws without a graphics card. The start counts from
the command to the first click that selects a face. A click counts from the button's release until
its frame is drawn. A click for a support shows as soon; the third figure is how long it then takes
in all until its selector is verified and saved.
"""

from __future__ import annotations

import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import large_parts
from solving.measure import compile_bytecode

from geometry.worker import run_isolated

OURS = Path(__file__).resolve().parents[1]
sys.path.append(str(OURS))

from tests.notchwise.app.user import App, User  # noqa: E402
from tests.notchwise.report.browser import Browser  # noqa: E402

START_SECONDS, CLICK_SECONDS = 5.0, 0.2
CLICKS = 15

_ONE_PIXEL_PER_FACE = """(() => {
  const { width, height } = viewport.camera, box = viewport.sheet.getBoundingClientRect();
  const found = new Map();
  for (let y = 120; y < height - 60; y += 23) for (let x = 20; x < width; x += 23) {
    const face = viewport.hitAt(x, y)?.face;
    if (face) found.set(store.part.faces[face].whole, [x + box.x, y + box.y]);
  }
  return [...found.values()];
})()"""

_TIME_THE_NEXT_CLICK = """void (window.answered = new Promise((done) => {
  const frame = () => new Promise(requestAnimationFrame);
  viewport.sheet.addEventListener("click", async ({ timeStamp }) => {
    do await frame(); while (store.unsaved);
    const { gl } = viewport.painter;  // Reading a pixel waits until all is drawn.
    gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
    done((performance.now() - timeStamp) / 1000);
  }, { once: true });
}))"""


def click_seconds(user: Any, pixels: list[list[float]]) -> list[float]:
    seconds = []
    for x, y in pixels:
        user.hover(x, y)
        user.rest()
        user.ask(_TIME_THE_NEXT_CLICK)
        user.click_at(x, y)
        seconds.append(user.ask("window.answered"))
    return seconds


def measure(file: Path, user: Any) -> bool:
    started = time.perf_counter()
    app = App(file.parent, file.name)
    try:
        user.go(app.address)
        user.browser.wait_for("document.querySelector('.bar.idle')")
        middle = user.ask("viewport.scene.surface.anchorsOn([1], 1).points[0].xyz")
        user.click_at(*user.pixel_of(middle))
        user.browser.wait_for("document.querySelector('.adds')")
        ready = time.perf_counter() - started
        user.key("Escape", 27)
        pixels = user.ask(_ONE_PIXEL_PER_FACE)
        pixels = pixels[:: max(len(pixels) // CLICKS, 1)][:CLICKS]
        selecting = click_seconds(user, pixels)
        user.key("Escape", 27)
        user.press("Supports")
        user.press("+ Add support")
        saving = click_seconds(user, pixels)
        assert len(user.ask("store.setup.placements[0].picked.faces")) >= len(pixels) - 1
        faces = user.ask("Object.keys(store.part.faces).length")
    finally:
        user.go("about:blank")
        app.close()
    print(f"{file.name}: {faces} faces, clickable after {ready:.1f} s")
    for what, seconds in (("selects", selecting), ("is saved", saving)):
        print(f"  a click {what} in {statistics.median(seconds):.3f} s, at most {max(seconds):.3f}")
    return ready <= START_SECONDS and max(selecting) <= CLICK_SECONDS


def main() -> None:
    compile_bytecode(OURS)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        files = [Path(shutil.copy(name, folder)) for name in sys.argv[1:]]
        if not files:
            files.append(folder / "pulley.step")
            run_isolated(large_parts.drilled_pulley, str(files[0]))
        browser = Browser(folder / "profile")
        try:
            met = [measure(file, User(browser)) for file in files]
        finally:
            browser.close()
    print(f"Within {START_SECONDS:g} s and {CLICK_SECONDS:g} s: {sum(met)} of {len(met)}")


if __name__ == "__main__":
    main()
