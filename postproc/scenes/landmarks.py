"""Flat symbols for what lies off the surface: a lever, an axis of rotation and a liquid's level."""

from __future__ import annotations

import numpy as np
import pyvista as pv

from geometry.mesh import Floats
from postproc.scenes import stage
from postproc.scenes.colours import LOAD
from postproc.scenes.overlay import Overlay
from postproc.scenes.skin import frame


def lever(overlay: Overlay, start: Floats, end: Floats) -> tuple[Floats, bool]:
    """A dashed line between pixels. Returns its end, and whether it was shortened to fit."""
    margin = np.array([4.5, 8.0]) * overlay.em
    low, high = (
        np.minimum(margin, start),
        np.maximum((overlay.width, overlay.height) - margin, start),
    )
    run = end - start
    room = np.abs(np.where(run > 0, high, low) - start)
    share = float(np.min(np.where(np.abs(run) > room, room / np.maximum(np.abs(run), 1e-9), 1.0)))
    end = start + share * run
    _dashes(overlay, start, end)
    overlay.pen.circle(tuple(end), 0.2 * overlay.em, LOAD)
    return end, share < 1


def axis_of_rotation(
    overlay: Overlay, plotter: pv.Plotter, points: Floats, origin: Floats, axis: Floats
) -> Floats:
    """The axis, a little longer than the part, with an arrow round it. Returns a pixel of that."""
    along = (points - origin) @ axis
    em = overlay.em / stage.pixels_per_mm(plotter)
    ends = origin + np.outer([along.min() - 2 * em, along.max() + 2 * em], axis)
    _dashes(overlay, *stage.to_pixels(plotter, ends))
    nearer = ends[np.argmax(ends @ stage.camera_axes(plotter)[2])]
    angles = np.linspace(0, 1.7 * np.pi, 40)
    ring = np.column_stack([np.cos(angles), np.sin(angles)]) @ frame(axis)[:2]
    pixels = stage.to_pixels(plotter, nearer + 1.8 * em * ring)
    overlay.pen.line(pixels.ravel().tolist(), LOAD, 2 * overlay.line, "curve")
    heading = pixels[-1] - pixels[-3]
    heading *= overlay.em / max(float(np.linalg.norm(heading)), 1e-9)
    overlay.arrow(pixels[-1], pixels[-1] + heading, LOAD)
    return np.asarray(pixels[0])


def level(
    overlay: Overlay, plotter: pv.Plotter, points: Floats, origin: Floats, up: Floats
) -> None:
    """The outline of the part on the liquid's surface, as a rectangle with the sign ▽."""
    across = frame(up, np.eye(3)[np.argmin(np.abs(up))])[:2]
    flat = (points - origin) @ across.T
    (left, front), (right, back) = flat.min(axis=0), flat.max(axis=0)
    corners = np.array([(left, front), (right, front), (right, back), (left, back)])
    pixels = stage.to_pixels(plotter, origin + corners @ across)
    for start, end in zip(pixels, np.roll(pixels, 1, axis=0), strict=True):
        _dashes(overlay, start, end)
    (x, y), size = pixels[pixels[:, 0].argmax()], 0.5 * overlay.em
    overlay.pen.polygon([x, y, x - size, y - 1.6 * size, x + size, y - 1.6 * size], LOAD)


def _dashes(overlay: Overlay, start: Floats, end: Floats) -> None:
    count = int(np.clip(np.linalg.norm(end - start) / (0.8 * overlay.em), 1, 400))
    for first, last in np.linspace(start, end, 2 * count).reshape(count, 2, 2):
        overlay.pen.line((*first, *last), LOAD, overlay.line)
