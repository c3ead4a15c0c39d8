"""The report's section on one weld: its chain of factors, its chart, and the nominal detail."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from cases.part.loading import LoadState
from cases.part.solved import SolvedPart
from cases.part.welds.assessment import JudgedSeam
from cases.part.welds.checks import Finding, position
from cases.part.welds.errors import Judged
from cases.results.chapter import Chapter
from cases.results.records import Calculation, Cell, Chart, Section, Series, Table
from cases.results.working import compare
from fatigue.welds import details, fkm
from fatigue.welds.static import GAMMA_M2, throat_stress
from geometry.mesh import Floats
from geometry.topology import members
from postproc.cuts_geometry import CutError

_MOST_LINES = 4
"""In a chart."""


def working(seam: JudgedSeam, found: Sequence[Finding], solved: SolvedPart) -> Chapter:
    rating, table = seam.rating, seam.rating.seam.table
    toes = rating.seam.toes
    at = next(each for each in found if each.judged is seam.toes).station
    *first, last = (f"{each:.3g}" for each in np.unique(toes.distances[at]))
    points = f"{', '.join(first)} and {last}"
    text = (
        f"Detail: {rating.detail.description}. Its worst toe is at {position(toes.xyz[at])}, "
        f"on the {'edge (type b)' if toes.on_edge[at] else 'face (type a)'} of a plate "
        f"{toes.thickness[at]:.3g} mm thick. The stress is read {points} mm from it."
    )
    nominal = _nominal(seam, at, solved) if solved.loading.duties else Chapter()
    section = Section(
        title=f'Weld "{table.name}"',
        paragraphs=(text, *(line for each in nominal.sections for line in each.paragraphs)),
        calculations=tuple(_static(seam, found)),
        tables=tuple(_chain(seam, each) for each in found if each.in_fatigue),
        charts=tuple(
            _chart(seam, each) for each in found if each.in_fatigue == found[0].in_fatigue
        ),
    )
    return Chapter.of(section, comparisons=nominal.comparisons)


def _chain(seam: JudgedSeam, finding: Finding) -> Table:
    """From the stress to the utilisation, at the worst station."""
    rating, places, at = seam.rating, finding.judged.places, np.array([finding.station])
    rules, name = rating.rules, rating.seam.table.rules
    rows: list[tuple[str, Sequence[float] | Floats]] = []
    if not places.at_root:
        rows.append(("Hot-spot stress range [MPa]", rules.ranges(rating.hot_spot[at])[0]))
        if (linearised := rules.ranges(rating.read.linearised[at])[0]).any():
            rows.append(("Linearised through the plate [MPa]", linearised))
            rows.append(("k_m, on the membrane stress", (rating.misalignment, 1, 1)))
    kind = "notch stress range" if rating.notch_counts and not places.at_root else "range"
    rows.append((f"Largest assessed {kind} [MPa]", rules.ranges(places.stress[at])[0]))
    rows.append(("FAT · f_t [MPa]", places.classes[at][0]))
    endurance = places.endurance(name, at)
    if isinstance(endurance, fkm.FkmEndurance):
        rows += [
            ("f_FAT", fkm.FAT_FACTOR.tolist()),
            ("K_E · σ_WK [MPa]", endurance.limit[0]),
            ("K_AK", endurance.mean_stress_factor[0]),
            ("K_BK", np.where(endurance.amplitude[0] > 0, endurance.life_factor()[0], 1)),
            ("j_D", [endurance.safety] * 3),
            ("a = σ_a · j_D/σ_BK", endurance.components()[0]),
        ]
    else:
        rows.append(("γ_Mf", [rules.safety[name]] * 3))
    columns = ("across, main swing", "across, other", "τ∥") if places.at_root else ("σ⊥", "σ∥", "τ")
    cells: list[tuple[Cell, ...]] = [
        (label, *(round(float(value), 4) for value in values)) for label, values in rows
    ]
    return Table(
        title=f"{finding.title.capitalize()}, at {position(places.xyz[at][0])}",
        columns=(name, *columns),
        rows=tuple(cells),
        note=f"Together they make a utilisation of {finding.utilisation:.3g}.",
    )


def _static(seam: JudgedSeam, found: Sequence[Finding]) -> Iterator[Calculation]:
    rules, steel = seam.rating.rules, seam.rating.rules.steel
    for each in (each for each in found if not each.in_fatigue):
        at, places = each.station, each.judged.places
        if places.at_root:
            stress = rules.states @ seam.rating.on_throat[at]
            worst = stress[throat_stress(stress).argmax()]
            formula = "j_ges · γ_M2/f_u · max(β_w · √(σ⊥² + 3 (τ⊥² + τ∥²)), |σ⊥|/0.9)"
            inputs = [(s, v, "MPa") for s, v in zip(("σ⊥", "τ⊥", "τ∥"), worst, strict=True)]
            inputs += [("throat", seam.rating.seam.roots.throat[at], "mm")]
            inputs += [("f_u", steel.tensile, "MPa"), ("β_w", steel.correlation, "")]
            inputs += [("γ_M2", GAMMA_M2, ""), ("j_ges", rules.static_safety, "")]
        else:
            stress = places.static[at] * steel.yielding / rules.static_safety
            support = places.static[at] / each.value[at] if each.value[at] else 1.0
            formula = "σ_v · j_ges/(R_p · n_pl)"
            inputs = [("σ_v", stress, "MPa"), ("j_ges", rules.static_safety, "")]
            inputs += [("R_p", steel.yielding, "MPa"), ("n_pl", support, "")]
        yield Calculation(
            name=each.title.capitalize(),
            value=each.utilisation,
            symbol="a",
            formula=formula,
            inputs=tuple((symbol, float(value), unit) for symbol, value, unit in inputs),
            rule=each.rule,
            note=f"At {position(places.xyz[at])}.",
        )


def _chart(seam: JudgedSeam, finding: Finding) -> Chart:
    shape, places, series = seam.rating.seam, finding.judged.places, []
    runs = members(shape.root_run if places.at_root else shape.toes.run).values()
    for run in sorted(runs, key=lambda own: -finding.value[own].max())[:_MOST_LINES]:
        # Parallel runs are drawn the same way.
        span = places.xyz[run[-1]] - places.xyz[run[0]]
        own = run if span[np.abs(span).argmax()] >= 0 else run[::-1]
        steps = np.linalg.norm(np.diff(places.xyz[own], axis=0), axis=1)
        on = "" if places.at_root else f", face {shape.toes.face[own[0]]}"
        series.append(
            Series(
                name=f"from {position(places.xyz[own[0]])}{on}",
                x=tuple(np.append(0, steps.cumsum()).round(2).tolist()),
                y=tuple(finding.value[own].round(4).tolist()),
            )
        )
    return Chart(
        title=f"{finding.title.capitalize()}, along the seam",
        x_label="Distance along the seam [mm]",
        y_label="Utilisation",
        series=tuple(series),
        note="Only the highest stretches are refined.",
    )


def _nominal(seam: JudgedSeam, at: int, solved: SolvedPart) -> Chapter:
    """The nominal-stress detail at the worst toe, if a plane section through the member fits it."""
    rating, toes, rules = seam.rating, seam.rating.seam.toes, seam.rating.rules
    ranges, away = rules.ranges(rating.hot_spot[[at]])[0], toes.away[at]
    if (
        ranges.argmax()
        or toes.is_stub[at]
        or (toes.away[toes.run == toes.run[at]] @ away).min() < 0.99
    ):
        return Chapter()
    place = toes.xyz[at] + 0.1 * toes.path[at] * away
    try:
        cut = solved.cut(place, away, float(toes.path[at]))
    except CutError:
        return Chapter()
    columns = np.eye(len(solved.fe.displacement))
    forces = np.array(
        [
            cut.forces(LoadState("", each), toes.xyz[at] - place + cut.section.centroid)
            for each in columns
        ]
    )
    inverse = np.linalg.pinv(cut.section.second_moments, rcond=1e-11, hermitian=True)
    bending = np.cross(away, forces[:, 3:]) @ inverse @ (place - cut.section.centroid)
    stress = (forces[:, :3] @ away / cut.section.area + bending)[None, :, None] * [1.0, 0, 0]

    behind = (toes.xyz[at] - toes.xyz) @ away
    facing = (toes.away @ away < -0.9) & (toes.normal @ toes.normal[at] > 0.9) & (behind > 0)
    category = rating.detail.nominal_category(behind[facing].min() if facing.any() else None)
    factor = details.thickness_factor(toes.thickness[at], rating.detail.thickness_exponent)
    name = rating.seam.table.rules
    endurance = rules.endurance(
        name, stress, np.full((1, 3), category * factor), np.ones(1), at_root=False
    )
    by_hand, nominal = float(endurance.utilisation()[0]), float(rules.ranges(stress)[0, 0])
    text = (
        f"By hand, the section beside that toe has {cut.section.area:,.0f} mm², and N/A + M/W "
        f"of its forces has a range of {nominal:.3g} MPa. In the nominal category {category:g} of "
        f"EN 1993-1-9, that makes a utilisation of {by_hand:.2f}. The category holds the usual "
        "misalignment and stress concentration, but no bending of the plate alone."
    )
    title, own = f'Weld "{rating.seam.table.name}": nominal detail', _highest(seam.toes)
    comparison = compare(title, by_hand, own, "", "utilisation", part=solved.name, error=0.1)
    return Chapter.of(Section(title="", paragraphs=(text,)), comparisons=(comparison,))


def _highest(toes: Judged) -> float:
    return float(toes.fatigue.max())
