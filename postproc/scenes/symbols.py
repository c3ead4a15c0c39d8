"""Symbols for supports, loads and principal directions."""

from __future__ import annotations

import numpy as np
import pyvista as pv

from geometry.measures import unit
from geometry.mesh import Floats, Vector
from postproc import digits, tensors
from postproc.scenes import landmarks, stage
from postproc.scenes.colours import LOAD, SUPPORT
from postproc.scenes.overlay import Overlay, Tag
from postproc.scenes.skin import CutPlane, Skin
from postproc.scenes.subject import Boundary

FACE_COLOURS = np.array([(213, 217, 222), (150, 187, 230), (245, 190, 140)], np.uint8)
"""Of a free, a supported and a loaded face."""


def face_shades(surface: Skin, boundaries: tuple[Boundary, ...]) -> Floats:
    """For each vertex, the middle of its entry in FACE_COLOURS on a scale from 0 to 1."""
    role = np.zeros(len(surface.facets))
    shown = (item for item in boundaries if item.kind != "prescribed")
    for item in sorted(shown, key=lambda item: item.is_support):
        role[np.isin(surface.facet_face, item.faces)] = 1 if item.is_support else 2
    return np.repeat((role + 0.5) / len(FACE_COLOURS), len(surface.reference))


class Symbols:
    """Cones on supports and arrows on pressures. Resultants are drawn flat, to stay in view."""

    def __init__(self, rest: Skin, surface: Skin, boundaries: tuple[Boundary, ...]) -> None:
        self.surface = surface
        self.placed: list[tuple[Boundary, Floats, Floats, Floats]] = []
        # A displacement is drawn as a load; the support that goes with it would repeat it.
        for item in (item for item in boundaries if item.kind != "prescribed"):
            anchors = np.array(item.anchors or [item.centre])
            nodes = [rest.nearest(anchor) for anchor in anchors]
            moved = surface.points[nodes] - rest.points[nodes]
            centre = item.centre + moved.mean(axis=0)
            self.placed.append((item, anchors + moved, surface.node_normals[nodes], centre))

    def glyphs(self, *, supports: bool, cut: CutPlane | None) -> pv.PolyData | None:
        chosen = [
            (anchors, normals, _lengths(item))
            for item, anchors, normals, _ in self.placed
            if item.anchors and (item.is_support if supports else item.is_pressure)
        ]
        if not chosen:
            return None
        anchors, normals, lengths = (np.concatenate(column) for column in zip(*chosen, strict=True))
        keep = np.full(len(anchors), True) if cut is None else cut.height(anchors) <= 0
        if not keep.any():
            return None
        cloud = pv.PolyData(anchors[keep])
        cloud["inward"] = -normals[keep]
        cloud["length"] = lengths[keep]
        if supports:
            shape = pv.Cone(center=(-0.25, 0, 0), height=0.5, radius=0.2, resolution=12)
        else:
            shape = pv.Arrow(start=(-1, 0, 0), tip_length=0.4, tip_radius=0.14, shaft_radius=0.04)
        return cloud.glyph(
            orient="inward", scale="length", factor=self.surface.size / 22, geom=shape
        )

    def draw(self, overlay: Overlay, plotter: pv.Plotter, cut: CutPlane | None) -> list[Tag]:
        """Draw the resultants, and return a tag for each support and load."""
        axes, surface = stage.camera_axes(plotter), self.surface
        tags: dict[tuple[str, bool], Tag] = {}
        for item, anchors, normals, centre in self.placed:
            seen = surface.visible(anchors, normals, axes[2], cut)
            x, y = stage.to_pixels(plotter, anchors[[np.argmax(seen)]])[0]
            hidden, text = not seen.any(), item.name
            start, arrows = stage.to_pixels(plotter, centre[None])[0], _arrows(item, surface.size)
            line = surface.points[surface.nodes], np.array(item.origin), np.array(item.direction)
            if item.kind == "rotation":
                (x, y), hidden, arrows = (
                    landmarks.axis_of_rotation(overlay, plotter, *line),
                    False,
                    [],
                )
            elif item.kind == "hydrostatic":
                landmarks.level(overlay, plotter, *line)
            elif item.origin is not None:
                middle = stage.to_pixels(plotter, anchors).mean(axis=0)
                start, shortened = landmarks.lever(overlay, middle, start)
                text += f", further out at {digits.vector(item.origin)}" if shortened else ""
            for heads, action in arrows:
                reach = axes[:2] @ unit(np.array(action)) * (1, -1) * 4 * overlay.em
                overlay.arrow(start, start + reach, LOAD, heads)
                (x, y), hidden = start + 0.5 * reach, False
            tag = Tag(x, y, text, SUPPORT if item.is_support else LOAD, hidden=hidden)
            tags.setdefault((item.name, item.is_support), tag)
        return list(tags.values())


def _lengths(item: Boundary) -> Floats:
    """Of the glyph at each anchor. Those of a liquid grow with depth."""
    if item.kind != "hydrostatic":
        return np.ones(len(item.anchors))
    depth = np.subtract(item.origin, item.anchors) @ item.direction  # type: ignore[arg-type]
    return np.asarray(0.4 + 1.2 * depth / depth.max())


def _arrows(item: Boundary, size: float) -> list[tuple[int, Vector]]:
    """The heads and the direction of each."""
    if item.kind == "displacement" and item.direction:
        return [(1, item.direction)]
    if item.is_support or item.is_pressure:
        return []
    both = (1, item.force), (2, item.moment)
    return [(heads, action) for heads, action in both if _counts(item, heads, size)]


def _counts(item: Boundary, heads: int, size: float) -> bool:
    """Whether the force (1) or the moment (2) is more than round-off beside the other."""
    sizes = (np.linalg.norm(item.force) * size, np.linalg.norm(item.moment))
    return bool(sizes[heads - 1] > 1e-4 * max(sizes))


def direction_lines(points: Floats, normals: Floats, stress: Floats, length: float) -> list[Floats]:
    """Strokes (n, 2, 3) along the tensile, and along the compressive, principal stresses."""
    values, axes = tensors.principal_axes(np.nan_to_num(stress))
    share = np.abs(values) / max(np.abs(values).max(initial=0.0), 1e-300)
    halves = axes * (np.sqrt(share) * length / 2)[..., None]
    centres = (points + normals * length * 0.04)[:, None]
    strokes = np.stack([centres - halves, centres + halves], axis=2)
    return [strokes[(share > 0.02) & (sign * values > 0)] for sign in (1, -1)]
