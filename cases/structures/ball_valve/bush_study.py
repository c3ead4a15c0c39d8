"""The rotor's fatigue against the clearance and the seat of its bush: what to measure."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cache

from cases.context import Context
from cases.results.chapter import Chapter
from cases.results.records import Chart, Section, Series, Table
from cases.structures.ball_valve.models import BearingModel, ContactBearing
from cases.structures.ball_valve.rotor import RotorStudy, rough_ratings
from postproc.digits import number, utilisation

Ratings = Mapping[float, Sequence[float]]
"""For each stiffness, the fatigue utilisation at each clearance."""

_COARSER = 1.5
"""Element sizes against the first mesh. It moves the built-in figures by up to 1.1 %."""


def bush_chapter(study: RotorStudy, context: Context) -> Chapter:
    case, wanted = study.rater.case, study.rater.case.sensitivity
    if not wanted.clearances:
        return Chapter()
    rotor, clearances = study.models["contact"], sorted({*wanted.clearances})

    @cache
    def rough(bush: BearingModel) -> float:
        assert isinstance(bush, ContactBearing)
        ratings = rough_ratings(case, bush, [rotor.notch], rotor.reserves, context, _COARSER)[1]
        return ratings[rotor.notch.name].fatigue

    # All bushes have the same mesh, and so nearly the same error as the case's own.
    scale = rotor.rating.fatigue / rough(rotor.model) if rough(rotor.model) else 1.0
    found = {
        stiffness: [scale * rough(ContactBearing(stiffness, each)) for each in clearances]
        for stiffness in sorted({*wanted.bush_stiffnesses} or {case.bearing.bush_stiffness})
    }
    table = Table(
        title="Fatigue utilisation in the bush",
        columns=("Stiffness (MPa/mm)", *(f"Clearance {each:g} mm" for each in clearances)),
        rows=tuple((k, *map(utilisation, row)) for k, row in found.items()),
        note=f"Of the fillet, for the {rotor.notch.name}. But for the case's own bush, they come "
        "from the cycle's outermost steps on a coarse mesh, scaled to the case's own, and may be "
        "a few per cent off.",
    )
    section = Section(
        title="Rotor: what to measure",
        paragraphs=tuple(_advice(found, clearances)),
        tables=(table,),
        charts=(_chart(study, found, clearances),),
    )
    values: dict[str, float | None] = {
        f"sensitivity.bush_{stiffness:g}_clearance_{clearance:g}.fatigue_utilisation": each
        for stiffness, row in found.items()
        for clearance, each in zip(clearances, row, strict=True)
    }
    return Chapter.of(section, values=values)


def _advice(found: Ratings, clearances: Sequence[float]) -> Iterator[str]:
    yield (
        "A tight bush in a stiff seat bears at its inner end, which shortens the lever on the "
        "fillet. Clearance and a soft seat both move the force towards the middle of the bush. "
        "Measure the clearance on the diameter, and how far the journal moves as the closed valve "
        "is put under pressure."
    )
    passing = [
        f"up to {max(within):g} mm at {number(stiffness)} MPa/mm"
        for stiffness, row in found.items()
        if (within := [c for c, each in zip(clearances, row, strict=True) if each <= 1])
    ]
    if passing:
        yield f"The utilisation stays within 1 at a clearance of {', or '.join(passing)}."
    else:
        least = min(map(min, found.values()))
        yield f"None of these bushes would prove the rotor: the best gives {utilisation(least)}."


def _chart(study: RotorStudy, found: Ratings, clearances: Sequence[float]) -> Chart:
    x, ends = tuple(clearances), (clearances[0], clearances[-1])
    bushes = (
        Series(
            name=f"{number(stiffness)} MPa/mm",
            x=x,
            y=tuple(row),
            style="line and markers",
        )
        for stiffness, row in found.items()
    )
    bounds = (
        Series(name=each.label, x=ends, y=(each.rating.fatigue,) * 2, style="dashed")
        for each in (study.models["free"], study.models["held"])
    )
    return Chart(
        title="Fatigue utilisation against clearance and seat stiffness",
        x_label="Clearance on the diameter (mm)",
        y_label="Fatigue utilisation",
        series=(*bushes, *bounds),
    )
