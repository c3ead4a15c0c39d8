"""The stated error covers the difference to a much finer run, which is our own.

benchmarks/seeded_parts.py does the same for thirty parts.
"""

import pytest

from tests.validation.seeded_parts import FINER, governing, seeded_case


@pytest.mark.parametrize("seed", [3, pytest.param(2, marks=pytest.mark.slow)])
def test_the_governing_stress_is_within_its_stated_error(seed, tmp_path):
    _, case = seeded_case(seed, tmp_path)
    stress, error, part = governing(case)
    assert part.verdict == "pass" and error <= 0.01
    assert stress == pytest.approx(governing(case | {"mesh": FINER})[0], rel=error)
