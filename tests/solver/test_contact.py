"""Contact against closed forms, and the laws that every solution must obey."""

from dataclasses import replace

import numpy as np
import pytest

from geometry.elements import HEX20, TET10
from geometry.model import Refinement
from geometry.shapes import Pin
from postproc.recovery import recover
from solver import cholmod
from solver.contact import iteration
from solver.errors import ModelError, SolveError
from solver.problem import Displacement, Fixed, Ground, Pressure, Resultant, Sliding, Symmetry
from solver.solve import solve
from tests.solver.meshes import X0, X1, Y1, Z0, Z1, apart, block, problem, split_face, tube
from tests.validation.contacts import faces, in_states


def stacked(element=TET10, gap=0.0):
    upper = block((10, 20, 20), (2, 7, 5), element, warp=0.05, at=(10 + gap, 0, 0))
    return apart(block((10, 20, 20), (1, 3, 4), element), upper)


@pytest.mark.parametrize("element", [TET10, HEX20])
def test_even_pressure_passes_between_meshes_that_do_not_match(element):
    model = problem(stacked(element), [Symmetry("floor", X0)], Pressure(faces(12), 100))
    model = in_states(model, [1], contacts=[Sliding("joint", faces(2, 11))])
    solution = solve(model)
    assert solution.contact.zones[0].pressure == pytest.approx(100, rel=1e-4)
    stress = recover(model.mesh, solution, model.materials).stress[:, 0]
    assert np.abs(stress - [-100, 0, 0, 0, 0, 0]).max() < 0.02


@pytest.mark.parametrize(("modelled", "typed"), [(0.01, None), (0.0, 0.01), (0.3, 0.01)])
def test_a_gap_closes_before_it_carries(modelled, typed):
    supports = [Symmetry("floor", X0), Fixed("press", faces(12), "x", prescribed=True)]
    model = problem(stacked(gap=modelled), supports, Displacement(faces(12), (-0.01, 0, 0)))
    model = in_states(model, [0.5], [3], contacts=[Sliding("joint", faces(2, 11), play=typed)])
    [zone] = solve(model).contact.zones
    assert not zone.pressure[0].any()
    assert zone.gap[0] == pytest.approx(0.005, rel=1e-6)
    assert zone.pressure[1] == pytest.approx(210_000 * 0.02 / 20, rel=1e-3)


def test_a_footing_lifts_beyond_its_kern():
    """c = 3 (L/2 − e) and p = 2 N / (B c); springs that also pull would give 3 MPa."""
    load = Resultant(Z1, (0, 0, -6e4), at=(250, 100, 300))
    model = problem(block((300, 200, 300), (11, 2, 2)), [Ground("soil", Z0, stiffness=1.0)], load)
    solution = solve(in_states(model, [1]))
    [zone] = solution.contact.zones
    assert zone.pressure.max() == pytest.approx(4.0, rel=0.01)
    toe, heel = (solution.displacement[0, model.mesh.points[:, 0] == x, 2].mean() for x in (300, 0))
    assert 300 * toe / (toe - heel) == pytest.approx(150, rel=0.01)
    assert solution.reactions[0, 0, :3] == pytest.approx([0, 0, 6e4], abs=1)


@pytest.mark.parametrize(("outside", "play"), [(25.02, None), (25.0, -0.04)])
def test_a_shrink_fit_has_lames_pressure(outside, play):
    mesh = apart(tube(10, (25, 50), divisions=(1, 3, 16)), tube(10, (10, outside), 360, (1, 2, 21)))
    model = in_states(problem(mesh, []), [], contacts=[Sliding("fit", faces(3, 14), play=play)])
    expected = 0.04 / 50 * 210_000 / (1.25 / 0.75 + 1.16 / 0.84)
    assert solve(model).contact.zones[0].pressure == pytest.approx(expected, rel=0.01)


def sled(friction, push):
    load = Resultant(Z1, (push, 0, -1e4))
    return in_states(
        problem(block((100, 60, 20), (6, 4, 1)), [Ground("floor", Z0, friction)], load), [1]
    )


