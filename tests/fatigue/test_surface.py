import numpy as np
import pytest
from pytest import approx

from fatigue import (
    METHODS,
    Duty,
    LocalStresses,
    NominalStresses,
    Settings,
    assess_point,
    assess_surface,
    block_spectrum,
    find_material,
)

SETTINGS = Settings(roughness=6.3, plastic_notch_factor=2)
STEEL = find_material("42CrMo4+QT", 50)


def surface(nodes, loads, size, seed=0):
    random = np.random.default_rng(seed)
    stress = random.normal(0, size, (nodes, loads, 6)) * [1, 1, 0.1, 0.6, 0.05, 0.05]
    stress *= 10 ** random.uniform(-1, 0, (nodes, loads, 1))
    stress[::2, :, [2, 4, 5]] = 0
    return LocalStresses(stress, -stress * random.uniform(0.1, 0.3, stress.shape))


def history(samples, channels):
    noise = np.random.default_rng(samples).normal(size=(channels, samples))
    windows = [np.hanning(width) for width in (5, 60, 12)]
    smooth = np.array([np.convolve(x, w, "same") for x, w in zip(noise, windows, strict=False)]).T
    return smooth / np.abs(smooth).max(axis=0) + 0.3


def smooth_cycle(steps):
    angle = np.linspace(0, 2 * np.pi, steps, endpoint=False)
    return np.column_stack([np.cos(angle) + 0.5, np.sin(angle), np.cos(3 * angle + 1) / 2])


LEVELS = np.linspace(1, 0.1, 20)[:, None] * [1, 0.5, 0]
SERVICES = {
    "few steps": (200, [Duty("d", np.random.default_rng(0).uniform(-1, 2, (6, 3)), 1e5)]),
    "smooth": (100, [Duty("d", smooth_cycle(400), 1e5)]),
    "mixed": (60, [*block_spectrum("b", LEVELS, -LEVELS, [1e4] * 20), Duty("d", np.eye(3), 1e5)]),
    "one channel": (40, [Duty("d", history(3000, 1) * [1, 2, 0], 1e3)]),
    "two channels": (30, [Duty("d", history(3000, 2) @ np.eye(2, 3), 1e3)]),
    "three channels": (30, [Duty("d", history(3000, 3), 1e3)]),
}


@pytest.mark.parametrize("service", SERVICES)
@pytest.mark.parametrize(
    ("material", "rule"), [(STEEL, "elementary"), (find_material("GE240", 50), "consistent")]
)
def test_screening_is_safe_tight_and_keeps_the_governing_node(service, material, rule):
    nodes, duties = SERVICES[service]
    stresses = surface(nodes, 3, material.tensile_strength / 6)
    arguments = stresses, material, Settings(6.3, plastic_notch_factor=2, miner_rule=rule), duties
    quick = assess_surface(*arguments).fatigue
    full = assess_surface(*arguments, exact=np.arange(nodes)).fatigue
    assert quick.screened.any() and not full.screened.any()
    worst = full.utilisation.argmax()
    assert quick.utilisation.argmax() == worst and not quick.screened[worst]
    assert quick.life_cycles.min() == approx(full.life_cycles.min())
    slack = quick.utilisation / full.utilisation
    # The bound adds single components, which can exceed a_v by 15 %.
    assert slack.min() > 1 - 1e-9 and np.median(slack) < 1.2
    assert np.all(quick.life_cycles <= full.life_cycles * (1 + 1e-6))

    point = assess_point(*arguments, node=worst).fatigue
    assert (point.utilisation, point.combined, point.life_cycles) == approx(
        (quick.utilisation[worst], quick.combined[worst], quick.life_cycles[worst])
    )
    assert (point.duty, *point.steps) == (quick.duty[worst], *quick.steps[worst])
    assert point.method == METHODS[quick.method[worst]]


def test_an_artefact_does_not_hide_the_governing_node():
    stresses, duties = surface(200, 3, 100), SERVICES["few steps"][1]
    stresses.stress[:20] *= 100
    stresses.stress[30] = 0
    found = assess_surface(stresses, STEEL, SETTINGS, duties, exact=[50], ignored=np.arange(20))
    assert not found.fatigue.screened[[20 + found.fatigue.utilisation[20:].argmax(), 50]].any()
    assert (found.fatigue.utilisation[30], found.fatigue.damage[30]) == (0, 0)


@pytest.mark.parametrize("name", ["S355", "18CrNiMo7-6", "EN-GJS-400-15", "EN-GJL-250"])
@pytest.mark.parametrize("factors", [smooth_cycle(40), history(2500, 3)], ids=["steps", "history"])
def test_static_step_is_the_worst_of_all(name, factors):
    stresses, material = surface(8, 3, 100), find_material(name, 30)
    settings = Settings(plastic_notch_factor=5)
    found = assess_surface(stresses, material, settings, static_factors=factors)
    states = LocalStresses((factors @ stresses.stress).reshape(-1, 1, 6))
    each = assess_surface(states, material, settings, static_factors=[[1]]).static_utilisation
    assert found.fatigue is None
    assert found.static_utilisation == approx(each.reshape(8, -1).max(axis=1))
    assert found.static_step.tolist() == each.reshape(8, -1).argmax(axis=1).tolist()


def test_rotating_bending_loads_every_position_alike():
    angle = np.linspace(0, 2 * np.pi, 12, endpoint=False)
    circle = np.column_stack([np.cos(angle), np.sin(angle)])
    stress = np.zeros((12, 2, 4))
    stress[..., 1] = 100 * circle
    settings = Settings(roughness=1, fatigue_factor=1)
    found = assess_surface(NominalStresses(stress), STEEL, settings, [Duty("d", circle, 1e7)])
    tensile = assess_point(NominalStresses(stress), STEEL, settings, [], circle)
    limit = 0.45 * tensile.factor("tensile_strength").value
    assert found.fatigue.utilisation == approx(np.full(12, 100 / limit))
