import numpy as np
import pytest

from geometry.description import describe_faces
from geometry.errors import MeshTooLargeError
from geometry.measures import centres, extents, normals
from geometry.model import Refinement, Spot
from geometry.quality import MIN_JACOBIAN_RATIO, jacobian_ratio
from geometry.selection import Near, select
from geometry.topology import segments_of
from tests.geometry import parts


def edge_lengths(mesh, connectivity):
    segments = segments_of(connectivity)
    return extents(mesh.points, segments)[0], mesh.points[segments[:, 2]]


def size_near(mesh, xyz):
    facets = mesh.facets[mesh.facets_of(select(mesh, Near(xyz)))]
    return np.median(edge_lengths(mesh, facets)[0])


@pytest.mark.parametrize(
    ("builder", "scale", "volume"),
    [
        (parts.drilled, 2.0, 24000 - np.pi * 10 * (16 + 16 + 36)),
        (parts.cavity, 2.0, 6000 - 36 * np.pi),
        (parts.rod, 1.0, 100 * np.pi),
        (parts.tube, 1.5, np.pi * 100 * (50**2 - 49.5**2)),
    ],
)
def test_mesh_is_sound_and_encloses_the_exact_volume(builder, scale, volume):
    mesh = parts.mesh_of(builder, scale)
    assert jacobian_ratio(mesh.points, mesh.cells).min() >= MIN_JACOBIAN_RATIO
    assert len(np.unique(mesh.cells)) == len(mesh.points)
    assert extents(mesh.points, mesh.cells)[0].sum() == pytest.approx(volume, rel=2e-3)
    outward = centres(mesh.points, mesh.facets) - centres(mesh.points, mesh.cells[mesh.facet_cell])
    assert np.mean(np.sum(outward * normals(mesh.points, mesh.facets)[:, 0], axis=1) > 0) > 0.99


def test_a_long_fillet_is_meshed_coarsely_and_marked_for_refinement():
    mesh = parts.mesh_of(parts.shoulder, 1.0)
    assert size_near(mesh, (31, 16, 0)) > 3
    assert list(mesh.coarse_notches.values()) == pytest.approx([3], rel=0.05)
    assert not mesh.notes


def test_spots_refine_locally_and_keep_the_numbers():
    coarse = parts.mesh_of(parts.drilled)
    ring = [(48 + 6 * np.cos(a), 20 + 6 * np.sin(a), 10) for a in np.linspace(0, 6.28, 300)]
    refinement = Refinement(1, tuple(Spot(xyz, 0.8, 0.8) for xyz in ring), scale=2.0)
    fine = parts.fresh_mesh(parts.drilled, refinement)
    lengths, middles = edge_lengths(fine, fine.facets)
    distance = np.hypot(np.hypot(middles[:, 0] - 48, middles[:, 1] - 20) - 6, middles[:, 2] - 10)
    assert np.median(lengths[distance < 0.8]) < 0.85
    assert np.median(lengths[distance > 15]) > 3
    assert fine.edges.keys() == coarse.edges.keys()
    for before, after in zip(describe_faces(coarse), describe_faces(fine), strict=True):
        assert before.number == after.number
        assert before.centroid == pytest.approx(after.centroid, abs=0.02)


def test_same_arguments_give_the_same_mesh():
    again = parts.fresh_mesh(parts.drilled, Refinement(scale=2.0))
    assert np.array_equal(again.points, parts.mesh_of(parts.drilled).points)


def test_a_shape_sets_its_own_sizes():
    mesh = parts.fresh_mesh(parts.block, Refinement(scale=2.0), face_sizes={1: 0.5}, max_size=1.5)
    assert size_near(mesh, (0, 10, 5)) == pytest.approx(1, rel=0.15)
    assert size_near(mesh, (30, 10, 5)) == pytest.approx(3, rel=0.15)


def test_coarsely_meshed_fillet_is_noted():
    assert "elements are longer than" in " ".join(parts.mesh_of(parts.shoulder, 4.0).notes)


@pytest.mark.parametrize(
    "refinement",
    [
        Refinement(scale=0.001),
        Refinement(spots=(Spot((15, 10, 5), 0.01, 2.0),)),
        Refinement(max_unknowns=5000),
    ],
)
def test_oversized_mesh_is_refused_before_it_is_made(refinement):
    with pytest.raises(MeshTooLargeError, match="limit is"):
        parts.fresh_mesh(parts.block, refinement)
