"""The report's chapter on the rotor's loads."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from cases.kinds.vessel.schema import value_key
from cases.results.records import Calculation, Chart, Section, Series, Table
from cases.results.remarks import without_effect
from cases.results.working import to_calculation
from cases.structures.ball_valve.curves import columns_of_file
from cases.structures.ball_valve.loads import Cycle
from cases.structures.ball_valve.schema import BallValveCase
from handcalc.valves import Motion, ValveLoads
from postproc.digits import number

_SYMBOLS = {"head": "H", "force_factor": "k_F", "moment_factor": "k_T", "force_angle": "φ"}
_MOTIONS: tuple[Motion, ...] = ("opening", "closing")
_ANGLE = "Angle α (°): 0 open, 90 closed"
_ORIGINS = {
    "pump": "the pump curve, less the static head and the pipes' friction",
    "turbine": "H = (1/k_q² − 1) v²/2g, but no more than the static head",
}


def load_values(cycles: Sequence[Cycle]) -> dict[str, float]:
    values = {"rotor.surge_bending": cycles[0].surge.bending_stress.value}
    for cycle in cycles:
        head, closed = value_key(cycle.head.name), cycle.standstill
        values[f"rotor.closed_force_{head}"] = abs(closed.cover_force.value)
        values[f"rotor.closed_bending_{head}"] = closed.bending_stress.value
        for motion in _MOTIONS:
            values[f"rotor.drive_torque_{motion}_{head}"] = _hardest([cycle], motion)[0]
        for state in cycle.moving("opening"):
            if state.moment_factor.given and 0 < state.angle < 90:
                found = {
                    "force": state.cover_force,
                    "hydraulic_moment": state.hydraulic_moment,
                    "friction_moment": state.friction_moment,
                    "bending": state.bending_stress,
                    "torsion": state.torsion_stress,
                }
                for key, line in found.items():
                    values[f"rotor.{key}_{state.angle:g}deg_{head}"] = line.value
    return values


def load_doubts(cycles: Sequence[Cycle]) -> list[str]:
    doubts = (text for cycle in cycles for state in cycle.states for text in state.head.doubts)
    return [f"pump.curve: {text}" for text in dict.fromkeys(doubts)]


def load_warnings(case: BallValveCase, cycles: Sequence[Cycle]) -> list[str]:
    heads = (state.head for cycle in cycles for state in cycle.states)
    notes = (text for head in heads for text in head.warnings if text not in head.doubts)
    return [*dict.fromkeys(notes), *_unused_inputs(case)]


def _unused_inputs(case: BallValveCase) -> Iterator[str]:
    valve = case.valve
    if valve.head_from == "table":
        keys = [*case.given("pump", "turbine"), *case.factors.written(["flow"], "factors.")]
        why = 'the heads come from head.running unless valve.head_from is "plant"'
    else:
        keys = case.given("turbine" if valve.machine == "pump" else "pump")
        keys += [f"head.{head.name}.running" for head in case.head if head.running]
        why = f'valve.head_from = "plant" takes the heads from [{valve.machine}]'
    yield from without_effect(keys, why)
    replaced = case.factors.written(columns_of_file(case.factors), "factors.")
    yield from without_effect(replaced, "a column of factors.file counts instead", "Keep only one.")


def load_section(case: BallValveCase, cycles: Sequence[Cycle]) -> Section:
    origin = "its table" if case.valve.head_from == "table" else _ORIGINS[case.valve.machine]
    file = case.factors.file
    drive = (
        f"{number(torque / 1e6)} kN·m in {state.name} at {cycle.head.name}"
        for torque, cycle, state in (_hardest(cycles, motion) for motion in _MOTIONS)
    )
    return Section(
        title="Rotor: loads",
        paragraphs=(
            f"One cycle is the closed valve at standstill, then opening and closing: "
            f"{len(cycles[0].states)} steps. The head across the moving valve comes from {origin}. "
            "The rotor turns under the cover force and its weight, so both are resolved in axes "
            "that turn with it."
            + (f" The columns of {file.name} replace the case's factor curves." if file else ""),
            f"The drive has to give up to {' and '.join(drive)}. A negative torque brakes.",
        ),
        calculations=tuple(_worked_steps(cycles)),
        tables=tuple(map(_table, cycles)),
        charts=(_drive_chart(cycles),),
    )


def _hardest(cycles: Sequence[Cycle], motion: Motion) -> tuple[float, Cycle, ValveLoads]:
    """The drive torque of largest size."""
    found = ((s.drive_torque.value, cycle, s) for cycle in cycles for s in cycle.moving(motion))
    return max(found, key=lambda each: abs(each[0]))


def _worked_steps(cycles: Sequence[Cycle]) -> Iterator[Calculation]:
    """The highest standstill, and the hardest step of opening."""
    highest = max(cycles, key=lambda cycle: cycle.head.static)
    closed, (_, cycle, opening) = highest.standstill, _hardest(cycles, "opening")
    for line in (closed.cover_force, closed.bearing_force, closed.bending_stress):
        yield to_calculation(line, name=f"{line.name}: standstill, {highest.head.name}")
    for line in opening.calculations:
        yield to_calculation(line, name=f"{line.name}: {opening.name}, {cycle.head.name}")


def _table(cycle: Cycle) -> Table:
    return Table(
        title=f"Opening at {cycle.head.name}",
        columns=(
            "α", "H (m)", "k_F", "k_T", "φ (°)", "F (kN)", "M (kN·m)", "M_r (kN·m)",
            "σ_b (MPa)", "τ_t (MPa)", "Reconstructed",
        ),
        rows=tuple(
            (
                "standstill" if state.motion == "standstill" else f"{state.angle:g}°",
                round(state.head.value / 1e3, 1),
                round(state.force_factor.value, 3),
                round(state.moment_factor.value, 4),
                round(state.force_angle.value, 1),
                round(state.cover_force.value / 1e3, 1),
                round(state.hydraulic_moment.value / 1e6, 2),
                round(state.friction_moment.value / 1e6, 2),
                round(state.bending_stress.value, 2),
                round(state.torsion_stress.value, 2),
                ", ".join(_SYMBOLS[name] for name in state.reconstructed),
            )
            for state in (cycle.standstill, *reversed(cycle.moving("opening")))
        ),
        note=(
            "Reconstructed values are no given points: they are computed, interpolated without "
            "overshoot, or held level beyond the last point. The stresses are nominal, at the "
            "drive-side notch, which carries M + M_r in opening and M − M_r in closing. The far "
            "notch carries ±M_r."
        ),
    )  # fmt: skip


def _drive_chart(cycles: Sequence[Cycle]) -> Chart:
    return Chart(
        title="Drive torque",
        x_label=_ANGLE,
        y_label="Torque (kN·m)",
        series=tuple(
            Series(
                name=f"{motion}, {cycle.head.name}",
                x=tuple(state.angle for state in cycle.moving(motion)),
                y=tuple(state.drive_torque.value / 1e6 for state in cycle.moving(motion)),
                style="line" if motion == "opening" else "dashed",
            )
            for cycle in cycles
            for motion in _MOTIONS
        ),
        note="2 M_r + M in opening and 2 M_r − M in closing, without the friction of the seals.",
    )
