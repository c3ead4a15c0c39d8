from pathlib import Path

import pytest

import notchwise
from tests.validation.nafems import LE1_TARGET, LE10_TARGET, le1_case, le10_case


def test_le1(tmp_path):
    result = notchwise.run(le1_case(tmp_path))
    point = result.parts[0].point("D")
    assert point.status == "converged"
    assert point.steps[0].stress[1] == pytest.approx(LE1_TARGET, rel=0.01)
    assert not any(each.singular for each in result.parts[0].points)


def test_le10(tmp_path):
    assert_meets_le10(notchwise.run(le10_case(tmp_path)))


def test_le10_example_on_a_file_from_another_cad_system(shared):
    example = Path(__file__).parents[1] / "examples" / "cad-part.toml"
    file = str(shared / "samples" / "nafems_le10.step")
    assert_meets_le10(notchwise.run(example, settings={"part.file": file}))


def assert_meets_le10(result):
    point = result.parts[0].point("D")
    xx, yy, zz, *_ = point.steps[0].stress
    assert point.status == "converged"
    assert yy == pytest.approx(LE10_TARGET, rel=0.015)
    # D lies on the loaded face and on the free one.
    assert (xx, zz) == pytest.approx((0, -1), abs=0.05)
    # The line support is singular, but reads far below the limit.
    assert result.verdict == "pass"
    assert any("line or point support" in p.artefact for p in result.parts[0].points if p.singular)
