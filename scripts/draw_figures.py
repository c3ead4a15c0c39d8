"""Draw the manual's pictures into docs/images.

    python scripts/draw_figures.py [NAME]...

Without a name it draws all. `report` and `app` need Chromium.
"""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle
from numpy.typing import ArrayLike
from PIL import Image

import notchwise
from handcalc.beams import BeamLoad, BeamSupport, solve_beam

DOCS = Path(__file__).resolve().parents[1] / "docs"
SHAFT = DOCS / "examples" / "shaft.toml"
BLUE, ORANGE, GREY, STEEL = "#17467c", "#c8590a", "#5b6672", "#dde3ea"
STYLE = {
    "font.size": 10,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "figure.constrained_layout.use": True,
}


def store(picture: Path, name: str, colours: int = 256) -> None:
    """Copy a picture into the manual, with a palette to keep it small."""
    with Image.open(picture) as image:
        small = image.convert("RGB").quantize(colours, Image.Quantize.MAXCOVERAGE, kmeans=2)
    small.save(DOCS / "images" / f"{name}.png", optimize=True)


def save(figure: Figure, name: str) -> None:
    path = DOCS / "images" / f"{name}.png"
    figure.savefig(path, dpi=110)
    store(path, name, colours=64)


def arrow(axes: Axes, start: ArrayLike, end: ArrayLike, colour: str, style: str = "->") -> None:
    (x0, y0), (x1, y1) = np.asarray(start), np.asarray(end)
    look = {"arrowstyle": style, "color": colour, "shrinkA": 0, "shrinkB": 0, "linewidth": 1.3}
    axes.annotate("", (x1, y1), (x0, y0), arrowprops=look)


def sketch(axes: Axes, title: str, x: tuple[float, float], y: tuple[float, float]) -> None:
    axes.set(title=title, xlim=x, ylim=y)
    axes.set_aspect("equal", anchor="NW")
    axes.axis("off")


def bar(axes: Axes, x: float, length: float, height: float) -> None:
    axes.add_patch(Rectangle((x, -height / 2), length, height, facecolor=STEEL, edgecolor=GREY))


def service() -> None:
    """Load, step, duty, block and history, for a shaft with two loads."""
    layout = [["load"] * 3 + ["step"] * 3, ["duty"] * 2 + ["block"] * 2 + ["history"] * 2]
    figure, panels = plt.subplot_mosaic(layout, figsize=(9, 5.4))  # type: ignore[arg-type]

    load = panels["load"]
    sketch(load, "LOAD: what acts, where, and how much.\nEach is solved once.", (-5, 9), (-3, 3))
    load.add_patch(Rectangle((-4.7, -2), 0.7, 4, facecolor="white", edgecolor=GREY, hatch="///"))
    bar(load, -4, 4, 2.6)
    bar(load, 0, 4, 1.4)
    arrow(load, (4, 2.6), (4, 0.7), BLUE)
    arrow(load, (4, 0), (7, 0), ORANGE)
    arrow(load, (4, 0), (6.7, 0), ORANGE)
    load.text(4.3, 1.8, "belt, 3 kN", color=BLUE)
    load.text(4.3, -1, "torque, 400 Nm", color=ORANGE)

    step = panels["step"]
    names, belt, torque = ["rest", "start", "run"], [0.2, 1.0, 0.7], [0.0, 1.5, 1.0]
    for shift, factors, colour, label in (
        (-0.17, belt, BLUE, "belt"),
        (0.17, torque, ORANGE, "torque"),
    ):
        step.bar_label(step.bar(np.arange(3) + shift, factors, 0.32, color=colour, label=label))
    step.set_xticks(range(3), names)
    step.set(title="STEP: one state of the part,\nwith a factor on each load.", ylim=(0, 1.8))
    step.legend(loc="upper left")

    duty = panels["duty"]
    duty.plot([*belt, belt[0]], "o-", color=BLUE)
    duty.plot([*torque, torque[0]], "o-", color=ORANGE)
    duty.set_xticks(range(4), [*names, names[0]])
    duty.set_title("DUTY: steps in order, back to\nthe first; × count")

    block, time = panels["block"], np.linspace(0, 1, 300)
    block.plot(time, 0.7 + 0.4 * np.sin(4 * np.pi * time), color=BLUE)
    block.axhline(0.7, color=GREY, linestyle=":")
    arrow(block, (0.125, 0.7), (0.125, 1.1), GREY, "<->")
    arrow(block, (0.625, 0), (0.625, 0.7), GREY, "<->")
    block.text(0.03, 1.17, "amplitude")
    block.text(0.65, 0.08, "mean")
    block.set(title="BLOCK: equal cycles about\na mean; × count", xticks=[], xlabel="time")

    history, noise = panels["history"], np.random.default_rng(3).normal(size=(2, 305))
    for level, samples, colour in zip((0.45, 1.1), noise, (BLUE, ORANGE), strict=True):
        smooth = np.convolve(samples, np.ones(6) / 6, "valid")
        history.plot(time, level + 0.3 * smooth, color=colour, linewidth=1)
    history.set(title="HISTORY: measured factors,\nfrom a table; × count", xticks=[], xlabel="time")

    for axes in (duty, block, history):
        axes.set_ylim(-0.05, 1.6)
    for axes in (step, duty):
        axes.set_ylabel("factor on the load")
    save(figure, "service")