def test_friction_holds_up_to_coulombs_limit():
    assert solve(sled(0.3, 2950)).reactions[0, 0, 0] == pytest.approx(-2950, rel=1e-4)
    with pytest.raises(ModelError, match=r'cannot hold .* "state 1": it slips.* along \(1, 0, 0\)'):
        solve(sled(0.3, 3050))


def test_a_press_fit_carries_torque_until_it_slips():
    """T = μ p π d² l / 2, with p = E δ / (d (1.16/0.84 − ν)) for a tube in a rigid hub."""
    limit = 0.1 * 210_000 * 0.02 / 50 / (1.16 / 0.84 - 0.3) * np.pi * 50**2 * 10 / 2
    seat = Ground("hub", Y1, friction=0.1, play=-0.02)
    model = problem(
        tube(10, (10, 25), divisions=(2, 2, 16)), [seat], Resultant(faces(3), moment=(limit, 0, 0))
    )
    assert solve(in_states(model, [0.95])).reactions[0, 0, 3] == pytest.approx(
        -0.95 * limit, rel=1e-3
    )
    with pytest.raises(ModelError, match="turns about"):
        solve(in_states(model, [1.05]))


@pytest.mark.parametrize(
    ("load", "cause"),
    [
        (Resultant(Z1, (0, 0, 100)), r"lifts off, and the part moves off along \(0, 0, 1\)"),
        (Resultant(Z1, (0, 0, -100), at=(110, 30, 20)), "tips over"),
        (Resultant(Z1, (5, 0, -100)), "no support holds its translation along x"),
    ],
)
def test_what_cannot_be_held_ends_with_the_cause(load, cause):
    model = problem(block((100, 60, 20), (4, 2, 1)), [Ground("floor", Z0)], load)
    with pytest.raises(ModelError, match=cause):
        solve(in_states(model, [1]))


def test_faces_that_do_not_meet_are_refused():
    model = problem(stacked(gap=5), [Symmetry("floor", X0)], Pressure(faces(12), 100))
    with pytest.raises(ModelError, match='"joint": its faces do not meet'):
        solve(in_states(model, [1], contacts=[Sliding("joint", faces(2, 11))]))


def test_contact_that_has_not_converged_is_no_result(monkeypatch):
    monkeypatch.setattr(iteration, "_MOST_ROUNDS", 1)
    monkeypatch.setattr(iteration, "_LARGEST_WHOLE", 0)
    with pytest.raises(SolveError, match='did not converge in step "state 1"'):
        solve(sled(0.3, 2000))


def seeded(seed):
    """A pin in its ring, a shaft in its bush, a block on a block, or two leaves of a spring."""
    random = np.random.default_rng(seed)
    friction, force = random.choice([0, 0.15, 0.6]), 10 ** random.uniform(1, 4.5)
    rows, play, contacts = random.uniform(-1, 1, (2, 2)), random.choice([0, 0.02, 0.3]), []
    if seed % 4 == 0:
        pin = tube(35, (5, 15), divisions=(4, 1, 10))
        mesh = apart(
            tube(15, (15, 30), divisions=(2, 1, 12)), replace(pin, points=pin.points - [10, 0, 0])
        )
        supports, contacts = [Fixed("rim", Y1)], [Sliding("pin", faces(3, 14), friction, play)]
        loads = Resultant(faces(11, 12), (0, force, 0)), Resultant(faces(11), (0, 0, force))
    elif seed % 4 == 1:
        mesh = split_face(tube(200, (5, 20), divisions=(7, 1, 12)), 4, [85])
        supports = [Ground("bush", faces(11), friction, play)]
        loads = Resultant(X1, (0, force / 10, 0)), Resultant(X1, (0, 0, force / 10))
    elif seed % 4 == 2:
        mesh = apart(
            block((100, 60, 20), (5, 3, 1)), block((60, 40, 10), (4, 4, 1), at=(17, 9, 20))
        )
        supports, contacts = (
            [Ground("floor", Z0, friction)],
            [Sliding("top", faces(6, 15), friction)],
        )
        down = Resultant(faces(16), (0, 0, -force), at=(47 + random.uniform(-25, 25), 35, 30))
        loads = down, Resultant(faces(16), (0.6 * friction * force, 0, 0), at=(47, 29, 20))
        rows[:, 0] = 1
    else:
        mesh = apart(block((200, 20, 5), (10, 1, 1)), block((150, 20, 5), (7, 2, 1), at=(0, 0, 5)))
        supports, contacts = (
            [Fixed("eye", faces(1, 11))],
            [Sliding("leaves", faces(6, 15), friction)],
        )
        loads = Resultant(X1, (0, 0, force / 50)), Resultant(faces(12), (0, 0, -force / 50))
    return in_states(problem(mesh, supports, *loads), *rows, contacts=contacts)


