"""The ball valve's inputs, and what follows from them without an FE solution."""

import math
import tomllib

import numpy as np
import pytest
from pytest import approx

from cases.catalogue import template_text
from cases.errors import InputError
from cases.loader import load_case
from cases.structures.ball_valve.analysis import rater_for
from cases.structures.ball_valve.loads import NotchLoads, build_cycles
from cases.structures.ball_valve.models import UNIT_FORCE, UNIT_MOMENT, FreeBearing

M = 1e3


def cycles(settings=None):
    return build_cycles(load_case("ball-valve", settings).case)


def step(cycle, name):
    return next(state for state in cycle.states if state.name == name)


def test_readings_between_the_given_points_are_marked():
    _, low = cycles()
    assert step(low, "opening 27°").reconstructed == ()
    assert step(low, "opening 33°").reconstructed == ("force_angle",)
    assert len(step(low, "closing 70°").reconstructed) == 4


@pytest.mark.parametrize(("sense", "turn"), [("with-force", 63), ("against-force", -63)])
def test_the_load_turns_against_the_rotor(sense, turn):
    """The thesis prints β = 43.08° between the flow and the load at 27°, weight included."""
    _, low = cycles({"rotor.turning_sense": sense})
    along, across = step(low, "opening 27°").bearing_force_on_rotor
    assert math.degrees(math.atan2(across, along)) == approx(43.08 - turn, abs=0.05)


def test_notch_torques():
    _, low = cycles()
    drive, far = (NotchLoads(low, side) for side in ("drive-side", "far"))
    rows = [drive.step_names.index(f"{motion} 27°") for motion in ("opening", "closing")]
    assert drive.resultants[rows, 2] == approx([90.498e6, 53.128e6], rel=0.001)
    assert far.resultants[rows, 2] == approx([18.685e6, -18.685e6], rel=0.001)


@pytest.mark.parametrize(("angle", "head"), [(27, 239.8), (33, 256.8), (50, 246.8)])
def test_the_pump_curve_gives_the_printed_heads(angle, head):
    _, low = cycles({"valve.head_from": "plant"})
    assert step(low, f"opening {angle}°").head.value == approx(head * M, rel=0.005)


def test_pipe_friction_takes_head_from_the_valve():
    pipe = [{"length": "3 km", "diameter": "1 m", "roughness": 0.1}]
    _, low = cycles({"valve.head_from": "plant", "pump.pipe": pipe})
    assert 220 * M < step(low, "opening 27°").head.value < 235 * M


def test_turbine_valve():
    settings = {"valve.head_from": "plant", "valve.machine": "turbine", "turbine.flow": "2 m^3/s"}
    high, _ = cycles(settings)
    velocity = 2 / (math.pi * 0.35**2)
    loss = (1 / 0.0846**2 - 1) * velocity**2 / (2 * 9.81)
    assert step(high, "closing 27°").head.value == approx(loss * M)
    assert high.standstill.head.value == step(high, "closing 90°").head.value == approx(976.6 * M)


def test_factor_curves_from_a_file(tmp_path):
    file = tmp_path / "factors.csv"
    file.write_text("Angle [°];k_F;k_T\n0;0;0\n42;0,5;0,1\n90;0,43;0\n", encoding="utf-8")
    high, _ = cycles({"factors.file": str(file)})
    assert -high.standstill.cover_force.value == approx(4_037_200 / 2, rel=1e-4)
    assert step(high, "opening 42°").moment_factor.value == 0.1
    assert step(high, "opening 27°").force_angle.value == 41


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("angle,kF\n0,0\n90,1\n", "rename or delete"),
        ("angle [rad],k_F\n0,0\n1.57,1\n", "degrees"),
        ("k_F,k_T\n0,0\n1,0\n", "needs a column angle"),
        ("angle,k_F\n0,0\n120,1\n", "90"),
        ("angle,k_F\n0,0.86\n90,0\n", "closed valve"),
    ],
)
def test_bad_factor_file(tmp_path, text, cause):
    (file := tmp_path / "factors.csv").write_text(text)
    with pytest.raises(InputError, match=f"(?s)factors.*{cause}"):
        cycles({"factors.file": str(file)})


def test_unit_pressures_only_push_and_give_the_exact_resultant():
    resultants = np.random.default_rng(1).normal(size=(200, 3)) * 1e6
    resultants[:4, :2] = (1e6, 0), (-1e6, 0), (0, -1e6), (1e6, -1e-12)
    model = FreeBearing(tuple(range(0, 360, 30)))
    factors = model.factors(resultants)
    forces = np.array([load["bearing_force"][1:] for load in model.tables["load"][:-1]])
    assert factors[:, :-1].min() >= 0 and np.hypot(*forces.T) == approx(UNIT_FORCE)
    assert factors[:, :-1] @ forces == approx(resultants[:, :2], abs=1e-3)
    assert factors[:, -1] * UNIT_MOMENT == approx(resultants[:, 2])


@pytest.mark.parametrize(
    "worse",
    [
        {"rotor.fillet_radius": 10},
        {"rotor.lever": 260},
        {"material.roughness": 50},
        {"service.years_wanted": 100},
        {"bearing.friction": 0.4},
        {"valve.bore": 750},
    ],
)
def test_edited_inputs_move_the_nominal_result(worse):
    def utilisation(settings):
        case = load_case("ball-valve", settings).case
        return rater_for(case).nominal(NotchLoads(build_cycles(case)[1], "drive-side")).fatigue

    assert utilisation(worse) > 1.005 * utilisation({})


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("rotor.fillet_radius=80", "rotor.fillet_radius"),
        ("rotor.body_diameter=300", "rotor.body_diameter"),
        ("rotor.journal_length=300", "rotor.journal_length"),
        ("surge.head=1500", '"1500 m"'),
        ("surge.head=900 m", "surge.head"),
        ("fatigue.cycles=1e6", "[service]"),
        ("lower_pipe.wall_thickness=300", "wall_thickness"),
        ("housing.start_pressure=104.4 bar", "no cycle"),
        ("lower_pipe.start_pressure=131.2", "lower_pipe"),
        ("published.point.point1.head=middle head", "which is no [[head]]"),
        ("sensitivity.fillet_radii=[90]", "sensitivity.fillet_radii"),
        ("sensitivity.wall_thicknesses=[300]", "sensitivity.wall_thicknesses"),
    ],
)
def test_bad_input_names_its_key(cli, setting, cause):
    status, _, errors = cli("run", "ball-valve", "--set", setting)
    assert status == 2 and cause in " ".join(errors.split())


def test_a_plant_needs_its_table():
    data = tomllib.loads(template_text("ball-valve"))
    with pytest.raises(InputError, match=r"\[turbine\]"):
        load_case(data, {"valve.head_from": "plant", "valve.machine": "turbine"})
