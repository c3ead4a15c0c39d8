"""A preloaded bolt by VDI 2230 part 1. A rule counts as confirmed where two open implementations
of the guideline agree on it, or it reproduces a published example; the guideline was not at hand.

>>> from handcalc.threads import metric_bolt
>>> joint = tighten(metric_bolt("M12", "8.8"), Clamped(grip=30, hole=13.5, width=60))
>>> round(joint.greatest.value, -2), round(joint.torque.value / 1000)
(43100.0, 84)
"""

from dataclasses import dataclass

from handcalc.check import Calculation, Check, Given, Worksheet, calculate, derive, estimate
from handcalc.errors import require, require_below, require_non_negative, require_positive
from handcalc.threads import YOUNGS_MODULUS, MetricBolt

FATIGUE_SAFETY = STRIPPING_SAFETY = 1.2
SLIP_SAFETY = {False: 1.2, True: 1.8}
"""For a shear that keeps its direction, and for one that reverses (step R12, as recalled)."""

ENDURANCE_CYCLES, FEWEST_CYCLES = 2e6, 1e4
"""Between these, the strength of a thread rises as the cube root of the cycles falls (step R9)."""

_SETTLING = {10: (3.0, 2.0), 40: (4.5, 2.5), float("inf"): (6.5, 3.5)}
"""Below each Rz: µm for a head or nut, and for an interface, under shear (table 5)."""

_PRESSURE_RATIOS = {
    "steel": (1.38, 1.1), "stainless": (1.18, 1.1), "cast-iron": (1.5, 1.5), "aluminium": (1, 1),
}  # fmt: skip
"""Limiting pressure per tensile strength, for soft and for strong grades."""


@dataclass(frozen=True)
class Clamped:
    """What one bolt clamps. Lengths in mm.

    Args:
        grip: l_K, between head and nut.
        hole: d_h under the head.
        width: D_A, twice the distance from the bolt to the nearest edge.
        youngs_modulus: In MPa.
        interfaces: How many pairs of faces it presses together.
        tapped: It is screwed into the last part, and has no nut.
        roughness: Rz of those faces, in µm.
    """

    grip: float
    hole: float
    width: float
    youngs_modulus: float = 210_000.0
    interfaces: int = 1
    tapped: bool = False
    roughness: float = 25.0

    def __post_init__(self) -> None:
        require_positive(grip=self.grip, hole=self.hole, youngs_modulus=self.youngs_modulus)
        require_below("hole", self.hole, self.width, "the width")


@dataclass(frozen=True)
class Tightening(Worksheet):
    """Compliances in mm/N, forces in N, the torque in N·mm."""

    bolt_compliance: Calculation
    cone_slope: Calculation
    cone_diameter: Calculation
    plate_compliance: Calculation
    load_share: Calculation
    torsion_ratio: Calculation
    permitted: Calculation
    greatest: Calculation
    torque: Calculation
    settling: Calculation
    least: Calculation


def _rule(name: str, equation: str, unit: str, inputs: dict[str, Given], step: str) -> Calculation:
    return calculate(name, equation, unit, inputs, source=f"VDI 2230-1, {step}", confirmed=True)


def _dimensions(bolt: MetricBolt) -> dict[str, Given]:
    lengths = {"d": bolt.diameter, "P": bolt.pitch, "d_w": bolt.head_diameter}
    lengths |= {"d_2": bolt.pitch_diameter, "d_3": bolt.core_diameter, "d_s": bolt.stress_diameter}
    return {
        **{symbol: (value, "mm") for symbol, value in lengths.items()},
        "A_s": (bolt.stress_area, "mm²"),
        "W_s": (bolt.section_modulus, "mm³"),
        "R_p": (bolt.yield_strength, "MPa"),
        "E_S": (YOUNGS_MODULUS, "MPa"),
    }


