import math

import pytest

import notchwise
from geometry.shapes import ShaftShoulder
from tests.validation.kt_reference import factors
from tests.validation.shoulders import (
    KT,
    LOADS,
    REFERENCE_ERROR,
    peak,
    shoulder,
    shoulder_case,
)

pytestmark = pytest.mark.slow


def check(geometry, expected, limit, **options):
    for load, reference in zip(LOADS, expected, strict=True):
        found, _, point = peak(shoulder_case(*geometry, load, **options))
        assert point.status == "converged"
        assert abs(found / reference - 1) <= min(limit, point.mesh_error + REFERENCE_ERROR)


def test_the_reference_program_gives_its_table():
    found = factors(50, 100, 5, per_radius=24)
    assert [found[load] for load in LOADS] == pytest.approx(KT[50, 100, 5], rel=REFERENCE_ERROR)
    assert found["tension"] == pytest.approx(2.230, rel=REFERENCE_ERROR)  # another project's


@pytest.mark.parametrize("geometry", KT)
def test_axisymmetric(geometry):
    check(geometry, KT[geometry], 0.003, method="axisymmetric")


def test_solid():
    """`benchmarks/accuracy.py` runs the whole table."""
    check((50, 100, 5), KT[50, 100, 5], 0.01, method="solid")


def test_a_large_fillet():
    """The table ends at r/d = 0.1, so a much finer meridian mesh is the reference, with Tipton."""
    geometry = (50, 100, 10)
    fine = {"method": "axisymmetric", "size_factor": 0.5, "max_unknowns": 3_000_000}
    expected = [peak(shoulder_case(*geometry, load, **fine))[0] for load in LOADS]
    q, p = 2, 0.2
    root = math.sqrt((-0.14 - 0.363 * q**2 + 0.503 * q**4) / (1 - 2.39 * q**2 + 3.368 * q**4))
    assert expected[1] == pytest.approx(0.632 + 0.377 * q**-4.4 + root / math.sqrt(p), rel=0.03)
    check(geometry, expected, 0.01, method="axisymmetric")


def test_read_back_from_step_with_no_settings(tmp_path):
    file, geometry = tmp_path / "stranger.step", (50, 100, 5)
    ShaftShoulder(**shoulder(*geometry)).write_step(file)
    found, _, point = peak(shoulder_case(*geometry, "bending", file=file))
    assert point.status == "converged"
    assert abs(found / KT[geometry][1] - 1) <= point.mesh_error + REFERENCE_ERROR <= 0.02


def test_step_without_a_fillet_is_singular(tmp_path):
    file, geometry = tmp_path / "stranger.step", (50, 100, 0)
    ShaftShoulder(**shoulder(*geometry)).write_step(file)
    result = notchwise.run(shoulder_case(*geometry, "bending", file=file))
    point = max(result.parts[0].points, key=lambda each: each.utilisation)
    assert (point.status, point.artefact) == ("singular", "sharp inner edge")
    assert (point.xyz[0], math.hypot(*point.xyz[1:])) == pytest.approx((0, 25), abs=0.1)
