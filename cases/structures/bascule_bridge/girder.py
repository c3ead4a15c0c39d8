"""The girder by hand: point forces on its axis, with the traffic standing or crossing."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cases.results.chapter import Chapter
from cases.results.records import Cell, Section, Table
from cases.results.working import to_calculations, to_checks
from cases.structures.bascule_bridge.schema import BasculeBridgeCase, step_name
from handcalc import stresses
from handcalc.beams import Beam, BeamLoad, BeamSupport, solve_beam
from handcalc.check import Calculation
from handcalc.profiles import lightest_profile
from handcalc.statics import DOWN, Force, Support, solve_reactions

_SWEEP = 141


@dataclass(frozen=True)
class Girder:
    """A `position` is that of the traffic load; None is the empty bridge."""

    case: BasculeBridgeCase
    rod_force: float

    def forces(self, position: float | None) -> list[Force]:
        deck, rod = self.case.deck, self.case.tie_rod
        traffic = [] if position is None else [Force(self.case.traffic.load, DOWN, position)]
        pull = Force(self.rod_force, rod.angle, rod.position)
        return [Force(deck.weight, DOWN, deck.position), *traffic, pull]

    def beam(self, position: float | None, *, on_pads: bool = False) -> Beam:
        """With point forces, or like the FE model: on pads, and with its overhangs."""
        span = self.case.girder.span
        pad, beyond = (self.case.pads.length, self.case.girder.overhang) if on_pads else (0, 0)
        loads = [BeamLoad(f.x, f.fy, f.fx, width=pad) for f in self.forces(position)]
        supports = [BeamSupport(0, "hinge", pad), BeamSupport(span, width=pad)]
        return solve_beam(span + 2 * beyond, supports, loads, start=-beyond)

    def largest_moment(self, position: float | None) -> float:
        """Its size. Under point forces it lies at one of them."""
        places = [force.x for force in self.forces(position)]
        return float(np.abs(self.beam(position).moment(places)).max())

    @cached_property
    def worst_position(self) -> float | None:
        case = self.case
        sweep = np.linspace(0, case.girder.span, _SWEEP)[1:-1].round().tolist()
        kinks = [case.deck.position, case.tie_rod.position, *case.traffic.positions]
        return max([None, *kinks, *sweep], key=self.largest_moment)

    @property
    def allowed_stress(self) -> Calculation:
        table = self.case.girder
        return stresses.allowed_stress(table.bending_strength, table.safety_factor)


@dataclass(frozen=True)
class _Bending:
    moment: Calculation
    required_modulus: Calculation
    stress: Calculation
    finding: str


def _bending(girder: Girder, position: float | None, name: str) -> _Bending:
    section, allowed = girder.case.girder.section, girder.allowed_stress
    beam = girder.beam(position)
    moment = beam.max_moment()
    required = stresses.required_modulus(moment.value, allowed.value)
    check = stresses.bending_stress(moment.value, section.modulus).named(name).at_most(allowed)
    family = section.name.split()[0]
    lightest = lightest_profile(lambda each: each.modulus >= required.value, family)
    choice = (
        f"{lightest.name} is the lightest {family} that passes"
        if lightest
        else f"No {family} section passes"
    )
    finding = (
        f"the largest moment is {moment.value / 1e6:.4g} kN·m, {beam.max_moment_position:g} mm "
        f"from the hinge, and needs W = {required.value:,.0f} mm³. {section.name} has "
        f"{section.modulus:,.0f} mm³ and {'passes' if check.passed else 'fails'}. {choice}."
    )
    return _Bending(moment, required, check, finding)


def standing_chapter(girder: Girder) -> Chapter:
    case, position = girder.case, girder.case.traffic.position
    supports = [Support("B", "hinge", 0), Support("A", "roller", case.girder.span)]
    reactions = solve_reactions(girder.forces(position), supports)
    name = f"Bending stress in the {case.girder.profile}, {step_name(position)}"
    bending = _bending(girder, position, name)
    section = Section(
        title=f"Girder with {step_name(position)} mm",
        paragraphs=(
            f"With the traffic load standing here, {bending.finding}",
            f"B is the hinge and A the roller; the reaction at B points at "
            f"{reactions['B'].angle:.0f}° to the girder. The rack carries nothing. The check "
            "takes bending alone; the FKM assessments add normal force and shear.",
        ),
        calculations=to_calculations(
            reactions["A"],
            reactions["B"],
            bending.moment,
            girder.allowed_stress,
            bending.required_modulus,
        ),
        checks=to_checks(bending.stress),
    )
    values = {
        "girder.reaction_a": reactions["A"].force.value,
        "girder.reaction_b": reactions["B"].force.value,
        "girder.max_moment": bending.moment.value,
        "girder.required_modulus": bending.required_modulus.value,
        "girder.bending_stress": bending.stress.value,
    }
    return Chapter.of(section, values)


def crossing_chapter(girder: Girder) -> Chapter:
    case, worst = girder.case, girder.worst_position
    name = f"Bending stress in the {case.girder.profile} during a crossing"
    bending = _bending(girder, worst, name)
    empty = girder.beam(None).reactions[1].force
    lifts = (
        f"Without traffic the counterweight lifts the girder off its roller with {-empty:.0f} N. "
        "Both paths take it as held down there, so it needs a lock, or the rack must hold it."
    )
    section = Section(
        title="Girder during a crossing",
        paragraphs=(
            f'The traffic load moves over the whole span. The worst state is "{step_name(worst)}": '
            f"{bending.finding}"
            + " Measured histories are left to the FKM assessment here."
            * bool(case.history),
        ),
        calculations=to_calculations(bending.moment, bending.required_modulus),
        checks=to_checks(bending.stress),
        tables=(_step_table(girder),),
    )
    values = {
        "crossing.worst_position": worst,
        "crossing.max_moment": bending.moment.value,
        "crossing.required_modulus": bending.required_modulus.value,
        "crossing.bending_stress": bending.stress.value,
        "crossing.least_reaction_a": empty,
    }
    return Chapter.of(
        section, values, warnings=(lifts,) if empty < -1e-6 * case.deck.weight else ()
    )


def _step_table(girder: Girder) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for position in (None, *girder.case.traffic.positions):
        beam = girder.beam(position)
        moment, (hinge, roller) = beam.max_moment().value, beam.reactions
        stress = abs(moment) / girder.case.girder.section.modulus
        row = (hinge.force, roller.force, moment / 1e6, beam.max_moment_position, stress)
        rows.append((step_name(position), *row))
    return Table(
        title="The steps of the FE model, by hand",
        columns=("Step", "B, upward (N)", "A (N)", "Largest M (kN·m)", "At (mm)", "M/W (MPa)"),
        rows=tuple(rows),
        note="For point forces. The pads of the FE model round off the peak of the moment.",
    )