def tighten(
    bolt: MetricBolt,
    clamped: Clamped,
    *,
    preload: float | None = None,
    tightening_factor: float = 1.7,
    thread_friction: float = 0.12,
    settling: float | None = None,
) -> Tightening:
    """The compliances of a joint, and the greatest and the least preload.

    Args:
        bolt, clamped: The joint. The shank is taken to fill the grip, which is the stiffest case.
        preload: The greatest at assembly, in N; by default that which uses 90 % of the yield.
        tightening_factor: α_A, the greatest preload over the least.
        thread_friction: The least, in the thread and under the head.
        settling: f_Z in mm; by default from the roughness.
    """
    require(tightening_factor >= 1, "tightening_factor", "must be 1 or more")
    require_non_negative(thread_friction=thread_friction)
    require_below("hole", clamped.hole, bolt.head_diameter, "the head's diameter")
    given = _dimensions(bolt) | {
        "l_K": (clamped.grip, "mm"),
        "d_h": (clamped.hole, "mm"),
        "D_A": (clamped.width, "mm"),
        "E_P": (clamped.youngs_modulus, "MPa"),
        "w": 2 if clamped.tapped else 1,
        "μ_G": thread_friction,
        "α_A": tightening_factor,
    }
    lines = []

    def add(name: str, equation: str, unit: str, step: str) -> None:
        lines.append(line := _rule(name, equation, unit, given, step))
        given[line.symbol] = line

    ends = 0.83 if clamped.tapped else 0.9
    shank = f"δ_S = 4 · ((l_K + {ends} · d) / d² + 0.5 · d / d_3²) / (π · E_S)"
    add("Compliance of the bolt", shank, "mm/N", "R3")
    slope = "0.362 + 0.032 · ln(l_K / (2 · d_w)) + 0.153 · ln(max(D_A / d_w, 1))"
    if clamped.tapped:
        slope = "0.348 + 0.013 · ln(l_K / d_w) + 0.193 · ln(max(D_A / d_w, 1))"
    add("Slope of the pressure cone", f"t = {slope}", "", "R3")
    add("Diameter of the cone", "D = min(D_A, d_w + w · l_K · t)", "mm", "R3")
    plates = "δ_P = 4 · l_K / (π · E_P · (D² − d_h²))"
    if clamped.width > bolt.head_diameter:
        cone = "2 · ln((d_w + d_h) · (D − d_h) / ((d_w − d_h) · (D + d_h))) / (w · d_h · t)"
        plates = f"δ_P = ({cone} + 4 · (l_K − (D − d_w) / (w · t)) / (D² − d_h²)) / (π · E_P)"
    add("Compliance of the plates", plates, "mm/N", "R3")
    add("Share of a concentric load under the head", "Φ = δ_P / (δ_S + δ_P)", "", "R3")
    twist = "k = 2 · d_2 / d_s · (P / (π · d_2) + 1.155 · μ_G)"
    add("Torsion per tension in tightening", twist, "", "R7")
    permitted = "F_Mzul = 0.9 · R_p · A_s / √(1 + 3 · (0.75 · k)²)"
    add("Preload at 90 % of yield", permitted, "N", "R7")
    given["F"] = (preload or 0.0, "N")
    add("Greatest preload", f"F_M = {'F_Mzul' if preload is None else 'F'}", "N", "R6")
    torque = "M_A = F_M · (0.16 · P + 0.58 · d_2 · μ_G + μ_G · (d_w + d_h) / 4)"
    add("Tightening torque", torque, "N·mm", "R13")
    seat, interface = next(row for rz, row in _SETTLING.items() if clamped.roughness < rz)
    given |= {"n_H": 1 if clamped.tapped else 2, "n_I": clamped.interfaces}
    given["f"] = (settling or 0.0, "mm")
    amount = f"(3 + {seat:g} · n_H + {interface:g} · n_I) / 1000" if settling is None else "f"
    add("Settling", f"f_Z = {amount}", "mm", "R4")
    add("Least preload", "F_V = F_M / α_A − f_Z / (δ_S + δ_P)", "N", "R4 and R12")
    return Tightening(*lines)


def bolt_force(joint: Tightening, preload: float, pull: float) -> Calculation:
    """The force in a bolt, in N, if a `pull` in N acts on its axis: without prying.

    Args:
        joint: Its compliances.
        preload, pull: In N. Once the joint has opened, the bolt carries the pull alone.
    """
    inputs: dict[str, Given] = {"F_V": (preload, "N"), "Φ": joint.load_share, "F_A": (pull, "N")}
    return _rule("Bolt force without prying", "F_S = max(F_V + Φ · F_A, F_A)", "N", inputs, "R8")


def check_assembly(bolt: MetricBolt, joint: Tightening) -> Check:
    """The stress in MPa from tension and torsion while the `bolt` of a `joint` is tightened."""
    inputs = _dimensions(bolt) | {"F_M": joint.greatest, "k": joint.torsion_ratio}
    equation = "σ_M = F_M / A_s · √(1 + 3 · (0.75 · k)²)"
    line = _rule("Stress in tightening", equation, "MPa", inputs, "R7")
    return line.at_most(bolt.yield_strength)


def check_service(bolt: MetricBolt, joint: Tightening, force: float) -> Check:
    """The stress in MPa in the `bolt` of a `joint` at its greatest `force` in N.

    Half of the torsion from tightening remains.
    """
    inputs = _dimensions(bolt) | {"F_M": joint.greatest, "k": joint.torsion_ratio}
    equation = "σ_B = √(F_S² + 3 · (0.5 · k · F_M)²) / A_s"
    line = _rule("Stress in service", equation, "MPa", inputs | {"F_S": (force, "N")}, "R8")
    return line.at_most(bolt.yield_strength)


