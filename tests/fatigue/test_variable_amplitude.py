from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from pytest import approx

from fatigue import (
    Duty,
    LocalStresses,
    Material,
    NominalStresses,
    Settings,
    assess_point,
    assess_surface,
    block_spectrum,
    rainflow,
)

STEEL = Material("steel", "steel", 800, 700, 12)  # σ_W = 360, M = 0.18
PLAIN = Settings(roughness=1, fatigue_factor=1, plastic_notch_factor=2)
TENSION = [[1, 0, 0, 0, 0, 0]]
BENDING_AND_TORSION = np.array([[200, 0, 0, 0, 0, 0], [0, 0, 0, 60, 0, 0]])
ANGLE = np.linspace(0, 2 * np.pi, 36, endpoint=False)
CIRCLE = np.column_stack([np.cos(ANGLE), np.sin(ANGLE)])


def assess(stress, steps, repeats=1e6, settings=PLAIN):
    duties = steps if isinstance(steps[0], Duty) else [Duty("d", steps, repeats)]
    stresses = LocalStresses(np.array([stress]), -0.0 * np.array([stress]))
    return assess_point(stresses, STEEL, settings, duties).fatigue


def random_case(seed, steps=7):
    random = np.random.default_rng(seed)
    return random.normal(0, 90, (3, 6)) * [1, 1, 0, 0.6, 0, 0], random.uniform(-1, 1.5, (steps, 3))


@pytest.mark.parametrize("rule", ["elementary", "consistent"])
@pytest.mark.parametrize("periods", [1, 400])
def test_a_constant_amplitude_history_equals_the_constant_amplitude_result(rule, periods):
    settings = replace(PLAIN, miner_rule=rule)
    stress, history = [[400, 100, 0, 50, 0, 0]], np.tile(0.3 + CIRCLE[:, :1], (periods, 1))
    plain = assess(stress, [[1.3], [-0.7]], 1e5, settings)
    counted = assess(stress, history, 1e5 / periods, settings)
    assert counted.utilisation == approx(plain.utilisation, rel=1e-9)
    assert counted.life_cycles * periods == approx(plain.life_cycles, rel=1e-6)


def test_smaller_cycles_within_a_pass_count():
    result = assess(TENSION, [[400], [-300], [300], [-400]])
    assert result.life_cycles == approx(1e6 * 360**5 / (400**5 + 300**5))
    assert result.steps == (0, 3)
    assert result.damage == approx(1e6 / result.life_cycles)


def test_a_history_equals_its_counted_blocks():
    signal = np.random.default_rng(0).normal(50, 120, 900)
    amplitude, mean = rainflow(signal)
    upper, lower = (mean + amplitude)[:, None], (mean - amplitude)[:, None]
    blocks = block_spectrum("block", upper, lower, np.full(len(mean), 1e3))
    assert assess(TENSION, blocks).damage == approx(assess(TENSION, signal[:, None], 1e3).damage)


def test_binning_for_consistent_miner_is_slightly_on_the_safe_side():
    levels = np.linspace(500, 50, 100)[:, None]
    cycles, settings = np.geomspace(1, 1e4, 100), replace(PLAIN, miner_rule="consistent")
    blocks = block_spectrum("block", levels, -levels, cycles)
    exact, binned = (assess(TENSION, blocks * n, settings=settings).life_cycles for n in (1, 2))
    assert 0.95 * exact < binned <= exact
    assert assess(TENSION, blocks).life_cycles < binned


@pytest.mark.parametrize("frequent", [3e6, 1e8])
def test_one_more_large_cycle_never_lowers_consistent_miner(frequent):
    settings = replace(PLAIN, miner_rule="consistent")
    often = Duty("often", [[370], [-370]], frequent)
    for size in (380, 450, 600):
        both = assess(TENSION, [often, Duty("once", [[size], [-size]], 1)], settings=settings)
        assert both.utilisation >= 370 / 360 * (1 - 1e-5)
        assert both.life_cycles < 1e6 * (360 / 370) ** 5


@pytest.mark.parametrize("others", [[], [Duty("other", [[0, 1], [0, -1]], 1e7)]])
def test_antiphase_components_that_peak_in_different_blocks(others):
    """Each has its own worst block, R = 0, and the guideline combines these."""
    stress = [[100, -100, 0, 0, 0, 0], [0, 0, 0, 1, 0, 0]]
    blocks = [Duty("right", [[2, 0], [0, 0]], 1e7), Duty("left", [[-2, 0], [0, 0]], 1e7)]
    assert assess(stress, blocks + others).utilisation == approx(118 * 3**0.5 / 360)


