"""The reported points of a part: each one with its assessment and its status."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

import fatigue
from cases.part.assessor import Assessor
from cases.part.edge_points import EdgePoint, listed_edges, named_edge
from cases.part.fkm_at_surface import FkmEstimate, FkmEvaluation
from cases.part.loading import Loading
from cases.part.refining import Refined
from cases.part.sharp_edges import EdgeEvaluation, edges_of
from cases.part.worst_angles import assess_points
from cases.results.part import Point, Status, Vector
from cases.results.recording import record_assessment
from geometry.mesh import Floats
from postproc import tensors
from postproc.places import place_name
from postproc.singularities import face_name
from postproc.stress_points import StressPoint


def build_points(
    refined: Refined, assessor: Assessor, tolerance: float | None
) -> tuple[tuple[Point, ...], tuple[StressPoint, ...], Loading]:
    """The points' records, their stresses, and the loading that lists their governing states.

    `tolerance` is None for a mesh that is solved as it is.
    """
    estimates, stresses = refined.evaluation(FkmEvaluation).estimates, refined.meshes[-1].stresses
    edges = edges_of(refined)
    entries = _with_edges(estimates, edges)

    def assess(entry: FkmEstimate | EdgePoint, loading: Loading) -> fatigue.PointResult:
        surface = entry.surface if isinstance(entry, EdgePoint) else stresses
        return replace(assessor, loading=loading).point(entry.place, surface)

    results, loading = assess_points(assessor.loading, entries, assess)
    pairs = []
    for entry, result in zip(entries, results, strict=True):
        if isinstance(entry, EdgePoint):
            point = _edge_point(entry, result, loading, refined)
            pairs.append(entry.completed(point, edges, assessor, refined.obstacle))
        else:
            pairs.append((_point(entry, result, loading, refined, tolerance), entry.place))
    named = [pair for pair in pairs if pair[0].named]
    found = [pair for pair in pairs if not pair[0].named]
    found.sort(key=lambda pair: (-round(pair[0].utilisation, 9), -round(pair[0].mises, 3)))
    taken = {point.name for point, _ in named}
    names = (name for number in count(1) if (name := f"hot spot {number}") not in taken)
    found = [(replace(point, name=next(names)), place) for point, place in found]
    points, places = zip(*named, *found, strict=True)
    return points, places, loading


def _with_edges(
    estimates: Sequence[FkmEstimate], edges: EdgeEvaluation
) -> list[FkmEstimate | EdgePoint]:
    """The places in the radii of sharp edges replace the singular points of those edges."""
    if (rating := edges.rating) is None:
        return list(estimates)
    entries: list[FkmEstimate | EdgePoint] = []
    for estimate in estimates:
        place = estimate.place
        on_edge = place.singularity is not None and place.singularity.roundable
        if on_edge and place.name in rating.named:
            entries.append(named_edge(rating, place.name))
        elif not on_edge or place.excluded or place.name is not None:
            # The edge's own point says whether it could govern.
            entries.append(replace(estimate, could_govern=False) if on_edge else estimate)
    named = {entry.row for entry in entries if isinstance(entry, EdgePoint)}
    return entries + [edge for edge in listed_edges(rating) if edge.row not in named]


def _edge_point(
    edge: EdgePoint, result: fatigue.PointResult, loading: Loading, refined: Refined
) -> Point:
    point = _record(edge.place, "sharp edge", result, loading, refined)
    stresses = (
        *edge.history(edges_of(refined), loading.factors),
        max(s.mises for s in point.steps),
    )
    history = zip((fe.unknowns for fe in refined.meshes), stresses, strict=True)
    return replace(point, convergence=tuple((n, s) for n, s in history if s is not None))


def _point(
    estimate: FkmEstimate,
    result: fatigue.PointResult,
    loading: Loading,
    refined: Refined,
    tolerance: float | None,
) -> Point:
    place, (status, note) = estimate.place, _status(estimate, refined, tolerance)
    feature = place.singularity.feature if place.singularity else ""
    idealisation = refined.evaluation(FkmEvaluation).regions.idealisation
    states = loading.extremes, loading.ranges if loading.duties else loading.extremes
    shares, cause = idealisation.of_point(place.xyz, place.sample.stress, *states)
    return replace(
        _record(place, feature, result, loading, refined),
        status=status,
        mesh_error=estimate.error,
        singular=place.singularity is not None,
        artefact=place.singularity.cause if place.singularity else place.artefact or cause,
        idealised_shares=shares,
        least_error=estimate.least_error,
        remedy=place.singularity.remedy if place.singularity else "",
        could_govern=estimate.could_govern,
        note=" ".join(filter(None, (note, place.note))),
        convergence=_history(place, refined, loading),
    )


def _record(
    place: StressPoint,
    feature: str,
    result: fatigue.PointResult,
    loading: Loading,
    refined: Refined,
) -> Point:
    """The place and its assessment, as yet without a status."""
    local, mesh = record_assessment(result, loading), refined.meshes[-1].mesh
    return Point(
        name=place.name or "",
        xyz=as_vector(place.xyz),
        status="unchecked",
        mesh_error=None,
        steps=loading.listed_stresses(place.sample.stress),
        static_utilisation=local.static_utilisation,
        fatigue_utilisation=local.fatigue_utilisation,
        fatigue_combined=local.fatigue_combined,
        life_cycles=local.life_cycles,
        local=local,
        named=place.name is not None,
        place=place_name(mesh, place.xyz, place.face, feature),
        face="" if place.face is None else face_name(mesh, place.face),
        normal=None if place.normal is None else as_vector(place.normal),
        excluded=place.excluded,
    )


def _status(estimate: FkmEstimate, refined: Refined, tolerance: float | None) -> tuple[Status, str]:
    place, error = estimate.place, estimate.error
    if place.singularity:
        note = (
            f"The stress at the {place.singularity.cause} grows without bound as the mesh is "
            f"refined, so this value means nothing. Remedy: {place.singularity.remedy}; or leave "
            "it out with [[exclude]] and a reason."
        )
        return "unchecked" if tolerance is None else "singular", note
    beside = "The highest place outside the singular zones." if place.beside_singularity else ""
    if tolerance is None:
        return "unchecked", beside
    if error is not None and error <= tolerance:
        return "converged", beside
    if estimate.needs_refining:
        return "unconverged", f"Refinement stopped because {refined.obstacle}."
    if error is not None and error <= estimate.least_error:
        return "unconverged", "Not refined further: a contact or an idealised traction ends here."
    return "unconverged", beside or "Not refined further, since it cannot govern."


def _history(
    place: StressPoint, refined: Refined, loading: Loading
) -> tuple[tuple[int, float], ...]:
    """The unknowns of each mesh, and the point's largest von Mises stress on it in MPa."""
    coarser = [each.sample(place.xyz, place.body, place.face) for each in refined.meshes[:-1]]
    return tuple(
        (fe.unknowns, float(tensors.mises(loading.factors @ sample.stress).max()))
        for fe, sample in zip(refined.meshes, [*coarser, place.sample], strict=True)
    )


def as_vector(values: Floats | Sequence[float]) -> Vector:
    x, y, z = (float(value) + 0.0 for value in values)
    return x, y, z
