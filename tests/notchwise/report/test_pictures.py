"""The report with its pictures, in a browser, and without OpenGL."""

import base64
import io
import json
import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from notchwise.report import figures, notebook_html, write_report
from tests.notchwise.report.synthetic import shaft_result

CASE = """
format = 1
kind = "part"
title = "Pin"
part = { shape = "shaft-shoulder", diameter = 20, shoulder_diameter = 30, fillet_radius = 4, \
length = 30, shoulder_length = 30 }
material = { name = "42CrMo4+QT", roughness = 6.3 }
support = [{ on = "root", fix = "xyz" }]
load = [{ name = "pull", on = "end", force = [1000, 0, 0] }]
step = [{ name = "pulled", factors = { pull = 1 } }]
"""
VIEW = "document.querySelector('.rotatable')"


def red_share(image):
    red, green, blue = np.moveaxis(np.asarray(image.convert("RGB"), int), -1, 0)
    return ((red > 120) & (green < 70) & (blue < 70)).mean()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    summary, fields = shaft_result()
    (part,) = summary.parts
    point = replace(part.points[0], name="</script><b>fillet")
    part = replace(part, points=(point, *part.points[1:]), governing_point=point.name)
    assert write_report(replace(summary, parts=(part,)), fields, folder) == ()
    return folder


@pytest.fixture
def without_opengl(monkeypatch, tmp_path):
    if sys.platform != "linux":
        pytest.skip("OpenGL can be hidden only on Linux")
    monkeypatch.delenv("DISPLAY", raising=False)
    # Empty files, found before the real libraries, make those fail to load in child processes.
    for name in ("EGL.so", "EGL.so.1", "OSMesa.so", "OSMesa.so.6", "OSMesa.so.8"):
        (tmp_path / f"lib{name}").touch()
    monkeypatch.setenv("LD_LIBRARY_PATH", str(tmp_path), prepend=":")


def test_the_close_up_is_centred_on_the_overloaded_spot(folder):
    picture = Image.open(folder / "shaft.png")
    assert red_share(picture.crop((1354, 290, 1394, 370))) > 0.2
    assert red_share(picture.crop((930, 70, 1200, 590))) == 0


def test_it_opens_offline_and_the_view_turns(folder, browser):
    def view():
        address = browser.evaluate(f"{VIEW}.querySelector('canvas').toDataURL()")
        return Image.open(io.BytesIO(base64.b64decode(address.partition(",")[2])))

    browser.open(folder / "report.html")
    browser.wait_for(f"({VIEW}.dataset.frames || {VIEW}.hidden)")
    browser.evaluate(f"{VIEW}.scrollIntoView()")
    before = view()
    browser.evaluate(f"delete {VIEW}.dataset.frames")
    browser.drag(400, 250, 60, 80)
    browser.wait_for(f"{VIEW}.dataset.frames")
    assert red_share(before) > 1e-4
    assert (np.asarray(view()) != np.asarray(before)).any(axis=2).mean() > 0.1
    assert browser.complaints() == []
    assert browser.requests() == [(folder / "report.html").as_uri()]


def test_it_prints_to_a4_with_nothing_beyond_the_margin(folder, browser):
    browser.open(folder / "report.html")
    sizes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", browser.pdf())
    assert np.array(sizes, float) == pytest.approx(np.tile([595.3, 841.9], (len(sizes), 1)), abs=1)
    assert 3 <= len(sizes) <= 7
    browser.call("Emulation.setEmulatedMedia", media="print")
    overflow = browser.evaluate(
        "const page = document.querySelector('main'); page.style.width = '178mm';"
        f"[page.scrollWidth - page.clientWidth, {VIEW}.offsetHeight]"
    )
    browser.call("Emulation.setEmulatedMedia", media="")
    assert overflow == [0, 0]


def test_without_webgl_the_picture_stands_alone(folder, browser):
    script = browser.call(
        "Page.addScriptToEvaluateOnNewDocument",
        source="HTMLCanvasElement.prototype.getContext = () => null",
    )
    browser.open(folder / "report.html")
    browser.call("Page.removeScriptToEvaluateOnNewDocument", **script)
    assert browser.evaluate(f"[{VIEW}.hidden, document.images[0].naturalWidth > 0]") == [True, True]
    assert browser.complaints() == []


def test_without_opengl_the_run_ends_with_its_report(without_opengl, tmp_path):
    (tmp_path / "case.toml").write_text(CASE)
    command = [sys.executable, "-m", "notchwise", "run", tmp_path / "case.toml", "-o", tmp_path]
    assert subprocess.run(command, capture_output=True, timeout=300).returncode == 0
    html = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert re.search(r"pictures of \S+ are missing\. OpenGL", html)
    assert "<img" not in html and 'class="rotatable"' in html
    assert not list(tmp_path.glob("*.png")) and list(tmp_path.glob("*.vtu"))
    warnings = json.loads((tmp_path / "result.json").read_bytes())["warnings"]
    assert any("are missing" in warning for warning in warnings)


def test_a_view_beyond_the_size_budget_is_left_out_with_a_note(
    without_opengl, monkeypatch, tmp_path
):
    monkeypatch.setattr(figures, "_MODEL_BUDGET", 1000)
    assert "is left out" in write_report(*shaft_result(), tmp_path)[0]
    assert 'class="rotatable"' not in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_notebook_gets_the_first_screen_without_scripts():
    html = notebook_html(*shaft_result())
    assert html.count("<img") == 1 and "12.9 years" in html
    assert "<script" not in html and "<body" not in html