@pytest.mark.parametrize(
    "seed", [*range(4), *(pytest.param(n, marks=pytest.mark.slow) for n in range(4, 10))]
)
def test_equilibrium_holds_nothing_pulls_and_nothing_penetrates(seed):
    model = seeded(seed)
    solution = solve(model)
    applied = model.mixture @ solution.applied.sum(axis=1)
    net = (applied + solution.reactions.sum(axis=1))[:, :3]
    assert np.abs(net).max() < 1e-4 * np.abs(applied[:, :3]).max()
    for zone in solution.contact.zones:
        shear, limit = np.linalg.norm(zone.shear, axis=2), zone.friction * zone.pressure
        assert zone.pressure.min() >= 0
        assert np.all(shear <= limit * (1 + 1e-9))
        peak = max(each.pressure.max() for each in solution.contact.zones)
        element = np.sqrt(zone.area.max()) / 210_000
        allowed = 3 * iteration.TOLERANCE * peak * element + 1e-12
        assert zone.gap.min() > -allowed
        assert np.abs(zone.gap[zone.pressure > 0]).max(initial=0) < allowed
        slip = np.linalg.norm(zone.slip, axis=2)
        assert slip[shear < 0.99 * limit].max(initial=0) < 2 * allowed
        assert np.all((zone.shear * zone.slip).sum(axis=2) <= 2 * allowed * shear)


def test_the_learnt_flexibility_gives_what_the_whole_one_does(monkeypatch):
    found = []
    for limit in (0, 10_000):
        monkeypatch.setattr(iteration, "_WHOLE", limit)
        monkeypatch.setattr(iteration, "_LARGEST_WHOLE", limit)
        found.append(solve(seeded(4)).contact.zones[0].pressure)
    assert np.abs(found[0] - found[1]).max() < 0.005 * found[1].max()


@pytest.mark.skipif(not cholmod.is_installed(), reason="the extra `cholmod` is not installed")
def test_cholmod_gives_the_same():
    one, other = (solve(sled(0.3, 2000), linear_solver=name) for name in ("cholmod", "auto"))
    assert one.linear_solver == "cholmod"
    assert one.displacement == pytest.approx(other.displacement, abs=1e-7)


@pytest.mark.parametrize("friction", [0.0, 0.2])
def test_the_series_round_the_axis_gives_what_the_solid_does(friction):
    mesh = Pin(diameter=20, segments=(30,)).mesh(Refinement(scale=2))
    outside, end = (mesh.groups[name] for name in ("mantle", "end"))
    model = problem(
        mesh, [Ground("bush", outside, friction, 0.02, 5000.0)], Resultant(end, (0, 3e3, 1e3))
    )
    model = in_states(model, [1], *([share] for share in np.linspace(-1, 0.8, 12)))
    series, solid = (solve(model, method=each).contact for each in ("axisymmetric", "solid"))
    assert series.substitutions < len(series.zones[0].area)
    assert np.abs(series.pressure - solid.pressure).max() < 0.02 * solid.pressure.max()
