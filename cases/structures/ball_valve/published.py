"""The published FE stresses, replayed through the same FKM code."""

from __future__ import annotations

from dataclasses import dataclass

from cases.kinds.vessel.schema import value_key
from cases.results.records import Section, Table
from cases.results.working import finite
from cases.structures.ball_valve.schema import PublishedPoint
from cases.structures.ball_valve.without_fe import Rater
from fatigue import ComponentResult
from postproc.digits import life, number, utilisation


@dataclass(frozen=True)
class Replay:
    point: PublishedPoint
    as_published: ComponentResult
    """At the publication's cycles."""
    as_required: ComponentResult


def replay(rater: Rater) -> list[Replay]:
    published, required = rater.case.published, rater.case.service.required_cycles
    if published is None:
        return []
    return [
        Replay(p, *(rater.published(p.closed, p.opening, n) for n in (published.cycles, required)))
        for p in published.point
    ]


def shortest_lived(replays: list[Replay]) -> Replay:
    return max(replays, key=lambda each: abs(each.as_required.utilisation))


def replay_values(replays: list[Replay]) -> dict[str, float | None]:
    return {
        f"published.{value_key(each.point.name)}.{key}": finite(
            abs(getattr(each.as_published, key))
        )
        for each in replays
        for key in ("endurance_amplitude", "utilisation", "life_cycles")
    }


def replay_section(rater: Rater, replays: list[Replay]) -> Section:
    published = rater.case.published
    assert published
    table = Table(
        title="First principal stress at the published points",
        columns=(
            "Point", "Head", "Closed (MPa)", "Opening (MPa)", "σ_a (MPa)", "σ_m (MPa)",
            "σ_AK (MPa)", f"Utilisation at {number(published.cycles)} cycles",
            f"At {number(rater.case.service.required_cycles)}", "Life (cycles)",
            "σ2 closed (MPa)", "σ2 opening (MPa)",
        ),
        rows=tuple(
            (
                each.point.name, each.point.head, each.point.closed[0], each.point.opening[0],
                abs(each.as_published.amplitude), each.as_published.mean,
                each.as_published.endurance_amplitude,
                utilisation(abs(each.as_published.utilisation)),
                utilisation(abs(each.as_required.utilisation)),
                life(each.as_published.life_cycles), each.point.closed[1], each.point.opening[1],
            )
            for each in replays
        ),
        note="σ2 is listed for the record; it has no effect on these figures.",
    )  # fmt: skip
    text = (
        "The published FE stresses go through the same FKM code, with this case's material and "
        f"safety factors and the support number overridden to {published.support_number:g}. They "
        "do not follow this case's loads or dimensions, and they do not decide the verdict."
    )
    return Section(title="Rotor: the published assessment", paragraphs=(text,), tables=(table,))
