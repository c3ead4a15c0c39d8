"""Contact against Hertz, Persson, and CalculiX on the exported deck."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

from geometry.elements import HEX20
from postproc.recovery import recover
from solver.calculix import write_deck
from solver.problem import Bolt, BoltHead, Fixed, Ground, Resultant, Sliding, Symmetry
from solver.solve import solve
from tests.solver.meshes import X0, X1, Y1, apart, mapped, problem, split_face, tube
from tests.validation import contacts
from tests.validation.contacts import faces, in_states


def test_hertz_cylinder():
    model, width, peak = contacts.hertz()
    [zone] = solve(model).contact.zones
    x, pressure = zone.points[:, 0], zone.pressure[0]
    assert pressure.max() == pytest.approx(peak, rel=0.02)
    assert x[pressure > 0].max() == pytest.approx(width, rel=0.1)
    inner = x < width / 3
    assert pressure[inner] == pytest.approx(peak * np.sqrt(1 - (x[inner] / width) ** 2), rel=0.02)


@pytest.mark.slow
def test_perssons_pin_with_clearance():
    model = contacts.persson()
    found = contacts.persson_found(model, solve(model))
    for (angle, pressure), expected in zip(found, contacts.PERSSON.values(), strict=True):
        assert angle == pytest.approx(expected[0], abs=2)
        assert pressure == pytest.approx(expected[1], rel=0.03)


def pin_in_a_ring():
    ring = tube(8, (15, 30), divisions=(1, 2, 20), element=HEX20)
    mesh = apart(ring, tube(8, (8, 15), divisions=(1, 2, 16), element=HEX20))
    model = problem(mesh, [Fixed("rim", Y1)], Resultant(faces(13), (0, 2e4, 0)))
    return in_states(model, [1], contacts=[Sliding("pin", faces(3, 14), play=0.01)])


def shaft_in_a_bush():
    mesh = split_face(tube(100, (10, 20), divisions=(5, 1, 12)), 4, [60])
    bush = Ground("bush", faces(11), play=0.01, stiffness=4000.0)
    return in_states(problem(mesh, [bush], Resultant(X1, (0, 1e4, 0))), [1])


def bolted_washer():
    """It is pulled off the ground at one side, against friction and its bolt."""
    mesh = tube(10, (6.5, 30), divisions=(2, 6, 12), element=HEX20)
    head = BoltHead((2,), (10.0, 0.0, 0.0), 13.0, 24.0)
    bolt = Bolt("bolt", (head,), (1.0, 0.0, 0.0), 10.0, (2e-6, 5e-6, 2e-7, 3e-7), (3e4, 4e4))
    model = problem(mesh, [Ground("base", X0, 0.15)], Resultant(Y1, (8e3, 0, 0), (0, 0, 2e5)))
    return replace(in_states(model, [0], [1]), bolts=(bolt,))


@pytest.mark.slow
@pytest.mark.skipif(shutil.which("ccx") is None, reason="CalculiX (ccx) is not installed")
@pytest.mark.parametrize("build", [pin_in_a_ring, shaft_in_a_bush, bolted_washer])
def test_calculix_finds_the_same_peak_stress(build, tmp_path):
    model = build()
    solution, steps = solve(model), np.eye(len(model.states))
    write_deck(model, steps, tmp_path / "deck.inp", shortenings=solution.contact.tie_shortenings)
    theirs = contacts.peak_stresses(model, contacts.run_calculix(tmp_path / "deck.inp"))
    assert contacts.peak_stresses(model, solution.displacement) == pytest.approx(theirs, rel=0.03)


def punch(thickness, divisions):
    """Half of a flat punch of 20 on a block of 40, in plane strain, at a mean of 100 MPa."""
    upper = mapped((12, 4, 1), lambda cube: cube * (10, 10, thickness), HEX20)
    lower = mapped((divisions, 8, 1), lambda cube: (cube - (0, 1, 0)) * (20, 8, thickness), HEX20)
    supports = [Symmetry("cuts", faces(1, 5, 6, 11, 15, 16)), Fixed("floor", faces(13), "y")]
    model = problem(apart(upper, lower), supports, Resultant(faces(4), (0, -1e3 * thickness, 0)))
    return in_states(model, [1], contacts=[Sliding("foot", faces(3, 14))])


@pytest.mark.parametrize(("thickness", "divisions"), [(0.5, 61), (0.3, 95)])
def test_the_face_under_a_sharp_edge_reads_no_more_than_the_pressure(thickness, divisions):
    model = punch(thickness, divisions)
    solution = solve(model)
    [zone], found = solution.contact.zones, recover(model.mesh, solution, model.materials)
    assert zone.edge_width == pytest.approx(2, rel=0.01)  # A tenth of the whole punch.
    pressed = -found.stress[found.surface.face == 14, 0, 1]
    assert 0.9 < pressed.max() / zone.pressure.max() < 1.005
