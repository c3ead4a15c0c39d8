"""The chapter on the plastic limit load: its check, its evidence, and its doubts."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from cases.crosscheck.plastic_hinge import weakest_section
from cases.part.limit_meshes import LimitMeshes
from cases.part.loading import LoadState
from cases.part.needed_reserve import needed_reserve
from cases.part.reserve import LimitLoad, unfounded
from cases.part.solved import SolvedPart
from cases.results.chapter import Chapter
from cases.results.part import Point
from cases.results.records import Section, Table
from cases.results.remarks import Remark, doubt, note
from cases.results.verdict import governing_point
from cases.results.working import compare, to_calculation, to_check
from handcalc.check import Given, derive
from postproc.deformation import Deformation

TITLE = "Plastic collapse"

_LIKE_A_HINGE = 0.2
"""A section's limit load within this share of the part's is taken as the same mechanism."""


def collapse_chapter(solved: SolvedPart) -> Chapter:
    if not (limit := solved.limit):
        return Chapter()
    state = _state(solved, limit.search.weakest)
    inputs: dict[str, Given] = {"j_ges": limit.required, "λ": limit.lower}
    source = "Limit analysis, ideally plastic to von Mises; FKM's a_SK where K_p governs"
    line = derive(TITLE, "a = j_ges / λ", "", inputs, source=source)
    is_decided = limit.lower >= limit.required or limit.collapses
    between = f"between {limit.lower:.3g} and {limit.upper:.3g}"
    paragraphs = [
        f"The part collapses at {between if np.isfinite(limit.upper) else f'{limit.lower:.3g}'} "
        f'times the loads of step "{state.name}", and must reach {limit.required:.3g}. Both '
        "bounds allow for the error of the mesh; the lower one, λ, counts.",
        "Each place may yield until the part collapses, K_p = λ · σ_v / R_p, or until its strain "
        "is used up. So all places that yield early show the same static utilisation."
        if solved.reserve_is_computed
        else "The points are assessed with the plastic reserve that the case gives.",
    ]
    section = Section(
        title=TITLE,
        paragraphs=tuple(paragraphs),
        checks=(to_check(line.at_most(1), decisive=is_decided),),
        tables=(_table(solved, limit),),
    )
    return _with_hand_value(section, solved, limit, state)


def mechanism(solved: SolvedPart) -> tuple[Deformation, ...]:
    if not solved.limit:
        return ()
    weakest = solved.limit.search.weakest
    mesh, found = weakest.runs[-1]
    caption = f'How it collapses in step "{_state(solved, weakest).name}"'
    shape = mesh.points, mesh.facets, found.velocity, found.rate
    return (Deformation(TITLE, caption, *shape, "plastic strain, share of the largest"),)


def collapse_remarks(solved: SolvedPart, points: Sequence[Point]) -> Iterator[Remark]:
    if not (limit := solved.limit):
        if solved.limit_obstacle:
            text = f"The limit load could not be found: {solved.limit_obstacle}"
            yield Remark(text, is_doubt=solved.reserve_is_typed)
        worst = governing_point(points)
        if worst.utilisation > 1 and not (solved.reserve_is_typed or worst.singular):
            assess = partial(solved.assess_with, worst)
            yield from needed_reserve(assess(1.0), assess)
        return
    if limit.lower < limit.required and not limit.collapses:
        yield doubt(
            f"The part collapses at no less than {limit.lower:.3g} times its load, and needs "
            f"{limit.required:.3g}; the analysis cannot tell whether it reaches that. "
            + _remedy(solved, limit)
        )
    if limit.search.has_one_mesh and limit.lower >= limit.required:
        yield note("The limit load rests on one mesh, so a narrow shear zone may make it lower.")
    if not solved.reserve_is_typed:
        return
    if solved.reserve_is_computed:
        yield note("The limit load refutes the typed plastic reserve, so its own K_p is used.")
    elif found := unfounded(points, limit):
        point, used, true = found
        yield doubt(
            f"The typed plastic reserve of {used:.3g} is more than the limit load gives at "
            f"{point.name}, {true:.3g}. Leave K_p out, and it is worked out for each place."
        )
    elif limit.lower >= limit.required and any(p.static_utilisation > 1 for p in points):
        yield note(
            "The limit load gives more plastic reserve than the typed K_p. Leave K_p out to use it."
        )


def _remedy(solved: SolvedPart, limit: LimitLoad) -> str:
    if np.isfinite(limit.upper):
        return "Strengthen it a little, or lower mesh.size_factor."
    if solved.case.has_contact:
        return (
            "It yields at the faces in contact, whose pressure may then spread further than the "
            "analysis lets it. Strengthen it there, or lower the load."
        )
    return (
        "A force crushes the edge or the excluded face that it acts on, which hides the strength "
        "of the rest. Spread it over a larger face."
    )


def _state(solved: SolvedPart, analysis: LimitMeshes) -> LoadState:
    nearest = np.linalg.norm(solved.loading.states - analysis.factors, axis=1).argmin()
    return LoadState(solved.loading.name_of(int(nearest)), analysis.factors)


def _with_hand_value(
    section: Section, solved: SolvedPart, limit: LimitLoad, state: LoadState
) -> Chapter:
    """Of a plane section through the highest stress, or through the middle of the mechanism."""
    if solved.problem.contacts:
        # A plane would cut several bodies, which do not act as one section.
        return Chapter.of(section)
    mesh, found = limit.search.weakest.runs[-1]
    peak = max(solved.points, key=lambda point: point.mises)
    middle = found.corners[(found.dissipation / found.volume).argmax()].mean(axis=0)
    hinge = weakest_section(solved, mesh, [np.array(peak.xyz), middle], state)
    if hinge is None or not hinge.stress or len(set(limit.strengths.values())) > 1:
        return Chapter.of(section)
    [strength] = set(limit.strengths.values())
    inputs: dict[str, Given] = {"R_p": (strength, "MPa"), "σ_pl": (hinge.stress, "MPa")}
    source = "σ_pl is √(σ² + 3 τ²), the same all over the section: N/A, M/W_pl or their mixture"
    line = derive("Limit load of the section", "λ_hand = R_p / σ_pl", "", inputs, source=source)
    ratio = line.value / limit.lower
    reading = "The part collapses much as that section does."
    if ratio > 1 + _LIKE_A_HINGE:
        reading = "The part collapses sooner, in a way that one section does not show."
    elif ratio < 1 - _LIKE_A_HINGE:
        reading = "The part takes more: its neighbours confine that section, or share its load."
    text = (
        f"By hand, the section at {hinge.plane} mm has {hinge.area:,.1f} mm² and carries "
        f"{hinge.force:,.0f} N and {hinge.moment / 1e3:,.1f} N·m. It is fully plastic at "
        f"{line.value:.3g} times that. {reading}"
    )
    utilisations = limit.required / line.value, limit.required / limit.lower
    comparison = compare(TITLE, *utilisations, "", "utilisation", part=solved.name, error=None)
    section = replace(
        section, paragraphs=(*section.paragraphs, text), calculations=(to_calculation(line),)
    )
    return Chapter.of(section, comparisons=(comparison,))


def _table(solved: SolvedPart, limit: LimitLoad) -> Table:
    rows = tuple(
        (_state(solved, analysis).name, len(found.volume), found.lower, found.upper)
        for analysis in limit.search.analysed
        for _, found in analysis.runs
    )
    return Table(
        title="Limit load factor on each mesh",
        columns=("Step", "Elements", "Lower bound", "Upper bound"),
        rows=rows,
        note="Before the allowance for the mesh. Other steps are shown to be no weaker than λ.",
    )
