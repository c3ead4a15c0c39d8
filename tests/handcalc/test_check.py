import json
import math
import pickle
from dataclasses import asdict, replace

import pytest
from pytest import approx

from handcalc.check import calculate, derive, estimate, evaluate
from handcalc.errors import InputError


def stress(moment):
    return derive("Bending", "σ = M / W", "MPa", {"M": (moment, "N·mm"), "W": (2e4, "mm³")})


def test_a_line_reads_like_a_hand_calculation():
    check = stress(-3e6).at_most(120)
    assert str(check) == (
        "Bending: σ = M / W = (−3000000) / 20000 = −150 MPa; at most 120: utilisation 1.250, FAILS"
    )
    assert json.loads(json.dumps(asdict(check)))["inputs"][1] == {
        "symbol": "W",
        "value": 2e4,
        "unit": "mm³",
    }


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("−2²", -4),
        ("(−2)²", 4),
        ("2 · 3^(1/2) / √(3)", 2),
        ("sin(30°) + lg(100) + atan2(1, 1)", 47.5),
        ("π · (1e-09)³", math.pi * 1e-27),
    ],
)
def test_notation(text, value):
    assert evaluate(text) == approx(value, rel=1e-12, abs=0)


def test_a_symbol_is_not_replaced_inside_another_or_inside_a_number():
    line = calculate("x", "x = e + e_1 · 1e-3", "", {"e": 2, "e_1": -5e-7, "unused": 1})
    assert line.substituted == "2 + (−5e-07) · 1e-3"
    assert [item.symbol for item in line.inputs] == ["e", "e_1"]


@pytest.mark.parametrize(
    ("value", "utilisation"), [(3, 0.5), (1, 1.5), (0, math.inf), (-3, math.inf)]
)
def test_a_required_minimum(value, utilisation):
    check = calculate("Safety", "S = s", "", {"s": value}).at_least(1.5)
    assert check.utilisation == utilisation
    assert check.passed == (utilisation <= 1)


def test_utilisation_follows_a_changed_limit_and_survives_renaming():
    check = replace(stress(3e6).at_most(120), limit=300).named("Flange")
    assert (check.name, check.utilisation) == ("Flange", 0.5)


def test_a_line_is_confirmed_only_where_it_says_so():
    line = "Twice", "x = 2 · a", "", {"a": 1}
    assert not calculate(*line).confirmed
    assert calculate(*line, confirmed=True).confirmed and derive(*line).confirmed
    ours = estimate(*line, source="a guess")
    assert (ours.confirmed, ours.source) == (False, "Notchwise's own estimate: a guess")


def test_doubt_carries_over_from_inputs_and_limits():
    recalled = calculate("Limit", "R = 100", "MPa", {}, confirmed=False, warnings=("Recalled.",))
    assert not derive("Twice", "x = 2 · R", "MPa", {"R": recalled}).confirmed
    check = stress(1e6).at_most(recalled)
    assert (check.confirmed, check.warnings) == (False, ("Recalled.",))
    assert check.limit_calculation is recalled


@pytest.mark.parametrize(
    ("call", "argument"),
    [
        (lambda: stress(math.nan), "M"),
        (lambda: stress(1).at_most(-5), "limit"),
        (lambda: stress(1).at_most(calculate("Force", "F = 1", "N", {})), "limit"),
        (lambda: calculate("Root", "x = √(a)", "", {"a": -1}), "Root"),
        (lambda: calculate("Ratio", "x = 1 / a", "", {"a": 0}), "Ratio"),
        (lambda: calculate("Sum", "x = a + b", "", {"a": 0}), "inputs"),
        (lambda: calculate("Sum", "a + 1", "", {"a": 0}), "equation"),
    ],
)
def test_refusals(call, argument):
    with pytest.raises(InputError) as caught:
        call()
    assert pickle.loads(pickle.dumps(caught.value)).argument == argument
