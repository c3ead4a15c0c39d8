import datetime

import pytest

import notchwise
from tests.cases import shafts
from tests.cases.shafts import fillet, steps

CYCLES = 2e5
FACTOR = 1.4
HIGH = steps({"bending": FACTOR}, {"bending": -FACTOR})


def shaft(**tables):
    """Rough enough for a finite life."""
    return shafts.shaft(material={"name": "42CrMo4+QT", "roughness": 200}, **tables)


@pytest.fixture(scope="module")
def constant():
    point = fillet(shaft(step=HIGH, fatigue={"cycles": CYCLES}))
    assert CYCLES < point.life_cycles < 1e6
    return point


def same(point, constant):
    assert point.fatigue_utilisation == pytest.approx(constant.fatigue_utilisation, rel=1e-6)
    assert point.static_utilisation == pytest.approx(constant.static_utilisation, rel=1e-6)


def test_a_block_is_a_pair_of_steps(constant):
    block = {"amplitude": {"bending": FACTOR}, "count": CYCLES}
    same(fillet(shaft(step=None, fatigue=None, block=[block])), constant)


def test_duties_add_up(constant):
    duties = [{"name": n, "steps": ["step 1", "step 2"], "count": CYCLES / 2} for n in "ab"]
    point = fillet(shaft(step=HIGH, fatigue=None, duty=duties))
    same(point, constant)
    assert point.life_cycles == pytest.approx(constant.life_cycles, rel=1e-6)


def test_a_measured_constant_amplitude_is_that_amplitude(constant, tmp_path):
    peak = FACTOR * shaft()["load"][0]["moment"][2] / 1e6
    rows = [f"{n};{value * peak!r}" for n, value in enumerate([0, 1, 0.5, -1] * 100)]
    file = tmp_path / "Messung März.csv"
    file.write_text("\n".join(["Zeit;Moment [kNm]", *rows]).replace(".", ","), encoding="cp1252")
    history = {"file": str(file), "channels": {"bending": "moment"}, "count": CYCLES / 100}
    point = fillet(shaft(step=None, fatigue=None, history=history))
    same(point, constant)
    assert 100 * point.life_cycles == pytest.approx(constant.life_cycles, rel=1e-6)
    assert set(point.local.governing_steps) <= {step.name for step in point.steps}


def test_remaining_life(constant):
    service = {"cycles_used": 10_000, "cycles_per_day": 4, "date": datetime.date(2020, 1, 1)}
    result = notchwise.run(shaft(step=HIGH, fatigue={"cycles": CYCLES}, service=service))
    [life] = result.service_life.components
    days = (constant.life_cycles - 10_000) / 4
    assert life.damage_used == pytest.approx(10_000 / constant.life_cycles, rel=1e-6)
    assert life.years_left == pytest.approx(days / 365, rel=1e-6)
    assert life.end_date == str(datetime.date(2020, 1, 1) + datetime.timedelta(int(days)))
    assert life.years_by_rate[0] == pytest.approx(4 * life.years_left)


def test_a_point_takes_a_spectrum_on_its_loads():
    common = {
        "kind": "point",
        "material": {"group": "steel", "tensile_strength": 600, "yield_strength": 400},
    }
    by_steps = common | {
        "step": [{"name": n, "principal": [s, 0, 0]} for n, s in (("a", 250), ("b", -150))],
        "fatigue": {"cycles": CYCLES},
    }
    by_block = common | {
        "load": [{"name": "unit", "principal": [100, 0, 0]}],
        "block": [{"amplitude": {"unit": 2}, "mean": {"unit": 0.5}, "count": CYCLES}],
    }
    same(*(notchwise.run(case).parts[0].points[0] for case in (by_block, by_steps)))


def test_a_life_that_is_used_up_is_no_pass(constant):
    def verdict(used):
        service = {"cycles_used": used, "cycles_per_day": 4}
        return notchwise.run(shaft(step=HIGH, fatigue={"cycles": 2e4}, service=service)).verdict

    assert [verdict(share * constant.life_cycles) for share in (0.9, 1.1)] == ["pass", "fail"]


def test_a_part_that_fails_statically_has_no_verified_life():
    surge = {"name": "surge", "factors": {"bending": 4}, "static_only": True}
    elastic = {"plastic_notch_factor": 1}
    result = notchwise.run(shaft(step=[*HIGH, surge], service={"cycles_per_day": 4}, notch=elastic))
    [life] = result.service_life.components
    assert not life.verified and "fails statically" in life.note


def test_a_life_that_is_barely_unlimited_says_so():
    at_the_limit = FACTOR / fillet(shaft(step=HIGH)).fatigue_utilisation

    def warns(share):
        swing = steps(*({"bending": sign * share * at_the_limit} for sign in (1, -1)))
        case = shaft(step=swing, fatigue={"cycles": 2e4}, service={"cycles_per_day": 4})
        return any("unlimited by less" in warning for warning in notchwise.run(case).warnings)

    assert warns(0.9995) and not warns(0.97)
