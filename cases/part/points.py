"""The reported points of a part: each finding with its assessment and its status."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

import fatigue
from cases.part.assessor import Assessor
from cases.part.loading import Loading
from cases.part.refining import Refined
from cases.part.sites import Site
from cases.part.survey import Finding
from cases.results.part import Point, Status, Vector
from cases.results.recording import governing_states, record_assessment, record_steps
from geometry.mesh import Floats
from postproc import tensors
from postproc.singularities import face_name


def build_points(
    refined: Refined, assessor: Assessor, tolerance: float | None
) -> tuple[tuple[Point, ...], tuple[Site, ...], Loading]:
    """Points, their sites, and the loading that lists their governing states.

    `tolerance` is None for a mesh that is solved as it is.
    """
    findings, stresses = refined.survey.findings, refined.probes[-1].level.stresses
    results = [assessor.site(finding.site, stresses) for finding in findings]
    states = (state for each in results for state in governing_states(each, assessor.loading))
    loading = assessor.loading.listing(states)
    pairs = [
        (_point(finding, result, loading, refined, tolerance), finding.site)
        for finding, result in zip(findings, results, strict=True)
    ]
    named = [pair for pair in pairs if pair[0].named]
    found = sorted((p for p in pairs if not p[0].named), key=lambda pair: -pair[0].utilisation)
    taken = {point.name for point, _ in named}
    names = (name for number in count(1) if (name := f"hot spot {number}") not in taken)
    points, sites = zip(*named, *((replace(p, name=next(names)), s) for p, s in found), strict=True)
    return points, sites, loading


def _point(
    finding: Finding,
    result: fatigue.PointResult,
    loading: Loading,
    refined: Refined,
    tolerance: float | None,
) -> Point:
    site, local = finding.site, record_assessment(result, loading)
    status, note = _status(finding, refined, tolerance)
    mesh = refined.probes[-1].level.mesh
    return Point(
        name=site.name or "",
        xyz=as_vector(site.xyz),
        status=status,
        mesh_error=finding.error,
        steps=record_steps(loading.factors @ site.sample.stress, loading.names),
        static_utilisation=local.static_utilisation,
        fatigue_utilisation=local.fatigue_utilisation,
        fatigue_combined=local.fatigue_combined,
        life_cycles=local.life_cycles,
        local=local,
        named=site.name is not None,
        face="" if site.face is None else face_name(mesh, site.face),
        normal=None if site.normal is None else as_vector(site.normal),
        singular=site.singularity is not None,
        artefact=site.singularity.cause if site.singularity else site.artefact,
        excluded=site.excluded,
        could_govern=finding.could_govern,
        note=" ".join(filter(None, (note, site.note))),
        convergence=_history(site, refined, loading),
    )


def _status(finding: Finding, refined: Refined, tolerance: float | None) -> tuple[Status, str]:
    site, error = finding.site, finding.error
    if site.singularity:
        note = (
            f"The stress at the {site.singularity.cause} grows without bound as the mesh is "
            f"refined, so this value means nothing. Remedy: {site.singularity.remedy}; or leave "
            "it out with [[exclude]] and a reason."
        )
        return "unchecked" if tolerance is None else "singular", note
    beside = "The highest place outside the singular zones." if site.beside_singularity else ""
    if tolerance is None:
        return "unchecked", beside
    if error is not None and error <= tolerance:
        return "converged", beside
    if finding.needs_refining:
        note = f"Refinement stopped because {refined.obstacle}."
        if site.artefact:
            note += (
                f" It lies on the {site.artefact}, whose idealised traction may keep it from "
                "converging: model that more closely, or leave it out with [[exclude]]."
            )
        return "unconverged", note
    return "unconverged", beside or "Not refined further, since it cannot govern."


def _history(site: Site, refined: Refined, loading: Loading) -> tuple[tuple[int, float], ...]:
    samples = [*(probe.sample(site) for probe in refined.probes[:-1]), site.sample]
    return tuple(
        (probe.level.unknowns, float(tensors.mises(loading.factors @ sample.stress).max()))
        for probe, sample in zip(refined.probes, samples, strict=True)
    )


def as_vector(values: Floats | Sequence[float]) -> Vector:
    x, y, z = (float(value) + 0.0 for value in values)
    return x, y, z
