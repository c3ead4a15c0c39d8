import math
import re

import numpy as np
import pytest
from pytest import approx

from fatigue import (
    OVERRIDE_KEYS,
    Duty,
    LocalStresses,
    Material,
    NominalStresses,
    Settings,
    assess_point,
    assess_surface,
    find_material,
)
from fatigue.mean_stress import mean_stress_factor, shear_mean_stress_factor, variable

STEEL = Material("steel", "steel", 800, 700, 12)  # σ_W = 360, M = 0.18
PLAIN = {"roughness": 1, "fatigue_factor": 1, "static_factor": 1}
REVERSED = [[1], [-1]]


def assess(tensor, steps=REVERSED, cycles=1e6, material=STEEL, slope=None, **options):
    stress = np.reshape(tensor, (1, -1, 6))
    stresses = LocalStresses(stress, None if slope is None else np.reshape(slope, stress.shape))
    return assess_point(stresses, material, Settings(**PLAIN | options), [Duty("d", steps, cycles)])


def test_fully_reversed_torsion_has_its_full_amplitude():
    result = assess([0, 0, 0, 100, 0, 0]).fatigue
    assert result.utilisation == approx(100 * 3**0.5 / 360)
    assert [part.amplitude for part in result.components] == approx([100, -100, 0])
    assert not result.rotating_axes
    iron = assess([0, 0, 0, 50, 0, 0], material=Material("iron", "grey-cast-iron", 250)).fatigue
    assert iron.utilisation == approx(50 / (0.34 * 250))  # K_NL,E is for normal stress alone


def test_rotating_a_general_tensor_changes_nothing():
    random = np.random.default_rng(0)
    tensors = random.normal(0, 60, (2, 3, 3))
    tensors += tensors.transpose(0, 2, 1)
    turn = np.linalg.qr(random.normal(size=(3, 3)))[0]
    one, other = (
        assess(t[:, [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]], np.eye(2))
        for t in (tensors, turn @ tensors @ turn.T)
    )
    assert one.fatigue.utilisation == approx(other.fatigue.utilisation)
    assert one.static_utilisation == approx(other.static_utilisation)


def test_gradient_per_direction():
    result = assess([100, 50, -20, 0, 0, 0], slope=[-40, 10, 15, 0, 0, 0])
    # The second stress rises inward and the third is normal to the surface.
    assert result.factor("related_gradient").values == approx((0.4, 0, 0))
    support = 1 + 0.4**0.5 * 10 ** -(0.5 + 800 / 2700)
    assert result.factor("support_number").values == approx((support, 1, 1))
    steep = assess([100, 0, 0, 0, 0, 0], slope=[-2e4, 0, 0, 0, 0, 0])
    assert any("singular" in text for text in steep.warnings)


@pytest.mark.parametrize("second", [100, 0])
def test_equal_or_vanishing_principal_amplitudes_are_continuous(second):
    slope = [[-60, -5, 0, 20, 0, 0], [0] * 6]
    found = [
        assess(
            [[100 + a, second + b, 0, c, 0, 0], [150, -50, 0, 40, 0, 0]],
            [[1, 1], [-1, 1]],
            slope=slope,
        ).fatigue.utilisation
        for a, b, c in np.random.default_rng(1).normal(0, 1e-4, (8, 3))
    ]
    assert np.ptp(found) < 1e-4


@pytest.mark.parametrize("case", ["F1", "F2", "F3", "F4"])
def test_every_overload_case_lies_on_the_one_continuous_haigh_line(case):
    slope, mean = 0.3, np.linspace(-3, 4, 1401)
    corner = (3 + slope) / (3 * (1 + slope) ** 2)
    heights = np.array([1 / (1 - slope), 1 / (1 + slope), corner])
    line = np.interp(mean, heights * [-1, 1, 3], heights)
    assert mean_stress_factor(case, variable(case, line, mean, 1), slope) == approx(line)
    right = mean >= 0
    fixed = variable(case, line[right], mean[right], 1)
    assert shear_mean_stress_factor(case, fixed, slope) == approx(line[right])
    unloaded = variable(case, np.linspace(0.1, 3, 30), 0, 1)
    assert shear_mean_stress_factor(case, unloaded, slope).max() <= 1 + 1e-12


def test_sn_curves():
    tension = [1, 0, 0, 0, 0, 0]
    assert assess(tension, [[400], [-400]]).fatigue.life_cycles == approx(1e6 * 0.9**5)
    assert assess(tension, [[359], [-359]]).fatigue.life_cycles == math.inf
    hardened = assess(tension, [[400], [-400]], surface_hardened=True)
    assert hardened.fatigue.life_cycles == approx(1e6 * 0.9**15)
    assert any("surface-hardened" in text for text in hardened.warnings)
    capped = assess(tension, [[530], [-530]], cycles=10)
    assert (capped.fatigue.life_cycles, capped.fatigue.damage) == (0, math.inf)
    assert capped.fatigue.utilisation == approx(530 / (0.75 * 700))
    assert any("10,000" in text for text in capped.warnings)
    alloy = Material("alloy", "wrought-aluminium", 300, 250, 10)  # σ_W = 90
    assert assess(tension, [[81], [-81]], 1, alloy).fatigue.life_cycles == approx(1e6 / 0.9**15)
    assert assess(tension, [[66], [-66]], 1, alloy).fatigue.life_cycles == math.inf


def test_a_steady_load_has_no_fatigue():
    result = assess([100, 0, 0, 0, 0, 0], [[1]])
    assert (result.fatigue.utilisation, result.fatigue.life_cycles) == (0, math.inf)
    assert any("no cycles" in text for text in result.warnings)