def test_an_uncounted_change_of_duty_is_pointed_out():
    def warned(lower):
        duties = [Duty("full", [[300], [280]], 1e6), Duty("empty", [[lower + 20], [lower]], 1e6)]
        found = assess_point(LocalStresses(np.array([TENSION])), STEEL, PLAIN, duties)
        return any("from one duty" in text for text in found.warnings)

    assert warned(-300) and not warned(280)


@pytest.mark.parametrize(("level", "changes", "is_doubt"), [(400, 1e6, True), (300, 1e6, False)])
def test_it_is_a_doubt_only_where_the_changes_could_fail_the_part(level, changes, is_doubt):
    duties = [Duty("d", [[sign * level], [sign * (level - 20)]], changes) for sign in (1, -1)]
    stress = np.array([[[1, 0, 0, 0, 0, 0]], [[0.1, 0, 0, 0, 0, 0]]])
    assert bool(assess_surface(LocalStresses(stress), STEEL, PLAIN, duties).doubts) == is_doubt
    counted = [*duties, Duty("change", [[level], [-level]], 10)]
    assert not assess_surface(LocalStresses(stress), STEEL, PLAIN, counted).doubts


def test_duties_with_different_axes_add_their_damage():
    stress = [[400, 0, 0, 0, 0, 0], [0, 0, 0, 400 / 3**0.5, 0, 0]]
    duties = [Duty("bend", [[1, 0], [-1, 0]], 1e5), Duty("twist", [[0, 1], [0, -1]], 1e5)]
    assert assess(stress, duties).damage == approx(2e5 / (1e6 * 0.9**5))


def test_out_of_phase_bending_and_torsion_add_up():
    result = assess(BENDING_AND_TORSION, CIRCLE)
    assert (result.method, result.rotating_axes) == ("sum-rule", True)
    assert np.abs(CIRCLE[list(result.steps), 0]) == approx([1, 1], abs=0.02)
    assert result.utilisation == approx((200 + 60 * 3**0.5) / 360)
    assert 200 / 360 <= result.proven_utilisation == result.methods["pair-of-steps"] < 215 / 360
    assert result.methods["critical-plane"] == approx(200 / 360)
    bar = NominalStresses(np.array([[[0, 200, 0, 0], [0, 0, 0, 60]]]))
    nominal = assess_point(bar, STEEL, PLAIN, [Duty("d", CIRCLE, 1e6)]).fatigue
    assert nominal.utilisation == approx(result.utilisation, rel=1e-3)


def test_independent_loads_give_the_sum_of_their_own_results():
    stress = [[100, 30, 0, 0, 0, 0], [0, 0, 0, 25, 0, 0]]
    alone = [assess([load], [[1], [-1]]).combined for load in stress]
    assert assess(stress, [[1, 1], [1, -1], [-1, -1], [-1, 1]]).combined == approx(sum(alone))


def test_a_rotating_or_travelling_load_is_not_summed():
    rotating = assess([[180, 54, 0, 0, 0, 0], [240, 72, 0, 0, 0, 0]], CIRCLE)
    assert rotating.utilisation == approx(300 / 360, rel=5e-3)
    assert (rotating.method, rotating.rotating_axes) == ("proportional", False)
    influence = np.outer(np.bartlett(21), [300, 0, 0, 0, 0, 0])
    assert assess(influence, np.eye(21)).utilisation == approx(150 * 1.18 / 360)


def test_a_critical_plane_counts_cycles_in_other_directions_than_the_pair():
    """Pulses along three directions 60° apart: a plane between two of them sees both."""
    turns = np.radians([0, 60, 120])
    stress = [400 * np.array([c * c, s * s, 0, c * s, 0, 0]) for c, s in _cos_sin(turns)]
    pulses = np.array([[0, 0, 0], [1, 0, 0], [0, 0, 0], [0, 1, 0], [0, 0, 0], [0, 0, 1]])
    result = assess(stress, pulses, 1e4)
    on_its_axis = 200 * 1.18 / 360 * ((1 + 2 * 0.25**5) / 100) ** 0.2
    assert on_its_axis <= result.methods["critical-plane"] <= result.proven_utilisation


def _cos_sin(angle):
    return zip(np.cos(angle), np.sin(angle), strict=True)


