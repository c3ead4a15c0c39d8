"""Fills an outline with graded triangles, through gmsh."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import numpy as np

from geometry.elements import TRI6
from geometry.errors import MeshingError
from geometry.mesh import Floats, Indices
from geometry.model import Refinement
from geometry.swept.grading import (
    Grading,
    SizeSource,
    check_budget,
    curve_sources,
    divide_curve,
    graded,
)
from geometry.swept.rows import inner_rows
from geometry.swept.section import SectionMesh, quadratic_section
from geometry.swept.strokes import Loop, Points
from geometry.worker import run_isolated

_LEAST_JACOBIAN_RATIO = 0.4
_LEAST_SWEPT_RATIO = 0.14
_ATTEMPTS = 6


def triangulate(
    loops: Sequence[Loop],
    largest: float,
    refinement: Refinement,
    *,
    planes: int,
    notches: Sequence[SizeSource] = (),
    spots: Sequence[SizeSource] = (),
    divisions: Mapping[int, Floats] | None = None,
    revolved: bool = False,
) -> SectionMesh:
    """Mesh the inside of the first loop, less the others.

    `largest` and the sizes of curves and `notches` hold at level 0; `spots` are taken as given.
    `planes` is how often the sweep will repeat each node, for the budget of unknowns.
    `divisions` fixes the fractions at which some curves are cut, to match a neighbour.
    `revolved` judges the triangles as they will be once swept round the real axis.
    """
    curves = [curve for loop in loops for curve in loop]
    sources = [*notches, *(source for curve in curves for source in curve_sources(curve))]
    repairs: list[SizeSource] = []
    for _ in range(_ATTEMPTS):
        sizes = graded(largest, refinement, sources, [*spots, *repairs])
        fractions = [
            divisions[index]
            if divisions and index in divisions
            else divide_curve(curve, sizes, refinement.size_factor)
            for index, curve in enumerate(curves)
        ]
        outline_nodes = 2 * sum(len(cuts) - 1 for cuts in fractions)
        check_budget(planes * max(outline_nodes, _fewest_nodes(loops, sizes, spots)), refinement)
        section = _fill(loops, fractions, sizes)
        corners, ratio = section.points[section.triangles[:, :3]], _ratio(section)
        swept_ratio = ratio * _radius_ratio(corners.imag) if revolved else ratio
        poor = corners[(ratio < _LEAST_JACOBIAN_RATIO) | (swept_ratio < _LEAST_SWEPT_RATIO)]
        if not len(poor):
            return section
        # A curved side bulges into a flat triangle, or one reaches far out from a narrow bore.
        longest = np.abs(poor - np.roll(poor, 1, axis=1)).max(axis=1)
        repairs += [
            SizeSource(centre, centre, side / 2.5, side / 2)
            for centre, side in zip(poor.mean(axis=1), longest, strict=True)
        ]
    raise MeshingError(
        "The section has a ligament too thin for well-shaped elements. Widen it, "
        "or use a finer mesh."
    )


def _fewest_nodes(loops: Sequence[Loop], sizes: Grading, spots: Sequence[SizeSource]) -> float:
    """A low estimate that stops a hopeless request before gmsh starts on it."""
    traces = [np.concatenate([curve.at(np.linspace(0, 1, 33)) for curve in loop]) for loop in loops]
    area = sum((trace.conj() * np.roll(trace, -1)).imag.sum() / 2 for trace in traces)
    in_spots = [min(spot.radius**2, area) / spot.size**2 for spot in spots]
    return max(3 * area / sizes.largest**2, max(in_spots, default=0.0))


def _ratio(section: SectionMesh) -> Floats:
    """Smallest over largest det J of each triangle."""
    tangents = np.einsum(
        "pdn,mn->dmp", TRI6.gradient(TRI6.nodes), section.points[section.triangles]
    )
    determinant = (tangents[0].conj() * tangents[1]).imag
    return determinant.min(axis=1) / np.abs(determinant).max(axis=1)


def _radius_ratio(radii: Floats) -> Floats:
    """Revolving multiplies det J by the radius, except at corners on the axis."""
    return radii.min(axis=1, where=radii > 0, initial=math.inf) / radii.max(axis=1)


def _fill(loops: Sequence[Loop], fractions: Sequence[Floats], sizes: Grading) -> SectionMesh:
    curves = [curve for loop in loops for curve in loop]
    cut = list(zip(curves, fractions, strict=True))
    corners = np.concatenate([curve.at(cuts[:-1]) for curve, cuts in cut])
    middles = np.concatenate([curve.at((cuts[:-1] + cuts[1:]) / 2) for curve, cuts in cut])
    segment_curve = np.repeat(np.arange(len(curves)), [len(cuts) - 1 for cuts in fractions])
    first_curves = np.cumsum([len(loop) for loop in loops])[:-1]
    rings = np.split(np.arange(len(corners)), np.searchsorted(segment_curve, first_curves))
    outline = np.vstack([np.column_stack([ring, np.roll(ring, -1)]) for ring in rings])
    rows = inner_rows(cut, corners[outline])
    points, triangles = run_isolated(_run_gmsh, np.append(corners, rows), rings, sizes, timeout=300)
    names = [curve.names for curve in curves]
    return quadratic_section(points, triangles, outline, middles, segment_curve, names)


def _run_gmsh(corners: Points, rings: Sequence[Indices], sizes: Grading) -> tuple[Points, Indices]:
    """Fill the polygons. `corners` holds theirs, then inner ones, and they stay the first nodes."""
    import gmsh

    geo = gmsh.model.geo
    for tag, corner in enumerate(corners, 1):
        geo.addPoint(corner.real, corner.imag, 0, tag=tag)
    wires = []
    for ring in rings:
        ends = zip((ring + 1).tolist(), (np.roll(ring, -1) + 1).tolist(), strict=True)
        lines = [geo.addLine(start, end) for start, end in ends]
        for line in lines:
            geo.mesh.setTransfiniteCurve(line, 2)
        wires.append(geo.addCurveLoop(lines))
    surface = geo.addPlaneSurface(wires)
    geo.synchronize()
    on_outline = sum(len(ring) for ring in rings)
    gmsh.model.mesh.embed(0, list(range(on_outline + 1, len(corners) + 1)), 2, surface)
    options = {
        "Mesh.Algorithm": 6,  # frontal: lays regular rows along the outline
        "Mesh.MeshSizeExtendFromBoundary": 0,
        "Mesh.MeshSizeFromPoints": 0,
        "Mesh.MeshSizeFromCurvature": 0,
        "Mesh.LcIntegrationPrecision": 1e-2,
        "Mesh.Smoothing": 3,
    }
    for name, value in options.items():
        gmsh.option.setNumber(name, value)
    gmsh.model.mesh.setSizeCallback(
        lambda dim, _tag, x, y, _z, _size: sizes.largest if dim < 2 else float(sizes(x + 1j * y))
    )
    gmsh.model.mesh.generate(2)
    inner_tags, inner, _ = gmsh.model.mesh.getNodes(2, surface, returnParametricCoord=False)
    corner_tags = [gmsh.model.mesh.getNodes(0, tag + 1)[0][0] for tag in range(len(corners))]
    tags = np.array([*corner_tags, *inner_tags], dtype=np.int64)
    index = np.full(gmsh.model.mesh.getMaxNodeTag() + 1, -1)
    index[tags] = np.arange(len(tags))
    triangles = index[gmsh.model.mesh.getElementsByType(2)[1].astype(np.int64)].reshape(-1, 3)
    expected = 2 * len(tags) - on_outline + 2 * len(rings) - 4  # Euler's formula
    if len(triangles) != expected or triangles.min() < 0:
        raise MeshingError("gmsh could not fill the section. Try a slightly different mesh scale.")
    return np.concatenate([corners, inner[0::3] + 1j * inner[1::3]]), triangles
