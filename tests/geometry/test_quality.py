from dataclasses import replace

import numpy as np
import pytest

from geometry.description import describe_faces
from geometry.elements import HEX20, TET10
from geometry.errors import MeshingError
from geometry.measures import extents
from geometry.mesh import Mesh
from geometry.quality import MIN_JACOBIAN_RATIO, jacobian_ratio
from geometry.repair import repair
from geometry.splitting import split_inner_edges
from geometry.topology import outer_facets, side_keys
from tests.geometry import parts


def ratio_of(points):
    return jacobian_ratio(points, np.arange(len(points))[None])[0]


@pytest.mark.parametrize("element", [TET10, HEX20])
def test_ratio_is_one_under_affine_maps_and_negative_when_mirrored(element):
    points = element.nodes @ [[2, 0.3, 0], [0, 5, 1], [0.2, 0, 1]] + 1e5
    assert ratio_of(points) == pytest.approx(1)
    assert ratio_of(points * [1, 1, -1]) == pytest.approx(-1)


@pytest.mark.parametrize("shift", [0.1, 0.25, 0.3])
def test_ratio_of_a_shifted_midside_node(shift):
    """det J = 1 + 4 s (1 − 2x − y − z): zero at the corner for the quarter-point element."""
    points = TET10.nodes.copy()
    points[4, 0] += shift
    assert ratio_of(points) == pytest.approx((1 - 4 * shift) / (1 + 4 * shift))


@pytest.mark.parametrize("element", [TET10, HEX20])
def test_no_folded_element_is_accepted(element):
    random = np.random.default_rng(1)
    points = element.nodes + random.normal(0, 0.08, (400, *element.nodes.shape))
    inside = (
        random.dirichlet([0.3] * 4, 600)[:, :3]
        if element.is_simplex
        else random.beta(0.3, 0.3, (600, 3))
    )
    folded = np.linalg.det(element.gradient(inside) @ points[:, None]).min(axis=1) <= 0
    cells = np.arange(points.size // 3).reshape(len(points), -1)
    assert folded.sum() > 20
    assert jacobian_ratio(points.reshape(-1, 3), cells)[folded].max() < MIN_JACOBIAN_RATIO / 4


def test_inner_folds_are_mended_without_touching_the_shape():
    mesh = parts.mesh_of(parts.block)
    inner = np.setdiff1d(mesh.cells[:, 4:], mesh.facets)[::40]
    points = mesh.points.copy()
    points[inner] += 1.2
    assert jacobian_ratio(points, mesh.cells).min() < 0
    mended = repair(replace(mesh, points=points))
    assert jacobian_ratio(mended.points, mended.cells).min() >= MIN_JACOBIAN_RATIO
    assert extents(mended.points, mended.cells)[0].sum() == pytest.approx(6000)
    assert not mended.notes


def test_cusp_moves_surface_nodes_says_where_and_keeps_planes_plane():
    mesh = parts.mesh_of(parts.cusp)
    assert jacobian_ratio(mesh.points, mesh.cells).min() >= MIN_JACOBIAN_RATIO
    assert "off the true surface, near [1" in mesh.notes[0]
    assert [face.kind for face in describe_faces(mesh)].count("plane") == 8


def test_splitting_keeps_volume_and_surface():
    mesh = parts.mesh_of(parts.drilled)
    finer = split_inner_edges(mesh, np.arange(len(mesh.cells)))
    assert len(finer.cells) > 1.1 * len(mesh.cells)
    volumes = [extents(each.points, each.cells)[0].sum() for each in (mesh, finer)]
    assert volumes[1] == pytest.approx(volumes[0], rel=1e-5)
    facets, behind = outer_facets(finer.cells)
    assert dict(zip(side_keys(facets), behind, strict=True)) == dict(
        zip(side_keys(finer.facets), finer.facet_cell, strict=True)
    )


def test_hopeless_mesh_is_refused():
    cells = np.arange(10)[None]
    mesh = Mesh(TET10.nodes, cells, np.array([1]), *outer_facets(cells), np.arange(4) + 1)
    with pytest.raises(MeshingError, match="could not be repaired"):
        repair(replace(mesh, points=mesh.points * [1, 1, -1]))