def test_the_cap_holds_for_real_ranges_and_not_for_their_sum():
    result = assess(
        [[400, 0, 0, 0, 0, 0], [0, 0, 0, 150, 0, 0]],
        CIRCLE,
        1e3,
        replace(PLAIN, plastic_notch_factor=1),
    )
    assert result.utilisation == approx(400 / (0.75 * 700))
    assert result.life_cycles > 1e4


@pytest.mark.parametrize("cycles", [1e4, 1e5, 1e7])
@pytest.mark.parametrize("ratio", [-1, 0])
@pytest.mark.parametrize("bending", [0, 200])
def test_shear_is_no_milder_than_by_nominal_stresses(cycles, ratio, bending):
    settings, duty = replace(PLAIN, roughness=25), [Duty("d", [[1], [ratio]], cycles)]
    bar = NominalStresses(np.array([[[0, bending * (ratio == -1), 0, 120]]]))
    nominal = assess_point(bar, STEEL, replace(settings, overrides={"amplitude_limit": 1e4}), duty)
    local = assess([[bending * (ratio == -1), 0, 0, 120, 0, 0]], duty, settings=settings)
    # Local stresses take the roughness of normal stress by half.
    assert local.utilisation >= nominal.fatigue.utilisation * (0.93 if bending else 0.999)


def test_cycles_without_damage_leave_the_damage_sum_alone():
    large, tiny = Duty("large", [[330], [-330]], 2e5), Duty("tiny", [[1], [-1]], 1e8)
    assert assess(TENSION, [large, tiny]).utilisation == approx(330 / 360 / 5**0.2)


@pytest.mark.parametrize("seed", range(4))
def test_the_way_the_loading_is_written_does_not_matter(seed):
    stress, steps = random_case(seed)
    mixing = np.random.default_rng(seed).normal(size=(3, 3))
    c, s = np.cos(0.7), np.sin(0.7)
    turn = np.zeros((6, 6))
    turn[np.ix_([0, 1, 3], [0, 1, 3])] = [
        [c * c, s * s, -c * s],
        [s * s, c * c, c * s],
        [2 * c * s, -2 * c * s, c * c - s * s],
    ]
    halfway = (steps + np.roll(steps, -1, axis=0)) / 2
    expected = assess(stress, steps, 1e5).utilisation
    for other_stress, other_steps in [
        (np.vstack([stress[:2], stress[2] - 30, np.full(6, 30)]), steps[:, [0, 1, 2, 2]]),
        (mixing @ stress, steps @ np.linalg.inv(mixing)),
        (stress * [[1e6], [1], [1e-6]], steps * [1e-6, 1, 1e6]),
        (stress @ turn, steps),
        (stress, np.roll(steps[::-1], 2, axis=0)),
        (stress, np.stack([steps, steps, halfway], axis=1).reshape(-1, 3)),
    ]:
        assert assess(other_stress, other_steps, 1e5).utilisation == approx(expected, rel=1e-6)


@pytest.mark.parametrize("count", [6, 28])
def test_the_named_pair_is_the_worst_of_all(count):
    stress, steps = random_case(count, count)
    result = assess(stress, steps)
    pairs = list(combinations(range(count), 2))
    states = LocalStresses(np.array([steps[list(pair)] @ stress for pair in pairs]))
    each = assess_surface(states, STEEL, PLAIN, [Duty("d", np.eye(2), 1e6)]).fatigue.utilisation
    assert result.steps == pairs[each.argmax()]
    assert result.utilisation >= each.max()


@pytest.mark.parametrize("rule", ["elementary", "consistent"])
@pytest.mark.parametrize("case", ["F1", "F2", "F3", "F4"])
def test_life_is_where_utilisation_reaches_one_and_falls_with_load(rule, case):
    settings = replace(PLAIN, miner_rule=rule, overload_case=case)
    stress, steps = random_case(int(case[1]))
    stress = stress / assess(stress, steps, 1e9, settings).utilisation
    scaled = LocalStresses(np.geomspace(0.5, 5, 30)[:, None, None] * stress)
    lives = assess_surface(
        scaled, STEEL, settings, [Duty("d", steps, 1e5)], exact=np.arange(30)
    ).fatigue.life_cycles
    assert lives[0] == np.inf and lives[-1] < 1e3
    assert np.all(lives[1:] <= lives[:-1])
    assert assess(scaled.stress[13], steps, lives[13], settings).utilisation == approx(1)
