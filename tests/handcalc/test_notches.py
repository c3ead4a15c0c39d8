import numpy as np
import pytest
from pytest import approx

from handcalc import notches
from handcalc.concentration import (
    howland_strip,
    kirsch_hoop_stress,
    pin_loaded_lug,
    tipton_shoulder,
)
from handcalc.errors import InputError
from handcalc.lame import lame_cylinder, lame_sphere


def test_shoulder_of_fkm_example_6_1():
    notch = notches.shoulder(42, 50, 5)
    bending, torsion = notch["bending"], notch["torsion"]
    assert (bending.kt, torsion.kt) == approx((1.557, 1.283), abs=5e-4)
    assert (bending.gradient, torsion.gradient) == approx((0.5425, 0.23), abs=1e-4)
    assert (bending.section_gradient, notch["tension"].section_gradient) == (2 / 42, 0)
    assert bending.peak_stress(150 * bending.net_section).value == approx(150 * bending.kt)
    assert notch.confirmed and not notch.warnings and not notch.is_fatigue_factor


def test_a_tiny_semicircular_notch_tends_to_the_half_plane():
    groove = notches.groove(1000, 1000.2, 0.1)
    assert groove["tension"].kt == approx(3.065, rel=0.03)
    assert groove["torsion"].kt == approx(2, rel=0.1)
    assert groove["tension"].gradient == approx(2 * (1 + 1 / 6) / 0.1)
    assert notches.flat_notch(1000, 1000.2, 0.1, 5)["tension"].kt == approx(3.065, rel=0.03)


def test_a_deep_groove_tends_to_neuber():
    # Neuber's hyperbolic groove at d/2r = 10 and ν = 0.3.
    assert [factor.kt for factor in notches.groove(20, 2000, 1).factors] == approx(
        [3.34, 2.63, 1.83], rel=0.06
    )


def test_cross_hole():
    tiny, hole = notches.cross_hole(1000, 1e-4), notches.cross_hole(40, 10)
    assert [factor.kt for factor in tiny.factors] == approx([3, 3, 2], rel=0.012)
    assert [factor.kt for factor in hole.factors] == approx([2.75, 1.95, 1.4605])
    assert [f.net_section for f in hole.factors] == approx([856.6, 3616.5, 9899.7], abs=0.1)


def test_keyway():
    reference = notches.keyway(40, 1000)
    assert [factor.kt for factor in reference.factors] == approx([3, 3, 1.78])
    assert reference.is_fatigue_factor and reference["bending"].gradient == 0
    assert notches.keyway(40, 1000, keys=2)["torsion"].kt == approx(1.15 * 1.78)
    sizes = [notches.keyway(d, 1000)["bending"].kt for d in (5, 7.5, 150, 400)]
    assert sizes == approx([2.840, 2.840, 3.140, 3.140], abs=1e-3)


@pytest.mark.parametrize(
    ("notch", "text"),
    [
        (notches.shoulder(400, 1010, 8), "r/t"),
        (notches.shoulder(99, 100, 1), "d/D"),
        (notches.groove(400, 500, 2), "holds to 6"),
        (notches.flat_shoulder(40, 60, 4, 5), "recalled"),
        (notches.keyway(40, 200), "extrapolated"),
    ],
)
def test_warnings(notch, text):
    assert any(text in warning for warning in notch.warnings)
    assert notch.confirmed == (text != "recalled") == bool(notch.doubts)
    assert set(notch.doubts) <= set(notch.warnings)


@pytest.mark.parametrize(
    ("shape", "tension", "bending"),
    [((400, 1010, 16), 3.243, 2.546), ((150, 180, 5), 2.638, 2.385), ((50, 100, 5), 2.229, 1.825)],
)
def test_tipton_against_converged_fe(shape, tension, bending):
    assert tipton_shoulder(*shape, "tension").value == approx(tension, rel=0.01)
    assert tipton_shoulder(*shape, "bending").value == approx(bending, rel=0.03)


@pytest.mark.parametrize(("hole", "gross"), [(10, 3.03), (20, 3.14), (30, 3.36), (40, 3.74)])
def test_howland(hole, gross):
    assert howland_strip(100, hole).value == approx(gross, rel=0.004)
    peak = notches.flat_hole(100, hole, 2)["tension"].peak_stress(200)
    assert peak.value == approx(gross, rel=0.006)


def test_lug_against_frocht_and_hill():
    factors = [pin_loaded_lug(100, hole).value for hole in (30, 40, 50)]
    assert factors == approx([3.75, 2.85, 2.51], abs=0.005)
    assert pin_loaded_lug(100, 10).warnings


def test_kirsch():
    places = [(5, 90), (5, 0), (10, 90), (5e4, 90)]
    assert [kirsch_hoop_stress(32, 5, *at).value for at in places] == approx([96, -32, 39, 32])


def test_lame():
    bore, outside = (lame_cylinder(100, 10, 20, r, ends="held") for r in (10, 20))
    assert (bore.hoop.value, outside.hoop.value) == approx((166.7, 66.7), abs=0.05)
    assert (bore.radial.value, outside.radial.value) == approx((-100, 0))
    assert bore.displacement.value == approx(9.08e-3, rel=1e-3)
    assert lame_cylinder(100, 10, 20).axial.value == approx(100 / 3)
    radii = np.linspace(10, 20, 101)
    hoop = np.array([lame_sphere(100, 10, 20, r).hoop.value for r in radii])
    assert hoop[[0, -1]] == approx([71.43, 21.43], abs=0.005)
    assert np.trapezoid(2 * hoop * radii, radii) == approx(100 * 10**2, rel=1e-4)


@pytest.mark.parametrize(
    ("call", "argument"),
    [
        (lambda: notches.shoulder(50, 40, 2), "diameter"),
        (lambda: notches.cross_hole(40, 24), "hole_diameter"),
        (lambda: notches.flat_hole(40, 10, 2)["torsion"], "load"),
        (lambda: pin_loaded_lug(100, 90), "hole_diameter"),
        (lambda: tipton_shoulder(40, 50, 2, "torsion"), "load"),
        (lambda: lame_sphere(1, 10, 20, 5), "radius"),
    ],
)
def test_refusals(call, argument):
    with pytest.raises(InputError, match=f"^{argument}:"):
        call()
