"""The rules for welds, on stresses given by hand."""

from dataclasses import replace

import numpy as np
import pytest

from fatigue import Duty, FatigueError, en1993, find_material, rainflow
from fatigue.welds import details, static
from fatigue.welds.curves import EnEndurance, IiwEndurance
from fatigue.welds.fkm import FkmEndurance
from fatigue.welds.spectra import count

RULES = FkmEndurance, IiwEndurance, EnEndurance


def place(*loads):
    return np.array([loads], dtype=float)


def classes(fat, shear=None):
    return np.array([[fat, fat, shear or fat]], dtype=float)


def blocks(ranges, cycles):
    return [Duty("block", [[0], [size]], n) for size, n in zip(ranges, cycles, strict=True)]


def test_throat_of_a_published_fillet():
    """After M. Masnou Malgosa (UPC), as a test of the XC program quotes him: S275."""
    steel = static.welded_steel(find_material("S275"), 430, 275)
    stress = np.array([-229.44, -127.54, -33.22])
    assert static.throat_stress(stress) == pytest.approx(323.65, rel=1e-3)
    assert steel.throat_strength == pytest.approx(404.706, rel=1e-3)
    assert static.throat_utilisation(stress, steel) == pytest.approx(323.65 / 404.706, rel=1e-3)
    assert static.throat_utilisation(np.array([309.6, 0, 0]), steel) == pytest.approx(1)


def test_published_damage_sums_to_en_1993():
    """The examples of the package steelfatigue; the first follows an examination of the UPC."""
    for size, life in ((311.19, 13_811), (103.73, 372_904), (207.46, 46_613)):
        found = EnEndurance(place([1, 0, 0]), classes(80), blocks([size], [1]), 1.35)
        assert found.life() == pytest.approx(life, rel=1e-3)
    crane = blocks([120, 90, 60, 35, 20], [2e4, 1.5e5, 8e5, 4e6, 2e7])
    found = EnEndurance(place([1, 0, 0]), classes(71), crane, 1.15)
    assert found.damage() == pytest.approx(0.889, rel=1e-3)


@pytest.mark.parametrize(
    ("residual", "expected"),
    [
        ("high", (0.704, 0.235, 0.309, 0.857)),
        ("moderate", (0.643, 0.214, 0.293, 0.791)),
        ("low", (0.594, 0.198, 0.278, 0.738)),
    ],
)
def test_fkm_chain_regression(residual, expected):
    """A regression case: we computed it ourselves from the same formulas. None is published."""
    fat = classes(100) * details.thickness_factor(30, 0.3)
    found = FkmEndurance(place([60, 20, 24]), fat, blocks([1], [1e6]), 1.4, np.inf, residual)
    assert (*found.components()[0], *found.utilisation()) == pytest.approx(expected, abs=6e-4)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("component", range(3))
def test_a_class_is_the_range_at_two_million_cycles(rule, component):
    found = rule(place(80 * np.eye(3)[component]), classes(80), blocks([1], [2e6]), 1.0)
    assert (*found.utilisation(), *found.life()) == pytest.approx((1, 1), rel=1e-4)


def test_iiw_beyond_the_knee_and_in_a_spectrum():
    constant = IiwEndurance(place([1, 0, 0]), classes(100), blocks([58.48], [1e9]), 1.0)
    assert constant.utilisation() == pytest.approx(100 ** (1 / 22), rel=1e-3)
    mixed = IiwEndurance(place([1, 0, 0]), classes(100), blocks([200, 100], [1e5, 2e5]), 1.0)
    assert mixed.life() == pytest.approx(0.5 / (1e5 / 2.5e5 + 2e5 / 2e6), rel=1e-3)


@pytest.mark.parametrize("rule", [FkmEndurance, IiwEndurance])
def test_shear_out_of_phase_adds_up(rule):
    angle = np.linspace(0, 2 * np.pi, 8, endpoint=False)
    turn = Duty("turn", np.column_stack([np.cos(angle), np.sin(angle)]), 2e6)
    found = rule(place([25, 0, 0], [0, 0, 25]), classes(100), [turn], 1.0)
    assert found.utilisation() == pytest.approx(0.5 + 0.5, rel=1e-4)


def test_a_long_history_does_the_damage_of_its_cycles():
    signal = 40 * np.random.default_rng(1).normal(size=5000)
    ranges = 2 * rainflow(signal)[0]
    exact = en1993.assess_detail(en1993.Detail(71), ranges, 100 + 0 * ranges, gamma_mf=1.15)
    found = EnEndurance(place([1, 0, 0]), classes(71), [Duty("log", signal[:, None], 100)], 1.15)
    assert exact.damage <= found.damage()[0] <= 1.005 * exact.damage


@pytest.mark.parametrize("rule", RULES)
def test_utilisation_follows_the_stress_and_agrees_with_the_life(rule):
    random = np.random.default_rng(2)
    stress, fat = 12 * random.normal(size=(20, 2, 3)), np.full((20, 3), 90.0)
    duties = [Duty("log", random.normal(size=(12, 2)), 1e6)]
    one, double = (rule(gain * stress, fat, duties, 1.2) for gain in (1, 2))
    assert double.utilisation() == pytest.approx(2 * one.utilisation(), rel=1e-4)
    assert np.array_equal(one.life() >= 1, one.utilisation() <= 1)
    assert 0 < (one.utilisation() > 1).sum() < 20


@pytest.mark.parametrize("rule", RULES)
def test_few_cycles_do_not_allow_any_range(rule):
    found = rule(place([1000, 0, 0]), classes(100), blocks([1], [10]), 1.0, 400)
    assert found.utilisation() > 1 and found.life() == 0


def test_other_metals_are_refused():
    aluminium = replace(find_material("S235"), name="6082", group="wrought-aluminium")
    with pytest.raises(FatigueError, match="cover steel"):
        static.welded_steel(aluminium, 300, 250)


@pytest.mark.parametrize(
    ("t", "throat", "toe", "root"),
    [(10, 7, 3.07, 3.63), (12, 5, 4.56, 5.57), (16, 6, 5.33, 6.67), (16, 8, 4.31, 5.50),
     (25, 10, 5.78, 7.67), (40, 16, 6.69, 9.40)],
)  # fmt: skip
def test_the_throat_covers_the_notch_stresses_of_a_loaded_cruciform_joint(t, throat, toe, root):
    """So such a fillet needs no notch stress. The factors are our own, of plane models."""
    detail = details.DETAILS["fillet-load-carrying"]
    fat = details.root_classes(detail, np.array([t]), None, None)[0, 0]
    assert t / (2 * throat) / fat > 0.95 * max(toe, root) / details.NOTCH


@pytest.mark.parametrize("cycles", [1e4, 1e5, 2e6])
def test_a_mild_notch_bears_no_more_than_the_plain_plate(cycles):
    [ratio] = details.mildest_notch(count(np.ones((1, 1)), blocks([50], [cycles])))
    notch, plate = 225 * (2e6 / cycles) ** (1 / 3), 160 * (2e6 / cycles) ** (1 / 5)
    assert notch / ratio == pytest.approx(min(notch / 1.6, plate))
