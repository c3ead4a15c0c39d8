"""Cases with contact: each state is solved on its own, and nothing is superposed."""

import math

import numpy as np
import pytest

import notchwise
from cases.casefile.derived import part_case
from cases.errors import InputError
from cases.part.contact import doubts
from cases.part.sources import loading_of
from tests.geometry import bolted_parts, parts

BUSH = {"name": "bush", "on": "band-1", "contact": True, "stiffness": 4000, "clearance": 0.04}
SHAFT = {
    "part": {"shape": "pin", "diameter": 30, "segments": [40, 40]},
    "material": {"name": "S355"},
    "mesh": {"max_refinements": 0, "size_factor": 2},
    "support": [BUSH],
    "load": [
        {"name": "y", "on": "end", "force": [0, 5e3, 0]},
        {"name": "z", "on": "end", "force": [0, 0, 5e3]},
    ],
    "point": [{"name": "top", "at": [35, 15, 0]}],
}


def steps(**factors):
    return [{"name": name, "factors": {"y": factor}} for name, factor in factors.items()]


def history(folder, **columns):
    table = np.column_stack([*columns.values()])
    np.savetxt(folder / "loads.csv", table, delimiter=",", header=",".join(columns), comments="")
    return [{"file": str(folder / "loads.csv"), "channels": {c: c for c in columns}, "count": 1e4}]


