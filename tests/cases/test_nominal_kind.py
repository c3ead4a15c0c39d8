import math

import pytest

import notchwise
from cases.kinds.nominal.schema import DIMENSIONS

SIZES = {
    "diameter": 42,
    "large_diameter": 50,
    "radius": 5,
    "width": 40,
    "large_width": 50,
    "thickness": 10,
    "hole_diameter": 8,
}


def case(shape, *loads):
    return {
        "kind": "nominal",
        "notch": {"shape": shape} | {key: SIZES[key] for key in DIMENSIONS[shape]},
        "material": {"name": "41Cr4+QT", "effective_diameter": 42, "roughness": 10},
        "load": list(loads),
    }


def test_example_6_1_of_the_guideline():
    """Bending ±150 MPa and torsion 50 ± 100 MPa give 1.02 in fatigue and 0.47 statically."""
    modulus = math.pi * 42**3 / 32
    bending, torque = {"bending_moment": modulus}, {"torque": 2 * modulus}
    block = {"amplitude": {"σ": 150, "τ": 100}, "mean": {"τ": 50}, "count": 1e6}
    result = notchwise.run(
        case("shoulder", {"name": "σ", **bending}, {"name": "τ", **torque})
        | {"block": [block], "safety": {"consequences": "minor", "inspected": True}}
    )
    point = result.parts[0].governing
    assert point.fatigue_utilisation == pytest.approx(1.02, abs=0.005)
    assert point.static_utilisation == pytest.approx(0.47, abs=0.005)
    assert result.verdict == "fail"


@pytest.mark.parametrize("shape", DIMENSIONS)
def test_every_notch_weakens_the_bar(shape):
    pull = case(shape, {"name": "pull", "axial_force": "20 kN"}) | {"fatigue": {"cycles": 1e6}}
    point = notchwise.run(pull).parts[0].governing
    assert point.local.factor("design_factor").values[0] > 1.4


def test_the_worse_side_governs_whatever_the_sign_of_the_moment():
    loads = ({"name": "a", "axial_force": 5e4, "bending_moment": m} for m in (5e5, -5e5))
    first, second = (notchwise.run(case("groove", load)).parts[0].governing for load in loads)
    assert first.utilisation == pytest.approx(second.utilisation)
    assert first.name != second.name


def test_a_load_or_dimension_that_the_notch_lacks_is_refused():
    twisted = case("flat-hole", {"name": "a", "torque": 1e5})
    with pytest.raises(notchwise.InputError, match="torque"):
        notchwise.run(twisted)
    with pytest.raises(notchwise.InputError, match="takes exactly"):
        notchwise.run(twisted, settings={"notch.radius": 3})