def check_fatigue(bolt: MetricBolt, force: float, moment: float, cycles: float) -> Check:
    """The stress amplitude in MPa, against that of a thread rolled before heat treatment.

    Args:
        bolt: The strength is known for grades 8.8 to 12.9.
        force, moment: Amplitudes in N and N·mm. The moment is negative if it opposes the force.
        cycles: At this amplitude.
    """
    inputs = _dimensions(bolt) | {"F_a": (force, "N"), "M_a": (moment, "N·mm")}
    inputs |= {"N": min(max(cycles, FEWEST_CYCLES), ENDURANCE_CYCLES), "S_D": FATIGUE_SAFETY}
    strength = calculate(
        "Allowed amplitude",
        "σ_A = 0.85 · (150 / d + 45) · (2e6 / N)^(1 / 3) / S_D",
        "MPa",
        inputs,
        source="VDI 2230-1, R9",
        confirmed=has_fatigue_data(bolt),
    )
    line = _rule("Stress amplitude", "σ_a = F_a / A_s + M_a / W_s", "MPa", inputs, "R9")
    return line.at_most(strength)


def has_fatigue_data(bolt: MetricBolt) -> bool:
    """Whether the guideline's fatigue strength covers this `bolt`."""
    return bolt.grade in ("8.8", "10.9", "12.9") and bolt.diameter <= 39


def limiting_pressure(family: str, tensile_strength: float) -> Calculation:
    """The pressure under a head, in MPa, from which a plate creeps.

    Args:
        family: "steel", "stainless", "cast-iron" or "aluminium".
        tensile_strength: In MPa.
    """
    soft, strong = _PRESSURE_RATIOS[family]
    return estimate(
        "Limiting pressure",
        f"p_G = max(min({soft} · R_m, 760), {strong} · R_m)",
        "MPa",
        {"R_m": (tensile_strength, "MPa")},
        source="a lower bound of the 22 steels, irons and aluminium alloys in VDI 2230-1, table A9",
    )


def check_head(force: float, area: float, limit: float | Calculation) -> Check:
    """The pressure of a `force` in N on the bearing `area` in mm², against a `limit` in MPa."""
    inputs: dict[str, Given] = {"F_S": (force, "N"), "A_p": (area, "mm²")}
    return _rule("Pressure under the head", "p = F_S / A_p", "MPa", inputs, "R10").at_most(limit)


def check_thread(
    bolt: MetricBolt, force: float, tensile_strength: float, is_iron: bool, depth: float
) -> Check:
    """The length of thread in mm that a `force` in N needs, against the `depth` of its hole.

    The shear areas are those of the basic profile, less 10 % for the bending of the teeth. Two
    pitches at the ends do not bear in full. The result for 8.8 in S235 is the customary 1.0 d.

    Args:
        bolt, force: The bolt and its greatest force. Its own thread shears at 0.6 R_p.
        tensile_strength: Of the tapped body, in MPa.
        is_iron: Steel and iron shear at 0.6 of that; for light alloys 0.44 is taken.
        depth: In mm.
    """
    inputs = _dimensions(bolt) | {"F_S": (force, "N"), "R_m": (tensile_strength, "MPa")}
    inputs |= {"f_τ": 0.6 if is_iron else 0.44, "S": STRIPPING_SAFETY}
    shear = "min(0.875 · d · f_τ · R_m, 0.75 · d_3 · 0.6 · R_p)"
    equation = f"m = S · F_S / (0.9 · π · {shear}) + 2 · P"
    source = "our own rule, after VDI 2230-1, R11"
    line = estimate("Thread against stripping", equation, "mm", inputs, source=source)
    return line.at_most(depth)


def check_slip(
    clamp: float, shear: float, torque: float, radius: float, friction: float, reverses: bool
) -> Check:
    """The clamp force in N that friction needs, against that which is left.

    Args:
        clamp: The force that is left on the interface, in N.
        shear, torque: That cross it, in N and N·mm.
        radius: At which friction takes the torque, in mm.
        friction: Its coefficient.
        reverses: The shear changes its direction, and so may work the bolts loose.
    """
    require_positive(clamp=clamp, radius=radius, friction=friction)
    inputs: dict[str, Given] = {"F_Q": (shear, "N"), "M_Y": (torque, "N·mm"), "r_a": (radius, "mm")}
    inputs |= {"μ_T": friction, "S_G": SLIP_SAFETY[reverses]}
    equation = "F_KQ = S_G · (F_Q + M_Y / r_a) / μ_T"
    needed = calculate("Clamp force against slip", equation, "N", inputs, source="VDI 2230-1, R12")
    left = derive("Clamp force that is left", "F_KR = F", "N", {"F": (clamp, "N")})
    return needed.at_most(left)
