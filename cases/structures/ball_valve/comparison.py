"""The report's chapter that sets formula, published FE and our FE side by side."""

from __future__ import annotations

from collections.abc import Iterator

from cases.context import Context
from cases.part.assessor import Rating
from cases.results.records import Cell, Check, Section, Table
from cases.results.working import finite
from cases.structures.ball_valve.loads import NotchLoads
from cases.structures.ball_valve.models import PURE_BENDING, UNIT_MOMENT
from cases.structures.ball_valve.published import Replay, shortest_lived
from cases.structures.ball_valve.rotor import RotorStudy, SolvedRotor
from cases.structures.ball_valve.side_study import fillet_peak, side_study
from handcalc.sections import round_bar
from postproc.digits import life, number, remaining, utilisation

_STANDSTILL, _SURGE = 0, -1


def peak_factor(rotor: SolvedRotor) -> float:
    """The largest principal stress at standstill over the hand calculation's nominal stress."""
    return rotor.peak(rotor.notch, _STANDSTILL) / rotor.notch.cycle.standstill.bending_stress.value


def pure_bending_factor(study: RotorStudy, context: Context) -> float:
    case = study.rater.case
    solved = side_study(case, PURE_BENDING, context)
    peak = fillet_peak(solved, solved.loading.listed_states[0])
    return peak * round_bar(case.rotor.journal_diameter).modulus / UNIT_MOMENT


def rotor_values(study: RotorStudy, pure_bending: float) -> dict[str, float | None]:
    notch = study.rater.shoulder()
    values: dict[str, float | None] = {
        "rotor.kt_bending": notch["bending"].kt,
        "rotor.kt_torsion": notch["torsion"].kt,
        "rotor.fe_kt_bending": pure_bending,
    }
    ratings = {"nominal": study.nominal[study.nominal_notch.name]}
    for tilt, rotor in study.models.items():
        ratings[tilt] = rotor.rating
        values[f"rotor.{tilt}.peak_factor"] = peak_factor(rotor)
        values[f"rotor.{tilt}.surge_stress"] = rotor.peak(rotor.notch, _SURGE)
    for key, rating in ratings.items():
        values[f"rotor.{key}.static_utilisation"] = rating.static
        values[f"rotor.{key}.fatigue_utilisation"] = rating.fatigue
        values[f"rotor.{key}.life_cycles"] = finite(rating.life)
    return values


def bearing_warning(study: RotorStudy) -> str:
    """Which model drives the verdict, and what would settle it."""
    case, decisive = study.rater.case, study.decisive

    def outcome(rotor: SolvedRotor) -> str:
        worst = max(rotor.rating.static, rotor.rating.fatigue)
        return f"utilisation {utilisation(worst)}, life {life(rotor.rating.life, 'cycles')}"

    text = f"The rotor's verdict rests on a journal that is {decisive.label} ({outcome(decisive)})"
    stiffness = f"{number(case.bearing.bush_stiffness)} MPa/mm"
    if decisive.tilt == "held":
        text += f", at {stiffness} and without clearance"
    if decisive.tilt == "contact":
        text += f", of {case.bearing.clearance:g} mm on a seat of {stiffness}"
    others = (rotor for rotor in study.models.values() if rotor is not decisive)
    text += "." + "".join(f" One that is {each.label} gives {outcome(each)}." for each in others)
    if decisive.tilt != "free" or decisive.chapter.parts[0].verdict != "pass":
        text += " Find out the bearings' clearance, contact pattern and seat stiffness"
        used_up = decisive.rating.life < case.service.cycles_used
        text += ", and test both fillets for cracks." if used_up else "."
    return text


def comparison_section(study: RotorStudy, replays: list[Replay], pure_bending: float) -> Section:
    return Section(
        title="Rotor: formula and FE side by side",
        paragraphs=tuple(_findings(study, pure_bending)),
        checks=(*_static_elsewhere(study.decisive), *_old_rule(study)),
        tables=(_side_by_side(study, replays), _every_notch(study)),
    )


def _findings(study: RotorStudy, pure_bending: float) -> Iterator[str]:
    case, free, held = study.rater.case, study.models["free"], study.models["held"]
    yield bearing_warning(study)
    yield (
        f"In pure bending, FE gives this shoulder K_t = {pure_bending:.3f}, and the formula "
        f"{study.rater.shoulder()['bending'].kt:.3f}. On a bearing that is free to tilt, the peak "
        f"is {peak_factor(free):.2f} times the nominal stress: the shear force passes through the "
        "fillet too, and the bearing presses on one side of the journal close by. On the bush it "
        f"is {peak_factor(held):.2f} times. That is no K_t, because the bush shifts the reaction "
        "and the moment at the notch is no longer R · l."
    )
    yield (
        "Free to tilt, the bearing is a cosine pressure on half the journal, even along its "
        "length. Held, it is a bed of springs all round, at half the bush's stiffness, since a "
        "bush only pushes. That leaves out clearance and the local effect of one-sided contact."
    )
    if bush := study.models.get("contact"):
        yield (
            "In a bush with clearance, the journal bears wherever it touches, without friction, "
            f"and each step is solved on its own. The peak is then {peak_factor(bush):.2f} times "
            "the nominal stress."
        )
    for rotor in study.models.values():
        yield from _share_of_the_sum_rule(rotor)
    rating = study.decisive.rating
    if rating.life < case.service.cycles_used:
        yield (
            f"By the deciding model, the {number(case.service.cycles_used)} cycles used exceed the "
            "life already. That life includes the safety factors: it says that the rotor cannot "
            "be verified, and not that it has cracked."
        )


