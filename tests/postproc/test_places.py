import numpy as np
import pytest

from geometry.model import Refinement
from geometry.shapes import ShaftShoulder
from postproc.places import place_name


@pytest.mark.parametrize("seed", range(4))
def test_a_place_has_the_size_on_the_drawing_whatever_its_face_is_called(seed):
    random = np.random.default_rng(seed)
    diameter, radius = int(random.integers(20, 80)), random.choice([0.5, 1, 2.5, 4])
    mesh = ShaftShoulder(diameter, 2 * diameter, radius, 100, 100).mesh(Refinement())
    faces = {name: on.faces[0] for name, on in mesh.groups.items() if on.faces}
    at = np.array([0.04, diameter / 2, 0])
    assert place_name(mesh, at, faces["journal"]) == f"journal Ø{diameter} at x = 0"
    mesh.groups.clear()
    assert place_name(mesh, at, faces["fillet"]) == f"fillet R{radius:g} at x = 0"
    assert place_name(mesh, at, faces["journal"]) == f"cylinder Ø{diameter} at x = 0"
    end = np.array([100.0, -0.01, 7.3])
    assert place_name(mesh, end, faces["end"]) == "flat face at [100, 0, 7]"
    assert place_name(mesh, end, faces["end"], "sharp edge") == "sharp edge at [100, 0, 7]"
    assert place_name(mesh, end, None) == "inside the part at [100, 0, 7]"
