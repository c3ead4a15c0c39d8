"""The app in a real browser, with real clicks on the 3D view."""

import math
import shutil
import subprocess
import sys
import tomllib

import pytest

from cases.catalogue import template_text
from notchwise import load_result
from tests.geometry.parts import write_cad
from tests.manual import Page
from tests.notchwise.app import tutorial
from tests.notchwise.app.user import App, User, alive

pytestmark = pytest.mark.slow


@pytest.fixture
def start(browser, tmp_path):
    """Opens the app. Every test ends with no console error and no request to anywhere else."""
    apps = []

    def opened(*arguments):
        apps.append(App(tmp_path, *arguments))
        user = User(browser)
        user.open(apps[0].address)
        return user, apps[0]

    browser.events.clear()
    yield opened
    User(browser).go("about:blank")
    assert apps[0].close() == 0
    assert not browser.complaints()
    assert {each[: len(apps[0].address)] for each in browser.requests()} == {apps[0].address}


def saved(path):
    return tomllib.loads(path.read_text(encoding="utf-8"))


def test_the_tutorials_bracket_from_file_to_report(start, tmp_path):
    shutil.copy(tutorial.BRACKET, tmp_path)
    (user, _), page = start("bracket.step"), Page("docs/tutorial.md")
    page.says(user.reads("[data-group=Part] span"))
    user.hover(*user.pixel_of(tutorial.IN_THE_EYE))
    user.wait_for("document.getElementById('tip').innerText.startsWith('hole Ø24')")

    tutorial.load(user)
    page.says(user.reads(".todo .problem").partition(":")[0])
    tutorial.hold(user)
    tutorial.serve(user)
    assert user.reads(".todo") == "Ready to run"
    assert page.tables()[0].items() <= saved(tmp_path / "bracket.toml").items()

    assert user.run() == "Unverified"
    user.press(remedy := 'Make "bolts" an elastic seat')
    page.says(remedy)
    assert not user.reads(".verdict") and not user.ask("viewport.scene.field")
    assert user.run() == "Pass"
    result = load_result(tmp_path / "results" / "bracket")
    governing = result.parts[0].governing
    page.says("passes, with a utilisation of {} in the fillet", governing.utilisation)

    user.press("1", "[data-key=spots]")
    user.wait_for("shown.probe")
    assert user.ask("viewport.camera.centre") == pytest.approx(governing.xyz)
    assert f"{governing.mises:.4g} MPa" in user.reads(".probe")
    user.press("3D")
    user.click_part([110, 0, 50])
    user.wait_for("shown.probe.request.body")
    # M / W of the arm, 30 mm below the rod: the probe takes the nearest node.
    height = user.ask("shown.probe.xyz")[2]
    mises = float(dict(user.ask("shown.probe.values"))["von Mises"].split()[0])
    assert mises == pytest.approx(2000 * (80 - height) / (60 * 14**2 / 6), rel=0.15)

    command = [sys.executable, "-m", "notchwise", "run", "bracket.toml", "-o", "again"]
    subprocess.run([*command, "--no-report"], cwd=tmp_path, check=True, capture_output=True)
    assert load_result(tmp_path / "again").checks == result.checks

    user.browser.call("Page.setDownloadBehavior", behavior="allow", downloadPath=str(tmp_path))
    user.press("PDF")
    user.wait_until((tmp_path / "bracket.pdf").exists)
    assert (tmp_path / "bracket.pdf").read_bytes().startswith(b"%PDF-")
    user.go(user.ask("document.querySelector('.verdict a').href"))
    assert "pass" in user.reads(".verdict").lower() and "fillet R8" in user.reads("body")


def flange(occ):
    """Ø64 × 8 on z = 0 under a stub of Ø20, with three holes of 9 on a circle of 44."""
    disc = occ.fuse(
        [(3, occ.addCylinder(0, 0, 0, 0, 0, 8, 32))], [(3, occ.addCylinder(0, 0, 8, 0, 0, 12, 10))]
    )[0]
    angles = (2 * math.pi * k / 3 for k in range(3))
    holes = [occ.addCylinder(22 * math.cos(a), 22 * math.sin(a), 0, 0, 0, 8, 4.5) for a in angles]
    occ.cut(disc, [(3, hole) for hole in holes])