def convergence() -> None:
    """The example's peak stress on ever finer meshes, with its fillet and without."""
    figure, axes = plt.subplots(figsize=(6.5, 3.3))
    sizes = [1, 0.7, 0.5, 0.35, 0.25]
    corners = ((0, ORANGE, "sharp corner: singular"), (5, BLUE, "fillet of 5 mm: converged"))
    for radius, colour, label in corners:
        peaks = []
        for size in sizes:
            settings = {
                "part.fillet_radius": radius,
                "mesh.size_factor": size,
                "mesh.max_refinements": 0,
            }
            peaks.append(notchwise.run(SHAFT, settings=settings).mesh()["mises"].max())
        axes.plot(1 / np.array(sizes), peaks, "o-", color=colour, label=label)
    axes.set(xlabel="times as fine as the first mesh", ylabel="peak von Mises stress in MPa")
    axes.set_ylim(bottom=0)
    axes.legend(loc="lower right")
    save(figure, "convergence")


def fkm() -> None:
    """The Haigh diagram and the S-N curve of the example's fillet."""
    assessment = notchwise.run(SHAFT).parts[0].governing.local
    figure, (haigh, sn_curve) = plt.subplots(1, 2, figsize=(9, 3.5), sharey=True)
    for axes, diagram in ((haigh, assessment.haigh), (sn_curve, assessment.sn_curve)):
        assert diagram is not None
        axes.plot(*np.transpose(diagram.strength), color=BLUE, label="strength of the fillet")
        axes.plot(*np.transpose(diagram.allowed), "--", color=BLUE, label="÷ safety factor")
        axes.plot(*diagram.loading[-1], "o", color=ORANGE, label="stress in service")
    haigh.set(title="Haigh diagram", xlabel="mean stress in MPa", ylabel="amplitude in MPa")
    haigh.set_ylim(bottom=0)
    sn_curve.set(title="S-N curve", xlabel="cycles", xscale="log")
    sn_curve.legend(loc="lower left")
    save(figure, "fkm")


def loads() -> None:
    """How each kind of load is spread over its faces."""
    figure, (force, moment, pressure, bearing) = plt.subplots(1, 4, figsize=(9, 2.5))
    for axes, title in ((force, "force: uniform"), (moment, "moment: linear")):
        sketch(axes, title, (-2.2, 2.2), (-2.2, 2.2))
        bar(axes, -2.1, 2.6, 2.6)
    for y in np.linspace(-1.2, 1.2, 6):
        arrow(force, (0.5, y), (1.7, y), ORANGE)
        arrow(moment, (0.5, y), (0.5 + 1.2 * abs(y), y), ORANGE, "->" if y > 0 else "<-")

    for axes, title in ((pressure, "pressure: normal"), (bearing, "bearing_force: cosine")):
        sketch(axes, title, (-2.2, 2.2), (-2.2, 2.2))
        bar(axes, -2, 4, 4)
        axes.add_patch(Circle((0, 0), 1.5, facecolor="white", edgecolor=GREY))
    for angle in np.radians(np.arange(-180, 180, 20)):
        outward = np.array([np.cos(angle), np.sin(angle)])
        arrow(pressure, 0.9 * outward, 1.5 * outward, ORANGE)
        if outward[0] > 0:
            arrow(bearing, (1.5 - 1.2 * outward[0]) * outward, 1.5 * outward, ORANGE)
    save(figure, "loads")


