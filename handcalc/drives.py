"""Gear trains, racks, sprockets and their bearings. N, mm and N·mm; speeds in rpm.

>>> ratio = gear_ratio([(20, 60), (15, 60)])
>>> print(output_torque(1000, ratio.value, efficiency=0.9))
Output torque: T_out = T · i · η = 1000 · 12 · 0.9 = 10800 N·mm
"""

from collections.abc import Sequence

from handcalc.check import Calculation, Check, Given, derive
from handcalc.errors import (
    require,
    require_count,
    require_finite,
    require_fraction,
    require_positive,
)


def motor_torque(watts: float, rpm: float) -> Calculation:
    """The torque in N·mm of a motor that gives `watts` at `rpm`."""
    require_positive(watts=watts, rpm=rpm)
    inputs: dict[str, Given] = {"P": (watts, "W"), "n": (rpm, "rpm")}
    return derive("Motor torque", "T = 60000 · P / (2 · π · n)", "N·mm", inputs)


def gear_ratio(stages: Sequence[tuple[int, int]]) -> Calculation:
    """Input over output speed, from the (driving, driven) teeth of each of the `stages`."""
    require(stages, "stages", "is empty; give (driving, driven) teeth for each stage")
    inputs: dict[str, Given] = {}
    for k, (driving, driven) in enumerate(stages):
        require_count(stages=driving)
        require_count(stages=driven)
        inputs |= {f"z_{2 * k + 1}": driving, f"z_{2 * k + 2}": driven}
    formula = " · ".join(f"z_{2 * k + 2}/z_{2 * k + 1}" for k in range(len(stages)))
    return derive("Gear ratio", f"i = {formula}", "", inputs)


def output_speed(rpm: float, ratio: float) -> Calculation:
    """The speed in rpm behind a gearbox of this `ratio` that is driven at `rpm`."""
    require_positive(rpm=rpm, ratio=ratio)
    return derive("Output speed", "n_out = n / i", "rpm", {"n": (rpm, "rpm"), "i": ratio})


def output_torque(torque: float, ratio: float, efficiency: float = 1.0) -> Calculation:
    """The torque behind a gearbox, in N·mm.

    Args:
        torque: At the input, in N·mm.
        ratio: Input over output speed.
        efficiency: A fraction, at most 1.
    """
    inputs = _gearbox(torque, ratio, efficiency)
    return derive("Output torque", "T_out = T · i · η", "N·mm", inputs)


def input_torque(torque: float, ratio: float, efficiency: float = 1.0) -> Calculation:
    """The torque that the motor must give, in N·mm.

    Args:
        torque: At the output, in N·mm.
        ratio, efficiency: As for `output_torque`.
    """
    inputs = _gearbox(torque, ratio, efficiency)
    return derive("Input torque", "T_in = T / (i · η)", "N·mm", inputs)


def gear_pitch_diameter(module: float, teeth: int) -> Calculation:
    """In mm, of a gear with this `module` in mm and number of `teeth`."""
    require_positive(module=module)
    require_count(teeth=teeth)
    return derive("Pitch diameter", "d = m · z", "mm", {"m": (module, "mm"), "z": teeth})


def sprocket_pitch_diameter(pitch: float, teeth: int) -> Calculation:
    """In mm, of a sprocket with this `pitch` in mm and number of `teeth`."""
    inputs = _sprocket(pitch, teeth)
    return derive("Pitch diameter of the sprocket", "d = p / sin(180° / z)", "mm", inputs)


def rack_force(torque: float, pitch_diameter: float) -> Calculation:
    """The force in N from a pinion of `pitch_diameter` in mm under `torque` in N·mm."""
    require_finite(torque=torque)
    require_positive(pitch_diameter=pitch_diameter)
    inputs: dict[str, Given] = {"T": (torque, "N·mm"), "d": (pitch_diameter, "mm")}
    return derive("Force on the rack", "F = 2 · T / d", "N", inputs)


def pinion_torque(force: float, pitch_diameter: float) -> Calculation:
    """The torque in N·mm on a pinion of `pitch_diameter` in mm from a rack's `force` in N."""
    require_finite(force=force)
    require_positive(pitch_diameter=pitch_diameter)
    inputs: dict[str, Given] = {"F": (force, "N"), "d": (pitch_diameter, "mm")}
    return derive("Torque on the pinion", "T = F · d / 2", "N·mm", inputs)


def separating_force(force: float, flank_angle: float = 20.0, bearings: int = 1) -> Calculation:
    """The force that pushes rack and pinion apart, in N on each bearing.

    Args:
        force: Along the rack, in N.
        flank_angle: In degrees.
        bearings: How many share it equally.
    """
    require_finite(force=force)
    require_count(bearings=bearings)
    require(0 <= flank_angle < 90, "flank_angle", f"is {flank_angle:g}°; give 0 to below 90")
    inputs: dict[str, Given] = {"F": (force, "N"), "β": (flank_angle, "°"), "n": bearings}
    return derive("Separating force", "F_r = F · tan(β) / n", "N", inputs)


def pinion_turns(stroke: float, pitch_diameter: float) -> Calculation:
    """The turns of a pinion that rolls on its pitch circle. A sprocket needs `sprocket_turns`.

    Args:
        stroke, pitch_diameter: In mm.
    """
    require_positive(stroke=stroke, pitch_diameter=pitch_diameter)
    inputs: dict[str, Given] = {"s": (stroke, "mm"), "d": (pitch_diameter, "mm")}
    return derive("Turns for the stroke", "u = s / (π · d)", "", inputs)


def sprocket_turns(stroke: float, pitch: float, teeth: int) -> Calculation:
    """The turns of a sprocket, whose teeth each move the pins on by a chord of the pitch circle.

    Args:
        stroke, pitch: In mm.
        teeth: Their number.
    """
    require_positive(stroke=stroke)
    inputs = _sprocket(pitch, teeth) | {"s": (stroke, "mm")}
    return derive("Turns for the stroke, tooth by tooth", "u = s / (z · p)", "", inputs)


def travel_time(turns: float, rpm: float) -> Calculation:
    """The time in s for so many `turns` at `rpm`."""
    require_positive(turns=turns, rpm=rpm)
    return derive("Time for the stroke", "t = 60 · u / n", "s", {"u": turns, "n": (rpm, "rpm")})


def bearing_safety(rating: float, load: float, bearings: int = 1, required: float = 1.0) -> Check:
    """Load rating over load, for a rolling bearing or its housing. It is no life calculation.

    Args:
        rating: Of one bearing, in N. One that turns slowly needs its static rating here.
        load: On all of them, in N.
        bearings: How many share it equally.
        required: The least safety that passes.
    """
    require_positive(rating=rating, load=load, required=required)
    require_count(bearings=bearings)
    inputs: dict[str, Given] = {"n": bearings, "C": (rating, "N"), "F": (load, "N")}
    return derive("Safety of the bearing", "S = n · C / F", "", inputs).at_least(required)


def _gearbox(torque: float, ratio: float, efficiency: float) -> dict[str, Given]:
    require_finite(torque=torque)
    require_positive(ratio=ratio)
    require_fraction(efficiency=efficiency)
    return {"T": (torque, "N·mm"), "i": ratio, "η": efficiency}


def _sprocket(pitch: float, teeth: int) -> dict[str, Given]:
    require_positive(pitch=pitch)
    require_count(teeth=teeth)
    require(teeth >= 3, "teeth", f"is {teeth}; a sprocket has 3 or more")
    return {"p": (pitch, "mm"), "z": teeth}
