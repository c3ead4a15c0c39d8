"""The pin that a rack's holes hold as a second body."""

import math

import numpy as np
import pytest
from pytest import approx

from geometry.errors import GeometryError
from geometry.measures import extents
from geometry.model import Refinement, Spot
from geometry.shapes import RackBeam

HEB_180 = 180, 180, 8.5, 14, 15


def rack(**pin):
    return RackBeam(*HEB_180, 14, 45, 50, 88.9, 2, 300, **pin)


def test_the_pin_fills_its_holes_and_shares_no_node():
    shape = rack(fitted_pin=2, rim_width=65)
    mesh = shape.mesh(Refinement())
    beam, pin = (np.unique(mesh.cells[mesh.cell_body == body]) for body in (1, 2))
    assert not np.intersect1d(beam, pin).size
    assert np.ptp(mesh.points[pin], axis=0) == approx([45, 45, 180])
    rims = mesh.facets[mesh.facets_of(mesh.groups["rims"])]
    x, y, z = mesh.points[np.unique(rims)].T
    assert np.hypot(x - 388.9, y - 50) == approx(22.5)
    assert (abs(z).min(), abs(z).max()) == approx((9, 74))
    assert extents(mesh.points, rims)[0].sum() == approx(2 * 65 * math.pi * 45, rel=1e-3)

    finer = shape.mesh(Refinement(1, (Spot((411.4, 50, 40), 2.0, 5.0),)))
    assert finer.groups == mesh.groups
    plain = shape.mesh(Refinement(1))
    assert (finer.cell_body == 2).sum() > (plain.cell_body == 2).sum()


@pytest.mark.parametrize(
    ("pin", "words"),
    [
        ({"fitted_pin": 2}, "belong together"),
        ({"fitted_pin": 3, "rim_width": 65}, "at most pin_count"),
        ({"fitted_pin": 1, "rim_width": 70}, "rim_width .* between strip and flange"),
    ],
)
def test_a_pin_that_does_not_fit_is_named(pin, words):
    with pytest.raises(GeometryError, match=words):
        rack(**pin)
