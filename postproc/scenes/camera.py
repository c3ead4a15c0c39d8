"""Where to look from, so that a hot spot faces the eye with nothing in between."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from geometry.measures import unit
from geometry.mesh import Floats, Indices
from geometry.topology import components
from postproc.scenes import quantities
from postproc.scenes.skin import CutPlane, Skin, frame
from postproc.scenes.subject import ListedPoint, Subject

_CLOSE = 0.02
"""Share of the part's size within which another body lies against a point."""


@dataclass(frozen=True, eq=False)
class Sight:
    """A line of sight to a point."""

    focus: Floats
    axes: Floats
    """Rows right, up and towards the eye."""
    radius: float
    """Of the region that a close-up shows."""
    cut: CutPlane | None = None
    """What must be cut away because the part encloses the point."""
    hidden: np.ndarray | None = None
    """By node: it belongs to a loose body that lies against the point, like a pin in its hole."""


def face_spot(subject: Subject, surface: Skin, spot: ListedPoint) -> Sight:
    hidden = _in_the_way(subject, surface, spot)
    return replace(_sight(subject, in_view(surface, hidden), spot), hidden=hidden)


def in_view(surface: Skin, hidden: np.ndarray | None) -> Skin:
    return surface if hidden is None else surface.only(~hidden[surface.facets[:, 0]])


def _in_the_way(subject: Subject, surface: Skin, spot: ListedPoint) -> np.ndarray | None:
    cells = subject.fields.cells
    if spot.normal is None or len(np.unique(subject.fields.cell_body)) < 2:
        return None
    piece = components(len(surface.points), cells[:, :1].repeat(cells.shape[1]), cells.ravel())
    normal, own = np.array(spot.normal), piece[surface.nearest(np.array(spot.xyz), spot.normal)]
    # A point on the rim of a hole is covered if the nodes beside it are.
    nodes = surface.nodes[piece[surface.nodes] == own]
    nodes = nodes[np.argsort(np.linalg.norm(surface.points[nodes] - spot.xyz, axis=1))[:12]]
    starts = surface.points[nodes] - _CLOSE * surface.size / 10 * normal
    of_facet = piece[surface.facets[:, 0]]
    covering = [
        other
        for other in np.unique(of_facet[of_facet != own])
        if surface.only(of_facet == other).clearance(starts, normal).min() < _CLOSE * surface.size
    ]
    return np.isin(piece, covering) if covering else None


def _sight(subject: Subject, surface: Skin, spot: ListedPoint) -> Sight:
    focus = np.array(spot.xyz)
    offsets = surface.points[surface.nodes] - focus
    distances = np.linalg.norm(offsets, axis=1)
    radius = _close_up_radius(subject, surface, distances)
    if spot.normal is None:
        normal = np.eye(3)[np.argmin(np.ptp(surface.points, axis=0))]
        return Sight(focus, upright(surface, unit(normal + 0.3)), radius, CutPlane(focus, normal))
    normal = np.array(spot.normal)
    # Most of the nodes that should be in view too lie close by, on the same side of the wall.
    alike = surface.node_normals[surface.nodes] @ normal > 0.5
    close = surface.nodes[alike & (distances <= radius / 3)]
    around = np.append(_some(close, 24), _some(surface.nodes[distances <= radius], 12))
    points = np.vstack([focus, surface.points[around]])
    normals = np.vstack([normal, surface.node_normals[around]])
    direction, shown = _best_direction(surface, points, normals, None)
    if shown == 0:
        start = focus + 2e-5 * surface.size * normal
        gap = min(float(surface.clearance(start[None], normal)[0]), surface.size)
        cut = CutPlane(focus + normal * gap / 2, _nearest_axis(normal))
        direction, _ = _best_direction(surface, points, normals, cut)
        return Sight(focus, upright(surface, direction), radius, cut)
    beside = focus + radius * (direction + np.vstack([frame(direction)[:2], -frame(direction)[:2]]))
    gaps = surface.clearance(beside, direction)
    if np.isfinite(gaps).sum() >= 2:
        # It is seen through a hole in a wall further off, which hides its surroundings.
        axis = _nearest_axis(direction)
        cut = CutPlane(focus + direction * (radius + gaps.min() / 2), axis)
        opened, more = _best_direction(surface, points, normals, cut)
        if more >= shown:
            return Sight(focus, upright(surface, opened), radius, cut)
    return Sight(focus, upright(surface, direction), radius)


