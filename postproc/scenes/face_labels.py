"""A picture in which every face and edge of a part can be identified by its label."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import numpy as np

from geometry import measures
from geometry.measures import unit
from geometry.mesh import Floats, Mesh
from postproc.scenes import camera
from postproc.scenes.renderer import render
from postproc.scenes.skin import CutPlane, Skin

if TYPE_CHECKING:
    from PIL import Image

_PANEL = (1000, 780)
_EM = 17
_LABELS_PER_PANEL = 24
_MOST_PANELS = 14
_PLACES = 6
"""Places tried on each face or edge."""
_EDGE_COLOUR = "#b3261e"


@dataclass(frozen=True)
class Label:
    """Text for the face or edge with this number; the picture finds a visible place on it."""

    kind: Literal["face", "edge"]
    number: int
    text: str


@dataclass(frozen=True, eq=False)
class Panel:
    direction: Floats
    cut: CutPlane | None
    places: dict[Label, Floats]
    facing: dict[Label, float]
    """Cosine between the normal at each place and the line of sight."""
    zoomed: bool = False


def render_faces(mesh: Mesh, labels: Sequence[Label], path: str | Path) -> tuple[Label, ...]:
    """Save a PNG of several views, and return the labels that found no place in any of them.

    A label is drawn only where its face or edge is seen. Raises RenderingError without OpenGL.
    """
    picture, missing = render(_draw, mesh, tuple(labels))
    Path(path).write_bytes(picture)
    return missing


def plan_panels(mesh: Mesh, surface: Skin, labels: Sequence[Label]) -> list[Panel]:
    """Few views that together show every label; cut open where the part hides some."""
    places = _places(mesh, surface, labels)
    if not places:
        return []
    whole = [_look(surface, places, towards, None) for towards in _directions(surface)]
    unseen = {label: places[label] for label in places if not any(label in p.places for p in whole)}
    opened: list[Panel] = []
    while unseen and len(opened) < 10:
        first, (through, normals) = next(iter(unseen.items()))
        above = through[0] + normals[0] * 4e-3 * surface.size
        options = [
            _look(surface, unseen, unit(axis + 0.35), CutPlane(through.mean(axis=0), axis))
            for axis in np.vstack([np.eye(3), -np.eye(3)])
        ]
        options.append(_look(surface, unseen, normals[0], CutPlane(above, normals[0])))
        opened.append(max(options, key=lambda panel: (first in panel.places, len(panel.places))))
        del unseen[first]
        unseen = {label: at for label, at in unseen.items() if label not in opened[-1].places}
    if len(places) <= _LABELS_PER_PANEL:
        return _cover(whole + opened, set(places))
    return [
        panel
        for kind in ("face", "edge")
        for panel in _share(whole + opened, {label for label in places if label.kind == kind})
    ]


def _cover(views: list[Panel], wanted: set[Label]) -> list[Panel]:
    """Each time the view that shows most of what is still wanted."""
    chosen: list[Panel] = []
    while wanted and len(chosen) < _MOST_PANELS:
        view = max(views, key=lambda view: sum(view.facing.get(label, 0) for label in wanted))
        if not wanted & view.places.keys():
            break
        chosen.append(view)
        wanted = wanted - view.places.keys()
    return chosen


def _share(views: list[Panel], wanted: set[Label]) -> list[Panel]:
    """Each label once, in the view that faces it best; a crowded view is split along its length."""
    chosen = _cover(views, wanted)
    panels = []
    for view in chosen:
        own = [
            label
            for label in view.places
            if label in wanted and max(chosen, key=lambda v: v.facing.get(label, 0)) is view
        ]
        if not own:
            continue
        points = np.array([view.places[label] for label in own])
        order = np.argsort(points[:, np.argmax(np.ptp(points, axis=0))], kind="stable")
        for group in np.array_split(order, -(-len(own) // _LABELS_PER_PANEL)):
            places = {own[index]: points[index] for index in group}
            panels.append(replace(view, places=places, zoomed=len(places) > 6 or bool(view.cut)))
    return panels


def _directions(surface: Skin) -> Floats:
    """From the corners, and almost along each axis, which looks into holes and slots."""
    axes = np.vstack([np.eye(3), -np.eye(3)])
    return np.vstack([camera.corner_directions(surface), unit(axes + np.array([0.16, -0.2, 0.18]))])


def _look(
    surface: Skin, places: dict[Label, tuple[Floats, Floats]], direction: Floats,
    cut: CutPlane | None,
) -> Panel:  # fmt: skip
    points, normals = (np.vstack(column) for column in zip(*places.values(), strict=True))
    facing = normals @ direction
    seen = facing > 0.15  # at a grazing angle, a face is a mere line
    seen[seen] = surface.visible(points[seen], normals[seen], direction, cut)
    merit = np.where(seen, np.minimum(facing, 0.5), 0)
    panel, start = Panel(direction, cut, {}, {}), 0
    for label, (own, _) in places.items():
        best = start + int(np.argmax(merit[start : start + len(own)]))
        if seen[best]:
            panel.places[label], panel.facing[label] = points[best], float(facing[best])
        start += len(own)
    return panel


def _places(
    mesh: Mesh, surface: Skin, labels: Sequence[Label]
) -> dict[Label, tuple[Floats, Floats]]:
    """Points and normals on each face, well inside its border, and along each edge."""
    from scipy.spatial import KDTree

    centres = measures.centres(mesh.points, mesh.facets)
    normals = measures.normals(mesh.points, mesh.facets)[:, 0]
    border = surface.curves(surface.segments(all_edges=False)).reshape(-1, 3)
    depth = KDTree(border).query(centres)[0] if len(border) else np.ones(len(centres))
    places = {}
    for label in labels:
        if label.kind == "face" and (on := np.flatnonzero(mesh.facet_face == label.number)).size:
            on = on[np.argsort(-depth[on], kind="stable")]
            on = on[depth[on] >= 0.3 * depth[on[0]]]
            on = on[_scattered(centres[on], 2 * _PLACES)]
            places[label] = centres[on], normals[on]
        elif label.kind == "edge" and label.number in mesh.edges:
            on = mesh.edges[label.number][:, 2]
            offsets = np.linalg.norm(mesh.points[on] - mesh.points[on].mean(axis=0), axis=1)
            on = on[np.argsort(offsets, kind="stable")]
            on = on[_scattered(mesh.points[on], _PLACES)]
            places[label] = mesh.points[on], surface.node_normals[on]
    return places


def _scattered(points: Floats, count: int) -> list[int]:
    """The first point, then each time the one farthest from those chosen."""
    chosen, apart = [0], np.full(len(points), np.inf)
    while len(chosen) < min(count, len(points)):
        apart = np.minimum(apart, np.linalg.norm(points - points[chosen[-1]], axis=1))
        chosen.append(int(np.argmax(apart)))
    return chosen


def _draw(mesh: Mesh, labels: tuple[Label, ...]) -> tuple[bytes, tuple[Label, ...]]:
    from postproc.scenes import pictures

    surface = Skin(mesh.points, mesh.facets, mesh.facet_face)
    panels = plan_panels(mesh, surface, labels)
    panels = panels or [Panel(camera.corner_directions(surface)[0], None, {}, {})]
    drawn = [_draw_panel(mesh, surface, panel) for panel in panels]
    shown = {label for _, placed in drawn for label in placed}
    picture = pictures.png([image for image, _ in drawn], 2 if len(drawn) <= 4 else 3)
    return picture, tuple(label for label in labels if label not in shown)


def _draw_panel(mesh: Mesh, surface: Skin, panel: Panel) -> tuple[Image.Image, list[Label]]:
    from matplotlib import colormaps

    from postproc.scenes import actors, pictures, stage
    from postproc.scenes.colours import INK, MUTED
    from postproc.scenes.overlay import Overlay, Tag

    plotter, cut = pictures.empty_window(_PANEL), panel.cut
    palette = np.asarray(colormaps["Set3"](np.arange(12), bytes=True))[[0, 1, 2, 4, 5, 6, 7, 9, 11]]
    skin = actors.skin_mesh(surface)
    skin["shade"] = np.repeat((mesh.facet_face % 9 + 0.5) / 9, len(surface.reference))
    actors.put_shaded(plotter, "surface", actors.kept(skin, cut), palette[:, :3])
    if cut is not None:
        nodes, cells = actors.crossed_cells(mesh.points, mesh.cells, cut)
        face = actors.cut_face(mesh.points[nodes], cells, cut, np.zeros(len(nodes)))
        actors.put(plotter, "cut", face, color="#8d939a")
    marked = [mesh.edges[label.number] for label in panel.places if label.kind == "edge"]
    for name, segments, width, colour in (
        ("outline", [surface.segments(all_edges=False)], 1.3, INK),
        ("marked", marked, 3, _EDGE_COLOUR),
    ):
        if segments:
            lines = actors.polylines(surface.curves(np.vstack(segments)))
            actors.put_lines(plotter, name, actors.kept(lines, cut), width, colour)
    axes, (width, height) = camera.upright(surface, panel.direction), _PANEL
    points = np.array([*panel.places.values()]).reshape(-1, 3)
    area = (2 * _EM, 3 * _EM, width - 2 * _EM, height - 4 * _EM)
    stage.aim(plotter, surface, axes, area)
    if panel.zoomed:
        seen = points @ axes.T
        radius = max(0.62 * np.ptp(seen[:, :2], axis=0).max(), surface.size / 12)
        if 2 * radius * stage.pixels_per_mm(plotter) < area[3] - area[1]:
            centre = (seen.min(axis=0) + seen.max(axis=0)) / 2 @ axes
            stage.aim(plotter, surface, axes, area, (centre, radius))
    overlay = Overlay(_PANEL, _EM)
    pixels = stage.to_pixels(plotter, points)
    tags = [
        Tag(x, y, label.text, INK if label.kind == "face" else _EDGE_COLOUR)
        for label, (x, y) in zip(panel.places, pixels, strict=True)
    ]
    boxes = overlay.tags(tags, (2, 2 * _EM, width - 2, height - 4 * _EM))
    overlay.blank((0, 0, width, 2 * _EM - 1))
    overlay.blank((0, height - 4 * _EM + 1, width, height))
    kinds = {"face": "Faces", "edge": "Edges (red)"}
    title = [text for kind, text in kinds.items() if any(key.kind == kind for key in panel.places)]
    overlay.text(_EM / 2, _EM, " · ".join(title + ["cut open"] * (cut is not None)), MUTED)
    overlay.triad(2.6 * _EM, height - 2.4 * _EM, axes)
    overlay.ruler(width - _EM, height - _EM, stage.pixels_per_mm(plotter))
    placed = [label for label, box in zip(panel.places, boxes, strict=True) if box]
    return pictures.capture(plotter, overlay), placed
