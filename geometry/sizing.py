"""Chooses element sizes from curvature and wall thickness, within a budget of unknowns."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import gmsh
import numpy as np

from geometry.adapt.strips import Strips
from geometry.mesh import COARSE_NOTCH, Floats
from geometry.shape_survey import ShapeSurvey, areas, longest_sides
from geometry.size_field import SizeField, Sources, halved
from geometry.topology import members
from geometry.wording import listing

CONCAVE_SIZE = 0.5
"""Element size per radius in fillets and holes: three elements to a quarter circle."""

CONVEX_SIZE = 0.9
"""Element size per radius on rounds, which raise no stress."""

_SPANNED = 2.0
"""Width in radii up to which gmsh may lay one element across a strip: a good quarter circle."""

STRIP_LENGTH = 5.0
"""Element length per radius along such a strip."""

WALL_SIZE = 3.0
"""Element size per wall thickness."""

GROWTH = 0.6
"""Increase in element size per unit of distance from a feature."""

_SHAPE_BUDGET = 30_000
"""Unknowns at level 0 up to which rounds and thin walls get their size."""

_NOTCH_BUDGET = 70_000
"""Unknowns at level 0 up to which fillets and holes get their size."""

_FINEST = 1 / 200
"""No automatic size is below this share of the coarsest."""

_STEP = 1.25
"""Sizes are grouped in steps of this factor."""


def default_field(survey: ShapeSurvey, strips: Strips) -> SizeField:
    """The sizes of level 0. Over budget, the smallest features are the first to go short."""
    tiny = 1e-9 / survey.coarsest
    radius = 1 / np.maximum(survey.curvature, tiny)
    # Beyond these sizes a pin collapses, and the chords of a curved wall cut through it.
    needed = np.minimum(
        np.where(_widths(survey) > 2 * radius, CONVEX_SIZE * radius, np.inf),
        1.3 * np.sqrt(radius * survey.thickness),
    ).clip(survey.coarsest / 20)
    shape = np.minimum(CONVEX_SIZE * radius, WALL_SIZE * survey.thickness)
    notch = CONCAVE_SIZE / np.maximum(survey.concave, tiny)
    length = _strip_lengths(survey, strips, radius)
    needed, shape, notch = (np.maximum(each, length) for each in (needed, shape, notch))
    sizes = _within(survey, _SHAPE_BUDGET, lambda floor: np.minimum(needed, shape.clip(floor)))
    sizes = _within(survey, _NOTCH_BUDGET, lambda floor: np.minimum(sizes, notch.clip(floor)))
    return _field(survey, sizes)


def with_face_sizes(
    field: SizeField, survey: ShapeSurvey, face_sizes: Mapping[int, float]
) -> SizeField:
    sources = list(field.sources)
    for size in sorted(set(face_sizes.values())):
        faces = [face for face in face_sizes if face_sizes[face] == size]
        sources.append(_cover(survey.corners[np.isin(survey.face, faces)], size))
    return replace(field, sources=tuple(sources))


def _strip_lengths(survey: ShapeSurvey, strips: Strips, radius: Floats) -> Floats:
    """How long elements may be on those strips that one of them can span; elsewhere 0."""
    narrow = [face for face, width in strips.widths.items() if width < _SPANNED]
    # The chord across a quarter circle lies 0.3 radii deep, and must stay within the wall.
    spanned = np.isin(survey.face, narrow) & (0.3 * radius < 0.7 * survey.thickness)
    length = strips.stretch(survey.corners.mean(axis=1), CONCAVE_SIZE * radius)[0]
    return np.where(spanned, np.minimum(length, STRIP_LENGTH * radius), 0)


def scaled(field: SizeField, factor: float) -> SizeField:
    """All sizes times `factor`."""
    return SizeField(
        field.coarsest * factor,
        tuple(
            replace(each, size=each.size * factor, growth=min(each.growth * factor, 1.0))
            for each in field.sources
        ),
    )


def coarse_notches(survey: ShapeSurvey, field: SizeField) -> dict[int, float]:
    """The radius of each fillet and hole whose peak stress the mesh may miss, by face."""
    coarse = field.at(survey.corners.mean(axis=1)) * survey.concave > COARSE_NOTCH
    area = areas(survey.corners)
    share = np.bincount(survey.face, area * coarse) / np.bincount(survey.face, area).clip(1e-300)
    return {
        face: 1 / float(np.median(survey.concave[coarse & (survey.face == face)]))
        for face in np.flatnonzero(share > 0.5).tolist()
    }


def coarse_notch_notes(faces: Sequence[int]) -> tuple[str, ...]:
    if not faces:
        return ()
    return (
        f"The fillets or holes on face(s) {listing(faces)} are small for this part, and their "
        f"elements are longer than {COARSE_NOTCH} radii. Each is refined only round its highest "
        "stress, and only if that could govern. Put a check point on any that matters.",
    )


def _widths(survey: ShapeSurvey) -> Floats:
    """Of each triangle's face, taken as a strip."""
    widths = np.empty(len(survey.face))
    for face, triangles in members(survey.face).items():
        curves = gmsh.model.getAdjacencies(2, face)[1]
        outline = sum(gmsh.model.occ.getMass(1, curve) for curve in set(curves))
        widths[triangles] = 2 * gmsh.model.occ.getMass(2, face) / outline if outline else np.inf
    return widths


def _within(survey: ShapeSurvey, budget: float, sizes_above: Callable[[float], Floats]) -> Floats:
    """The sizes with the lowest floor that keeps to the budget."""
    floor = _FINEST * survey.coarsest
    # A part that is large anyway still gets a little more for its features.
    budget = max(budget, 1.2 * _estimate(survey, sizes_above(survey.coarsest), np.inf))
    while floor < survey.coarsest and _estimate(survey, sizes_above(floor), budget) > budget:
        floor = min(_STEP * max(floor, sizes_above(floor).min()), survey.coarsest)
    return sizes_above(floor)


def _estimate(survey: ShapeSurvey, sizes: Floats, limit: float) -> float:
    # A lower bound that saves building the field for sizes that are far too small.
    least = np.sum(10 * areas(survey.corners) / sizes**2 + longest_sides(survey.corners) / sizes)
    return float(least) if least > limit else _field(survey, sizes).estimate(survey, limit)


def _field(survey: ShapeSurvey, sizes: Floats) -> SizeField:
    fine = np.flatnonzero(sizes < survey.coarsest / _STEP**0.5)
    steps = np.round(np.log(sizes[fine] / survey.coarsest) / np.log(_STEP)).astype(np.int64)
    return SizeField(
        survey.coarsest,
        tuple(
            _cover(survey.corners[fine[alike]], survey.coarsest * _STEP**step)
            for step, alike in members(steps).items()
        ),
    )


def _cover(corners: Floats, size: float) -> Sources:
    """Sources about `size` apart on some triangles."""
    centres = [np.empty((0, 3))]
    while len(corners):
        large = longest_sides(corners) > 2 * size
        centres.append(corners[~large].mean(axis=1))
        corners = halved(corners[large])
    points = np.concatenate(centres)
    distinct = np.unique(np.floor(points / (0.7 * size)), axis=0, return_index=True)[1]
    return Sources(points[distinct], size, 0.6 * size, GROWTH)