def test_hydrostatic_stress_is_not_free():
    result = assess([400, 400, 400, 0, 0, 0])
    assert result.static_utilisation == approx(0.75 * 400 / 700)
    assert result.fatigue.utilisation == approx(400 / 360)


def test_highly_stressed_surface():
    position = np.linspace(0, 1, 2001)
    stress = np.zeros((len(position), 1, 6))
    stress[:, 0, 0] = 100 * position
    stresses = LocalStresses(stress, area=np.full(len(position), 3.1))
    settings = Settings(support_method="material-mechanical")
    found = assess_surface(stresses, STEEL, settings, [Duty("d", REVERSED, 1e6)]).fatigue
    assert found.stressed_surface[[-1, 1000]] == approx([6200 / 31, 3100 + 100], rel=0.01)


def test_keyway_with_a_given_notch_factor():
    bar = NominalStresses(
        np.array([[[0, 0, 0, 50]]]), notch_factor={"torsion": 1.6}, includes_roughness=True
    )
    result = assess_point(bar, STEEL, Settings(fatigue_factor=1), [Duty("d", REVERSED, 1e5)])
    assert result.fatigue.utilisation == approx(50 * 1.6 / (0.577 * 360 * 10 ** (1 / 8)))


def mixed_service(nominal, material="EN-GJS-400-15", **options):
    if nominal:
        both = {"bending": 1.6, "torsion": 1.3}
        stresses = NominalStresses(np.array([[[5, 60, 2, 0], [0, 0, 0, 30]]]), *[both] * 4)
    else:
        stress = np.array([[[70, 20, -5, 0, 0, 0], [0, 0, 0, 30, 0, 0]]])
        stresses = LocalStresses(stress, -0.4 * stress)
    settings = Settings(roughness=25, plastic_notch_factor=1.5, temperature=120, **options)
    duties = [Duty("large", [[1.5, 1], [-0.5, 0]], 2e5), Duty("small", [[1, 0.5], [0, 0]], 1e5)]
    return assess_point(stresses, find_material(material, 80), settings, duties)


def evaluate(text):
    for old, new in {"·": "*", "−": "-", "^": "**", "√": "sqrt", ", 5th edition": ""}.items():
        text = text.replace(old, new)
    if not set(re.findall(r"(?<!\d)[^\W\d]+|≤", text)) <= {"sqrt", "lg", "min", "max", "abs"}:
        return None
    return eval(text, {"sqrt": math.sqrt, "lg": math.log10})


@pytest.mark.parametrize("nominal", [False, True])
@pytest.mark.parametrize(
    "options",
    [
        {"overload_case": "F1", "notch_factor_method": "estimate"},
        {"overload_case": "F3", "material": "EN-GJL-350"},
        {"overload_case": "F4", "miner_rule": "consistent"},
        {
            "material": "C45+QT",
            "support_method": "material-mechanical",
            "overrides": {"stressed_surface": 90},
        },
    ],
)
def test_each_printed_formula_gives_its_printed_value(nominal, options):
    checked = 0
    for factor in mixed_service(nominal, **options).chain:
        for text, value in zip(factor.substituted, factor.values, strict=True):
            if (printed := evaluate(text)) is not None:
                assert printed == approx(value, rel=5e-4, abs=1e-9), factor
                checked += 1
    assert checked > 35


def test_the_sum_adds_the_a_v_and_nothing_of_our_own():
    loads = [[0, 0, 0, 100, 0, 0], [60, 30, 0, 0, 0, 0]]
    total = assess(loads, [[1, 1], [1, -1], [-1, -1], [-1, 1]]).factor("fatigue_combined")
    assert total.value == approx((100 * 3**0.5 + (60**2 + 30**2 - 60 * 30) ** 0.5) / 360)
    assert evaluate(total.substituted[0]) == approx(total.value, rel=5e-4)


def test_every_override_is_marked_and_takes_effect():
    def numbers(result):
        return result.static_utilisation, result.fatigue.utilisation, result.fatigue.life_cycles

    mechanical = {"support_method": "material-mechanical", "material": "C45+QT"}
    variants = [(False, {}, {}), (True, {}, {}), (False, mechanical, {"stressed_surface": 90})]
    effective = {"creep_factor"}
    for nominal, options, base in variants:
        plain = mixed_service(nominal, **options, overrides=base)
        for factor in plain.chain:
            if factor.key not in set(OVERRIDE_KEYS) - effective:
                continue
            low = factor.key in ("tolerable_strain", "amplitude_limit")
            value = (0.02 if low else 1.3) * max(factor.values) or 0.1
            changed = mixed_service(nominal, **options, overrides=base | {factor.key: value})
            assert changed.factor(factor.key).overridden
            assert changed.factor(factor.key).value == approx(value)
            if numbers(changed) != approx(numbers(plain)):
                effective.add(factor.key)
    assert effective == set(OVERRIDE_KEYS)


def test_diagrams_pass_through_the_result():
    result = assess([1, 0, 0, 0, 0, 0], [[600], [-100]]).fatigue
    part = result.components[0]
    on_ray = part.mean / part.amplitude * part.endurance_amplitude
    assert np.interp(on_ray, *np.transpose(part.haigh_line)) == approx(part.endurance_amplitude)
    log_amplitude = np.interp(np.log(part.life_cycles), *np.log(part.sn_line).T)
    assert np.exp(log_amplitude) == approx(350)
    assert part.spectrum == (approx((1e6, 350)),)