@pytest.fixture(scope="module")
def reversing(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bush")
    case = SHAFT | {"step": steps(up=1, half=0.5, down=-1), "fatigue": {"cycles": 1e6}}
    notchwise.run(case, output=folder, report=False)
    return notchwise.load_result(folder)


def test_a_bush_presses_on_the_loaded_side_alone(reversing):
    [part] = reversing.parts
    up, half, down = (step.stress[1] for step in part.point("top").steps)
    assert up < 0 and down == pytest.approx(0, abs=1e-3)
    assert half < 0.52 * up  # With clearance, a smaller load bears on a smaller area.
    assert [step.force for step in part.contacts[0].steps] == pytest.approx([5e3, 2500, 5e3], 1e-3)
    assert [step.factors for step in part.steps] == [(1, 0), (0.5, 0), (-1, 0)]
    assert not any("statics" in doubt for doubt in reversing.doubts)


def test_pressure_gap_and_slip_are_stored_and_fretting_is_named(reversing):
    [part] = reversing.parts
    fields, weights = reversing.fields[part.name], part.steps[2].field_factors
    pressure, gap = (fields.contact_at(name, weights) for name in ("contact_pressure", "gap"))
    assert np.nanmax(pressure) == pytest.approx(part.contacts[0].steps[2].peak_pressure, rel=1e-3)
    assert np.nanmax(gap) > 0.04 and np.isnan(gap[fields.points[:, 0] > 41]).all()
    assert any(text.startswith('Fretting at "bush"') for text in reversing.not_checked)


def test_a_history_through_the_table_wears_like_its_steps(reversing, tmp_path):
    wave = np.sin(np.linspace(0, 2 * np.pi, 201))
    tabled = notchwise.run(SHAFT | {"history": [history(tmp_path, y=wave)[0] | {"count": 1e6}]})
    ours, theirs = (each.parts[0].governing.fatigue_utilisation for each in (tabled, reversing))
    assert len(tabled.parts[0].states) == 17
    assert ours == pytest.approx(theirs, rel=0.02)


def test_a_long_history_of_independent_loads_is_refused(tmp_path):
    y, z = np.random.default_rng(0).normal(size=(2, 100))
    with pytest.raises(InputError, match="vary independently"):
        notchwise.run(SHAFT | {"history": history(tmp_path, y=y, z=z)})


def test_every_state_keeps_its_own_loads(tmp_path):
    service = {
        "step": [{"name": "turn", "turn": ["y", "z"], "factors": {"y": 0.2}}, *steps(a=1, b=1)],
        "block": [{"amplitude": {"z": 0.5}, "mean": {"y": 1}, "count": 10}],
        "history": history(tmp_path, z=np.random.default_rng(1).normal(0.3, 1, 500)),
    }
    linear = loading_of(part_case(SHAFT | service | {"support": []}, "linear"))
    solved = loading_of(part_case(SHAFT | service, "contact"))
    typed, named = solved.typed(solved.states), len(solved.step_names)
    assert len(solved.solved) == 36 + 1 + 2 + 17
    assert solved.states.min() >= 0 and solved.states.sum(axis=1) == pytest.approx(1)
    assert np.all(solved.states[:named].max(axis=1) == 1)
    assert typed[36:] == pytest.approx(linear.states[60:], abs=1e-9)
    assert typed[9] == pytest.approx([0.2, 1])


@pytest.mark.parametrize(
    ("support", "message"),
    [
        ({"on": "band-1", "fix": "xyz", "friction": 0.1}, "friction belongs to a support with"),
        (BUSH | {"interference": 0.01}, "clearance or interference"),
        (BUSH | {"shear_stiffness": 10}, "belongs to an elastic bed"),
        (BUSH | {"pivot": "x"}, "found pivot and contact"),
    ],
)
def test_keys_that_do_not_go_together(support, message):
    with pytest.raises(InputError, match=message):
        notchwise.run(SHAFT | {"support": [support]})


def ring_on_a_shaft(occ):
    hub, bore = (occ.addCylinder(0, 0, 0, 10, 0, 0, radius) for radius in (50, 25))
    occ.cut([(3, hub)], [(3, bore)])
    occ.addCylinder(0, 0, 0, 10, 0, 0, 25.02)


def test_a_shrink_ring_takes_its_interference_from_the_model(tmp_path):
    """Lamé: p = 63.0 MPa, and 42.0 MPa round the rim."""
    case = {
        "part": {"file": str(parts.write_cad(ring_on_a_shaft, tmp_path / "ring.step"))},
        "material": {"name": "S355"},
        "mesh": {"max_refinements": 0, "size_factor": 1.5},
        "contact": [{"on": {"cylinder": 50}, "kind": "sliding"}],
        "point": [{"name": "rim", "at": [5, 50, 0]}],
    }
    [part] = notchwise.run(case).parts
    assert part.contacts[0].steps[0].peak_pressure == pytest.approx(63.0, rel=0.02)
    assert part.point("rim").mises == pytest.approx(42.0, rel=0.02)

    tight = {"contact": [case["contact"][0] | {"interference": 0.07}]}
    checks = notchwise.run(case | tight).checks
    [collapse] = (check for check in checks if "Plastic collapse" in check.name)
    # A ring in plane stress is fully plastic at 1 to 1.155 times R_p ln(D/d).
    tresca = 1.5 * 63.0 * 0.07 / 0.04 / (355 * math.log(2))
    assert tresca / 1.155 < collapse.utilisation < 1.1 * tresca


@pytest.mark.slow
def test_bolted_plates_are_assessed_in_fatigue_at_both_preloads(tmp_path, monkeypatch):
    levels, original = [], doubts.loading_of

    def recording(*arguments, level):
        levels.append(loading := original(*arguments, level=level))
        return loading

    monkeypatch.setattr(doubts, "loading_of", recording)
    case = {
        "part": {"file": str(parts.write_cad(bolted_parts.gasketed, tmp_path / "joint.step"))},
        "material": {"name": "S355"},
        "mesh": {"size_factor": 2.5, "max_refinements": 0},
        "bolt": [
            {"on": {"cylinder": 11}, "size": "M10", "grade": "8.8", "preload": 8000, "settling": 0}
        ],
        "support": [{"on": {"z": 0}, "stiffness": 1e4, "shear_stiffness": 4e3}],
        "load": [{"name": "a", "on": {"z": 26}, "force": [0, 100, 0]}],
        "fatigue": {"cycles": 1e5},
    }
    result = notchwise.run(case)
    [loading] = levels
    cycled = np.flatnonzero(loading.duties[0].factors.any(axis=0))
    assert {loading.solved[column].level for column in cycled} == {1}
    assert not any("at the greatest" in text for text in result.doubts)


@pytest.mark.parametrize("count", [2, 5, 36])
def test_an_amplitude_is_half_the_way_between_two_solved_states(count):
    angles = 2 * np.pi * np.arange(count) / count
    turn = [{"name": f"{a}", "factors": {"y": math.cos(a), "z": math.sin(a)}} for a in angles]
    loading = loading_of(part_case(SHAFT | {"step": turn, "fatigue": {"cycles": 1e6}}, "shaft"))
    assert all(sorted(row[row != 0]) == [-0.5, 0.5] for row in loading.ranges)
    widest = np.linalg.norm(loading.typed(loading.ranges), axis=1).max()
    assert widest == pytest.approx(math.sin(angles[count // 2] / 2))
