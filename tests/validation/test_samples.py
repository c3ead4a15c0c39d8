import numpy as np
import pytest

import notchwise
from tests.validation.samples import CAD, MESHES, sample_case

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("name", CAD | MESHES)
def test_true_size_and_balanced_reactions(shared, name):
    """On the first mesh; benchmarks/cad_parts.py refines."""
    sample = (CAD | MESHES)[name]
    result = notchwise.run(sample_case(shared / "samples" / name, max_refinements=0))
    [part], [fields] = result.parts, result.fields.values()
    if sample.size:
        assert np.ptp(fields.points, axis=0) == pytest.approx(sample.size, rel=0.005)
    reaction = np.sum([support.force for support in part.supports], axis=0)
    assert np.abs(reaction + sample.force).max() < 1e-5 * np.linalg.norm(sample.force)
    assert result.verdict != "pass"


def test_a_calculix_result_in_metres_and_pascals(shared):
    """Its deck presses 1 MPa on the end of a bar."""
    case = {
        "part": {
            "results": str(shared / "samples/beam_c3d20.frd"),
            "unit": "m",
            "stress_unit": "Pa",
        },
        "material": {"name": "S235"},
        "point": [{"name": "middle", "at": [5, 10, 50]}],
    }
    point = notchwise.run(case).parts[0].point("middle")
    assert point.steps[0].stress == pytest.approx([0, 0, -1, 0, 0, 0], abs=0.01)
