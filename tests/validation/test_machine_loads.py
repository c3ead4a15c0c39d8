"""Rotation, liquid, prescribed displacement and the cylindrical support against closed forms.

Disc and thick ring: Timoshenko and Goodier's formulas. Each case also runs the cross-check.
"""

import numpy as np
import pytest
from pytest import approx

import notchwise

E, NU, RHO, GAMMA = 210_000.0, 0.3, 7.85e-9, 9.80665e-6
STEEL = {"name": "S355", "youngs_modulus": E, "poisson_ratio": NU, "density": 7850}
SPIN = {"name": "spin", "rotation": {"speed": "3000 rpm", "axis": "x"}}
OMEGA = 100 * np.pi


def run(part, loads, supports=(), points=(), **more):
    case = {"kind": "part", "part": part, "material": STEEL, "load": loads, "support": supports}
    named = [{"name": str(index), "at": at} for index, at in enumerate(points)]
    result = notchwise.run({"mesh": {"max_refinements": 0}} | case | {"point": named} | more)
    for each in result.comparisons:
        if each.link in ("reaction", "section force"):
            assert each.fem == approx(each.hand, rel=0.01), each.name
    return result


def stress(result, point, step=0):
    """xx, yy, zz, xy, yz, xz."""
    return np.array(result.governing_part.points[point].steps[step].stress)


def pin(diameter, *segments, bore=0):
    return {"shape": "pin", "diameter": diameter, "segments": segments, "bore": bore}


def test_a_solid_disc_spins():
    result = run(pin(500, 10), [SPIN], points=[[10, 0, 0], [10, 250, 0]])
    assert stress(result, 0)[1:3] == approx(RHO * OMEGA**2 * (3 + NU) / 8 * 250**2, rel=0.01)
    assert stress(result, 1)[2] == approx(RHO * OMEGA**2 * (1 - NU) / 4 * 250**2, rel=0.01)


@pytest.mark.parametrize("supports", [[], [{"on": "bore", "cylindrical": ["tangential"]}]])
def test_a_bored_disc_spins(supports):
    points = [[5, 50, 0], [5, 250, 0], [10, np.sqrt(50 * 250), 0]]
    steps = [{"name": "full", "factors": {"spin": 1}}, {"name": "half", "factors": {"spin": 0.25}}]
    cut = [{"name": "across", "at": [5, 0, 0], "normal": [0, 0, 1]}]
    mesh = {"max_refinements": 1}
    result = run(pin(500, 10, bore=100), [SPIN], supports, points, step=steps, mesh=mesh, cut=cut)
    found = stress(result, 0)[2], stress(result, 1)[2], stress(result, 2)[1]
    assert found == approx((40.29, 10.07, 12.78), rel=0.01)
    assert stress(result, 0, step=1)[2] == approx(40.29 / 4, rel=0.01)
    tables = (table for each in result.governing_part.sections for table in each.tables)
    rows = next(table.rows for table in tables if table.title == "Section forces")
    pull = [row[4] for row in rows if row[0] == "full" and row[4] is not None]
    half_a_disc = 2 * RHO * OMEGA**2 * (250**3 - 50**3) / 3 * 10
    assert pull == approx([half_a_disc] * (1 if supports else 2), rel=0.01)


def test_an_arm_spins_about_a_distant_axis():
    spin = {"name": "spin", "rotation": {"speed": 3000, "axis": "z", "through": [-100, 0, 0]}}
    cut = [{"name": "middle", "at": [97, 0, 0]}]
    hub = [{"on": "start", "pivot": "xyz"}]
    result = run(pin(20, 200), [spin], hub, [[100, 0, 10]], cut=cut)
    assert stress(result, 0)[0] == approx(RHO * OMEGA**2 * (300**2 - 200**2) / 2, rel=0.01)
    pull = RHO * np.pi * 10**2 * 200 * OMEGA**2 * 200
    assert result.governing_part.supports[0].force[0] == approx(-pull, rel=2e-3)


TANK = {"shape": "vessel", "bore": 1000, "wall_thickness": 10, "length": 2000, "head": "none"}


def test_an_upright_tank_is_stressed_below_its_level_alone():
    """Up is against gravity, which has no factor here."""
    loads = [
        {"name": "oil", "on": "inside", "hydrostatic": {"level": "1.4 m", "density": 900}},
        {"name": "weight", "gravity": ["-9.81 m/s^2", 0, 0]},
    ]
    step = [{"name": "full", "factors": {"oil": 1}}]
    floor = [{"on": {"x": 0}, "symmetry": True}]
    result = run(TANK, loads, floor, [[600, 500, 0], [1900, 500, 0]], step=step)
    pressure = 0.9 * GAMMA * 800
    hoop = pressure * (510**2 + 500**2) / (510**2 - 500**2)
    assert stress(result, 0)[1:3] == approx((-pressure, hoop), rel=0.01)
    assert np.abs(stress(result, 1)).max() < 1e-3 * hoop


def test_a_half_filled_pipe_carries_the_weight_of_its_water():
    water = {"name": "water", "on": "bore", "hydrostatic": {"level": 0}}
    ends = [{"on": "start", "pivot": "z"}, {"on": "end", "pivot": "z"}]
    result = run(pin(120, 300, bore=100), [water], ends, cut=[{"name": "c", "at": [70, 0, 0]}])
    weight = GAMMA * np.pi * 50**2 / 2 * 300
    assert [each.force[2] for each in result.governing_part.supports] == approx(
        [weight / 2] * 2, rel=5e-3
    )


