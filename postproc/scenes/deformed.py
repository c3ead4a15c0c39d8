"""The picture of a deformed shape inside its undeformed outline. It runs in the child process."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from geometry import measures
from geometry.measures import unit
from geometry.mesh import Floats, Indices
from geometry.topology import segments_of
from postproc.deformation import Deformation
from postproc.scenes import camera, colours, pictures
from postproc.scenes.skin import Skin

if TYPE_CHECKING:
    import pyvista as pv

_SIZE = (1824, 700)
_EM = 22

_SHOWN_MOTION = 0.07
"""The largest displacement in the picture, as a share of the part's size."""

_SHOWN_TURN = 0.5
"""The most by which the ends of an element edge move against each other, per length of it."""

_CREASE = np.cos(np.radians(25))


def draw_deformation(shape: Deformation) -> bytes:
    """A PNG as wide as a row of two panels."""
    from postproc.scenes import actors, stage
    from postproc.scenes.overlay import Overlay

    faces = np.zeros(len(shape.facets), dtype=np.int64)
    rest = Skin(shape.points, shape.facets, faces)
    motion = magnification(shape) * shape.displacement
    moved = Skin(shape.points + motion, shape.facets, faces)
    axes = camera.upright(rest, _best_direction(rest, motion, shape.values))

    plotter = pictures.empty_window(_SIZE)
    values = shape.values[moved.nodes]
    scale_for = colours.signed_scale if values.min() < 0 else colours.magnitude_scale
    scale = scale_for(shape.values_label, float(np.abs(values).max()))
    skin = actors.skin_mesh(moved)
    skin["shade"] = moved.spread(scale.position(shape.values))
    actors.put_shaded(plotter, "surface", skin, scale.colours)
    creases = _creases(rest)
    actors.put_lines(plotter, "creases", actors.polylines(moved.curves(creases)), 1)
    for name, lines in (
        ("outline", actors.polylines(rest.curves(creases))),
        ("silhouette", _silhouette(rest, axes[2])),
    ):
        actors.put_lines(plotter, name, lines, _EM / 13, colours.MUTED)

    (width, height), bottom = _SIZE, _SIZE[1] - 4.8 * _EM
    both = np.vstack([shape.facets, shape.facets + len(shape.points)])
    together = Skin(np.vstack([rest.points, moved.points]), both, np.tile(faces, 2))
    stage.aim(plotter, together, axes, (0, 3 * _EM, width, bottom))
    overlay = Overlay((width, height), _EM)
    caption = shape.caption + " · not to scale; the grey outline is undeformed" * bool(motion.any())
    overlay.text(_EM / 2, 0.9 * _EM, shape.title, bold=True, room=width - _EM)
    overlay.text(_EM / 2, 2.2 * _EM, caption, colours.MUTED, room=width - _EM)
    overlay.colour_bar(scale, 0.3 * width, 0.7 * width, bottom + 0.3 * _EM)
    overlay.triad(2.6 * _EM, bottom + 2.4 * _EM, axes)
    overlay.ruler(width - 0.6 * _EM, bottom + 2.8 * _EM, stage.pixels_per_mm(plotter))
    return pictures.png([pictures.capture(plotter, overlay)], 1)


def magnification(shape: Deformation) -> float:
    """Large enough to be seen, and so small that short waves do not fold the surface."""
    ends = segments_of(shape.facets)[:, :2].T
    apart, lengths = (
        np.linalg.norm(each[ends[0]] - each[ends[1]], axis=1)
        for each in (shape.displacement, shape.points)
    )
    largest = np.linalg.norm(shape.displacement[shape.facets], axis=2).max()
    size = np.linalg.norm(np.ptp(shape.points, axis=0))
    # On an axis of revolution, an edge may have no length.
    turn = np.quantile(apart / np.maximum(lengths, 1e-9 * size), 0.98)
    inverse = max(largest / size / _SHOWN_MOTION, turn / _SHOWN_TURN)
    return float(1 / inverse) if inverse > 0 else 0.0


def _best_direction(rest: Skin, motion: Floats, values: Floats) -> Floats:
    """An oblique view that shows the places that move most, and sees them move across it.

    If nothing moves, it shows those of the highest values.
    """
    if not motion.any():
        motion = np.outer(values, [0.0, 0.0, 1.0])
    sizes = np.linalg.norm(motion[rest.nodes], axis=1)
    moving = rest.nodes[sizes >= 0.6 * sizes.max()]
    nodes = moving[:: max(len(moving) // 40, 1)]
    points, normals = rest.points[nodes], rest.node_normals[nodes]

    def merit(direction: Floats) -> float:
        across = np.linalg.norm(np.cross(unit(motion[nodes]), direction), axis=1)
        return round(float(np.mean(across * (0.3 + rest.visible(points, normals, direction)))), 1)

    return max(camera.corner_directions(rest), key=merit)


def _creases(surface: Skin) -> Indices:
    """(e, 3) nodes of the element edges at which the surface has a kink."""
    normals = measures.normals(surface.points, surface.facets, surface.element.nodes)
    # A midside node lies on two facets, and its own normal halves the angle between theirs.
    agreement = np.ones(len(surface.points))
    agreement[surface.facets] = np.sum(normals * surface.node_normals[surface.facets], axis=2)
    segments = surface.segments(all_edges=True)
    return segments[2 * agreement[segments[:, 2]] ** 2 - 1 < _CREASE]


def _silhouette(surface: Skin, eye: Floats) -> pv.PolyData:
    """Where a round surface turns away from the eye."""
    from postproc.scenes import actors

    skin = actors.skin_mesh(surface)
    skin["facing"] = surface.normals @ eye
    lines = skin.contour([0.0], scalars="facing")
    lines.clear_data()
    return lines
