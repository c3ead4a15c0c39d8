"""Still pictures. All but `rendering_status` runs in the child process, on one shared window."""

from __future__ import annotations

import io
from collections.abc import Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING

from postproc.scenes.renderer import RenderingError, render

if TYPE_CHECKING:
    import pyvista as pv
    from PIL import Image

    from postproc.scenes.camera import Sight
    from postproc.scenes.overlay import Overlay
    from postproc.scenes.subject import Subject, View

PANEL = (900, 700)
_LARGE = (1400, 1000)
_EM = 22
_MARGINS = (0, 3, 0, 4.8)


@cache
def _window() -> pv.Plotter:
    from postproc.scenes.actors import new_plotter

    plotter = new_plotter(PANEL, off_screen=True)
    plotter.show(auto_close=False)
    if not plotter.render_window.SupportsOpenGL():
        raise RenderingError("no OpenGL 3.2 driver was found")
    return plotter


def empty_window(size: tuple[int, int]) -> pv.Plotter:
    plotter = _window()
    plotter.clear_actors()
    plotter.window_size = list(size)
    return plotter


def capture(plotter: pv.Plotter, overlay: Overlay) -> Image.Image:
    from PIL import Image

    plotter.render()
    width, height = plotter.window_size
    pixels = plotter.screenshot(return_img=True)
    if pixels.min() == pixels.max() or pixels.shape[:2] != (height, width):
        raise RenderingError("the OpenGL driver drew nothing")
    image = Image.fromarray(pixels).convert("RGB")
    image.paste(overlay.image, mask=overlay.image)
    return image


def png(panels: Sequence[Image.Image], columns: int) -> bytes:
    from PIL import Image

    (width, height), gap = panels[0].size, 24
    columns = min(columns, len(panels))
    rows = -(-len(panels) // columns)
    sheet = Image.new("RGB", (columns * (width + gap) - gap, rows * (height + gap) - gap), "white")
    for index, panel in enumerate(panels):
        sheet.paste(panel, (index % columns * (width + gap), index // columns * (height + gap)))
    stream = io.BytesIO()
    sheet.save(stream, "png", compress_level=3)
    return stream.getvalue()


def draw_rows(
    subject: Subject, rows: Sequence[Mapping[str, View]], sights: Mapping[int, Sight]
) -> list[bytes]:
    """One PNG for each row of titled views."""
    from postproc.scenes.scene import Scene

    plotter = empty_window(PANEL)
    scene = Scene(plotter, subject, _EM, _MARGINS)
    scene.sights.update(sights)

    def panel(title: str, view: View) -> Image.Image:
        scene.show(view)
        return capture(plotter, scene.annotate(title, most_tags=3))

    return [png([panel(*item) for item in row.items()], len(row)) for row in rows]


def draw_view(subject: Subject, view: View) -> bytes:
    from postproc.scenes.scene import Scene

    plotter = empty_window(_LARGE)
    scene = Scene(plotter, subject, _EM, _MARGINS)
    scene.show(view)
    return png([capture(plotter, scene.annotate(subject.name))], 1)


def rendering_status() -> tuple[bool, str]:
    """Whether pictures can be drawn here, with the driver's name or the cause and remedy."""
    try:
        return True, render(_describe_driver)
    except RenderingError as error:
        return False, str(error)


def _describe_driver() -> str:
    """Draw a ball, and name the window class and the driver that did it."""
    import pyvista as pv

    from postproc.scenes.overlay import Overlay

    plotter = empty_window((64, 64))
    plotter.add_mesh(pv.Sphere(), color="red", reset_camera=True)
    capture(plotter, Overlay((64, 64), 8))
    lines = plotter.render_window.ReportCapabilities().splitlines()
    driver = next((line.split(":", 1)[1] for line in lines if "renderer string" in line), "OpenGL")
    return f"{driver.strip()} through {plotter.render_window.GetClassName()}"
