"""Bodies that slide on each other get nodes and faces of their own, and their gap is measured."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from geometry.description import describe_faces
from geometry.face_pairs import face_pairs
from geometry.files import open_model
from geometry.files.given import GivenMesh
from geometry.measures import extents
from geometry.model import Refinement, Spot, Subdivision
from geometry.selection import ByDiameter, Near, select
from geometry.separation import bonded_pairs
from tests.geometry import parts

COARSE = Refinement(scale=2.0)


@pytest.fixture(scope="module")
def opened(tmp_path_factory):
    folder = tmp_path_factory.mktemp("assemblies")
    return cache(lambda part: open_model(parts.write_cad(part, folder / f"{part.__name__}.step")))


def shared_nodes(mesh, one, other):
    return np.intersect1d(*(mesh.cells[mesh.cell_body == body] for body in (one, other)))


def by_number(mesh):
    return {face.number: (face.body, *face.centroid, face.area) for face in describe_faces(mesh)}


@pytest.mark.parametrize(
    ("part", "gap", "area", "words"),
    [
        (parts.stacked, 0, 100, "touch"),
        (parts.loose_fit, 0.1, 200 * np.pi, "have a gap of 0.2 mm in diameter"),
        (parts.long_press_fit, -0.02, 200 * np.pi, "overlap by 0.04 mm in diameter"),
    ],
)
def test_the_gap_is_that_of_the_cad_model_on_every_mesh(opened, part, gap, area, words):
    model = opened(part).taken_apart([(1, 2)])
    mesh = model.mesh(COARSE)
    [pair] = face_pairs(mesh)
    assert (pair.bodies, pair.uniform, pair.fit) == ((1, 2), True, words)
    assert pair.gap == pytest.approx(gap, abs=1e-6)
    assert pair.area == pytest.approx(area, rel=0.05)
    assert not (mesh.doubts or any("pieces" in note or "overlap" in note for note in mesh.notes))
    finer = model.subdivide(mesh, Subdivision(COARSE, (Spot(pair.at, 1.2, 0.5),)))
    [again] = face_pairs(finer)
    assert (again.faces, again.gap) == (pair.faces, pytest.approx(gap, abs=1e-6))
    for face in pair.faces:
        assert (finer.facet_face == face).sum() > (mesh.facet_face == face).sum()
    assert not len(shared_nodes(finer, 1, 2))


def test_other_bodies_stay_bonded_and_faces_keep_their_numbers(opened):
    model = opened(parts.pin_in_a_hub)
    before, mesh = by_number(model.mesh(COARSE)), model.taken_apart([(1, 2)]).mesh(COARSE)
    after = by_number(mesh)
    assert bonded_pairs(mesh) == {(1, 3), (2, 3)}
    assert mesh.points[shared_nodes(mesh, 1, 2), 2] == pytest.approx(0)
    for number, face in before.items():
        assert after[number] == pytest.approx(face, rel=0.01, abs=0.05)
    both = tuple(sorted(set(after) - set(before)))
    assert [pair.faces for pair in face_pairs(mesh)] == [both]
    for selector in (ByDiameter(20), ByDiameter(20, (0, 0, 5)), Near((10, 0, 5))):
        assert select(mesh, selector).faces == both


def test_a_press_fit_keeps_the_numbers_of_the_bonded_model(opened):
    model = opened(parts.press_fit)
    before, after = (by_number(each.mesh(COARSE)) for each in (model, model.taken_apart([(1, 2)])))
    for number, face in before.items():
        assert after[number] == pytest.approx(face, rel=0.01, abs=0.05)
    assert "by 0.04 mm in diameter" in model.solids.bonding_doubts[0]
    assert model.fingerprint() != model.taken_apart([(1, 2)]).fingerprint()


def test_a_taper_has_its_overlap_along_the_normal(opened):
    [pair] = face_pairs(opened(parts.taper_fit).taken_apart([(1, 2)]).mesh(Refinement()))
    assert pair.uniform
    assert pair.gap == pytest.approx(-0.03 / np.hypot(1, 0.1), rel=0.02)


def test_a_roller_has_the_gap_of_a_circle(opened):
    mesh = opened(parts.roller).taken_apart([(1, 2)]).mesh(Refinement())
    pair = face_pairs(mesh)[0]
    assert pair.touches and not (pair.uniform or len(shared_nodes(mesh, 1, 2)))
    assert pair.gaps(np.array([[15.0, 9, 10], [16, 9, 10]])) == pytest.approx(
        [0, np.hypot(5, 1) - 5], abs=1e-6
    )


@pytest.mark.parametrize("seed", range(3))
def test_cutting_a_given_mesh_open_keeps_its_cells_and_doubles_the_interface(opened, seed):
    mesh = _bonded(opened(parts.pin_in_a_hub).path)
    areas = {(1, 2): 200 * np.pi, (1, 3): 300 * np.pi, (2, 3): 100 * np.pi}
    apart = [list(areas)[k] for k in np.random.default_rng(seed).permutation(3)[: seed + 1]]
    cut = GivenMesh(None, "gmsh", "mm", replace(mesh, edges={})).taken_apart(apart).given
    assert np.array_equal(cut.points[cut.cells], mesh.points[mesh.cells])
    assert bonded_pairs(cut) == set(areas) - set(apart)
    added = extents(cut.points, cut.facets)[0].sum() - extents(mesh.points, mesh.facets)[0].sum()
    assert added == pytest.approx(2 * sum(areas[pair] for pair in apart), rel=0.02)
    assert {pair.bodies for pair in face_pairs(cut)} == set(apart)


@cache
def _bonded(path):
    return open_model(path).mesh(COARSE)
