"""Loads on the rotor of a ball valve, after Thurner (TU Wien, 2017). N, mm; heads in mm.

The angle is 0° open and 90° closed. A positive head pushes along the flow. The force's side
component acts with the weight. Both bearings carry alike.

>>> rotor = Rotor(bore=1000, journal_diameter=200, lever=100, weight=0, friction=0.1)
>>> level = Curve([(0, 0), (90, 0)])
>>> factors = ValveFactors(force=Curve([(0, 0), (90, 1)]), moment=level, force_angle=level)
>>> closed = valve_loads(rotor, factors, angle=90, head=100_000, motion="standstill")
>>> round(closed.cover_force.value), round(closed.bearing_force.value)
(981000, 490500)
"""

import math
from dataclasses import dataclass
from typing import Literal

from handcalc.check import Calculation, Given, Worksheet, calculate
from handcalc.curves import Curve, Reading
from handcalc.errors import require, require_finite, require_non_negative, require_positive
from handcalc.hydraulics import WATER, Fluid
from handcalc.sections import round_bar
from handcalc.stresses import torsion_stress
from handcalc.valve_heads import PumpPlant, TurbinePlant

Motion = Literal["standstill", "opening", "closing"]


@dataclass(frozen=True)
class ValveFactors:
    """Model-test curves against the angle in degrees.

    Args:
        force: k_F in F = k_F · D² · H · ρ · g.
        moment: k_T in M = k_T · D³ · H · ρ · g; positive closes the valve.
        force_angle: φ, between the force and the flow, in degrees.
    """

    force: Curve
    moment: Curve
    force_angle: Curve


@dataclass(frozen=True)
class Rotor:
    """The rotor of a valve, with its two journals.

    Args:
        bore, journal_diameter: In mm.
        lever: From the bearing's centre to the notch, in mm.
        weight: In N.
        friction: μ of the bearings, acting at the journal's radius.
        turns_with_force: On opening, the rotor turns the way the force swings, towards its side
            component.
    """

    bore: float
    journal_diameter: float
    lever: float
    weight: float
    friction: float
    turns_with_force: bool = True

    def __post_init__(self) -> None:
        require_positive(bore=self.bore, journal_diameter=self.journal_diameter, lever=self.lever)
        require_non_negative(weight=self.weight, friction=self.friction)
        require(self.friction <= 1, "friction", f"is {self.friction:g}; give the coefficient μ")


@dataclass(frozen=True)
class ValveLoads(Worksheet):
    """One position, in N, N·mm and MPa.

    Notch torques are positive in the sense of the hydraulic moment.
    """

    angle: float
    motion: Motion
    head: Reading
    force_factor: Reading
    moment_factor: Reading
    force_angle: Reading
    cover_force: Calculation
    hydraulic_moment: Calculation
    bearing_force: Calculation
    """On each bearing, weight included."""
    friction_moment: Calculation
    """In each bearing; zero at standstill."""
    drive_notch_torque: Calculation
    far_notch_torque: Calculation
    drive_torque: Calculation
    """Positive if the drive has to push, negative if it has to brake."""
    bending_stress: Calculation
    """Nominal, the largest round the notch."""
    torsion_stress: Calculation
    """Nominal, at the drive-side notch."""
    bearing_force_on_rotor: tuple[float, float]
    """Half the load, in axes that turn with the rotor: when closed, along the flow and down."""

    @property
    def name(self) -> str:
        return f"{self.motion} {self.angle:g}°"

    @property
    def reconstructed(self) -> tuple[str, ...]:
        """The readings that are not given points."""
        names = ("head", "force_factor", "moment_factor", "force_angle")
        return tuple(name for name in names if not getattr(self, name).given)

    def bending_stress_at(self, position: float) -> float:
        """In MPa, at a `position` so many degrees from the first rotor axis to the second."""
        along, across = self.bearing_force_on_rotor
        return self.bending_stress.value * math.cos(
            math.radians(position) - math.atan2(across, along)
        )