def beam() -> None:
    """The girder of the hand calculation, and its bending moment."""
    span, force = 3000, 80e3
    supports = [BeamSupport(0, "hinge"), BeamSupport(span)]
    peak = solve_beam(span, supports, [BeamLoad(span / 2, force=-force)]).max_moment().value / 1e6
    figure, (girder, moment) = plt.subplots(2, figsize=(6.5, 3.3), sharex=True)
    bar(girder, 0, span, 0.4)
    girder.plot([0], [-0.42], "^", [span], [-0.42], "o", color=GREY, markersize=13)
    arrow(girder, (span / 2, 1.2), (span / 2, 0.2), ORANGE)
    girder.text(span / 2 + 50, 0.8, f"F = {force / 1000:.0f} kN", color=ORANGE)
    girder.text(span / 4, 0, "IPE 240", ha="center", va="center")
    girder.set_ylim(-0.8, 1.3)
    girder.axis("off")
    moment.fill([0, span / 2, span], [0, peak, 0], facecolor=STEEL, edgecolor=BLUE)
    moment.text(span / 2, peak + 4, f"M = {peak:.0f} kNm", color=BLUE, ha="center")
    moment.set(xlabel="x in mm", ylabel="moment in kNm", ylim=(0, 1.3 * peak))
    save(figure, "beam")


def cross_check() -> None:
    """FE over hand, link by link, for the example."""
    links = [each for each in notchwise.run(SHAFT).comparisons if each.hand and each.fem]
    figure, axes = plt.subplots(figsize=(6.5, 2.9))
    ratios = [(each.fem or 0) / (each.hand or 1) for each in links]
    colours = [ORANGE if each.hand_unsafe else BLUE for each in links]
    bars = axes.barh([each.name for each in links], ratios, 0.6, color=colours)
    axes.bar_label(bars, fmt="%.2f", padding=4)
    axes.axvline(1, color=GREY, linestyle=":")
    axes.invert_yaxis()
    axes.set(xlabel="FE ÷ hand; orange where the hand value is on the unsafe side", xlim=(0, 2.4))
    save(figure, "cross-check")


