"""The limit load against closed forms and published values."""

import pytest

from tests.validation.limit_loads import REFERENCES, part_table, settled

QUICK = ("circle in bending", "closed cylinder", "sphere", "grooved bar", "dished head")


@pytest.mark.parametrize(
    "name",
    [pytest.param(name, marks=() if name in QUICK else pytest.mark.slow) for name in REFERENCES],
)
def test_the_bounds_enclose_the_reference(name, tmp_path):
    part, supports, load, reference = REFERENCES[name]
    found = settled(part_table(part, tmp_path), supports, load)
    assert 0.95 <= found.lower / reference <= 1.01
    assert 1.0 <= found.upper / reference <= 1.07
