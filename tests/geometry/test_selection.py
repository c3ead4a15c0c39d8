from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from geometry.description import describe_bodies, describe_edges, describe_faces
from geometry.errors import GeometryError
from geometry.measures import nearest
from geometry.mesh import Selection
from geometry.selection import (
    BodyNumber,
    Box,
    ByDiameter,
    ByName,
    EdgeNear,
    EdgeNumber,
    FaceNumber,
    Near,
    Plane,
    select,
)
from tests.geometry import parts


@pytest.fixture(scope="module")
def mesh():
    return parts.mesh_of(parts.drilled)


@pytest.mark.parametrize(
    ("selector", "centroids"),
    [
        (Plane("x", 60), [(60, 20, 5)]),
        (Near((5, -1, 5)), [(30, 0, 5)]),
        (Near((30, 20, 5)), [(30, 20, 5)]),
        (ByDiameter(8), [(12, 20, 5), (30, 20, 5)]),
        (ByDiameter(8, near=(60, 20, 5)), [(30, 20, 5)]),
        (Box((70, 10, 10), (40, 30, 0)), [(48, 20, 5)]),
        ([Plane("x", 0), Plane("x", 0), ByDiameter(12)], [(0, 20, 5), (48, 20, 5)]),
    ],
)
def test_faces_by_place(mesh, selector, centroids):
    chosen = select(mesh, selector).faces
    found = sorted(face.centroid for face in describe_faces(mesh) if face.number in chosen)
    assert np.array(found) == pytest.approx(np.array(centroids), abs=0.02)


def test_names_and_numbers(mesh):
    assert select(mesh, [ByName("TOP"), ByName("tip")]) == Selection(faces=(1,), edges=(1,))
    everything = [FaceNumber(1), EdgeNumber(3), BodyNumber(1)]
    assert select(mesh, everything) == Selection((1,), (3,), (1,))


@pytest.mark.parametrize(
    ("selector", "message"),
    [
        (ByName("topp"), 'nearest names are "Top"'),
        (Plane("z", 10.1), r"face \d+ at z = 10, face \d+ at z = 0"),
        (ByDiameter(10.5), r"nearest are 12 mm \(face \d+\), 8 mm"),
        (Box((40, 15, 0), (55, 25, 10)), r"nearest are face \d+ from \[42"),
        (FaceNumber(99), "no face 99. The nearest numbers"),
        (EdgeNumber(99), "no edge 99"),
        (BodyNumber(2), "nearest numbers are 1"),
        (Near((0, 0, 5)), "equally close"),
        (Near((60000, 20, 5)), "Check the unit"),
        ([], "empty"),
    ],
)
def test_no_match_lists_candidates(mesh, selector, message):
    with pytest.raises(GeometryError, match=message):
        select(mesh, selector)


def test_distance_is_to_the_curved_face(mesh):
    for angle in np.linspace(0, 6, 7):
        xyz = np.array([48 + 5.9 * np.cos(angle), 20 + 5.9 * np.sin(angle), 4.3])
        [(face, distance)] = nearest(mesh.points, mesh.facets, mesh.facet_face, xyz, 1)
        assert (face,) == select(mesh, ByDiameter(12)).faces
        assert distance == pytest.approx(0.1, abs=0.01)


def test_edge_near_finds_the_circle_and_never_a_seam(mesh):
    [number] = select(mesh, EdgeNear((54, 20, 7))).edges
    edge = next(edge for edge in describe_edges(mesh) if edge.number == number)
    assert (edge.kind, len(edge.faces)) == ("circle", 2)
    assert (edge.diameter, edge.length) == pytest.approx((12, 12 * np.pi), rel=1e-3)
    assert edge.centroid == pytest.approx((48, 20, 10), abs=0.01)


def test_both_halves_of_a_bore_are_one_cylinder():
    mesh = parts.mesh_of(parts.split_bore)
    for near in ((0, 5, 5), (0, 0, 5)):
        assert len(select(mesh, ByDiameter(10, near)).faces) == 2


def test_descriptions_turn_with_the_part():
    turn = Rotation.random(random_state=2)
    mesh = parts.mesh_of(parts.shoulder, 1.0)
    faces = describe_faces(replace(mesh, points=turn.apply(mesh.points) + 5000))
    assert sorted(face.kind for face in faces) == ["cylinder"] * 2 + ["other"] * 2 + ["plane"] * 3
    thin = min((face for face in faces if face.diameter), key=lambda face: face.diameter)
    assert (thin.diameter, thin.area) == pytest.approx((30, np.pi * 30 * 37), rel=1e-4)
    assert abs(np.dot(thin.axis, turn.apply([1, 0, 0]))) == pytest.approx(1)
    assert np.subtract(thin.label_point, thin.axis_point) @ thin.normal == pytest.approx(15, 1e-3)
    assert not thin.concave


def test_body_description():
    [body] = describe_bodies(parts.mesh_of(parts.block))
    assert (body.volume, *body.centroid) == pytest.approx((6000, 15, 10, 5))
    assert len(body.faces) == 6
