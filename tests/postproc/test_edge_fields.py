"""The wedge's fields and the plane local model, against closed forms."""

import numpy as np
import pytest

from postproc.edges.local_model import PLACES, local_model
from postproc.edges.shadows import shadows
from postproc.edges.wedge import FACE_LOADS, turned, wedge_of

ANGLES = np.random.default_rng(13).integers(96, 166, 5) * 2


def cartesian(wedge, x, y):
    theta = np.arctan2(y, x)
    return turned(wedge.stress(np.hypot(x, y), theta).real, -theta[..., None])


def test_the_exponents_are_those_of_williams():
    assert wedge_of(270).exponents[:3].real == pytest.approx([0.5445, 0.9085, 2 / 3], abs=1e-4)
    assert wedge_of(225).exponents[:3].real == pytest.approx([0.6736, 1.3021, 0.8], abs=1e-4)


@pytest.mark.parametrize("angle", ANGLES)
def test_every_term_is_in_equilibrium(angle):
    wedge, random = wedge_of(angle), np.random.default_rng(angle)
    place = random.uniform(0.5, 2, 9) * np.exp(1j * random.uniform(-1.5, 1.5, 9))
    x, y, step = place.real, place.imag, 1e-5
    by_x = (cartesian(wedge, x + step, y) - cartesian(wedge, x - step, y)) / (2 * step)
    by_y = (cartesian(wedge, x, y + step) - cartesian(wedge, x, y - step)) / (2 * step)
    assert np.abs(by_x[..., [0, 2, 3]] + by_y[..., [2, 1, 4]]).max() < 1e-6 * np.abs(by_x).max()


@pytest.mark.parametrize("angle", ANGLES)
def test_the_faces_carry_their_own_loads_and_nothing_else(angle):
    wedge = wedge_of(angle)
    tractions = []
    for sign in (1, -1):
        theta = np.array(sign * wedge.half_angle)
        stress = turned(wedge.stress(np.array(1.7), theta).real, np.array(sign * np.pi / 2))
        tractions.append(stress[:, [0, 2, 3]])
    expected = np.vstack([np.zeros((len(wedge.shapes), FACE_LOADS)), np.eye(FACE_LOADS)])
    assert np.hstack(tractions) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("angle", ANGLES)
def test_the_shadow_of_torsion_solves_michells_equation(angle):
    # ∇·(y³ ∇ψ) = 0 and τ = y ∇ψ, expanded to first order in the curvature.
    half, root = np.radians(angle) / 2, 180 / angle
    theta = np.linspace(-half, half, 721)
    exact = (0.5 + 1.5 / root) * np.cos(theta) * np.sin(root * theta)
    exact -= 1.5 / root * np.sin((root + 1) * theta)
    assert shadows(angle, np.ones(721), theta)[:, 1, 0, 3] == pytest.approx(exact, abs=1e-8)


def test_an_equal_pull_on_both_faces_raises_no_stress_in_the_radius():
    model = local_model(270)
    assert (model.stress[:, -6, 1] + model.stress[:, -3, 1]).real == pytest.approx(1, abs=0.005)


def test_a_narrow_notch_comes_near_the_blunt_crack():
    # A parabolic tip has σ = 2 K/√(π r), a round one a little more. Shear has the gradient 1/r.
    model, middle = local_model(330), PLACES // 2
    ahead = model.wedge.stress(np.array(1.0), np.array(0.0)).real
    assert model.stress[middle, 0, 1].real / ahead[0, 1] == pytest.approx(2 * 2**0.5, rel=0.06)
    gradient = -model.slope[middle, 2, 4] / model.stress[middle, 2, 4]
    assert gradient.real == pytest.approx(1, rel=0.03)
