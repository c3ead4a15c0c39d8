"""Sharp edges with a stated radius, against our own solutions with that radius modelled."""

import pytest

import notchwise
from tests.validation.edge_parts import NOMINAL, PARTS, ROUNDED, SHOULDER, SHOULDER_KT, worst_edge

QUICK = [(0.5, "bending"), ("oblique step", "torsion")]
SLOW = [
    *((0.25, "tension"), (0.25, "torsion"), (1, "torsion")),
    *(
        ("keyway", "bending"),
        ("rib end", "bending"),
        ("blind hole", "pressure"),
        ("lug", "torsion"),
    ),
]


def chosen(table):
    slow = [pytest.param(*key, marks=pytest.mark.slow) for key in SLOW if key in table]
    return [key for key in QUICK if key in table] + slow


@pytest.mark.parametrize(("radius", "load"), chosen(SHOULDER_KT))
def test_a_shoulder(radius, load, tmp_path):
    file = SHOULDER.write(tmp_path / "shoulder.step")
    point = worst_edge(notchwise.run(SHOULDER.case(file, load, edge_radius=radius)))
    difference = max(map(abs, point.steps[0].principal)) / NOMINAL / SHOULDER_KT[radius, load] - 1
    assert abs(difference) < min(0.05, point.mesh_error)


@pytest.mark.parametrize(("name", "load"), chosen(ROUNDED))
def test_a_part_with_its_radius_modelled(name, load, tmp_path):
    part = PARTS[name]
    result = notchwise.run(
        part.case(part.write(tmp_path / "p.step"), load, edge_radius=part.radius)
    )
    point = worst_edge(result)
    assert (result.verdict, point.status) == ("pass", "converged")
    # The lug peaks at a slanted vertex, which has no 3D model: its reported error alone holds.
    allowed = point.mesh_error if name == "lug" else min(0.07, point.mesh_error)
    assert abs(point.steps[0].mises / ROUNDED[name, load] - 1) < allowed