def valve_loads(
    rotor: Rotor,
    factors: ValveFactors,
    angle: float,
    head: float | Reading,
    motion: Motion,
    fluid: Fluid = WATER,
) -> ValveLoads:
    """The loads at one angle. A surge is the closed valve at standstill under the surge head.

    Args:
        rotor, factors: The valve and its model-test curves.
        angle: In degrees.
        head: Across the valve, in mm.
        motion: Decides which way the friction acts.
        fluid: What flows.
    """
    require(0 <= angle <= 90, "angle", f"is {angle:g}°; give 0 (open) to 90 (closed)")
    motions = ("standstill", "opening", "closing")
    require(motion in motions, "motion", f"is {motion!r}; choose one of {', '.join(motions)}")
    head = head if isinstance(head, Reading) else Reading(head, given=True)
    require_finite(head=head.value)
    k_force, k_moment = factors.force.at(angle), factors.moment.at(angle)
    phi = factors.force_angle.at(angle)
    journal = round_bar(rotor.journal_diameter)
    inputs: dict[str, Given] = fluid.inputs | {
        "k_F": k_force.value,
        "k_T": k_moment.value,
        "φ": (phi.value, "°"),
        "H": (head.value, "mm"),
        "D": (rotor.bore, "mm"),
        "d": (rotor.journal_diameter, "mm"),
        "G": (rotor.weight, "N"),
        "l": (rotor.lever, "mm"),
        "W": (journal.modulus, "mm³"),
        "μ": rotor.friction,
    }

    def line(name: str, equation: str, unit: str) -> Calculation:
        result = calculate(name, equation, unit, inputs, confirmed=True)
        inputs[result.symbol] = result
        return result

    force = line("Cover force", "F = k_F · D² · H · ρ · g", "N")
    moment = line("Hydraulic moment", "M = k_T · D³ · abs(H) · ρ · g", "N·mm")
    bearing = line("Force on each bearing", "R = √((F · cos(φ))² + (F · sin(φ) + G)²) / 2", "N")
    sliding = "0" if motion == "standstill" else "μ · R · d/2"
    friction = line("Friction moment in each bearing", f"M_r = {sliding}", "N·mm")
    near, far, drive = (
        ("M − M_r", "−M_r", "2 · M_r − M")
        if motion == "closing"
        else ("M + M_r", "M_r", "2 · M_r + M")
    )
    notch_torque = line("Torque at the drive-side notch", f"T_B = {near}", "N·mm")
    turn = math.radians(90 - angle) * (1 if rotor.turns_with_force else -1)
    relative = math.radians(phi.value) - turn
    return ValveLoads(
        angle=angle,
        motion=motion,
        head=head,
        force_factor=k_force,
        moment_factor=k_moment,
        force_angle=phi,
        cover_force=force,
        hydraulic_moment=moment,
        bearing_force=bearing,
        friction_moment=friction,
        drive_notch_torque=notch_torque,
        far_notch_torque=line("Torque at the far notch", f"T_A = {far}", "N·mm"),
        drive_torque=line("Drive torque", f"T = {drive}", "N·mm"),
        bending_stress=line("Nominal bending stress", "σ_b = R · l / W", "MPa"),
        torsion_stress=torsion_stress(notch_torque.value, journal.torsion_modulus),
        bearing_force_on_rotor=(
            (force.value * math.cos(relative) + rotor.weight * math.sin(turn)) / 2,
            (force.value * math.sin(relative) + rotor.weight * math.cos(turn)) / 2,
        ),
    )


def valve_cycle(
    rotor: Rotor,
    factors: ValveFactors,
    head: Curve | PumpPlant | TurbinePlant,
    standstill_head: float,
    *,
    step: float = 5.0,
    fluid: Fluid = WATER,
) -> tuple[ValveLoads, ...]:
    """The loads when closed at standstill, then while opening, then while closing.

    Args:
        rotor, factors, fluid: As for `valve_loads`.
        head: In mm against the angle, with the machine running; so leave the standstill out of a
            table.
        standstill_head: In mm, signed: negative for a pump, whose static head acts against the
            flow.
        step: Between positions, in degrees. Each angle that a curve gives is added.
    """
    require(0.1 <= step <= 90, "step", f"is {step:g}°; give 0.1 to 90")
    curves = [factors.force, factors.moment, factors.force_angle]
    curves.append(head if isinstance(head, Curve) else head.flow_factor)
    angles = {round(k * step, 9) for k in range(math.ceil(90 / step))} | {90.0}
    angles |= {x for curve in curves for x in curve.xs if 0 <= x <= 90}
    heads = {float(angle): head.at(angle) for angle in sorted(angles)}
    return (
        valve_loads(rotor, factors, 90.0, standstill_head, "standstill", fluid),
        *(valve_loads(rotor, factors, a, heads[a], "opening", fluid) for a in reversed(heads)),
        *(valve_loads(rotor, factors, a, heads[a], "closing", fluid) for a in heads),
    )