@pytest.mark.parametrize("method", ["axisymmetric", "solid"])
def test_a_ring_in_a_rigid_housing(method):
    """Lamé, with u = A (r − b²/r) and free ends. The housing lets it slide and spin."""
    housing = [{"on": "mantle", "cylindrical": "radial"}]
    load = [{"name": "p", "on": "bore", "pressure": 100}]
    mesh = {"max_refinements": int(method == "axisymmetric"), "method": method}
    result = run(pin(80, 20, bore=40), load, housing, [[10, 20, 0], [10, 40, 0]], mesh=mesh)
    a = -100 / ((1 + NU) + (1 - NU) * 4)
    assert stress(result, 0)[2] == approx(a * ((1 + NU) - (1 - NU) * 4), rel=0.01)
    assert stress(result, 1)[1] == approx(2 * a, rel=0.01 if method == "axisymmetric" else 0.03)
    assert not any(point.singular for point in result.governing_part.points)
    assert any("translation along x, rotation about x" in text for text in result.warnings)


def test_a_seat_takes_a_torque_and_ends_in_a_singular_edge():
    seat = [{"on": "band-1", "cylindrical": ["radial", "tangential"]}]
    load = [{"name": "t", "on": "end", "moment": [1e6, 0, 0], "force": [0, 500, 0]}]
    result = run(pin(30, 30, 90), load, seat)
    assert result.governing_part.supports[0].moment[0] == approx(-1e6)
    assert any(each.name.startswith("Reaction moment") for each in result.comparisons)
    assert any(p.singular and p.xyz[0] == approx(30) for p in result.governing_part.points)


def test_a_displacement_scales_and_holds_at_zero():
    loads = [
        {"name": "stretch", "on": "end", "displacement": {"x": 0.1}},
        {"name": "pull", "on": "band-2", "force": [8000, 0, 0]},
    ]
    steps = [{"name": "a", "factors": {"stretch": -0.5}}, {"name": "b", "factors": {"pull": 1}}]
    root = [{"on": "start", "fix": "x"}]
    result = run(pin(20, 90, 20, 90), loads, root, [[40, 10, 0]], step=steps)
    assert stress(result, 0)[0] == approx(-E * 0.05 / 200, rel=1e-3)
    assert stress(result, 0, step=1)[0] == approx(4000 / (np.pi * 100), rel=5e-3)
    assert result.governing_part.actions[0].force[0] == approx(E * np.pi * 100 / 2000, rel=1e-3)
    assert any("holds its faces at zero" in text for text in result.warnings)


def test_a_slender_bar_is_bent_by_a_turning_displacement():
    """δ = F L³/(3 E I). The iteration must be far closer than for a force."""
    loads = [{"name": axis, "on": "end", "displacement": {axis: 0.5}} for axis in "yz"]
    mesh = {"max_refinements": 0, "method": "solid", "solver": "iterative", "size_factor": 2}
    step = [{"name": "orbit", "turn": ["y", "z"]}]
    root = [{"on": "start", "fix": "xyz"}]
    result = run(pin(10, 200), loads, root, [[100, 3, 4]], step=step, mesh=mesh)
    highest = max(each.mises for each in result.governing_part.points[0].steps)
    assert highest == approx(3 * E * 0.5 * 5 * 100 / 200**3, rel=0.015)


def test_a_measured_speed_is_squared(tmp_path):
    (tmp_path / "n.csv").write_text("n [rpm]\n0\n4500\n")
    history = {"file": tmp_path / "n.csv", "channels": {"spin": "n"}, "count": 1e5}
    result = run(pin(100, 10), [SPIN], history=history)
    assert [step.factors[0] for step in result.governing_part.steps] == approx([0, 2.25])


@pytest.mark.parametrize(
    ("load", "support", "message"),
    [
        ({"on": "end", "moment": [1, 0, 0], "at": [0, 0, 0]}, {}, "add force"),
        ({"on": "end", "displacement": [0, 0, 1]}, {}, "name the axes"),
        ({"on": "end", "displacement": {"x": 0}}, {}, "other than zero"),
        (
            {"on": "mantle", "displacement": {"x": 1}},
            {},
            'held at another value, by "a" and "root"',
        ),
        ({"on": "end", "displacement": {"x": 1}}, {"fix": "yz"}, "only shifts"),
        ({"on": "mantle", "hydrostatic": {"level": -11}}, {}, "wets none"),
        ({"rotation": {"speed": 1, "axis": [0, 0, 0]}}, {}, "no direction"),
        ({"rotation": {"speed": "3 m", "axis": "x"}}, {}, "rotation.speed"),
        ({"on": "end", "rotation": {"speed": 1, "axis": "x"}}, {}, "take no `on`"),
        ({"on": "end", "pressure": 1}, {"fix": None, "cylindrical": "radial"}, "cylindrical faces"),
    ],
)
def test_bad_input_is_named(load, support, message):
    root = {"name": "root", "on": "start", "fix": "xyz"} | support
    with pytest.raises(notchwise.InputError, match=message):
        run(pin(20, 20), [{"name": "a"} | load], [root])
