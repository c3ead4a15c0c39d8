"""The girder by hand: point forces on its axis, with the traffic standing or crossing."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cases.results.chapter import Chapter
from cases.results.records import Cell, Section, Table
from cases.results.working import to_calculations, to_checks
from cases.structures.bascule_bridge.lifting import holding_lines, landing_position, rod_force_under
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
    """What the counterweight can pull."""

    def rod_force_at(self, position: float | None) -> float:
        moment = self.case.traffic.load * (position or 0.0)
        return float(rod_force_under(self.case, self.rod_force, moment))

    def hangs(self, position: float | None) -> bool:
        """Whether it is off its roller."""
        return self.rod_force_at(position) < self.rod_force

    @cached_property
    def lifts(self) -> bool:
        return self.hangs(None)

    @property
    def positions(self) -> list[float]:
        """Of the FE model. Traffic over a roller that lifted gives the least bending."""
        return self.case.traffic.positions + [self.case.girder.span] * self.lifts

    def forces(self, position: float | None) -> list[Force]:
        deck, rod = self.case.deck, self.case.tie_rod
        traffic = [] if position is None else [Force(self.case.traffic.load, DOWN, position)]
        pull = Force(self.rod_force_at(position), rod.angle, rod.position)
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

    @property
    def sweep(self) -> list[float]:
        """The places of the forces, then places all along the span."""
        case = self.case
        even = np.linspace(0, case.girder.span, _SWEEP)[1:-1].round().tolist()
        return [case.deck.position, case.tie_rod.position, *case.traffic.positions, *even]

    @cached_property
    def worst_position(self) -> float | None:
        return max([None, *self.sweep], key=self.largest_moment)

    def roller_force(self, position: float | None) -> float:
        return 0.0 if self.hangs(position) else self.beam(position).reactions[1].force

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
    rack = "The rack carries nothing."
    if girder.hangs(position):
        rack = "The girder is off its roller, and the rack holds the balance beam."
    section = Section(
        title=f"Girder with {step_name(position)} mm",
        paragraphs=(
            f"With the traffic load standing here, {bending.finding}",
            f"B is the hinge and A the roller; the reaction at B points at "
            f"{reactions['B'].angle:.0f}° to the girder. {rack} The check "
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
    empty = girder.roller_force(None)
    lifts = (
        f"Without traffic the counterweight lifts the girder off its roller with {-empty:.0f} N. "
        "Both paths take it as held down there, so it needs a lock. If it has none, set "
        'girder.roller = "lifts".'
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


def lifting_chapter(girder: Girder) -> Chapter:
    """What holds the empty bridge, if its roller does not."""
    if not girder.lifts:
        return Chapter()
    case, full = girder.case, girder.rod_force
    rod, moment = holding_lines(case, full)
    landing = landing_position(case, full)
    holds = (
        "Without traffic the counterweight lifts the girder off its roller. The drive must then "
        f"hold the balance beam with {moment.value / 1e6:.3g} kN·m, as much as "
        f"{(full - rod.value) / 1e3:.3g} kN in the tie rod, so it needs a brake."
    )
    sets_down = f"Traffic more than {landing:.0f} mm from the hinge sets the girder down"
    if landing >= case.girder.span:
        sets_down = "Even the traffic load does not set the girder down"
    section = Section(
        title="Girder off its roller",
        paragraphs=(
            f"{holds} The rack's force is that moment over its arm about the beam's pivot.",
            f"The girder hangs from hinge and tie rod, whose force falls from {full / 1e3:.3g} to "
            f"{rod.value / 1e3:.3g} kN. {sets_down}. On the roller, the rack is taken to carry "
            "nothing. The hand checks, the FE model's steps and each sample of a history take the "
            "rod's force of their own state. The blow of landing is not checked.",
        ),
        calculations=to_calculations(rod, moment),
    )
    values = {"tie_rod.least_force": rod.value, "drive.holding_moment": moment.value}
    return Chapter.of(section, values, warnings=(holds,))


def _step_table(girder: Girder) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for position in (None, *girder.positions):
        beam = girder.beam(position)
        moment, hinge = beam.max_moment().value, beam.reactions[0]
        stress = abs(moment) / girder.case.girder.section.modulus
        forces = girder.rod_force_at(position), hinge.force, girder.roller_force(position)
        rows.append((step_name(position), *forces, moment / 1e6, beam.max_moment_position, stress))
    return Table(
        title="The steps of the FE model, by hand",
        columns=(
            "Step", "Tie rod (N)", "B, upward (N)", "A (N)", "Largest M (kN·m)", "At (mm)",
            "M/W (MPa)",
        ),
        rows=tuple(rows),
        note="For point forces. The pads of the FE model round off the peak of the moment.",
    )  # fmt: skip
