"""Find the places that matter on one mesh, judge their error, and say where to refine."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from cases.casefile.schema.geometry import FilePart
from cases.casefile.schema.part import PartCase
from cases.part.assessor import Assessor, SurfaceUtilisation
from cases.part.finishes import Finish
from cases.part.interior import interior_sites
from cases.part.measures import Measure
from cases.part.regions import Regions
from cases.part.setup import Setup, symmetry_faces
from cases.part.sites import Probe, Site, site_at_node
from geometry.mesh import Floats, Indices
from geometry.model import Spot
from geometry.topology import members
from postproc import convergence

MOST_HOT_SPOTS = 5
MOST_SINGULAR_POINTS = 5
"""Of sharp edges; every support's and load's is listed."""

_WORTH_LISTING = 0.25
_WORTH_REFINING = 0.6
"""Shares of the highest utilisation."""


@dataclass(frozen=True, eq=False)
class Finding:
    site: Site
    error: float | None
    could_govern: bool
    needs_refining: bool
    """It is named or could govern, is not singular, and is not yet within the tolerance."""


@dataclass(frozen=True, eq=False)
class Survey:
    regions: Regions
    utilisation: SurfaceUtilisation
    findings: tuple[Finding, ...]
    spots: tuple[Spot, ...]
    """Where the next mesh should be finer: at the findings, then along ridges of high stress."""
    unlisted_singularities: int

    @property
    def converged(self) -> bool:
        return not any(finding.needs_refining for finding in self.findings)


def survey(
    case: PartCase,
    setup: Setup,
    assessor: Assessor,
    regions: Regions,
    probes: Sequence[Probe],
    *,
    final: bool = False,
) -> Survey:
    """`probes` read the meshes so far; `regions` belongs to the last.

    The inside of the part is searched once the surface has settled, or on a `final` mesh.
    """
    level, tolerance = regions.level, case.mesh.tolerance
    surface, loading = level.stresses.surface, assessor.loading
    named = {}
    for name, on in setup.points.items():
        nodes = surface.nodes_of(level.mesh, on)
        kept = nodes[regions.excluded[nodes] < 0]
        named[name] = kept if len(kept) else nodes
    utilisation = assessor.surface(
        level.stresses, groups=list(named.values()), aside=regions.zone | (regions.excluded >= 0)
    )
    measures = [Measure(utilisation.static, loading.extremes, regions)]
    if utilisation.fatigue is not None:
        measures.append(Measure(utilisation.fatigue, loading.ranges, regions, utilisation.life))

    sites = []
    for point in case.point:
        if point.at is None:
            nodes = named[point.name]
            node = int(nodes[utilisation.highest[nodes].argmax()])
            sites.append(site_at_node(regions, node, point.name))
        else:
            sites.append(probes[-1].site(point.name, np.array(point.at), regions, loading.extremes))
    sites += _hot_spots(regions, measures, sites)
    notches = _coarse_notches(regions, measures)
    taken = {site.node for site in sites}
    sites += [site_at_node(regions, n) for n in notches[:MOST_HOT_SPOTS] if n not in taken]
    singular, unlisted = _singular_and_excluded(regions, measures, utilisation.highest, sites)

    def judge(site: Site) -> Finding:
        return _judge(site, regions, measures, assessor, probes[:-1], tolerance)

    findings = [judge(site) for site in sites + singular]
    if final or not any(each.needs_refining and each.could_govern for each in findings):
        # A plane of symmetry takes the best finish, which the material on it does not have.
        alike = set(setup.finishes.values()) == {Finish(case.material.roughness)}
        cut_faces = [] if alike else symmetry_faces(setup.supports)
        findings += map(judge, interior_sites(regions, probes[-1], loading, cut_faces))

    spots = [
        convergence.finer_spot(finding.site.xyz, finding.site.sample.size)
        for finding in findings
        if _worth_a_spot(finding, measures, tolerance)
    ]
    spots += [convergence.finer_spot(surface.points[n], surface.size[n]) for n in notches]
    if isinstance(case.part, FilePart):
        rivals = np.concatenate([measure.rivals(tolerance) for measure in measures])
        spots += [convergence.finer_spot(surface.points[n], surface.size[n]) for n in rivals]
    ridges = np.concatenate([measure.ridge(tolerance) for measure in measures])
    spots += convergence.finer_spots(surface, ridges)
    return Survey(regions, utilisation, tuple(findings), tuple(dict.fromkeys(spots)), unlisted)


def _hot_spots(regions: Regions, measures: list[Measure], named: list[Site]) -> list[Site]:
    sites = list(named)
    surface = regions.level.stresses.surface

    def stands_for(site: Site, node: int, measure: Measure, is_highest: bool) -> bool:
        if site.singularity or site.excluded:
            return False
        if is_highest:
            value = 0.0 if site.node is None else measure.values[site.node]
            return bool(value >= measure.values[node] * (1 - 1e-9))
        return bool(np.linalg.norm(site.xyz - surface.points[node]) < 3 * surface.size[node])

    for rank in range(MOST_HOT_SPOTS):
        for measure in reversed(measures):
            if rank >= len(measure.peaks) or (rank and len(sites) - len(named) >= MOST_HOT_SPOTS):
                continue
            node = int(measure.peaks[rank])
            minor = measure.values[node] < _WORTH_LISTING * measure.highest
            if not (minor or any(stands_for(site, node, measure, not rank) for site in sites)):
                sites.append(site_at_node(regions, node))
    for measure in reversed(measures):
        flank = measure.flank
        if flank is not None and not any(stands_for(s, flank, measure, True) for s in sites):
            sites.append(replace(site_at_node(regions, flank), beside_singularity=True))
    for measure in measures:
        nodes = np.flatnonzero(measure.wears_first)
        if len(nodes) and not any(site.node in nodes for site in sites):
            sites.append(site_at_node(regions, int(nodes[measure.values[nodes].argmax()])))
    return sites[len(named) :]


def _coarse_notches(regions: Regions, measures: list[Measure]) -> list[int]:
    """The worst node of each small fillet or hole that is too coarse to rule out, worst first."""
    surface, shortfall = regions.level.stresses.surface, regions.shortfall
    counted = (regions.excluded < 0) & (regions.core < 0)
    coarse = counted & np.isin(surface.face, list(regions.level.mesh.coarse_notches))
    share = np.max([m.values / (m.highest or np.inf) for m in measures], axis=0)
    worst = _worst_by_label(np.where(coarse, surface.face, -1), share)
    return [node for node in worst if shortfall[node] > 1 and share[node] * shortfall[node] >= 1]


def _singular_and_excluded(
    regions: Regions, measures: list[Measure], highest: Floats, listed: list[Site]
) -> tuple[list[Site], int]:
    """The worst node of each exclusion and singularity, and how many edges go unlisted."""
    kinds = regions.singularities.kinds
    threat, size = np.zeros(len(highest)), regions.level.stresses.surface.size
    core = np.flatnonzero(regions.core >= 0)
    for label, among in members(regions.core[core]).items():
        at = core[among]
        # Against each measure's own threshold, so that no threat hides behind the other measure.
        shares = [m.values[at] / kinds[label].threshold(m.highest or 1, size[at]) for m in measures]
        threat[at] = np.max(shares, axis=0)
    worst = _worst_by_label(np.where(regions.excluded < 0, regions.core, -1), threat)
    edges = [node for node in worst if kinds[regions.core[node]].in_the_part]
    unlisted = edges[MOST_SINGULAR_POINTS:]
    nodes = [node for node in worst if node not in unlisted]
    nodes += _worst_by_label(regions.excluded, highest)
    taken = {site.node for site in listed}
    return [site_at_node(regions, node) for node in nodes if node not in taken], len(unlisted)


def _worst_by_label(labels: Indices, values: Floats) -> list[int]:
    nodes = np.flatnonzero(labels >= 0)
    nodes = nodes[np.argsort(-values[nodes], kind="stable")]
    return nodes[np.sort(np.unique(labels[nodes], return_index=True)[1])].tolist()  # type: ignore[no-any-return]


def _judge(
    site: Site,
    regions: Regions,
    measures: list[Measure],
    assessor: Assessor,
    coarser: Sequence[Probe],
    tolerance: float,
) -> Finding:
    node, stresses = site.node, regions.level.stresses
    if site.singularity:
        if node is None:
            node = int(np.linalg.norm(stresses.surface.points - site.xyz, axis=1).argmin())
        size = stresses.surface.size[node]
        threat = any(
            m.values[node] > 0 and m.values[node] >= site.singularity.threshold(m.highest, size)
            for m in measures
        )
        return Finding(site, None, threat and not site.excluded, needs_refining=False)

    error = _error(site, regions, measures, coarser) if coarser else None
    if site.excluded or site.beside_singularity:
        return Finding(site, error, could_govern=False, needs_refining=False)
    allowance = 1 + 2 * (1.0 if error is None else error)
    if node is not None:
        could_govern = any(
            m.values[node] * allowance >= m.highest > 0 or m.wears_first[node] for m in measures
        )
    elif error is None or error <= tolerance:
        could_govern = True
    else:
        found = assessor.site(site, stresses)
        values = found.static_utilisation, found.fatigue.utilisation if found.fatigue else 0.0
        could_govern = any(
            max(value, convergence.SMALL_STRESS * m.highest) * allowance >= m.highest and value > 0
            for value, m in zip(values, measures, strict=False)
        )
    wanted = could_govern or site.name is not None
    return Finding(site, error, could_govern, wanted and (error is None or error > tolerance))


def _error(
    site: Site, regions: Regions, measures: list[Measure], coarser: Sequence[Probe]
) -> float:
    node, stresses = site.node, regions.level.stresses
    before = []
    for probe in reversed(coarser):
        sample = probe.sample(site)
        # A mesh that was refined only elsewhere repeats the stress here, and proves nothing.
        if probe is coarser[0] or not sample.repeats(site.sample):
            before.append(sample)
        if sample.size >= convergence.CLEARLY_COARSER * site.sample.size:
            break
    errors = [0.0 if node is None else float(regions.shortfall[node]) - 1]
    share = _WORTH_REFINING if site.name is None else _WORTH_LISTING
    for measure in measures:
        own = convergence.estimate_error(site.sample, before, measure.factors, measure.floor)
        if node is not None and measure.values[node] >= share * measure.highest:
            if not (regions.excluded[_around(regions, node)] >= 0).any():
                own += convergence.missed_between_nodes(stresses, node, measure.factors)
            if measure.values[node] >= measure.highest * (1 - 1e-9):
                own = max(own, measure.hidden_excess())
        errors.append(own)
    return max(errors)


def _around(regions: Regions, node: int) -> Indices:
    facets = regions.level.stresses.surface.facets
    return facets[(facets == node).any(axis=1)].ravel()


def _worth_a_spot(finding: Finding, measures: list[Measure], tolerance: float) -> bool:
    site = finding.site
    if site.singularity or site.excluded or site.beside_singularity:
        return False
    if finding.error is not None and finding.error <= tolerance / 2:
        return False
    if finding.needs_refining or site.node is None or site.name is not None:
        return True
    return any(m.values[site.node] >= _WORTH_REFINING * m.highest for m in measures)