def test_a_bolted_flange(start, tmp_path):
    write_cad(flange, tmp_path / "flange.step")
    user, _ = start()
    user.press("flange.step")
    user.choose(["material", "name"], "S355")
    user.click_part([0, 0, 20])
    user.press("Load", ".bar")
    user.fill(["load", 0, "force", 2], "3 kN")
    user.click_part([22 - 3.18, 3.18, 6], count=2)
    user.press("Bolt", ".bar")
    user.choose(["bolt", 0, "grade"], "8.8")
    user.fill(["bolt", 0, "preload"], "8 kN")
    user.pick(["bolt", 0, "base"])
    user.press("Z")
    user.press("Z")
    user.click_part([0, 0, 0])
    user.press("Done", ".bar")
    user.press("State the real radius")
    user.fill(["part", "edge_radius"], "1")
    user.press("Settings")
    user.press("Mesh")
    user.fill(["mesh", "size_factor"], "2")
    user.fill(["mesh", "tolerance"], "0.2")
    [bolt] = saved(tmp_path / "flange.toml")["bolt"]
    assert (bolt["on"], bolt["size"], bolt["base"]) == ({"cylinder": 9}, "M8", {"z": 0})
    assert user.reads(".todo") == "Ready to run"

    verdict, result = user.run(), load_result(tmp_path / "results" / "flange")
    assert verdict.lower() == result.verdict and len(result.parts[0].bolts) == 3
    assert "of bolt" in user.reads("[data-key=checks]")
    user.choose("Field", "pressure")
    user.wait_for("shown.painting.title.startsWith('Contact pressure')")


def test_a_bad_value_a_reload_and_undo(start, tmp_path):
    name = "<img src=x onerror=alert(1)>"
    text = template_text("part").replace('name = "belt"', f'name = "{name}"')
    (case := tmp_path / "<b>shaft.toml").write_text(text.replace("belt =", f'"{name}" ='), "utf-8")
    user, app = start(case.name)
    user.fill(["part", "fillet_radius"], "3 kg")
    assert "is a mass, but a length is needed" in user.reads(".row.invalid")
    user.press("▶ Run")
    assert "not ready" in user.reads(".notice") and user.ask("store.state.run.count") == 0
    user.press("↶ Undo")
    assert saved(case)["part"]["fillet_radius"] == "3 mm" and not user.reads(".fault")
    user.key("y", 89, modifiers=2)
    user.rest()
    assert saved(case)["part"]["fillet_radius"] == "3 kg"

    user.press("Loads")
    assert name in user.reads(".card") and user.reads("#top .name") == case.name
    user.press("torque")
    user.fill(["load", 1, "name"], "half typ", leave=False)
    user.open(app.address)
    user.wait_for("store.state.data.load[1].name === 'half typ'")
    assert user.ask("document.querySelector('.row.invalid input').value") == "3 kg"
    assert "half typ" in saved(case)["step"][0]["factors"]

    edited = case.read_text(encoding="utf-8").replace("3 kg", "5 mm")
    assert all(line in edited for line in text.splitlines() if line.startswith("#"))
    case.write_text(edited, encoding="utf-8")
    user.wait_for("store.part && !store.state.faults.length")


def test_a_run_outlives_a_reload_and_is_cancelled_with_its_children(start, tmp_path):
    shutil.copy(tutorial.BRACKET, tmp_path)
    shutil.copy(tutorial.BRACKET.with_suffix(".toml"), tmp_path)
    user, app = start("bracket.toml")
    before = app.descendants()
    user.press("▶ Run")
    user.wait_for("store.state.run.stages.length")
    started = app.descendants() - before
    assert len(started) >= 2
    user.open(app.address)
    assert "Running" in user.reads("#panel")
    user.press("Cancel", "#panel")
    user.wait_for("store.state.run.status === 'cancelled'")
    assert "cancelled" in user.reads("#panel") and not user.reads(".verdict")
    user.wait_until(lambda: not alive(started))
    assert not list(tmp_path.glob("results/*/*"))


def test_bodies_hide_and_a_cut_looks_inside(start, tmp_path):
    write_cad(pin_in_a_block, tmp_path / "joint.step")
    user, _ = start("joint.step")
    inside, picked = [-3.54, 3.54, 10], "store.part.faces[picking.picked.faces.at(-1)]"
    user.click_part(inside)
    assert user.ask(picked)["kind"] == "flat face"
    user.key("Escape", 27)
    grabbed, front = user.pixel_of([0, 0, 20]), [15, -15, 20]
    before = user.pixel_of(front)
    user.browser.drag(*grabbed, 30, 0)
    assert user.pixel_of([0, 0, 20]) == pytest.approx(grabbed, abs=1)
    assert user.pixel_of(front)[0] > before[0] + 10 and not user.ask("picking.picked.faces.length")
    user.press("3D")
    user.press("Cut")
    user.press("y", ".popup")
    user.press("Bodies", ".views")
    user.press("only")
    user.click_part(inside)
    assert user.ask(picked)["name"] == "hole Ø10"
    user.choose("Add another table", "contact")
    user.choose(["contact", 0, "kind"], "sliding")
    assert saved(tmp_path / "joint.toml")["contact"] == [
        {"on": {"cylinder": 10}, "kind": "sliding"}
    ]


def pin_in_a_block(occ):
    occ.cut(
        [(3, occ.addBox(-15, -15, 0, 30, 30, 20))], [(3, occ.addCylinder(0, 0, 0, 0, 0, 20, 5))]
    )
    occ.addCylinder(0, 0, 0, 0, 0, 20, 5)
