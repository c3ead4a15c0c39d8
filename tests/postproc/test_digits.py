import math

import numpy as np
import pytest

from postproc import digits


def read(text):
    return float(text.replace("\N{NO-BREAK SPACE}", ""))


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0, "0"), (-0.0, "0"), (183.74, "183.7"), (100.0, "100"), (0.012345, "0.01235"),
        (-1234567.8, "-1 234 568"), (2.5e7, "2.5e7"), (3e-13, "3e-13"), (None, "–"),
        (math.nan, "–"), (math.inf, "∞"),
    ],
)  # fmt: skip
def test_number(value, text):
    assert digits.number(value).replace("\N{NO-BREAK SPACE}", " ") == text


def test_a_utilisation_stays_on_its_side_of_one():
    rng = np.random.default_rng(1)
    for value in 1 + rng.choice([-1, 1], 500) * 10 ** rng.uniform(-15, -0.1, 500):
        for text in (digits.utilisation(value), digits.precise(value)):
            assert np.sign(read(text) - 1) == np.sign(value - 1)
            assert read(text) == pytest.approx(value, abs=0.0051)
    assert digits.utilisation(1.0) == "1.00"


def test_a_life_is_never_rounded_up():
    for value in 10 ** np.random.default_rng(2).uniform(-2, 15, 500):
        assert 0.99 * value <= read(digits.life(value)) <= value
    assert digits.life(0) == "outside the method"
    assert [digits.remaining(v) for v in (0, 0.3, 1000, None)] == ["0", "0.3", "1000", "unlimited"]


def test_round_off_beside_a_large_component_is_zero():
    assert digits.vector((3.5791, -1e-13, 25)) == "(3.579, 0, 25)"
    assert digits.aligned((163.74, -1e-9, -2.91)) == ("163.7", "0.0", "-2.9")
