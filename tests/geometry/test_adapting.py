"""A CAD mesh that is refined in place: whole, on the true surface, and as fine as was asked."""

import math

import numpy as np
import pytest

from geometry.errors import MeshTooLargeError
from geometry.files import open_model
from geometry.measures import extents
from geometry.model import Refinement, Spot, Subdivision
from geometry.quality import MIN_JACOBIAN_RATIO, jacobian_ratio
from geometry.topology import outer_facets, segments_of
from geometry.worker import run_isolated

FIRST = Refinement(scale=1.5)


def write_stepped_bar(path):
    """A fillet of radius 1 about x = 21, z = 11, which runs from y = 0 to 60."""
    import gmsh

    occ = gmsh.model.occ
    occ.fuse([(3, occ.addBox(0, 0, 0, 50, 60, 10))], [(3, occ.addBox(0, 0, 10, 20, 60, 10))])
    occ.synchronize()
    [(_, edge)] = gmsh.model.getEntitiesInBoundingBox(19.9, -1, 9.9, 20.1, 61, 10.1, dim=1)
    occ.fillet([1], [edge], [1.0])
    occ.synchronize()
    gmsh.write(path)


@pytest.fixture(scope="module")
def bar(tmp_path_factory):
    run_isolated(write_stepped_bar, str(file := tmp_path_factory.mktemp("bar") / "bar.step"))
    model = open_model(file)
    return model, model.mesh(FIRST)


def on_fillet(y, angle=0.8):
    return 21 - math.sin(angle), float(y), 11 - math.cos(angle)


def longest_near(mesh, xyz, radius):
    start, end, middle = mesh.points[segments_of(mesh.cells)].transpose(1, 0, 2)
    return np.linalg.norm(end - start, axis=1)[np.linalg.norm(middle - xyz, axis=1) < radius].max()


@pytest.mark.parametrize("seed", range(3))
def test_a_subdivided_mesh_is_whole_and_true_to_the_part(bar, seed):
    (model, coarse), random = bar, np.random.default_rng(seed)
    spot = Spot(on_fillet(random.uniform(0, 60), random.uniform(0, 1.5)), size=0.3, radius=0.6)
    cells = tuple(random.choice(len(coarse.cells), 20).tolist())
    fine = model.subdivide(coarse, Subdivision(FIRST, (spot,), cells))

    assert longest_near(fine, spot.xyz, spot.radius) < 2 * spot.size
    assert jacobian_ratio(fine.points, fine.cells).min() >= MIN_JACOBIAN_RATIO
    assert len(outer_facets(fine.cells)[0]) == len(fine.facets)
    assert len(np.unique(fine.cells)) == len(fine.points)
    assert fine.edges.keys() == coarse.edges.keys()
    exact = 60 * (50 * 10 + 20 * 10 + 1 - math.pi / 4)
    assert extents(fine.points, fine.cells)[0].sum() == pytest.approx(exact, rel=1e-4)
    [fillet] = coarse.coarse_notches
    x, _, z = fine.points[fine.facets[fine.facet_face == fillet]].T
    assert np.hypot(x - 21, z - 11) == pytest.approx(1, abs=1e-6)


def test_a_tiny_spot_amid_large_elements_leaves_no_slivers(bar):
    model, coarse = bar
    spot = Spot((37.3, 0.0, 10.0), size=0.02, radius=0.05)
    fine = model.subdivide(coarse, Subdivision(FIRST, (spot,)))
    start, end, _ = fine.points[segments_of(fine.cells)].transpose(1, 0, 2)
    assert spot.size / 5 < np.linalg.norm(end - start, axis=1).min() < spot.size


def test_elements_that_stay_long_along_a_fillet_save_most_unknowns(bar):
    model, coarse = bar

    def added(stretched):
        spots = tuple(Spot(on_fillet(y), 0.35, 0.35, stretched) for y in np.arange(20, 40, 0.5))
        return model.subdivide(coarse, Subdivision(FIRST, spots)).unknowns - coarse.unknowns

    assert 0 < added(stretched=True) < added(stretched=False) / 3


def test_a_subdivision_keeps_to_its_budget(bar):
    model, coarse = bar
    spot = Spot(on_fillet(30), size=0.05, radius=5)
    with pytest.raises(MeshTooLargeError):
        model.subdivide(coarse, Subdivision(FIRST, (spot,), (), coarse.unknowns + 3000))
