"""A plotter's camera, and the mapping between the part and the pixels of its picture."""

from __future__ import annotations

import numpy as np
import pyvista as pv

from geometry.mesh import Floats
from postproc.scenes.overlay import Box
from postproc.scenes.skin import Skin


def aim(
    plotter: pv.Plotter, surface: Skin, axes: Floats, area: Box,
    around: tuple[Floats, float] | None = None,
) -> None:  # fmt: skip
    """Fit the whole part, or the ball `around` a point, into an area of the window."""
    if around is None:
        seen = surface.points[surface.nodes] @ axes.T
        focus = (seen.min(axis=0) + seen.max(axis=0)) / 2 @ axes
        extent = np.ptp(seen[:, :2], axis=0) * 1.12
    else:
        focus, extent = around[0], np.full(2, 2 * around[1])
    width, height = plotter.window_size
    mm_per_pixel = max(extent[0] / max(area[2] - area[0], 1), extent[1] / max(area[3] - area[1], 1))
    camera = plotter.camera
    camera.focal_point = focus
    camera.position = focus + 2 * surface.size * axes[2]
    camera.up = axes[1]
    camera.parallel_scale = mm_per_pixel * height / 2
    camera.SetWindowCenter(1 - (area[0] + area[2]) / width, (area[1] + area[3]) / height - 1)
    plotter.camera_set = True
    plotter.renderer.ResetCameraClippingRange()


def camera_axes(plotter: pv.Plotter) -> Floats:
    """Rows right, up and towards the eye."""
    return pv.array_from_vtkmatrix(plotter.camera.GetViewTransformMatrix())[:3, :3]


def to_pixels(plotter: pv.Plotter, points: Floats) -> Floats:
    """(n, 2), from the top left."""
    width, height = plotter.window_size
    matrix = plotter.camera.GetCompositeProjectionTransformMatrix(width / max(height, 1), -1, 1)
    clip = np.column_stack([points, np.ones(len(points))]) @ pv.array_from_vtkmatrix(matrix).T
    return (clip[:, :2] / clip[:, 3:] * (1, -1) + 1) / 2 * (width, height)


def pixels_per_mm(plotter: pv.Plotter) -> float:
    return float(plotter.window_size[1] / (2 * plotter.camera.parallel_scale))