def report() -> None:
    """The top of the example's report."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        notchwise.run(SHAFT, output=folder / "shaft")
        flags = [
            "--headless",
            "--hide-scrollbars",
            "--disable-background-networking",
            "--window-size=1000,752",
            f"--user-data-dir={folder / 'profile'}",
            f"--screenshot={folder / 'report.png'}",
        ]
        if os.geteuid() == 0:
            flags.append("--no-sandbox")  # Chromium does not start as root otherwise.
        page = (folder / "shaft" / "report.html").as_uri()
        subprocess.run(["chromium", *flags, page], check=True, capture_output=True)
        store(folder / "report.png", "report")


def bracket() -> None:
    """The numbered faces of the tutorial."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copy(DOCS / "tutorial" / "bracket.step", folder)
        command = [sys.executable, "-m", "notchwise", "inspect", "bracket.step"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        with Image.open(folder / "bracket-faces.png") as views:
            # The first two of its 3 × 2 views show the faces, the others the edges.
            views.crop((0, 0, views.width * 2 // 3, views.height // 2)).save(folder / "faces.png")
        store(folder / "faces.png", "bracket-faces")


def app() -> None:
    """The app before and after the run, by the tutorial's own clicks."""
    sys.path.insert(0, str(DOCS.parent))
    from tests.notchwise.app import tutorial
    from tests.notchwise.app.user import App, User
    from tests.notchwise.report.browser import Browser

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copy(tutorial.BRACKET, folder)
        served, browser = App(folder, "bracket.step"), Browser(folder / "profile")

        def picture(name: str) -> None:
            user.hover(0, 0)
            user.rest()
            (folder / "app.png").write_bytes(browser.screenshot())
            store(folder / "app.png", name)

        try:
            user = User(browser, 1100, 600)
            user.open(served.address)
            for step in (tutorial.load, tutorial.hold, tutorial.serve):
                step(user)
            user.press("Supports")
            user.press("bolts")
            picture("app-case")
            user.choose(["support", 0, "type"], "Elastic seat")
            user.run()
            picture("app")
        finally:
            browser.close()
            served.close()


def limit_load() -> None:
    sys.path.insert(0, str(DOCS.parent))
    from postproc.deformation import read_deformations
    from postproc.scenes.deformed import draw_deformation
    from tests.validation.limit_loads import STRIP, part_table

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        notchwise.run(STRIP | {"part": part_table("strip", folder)}, output=folder, report=False)
        [mechanism] = read_deformations(folder / "strip.vtu")
        (folder / "mechanism.png").write_bytes(draw_deformation(mechanism))
        store(folder / "mechanism.png", "limit-load")


def buckling() -> None:
    from postproc.scenes.deformed import draw_deformation

    [fields] = notchwise.run(DOCS / "examples" / "vacuum.toml").fields.values()
    with tempfile.TemporaryDirectory() as name:
        (Path(name) / "mode.png").write_bytes(draw_deformation(fields.deformations[0]))
        store(Path(name) / "mode.png", "buckling")


def sharp_edges() -> None:
    """How an edge is rounded, and the example's stress with its radius stated and modelled."""
    figure, (sketch, chart) = plt.subplots(1, 2, figsize=(7.5, 3.2), width_ratios=(1, 1.25))
    sketch.fill([-5, 6, 6, 0, 0, -5], [-4.5, -4.5, 0, 0, 5, 5], color=STEEL, ec=GREY)
    arc, window = np.radians(np.linspace(180, 270, 30)), np.radians(np.linspace(90, 360, 90))
    sketch.fill([0, *(1.3 + 1.3 * np.cos(arc))], [0, *(1.3 + 1.3 * np.sin(arc))], color=ORANGE)
    sketch.plot(3 * np.cos(window), 3 * np.sin(window), "--", color=BLUE)
    arrow = {"arrowstyle": "->", "color": ORANGE}
    sketch.annotate("real radius", (0.45, 0.45), (1.8, 2.2), color=ORANGE, arrowprops=arrow)
    sketch.text(0.5, -3.9, "window in the sharp model", color=BLUE, ha="center")
    sketch.set_aspect("equal")
    sketch.set_axis_off()
    radii = [0.25, 0.5, 1, 1.5, 2]
    for key, style, colour, label in (
        ("edge", "-", ORANGE, "sharp model, radius stated"),
        ("fillet", "o", BLUE, "radius modelled"),
    ):
        runs = ({"part.fillet_radius": 0, f"part.{key}_radius": radius} for radius in radii)
        points = (notchwise.run(SHAFT, settings=each).parts[0].governing for each in runs)
        peaks = [max(step.mises for step in point.steps) for point in points]
        chart.plot(radii, peaks, style, color=colour, label=label)
    chart.set(xlabel="radius in mm", ylabel="peak von Mises stress in MPa", xlim=0, ylim=0)
    chart.legend(loc="lower right")
    save(figure, "sharp-edges")


FIGURES = {
    each.__name__: each
    for each in (
        service,
        convergence,
        fkm,
        loads,
        beam,
        cross_check,
        report,
        bracket,
        app,
        limit_load,
        buckling,
        sharp_edges,
    )
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(FIGURES):
        sys.exit(f"No figure {', '.join(unknown)}; there are: {', '.join(FIGURES)}")
    plt.switch_backend("agg")
    plt.style.use(STYLE)
    for chosen in sys.argv[1:] or FIGURES:
        FIGURES[chosen]()