def _share_of_the_sum_rule(rotor: SolvedRotor) -> Iterator[str]:
    local, total = rotor.point.local, rotor.rating.fatigue
    if local.fatigue_rule == "sum rule":
        yield (
            f"{rotor.label.capitalize()}, the fatigue utilisation of {utilisation(total)} comes "
            "from the sum rule, which is on the safe side for stresses out of phase with the main "
            f"cycle, such as the torsion. Without it, it is "
            f"{utilisation(local.proven_fatigue_utilisation)}."
        )


def _side_by_side(study: RotorStudy, replays: list[Replay]) -> Table:
    case, service = study.rater.case, study.rater.case.service
    highest = max(study.notches, key=lambda notch: notch.cycle.head.static)
    nominal, kt = (
        highest.cycle.standstill.bending_stress.value,
        study.rater.shoulder()["bending"].kt,
    )

    def peaks(closed: float | None, surge: float | None) -> tuple[Cell, ...]:
        return (
            closed and round(closed / nominal, 2),
            closed and round(closed, 1),
            surge and round(surge),
        )

    def outcome(fatigue: float, cycles: float, head: str) -> tuple[Cell, ...]:
        years = max(cycles - service.cycles_used, 0) / (365 * service.cycles_per_day)
        return utilisation(fatigue), life(cycles), remaining(years), head

    def rated(rating: Rating, notch: NotchLoads) -> tuple[Cell, ...]:
        return utilisation(rating.static), *outcome(
            rating.fatigue, rating.life, notch.cycle.head.name
        )

    by_hand = peaks(kt * nominal, kt * highest.cycle.surge.bending_stress.value)
    worst = study.nominal_notch
    rows = [("Formula, nominal stresses", *by_hand, *rated(study.nominal[worst.name], worst))]
    if case.published:
        first = shortest_lived(replays)
        result = first.as_required
        own = [p.closed[0] for p in case.published.point if p.head == highest.cycle.head.name]
        stresses = peaks(max(own, default=None), case.published.surge_stress)
        found = outcome(abs(result.utilisation), result.life_cycles, first.point.head)
        rows.append(("Published FE", *stresses, None, *found))
    for rotor in study.models.values():
        name = f"Our FE, {rotor.label}" + (" (decides)" if rotor is study.decisive else "")
        stresses = peaks(rotor.peak(highest, _STANDSTILL), rotor.peak(highest, _SURGE))
        rows.append((name, *stresses, *rated(rotor.rating, rotor.notch)))
    return Table(
        title="Peak stress in the fillet, and what it means",
        columns=(
            "Stress from", "× nominal", "Closed (MPa)", "Surge (MPa)", "Static", "Fatigue",
            "Life (cycles)", "Years left", "Fatigue is worst at",
        ),
        rows=tuple(rows),
        note=(
            f"Largest principal stress, closed at {highest.cycle.head.name}; FKM utilisations at "
            f"{number(service.required_cycles)} cycles; years at {service.cycles_per_day:g} starts "
            "a day. The nominal static check uses no K_t."
            + " The published stresses are inputs, and do not follow the loads or dimensions."
            * bool(case.published)
        ),
    )  # fmt: skip


def _every_notch(study: RotorStudy) -> Table:
    ratings = {"Nominal": study.nominal}
    ratings |= {tilt.capitalize(): rotor.ratings for tilt, rotor in study.models.items()}
    return Table(
        title="Fatigue at each head and notch",
        columns=("Notch", *(f"{key}: {x}" for key in ratings for x in ("utilisation", "life"))),
        rows=tuple(
            (
                notch.name,
                *(
                    cell
                    for rating in (each[notch.name] for each in ratings.values())
                    for cell in (utilisation(rating.fatigue), life(rating.life))
                ),
            )
            for notch in study.notches
        ),
        note=(
            "Each FE part shows its worst row, assessed over the whole surface. The other rows "
            "are for the fillet of the same mesh."
            + " With contact, they are for the outermost steps on the first mesh."
            * ("contact" in study.models)
        ),
    )


def _static_elsewhere(rotor: SolvedRotor) -> Iterator[Check]:
    """The part shows the head that is worst in fatigue; a step at another may exceed the surge."""
    name, rating = max(rotor.ratings.items(), key=lambda item: item[1].static)
    if rating.static > 1.001 * rotor.rating.static:
        yield Check(
            name=f"rotor, {rotor.label}: FKM static strength, {name}",
            value=rating.static,
            limit=1.0,
            utilisation=rating.static,
            rule="FKM guideline, 6th edition (2012), local stresses",
        )


def _old_rule(study: RotorStudy) -> Iterator[Check]:
    rule = study.rater.case.surge.old_rule
    if rule is None:
        return
    allowed = rule.share * rule.yield_strength
    for rotor in study.models.values():
        mises = rotor.largest_mises(_SURGE)
        yield Check(
            name=f"rotor, {rotor.label}: surge by the old rule",
            value=mises,
            unit="MPa",
            symbol="σ_v",
            limit=allowed,
            utilisation=mises / allowed,
            rule="The limit given as surge.old_rule",
            note=f"Von Mises stress in the fillet, against {rule.share:g} R_e.",
            decisive=False,
        )