def _nearest_axis(direction: Floats) -> Floats:
    axis = np.eye(3)[np.argmax(np.abs(direction))]
    return axis * np.sign(axis @ direction)


def face_boundaries(subject: Subject, surface: Skin) -> Sight:
    """The corner view that shows most of the supports and loads."""
    groups = [np.array(item.anchors[:6]) for item in subject.boundaries if item.anchors]
    normals = [surface.node_normals[[surface.nearest(at) for at in group]] for group in groups]

    def shown(direction: Floats) -> float:
        pairs = zip(groups, normals, strict=True)
        return sum(surface.visible(at, normal, direction).mean() ** 0.3 for at, normal in pairs)

    direction = max(corner_directions(surface), key=shown)
    return Sight(surface.points.mean(axis=0), upright(surface, direction), surface.size / 2)


def corner_directions(surface: Skin) -> Floats:
    """Eight oblique directions that look mostly across the part's length."""
    lean = np.empty(3)
    lean[np.argsort(np.ptp(surface.points, axis=0), kind="stable")] = (0.68, 0.54, 0.5)
    signs = np.array([(x, y, z) for z in (1, -1) for y in (-1, 1) for x in (1, -1)])
    return unit(signs * lean)


def upright(surface: Skin, direction: Floats) -> Floats:
    """Camera axes with z, y or x up, whichever lets the part fill a wide picture."""
    sample = surface.points[surface.nodes[:: max(len(surface.nodes) // 2000, 1)]]
    options = []
    for axis, penalty in ((2, 1.0), (1, 1.15), (0, 1.3)):
        if abs(direction[axis]) < 0.93:
            axes = frame(direction, np.eye(3)[axis])
            width, height = np.ptp(sample @ axes[:2].T, axis=0)
            options.append((penalty * max(width / 1.5, height), axes))
    return min(options, key=lambda option: option[0])[1]


def _best_direction(
    surface: Skin, points: Floats, normals: Floats, cut: CutPlane | None
) -> tuple[Floats, float]:
    """Of the directions that show the first point, the best for the others, and the share seen."""
    directions = _sphere(160)
    facing = directions @ normals[0]
    # A slightly oblique view shows the shape; one along an axis flattens it.
    merits = np.minimum(facing, 0.88) + 0.5 * np.minimum(np.abs(directions).min(axis=1), 0.3)
    # Parts are easiest to recognise from above, and long ones from the side.
    extent = np.ptp(surface.points, axis=0)
    merits += 0.1 * directions[:, 2]
    if extent.max() > 3 * np.median(extent):
        merits -= 0.5 * np.maximum(np.abs(directions[:, np.argmax(extent)]) - 0.2, 0)
    best, best_score, found = (normals[0], 0.0), -np.inf, 0
    for index in np.argsort(-merits):
        if facing[index] < 0.3 or found == 24:
            continue
        seen = surface.visible(points, normals, directions[index], cut)
        found += int(seen[0])
        if seen[0] and (score := merits[index] + 1.5 * seen.mean()) > best_score:
            best, best_score = (directions[index], float(seen.mean())), score
    return best


def _close_up_radius(subject: Subject, surface: Skin, distances: Floats) -> float:
    """Some multiples of the distance over which the utilisation halves."""
    values = quantities.at_nodes(subject.fields, "utilisation", np.empty(0), surface.nodes)
    fallen = distances[values < values[np.argmin(distances)] / 2]
    reach = np.partition(fallen, 10)[10] if len(fallen) > 10 else np.inf
    return float(np.clip(2.8 * reach, surface.size / 400, surface.size / 6))


def _some(nodes: Indices, count: int) -> Indices:
    return nodes[np.linspace(0, len(nodes) - 1, min(len(nodes), count)).astype(int)]


def _sphere(count: int) -> Floats:
    height = 1 - (2 * np.arange(count) + 1) / count
    angle = np.pi * (3 - np.sqrt(5)) * np.arange(count)
    ring = np.sqrt(1 - height**2)
    return np.column_stack([ring * np.cos(angle), ring * np.sin(angle), height])
