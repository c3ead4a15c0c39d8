"""Results on elements that could not be solved, or with incomplete values."""

import meshio
import numpy as np
import pytest

from geometry.description import describe_bodies, describe_faces
from geometry.errors import GeometryError
from geometry.files import read_results

EDGES = {  # From VTK's documentation of its quadratic cells.
    "tetra": "01 12 20 03 13 23",
    "pyramid": "01 12 23 30 04 14 24 34",
    "wedge": "01 12 20 34 45 53 03 14 25",
    "hexahedron": "01 12 23 30 45 56 67 74 04 15 26 37",
}
VTK_TYPES = {4: 10, 8: 12, 6: 13, 5: 14, 10: 24, 20: 25, 15: 26, 13: 27, 2: 3}
CUBE = np.array([(x, y, z) for z in (0, 1) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))], float)


def stress_at(points, quadratic=False):
    x, y, z = points.T
    return np.outer(1 + x + 2 * y + 3 * z + quadratic * (x * y - z * z + y * z), np.arange(1, 7))


def mixed_bar(collapsed=False):
    """4 × 1 × 1: a hexahedron, two wedges, then pyramids and tetrahedra round two centres."""
    cells = [("hexahedron", CUBE)]
    for a, b, c in ((0, 1, 5), (0, 5, 4)):
        across = {0: 3, 1: 2, 5: 6, 4: 7}
        ends = [a, b, c, c] if collapsed else [a, b, c]
        corners = CUBE[[*ends, *(across[each] for each in ends)]] + [1, 0, 0]
        cells.append(("hexahedron" if collapsed else "wedge", corners))
    faces = ((0, 1, 2, 3), (4, 5, 6, 7), (0, 1, 5, 4), (3, 2, 6, 7), (0, 3, 7, 4), (1, 2, 6, 5))
    for x in (2, 3):
        for face in faces:
            corners = np.vstack([CUBE[list(face)], [0.5] * 3]) + np.array([x, 0, 0])
            if face == faces[0]:
                cells += [("tetra", corners[[0, 1, 2, 4]]), ("tetra", corners[[0, 2, 3, 4]])]
            else:
                cells.append(("pyramid", corners))
    return cells


def with_middles(cells):
    return [
        np.vstack([at, *((at[int(a)] + at[int(b)]) / 2 for a, b in EDGES[kind].split())])
        for kind, at in cells
    ]


def write(path, cells, stress, seed=0):
    """Cells given by their points, which are numbered at random."""
    import pyvista

    points, index = np.unique(np.vstack(cells), axis=0, return_inverse=True)
    shuffled = np.random.default_rng(seed).permutation(len(points))
    nodes = np.split(np.argsort(shuffled)[index.ravel()], np.cumsum([*map(len, cells)])[:-1])
    grid = pyvista.UnstructuredGrid(
        np.concatenate([[len(each), *each] for each in nodes]),
        np.array([VTK_TYPES[len(each)] for each in nodes], dtype=np.uint8),
        points[shuffled],
    )
    grid.point_data["S"] = stress(grid.points)
    grid.save(path / "result.vtu")
    return path / "result.vtu"


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("collapsed", [False, True])
@pytest.mark.parametrize("quadratic", [False, True])
def test_mixed_elements_make_one_body_with_the_same_stresses(tmp_path, quadratic, collapsed, seed):
    bar = mixed_bar(collapsed)
    cells = with_middles(bar) if quadratic else [corners for _, corners in bar]
    results = read_results(write(tmp_path, cells, lambda at: stress_at(at, quadratic), seed), "mm")
    mesh = results.mesh
    assert [body.volume for body in describe_bodies(mesh)] == pytest.approx([4])
    assert sorted(face.area for face in describe_faces(mesh)) == pytest.approx([1, 1, 4, 4, 4, 4])
    assert results.stresses[0] == pytest.approx(stress_at(mesh.points, quadratic))
    assert bool(mesh.doubts) != quadratic


@pytest.mark.parametrize("blank", [np.nan, 0.0])
def test_midside_nodes_without_values(tmp_path, blank):
    def at_corners(points):
        return np.where((points % 1 == 0).all(axis=1)[:, None], stress_at(points), blank)

    results = read_results(write(tmp_path, with_middles(mixed_bar()[:3]), at_corners))
    assert results.stresses[0] == pytest.approx(stress_at(results.mesh.points))
    assert any("midside" in note for note in results.mesh.notes)


@pytest.mark.parametrize(("at_far_end", "doubts"), [(np.nan, 0), (0, 0), (900, 1)])
def test_a_spring_is_left_out_but_not_a_higher_stress(tmp_path, at_far_end, doubts):
    cells = [*with_middles(mixed_bar()[:1]), np.array([[1.0, 0, 0], [5, 0, 0]])]
    path = write(tmp_path, cells, lambda at: np.where(at[:, :1] > 1, at_far_end, stress_at(at)))
    mesh = read_results(path).mesh
    assert any("1 spring" in note for note in mesh.notes)
    assert (len(mesh.points), len(mesh.doubts)) == (20, doubts)


@pytest.mark.parametrize(("second", "doubts"), [(100, 0), (98, 0), (40, 1)])
def test_values_of_cells_that_own_their_points_are_averaged(tmp_path, second, doubts):
    """The second cube is the first moved along x; the stress peaks where they meet."""
    [cube] = with_middles(mixed_bar()[:1])
    stress = np.zeros((40, 6))
    stress[:, 0] = np.r_[100 * cube[:, 0], second * (1 - cube[:, 0])]
    cells = {"hexahedron20": np.arange(40).reshape(2, 20)}
    points = np.vstack([cube, cube + np.array([1, 0, 0])])
    meshio.Mesh(points, cells, {"S": stress}).write(tmp_path / "result.vtu")
    results = read_results(tmp_path / "result.vtu")
    assert set(results.mesh.cell_body) == {1}
    assert results.stresses.max() == pytest.approx((100 + second) / 2)
    assert len(results.mesh.doubts) == doubts


def test_unknown_cells_are_named(tmp_path):
    meshio.Mesh(CUBE, {"polygon": [range(5)], "tetra": [[0, 1, 3, 4]]}).write(tmp_path / "r.vtu")
    with pytest.raises(GeometryError, match=r"r\.vtu: elements of type VTK 7"):
        read_results(tmp_path / "r.vtu")
